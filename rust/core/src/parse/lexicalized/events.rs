//! The generative story: a phrase chooses its head child, and then its modifiers from the head
//! outwards, first to the right and then to the left, each side up to a STOP.
//!
//! Training, parsing and explaining all take these steps, and differ in what they do with an event.

use serde::{Deserialize, Serialize};

use crate::lang;
use crate::parse::treebank::{Below, BinaryTree, Role, Symbol};

/// Stands for STOP, and for no earlier modifier.
pub const NONE: u32 = u32::MAX;
/// Stands for a symbol or word that the treebank lacks.
pub const UNSEEN: u32 = NONE - 1;

/// A word with its tag. `W` is its place in a sentence, or in a stored model what it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Head<W = usize> {
    pub tag: u32,
    pub word: W,
}

/// What a modifier's choice depends on, besides the phrase and its head word.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Distance {
    /// The head child.
    pub child: u32,
    pub left: bool,
    /// The modifier before, on this side.
    pub previous: u32,
    /// Whether the modifiers so far on this side have a verb in them.
    pub verb: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Event<W = usize> {
    /// The sentence's head word.
    Top {
        head: Head<W>,
    },
    Child {
        parent: u32,
        head: Head<W>,
        child: u32,
    },
    /// A modifier's symbol and head word, or STOP.
    Modifier {
        parent: u32,
        head: Head<W>,
        distance: Distance,
        chosen: Option<(u32, Head<W>)>,
    },
}

impl Event {
    /// The event with its words as they are when they are given, and when they are chosen.
    pub fn with_words<W>(
        self,
        given: impl Fn(usize) -> W,
        chosen: impl Fn(usize) -> W,
    ) -> Event<W> {
        let given = |head: Head| Head { tag: head.tag, word: given(head.word) };
        let new = |head: Head| Head { tag: head.tag, word: chosen(head.word) };
        match self {
            Self::Top { head } => Event::Top { head: new(head) },
            Self::Child { parent, head, child } => {
                Event::Child { parent, head: given(head), child }
            }
            Self::Modifier { parent, head, distance, chosen } => {
                let chosen = chosen.map(|(symbol, head)| (symbol, new(head)));
                Event::Modifier { parent, head: given(head), distance, chosen }
            }
        }
    }
}

/// All that the rest of a tree depends on in a phrase.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct State {
    pub head: Head,
    has_verb: bool,
    /// Only while the phrase can take more modifiers.
    pub open: Option<Distance>,
}

impl State {
    pub fn word(tag: u32, symbol: &Symbol, word: usize) -> Self {
        let has_verb = lang::is_verb_tag(&symbol.label);
        Self { head: Head { tag, word }, has_verb, open: None }
    }

    /// A phrase above this, which is a finished `child`. If it is that phrase already, itself.
    #[inline]
    pub fn begin(self, parent: u32, child: u32, see: &mut impl FnMut(Event)) -> Self {
        if self.open.is_some() {
            return self;
        }
        see(Event::Child { parent, head: self.head, child });
        Self { open: Some(Distance { child, left: false, previous: NONE, verb: false }), ..self }
    }

    /// Stops the right side, if that is still open.
    #[inline]
    pub fn turn_left(self, parent: u32, see: &mut impl FnMut(Event)) -> Self {
        let Some(distance) = self.open.filter(|distance| !distance.left) else { return self };
        see(Event::Modifier { parent, head: self.head, distance, chosen: None });
        Self {
            open: Some(Distance { left: true, previous: NONE, verb: false, ..distance }),
            ..self
        }
    }

    /// Adds a finished `symbol` on the side that is open.
    #[inline]
    pub fn attach(
        self,
        parent: u32,
        symbol: u32,
        other: Self,
        see: &mut impl FnMut(Event),
    ) -> Self {
        let Some(distance) = self.open else { return self };
        see(Event::Modifier {
            parent,
            head: self.head,
            distance,
            chosen: Some((symbol, other.head)),
        });
        let verb = distance.verb || other.has_verb;
        let open = Some(Distance { previous: symbol, verb, ..distance });
        Self { has_verb: self.has_verb || other.has_verb, open, ..self }
    }

    #[inline]
    pub fn finish(self, parent: u32, see: &mut impl FnMut(Event)) -> Self {
        if let Some(distance) = self.turn_left(parent, see).open {
            see(Event::Modifier { parent, head: self.head, distance, chosen: None });
        }
        Self { open: None, ..self }
    }
}

/// The events of a tree that was binarised towards its heads, each with the node of its phrase.
/// `id` gives the model's number for one of the tree's symbols.
pub fn events(
    tree: &BinaryTree,
    symbols: &[Symbol],
    id: impl Fn(u32) -> u32,
) -> Vec<(usize, Event)> {
    let role = |at: usize| symbols[tree.nodes[at].symbol as usize].role;
    let symbol = |at: usize| id(tree.nodes[at].symbol);
    let mut phrases: Vec<_> = (0..tree.nodes.len()).collect();
    for (at, node) in tree.nodes.iter().enumerate().rev() {
        if let Below::Two(left, right) = node.below {
            for part in [left, right].into_iter().filter(|&child| role(child) == Role::Part) {
                phrases[part] = phrases[at];
            }
        }
    }
    let (mut states, mut events) = (Vec::<State>::new(), Vec::new());
    for (at, node) in tree.nodes.iter().enumerate() {
        let (parent, see) = (symbol(phrases[at]), &mut |event| events.push((phrases[at], event)));
        let state = match node.below {
            Below::Word(word) => State::word(parent, &symbols[node.symbol as usize], word),
            Below::One(child) => states[child].begin(parent, symbol(child), see),
            Below::Two(head, other) if node.head_is_left => states[head]
                .begin(parent, symbol(head), see)
                .attach(parent, symbol(other), states[other], see),
            Below::Two(other, head) => states[head]
                .begin(parent, symbol(head), see)
                .turn_left(parent, see)
                .attach(parent, symbol(other), states[other], see),
        };
        states.push(if role(at) == Role::Phrase { state.finish(parent, see) } else { state });
    }
    events.extend(states.last().map(|top| (states.len(), Event::Top { head: top.head })));
    events
}
