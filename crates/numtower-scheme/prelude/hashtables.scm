;;; Hashtables. Their slots, and the numbers of the built-in kinds of keys, are those of
;;; primitives/data/hashtables.rs.

(define (%built-in-keys? table who) (%record-ref table 'hashtable 1 who))

(define (%entries table) (%record-ref table 'hashtable 4 'hashtable))

(define (%entry-ref table index) (vector-ref (%entries table) index))

(define (%custom-hash table key who)
  (%hashtable-hash ((%record-ref table 'hashtable 2 who) key) who))

(define (%custom-find table key hash)
  (let ((same? (%record-ref table 'hashtable 3 'hashtable)))
    (let probe ((index (%hashtable-probe table hash #f)))
      (and index
           (if (same? key (%entry-ref table (- index 1)))
               index
               (probe (%hashtable-probe table hash index)))))))

;; The index of the value of key, or #f.
(define (%find-entry table key who)
  (if (%built-in-keys? table who)
      (%hashtable-find table key who)
      (%custom-find table key (%custom-hash table key who))))

(define (%put-entry! table key value who)
  (if (%built-in-keys? table who)
      (%hashtable-put! table key value who)
      (let ((hash (%custom-hash table key who)))
        (%hashtable-store! table (%custom-find table key hash) hash key value who))))

(define-export make-eq-hashtable ((rnrs hashtables))
  "(make-eq-hashtable [k])
   A new hashtable that compares keys with eq?, with room for about k of them."
  (case-lambda
    (() (make-eq-hashtable 0))
    ((k) (%make-hashtable 'make-eq-hashtable 0 #f eq? k))))

(define-export make-eqv-hashtable ((rnrs hashtables))
  "(make-eqv-hashtable [k])
   A new hashtable that compares keys with eqv?, with room for about k of them."
  (case-lambda
    (() (make-eqv-hashtable 0))
    ((k) (%make-hashtable 'make-eqv-hashtable 1 #f eqv? k))))

(define-export make-hashtable ((rnrs hashtables))
  "(make-hashtable hash same? [k])
   A new hashtable with a hash function and an equivalence, with room for about k keys."
  (case-lambda
    ((hash same?) (make-hashtable hash same? 0))
    ((hash same? k)
     (%check-procedure 'make-hashtable hash)
     (%check-procedure 'make-hashtable same?)
     (let ((keys (cond ((and (eq? hash equal-hash) (eq? same? equal?)) 2)
                       ((and (eq? hash string-hash) (eq? same? string=?)) 3)
                       (else #f))))
       (%make-hashtable 'make-hashtable keys hash same? k)))))

(define-export (hashtable-ref hashtable key default) ((rnrs hashtables))
  "The value of key in hashtable, or else default."
  (let ((index (%find-entry hashtable key 'hashtable-ref)))
    (if index (%entry-ref hashtable index) default)))

(define-export (hashtable-contains? hashtable key) ((rnrs hashtables))
  "Whether key has a value in hashtable."
  (and (%find-entry hashtable key 'hashtable-contains?) #t))

(define-export (hashtable-set! hashtable key value) ((rnrs hashtables))
  "Gives key a value in hashtable."
  (%put-entry! hashtable key value 'hashtable-set!))

(define-export (hashtable-delete! hashtable key) ((rnrs hashtables))
  "Removes key from hashtable, if it is there."
  (%hashtable-remove! hashtable (%find-entry hashtable key 'hashtable-delete!)))

;; proc may change the table, so the entry is reused only if its key is still in the same place.
(define-export (hashtable-update! hashtable key proc default) ((rnrs hashtables))
  "Gives key the result of applying proc to its value, or to default if it has none."
  (let* ((index (%find-entry hashtable key 'hashtable-update!))
         (entries (%entries hashtable))
         (found (and index (vector-ref entries (- index 1))))
         (value (proc (if index (vector-ref entries index) default))))
    (if (and found
             (%record-ref hashtable 'hashtable 6 'hashtable-update!)
             (eq? entries (%entries hashtable))
             (eq? found (vector-ref entries (- index 1))))
        (vector-set! entries index value)
        (%put-entry! hashtable key value 'hashtable-update!))))
