;;; The names of the standard condition types. Their constructors, predicates and accessors are rows.

(define-export &condition ((rnrs conditions))
  "The type that every simple condition extends." (%condition-type '&condition))

(define-export &message ((rnrs conditions))
  "Carries a message for people." (%condition-type '&message))

(define-export &irritants ((rnrs conditions))
  "Carries the offending values." (%condition-type '&irritants))

(define-export &who ((rnrs conditions))
  "Names the procedure or form at fault." (%condition-type '&who))

(define-export &warning ((rnrs conditions))
  "Something that need not stop the program." (%condition-type '&warning))

(define-export &serious ((rnrs conditions))
  "Something that cannot be ignored." (%condition-type '&serious))

(define-export &error ((rnrs conditions))
  "Something that went wrong outside the program." (%condition-type '&error))

(define-export &violation ((rnrs conditions))
  "A breach of the language's rules." (%condition-type '&violation))

(define-export &assertion ((rnrs conditions))
  "A call with the wrong arguments." (%condition-type '&assertion))

(define-export &non-continuable ((rnrs conditions))
  "A handler returned from raise." (%condition-type '&non-continuable))

(define-export &implementation-restriction ((rnrs conditions))
  "A limit was reached." (%condition-type '&implementation-restriction))

(define-export &lexical ((rnrs conditions))
  "Malformed text." (%condition-type '&lexical))

(define-export &syntax ((rnrs conditions))
  "A malformed form." (%condition-type '&syntax))

(define-export &undefined ((rnrs conditions))
  "An unbound name." (%condition-type '&undefined))

(define-export &no-infinities ((rnrs arithmetic flonums))
  "Never raised, since there are infinities." (%condition-type '&no-infinities))

(define-export &no-nans ((rnrs arithmetic flonums))
  "Never raised, since there are NaNs." (%condition-type '&no-nans))

(define-export &i/o ((rnrs io ports) (rnrs io simple) (rnrs files))
  "A failure of input or output." (%condition-type '&i/o))

(define-export &i/o-read ((rnrs io ports) (rnrs io simple) (rnrs files))
  "A failure to read." (%condition-type '&i/o-read))

(define-export &i/o-write ((rnrs io ports) (rnrs io simple) (rnrs files))
  "A failure to write." (%condition-type '&i/o-write))

(define-export &i/o-invalid-position ((rnrs io ports) (rnrs io simple) (rnrs files))
  "A position that a port does not have." (%condition-type '&i/o-invalid-position))

(define-export &i/o-filename ((rnrs io ports) (rnrs io simple) (rnrs files))
  "A failure with a named file." (%condition-type '&i/o-filename))

(define-export &i/o-file-protection ((rnrs io ports) (rnrs io simple) (rnrs files))
  "A file that may not be used in that way." (%condition-type '&i/o-file-protection))

(define-export &i/o-file-is-read-only ((rnrs io ports) (rnrs io simple) (rnrs files))
  "A file that cannot be changed." (%condition-type '&i/o-file-is-read-only))

(define-export &i/o-file-already-exists ((rnrs io ports) (rnrs io simple) (rnrs files))
  "A file that should have been new." (%condition-type '&i/o-file-already-exists))

(define-export &i/o-file-does-not-exist ((rnrs io ports) (rnrs io simple) (rnrs files))
  "A missing file." (%condition-type '&i/o-file-does-not-exist))

(define-export &i/o-port ((rnrs io ports) (rnrs io simple) (rnrs files))
  "Names the port that failed." (%condition-type '&i/o-port))

(define-export &i/o-decoding ((rnrs io ports))
  "Bytes that are not text." (%condition-type '&i/o-decoding))

(define-export &i/o-encoding ((rnrs io ports))
  "A character that has no encoding." (%condition-type '&i/o-encoding))
