;;; SRFI 158: making generators, and making one of others. A generator is a procedure of no arguments
;;; that returns the next item, or an end-of-file object from the time that there is none.

;; A generator that evaluates the forms for each item, until they have once given an end of file.
(define-syntax %generator
  (syntax-rules ()
    ((_ form ...)
     (let ((exhausted? #f))
       (lambda ()
         (let ((item (if exhausted? (eof-object) (let () form ...))))
           (when (eof-object? item) (set! exhausted? #t))
           item))))))

;; Evaluates the forms with the next item of a generator, or is the end of file if it has none.
(define-syntax %with-next
  (syntax-rules ()
    ((_ (item source) form ...) (let ((item (source))) (if (eof-object? item) item (let () form ...))))))

(define-export (generator . objs) ((srfi 158))
  "A generator of the arguments."
  (list->generator objs))

(define-export (circular-generator obj . objs) ((srfi 158))
  "A generator of the arguments, over and over."
  (list->generator (apply circular-list obj objs)))

(define-export (list->generator list) ((srfi 158))
  "A generator of the elements of list."
  (lambda ()
    (if (null? list) (eof-object) (let ((item (car list))) (set! list (cdr list)) item))))

;; Multiplying keeps rounding errors from adding up.
(define (%arithmetic-generator start step continue?)
  (let ((start (if (exact? step) start (inexact start))) (index 0))
    (%generator
     (let ((item (if (= index 0) start (+ start (* index step)))))
       (set! index (+ index 1))
       (if (continue? index item) item (eof-object))))))

(define-export make-iota-generator ((srfi 158))
  "(make-iota-generator count [start [step]])
   A generator of so many numbers."
  (case-lambda
    ((count) (make-iota-generator count 0 1))
    ((count start) (make-iota-generator count start 1))
    ((count start step) (%arithmetic-generator start step (lambda (made item) (<= made count))))))

(define-export make-range-generator ((srfi 158))
  "(make-range-generator start [end [step]])
   A generator of numbers, for as long as they are below any end."
  (case-lambda
    ((start) (%arithmetic-generator start 1 (lambda (made item) #t)))
    ((start end) (make-range-generator start end 1))
    ((start end step) (%arithmetic-generator start step (lambda (made item) (< item end))))))

(define-export (make-coroutine-generator proc) ((srfi 158))
  "A generator of what proc gives to its argument, a procedure that suspends it."
  (define consumer #f)
  (define (yield item) (call/cc (lambda (producer) (set! resume producer) (consumer item))))
  (define (resume ignored) (proc yield) (consumer (eof-object)))
  (%check-procedure 'make-coroutine-generator proc)
  (%generator (call/cc (lambda (return) (set! consumer return) (resume (if #f #f))))))

(define-export (make-for-each-generator for-each collection) ((srfi 158))
  "A generator of what (for-each proc collection) would give to proc."
  (make-coroutine-generator (lambda (yield) (for-each yield collection))))

(define-export (make-unfold-generator stop? item next seed) ((srfi 158))
  "A generator of the item for each seed, until one satisfies stop?."
  (%generator (if (stop? seed) (eof-object) (let ((result (item seed))) (set! seed (next seed)) result))))

;; A procedure of a sequence and an optional start and end, which gives a generator of that part.
(define-syntax %sequence-generator
  (syntax-rules ()
    ((_ who size (sequence start end index) element)
     (case-lambda
       ((sequence) (who sequence 0))
       ((sequence start) (who sequence start (size sequence)))
       ((sequence start end)
        (unless (and (exact-integer? start) (exact-integer? end) (<= 0 start end (size sequence)))
          (%complain 'who "not a start and an end within the sequence" start end))
        (make-unfold-generator (lambda (index) (= index end)) (lambda (index) element) 1+ start))))))

(define-export vector->generator ((srfi 158))
  "(vector->generator vector [start [end]])
   A generator of the elements of a vector."
  (%sequence-generator vector->generator vector-length (vector start end index) (vector-ref vector index)))

(define-export reverse-vector->generator ((srfi 158))
  "(reverse-vector->generator vector [start [end]])
   A generator of the elements of a vector, from the last back."
  (%sequence-generator reverse-vector->generator vector-length (vector start end index)
                       (vector-ref vector (- (+ start end) index 1))))

(define-export string->generator ((srfi 158))
  "(string->generator string [start [end]])
   A generator of the characters of a string."
  (%sequence-generator string->generator string-length (string start end index) (string-ref string index)))

(define-export bytevector->generator ((srfi 158))
  "(bytevector->generator bytevector [start [end]])
   A generator of the bytes of a bytevector."
  (%sequence-generator bytevector->generator bytevector-length (bytes start end index) (bytevector-u8-ref bytes index)))

;;; Generators of what others give

(define-export (gcons* first . more) ((srfi 158))
  "A generator of every argument but the last, and then of what that generates."
  (lambda ()
    (if (null? more)
        (first)
        (let ((item first)) (set! first (car more)) (set! more (cdr more)) item))))

(define-export (gappend . generators) ((srfi 158))
  "A generator of the items of each generator in turn."
  (lambda ()
    (let next ()
      (if (null? generators)
          (eof-object)
          (let ((item ((car generators))))
            (cond ((eof-object? item) (set! generators (cdr generators)) (next))
                  (else item)))))))

(define-export (gflatten generator) ((srfi 158))
  "A generator of the elements of the lists that generator gives."
  (let ((pending '()))
    (lambda ()
      (let next ((items pending))
        (cond ((null? items) (%with-next (items generator) (next items)))
              (else (set! pending (cdr items)) (car items)))))))

(define-export ggroup ((srfi 158))
  "(ggroup generator k [padding])
   A generator of lists of k items. The last is short, unless there is padding."
  (case-lambda
    ((generator k) (%generator (let ((items (generator->list generator k))) (if (null? items) (eof-object) items))))
    ((generator k padding)
     (gmap (lambda (items) (append items (make-list (- k (length items)) padding))) (ggroup generator k)))))

(define-export (gmerge less? generator . generators) ((srfi 158))
  "A generator of the items of ordered generators, in order. Of equal items, the leftmost is first."
  (define (merge-two left right)
    (let ((a %absent) (b %absent))
      (lambda ()
        (when (eq? a %absent) (set! a (left)))
        (when (eq? b %absent) (set! b (right)))
        (if (and (not (eof-object? b)) (or (eof-object? a) (less? b a)))
            (let ((item b)) (set! b %absent) item)
            (let ((item a)) (set! a %absent) item)))))
  (let merge-all ((sources (cons generator generators)) (count (+ (length generators) 1)))
    (let ((half (quotient count 2)))
      (if (= count 1)
          (car sources)
          (merge-two (merge-all sources half) (merge-all (list-tail sources half) (- count half)))))))

;; A generator of lists of one item from each of `generators`.
(define (%in-step generators)
  (%generator
   (let gather ((rest generators) (items '()))
     (if (null? rest) (reverse items) (%with-next (item (car rest)) (gather (cdr rest) (cons item items)))))))

(define-export gmap ((srfi 158))
  "(gmap proc generator generator ...)
   A generator of the results of proc for an item of each generator."
  (case-lambda
    ((proc generator) (lambda () (%with-next (item generator) (proc item))))
    ((proc generator . generators) (gmap (lambda (items) (apply proc items)) (%in-step (cons generator generators))))))

(define-export (gcombine proc seed generator . generators) ((srfi 158))
  "Like gmap, but proc also takes a seed, and returns the next seed as a second value."
  (gmap (lambda (items)
          (let-values (((item next) (apply proc (append items (list seed))))) (set! seed next) item))
        (%in-step (cons generator generators))))

(define-export (gfilter pred generator) ((srfi 158))
  "A generator of the items that satisfy pred."
  (lambda () (let next () (%with-next (item generator) (if (pred item) item (next))))))

(define-export (gremove pred generator) ((srfi 158))
  "A generator of the items that do not satisfy pred."
  (gfilter (lambda (item) (not (pred item))) generator))

(define-export (gstate-filter proc seed generator) ((srfi 158))
  "Like gfilter, but proc also takes a seed, and returns the next seed as a second value."
  (gfilter (lambda (item) (let-values (((wanted? next) (proc item seed))) (set! seed next) wanted?)) generator))

(define-export gtake ((srfi 158))
  "(gtake generator k [padding])
   A generator of at most k items or, with padding, of exactly k."
  (case-lambda
    ((generator k)
     (%check-count 'gtake k)
     (lambda () (cond ((= k 0) (eof-object)) (else (set! k (- k 1)) (generator)))))
    ((generator k padding) (gtake (gappend generator (lambda () padding)) k))))

(define-export (gdrop generator k) ((srfi 158))
  "A generator of the items after the first k."
  (%check-count 'gdrop k)
  (gfilter (lambda (item) (or (= k 0) (begin (set! k (- k 1)) #f))) generator))

(define-export (gtake-while pred generator) ((srfi 158))
  "A generator of the items before the first that does not satisfy pred."
  (%generator (%with-next (item generator) (if (pred item) item (eof-object)))))

(define-export (gdrop-while pred generator) ((srfi 158))
  "A generator of the items from the first that does not satisfy pred."
  (gstate-filter (lambda (item found?) (let ((found? (or found? (not (pred item))))) (values found? found?)))
                 #f generator))

(define-export gdelete ((srfi 158))
  "(gdelete obj generator [same?])
   A generator of the items that are not equal? to obj, or not the same by same?."
  (case-lambda
    ((obj generator) (gdelete obj generator equal?))
    ((obj generator same?) (gremove (lambda (item) (same? obj item)) generator))))

(define-export gdelete-neighbor-dups ((srfi 158))
  "(gdelete-neighbor-dups generator [same?])
   A generator of the first of each run of items that are the same."
  (case-lambda
    ((generator) (gdelete-neighbor-dups generator equal?))
    ((generator same?)
     (gstate-filter (lambda (item kept)
                      (if (and (not (eq? kept %absent)) (same? kept item)) (values #f kept) (values #t item)))
                    %absent generator))))

(define-export (gindex generator indices) ((srfi 158))
  "A generator of the items at the increasing places that indices gives."
  (let ((passed 0))
    (%generator
     (%with-next (index indices)
       (unless (and (exact-integer? index) (>= index passed)) (%complain 'gindex "not a later index" index))
       (let ((rest (gdrop generator (- index passed))))
         (set! passed (+ index 1))
         (rest))))))

(define-export (gselect generator truths) ((srfi 158))
  "A generator of the items for which truths gives a true value."
  (gmap car (gfilter cadr (%in-step (list generator truths)))))
