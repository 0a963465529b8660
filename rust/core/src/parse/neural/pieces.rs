//! Splits words into an encoder's pieces, in training and in parsing alike.

use std::sync::RwLock;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::failure::{guarded, unusable};
use crate::{Result, Text, spelling};

/// A longer word keeps its first pieces and its last.
pub const MAX_PIECES: usize = 6;
/// The longest stretch of a word that is split into pieces, in bytes.
const MAX_BYTES: usize = 400;
/// How many words' pieces are remembered, and the longest such word in bytes.
const REMEMBERED: usize = 25_000;
const REMEMBERED_BYTES: usize = 24;

/// A word's pieces, and its shape.
#[derive(Clone)]
pub struct Spelt {
    pub pieces: SmallVec<[u32; MAX_PIECES]>,
    pub shape: u32,
}

pub struct Pieces {
    tokenizer: tokenizers::Tokenizer,
    unknown: u32,
    known: RwLock<FxHashMap<Text, Spelt>>,
}

impl Pieces {
    pub fn new(json: &str, unknown: u32) -> Result<Self> {
        let mut tokenizer = guarded(|| tokenizers::Tokenizer::from_bytes(json))?;
        tokenizer.with_padding(None).with_truncation(None).map_err(unusable)?;
        // `[SEP]` in a user's text is text.
        tokenizer.set_encode_special_tokens(true);
        Ok(Self { tokenizer, unknown, known: RwLock::default() })
    }

    /// It never waits for the lock, which a thread may have held when the process forked.
    pub fn of(&self, word: &str) -> Spelt {
        let (found, count) = match self.known.try_read() {
            Ok(known) => (known.get(word).cloned(), known.len()),
            Err(_) => (None, REMEMBERED),
        };
        found.unwrap_or_else(|| {
            let spelt = self.split(word);
            if count < REMEMBERED
                && word.len() <= REMEMBERED_BYTES
                && let Ok(mut known) = self.known.try_write()
            {
                known.insert(word.into(), spelt.clone());
            }
            spelt
        })
    }

    fn split(&self, word: &str) -> Spelt {
        let word = spelling::plain(word);
        let encoded =
            self.tokenizer.encode_fast(&[&word[..word.floor_char_boundary(MAX_BYTES)]][..], false);
        let mut pieces = encoded.map_or(Vec::new(), |encoded| encoded.get_ids().to_vec());
        if pieces.len() > MAX_PIECES {
            pieces.drain(MAX_PIECES - 1..pieces.len() - 1);
        } else if pieces.is_empty() {
            pieces.push(self.unknown);
        }
        Spelt { pieces: SmallVec::from_slice(&pieces), shape: spelling::shape(&word) as u32 }
    }
}
