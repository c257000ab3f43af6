;;; Names that no standard has, and that programs written for other Schemes or for SICP take for
;;; granted.

(define-export (1+ z) ((numtower)) "One more than z." (+ z 1))
(define-export (1- z) ((numtower)) "One less than z." (- z 1))
(define-export (-1+ z) ((numtower)) "One less than z." (- z 1))
(define-export (add1 z) ((numtower)) "One more than z." (+ z 1))
(define-export (sub1 z) ((numtower)) "One less than z." (- z 1))
(define-export (void . ignored) ((numtower)) "The unspecified value." (if #f #f))
(define-export (identity obj) ((numtower)) "obj itself." obj)
(define-export (atom? obj) ((numtower)) "Whether obj is not a pair." (not (pair? obj)))

(define-export true ((numtower))
  "true
   #t."
  #t)

(define-export false ((numtower))
  "false
   #f."
  #f)

(define-export nil ((numtower))
  "nil
   The empty list."
  '())

(define-export compose ((numtower))
  "(compose proc ...)
   A procedure that calls the last procedure, then the one before on its values, and so on."
  (case-lambda
    (() values)
    ((proc) (%check-procedure 'compose proc) proc)
    ((outer inner)
     (%check-procedure 'compose outer)
     (%check-procedure 'compose inner)
     (case-lambda
       ((argument) (call-with-values (lambda () (inner argument)) outer))
       (arguments (call-with-values (lambda () (apply inner arguments)) outer))))
    ((outer . inner) (compose outer (apply compose inner)))))

(define-export (list-head list k) ((numtower))
  "A new list of the first k elements."
  (%take 'list-head list k))

(define (%sort-either who for-list for-vector a b)
  (let ((less? (if (procedure? a) a b)) (sequence (if (procedure? a) b a)))
    (%check-procedure who less?)
    (cond ((list? sequence) (for-list less? sequence))
          ((vector? sequence) (for-vector less? sequence))
          (else (%complain who "not a list or a vector" sequence)))))

(define-export sort ((numtower))
  "(sort sequence less?) or (sort less? sequence)
   A new list or vector of the elements in the order of less?. Equal ones keep their order."
  (lambda (a b) (%sort-either 'sort list-sort vector-sort a b)))

(define-export sort! ((numtower))
  "(sort! sequence less?) or (sort! less? sequence)
   Like sort, but puts the list or vector itself in order, and returns it."
  (lambda (a b)
    (%sort-either 'sort! list-sort! (lambda (less? vector) (vector-sort! less? vector) vector) a b)))

(define-export (random limit) ((numtower))
  "A random number from 0 up to limit: an exact integer, or a flonum if limit is one."
  (cond ((not (flonum? limit)) (%random-below default-random-source limit 'random))
        ((< 0.0 limit +inf.0)
         (let ((result (* limit (%random-fraction default-random-source))))
           ;; Only a subnormal product can round up that far.
           (if (< result limit) result 0.0)))
        (else (%complain 'random "not a positive finite number" limit))))

;;; Time

(define-export (runtime) ((numtower))
  "Seconds, as a flonum, on a clock that never goes back."
  (/ (inexact (current-jiffy)) (jiffies-per-second)))

(define-syntax-export time ((numtower))
  "(time expression)
   The values of an expression. It writes the seconds that they took to the current error port."
  (syntax-rules ()
    ((_ expression) (%time (lambda () expression)))))

(define (%time thunk)
  (let* ((start (runtime)) (result (thunk)) (elapsed (- (runtime) start)))
    (format (current-error-port) "; ~,6f seconds elapsed~%" elapsed)
    result))

;;; Formatted output

;; `srfi?` asks for SRFI 48's meanings, where they are not Common Lisp's.
(define (%format-to srfi? destination arguments)
  (define (fill port)
    (when (null? arguments) (%complain 'format "there is no format string"))
    (%format srfi? port (car arguments) (cdr arguments)))
  (cond ((string? destination) (%format srfi? #f destination arguments))
        ((not destination) (fill #f))
        ((eq? destination #t) (write-string (fill (current-output-port))))
        ((output-port? destination) (write-string (fill destination) destination))
        (else (%complain 'format "not a string, a boolean or an output port" destination))))

(define-export format ((numtower) (srfi 28))
  "(format [destination] string obj ...)
   Fills in a string's ~ directives. It returns the text, unless the destination is a port or #t."
  (lambda (destination . arguments) (%format-to #f destination arguments)))

(define-export srfi48:format ((srfi 48))
  "(format [destination] string obj ...)
   Like the default format, but ~w,dF gives very large and very small numbers an exponent."
  (lambda (destination . arguments) (%format-to #t destination arguments)))

(define-export (printf string . objs) ((numtower))
  "Like format, to the current output port."
  (write-string (%format #f (current-output-port) string objs)))

(define-export (print . objs) ((numtower))
  "Displays each obj and then a new line, as in Gauche and CHICKEN."
  (printf "~{~a~}~%" objs))

;;; Hash tables are SRFI 69's, and these are the names that other Schemes have for the same things.

(define-export familiar:make-hash-table ((numtower))
  "(make-hash-table [same? [hash]])
   As in SRFI 69. It also takes a comparator, a likely size, or the name of eq?, eqv?, equal? or string=?."
  (case-lambda
    ((how)
     (cond ((exact-integer? how) (make-hashtable equal-hash equal? how))
           ((comparator? how) (srfi125:make-hash-table how))
           (else (make-hash-table (case how ((eq?) eq?) ((eqv?) eqv?) ((equal?) equal?) ((string=?) string=?) (else how))))))
    (options (apply make-hash-table options))))

(define-export make-equal-hash-table ((numtower))
  "(make-equal-hash-table [k])
   A new table that compares keys with equal?, as in MIT Scheme."
  (lambda size (apply make-hashtable equal-hash equal? size)))

(define-export make-strong-eqv-hash-table ((numtower))
  "(make-strong-eqv-hash-table [k])
   A new table that compares keys with eqv?, as in MIT Scheme."
  make-eqv-hashtable)

(define-export hash-table/get ((numtower))
  "(hash-table/get table key default)
   The value of a key, or else the default, as in MIT Scheme."
  hashtable-ref)

(define-export hash-table/put! ((numtower))
  "(hash-table/put! table key value)
   Gives a key a value, as in MIT Scheme."
  hashtable-set!)

(define-export hash-table-get ((numtower))
  "(hash-table-get table key [default])
   The value of a key, or else the default or an error, as in Gauche."
  (case-lambda
    ((table key) (hash-table-ref table key (lambda () (%missing-key 'hash-table-get key))))
    ((table key default) (hashtable-ref table key default))))

(define-export hash-table-put! ((numtower))
  "(hash-table-put! table key value)
   Gives a key a value, as in Gauche."
  hashtable-set!)

(define-export hash-ref ((numtower))
  "(hash-ref table key [default])
   The value of a key, or else the default or #f, as in Guile."
  (case-lambda
    ((table key) (hashtable-ref table key #f))
    ((table key default) (hashtable-ref table key default))))

(define-export hash-set! ((numtower))
  "(hash-set! table key value)
   Gives a key a value, as in Guile."
  hashtable-set!)
