//! What running code costs, in counted work.

use crate::heap::Value;
use crate::machine::{Options, Vm};
use crate::{expand, optimize};

fn run(vm: &mut Vm, program: &str) -> Value {
    let source = vm.sources.add("test", None, program.as_bytes()).unwrap();
    let procedure = vm.on_large_stack(|vm| {
        let forms = expand::interaction(vm, source)?;
        optimize::prepare(vm, forms)
    });
    vm.call(procedure.unwrap(), &[]).unwrap()
}

fn engine() -> Box<Vm> {
    super::new_vm(Options::default()).unwrap()
}

#[test]
fn stress_collects_at_nearly_every_allocation_in_both_tiers() {
    let collections = |options: Options| {
        let mut vm = super::new_vm(options).unwrap();
        let pairs = run(
            &mut vm,
            "(do ((i 0 (+ i 1)) (pairs '() (cons i pairs))) ((= i 1000) pairs))",
        );
        assert_eq!(pairs.list_length(), Some(1000));
        vm.heap.collections
    };
    assert_eq!(collections(Options::default()), 0);
    for optimize in [false, true] {
        let (optimize_eagerly, stress_collector) = (true, true);
        assert!(
            collections(Options {
                optimize,
                optimize_eagerly,
                stress_collector,
                ..Options::default()
            }) > 990
        );
    }
}

/// Each frame that is saved is allocated, so copying whole stacks would take thousands of nurseries.
#[test]
fn switching_between_deep_stacks_costs_what_was_pushed_since() {
    let program = "
        (define return #f)
        (define resume #f)
        (define (yield i) (call/cc (lambda (k) (set! resume k) (return i))))
        (define (produce i) (yield i) (+ 1 (produce (+ i 1))))
        (define (next) (call/cc (lambda (r) (set! return r) (if resume (resume 0) (produce 0)))))
        (define (first n) (if (= n 0) '() (let ((x (next))) (cons x (first (- n 1))))))
        (first 20000)";
    let mut vm = engine();
    assert_eq!(run(&mut vm, program).list_length(), Some(20000));
    assert!(vm.heap.collections < 20, "{}", vm.heap.collections);
}

#[test]
fn arms_that_first_run_late_lead_to_few_compilations() {
    let arms: String = (0..100)
        .map(|k| format!("(({k}) (+ (* x {k}) 1))"))
        .collect();
    let program = format!(
        "(define (f k x) (case k {arms}))
         (do ((i 0 (+ i 1)) (sum 0 (+ sum (f (div i 5000) 3)))) ((= i 500000) sum))"
    );
    let mut vm = engine();
    assert_eq!(
        run(&mut vm, &program),
        Value::count(5000 * (3 * 4950 + 100))
    );
    assert!(
        vm.backend.recompiled_steps < 10_000,
        "{}",
        vm.backend.recompiled_steps
    );
    assert!(vm.backend.steps < 5_000_000, "{}", vm.backend.steps);
}

#[test]
fn a_frame_that_continuations_keep_returning_to_leaves_the_interpreter() {
    let program = "
        (define again #f)
        (let ((n (call/cc (lambda (k) (set! again k) 0))))
          (if (< n 200000) (again (+ n 1)) n))";
    let mut vm = engine();
    assert_eq!(run(&mut vm, program), Value::count(200_000));
    assert!(vm.backend.steps < 100_000, "{}", vm.backend.steps);
}

#[test]
fn objects_that_do_not_escape_are_not_made() {
    let program = "
        (define-record-type point (fields x y))
        (define (plus a b) (make-point (+ (point-x a) (point-x b)) (+ (point-y a) (point-y b))))
        (define (first pair) (car pair))
        (do ((i 0 (+ i 1)) (sum 0 (point-x (plus (make-point (first (cons sum i)) i) (make-point 1 i)))))
            ((= i 1000000) sum))";
    let mut vm = engine();
    assert_eq!(run(&mut vm, program), Value::count(1_000_000));
    assert_eq!(vm.heap.collections, 0);
}

#[test]
fn a_recursion_that_allocates_on_its_way_out_stops_to_collect() {
    let junk = "(vector-set! box 0 (make-vector 24 n)) ".repeat(8);
    let program = format!(
        "(define box (vector #f))
         (define (f n) (if (= n 0) 0 (let ((result (f (- n 1)))) {junk} result)))
         (do ((i 0 (+ i 1))) ((= i 300)) (f 10))
         (f 50000)"
    );
    let mut vm = engine();
    assert_eq!(run(&mut vm, &program), Value::count(0));
    // It makes 80 MB.
    assert!(vm.heap.collections > 10, "{}", vm.heap.collections);
}

#[test]
fn a_procedure_with_thousands_of_live_variables_is_left_to_the_interpreter() {
    let bindings: String = (0..1500).map(|i| format!("(x{i} (+ x {i}))")).collect();
    let sum: String = (0..1500).map(|i| format!(" x{i}")).collect();
    let program = format!(
        "(define (f x) (let* ({bindings}) (do ((i 0 (+ i 1))) ((= i 400000))) (+ {sum}))) (f 0)"
    );
    let mut vm = engine();
    assert_eq!(run(&mut vm, &program), Value::count(1499 * 750));
    assert!(vm.backend.steps > 800_000, "{}", vm.backend.steps);
}

#[test]
fn only_the_dependants_of_a_global_are_dropped() {
    let mut vm = engine();
    let has_code = |vm: &mut Vm, name: &str| {
        run(vm, name).lambda().unwrap().entry.get() != vm.services.dispatch
    };
    run(
        &mut vm,
        "(define a 1) (define b 2) (define (f) a) (define (g) b) (define unused eval)",
    );
    run(&mut vm, "(do ((i 0 (+ i 1))) ((= i 3000)) (f) (g))");
    assert!(has_code(&mut vm, "f") && has_code(&mut vm, "g"));
    assert_eq!(run(&mut vm, "(define a 3) (f)"), Value::count(3));
    assert!(has_code(&mut vm, "g"));
    let clause = run(&mut vm, "f").lambda().unwrap().clauses()[0];
    assert_eq!(clause.versions.borrow()[0].generation.get(), 1);
}

#[test]
fn code_that_nothing_reaches_is_freed() {
    let mut vm = super::new_vm(Options {
        optimize_eagerly: true,
        ..Options::default()
    })
    .unwrap();
    let procedure = run(
        &mut vm,
        "(define f (eval '(lambda (x) (+ x 1)))) (f 1) (f 2) (f 3) (f 4) f",
    );
    let lambda = procedure.lambda().unwrap();
    assert_ne!(lambda.entry.get(), vm.services.dispatch);
    let weak = lambda.downgrade();
    let churn = "(do ((i 0 (+ i 1)) (v #f (make-bytevector 9000000))) ((= i 8) v))";
    run(&mut vm, churn);
    assert!(vm.heap.arenas.upgrade(weak).is_some());
    run(&mut vm, &format!("(define f #f) {churn}"));
    assert!(vm.heap.arenas.upgrade(weak).is_none());
}

/// Each init has a branch, so a table of what is live in each block would have 10^8 entries.
#[test]
fn a_procedure_too_large_to_optimise_is_interpreted() {
    const COUNT: usize = 10_000;
    let bindings: String = (1..=COUNT)
        .map(|n| format!("(x{n} (if x0 (+ x{} 1) 0))", n - 1))
        .collect();
    let all: String = (1..=COUNT).map(|n| format!(" x{n}")).collect();
    let program = format!(
        "(define (f x0) (let* ({bindings}) (make-bytevector 9000000) (vector{all})))
         (f 0) (f 0) (f 0) (apply + (vector->list (f 0)))"
    );
    let mut vm = super::new_vm(Options {
        optimize_eagerly: true,
        ..Options::default()
    })
    .unwrap();
    assert_eq!(
        run(&mut vm, &program),
        Value::count(COUNT * (COUNT + 1) / 2)
    );
    let clause = run(&mut vm, "f").lambda().unwrap().clauses()[0];
    assert!(clause.versions.borrow()[0].code().is_none());
}

#[test]
fn a_vector_that_loops_keep_going_over_is_packed_until_rust_looks_at_it() {
    use crate::heap::layout::{Form, Header};
    let program = "
        (define v (make-vector 1000 0.5))
        (define (add! x) (do ((i 0 (+ i 1))) ((= i 1000)) (vector-set! v i (+ (vector-ref v i) x))))
        (do ((k 0 (+ k 1))) ((= k 3000) v) (add! 0.25))";
    let mut vm = engine();
    let vector = run(&mut vm, program);
    // SAFETY: nothing has collected since the vector was returned.
    let header = || unsafe { Header::at(vector.address().unwrap()) };
    let form = || header().unwrap().form;
    assert!(form() == Form::Packed);
    let elements = vector.as_vector().unwrap();
    assert!(elements.iter().all(|x| x.get().as_flonum() == Some(750.5)) && form() == Form::Usual);
}

#[test]
fn fractions_products_and_rest_lists_in_a_loop_are_not_made() {
    let program = "
        (define (sum . terms) (apply + terms))
        (define modulus (- (expt 2 127) 1))
        (do ((i 0 (+ i 1)) (x 3 (mod (* x x) modulus)) (q 0 (sum q (/ i 6)))) ((= i 1000000) (floor q)))";
    let mut vm = engine();
    assert_eq!(run(&mut vm, program), Value::count(499_999_500_000 / 6));
    assert!(vm.heap.collections <= 1, "{}", vm.heap.collections);
}
