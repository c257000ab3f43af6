;;; Derived syntax. The commonest forms are in src/expand/forms.

(define-syntax-export assert ((rnrs base))
  "(assert expression)
   The value of an expression, which raises &assertion if that is #f."
  (syntax-rules ()
    ((_ test) (or test (%assertion-failed 'test)))))

(define-syntax-export guard ((rnrs exceptions) (scheme base))
  "(guard (variable clause ...) body ...)
   Evaluates a body, and on a raise chooses among cond clauses with the condition in a variable."
  (syntax-rules ()
    ((_ (variable clause ...) form more ...)
     (%guard (lambda () form more ...)
             (lambda (variable) (%guard-clauses clause ...))))))

;; Evaluates only the tests. Gives a thunk for the rest of the chosen clause, or #f.
(define-syntax %guard-clauses
  (syntax-rules (else =>)
    ((_) #f)
    ((_ (else result more ...)) (lambda () result more ...))
    ((_ (test => receiver) clause ...)
     (let ((value test))
       (if value (lambda () (receiver value)) (%guard-clauses clause ...))))
    ((_ (test) clause ...)
     (let ((value test))
       (if value (lambda () value) (%guard-clauses clause ...))))
    ((_ (test result ...) clause ...)
     (if test (lambda () result ...) (%guard-clauses clause ...)))
    ((_ other clause ...)
     (syntax-error "a clause of guard is (test expression ...)" other))))

(define-syntax-export parameterize ((scheme base))
  "(parameterize ((parameter value) ...) body ...)
   Evaluates a body with parameters given other values."
  (syntax-rules ()
    ((_ ((parameter value) ...) form more ...)
     (%parameterize (list parameter ...) (list value ...) (lambda () form more ...)))))

(define-syntax-export delay ((rnrs r5rs) (scheme lazy) (scheme r5rs))
  "(delay expression)
   A promise to evaluate an expression when it is first forced."
  (syntax-rules ()
    ((_ expression) (%delay (lambda () expression)))))

(define-syntax-export delay-force ((scheme lazy))
  "(delay-force expression)
   A promise to force the promise that an expression gives, in constant space."
  (syntax-rules ()
    ((_ expression) (%delay-force (lambda () expression)))))

;;; What define-record-type expands into.

(define-syntax %define-descriptor
  (syntax-rules ()
    ((_ rtd parent uid sealed? opaque? (field ...))
     (define rtd (make-record-type-descriptor 'rtd parent 'uid sealed? opaque? '#(field ...))))))

(define-syntax %define-protocol-constructor
  (syntax-rules ()
    ((_ name rtd inherited protocol)
     (define name
       (let ((descriptor (make-record-constructor-descriptor rtd inherited protocol)))
         (%set-record-type-constructor! rtd descriptor)
         (record-constructor descriptor))))))

(define-syntax %define-predicate
  (syntax-rules ()
    ((_ name rtd) (define (name object) (%record? object rtd)))))

(define-syntax %define-accessor
  (syntax-rules ()
    ((_ name rtd slot) (define (name record) (%record-ref record rtd slot 'name)))))

(define-syntax %define-mutator
  (syntax-rules ()
    ((_ name rtd slot) (define (name record value) (%record-set! record rtd slot value 'name)))))

(define-syntax-export record-type-descriptor ((rnrs records syntactic))
  "(record-type-descriptor name)
   The descriptor of a named record type."
  (syntax-rules ()
    ((_ name) name)))

(define-syntax-export record-constructor-descriptor ((rnrs records syntactic))
  "(record-constructor-descriptor name)
   The constructor descriptor of a named record type."
  (syntax-rules ()
    ((_ name) (%record-type-constructor name))))

(define-syntax-export define-condition-type ((rnrs conditions))
  "(define-condition-type name parent constructor predicate (field accessor) ...)
   Defines a condition type with its parent, constructor, predicate and (field accessor) pairs."
  (syntax-rules ()
    ((_ name supertype constructor predicate (field accessor) ...)
     (begin
       (%define-descriptor name supertype #f #f #f ((immutable field) ...))
       (define constructor (record-constructor (%record-type-constructor name)))
       (define predicate (condition-predicate name))
       (%define-condition-accessors name () accessor ...)))))

(define-syntax %define-condition-accessors
  (syntax-rules ()
    ((_ rtd earlier) (begin))
    ((_ rtd earlier accessor more ...)
     (begin
       (define accessor (condition-accessor rtd (record-accessor rtd (length 'earlier))))
       (%define-condition-accessors rtd (accessor . earlier) more ...)))))
