;;; Evaluates the same expressions under each of SRFI 77's four models of generic arithmetic.

(define models '(r5rs exact unmixed exact-only))

(define (outcome expression model)
  (guard (condition ((assertion-violation? condition) 'error))
    (eval expression (environment `(numtower generic ,model)))))

(define (print-row cells)
  (for-each (lambda (cell)
              (let ((text (format "~a" cell)))
                (printf "~a~a" (make-string (- 18 (string-length text)) #\space) text)))
            cells)
  (newline))

(print-row (cons 'expression models))
(for-each (lambda (expression)
            (print-row (cons expression (map (lambda (model) (outcome expression model)) models))))
          '((+ 1/4 1/2) (+ 1/4 0.5) (+ 0.25 0.5) (* 0 1.5) (< 1/3 0.5) (floor 2.5)))
