//! The one pass that makes arcs valid UD, whichever model or rule has chosen them.
//!
//! It mends what UD's guidelines forbid in every language. A decoder does better to avoid a fault
//! than to have it mended, so [`fits`] and [`may_point`] are there for decoders too.

use super::relations::takes_punctuation;
use crate::sentence::{Position, Word, WordNumber};

/// No search for an ancestor or for a crossing arc goes further than this.
const FAR: usize = 200;
/// How many words up from each of a mark's neighbours its new head is looked for.
const MAX_CLIMB: usize = 16;

/// Whether a word with this relation, without its subtype, may have the universal tag.
pub fn fits(relation: &str, upos: &str) -> bool {
    match relation {
        "root" => true,
        _ if relation == "punct" || upos == "PUNCT" => relation == "punct" && upos == "PUNCT",
        "aux" => upos == "AUX",
        "cop" => matches!(upos, "AUX" | "PRON" | "DET" | "SYM"),
        "det" => matches!(upos, "DET" | "PRON"),
        "nummod" => matches!(upos, "NUM" | "NOUN" | "SYM"),
        "advmod" => matches!(upos, "ADV" | "ADJ" | "CCONJ" | "DET" | "PART" | "SYM"),
        "expl" => matches!(upos, "PRON" | "DET" | "PART"),
        "case" => !matches!(upos, "PROPN" | "ADJ" | "PRON" | "DET" | "NUM" | "AUX" | "INTJ"),
        "mark" => {
            matches!(upos, "SCONJ" | "PART" | "ADP" | "ADV" | "VERB" | "SYM" | "X" | "CCONJ")
        }
        "cc" => matches!(upos, "CCONJ" | "SYM" | "ADV" | "ADP" | "SCONJ" | "PART" | "X"),
        "fixed" => upos != "PROPN",
        _ => true,
    }
}

/// Whether the relation, without its subtype, may join these two words.
pub fn may_point(relation: &str, head: WordNumber, dependent: WordNumber) -> bool {
    match relation {
        _ if relation == "root" || head.is_root() => relation == "root" && head.is_root(),
        "goeswith" => head.next() == dependent,
        "conj" | "flat" | "fixed" | "appos" => head < dependent,
        _ => true,
    }
}

/// The part of speech that a fixed expression with this relation has as a whole.
pub fn external_tag(relation: &str) -> Option<&'static str> {
    Some(match relation {
        "case" => "ADP",
        "mark" => "SCONJ",
        "cc" => "CCONJ",
        "aux" | "cop" | "nummod" | "punct" => return None,
        "det" | "expl" | "obj" | "iobj" | "obl" | "nmod" | "nsubj" => "PRON",
        _ => "ADV",
    })
}

/// Whether a word with the relation `above` may have a dependent with the relation `below`.
fn may_govern(above: &str, below: &str) -> bool {
    let is_usual = || matches!(below, "goeswith" | "reparandum" | "conj" | "punct");
    match above {
        "punct" => below == "punct",
        "goeswith" => false,
        "fixed" => is_usual(),
        "cc" => is_usual() || below == "fixed",
        "aux" | "cop" => is_usual() || matches!(below, "fixed" | "cc"),
        "case" | "mark" => is_usual() || matches!(below, "fixed" | "cc" | "advmod" | "obl"),
        "det" => {
            may_govern("case", below)
                || matches!(
                    below,
                    "det" | "case" | "clf" | "flat" | "compound" | "discourse" | "parataxis"
                )
        }
        _ => true,
    }
}

/// The heads must form a tree.
pub fn make_valid(words: &mut [Word]) {
    for at in Position::all(words.len()) {
        free_function_word(words, at);
    }
    let mut roles = vec![Roles::default(); words.len()];
    for at in Position::all(words.len()).rev() {
        rename(words, at, &mut roles);
    }
    // A renamed arc may be one that its head cannot have.
    for at in Position::all(words.len()) {
        free_function_word(words, at);
    }
    for (word, roles) in words.iter_mut().zip(&roles) {
        complete(word, roles);
    }
    uncross_punctuation(words);
}

/// Hangs a word that depends on a function word, and may not, from the word above that.
fn free_function_word(words: &mut [Word], at: Position) {
    while let Some(head) = words[at].head.position()
        && !may_govern(words[head].base_relation(), words[at].base_relation())
        && !words[head].head.is_root()
    {
        // The dash of `+/-` is a conjunct, and so is a symbol.
        let is_conjunct = words[at].relation == "cc" && words[head].head < at.number();
        if is_conjunct && words[head].relation == "punct" {
            (words[head].relation, words[head].upos) = ("conj".into(), "SYM".into());
        } else {
            words[at].head = words[head].head;
        }
    }
}

/// Which dependents a word has been seen to have.
#[derive(Clone, Default)]
struct Roles {
    subject: bool,
    object: bool,
    fixed: bool,
    later_part: bool,
}

/// Renames an arc that its head cannot have. The words to its right are done, and a head's
/// nearer subject or later object is the one that keeps its name.
fn rename(words: &mut [Word], at: Position, roles: &mut [Roles]) {
    let Some(head) = words[at].head.position() else { return };
    let (word, above, roles) = (&words[at], &words[head], &mut roles[head]);
    let is_taken = |role: &mut bool| std::mem::replace(role, true);
    let new = match word.base_relation() {
        "nsubj" | "csubj" if word.relation.ends_with(":outer") => return,
        "nsubj" if is_taken(&mut roles.subject) => "nsubj:outer",
        "csubj" if is_taken(&mut roles.subject) => "csubj:outer",
        "obj" if is_taken(&mut roles.object) => "iobj",
        "conj" | "flat" | "fixed" | "appos" | "goeswith" if at < head => "dep",
        "case" if word.upos == "AUX" => "aux",
        "fixed" => return roles.fixed = true,
        "goeswith" => return roles.later_part = true,
        // A nominal that is an argument is no predicate, so what modifies it is `nmod`.
        "obl" if is_argument(above) && word.relation == "obl:unmarked" => "nmod:unmarked",
        "obl" if is_argument(above) => "nmod",
        _ => return,
    };
    words[at].relation = new.into();
}

/// Whether the word is a nominal that is no predicate.
pub fn is_argument(word: &Word) -> bool {
    matches!(&*word.upos, "NOUN" | "PROPN" | "PRON")
        && ["nsubj", "obj", "iobj", "obl", "nmod", "vocative", "dislocated", "expl"]
            .contains(&word.base_relation())
}

/// Gives a split word its `Typo`, and a fixed expression its `ExtPos`.
fn complete(word: &mut Word, roles: &Roles) {
    // A verb with a subject of its own heads a clause.
    if roles.subject && word.upos == "VERB" && word.base_relation() == "nsubj" {
        word.relation = word.relation.replacen('n', "c", 1).into();
    }
    if word.upos == "_" {
        return;
    } else if word.relation == "goeswith" {
        (word.upos, word.lemma, word.features) = ("X".into(), Word::UNKNOWN, Word::UNKNOWN);
    } else if roles.later_part {
        add_feature(word, "Typo=Yes");
    }
    if let Some(tag) = roles.fixed.then(|| external_tag(word.base_relation())).flatten() {
        add_feature(word, &format!("ExtPos={tag}"));
    }
}

/// Adds a feature in its place, unless the word has a value for it.
pub fn add_feature(word: &mut Word, new: &str) {
    let name = &new[..=new.find('=').unwrap_or(0)];
    let mut features: Vec<_> = word.features.split('|').filter(|&old| old != "_").collect();
    if !features.iter().any(|old| old.starts_with(name)) {
        features.push(new);
        features.sort_by_key(|feature| feature.to_ascii_lowercase());
        word.features = features.join("|").into();
    }
}

fn ancestors(words: &[Word], word: WordNumber) -> impl Iterator<Item = WordNumber> {
    std::iter::successors(Some(word), |&word| words[word].head.word())
}

/// Whether all that lies between the mark and the head is below that head, and none of it has an
/// arc over the mark.
fn is_clear(words: &[Word], mark: WordNumber, head: WordNumber) -> bool {
    let between = mark.between(head);
    let is_beyond = |word: WordNumber| word != mark && (word < mark) == (mark < head);
    let is_held = |word: WordNumber| {
        let above = words[word].head;
        between.contains(&above)
            || (!is_beyond(above) && ancestors(words, word).take(FAR).any(|other| other == head))
    };
    let beyond = match mark < head {
        true => WordNumber::new(mark.get().saturating_sub(FAR).max(1)).until(mark),
        false => mark.next().through(WordNumber::new(words.len().min(mark.get() + FAR))),
    };
    between.is_empty()
        || (between.clone().all(is_held)
            && !beyond.into_iter().any(|word| between.contains(&words[word].head)))
}

/// Moves each mark whose arc crosses another, which no scheme allows.
pub fn uncross_punctuation(words: &mut [Word]) {
    // Moving one mark may clear the way for another, or block it.
    for _ in 0..2 {
        let mut has_moved = false;
        for mark in WordNumber::all(words.len()) {
            let old = words[mark].head;
            if words[mark].relation != "punct" || old.is_root() || mark.distance(old) > FAR {
                continue;
            } else if !is_clear(words, mark, old) {
                (words[mark].head, has_moved) = (clear_head(words, mark).unwrap_or(old), true);
            }
        }
        if !has_moved {
            return;
        }
    }
}

/// The farthest word that the mark can reach among its neighbours and those above them, since
/// marks set off whole phrases.
fn clear_head(words: &[Word], mark: WordNumber) -> Option<WordNumber> {
    let is_word = |&word: &WordNumber| words[word].relation != "punct";
    let before = WordNumber::FIRST.until(mark).rev().take(FAR).find(is_word);
    let after = mark.next().through(WordNumber::new(words.len())).take(FAR).find(is_word);
    let nearby = [before, after].into_iter().flatten();
    let nearby = nearby.flat_map(|word| ancestors(words, word).take(MAX_CLIMB));
    nearby
        .filter(|&head| !ancestors(words, head).take(FAR).any(|above| above == mark))
        .filter(|&head| is_word(&head) && is_clear(words, mark, head))
        .max_by_key(|&head| (takes_punctuation(words[head].base_relation()), head.distance(mark)))
}
