//! Compiles rules into a circuit of choices and joins, with as few joins as it can.
//!
//! Only a join looks at split points, so only joins cost the cube of the length. All rules of a
//! parent that share a child become one join of that child with a choice among the others (the
//! hook trick of Eisner and Satta 1999). Equal gates are built once, and a choice of one is none.

use rustc_hash::FxHashMap;

use super::acyclic::{Binary, Rules, post_order};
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

/// Gates are numbered by kind: leaves, joins, then choices, each choice after its terms.
pub struct Circuit {
    pub leaves: usize,
    /// First those whose left gate is always one word, then those whose right gate is, then the rest.
    pub joins: Vec<Join>,
    pub join_kinds: [usize; 2],
    /// Each choice's range in `terms`.
    pub choices: Vec<(u32, u32)>,
    pub terms: Vec<Term>,
    /// The fewest and the most words of each gate; 255 stands for any more.
    pub widths: Vec<(u8, u8)>,
    /// The distinct sets of leaves with which a join's left gate can end.
    pub endings: Vec<LeafSet>,
    /// What each symbol is, and its leaf's gate.
    pub symbols: Vec<Option<Term>>,
    pub leaf_gates: Vec<Option<u32>>,
    pub start: Option<u32>,
}

#[derive(Default)]
struct Compiler {
    gates: Vec<Gate>,
    known: FxHashMap<Gate, u32>,
    symbols: Vec<Option<Term>>,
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
        let by_left = &rules.binary[symbol];
        let mut by_right: Vec<_> =
            by_left.iter().map(|&r| Binary { left: r.right, right: r.left, ..r }).collect();
        by_right.sort_by_key(|rule| rule.left);
        let groups = |rules: &[Binary]| rules.chunk_by(|a, b| a.left == b.left).count();
        let mirrored = groups(&by_right) < groups(by_left);
        for group in if mirrored { &by_right } else { by_left }.chunk_by(|a, b| a.left == b.left) {
            let shared = self.symbol(group[0].left, 0.0);
            let others = group.iter().map(|rule| self.symbol(rule.right, rule.cost)).collect();
            let hook = self.choice(others);
            let (left, right) = if mirrored { (hook, shared) } else { (shared, hook) };
            terms.push(
                self.gate(Gate::Join(left.gate, right.gate), left.cost.saturating_add(right.cost)),
            );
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

impl Circuit {
    pub fn new(rules: &Rules) -> Result<Self> {
        let size = rules.labels.len();
        let mut compiler = Compiler { symbols: vec![None; size], ..Compiler::default() };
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
        let Compiler { gates, symbols, .. } = compiler;
        Self::numbered(&gates, &symbols, start)
    }

    fn numbered(gates: &[Gate], symbols: &[Option<Term>], start: Option<usize>) -> Result<Self> {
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
        // Choices of one size stand together, which the processor's branch predictor rewards.
        let place = |gate: usize| match gates[gate] {
            Gate::Leaf(_) => (0, 0, 0),
            Gate::Join(left, right) if reach[left as usize].most <= 1 => {
                (1, left as usize, right as usize)
            }
            Gate::Join(left, right) if reach[right as usize].most <= 1 => {
                (2, right as usize, left as usize)
            }
            Gate::Join(left, right) => (3, left as usize, right as usize),
            Gate::Choice(ref terms) => (4, depth[gate], terms.len()),
        };
        let mut sorted: Vec<_> = all.collect();
        sorted.sort_by_cached_key(|&gate| place(gate));
        let mut number = vec![0; gates.len()];
        (0..).zip(&sorted).for_each(|(new, &old)| number[old] = new);
        let renumbered = |term: &Term| Term { gate: number[term.gate as usize], ..*term };
        let mut circuit = Self {
            leaves: leaves.len(),
            joins: Vec::new(),
            join_kinds: [1, 2]
                .map(|kind| sorted.partition_point(|&at| place(at).0 <= kind) - leaves.len()),
            choices: Vec::new(),
            terms: Vec::new(),
            widths: sorted.iter().map(|&gate| (reach[gate].fewest, reach[gate].most)).collect(),
            endings: Vec::new(),
            symbols: symbols.iter().map(|term| term.as_ref().map(renumbered)).collect(),
            leaf_gates: vec![None; symbols.len()],
            start: start.and_then(|start| Some(number[symbols[start]?.gate as usize])),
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
