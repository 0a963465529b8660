//! The network's arcs, chosen so that they agree with a tree.

use super::Heads;
use super::encoder::Vectors;
use super::scorer::log_softmax;
use crate::learn::{argmax, softmax};
use crate::sentence::Evidence;
use crate::sentence::Tree;
use crate::simd::{dot, vectorized};
use crate::{Result, interrupt};

/// How many relations of each word are passed on.
const RELATIONS: usize = 4;
/// One arc that the tree rules out must not outweigh the others of its phrase.
const FLOOR: f32 = -12.0;

pub struct Scores<'a> {
    heads: &'a Heads,
    vectors: &'a Vectors,
    /// For each word from 1, the log probability of each head from 0, the root.
    logprobs: Vec<Vec<f32>>,
}

/// A distance's place in a table of `count`, whose middle is for none and for the root.
fn distance(word: usize, head: usize, count: usize) -> usize {
    if head == 0 { count / 2 } else { (count / 2 + head).saturating_sub(word).min(count - 1) }
}

impl<'a> Scores<'a> {
    pub fn new(heads: &'a Heads, vectors: &'a Vectors) -> Self {
        let size = vectors.head.words();
        let mut logprobs = vec![vec![0.0; size + 1]; size + 1];
        for (word, row) in logprobs.iter_mut().enumerate().skip(1) {
            vectorized(
                #[inline(always)]
                || {
                    for (head, score) in row.iter_mut().enumerate() {
                        let near =
                            heads.arc_distances[distance(word, head, heads.arc_distances.len())];
                        *score = dot(vectors.dependent.row(word), vectors.head.row(head)) + near;
                    }
                },
            );
            log_softmax(row);
        }
        Self { heads, vectors, logprobs }
    }

    /// Each phrase's children are attached to one another, from the bottom up.
    pub fn evidence(&self, tree: &Tree) -> Result<Evidence> {
        let size = self.logprobs.len() - 1;
        let (mut heads, mut tops) = (vec![0; size], vec![0; tree.nodes().len()]);
        for node in tree.nodes().rev() {
            let (words, span): (Vec<_>, _) =
                (tree.children(node).map(|child| tops[child]).collect(), tree.span(node));
            if words.len() < 2 {
                tops[node] = words.first().copied().unwrap_or(span.end);
                continue;
            }
            let leaves = |word: usize| {
                let outside = self.logprobs[word]
                    .iter()
                    .enumerate()
                    .filter(|(head, _)| !span.contains(&head.wrapping_sub(1)));
                outside.map(|(_, logprob)| logprob.exp()).sum::<f32>().ln().max(FLOOR)
            };
            // A head that is elsewhere in a sibling still speaks for that sibling.
            let spans: Vec<_> = tree.children(node).map(|child| tree.span(child)).collect();
            let roots: Vec<_> = words.iter().map(|&word| leaves(word)).collect();
            let (labels, top): (Vec<_>, _) =
                (tree.children(node).map(|child| tree.text(child)).collect(), argmax(&roots));
            let arc = |child: usize, head: usize| {
                // Beside the object and not inside it, a modifier is the verb's: that is the tree's reading.
                let is_modifier = matches!(labels[child], "PP" | "SBAR" | "S" | "ADVP");
                if is_modifier && head != top && (tree.text(node), labels[head]) == ("VP", "NP") {
                    return 4.0 * FLOOR;
                }
                let row = &self.logprobs[words[child]];
                let inside: f32 = row[spans[head].start + 1..=spans[head].end]
                    .iter()
                    .map(|logprob| logprob.exp())
                    .sum();
                (0.5 * (inside + row[words[head]].exp())).ln().max(FLOOR)
            };
            let arcs: Vec<Vec<_>> = (0..words.len())
                .map(|child| (0..words.len()).map(|head| arc(child, head)).collect())
                .collect();
            let chosen = eisner(&arcs, &roots)?;
            for (&word, head) in words.iter().zip(chosen) {
                match head {
                    Some(head) => heads[word - 1] = words[head],
                    None => tops[node] = word,
                }
            }
        }
        let numbered = || (1..).zip(heads.iter().copied());
        Ok(Evidence {
            head_probabilities: numbered()
                .map(|(word, head)| self.logprobs[word][head].exp().min(1.0))
                .collect(),
            relations: numbered().map(|(word, head)| self.relations(word, head)).collect(),
            heads,
        })
    }

    fn relations(&self, word: usize, head: usize) -> Vec<(crate::Text, f32)> {
        let (scorer, names) = (&self.heads.arcs, &self.heads.relations);
        let (width, rows) = (scorer.width(), &self.vectors.relation);
        let (mut hidden, mut scores) = (vec![0.0; width], vec![0.0; names.len()]);
        vectorized(
            #[inline(always)]
            || {
                let distance = distance(word, head, scorer.distances());
                scorer.hidden(
                    rows.row(word),
                    &rows.row(head)[width..],
                    distance,
                    &vec![1.0; width],
                    &mut hidden,
                );
                for (relation, score) in scores.iter_mut().enumerate() {
                    *score = scorer.output(&hidden, relation);
                }
            },
        );
        softmax(&mut scores);
        let mut ranked: Vec<_> =
            names.iter().zip(scores).filter(|(_, probability)| *probability > 1e-4).collect();
        ranked.sort_by(|a, b| b.1.total_cmp(&a.1));
        ranked
            .into_iter()
            .take(RELATIONS)
            .map(|(name, probability)| (name.clone(), probability))
            .collect()
    }
}

/// The best projective tree with one root (Eisner 1996), given `arcs[dependent][head]`.
fn eisner(arcs: &[Vec<f32>], roots: &[f32]) -> Result<Vec<Option<usize>>> {
    let size = roots.len();
    // From a head to the far end of its dependents on one side, and from a head to one dependent:
    // the best score and where the span is cut.
    let mut complete = vec![vec![(0.0, 0); size]; size];
    let mut open = complete.clone();
    let best = |cuts: std::ops::Range<usize>, score: &dyn Fn(usize) -> f32| {
        let first = (score(cuts.start), cuts.start);
        cuts.map(|cut| (score(cut), cut))
            .fold(first, |best, next| if next.0 > best.0 { next } else { best })
    };
    for width in 1..size {
        interrupt::check()?;
        for (left, right) in (0..).zip(width..size) {
            let (joined, cut) =
                best(left..right, &|cut| complete[left][cut].0 + complete[right][cut + 1].0);
            open[left][right] = (joined + arcs[right][left], cut);
            open[right][left] = (joined + arcs[left][right], cut);
            complete[left][right] =
                best(left + 1..right + 1, &|cut| open[left][cut].0 + complete[cut][right].0);
            complete[right][left] =
                best(left..right, &|cut| open[right][cut].0 + complete[cut][left].0);
        }
    }
    let root =
        best(0..size, &|root| complete[root][0].0 + complete[root][size - 1].0 + roots[root]).1;
    let (mut heads, mut pending) = (vec![None; size], vec![(root, 0), (root, size - 1)]);
    while let Some((head, end)) = pending.pop() {
        if head != end {
            let dependent = complete[head][end].1;
            let cut = open[head][dependent].1;
            heads[dependent] = Some(head);
            pending.extend([
                (dependent, end),
                (head.min(dependent), cut),
                (head.max(dependent), cut + 1),
            ]);
        }
    }
    Ok(heads)
}
