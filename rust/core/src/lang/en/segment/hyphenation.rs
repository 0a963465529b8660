//! Words that a line's end breaks in two.
//!
//! The hyphen in `ap-` and `proved` is the typesetter's, and the one in `well-` and `known` is the
//! writer's. The splitter's vocabulary tells them apart.

use std::borrow::Cow;

use super::lexicon::{PREFIX, lists};
use super::sentences::is_known;
use crate::spelling::is_space;

const SOFT_HYPHEN: char = '\u{ad}';
const HYPHENS: [char; 3] = ['-', '‐', SOFT_HYPHEN];
const LINE_BREAKS: [char; 2] = ['\n', '\r'];
/// No word has more letters than this on one side of a break.
const LONGEST_PART: usize = 40;

/// If a word goes on from `before` to `after` over this gap, the part of `before` that spells it:
/// all of it, or all but its hyphen.
pub fn first_part<'a>(before: &'a str, gap: &str, after: &str) -> Option<&'a str> {
    let stem = before.strip_suffix(HYPHENS)?;
    let gap = gap.trim_matches([' ', '\t']);
    if !matches!(gap, "\n" | "\r\n" | "\r") {
        return None;
    }
    let start = stem.char_indices().rev().take(LONGEST_PART).take_while(|c| c.1.is_alphabetic());
    let end = after.char_indices().take(LONGEST_PART).take_while(|c| c.1.is_alphanumeric());
    let (left, (last, letter)) = (&stem[start.last()?.0..], end.last()?);
    let right = &after[..last + letter.len_utf8()];
    let is_small = |part: &str| part.chars().all(char::is_lowercase);
    let is_large = |part: &str| part.chars().all(char::is_uppercase);
    let whole = format!("{left}{right}");
    let is_typesetters = match right {
        _ if before.ends_with(SOFT_HYPHEN) => true,
        _ if !is_small(right) => is_large(&whole) && is_inflected(&whole),
        _ if is_inflected(&whole) => true,
        // A suspended hyphen, as in "pre- and post-war".
        "and" | "or" | "to" => return None,
        _ if left.chars().count() == 1 || is_large(left) => false,
        _ if ["self", "well", "half", "non"].contains(&&*left.to_lowercase()) => false,
        _ => {
            let is_word = |part: &str| part.len() > 2 && is_inflected(part);
            let is_compound = stem[..stem.len() - left.len()].ends_with('-') && is_known(right);
            !(is_compound
                || is_word(right) && (is_word(left) || lists(left.as_bytes()).has(PREFIX)))
        }
    };
    Some(if is_typesetters { stem } else { before })
}

/// Whether the word is known, or a known one with a regular ending.
fn is_inflected(word: &str) -> bool {
    let word = word.to_lowercase();
    let stems = ["s", "es", "ed", "d", "ing", "ly"].iter().filter_map(|end| word.strip_suffix(end));
    is_known(&word) || stems.filter(|stem| stem.len() > 3).any(is_known)
}

/// The word as it would be written within one line.
pub fn unbroken(word: &str) -> Cow<'_, str> {
    if !word.contains(LINE_BREAKS) {
        return word.into();
    }
    let parts: Vec<_> = word.split(is_space).filter(|part| !part.is_empty()).collect();
    let next = parts.iter().skip(1).copied().chain([""]);
    parts
        .iter()
        .zip(next)
        .map(|(part, next)| first_part(part, "\n", next).unwrap_or(part))
        .collect()
}
