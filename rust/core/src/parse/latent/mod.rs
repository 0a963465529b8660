//! Grammars whose symbols are split into states that EM learns (Petrov et al. 2006), parsed from
//! coarse to fine and decoded by the product of rules' posteriors (Petrov and Klein 2007).
//! Several such grammars parse as a product (Petrov 2010).

mod chart;
mod em;
mod entries;
mod trainer;
mod weights;

use serde::{Deserialize, Serialize};
pub use trainer::{Settings, Trainer};

use super::coarse::{Backbone, Backpointer, Coarse};
use super::lexicon::with_given_tags;
use super::{Parse, Parser};
use crate::memory::Budget;
use crate::sentence::{Language, Sentence};
use crate::store::Section;
use crate::{Result, interrupt};
use chart::{StateChart, scratch};
use entries::Entries;
use weights::{Packed, Weights};

/// The least posterior with which an edge survives the coarse pass, and each later one.
const COARSE_LEAST: f32 = 1e-4;
const PRUNING_LEAST: f32 = 3e-4;
const PRODUCT_LEAST: f32 = 3e-3;

/// The model as it is stored. All its grammars refine the same rules.
#[derive(Serialize, Deserialize)]
pub struct Refinement {
    backbone: Backbone,
    entries: Entries,
    /// Grammars with few states, which only prune.
    pruning: Vec<Packed>,
    grammars: Vec<Packed>,
}

impl Section for Refinement {
    const NAME: &'static str = "latent";
    const VERSION: u32 = 1;

    fn is_sound(&self) -> bool {
        let symbols = self.backbone.pcfg.symbols.len();
        let rules = self.backbone.rules.iter().map(|(rule, _)| rule);
        let fits = |grammar: &Packed| grammar.is_sound(symbols, rules.clone(), self.entries.tags());
        self.backbone.is_sound()
            && self.entries.tags().all(|tag| (tag as usize) < symbols)
            && !self.grammars.is_empty()
            && self.pruning.iter().chain(&self.grammars).all(fits)
    }
}

pub struct Latent {
    coarse: Coarse,
    entries: Entries,
    pruning: Vec<Weights>,
    grammars: Vec<Weights>,
}

impl Latent {
    pub fn new(Refinement { backbone, entries, pruning, grammars }: Refinement) -> Self {
        let coarse = Coarse::new(backbone);
        let [pruning, grammars] = [pruning, grammars].map(|packed| {
            packed.iter().map(|grammar| grammar.unpack(&coarse.rules, entries.tags())).collect()
        });
        Self { coarse, entries, pruning, grammars }
    }
}

/// An edge that one grammar rules out counts as this unlikely, which is the second as a logarithm.
const LEAST_POSTERIOR: f32 = 1e-20;
const LEAST_SCORE: f32 = -46.0;

impl Parser for Latent {
    /// The log probability is that of the tree and its words, summed over all states, and
    /// averaged over the grammars.
    fn parse(&self, sentence: &Sentence) -> Result<Parse> {
        let Some((tokens, mut forest)) = self.coarse.forest(sentence, COARSE_LEAST)? else {
            return self.coarse.pcfg.join_fragments(sentence);
        };
        let entry = |at: usize, tag| self.entries.find(tag, &sentence.words[at], tokens[at].form);
        let lanes = |grammar: &Weights| -> usize {
            forest
                .symbols
                .iter()
                .map(|&symbol| weights::lanes(grammar.states[symbol as usize]))
                .sum()
        };
        let most = self.pruning.iter().chain(&self.grammars).next().map_or(0, lanes);
        // There is an inside and an outside value. Later passes have more states, and far fewer items.
        Budget::for_chart().spend(2 * most * size_of::<weights::Lane>())?;
        let mut chart = StateChart::default();
        // In a product, the first grammar saves the others most of their work.
        let first = self.grammars.iter().take(usize::from(self.grammars.len() > 1));
        let passes = self.pruning.iter().map(|grammar| (grammar, PRUNING_LEAST));
        for (grammar, least) in passes.chain(first.map(|grammar| (grammar, PRODUCT_LEAST))) {
            chart.fill(grammar, &forest, entry);
            forest = forest.pruned(&chart.posteriors, least);
        }
        let mut scores = vec![0.0; forest.edges.len()];
        for grammar in &self.grammars {
            interrupt::check()?;
            chart.fill(grammar, &forest, entry);
            for ((score, edge), posterior) in
                scores.iter_mut().zip(&forest.edges).zip(&chart.posteriors)
            {
                // Having no unary chain is no rule.
                if !matches!(edge.backpointer, Backpointer::Same(_)) {
                    *score += if *posterior > LEAST_POSTERIOR {
                        posterior.min(1.0).ln()
                    } else {
                        LEAST_SCORE
                    };
                }
            }
        }
        let best = forest.best(&scores);
        let total: f64 = self
            .grammars
            .iter()
            .map(|grammar| chart.inside(grammar, &best, entry, &mut scratch(grammar)))
            .sum();
        let tree = best.tree(&self.coarse.rules, self.coarse.symbols(), &sentence.words)?;
        Ok(Parse::new(with_given_tags(tree, sentence)?, total / self.grammars.len() as f64))
    }

    fn kbest(&self, sentence: &Sentence, k: usize) -> Result<Vec<Parse>> {
        self.check_k(k)?;
        Ok(vec![self.parse(sentence)?])
    }

    fn check_k(&self, k: usize) -> Result<()> {
        super::only_best("latent", k)
    }

    fn language(&self, given: Option<&str>) -> Language {
        crate::lang::language_of_tag_set(&self.coarse.pcfg.counts.lexicon.tags, given)
    }
}
