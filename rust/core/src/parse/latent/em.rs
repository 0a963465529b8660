//! The steps of training: expectation, maximisation, splitting states and merging them.

use rayon::prelude::*;

use super::chart::{StateChart, scratch};
use super::entries::Entries;
use super::weights::{LANES, Weights, lanes, shape, triples};
use crate::parse::coarse::{Backbone, Backpointer, Edge, PrunedForest, Rule};
use crate::parse::treebank::{Below, BinaryTree, Treebank};
use crate::simd::vectorized;
use crate::{Result, interrupt};

/// Rules differ widely in their work, so threads take only a few at a time.
const RULES_PER_TASK: usize = 128;
/// The smallest divisors, so that what was never seen divides nothing by 0.
const LEAST_WEIGHT: f32 = 1e-20;
const LEAST_COUNT: f32 = 1e-9;
/// A step of EM is lengthened as if it had changed a weight by a factor within these.
const STEP_RANGE: (f32, f32) = (0.1, 4.0);
/// The largest share of a tree's likelihood that a merge can cost, so that its logarithm is finite.
const MOST_LOSS: f32 = 0.999_999;

/// The share of a state's rules that is replaced by the mean over its symbol's states.
const SMOOTHING: f32 = 0.01;
/// No rule is less likely, so every tree of the coarse grammar keeps a probability.
const FLOOR: f32 = 1e-10;
/// How much the two halves of a split state differ at first.
const NOISE: f32 = 0.5;
/// The trees whose charts are in memory together.
const BATCH: usize = 256;

struct Example {
    forest: PrunedForest,
    /// Each word's entry.
    entries: Vec<Option<usize>>,
}

struct Batch {
    examples: Vec<Example>,
    /// For each rule, the examples and edges that use it.
    uses: Vec<Vec<(u32, u32)>>,
}

pub struct Corpus {
    pub rules: Vec<Rule>,
    pub entries: Entries,
    wider: Vec<usize>,
    symbols: usize,
    start: usize,
    batches: Vec<Batch>,
}

/// For each symbol and each of its new states, the old states that it comes from.
type Origins = Vec<Vec<std::ops::Range<usize>>>;

/// A word's count says how far it is trusted, so no change of its states' shares may alter it.
fn keeping_total(total: f32, counts: &mut [f32], change: impl FnOnce(&mut [f32])) {
    change(counts);
    let scale = total / counts.iter().sum::<f32>().max(1e-20);
    counts.iter_mut().for_each(|count| *count *= scale);
}

impl Corpus {
    pub fn new(treebank: &Treebank, backbone: &Backbone) -> Self {
        let lexicon = &backbone.pcfg.lexicon;
        let rules: Vec<_> = backbone.rules.iter().map(|(rule, _)| rule.clone()).collect();
        let entries = Entries::new(treebank, lexicon);
        let example = |tree: &BinaryTree| {
            let mut example =
                Example { forest: PrunedForest::default(), entries: vec![None; tree.words.len()] };
            let mut nodes = vec![tree.nodes.len() - 1];
            while let Some(&node) = nodes.get(example.forest.symbols.len()) {
                let (parent, symbol) =
                    (example.forest.symbols.len() as u32, tree.nodes[node].symbol);
                let mut item = |node| (nodes.len() as u32, nodes.push(node)).0;
                let backpointer = if let Below::Word(at) = tree.nodes[node].below {
                    let word = &tree.words[at];
                    example.entries[at] = entries.find(symbol, word, lexicon.form(word));
                    Backpointer::Word { at: at as u32, probability: 1.0 }
                } else {
                    let (rule, left, right) = Rule::at(tree, node).expect("it is no word");
                    let rule =
                        rules.binary_search(&rule).expect("these trees gave the rules") as u32;
                    Backpointer::Rule { rule, left: left.map(&mut item), right: item(right) }
                };
                example.forest.symbols.push(symbol);
                example.forest.edges.push(Edge { parent, backpointer });
            }
            example
        };
        let batch = |trees: &[BinaryTree]| {
            let examples: Vec<_> = trees.iter().map(example).collect();
            let mut uses = vec![Vec::new(); rules.len()];
            for (number, example) in (0..).zip(&examples) {
                for (at, edge) in (0..).zip(&example.forest.edges) {
                    if let Backpointer::Rule { rule, .. } = edge.backpointer {
                        uses[rule as usize].push((number, at));
                    }
                }
            }
            Batch { examples, uses }
        };
        Self {
            batches: treebank.trees.chunks(BATCH).map(batch).collect(),
            wider: entries.wider(lexicon),
            symbols: treebank.symbols.len(),
            start: backbone.pcfg.start as usize,
            rules,
            entries,
        }
    }

    pub fn zeros(&self, states: Vec<usize>) -> Weights {
        Weights::zeros(states, &self.rules, self.entries.tags())
    }

    /// The treebank's own counts, with one state for each symbol.
    pub fn first_counts(&self) -> Result<Weights> {
        let mut ones = self.zeros(vec![1; self.symbols]);
        ones.rules.iter_mut().for_each(|numbers| numbers[0][0] = 1.0);
        ones.entries.iter_mut().for_each(|numbers| numbers[0] = 1.0);
        self.expect(&ones)
    }

    /// Calls `visit` with each batch and its charts, in order.
    fn each_batch(
        &self,
        grammar: &Weights,
        mut visit: impl FnMut(&Batch, &[StateChart]),
    ) -> Result<()> {
        let mut charts: Vec<_> = std::iter::repeat_with(StateChart::default).take(BATCH).collect();
        for batch in &self.batches {
            interrupt::check()?;
            charts.par_iter_mut().zip(&batch.examples).for_each_init(
                || scratch(grammar),
                |scratch, (chart, example)| {
                    chart.inside(grammar, &example.forest, |at, _| example.entries[at], scratch);
                    chart.outside(grammar, &example.forest, scratch);
                },
            );
            visit(batch, &charts);
        }
        Ok(())
    }

    /// Expected counts. Each rule's are summed by one thread in the trees' order, so the number
    /// of threads does not change them.
    pub fn expect(&self, grammar: &Weights) -> Result<Weights> {
        let mut counts = self.zeros(grammar.states.clone());
        let Weights { rules, entries, .. } = &mut counts;
        self.each_batch(grammar, |batch, charts| {
            let of_rules = || {
                let rules = rules.par_iter_mut().zip(&batch.uses).with_max_len(RULES_PER_TASK);
                rules.for_each_init(
                    || scratch(grammar),
                    |pairs, (sums, uses)| {
                        vectorized(
                            #[inline(always)]
                            || {
                                for &(number, at) in uses {
                                    let edge =
                                        &batch.examples[number as usize].forest.edges[at as usize];
                                    charts[number as usize].add_uses(edge, sums, pairs);
                                }
                            },
                        );
                    },
                );
            };
            let of_words = || {
                for (example, chart) in batch.examples.iter().zip(charts) {
                    for edge in &example.forest.edges {
                        let Backpointer::Word { at, .. } = edge.backpointer else { continue };
                        let Some(entry) = example.entries[at as usize] else { continue };
                        let (inside, outside) = chart.values(edge.parent as usize);
                        for ((sum, inside), outside) in
                            entries[entry].iter_mut().zip(inside).zip(outside)
                        {
                            *sum += inside * outside;
                        }
                    }
                }
            };
            rayon::join(of_rules, of_words);
        })?;
        rules.par_iter_mut().zip(&grammar.rules).for_each(|(sums, probabilities)| {
            let pairs = sums.as_flattened_mut().iter_mut().zip(probabilities.as_flattened());
            pairs.for_each(|(sum, probability)| {
                *sum = if *sum < 1e-20 { 0.0 } else { *sum * probability }
            });
        });
        Ok(counts)
    }

    /// Goes on past `new` in the direction in which it differs from `old`. EM's own steps are
    /// short, and longer ones need fewer rounds (Salakhutdinov and Roweis 2003).
    pub fn overshoot(new: &mut Weights, old: &Weights) {
        let stretch = |new: &mut [f32], old: &[f32]| {
            for (new, old) in new.iter_mut().zip(old) {
                let root = (*new / old.max(LEAST_WEIGHT)).clamp(STEP_RANGE.0, STEP_RANGE.1).sqrt();
                *new *= root * root.sqrt();
            }
        };
        let rules = new.rules.par_iter_mut().zip(&old.rules);
        rules.for_each(|(new, old)| stretch(new.as_flattened_mut(), old.as_flattened()));
        for (new, old) in new.entries.iter_mut().zip(&old.entries) {
            keeping_total(new.iter().sum(), new, |new| stretch(new, old));
        }
    }

    /// The smoothed probabilities that counts imply.
    pub fn maximize(&self, counts: &Weights) -> Weights {
        let totals = counts.totals(&self.rules);
        let mut grammar = counts.clone();
        let Weights { states, rules, entries } = &mut grammar;
        let of_rules = || {
            rules.par_iter_mut().zip(&self.rules).for_each(|(numbers, rule)| {
                let [parent, left, right] = shape(states, rule);
                let (numbers, width) = (numbers.as_flattened_mut(), lanes(right) * LANES);
                let mut mean = vec![0.0; left * width];
                for (row, total) in
                    numbers.chunks_mut(left * width).zip(&totals[rule.parent as usize])
                {
                    let scale = 1.0 / total.max(LEAST_COUNT);
                    for (number, mean) in row.iter_mut().zip(&mut mean) {
                        *number = (*number * scale).max(FLOOR);
                        *mean += *number;
                    }
                }
                let share = SMOOTHING / parent as f32;
                for row in numbers.chunks_mut(left * width) {
                    for (number, mean) in row.iter_mut().zip(&mean) {
                        *number = (1.0 - SMOOTHING) * *number + share * mean;
                    }
                }
                numbers.chunks_mut(width).for_each(|row| row[right..].fill(0.0));
            });
        };
        rayon::join(of_rules, || self.entries.estimate(&self.wider, entries));
        grammar
    }

    /// Counts over new states, each the sum of its origins' times what `factor` gives.
    fn remap(
        &self,
        counts: &Weights,
        origins: &Origins,
        mut factor: impl FnMut() -> f32,
    ) -> Weights {
        let mut new = self.zeros(origins.iter().map(Vec::len).collect());
        let only = [std::ops::Range { start: 0, end: 1 }];
        for ((rule, old), numbers) in self.rules.iter().zip(&counts.rules).zip(&mut new.rules) {
            let [_, old_left, old_right] = shape(&counts.states, rule);
            let lefts = rule.left.map_or(&only[..], |left| &origins[left as usize]);
            for ([a, b, c], at) in triples(shape(&new.states, rule)) {
                let mut sum = 0.0;
                for a in origins[rule.parent as usize][a].clone() {
                    for b in lefts[b].clone() {
                        let row = old[(a * old_left + b) * lanes(old_right)..].as_flattened();
                        sum += row[origins[rule.right as usize][c].clone()].iter().sum::<f32>();
                    }
                }
                numbers.as_flattened_mut()[at] = sum * factor();
            }
        }
        for ((tag, old), numbers) in self.entries.tags().zip(&counts.entries).zip(&mut new.entries)
        {
            keeping_total(old.iter().sum(), numbers, |numbers| {
                for (number, origin) in numbers.iter_mut().zip(&origins[tag as usize]) {
                    *number = old[origin.clone()].iter().sum::<f32>() * factor();
                }
            });
        }
        new
    }

    /// Makes two of each state, but for the start symbol's.
    pub fn split(&self, counts: &Weights, rng: &mut fastrand::Rng) -> Weights {
        let origins = counts.states.iter().enumerate().map(|(symbol, &states)| {
            let copies = if symbol == self.start { 1 } else { 2 };
            (0..copies * states).map(|state| state / copies..state / copies + 1).collect()
        });
        self.remap(counts, &origins.collect(), || 1.0 + NOISE * (2.0 * rng.f32() - 1.0))
    }

    /// Undoes the half of the last splits that adds least to the likelihood, as estimated one node
    /// at a time (Petrov et al. 2006, section 2.3).
    pub fn merge(&self, counts: &Weights) -> Result<Weights> {
        let mut totals = counts.totals(&self.rules);
        for (tag, counts) in self.entries.tags().zip(&counts.entries) {
            totals[tag as usize].iter_mut().zip(counts).for_each(|(total, count)| *total += count);
        }
        let mut losses: Vec<_> = counts.states.iter().map(|states| vec![0.0; states / 2]).collect();
        self.each_batch(&self.maximize(counts), |batch, charts| {
            for (example, chart) in batch.examples.iter().zip(charts) {
                for (item, &symbol) in example.forest.symbols.iter().enumerate() {
                    let (inside, outside) = chart.values(item);
                    for (pair, loss) in losses[symbol as usize].iter_mut().enumerate() {
                        let (a, b, totals) = (2 * pair, 2 * pair + 1, &totals[symbol as usize]);
                        let share = totals[a] / (totals[a] + totals[b]).max(LEAST_COUNT);
                        let merged = (share * inside[a] + (1.0 - share) * inside[b])
                            * (outside[a] + outside[b]);
                        let change = merged - inside[a] * outside[a] - inside[b] * outside[b];
                        *loss -= f64::from(change.max(-MOST_LOSS).ln_1p());
                    }
                }
            }
        })?;
        let mut ranked: Vec<f64> = losses.concat();
        ranked.sort_by(f64::total_cmp);
        let least = ranked.get(ranked.len() / 2).copied().unwrap_or(0.0);
        let origins = counts.states.iter().zip(&losses).map(|(&states, losses)| {
            let merged = |state: usize| losses.get(state / 2).is_some_and(|&loss| loss < least);
            let kept = (0..states).filter(|&state| state % 2 == 0 || !merged(state));
            kept.map(|state| state..state + 1 + usize::from(merged(state))).collect()
        });
        Ok(self.remap(counts, &origins.collect(), || 1.0))
    }
}
