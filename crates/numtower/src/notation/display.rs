//! Rust's formatting: width, alignment, sign and precision.

use std::fmt::{self, Write};

use super::decimal::power_of_ten;
use super::shortest::is_ordinary;
use super::write::{Style, Written, write_integer};
use crate::Number;
use crate::limits::uninterrupted;
use crate::rational::Rational;
use crate::rounding::nearest;

/// This many digits after the decimal point.
struct Places(usize);

impl Style for Places {
    fn exact(&self, out: &mut String, q: &Rational) {
        let (numerator, denominator) = q.parts();
        let scaled = nearest(
            &(&numerator.abs() * &power_of_ten(self.0 as u64)),
            &denominator,
        );
        let mut digits = String::new();
        write_integer(&mut digits, &scaled, 10);
        if q.is_negative() {
            out.push('-');
        }
        out.extend(std::iter::repeat_n(
            '0',
            (self.0 + 1).saturating_sub(digits.len()),
        ));
        out.push_str(&digits);
        if self.0 > 0 {
            out.insert(out.len() - self.0, '.');
        }
    }

    fn finite(&self, out: &mut String, x: f64) {
        out.push_str(&format!("{x:.*}", self.0));
    }
}

/// Pads a text that starts with a sign of its own, which zeros must not be put around.
fn pad_signed(f: &mut fmt::Formatter<'_>, text: &str) -> fmt::Result {
    let padding = f.width().unwrap_or(0).saturating_sub(text.len());
    let before = match f.align() {
        Some(fmt::Alignment::Left) => 0,
        Some(fmt::Alignment::Center) => padding / 2,
        _ => padding,
    };
    let fill = f.fill();
    (0..before).try_for_each(|_| f.write_char(fill))?;
    f.write_str(text)?;
    (before..padding).try_for_each(|_| f.write_char(fill))
}

/// Writes what `number->string` does. Width, fill, alignment and the `+` and `0` flags work as
/// they do for Rust's numbers. A precision gives that many decimal places, rounded to even from
/// the exact value, for exact numbers too.
///
/// ```
/// use numtower::Number;
///
/// let x: Number = "2/3".parse()?;
/// assert_eq!(format!("{x}|{x:>5}|{x:.3}|{x:+08.2}"), "2/3|  2/3|0.667|+0000.67");
/// # Ok::<(), numtower::Error>(())
/// ```
impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text = match (f.precision(), self.to_i64(), self.as_flonum()) {
            (None, Some(n), _) => return n.fmt(f),
            (None, _, Some(x)) if is_ordinary(x) && f.width().is_none() && !f.sign_plus() => {
                return f.write_str(zmij::Buffer::new().format_finite(x));
            }
            (None, _, Some(_)) => Written::PLAIN.text(self),
            (None, ..) => uninterrupted(|| Written::PLAIN.text(self)),
            (Some(places), ..) => {
                let mut text = String::new();
                uninterrupted(|| Places(places).number(&mut text, self));
                text
            }
        };
        let unsigned = text.strip_prefix('-');
        let rest = unsigned.unwrap_or(&text);
        if rest.starts_with(|first: char| first.is_ascii_digit()) {
            f.pad_integral(unsigned.is_none(), "", rest)
        } else {
            pad_signed(f, &text)
        }
    }
}

/// The same as `Display`, which already tells every number from every other.
impl fmt::Debug for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
