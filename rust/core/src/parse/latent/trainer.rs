//! The schedule of split-merge training, one step at a time, so that it can be shown and resumed.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::Refinement;
use super::em::Corpus;
use super::weights::{MOST_STATES, Packed, Weights};
use crate::error::Kind;
use crate::heads::HeadRules;
use crate::parse::annotation::Annotation;
use crate::parse::coarse::Backbone;
use crate::sentence::Tree;
use crate::{Error, Result};

/// The rounds of EM after a split, and after a merge.
const AFTER_SPLIT: usize = 16;
const AFTER_MERGE: usize = 6;
const ROUNDS: usize = AFTER_SPLIT + AFTER_MERGE;
/// The grammar of this cycle is kept, to prune for the last ones.
const PRUNING_CYCLE: usize = 2;

/// A split makes up to eight numbers of one, and training holds each several times.
const MOST_BYTES_TO_SPLIT: usize = 1 << 28;

#[derive(Clone, Copy, Debug)]
pub struct Settings {
    pub cycles: usize,
    /// This many grammars are trained from different random starts, and parse together.
    pub grammars: usize,
    pub seed: u64,
}

/// All that changes in training.
#[derive(Serialize, Deserialize)]
struct Progress {
    /// Of the trees, the program's version, and the settings but for the number of cycles.
    fingerprint: u64,
    steps: usize,
    /// Each grammar's expected counts.
    counts: Vec<Weights>,
    pruning: Option<Packed>,
}

pub struct Trainer {
    settings: Settings,
    backbone: Backbone,
    corpus: Corpus,
    progress: Progress,
}

impl Trainer {
    pub fn new(trees: &[Tree], heads: Arc<HeadRules>, settings: Settings) -> Result<Self> {
        let most = MOST_STATES.ilog2() as usize;
        if !(1..=most).contains(&settings.cycles) || settings.grammars == 0 {
            return Err(Error::usage(format!("ask for 1 to {most} cycles, and 1 grammar or more")));
        }
        let annotation =
            Annotation { horizontal: Some(0), toward_head: true, ..Annotation::none(heads) };
        let treebank = annotation.binarize(trees)?;
        let backbone = Backbone::new(&treebank)?;
        let corpus = Corpus::new(&treebank, &backbone);
        let mut hasher = rustc_hash::FxHasher::default();
        (
            trees,
            annotation.heads.text(),
            settings.grammars,
            settings.seed,
            env!("CARGO_PKG_VERSION"),
        )
            .hash(&mut hasher);
        let counts = vec![corpus.first_counts()?; settings.grammars];
        let progress = Progress { fingerprint: hasher.finish(), steps: 0, counts, pruning: None };
        Ok(Self { settings, backbone, corpus, progress })
    }

    pub fn steps_done(&self) -> usize {
        self.progress.steps
    }

    /// Each grammar in turn goes through a whole cycle.
    pub fn steps_in_cycle(&self) -> usize {
        self.settings.grammars * ROUNDS
    }

    /// One round of EM, after a split or a merge if one is due. If it fails, nothing has changed.
    pub fn step(&mut self) -> Result<()> {
        let (steps, corpus) = (self.progress.steps, &self.corpus);
        let grammar = steps / ROUNDS % self.settings.grammars;
        let counts = &self.progress.counts[grammar];
        let rules = self.progress.counts.iter().flat_map(|counts| &counts.rules);
        let bytes: usize = rules.map(|rule| size_of_val(&rule[..])).sum();
        let probabilities = match steps % ROUNDS {
            0 if grammar == 0 && bytes > MOST_BYTES_TO_SPLIT => {
                let done = steps / self.steps_in_cycle();
                let cause =
                    format!("another cycle would need too much memory; use `cycles={done}`");
                return Err(Error::new(Kind::Limit, cause));
            }
            0 => {
                let seed = crate::learn::pair(self.settings.seed, steps as u64);
                corpus.maximize(&corpus.split(counts, &mut fastrand::Rng::with_seed(seed)))
            }
            AFTER_SPLIT => corpus.maximize(&corpus.merge(counts)?),
            _ => corpus.maximize(counts),
        };
        let mut new = corpus.expect(&probabilities)?;
        // The first round of a phase has no direction yet, and the last must settle.
        if ![0, AFTER_SPLIT - 1, AFTER_SPLIT, ROUNDS - 1].contains(&(steps % ROUNDS)) {
            Corpus::overshoot(&mut new, counts);
        }
        self.progress.counts[grammar] = new;
        self.progress.steps += 1;
        if steps + 1 == PRUNING_CYCLE * self.steps_in_cycle() {
            self.progress.pruning = Some(Packed::new(&probabilities, &corpus.rules));
        }
        Ok(())
    }

    /// How many states the first grammar's symbols have in all.
    pub fn states(&self) -> usize {
        self.progress.counts[0].states.iter().sum()
    }

    /// The model as it is now.
    pub fn model(&self) -> Refinement {
        let pack = |counts| Packed::new(&self.corpus.maximize(counts), &self.corpus.rules);
        let is_finer = self.progress.steps > PRUNING_CYCLE * self.steps_in_cycle();
        Refinement {
            backbone: self.backbone.clone(),
            entries: self.corpus.entries.clone(),
            pruning: self.progress.pruning.iter().filter(|_| is_finer).cloned().collect(),
            grammars: self.progress.counts.iter().map(pack).collect(),
        }
    }

    pub fn checkpoint(&self) -> Vec<u8> {
        let mut bytes = postcard::to_stdvec(&self.progress).expect("plain data is serialisable");
        bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
        bytes
    }

    /// Goes on from a checkpoint. False if it is damaged, or from other trees or settings.
    pub fn resume(&mut self, checkpoint: &[u8]) -> bool {
        let body = checkpoint
            .split_last_chunk()
            .filter(|(body, sum)| crc32fast::hash(body).to_le_bytes() == **sum);
        let progress = body.and_then(|(body, _)| postcard::from_bytes::<Progress>(body).ok());
        let fits = |progress: &Progress| {
            progress.fingerprint == self.progress.fingerprint
                && progress.steps <= self.settings.cycles * self.steps_in_cycle()
        };
        progress.filter(fits).map(|progress| self.progress = progress).is_some()
    }
}
