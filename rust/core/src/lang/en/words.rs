//! The closed classes that enhanced UD and extraction ask about. Words are given in lower case.

pub fn is_relative_adverb(word: &str) -> bool {
    matches!(word, "where" | "when" | "why" | "how" | "whereby" | "wherein" | "whence")
        || matches!(word, "wherever" | "whenever" | "whereupon")
}

pub fn is_relative_word(word: &str) -> bool {
    matches!(word, "that" | "which" | "who" | "whom" | "whose" | "what") || is_relative_adverb(word)
}

/// Whether an adverb or a conjunction denies its predicate.
pub fn is_negator(word: &str) -> bool {
    matches!(word, "not" | "n't" | "nt" | "never" | "no" | "neither" | "nor")
}

/// Whether a negator before this word does not deny, as in "not only".
pub fn cancels_negator(word: &str) -> bool {
    word == "only"
}

/// Whether a negation reaches over this conjunction, as in "did not eat or drink".
pub fn carries_negation(word: &str) -> bool {
    matches!(word, "or" | "nor")
}

/// Whether a word that is written on to the one before makes one token with it.
pub fn is_enclitic(word: &str, tag: &str) -> bool {
    let bare = word.trim_start_matches(['\'', '`']);
    tag == "POS"
        || matches!(bare, "s" | "m" | "d" | "re" | "ve" | "ll" | "em" | "all" | "t")
        || matches!(word, "n't" | "nt" | "not" | "na" | "ta" | "a" | "no" | "me" | "r" | "n`t")
}

/// Whether an adverb denies its predicate once it is itself denied, as in "no longer".
pub fn passes_on_negator(word: &str) -> bool {
    matches!(word, "longer" | "even" | "yet" | "always" | "really" | "quite" | "ever")
}
