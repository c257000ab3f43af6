;;; Solves a badly conditioned system twice with the same code: exactly, and in flonums.
;;;
;;; The matrix is Hilbert's, whose entry (i, j) is 1/(i + j + 1). The right-hand side is chosen so that
;;; every unknown is 1.

(define (dot u v) (fold-left (lambda (sum a b) (+ sum (* a b))) 0 u v))

;; Each row is its coefficients and then its right-hand side. No pivot of this matrix is zero.
(define (solve rows)
  (if (null? rows)
      '()
      (let* ((pivot (map (lambda (a) (/ a (caar rows))) (cdar rows)))
             (reduce (lambda (row) (map (lambda (a p) (- a (* (car row) p))) (cdr row) pivot)))
             (later (solve (map reduce (cdr rows)))))
        (cons (- (last pivot) (dot (drop-right pivot 1) later)) later))))

(define (hilbert-system size)
  (map (lambda (i)
         (let ((row (map (lambda (j) (/ (+ i j 1))) (iota size))))
           (append row (list (apply + row)))))
       (iota size)))

(define (worst-error unknowns) (apply max (map (lambda (x) (abs (- x 1))) unknowns)))

(for-each (lambda (size)
            (let ((system (hilbert-system size)))
              (printf "~a unknowns: the worst error is ~a exactly, and ~a in flonums~%"
                      size
                      (worst-error (solve system))
                      (worst-error (solve (map (lambda (row) (map inexact row)) system))))))
          '(4 8 12 16))
