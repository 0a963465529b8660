//! Memory is asked for before it is used, so that no input ends in the allocator's abort.
//!
//! Whatever grows with a grammar, a sentence or the number of trees asked for keeps a [`Budget`].
//! Its sizes are estimates: they need only be of the right order.

use std::sync::LazyLock;

use crate::error::Kind;
use crate::{Error, Result, interrupt};

/// The variable that sets [`limit`], in megabytes.
const VARIABLE: &str = "TREEBRIDGE_MAX_MEMORY_MB";
const DEFAULT_MEGABYTES: usize = 8192;
const MEGABYTE: usize = 1 << 20;
/// Less than this is not worth asking the system for.
const TRIFLE: usize = 16 * MEGABYTE;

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
