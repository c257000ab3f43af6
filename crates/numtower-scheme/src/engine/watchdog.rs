//! The thread behind a time limit.
//!
//! It sleeps until the deadline that it last saw, and only then looks for a later one. So a request
//! that finishes in time costs a reading of the clock, and wakes nobody.

use std::io;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

pub struct Watchdog {
    pub limit: Duration,
    post: Arc<Post>,
    thread: Option<JoinHandle<()>>,
}

#[derive(Default)]
struct Post {
    state: Mutex<State>,
    bell: Condvar,
}

#[derive(Default)]
struct State {
    deadline: Option<Instant>,
    /// When the thread will next look, if it will without the bell.
    waking: Option<Instant>,
    /// Whether it is the thread that has asked for an interrupt.
    has_interrupted: bool,
    is_dismissed: bool,
}

impl Post {
    fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn watch(&self, interrupt: &AtomicBool) {
        let mut state = self.lock();
        while !state.is_dismissed {
            let now = Instant::now();
            if state
                .deadline
                .take_if(|deadline| *deadline <= now)
                .is_some()
            {
                state.has_interrupted = !interrupt.swap(true, Ordering::Relaxed);
            }
            state.waking = state.deadline;
            let sleep = state.waking.map_or(Duration::MAX, |waking| waking - now);
            let woken = self.bell.wait_timeout(state, sleep);
            (state, _) = woken.unwrap_or_else(PoisonError::into_inner);
        }
    }
}

impl Watchdog {
    pub fn new(limit: Duration, interrupt: Arc<AtomicBool>) -> io::Result<Watchdog> {
        let post = Arc::<Post>::default();
        let watched = post.clone();
        let builder = thread::Builder::new().name("numtower time limit".into());
        let thread = Some(builder.spawn(move || watched.watch(&interrupt))?);
        Ok(Watchdog {
            limit,
            post,
            thread,
        })
    }

    pub fn start(&self) {
        let Some(deadline) = Instant::now().checked_add(self.limit) else {
            return;
        };
        let mut state = self.post.lock();
        state.deadline = Some(deadline);
        if state.waking.is_none_or(|waking| waking > deadline) {
            state.waking = Some(deadline);
            drop(state);
            self.post.bell.notify_one();
        }
    }

    /// Says whether the time ran out, in which case an interrupt has been asked for.
    pub fn stop(&self) -> bool {
        let mut state = self.post.lock();
        state.deadline = None;
        std::mem::take(&mut state.has_interrupted)
    }
}

impl Drop for Watchdog {
    fn drop(&mut self) {
        self.post.lock().is_dismissed = true;
        self.post.bell.notify_one();
        _ = self.thread.take().map(JoinHandle::join);
    }
}
