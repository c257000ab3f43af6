(define-library (loaded) (export v) (import (scheme base)) (begin (define v 'new)))
