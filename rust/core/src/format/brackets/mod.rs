//! Bracketed trees: Penn style, square brackets as typed in class, and `discbracket`.

mod parse;
mod split;
mod write;

pub use parse::tree_from_str;
pub(super) use split::{BracketReader, is_comment};
pub use write::{Style, write};

/// The position and word of a `discbracket` leaf such as `3=dog`.
fn numbered(leaf: &str) -> Option<(usize, &str)> {
    let digits = leaf.bytes().position(|byte| !byte.is_ascii_digit()).filter(|&count| count > 0)?;
    let word = leaf[digits..].strip_prefix('=').filter(|word| !word.is_empty())?;
    Some((leaf[..digits].parse().ok()?, word))
}
