//! Choosing a kernel.

use numtower_limbs::{Kernel, with_kernel};
use std::process::Command;

#[test]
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
