//! The part of a circuit that one sentence can use, with its costs at that sentence's scale.
//!
//! A join is of no use unless some word can end its left gate and the next can start its right
//! one. What that leaves without inputs, or without a reader, goes too.

use std::mem::take;

use super::circuit::{Circuit, FIXED_BITS, Fixed, Join, LeafSet, fixed};

/// A gate's row in the chart. Slot 0 is always dead.
pub type Slot = u32;

/// A gate's place among those that are kept for every span. Place 0 is always dead.
pub type Place = u32;

#[derive(Clone, Copy, Default)]
pub struct Choice {
    pub slot: Slot,
    pub first_term: u32,
    /// How many terms it has, and how many of those, from the first, can span over two words.
    pub terms: u32,
    pub wide_terms: u32,
}

/// A join of one word with the rest of a span.
#[derive(Clone, Copy, Default)]
pub struct WordJoin {
    pub word: Slot,
    pub rest: Slot,
    pub word_is_first: bool,
}

/// Slots are numbered as gates are: the dead slot, leaves, joins, choices.
#[derive(Default)]
pub struct Plan {
    pub words: usize,
    pub scale: u32,
    /// The cost at which the chart saturates.
    pub dead: u32,
    pub slots: usize,
    pub first_join: usize,
    pub word_joins: Vec<WordJoin>,
    /// The other joins, which try every split, each as its left and right side.
    pub split_joins: Vec<(Place, Place)>,
    /// The slot at each place.
    pub kept: Vec<Slot>,
    pub choices: Vec<Choice>,
    pub terms: Vec<(Slot, u32)>,
    /// Each leaf's slot, word and cost.
    pub leaves: Vec<(Slot, usize, u32)>,
    /// By gate. The slot of one that is of no use is 0, and so is the place of one that is not kept.
    pub slot_of: Vec<Slot>,
    pub place_of: Vec<Place>,
    possible: Vec<bool>,
    needed: Vec<bool>,
    followers: Vec<LeafSet>,
}

impl Plan {
    /// Chooses the gates. False if the sentence can have no parse.
    pub fn select(&mut self, circuit: &Circuit, leaves: &[Vec<(usize, f64)>]) -> bool {
        let Some(start) = circuit.start else { return false };
        self.words = leaves.len();
        self.find_possible(circuit, leaves);
        if !self.possible[start as usize] {
            return false;
        }
        self.drop_unread(circuit, start);
        let mut last = 0;
        self.slot_of.clear();
        self.slot_of.extend(self.possible.iter().map(|&possible| {
            last += Slot::from(possible);
            last * Slot::from(possible)
        }));
        self.slots = last as usize + 1;
        self.first_join = 1 + self.possible[..circuit.leaves].iter().filter(|&&is| is).count();
        self.place_of.clear();
        self.place_of.resize(circuit.widths.len(), 0);
        self.kept.resize(circuit.kept.len() + 2, 0);
        let mut count = 1;
        for &gate in &circuit.kept {
            let slot = self.slot_of[gate as usize];
            self.kept[count as usize] = slot;
            self.place_of[gate as usize] = count * Place::from(slot != 0);
            count += Place::from(slot != 0);
        }
        self.kept.truncate(count as usize);
        true
    }

    /// One sweep without branches finds most of what a search from the start symbol would.
    fn drop_unread(&mut self, circuit: &Circuit, start: u32) {
        let first_choice = circuit.leaves + circuit.joins.len();
        self.needed.clear();
        self.needed.resize(self.possible.len(), false);
        let (possible, needed) = (&mut self.possible[..], &mut self.needed[..]);
        needed[start as usize] = true;
        for (join, &possible) in circuit.joins.iter().zip(&possible[circuit.leaves..]) {
            needed[join.left as usize] |= possible;
            needed[join.right as usize] |= possible;
        }
        for gate in (first_choice..possible.len()).rev() {
            let used = possible[gate] & needed[gate];
            for term in circuit.terms_of(gate - first_choice) {
                needed[term.gate as usize] |= used;
            }
        }
        possible.iter_mut().zip(needed).for_each(|(possible, needed)| *possible &= *needed);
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
        let possible = &mut self.possible[..];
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

    #[inline]
    pub fn scaled(&self, cost: Fixed) -> u32 {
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
        self.list_joins(circuit);
        self.list_choices(circuit);
    }

    fn list_joins(&mut self, circuit: &Circuit) {
        let (slot_of, place_of) = (&self.slot_of[..], &self.place_of[..]);
        let (word_joins, split_joins) = circuit.joins.split_at(circuit.word_joins);
        let (word_slots, split_slots) = slot_of[circuit.leaves..].split_at(circuit.word_joins);
        list_used(&mut self.word_joins, word_joins, word_slots, |join| {
            let word_is_first = circuit.widths[join.left as usize].1 <= 1;
            let [left, right] = [join.left, join.right].map(|gate| slot_of[gate as usize]);
            let (word, rest) = if word_is_first { (left, right) } else { (right, left) };
            WordJoin { word, rest, word_is_first }
        });
        list_used(&mut self.split_joins, split_joins, split_slots, |join| {
            (place_of[join.left as usize], place_of[join.right as usize])
        });
    }

    fn list_choices(&mut self, circuit: &Circuit) {
        let (mut choices, mut terms) = (take(&mut self.choices), take(&mut self.terms));
        choices.clear();
        terms.resize(circuit.terms.len() + 1, (0, 0));
        let own_slots = &self.slot_of[circuit.leaves + circuit.joins.len()..];
        let (mut count, mut done) = (0, 0);
        for &end in &circuit.layers {
            let first_of_layer = choices.len();
            for choice in (done..end).filter(|&choice| own_slots[choice] != 0) {
                let (first_term, mut wide_terms) = (count, 0);
                for term in circuit.terms_of(choice) {
                    let slot = self.slot_of[term.gate as usize];
                    terms[count as usize] = (slot, self.scaled(term.cost));
                    count += u32::from(slot != 0);
                    let is_wide = circuit.widths[term.gate as usize].1 > 2;
                    wide_terms += u32::from((slot != 0) & is_wide);
                }
                let (slot, terms) = (own_slots[choice], count - first_term);
                choices.push(Choice { slot, first_term, terms, wide_terms });
            }
            // The processor can then predict where each loop over terms ends.
            choices[first_of_layer..].sort_unstable_by_key(|choice| choice.wide_terms);
            done = end;
        }
        (self.choices, self.terms) = (choices, terms);
    }
}

/// Lists the joins that have a slot. It writes every one, since a branch would be hard to predict.
fn list_used<T: Copy + Default>(
    list: &mut Vec<T>,
    joins: &[Join],
    slots: &[Slot],
    entry: impl Fn(&Join) -> T,
) {
    list.resize(joins.len() + 1, T::default());
    let mut count = 0;
    for (join, &slot) in joins.iter().zip(slots) {
        list[count] = entry(join);
        count += usize::from(slot != 0);
    }
    list.truncate(count);
}
