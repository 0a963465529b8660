//! What UD's guidelines ask of every treebank, whatever its mapping says.
//!
//! Each pass mends what follows from the guidelines alone. What they forbid and do not decide
//! becomes `dep`, and is reported as a configuration that the mapping should cover.

use smallvec::SmallVec;

use super::attach::features_column;
use super::reason::Reason;
use crate::Text;
use crate::lang::universal::validity::is_argument;
use crate::sentence::{ByHead, Position, Word, WordNumber};

pub struct Sentence<'a> {
    pub words: &'a mut [Word],
    pub reasons: &'a mut [Reason],
}

/// Whether a word with the first relation may have a dependent with the second. Function words have
/// almost none.
fn may_govern(relation: &str, dependent: &str) -> bool {
    let is_part = matches!(dependent, "fixed" | "goeswith" | "conj" | "reparandum");
    match relation {
        "punct" | "goeswith" | "fixed" => false,
        "flat" => dependent != "flat",
        "case" | "mark" | "aux" | "cop" | "cc" => is_part,
        "det" => is_part || matches!(dependent, "advmod" | "det" | "flat" | "compound" | "clf"),
        _ => true,
    }
}

/// The universal tags that a word with this relation may have, the most usual first.
fn tags_of(relation: &str) -> &'static [&'static str] {
    match relation {
        "det" => &["DET", "PRON"],
        "nummod" => &["NUM", "NOUN", "SYM"],
        "advmod" => &["ADV", "ADJ", "CCONJ", "DET", "PART", "SYM"],
        "expl" => &["PRON", "DET", "PART"],
        "aux" => &["AUX"],
        "cop" => &["AUX", "PRON", "DET", "SYM"],
        "case" => &["ADP", "ADV", "SCONJ", "CCONJ", "PART", "NOUN", "VERB", "SYM", "X"],
        "mark" => &["SCONJ", "ADP", "ADV", "CCONJ", "PART", "VERB", "SYM", "X"],
        "cc" => &["CCONJ", "SCONJ", "ADP", "ADV", "PART", "SYM", "X"],
        "punct" => &["PUNCT"],
        _ => &[],
    }
}

fn external_tag(word: &Word) -> Option<&str> {
    word.features.split('|').find_map(|item| item.strip_prefix("ExtPos="))
}

impl Sentence<'_> {
    fn all(&self) -> impl DoubleEndedIterator<Item = Position> + use<> {
        Position::all(self.words.len())
    }

    fn head(&self, word: Position) -> Option<Position> {
        self.words[word].head.position()
    }

    fn reattach(&mut self, word: Position, head: WordNumber, why: &'static str) {
        (self.words[word].head, self.reasons[word].guideline) = (head, Some(why));
    }

    fn relabel(&mut self, word: Position, relation: &str, why: &'static str) {
        (self.words[word].relation, self.reasons[word].guideline) = (relation.into(), Some(why));
    }

    fn give_up(&mut self, word: Position, gap: String) {
        (self.words[word].relation, self.reasons[word].gap) = ("dep".into(), Some(gap.into()));
    }

    /// The shape that UD gives every construction. The mapping's rewrites see the result.
    pub fn reshape(&mut self) {
        self.put_first_in_charge();
        self.free_function_words();
        self.place_conjunctions();
    }

    /// Coordinations, names, appositions and fixed expressions are headed by their first member.
    fn put_first_in_charge(&mut self) {
        const WHY: &str = "the first member is the head";
        for word in self.all() {
            while let Some(old) = self.head(word).filter(|&head| head > word)
                && matches!(
                    self.words[word].base_relation(),
                    "conj" | "flat" | "fixed" | "appos" | "goeswith"
                )
            {
                let (inner, outer) =
                    (self.words[word].relation.clone(), self.words[old].relation.clone());
                for other in self.all().filter(|&other| other != word) {
                    let Word { head, relation, .. } = &self.words[other];
                    if *head == old.number()
                        && (other < word || *relation == inner || inner == "fixed")
                    {
                        self.reattach(other, word.number(), WHY);
                    }
                }
                self.reasons.swap(word.index(), old.index());
                (self.reasons[word].tag, self.reasons[old].tag) =
                    (self.reasons[old].tag, self.reasons[word].tag);
                self.reattach(word, self.words[old].head, WHY);
                self.reattach(old, word.number(), WHY);
                (self.words[word].relation, self.words[old].relation) = (outer, inner);
            }
        }
    }

    /// What a function word would govern goes to its content word.
    fn free_function_words(&mut self) {
        for word in self.all() {
            while let Some(head) = self.head(word).filter(|&head| self.head(head).is_some())
                && !may_govern(self.words[head].base_relation(), self.words[word].base_relation())
                && self.words[word].relation != "punct"
            {
                self.reattach(word, self.words[head].head, "a function word has no dependents");
            }
        }
    }

    /// A conjunction belongs to the conjunct after it.
    fn place_conjunctions(&mut self) {
        let mut next = ByHead::new(self.words.len(), None);
        for word in self.all().rev() {
            let head = self.words[word].head;
            match (self.words[word].base_relation(), next[head]) {
                ("conj", _) => next[head] = Some(word.number()),
                ("cc", Some(conjunct)) if head < word.number() => {
                    self.reattach(word, conjunct, "a conjunction goes with the next conjunct");
                }
                _ => {}
            }
        }
    }

    /// Makes tags and relations agree, once the arcs are final.
    pub fn reconcile(&mut self) {
        self.mark_fixed_expressions();
        for word in self.all() {
            self.match_tag(word);
        }
        self.rename_obliques();
        self.keep_one_of_each_argument();
    }

    /// The first word of a fixed expression says what part of speech the whole is.
    fn mark_fixed_expressions(&mut self) {
        for word in self.all() {
            if self.words[word].base_relation() == "fixed" && self.words[word].upos == "PROPN" {
                self.relabel(word, "flat", "a name is no fixed expression");
            }
            let Some(head) =
                self.head(word).filter(|_| self.words[word].base_relation() == "fixed")
            else {
                continue;
            };
            let first = &mut self.words[head];
            let allowed = tags_of(first.base_relation());
            if external_tag(first).is_none_or(|own| !allowed.is_empty() && !allowed.contains(&own))
            {
                let feature = format!("ExtPos={}", allowed.first().copied().unwrap_or(&first.upos));
                let others = first.features.split('|').filter(|item| *item != "_");
                let column = features_column(
                    &mut [&*feature].into_iter().chain(others).collect::<SmallVec<[_; 8]>>(),
                );
                first.features = column;
            }
        }
    }

    fn match_tag(&mut self, at: Position) {
        const WHY: &str = "the relation follows the part of speech";
        let word = &self.words[at];
        let (relation, allowed) = (word.base_relation(), tags_of(word.base_relation()));
        if word.upos == "PUNCT" && !matches!(relation, "punct" | "root") {
            self.words[at].upos = "SYM".into();
            return self.match_tag(at);
        } else if allowed.is_empty() {
            return;
        }
        match (relation, external_tag(word).unwrap_or(&word.upos)) {
            (_, tag) if allowed.contains(&tag) => {}
            ("aux" | "cop", "VERB") => self.words[at].upos = Text::const_new("AUX"),
            ("advmod", "NOUN" | "PROPN" | "PRON" | "NUM" | "ADP") => self.relabel(at, "obl", WHY),
            ("advmod", "VERB" | "AUX") => self.relabel(at, "advcl", WHY),
            ("advmod", "INTJ") => self.relabel(at, "discourse", WHY),
            ("det", "NUM") => self.relabel(at, "nummod", WHY),
            ("det" | "nummod", "ADJ") => self.relabel(at, "amod", WHY),
            ("nummod", "DET" | "PRON") => self.relabel(at, "det", WHY),
            ("det", "NOUN" | "PROPN") => self.relabel(at, "nmod", WHY),
            (_, tag) => self.give_up(at, format!("{tag} as {relation}, which UD forbids")),
        }
    }

    /// A nominal that is an argument is no predicate, so what modifies it is `nmod`.
    fn rename_obliques(&mut self) {
        for word in self.all() {
            if self.words[word].base_relation() == "obl"
                && self.words[word].head.among(self.words).is_some_and(is_argument)
            {
                self.relabel(word, "nmod", "what modifies a nominal is nmod");
            }
        }
    }

    /// A predicate has one subject and one object.
    fn keep_one_of_each_argument(&mut self) {
        let mut seen = ByHead::new(self.words.len(), [false; 2]);
        for at in self.all() {
            let word = &self.words[at];
            let slot = match word.base_relation() {
                "nsubj" | "csubj" if !word.relation.ends_with(":outer") => 0,
                "obj" => 1,
                _ => continue,
            };
            if std::mem::replace(&mut seen[word.head][slot], true) {
                self.give_up(
                    at,
                    format!("a second {}, which UD forbids", ["subject", "object"][slot]),
                );
            }
        }
    }
}
