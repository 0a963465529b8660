//! The deep layer: restores function tags, empty elements and their indices to a bare tree.
//!
//! It is a pipeline of classifiers, after Gabbard, Marcus and Kulick (2006). Each step sees what the
//! earlier ones found:
//!
//! 1. function tags;
//! 2. what opens a clause in silence: a null complementiser or relative pronoun;
//! 3. movement: which phrases are displaced, and the gap that each has left;
//! 4. the other empty elements, such as understood subjects and the objects of passives;
//! 5. the antecedents of those.
//!
//! The converter to dependencies needs only the third step, which is why that uses no function tags.

mod features;
mod gold;
mod guidance;
mod movement;
mod training;
mod view;
mod write;

use std::sync::OnceLock;

use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};

pub use gold::given_empties;
use guidance::Guidance;
pub use training::{DeepTreebank, train_restorer};
use view::View;

use crate::draft::{Antecedent, DraftTree, Empty, Everything, Gap, TagSet, Token};
use crate::learn::{Classifier, Features, Value, pair, value};
use crate::sentence::{DependencyTree, Tree};
use crate::store::Section;
use crate::{Result, Text, interrupt};

/// The class for no function tag, no movement and no empty element.
const NOTHING: &str = "";
/// The classes of the classifiers that rank candidates, in this order.
const RANKS: [&str; 2] = ["wrong", "right"];

#[derive(Serialize, Deserialize)]
pub struct Restorer {
    /// The places where training saw each thing happen, as sorted hashes. No other is considered.
    /// Among them are also the [`movement::settled_context`]s, where nothing ever moved.
    contexts: Vec<Value>,
    #[serde(skip)]
    seen: OnceLock<FxHashSet<Value>>,
    senses: Senses,
    /// A class is what follows a label, such as `-SBJ`.
    functions: Classifier,
    /// A class is the kind of trace that a phrase leaves.
    fillers: Classifier,
    /// These rank gaps for a displaced phrase, and antecedents for an empty element.
    sites: Classifier,
    antecedents: Classifier,
    /// A class is an [`Empty::shape`], or several with a tab between them.
    openers: Classifier,
    traces: Classifier,
    others: Classifier,
}

impl Section for Restorer {
    const NAME: &'static str = "restorer";
    const VERSION: u32 = 1;

    fn is_sound(&self) -> bool {
        let rankers = [&self.sites, &self.antecedents];
        let rest = [&self.functions, &self.fillers, &self.openers, &self.traces, &self.others];
        rankers.iter().chain(&rest).all(|classifier| classifier.is_sound())
            && rankers.iter().all(|ranker| ranker.classes() == RANKS)
    }
}

/// The broad kind of thing or event that each word usually names, such as a place or a motion. It
/// lets what is learned of one word hold for others. Keys are hashes, in order.
#[derive(Default, Serialize, Deserialize)]
pub struct Senses(Vec<(u32, u8)>);

impl Senses {
    /// Each word comes in lower case, with whether it is a verb and with the number of its kind.
    pub fn new(words: &[(String, bool, u8)]) -> Self {
        let mut keyed: Vec<_> = words
            .iter()
            .map(|(word, is_verb, kind)| (Self::key(value(word), *is_verb), *kind))
            .collect();
        keyed.sort_unstable();
        Self(keyed)
    }

    fn key(word: Value, is_verb: bool) -> u32 {
        (pair(word, is_verb.into()) >> 32) as u32
    }

    /// The word's kind, or else its tag.
    fn of(&self, token: &Token) -> Value {
        let key = Self::key(token.word, token.traits.is_verb);
        let found = self.0.binary_search_by_key(&key, |entry| entry.0).ok();
        found
            .filter(|_| token.traits.is_verb || token.traits.is_noun)
            .map_or(token.tag, |at| self.0[at].1.into())
    }
}

/// Which layers are asked for.
#[derive(Clone, Copy, Debug, Default)]
pub struct Layers {
    pub function_tags: bool,
    pub traces: bool,
}

/// How much a ranker favours a candidate, in log odds.
fn odds(ranker: &Classifier, features: &Features, scores: &mut Vec<f32>) -> f32 {
    ranker.score(features, scores);
    scores[1] - scores[0]
}

impl Restorer {
    pub fn knows_traces(&self) -> bool {
        !self.contexts.is_empty()
    }

    fn has_seen(&self, context: Value) -> bool {
        self.seen.get_or_init(|| self.contexts.iter().copied().collect()).contains(&context)
    }

    /// The tree with the layers that it lacks. One that it has is kept as it is. Where the tree's
    /// arcs are given, its traces agree with them, and every arc that crosses another gets one.
    pub fn restore(
        &self,
        tree: &Tree,
        tag_set: &dyn TagSet,
        arcs: Option<&DependencyTree>,
        wanted: Layers,
    ) -> Result<Tree> {
        let is_tagged = tree.has_function_tags();
        let traces = wanted.traces && !tree.has_traces() && tree.is_continuous();
        if tree.word_nodes().is_empty() || !(traces || (wanted.function_tags && !is_tagged)) {
            return Ok(tree.clone());
        }
        let mut phrases = DraftTree::new(tree, tag_set, &Everything, is_tagged);
        phrases.settle(&Everything);
        let (mut view, mut features) = (View::new(&phrases, 0), Features::default());
        for unit in view.function_bearers() {
            interrupt::check()?;
            let tags = match is_tagged {
                true => view.given_function(unit),
                false => {
                    features::function(&view, unit, &self.senses, &mut features);
                    self.functions.choose(&features).into()
                }
            };
            view.set_function(unit, tags);
        }
        for (empty, tag) in tag_set.stated_empties(&phrases) {
            if let Some(Antecedent::Phrase(unit)) = empty.antecedent.filter(|_| !tag.is_empty()) {
                view.set_function(unit, tag.into());
            }
            view.add(empty);
        }
        if traces {
            self.add_empties(&mut view, Step::Openers, &mut features)?;
            let guidance = arcs.map(|arcs| Guidance::new(&phrases, arcs));
            self.add_movement(&mut view, guidance.as_ref(), &mut features)?;
            self.add_empties(&mut view, Step::Others, &mut features)?;
            self.add_antecedents(&mut view, &mut features)?;
        }
        let function_tags = wanted.function_tags || is_tagged;
        write::tree(&view, Layers { function_tags, traces }, !is_tagged)
    }

    /// Only the traces of phrases that are spoken, which is what a converter needs.
    pub fn movement(&self, phrases: &DraftTree) -> Result<Vec<Empty>> {
        let mut view = View::new(phrases, 0);
        self.add_movement(&mut view, None, &mut Features::default())?;
        Ok(view.empties)
    }

    fn add_empties(&self, view: &mut View, step: Step, features: &mut Features) -> Result<()> {
        let classifier = if step == Step::Openers { &self.openers } else { &self.others };
        for gap in view.gaps() {
            if self.has_seen(step.context(view, gap)) {
                interrupt::check()?;
                features::empty(view, gap, features);
                for shape in
                    classifier.choose(features).split('\t').filter(|shape| shape.starts_with('('))
                {
                    // A rule may have stated it already.
                    if !view
                        .empties_in(gap.parent)
                        .any(|(_, own)| own.gap == gap && own.shape == shape)
                    {
                        view.add(Empty { gap, shape: Text::from(shape), antecedent: None });
                    }
                }
            }
        }
        Ok(())
    }

    fn add_antecedents(&self, view: &mut View, features: &mut Features) -> Result<()> {
        let mut scores = Vec::new();
        for empty in 0..view.empties.len() {
            if !self.has_seen(features::bound_context(&view.empties[empty]))
                || view.empties[empty].antecedent.is_some()
            {
                continue;
            }
            interrupt::check()?;
            let ranked =
                view.binders(empty, &|context| self.has_seen(context)).into_iter().map(|binder| {
                    features::antecedent(view, empty, &binder, features);
                    (odds(&self.antecedents, features, &mut scores), binder.antecedent)
                });
            let best = ranked.max_by(|a, b| a.0.total_cmp(&b.0)).and_then(|best| best.1);
            view.empties[empty].antecedent = best.filter(|&best| !view.leads_to(best, empty));
        }
        Ok(())
    }
}

/// The two steps that add empty elements gap by gap.
#[derive(Clone, Copy, PartialEq)]
enum Step {
    Openers,
    Others,
}

impl Step {
    fn context(self, view: &View, gap: Gap) -> Value {
        view.gap_context(if self == Self::Openers { "opener" } else { "other" }, gap)
    }
}
