//! Streaming readers and writers.
//! `docs/reference/formats.md` describes each format, and [`ALL`] lists them.
//!
//! A reader accounts for every line of its input: the line is part of a record, or a comment that
//! the manual names, or the user is told of it. Running text is given as it stands; splitting it
//! is the work of [`crate::segment`].

pub mod brackets;
pub mod conll;
mod corenlp;
mod describe;
mod detect;
mod documents;
pub mod encoding;
pub mod escape;
mod fields;
mod foreign;
mod graph;
mod json;
mod json_graph;
mod layout;
mod lines;
mod markup;
mod partial;
mod pieces;
mod reader;
mod registry;
mod running;
mod tagged;
mod tokens;
mod tools;
mod tuples;
mod validate;
mod values;
mod writer;
mod xml;

pub use brackets::PTB;
pub use conll::CONLLU;
pub use describe::{describe, give_arcs, renumber, text_comment};
pub use reader::{ReadOptions, Reader};
pub use registry::{ALL, Format, Holds};
pub use tokens::Tokens;
pub use validate::faults;
pub use writer::{Writer, flat_arcs, flat_tree};

use crate::Result;

/// The text of a small file, such as a grammar, in any encoding that [`Reader`] takes, with the
/// notes for the user.
pub fn decode(
    bytes: Vec<u8>,
    encoding: Option<&'static encoding::Encoding>,
) -> Result<(String, Vec<String>)> {
    let usual = |text: &String| memchr::memchr2(b'\r', 0, text.as_bytes()).is_none();
    let bytes = match String::from_utf8(bytes) {
        Ok(text) if encoding.is_none() && usual(&text) && !text.contains('\u{feff}') => {
            return Ok((text, Vec::new()));
        }
        Ok(text) => text.into_bytes(),
        Err(error) => error.into_bytes(),
    };
    let mut lines =
        lines::Lines::open(Box::new(std::io::Cursor::new(bytes)), usize::MAX, encoding)?;
    let mut text = String::new();
    while let Some(line) = lines.next() {
        text.extend([line.checked()?, "\n"]);
    }
    lines.failure.map_or(Ok((text, lines.notes)), Err)
}
