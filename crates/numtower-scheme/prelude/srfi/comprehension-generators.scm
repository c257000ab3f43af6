;;; SRFI 42: the generators.
;;;
;;; A generator's first operand, `then`, is an unfinished use of a macro, to which it adds the five
;;; parts of a loop: the forms around it, its variables as (variable init step), the tests before
;;; each round, the forms around the payload, and the tests after it. A form around something lacks
;;; its last operand, as (let ((x 1))) and (and test) do. Loops run in parallel by joining their parts.

(define-syntax %nest
  (syntax-rules ()
    ((_ () body) body)
    ((_ ((part ...) . more) body) (part ... (%nest more body)))))

(define-syntax %loop
  (syntax-rules ()
    ((_ (then ...) . parts) (then ... . parts))))

(define-syntax-export :do ((srfi 42))
  "(:do [(let (binding ...) command ...)] (binding ...) test [(let (binding ...) command ...) test] (step ...))
   A generator written as a loop."
  (syntax-rules (let)
    ((_ then ((variable init) ...) test (step ...))
     (%loop then () ((variable init step) ...) (test) () ()))
    ((_ then (let . outer) ((variable init) ...) before (let . inner) after (step ...))
     (%loop then ((let . outer)) ((variable init step) ...) (before) ((let . inner)) (after)))))

(define-syntax-export :parallel ((srfi 42))
  "(:parallel generator ...)
   Advances generators together, until one of them ends."
  (syntax-rules ()
    ((_ then . generators) (%join-loops then generators () () () () ()))))

(define-syntax %join-loops
  (syntax-rules ()
    ((_ then () outer variables before inner after) (%loop then outer variables before inner after))
    ((_ then ((generator . operands) . more) outer variables before inner after)
     (generator (%join-loops then more outer variables before inner after) . operands))
    ((_ then more (o1 ...) (v1 ...) (b1 ...) (i1 ...) (a1 ...) o2 v2 b2 i2 a2)
     (%join-loops then more (o1 ... . o2) (v1 ... . v2) (b1 ... . b2) (i1 ... . i2) (a1 ... . a2)))))

;; A test as a loop of its own, which runs in parallel with the generator that it limits.
(define-syntax-export :while ((srfi 42))
  "(:while generator test)
   Runs a generator, and stops before a binding that fails a test."
  (syntax-rules ()
    ((_ then generator test) (:parallel then generator (%loop () () () ((and test)) ())))))

(define-syntax-export :until ((srfi 42))
  "(:until generator test)
   Runs a generator, and stops after a binding that passes a test."
  (syntax-rules ()
    ((_ then generator test) (:parallel then generator (%loop () () () () ((not test)))))))

(define-syntax %indexed
  (syntax-rules ()
    ((_ then counter generator) (:parallel then generator (:integers counter)))))

(define-syntax-export :integers ((srfi 42))
  "(:integers variable [(index counter)])
   Generates 0, 1, 2 and so on."
  (syntax-rules (index)
    ((_ then variable (index counter)) (%indexed then counter (:integers variable)))
    ((_ then variable) (%loop then () ((variable 0 (+ variable 1))) () () ()))))

(define-syntax-export :let ((srfi 42))
  "(:let variable [(index counter)] expression)
   Generates one value."
  (syntax-rules (index)
    ((_ then variable (index counter) expression) (%indexed then counter (:let variable expression)))
    ((_ then variable expression)
     (%loop then ((let ((value expression)))) () () ((let ((variable value)))) (#f)))))

(define-syntax-export :list ((srfi 42))
  "(:list variable [(index counter)] list list ...)
   Generates the elements of lists."
  (syntax-rules (index)
    ((_ then variable (index counter) . lists) (%indexed then counter (:list variable . lists)))
    ((_ then variable list)
     (%loop then () ((rest list (cdr rest))) ((%more-in-list? rest)) ((let ((variable (car rest))))) ()))
    ((_ then variable list more ...) (:list then variable (append list more ...)))))

(define (%more-in-list? rest)
  (or (pair? rest) (and (not (null? rest)) (%complain ':list "not a list" rest))))

(define-syntax %indexing-loop
  (syntax-rules ()
    ((_ then variable expression length ref)
     (%loop then ((let* ((sequence expression) (count (length sequence)))))
            ((i 0 (+ i 1))) ((< i count)) ((let ((variable (ref sequence i))))) ()))))

(define-syntax-export :vector ((srfi 42))
  "(:vector variable [(index counter)] vector vector ...)
   Generates the elements of vectors."
  (syntax-rules (index)
    ((_ then variable (index counter) . vectors) (%indexed then counter (:vector variable . vectors)))
    ((_ then variable vector) (%indexing-loop then variable vector vector-length vector-ref))
    ((_ then variable vector more ...) (:vector then variable (vector-append vector more ...)))))

(define-syntax-export :string ((srfi 42))
  "(:string variable [(index counter)] string string ...)
   Generates the characters of strings."
  (syntax-rules (index)
    ((_ then variable (index counter) . strings) (%indexed then counter (:string variable . strings)))
    ((_ then variable string) (%indexing-loop then variable string string-length string-ref))
    ((_ then variable string more ...) (:string then variable (string-append string more ...)))))

(define (%range-bound n)
  (if (exact-integer? n) n (%complain ':range "not an exact integer: :real-range takes any real" n)))

(define (%range-step who step)
  (if (zero? step) (%complain who "the step is zero" step) step))

(define-syntax-export :range ((srfi 42))
  "(:range variable [(index counter)] [start] stop [step])
   Generates exact integers, from start or 0, that have not reached stop."
  (syntax-rules (index)
    ((_ then variable (index counter) . bounds) (%indexed then counter (:range variable . bounds)))
    ((_ then variable stop) (:range then variable 0 stop))
    ((_ then variable start stop)
     (%loop then ((let* ((from (%range-bound start)) (to (%range-bound stop)))))
            ((variable from (+ variable 1))) ((< variable to)) () ()))
    ((_ then variable start stop step)
     (%loop then
            ((let* ((from (%range-bound start))
                    (to (%range-bound stop))
                    (by (%range-step ':range (%range-bound step))))))
            ((variable from (+ variable by))) ((if (> by 0) (< variable to) (> variable to))) () ()))))

(define-syntax-export :real-range ((srfi 42))
  "(:real-range variable [(index counter)] [start] stop [step])
   Like :range, for any reals. Rounding errors do not add up."
  (syntax-rules (index)
    ((_ then variable (index counter) . bounds) (%indexed then counter (:real-range variable . bounds)))
    ((_ then variable stop) (:real-range then variable 0 stop 1))
    ((_ then variable start stop) (:real-range then variable start stop 1))
    ((_ then variable start stop step)
     (%loop then
            ((let* ((given start)
                    (to stop)
                    (by (%range-step ':real-range step))
                    (count (/ (- to given) by))
                    (from (if (inexact? count) (inexact given) given)))))
            ((i 0 (+ i 1))) ((< i count)) ((let ((variable (+ from (* i by)))))) ()))))

(define-syntax-export :char-range ((srfi 42))
  "(:char-range variable [(index counter)] first last)
   Generates the characters from first to last, inclusive."
  (syntax-rules (index)
    ((_ then variable (index counter) from to) (%indexed then counter (:char-range variable from to)))
    ((_ then variable from to)
     (%loop then ((let* ((low (char->integer from)) (high (char->integer to)))))
            ;; The surrogates are not characters.
            ((i low (if (= i #xd7ff) #xe000 (+ i 1))))
            ((<= i high)) ((let ((variable (integer->char i))))) ()))))

(define-syntax-export :port ((srfi 42))
  "(:port variable [(index counter)] port [reader])
   Generates what a reader, which by default is read, takes from a port before its end."
  (syntax-rules (index)
    ((_ then variable (index counter) . operands) (%indexed then counter (:port variable . operands)))
    ((_ then variable port) (:port then variable port default:read))
    ((_ then variable port reader)
     (%loop then ((let* ((source port) (take reader))))
            ((item (take source) (take source))) ((not (eof-object? item))) ((let ((variable item)))) ()))))

;;; Dispatch

(define %exhausted (list 'exhausted))

(define (%dispatch who dispatcher arguments)
  (let ((next (dispatcher arguments)))
    (if (procedure? next) next (%complain who "no generator takes these arguments" arguments))))

(define-syntax-export :dispatched ((srfi 42))
  "(:dispatched variable [(index counter)] dispatcher argument argument ...)
   Runs the generator procedure that a dispatcher gives for a list of the arguments."
  (syntax-rules (index)
    ((_ then variable (index counter) . operands)
     (%indexed then counter (:dispatched variable . operands)))
    ((_ then variable dispatcher argument more ...)
     (%loop then ((let ((next (%dispatch ':dispatched dispatcher (list argument more ...))))))
            ((item (next %exhausted) (next %exhausted)))
            ((not (eq? item %exhausted))) ((let ((variable item)))) ()))))

(define-syntax-export : ((srfi 42))
  "(: variable [(index counter)] argument argument ...)
   Runs :list, :string, :vector, :range, :real-range, :char-range or :port, as the arguments suggest."
  (syntax-rules (index)
    ((_ then variable (index counter) . operands) (%indexed then counter (: variable . operands)))
    ((_ then variable b) (%count-or-dispatch then variable ((to b)) 0 to 1))
    ((_ then variable a b) (%count-or-dispatch then variable ((from a) (to b)) from to 1))
    ((_ then variable a b c) (%count-or-dispatch then variable ((from a) (to b) (by c)) from to by))
    ((_ then variable a more ...) (:dispatched then variable (:-dispatch-ref) a more ...))))

;; A range of integers needs no generator procedure, unless a program has changed the dispatcher.
(define-syntax %count-or-dispatch
  (syntax-rules ()
    ((_ then variable ((name argument) ...) from to by)
     (%loop then
            ((let* ((name argument) ...
                    (next (and (not (and (exact-integer? name) ... (not (eq? by 0)) (not (car %dispatcher))))
                               (%dispatch ': (:-dispatch-ref) (list name ...)))))))
            ((item (if next (next %exhausted) from) (if next (next %exhausted) (+ item by))))
            ((cond (next (not (eq? item %exhausted))) ((> by 0) (< item to)) (else (> item to))))
            ((let ((variable item))))
            ()))))

(define-syntax-export :generator-proc ((srfi 42))
  "(:generator-proc (generator argument ...))
   A procedure that gives the next value of a generator at each call, and then its own argument."
  (syntax-rules ()
    ((_ (generator . operands)) (generator (%suspended-loop item) item . operands))))

(define-syntax %suspended-loop
  (syntax-rules ()
    ((_ item outer ((variable init step) ...) (before ...) inner (after ...))
     (%nest outer
       (letrec ((round (lambda (variable ...)
                         (and before ...
                              (%nest inner (cons item (lambda () (and after ... (round step ...)))))))))
         (%resuming (let ((variable init) ...) (lambda () (round variable ...)))))))))

;; `resume` gives #f, or a pair of a value and the next such thunk.
(define (%resuming resume)
  (lambda (exhausted)
    (let ((outcome (and resume (resume))))
      (set! resume (and outcome (cdr outcome)))
      (if outcome (car outcome) exhausted))))

(define (%list-generator rest)
  (lambda (exhausted)
    (if (pair? rest)
        (let ((item (car rest))) (set! rest (cdr rest)) item)
        exhausted)))

(define (%initial-dispatcher arguments)
  (define (all? test) (for-all test arguments))
  (define (reals from to by) (:generator-proc (:real-range from to by)))
  (let ((count (length arguments)))
    (cond ((= count 0) 'SRFI42)
          ((all? list?) (%list-generator (apply append arguments)))
          ((all? vector?) (%list-generator (r7rs:vector->list (apply vector-append arguments))))
          ((all? string?) (%list-generator (r7rs:string->list (apply string-append arguments))))
          ((and (<= count 3) (all? real?))
           (case count
             ((1) (reals 0 (car arguments) 1))
             ((2) (reals (car arguments) (cadr arguments) 1))
             (else (apply reals arguments))))
          ((and (= count 2) (all? char?))
           (:generator-proc (:char-range (car arguments) (cadr arguments))))
          ((and (<= count 2) (input-port? (car arguments)) (for-all procedure? (cdr arguments)))
           (:generator-proc (:port (car arguments) (if (= count 2) (cadr arguments) default:read))))
          (else #f))))

;; Holds the dispatcher of `:`, or #f for the initial one.
(define %dispatcher (list #f))

(define-export (srfi42:make-initial-:-dispatch) ((srfi 42))
  "The dispatcher that : starts with."
  %initial-dispatcher)

(define-export (:-dispatch-ref) ((srfi 42))
  "The dispatcher of :."
  (or (car %dispatcher) %initial-dispatcher))

(define-export (:-dispatch-set! dispatcher) ((srfi 42))
  "Replaces the dispatcher of :."
  (%check-procedure ':-dispatch-set! dispatcher)
  (set-car! %dispatcher (and (not (eq? dispatcher %initial-dispatcher)) dispatcher)))

(define-export (dispatch-union one other) ((srfi 42))
  "A dispatcher that takes what either of two takes. It is an error if both do."
  (define (listed name) (if (list? name) name (list name)))
  (lambda (arguments)
    (let* ((a (one arguments)) (b (other arguments)))
      (cond ((null? arguments) (append (listed a) (listed b)))
            ((and a b) (%complain 'dispatch-union "both dispatchers take these arguments" arguments))
            (else (or a b))))))
