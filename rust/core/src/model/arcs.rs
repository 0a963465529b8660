//! Decodes a network's arcs and morphology, for a tree that is already chosen.
//!
//! The heads are the spanning tree of maximum score, in which each arc that the phrase-structure
//! tree implies has a bonus. Each word then gets the best relation and universal tag that UD allows
//! together.

use crate::error::quoted;
use crate::lang::universal::validity::{fits, may_point};
use crate::learn::{argmax, softmax};
use crate::parse::neural::{Analysis, ArcScores, Morphology, Vectors, maximum_spanning_tree};
use crate::sentence::scheme::base_of;
use crate::sentence::{
    Arcs, Constraints, DependencyTree, Position, Sentence, Tree, Word, WordNumber,
};
use crate::{Error, Result};

/// The scores of an arc that a given phrase rules out, and of one that a given arc does.
const OUTSIDE_PHRASE: f32 = -1e4;
const FORBIDDEN: f32 = -1e7;
/// No relation that is further than this below the best one is considered.
const RELATION_BEAM: f32 = 12.0;

/// What a head and a relation gain, in nats, if the tree implies them and the converter is sure.
#[derive(Clone, Copy)]
pub struct Weights {
    head: f32,
    relation: f32,
    /// The converter is never taken to be less sure than this.
    least: f32,
    /// An arc that it has by a rule of the guidelines gains so many times as much.
    ruled: f32,
}

impl Weights {
    /// For the network's own best tree, and for a bare one that is given.
    pub const PARSED: Self = Self { head: 2.0, relation: 1.5, least: 0.1, ruled: 2.0 };
    pub const GIVEN: Self = Self { head: 3.0, relation: 2.0, least: 0.1, ruled: 8.0 };
    /// Function tags and traces show a tree that people made.
    pub const ANNOTATED: Self = Self { head: 40.0, relation: 12.0, least: 1.0, ruled: 2.0 };
    /// For arcs that must follow their tree, and for those that need not at all.
    pub const BOUND: Self = Self { head: 500.0, relation: 4.0, ..Self::PARSED };
    pub const NONE: Self = Self { head: 0.0, relation: 0.0, ..Self::PARSED };
}

/// Rules out the other heads of each word that is given one.
pub fn constrain(scores: &mut ArcScores, sentence: &Sentence) -> Result<()> {
    for arc in &sentence.constraints.arcs {
        if let Some(relation) = &arc.relation
            && !scores.relation_names().iter().any(|known| base_of(known) == base_of(relation))
        {
            let (arc, relation) = (arc.shown(&sentence.words), quoted(relation));
            return Err(Error::usage(format!(
                "the model knows no relation {relation}, which {arc} has; give one of UD's, or none"
            )));
        }
        let row = &mut scores.heads[arc.dependent.get()];
        row.fill(FORBIDDEN);
        row[arc.head.get()] = 0.0;
    }
    Ok(())
}

/// Gives the words their given arcs again, in case one was mended for being no valid UD.
pub fn impose(arcs: &mut Arcs, sentence: &Sentence) -> Result<()> {
    for arc in &sentence.constraints.arcs {
        let word = &mut arcs.words[arc.dependent];
        word.head = arc.head;
        word.relation = arc.relation.clone().unwrap_or(std::mem::take(&mut word.relation));
    }
    DependencyTree::check(&arcs.words).map_err(|(_, error)| error)
}

pub struct Decoder<'a> {
    pub sentence: &'a Sentence,
    pub vectors: &'a Vectors,
    pub scores: &'a ArcScores<'a>,
    pub morphology: &'a Morphology,
    pub weights: Weights,
}

impl Decoder<'_> {
    /// `implied` is the converter's analysis of the tree. It stands in for outputs that the
    /// network lacks.
    pub fn decode(&self, tree: &Tree, implied: Option<&Arcs>) -> Result<Arcs> {
        let sureness = |at: Position| {
            let confidences = implied.and_then(|implied| implied.confidences.as_ref());
            let is_ruled = implied.is_some_and(|all| all.exceptions.iter().any(|own| own.0 == at));
            let Weights { least, ruled, .. } = self.weights;
            confidences.map_or(0.5, |all| all[at]).max(least) * if is_ruled { ruled } else { 1.0 }
        };
        let mut scores = self.scores.heads.clone();
        for (at, word) in Position::enumerate(implied.iter().flat_map(|implied| &implied.words)) {
            scores[at.number().get()][word.head.get()] += self.weights.head * sureness(at);
        }
        if let Some(implied) = implied {
            self.keep_phrases_whole(&mut scores, &implied.words)?;
        }
        let heads = maximum_spanning_tree(&scores);
        let mut has_fixed = vec![false; heads.len()];
        let (mut arcs, mut confidences) = (Arcs::from(Vec::new()), Vec::new());
        // The later words of a fixed expression come first, as they free its head's tag.
        for (at, &leaf) in
            Position::enumerate(tree.word_nodes()).collect::<Vec<_>>().into_iter().rev()
        {
            let (number, theirs) = (at.number().get(), implied.map(|all| &all.words[at]));
            let mut word = theirs.cloned().unwrap_or_else(|| {
                let tag = tree.tag(leaf).unwrap_or("_").into();
                Word { tag, ..Word::new(tree.text(leaf), WordNumber::ROOT, "") }
            });
            let agrees = theirs.is_some() && word.head.get() == heads[number];
            word.head = WordNumber::new(heads[number]);
            let bonus = if agrees { self.weights.relation * sureness(at) } else { 0.0 };
            let relation = self.label(&mut word, at, bonus, has_fixed[number]);
            has_fixed[heads[number]] |= word.relation == "fixed";
            softmax(&mut scores[number]);
            confidences.push(scores[number][heads[number]] * relation);
            let mut reasons = implied.iter().flat_map(|implied| &implied.exceptions);
            arcs.exceptions.extend(match theirs.is_some() && !agrees {
                true => Some((at, "the network was surer of this head than of the tree's")),
                false => reasons.find(|reason| reason.0 == at).copied(),
            });
            arcs.words.push(word);
        }
        arcs.words.reverse();
        arcs.exceptions.reverse();
        confidences.reverse();
        Ok(Arcs { confidences: Some(confidences), ..arcs })
    }

    /// A phrase that is given meets the rest of the sentence only by the arcs that the tree implies
    /// or that are given, and by the words that head it.
    fn keep_phrases_whole(&self, scores: &mut [Vec<f32>], implied: &[Word]) -> Result<()> {
        let (Constraints { brackets, arcs }, words) =
            (&self.sentence.constraints, &self.sentence.words);
        for bracket in brackets {
            let holds = |word: usize| word > 0 && bracket.words.contains(&(word - 1));
            let mut leaving = arcs.iter().filter(|arc| {
                let word = &implied[arc.dependent];
                holds(arc.dependent.get()) && !holds(arc.head.get()) && holds(word.head.get())
            });
            if let Some(arc) = leaving.next().filter(|_| self.weights.head > 0.0) {
                return Err(Constraints::conflict(&bracket.shown(words), &arc.shown(words)));
            }
            let heads_it = |word: usize| holds(word) && !holds(implied[word - 1].head.get());
            for (word, row) in scores.iter_mut().enumerate().skip(1) {
                for (head, score) in row.iter_mut().enumerate() {
                    let is_open = match holds(word) {
                        true => holds(head) != heads_it(word),
                        false => !holds(head) || heads_it(head),
                    };
                    if !is_open && head != implied[word - 1].head.get() {
                        *score += OUTSIDE_PHRASE;
                    }
                }
            }
        }
        Ok(())
    }

    /// Sets the word's relation and morphology, and gives the relation's probability. The relation
    /// that it comes with gets the `bonus`.
    fn label(&self, word: &mut Word, at: Position, bonus: f32, heads_fixed: bool) -> f32 {
        let (number, names) = (at.number(), self.scores.relation_names());
        let mut relations = self.scores.relations(number.get(), word.head.get());
        if let Some(own) = names.iter().position(|name| *name == word.relation) {
            relations[own] += bonus;
        }
        let mut given = self.sentence.constraints.arcs.iter().filter(|arc| arc.dependent == number);
        if let Some(given) = given.find_map(|arc| arc.relation.as_ref()) {
            let others = names
                .iter()
                .zip(&mut relations)
                .filter(|(name, _)| base_of(name) != base_of(given));
            others.for_each(|(_, score)| *score = FORBIDDEN);
        }
        let (upos, features) = (word.upos.clone(), word.features.clone());
        let mut analyses = match self.morphology.upos.is_empty() {
            true => vec![Analysis { upos: &upos, features: &features, score: 0.0 }],
            false => self.morphology.analyses(self.vectors, number.get(), &word.tag),
        };
        if let Some(given) = self.sentence.given_tag(at.index())
            && analyses.iter().any(|analysis| analysis.upos == given)
        {
            analyses.retain(|analysis| analysis.upos == given);
        }
        let favourite = argmax(&relations);
        let likely =
            (0..names.len()).filter(|&own| relations[own] > relations[favourite] - RELATION_BEAM);
        let mut best = (f32::MIN, favourite, analyses.first());
        for relation in likely {
            let base = base_of(&names[relation]);
            for analysis in analyses.iter().filter(|_| may_point(base, word.head, number)) {
                let score = relations[relation] + analysis.score;
                let is_free = analysis.upos == "_" || (heads_fixed && analysis.upos != "PUNCT");
                if score > best.0 && (is_free || fits(base, analysis.upos)) {
                    best = (score, relation, Some(analysis));
                }
            }
        }
        word.relation = match &*names[best.1] {
            _ if word.head.is_root() => "root".into(),
            "root" => "dep".into(),
            name => name.into(),
        };
        if let Some(analysis) = best.2 {
            (word.upos, word.features) = (analysis.upos.clone(), analysis.features.clone());
        }
        // A model that was taught by CoNLL-U alone knows its words by their universal tags.
        let tag = if word.tag == "_" { &word.upos } else { &word.tag };
        if let Some(lemma) = self.morphology.lemma(self.vectors, number.get(), &word.form, tag) {
            word.lemma = lemma;
        }
        softmax(&mut relations);
        relations[best.1]
    }
}
