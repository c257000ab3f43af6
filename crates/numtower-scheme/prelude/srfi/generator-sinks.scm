;;; SRFI 158: consuming generators, and accumulators. An accumulator is a procedure that takes each
;;; item, and returns the result when it is given an end-of-file object.

(define-export generator-fold ((srfi 158))
  "(generator-fold combine initial generator generator ...)
   Combines the items with an initial value: (combine item ... so-far)."
  (case-lambda
    ((combine initial generator)
     (let next ((result initial))
       (let ((item (generator)))
         (if (eof-object? item) result (next (combine item result))))))
    ((combine initial generator . generators)
     (generator-fold (lambda (items result) (apply combine (append items (list result))))
                     initial
                     (%in-step (cons generator generators))))))

(define-export generator->reverse-list ((srfi 158))
  "(generator->reverse-list generator [k])
   A list of the items, or of at most k, from the last back."
  (case-lambda
    ((generator) (generator-fold cons '() generator))
    ((generator k) (%check-count 'generator->list k) (generator->reverse-list (gtake generator k)))))

(define-export generator->list ((srfi 158))
  "(generator->list generator [k])
   A list of the items, or of at most k."
  (lambda (generator . limit) (reverse (apply generator->reverse-list generator limit))))

(define-export generator->vector ((srfi 158))
  "(generator->vector generator [k])
   A vector of the items, or of at most k."
  (lambda (generator . limit) (list->vector (apply generator->list generator limit))))

(define-export generator->string ((srfi 158))
  "(generator->string generator [k])
   A string of the characters that a generator gives, or of at most k."
  (lambda (generator . limit) (list->string (apply generator->list generator limit))))

(define-export (generator->vector! vector at generator) ((srfi 158))
  "Stores items in vector from at on, until it is full, and says how many."
  (%check-range 'generator->vector! vector at (vector-length vector))
  (generator-fold (lambda (item count) (vector-set! vector (+ at count) item) (+ count 1))
                  0
                  (gtake generator (- (vector-length vector) at))))

(define-export generator-for-each ((srfi 158))
  "(generator-for-each proc generator generator ...)
   Calls proc on an item of each generator, until one has no more."
  (case-lambda
    ((proc generator) (generator-fold (lambda (item nothing) (proc item) nothing) (if #f #f) generator))
    ((proc generator . generators)
     (generator-for-each (lambda (items) (apply proc items)) (%in-step (cons generator generators))))))

(define-export (generator-map->list proc generator . generators) ((srfi 158))
  "A list of the results of proc for an item of each generator."
  (reverse (generator-fold (lambda (items results) (cons (apply proc items) results))
                           '()
                           (%in-step (cons generator generators)))))

(define-export (generator-find pred generator) ((srfi 158))
  "The first item that satisfies pred, or #f."
  (let ((item ((gfilter pred generator))))
    (and (not (eof-object? item)) item)))

(define-export (generator-count pred generator) ((srfi 158))
  "How many items satisfy pred."
  (generator-fold (lambda (item count) (if (pred item) (+ count 1) count)) 0 generator))

(define-export (generator-any pred generator) ((srfi 158))
  "The first true result of pred for an item, or #f."
  (let next ()
    (let ((item (generator)))
      (and (not (eof-object? item)) (or (pred item) (next))))))

(define-export (generator-every pred generator) ((srfi 158))
  "#f as soon as pred gives that for an item, and otherwise its last result, or #t."
  (let next ((result #t))
    (let ((item (if result (generator) (eof-object))))
      (if (eof-object? item) result (next (pred item))))))

(define-export (generator-unfold generator unfold . options) ((srfi 158))
  "The collection of the items that unfold makes, which takes arguments as SRFI 1's does."
  (apply unfold eof-object? identity (lambda (item) (generator)) (generator) options))

;;; Accumulators

(define-export (make-accumulator combine initial finish) ((srfi 158))
  "An accumulator that combines each item with a state, (combine item state), and gives (finish state)."
  (lambda (item)
    (if (eof-object? item) (finish initial) (set! initial (combine item initial)))))

(define-export (count-accumulator) ((srfi 158))
  "An accumulator of how many items there are."
  (make-accumulator (lambda (item count) (+ count 1)) 0 identity))

(define-export (sum-accumulator) ((srfi 158)) "An accumulator of a sum." (make-accumulator + 0 identity))

(define-export (product-accumulator) ((srfi 158)) "An accumulator of a product." (make-accumulator * 1 identity))

(define-export (list-accumulator) ((srfi 158)) "An accumulator of a list." (make-accumulator cons '() reverse))

(define-export (reverse-list-accumulator) ((srfi 158))
  "An accumulator of a list, with the last item first."
  (make-accumulator cons '() identity))

(define-export (vector-accumulator) ((srfi 158))
  "An accumulator of a vector."
  (make-accumulator cons '() (compose list->vector reverse)))

(define-export (reverse-vector-accumulator) ((srfi 158))
  "An accumulator of a vector, with the last item first."
  (make-accumulator cons '() list->vector))

(define-export (string-accumulator) ((srfi 158))
  "An accumulator of a string."
  (make-accumulator cons '() (compose list->string reverse)))

(define-export (bytevector-accumulator) ((srfi 158))
  "An accumulator of a bytevector."
  (make-accumulator cons '() (compose u8-list->bytevector reverse)))

(define (%storing-accumulator store! sequence at)
  (make-accumulator (lambda (item index) (store! sequence index item) (+ index 1)) at (lambda (end) sequence)))

(define-export (vector-accumulator! vector at) ((srfi 158))
  "An accumulator that stores items in vector from at on, and gives vector."
  (%storing-accumulator vector-set! vector at))

(define-export (bytevector-accumulator! bytevector at) ((srfi 158))
  "An accumulator that stores bytes in bytevector from at on, and gives bytevector."
  (%storing-accumulator bytevector-u8-set! bytevector at))
