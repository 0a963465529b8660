//! Memory is asked for before it is used, so that no input ends in the allocator's abort.
//!
//! Whatever grows with a grammar, a sentence or the number of trees asked for keeps a [`Budget`].
//! Its sizes are estimates: they need only be of the right order. Charts keep a
//! [`SharedBudget`], so that those of all threads together stay within the same limit.

use std::cell::Cell;
use std::marker::PhantomData;
use std::sync::{Condvar, LazyLock, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use crate::error::Kind;
use crate::{Error, Result, interrupt};

/// The variable that sets [`limit`], in megabytes.
const VARIABLE: &str = "TREEBRIDGE_MAX_MEMORY_MB";
const DEFAULT_MEGABYTES: usize = 8192;
const MEGABYTE: usize = 1 << 20;
/// Less than this is not worth asking the system for.
pub const TRIFLE: usize = 16 * MEGABYTE;

/// The most bytes that one chart, search or grammar may take, unless the variable is no number.
fn limit() -> Option<usize> {
    static LIMIT: LazyLock<Option<usize>> = LazyLock::new(|| {
        let given = std::env::var(VARIABLE).ok().filter(|text| !text.is_empty());
        let megabytes = given.map_or(Some(DEFAULT_MEGABYTES), |text| text.trim().parse().ok())?;
        Some(megabytes.saturating_mul(MEGABYTE))
    });
    *LIMIT
}

/// Counts the bytes of one growing thing.
#[derive(Clone)]
pub struct Budget {
    what: &'static str,
    cure: &'static str,
    used: usize,
    /// Up to here nothing need be asked again.
    granted: usize,
}

impl Budget {
    /// A refusal names `what` and ends with the `cure`.
    pub fn new(what: &'static str, cure: &'static str) -> Self {
        Self { what, cure, used: 0, granted: TRIFLE.min(limit().unwrap_or(0)) }
    }

    pub fn for_chart() -> Self {
        Self::new("this sentence's chart", "split the sentence, or use a smaller grammar")
    }

    /// Call this before so many more bytes are allocated, or just after a few have been.
    #[inline]
    pub fn spend(&mut self, bytes: usize) -> Result<()> {
        self.used = self.used.saturating_add(bytes);
        if self.used > self.granted { self.ask(bytes) } else { Ok(()) }
    }

    #[cold]
    fn ask(&mut self, bytes: usize) -> Result<()> {
        interrupt::check()?;
        let Some(limit) = limit() else {
            let cause = format!("{VARIABLE} is no whole number; give megabytes, such as 2048");
            return Err(Error::new(Kind::Limit, cause));
        };
        let refusal = |why: String| {
            let (what, cure, needed) = (self.what, self.cure, self.used.div_ceil(MEGABYTE));
            Err(Error::new(Kind::Limit, format!("{what} needs {needed} MB or more, {why}; {cure}")))
        };
        if self.used > limit {
            return refusal(format!("and the limit is {} MB ({VARIABLE})", limit / MEGABYTE));
        }
        // What grows bit by bit may next move to a place of twice its size.
        let ahead = bytes.saturating_add((self.used - bytes).saturating_mul(2));
        // Pages that are never touched cost nothing.
        let mut trial = Vec::<u8>::new();
        if trial.try_reserve_exact(ahead).is_err() {
            return refusal("which is more than the system grants".into());
        }
        std::hint::black_box(&trial);
        self.granted = self.used.saturating_add(self.used / 4).min(limit);
        Ok(())
    }
}

/// What the shared budgets of this process hold.
struct Pool {
    process: u32,
    bytes: usize,
    /// How many of them belong to threads that are at work, and so will give their memory back.
    working: usize,
}

static POOL: Mutex<Pool> = Mutex::new(Pool { process: 0, bytes: 0, working: 0 });
static FREED: Condvar = Condvar::new();
/// How often a waiting thread looks for an interrupt.
const PATIENCE: Duration = Duration::from_millis(50);

thread_local! {
    /// This thread's part of [`Pool::working`].
    static WORKING: Cell<usize> = const { Cell::new(0) };
}

fn pool() -> MutexGuard<'static, Pool> {
    let mut pool = POOL.lock().unwrap_or_else(PoisonError::into_inner);
    // A forked process has none of its parent's other threads.
    if pool.process != std::process::id() {
        *pool = Pool { process: std::process::id(), bytes: 0, working: 0 };
    }
    pool
}

/// Runs something that may wait for another thread. Meanwhile no thread waits for this one's
/// memory, so two can never wait for each other.
pub fn idle<T>(wait: impl FnOnce() -> T) -> T {
    struct Resume(usize);

    impl Drop for Resume {
        fn drop(&mut self) {
            pool().working += self.0;
            WORKING.set(WORKING.get() + self.0);
        }
    }

    let _resume = (WORKING.get() > 0).then(|| {
        let mut pool = pool();
        pool.working = pool.working.saturating_sub(WORKING.get());
        Resume(WORKING.replace(0))
    });
    wait()
}

/// A [`Budget`] that also counts against the limit of all threads together, until it is dropped.
///
/// Where that limit would be passed, it waits for other threads to finish. It is refused only for
/// its own size, so a sentence's result does not depend on what is parsed beside it.
pub struct SharedBudget {
    own: Budget,
    held: usize,
    /// It is counted in its thread's `WORKING`, so it must stay on that thread.
    thread: PhantomData<*const ()>,
}

impl SharedBudget {
    pub fn for_chart() -> Self {
        Self { own: Budget::for_chart(), held: 0, thread: PhantomData }
    }

    #[inline]
    pub fn spend(&mut self, bytes: usize) -> Result<()> {
        self.own.spend(bytes)?;
        if self.own.used > self.held + TRIFLE { self.wait_for_room() } else { Ok(()) }
    }

    #[cold]
    fn wait_for_room(&mut self) -> Result<()> {
        let (more, mine) = (self.own.used - self.held, WORKING.get());
        let mut pool = pool();
        pool.working = pool.working.saturating_sub(mine);
        let mut waited = Ok(());
        while waited.is_ok() && pool.working > 0 && Some(pool.bytes + more) > limit() {
            pool = FREED.wait_timeout(pool, PATIENCE).unwrap_or_else(PoisonError::into_inner).0;
            waited = interrupt::check();
        }
        WORKING.set(mine + usize::from(self.held == 0));
        pool.working += WORKING.get();
        pool.bytes += more;
        self.held += more;
        waited
    }
}

impl Drop for SharedBudget {
    fn drop(&mut self) {
        if self.held > 0 {
            let mut pool = pool();
            pool.bytes = pool.bytes.saturating_sub(self.held);
            pool.working = pool.working.saturating_sub(1);
            WORKING.set(WORKING.get().saturating_sub(1));
            FREED.notify_all();
        }
    }
}
