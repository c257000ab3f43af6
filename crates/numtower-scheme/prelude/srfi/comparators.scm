;;; SRFI 128: comparators. The slots of one are its four procedures, and whether the last two were given.

(export-also (srfi 128) string-hash string-ci-hash symbol-hash)

(define-export (make-comparator type? same? less? hash) ((srfi 128))
  "A comparator. less? and hash may be #f."
  (define (supplied procedure complaint)
    (when procedure (%check-procedure 'make-comparator procedure))
    (or procedure (lambda objects (%complain 'comparator complaint objects))))
  (%check-procedure 'make-comparator type?)
  (%check-procedure 'make-comparator same?)
  (%make-record 'comparator type? same?
                (supplied less? "it has no ordering predicate for")
                (supplied hash "it has no hash function for")
                (procedure? less?) (procedure? hash)))

(define-export (comparator? obj) ((srfi 128))
  "Whether obj is a comparator."
  (%record? obj 'comparator))

(define-export (comparator-type-test-predicate comparator) ((srfi 128))
  "The predicate for what comparator can compare."
  (%record-ref comparator 'comparator 1 'comparator-type-test-predicate))

(define-export (comparator-equality-predicate comparator) ((srfi 128))
  "The predicate for whether two objects are the same to comparator."
  (%record-ref comparator 'comparator 2 'comparator-equality-predicate))

(define-export (comparator-ordering-predicate comparator) ((srfi 128))
  "The predicate for whether one object comes before another."
  (%record-ref comparator 'comparator 3 'comparator-ordering-predicate))

(define-export (comparator-hash-function comparator) ((srfi 128))
  "The hash function of comparator."
  (%record-ref comparator 'comparator 4 'comparator-hash-function))

(define-export (comparator-ordered? comparator) ((srfi 128))
  "Whether comparator was given an ordering predicate."
  (%record-ref comparator 'comparator 5 'comparator-ordered?))

(define-export (comparator-hashable? comparator) ((srfi 128))
  "Whether comparator was given a hash function."
  (%record-ref comparator 'comparator 6 'comparator-hashable?))

(define-export (comparator-test-type comparator obj) ((srfi 128))
  "Whether comparator can compare obj."
  ((comparator-type-test-predicate comparator) obj))

(define-export (comparator-check-type comparator obj) ((srfi 128))
  "#t if comparator can compare obj, and otherwise an error."
  (or (and (comparator-test-type comparator obj) #t)
      (%complain 'comparator-check-type "not of the comparator's type" obj)))

(define-export (comparator-hash comparator obj) ((srfi 128))
  "The hash of obj."
  ((comparator-hash-function comparator) obj))

;;; Comparing

(define (%chain-holds? holds? a b more)
  (and (holds? a b) (or (null? more) (%chain-holds? holds? b (car more) (cdr more)))))

(define (%at-most comparator)
  (let ((same? (comparator-equality-predicate comparator)) (less? (comparator-ordering-predicate comparator)))
    (lambda (a b) (or (same? a b) (less? a b)))))

(define (%flipped holds?) (lambda (a b) (holds? b a)))

(define-export (=? comparator obj1 obj2 . objs) ((srfi 128))
  "Whether the objects are all the same to comparator."
  (%chain-holds? (comparator-equality-predicate comparator) obj1 obj2 objs))

(define-export (<? comparator obj1 obj2 . objs) ((srfi 128))
  "Whether each object comes before the next."
  (%chain-holds? (comparator-ordering-predicate comparator) obj1 obj2 objs))

(define-export (>? comparator obj1 obj2 . objs) ((srfi 128))
  "Whether each object comes after the next."
  (%chain-holds? (%flipped (comparator-ordering-predicate comparator)) obj1 obj2 objs))

(define-export (<=? comparator obj1 obj2 . objs) ((srfi 128))
  "Whether no object comes after the next."
  (%chain-holds? (%at-most comparator) obj1 obj2 objs))

(define-export (>=? comparator obj1 obj2 . objs) ((srfi 128))
  "Whether no object comes before the next."
  (%chain-holds? (%flipped (%at-most comparator)) obj1 obj2 objs))

(define-syntax-export comparator-if<=> ((srfi 128))
  "(comparator-if<=> [comparator] obj1 obj2 less same greater)
   Evaluates one of three expressions, by how two objects compare."
  (syntax-rules ()
    ((_ a b less same greater) (comparator-if<=> (make-default-comparator) a b less same greater))
    ((_ comparator a b less same greater)
     (let ((judge comparator) (x a) (y b))
       (cond ((<? judge x y) less) ((=? judge x y) same) (else greater))))))

;;; Hashing

(define-syntax-export hash-bound ((srfi 128))
  "(hash-bound)
   An integer above every built-in hash."
  (syntax-rules () ((_) #x100000000)))

(define-syntax-export hash-salt ((srfi 128))
  "(hash-salt)
   An integer for hash functions to mix in. It is the same in every run."
  (syntax-rules () ((_) #x2545f491)))

(define (%mix-hashes earlier later) (modulo (+ (* earlier 1000003) later 1) (hash-bound)))

(define-export (boolean-hash boolean) ((srfi 128)) "A hash of boolean." (if boolean 1 0))

(define-export (char-hash char) ((srfi 128)) "A hash of char." (char->integer char))

(define-export (char-ci-hash char) ((srfi 128))
  "A hash that is the same for char-ci=? characters."
  (char->integer (char-foldcase char)))

(define-export (number-hash z) ((srfi 128))
  "A hash that is the same for = numbers."
  (if (finite? z) (equal-hash (exact z)) 0))

;;; Comparators of compound objects

;; It has an order and a hash only if each of its `parts` does.
(define (%compound-comparator parts type? same? less? hash)
  (make-comparator type? same?
                   (and (for-all comparator-ordered? parts) less?)
                   (and (for-all comparator-hashable? parts) hash)))

(define-export (make-pair-comparator cars cdrs) ((srfi 128))
  "A comparator of pairs, from those of their cars and their cdrs."
  (%compound-comparator
   (list cars cdrs)
   (lambda (obj) (and (pair? obj) (comparator-test-type cars (car obj)) (comparator-test-type cdrs (cdr obj))))
   (lambda (a b) (and (=? cars (car a) (car b)) (=? cdrs (cdr a) (cdr b))))
   (lambda (a b) (if (=? cars (car a) (car b)) (<? cdrs (cdr a) (cdr b)) (<? cars (car a) (car b))))
   (lambda (obj) (%mix-hashes (comparator-hash cars (car obj)) (comparator-hash cdrs (cdr obj))))))

(define-export (make-list-comparator elements type? empty? head tail) ((srfi 128))
  "A comparator of lists of any kind, in the order of a dictionary."
  ;; Gives `judge` what is left of each past the elements that are the same.
  (define (past-common a b judge)
    (if (and (not (empty? a)) (not (empty? b)) (=? elements (head a) (head b)))
        (past-common (tail a) (tail b) judge)
        (judge a b)))
  (%compound-comparator
   (list elements)
   (lambda (obj)
     (and (type? obj)
          (let walk ((rest obj))
            (or (empty? rest) (and (comparator-test-type elements (head rest)) (walk (tail rest)))))))
   (lambda (a b) (past-common a b (lambda (a b) (and (empty? a) (empty? b)))))
   (lambda (a b)
     (past-common a b (lambda (a b) (and (not (empty? b)) (or (empty? a) (<? elements (head a) (head b)))))))
   (lambda (obj)
     (do ((rest obj (tail rest)) (hash 0 (%mix-hashes hash (comparator-hash elements (head rest)))))
         ((empty? rest) hash)))))

;; The first index at which two vectors of one size are not the same, or #f.
(define (%first-difference same? size ref a b)
  (let search ((index 0))
    (cond ((= index size) #f)
          ((same? (ref a index) (ref b index)) (search (+ index 1)))
          (else index))))

(define (%vectors-same? same? size ref a b)
  (and (= (size a) (size b)) (not (%first-difference same? (size a) ref a b))))

(define (%vectors-less? same? less? size ref a b)
  (if (= (size a) (size b))
      (let ((index (%first-difference same? (size a) ref a b)))
        (and index (less? (ref a index) (ref b index))))
      (< (size a) (size b))))

(define-export (make-vector-comparator elements type? size ref) ((srfi 128))
  "A comparator of vectors of any kind, in which a shorter one comes first."
  (let ((same? (comparator-equality-predicate elements)) (less? (comparator-ordering-predicate elements)))
    (%compound-comparator
     (list elements)
     (lambda (obj)
       (and (type? obj)
            (let walk ((index 0))
              (or (= index (size obj)) (and (comparator-test-type elements (ref obj index)) (walk (+ index 1)))))))
     (lambda (a b) (%vectors-same? same? size ref a b))
     (lambda (a b) (%vectors-less? same? less? size ref a b))
     (lambda (obj)
       (do ((index 0 (+ index 1)) (hash 0 (%mix-hashes hash (comparator-hash elements (ref obj index)))))
           ((= index (size obj)) hash))))))

;;; Comparators of any object

;; Holds those that have been registered, earliest first.
(define %registered-comparators (list '()))

(define-export (comparator-register-default! comparator) ((srfi 128))
  "Has default comparators use comparator for objects of its type."
  (comparator-type-test-predicate comparator)
  (set-car! %registered-comparators (append (car %registered-comparators) (list comparator))))

;; The place of the type of obj in the default order, or the comparator that was registered for it.
(define (%default-kind obj)
  (cond ((null? obj) 0) ((pair? obj) 1) ((boolean? obj) 2) ((char? obj) 3) ((string? obj) 4)
        ((symbol? obj) 5) ((number? obj) 6) ((vector? obj) 7) ((bytevector? obj) 8)
        ((find (lambda (each) (comparator-test-type each obj)) (car %registered-comparators)))
        (else 9)))

(define (%default-rank kind)
  (if (comparator? kind) (+ 9 (length (memq kind (car %registered-comparators)))) kind))

(define (%default-same? a b)
  (let ((kind (%default-kind a)))
    (and (eq? kind (%default-kind b))
         (case kind
           ((1) (and (%default-same? (car a) (car b)) (%default-same? (cdr a) (cdr b))))
           ((6) (= a b))
           ((7) (%vectors-same? %default-same? vector-length vector-ref a b))
           (else (if (comparator? kind) (=? kind a b) (equal? a b)))))))

(define (%default-less? a b)
  (let ((kind (%default-kind a)) (other (%default-kind b)))
    (case (and (eq? kind other) kind)
      ((#f) (< (%default-rank kind) (%default-rank other)))
      ((0) #f)
      ((1) (if (%default-same? (car a) (car b)) (%default-less? (cdr a) (cdr b)) (%default-less? (car a) (car b))))
      ((2) (and (not a) b))
      ((3) (char<? a b))
      ((4) (string<? a b))
      ((5) (string<? (symbol->string a) (symbol->string b)))
      ((6) (if (= (real-part a) (real-part b)) (< (imag-part a) (imag-part b)) (< (real-part a) (real-part b))))
      ((7) (%vectors-less? %default-same? %default-less? vector-length vector-ref a b))
      ((8) (%vectors-less? = < bytevector-length bytevector-u8-ref a b))
      ((9) (and (not (equal? a b)) (%complain 'comparator "no order has been registered for" a b)))
      (else (<? kind a b)))))

(define-export (default-hash obj) ((srfi 128))
  "The hash function of default comparators."
  ;; Each part is looked into less far than the whole, which ends the walk of a cycle.
  (let hash ((obj obj) (reach 64))
    (let ((kind (%default-kind obj)))
      (case kind
        ((1) (if (= reach 0) 0 (%mix-hashes (hash (cdr obj) (- reach 1)) (hash (car obj) (quotient reach 4)))))
        ((2) (boolean-hash obj))
        ((3) (char-hash obj))
        ((6) (number-hash obj))
        ((7) (do ((index 0 (+ index 1))
                  (whole (vector-length obj) (%mix-hashes whole (hash (vector-ref obj index) (quotient reach 4)))))
                 ((= index (min reach (vector-length obj))) whole)))
        (else (if (comparator? kind) (comparator-hash kind obj) (equal-hash obj)))))))

(define (%comparator-of-anything same?) (make-comparator (lambda (obj) #t) same? %default-less? default-hash))

(define-export (make-default-comparator) ((srfi 128))
  "A comparator of all the standard types, and those that have been registered. Numbers compare by =."
  (%comparator-of-anything %default-same?))

(define-export (make-eq-comparator) ((srfi 128))
  "A comparator by eq?, with the default order."
  (%comparator-of-anything eq?))

(define-export (make-eqv-comparator) ((srfi 128))
  "A comparator by eqv?, with the default order."
  (%comparator-of-anything eqv?))

(define-export (make-equal-comparator) ((srfi 128))
  "A comparator by equal?, with the default order."
  (%comparator-of-anything equal?))
