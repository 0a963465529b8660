//! What is particular to one language: its words, its treebanks' labels and its guidelines.
//!
//! The engines name no word and no label. They get what they need from the functions here.

pub mod de;
pub mod en;
pub mod fr;
pub mod headed;
mod known;
pub mod learned;
pub mod lemma;
pub mod meanings;
mod recognise;
pub mod schemes;
pub mod universal;

use std::borrow::Cow;
use std::sync::Arc;

pub use self::known::{Origin, checked_code, may_be_english, remarks, settle};
pub use self::recognise::{
    language_of_arcs, language_of_grammar, language_of_tag_set, language_of_trees,
};
use crate::draft::{Conventions, TagSet};
use crate::heads::HeadRules;
use crate::segment::{Judge, Judged, Segmenter};
use crate::sentence::{Labels, Language, Tree, Word};

pub const ENGLISH: &str = "en";
/// ISO 639's code for a language that is not identified.
pub const UNDETERMINED: &str = "und";

/// The segmenter of a model that has none of its own.
pub fn default_segmenter() -> Arc<dyn Segmenter> {
    english_segmenter(None)
}

/// The same, with a model to judge its doubtful breaks and to split transcripts.
pub fn english_segmenter(judge: Option<Arc<dyn Judge>>) -> Arc<dyn Segmenter> {
    let first = Arc::new(en::segment::English { judge: judge.clone() });
    match judge {
        Some(judge) => Arc::new(Judged { first, judge, finds_headings: false }),
        None => first,
    }
}

/// Makes arcs valid UD. The heads must form a tree.
pub fn make_valid(words: &mut [Word], is_english: bool) {
    if is_english {
        en::validity::make_valid(words)
    } else {
        universal::validity::make_valid(words)
    }
}

/// Whether a word with this tag of a treebank's can have the universal one.
pub fn tag_may_be(tag: &str, upos: &str) -> bool {
    en::penn_tags_of(upos).split(' ').any(|own| own == tag && !own.is_empty())
}

/// The conventions of a scheme. One that a user has trained has none but Penn's labels.
pub fn conventions(scheme: &str) -> &'static dyn Conventions {
    en::conventions(scheme)
}

/// The table of syntactic heads for a language's trees.
pub fn head_rules(language: &Language) -> &'static HeadRules {
    match language.labels {
        None | Some(Labels::English) => en::Penn.syntactic_heads(),
        Some(Labels::Universal | Labels::Other) => universal::general_heads(),
    }
}

/// The built-in head table with this name.
pub fn head_rules_named(name: &str) -> Option<&'static HeadRules> {
    if name == "general" { Some(universal::general_heads()) } else { en::heads::named(name) }
}

/// The tree in the shape that its language's converters have learned from. Its words are the same.
pub fn as_learned<'a>(tree: &'a Tree, language: &Language) -> Cow<'a, Tree> {
    match language.code.as_deref().is_none_or(is_english) {
        true => en::in_penn_style(en::with_penn_questions(tree)),
        false => Cow::Borrowed(tree),
    }
}

/// The tag set of the bundled restorer, if it is this tree's.
pub fn restorable(tree: &Tree, language: &Language) -> Option<&'static dyn TagSet> {
    (language.labels == Some(Labels::English) && en::is_penn_tree(tree)).then_some(&en::Penn)
}

/// Whether a code such as `en-GB` or `eng` names English.
pub fn is_english(code: &str) -> bool {
    let language = code.split(['-', '_']).next().unwrap_or(code);
    [ENGLISH, "eng", "english"].iter().any(|known| language.eq_ignore_ascii_case(known))
}

/// Whether a label is that of a coordinating conjunction, in the universal tag set or a language's.
pub fn is_conjunction(label: &str) -> bool {
    label == "CCONJ" || en::Penn.is_conjunction(label)
}

/// Whether a tag is a verb's. In most tag sets those start with V.
pub fn is_verb_tag(tag: &str) -> bool {
    tag.starts_with('V') || matches!(tag, "MD" | "AUX")
}
