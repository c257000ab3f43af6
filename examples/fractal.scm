;;; Colours each point of the complex plane by the cube root of 1 that Newton's method takes it to.
;;;
;;;   numtower examples/fractal.scm > fractal.ppm
;;;
;;; An argument sets the width and the height, in pixels.

(define size (if (null? (cdr (command-line))) 600 (string->number (cadr (command-line)))))
(define most-steps 32)

;; Red, green or blue for the root, and darker the longer it took to get there.
(define (colour start)
  (let newton ((z start) (steps 0))
    (let ((miss (- (* z z z) 1))
          (light (- 255 (* 7 steps))))
      (cond ((= steps most-steps) '(0 0 0))
            ((> (magnitude miss) 1e-6) (newton (- z (/ miss (* 3 z z))) (+ steps 1)))
            ((positive? (real-part z)) (list light 0 0))
            ((positive? (imag-part z)) (list 0 light 0))
            (else (list 0 0 light))))))

;; The middle of a pixel, in a square from -2 to 2.
(define (coordinate index) (- (/ (+ (* 4.0 index) 2) size) 2))

(printf "P3 ~a ~a 255~%" size size)
(do ((row 0 (+ row 1))) ((= row size))
  (do ((column 0 (+ column 1))) ((= column size))
    (apply printf "~a ~a ~a~%" (colour (make-rectangular (coordinate column) (- (coordinate row)))))))
