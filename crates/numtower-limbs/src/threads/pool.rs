//! The process's pool of threads, which is started by the first product that can use it.

use crate::Abandoned;
use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

struct Setting {
    /// As given to [`set_threads`].
    count: usize,
    pool: Option<Arc<ThreadPool>>,
}

static SETTING: Mutex<Setting> = Mutex::new(Setting {
    count: 0,
    pool: None,
});

/// More threads than this for each core would only use up address space.
const MAX_THREADS_PER_CORE: usize = 4;

/// Sets how many threads a huge product may use, for the whole process.
///
/// 0, the default, means one for each core, and the limit is four for each core. If the threads
/// cannot be started, products run on the calling thread.
///
/// ```
/// use numtower_limbs::{set_threads, square};
///
/// let a = vec![u64::MAX; 50_000];
/// set_threads(1);
/// let alone = square(&a);
/// set_threads(2);
/// assert_eq!(square(&a), alone);
/// ```
pub fn set_threads(count: usize) {
    let mut setting = lock(&SETTING);
    if setting.count != count {
        *setting = Setting { count, pool: None };
    }
}

/// The pool, unless products are to run on the calling thread.
pub(super) fn shared() -> Option<Arc<ThreadPool>> {
    let mut setting = lock(&SETTING);
    if setting.count != 1 && setting.pool.is_none() {
        setting.pool = start(setting.count).map(Arc::new);
        if setting.pool.is_none() {
            setting.count = 1;
        }
    }
    setting.pool.clone()
}

fn start(count: usize) -> Option<ThreadPool> {
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let count = match count {
        0 => cores,
        _ => count.min(cores * MAX_THREADS_PER_CORE),
    };
    let builder = ThreadPoolBuilder::new().thread_name(|index| format!("numtower-{index}"));
    (count > 1).then(|| builder.num_threads(count).build().ok())?
}

/// Gives each of `tasks` to `work` on the current pool, unless `interrupt` is set.
pub(super) fn for_each<I>(interrupt: Option<&AtomicBool>, tasks: I, work: impl Fn(I::Item) + Sync)
where
    I: ExactSizeIterator + Send,
{
    let count = tasks.len();
    let tasks = Mutex::new(tasks);
    repeat(count, &|| {
        if interrupt.is_some_and(|flag| flag.load(Ordering::Relaxed)) {
            Abandoned::Interrupted.unwind();
        }
        let task = lock(&tasks).next();
        task.into_iter().for_each(&work);
    });
}

/// Not generic, so that rayon's machinery is compiled once.
fn repeat(count: usize, work: &(dyn Fn() + Sync)) {
    let turns = (0..count).into_par_iter().with_max_len(1);
    turns.for_each(|_| work());
}

/// No critical section here leaves its data half changed, so poison means nothing.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
