;;; The list procedures that call other procedures. None mutates what it builds, so a continuation
;;; may return into any of them more than once.

;; A loop down one list, with `rest` at each pair and variables of its own. (next value ...) goes
;; on to the following pair. Only a loop that has gone far looks for a cycle, and only once. What
;; it has passed can be freed, so an improper list is reported by its last pair.
(define-syntax %walk
  (syntax-rules ()
    ((_ who whole (next rest (variable initial) ...) at-pair at-end)
     (let ((first whole))
       (let loop ((rest first) (previous first) (trust 65536) (variable initial) ...)
         (cond ((pair? rest)
                (if (eq? trust 0) (%refuse-cycle who rest))
                (r7rs:let-syntax ((next (syntax-rules ()
                                          ((_ . arguments) (loop (cdr rest) rest (- trust 1) . arguments)))))
                  at-pair))
               ((null? rest) at-end)
               (else (%complain who "not a proper list" previous))))))))

(define-syntax %reversed
  (syntax-rules ()
    ((_ elements)
     (let loop ((rest elements) (result '()))
       (if (pair? rest) (loop (cdr rest) (cons (car rest) result)) result)))))

;; Loops, unlike recursions, are inlined where they are used.
(define-syntax %map-one
  (syntax-rules ()
    ((_ proc whole)
     (%walk 'map whole (next rest (results '()))
       (let ((value (proc (car rest)))) (next (cons value results)))
       (%reversed results)))))

(define-syntax %map-two
  (syntax-rules ()
    ((_ proc left right count)
     (let loop ((as left) (bs right) (remaining count) (results '()))
       (if (eq? remaining 0)
           (%reversed results)
           (let ((value (proc (car as) (car bs))))
             (loop (cdr as) (cdr bs) (- remaining 1) (cons value results))))))))

(define (%cars lists)
  (if (pair? lists) (cons (caar lists) (%cars (cdr lists))) '()))

(define (%cdrs lists)
  (if (pair? lists) (cons (cdar lists) (%cdrs (cdr lists))) '()))

(define (%map-many proc lists count)
  (if (eq? count 0)
      '()
      (let ((value (apply proc (%cars lists))))
        (cons value (%map-many proc (%cdrs lists) (- count 1))))))

(define-export r6rs:map ((rnrs base))
  "(map proc list list ...)
   The results of applying a procedure to the elements of lists of one length."
  (case-lambda
    ((proc list) (%map-one proc list))
    ((proc list1 list2) (%map-two proc list1 list2 (%common-length 'map list1 list2)))
    ((proc list . lists) (%map-many proc (cons list lists) (general:apply %common-length 'map list lists)))))

(define-export r7rs:map ((scheme base) (scheme r5rs))
  "(map proc list list ...)
   The results of applying a procedure to the elements of lists, as far as the shortest goes."
  (case-lambda
    ((proc list) (%map-one proc list))
    ((proc list1 list2) (%map-two proc list1 list2 (%shortest-length 'map list1 list2)))
    ((proc list . lists)
     (%map-many proc (cons list lists) (general:apply %shortest-length 'map list lists)))))

(define-syntax %for-each-one
  (syntax-rules ()
    ((_ proc whole) (%walk 'for-each whole (next rest) (begin (proc (car rest)) (next)) (if #f #f)))))

(define-syntax %for-each-two
  (syntax-rules ()
    ((_ proc left right count)
     (let loop ((as left) (bs right) (remaining count))
       (unless (eq? remaining 0)
         (proc (car as) (car bs))
         (loop (cdr as) (cdr bs) (- remaining 1)))))))

(define (%for-each-many proc lists count)
  (unless (eq? count 0)
    (apply proc (%cars lists))
    (%for-each-many proc (%cdrs lists) (- count 1))))

(define-export r6rs:for-each ((rnrs base))
  "(for-each proc list list ...)
   Applies a procedure, in order, to the elements of lists of one length."
  (case-lambda
    ((proc list) (%for-each-one proc list))
    ((proc list1 list2) (%for-each-two proc list1 list2 (%common-length 'for-each list1 list2)))
    ((proc list . lists)
     (%for-each-many proc (cons list lists) (general:apply %common-length 'for-each list lists)))))

(define-export r7rs:for-each ((scheme base) (scheme r5rs))
  "(for-each proc list list ...)
   Applies a procedure, in order, to the elements of lists, as far as the shortest goes."
  (case-lambda
    ((proc list) (%for-each-one proc list))
    ((proc list1 list2) (%for-each-two proc list1 list2 (%shortest-length 'for-each list1 list2)))
    ((proc list . lists)
     (%for-each-many proc (cons list lists) (general:apply %shortest-length 'for-each list lists)))))

(define-export fold-left ((rnrs lists))
  "(fold-left combine initial list list ...)
   Combines an initial value with the elements of lists, from the left: (combine so-far element ...)."
  (case-lambda
    ((combine initial list)
     (%walk 'fold-left list (next rest (result initial)) (next (combine result (car rest))) result))
    ((combine initial list1 list2)
     (%common-length 'fold-left list1 list2)
     (let loop ((as list1) (bs list2) (result initial))
       (if (pair? as) (loop (cdr as) (cdr bs) (combine result (car as) (car bs))) result)))
    ((combine initial list . lists)
     (general:apply %common-length 'fold-left list lists)
     (let loop ((lists (cons list lists)) (result initial))
       (if (pair? (car lists)) (loop (%cdrs lists) (apply combine result (%cars lists))) result)))))

(define-export fold-right ((rnrs lists))
  "(fold-right combine initial list list ...)
   Combines the elements of lists with an initial value, from the right: (combine element ... so-far)."
  (case-lambda
    ((combine initial list)
     (%walk 'fold-right list (next rest (reversed '()))
       (next (cons (car rest) reversed))
       (do ((rest reversed (cdr rest)) (result initial (combine (car rest) result))) ((null? rest) result))))
    ((combine initial list1 list2)
     (%common-length 'fold-right list1 list2)
     (let loop ((as list1) (bs list2))
       (if (pair? as) (combine (car as) (car bs) (loop (cdr as) (cdr bs))) initial)))
    ((combine initial first . others)
     (general:apply %common-length 'fold-right first others)
     (let loop ((lists (cons first others)))
       (if (pair? (car lists))
           (apply combine (append (%cars lists) (list (loop (%cdrs lists)))))
           initial)))))

(define-export (filter keep? list) ((rnrs lists))
  "The elements of list that satisfy keep?."
  (%walk 'filter list (next rest (kept '()))
    (let ((element (car rest))) (if (keep? element) (next (cons element kept)) (next kept)))
    (%reversed kept)))

(define-export (remp drop? list) ((rnrs lists))
  "The elements of list that do not satisfy drop?."
  (%walk 'remp list (next rest (kept '()))
    (let ((element (car rest))) (if (drop? element) (next kept) (next (cons element kept))))
    (%reversed kept)))

(define-export (partition test list) ((rnrs lists))
  "Two values: the elements of list that satisfy test, and the others."
  (%walk 'partition list (next rest (passed '()) (failed '()))
    (let ((element (car rest)))
      (if (test element) (next (cons element passed) failed) (next passed (cons element failed))))
    (values (reverse passed) (reverse failed))))

(define-export (find test list) ((rnrs lists))
  "The first element of list that satisfies test, or #f."
  (%walk 'find list (next rest) (let ((element (car rest))) (if (test element) element (next))) #f))

(define-export (memp test list) ((rnrs lists))
  "The first tail of list whose car satisfies test, or #f."
  (%walk 'memp list (next rest) (if (test (car rest)) rest (next)) #f))

(define (%find-association who test list)
  (%walk who list (next rest)
    (let ((entry (car rest)))
      (cond ((not (pair? entry)) (%complain who "not a list of pairs" list))
            ((test (car entry)) entry)
            (else (next))))
    #f))

(define-export (assp test list) ((rnrs lists))
  "The first pair in list whose car satisfies test, or #f."
  (%find-association 'assp test list))

(define-export r7rs:member ((scheme base) (scheme r5rs))
  "(member obj list [same?])
   The first tail of a list whose car is the same as obj, by equal? unless told otherwise, or #f."
  (case-lambda
    ((obj list) (r6rs:member obj list))
    ((obj list same?) (%walk 'member list (next rest) (if (same? obj (car rest)) rest (next)) #f))))

(define-export r7rs:assoc ((scheme base) (scheme r5rs))
  "(assoc obj list [same?])
   The first pair in a list whose car is the same as obj, by equal? unless told otherwise, or #f."
  (case-lambda
    ((obj list) (r6rs:assoc obj list))
    ((obj list same?) (%find-association 'assoc (lambda (key) (same? obj key)) list))))

;; The test of the last elements is a tail call, as R6RS requires.
(define-syntax %quantify
  (syntax-rules ()
    ((_ who connective test whole)
     (%walk who whole (next rest)
       (if (null? (cdr rest)) (test (car rest)) (connective (test (car rest)) (next)))
       (connective)))
    ((_ who connective test first others)
     (let loop ((lists (cons first others)) (remaining (general:apply %common-length who first others)))
       (cond ((eq? remaining 0) (connective))
             ((eq? remaining 1) (apply test (%cars lists)))
             (else (connective (apply test (%cars lists)) (loop (%cdrs lists) (- remaining 1)))))))))

(define-export for-all ((rnrs lists))
  "(for-all test list list ...)
   #f if a test of the elements of lists ever fails, and otherwise its last result, or #t."
  (case-lambda
    ((test list) (%quantify 'for-all and test list))
    ((test list . lists) (%quantify 'for-all and test list lists))))

(define-export exists ((rnrs lists))
  "(exists test list list ...)
   The first true result of a test of the elements of lists, or #f."
  (case-lambda
    ((test list) (%quantify 'exists or test list))
    ((test list . lists) (%quantify 'exists or test list lists))))
