//! A treebank's rules, which have a say in the choice of a tree.
//!
//! Span scores are independent, so alone they can leave out a phrase that every tree of the
//! treebank has. The rules are stored as counts. On loading they become a second-order Markov model
//! of each phrase's children, smoothed by Witten and Bell's method, in the form of an automaton.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use crate::Text;
use crate::sentence::Tree;
use crate::store::Section;

/// How many earlier children a child depends on.
const ORDER: usize = 2;
/// The weight of the rules' log probabilities, beside the network's.
const WEIGHT: f32 = 0.3;
/// A child that is less likely than this is mostly a fault, and the rest of its cost weighs more.
const RARE: f32 = -7.0;
const RARE_WEIGHT: f32 = 0.8;

/// A label or tag.
pub type Symbol = u32;
/// A phrase's label and its latest children.
pub type State = u32;

/// The place before a phrase's first child, or after its last.
const EDGE: Symbol = Symbol::MAX;
const UNSEEN: Symbol = Symbol::MAX - 1;
/// The state of a phrase that the rules know nothing about.
const ANY: State = 0;

/// Each rule's parent, its children, and how often the treebank has it.
#[derive(Default, Serialize, Deserialize)]
pub struct Rules(Vec<(Text, Vec<Text>, u32)>);

impl Section for Rules {
    const NAME: &'static str = "neural.rules";
    const VERSION: u32 = 1;

    fn is_sound(&self) -> bool {
        self.0.iter().all(|(_, _, count)| *count > 0)
    }
}

impl Rules {
    /// These rules and those of more trees.
    pub fn with(self, trees: &[Tree]) -> Self {
        let own = self.0.into_iter().map(|(parent, rest, count)| ((parent, rest), count));
        let mut counts: BTreeMap<_, u32> = own.collect();
        for tree in trees {
            let name = |node| Text::from(tree.text(node).replace(' ', "_"));
            for node in tree.nodes().filter(|&node| !tree.is_leaf(node)) {
                if !tree.children(node).any(|child| tree.is_leaf(child)) {
                    let children: Vec<_> = tree.children(node).map(name).collect();
                    *counts.entry((name(node), children)).or_default() += 1;
                }
            }
        }
        Self(counts.into_iter().map(|((parent, rest), count)| (parent, rest, count)).collect())
    }
}

#[derive(Clone, Copy, Default)]
struct Context {
    /// The state that remembers one child fewer.
    shorter: State,
    /// How many children followed it, and how many different ones.
    total: f32,
    kinds: f32,
    /// The logarithm of the share of probability that goes to the shorter state.
    rest: f32,
}

/// With no rules, it finds every tree equally good.
pub struct Automaton {
    symbols: FxHashMap<Text, Symbol>,
    starts: FxHashMap<Symbol, State>,
    contexts: Vec<Context>,
    /// A child's log probability where nothing is known.
    uniform: f32,
    /// For a child that was seen in a state: its log probability, and the next state.
    steps: FxHashMap<(State, Symbol), (f32, State)>,
}

impl Automaton {
    pub fn new(rules: &Rules) -> Self {
        let mut symbols = FxHashMap::default();
        let mut symbol = |name: &Text| {
            let next = symbols.len() as Symbol;
            *symbols.entry(name.clone()).or_insert(next)
        };
        let (mut contexts, mut starts) = (vec![Context::default()], FxHashMap::default());
        // A state is known by its shorter one and the child that it remembers besides.
        let mut states = FxHashMap::<(State, Symbol), State>::default();
        let mut counts = BTreeMap::<(State, Symbol), (f32, State)>::new();
        for (parent, children, count) in &rules.0 {
            let parent = symbol(parent);
            let children: Vec<_> =
                [EDGE].into_iter().chain(children.iter().map(&mut symbol)).chain([EDGE]).collect();
            // The states after so many children, the shortest first.
            let mut after = |seen: usize| -> Vec<State> {
                let known = [&parent].into_iter().chain(children[..seen].iter().rev().take(ORDER));
                let longer = |state: &mut State, &symbol: &Symbol| {
                    *state = *states.entry((*state, symbol)).or_insert_with(|| {
                        contexts.push(Context { shorter: *state, ..Context::default() });
                        contexts.len() as State - 1
                    });
                    Some(*state)
                };
                known.scan(ANY, longer).collect()
            };
            let mut before = after(1);
            starts.insert(parent, before[1]);
            for (at, &child) in children.iter().enumerate().skip(1) {
                let next = if child == EDGE { vec![ANY] } else { after(at + 1) };
                for (length, &state) in before.iter().enumerate() {
                    let next = next[(length + 1).min(next.len() - 1)];
                    counts.entry((state, child)).or_insert((0.0, next)).0 += *count as f32;
                }
                before = next;
            }
        }
        for (&(state, _), (count, _)) in &counts {
            let context = &mut contexts[state as usize];
            (context.total, context.kinds) = (context.total + count, context.kinds + 1.0);
            context.rest = (context.kinds / (context.total + context.kinds)).ln();
        }
        let uniform = -((symbols.len() + 1) as f32).ln();
        let mut automaton =
            Self { uniform, symbols, starts, contexts, steps: FxHashMap::default() };
        // A shorter state has a lower number, so its probabilities are ready.
        for ((state, child), (count, next)) in counts {
            let context = automaton.contexts[state as usize];
            let lent = (context.rest + automaton.follow(context.shorter, child).0).exp();
            let probability = count / (context.total + context.kinds) + lent;
            automaton.steps.insert((state, child), (probability.ln(), next));
        }
        automaton
    }

    pub fn is_empty(&self) -> bool {
        self.starts.is_empty()
    }

    pub fn symbol(&self, name: &str) -> Symbol {
        self.symbols.get(name).copied().unwrap_or(UNSEEN)
    }

    /// The state before a phrase's first child.
    pub fn start(&self, parent: Symbol) -> State {
        self.starts.get(&parent).copied().unwrap_or(ANY)
    }

    fn follow(&self, mut state: State, child: Symbol) -> (f32, State) {
        let (mut share, mut shortest) = (0.0, ANY);
        while state != ANY {
            if let Some(&(logprob, next)) = self.steps.get(&(state, child)) {
                return (share + logprob, next);
            }
            let context = &self.contexts[state as usize];
            (share, shortest, state) = (share + context.rest, state, context.shorter);
        }
        (share + self.uniform, shortest)
    }

    /// What a child adds to a tree's score, which is never above 0, and the state after it.
    pub fn step(&self, state: State, child: Symbol) -> (f32, State) {
        let (logprob, next) = self.follow(state, child);
        (WEIGHT * logprob.min(0.0) + RARE_WEIGHT * (logprob - RARE).min(0.0), next)
    }

    /// What ending the phrase adds.
    pub fn end(&self, state: State) -> f32 {
        self.step(state, EDGE).0
    }

    /// What a phrase with only this child adds.
    pub fn unary(&self, parent: Symbol, child: Symbol) -> f32 {
        let (score, state) = self.step(self.start(parent), child);
        score + self.end(state)
    }
}
