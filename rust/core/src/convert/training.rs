//! Trains a converter on parallel treebanks.

use super::converter::Header;
use super::tagger::TaggerTrainer;
use super::to_arcs::ArcTrainer;
use super::to_tree::TreeTrainer;
use super::{DeepTreebank, Library, Pairing, Senses, pair, train_restorer};
use crate::draft::{Conventions, DraftTree, Everything, Hints, TagSet};
use crate::lang::learned::LearnedTagSet;
use crate::sentence::{DependencyTree, Labels, Record, Tree, scheme};
use crate::store::ModelFile;
use crate::{Error, Result, interrupt, lang};

/// The same sentences as trees and as arcs.
pub struct Treebank {
    pub trees: Vec<Record>,
    pub arcs: Vec<Record>,
    /// Whether it teaches trees to arcs, and arcs to trees.
    pub teaches: (bool, bool),
}

impl Treebank {
    fn paired(&self, report: &dyn Fn(&str)) -> Result<Pairing> {
        let pairing = pair(&self.trees, &self.arcs)?;
        pairing.check(&self.trees, &self.arcs)?;
        pairing
            .notes(&self.trees, &self.arcs)
            .iter()
            .for_each(|note| report(&format!("note: {note}")));
        Ok(pairing)
    }
}

/// How many sentences decide which head table a converter starts from.
const HEAD_TABLE_SAMPLE: usize = 500;
/// Most trees that users bring are bare, so only one in this many keeps its function tags and traces.
const ANNOTATED_EVERY: usize = 4;

/// A treebank has function tags or traces to learn if one tree in so many has any.
const DEEP_EVERY: usize = 20;

/// What an input without tags may give the tagger to go by.
#[derive(Clone, Copy)]
enum Input {
    Tree { upos: bool },
    Arcs { upos: bool, features: bool },
}

/// The tagger is shown each sentence as one of these, in turn.
const INPUTS: [Input; 5] = [
    Input::Tree { upos: false },
    Input::Tree { upos: true },
    Input::Arcs { upos: false, features: false },
    Input::Arcs { upos: true, features: false },
    Input::Arcs { upos: true, features: true },
];

fn add_tag_examples(
    trainer: &mut TaggerTrainer,
    tag_set: &dyn TagSet,
    input: Input,
    tree: &Tree,
    arcs: &DependencyTree,
) {
    let phrases = DraftTree::new(tree, tag_set, &Everything, false);
    let shown =
        Hints::of_arcs(arcs.words()).into_iter().zip(phrases.hints()).map(|(of_arcs, of_tree)| {
            match input {
                Input::Tree { upos: true } => Hints { upos: of_arcs.upos, ..of_tree },
                Input::Tree { upos: false } => of_tree,
                Input::Arcs { upos, features } => Hints {
                    upos: of_arcs.upos.filter(|_| upos),
                    features: of_arcs.features.filter(|_| features),
                    ..of_arcs
                },
            }
        });
    trainer.add(&phrases.tokens, &shown.collect::<Vec<_>>());
}

/// A word, its tag and its lemma.
pub type Inflection = (String, String, String);

/// Adds what a treebank's trees teach if their labels are not Penn's: the tag set, and any function
/// tags and traces.
fn add_labels(file: &mut ModelFile, tag_set: &LearnedTagSet, trees: Vec<&Tree>) -> Result<()> {
    file.put(tag_set);
    let deep = trees.iter().filter(|tree| tree.has_function_tags() || tree.has_traces()).count();
    if DEEP_EVERY * deep > trees.len() {
        let treebank = DeepTreebank { trees, only_movement: false };
        file.put(&train_restorer(&[treebank], tag_set, Senses::default())?);
    }
    Ok(())
}

/// A converter for a treebank that has no dependencies. Its scheme is `heads`.
pub fn train_on_trees(trees: Vec<&Tree>) -> Result<ModelFile> {
    let mut file = ModelFile::default();
    file.put(&Header { scheme: scheme::HEADS.into() });
    add_labels(&mut file, &LearnedTagSet::new(&trees, &[]), trees)?;
    Ok(file)
}

/// Where the treebanks' styles differ, the converter follows the first. English trees with
/// Penn's labels have conventions, and the labels of any others are learned.
pub fn train(
    treebanks: &[Treebank],
    scheme: &str,
    language: Option<&str>,
    library: &Library,
    lexicon: &[Inflection],
    report: &(dyn Fn(&str) + Sync),
) -> Result<ModelFile> {
    let pairings = treebanks.iter().map(|each| each.paired(report)).collect::<Result<Vec<_>>>()?;
    let pairs: Vec<Vec<_>> = pairings.iter().map(|each| each.pairs().collect()).collect();
    let Some(first) = pairs.iter().find(|pairs| !pairs.is_empty()) else {
        return Err(Error::format("there are no sentences to learn from"));
    };
    let versions = pairings.iter().take(1).flat_map(|each| &each.versions);
    let all_trees: Vec<_> = versions.filter_map(|(tree, _)| tree.as_deref()).collect();
    let is_penn = lang::language_of_trees(&all_trees, language).labels == Some(Labels::English);
    let tag_set = (!is_penn).then(|| LearnedTagSet::new(&all_trees, &pairs.concat()));
    let conventions =
        tag_set.as_ref().map_or_else(|| lang::conventions(scheme), |own| own as &dyn Conventions);
    let restorer = conventions.restores_traces().then(|| library.restorer()).transpose()?;
    let mut arcs =
        ArcTrainer::new(conventions, restorer, &first[..first.len().min(HEAD_TABLE_SAMPLE)]);
    let (mut trees, mut tags) = (TreeTrainer::new(conventions), TaggerTrainer::default());
    let mut sources = [0, 0];
    for (treebank, pairs) in treebanks.iter().zip(&pairs).filter(|(_, pairs)| !pairs.is_empty()) {
        for (turn, &(tree, dependencies)) in pairs.iter().enumerate() {
            interrupt::check()?;
            if treebank.teaches.0 {
                arcs.add(
                    tree,
                    dependencies,
                    sources[0],
                    turn % ANNOTATED_EVERY == ANNOTATED_EVERY - 1,
                )?;
            }
            if tree.is_continuous() && treebank.teaches.1 {
                trees.add(tree, dependencies, sources[1], tree.has_function_tags());
            }
            if tree.is_continuous() {
                add_tag_examples(
                    &mut tags,
                    conventions.tag_set(),
                    INPUTS[turn % INPUTS.len()],
                    tree,
                    dependencies,
                );
            }
        }
        sources = [
            sources[0] + u64::from(treebank.teaches.0),
            sources[1] + u64::from(treebank.teaches.1),
        ];
    }
    lexicon.iter().for_each(|(form, tag, lemma)| arcs.add_lemma(form, tag, lemma));
    report(&format!(
        "learning from {} sentences",
        pairings.iter().map(|each| each.paired).sum::<usize>()
    ));
    let [arcs_taught, trees_taught] = sources.map(|count| count > 0);
    let learn_trees = || trees.learn().inspect(|_| report("learned dependencies to trees"));
    let learn_arcs = || arcs.learn().inspect(|_| report("learned trees to dependencies"));
    let (trees, (arcs, tags)) = rayon::join(
        || trees_taught.then(learn_trees),
        || (arcs_taught.then(learn_arcs), tags.learn()),
    );
    let mut file = ModelFile::default();
    file.put(&Header { scheme: scheme.into() });
    if let Some(arcs) = arcs {
        file.put(&arcs?);
    }
    if let Some(trees) = trees {
        file.put(&trees?);
    }
    file.put(&tags?);
    if let Some(tag_set) = &tag_set {
        add_labels(&mut file, tag_set, all_trees)?;
    }
    Ok(file)
}
