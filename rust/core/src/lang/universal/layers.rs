//! The layers of phrases above a word, and the layer in which each of its dependents stands.

use crate::sentence::{Position, Word};

/// From the inside out. Above each of the main layers comes one for the conjuncts, and for whatever
/// else is adjoined to it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Layer {
    Fixed,
    Own,
    AboveOwn,
    Adposition,
    AboveAdposition,
    /// Auxiliaries, and a copula with its predicate.
    Predicate,
    AbovePredicate,
    Clause,
    AboveClause,
    /// Subordinators and relative phrases.
    Subordinate,
    AboveSubordinate,
}

use Layer::*;

impl Layer {
    fn above(self) -> Self {
        match self {
            Fixed | Own => AboveOwn,
            Adposition => AboveAdposition,
            Predicate => AbovePredicate,
            Clause => AboveClause,
            Subordinate => AboveSubordinate,
            adjoined => adjoined,
        }
    }
}

/// A sentence's words with each one's dependents in order, but for punctuation.
pub struct ContentArcs<'a> {
    pub words: &'a [Word],
    pub below: Vec<Vec<Position>>,
}

/// The relations with which a verb heads no clause, unless it has a subject or a subordinator.
const NO_CLAUSE: [&str; 20] = [
    "advmod",
    "amod",
    "aux",
    "case",
    "cc",
    "clf",
    "compound",
    "conj",
    "cop",
    "det",
    "discourse",
    "fixed",
    "flat",
    "goeswith",
    "mark",
    "nummod",
    "nmod",
    "nsubj",
    "obj",
    "iobj",
];

impl ContentArcs<'_> {
    pub fn base(&self, at: Position) -> &str {
        self.words[at].base_relation()
    }

    pub fn has(&self, at: Position, bases: &[&str]) -> bool {
        self.below[at].iter().any(|&other| bases.contains(&self.base(other)))
    }

    pub fn is_verb(&self, at: Position) -> bool {
        matches!(&*self.words[at].upos, "VERB" | "AUX")
    }

    fn is_subject(&self, at: Position) -> bool {
        matches!(self.base(at), "nsubj" | "csubj")
            || matches!(&*self.words[at].relation, "expl" | "expl:subj" | "expl:impers")
    }

    /// Whether the word heads a verb phrase.
    pub fn is_predicate(&self, at: Position) -> bool {
        self.has(at, &["nsubj", "csubj", "cop", "aux"])
            || self.is_verb(at)
                && (!NO_CLAUSE.contains(&self.base(at))
                    || self.base(at) == "conj"
                    || self.has(at, &["obj", "mark"]) && self.base(at) != "amod")
    }

    /// Whether the verb phrase needs it, and so is discontinuous if the subject comes between.
    fn is_complement(&self, at: Position) -> bool {
        matches!(self.base(at), "obj" | "iobj" | "xcomp" | "compound")
            || matches!(&*self.words[at].relation, "obl:arg" | "expl:pv")
    }

    /// The conjunction that opens a conjunct. It is the conjunct's sister, and no part of it.
    pub fn conjunction(&self, at: Position) -> Option<Position> {
        let first = self.below[at].first().copied();
        first.filter(|&first| first < at && self.base(first) == "cc" && self.base(at) == "conj")
    }

    /// The phrase with the relative word, if it opens the word's clause.
    fn relative_phrase(&self, at: Position) -> Option<Position> {
        let is_relative = |&word: &Position| {
            let mut types = self.words[word].features.split('|');
            types.any(|feature| feature.starts_with("PronType=") && feature.contains("Rel"))
        };
        let first = self.below[at].iter().copied().find(|&first| self.base(first) != "cc")?;
        let is_marked = is_relative(&first) || self.below[first].iter().any(is_relative);
        let is_likely = self.words[at].relation == "acl:relcl"
            && self.words[at].head < at.number()
            && self.words[first].upos == "PRON"
            && !self.words[first].features.contains("PronType=");
        let may_be =
            matches!(self.base(first), "nsubj" | "obj" | "iobj" | "obl" | "advmod" | "nmod");
        let is_modifier = |clause: Position| self.base(clause) == "acl";
        let may_be = may_be
            && (is_modifier(at)
                || self.base(at) == "conj"
                    && self.words[at].head.position().is_some_and(is_modifier));
        (first < at && may_be && (is_marked || is_likely)).then_some(first)
    }

    /// Where a conjunct stands: above the highest layer that it does not share with the first.
    fn conjunct_layer(&self, conjunct: Position, is_predicate: bool) -> Layer {
        let has_case = self.has(conjunct, &["case"]);
        if self.has(conjunct, &["mark"])
            || has_case && self.is_verb(conjunct)
            || self.relative_phrase(conjunct).is_some()
        {
            AboveSubordinate
        } else if self.has(conjunct, &["orphan"])
            || self.below[conjunct].iter().any(|&other| self.is_subject(other))
        {
            AboveClause
        } else if self.has(conjunct, &["aux", "cop"]) {
            AbovePredicate
        } else if has_case && !is_predicate {
            AboveAdposition
        } else {
            AboveOwn
        }
    }

    /// The layer that a dependent has if nothing is in its way, and whether it gives way: then it
    /// stands lower when a dependent of a lower layer is further out.
    fn wanted(&self, head: Position, at: Position, is_predicate: bool) -> (Layer, bool) {
        let is_verb = self.is_verb(head) && is_predicate;
        let is_nominal = !matches!(&*self.words[head].upos, "ADJ" | "ADV");
        match self.base(at) {
            "fixed" => (Fixed, false),
            "conj" => {
                let layer = self.conjunct_layer(at, is_verb);
                let is_verbal = is_predicate && !is_verb && self.is_verb(at);
                (if is_verbal { layer.max(AbovePredicate) } else { layer }, false)
            }
            "mark" => (Subordinate, true),
            "case" if is_verb => (Subordinate, true),
            "case" => (Adposition, false),
            "parataxis" if !is_predicate => (AboveAdposition, true),
            _ if !is_predicate => (Own, false),
            _ if self.is_subject(at) => (Clause, false),
            "cc" | "vocative" | "dislocated" | "discourse" | "parataxis" => (Clause, true),
            "aux" | "cop" => (Predicate, false),
            "obl" | "advcl" | "expl" | "iobj" if !is_verb && !self.is_complement(at) => {
                (Predicate, true)
            }
            "advmod" if !is_verb && is_nominal => (Predicate, true),
            _ => (Own, false),
        }
    }

    /// The word's dependents with their layers. On each side of it the layers rise outwards, so
    /// that no phrase has a gap, except where a verb phrase may be `discontinuous`.
    pub fn layers(&self, head: Position, discontinuous: bool) -> Vec<(Layer, Position)> {
        let (is_predicate, outside) = (self.is_predicate(head), self.conjunction(head));
        let relative = self.relative_phrase(head).filter(|_| is_predicate);
        let dependents = self.below[head].iter().copied().filter(|&at| Some(at) != outside);
        let (mut before, after): (Vec<_>, Vec<_>) = dependents.partition(|&at| at < head);
        before.reverse();
        let mut placed = Vec::new();
        for side in [before, after] {
            let mut wanted = vec![Own; side.len()];
            let mut limit = AboveSubordinate;
            for (layer, &at) in wanted.iter_mut().zip(&side).rev() {
                let (own, gives_way) = match relative {
                    Some(phrase) if phrase == at => (Subordinate, false),
                    _ => self.wanted(head, at, is_predicate),
                };
                *layer = if gives_way { own.min(limit) } else { own };
                // An adverb may modify a whole subordinate clause, and so holds nothing down.
                let is_loose = matches!(self.base(at), "advmod" | "advcl" | "conj" | "dep");
                if !gives_way && !is_loose {
                    limit = limit.min(if own <= Adposition { Own } else { own });
                }
            }
            let (mut reached, mut in_verb_phrase) = (Fixed, Own);
            for (own, at) in wanted.into_iter().zip(side) {
                let is_displaced = discontinuous
                    && reached == Clause
                    && own == Own
                    && self.is_verb(head)
                    && self.is_complement(at);
                if is_displaced {
                    placed.push((in_verb_phrase, at));
                    continue;
                }
                let is_pushed = own < reached;
                reached = reached.max(own);
                if self.base(at) == "conj"
                    || is_pushed && matches!(reached, Adposition | Subordinate)
                {
                    reached = reached.above();
                }
                if reached < Clause {
                    in_verb_phrase = reached.max(Own);
                }
                placed.push((reached, at));
            }
        }
        placed.sort_unstable();
        placed
    }
}
