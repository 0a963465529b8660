//! Bracketed trees: Penn style, square brackets as typed in class, and `discbracket`.

mod leaves;
mod parse;
mod psd;
mod split;
mod write;

use std::sync::LazyLock;

use regex::Regex;

pub use parse::tree_from_str;
pub(super) use psd::PSD;
use split::BracketReader;
pub(super) use split::{is_comment, tree_from_block, tree_record};
pub use write::{Style, write};

use super::registry::{Format, reading};

const BRACKETS: Format = Format {
    suffixes: &[".ptb", ".mrg"],
    lossless: true,
    open: |_| reading(BracketReader::default(), BracketReader::next),
    ..Format::BLANK
};

pub static PTB: Format = Format {
    name: "ptb",
    shows: |sample| sample.find(starts_tree),
    write: Some(|writer, record, out| writer.brackets(record, Style::Line, out)),
    ..BRACKETS
};

pub static PRETTY: Format = Format {
    name: "pretty",
    write: Some(|writer, record, out| writer.brackets(record, Style::Indented, out)),
    ..BRACKETS
};

pub static DISCBRACKET: Format = Format {
    name: "discbracket",
    suffixes: &[".discbracket"],
    discontinuous: true,
    write: Some(|writer, record, out| writer.brackets(record, Style::Numbered, out)),
    ..BRACKETS
};

/// Labels in lower case look like words, so three must open in a row, or two and then a sister.
static NESTED: LazyLock<Regex> = LazyLock::new(|| {
    let pattern = r"^\([^ ()]* *\([^ ()]+ +([^ ()]+\) *)?\(";
    Regex::new(pattern).expect("the pattern is valid")
});

/// Whether the line starts a phrase with a phrase inside, which prose such as `(see [1])` does not.
fn starts_tree(text: &str) -> bool {
    let text =
        text.split_once('\t').filter(|(id, _)| !id.contains(' ')).map_or(text, |(_, tree)| tree);
    let Some(open) = text.chars().next().filter(|open| "([".contains(*open)) else { return false };
    let inside = text[1..].trim_start();
    let rest = inside.trim_start_matches(|c: char| c.is_ascii_uppercase() || "-=1".contains(c));
    let label = &inside[..inside.len() - rest.len()];
    let rest = rest.trim_start();
    let labelled =
        |rest: &str| rest.trim_start().starts_with(|c: char| c.is_ascii_uppercase() || c == ')');
    rest.strip_prefix(open).is_some_and(labelled)
        || (rest.is_empty() && matches!(label, "ROOT" | "TOP" | "S"))
        || NESTED.is_match(text)
}

/// The position and word of a `discbracket` leaf such as `3=dog`.
fn numbered(leaf: &str) -> Option<(usize, &str)> {
    let digits = leaf.bytes().position(|byte| !byte.is_ascii_digit()).filter(|&count| count > 0)?;
    let word = leaf[digits..].strip_prefix('=').filter(|word| !word.is_empty())?;
    Some((leaf[..digits].parse().ok()?, word))
}
