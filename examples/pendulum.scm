;;; Simulates a pendulum to find its period, and checks that against the arithmetic-geometric mean.
;;;
;;; The arithmetic is generic, and compiles to the processor's own instructions on doubles.

(define pi (acos -1))
(define step 1e-5)

;; Leapfrog steps from rest until the pendulum hangs straight down, which takes a quarter of the period.
(define (simulated-period amplitude)
  (let swing ((angle amplitude) (speed (* -0.5 step (sin amplitude))) (steps 0))
    (let ((next (+ angle (* step speed))))
      (if (positive? next)
          (swing next (- speed (* step (sin next))) (+ steps 1))
          (* 4 step (+ steps (/ angle (- angle next))))))))

(define (arithmetic-geometric-mean a b)
  (if (< (abs (- a b)) 1e-15)
      a
      (arithmetic-geometric-mean (/ (+ a b) 2) (sqrt (* a b)))))

(define (true-period amplitude)
  (/ (* 2 pi) (arithmetic-geometric-mean 1.0 (cos (/ amplitude 2)))))

(for-each (lambda (degrees)
            (let ((amplitude (* degrees (/ pi 180))))
              (printf "from ~a degrees: ~9,6F simulated, ~9,6F in theory~%"
                      degrees (simulated-period amplitude) (true-period amplitude))))
          '(10 45 90 170))
