//! Events' probabilities, each a mix of estimates from ever wider contexts.

use rustc_hash::FxHashMap;

use super::events::{Distance, Event, Head, NONE};
use crate::grammar::Names;
use crate::learn::pair;
use crate::parse::treebank::{Role, Symbol};
use crate::sentence::label;

/// A context that was seen `n` times with `u` different outcomes has the weight n / (n + 5u)
/// (Collins 2003, after Witten and Bell).
const DIVERSITY: f32 = 5.0;

/// One choice within an event.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Choice {
    Child,
    Symbol,
    Tag,
    Word,
}

/// What contexts record of a symbol when they do not record all of it.
#[derive(Clone, Copy)]
struct CoarseSymbol {
    label: u32,
    /// Punctuation, a conjunction or something else.
    class: u32,
    is_tag: bool,
}

struct Contexts(Vec<CoarseSymbol>);

impl Contexts {
    fn outline(&self, symbol: u32) -> CoarseSymbol {
        *self.0.get(symbol as usize).unwrap_or(&CoarseSymbol {
            label: NONE,
            class: NONE,
            is_tag: false,
        })
    }

    /// Calls `choose` for each choice in the event, with its outcome and its contexts, the widest
    /// first.
    #[inline]
    fn choices(&self, event: &Event<u32>, mut choose: impl FnMut(Choice, u32, &[u64])) {
        // A key starts from a narrower context's, or from a number that only tells kinds apart.
        fn key<const N: usize>(from: u64, parts: [u32; N]) -> u64 {
            parts.iter().fold(from, |key, &part| pair(key, part.into()))
        }
        match *event {
            Event::Top { head } => {
                choose(Choice::Tag, head.tag, &[key(1, [0])]);
                choose(Choice::Word, head.word, &[key(2, [head.tag])]);
            }
            Event::Child { parent, head, child } => {
                let phrase = key(3, [parent]);
                let tagged = key(phrase, [head.tag]);
                let label = key(4, [self.outline(parent).label]);
                choose(Choice::Child, child, &[label, phrase, tagged, key(tagged, [head.word])]);
            }
            Event::Modifier { parent, head: Head { tag, word }, distance, chosen } => {
                let Distance { child, left, previous, verb } = distance;
                let (left, verb, class) = (left.into(), verb.into(), self.outline(previous).class);
                let (label, before) = (self.outline(parent).label, self.outline(previous).label);
                let side = key(5, [label, left]);
                let after = key(side, [before]);
                let headed = key(after, [child, previous, verb, parent]);
                let tagged = key(headed, [tag]);
                let worded = key(6, [label, left, child, class, verb, tag, word]);
                let symbol = chosen.map_or(NONE, |chosen| chosen.0);
                choose(Choice::Symbol, symbol, &[side, after, headed, tagged, worded]);
                let Some((_, own)) = chosen else { return };
                let CoarseSymbol { label: own_label, is_tag, .. } = self.outline(symbol);
                if !is_tag {
                    let contexts = [
                        key(7, [own_label]),
                        key(8, [symbol, label, left]),
                        key(tagged, [symbol, 7]),
                        key(9, [symbol, label, left, class, tag, word]),
                    ];
                    choose(Choice::Tag, own.tag, &contexts);
                }
                let placed = key(10, [own.tag, symbol, label]);
                let tagged = key(placed, [left, child, tag, class]);
                let worded = key(11, [own.tag, own_label, label, left, word]);
                choose(Choice::Word, own.word, &[placed, tagged, worded]);
            }
        }
    }
}

pub struct Estimates {
    contexts: Contexts,
    /// By the hash of a context: how often it is seen, and with how many outcomes.
    seen: FxHashMap<u64, (f32, f32)>,
    /// By the hash of a context and an outcome.
    counts: FxHashMap<u64, f32>,
}

impl Estimates {
    pub fn new(symbols: &[Symbol], events: &[(Event<u32>, u32)]) -> Self {
        let mut labels = Names::default();
        let outlines = symbols.iter().map(|symbol| CoarseSymbol {
            label: labels.add(&symbol.label),
            class: match &*symbol.label {
                tag if crate::lang::is_conjunction(tag) => 2,
                tag => label::is_punctuation(tag).into(),
            },
            is_tag: symbol.role == Role::Tag,
        });
        let contexts = Contexts(outlines.collect());
        let (mut seen, mut counts) = (FxHashMap::<_, (f32, f32)>::default(), FxHashMap::default());
        for (event, count) in events {
            contexts.choices(event, |_, outcome, contexts| {
                for &context in contexts {
                    let (times, outcomes) = seen.entry(context).or_default();
                    let own = counts.entry(pair(context, outcome.into())).or_insert(0.0);
                    *outcomes += f32::from(*own == 0.0);
                    *own += *count as f32;
                    *times += *count as f32;
                }
            });
        }
        Self { contexts, seen, counts }
    }

    /// Calls `factor` with the probability of each choice in the event. `word` is the lexicon's
    /// P(word | tag) for the word that the event chooses.
    #[inline]
    pub fn factors(&self, event: &Event<u32>, word: f32, mut factor: impl FnMut(Choice, f32)) {
        self.contexts.choices(event, |choice, outcome, contexts| {
            let even = 1.0 / (self.contexts.0.len() + 1) as f32;
            let mut probability = if choice == Choice::Word { word } else { even };
            for context in contexts {
                if let Some((times, outcomes)) = self.seen.get(context) {
                    let own = self.counts.get(&pair(*context, outcome.into())).unwrap_or(&0.0);
                    let wider = DIVERSITY * outcomes;
                    probability = (own + wider * probability) / (times + wider);
                }
            }
            factor(choice, probability.max(f32::MIN_POSITIVE));
        });
    }
}
