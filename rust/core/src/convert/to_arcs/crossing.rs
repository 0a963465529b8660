//! Keeps punctuation from crossing arcs.
//!
//! Marks are attached in the rearranged tree, where no arcs cross. In the sentence's own order, and
//! after a parser has overruled the tree, a mark's arc may cross one, which no scheme allows.

use super::evidence::{DOUBTFUL_MARK, Opinion};
use crate::draft::{Conventions, DraftArcs};
use crate::sentence::Position;
use crate::{Result, interrupt};

/// How many words up from each of a mark's neighbours its new head is looked for.
const MAX_CLIMB: usize = 16;

struct Sentence<'a, 'b> {
    arcs: &'a mut DraftArcs<'b>,
    token_at: Vec<usize>,
}

impl Sentence<'_, '_> {
    fn position(&self, token: usize) -> Position {
        self.arcs.phrases.positions[token]
    }

    /// Whether all that lies between the mark and the head is below that head, and none of it has an
    /// arc over the mark.
    fn is_clear(&self, mark: usize, head: usize) -> bool {
        let [at, end] = [mark, head].map(|token| self.position(token));
        let stretch = at.min(end)..=at.max(end);
        let is_inside = |token: usize| stretch.contains(&self.position(token));
        let is_beyond =
            |token: usize| !is_inside(token) && (self.position(token) < at) == (at < end);
        self.token_at[at.between(end)].iter().all(|&token| {
            let is_held =
                |above| is_inside(above) || (!is_beyond(above) && self.arcs.is_below(above, head));
            self.arcs.heads[token].is_some_and(is_held)
                && !self.arcs.dependents[token].iter().any(|&below| is_beyond(below))
        })
    }

    /// The words on each side of the mark, and those above them.
    fn nearby(&self, mark: usize) -> Vec<usize> {
        let (arcs, at) = (&*self.arcs, self.position(mark).index());
        let is_word =
            |&&token: &&usize| !arcs.phrases.tokens[token].is_punctuation || token == arcs.root;
        let neighbours = [
            self.token_at[..at].iter().rev().find(is_word),
            self.token_at[at + 1..].iter().find(is_word),
        ];
        let above = |&token: &usize| {
            std::iter::successors(Some(token), |&at| arcs.heads[at]).take(MAX_CLIMB)
        };
        neighbours.into_iter().flatten().flat_map(above).collect()
    }
}

pub fn untangle(
    arcs: &mut DraftArcs,
    marks: &[usize],
    conventions: &dyn Conventions,
    opinion: Option<&Opinion>,
) -> Result<()> {
    let positions = &arcs.phrases.positions;
    let is_rearranged = !positions.is_sorted() && arcs.phrases.source.is_continuous();
    if !is_rearranged && arcs.settled.is_empty() && opinion.is_none() {
        return Ok(());
    }
    let token_at = arcs.phrases.token_at();
    let sentence = Sentence { arcs, token_at };
    // Moving one mark may clear the way for another, or block it.
    for &mark in marks.iter().chain(marks) {
        interrupt::check()?;
        let Some(old) = sentence.arcs.heads[mark] else { continue };
        let is_open = |head: usize| conventions.takes_punctuation(sentence.arcs.base(head));
        let fits = |&head: &usize| is_open(head) && sentence.is_clear(mark, head);
        let told =
            |head: usize| opinion.map_or(0.0, |opinion| opinion.probability(mark, Some(head)));
        if fits(&old) && (opinion.is_none() || told(old) > DOUBTFUL_MARK) {
            continue;
        }
        let nearby = sentence.nearby(mark);
        // The highest word that fits is the best guess, since marks set off whole phrases.
        let reach =
            |head: usize| (head == old, sentence.position(head).distance(sentence.position(mark)));
        let sure = |head: usize| if told(head) > 0.5 { told(head) } else { 0.0 };
        let best = nearby
            .iter()
            .copied()
            .filter(fits)
            .max_by(|&a, &b| sure(a).total_cmp(&sure(b)).then(reach(a).cmp(&reach(b))));
        if let Some(head) = best
            .or_else(|| nearby.iter().copied().find(|&head| is_open(head)))
            .filter(|&head| head != old)
        {
            sentence.arcs.reattach(mark, head);
            sentence.arcs.confidences[mark] = told(head).max(0.5);
        }
    }
    Ok(())
}
