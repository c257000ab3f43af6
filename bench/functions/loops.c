/* The same program as loops.scm, on the C library. */
#include <complex.h>
#include <math.h>
#include <stdio.h>
#include <time.h>

enum { PASSES = 4, COUNT = 65536 };

#define MEASURE_TWO(name, x_low, x_high, y_low, y_high, expression)                     \
    for (int shuffled = 0; shuffled < 2; shuffled++) {                                  \
        double least = INFINITY, total = 0;                                             \
        for (int pass = 0; pass < PASSES; pass++) {                                     \
            long multiplier = multipliers[shuffled], i = 0, j = 20000;                  \
            double start = nanoseconds(), sum = 0;                                      \
            for (int count = 0; count < COUNT; count++) {                               \
                double x = x_low + (x_high - x_low) / COUNT * i;                        \
                __attribute__((unused)) double y = y_low + (y_high - y_low) / COUNT * j; \
                sum += expression;                                                      \
                i = (i * multiplier + 1) & (COUNT - 1);                                 \
                j = (j * multiplier + 3) & (COUNT - 1);                                 \
            }                                                                           \
            total = kept = sum;                                                         \
            least = fmin(least, (nanoseconds() - start) / COUNT);                       \
        }                                                                               \
        printf("%s,%s,%g,%.17g\n", name, shuffled ? "shuffled" : "ordered", least, total); \
    }
#define MEASURE(name, low, high, expression) MEASURE_TWO(name, low, high, 0.0, 0.0, expression)
#define MEASURE_PLANE(name, expression) MEASURE_TWO(name, -4.1, 4.3, -4.2, 3.9, expression)
#define Z CMPLX(x, y)

/* Volatile, so that every pass is run, and between its two readings of the clock. */
static volatile long multipliers[] = {1, 25173};
static volatile double kept;

static double nanoseconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return now.tv_sec * 1e9 + now.tv_nsec;
}

static double parts(double complex w) { return creal(w) + cimag(w); }

int main(void) {
    MEASURE("exp", -20.1, 10.3, exp(x))
    MEASURE("log", 0.01, 100.3, log(x))
    MEASURE("sin", -10.1, 20.3, sin(x))
    MEASURE("cos", -10.1, 20.3, cos(x))
    MEASURE("tan", -10.1, 20.3, tan(x))
    MEASURE("asin", -0.99, 1.0, asin(x))
    MEASURE("acos", -0.99, 1.0, acos(x))
    MEASURE("atan", -4.1, 4.3, atan(x))
    MEASURE_PLANE("atan of two", atan2(y, x))
    MEASURE_TWO("expt", 0.1, 20.3, -4.2, 3.9, pow(x, y))
    MEASURE_PLANE("magnitude", hypot(x, y))
    MEASURE("log to base 10", 0.01, 100.3, log10(x))
    MEASURE("log to base 2", 0.01, 100.3, log2(x))
    MEASURE_PLANE("complex exp", parts(cexp(Z)))
    MEASURE_PLANE("complex log", parts(clog(Z)))
    MEASURE_PLANE("complex sqrt", parts(csqrt(Z)))
    MEASURE_PLANE("complex sin", parts(csin(Z)))
    MEASURE_PLANE("complex cos", parts(ccos(Z)))
    MEASURE_PLANE("complex /", parts((Z + CMPLX(1.5, 0.5)) / Z))
}
