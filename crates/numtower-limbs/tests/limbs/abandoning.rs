//! Interrupting long work.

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
fn a_set_flag_stops_every_algorithm_built_on_products() {
    use numtower_limbs as limbs;
    let mut operands = Operands::new(43);
    let a: Vec<u64> = (0..40_000).map(|_| operands.word()).collect();
    let works: [(&str, &dyn Fn() -> Vec<u64>); 11] = [
        ("short divisor", &|| limbs::rem(&a, &a[..5])),
        ("long divisor", &|| limbs::rem(&a, &a[..20_000])),
        ("wide divisor", &|| limbs::rem(&a, &[1, 1])),
        ("exact", &|| {
            limbs::div_exact(&limbs::shl(&a, 128), &[0, 0, 1])
        }),
        ("gcd", &|| limbs::gcd(&a[1..], &a[..39_999])),
        ("square root", &|| limbs::sqrt_rem(&a).0),
        ("root", &|| limbs::root(&a, 3).0),
        ("power", &|| limbs::pow(&[3], 1 << 22)),
        ("modular power", &|| limbs::pow_mod(&[3], &a, &[1, 1])),
        ("writing", &|| vec![limbs::to_radix(&a, 10).len() as u64]),
        ("reading", &|| {
            limbs::from_radix(&[b'7'; 100_000], 10).unwrap()
        }),
    ];
    watch_interrupt(Some(Arc::new(AtomicBool::new(true))));
    for (name, work) in works {
        assert!(abandonable(work) == Err(Abandoned::Interrupted), "{name}");
    }
    watch_interrupt(None);
}

#[test]
#[cfg_attr(target_family = "wasm", ignore = "it starts a thread")]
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
