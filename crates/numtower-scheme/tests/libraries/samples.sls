;; Numbers at the edges of every representation, and a search among them for exceptions to a law.
(library (samples)
  (export fixnums exact-integers exact-rationals exact-numbers integral-flonums finite-flonums flonums
          compnums inexact-numbers reals numbers others outcome exceptions disagreements)
  (import (rnrs))

  (define (both-signs numbers) (append numbers (map - numbers)))

  (define fixnums
    (cons* 0 (least-fixnum) (both-signs (list 1 2 7 (expt 2 31) (+ (expt 2 53) 1) (greatest-fixnum)))))
  (define exact-integers
    (append fixnums
            (list (- (least-fixnum)))
            (both-signs (list (expt 2 63) (- (expt 2 64) 1) (expt 2 128) (expt 10 310)))))
  (define exact-rationals
    (append exact-integers (both-signs (list 1/2 22/7 (/ (+ (expt 2 64) 1) (expt 3 41)) (expt 10 -330)))))
  (define exact-numbers
    (append exact-rationals (list +i 1-i -1/2+2/3i (make-rectangular (expt 2 64) -3))))

  (define integral-flonums (both-signs '(0.0 1.0 7.0 9007199254740992.0 2305843009213693952.0 1e194)))
  (define finite-flonums
    (append integral-flonums (both-signs '(0.5 0.1 2.5 5e-324 1.7976931348623157e308))))
  (define flonums (append finite-flonums '(+inf.0 -inf.0 +nan.0)))
  (define compnums '(0.0+0.0i 1.0-0.0i -0.0+1.0i 0.5-2.5i 1e300+5e-324i +inf.0+1.0i 1.0+nan.0i))
  (define inexact-numbers (append flonums compnums))

  (define reals (append exact-rationals flonums))
  (define numbers (append exact-numbers inexact-numbers))
  (define others (list 'a "1" #\1 #f '() '(1) '#(1) car))

  ;; The values of a call as a list, or the kind of condition that it raises.
  (define (outcome procedure . arguments)
    (guard (condition ((assertion-violation? condition) 'assertion)
                      ((implementation-restriction-violation? condition) 'restriction))
      (call-with-values (lambda () (apply procedure arguments)) list)))

  (define (tuples sets)
    (if (null? sets)
        '(())
        (let ((tails (tuples (cdr sets))))
          (fold-right (lambda (head rest) (append (map (lambda (tail) (cons head tail)) tails) rest))
                      '()
                      (car sets)))))

  ;; The choices of one argument from each set of which the law is false.
  (define (exceptions law . sets)
    (remp (lambda (arguments) (apply law arguments)) (tuples sets)))

  ;; For procedures that should agree in pairs, the first arguments on which each pair does not.
  (define (disagreements these those . sets)
    (define (first-difference this that)
      (let ((differ? (lambda (arguments)
                       (not (equal? (apply outcome this arguments) (apply outcome that arguments))))))
        (cond ((find differ? (tuples sets)) => (lambda (arguments) (cons this arguments)))
              (else #f))))
    (filter values (map first-difference these those))))
