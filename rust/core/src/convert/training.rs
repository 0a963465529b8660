//! Trains a converter on parallel treebanks.

use super::converter::Header;
use super::tagger::TaggerTrainer;
use super::to_arcs::ArcTrainer;
use super::to_tree::TreeTrainer;
use super::{Library, Pairing, pair};
use crate::draft::{DraftTree, Everything, Hints, TagSet};
use crate::sentence::{DependencyTree, Record, Tree};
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
    tag_set: &'static dyn TagSet,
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

/// The bytes of a converter file. Where the treebanks' styles differ, it follows the first.
pub fn train(
    treebanks: &[Treebank],
    scheme: &str,
    library: &Library,
    lexicon: &[Inflection],
    report: &(dyn Fn(&str) + Sync),
) -> Result<Vec<u8>> {
    let pairings = treebanks.iter().map(|each| each.paired(report)).collect::<Result<Vec<_>>>()?;
    let pairs: Vec<Vec<_>> = pairings.iter().map(|each| each.pairs().collect()).collect();
    let Some(first) = pairs.iter().find(|pairs| !pairs.is_empty()) else {
        return Err(Error::format("there are no sentences to learn from"));
    };
    let conventions = lang::conventions(scheme);
    let restorer = conventions.restores_traces().then(|| library.restorer()).transpose()?;
    let mut arcs =
        ArcTrainer::new(conventions, restorer, &first[..first.len().min(HEAD_TABLE_SAMPLE)]);
    let (mut trees, mut tags) = (TreeTrainer::new(conventions), TaggerTrainer::default());
    let mut sources = [0, 0];
    for (treebank, pairs) in treebanks.iter().zip(&pairs) {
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
    Ok(file.to_bytes())
}
