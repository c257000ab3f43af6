//! Correctly rounded elementary functions of doubles.

/// `e^x`.
pub fn exp(x: f64) -> f64 {
    pxfm::f_exp(x)
}

/// The natural logarithm.
pub fn ln(x: f64) -> f64 {
    pxfm::f_log(x)
}

/// The sine.
pub fn sin(x: f64) -> f64 {
    pxfm::f_sin(x)
}

/// The cosine.
pub fn cos(x: f64) -> f64 {
    pxfm::f_cos(x)
}

/// The tangent.
pub fn tan(x: f64) -> f64 {
    pxfm::f_tan(x)
}

/// The arcsine.
pub fn asin(x: f64) -> f64 {
    pxfm::f_asin(x)
}

/// The arccosine.
pub fn acos(x: f64) -> f64 {
    pxfm::f_acos(x)
}

/// The arctangent.
pub fn atan(x: f64) -> f64 {
    pxfm::f_atan(x)
}

/// The square root.
pub fn sqrt(x: f64) -> f64 {
    x.sqrt()
}

/// The angle of the point `(x, y)`.
pub fn atan2(y: f64, x: f64) -> f64 {
    pxfm::f_atan2(y, x)
}

/// `x^y`.
pub fn pow(x: f64, y: f64) -> f64 {
    if y == 0.0 || x == 1.0 {
        1.0
    } else {
        pxfm::f_pow(x, y)
    }
}

/// The logarithm of `x` to a base.
pub fn log(x: f64, base: f64) -> f64 {
    ln(x) / ln(base)
}
