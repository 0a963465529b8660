//! Who did what to whom: each predicate with its arguments as phrases.

use super::circumstances::{self, Circumstance};
use super::frames::Link;
use super::phrases::Phrase;
use super::sentence::SUBJECTS;
use super::stance::{modal_name, negation};
use super::{Reading, Row};
use crate::Text;
use crate::lang::meanings::Class;
use crate::sentence::scheme::base_of;
use crate::sentence::{GraphId, WordNumber};

#[derive(Clone)]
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
    pub modal: Option<Text>,
    /// The lemma of the predicate that it is embedded under.
    pub parent: Option<Text>,
    pub subjects: Vec<Argument>,
    pub objects: Vec<Argument>,
    pub indirect_objects: Vec<Argument>,
    pub obliques: Vec<Argument>,
    /// Clauses and secondary predicates.
    pub complements: Vec<Argument>,
    pub times: Vec<Argument>,
    pub places: Vec<Argument>,
    pub manners: Vec<Argument>,
}

/// How much less sure a row is for each argument that is understood and not its predicate's own.
const UNDERSTOOD: f32 = 0.9;

impl<'a> Reading<'a> {
    /// The predicates in the sentence's order, with those that gapping leaves out.
    pub fn predicates(&self) -> Vec<Row<Predicate>> {
        let s = self.sentence();
        let mut rows = Vec::new();
        for (node, _) in s.arcs.nodes() {
            let Some(at) = s.arcs.spoken(node).filter(|&at| self.frames[at].is_predicate) else {
                continue;
            };
            let mut links = match node.empty {
                0 => self.frames[at].subjects.clone(),
                _ => self.frames.links(node, SUBJECTS),
            };
            let mut others = self.frames.fronted_obliques(at);
            others.extend(self.frames.links(node, &["obj", "iobj", "obl", "ccomp", "xcomp"]));
            others.dedup_by_key(|link| link.0);
            links.extend(others);
            links.extend(self.frames.links(node, &["advmod", "advcl"]));
            // "Bought tea but not coffee" says two things, and the second is a denial.
            let [said, denied] =
                [false, true].map(|is_denied| self.conjuncts(&links, at, is_denied));
            let has_denial = said != denied;
            rows.push(self.predicate(node, at, &said, false));
            rows.extend(has_denial.then(|| self.predicate(node, at, &denied, true)));
        }
        rows
    }

    fn argument(&self, word: WordNumber, predicate: WordNumber, relation: &str) -> Phrase {
        let s = self.sentence();
        let clause = s.first_conjunct(s.head(word));
        if s.is_marked(word, Class::Collective) || self.is_one_report(word, relation) {
            s.phrases.whole(word)
        } else if s.find(word, &["nmod", "det"], Class::Whose).is_some() && s.base(clause) == "acl"
        {
            // "Whose son" names nobody without the noun before it.
            let first = self
                .nominal(s.head(clause), clause)
                .into_iter()
                .filter(|&at| s.base(at) != "punct")
                .min();
            s.phrases.stretch(word, first.unwrap_or(word).min(word), word)
        } else {
            s.phrases.argument(word, predicate, relation)
        }
    }

    /// Whether a complement has conjuncts that need its subject, and so is not split.
    fn is_one_report(&self, word: WordNumber, relation: &str) -> bool {
        relation == "ccomp"
            && self
                .sentence()
                .with(word, &["conj"])
                .any(|other| self.frames[other].leader.is_some())
    }

    /// The links with one for each conjunct. Where some are excluded, it gives only those or only
    /// the others.
    fn conjuncts(&self, links: &[Link<'a>], at: WordNumber, excluded: bool) -> Vec<Link<'a>> {
        let each = |&(first, relation): &Link<'a>| {
            let mut all = self.frames.conjuncts(first, at);
            all.truncate(if self.is_one_report(first, relation) { 1 } else { all.len() });
            let is_excluded = |word: &WordNumber| {
                !self.frames[*word].is_predicate && negation::is_excluded(self.sentence(), *word)
            };
            if all.iter().any(is_excluded) && !all.iter().all(is_excluded) {
                all.retain(|word| is_excluded(word) == excluded);
            }
            all.into_iter().map(move |word| (word, relation))
        };
        links.iter().flat_map(each).collect()
    }

    fn predicate(
        &self,
        node: GraphId,
        at: WordNumber,
        links: &[Link],
        is_denial: bool,
    ) -> Row<Predicate> {
        let (s, stance) = (self.sentence(), &self.stances[at]);
        let passive = self.frames.is_passive(at);
        let arguments = |is_wanted: &dyn Fn(WordNumber, &str) -> bool| {
            let wanted = links.iter().filter(|link| is_wanted(link.0, base_of(link.1)));
            let argument = |&(word, relation): &Link| {
                let relation = match relation {
                    "nsubj" | "nsubj:pass" if passive => "nsubj:pass",
                    "nsubj:pass" => "nsubj",
                    other => other,
                };
                Argument {
                    phrase: self.argument(word, node.word, relation),
                    relation: relation.into(),
                }
            };
            wanted.map(argument).collect()
        };
        let with = |bases: &[&str]| arguments(&|_, base| bases.contains(&base));
        let telling =
            |kind| arguments(&|word, base| circumstances::of(s, word, base, at) == Some(kind));
        let is_recipient = |word: WordNumber| {
            let is_dative = s.has_feature(word, "Case=Dat") && !s.has(word, &["case"]);
            is_dative
                || s.is(at, Class::Gives)
                    && s.is_marked(s.first_conjunct(word), Class::Recipient)
                    && !circumstances::is_time(s, word)
                    && !s.has(word, &["acl", "ccomp"])
        };
        let negators = negation::negators(&self.frames, at);
        let is_particle = |&word: &WordNumber| {
            let is_direction = s.is(word, Class::Directional) || s.is(word, Class::Locative);
            s.word(word).relation == "compound:prt"
                || s.is_english && s.base(word) == "advmod" && word == at.next() && is_direction
        };
        let predicate = Predicate {
            phrase: if s.is_verb(at) {
                s.phrases.word(at)
            } else {
                s.phrases.predicate(at, |word| negators.contains(&word))
            },
            lemma: s.lemma(at),
            particle: s
                .with(at, &["compound", "advmod"])
                .find(is_particle)
                .map(|word| s.form(word).into()),
            negated: stance.negated != is_denial,
            passive,
            modal: stance.modal.map(|modal| modal_name(s, modal)),
            parent: stance.setting.parent.map(|parent| s.lemma(parent)),
            subjects: with(SUBJECTS),
            objects: with(&["obj"]),
            indirect_objects: arguments(&|word, base| {
                base == "iobj" || base == "obl" && is_recipient(word)
            }),
            obliques: with(&["obl"]),
            complements: arguments(&|word, base| {
                matches!(base, "ccomp" | "xcomp")
                    || base == "advcl" && self.frames.is_complement_gerund(s.first_conjunct(word))
            }),
            times: telling(Circumstance::Time),
            places: telling(Circumstance::Place),
            manners: telling(Circumstance::Manner),
        };
        let is_core = |link: &&Link| matches!(base_of(link.1), "nsubj" | "csubj" | "obj" | "iobj");
        let sureness = |link: &Link| {
            let is_own = s.head(s.first_conjunct(link.0)) == at;
            if is_own { s.confidence(link.0) } else { UNDERSTOOD * s.confidence(link.0).sqrt() }
        };
        let confidence =
            s.confidence(at) * links.iter().filter(is_core).map(sureness).product::<f32>();
        self.row(at, predicate, confidence)
    }
}
