//! Weighs a parser's own arcs against those that the tree gives.

use crate::draft::{DraftArcs, Role};
use crate::sentence::{Candidate, Evidence, Position};

/// No head is less likely than this, to the parser or to the attacher.
const LEAST: f32 = 0.002;

/// The parser's head wins where its log odds pass the attacher's, times this, by `MARGIN`.
const ATTACHER_WEIGHT: f32 = 0.8;
const MARGIN: f32 = 1.0;
/// The attacher is never taken to be surer than this.
const MOST: f32 = 0.98;
/// How much the parser's log probability adds to the score of one of the attacher's moves.
pub const MOVE_WEIGHT: f32 = 0.5;
/// A mark is placed anew where the parser gives its head less than this.
pub const DOUBTFUL_MARK: f32 = 0.15;

/// A parser's evidence, in the draft's numbering of tokens.
pub struct Opinion<'a> {
    evidence: &'a Evidence,
    positions: Vec<Position>,
    token_at: Vec<usize>,
}

impl<'a> Opinion<'a> {
    pub fn new(evidence: &'a Evidence, arcs: &DraftArcs) -> Self {
        Self {
            evidence,
            positions: arcs.phrases.positions.clone(),
            token_at: arcs.phrases.token_at(),
        }
    }

    /// The token's likely heads, the likeliest first. `None` is the root.
    pub fn candidates(&self, token: usize) -> impl Iterator<Item = (Option<usize>, &'a Candidate)> {
        let listed = self.evidence.candidates[self.positions[token]].iter();
        listed
            .map(|candidate| (candidate.head.position().map(|head| self.token_at[head]), candidate))
    }

    pub fn of_arc(&self, token: usize, head: Option<usize>) -> Option<&'a Candidate> {
        self.candidates(token).find(|(own, _)| *own == head).map(|(_, candidate)| candidate)
    }

    pub fn probability(&self, token: usize, head: Option<usize>) -> f32 {
        self.of_arc(token, head).map_or(LEAST, |candidate| candidate.probability.max(LEAST))
    }

    /// Whether the arcs must agree with the tree, as those of a reading that is not the best must.
    pub fn is_bound(&self) -> bool {
        self.evidence.follows_tree
    }

    /// Gives a word the parser's head where the parser is surer of that than the attacher is of its
    /// own. `is_stated` says whose arc the tree's own annotation settles.
    pub fn overrule(&self, arcs: &mut DraftArcs, is_stated: &dyn Fn(&DraftArcs, usize) -> bool) {
        let words: Vec<_> = arcs.order.iter().copied().chain([arcs.root]).collect();
        let gain = |arcs: &DraftArcs, token: usize, head: Option<usize>| {
            let sure = arcs.confidences[token].clamp(0.5, MOST);
            let odds = self.probability(token, head) / self.probability(token, arcs.heads[token]);
            odds.ln() - ATTACHER_WEIGHT * (sure / (1.0 - sure)).ln() - MARGIN
        };
        let mut wanted: Vec<_> = words
            .iter()
            .filter(|&&token| !is_stated(arcs, token))
            .filter_map(|&token| {
                let (head, _) =
                    self.candidates(token).next().filter(|(head, _)| *head != arcs.heads[token])?;
                let is_word = head.is_none_or(|head| {
                    !arcs.phrases.tokens[head].is_punctuation && arcs.top(head).role != Role::Orphan
                });
                Some((gain(arcs, token, head), token, head)).filter(|wish| is_word && wish.0 > 0.0)
            })
            .collect();
        if wanted.is_empty() {
            return;
        }
        // All wishes are granted at once, since one is often only possible with another. While that
        // leaves no tree, the weakest of those at fault is taken back.
        wanted.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut heads = arcs.heads.clone();
        wanted.iter().for_each(|&(_, token, head)| heads[token] = head);
        while let Some(culprits) = fault(&heads, &words) {
            let Some(weakest) = wanted.iter().position(|wish| culprits.contains(&wish.1)) else {
                return;
            };
            let (_, token, _) = wanted.remove(weakest);
            heads[token] = arcs.heads[token];
        }
        for &(_, token, _) in &wanted {
            arcs.confidences[token] = 1.0;
            arcs.overruled.push(token);
        }
        arcs.replace_heads(&heads, &words);
    }
}

/// The words of a cycle, or else the roots if there are several.
fn fault(heads: &[Option<usize>], words: &[usize]) -> Option<Vec<usize>> {
    let mut visitor = vec![None; heads.len()];
    for &start in words {
        let mut at = Some(start);
        while let Some(token) = at.filter(|&token| visitor[token].is_none()) {
            (visitor[token], at) = (Some(start), heads[token]);
        }
        if let Some(first) = at.filter(|&token| visitor[token] == Some(start)) {
            let next = |&token: &usize| heads[token].filter(|&head| head != first);
            return Some(std::iter::successors(Some(first), next).collect());
        }
    }
    let roots: Vec<_> = words.iter().copied().filter(|&token| heads[token].is_none()).collect();
    (roots.len() > 1).then_some(roots)
}
