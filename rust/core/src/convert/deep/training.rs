//! Learns the deep layer, by taking each step of restoring it with the right answers so far.

use rustc_hash::FxHashMap;

use super::movement::{Filler, filler_context, is_operator, kind_named, settled_context};
use super::view::{View, binder_context};
use super::{NOTHING, RANKS, Restorer, Senses, Step, features, given_empties};
use crate::draft::{Antecedent, DraftTree, EXPLETIVE, EXTRAPOSED, Empty, Everything, Gap, TagSet};
use crate::learn::{Examples, Features, Settings, Value};
use crate::sentence::{Editor, Tree, label};
use crate::{Result, interrupt};

/// Treebanks differ most in their function tags and antecedents, so those of the first count several times.
const FIRST_WEIGHT: usize = 3;
/// A place is considered if the thing has happened there this often.
const MIN_COUNT: usize = 3;
/// A place is settled if so many phrases stood there, and none of them was displaced.
const SETTLED: usize = 100;

fn weight(view: &View) -> usize {
    if view.source == 0 { FIRST_WEIGHT } else { 1 }
}

pub struct DeepTreebank<'a> {
    pub trees: Vec<&'a Tree>,
    /// Whether only the movement of spoken phrases is to be trusted in it.
    pub only_movement: bool,
}

/// One sentence's answers, sorted by the step that must find them.
struct Answers<'a> {
    view: View<'a>,
    all: Vec<Empty>,
    only_movement: bool,
    /// Whether its treebank gives antecedents.
    has_indices: bool,
}

impl Answers<'_> {
    fn step_of(&self, empty: &Empty) -> Option<Step> {
        let is_opener = empty.kind() == "0" && empty.gap.at == 0;
        let step = if is_opener { Step::Openers } else { Step::Others };
        (!empty.is_trace_of_movement()).then_some(step)
    }

    /// The kind of trace that a phrase has left.
    fn kind_left_by(&self, antecedent: Antecedent) -> Option<&'static str> {
        let mut traces = self.all.iter().filter(|empty| empty.antecedent == Some(antecedent));
        traces.find_map(|empty| kind_named(empty.kind()))
    }

    fn contexts(&self) -> Vec<Value> {
        let view = &self.view;
        let mut found = Vec::new();
        for empty in &self.all {
            match (self.step_of(empty), empty.antecedent) {
                (None, Some(antecedent)) => {
                    found.push(view.gap_context(empty.kind(), empty.gap));
                    if let Antecedent::Phrase(unit) = antecedent {
                        found.push(filler_context(view, unit));
                    }
                }
                (Some(step), antecedent) if !self.only_movement => {
                    found.push(step.context(view, empty.gap));
                    if let Some(Antecedent::Phrase(unit)) = antecedent {
                        found.extend([
                            features::bound_context(empty),
                            binder_context(&view.unit(unit).name),
                        ]);
                    }
                }
                _ => {}
            }
        }
        found
    }
}

#[derive(Default)]
struct Trainer {
    contexts: Vec<Value>,
    /// For each settled context: how many phrases stood there, and whether any was displaced.
    places: FxHashMap<Value, (usize, bool)>,
    senses: Senses,
    features: Features,
    functions: Examples,
    fillers: Examples,
    sites: Examples,
    antecedents: Examples,
    openers: Examples,
    traces: Examples,
    others: Examples,
}

impl Trainer {
    fn has_seen(&self, context: Value) -> bool {
        self.contexts.binary_search(&context).is_ok()
    }

    fn add(&mut self, mut answers: Answers) {
        let view = &mut answers.view;
        for unit in view.function_bearers().filter(|_| !answers.only_movement) {
            features::function(view, unit, &self.senses, &mut self.features);
            for _ in 0..weight(view) {
                self.functions.add(&self.features, &view.given_function(unit));
            }
            view.set_function(unit, view.given_function(unit));
        }
        // Where each of the answers is among the view's empty elements, once it is there.
        let mut numbers = vec![None; answers.all.len()];
        self.add_empties(&mut answers, Step::Openers, &mut numbers);
        self.add_movement(&mut answers, &mut numbers);
        self.add_empties(&mut answers, Step::Others, &mut numbers);
        if answers.has_indices && !answers.only_movement {
            self.add_antecedents(&answers, &numbers);
        }
    }

    fn add_empties(&mut self, answers: &mut Answers, step: Step, numbers: &mut [Option<usize>]) {
        for gap in answers.view.gaps().filter(|_| !answers.only_movement) {
            let is_here = |&at: &usize| {
                answers.all[at].gap == gap && answers.step_of(&answers.all[at]) == Some(step)
            };
            let here: Vec<_> = (0..answers.all.len()).filter(is_here).collect();
            if self.has_seen(step.context(&answers.view, gap)) {
                let shapes: Vec<_> = here.iter().map(|&at| &*answers.all[at].shape).collect();
                features::empty(&answers.view, gap, &mut self.features);
                let examples =
                    if step == Step::Openers { &mut self.openers } else { &mut self.others };
                examples.add(&self.features, &shapes.join("\t"));
            }
            for at in here {
                numbers[at] = Some(answers.view.empties.len());
                answers.view.add(Empty { antecedent: None, ..answers.all[at].clone() });
            }
        }
    }

    fn add_movement(&mut self, answers: &mut Answers, numbers: &mut [Option<usize>]) {
        let view = &answers.view;
        for unit in view.phrases_in_order().filter(|_| answers.has_indices) {
            if self.has_seen(filler_context(view, unit)) && !is_operator(view, unit) {
                features::filler(view, unit, &mut self.features);
                let kind = answers.kind_left_by(Antecedent::Phrase(unit));
                self.fillers.add(&self.features, kind.unwrap_or(NOTHING));
                let place = self.places.entry(settled_context(view, unit)).or_default();
                *place = (place.0 + 1, place.1 || kind.is_some());
            }
        }
        let spoken = view
            .phrases_in_order()
            .map(|unit| (Antecedent::Phrase(unit), Antecedent::Phrase(unit)));
        let silent = numbers.iter().enumerate().filter_map(|(at, number)| {
            Some((Antecedent::Empty(at), Antecedent::Empty((*number)?)))
        });
        for (given, own) in spoken.chain(silent) {
            let Some(kind) = answers.kind_left_by(given) else { continue };
            let filler = Filler::new(view, own, kind);
            let trace_at = |gap: Gap| {
                answers.all.iter().find(|empty| empty.gap == gap && empty.antecedent == Some(given))
            };
            let mut gaps = filler.gaps(view);
            gaps.retain(|&gap| self.has_seen(view.gap_context(kind, gap)));
            for &gap in gaps.iter().filter(|_| gaps.iter().any(|&gap| trace_at(gap).is_some())) {
                features::site(view, &filler, gap, &mut self.features);
                self.sites.add(&self.features, RANKS[usize::from(trace_at(gap).is_some())]);
                if let Some(trace) = trace_at(gap).filter(|_| !answers.only_movement) {
                    self.traces.add(&self.features, &trace.shape);
                }
            }
        }
        for (at, trace) in
            answers.all.iter().enumerate().filter(|(_, empty)| empty.is_trace_of_movement())
        {
            numbers[at] = Some(answers.view.empties.len());
            answers.view.add(Empty { antecedent: None, ..trace.clone() });
        }
    }

    fn add_antecedents(&mut self, answers: &Answers, numbers: &[Option<usize>]) {
        for (empty, number) in answers.all.iter().zip(numbers) {
            let Some(number) = number.filter(|_| self.has_seen(features::bound_context(empty)))
            else {
                continue;
            };
            let right = empty.antecedent.and_then(|antecedent| match antecedent {
                Antecedent::Empty(other) => numbers[other].map(Antecedent::Empty),
                phrase => Some(phrase),
            });
            for binder in answers.view.binders(number, &|context| self.has_seen(context)) {
                features::antecedent(&answers.view, number, &binder, &mut self.features);
                let rank = RANKS[usize::from(binder.antecedent == right)];
                (0..weight(&answers.view)).for_each(|_| self.antecedents.add(&self.features, rank));
            }
        }
    }

    fn learn(mut self) -> Result<Restorer> {
        let settled = self.places.iter().filter(|(_, (count, moved))| *count >= SETTLED && !moved);
        self.contexts.extend(settled.map(|(context, _)| context));
        self.contexts.sort_unstable();
        let settings = |epochs, max_features| Settings {
            epochs,
            max_features,
            dropout: 0.25,
            rarity: 1.0,
            learning_rate: 0.03,
            thinned: true,
        };
        Ok(Restorer {
            contexts: self.contexts,
            seen: Default::default(),
            senses: self.senses,
            functions: self.functions.learn(Settings {
                rarity: 8.0,
                learning_rate: 0.02,
                ..settings(6, 40_000)
            })?,
            fillers: self.fillers.learn(settings(10, 4000))?,
            sites: self.sites.learn(settings(12, 8000))?,
            antecedents: self.antecedents.learn(Settings {
                dropout: 0.4,
                rarity: 20.0,
                learning_rate: 0.02,
                ..settings(8, 8000)
            })?,
            openers: self.openers.learn(settings(14, 3000))?,
            traces: self.traces.learn(settings(12, 2000))?,
            others: self.others.learn(Settings { rarity: 4.0, ..settings(10, 12_000) })?,
        })
    }
}

/// The tree without the extra phrase that an extraposed modifier's trace is adjoined with, if it
/// has any. A bare tree may have kept that phrase or not, so both must be learned.
fn without_adjunction(tree: &Tree) -> Option<Tree> {
    let mut editor = Editor::new(tree);
    let is_adjoined = |node| {
        let leaf = tree.text(tree.last_leaf(node));
        tree.span(node).is_empty() && (leaf.starts_with(EXTRAPOSED) || leaf.starts_with(EXPLETIVE))
    };
    let inner = tree.nodes().filter_map(|node| match tree.children(node).collect::<Vec<_>>()[..] {
        [first, second] if is_adjoined(second) && !tree.span(first).is_empty() => {
            (label::category(tree.text(first)) == label::category(tree.text(node))).then_some(first)
        }
        _ => None,
    });
    let count = inner.map(|phrase| editor.splice(phrase)).count();
    editor.finish().ok().filter(|_| count > 0)
}

/// Where the treebanks' styles differ, it follows the first.
pub fn train_restorer(
    treebanks: &[DeepTreebank],
    tag_set: &dyn TagSet,
    senses: Senses,
) -> Result<Restorer> {
    let each = |take: &mut dyn FnMut(Answers)| -> Result<()> {
        for (source, treebank) in (0..).zip(treebanks) {
            let is_indexed = |tree: &&Tree| {
                tree.nodes()
                    .any(|node| tree.is_trace(node) && label::index(tree.text(node)).is_some())
            };
            let has_indices = 20 * treebank.trees.iter().copied().filter(is_indexed).count()
                > treebank.trees.len();
            for &tree in treebank.trees.iter().filter(|tree| !tree.word_nodes().is_empty()) {
                interrupt::check()?;
                for tree in std::iter::once(tree).chain(&without_adjunction(tree)) {
                    let mut phrases = DraftTree::new(tree, tag_set, &Everything, false);
                    phrases.settle(&Everything);
                    let (view, all) = (View::new(&phrases, source), given_empties(&phrases));
                    take(Answers { view, all, only_movement: treebank.only_movement, has_indices });
                }
            }
        }
        Ok(())
    };
    let mut counts = FxHashMap::<Value, usize>::default();
    each(&mut |answers| {
        answers.contexts().into_iter().for_each(|context| *counts.entry(context).or_default() += 1)
    })?;
    let mut trainer = Trainer { senses, ..Trainer::default() };
    trainer.contexts = counts
        .into_iter()
        .filter(|&(_, count)| count >= MIN_COUNT)
        .map(|(context, _)| context)
        .collect();
    trainer.contexts.sort_unstable();
    for ranker in [&mut trainer.sites, &mut trainer.antecedents] {
        RANKS.iter().for_each(|class| _ = ranker.class(class));
    }
    each(&mut |answers| trainer.add(answers))?;
    trainer.learn()
}
