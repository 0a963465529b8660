//! A number for each rule over the symbols' states: a probability, or an expected count.

use serde::{Deserialize, Serialize};

use crate::parse::coarse::Rule;

pub const LANES: usize = 8;
/// A symbol's states are padded with zeros to a whole number of these.
pub type Lane = [f32; LANES];

pub fn lanes(states: usize) -> usize {
    states.div_ceil(LANES)
}

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Weights {
    /// How many states each symbol has.
    pub states: Vec<usize>,
    /// For each rule, by the parent's state, the left child's and the right child's.
    pub rules: Vec<Vec<Lane>>,
    /// For each entry of the lexicon, by the tag's state.
    pub entries: Vec<Vec<f32>>,
}

/// The states of a rule's parent, left child and right child. A chain's left child has one.
#[inline(always)]
pub fn shape(states: &[usize], rule: &Rule) -> [usize; 3] {
    let left = rule.left.map_or(1, |left| states[left as usize]);
    [states[rule.parent as usize], left, states[rule.right as usize]]
}

/// Each of a rule's triples of states, with its place among the rule's numbers.
pub fn triples([parent, left, right]: [usize; 3]) -> impl Iterator<Item = ([usize; 3], usize)> {
    (0..parent * left).flat_map(move |row| {
        (0..right).map(move |c| ([row / left, row % left, c], row * lanes(right) * LANES + c))
    })
}

impl Weights {
    /// `tags` has each entry's tag.
    pub fn zeros(states: Vec<usize>, rules: &[Rule], tags: impl Iterator<Item = u32>) -> Self {
        let shapes = rules.iter().map(|rule| shape(&states, rule));
        Self {
            rules: shapes.map(|[a, b, c]| vec![[0.0; LANES]; a * b * lanes(c)]).collect(),
            entries: tags.map(|tag| vec![0.0; states[tag as usize]]).collect(),
            states,
        }
    }

    /// For each state of each symbol, the sum of its rules.
    pub fn totals(&self, rules: &[Rule]) -> Vec<Vec<f32>> {
        let mut totals: Vec<_> = self.states.iter().map(|&states| vec![0.0; states]).collect();
        for (rule, numbers) in rules.iter().zip(&self.rules) {
            let totals = &mut totals[rule.parent as usize];
            let rows = numbers.chunks(numbers.len() / totals.len());
            for (total, row) in totals.iter_mut().zip(rows) {
                let add = |sum: Lane, lane: &Lane| std::array::from_fn(|at| sum[at] + lane[at]);
                *total += row.iter().fold([0.0; LANES], add).iter().sum::<f32>();
            }
        }
        totals
    }
}

/// Probabilities as they are stored: a byte each, on a logarithmic scale.
#[derive(Clone, Serialize, Deserialize)]
pub struct Packed {
    states: Vec<u16>,
    /// The rules' in order, and then the entries'.
    #[serde(with = "serde_bytes")]
    codes: Vec<u8>,
}

const CODES_TO_DOUBLE: f32 = 6.0;
const CODE_OF_ONE: f32 = 200.0;
pub const MOST_STATES: usize = 256;

impl Packed {
    pub fn new(weights: &Weights, rules: &[Rule]) -> Self {
        let of_rules = rules.iter().zip(&weights.rules).flat_map(|(rule, numbers)| {
            triples(shape(&weights.states, rule)).map(|(_, at)| numbers.as_flattened()[at])
        });
        let values = of_rules.chain(weights.entries.iter().flatten().copied());
        let code = |value: f32| (value.log2() * CODES_TO_DOUBLE + CODE_OF_ONE).round() as u8;
        let states = weights.states.iter().map(|&states| states as u16).collect();
        Self { states, codes: values.map(code).collect() }
    }

    fn states(&self) -> Vec<usize> {
        self.states.iter().map(|&states| states.into()).collect()
    }

    /// The rules and tags must be sound.
    pub fn is_sound<'a>(
        &self,
        symbols: usize,
        rules: impl Iterator<Item = &'a Rule>,
        tags: impl Iterator<Item = u32>,
    ) -> bool {
        let states = self.states();
        states.len() == symbols && states.iter().all(|count| (1..=MOST_STATES).contains(count)) && {
            let of_rules = rules.map(|rule| shape(&states, rule).iter().product::<usize>());
            let sizes = of_rules.chain(tags.map(|tag| states[tag as usize]));
            sizes.fold(0, usize::saturating_add) == self.codes.len()
        }
    }

    pub fn unpack(&self, rules: &[Rule], tags: impl Iterator<Item = u32>) -> Weights {
        let table: [f32; 256] =
            std::array::from_fn(|code| ((code as f32 - CODE_OF_ONE) / CODES_TO_DOUBLE).exp2());
        let mut values = self.codes.iter().map(|&code| table[code as usize]);
        let mut weights = Weights::zeros(self.states(), rules, tags);
        for (rule, numbers) in rules.iter().zip(&mut weights.rules) {
            let right = weights.states[rule.right as usize];
            for row in numbers.chunks_mut(lanes(right)) {
                let row = &mut row.as_flattened_mut()[..right];
                row.iter_mut().zip(&mut values).for_each(|(number, value)| *number = value);
            }
        }
        weights
            .entries
            .iter_mut()
            .flatten()
            .zip(values)
            .for_each(|(number, value)| *number = value);
        // Rounding has left the sums only near 1.
        let totals = weights.totals(rules);
        for (rule, numbers) in rules.iter().zip(&mut weights.rules) {
            let totals = &totals[rule.parent as usize];
            let size = numbers.len() / totals.len();
            for (row, total) in numbers.chunks_mut(size).zip(totals) {
                row.as_flattened_mut().iter_mut().for_each(|number| *number /= total);
            }
        }
        weights
    }
}
