//! Chooses a word's phrases from the probabilities of its extents, for the most expected right
//! brackets.

use crate::Text;
use crate::draft::Extent;

/// A bracket is worth making if it is at least this likely to be right.
const THRESHOLD: f32 = 0.45;
/// Chains that are less likely than this are not considered.
const UNLIKELY: f32 = 0.01;

/// Rival extents give a second bracket only with chances that add up to well over this.
const SECOND_BRACKET: f32 = 1.4;

struct Cell {
    extent: Extent,
    /// The extent without the punctuation at its edges.
    core: Extent,
    /// Its part of `Extents::chains`, and of `Extents::labels`.
    chains: std::ops::Range<usize>,
    labels: std::ops::Range<usize>,
    class: usize,
    inner: Option<usize>,
    /// The gain of this extent and of the best ones inside it.
    total: f32,
}

/// One word's extents, each after those inside it.
#[derive(Default)]
pub struct Extents<'a> {
    cells: Vec<Cell>,
    chains: Vec<(usize, f32)>,
    /// Each label that an extent may have, and how likely that is.
    labels: Vec<(&'a str, f32)>,
}

impl<'a> Extents<'a> {
    pub fn clear(&mut self) {
        self.cells.clear();
        self.chains.clear();
        self.labels.clear();
    }

    /// Class 0 is no phrase, and each other is a chain of labels.
    pub fn add(
        &mut self,
        extent: Extent,
        core: Extent,
        classes: &'a [Text],
        probabilities: &[f32],
    ) {
        let (first_chain, first_label) = (self.chains.len(), self.labels.len());
        for (class, &probability) in
            probabilities.iter().enumerate().skip(1).filter(|(_, p)| **p >= UNLIKELY)
        {
            self.chains.push((class, probability));
            for (name, _) in labels_of(&classes[class]).filter(|(_, repeated)| !repeated) {
                match self.labels[first_label..].iter_mut().find(|label| label.0 == name) {
                    Some(label) => label.1 += probability,
                    None => self.labels.push((name, probability)),
                }
            }
        }
        let (chains, labels) = (first_chain..self.chains.len(), first_label..self.labels.len());
        self.cells.push(Cell { extent, core, chains, labels, class: 0, inner: None, total: 0.0 });
    }

    /// Extents that differ only in punctuation are rivals for one bracket. The likeliest gets the
    /// chances of all, so that doubt about a comma makes neither two brackets nor none.
    fn pool(&mut self) {
        let mut rivals: Vec<_> = self
            .cells
            .iter()
            .flat_map(|cell| cell.labels.clone().map(|at| (cell.core, self.labels[at].0, at)))
            .collect();
        rivals.sort_unstable();
        for group in
            rivals.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)).filter(|group| group.len() > 1)
        {
            let mut places: Vec<_> = group.iter().map(|rival| rival.2).collect();
            places.sort_by(|&a, &b| self.labels[b].1.total_cmp(&self.labels[a].1));
            let total: f32 = places.iter().map(|&at| self.labels[at].1).sum();
            // Only where two brackets are nearly certain is there a second.
            for (rank, at) in places.into_iter().enumerate() {
                self.labels[at].1 = (total - SECOND_BRACKET * rank as f32).clamp(0.0, 1.0);
            }
        }
    }

    /// The phrases with their classes, from the outermost in. `row` is how many extents have the
    /// same left edge. If `needs_top`, the last extent is a phrase however unlikely that is.
    pub fn best(&mut self, classes: &[Text], row: usize, needs_top: bool) -> Vec<(Extent, usize)> {
        if self.cells.iter().any(|cell| cell.core != cell.extent) {
            self.pool();
        }
        for at in 0..self.cells.len() {
            let (cells, cell) = (&self.cells, &self.cells[at]);
            let chance = |name: &str| {
                self.labels[cell.labels.clone()]
                    .iter()
                    .find(|label| label.0 == name)
                    .map_or(0.0, |label| label.1)
            };
            // A label that is repeated in a chain is only as likely as that chain.
            let gain = |&(class, probability): &(usize, f32)| {
                let each = labels_of(&classes[class])
                    .map(|(name, repeated)| if repeated { probability } else { chance(name) });
                (class, each.map(|chance| chance - THRESHOLD).sum::<f32>() + 1e-3 * probability)
            };
            let best = self.chains[cell.chains.clone()]
                .iter()
                .map(gain)
                .max_by(|a, b| a.1.total_cmp(&b.1));
            let is_needed = needs_top && at + 1 == cells.len();
            let (class, gain) =
                best.filter(|&(_, gain)| is_needed || gain > 0.0).unwrap_or((0, 0.0));
            // The extents with one dependent fewer are the last one, and the one a row back.
            let inside =
                |&other: &usize| (0..2).all(|side| cells[other].extent[side] <= cell.extent[side]);
            let smaller =
                [1, row].into_iter().filter_map(|back| at.checked_sub(back)).filter(inside);
            let inner = smaller.max_by(|&a, &b| cells[a].total.total_cmp(&cells[b].total));
            let total = gain + inner.map_or(0.0, |inner| cells[inner].total);
            let cell = &mut self.cells[at];
            (cell.class, cell.inner, cell.total) = (class, inner, total);
        }
        let path = std::iter::successors(self.cells.last(), |cell| {
            cell.inner.map(|inner| &self.cells[inner])
        });
        path.filter(|cell| cell.class != 0).map(|cell| (cell.extent, cell.class)).collect()
    }
}

/// A chain's labels, each with whether it stood earlier in the chain too.
fn labels_of(chain: &str) -> impl Iterator<Item = (&str, bool)> {
    chain
        .split(' ')
        .enumerate()
        .map(|(at, name)| (name, chain.split(' ').take(at).any(|own| own == name)))
}
