//! What the labels of classroom grammars and of other tag sets mean in Penn and universal terms.

use crate::sentence::label::UNIVERSAL_TAGS;

/// The universal tag that a word's label stands for.
pub fn universal_tag(label: &str) -> Option<&'static str> {
    let name = label.to_ascii_uppercase().replace(['-', '_'], "");
    Some(match name.as_str() {
        "N" | "NOUN" | "NOUNS" | "CN" | "NSG" | "NPL" => "NOUN",
        "PN" | "NAME" | "PROPERNOUN" | "PROPERNAME" | "PROPER" | "NPR" => "PROPN",
        "PRO" | "PRONOUN" | "RELPRO" | "RELPRON" | "POSS" | "WH" => "PRON",
        "V" | "VT" | "VI" | "TV" | "IV" | "DTV" | "VSG" | "VPL" => "VERB",
        "MODAL" | "COP" | "AUXG" | "AUXILIARY" | "I" | "T" | "INFL" => "AUX",
        "D" | "ART" | "ARTICLE" | "DETERMINER" => "DET",
        "P" | "PREP" | "PREPOSITION" => "ADP",
        "A" | "ADJECTIVE" => "ADJ",
        "ADVERB" | "DEG" => "ADV",
        "CONJ" | "CONJUNCTION" | "COORD" => "CCONJ",
        "C" | "COMP" => "SCONJ",
        "NUMBER" | "DIGIT" | "CARD" => "NUM",
        "PUNC" | "PU" => "PUNCT",
        "NEG" => "PART",
        _ => return UNIVERSAL_TAGS.into_iter().find(|tag| *tag == name),
    })
}

/// Whether a label above a word is a classroom tag, or that of a phrase, as in `(NP John)`.
pub fn is_classroom_label(label: &str) -> bool {
    let is_phrase = || {
        let phrase = phrase_label(label);
        matches!(&*phrase, "S" | "NP" | "NML" | "VP" | "PP" | "ADJP" | "ADVP" | "SBAR" | "" | "_")
    };
    universal_tag(label).is_some() || super::is_penn_tag(&label.to_ascii_uppercase()) || is_phrase()
}

/// The Penn phrase label that a label stands for, in capitals if it is no known alias.
pub fn phrase_label(label: &str) -> crate::Text {
    let name = label.split('^').next().unwrap_or(label).to_ascii_uppercase();
    match name.as_str() {
        "NX" | "NOM" | "NOMINAL" | "N'" | "NBAR" | "N-BAR" => "NML",
        "DP" | "D'" => "NP",
        "V'" | "VBAR" | "V-BAR" | "I'" | "T'" | "AUXP" => "VP",
        "P'" => "PP",
        "AP" | "A'" | "ADJS" => "ADJP",
        "IP" | "TP" | "SENTENCE" => "S",
        "CP" | "C'" | "S'" | "RC" | "RELCLAUSE" | "RELCL" => "SBAR",
        _ => &name,
    }
    .into()
}

/// A label for a phrase whose own is unknown, from its head child's and its first child's.
pub fn guessed_label(head: &str, first: &str) -> &'static str {
    match (head, first) {
        ("VP", "TO" | "MD" | "VB" | "VBD" | "VBP" | "VBZ") => "VP",
        ("S", "IN" | "WHNP" | "WHADVP" | "WDT" | "WP" | "WRB") => "SBAR",
        ("VP" | "S", _) => "S",
        _ if head.starts_with('V') => "VP",
        (_, "IN" | "TO") => "PP",
        _ if head.starts_with('N') || matches!(head, "PRP" | "DT" | "CD") => "NP",
        _ if head.starts_with('J') => "ADJP",
        _ if head.starts_with("RB") => "ADVP",
        _ => "FRAG",
    }
}
