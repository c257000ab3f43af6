(define-library (shapes square)
  (include-library-declarations "square-exports.scm")
  (import (scheme base))
  (include "square-body.scm"))
