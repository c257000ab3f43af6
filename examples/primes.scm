;;; Finds the Mersenne primes below 2^1300 by the Lucas-Lehmer test, and the first prime of 101 digits.

(import (numtower) (numtower number-theory))

;; For an odd prime p, whether 2^p - 1 is prime.
(define (mersenne-exponent? p)
  (let ((m (- (expt 2 p) 1)))
    (do ((i 2 (+ i 1))
         (s 4 (mod (- (square s) 2) m)))
        ((= i p) (zero? s)))))

(printf "2^p - 1 is prime for p in ~a~%"
        (cons 2 (filter (lambda (p) (and (prime? p) (mersenne-exponent? p))) (iota 1297 3))))

(let ((googol (expt 10 100)))
  (printf "the first prime after 10^100 is 10^100 + ~a~%" (- (next-prime googol) googol)))
