//! Remembers recent decisions that depend on one value alone, such as a word.

use std::sync::atomic::{AtomicU64, Ordering};

use super::Value;
use super::prefetch::prefetch;

const SLOT_BITS: u32 = 15;
const CLASSES: u64 = 1 << SLOT_BITS;

/// A value's low bits choose a slot, which holds its other bits, and in their place its class
/// plus 1. So threads can share it without a lock.
#[derive(Debug)]
pub struct Memo(Box<[AtomicU64]>);

impl Default for Memo {
    fn default() -> Self {
        Self((0..CLASSES).map(|_| AtomicU64::new(0)).collect())
    }
}

/// A value's slot, and its other bits.
#[inline]
fn split(value: Value) -> (usize, u64) {
    // The low bits of a product are its worst.
    let value = value.rotate_left(SLOT_BITS);
    ((value % CLASSES) as usize, value - value % CLASSES)
}

impl Memo {
    /// Says that the value's class will soon be asked for.
    #[inline]
    pub fn expect(&self, value: Value) {
        prefetch(&self.0, split(value).0);
    }

    #[inline]
    pub fn class(&self, value: Value, decide: impl FnOnce() -> Option<usize>) -> Option<usize> {
        let (at, rest) = split(value);
        let slot = &self.0[at];
        if let known @ 1..CLASSES = slot.load(Ordering::Relaxed) ^ rest {
            return Some(known as usize - 1);
        }
        let class = decide()?;
        if class as u64 + 1 < CLASSES {
            slot.store(rest + class as u64 + 1, Ordering::Relaxed);
        }
        Some(class)
    }
}
