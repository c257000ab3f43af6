//! Choosing a kernel.

use crate::support::{Operands, big, limbs};
use numtower_limbs::tuning::with_avx2_loops;
use numtower_limbs::{Kernel, with_kernel};
use numtower_limbs::{div, extended_gcd, mul, pow_mod, rem, shl, shr, square};
use std::process::Command;

#[test]
#[cfg_attr(panic = "abort", ignore = "it unwinds")]
fn a_forced_kernel_lasts_as_long_as_its_closure() {
    let usual = Kernel::current();
    let fastest = Kernel::available().pop().unwrap();
    for kernel in [Kernel::Portable, Kernel::Avx2, Kernel::Ifma] {
        with_kernel(kernel, || {
            let unwound = std::panic::catch_unwind(|| {
                with_kernel(Kernel::Portable, || std::panic::resume_unwind(Box::new(())))
            });
            assert!(unwound.is_err());
            assert_eq!(Kernel::current(), kernel.min(fastest));
        });
        assert_eq!(Kernel::current(), usual);
    }
}

/// The variable is read once, so this runs itself again in a process for each value.
#[test]
#[cfg_attr(not(target_arch = "x86_64"), ignore = "there is only one kernel")]
fn the_environment_chooses_the_kernel() {
    const EXPECTED: &str = "NUMTOWER_TEST_EXPECTED_KERNEL";
    if let Ok(expected) = std::env::var(EXPECTED) {
        return assert_eq!(format!("{:?}", Kernel::current()), expected);
    }
    let fastest = Kernel::available().pop().unwrap();
    let avx2 = Kernel::Avx2.min(fastest);
    for (name, kernel) in [
        ("portable", Kernel::Portable),
        ("AVX2", avx2),
        ("neon", fastest),
    ] {
        let child = Command::new(std::env::current_exe().unwrap())
            .arg("the_environment_chooses_the_kernel")
            .env("NUMTOWER_KERNEL", name)
            .env(EXPECTED, format!("{kernel:?}"))
            .output();
        let report = String::from_utf8(child.unwrap().stdout).unwrap();
        assert!(report.contains("ok. 1 passed"), "{name}: {report}");
    }
}

#[test]
fn both_sets_of_avx2_loops_match_the_oracle_at_every_short_length() {
    let mut operands = Operands::new(70);
    for len in (1..=50).cycle().take(400) {
        let extra = operands.below(2) * operands.below(40);
        let [a, b, mut odd] = [len + extra, len, len].map(|len| operands.natural(len));
        odd[0] |= 1;
        let (x, y, bits) = (big(&a), big(&b), operands.below(130));
        let (dividend, exponent) = (&x * &y + (&x >> 1u8), [operands.word() >> 54]);
        let expected = [
            &x * &y,
            &y * &y,
            &x << bits,
            &x >> bits,
            &dividend / &y,
            &dividend % &y,
            x.modpow(&big(&exponent), &big(&odd)),
        ];
        let dividend = limbs(&dividend);
        let [above, below] = [1u8, 0].map(|gap| limbs(&((&x + gap) * &y)));
        for for_early_zen in [false, true] {
            with_avx2_loops(for_early_zen, || {
                let found = [
                    mul(&a, &b),
                    square(&b),
                    shl(&a, bits as u64),
                    shr(&a, bits as u64),
                    div(&dividend, &b),
                    rem(&dividend, &b),
                    pow_mod(&a, &exponent, &odd),
                ];
                assert_eq!(
                    found,
                    expected.each_ref().map(limbs),
                    "{len} {for_early_zen}"
                );
                let (divisor, _, _) = extended_gcd(&above, &below);
                assert_eq!(divisor, b, "{len} {for_early_zen}");
            });
        }
    }
}
