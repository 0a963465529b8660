//! The names of the built-in dependency schemes.

use crate::spelling::split_at_byte;

pub const UD: &str = "ud";
pub const STANFORD: &str = "stanford";
pub const SPACY: &str = "spacy";
pub const HEADS: &str = "heads";
/// These two are only read: the labels of the TIGER treebank, and any that we do not know.
pub const TIGER: &str = "tiger";
pub const OTHER: &str = "other";

/// A relation without its subtype.
#[inline]
pub fn base_of(relation: &str) -> &str {
    split_at_byte(relation, b':').map_or(relation, |(base, _)| base)
}
