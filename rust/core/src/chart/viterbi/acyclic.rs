//! Rewrites a grammar without empty rules and unary cycles. Each best derivation survives, and
//! can be spelled out again.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use crate::grammar::{Binarized, SymbolId};
use crate::memory::Budget;
use crate::sentence::{Builder, Tree, label};
use crate::{Error, Result, Text, interrupt};

/// A step from a symbol down to a child over the same words, perhaps beside an empty sibling.
#[derive(Clone, Copy)]
struct Edge {
    parent: usize,
    child: usize,
    cost: f64,
    before: Option<usize>,
    after: Option<usize>,
}

/// What a path within a cycle takes, here and as a term of the circuit.
const PATH_BYTES: usize = 160;

/// A path of edges, as its last edge and the path before that.
pub type Path = Option<usize>;

#[derive(Clone, Copy)]
pub struct Unary {
    pub child: usize,
    pub cost: f64,
    pub path: Path,
}

#[derive(Clone, Copy)]
pub struct Binary {
    pub left: usize,
    pub right: usize,
    pub cost: f64,
    /// Its place in the grammar, which settles ties.
    pub order: usize,
}

/// A symbol on a unary cycle is split in two: an inner symbol with the rules that leave the
/// cycle, and an outer one that takes the best path to any inner symbol of the cycle.
pub struct Rules {
    pub start: usize,
    /// `None` for helpers and inner symbols.
    pub labels: Vec<Option<Text>>,
    /// By parent, sorted by left child.
    pub binary: Vec<Vec<Binary>>,
    pub unary: Vec<Vec<Unary>>,
    pub is_leaf: Vec<bool>,
    inner: Vec<usize>,
    paths: Vec<(Edge, Path)>,
    /// Each symbol's best derivation of nothing: its cost and children.
    empty: Vec<Option<(f64, [Option<usize>; 2])>>,
}

/// Costs are not negative, so their bits sort as they do.
fn key(cost: f64) -> Reverse<u64> {
    Reverse((cost + 0.0).to_bits())
}

fn cost(logprob: f64) -> f64 {
    (-logprob).max(0.0)
}

impl Rules {
    pub fn new(grammar: &Binarized) -> Result<Self> {
        let size = grammar.labels.len();
        let empty = empty_derivations(grammar);
        let mut edges = vec![Vec::new(); size];
        for rule in &grammar.unary {
            let (parent, child) = (rule.parent.index(), rule.child.index());
            edges[parent].push(Edge {
                parent,
                child,
                cost: cost(rule.logprob),
                before: None,
                after: None,
            });
        }
        let mut rules = Self {
            start: grammar.start.index(),
            labels: grammar.labels.clone(),
            binary: vec![Vec::new(); size],
            unary: vec![Vec::new(); size],
            is_leaf: vec![false; size],
            inner: (0..size).collect(),
            paths: Vec::new(),
            empty,
        };
        for (order, rule) in grammar.binary.iter().enumerate() {
            let [parent, left, right] = [rule.parent, rule.left, rule.right].map(SymbolId::index);
            let cost = cost(rule.logprob);
            rules.binary[parent].push(Binary { left, right, cost, order });
            for (child, gone, before, after) in
                [(left, right, None, Some(right)), (right, left, Some(left), None)]
            {
                if let Some((extra, _)) = rules.empty[gone] {
                    edges[parent].push(Edge { parent, child, cost: cost + extra, before, after });
                }
            }
        }
        for (symbol, binary) in rules.binary.iter_mut().enumerate() {
            binary.sort_by_key(|rule| rule.left);
            rules.is_leaf[symbol] = binary.is_empty() && edges[symbol].is_empty();
        }
        grammar
            .lexicon
            .iter()
            .flatten()
            .for_each(|(symbol, _)| rules.is_leaf[symbol.index()] = true);
        rules.break_cycles(&edges)?;
        Ok(rules)
    }

    fn break_cycles(&mut self, edges: &[Vec<Edge>]) -> Result<()> {
        let cycle = components(edges);
        let on_cycle =
            |edge: &Edge| edge.parent != edge.child && cycle[edge.parent] == cycle[edge.child];
        for (symbol, edges) in edges.iter().enumerate() {
            if edges.iter().any(on_cycle) {
                self.inner[symbol] = self.labels.len();
                self.labels.push(None);
                let binary = std::mem::take(&mut self.binary[symbol]);
                self.binary.push(binary);
                self.unary.push(Vec::new());
                let is_leaf = std::mem::take(&mut self.is_leaf[symbol]);
                self.is_leaf.push(is_leaf);
            }
            for &edge in edges.iter().filter(|edge| cycle[edge.child] != cycle[symbol]) {
                let path = self.extend(None, edge);
                self.unary[self.inner[symbol]].push(Unary {
                    child: edge.child,
                    cost: edge.cost,
                    path,
                });
            }
        }
        // Paths are needed only from where a derivation can enter a cycle.
        let mut entered = vec![false; self.labels.len()];
        let binary = self.binary.iter().flatten().flat_map(|rule| [rule.left, rule.right]);
        let unary = self.unary.iter().flatten().map(|rule| rule.child);
        for symbol in binary.chain(unary).chain((!edges.is_empty()).then_some(self.start)) {
            entered[symbol] = true;
        }
        let mut budget =
            Budget::new("compiling the grammar's cycles", "use fewer unary or empty rules");
        for outer in (0..edges.len()).filter(|&at| entered[at] && edges[at].iter().any(on_cycle)) {
            interrupt::check()?;
            let paths_before = self.paths.len();
            // Dijkstra's algorithm within the cycle.
            let mut best = FxHashMap::from_iter([(outer, (0.0, None))]);
            let mut queue = BinaryHeap::from([(key(0.0), outer)]);
            while let Some((popped, symbol)) = queue.pop() {
                let (cost, path) = best[&symbol];
                if popped != key(cost) {
                    continue;
                }
                self.unary[outer].push(Unary { child: self.inner[symbol], cost, path });
                for &edge in edges[symbol].iter().filter(|edge| on_cycle(edge)) {
                    if best.get(&edge.child).is_none_or(|known| cost + edge.cost < known.0) {
                        best.insert(edge.child, (cost + edge.cost, self.extend(path, edge)));
                        queue.push((key(cost + edge.cost), edge.child));
                    }
                }
            }
            budget.spend((self.paths.len() - paths_before) * PATH_BYTES)?;
        }
        Ok(())
    }

    fn extend(&mut self, path: Path, edge: Edge) -> Path {
        self.paths.push((edge, path));
        Some(self.paths.len() - 1)
    }

    /// The symbol that has the given one's lexical and binary rules.
    pub fn own(&self, symbol: SymbolId) -> usize {
        self.inner[symbol.index()]
    }

    /// A path's edges from the bottom up, each as its child and the empty siblings around that.
    pub fn steps(&self, path: Path) -> impl Iterator<Item = (Option<usize>, usize, Option<usize>)> {
        let links =
            std::iter::successors(path.map(|at| self.paths[at]), |link| Some(self.paths[link.1?]));
        links.map(|(edge, _)| (edge.before, edge.child, edge.after))
    }

    /// Adds the symbol's best derivation of nothing. An empty rule's phrase holds a trace.
    pub fn build_empty(&self, symbol: usize, builder: &mut Builder) -> Result<()> {
        // Nested empty rules can double a tree's size with each symbol.
        const MAX_NODES: usize = 1 << 20;
        let mut pending = vec![Some(symbol)];
        for _ in 0..MAX_NODES {
            interrupt::check()?;
            let Some(step) = pending.pop() else { return Ok(()) };
            let Some(symbol) = step else {
                builder.close();
                continue;
            };
            if let Some(label) = &self.labels[symbol] {
                builder.open(label.clone());
                pending.push(None);
            }
            match self.empty[symbol].map(|(_, children)| children) {
                Some([None, None]) | None => builder.tagged(label::TRACE, "*"),
                Some(children) => pending.extend(children.into_iter().rev().flatten().map(Some)),
            }
        }
        Err(Error::grammar(
            "the empty rules make a tree of over a million nodes; nest fewer of them",
        ))
    }

    /// The tree of the empty sentence.
    pub fn empty_tree(&self) -> Option<Result<(Tree, f64)>> {
        let (cost, _) = (*self.empty.get(self.start)?)?;
        let mut builder = Builder::default();
        Some(
            self.build_empty(self.start, &mut builder)
                .and_then(|()| Ok((builder.finish()?, -cost))),
        )
    }
}

/// Knuth's (1977) generalisation of Dijkstra's algorithm.
fn empty_derivations(grammar: &Binarized) -> Vec<Option<(f64, [Option<usize>; 2])>> {
    let mut best = vec![None; grammar.labels.len()];
    if grammar.empty.is_empty() {
        return best;
    }
    let unary = grammar.unary.iter().map(|r| (r.parent, r.logprob, [Some(r.child.index()), None]));
    let binary = grammar
        .binary
        .iter()
        .map(|r| (r.parent, r.logprob, [r.left, r.right].map(|s| Some(s.index()))));
    let mut users = vec![Vec::new(); best.len()];
    for rule in unary.chain(binary) {
        rule.2.into_iter().flatten().for_each(|child| users[child].push(rule));
    }
    let entry = |cost, symbol: SymbolId, children| (key(cost), Reverse(symbol.index()), children);
    let mut queue: BinaryHeap<_> =
        grammar.empty.iter().map(|&(s, p)| entry(cost(p), s, [None; 2])).collect();
    while let Some((Reverse(bits), Reverse(symbol), children)) = queue.pop() {
        if best[symbol].is_some() {
            continue;
        }
        best[symbol] = Some((f64::from_bits(bits), children));
        for &(parent, logprob, children) in &users[symbol] {
            let below: Option<f64> = children.iter().flatten().map(|&c| best[c].map(|b| b.0)).sum();
            queue.extend(below.map(|below| entry(cost(logprob) + below, parent, children)));
        }
    }
    best
}

/// The nodes that the roots reach, each after all that it reaches, cycles aside.
pub fn post_order<I: Iterator<Item = usize>>(
    roots: impl IntoIterator<Item = usize>,
    seen: &mut [bool],
    children: impl Fn(usize) -> I,
) -> Vec<usize> {
    let (mut order, mut open) = (Vec::new(), Vec::new());
    for root in roots {
        let mut next = Some(root);
        loop {
            match next {
                Some(node) if !std::mem::replace(&mut seen[node], true) => {
                    open.push((node, children(node)))
                }
                Some(_) => {}
                None => order.extend(open.pop().map(|(node, _)| node)),
            }
            let Some((_, rest)) = open.last_mut() else { break };
            next = rest.next();
        }
    }
    order
}

/// A name for each symbol's strongly connected component, by Kosaraju's algorithm.
fn components(edges: &[Vec<Edge>]) -> Vec<usize> {
    let size = edges.len();
    let mut parents = vec![Vec::new(); size];
    edges.iter().flatten().for_each(|edge| parents[edge.child].push(edge.parent));
    let order = post_order(0..size, &mut vec![false; size], |at| edges[at].iter().map(|e| e.child));
    let (mut component, mut seen) = (vec![0; size], vec![false; size]);
    for &root in order.iter().rev() {
        for member in post_order([root], &mut seen, |at| parents[at].iter().copied()) {
            component[member] = root;
        }
    }
    component
}
