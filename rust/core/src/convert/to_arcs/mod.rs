//! Trees to dependencies: rearrange, attach, label, punctuate, then fill in the morphology.

mod attach;
mod morphology;
mod oracle;
mod punctuation;
mod rearrange;
mod relations;
mod training;

use std::sync::OnceLock;

use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};

use attach::Predicting;
use rearrange::{Change, DECISIONS, MAKE};
pub use training::ArcTrainer;

use super::deep::Restorer;
use super::tagger::Tagger;
use crate::draft::{Conventions, DraftArcs, DraftTree, Inventory, Role};
use crate::heads::HeadRules;
use crate::learn::{Classifier, Features, Rules, Value, argmax, value};
use crate::sentence::{Arcs, Tree, Word, WordNumber};
use crate::store::{self, Section};
use crate::{Error, Result, Text};

#[derive(Serialize, Deserialize)]
pub struct ToArcs {
    /// All that version 1 had.
    core: Core,
    /// Decides each change to the tree. Without it, only the traces that a tree has are followed.
    rearranger: Option<Classifier>,
    /// Since version 3.
    rules: Shortcuts,
    #[serde(skip)]
    derived: OnceLock<Derived>,
}

#[derive(Serialize, Deserialize)]
struct Core {
    /// The text of the head table that the attacher was trained with.
    head_table: String,
    root_relation: Text,
    /// The tags and phrase labels of the training trees, sorted.
    tags: Vec<Text>,
    phrases: Vec<Text>,
    attacher: Classifier,
    labeller: Classifier,
    punctuator: Classifier,
    morphology: morphology::Morphology,
}

/// The decisions that need no classifier.
#[derive(Default, Serialize, Deserialize)]
struct Shortcuts {
    moves: Rules,
    relations: Rules,
    morphology: Rules,
}

struct Derived {
    rules: HeadRules,
    /// The hashes of `Core`'s tags and phrase labels.
    tags: FxHashSet<Value>,
    phrases: FxHashSet<Value>,
}

impl Section for ToArcs {
    const NAME: &'static str = "converter.arcs";
    const VERSION: u32 = 3;

    fn is_sound(&self) -> bool {
        let Core { attacher, labeller, punctuator, morphology, .. } = &self.core;
        let is_side = |class: &Text| class.len() > 1 && class.starts_with(punctuation::SIDES);
        [attacher, labeller, punctuator]
            .into_iter()
            .chain(&self.rearranger)
            .all(Classifier::is_sound)
            && attacher.classes() == attach::MOVES
            && punctuator.classes().iter().all(is_side)
            && self.rearranger.iter().all(|rearranger| rearranger.classes() == DECISIONS)
            && morphology.is_sound(&self.rules.morphology)
            && self.rules.moves.is_sound(attach::MOVES.len())
            && self.rules.relations.is_sound(labeller.classes().len())
    }

    fn migrate(version: u32, bytes: &[u8]) -> Option<Self> {
        let (core, rearranger) = match version {
            1 => (store::decode(bytes)?, None),
            2 => store::decode(bytes)?,
            _ => return None,
        };
        Some(Self { core, rearranger, rules: Shortcuts::default(), derived: OnceLock::new() })
    }
}

impl Inventory for Derived {
    fn has_tag(&self, tag: &str) -> bool {
        self.tags.contains(&value(tag))
    }

    fn has_phrase(&self, label: &str) -> bool {
        self.phrases.contains(&value(label))
    }
}

/// What a conversion needs besides the model.
pub struct Context<'a> {
    pub conventions: &'a dyn Conventions,
    pub tagger: &'a dyn Fn() -> Result<&'a Tagger>,
    pub restorer: &'a dyn Fn() -> Result<&'a Restorer>,
    /// Whether the arcs' confidences are wanted. They take some time.
    pub confidences: bool,
}

/// Scales the scores of moves and marks, which are too sure of themselves. It changes no choice.
const TEMPERATURE: f32 = 0.7;

/// Rearranges the draft as the scheme wants it. `decide` gives one of [`DECISIONS`] for each change.
fn arrange(
    phrases: &mut DraftTree,
    conventions: &dyn Conventions,
    is_annotated: bool,
    restorer: Option<&Restorer>,
    mut decide: impl FnMut(&DraftTree, &Change) -> usize,
) -> Result<()> {
    let mut make = |phrases: &mut DraftTree, changes: Vec<Change>| {
        let decisions: Vec<_> = changes.iter().map(|change| decide(phrases, change)).collect();
        if rearrange::apply(phrases, &changes, &decisions) {
            phrases.renumber();
        }
    };
    let moves = rearrange::changes(phrases, conventions, is_annotated, restorer)?;
    make(phrases, moves);
    if conventions.reshape(phrases) {
        phrases.renumber();
    }
    if restorer.is_some() {
        let raisings = rearrange::raisings(phrases, conventions);
        make(phrases, raisings);
    }
    Ok(())
}

impl ToArcs {
    fn derived(&self) -> &Derived {
        self.derived.get_or_init(|| Derived {
            rules: HeadRules::from_text(&self.core.head_table).unwrap_or_default(),
            tags: self.core.tags.iter().map(|tag| value(tag)).collect(),
            phrases: self.core.phrases.iter().map(|label| value(label)).collect(),
        })
    }

    pub fn head_rules(&self) -> &HeadRules {
        &self.derived().rules
    }

    /// Each step is taken for all the trees before the next one. Its classifier then stays in the
    /// processor's cache, which the classifiers together would overflow.
    pub fn convert(&self, trees: &[&Tree], context: &Context) -> Result<Vec<Arcs>> {
        let (conventions, features) = (context.conventions, &mut Features::default());
        let Core { attacher, labeller, punctuator, .. } = &self.core;
        let mut drafts = Vec::with_capacity(trees.len());
        for tree in trees {
            drafts.push(DraftArcs::new(self.draft(tree, context, features)?, 0));
        }
        let scores = &mut Vec::new();
        for arcs in &mut drafts {
            let rules = &self.rules.moves;
            let mut guide =
                Predicting { classifier: attacher, rules, conventions, features, scores };
            attach::attach(arcs, self.head_rules(), &mut guide)?;
            conventions.reattach(arcs);
        }
        for arcs in &mut drafts {
            relations::label(labeller, &self.rules.relations, arcs, context, features, scores)?;
        }
        for arcs in &mut drafts {
            punctuation::attach(punctuator, arcs, conventions, features, scores)?;
        }
        Ok(drafts.iter().map(|arcs| self.finish(arcs, context, features)).collect())
    }

    /// The tree with a tag for each word, and rearranged.
    fn draft<'t, 'c: 't>(
        &self,
        tree: &'t Tree,
        context: &Context<'c>,
        features: &mut Features,
    ) -> Result<DraftTree<'t>> {
        if tree.word_nodes().is_empty() {
            return Err(Error::format("this tree has only traces, so it has no dependencies"));
        }
        let (derived, conventions) = (self.derived(), context.conventions);
        let mut phrases = DraftTree::new(tree, conventions.tag_set(), derived, true);
        if phrases.lacks_tags() {
            let hints = phrases.hints();
            (context.tagger)()?.fill(&mut phrases.tokens, &hints, conventions.tag_set());
        }
        conventions.retag(&mut phrases);
        phrases.settle(derived);
        let restorer = self.rearranger.as_ref().map(|_| (context.restorer)()).transpose()?;
        let mut scores = Vec::new();
        arrange(&mut phrases, conventions, true, restorer, |phrases, change| {
            let Some(rearranger) = &self.rearranger else { return MAKE };
            if let Some(decision) = rearrange::stated_decision(phrases, change, conventions) {
                return decision;
            }
            rearrange::describe(phrases, change, 0, features);
            rearranger.score(features, &mut scores);
            if change.is_given {
                scores[rearrange::SKIP] = f32::NEG_INFINITY;
            }
            argmax(&scores)
        })?;
        Ok(phrases)
    }

    fn finish(&self, arcs: &DraftArcs, context: &Context, features: &mut Features) -> Arcs {
        let conventions = context.conventions;
        let (phrases, positions) = (&arcs.phrases, &arcs.phrases.positions);
        let mut words: Vec<_> =
            phrases.source.words().map(|form| Word::new(form, WordNumber::ROOT, "")).collect();
        let (mut confidences, mut exceptions) = (vec![0.0; words.len()], Vec::new());
        for (at, &position) in positions.iter().enumerate() {
            let word = &mut words[position];
            word.tag = phrases.shown_tag(at);
            word.head = arcs.heads[at].map_or(WordNumber::ROOT, |head| positions[head].number());
            word.relation =
                if word.head.is_root() { &self.core.root_relation } else { &arcs.relations[at] }
                    .clone();
            self.core.morphology.fill(
                &self.rules.morphology,
                arcs,
                at,
                word,
                &|upos| conventions.fits(arcs, at, upos),
                features,
            );
            confidences[position] = arcs.confidences[at];
            exceptions.extend(exception(arcs, at).map(|reason| (position, reason)));
        }
        conventions.make_valid(&mut words);
        let confidences = context.confidences.then_some(confidences);
        Arcs { words, confidences, exceptions }
    }
}

/// Why a word's arc is not the one that its phrase's place in the tree suggests, if it is not.
fn exception(arcs: &DraftArcs, token: usize) -> Option<&'static str> {
    let phrases = &arcs.phrases;
    let above = phrases.ancestors(phrases.token_units[token]).map(|unit| &phrases.units[unit]);
    let is_moved = above.take_while(|unit| unit.head == token).any(|unit| unit.role == Role::Moved);
    Some(match arcs.top(token).role {
        _ if arcs.settled.contains(&token) => "it goes with a word inside another phrase",
        _ if is_moved => "its phrase was put back at its trace",
        Role::Raised => {
            "the subject of a small or non-finite clause is the object of the verb above"
        }
        Role::Complement => "the rest of that clause is a complement of the same verb",
        Role::Orphan => "its clause has no verb, so it hangs from the part that stands in for one",
        _ => match arcs.phrases.units[arcs.phrases.token_units[token]].parent {
            unit if arcs.phrases.units[unit].role == Role::FreeRelative
                && arcs.phrases.units[unit].head == token =>
            {
                "it heads a free relative clause"
            }
            _ => return None,
        },
    })
}
