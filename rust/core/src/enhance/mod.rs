//! Enhanced Universal Dependencies: the graph that a basic tree implies.
//!
//! Each kind of enhancement in the UD guidelines is a pass over a [`graph::Graph`] that starts as
//! the basic tree. A pass proposes the arcs that the guidelines allow, and a [`judge::Judge`] takes
//! or leaves each: by a classifier when enhancing, and by a treebank's own graph when training.
//! Traces in the sentence's phrase structure overrule the classifier.

mod conjuncts;
mod control;
mod gapping;
mod graph;
mod judge;
mod labels;
mod relatives;
mod stage;
mod syntax;
mod valency;

use serde::{Deserialize, Serialize};

use self::graph::Graph;
use self::judge::{Decision, Judge};
use self::labels::Labels;
pub use self::stage::Enhancing;
use self::syntax::Syntax;
use self::valency::Valency;
use crate::lang::en::links::Links;
use crate::learn::{Classifier, Examples, Settings};
use crate::sentence::{DependencyTree, Tree};
use crate::store::{ModelFile, Section};
use crate::{Error, Result};

#[derive(Serialize, Deserialize)]
pub struct Enhancer {
    labels: Labels,
    valency: Valency,
    /// One for each [`Decision`], in its order.
    classifiers: Vec<Classifier>,
}

impl Section for Enhancer {
    const NAME: &'static str = "enhancer";
    const VERSION: u32 = 1;

    fn is_sound(&self) -> bool {
        let is_sound = |one: &Classifier| one.is_sound() && one.classes() == judge::ANSWERS;
        self.classifiers.len() == Decision::COUNT && self.classifiers.iter().all(is_sound)
    }
}

impl Enhancer {
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        ModelFile::from_bytes(bytes)?.get()
    }

    /// Learns from the treebanks' sentences that have their graph.
    pub fn train(mut treebanks: Vec<Vec<&DependencyTree>>) -> Result<Self> {
        // An elided predicate changes the arcs around it, which would teach the wrong thing.
        let teaches = |arcs: &&DependencyTree| arcs.has_graph() && arcs.empty_nodes.is_empty();
        treebanks.iter_mut().for_each(|treebank| treebank.retain(teaches));
        if treebanks.iter().all(Vec::is_empty) {
            return Err(Error::usage("no sentence has DEPS; give a treebank with enhanced arcs"));
        }
        let all = treebanks.concat();
        let (labels, valency) = (Labels::learn(&all), Valency::learn(&all));
        let mut examples: [Examples; Decision::COUNT] = Default::default();
        for examples in &mut examples {
            judge::ANSWERS.iter().for_each(|answer| _ = examples.class(answer));
        }
        for treebank in &treebanks {
            let marked = &judge::added_relations(treebank);
            for gold in treebank {
                let mut judge = Judge::Treebank { gold, marked, examples: &mut examples };
                graph_of(&Syntax::new(gold), &labels, &valency, &Links::default(), &mut judge);
            }
        }
        let settings = Settings {
            epochs: 12,
            max_features: 2500,
            rarity: 4.0,
            thinned: true,
            ..Settings::USUAL
        };
        let classifiers = examples.into_iter().map(|examples| examples.learn(settings));
        Ok(Self { labels, valency, classifiers: classifiers.collect::<Result<_>>()? })
    }

    /// Gives the arcs their graph, in place of any that they had. `tree` has the same words.
    pub fn enhance(&self, arcs: &mut DependencyTree, tree: Option<&Tree>) {
        let links = tree.map(|tree| Links::of(tree, arcs)).unwrap_or_default();
        let mut judge = Judge::Model(&self.classifiers);
        graph_of(&Syntax::new(arcs), &self.labels, &self.valency, &links, &mut judge).write(arcs);
    }
}

fn graph_of(
    syntax: &Syntax,
    labels: &Labels,
    valency: &Valency,
    links: &Links,
    judge: &mut Judge,
) -> Graph {
    let mut graph = Graph::new(syntax, labels);
    gapping::restore_predicates(syntax, labels, &mut graph);
    relatives::resolve(syntax, labels, valency, links, judge, &mut graph);
    // From the top down, so that a subject is handed along a chain of conjuncts and complements.
    for &word in &syntax.top_down {
        match syntax.base(word) {
            "conj" => conjuncts::share_dependents(syntax, word, links, judge, &mut graph),
            "xcomp" | "orphan" => control::add_subject(syntax, word, links, judge, &mut graph),
            _ => {}
        }
    }
    for &word in syntax.top_down.iter().filter(|&&word| syntax.base(word) == "conj") {
        conjuncts::share_governors(syntax, labels, word, judge, &mut graph);
    }
    graph
}
