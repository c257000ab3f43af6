#!r6rs
(library (shapes circle)
  (export circle-area)
  (import (rnrs) (shapes square))
  (define (circle-area radius) (* 3 (square-area radius))))
