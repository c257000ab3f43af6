//! Interrupting a product.

use crate::support::{Operands, assert_product_by_residues, on_each_kernel};
use numtower_limbs::{Abandoned, abandonable, checkpoint, mul, watch_interrupt};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

#[test]
fn a_set_flag_stops_every_kind_of_long_product_until_it_is_cleared() {
    let mut operands = Operands::new(41);
    let flag = Arc::new(AtomicBool::new(false));
    assert!(watch_interrupt(Some(flag.clone())).is_none());
    for (long, short) in [
        (5000, 5000),
        (50_000, 40_000),
        (100_000, 3000),
        (100_000, 20),
    ] {
        let (a, b) = (operands.natural(long), operands.natural(short));
        on_each_kernel(|_| {
            flag.store(true, Ordering::Relaxed);
            assert!(abandonable(|| mul(&a, &b)) == Err(Abandoned::Interrupted));
            flag.store(false, Ordering::Relaxed);
            assert_product_by_residues(&mul(&a, &b), &a, &b);
        });
    }
    assert!(Arc::ptr_eq(&watch_interrupt(None).unwrap(), &flag));
}

#[test]
fn a_flag_stops_only_the_thread_that_watches_it() {
    let flag = Arc::new(AtomicBool::new(false));
    let watched = flag.clone();
    let worker = std::thread::spawn(move || {
        watch_interrupt(Some(watched));
        let a = vec![u64::MAX; 100_000];
        abandonable(|| (0..10_000).map(|_| mul(&a, &a).len()).max())
    });
    let a = Operands::new(42).natural(50_000);
    assert_product_by_residues(&mul(&a, &a), &a, &a);
    flag.store(true, Ordering::Relaxed);
    assert_eq!(abandonable(checkpoint), Ok(()));
    assert_product_by_residues(&mul(&a, &a), &a, &a);
    assert_eq!(worker.join().unwrap(), Err(Abandoned::Interrupted));
}

#[test]
#[should_panic(expected = "an ordinary panic")]
fn ordinary_panics_pass_through() {
    let _ = abandonable(|| panic!("an ordinary panic"));
}
