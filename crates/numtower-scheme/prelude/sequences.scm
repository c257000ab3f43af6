;;; Mapping over vectors and strings, and sorting.

;; Marks the elements that have no value yet.
(define %vacant (list 'vacant))

;; A vector of `element` for each `index` below `count`. An element that is stored already means
;; that a continuation has returned again, and the vector that was returned before must not change.
(define-syntax %tabulate
  (syntax-rules ()
    ((_ count index element)
     (let ((size count))
       (let loop ((index 0) (result (make-vector size %vacant)))
         (if (< index size)
             (let* ((value element)
                    (result (if (eq? (vector-ref result index) %vacant)
                                result
                                (%vacate-from result index))))
               (vector-set! result index value)
               (loop (+ index 1) result))
             result))))))

(define (%vacate-from vector index)
  (let ((copy (vector-copy vector)))
    (r7rs:vector-fill! copy %vacant index)
    copy))

(define-syntax %repeat
  (syntax-rules ()
    ((_ count index action)
     (let ((size count))
       (let loop ((index 0))
         (when (< index size) action (loop (+ index 1))))))))

(define (%elements ref sequences index)
  (if (pair? sequences)
      (cons (ref (car sequences) index) (%elements ref (cdr sequences) index))
      '()))

;; `traverse` is %tabulate or %repeat. R6RS's sequences must agree in length, and R7RS's need not.
(define-syntax %across
  (syntax-rules ()
    ((_ traverse who extent ref must-agree? proc (sequence ...))
     (traverse (extent who must-agree? sequence ...) index (proc (ref sequence index) ...)))
    ((_ traverse who extent ref must-agree? proc first others)
     (traverse (general:apply extent who must-agree? first others) index
               (apply proc (ref first index) (%elements ref others index))))))

(define-syntax %quick-vector-extent
  (syntax-rules ()
    ((_ who must-agree? first other ...)
     (if (and (vector? first) (and (vector? other) (eq? (vector-length other) (vector-length first))) ...)
         (vector-length first)
         (%vector-extent who must-agree? first other ...)))))

(define-syntax %over-vectors
  (syntax-rules ()
    ((_ traverse who must-agree?)
     (case-lambda
       ((proc a) (%across traverse who %quick-vector-extent vector-ref must-agree? proc (a)))
       ((proc a b) (%across traverse who %quick-vector-extent vector-ref must-agree? proc (a b)))
       ((proc a b c) (%across traverse who %quick-vector-extent vector-ref must-agree? proc (a b c)))
       ((proc a . more) (%across traverse who %vector-extent vector-ref must-agree? proc a more))))))

(define-syntax %over-strings
  (syntax-rules ()
    ((_ traverse who must-agree?)
     (case-lambda
       ((proc a) (%across traverse who %string-extent string-ref must-agree? proc (a)))
       ((proc a . more) (%across traverse who %string-extent string-ref must-agree? proc a more))))))

(define-syntax %tabulate-string
  (syntax-rules ()
    ((_ count index element)
     (vector->string
      (%tabulate count index
                 (let ((result element))
                   (if (char? result) result (%complain 'string-map "not a character" result))))))))

(define-export r6rs:vector-map ((rnrs base))
  "(vector-map proc vector vector ...)
   A vector of the results of applying a procedure to the elements of vectors of one length."
  (%over-vectors %tabulate 'vector-map #t))

(define-export r7rs:vector-map ((scheme base))
  "(vector-map proc vector vector ...)
   A vector of the results of applying a procedure to the elements of vectors, up to the shortest."
  (%over-vectors %tabulate 'vector-map #f))

(define-export r6rs:vector-for-each ((rnrs base))
  "(vector-for-each proc vector vector ...)
   Applies a procedure, in order, to the elements of vectors of one length."
  (%over-vectors %repeat 'vector-for-each #t))

(define-export r7rs:vector-for-each ((scheme base))
  "(vector-for-each proc vector vector ...)
   Applies a procedure, in order, to the elements of vectors, as far as the shortest goes."
  (%over-vectors %repeat 'vector-for-each #f))

(define-export string-map ((scheme base))
  "(string-map proc string string ...)
   A string of the results of applying a procedure to the characters of strings, up to the shortest."
  (%over-strings %tabulate-string 'string-map #f))

(define-export r6rs:string-for-each ((rnrs base))
  "(string-for-each proc string string ...)
   Applies a procedure, in order, to the characters of strings of one length."
  (%over-strings %repeat 'string-for-each #t))

(define-export r7rs:string-for-each ((scheme base))
  "(string-for-each proc string string ...)
   Applies a procedure, in order, to the characters of strings, as far as the shortest goes."
  (%over-strings %repeat 'string-for-each #f))

(define (%reverse-onto elements tail)
  (if (pair? elements) (%reverse-onto (cdr elements) (cons (car elements) tail)) tail))

;; A stable merge sort that mutates nothing. Merging onto an accumulator reverses the order, so
;; each level sorts its halves the other way round.
(define (%sort less? vector)
  (define (merge early late rising?)
    (let loop ((early early) (late late) (merged '()))
      (cond ((null? early) (%reverse-onto late merged))
            ((null? late) (%reverse-onto early merged))
            ((eq? rising? (not (less? (car late) (car early))))
             (loop early (cdr late) (cons (car late) merged)))
            (else (loop (cdr early) late (cons (car early) merged))))))
  (let sort ((start 0) (count (vector-length vector)) (rising? #t))
    (cond ((> count 1)
           (let* ((half (quotient count 2))
                  (early (sort start half (not rising?)))
                  (late (sort (+ start half) (- count half) (not rising?))))
             (merge early late rising?)))
          ((eq? count 1) (list (vector-ref vector start)))
          (else '()))))

(define (%sort-vector who less? vector)
  (%check-procedure who less?)
  (%vector-extent who #t vector)
  (list->vector (%sort less? vector)))

(define-export (list-sort less? list) ((rnrs sorting))
  "The elements of list in the order of less?. Equal ones keep their order."
  (%check-procedure 'list-sort less?)
  (%common-length 'list-sort list)
  (%sort less? (list->vector list)))

(define-export (vector-sort less? vector) ((rnrs sorting))
  "A new vector of the elements in the order of less?. Equal ones keep their order."
  (%sort-vector 'vector-sort less? vector))

(define-export (vector-sort! less? vector) ((rnrs sorting))
  "Puts the elements of vector in the order of less?. Equal ones keep their order."
  (vector-copy! vector 0 (%sort-vector 'vector-sort! less? vector)))
