//! Remembers recent decisions that depend on one value alone, such as a word.

use std::sync::atomic::{AtomicU64, Ordering};

use super::Value;

const SLOT_BITS: u32 = 15;
const CLASSES: u64 = 1 << SLOT_BITS;

/// A value's low bits choose a slot, which holds its other bits, and in their place its class
/// plus 1. So threads can share it without a lock.
pub struct Memo(Box<[AtomicU64]>);

impl Default for Memo {
    fn default() -> Self {
        Self((0..CLASSES).map(|_| AtomicU64::new(0)).collect())
    }
}

impl Memo {
    pub fn class(&self, value: Value, decide: impl FnOnce() -> Option<usize>) -> Option<usize> {
        // The low bits of a product are its worst.
        let value = value.rotate_left(SLOT_BITS);
        let (slot, rest) = (&self.0[(value % CLASSES) as usize], value - value % CLASSES);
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
