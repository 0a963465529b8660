//! Decodes a network's tree and arcs together, so that they tell one story.
//!
//! The two meet through the converter, which says what arcs a tree implies. First the arcs rerank
//! the best few trees: a tree loses by how unlikely the network finds the arcs that it implies.
//! Then the chosen tree's arcs get a bonus, and `arcs` decodes the best dependency tree.

use std::sync::Arc;

use super::Parsing;
use super::arcs::{self, Weights};
use crate::Result;
use crate::convert::{Library, Scheme};
use crate::format::give_arcs;
use crate::lang;
use crate::parse::neural::{ArcScores, Neural, TreeScores, Vectors};
use crate::parse::{Parse, Parser};
use crate::pipeline::Change;
use crate::sentence::{
    Arcs, DependencyTree, Labels, Language, Record, Remark, Sentence, Tree, scheme,
};

/// The weight of the log probability of a tree's arcs, beside the tree's own score.
const ARC_WEIGHT: f32 = 0.7;
/// No arc costs more than this, as the converter has faults of its own.
const WORST_ARC: f32 = -6.0;
/// A best tree whose arcs lose less than this is not worth reranking.
const SLIGHT: f32 = -0.7;
/// What a tree loses for each given arc that it does not imply.
const DISOBEDIENCE: f32 = 1000.0;
/// How many trees are tried for given arcs, before one is built from the arcs themselves.
const STEERED_TREES: usize = 24;

/// The way from a model's trees to UD.
#[derive(Clone)]
pub(super) struct ToUd {
    pub library: Arc<Library>,
    /// If it is absent, the bundled converter is loaded when it is first needed.
    pub own: Option<Scheme>,
    pub language: Language,
}

impl ToUd {
    fn scheme(&self) -> Result<Scheme> {
        self.own.clone().map_or_else(|| self.library.scheme(scheme::UD), Ok)
    }

    pub fn arcs(&self, trees: &[&Tree]) -> Result<Vec<Arcs>> {
        let trees: Vec<_> = trees.iter().map(|&tree| (tree, &self.language)).collect();
        self.scheme()?.arcs(&trees, &self.library, None, true)
    }

    fn tree(&self, arcs: &Arcs) -> Result<Tree> {
        let arcs = DependencyTree::new(arcs.words.clone(), scheme::UD)?;
        let is_projected = self.own.is_none() && self.language.labels == Some(Labels::Universal);
        let scheme = self.scheme()?;
        match scheme.trained().filter(|_| !is_projected) {
            Some(converter) => converter.tree(&arcs, &arcs.projective_heads(), false),
            None => crate::convert::projection(&arcs),
        }
    }
}

pub struct Joint {
    network: Arc<Neural>,
    to_ud: Option<ToUd>,
}

/// A tree with the arcs that it implies, if there is a converter to say.
type Candidate = (Parse, Option<Arcs>);

/// All that is known of one sentence.
struct Scores<'a> {
    sentence: &'a Sentence,
    vectors: &'a Vectors,
    trees: TreeScores<'a>,
    arcs: ArcScores<'a>,
}

impl Scores<'_> {
    /// What a tree loses for the arcs that it implies, against the likeliest head of each word.
    fn agreement(&self, implied: Option<&Arcs>) -> f32 {
        let Some(Arcs { words, .. }) = implied else { return 0.0 };
        let rows = words.iter().zip(&self.arcs.heads[1..]).filter(|(word, _)| word.upos != "PUNCT");
        let loss = rows.map(|(word, row)| {
            (row[word.head.get()] - row.iter().copied().fold(f32::MIN, f32::max)).max(WORST_ARC)
        });
        let given = self.sentence.constraints.arcs.iter();
        let missed = given.filter(|arc| words[arc.dependent].head != arc.head).count();
        ARC_WEIGHT * loss.sum::<f32>() - DISOBEDIENCE * missed as f32
    }
}

impl Joint {
    pub(super) fn new(network: Arc<Neural>, to_ud: Option<ToUd>) -> Self {
        Self { network, to_ud }
    }

    fn scores<'a>(
        &'a self,
        sentence: &'a Sentence,
        vectors: &'a Vectors,
        k: usize,
    ) -> Result<Scores<'a>> {
        let trees = self.network.tree_scores(sentence, vectors, k.max(self.rerank(sentence)))?;
        let mut arcs = self.network.arc_scores(vectors);
        arcs::constrain(&mut arcs, sentence)?;
        Ok(Scores { sentence, vectors, trees, arcs })
    }

    fn rerank(&self, sentence: &Sentence) -> usize {
        let steered = if sentence.constraints.arcs.is_empty() { 1 } else { STEERED_TREES };
        steered.max(self.network.classifiers.rerank)
    }

    fn converted(&self, parses: Vec<Parse>) -> Result<Vec<Candidate>> {
        let trees: Vec<_> = parses.iter().map(|parse| &parse.tree).collect();
        let implied = self.to_ud.as_ref().map(|to_ud| to_ud.arcs(&trees)).transpose()?;
        let mut implied = implied.into_iter().flatten();
        Ok(parses.into_iter().map(|parse| (parse, implied.next())).collect())
    }

    /// Of the best tree and its nearest rivals, the one with the highest joint score.
    fn reranked(&self, scores: &Scores, best: Candidate) -> Result<Candidate> {
        let (k, is_steered) =
            (self.rerank(scores.sentence), !scores.sentence.constraints.arcs.is_empty());
        let worth = |(parse, implied): &Candidate| {
            parse.logprob + f64::from(scores.agreement(implied.as_ref()))
        };
        let least = worth(&best);
        if k == 1 || least - best.0.logprob > f64::from(SLIGHT) {
            return Ok(best);
        }
        let mut rivals = if is_steered { scores.trees.kbest(k) } else { scores.trees.nearest(k) }?;
        rivals.remove(0);
        rivals.retain(|rival| rival.logprob > least);
        if let Some(to_ud) = self.to_ud.as_ref().filter(|_| is_steered) {
            let free =
                self.arcs(scores.sentence, scores.vectors, &scores.arcs, &best, Weights::NONE)?;
            let tree = to_ud.tree(&free)?;
            if scores.sentence.constraints.brackets.iter().all(|bracket| bracket.is_in(&tree)) {
                let last = rivals.last().unwrap_or(&best.0);
                rivals.push(Parse::new(tree, last.logprob + f64::from(WORST_ARC)));
            }
        }
        let better = |a, b| if worth(&b) > worth(&a) { b } else { a };
        Ok(self.converted(rivals)?.into_iter().fold(best, better))
    }

    fn arcs(
        &self,
        sentence: &Sentence,
        vectors: &Vectors,
        scores: &ArcScores,
        (parse, implied): &Candidate,
        weights: Weights,
    ) -> Result<Arcs> {
        let morphology = &self.network.classifiers.morphology;
        let decoder = arcs::Decoder { sentence, vectors, scores, morphology, weights };
        let mut arcs = decoder.decode(&parse.tree, implied.as_ref())?;
        let labels = self.to_ud.as_ref().and_then(|to_ud| to_ud.language.labels);
        lang::make_valid(&mut arcs.words, labels == Some(Labels::English));
        arcs::impose(&mut arcs, sentence)?;
        Ok(arcs)
    }

    fn finished(&self, scores: &Scores, candidate: Candidate, weights: Weights) -> Result<Parse> {
        let arcs =
            Some(self.arcs(scores.sentence, scores.vectors, &scores.arcs, &candidate, weights)?);
        Ok(Parse { arcs, ..candidate.0 })
    }

    /// The best parse of each. The converter is quicker on several trees at once.
    fn best(&self, all: &[Scores]) -> Result<Vec<Candidate>> {
        let best = |scores: &Scores| Ok(scores.trees.kbest(1)?.swap_remove(0));
        let candidates = self.converted(all.iter().map(best).collect::<Result<_>>()?)?;
        all.iter().zip(candidates).map(|(scores, best)| self.reranked(scores, best)).collect()
    }
}

impl Parser for Joint {
    fn parse(&self, sentence: &Sentence) -> Result<Parse> {
        Ok(self.parse_each(&[sentence])?.swap_remove(0))
    }

    fn parse_each(&self, sentences: &[&Sentence]) -> Result<Vec<Parse>> {
        let vectors = self.network.encode(sentences)?;
        let both = sentences.iter().zip(&vectors);
        let all = both.map(|(sentence, own)| self.scores(sentence, own, 1));
        let all = all.collect::<Result<Vec<_>>>()?;
        let both = all.iter().zip(self.best(&all)?);
        both.map(|(scores, best)| self.finished(scores, best, Weights::PARSED)).collect()
    }

    /// The later trees have the arcs that they imply, so that each is a reading of its own.
    fn kbest(&self, sentence: &Sentence, k: usize) -> Result<Vec<Parse>> {
        let vectors = self.network.encode(&[sentence])?.swap_remove(0);
        let scores = self.scores(sentence, &vectors, k)?;
        let best = self.best(std::slice::from_ref(&scores))?.swap_remove(0);
        let mut others =
            scores.trees.kbest(if k > 1 { k.max(self.rerank(sentence)) } else { 1 })?;
        others.retain(|other| k > 1 && other.tree != best.0.tree);
        let mut others = self.converted(others)?;
        if self.rerank(sentence) > 1 {
            let own = scores.agreement(best.1.as_ref());
            others.retain_mut(|(parse, implied)| {
                let loss = scores.agreement(implied.as_ref()) - own;
                parse.logprob = best.0.logprob.min(parse.logprob + f64::from(loss));
                loss > -DISOBEDIENCE / 2.0
            });
            others.sort_by(|a, b| b.0.logprob.total_cmp(&a.0.logprob));
        }
        let others = others.into_iter().map(|other| (other, Weights::BOUND));
        let all = [(best, Weights::PARSED)].into_iter().chain(others).take(k);
        all.map(|(candidate, weights)| self.finished(&scores, candidate, weights)).collect()
    }

    fn shared_words(&self) -> usize {
        self.network.shared_words()
    }

    fn takes_brackets(&self) -> bool {
        true
    }

    fn language(&self, given: Option<&str>) -> Language {
        self.network.language(given)
    }
}

/// As a stage, it gives arcs to the English trees that have none, as it would to its own best tree.
/// A tree that is too long to parse is left to the converter.
impl Change for Joint {
    fn change(&self, record: &mut Record) -> Result<()> {
        lang::settle(record);
        let (Some(tree), None) = (record.tree.clone(), &record.dependencies) else { return Ok(()) };
        if record.meta.language.labels != Some(Labels::English) {
            let note = "`accurate` consults an English parser, so it is not used for these trees";
            record.meta.remarks.push(Remark::Note(note.into()));
        } else if (1..=Parsing::MAX_WORDS).contains(&tree.word_nodes().len()) {
            let sentence = Sentence::of(tree.words());
            let vectors = self.network.encode(&[&sentence])?.swap_remove(0);
            let candidate = self.converted(vec![Parse::new((*tree).clone(), 0.0)])?.swap_remove(0);
            let is_annotated = tree.has_function_tags() || tree.has_traces();
            let weights = if is_annotated { Weights::ANNOTATED } else { Weights::GIVEN };
            let scores = self.network.arc_scores(&vectors);
            let arcs = self.arcs(&sentence, &vectors, &scores, &candidate, weights)?;
            give_arcs(record, arcs, scheme::UD)?;
        }
        Ok(())
    }
}
