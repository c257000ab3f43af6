;;; dynamic-wind, exceptions, parameters and promises.

(define (%check-procedure who obj)
  (unless (procedure? obj) (%complain who "not a procedure" obj)))

;; Each _ stands for one more element that `rest` may have. A short list thus makes an ordinary call,
;; which can be inlined.
(define-syntax %spread
  (syntax-rules ()
    ((_ give-up call rest) (if (null? rest) call (give-up)))
    ((_ give-up (call ...) rest one . more)
     (cond ((pair? rest) (let ((element (car rest)) (tail (cdr rest))) (%spread give-up (call ... element) tail . more)))
           ((null? rest) (call ...))
           (else (give-up))))))

(define-export apply ((rnrs base) (scheme base) (scheme r5rs))
  "(apply proc obj ... list)
   Calls a procedure with the given arguments and then the elements of the last, which is a list."
  (case-lambda
    ((proc list)
     (let ((give-up (lambda () (or (%fold-alike proc list) (general:apply proc list)))))
       (if (procedure? proc) (%spread give-up (proc) list _ _ _) (give-up))))
    ((proc first list)
     (let ((give-up (lambda () (general:apply proc first list))))
       (if (procedure? proc) (%spread give-up (proc first) list _ _) (give-up))))
    ((proc first . rest) (general:apply general:apply proc first rest))))

;; Calls thunk, and then puts back the handlers and parameter bindings of `dynamic`.
(define (%call-and-restore dynamic thunk)
  (let ((result (thunk)))
    (%set-dynamic! dynamic)
    result))

;;; The winders are the empty list or a frame: #(outer-winders depth dynamic before after).

(define (%outer-winders frame) (vector-ref frame 0))

(define (%winders-depth winders) (if (null? winders) 0 (vector-ref winders 1)))

(define (%run-winder frame slot)
  (%set-winders! (%outer-winders frame))
  (%set-dynamic! (vector-ref frame 2))
  ((vector-ref frame slot)))

;; Runs the after and before thunks that lead to `target`. The caller then sets the dynamic
;; environment, since each thunk runs in that of its own dynamic-wind.
(define (%wind-to target)
  (let travel ((here (%winders)) (there target) (entries '()))
    (cond ((eq? here there)
           (let enter ((entries entries))
             (when (pair? entries)
               (%run-winder (car entries) 3)
               (enter (cdr entries))))
           (%set-winders! target))
          ((< (%winders-depth here) (%winders-depth there))
           (travel here (%outer-winders there) (cons there entries)))
          (else (%run-winder here 4)
                (travel (%outer-winders here) there entries)))))

(define (%rewind k winders result)
  (%wind-to winders)
  (k result))

(define-export (dynamic-wind before thunk after) ((rnrs base) (scheme base) (scheme r5rs))
  "Calls thunk, with before called whenever control enters it and after whenever control leaves."
  (%check-procedure 'dynamic-wind before)
  (%check-procedure 'dynamic-wind thunk)
  (%check-procedure 'dynamic-wind after)
  (before)
  (let ((outer (%winders)))
    (%set-winders! (vector outer (+ (%winders-depth outer) 1) (%dynamic) before after))
    (let ((result (thunk)))
      (%set-winders! outer)
      (after)
      result)))

(define-export exit ((rnrs programs) (scheme process-context))
  "(exit [status])
   Runs the pending after thunks and ends the program: with an integer's code, 0 for #t, else 1."
  (case-lambda
    (() (exit #t))
    ((status) (%wind-to '()) (emergency-exit status))))

;;; Exceptions

(define-export (with-exception-handler handler thunk) ((rnrs exceptions) (scheme base))
  "Calls thunk, with handler to be called on whatever is raised."
  (%check-procedure 'with-exception-handler handler)
  (%check-procedure 'with-exception-handler thunk)
  (let ((dynamic (%dynamic)))
    (%set-handlers! (cons handler (%handlers)))
    (%call-and-restore dynamic thunk)))

;; Leaves the outer handlers in force.
(define (%call-handler obj)
  (let ((handlers (%handlers)))
    (when (null? handlers) (%uncaught obj))
    (%set-handlers! (cdr handlers))
    ((car handlers) obj)))

(define-export (raise-continuable obj) ((rnrs exceptions) (scheme base))
  "Calls the current exception handler on obj, and returns what it returns."
  (%call-and-restore (%dynamic) (lambda () (%call-handler obj))))

(define (%raise obj)
  (let ((position (%position)) (handlers (%handlers)))
    (%call-handler obj)
    (%set-position! position)
    (%set-handlers! (cdr handlers))
    (%raise (%handler-returned obj))))

(define (%raise-fault kind who message irritants)
  (%raise (%fault-condition kind who message irritants)))

;; The outermost handler of code that a host procedure has called, which leaves it as an escape would.
(define (%return-to-host obj)
  (let ((position (%position)))
    (%wind-to '())
    (%set-position! position)
    (%uncaught obj)))

;; `select` takes what was raised, and returns the body of the clause that applies, or #f. It runs
;; in the dynamic environment of the guard but on top of the stack, so declining needs no re-entry.
(define (%guard body select)
  (let ((winders (%winders)) (dynamic (%dynamic)))
    ((%call/ec
      (lambda (escape)
        (define (handle obj)
          (let ((position (%position)) (raise-winders (%winders)) (raise-dynamic (%dynamic)))
            (%wind-to winders)
            (%set-dynamic! dynamic)
            (let ((chosen (select obj)))
              (when chosen (escape chosen))
              (%wind-to raise-winders)
              (%set-dynamic! raise-dynamic)
              (%set-position! position)
              ;; A tail call, so that any number of guards can decline on a stack that is full.
              (%call-handler obj))))
        (%set-handlers! (cons handle (%handlers)))
        (let ((result (%call-and-restore dynamic body)))
          (lambda () result)))))))

;;; A parameter, when called on this token, returns a pair of its key and its converter.

(define %parameter-token (list 'parameterize))

(define (%parameter-identity who token key converter)
  (if (eq? token %parameter-token)
      (cons key converter)
      (%complain who "takes no argument; parameterize gives it another value" token)))

(define-export make-parameter ((scheme base))
  "(make-parameter value [converter])
   A parameter object with an initial value. Every value passes through the converter, if any."
  (case-lambda
    ((value) (make-parameter value values))
    ((value converter)
     (%check-procedure 'make-parameter converter)
     (let ((key (list (converter value))))
       (define parameter
         (case-lambda
           (() (%parameter-value key (car key)))
           ((token) (%parameter-identity 'parameter token key converter))))
       parameter))))

(define (%parameterize parameters new-values thunk)
  (let convert ((parameters parameters) (new-values new-values) (bindings '()))
    (cond ((null? parameters)
           (let ((dynamic (%dynamic)))
             (do ((rest bindings (cdr rest))) ((null? rest))
               (%bind-parameter! (caar rest) (cdar rest)))
             (%call-and-restore dynamic thunk)))
          ((%parameter? (car parameters))
           (let ((identity ((car parameters) %parameter-token)))
             (convert (cdr parameters)
                      (cdr new-values)
                      (cons (cons (car identity) ((cdr identity) (car new-values))) bindings))))
          (else (%complain 'parameterize "not a parameter object" (car parameters))))))

;;; A promise holds a pair, (#t . value) or (#f . thunk), which the promises of a chain of
;;; delay-force come to share, so that forcing it takes constant space.

(define (%delay-force thunk) (%make-record 'promise (cons #f thunk)))

(define (%delay thunk) (%delay-force (lambda () (%make-forced (thunk)))))

(define (%make-forced value) (%make-record 'promise (cons #t value)))

(define (%promise-state promise) (%record-ref promise 'promise 1 'force))

(define-export (promise? obj) ((scheme lazy))
  "Whether obj is a promise."
  (%record? obj 'promise))

(define-export (make-promise obj) ((scheme lazy))
  "obj if it is a promise, and otherwise a promise whose value is obj."
  (if (promise? obj) obj (%make-forced obj)))

(define-export (force promise) ((scheme lazy) (scheme r5rs) (rnrs r5rs))
  "The value of promise, computed the first time. Anything else is returned as it is."
  (cond ((not (promise? promise)) promise)
        ((car (%promise-state promise)) (cdr (%promise-state promise)))
        (else
         (let* ((next ((cdr (%promise-state promise))))
                (state (%promise-state promise)))
           (unless (car state)
             (set-car! state (car (%promise-state next)))
             (set-cdr! state (cdr (%promise-state next)))
             (%record-set! next 'promise 1 state 'force))
           (force promise)))))

;; What `call-with-values` does as a first-class value. The call here is open-coded.
(define (%call-with-values producer consumer)
  (call-with-values producer consumer))
