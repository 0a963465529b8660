//! Compiles rules into a circuit of choices and joins, with as few joins as it can.
//!
//! Only a join looks at split points, so only joins cost the cube of the length. All rules of a
//! parent that share a child become one join of that child with a choice among the others (the
//! hook trick of Eisner and Satta 1999). Equal gates are built once, and a choice of one is none.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::acyclic::{Rules, post_order};
use crate::{Result, interrupt};

/// A cost in 65,536ths of a nat, rounded down.
pub type Fixed = u32;
pub const FIXED_BITS: u32 = 16;
pub const FIXED_UNITS: f64 = (1 << FIXED_BITS) as f64;

pub fn fixed(cost: f64) -> Fixed {
    (cost * FIXED_UNITS) as Fixed
}

/// A gate's value plus a constant.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Term {
    pub gate: u32,
    pub cost: Fixed,
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Gate {
    /// The cost of one word as this symbol.
    Leaf(usize),
    /// The cheapest of its terms over the same words.
    Choice(Vec<Term>),
    /// The cheapest way to cut the words between two gates.
    Join(u32, u32),
}

impl Gate {
    fn inputs(&self) -> impl Iterator<Item = usize> + '_ {
        let (terms, pair): (&[Term], _) = match *self {
            Gate::Choice(ref terms) => (terms, None),
            Gate::Join(left, right) => (&[], Some([left, right])),
            Gate::Leaf(_) => (&[], None),
        };
        terms.iter().map(|term| term.gate).chain(pair.into_iter().flatten()).map(|at| at as usize)
    }
}

/// A set of leaves. Past 128 they share bits, which only makes the filters keep more.
pub type LeafSet = u128;

#[derive(Clone, Copy)]
pub struct Join {
    pub left: u32,
    pub right: u32,
    /// Its left gate's place in `Circuit::endings`.
    pub ending: u32,
    /// The leaves with which its right gate can start.
    pub continuations: LeafSet,
}

/// The binary rules of one parent that were compiled into one join.
pub struct Hook {
    /// Its value is a lower bound on what each of the rules costs with its children.
    pub join: Term,
    /// Their places among the parent's rules.
    pub rules: SmallVec<[u32; 4]>,
}

/// Gates are numbered by kind: leaves, joins, then choices, each choice after its terms.
pub struct Circuit {
    pub leaves: usize,
    /// First those of which one side is always one word, each before any that it reads.
    pub joins: Vec<Join>,
    pub word_joins: usize,
    /// Each choice's range in `terms`.
    pub choices: Vec<(u32, u32)>,
    /// Where each layer of choices ends. No choice reads another of its own layer.
    pub layers: Vec<usize>,
    pub terms: Vec<Term>,
    /// The fewest and the most words of each gate; 255 stands for any more.
    pub widths: Vec<(u8, u8)>,
    /// The distinct sets of leaves with which a join's left gate can end.
    pub endings: Vec<LeafSet>,
    /// What each symbol is, and its leaf's gate.
    pub symbols: Vec<Option<Term>>,
    pub leaf_gates: Vec<Option<u32>>,
    pub start: Option<u32>,
    /// By parent.
    pub hooks: Vec<Vec<Hook>>,
    /// The gates whose costs are kept for every span, in the order in which the joins read them.
    pub kept: Vec<u32>,
}

#[derive(Default)]
struct Compiler {
    gates: Vec<Gate>,
    known: FxHashMap<Gate, u32>,
    symbols: Vec<Option<Term>>,
    hooks: Vec<Vec<Hook>>,
}

impl Compiler {
    fn gate(&mut self, gate: Gate, cost: Fixed) -> Term {
        let gate = *self.known.entry(gate).or_insert_with_key(|gate| {
            self.gates.push(gate.clone());
            self.gates.len() as u32 - 1
        });
        Term { gate, cost }
    }

    /// A symbol that is needed before it is built gets a gate of its own, to be filled later.
    fn symbol(&mut self, symbol: usize, cost: f64) -> Term {
        let term = *self.symbols[symbol].get_or_insert_with(|| {
            self.gates.push(Gate::Choice(Vec::new()));
            Term { gate: self.gates.len() as u32 - 1, cost: 0 }
        });
        Term { cost: term.cost.saturating_add(fixed(cost)), ..term }
    }

    fn choice(&mut self, mut terms: Vec<Term>) -> Term {
        terms.sort_unstable();
        terms.dedup_by_key(|term| term.gate);
        if let [only] = terms[..] {
            return only;
        }
        let least = terms.iter().map(|term| term.cost).min().unwrap_or(0);
        terms.iter_mut().for_each(|term| term.cost -= least);
        self.gate(Gate::Choice(terms), least)
    }

    fn build(&mut self, symbol: usize, rules: &Rules) {
        let mut terms: Vec<_> =
            rules.unary[symbol].iter().map(|r| self.symbol(r.child, r.cost)).collect();
        if rules.is_leaf[symbol] {
            terms.push(self.gate(Gate::Leaf(symbol), 0));
        }
        // Each rule as its shared child, its other child, its cost and its place.
        let binary = rules.binary[symbol].iter().zip(0..);
        let by_left: Vec<_> = binary.map(|(r, place)| (r.left, r.right, r.cost, place)).collect();
        let mut by_right: Vec<_> = by_left.iter().map(|r| (r.1, r.0, r.2, r.3)).collect();
        by_right.sort_by_key(|rule| rule.0);
        let [by_left, by_right] =
            [&by_left, &by_right].map(|rules| rules.chunk_by(|a, b| a.0 == b.0));
        let mirrored = by_right.clone().count() < by_left.clone().count();
        for group in if mirrored { by_right } else { by_left } {
            let shared = self.symbol(group[0].0, 0.0);
            let others = group.iter().map(|rule| self.symbol(rule.1, rule.2)).collect();
            let hook = self.choice(others);
            let (left, right) = if mirrored { (hook, shared) } else { (shared, hook) };
            let join =
                self.gate(Gate::Join(left.gate, right.gate), left.cost.saturating_add(right.cost));
            self.hooks[symbol].push(Hook { join, rules: group.iter().map(|r| r.3).collect() });
            terms.push(join);
        }
        match self.symbols[symbol] {
            Some(own) => self.gates[own.gate as usize] = Gate::Choice(terms),
            None => self.symbols[symbol] = Some(self.choice(terms)),
        }
    }
}

/// What can be known of a gate's words without a sentence.
#[derive(Clone, Copy, PartialEq)]
struct Reach {
    fewest: u8,
    most: u8,
    first: LeafSet,
    last: LeafSet,
}

/// The least fixed point, by going over the gates until nothing changes.
fn reaches(gates: &[Gate], order: &[usize], bit: impl Fn(usize) -> LeafSet) -> Result<Vec<Reach>> {
    let nothing = Reach { fewest: u8::MAX, most: 0, first: 0, last: 0 };
    let (mut reach, mut changed) = (vec![nothing; gates.len()], true);
    while std::mem::take(&mut changed) {
        interrupt::check()?;
        for &gate in order {
            let new = match gates[gate] {
                Gate::Leaf(_) => Reach { fewest: 1, most: 1, first: bit(gate), last: bit(gate) },
                Gate::Join(left, right) => {
                    let (left, right) = (reach[left as usize], reach[right as usize]);
                    let most = if left.most > 1 || right.most > 1 { u8::MAX } else { 2 };
                    Reach {
                        fewest: left.fewest.saturating_add(right.fewest),
                        most,
                        last: right.last,
                        ..left
                    }
                }
                Gate::Choice(_) => {
                    gates[gate].inputs().map(|at| reach[at]).fold(nothing, |a, b| Reach {
                        fewest: a.fewest.min(b.fewest),
                        most: a.most.max(b.most),
                        first: a.first | b.first,
                        last: a.last | b.last,
                    })
                }
            };
            changed |= std::mem::replace(&mut reach[gate], new) != new;
        }
    }
    Ok(reach)
}

/// The gates that are kept for every span: those that a join reads at every split, and enough
/// others that the rest can be worked out again in a few steps.
fn kept_gates(gates: &[Gate], split_joins: &[usize], reach: &[Reach]) -> Vec<usize> {
    const MOST_STEPS: usize = 100;
    const STEPS_OF_A_JOIN: usize = 4;
    // The chart has every gate's cost for single words.
    let mut at_hand: Vec<_> = reach.iter().map(|reach| reach.most <= 1).collect();
    let mut kept: Vec<_> = split_joins.iter().flat_map(|&join| gates[join].inputs()).collect();
    kept.retain(|&gate| !std::mem::replace(&mut at_hand[gate], true));
    let unknown = |gate: usize| gates[gate].inputs().filter(|&input| !at_hand[input]);
    let order = post_order(0..gates.len(), &mut vec![false; gates.len()], unknown);
    let mut steps: Vec<_> = at_hand.iter().map(|&at_hand| at_hand.then_some(1)).collect();
    for gate in order {
        let mut keep = |gate| {
            kept.push(gate);
            1
        };
        let mut sum = if matches!(gates[gate], Gate::Join(..)) { STEPS_OF_A_JOIN } else { 1 };
        for input in gates[gate].inputs() {
            // An input that has no count yet closes a cycle.
            sum += *steps[input].get_or_insert_with(|| keep(input));
        }
        steps[gate].get_or_insert_with(|| if sum > MOST_STEPS { keep(gate) } else { sum });
    }
    kept
}

impl Circuit {
    pub fn new(rules: &Rules) -> Result<Self> {
        let size = rules.labels.len();
        let mut compiler = Compiler { symbols: vec![None; size], ..Compiler::default() };
        compiler.hooks.resize_with(size, Vec::new);
        let children = |symbol: usize| {
            let binary = rules.binary[symbol].iter().flat_map(|rule| [rule.left, rule.right]);
            binary.chain(rules.unary[symbol].iter().map(|rule| rule.child))
        };
        let start = (size > 0).then_some(rules.start);
        // A symbol with many rules will be a choice in any case. Cutting the recursion at those
        // leaves the small ones free to merge.
        const MANY_RULES: usize = 12;
        let large =
            |&symbol: &usize| rules.binary[symbol].len() + rules.unary[symbol].len() > MANY_RULES;
        let reachable = post_order(start, &mut vec![false; size], children);
        let small_children = |symbol| children(symbol).filter(|child| !large(child));
        for symbol in post_order(reachable, &mut vec![false; size], small_children) {
            interrupt::check()?;
            compiler.build(symbol, rules);
        }
        Self::numbered(compiler, start)
    }

    fn numbered(compiler: Compiler, start: Option<usize>) -> Result<Self> {
        let Compiler { ref gates, symbols, mut hooks, .. } = compiler;
        let all = 0..gates.len();
        let order = post_order(all.clone(), &mut vec![false; gates.len()], |at| gates[at].inputs());
        let leaves: Vec<_> = all.clone().filter(|&at| matches!(gates[at], Gate::Leaf(_))).collect();
        let reach =
            reaches(gates, &order, |gate| Self::bit(leaves.partition_point(|&at| at < gate)))?;
        let mut depth = vec![0; gates.len()];
        let same_words =
            |at: usize| gates[at].inputs().filter(move |_| matches!(gates[at], Gate::Choice(_)));
        for gate in post_order(all.clone(), &mut vec![false; gates.len()], same_words) {
            depth[gate] = same_words(gate).map(|input| depth[input] + 1).max().unwrap_or(0);
        }
        // A join is made after its inputs, so those that are joins have their heights by then.
        let (mut height, is_word) = (vec![0; gates.len()], |at: u32| reach[at as usize].most <= 1);
        for gate in all.clone() {
            if matches!(gates[gate], Gate::Join(left, right) if is_word(left) || is_word(right)) {
                height[gate] = gates[gate].inputs().map(|at| height[at] + 1).max().unwrap_or(0);
            }
        }
        // Like gates stand together, which the processor's branch predictor rewards.
        let place = |gate: usize| match gates[gate] {
            Gate::Leaf(_) => (0, 0, 0, 0),
            Gate::Join(left, right) if is_word(left) => (1, usize::MAX - height[gate], 0, right),
            Gate::Join(left, right) if is_word(right) => (1, usize::MAX - height[gate], 1, left),
            Gate::Join(left, right) => (2, 0, left as usize, right),
            Gate::Choice(ref terms) => (3, depth[gate], terms.len(), 0),
        };
        let mut sorted: Vec<_> = all.collect();
        sorted.sort_by_cached_key(|&gate| place(gate));
        let mut number = vec![0; gates.len()];
        (0..).zip(&sorted).for_each(|(new, &old)| number[old] = new);
        let renumbered = |term: &Term| Term { gate: number[term.gate as usize], ..*term };
        hooks.iter_mut().flatten().for_each(|hook| hook.join = renumbered(&hook.join));
        let [first_split_join, first_choice] =
            [2, 3].map(|kind| sorted.partition_point(|&at| place(at).0 < kind));
        let layers = sorted[first_choice..].chunk_by(|&a, &b| depth[a] == depth[b]);
        let layers = layers.scan(0, |end, layer| {
            *end += layer.len();
            Some(*end)
        });
        let kept = kept_gates(gates, &sorted[first_split_join..first_choice], &reach);
        let mut circuit = Self {
            leaves: leaves.len(),
            joins: Vec::new(),
            word_joins: first_split_join - leaves.len(),
            choices: Vec::new(),
            layers: layers.collect(),
            terms: Vec::new(),
            widths: sorted.iter().map(|&gate| (reach[gate].fewest, reach[gate].most)).collect(),
            endings: Vec::new(),
            symbols: symbols.iter().map(|term| term.as_ref().map(renumbered)).collect(),
            leaf_gates: vec![None; symbols.len()],
            start: start.and_then(|start| Some(number[symbols[start]?.gate as usize])),
            hooks,
            kept: kept.into_iter().map(|gate| number[gate]).collect(),
        };
        let mut endings = FxHashMap::default();
        for &gate in &sorted {
            match gates[gate] {
                Gate::Leaf(symbol) => circuit.leaf_gates[symbol] = Some(number[gate]),
                Gate::Join(left, right) => {
                    let (left, right) = (left as usize, right as usize);
                    let ending = *endings.entry(reach[left].last).or_insert_with_key(|&last| {
                        circuit.endings.push(last);
                        circuit.endings.len() as u32 - 1
                    });
                    let continuations = reach[right].first;
                    circuit.joins.push(Join {
                        left: number[left],
                        right: number[right],
                        ending,
                        continuations,
                    });
                }
                Gate::Choice(ref terms) => {
                    let from = circuit.terms.len();
                    circuit.terms.extend(terms.iter().map(renumbered));
                    let wide_first =
                        |term: &Term| (circuit.widths[term.gate as usize].1 <= 2, term.gate);
                    circuit.terms[from..].sort_unstable_by_key(wide_first);
                    circuit.choices.push((from as u32, circuit.terms.len() as u32));
                }
            }
        }
        Ok(circuit)
    }

    /// The set of one leaf, given its gate.
    pub fn bit(leaf: usize) -> LeafSet {
        1 << (leaf % LeafSet::BITS as usize)
    }

    pub fn terms_of(&self, choice: usize) -> &[Term] {
        let (from, to) = self.choices[choice];
        &self.terms[from as usize..to as usize]
    }
}
