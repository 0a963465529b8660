//! Lexicalised CKY over the coarse forest. Each item keeps its best few states.

use super::Lexicalized;
use super::events::{Event, Head, State};
use crate::parse::coarse::{Backpointer, Edge, PrunedForest, Rule};
use crate::parse::lexicon::Token;
use crate::parse::treebank::Role;
use crate::{Result, interrupt};

/// Keeps the logarithm of an unseen step finite.
const LEAST_PROBABILITY: f64 = 1e-300;

/// An item keeps at most this many states, and none that is this many nats worse than its best.
const BEAM: usize = 12;
const BEAM_WIDTH: f32 = 9.0;

#[derive(Clone, Copy)]
struct Candidate {
    state: State,
    /// Of all below it, except for its own head word.
    logprob: f32,
    /// Its edge, and which of each child's candidates it takes.
    backpointer: Backpointer,
    choices: [usize; 2],
}

pub struct BeamSearch<'a> {
    model: &'a Lexicalized,
    tokens: &'a [Token],
    forest: &'a PrunedForest,
    beams: Vec<Vec<Candidate>>,
}

impl<'a> BeamSearch<'a> {
    pub fn new(model: &'a Lexicalized, tokens: &'a [Token], forest: &'a PrunedForest) -> Self {
        Self { model, tokens, forest, beams: vec![Vec::new(); forest.symbols.len()] }
    }

    /// Takes some steps, and adds their events to the candidate's log probability.
    #[inline]
    fn advance(
        &self,
        from: Candidate,
        steps: impl FnOnce(State, &mut dyn FnMut(Event)) -> State,
    ) -> Candidate {
        let mut probability = 1.0f64;
        let state = steps(from.state, &mut |event| {
            self.model.factors(event, self.tokens, |_, factor| probability *= f64::from(factor));
        });
        Candidate {
            state,
            logprob: from.logprob + probability.max(LEAST_PROBABILITY).ln() as f32,
            ..from
        }
    }

    fn chain(&self, rule: &Rule, mut candidate: Candidate) -> Candidate {
        let mut child = rule.right;
        for &parent in rule.between.iter().rev().chain([&rule.parent]) {
            candidate = self.advance(candidate, |state, mut see| {
                state.begin(parent, child, &mut see).finish(parent, &mut see)
            });
            child = parent;
        }
        candidate
    }

    /// Offers the candidates of a binary edge whose head is `children[side]`.
    fn join(&self, edge: &Edge, children: [usize; 2], side: usize, beam: &mut Vec<Candidate>) {
        let (model, own) = (self.model, self.forest.symbols[edge.parent as usize]);
        let [child, symbol] = [side, 1 - side].map(|side| self.forest.symbols[children[side]]);
        if !model.can_head(own, child, symbol, side == 0) {
            return;
        }
        let parent = model.phrases[own as usize];
        for (first, &head) in self.beams[children[side]].iter().enumerate() {
            let head = self.advance(head, |state, mut see| {
                let state = state.begin(parent, child, &mut see);
                if side == 0 { state } else { state.turn_left(parent, &mut see) }
            });
            for (second, other) in self.beams[children[1 - side]].iter().enumerate() {
                let choices = if side == 0 { [first, second] } else { [second, first] };
                let logprob = head.logprob + other.logprob;
                let joined = Candidate { logprob, backpointer: edge.backpointer, choices, ..head };
                // More events only lower a score, so there is no need to find their probabilities.
                let state = head.state.attach(parent, symbol, other.state, &mut |_| {});
                if beam.iter().all(|rival| rival.state != state || rival.logprob < logprob) {
                    let steps = |state: State, mut see: &mut dyn FnMut(Event)| {
                        state.attach(parent, symbol, other.state, &mut see)
                    };
                    offer(beam, self.advance(joined, steps));
                }
            }
        }
    }

    fn fill(&self, edges: &[Edge]) -> Vec<Candidate> {
        let (coarse, own) = (&self.model.coarse, self.forest.symbols[edges[0].parent as usize]);
        let symbol = &coarse.symbols()[own as usize];
        let mut beam = Vec::new();
        for edge in edges {
            match edge.backpointer {
                Backpointer::Word { at, .. } => {
                    let state = State::word(own, symbol, at as usize);
                    beam.push(Candidate {
                        state,
                        logprob: 0.0,
                        backpointer: edge.backpointer,
                        choices: [0; 2],
                    });
                }
                Backpointer::Rule { left: Some(left), right, .. } => {
                    let children = [left as usize, right as usize];
                    (0..2).for_each(|side| self.join(edge, children, side, &mut beam));
                }
                Backpointer::Same(child) | Backpointer::Rule { right: child, .. } => {
                    for (choice, &below) in self.beams[child as usize].iter().enumerate() {
                        let mut above = Candidate {
                            backpointer: edge.backpointer,
                            choices: [choice, 0],
                            ..below
                        };
                        if let Backpointer::Rule { rule, .. } = edge.backpointer {
                            above = self.chain(&coarse.rules[rule as usize], above);
                        }
                        offer(&mut beam, above);
                    }
                }
            }
        }
        if symbol.role == Role::Phrase {
            for open in std::mem::take(&mut beam) {
                offer(&mut beam, self.advance(open, |state, mut see| state.finish(own, &mut see)));
            }
        }
        self.narrowed(beam)
    }

    /// Candidates have not paid for their head words, so the words' rarity is part of their rank.
    fn narrowed(&self, beam: Vec<Candidate>) -> Vec<Candidate> {
        let rarity = |head: Head| self.model.word_probability(head, self.tokens).ln();
        let ranked =
            beam.into_iter().map(|entry| (entry.logprob + rarity(entry.state.head), entry));
        let mut ranked: Vec<_> = ranked.collect();
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
        let least = ranked.first().map_or(0.0, |best| best.0 - BEAM_WIDTH);
        ranked.iter().take(BEAM).filter(|entry| entry.0 >= least).map(|entry| entry.1).collect()
    }

    /// The forest of the best tree.
    pub fn best(mut self) -> Result<Option<PrunedForest>> {
        for edges in self.forest.items().rev() {
            interrupt::check()?;
            self.beams[edges[0].parent as usize] = self.fill(edges);
        }
        let whole = |top: &Candidate| {
            self.advance(*top, |state, see| (see(Event::Top { head: state.head }), state).1).logprob
        };
        let totals: Vec<_> = self.beams[0].iter().map(whole).collect();
        if totals.is_empty() {
            return Ok(None);
        }
        let mut edges = Vec::new();
        let mut pending = vec![(0, crate::learn::argmax(&totals))];
        while let Some((item, choice)) = pending.pop() {
            let Candidate { backpointer, choices, .. } = self.beams[item][choice];
            let edge = Edge { parent: item as u32, backpointer };
            pending.extend(edge.children().zip(choices));
            edges.push(edge);
        }
        Ok(Some(PrunedForest { symbols: self.forest.symbols.clone(), edges }))
    }
}

fn offer(beam: &mut Vec<Candidate>, candidate: Candidate) {
    match beam.iter_mut().find(|rival| rival.state == candidate.state) {
        Some(rival) if rival.logprob < candidate.logprob => *rival = candidate,
        Some(_) => {}
        None => beam.push(candidate),
    }
}
