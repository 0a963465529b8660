//! Streaming readers and writers. `docs/formats.md` describes each format.

pub mod brackets;
pub mod conll;
mod describe;
mod detect;
pub mod escape;
mod json;
mod lines;
mod reader;
mod running;
mod tagged;
mod tuples;
mod writer;

pub use describe::{describe, described};
pub use reader::{ReadOptions, Reader};
pub use running::sentence_record;
pub use writer::{Writer, flat_arcs, flat_tree};

use crate::error::quoted;
use crate::{Error, Result};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Ptb,
    Pretty,
    Discbracket,
    Conllu,
    Conllx,
    Tagged,
    Tuples,
    Json,
    /// Running text. This and the next two are only read.
    Text,
    /// One sentence a line, split at spaces.
    Tokenized,
    /// JSON Lines, each object a document of running text.
    Documents,
}

impl Format {
    pub const ALL: [(Self, &str); 11] = [
        (Self::Ptb, "ptb"),
        (Self::Pretty, "pretty"),
        (Self::Discbracket, "discbracket"),
        (Self::Conllu, "conllu"),
        (Self::Conllx, "conllx"),
        (Self::Tagged, "tagged"),
        (Self::Tuples, "tuples"),
        (Self::Json, "json"),
        (Self::Text, "text"),
        (Self::Tokenized, "tokenized"),
        (Self::Documents, "jsonl"),
    ];

    pub fn named(name: &str) -> Result<Self> {
        let found = Self::ALL.iter().find(|(_, known)| *known == name);
        found.map(|&(format, _)| format).ok_or_else(|| {
            let known = Self::ALL.map(|(_, name)| name).join(", ");
            Error::usage(format!("there is no format {}; use one of {known}", quoted(name)))
        })
    }

    pub fn name(self) -> &'static str {
        Self::ALL[self as usize].1
    }
}

/// The text of a small file, such as a grammar, in any encoding that [`Reader`] takes, with the
/// notes for the user.
pub fn decode(bytes: Vec<u8>) -> Result<(String, Vec<String>)> {
    let usual = |text: &String| memchr::memchr2(b'\r', 0, text.as_bytes()).is_none();
    let bytes = match String::from_utf8(bytes) {
        Ok(text) if usual(&text) && !text.contains('\u{feff}') => return Ok((text, Vec::new())),
        Ok(text) => text.into_bytes(),
        Err(error) => error.into_bytes(),
    };
    let mut lines = lines::Lines::open(Box::new(std::io::Cursor::new(bytes)), usize::MAX)?;
    let mut text = String::new();
    while let Some(line) = lines.next() {
        text.extend([line.checked()?, "\n"]);
    }
    lines.failure.map_or(Ok((text, lines.notes)), Err)
}
