//! The phrase labels, and which child heads a phrase.

use crate::sentence::Word;

/// A fixed expression. In the phrase above, it counts as its first word.
pub const FIXED: &str = "MWE";

const PHRASES: [&str; 17] = [
    "S", "SBAR", "FRAG", "VP", "NP", "NML", "PP", "ADJP", "ADVP", "QP", "DP", "FP", "CONJP", "PRT",
    "INTJ", "X", FIXED,
];

pub fn is_phrase(label: &str) -> bool {
    PHRASES.contains(&label)
}

/// The label of a word's smallest phrase. A predicate's follows its tag alone.
pub fn own_label(word: &Word, is_predicate: bool) -> &'static str {
    let by_tag = match &*word.upos {
        "VERB" | "AUX" => "VP",
        "ADJ" => "ADJP",
        "ADV" | "ADP" | "SCONJ" => "ADVP",
        "INTJ" => "INTJ",
        "PUNCT" | "CCONJ" => "X",
        _ => "NP",
    };
    match word.base_relation() {
        _ if is_predicate => by_tag,
        "advmod" => "ADVP",
        "amod" => "ADJP",
        "nummod" => "QP",
        "det" => "DP",
        "case" | "mark" | "aux" | "cop" => "FP",
        "cc" => "CONJP",
        "compound" if word.relation == "compound:prt" => "PRT",
        "compound" | "flat" | "fixed" | "goeswith" | "clf" => "NML",
        "discourse" => "INTJ",
        "nsubj" | "obj" | "iobj" | "obl" | "nmod" | "appos" | "vocative" | "expl"
            if matches!(&*word.upos, "ADJ" | "VERB") =>
        {
            "NP"
        }
        _ => by_tag,
    }
}

/// A child of a phrase, as the rule for heads sees it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Child<'a> {
    /// With its tag.
    Word(&'a str),
    /// With its label.
    Phrase(&'a str),
}

impl Child<'_> {
    pub fn is_conjunction(self) -> bool {
        matches!(self, Child::Word("CCONJ") | Child::Phrase("CONJP"))
    }
}

/// Among a phrase's words, the head is the first with the lowest rank.
fn rank(label: &str, tag: &str) -> usize {
    const ORDER: [&str; 13] = [
        "NOUN", "PRON", "SYM", "NUM", "PART", "ADJ", "VERB", "ADV", "INTJ", "DET", "AUX", "ADP",
        "SCONJ",
    ];
    let is_native = match label {
        "VP" => tag == "VERB",
        "ADJP" => matches!(tag, "ADJ" | "VERB"),
        "ADVP" => tag == "ADV",
        "QP" => tag == "NUM",
        "DP" => tag == "DET",
        "FP" => matches!(tag, "ADP" | "SCONJ" | "AUX"),
        "CONJP" => tag == "CCONJ",
        _ => false,
    };
    let tag = if matches!(tag, "PROPN" | "X") { "NOUN" } else { tag };
    let place = ORDER.iter().position(|known| *known == tag).unwrap_or(ORDER.len());
    if is_native { 0 } else { 1 + place }
}

/// The place of the head among a phrase's children, of which there is at least one.
pub fn head_child(label: &str, children: &[Child]) -> usize {
    let phrase = |wanted: &str| children.iter().position(|child| *child == Child::Phrase(wanted));
    let first_of = |labels: &[&str]| labels.iter().find_map(|wanted| phrase(wanted));
    let word = |may_head: &dyn Fn(&str) -> bool| {
        let ranked = children.iter().enumerate().filter_map(|(at, child)| match child {
            Child::Word(tag) if may_head(tag) => Some((rank(label, tag), at)),
            _ => None,
        });
        ranked.min().map(|(_, at)| at)
    };
    let is_coordination =
        children[0] == Child::Phrase(label) && children.iter().any(|child| child.is_conjunction());
    // What an adposition or a subordinator governs is the phrase beside it.
    let governed = || {
        let marker = children.iter().position(|child| {
            matches!(child, Child::Word(_) | Child::Phrase("FP")) && !child.is_conjunction()
        })?;
        let is_content = |&at: &usize| matches!(children[at], Child::Phrase(own) if own != "FP");
        (0..children.len()).filter(is_content).min_by_key(|at| at.abs_diff(marker))
    };
    let found = match label {
        FIXED => Some(0),
        "S" | "SBAR" | "PP" if is_coordination => Some(0),
        "S" => first_of(&["VP", "S"]),
        "SBAR" => governed()
            .map(|beside| {
                phrase("S").filter(|_| children[beside] != Child::Phrase("S")).unwrap_or(beside)
            })
            .or_else(|| first_of(&["SBAR", "S"])),
        "PP" => governed().or_else(|| phrase("PP")),
        "VP" => {
            word(&|tag| tag == "VERB").or_else(|| first_of(&["VP", "ADJP", "NP", "PP", "ADVP"]))
        }
        "FRAG" | "ROOT" => children.iter().position(|child| matches!(child, Child::Phrase(_))),
        _ => word(&|tag| tag != "CCONJ" || label == "CONJP").or_else(|| phrase(label)),
    };
    found.or_else(|| word(&|_| true)).unwrap_or(0)
}
