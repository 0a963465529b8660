//! Dependencies to trees.
//!
//! A phrase is a word with some of its nearest dependents, so the tree cannot contradict the arcs.
//! A classifier gives each such extent a chain of labels or none, and dynamic programming picks
//! the best nested extents of each word.

mod family;
mod lessons;
pub mod projection;

use serde::{Deserialize, Serialize};

use family::{Extent, Family};
pub use lessons::TreeLessons;

use super::tagger::{Hints, Tagger};
use super::token::Token;
use crate::learn::{Classifier, Features, softmax, value};
use crate::model::file::Section;
use crate::tree::{DependencyTree, Tree, label, scheme};
use crate::{Result, Text, interrupt};

/// The class of an extent that is no phrase. It is class 0.
const NO_PHRASE: &str = "";
/// A word with more extents than this takes its right dependents before its left ones.
const MAX_EXTENTS: usize = 2500;
/// A bracket is worth making if it is at least this likely to be right.
const THRESHOLD: f32 = 0.45;

#[derive(Serialize, Deserialize)]
pub struct ToTree {
    /// The tags of the training trees, sorted.
    tags: Vec<Text>,
    /// A class is a chain of labels from the lowest up, joined by spaces.
    bracketer: Classifier,
    /// A class is what follows a label, such as `-SBJ`.
    functions: Classifier,
}

impl Section for ToTree {
    const NAME: &'static str = "converter.trees";
    const VERSION: u32 = 1;

    fn is_sound(&self) -> bool {
        self.bracketer.is_sound()
            && self.functions.is_sound()
            && self.bracketer.classes()[0] == NO_PHRASE
    }
}

/// The extents that are scored, each after those inside it.
fn extents([left, right]: Extent) -> impl Iterator<Item = Extent> {
    let all = (left + 1) * (right + 1) <= MAX_EXTENTS;
    (0..=left)
        .flat_map(move |i| (if all || i == 0 { 0 } else { right }..=right).map(move |j| [i, j]))
}

/// Version 1 of UD hung a conjunction from the first conjunct, and version 2 from the next.
fn with_conjunctions_on_conjuncts(arcs: &DependencyTree, heads: &[usize]) -> Vec<usize> {
    let (words, mut moved) = (arcs.words(), heads.to_vec());
    // For each head, its nearest conjunct to the right, while only such words stand before that.
    let mut conjuncts = vec![None; words.len() + 1];
    let mut is_old = vec![false; words.len() + 1];
    for (at, &head) in heads.iter().enumerate().rev().filter(|&(at, &head)| 0 < head && head <= at)
    {
        match (words[at].base_relation(), conjuncts[head]) {
            ("conj", _) => conjuncts[head] = Some(at + 1),
            ("cc", Some(conjunct)) => (moved[at], is_old[head]) = (conjunct, true),
            ("punct", Some(conjunct)) if is_old[head] && words[at].form == "," => {
                moved[at] = conjunct
            }
            _ => conjuncts[head] = None,
        }
    }
    moved
}

impl ToTree {
    pub fn has_tag(&self, tag: &str) -> bool {
        self.tags.binary_search_by(|known| known.as_str().cmp(tag)).is_ok()
    }

    /// `heads` replace the arcs' own. Where they cross, phrases are discontinuous.
    pub fn convert<'a>(
        &self,
        arcs: &DependencyTree,
        heads: &[usize],
        function_tags: bool,
        tagger: &dyn Fn() -> Result<&'a Tagger>,
    ) -> Result<Tree> {
        let words = arcs.words();
        let mut tokens: Vec<_> =
            words.iter().map(|word| Token::new(&word.form, &word.tag)).collect();
        tokens
            .iter_mut()
            .filter(|token| !self.has_tag(&token.tag_name))
            .for_each(|token| token.set_tag("_"));
        let inferred: Vec<_> = tokens.iter().map(|token| token.tag_name == "_").collect();
        if inferred.contains(&true) {
            tagger()?.fill(&mut tokens, &Hints::of_arcs(words));
        }
        let is_ud = arcs.scheme == scheme::UD;
        let heads = if is_ud { with_conjunctions_on_conjuncts(arcs, heads) } else { heads.into() };
        let mut family = Family::new(words, &tokens, &heads, is_ud, 0);
        // Each node's label and parent, and a leaf's position.
        let mut nodes: Vec<(Text, Option<usize>, Option<usize>)> =
            Vec::with_capacity(3 * words.len() + 1);
        nodes.push((label::ROOT.into(), None, None));
        let mut parents = vec![0; words.len()];
        let mut scratch = Scratch::default();
        for at in family.top_down() {
            interrupt::check()?;
            let phrases = self.phrases(&family, at, &mut scratch);
            let chains = self.bracketer.classes();
            family.bracketed(
                at,
                phrases.iter().map(|&(extent, class)| (extent, chains[class].as_str())),
            );
            let member = &family.members[at];
            let (mut parent, mut outer) =
                (parents[at], [0, 1].map(|side| member.sides[side].len()));
            let mut hand_down = |parent: usize, outer: Extent, inner: Extent| {
                let between = |side: usize| &member.sides[side][inner[side]..outer[side]];
                between(0).iter().chain(between(1)).for_each(|&other| parents[other] = parent);
            };
            for (extent, class) in phrases {
                hand_down(parent, outer, extent);
                for name in chains[class].rsplit(' ') {
                    let mut full = Text::from(name);
                    if function_tags {
                        let above = label::category(&nodes[parent].0);
                        describe_function(&family, at, extent, name, above, &mut scratch.features);
                        full += Some(self.functions.choose(&scratch.features))
                            .filter(|tags| *tags != "_")
                            .unwrap_or("");
                    }
                    nodes.push((full, Some(parent), None));
                    parent = nodes.len() - 1;
                }
                outer = extent;
            }
            hand_down(parent, outer, [0, 0]);
            let word = &words[member.position];
            nodes.push((
                if inferred[member.position] { &member.token.tag_name } else { &word.tag }.clone(),
                Some(parent),
                None,
            ));
            nodes.push((word.form.clone(), Some(nodes.len() - 1), Some(member.position)));
        }
        Tree::from_parents(
            &nodes
                .iter()
                .map(|(text, parent, position)| (text.as_str(), *parent, *position))
                .collect::<Vec<_>>(),
        )
    }

    /// The word's phrases with their classes, from the outermost in.
    fn phrases(&self, family: &Family, at: usize, scratch: &mut Scratch) -> Vec<(Extent, usize)> {
        let whole = [0, 1].map(|side| family.members[at].sides[side].len());
        let Scratch { shared, features, scores, cells } = scratch;
        family.describe_head(at, shared);
        cells.clear();
        for extent in extents(whole) {
            features.reset_to(shared);
            family.describe_extent(at, extent, features);
            self.bracketer.score(features, scores);
            let is_top = at == family.root && extent == whole && scores.len() > 1;
            if is_top {
                scores[0] = f32::NEG_INFINITY;
            }
            softmax(scores);
            let (class, gain) = self.best_chain(scores, is_top);
            // The extents with one dependent fewer are the last one, and the one a row back.
            let back = [cells.len().checked_sub(1), cells.len().checked_sub(whole[1] + 1)];
            let inside =
                |&other: &usize| (0..2).all(|side| cells[other].extent[side] <= extent[side]);
            let inner = back
                .into_iter()
                .flatten()
                .filter(inside)
                .max_by(|&a, &b| cells[a].total.total_cmp(&cells[b].total));
            cells.push(Cell {
                extent,
                class,
                inner,
                total: gain + inner.map_or(0.0, |inner| cells[inner].total),
            });
        }
        let path =
            std::iter::successors(cells.last(), |cell| cell.inner.map(|inner| &cells[inner]));
        path.filter(|cell| cell.class != 0).map(|cell| (cell.extent, cell.class)).collect()
    }

    /// The chain with the most expected right brackets less the cost of making them, and that gain.
    fn best_chain(&self, probabilities: &[f32], needed: bool) -> (usize, f32) {
        if probabilities[0] > 1.0 - THRESHOLD {
            return (0, 0.0);
        }
        let chains = self.bracketer.classes();
        let most = probabilities[1..].iter().copied().fold(0.0, f32::max);
        let likely: Vec<_> =
            (1..chains.len()).filter(|&class| probabilities[class] >= 0.03 * most).collect();
        let chance = |name: &str| -> f32 {
            likely
                .iter()
                .filter(|&&class| chains[class].split(' ').any(|own| own == name))
                .map(|&class| probabilities[class])
                .sum()
        };
        let gain = |class: usize| {
            let names = chains[class].split(' ').enumerate();
            // A label that is repeated in a chain is only as likely as that chain.
            let each = names.map(|(at, name)| {
                if chains[class].split(' ').take(at).any(|own| own == name) {
                    probabilities[class]
                } else {
                    chance(name)
                }
            });
            each.map(|chance| chance - THRESHOLD).sum::<f32>()
        };
        let best =
            likely.iter().map(|&class| (class, gain(class))).max_by(|a, b| a.1.total_cmp(&b.1));
        best.filter(|&(_, gain)| needed || gain > 0.0).unwrap_or((0, 0.0))
    }
}

fn describe_function(
    family: &Family,
    at: usize,
    extent: Extent,
    name: &str,
    above: &str,
    features: &mut Features,
) {
    family.describe_head(at, features);
    family.describe_extent(at, extent, features);
    let own = &family.members[at];
    let role = crate::learn::pair(value(name), value(above));
    features.add([value(name), value(above), role, crate::learn::pair(role, own.relation)]);
}

struct Cell {
    extent: Extent,
    class: usize,
    inner: Option<usize>,
    /// The gain of this extent and of the best ones inside it.
    total: f32,
}

#[derive(Default)]
struct Scratch {
    shared: Features,
    features: Features,
    scores: Vec<f32>,
    cells: Vec<Cell>,
}
