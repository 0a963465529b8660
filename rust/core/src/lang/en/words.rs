//! The closed classes that enhanced UD and extraction ask about. Words are given in lower case.

use crate::lang::meanings::VerbForm;

pub fn is_relative_adverb(word: &str) -> bool {
    matches!(word, "where" | "when" | "why" | "how" | "whereby" | "wherein" | "whence")
        || matches!(word, "wherever" | "whenever" | "whereupon")
}

pub fn is_relative_word(word: &str) -> bool {
    matches!(word, "that" | "which" | "who" | "whom" | "whose" | "what") || is_relative_adverb(word)
}

/// Whether the verb's subject is that of its infinitive even after an object: "promised her to go".
pub fn controls_by_subject(lemma: &str) -> bool {
    matches!(lemma, "promise" | "vow" | "swear" | "pledge" | "threaten" | "guarantee" | "offer")
}

/// Whether a word that is written on to the one before makes one token with it.
pub fn is_enclitic(word: &str, tag: &str) -> bool {
    let bare = word.trim_start_matches(['\'', '`']);
    tag == "POS"
        || matches!(bare, "s" | "m" | "d" | "re" | "ve" | "ll" | "em" | "all" | "t")
        || matches!(word, "n't" | "nt" | "not" | "na" | "ta" | "a" | "no" | "me" | "r" | "n`t")
}

pub fn verb_form(tag: &str) -> Option<VerbForm> {
    Some(match tag {
        "VBD" => VerbForm::Past,
        "VBZ" | "VBP" | "MD" => VerbForm::Present,
        "VB" => VerbForm::Base,
        "VBN" => VerbForm::Participle,
        "VBG" => VerbForm::Gerund,
        _ => return None,
    })
}

/// Whether a past tense is spelled otherwise than its verb's participle, as "went" is and "fed" is not.
pub fn is_only_past(word: &str) -> bool {
    let forms = "was were did went came became saw took gave ate ran began wrote fell drove broke spoke \
        chose grew knew threw flew drew rose wore sang drank swam stole forgot woke rode hid shook sank";
    forms.split(' ').any(|form| form == word)
}

/// The form of "be" for a subject in the third person.
pub fn copula(is_plural: bool, is_past: bool) -> &'static str {
    [["is", "are"], ["was", "were"]][usize::from(is_past)][usize::from(is_plural)]
}
