;;; Enumeration sets. Each holds its universe and its members: lists of symbols, in the same order.

(define (%universe set who) (%record-ref set 'enum-set 1 who))

(define (%members set who) (%record-ref set 'enum-set 2 who))

(define (%enum-subset universe member?)
  (%make-record 'enum-set universe (filter member? universe)))

;; The universe of two sets, which must be of one enumeration type.
(define (%common-universe a b who)
  (unless (eq? (%universe a who) (%universe b who))
    (%complain who "the sets are of different enumeration types" (%universe a who) (%universe b who)))
  (%universe a who))

(define-export (make-enumeration symbols) ((rnrs enums))
  "A new enumeration type, as the set of all of its symbols."
  (%common-length 'make-enumeration symbols)
  (let gather ((rest symbols) (seen '()))
    (cond ((null? rest) (let ((universe (reverse seen))) (%make-record 'enum-set universe universe)))
          ((not (symbol? (car rest))) (%complain 'make-enumeration "not a symbol" (car rest)))
          (else (gather (cdr rest) (if (memq (car rest) seen) seen (cons (car rest) seen)))))))

(define-export (enum-set-universe set) ((rnrs enums))
  "The set of all the symbols of the type of set."
  (let ((universe (%universe set 'enum-set-universe)))
    (%make-record 'enum-set universe universe)))

(define-export (enum-set-indexer set) ((rnrs enums))
  "A procedure that gives the place of a symbol in the universe of set, or #f."
  (let ((universe (%universe set 'enum-set-indexer)))
    (lambda (symbol)
      (let ((tail (memq symbol universe)))
        (and tail (- (length universe) (length tail)))))))

(define-export (enum-set-constructor set) ((rnrs enums))
  "A procedure that makes a set, of the type of set, from a list of symbols."
  (let ((universe (%universe set 'enum-set-constructor)))
    (lambda (symbols)
      (let ((stranger (memp (lambda (symbol) (not (memq symbol universe))) symbols)))
        (when stranger (%complain 'enum-set-constructor "not in the enumeration" (car stranger))))
      (%enum-subset universe (lambda (symbol) (memq symbol symbols))))))

(define-export (enum-set->list set) ((rnrs enums))
  "The symbols in set, in the order of its universe."
  (list-copy (%members set 'enum-set->list)))

(define-export (enum-set-member? symbol set) ((rnrs enums))
  "Whether symbol is in set."
  (and (memq symbol (%members set 'enum-set-member?)) #t))

(define (%enum-within? a b who)
  (define (within? part)
    (for-all (lambda (symbol) (and (memq symbol (part b who)) #t)) (part a who)))
  (and (within? %universe) (within? %members)))

(define-export (enum-set-subset? a b) ((rnrs enums))
  "Whether b has all the members of a, and its universe all of that of a."
  (%enum-within? a b 'enum-set-subset?))

(define-export (enum-set=? a b) ((rnrs enums))
  "Whether each set is a subset of the other."
  (and (%enum-within? a b 'enum-set=?) (%enum-within? b a 'enum-set=?)))

(define-export (enum-set-union a b) ((rnrs enums))
  "The symbols in either of two sets of one type."
  (%enum-subset (%common-universe a b 'enum-set-union)
                (lambda (symbol) (or (enum-set-member? symbol a) (enum-set-member? symbol b)))))

(define-export (enum-set-intersection a b) ((rnrs enums))
  "The symbols in both of two sets of one type."
  (%enum-subset (%common-universe a b 'enum-set-intersection)
                (lambda (symbol) (and (enum-set-member? symbol a) (enum-set-member? symbol b)))))

(define-export (enum-set-difference a b) ((rnrs enums))
  "The symbols in a but not in b, which is of the same type."
  (%enum-subset (%common-universe a b 'enum-set-difference)
                (lambda (symbol) (and (enum-set-member? symbol a) (not (enum-set-member? symbol b))))))

(define-export (enum-set-complement set) ((rnrs enums))
  "The symbols of the universe of set that are not in it."
  (%enum-subset (%universe set 'enum-set-complement)
                (lambda (symbol) (not (enum-set-member? symbol set)))))

(define-export (enum-set-projection a b) ((rnrs enums))
  "The symbols of a that are in the universe of b, as a set of the type of b."
  (let ((members (%members a 'enum-set-projection)))
    (%enum-subset (%universe b 'enum-set-projection) (lambda (symbol) (memq symbol members)))))

(define-syntax-export define-enumeration ((rnrs enums))
  "(define-enumeration type (symbol ...) constructor)
   Defines an enumeration type: a keyword that checks one of its symbols, and one that makes sets."
  (syntax-rules ()
    ((_ type (symbol ...) constructor)
     (begin
       (define make-set (enum-set-constructor (make-enumeration '(symbol ...))))
       (define-syntax type
         (syntax-rules ()
           ((keyword name) (%one-of type name (symbol ...)))))
       (define-syntax constructor
         (syntax-rules ()
           ((keyword . names) (make-set (%each-one-of constructor (symbol ...) . names)))))))))

(define-syntax %each-one-of
  (syntax-rules ()
    ((_ who choices name ...) (list (%one-of who name choices) ...))))

(define-syntax-export endianness ((rnrs bytevectors))
  "(endianness name)
   The symbol big or little."
  (syntax-rules ()
    ((_ name) (%one-of endianness name (big little)))))

(define-syntax-export file-options ((rnrs io ports))
  "(file-options name ...)
   The set of some of no-create, no-fail and no-truncate."
  (syntax-rules ()
    ((_ . names) (%file-options (%each-one-of file-options (no-create no-fail no-truncate) . names)))))

(define-syntax-export buffer-mode ((rnrs io ports))
  "(buffer-mode name)
   The symbol none, line or block."
  (syntax-rules ()
    ((_ name) (%one-of buffer-mode name (none line block)))))
