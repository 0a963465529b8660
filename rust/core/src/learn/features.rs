//! Hashed features. Stored models hold these hashes, so the functions here must never change.

/// The hash of a string or of several values.
pub type Value = u64;

/// FNV-1a.
#[inline]
pub const fn value(text: &str) -> Value {
    let (bytes, mut hash, mut at) = (text.as_bytes(), 0xcbf2_9ce4_8422_2325_u64, 0);
    while at < bytes.len() {
        hash = (hash ^ bytes[at] as u64).wrapping_mul(0x0100_0000_01b3);
        at += 1;
    }
    hash
}

#[inline]
pub const fn pair(first: Value, second: Value) -> Value {
    (first.wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(29) ^ second)
        .wrapping_mul(0xbf58_476d_1ce4_e5b9)
}

#[inline]
const fn key(slot: u64, value: Value) -> u32 {
    (pair(slot, value) >> 32) as u32 | 1
}

/// What is known about one decision. A value's meaning is the slot that it was added in, and
/// slots are counted in the order of the calls: every decision of a kind must make the same calls.
#[derive(Clone, Debug)]
pub struct Features {
    pub(super) keys: Vec<u32>,
    slot: u64,
}

impl Default for Features {
    fn default() -> Self {
        Self { keys: Vec::with_capacity(128), slot: 0 }
    }
}

impl Features {
    #[inline]
    pub fn clear(&mut self) {
        self.keys.clear();
        self.slot = 0;
    }

    /// Starts again from what was known at `start`.
    pub fn reset_to(&mut self, start: &Self) {
        self.keys.clone_from(&start.keys);
        self.slot = start.slot;
    }

    /// Fills the next slot with any number of values.
    #[inline]
    pub fn bag(&mut self, values: impl IntoIterator<Item = Value>) {
        self.slot += 1;
        values.into_iter().for_each(|value| self.keys.push(key(self.slot, value)));
    }

    /// Fills one slot for each value.
    #[inline]
    pub fn add<const N: usize>(&mut self, values: [Value; N]) {
        let keys: [u32; N] = std::array::from_fn(|at| key(self.slot + 1 + at as u64, values[at]));
        self.keys.extend_from_slice(&keys);
        self.slot += N as u64;
    }

    /// Fills `N` slots with the values; with none, fills the first with a mark and skips the rest.
    #[inline(always)]
    pub fn maybe<const N: usize>(&mut self, values: Option<[Value; N]>) {
        match values {
            Some(values) => self.add(values),
            None => {
                self.bag([Value::MAX]);
                self.slot += N as u64 - 1;
            }
        }
    }
}
