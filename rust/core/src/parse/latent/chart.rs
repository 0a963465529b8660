//! Inside and outside probabilities of states over a forest, which in training is a single tree.
//!
//! An item's inside values are scaled by a power of two. Its outside values are scaled so that
//! their dot product with those is the item's posterior probability.

use super::weights::{LANES, Lane, MOST_STATES, Weights, lanes};
use crate::parse::coarse::{Backpointer, Edge, NOTHING, PrunedForest, magnitude, power_of_two};
use crate::simd::vectorized;

/// A state with less of its item's posterior hands nothing down, which saves most of the work.
const RARE_STATE: f32 = 1e-3;
/// Smaller factors would lead to denormal numbers.
const TINY: f32 = 1e-9;
/// The left child of a chain.
const UNIT: [Lane; 1] = [[1.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0]];

#[inline(always)]
fn add_scaled(sum: &mut [Lane], factor: f32, values: &[Lane]) {
    for (sum, value) in sum.iter_mut().zip(values) {
        *sum = std::array::from_fn(|at| sum[at] + factor * value[at]);
    }
}

#[inline(always)]
fn dot(left: &[Lane], right: &[Lane]) -> f32 {
    let mut sum = [0.0; LANES];
    for (left, right) in left.iter().zip(right) {
        sum = std::array::from_fn(|at| sum[at] + left[at] * right[at]);
    }
    // Without the barrier the compiler narrows the loop above to suit the sums below.
    let sum = std::hint::black_box(sum);
    ((sum[0] + sum[4]) + (sum[2] + sum[6])) + ((sum[1] + sum[5]) + (sum[3] + sum[7]))
}

/// The sum of a rule's rows, one for each of the parent's states, each times its factor.
#[inline(always)]
fn mix<'a>(rows: &[Lane], factors: &[f32], scratch: &'a mut [Lane]) -> &'a [Lane] {
    let mixed = &mut scratch[..rows.len() / factors.len()];
    for (sum, first) in mixed.iter_mut().zip(rows) {
        *sum = std::array::from_fn(|at| factors[0] * first[at]);
    }
    for (state, &factor) in factors.iter().enumerate().skip(1) {
        if factor > 0.0 {
            add_scaled(mixed, factor, &rows[state * mixed.len()..]);
        }
    }
    mixed
}

/// Room for the pairs of states of any two children.
pub fn scratch(weights: &Weights) -> Vec<Lane> {
    let most = weights.states.iter().copied().max().unwrap_or(1);
    vec![[0.0; LANES]; most * lanes(most)]
}

fn same_rule(a: &Edge, b: &Edge) -> bool {
    matches!((a.backpointer, b.backpointer), (Backpointer::Rule { rule: a, .. }, Backpointer::Rule { rule: b, .. }) if a == b)
}

#[derive(Clone, Copy)]
struct Item {
    first_lane: u32,
    states: u32,
    exponent: i32,
}

impl Item {
    #[inline(always)]
    fn range(self) -> std::ops::Range<usize> {
        self.first_lane as usize..self.first_lane as usize + lanes(self.states as usize)
    }
}

#[derive(Default)]
pub struct StateChart {
    items: Vec<Item>,
    inside: Vec<Lane>,
    outside: Vec<Lane>,
    /// Of each edge.
    pub posteriors: Vec<f32>,
}

impl StateChart {
    /// An item's inside and outside values.
    #[inline(always)]
    pub fn values(&self, item: usize) -> (&[f32], &[f32]) {
        let (range, states) = (self.items[item].range(), self.items[item].states as usize);
        let (inside, outside) = (&self.inside[range.clone()], &self.outside[range]);
        (&inside.as_flattened()[..states], &outside.as_flattened()[..states])
    }

    #[inline(always)]
    fn exponent(&self, edge: &Edge) -> i32 {
        let of = |item: u32| self.items[item as usize].exponent;
        match edge.backpointer {
            Backpointer::Word { .. } => 0,
            Backpointer::Same(child) => of(child),
            Backpointer::Rule { left, right, .. } => left.map_or(0, of) + of(right),
        }
    }

    #[inline(always)]
    fn children(&self, left: Option<u32>, right: u32) -> (&[f32], &[Lane]) {
        let left = match left.map(|left| self.items[left as usize]) {
            Some(left) => &self.inside[left.range()].as_flattened()[..left.states as usize],
            None => &UNIT[0][..1],
        };
        (left, &self.inside[self.items[right as usize].range()])
    }

    /// The sum, over edges of one rule, of the products of their children's states.
    #[inline(always)]
    fn pair_up<'a>(&self, edges: &[Edge], exponent: i32, pairs: &'a mut [Lane]) -> &'a [Lane] {
        let mut size = 0;
        for (count, edge) in edges.iter().enumerate() {
            let Backpointer::Rule { left, right, .. } = edge.backpointer else { continue };
            let scale = power_of_two(self.exponent(edge) - exponent);
            let scale = if scale > TINY * TINY { scale } else { 0.0 };
            let (left, right) = self.children(left, right);
            size = left.len() * right.len();
            let mut pairs = pairs.iter_mut();
            for value in left {
                for (right, pair) in right.iter().zip(&mut pairs) {
                    let before = if count == 0 { [0.0; LANES] } else { *pair };
                    *pair = std::array::from_fn(|at| before[at] + scale * value * right[at]);
                }
            }
        }
        &pairs[..size]
    }

    /// Finds the inside and outside values, and the posteriors.
    pub fn fill(
        &mut self,
        weights: &Weights,
        forest: &PrunedForest,
        entry: impl Fn(usize, u32) -> Option<usize>,
    ) {
        let scratch = &mut scratch(weights);
        self.inside(weights, forest, entry, scratch);
        self.outside(weights, forest, scratch);
    }

    /// Gives the forest's log probability. `entry` finds a word's entry from its place and tag.
    pub fn inside(
        &mut self,
        weights: &Weights,
        forest: &PrunedForest,
        entry: impl Fn(usize, u32) -> Option<usize>,
        scratch: &mut [Lane],
    ) -> f64 {
        let mut size = 0;
        self.items.clear();
        self.items.extend(forest.symbols.iter().map(|&symbol| {
            let (first_lane, states) = (size as u32, weights.states[symbol as usize]);
            size += lanes(states);
            Item { first_lane, states: states as u32, exponent: NOTHING }
        }));
        self.inside.clear();
        self.inside.resize(size, [0.0; LANES]);
        // The outside values' memory is free until they are asked for.
        let mut sums = std::mem::take(&mut self.outside);
        sums.clear();
        sums.resize(size, [0.0; LANES]);
        vectorized(
            #[inline(always)]
            || {
                for edges in forest.items().rev() {
                    let parent = edges[0].parent as usize;
                    let item = self.items[parent];
                    let exponent =
                        edges.iter().map(|edge| self.exponent(edge)).fold(NOTHING, i32::max);
                    let sum = &mut sums[item.range()];
                    for edges in edges.chunk_by(same_rule) {
                        let states = &mut sum.as_flattened_mut()[..item.states as usize];
                        match edges[0].backpointer {
                            Backpointer::Word { at, probability } => {
                                let entry = entry(at as usize, forest.symbols[parent]);
                                for (state, sum) in states.iter_mut().enumerate() {
                                    *sum = probability
                                        * entry.map_or(1.0, |at| weights.entries[at][state]);
                                }
                            }
                            Backpointer::Same(child) => {
                                let child = self.items[child as usize];
                                let scale = power_of_two(child.exponent - exponent);
                                add_scaled(sum, scale, &self.inside[child.range()]);
                            }
                            Backpointer::Rule { rule, .. } => {
                                let pairs = self.pair_up(edges, exponent, scratch);
                                let rows = weights.rules[rule as usize].chunks_exact(pairs.len());
                                for (sum, row) in states.iter_mut().zip(rows) {
                                    *sum += dot(row, pairs);
                                }
                            }
                        }
                    }
                    if let Some(shift) = magnitude(sum.as_flattened()) {
                        add_scaled(&mut self.inside[item.range()], power_of_two(-shift), sum);
                        self.items[parent].exponent = (exponent + shift).max(NOTHING);
                    }
                }
            },
        );
        self.outside = sums;
        f64::from(self.inside[0][0]).ln()
            + f64::from(self.items[0].exponent) * std::f64::consts::LN_2
    }

    /// Follows [`Self::inside`], and fills `posteriors`.
    pub fn outside(&mut self, weights: &Weights, forest: &PrunedForest, scratch: &mut [Lane]) {
        let mut outside = std::mem::take(&mut self.outside);
        outside.clear();
        outside.resize(self.inside.len(), [0.0; LANES]);
        outside[0][0] = 1.0 / self.inside[0][0].max(TINY);
        let mut posteriors = std::mem::take(&mut self.posteriors);
        posteriors.clear();
        let mut above = [[0.0; LANES]; MOST_STATES / LANES];
        vectorized(
            #[inline(always)]
            || {
                for edges in forest.items() {
                    let item = self.items[edges[0].parent as usize];
                    let above = &mut above[..item.range().len()];
                    let (inside, own) = (&self.inside[item.range()], &outside[item.range()]);
                    let least = dot(inside, own) * RARE_STATE;
                    for ((above, inside), own) in above.iter_mut().zip(inside).zip(own) {
                        let kept = |at: usize| inside[at] * own[at] > least && own[at] > TINY;
                        *above = std::array::from_fn(|at| if kept(at) { own[at] } else { 0.0 });
                    }
                    for edges in edges.chunk_by(same_rule) {
                        let mixed = match edges[0].backpointer {
                            Backpointer::Rule { rule, .. } => {
                                let above = &above.as_flattened()[..item.states as usize];
                                mix(&weights.rules[rule as usize], above, scratch)
                            }
                            _ => &[],
                        };
                        for edge in edges {
                            posteriors.push(self.hand_down(edge, above, mixed, &mut outside));
                        }
                    }
                }
            },
        );
        (self.outside, self.posteriors) = (outside, posteriors);
    }

    /// Adds to the outside values of an edge's children, and gives its posterior. `mixed` is its
    /// rule summed over the parent's states, whose outside values are `above`.
    #[inline(always)]
    fn hand_down(&self, edge: &Edge, above: &[Lane], mixed: &[Lane], outside: &mut [Lane]) -> f32 {
        let item = self.items[edge.parent as usize];
        let scale = power_of_two(self.exponent(edge) - item.exponent);
        match edge.backpointer {
            Backpointer::Word { .. } => dot(above, &self.inside[item.range()]),
            Backpointer::Same(child) => {
                let range = self.items[child as usize].range();
                add_scaled(&mut outside[range.clone()], scale, above);
                scale * dot(above, &self.inside[range])
            }
            Backpointer::Rule { left, right, .. } => {
                let (lefts, rights) = self.children(left, right);
                let range = self.items[right as usize].range();
                let first = left.map(|left| self.items[left as usize].first_lane as usize * LANES);
                let mut posterior = 0.0;
                for (state, (row, value)) in mixed.chunks_exact(rights.len()).zip(lefts).enumerate()
                {
                    add_scaled(&mut outside[range.clone()], scale * value, row);
                    let around = scale * dot(row, rights);
                    if let Some(first) = first {
                        outside.as_flattened_mut()[first + state] += around;
                    }
                    posterior += around * value;
                }
                posterior
            }
        }
    }

    /// Adds what, times the rule's probabilities, is the edge's expected count of each triple of
    /// states.
    #[inline(always)]
    pub fn add_uses(&self, edge: &Edge, sums: &mut [Lane], scratch: &mut [Lane]) {
        let parent = edge.parent as usize;
        let pairs = self.pair_up(std::slice::from_ref(edge), self.items[parent].exponent, scratch);
        let (inside, outside) = self.values(parent);
        for ((row, &value), inside) in sums.chunks_exact_mut(pairs.len()).zip(outside).zip(inside) {
            if value * inside > RARE_STATE {
                add_scaled(row, value, pairs);
            }
        }
    }
}
