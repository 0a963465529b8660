//! The part of a circuit that one sentence can use, with its costs at that sentence's scale.
//!
//! A join is of no use unless some word can end its left gate and the next can start its right
//! one. What that leaves without inputs, or without a path to the start symbol, goes too.

use super::circuit::{Circuit, FIXED_BITS, FIXED_UNITS, Fixed, LeafSet, fixed};

/// A gate's row in the chart. Slot 0 is always dead.
pub type Slot = u32;

#[derive(Clone, Copy, Default)]
pub struct Choice {
    /// How many terms it has, and how many of those, from the first, can span over two words.
    pub terms: u32,
    pub wide_terms: u32,
}

/// Slots are numbered as gates are: the dead slot, leaves, joins, choices.
#[derive(Default)]
pub struct Plan {
    pub words: usize,
    pub scale: u32,
    /// The cost at which the chart saturates.
    dead: u32,
    pub slots: usize,
    pub first_join: usize,
    /// The two slots of each join whose left side is one word, whose right side is, and the rest.
    pub joins: [Vec<(Slot, Slot)>; 3],
    pub choices: Vec<Choice>,
    pub terms: Vec<(Slot, u32)>,
    /// Each leaf's slot, word and cost.
    pub leaves: Vec<(Slot, usize, u32)>,
    slot_of: Vec<Slot>,
    possible: Vec<bool>,
    stack: Vec<u32>,
    followers: Vec<LeafSet>,
}

impl Plan {
    /// Chooses the gates. False if the sentence can have no parse.
    pub fn select(&mut self, circuit: &Circuit, leaves: &[Vec<(usize, f64)>]) -> bool {
        let Some(start) = circuit.start else { return false };
        self.words = leaves.len();
        self.find_possible(circuit, leaves);
        self.slot_of.clear();
        self.slot_of.resize(circuit.widths.len(), 0);
        if !self.possible[start as usize] {
            return false;
        }
        // Going down from the start, each possible gate is taken off the list once.
        let (first_join, first_choice) = (circuit.leaves, circuit.leaves + circuit.joins.len());
        self.stack.resize(circuit.widths.len() + 1, 0);
        let (stack, possible) = (&mut self.stack, &mut self.possible);
        let mut visit = |stack: &mut [u32], count: &mut usize, gate: u32| {
            stack[*count] = gate;
            *count += usize::from(std::mem::take(&mut possible[gate as usize]));
        };
        let (mut done, mut count) = (0, 0);
        visit(stack, &mut count, start);
        while done < count {
            let gate = stack[done] as usize;
            done += 1;
            self.slot_of[gate] = 1;
            if gate >= first_choice {
                let terms = circuit.terms_of(gate - first_choice);
                terms.iter().for_each(|term| visit(stack, &mut count, term.gate));
            } else if gate >= first_join {
                let join = &circuit.joins[gate - first_join];
                visit(stack, &mut count, join.left);
                visit(stack, &mut count, join.right);
            }
        }
        self.first_join = 1 + self.slot_of[..first_join].iter().sum::<Slot>() as usize;
        let mut last = 0;
        for slot in &mut self.slot_of {
            last += *slot;
            *slot *= last;
        }
        self.slots = last as usize + 1;
        true
    }

    fn find_possible(&mut self, circuit: &Circuit, leaves: &[Vec<(usize, f64)>]) {
        let longest = u8::try_from(leaves.len()).unwrap_or(u8::MAX);
        self.possible.clear();
        self.possible.extend(circuit.widths.iter().map(|&(fewest, _)| fewest <= longest));
        self.possible[..circuit.leaves].fill(false);
        self.followers.clear();
        self.followers.resize(circuit.endings.len(), 0);
        let mut before: LeafSet = 0;
        for word in leaves {
            let mut here = 0;
            for gate in word.iter().filter_map(|&(symbol, _)| circuit.leaf_gates[symbol]) {
                self.possible[gate as usize] = true;
                here |= Circuit::bit(gate as usize);
            }
            for (followers, ending) in self.followers.iter_mut().zip(&circuit.endings) {
                *followers |= if ending & before != 0 { here } else { 0 };
            }
            before = here;
        }
        let (first_join, first_choice) = (circuit.leaves, circuit.leaves + circuit.joins.len());
        let possible = &mut self.possible;
        for (possible, join) in possible[first_join..].iter_mut().zip(&circuit.joins) {
            *possible &= self.followers[join.ending as usize] & join.continuations != 0;
        }
        // A few rounds remove nearly all that the fixed point would.
        const ROUNDS: usize = 2;
        for _ in 0..ROUNDS {
            for (gate, join) in (first_join..).zip(&circuit.joins) {
                possible[gate] &= possible[join.left as usize] & possible[join.right as usize];
            }
            for gate in first_choice..possible.len() {
                let terms = circuit.terms_of(gate - first_choice);
                possible[gate] &=
                    terms.iter().fold(false, |any, term| any | possible[term.gate as usize]);
            }
        }
    }

    fn scaled(&self, cost: Fixed) -> u32 {
        ((u64::from(cost) * u64::from(self.scale)) >> FIXED_BITS).min(self.dead.into()) as u32
    }

    /// Lists the chosen gates' work, with `scale` units to a nat.
    pub fn compile(
        &mut self,
        circuit: &Circuit,
        leaves: &[Vec<(usize, f64)>],
        scale: u32,
        dead: u32,
    ) {
        (self.scale, self.dead) = (scale, dead);
        self.leaves.clear();
        for (word, symbols) in leaves.iter().enumerate() {
            for &(symbol, cost) in symbols {
                let slot = circuit.leaf_gates[symbol].map_or(0, |gate| self.slot_of[gate as usize]);
                if slot != 0 {
                    self.leaves.push((slot, word, self.scaled(fixed(cost))));
                }
            }
        }
        let slot_of = &self.slot_of;
        let limits = [0, circuit.join_kinds[0], circuit.join_kinds[1], circuit.joins.len()];
        for (joins, range) in self.joins.iter_mut().zip(limits.windows(2)) {
            joins.resize(range[1] - range[0] + 1, (0, 0));
            let mut count = 0;
            for (join, &own) in
                circuit.joins[range[0]..range[1]].iter().zip(&slot_of[circuit.leaves + range[0]..])
            {
                joins[count] = (slot_of[join.left as usize], slot_of[join.right as usize]);
                count += usize::from(own != 0);
            }
            joins.truncate(count);
        }
        self.choices.clear();
        let mut terms = std::mem::take(&mut self.terms);
        terms.resize(circuit.terms.len() + 1, (0, 0));
        let mut count = 0;
        let own_slots = slot_of[circuit.leaves + circuit.joins.len()..].iter().enumerate();
        for (choice, _) in own_slots.filter(|&(_, &own)| own != 0) {
            let (from, mut wide_terms) = (count, 0);
            for term in circuit.terms_of(choice) {
                let slot = slot_of[term.gate as usize];
                terms[count] = (slot, self.scaled(term.cost));
                count += usize::from(slot != 0);
                wide_terms += u32::from((slot != 0) & (circuit.widths[term.gate as usize].1 > 2));
            }
            self.choices.push(Choice { terms: (count - from) as u32, wide_terms });
        }
        self.terms = terms;
    }

    /// The slot and the constant whose sum bounds a symbol's cost, if the symbol is of any use.
    #[inline]
    pub fn bound(&self, circuit: &Circuit, symbol: usize) -> Option<(Slot, f64)> {
        let term = circuit.symbols[symbol]?;
        let slot = self.slot_of[term.gate as usize];
        (slot != 0).then(|| (slot, f64::from(term.cost) / FIXED_UNITS))
    }
}
