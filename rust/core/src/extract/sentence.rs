//! A sentence in UD, indexed for the questions that extraction asks.

use super::phrases::Phrases;
use crate::Text;
use crate::lang::meanings::{Class, Classes, Meanings, VerbForm};
use crate::sentence::{ByHead, DependencyTree, Record, Word, WordNumber};

/// No rule looks further up the tree than this, which keeps deep trees cheap.
pub const REACH: usize = 24;
pub const SUBJECTS: &[&str] = &["nsubj", "csubj"];
/// A verb under one of these relations predicates nothing.
const NO_PREDICATE: [&str; 10] =
    ["amod", "aux", "case", "cc", "compound", "cop", "fixed", "flat", "mark", "reparandum"];

pub struct Sentence<'a> {
    pub arcs: &'a DependencyTree,
    pub phrases: Phrases<'a>,
    pub is_english: bool,
    /// Each word after its head and its earlier sisters.
    pub top_down: Vec<WordNumber>,
    /// The first and last word below each word.
    pub extents: ByHead<(WordNumber, WordNumber)>,
    classes: ByHead<Classes>,
    /// In "the trouble is that he left", the copula that "left" has for the clause around its own.
    outer_copulas: ByHead<Option<WordNumber>>,
    confidences: Option<&'a [f32]>,
}

impl<'a> Sentence<'a> {
    pub fn of(record: &'a Record) -> Option<Self> {
        let arcs = record.dependencies.as_deref().filter(|arcs| !arcs.words().is_empty())?;
        let (words, is_english) = (arcs.words(), crate::lang::may_be_english(record));
        let phrases = Phrases::new(arcs, record.meta.surface.as_ref());
        let top_down = phrases.below(WordNumber::ROOT, |_| true);
        let mut extents = ByHead::from_fn(words.len(), |word| (word, word));
        for &word in top_down.iter().rev() {
            let ((first, last), above) = (extents[word], &mut extents[words[word].head]);
            *above = (above.0.min(first), above.1.max(last));
        }
        let meanings = Meanings::of_language(is_english, record.meta.language.code.as_deref());
        let classes =
            |at: WordNumber| at.among(words).map_or_else(Classes::default, |w| meanings.of(w));
        let outer_copula = |at: WordNumber| {
            let below = phrases.dependents(at).iter().copied();
            let is_copula = |&other: &WordNumber| words[other].relation == "cop";
            let has_two = below.clone().filter(is_copula).count() > 1;
            below
                .skip_while(|&other| !has_two && !words[other].relation.ends_with(":outer"))
                .find(is_copula)
        };
        Some(Self {
            classes: ByHead::from_fn(words.len(), classes),
            outer_copulas: ByHead::from_fn(words.len(), outer_copula),
            confidences: record.meta.arc_confidences.as_deref(),
            arcs,
            phrases,
            is_english,
            top_down,
            extents,
        })
    }

    pub fn size(&self) -> usize {
        self.arcs.words().len()
    }

    pub fn word(&self, at: WordNumber) -> &'a Word {
        &self.arcs.words()[at]
    }

    pub fn head(&self, at: WordNumber) -> WordNumber {
        self.word(at).head
    }

    /// The word's relation without its subtype. The root has none.
    pub fn base(&self, at: WordNumber) -> &'a str {
        at.among(self.arcs.words()).map_or("", Word::base_relation)
    }

    pub fn upos(&self, at: WordNumber) -> &'a str {
        at.among(self.arcs.words()).map_or("", |word| &word.upos)
    }

    pub fn form(&self, at: WordNumber) -> &'a str {
        at.among(self.arcs.words()).map_or("", |word| &word.form)
    }

    pub fn lemma(&self, at: WordNumber) -> Text {
        let word = self.word(at);
        if word.lemma == "_" { word.form.clone() } else { word.lemma.clone() }
    }

    pub fn has_feature(&self, at: WordNumber, feature: &str) -> bool {
        self.word(at).features.split('|').any(|own| own == feature)
    }

    pub fn is(&self, at: WordNumber, class: Class) -> bool {
        at.get() <= self.size() && self.classes[at].has(class)
    }

    pub fn verb_form(&self, at: WordNumber) -> Option<VerbForm> {
        VerbForm::of(at.among(self.arcs.words())?, self.is_english)
    }

    /// How sure the parser was of the word's arc. An arc that came without a figure counts as sure.
    pub fn confidence(&self, at: WordNumber) -> f32 {
        let given = self.confidences.and_then(|all| all.get(at.position()?.index()).copied());
        let written = || self.word(at).misc_value("Confidence")?.parse().ok();
        given.or_else(written).filter(|sure| (0.0..=1.0).contains(sure)).unwrap_or(1.0)
    }

    pub fn outer_copula(&self, at: WordNumber) -> Option<WordNumber> {
        self.outer_copulas[at]
    }

    /// The word's dependents, without those of an outer clause.
    pub fn dependents(&self, at: WordNumber) -> &[WordNumber] {
        let all = self.phrases.dependents(at);
        &all[all.partition_point(|&other| Some(other) <= self.outer_copulas[at])..]
    }

    /// The dependents that have one of these relations, subtypes aside.
    pub fn with(&self, at: WordNumber, bases: &[&str]) -> impl Iterator<Item = WordNumber> {
        self.dependents(at).iter().copied().filter(|&other| bases.contains(&self.base(other)))
    }

    pub fn has(&self, at: WordNumber, bases: &[&str]) -> bool {
        self.with(at, bases).next().is_some()
    }

    /// The first such dependent that is of the class.
    pub fn find(&self, at: WordNumber, bases: &[&str], class: Class) -> Option<WordNumber> {
        self.with(at, bases).find(|&other| self.is(other, class))
    }

    /// Whether a conjunction or preposition of the class introduces the word's phrase.
    pub fn is_marked(&self, at: WordNumber, class: Class) -> bool {
        self.markers(at).any(|marker| self.is(marker, class))
    }

    /// The words that introduce a phrase, with "when" and the parts of "as long as".
    pub fn markers(&self, at: WordNumber) -> impl Iterator<Item = WordNumber> {
        let is_marker = move |&other: &WordNumber| {
            self.base(other) != "advmod" || other < at && self.is(other, Class::Interrogative)
        };
        let first = self.with(at, &["mark", "case", "advmod"]).filter(is_marker);
        first.flat_map(|marker| std::iter::once(marker).chain(self.with(marker, &["fixed"])))
    }

    /// The word's head, that one's head, and so on for a while.
    pub fn ancestors(&self, at: WordNumber) -> impl Iterator<Item = WordNumber> {
        let above = |&at: &WordNumber| at.among(self.arcs.words())?.head.word();
        std::iter::successors(above(&at), above).take(REACH)
    }

    /// The first conjunct of the word's coordination, or else the word.
    pub fn first_conjunct(&self, at: WordNumber) -> WordNumber {
        let mut path = std::iter::once(at).chain(self.ancestors(at));
        path.find(|&at| self.base(at) != "conj").unwrap_or(at)
    }

    /// The conjunction that joins a conjunct: its own, or in a list that of a later one.
    pub fn conjunction(&self, at: WordNumber) -> Option<WordNumber> {
        let all = self.phrases.dependents(self.head(at));
        let later = all[all.partition_point(|&other| other < at)..].iter().take(REACH);
        let mut conjuncts = later.filter(|&&other| self.base(other) == "conj");
        conjuncts.find_map(|&other| self.with(other, &["cc"]).next())
    }

    /// Whether "or" joins the word to its later conjuncts.
    pub fn is_disjunction(&self, at: WordNumber) -> bool {
        self.with(at, &["conj"]).any(|other| self.find(other, &["cc"], Class::Or).is_some())
    }

    pub fn is_verb(&self, at: WordNumber) -> bool {
        matches!(self.upos(at), "VERB" | "AUX")
            && !NO_PREDICATE.contains(&self.base(at))
            && !self.is_proviso(at)
    }

    /// Whether the word is the "provided" of "provided that", whatever a parser made of it.
    pub fn is_proviso(&self, at: WordNumber) -> bool {
        let is = |at: WordNumber, forms: &[&str]| {
            forms.iter().any(|form| self.form(at).eq_ignore_ascii_case(form))
        };
        let mut next = at.next().until(WordNumber::all(self.size()).end).take(4);
        is(at, &["provided", "providing", "assuming", "supposing"])
            && next
                .find(|&word| !is(word, &[",", "however", "further", "always"]))
                .is_some_and(|word| is(word, &["that"]))
            && !self.has(at, &["nsubj", "aux"])
    }

    /// Whether "it" or "there" holds the subject's place. A reflexive pronoun does not.
    pub fn has_expletive(&self, at: WordNumber) -> bool {
        self.with(at, &["expl"]).any(|word| {
            matches!(&*self.word(word).relation, "expl" | "expl:subj")
                && !self.has_feature(word, "Reflex=Yes")
        })
    }

    pub fn is_nominal(&self, at: WordNumber) -> bool {
        matches!(self.upos(at), "NOUN" | "PROPN" | "PRON" | "NUM" | "SYM")
    }

    pub fn is_plural(&self, at: WordNumber) -> bool {
        self.has_feature(at, "Number=Plur") || self.has(at, &["conj"]) && !self.is_disjunction(at)
    }

    /// Whether a comma, a dash or a bracket stands before the word's phrase.
    pub fn is_set_off(&self, at: WordNumber) -> bool {
        let mut words = self.extents[at].0.through(at);
        let first = words.find(|&word| self.base(word) != "punct").unwrap_or(at);
        matches!(self.form(first.previous()), "," | "(" | "-LRB-" | "--" | "—" | "–")
    }
}
