//! What is particular to one language: its words, its treebanks' labels and its guidelines.
//!
//! The engines name no word and no label. They get what they need from the functions here.

pub mod en;
pub mod universal;

use std::sync::Arc;

use crate::draft::{Conventions, TagSet};
use crate::segment::{Judge, Segmenter};
use crate::sentence::Word;

pub const ENGLISH: &str = "en";
/// ISO 639's code for a language that is not identified.
pub const UNDETERMINED: &str = "und";

/// The segmenter of a model that has none of its own.
pub fn default_segmenter() -> Arc<dyn Segmenter> {
    Arc::new(en::segment::English { judge: None })
}

/// The same, with a model to judge its doubtful breaks.
pub fn judged_segmenter(judge: Arc<dyn Judge>) -> Arc<dyn Segmenter> {
    Arc::new(en::segment::English { judge: Some(judge) })
}

/// The conventions of a scheme. One that a user has trained has none but Penn's labels.
pub fn conventions(scheme: &str) -> &'static dyn Conventions {
    en::conventions(scheme)
}

/// The language of some sentences, as far as their function words show it.
pub fn recognise<'a>(sentences: impl Iterator<Item = &'a [Word]> + Clone) -> &'static str {
    if en::is_english(sentences.flatten()) { ENGLISH } else { UNDETERMINED }
}

/// Whether a code such as `en-GB` or `eng` names English.
pub fn is_english(code: &str) -> bool {
    let language = code.split(['-', '_']).next().unwrap_or(code);
    [ENGLISH, "eng"].iter().any(|known| language.eq_ignore_ascii_case(known))
}

/// Whether a label is that of a coordinating conjunction, in the universal tag set or a language's.
pub fn is_conjunction(label: &str) -> bool {
    label == "CCONJ" || en::Penn.is_conjunction(label)
}

/// Whether a tag is a verb's. In most tag sets those start with V.
pub fn is_verb_tag(tag: &str) -> bool {
    tag.starts_with('V') || matches!(tag, "MD" | "AUX")
}
