//! Mends what UD forbids and only a whole sentence shows, after its arcs and tags were chosen.

use crate::sentence::{Position, Word, WordNumber};

/// No search for a crossing arc goes further than this.
const FAR: usize = 200;

pub fn mend(words: &mut [Word]) {
    for at in Position::all(words.len()) {
        free_punctuation(words, at);
    }
    for at in Position::all(words.len()) {
        rename_oblique(words, at);
        uncross_punctuation(words, at);
    }
}

/// Punctuation has no dependents. The dash of `+/-` is a conjunct, and so is a symbol.
fn free_punctuation(words: &mut [Word], at: Position) {
    let Some(mark) = words[at].head.position() else { return };
    if words[mark].relation != "punct" || words[at].relation == "punct" {
        return;
    }
    if words[at].relation == "cc" && Position::FIRST.until(at).holds(words[mark].head) {
        (words[mark].relation, words[mark].upos) = ("conj".into(), "SYM".into());
    } else if !words[mark].head.is_root() {
        words[at].head = words[mark].head;
    }
}

/// A nominal that is an argument is no predicate, so what modifies it is `nmod`.
fn rename_oblique(words: &mut [Word], at: Position) {
    let is_argument = |head: &Word| {
        matches!(&*head.upos, "NOUN" | "PROPN" | "PRON")
            && ["nsubj", "obj", "iobj", "obl", "nmod", "vocative", "dislocated", "expl"]
                .contains(&head.base_relation())
    };
    let head = words[at].head.among(words);
    if words[at].relation.starts_with("obl")
        && words[at].base_relation() == "obl"
        && head.is_some_and(is_argument)
    {
        let is_unmarked = words[at].relation == "obl:unmarked";
        words[at].relation = if is_unmarked { "nmod:unmarked" } else { "nmod" }.into();
    }
}

/// A mark whose arc passes over a word that is not below its head goes to the word beside it.
/// The converter untangles marks itself, except in a tree that is discontinuous as it is given.
fn uncross_punctuation(words: &mut [Word], at: Position) {
    let (mark, head) = (at.number(), words[at].head);
    if words[at].relation != "punct" || head.is_root() || mark.distance(head) > FAR {
        return;
    }
    let between = mark.between(head);
    let is_below = |word: WordNumber| {
        let above = |&word: &WordNumber| words[word].head.word();
        between.contains(&words[word].head)
            || std::iter::successors(Some(word), above).take(FAR).any(|word| word == head)
    };
    if between.clone().all(is_below) {
        return;
    }
    let is_word = |&word: &WordNumber| words[word].relation != "punct";
    let beside =
        if head < mark { between.rev().find(is_word) } else { between.clone().find(is_word) };
    words[at].head = beside.unwrap_or(head);
}
