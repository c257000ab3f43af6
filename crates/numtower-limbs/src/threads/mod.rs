//! Sharing a huge product between threads.

#[cfg(feature = "threads")]
mod pool;
#[cfg(feature = "threads")]
pub use pool::set_threads;

/// The threads that work on one product.
pub(crate) enum Team {
    /// The calling thread alone.
    Solo,
    /// The pool's threads, which watch the interrupt flag of the thread that called on them.
    #[cfg(feature = "threads")]
    Pool(Option<std::sync::Arc<std::sync::atomic::AtomicBool>>),
}

impl Team {
    /// Runs `work` with every thread allowed if it is `worth_sharing`, and otherwise alone.
    #[inline]
    pub(crate) fn run<T: Send>(worth_sharing: bool, work: impl FnOnce(&Team) -> T + Send) -> T {
        #[cfg(feature = "threads")]
        if worth_sharing && let Some(pool) = pool::shared() {
            let team = Team::Pool(crate::abandon::watched_flag());
            return pool.install(|| work(&team));
        }
        let _ = worth_sharing;
        work(&Team::Solo)
    }

    /// Gives each of `tasks` to `work`, in any order, with a checkpoint before each.
    #[inline]
    pub(crate) fn for_each<I>(&self, tasks: I, work: impl Fn(I::Item) + Sync)
    where
        I: ExactSizeIterator + Send,
    {
        match self {
            Team::Solo => tasks.for_each(|task| {
                crate::checkpoint();
                work(task);
            }),
            #[cfg(feature = "threads")]
            Team::Pool(flag) => pool::for_each(flag.as_deref(), tasks, work),
        }
    }
}
