//! Finds a feature's row without a branch, by a perfect hash.
//!
//! Keys fall into small buckets, and each bucket has a multiplier that sends its keys to free
//! slots (Belazzougui, Botelho and Dietzfelbinger 2009).

use super::prefetch::prefetch;

const KEYS_PER_BUCKET: usize = 3;
/// Hashes need a few dozen. Only the keys of a forged file are ever given up on.
const TRIES: usize = 4096;

#[derive(Clone)]
pub struct Index {
    multipliers: Vec<u32>,
    /// Each slot's key. Keys are odd, so 0 marks a free slot.
    keys: Vec<u32>,
}

/// Maps a hash to `0..count` by its high bits.
#[inline(always)]
fn scaled(hash: u32, count: usize) -> usize {
    ((u64::from(hash) * count as u64) >> 32) as usize
}

impl Index {
    /// The keys are in rising order, which is that of their buckets too.
    pub fn new(keys: &[u32]) -> Self {
        let (buckets, slots) = (keys.len() / KEYS_PER_BUCKET + 1, keys.len() * 4 / 3 + 16);
        let mut index = Self { multipliers: vec![0; buckets], keys: vec![0; slots] };
        let mut groups: Vec<_> =
            keys.chunk_by(|&a, &b| scaled(a, buckets) == scaled(b, buckets)).collect();
        groups.sort_by_key(|group| std::cmp::Reverse(group.len()));
        let mut rng = fastrand::Rng::with_seed(1);
        for group in groups {
            let mut multipliers = std::iter::repeat_with(|| rng.u32(..) | 1).take(TRIES);
            let found = multipliers.find(|&multiplier| index.place(group, multiplier));
            index.multipliers[scaled(group[0], buckets)] = found.unwrap_or(0);
        }
        index
    }

    /// Gives each key a slot, or else changes nothing.
    fn place(&mut self, group: &[u32], multiplier: u32) -> bool {
        let slots = self.keys.len();
        let slot = |key: u32| scaled(key.wrapping_mul(multiplier), slots);
        for (placed, &key) in group.iter().enumerate() {
            if self.keys[slot(key)] != 0 {
                group[..placed].iter().for_each(|&key| self.keys[slot(key)] = 0);
                return false;
            }
            self.keys[slot(key)] = key;
        }
        true
    }

    pub fn slots(&self) -> usize {
        self.keys.len()
    }

    /// The only slot that the key can have. It is loaded meanwhile, for [`Self::holds`].
    #[inline(always)]
    pub fn slot(&self, key: u32) -> usize {
        let multiplier = self.multipliers[scaled(key, self.multipliers.len())];
        let slot = scaled(key.wrapping_mul(multiplier), self.keys.len());
        prefetch(&self.keys, slot);
        slot
    }

    #[inline(always)]
    pub fn holds(&self, slot: usize, key: u32) -> bool {
        self.keys[slot] == key
    }
}
