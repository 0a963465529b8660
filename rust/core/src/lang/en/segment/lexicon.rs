//! The word lists of the tokeniser, from `lexicon.txt`.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

/// The lists that hold a word, a bit for each. The file describes them.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Lists(pub u16);

pub const TITLE: Lists = Lists(1);
pub const LEADING: Lists = Lists(1 << 1);
pub const ABBREVIATION: Lists = Lists(1 << 2);
pub const CAPITALIZED: Lists = Lists(1 << 3);
pub const NUMBERED: Lists = Lists(1 << 4);
pub const PREFIX: Lists = Lists(1 << 5);
pub const UNIT: Lists = Lists(1 << 6);
pub const EXTENSION: Lists = Lists(1 << 7);
pub const WHOLE: Lists = Lists(1 << 8);
pub const OPENER: Lists = Lists(1 << 9);
pub const UNFINISHED: Lists = Lists(1 << 10);
pub const PREDICATE: Lists = Lists(1 << 11);
pub const FRONTED: Lists = Lists(1 << 12);
pub const SPEECH: Lists = Lists(1 << 13);
pub const FINAL: Lists = Lists(1 << 14);
pub const CITED: Lists = Lists(1 << 15);
const NAMES: [&str; 16] = [
    "title",
    "leading",
    "abbreviation",
    "capitalized",
    "numbered",
    "prefix",
    "unit",
    "extension",
    "whole",
    "opener",
    "unfinished",
    "predicate",
    "fronted",
    "speech",
    "final",
    "cited",
];

impl Lists {
    pub fn has(self, list: Lists) -> bool {
        self.0 & list.0 != 0
    }
}

#[derive(Clone, Copy, Default)]
pub struct Entry {
    pub lists: Lists,
    /// Where a fused word such as `cannot` is cut; 0 for no cut.
    pub cuts: [u8; 2],
}

/// A short word in lower case, as one number.
fn key(word: &[u8]) -> Option<u128> {
    let push = |key: u128, byte: &u8| key << 8 | u128::from(byte.to_ascii_lowercase());
    (word.len() <= 16).then(|| word.iter().fold(0, push))
}

static ENTRIES: LazyLock<FxHashMap<u128, Entry>> = LazyLock::new(|| {
    let mut entries = FxHashMap::<u128, Entry>::default();
    let mut list = 0;
    let lines = include_str!("lexicon.txt").lines().filter(|line| !line.starts_with('#'));
    for word in lines.flat_map(str::split_whitespace) {
        if let Some(name) = word.strip_prefix('[').and_then(|word| word.strip_suffix(']')) {
            list = NAMES.iter().position(|known| *known == name).map_or(0, |bit| 1 << bit);
            continue;
        }
        let key = key(word.replace('|', "").as_bytes()).expect("listed words are short");
        let entry = entries.entry(key).or_default();
        entry.lists.0 |= list;
        for (number, (at, _)) in word.match_indices('|').enumerate() {
            entry.cuts[number] = (at - number) as u8;
        }
    }
    entries
});

/// What is known about a word, in any case.
#[inline]
pub fn entry(word: &[u8]) -> Entry {
    key(word).and_then(|key| ENTRIES.get(&key)).copied().unwrap_or_default()
}

#[inline]
pub fn lists(word: &[u8]) -> Lists {
    entry(word).lists
}
