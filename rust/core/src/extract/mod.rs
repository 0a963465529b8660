//! Who did what to whom: each predicate of a sentence in UD, with its arguments as phrases.
//!
//! It reads the enhanced graph, so shared and controlled subjects are there and a relative pronoun
//! has given way to its noun. A sentence without a graph is read from its basic arcs.

mod phrases;

use rustc_hash::FxHashMap;

pub use self::phrases::{Phrase, Phrases};
use crate::Text;
use crate::lang::en::words::{cancels_negator, carries_negation, is_negator, passes_on_negator};
use crate::sentence::scheme::base_of;
use crate::sentence::{DependencyTree, GraphId, Record, Word, WordNumber};
use crate::spelling::folded;

pub struct Argument {
    pub phrase: Phrase,
    pub relation: Text,
}

pub struct Predicate {
    pub phrase: Phrase,
    pub lemma: Text,
    pub particle: Option<Text>,
    pub negated: bool,
    pub passive: bool,
    pub subjects: Vec<Argument>,
    pub objects: Vec<Argument>,
    pub obliques: Vec<Argument>,
    /// Clauses and secondary predicates.
    pub complements: Vec<Argument>,
}

/// A verb under one of these relations predicates nothing.
const NO_PREDICATE: [&str; 10] =
    ["amod", "aux", "case", "cc", "compound", "cop", "fixed", "flat", "mark", "reparandum"];

/// A node's dependents with their relations.
type Below<'a> = [(GraphId, &'a str)];

struct Reading<'a> {
    arcs: &'a DependencyTree,
    phrases: Phrases<'a>,
    is_english: bool,
    below: FxHashMap<GraphId, Vec<(GraphId, &'a str)>>,
}

/// The predicates of a record that has arcs, in the sentence's order.
pub fn predicates(record: &Record) -> Vec<Predicate> {
    let Some(arcs) = record.dependencies.as_deref() else { return Vec::new() };
    let basic = WordNumber::enumerate(arcs.words());
    let basic =
        basic.map(|(at, word)| (GraphId::word(word.head), GraphId::word(at), &*word.relation));
    let mut below = FxHashMap::<_, Vec<_>>::default();
    for (head, dependent, relation) in if arcs.has_graph() { arcs.graph() } else { basic.collect() }
    {
        below.entry(head).or_default().push((dependent, relation));
    }
    let is_english = crate::lang::may_be_english(record);
    let phrases = Phrases::new(arcs, record.meta.surface.as_ref(), is_english);
    let reading = Reading { arcs, phrases, is_english, below };
    arcs.nodes().into_iter().filter_map(|(id, word)| reading.predicate(id, word)).collect()
}

/// Outside English, only a word's features show that it negates.
fn is_negative(word: &Word) -> bool {
    word.features.split('|').any(|feature| matches!(feature, "Polarity=Neg" | "PronType=Neg"))
}

fn has(below: &Below, bases: &[&str]) -> bool {
    below.iter().any(|(_, relation)| bases.contains(&base_of(relation)))
}

impl<'a> Reading<'a> {
    fn below(&self, node: GraphId) -> &Below<'a> {
        self.below.get(&node).map_or(&[], Vec::as_slice)
    }

    /// The dependents that the basic tree gives a word, or the graph an empty node.
    fn own(&self, node: GraphId, bases: &[&str]) -> impl Iterator<Item = (GraphId, &'a Word)> {
        self.below(node).iter().filter_map(move |&(id, relation)| {
            let word = self.arcs.node(id).filter(|_| bases.contains(&base_of(relation)))?;
            (node.empty > 0 || word.head == node.word).then_some((id, word))
        })
    }

    fn predicate(&self, id: GraphId, word: &Word) -> Option<Predicate> {
        let below = self.below(id);
        let is_verb =
            matches!(&*word.upos, "VERB" | "AUX") && !NO_PREDICATE.contains(&word.base_relation());
        // The graph may give a subject to a noun that is only an antecedent, or a verb's conjunct.
        let follows_verb = self.arcs.node(GraphId::word(word.head)).is_some_and(|first| {
            word.base_relation() == "conj" && first.upos == "VERB" && word.upos != "ADJ"
        });
        let is_said = self.own(id, &["nsubj", "csubj", "cop"]).next().is_some()
            || has(below, &["nsubj", "csubj"]) && !has(below, &["ref"]) && !follows_verb;
        if !is_verb && !is_said || word.base_relation() == "reparandum" {
            return None;
        }
        let spoken = self.arcs.spoken(id)?;
        let argument = |dependent: GraphId, relation: &str| {
            let phrase = self.phrases.argument(self.arcs.spoken(dependent)?, id.word, relation);
            Some(Argument { phrase, relation: relation.into() })
        };
        let arguments = |bases: &[&str]| -> Vec<_> {
            let is_wanted = |&&(at, relation): &&(GraphId, &str)| {
                let is_stranded = self.arcs.node(at).is_some_and(|word| word.upos == "ADP");
                bases.contains(&base_of(relation)) && !is_stranded && self.arcs.node(at).is_some()
            };
            below.iter().filter(is_wanted).filter_map(|&(at, label)| argument(at, label)).collect()
        };
        let passive = word.features.contains("Voice=Pass")
            || below.iter().any(|(_, label)| label.contains(":pass") || *label == "obl:agent");
        let mut subjects = arguments(&["nsubj", "csubj"]);
        if subjects.is_empty()
            && let Some(noun) = self.modified_noun(id, word)
        {
            subjects.extend(argument(noun, if passive { "nsubj:pass" } else { "nsubj" }));
        }
        let is_particle = |(_, word): &(GraphId, &Word)| word.relation == "compound:prt";
        Some(Predicate {
            phrase: if is_verb {
                self.phrases.word(spoken)
            } else {
                self.phrases.predicate(spoken)
            },
            lemma: if word.lemma == "_" { word.form.clone() } else { word.lemma.clone() },
            particle: self
                .own(id, &["compound"])
                .find(is_particle)
                .map(|(_, word)| word.form.clone()),
            negated: self.is_negated(id) || self.inherits_negation(id, word),
            passive,
            subjects,
            objects: arguments(&["obj", "iobj"]),
            obliques: arguments(&["obl"]),
            complements: arguments(&["ccomp", "xcomp"]),
        })
    }

    /// The noun of a bare participle, as in "the house built by Tom".
    fn modified_noun(&self, id: GraphId, word: &Word) -> Option<GraphId> {
        let first = if word.base_relation() == "conj" { GraphId::word(word.head) } else { id };
        let clause = self.arcs.node(first).filter(|clause| clause.relation == "acl")?;
        (!has(self.below(first), &["mark", "case"])).then_some(GraphId::word(clause.head))
    }

    fn is_negated(&self, node: GraphId) -> bool {
        if !self.is_english {
            let mut words = self.own(node, &["advmod", "aux", "cop"]).map(|(_, word)| word);
            return self.arcs.node(node).is_some_and(is_negative) || words.any(is_negative);
        }
        let spelled = |at: WordNumber| at.among(self.arcs.words()).map(|word| folded(&word.form));
        let denies = |id: GraphId, word: &Word| {
            is_negator(&folded(&word.form))
                && !spelled(id.word.next()).is_some_and(|next| cancels_negator(&next))
        };
        self.own(node, &["advmod", "cc"]).any(|(id, word)| {
            // In "no longer", the negator is one step further down.
            let is_before = |(inner, word): (GraphId, &Word)| inner < id && denies(inner, word);
            denies(id, word)
                || passes_on_negator(&folded(&word.form))
                    && self.own(id, &["advmod"]).any(is_before)
        })
    }

    fn inherits_negation(&self, id: GraphId, word: &Word) -> bool {
        let first = GraphId::word(word.head);
        let carries = |(sister, _): (GraphId, &Word)| {
            sister >= id
                && self.own(sister, &["cc"]).any(|(_, cc)| carries_negation(&folded(&cc.form)))
        };
        self.is_english
            && word.base_relation() == "conj"
            && self.own(id, &["nsubj", "csubj", "aux", "cop"]).next().is_none()
            && self.is_negated(first)
            && self.own(first, &["conj"]).any(carries)
    }
}
