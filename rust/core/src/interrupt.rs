//! Stops long computations from outside, so that Ctrl-C works while Rust is running.

use std::cell::RefCell;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::error::{Error, Kind, Result};

thread_local! {
    static WATCHED: RefCell<Option<Flag>> = const { RefCell::new(None) };
}

/// A request to stop, shared between the thread that raises it and those that watch it.
#[derive(Clone, Default)]
pub struct Flag(Arc<AtomicBool>);

impl Flag {
    pub fn raise(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Makes [`check`] on this thread fail once the flag is raised.
    pub fn watch(&self) {
        WATCHED.set(Some(self.clone()));
    }
}

/// [`check`] for a loop whose steps are too short to pay for it each time.
#[inline]
pub fn check_at(step: usize) -> Result<()> {
    if step.is_multiple_of(64) { check() } else { Ok(()) }
}

/// Call this in every loop that can run for longer than about a tenth of a second.
pub fn check() -> Result<()> {
    WATCHED.with_borrow(|flag| match flag {
        Some(flag) if flag.0.load(Ordering::Relaxed) => {
            Err(Error::new(Kind::Interrupted, "interrupted"))
        }
        _ => Ok(()),
    })
}
