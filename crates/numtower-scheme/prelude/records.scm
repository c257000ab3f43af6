;;; The procedural layer of records, and condition types.

(define (%descriptor-part descriptor slot)
  (%record-ref descriptor 'record-constructor-descriptor slot 'record-constructor))

(define (%check-field-count rtd fields count)
  (unless (= (length fields) count)
    (%complain (record-type-name rtd)
               (string-append "wrong number of fields: expected " (number->string count)
                              ", given " (number->string (length fields))))))

;; The constructor that takes every field.
(define (%plain-constructor rtd)
  (let ((count (%record-field-count rtd)))
    (case count
      ((1) (lambda (a) (%make-record rtd a)))
      ((2) (lambda (a b) (%make-record rtd a b)))
      ((3) (lambda (a b c) (%make-record rtd a b c)))
      ((4) (lambda (a b c d) (%make-record rtd a b c d)))
      (else (lambda fields
              (%check-field-count rtd fields count)
              (apply %make-record rtd fields))))))

;; The constructor of `descriptor`, which is for `rtd` or an ancestor. It makes a record of `rtd`
;; whose last fields, those of the descendants, are `later`.
(define (%partial-constructor rtd descriptor later)
  (let* ((type (%descriptor-part descriptor 1))
         (parent-descriptor (%descriptor-part descriptor 2))
         (protocol (%descriptor-part descriptor 3))
         (parent (record-type-parent type))
         (count (%record-field-count type))
         (own-count (if parent (- count (%record-field-count parent)) count)))
    (define (finish parent-arguments own)
      (%check-field-count type own own-count)
      (if parent-descriptor
          (apply (%partial-constructor rtd parent-descriptor (append own later)) parent-arguments)
          (begin (%check-field-count type parent-arguments (- count own-count))
                 (apply %make-record rtd (append parent-arguments own later)))))
    (cond ((and protocol parent)
           (protocol (lambda parent-arguments (lambda own (finish parent-arguments own)))))
          (protocol (protocol (lambda own (finish '() own))))
          (else (lambda arguments
                  (let split ((own arguments) (before '()) (extra (- (length arguments) own-count)))
                    (if (> extra 0)
                        (split (cdr own) (cons (car own) before) (- extra 1))
                        (finish (reverse before) own))))))))

(define (%has-protocol? descriptor)
  (and descriptor
       (or (%descriptor-part descriptor 3) (%has-protocol? (%descriptor-part descriptor 2)))))

(define-export (record-constructor descriptor) ((rnrs records procedural))
  "The constructor that a record-constructor descriptor describes."
  (let ((rtd (%descriptor-part descriptor 1)))
    (cond ((not (%has-protocol? descriptor)) (%plain-constructor rtd))
          ((record-type-parent rtd) (%partial-constructor rtd descriptor '()))
          (else ((%descriptor-part descriptor 3) (%plain-constructor rtd))))))

(define-export (record-predicate rtd) ((rnrs records procedural))
  "A procedure that says whether an object is a record of type rtd."
  (unless (record-type-descriptor? rtd)
    (%complain 'record-predicate "not a record-type descriptor" rtd))
  (lambda (obj) (%record? obj rtd)))

(define-export (record-accessor rtd k) ((rnrs records procedural))
  "A procedure that gives field k, not counting inherited ones, of a record of type rtd."
  (let* ((slot (%record-slot rtd k 'record-accessor))
         (who (vector-ref (record-type-field-names rtd) k)))
    (lambda (record) (%record-ref record rtd slot who))))

(define-export (record-mutator rtd k) ((rnrs records procedural))
  "A procedure that stores into field k, not counting inherited ones, of a record of type rtd."
  (let* ((slot (%record-slot rtd k 'record-mutator))
         (who (vector-ref (record-type-field-names rtd) k)))
    (unless (record-field-mutable? rtd k) (%complain 'record-mutator "the field is immutable" who))
    (lambda (record value) (%record-set! record rtd slot value who))))

(define-export (condition-predicate rtd) ((rnrs conditions))
  "A procedure that says whether an object is a condition with a component of type rtd."
  (%check-condition-type 'condition-predicate rtd)
  (lambda (obj) (and (%condition-component obj rtd) #t)))

(define-export (condition-accessor rtd proc) ((rnrs conditions))
  "A procedure that applies proc to the first component of type rtd of a condition."
  (%check-condition-type 'condition-accessor rtd)
  (%check-procedure 'condition-accessor proc)
  (lambda (obj)
    (proc (or (%condition-component obj rtd)
              (%complain (record-type-name rtd) "not a condition of this type" obj)))))
