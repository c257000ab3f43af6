;;; Prints pi to 100,000 decimal places, or to as many as the first argument asks for.
;;;
;;; It sums the Chudnovsky brothers' series by binary splitting:
;;;
;;;   426880 sqrt(10005)          (-1)^k (6k)! (13591409 + 545140134 k)
;;;   ------------------  =  sum  -------------------------------------
;;;           pi              k        (3k)! (k!)^3 640320^(3k)

(define digits-per-term 14)

;; Extra places that absorb the truncation of the root and the quotient.
(define guard-digits 20)

;; For the terms from a up to b, returns p, q and t. Without the linear factor, term b - 1 is p/q
;; times term a - 1; on the same scale, the terms add up to t/q.
(define (split a b)
  (if (= b (+ a 1))
      (let ((p (- (* (- (* 6 a) 5) (- (* 2 a) 1) (- (* 6 a) 1))))
            (q (* a a a (quotient (expt 640320 3) 24))))
        (values p q (* p (+ 13591409 (* 545140134 a)))))
      (let ((middle (quotient (+ a b) 2)))
        (let-values (((p1 q1 t1) (split a middle))
                     ((p2 q2 t2) (split middle b)))
          (values (* p1 p2) (* q1 q2) (+ (* t1 q2) (* p1 t2)))))))

;; The integer part of pi times 10^places.
(define (scaled-pi places)
  (let ((precision (+ places guard-digits)))
    (let-values (((p q t) (split 1 (+ 2 (quotient precision digits-per-term))))
                 ((root rest) (exact-integer-sqrt (* 10005 (expt 100 precision)))))
      (quotient (quotient (* 426880 root q) (+ (* 13591409 q) t))
                (expt 10 guard-digits)))))

(define (places-wanted arguments)
  (let ((places (if (null? arguments) 100000 (string->number (car arguments)))))
    (if (and (exact-integer? places) (positive? places))
        places
        (error 'pi "the number of places must be a positive integer" (car arguments)))))

(let ((digits (number->string (scaled-pi (places-wanted (cdr (command-line)))))))
  (display "3.")
  (display (substring digits 1 (string-length digits)))
  (newline))
