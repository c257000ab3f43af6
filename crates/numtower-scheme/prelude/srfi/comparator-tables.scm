;;; SRFI 125: hash tables that are made from comparators. They are the same objects as SRFI 69's.

(export-also (srfi 125)
  hash-table? hash-table-exists? hash-table-size hash-table-ref/default hash-table-update!/default hash-table-keys
  hash-table-values hash-table->alist hash-table-equivalence-function hash-table-hash-function hash-by-identity
  srfi69:string-hash srfi69:string-ci-hash)

(define-export srfi125:hash ((srfi 125))
  "(hash obj [ignored])
   The same as default-hash."
  (lambda (obj . ignored) (default-hash obj)))

(define-export (srfi125:make-hash-table comparator . options) ((srfi 125))
  "A new table. In place of comparator there may be an equivalence, and then a hash function."
  (cond ((comparator? comparator)
         (make-hash-table (comparator-equality-predicate comparator) (comparator-hash-function comparator)))
        ((and (pair? options) (procedure? (car options))) (make-hash-table comparator (car options)))
        ((memq comparator (list eq? eqv? equal? string=? string-ci=? symbol=? char=?)) (make-hash-table comparator))
        (else (%complain 'make-hash-table "not a comparator, or an equivalence with a hash function" comparator))))

(define-export (hash-table comparator . keys-and-values) ((srfi 125))
  "A new table that cannot be changed, with these entries."
  (let ((table (srfi125:make-hash-table comparator)))
    (apply srfi125:hash-table-set! table keys-and-values)
    (unless (= (* 2 (hashtable-size table)) (length keys-and-values))
      (%complain 'hash-table "a key is given twice" keys-and-values))
    (hashtable-copy table #f)))

(define-export (hash-table-unfold stop? entry next seed comparator . options) ((srfi 125))
  "A new table of the key and value that entry returns for each seed, until one satisfies stop?."
  (do ((table (apply srfi125:make-hash-table comparator options)) (seed seed (next seed))) ((stop? seed) table)
    (let-values (((key value) (entry seed))) (hashtable-set! table key value))))

(define-export (srfi125:alist->hash-table alist comparator . options) ((srfi 125))
  "A new table of the pairs in alist. The first pair with each key counts."
  (let ((table (apply srfi125:make-hash-table comparator options)))
    (r7rs:for-each (lambda (entry) (hash-table-intern! table (car entry) (lambda () (cdr entry)))) alist)
    table))

(define-export hash-table-contains? ((srfi 125) (numtower))
  "(hash-table-contains? table key)
   Whether a key has a value."
  hashtable-contains?)

(define-export hash-table-mutable? ((srfi 125))
  "(hash-table-mutable? table)
   Whether a table can be changed."
  hashtable-mutable?)

(define-export (hash-table-clear! table) ((srfi 125) (numtower))
  "Removes every key from table."
  (hashtable-clear! table))

(define-export (hash-table-empty? table) ((srfi 125))
  "Whether table has no keys."
  (= (hashtable-size table) 0))

(define-export (hash-table=? comparator table other) ((srfi 125))
  "Whether two tables have the same keys, with values that are the same to comparator."
  (define (differs? key value)
    (srfi125:hash-table-ref other key (lambda () #t) (lambda (theirs) (not (=? comparator value theirs)))))
  (and (= (hashtable-size table) (hashtable-size other)) (not (hash-table-find differs? table (lambda () #f)))))

(define-export srfi125:hash-table-ref ((srfi 125))
  "(hash-table-ref table key [failure [success]])
   The value of a key, passed through success. If it has none, the result of failure, or else an error."
  (case-lambda
    ((table key) (hash-table-ref table key))
    ((table key failure) (hash-table-ref table key failure))
    ((table key failure success)
     (let ((value (hashtable-ref table key %absent)))
       (if (eq? value %absent) (failure) (success value))))))

(define-export srfi125:hash-table-set! ((srfi 125))
  "(hash-table-set! table [key value] ...)
   Gives each key a value."
  (case-lambda
    ((table key value) (hashtable-set! table key value))
    ((table . entries)
     (unless (even? (length entries)) (%complain 'hash-table-set! "a key has no value" (last entries)))
     (do ((rest entries (cddr rest))) ((null? rest))
       (hashtable-set! table (car rest) (cadr rest))))))

(define-export (srfi125:hash-table-delete! table . keys) ((srfi 125))
  "Removes the keys, and says how many were there."
  (let ((before (hashtable-size table)))
    (r7rs:for-each (lambda (key) (hashtable-delete! table key)) keys)
    (- before (hashtable-size table))))

(define-export (hash-table-intern! table key failure) ((srfi 125))
  "The value of key, which is given the result of failure if it has none."
  (hash-table-ref table key (lambda () (let ((value (failure))) (hashtable-set! table key value) value))))

(define-export srfi125:hash-table-update! ((srfi 125))
  "(hash-table-update! table key proc [failure [success]])
   Gives a key the result of applying proc to what hash-table-ref would return."
  (case-lambda
    ((table key proc) (hash-table-update! table key proc))
    ((table key proc failure) (hash-table-update! table key proc failure))
    ((table key proc failure success)
     (hashtable-set! table key (proc (srfi125:hash-table-ref table key failure success))))))

(define-export (hash-table-pop! table) ((srfi 125))
  "Removes some entry from table, and returns its key and its value."
  (when (hash-table-empty? table) (%complain 'hash-table-pop! "the table is empty" table))
  ;; Starting somewhere else each time keeps the emptying of a table from being quadratic.
  (let* ((entries (%entries table)) (count (quotient (vector-length entries) 3)))
    (let search ((entry (modulo (equal-hash (hashtable-size table)) count)))
      (if (vector-ref entries (* 3 entry))
          (let ((key (vector-ref entries (+ (* 3 entry) 1))) (value (vector-ref entries (+ (* 3 entry) 2))))
            (%hashtable-remove! table (+ (* 3 entry) 2))
            (values key value))
          (search (modulo (+ entry 1) count))))))

(define-export (hash-table-entries table) ((srfi 125))
  "Two values: a list of the keys of table, and one of their values."
  (values (hash-table-keys table) (hash-table-values table)))

(define-export (hash-table-find proc table failure) ((srfi 125))
  "The first true result of proc for a key and its value, or else the result of failure."
  (let-values (((keys contents) (hashtable-entries table)))
    (or (vector-any proc keys contents) (failure))))

(define-export (hash-table-count pred table) ((srfi 125))
  "How many entries of table have a key and a value that satisfy pred."
  (hash-table-fold table (lambda (key value count) (if (pred key value) (+ count 1) count)) 0))

(define-export hash-table-map ((srfi 125))
  "(hash-table-map proc [comparator] table)
   A new table with the same keys, and the result of proc for each value."
  (case-lambda
    ((proc table) (%map-values proc table (hash-table-empty-copy table)))
    ((proc comparator table) (%map-values proc table (srfi125:make-hash-table comparator)))))

(define (%map-values proc from to)
  (hash-table-walk from (lambda (key value) (hashtable-set! to key (proc value))))
  to)

(define-export (hash-table-for-each proc table) ((srfi 125))
  "Calls proc on each key and its value. The table may come first."
  (if (hashtable? proc) (hash-table-walk proc table) (hash-table-walk table proc)))

(define-export srfi125:hash-table-walk ((srfi 125))
  "(hash-table-walk table proc)
   Calls proc on each key and its value. The table may come last."
  hash-table-for-each)

(define-export (hash-table-map! proc table) ((srfi 125))
  "Gives each key the result of proc for it and its value."
  (hash-table-walk table (lambda (key value) (hashtable-set! table key (proc key value)))))

(define-export (hash-table-map->list proc table) ((srfi 125))
  "A list of the results of proc for each key and its value."
  (hash-table-fold table (lambda (key value results) (cons (proc key value) results)) '()))

(define-export (srfi125:hash-table-fold combine initial table) ((srfi 125))
  "Combines the entries of table with an initial value: (combine key value so-far). The table may come first."
  (if (hashtable? combine) (hash-table-fold combine initial table) (hash-table-fold table combine initial)))

(define-export (hash-table-prune! pred table) ((srfi 125))
  "Removes each entry whose key and value satisfy pred."
  (hash-table-walk table (lambda (key value) (when (pred key value) (hashtable-delete! table key)))))

(define-export srfi125:hash-table-copy ((srfi 125))
  "(hash-table-copy table [mutable?])
   A copy of a table, which can be changed only if mutable? is true."
  hashtable-copy)

(define-export (hash-table-empty-copy table) ((srfi 125))
  "A new table that compares keys as table does."
  (make-hash-table (hashtable-equivalence-function table) (hash-table-hash-function table)))

(define-export (hash-table-union! table other) ((srfi 125))
  "Gives table the entries of other whose keys it lacks, and returns it."
  (hash-table-walk other (lambda (key value) (hash-table-intern! table key (lambda () value))))
  table)

(define-export srfi125:hash-table-merge! ((srfi 125))
  "(hash-table-merge! table other)
   The same as hash-table-union!."
  hash-table-union!)

(define-export (hash-table-intersection! table other) ((srfi 125))
  "Removes from table the keys that other lacks, and returns it."
  (hash-table-prune! (lambda (key value) (not (hashtable-contains? other key))) table)
  table)

(define-export (hash-table-difference! table other) ((srfi 125))
  "Removes from table the keys that other has, and returns it."
  (hash-table-prune! (lambda (key value) (hashtable-contains? other key)) table)
  table)

(define-export (hash-table-xor! table other) ((srfi 125))
  "Leaves in table the entries whose keys are in just one of the two, and returns it."
  (hash-table-walk other (lambda (key value)
                           (if (hashtable-contains? table key)
                               (hashtable-delete! table key)
                               (hashtable-set! table key value))))
  table)
