//! A learned scheme: its model file, both directions, and training.

use std::sync::OnceLock;

use serde::{Deserialize, Serialize};

use super::tagger::{Hints, Tagger, TaggerLessons};
use super::to_arcs::{ArcLessons, Context, ToArcs, tree_hints};
use super::to_tree::{ToTree, TreeLessons};
use super::token::Token;
use crate::error::quoted;
use crate::heads::HeadRules;
use crate::sentence::{DependencyTree, Tree, Word, label};
use crate::sentence::{Evidence, Record};
use crate::spelling::plain;
use crate::store::{ModelFile, Section};
use crate::{Error, Result, Text, interrupt};

#[derive(Serialize, Deserialize)]
struct Header {
    scheme: Text,
}

impl Section for Header {
    const NAME: &'static str = "converter";
    const VERSION: u32 = 1;

    fn is_sound(&self) -> bool {
        !self.scheme.is_empty()
    }
}

/// Each part is unpacked when it is first needed.
pub struct Converter {
    pub scheme: Text,
    file: ModelFile,
    to_arcs: OnceLock<Result<ToArcs>>,
    to_tree: OnceLock<Result<ToTree>>,
    tagger: OnceLock<Result<Tagger>>,
}

impl Converter {
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        let file = ModelFile::from_bytes(bytes)?;
        let scheme = Self::scheme_of(&file)?.ok_or_else(|| {
            Error::model("this model is no converter; give one from `treebridge train converter`")
        })?;
        Ok(Self {
            scheme,
            file,
            to_arcs: OnceLock::new(),
            to_tree: OnceLock::new(),
            tagger: OnceLock::new(),
        })
    }

    /// The name of the scheme, if the file holds a converter.
    pub fn scheme_of(file: &ModelFile) -> Result<Option<Text>> {
        file.has::<Header>().then(|| Ok(file.get::<Header>()?.scheme)).transpose()
    }

    fn part<'a, S: Section>(&self, cell: &'a OnceLock<Result<S>>) -> Result<&'a S> {
        let untaught =
            "this converter has not learned this direction; train it with --teaches both";
        let unpack =
            || if self.file.has::<S>() { self.file.get() } else { Err(Error::model(untaught)) };
        cell.get_or_init(unpack).as_ref().map_err(Clone::clone)
    }

    /// Unpacks every part, so that a damaged one is found before any work is done.
    pub fn check(&self) -> Result<()> {
        if self.file.has::<ToArcs>() {
            self.part(&self.to_arcs)?;
        }
        if self.file.has::<ToTree>() {
            self.part(&self.to_tree)?;
        }
        self.part(&self.tagger).map(drop)
    }

    pub fn head_rules(&self) -> Result<&HeadRules> {
        Ok(self.part(&self.to_arcs)?.head_rules())
    }

    /// The tree's words with their arcs, and how sure each arc is.
    pub fn words(&self, tree: &Tree, evidence: Option<&Evidence>) -> Result<(Vec<Word>, Vec<f32>)> {
        let context =
            Context { scheme: &self.scheme, tagger: &|| self.part(&self.tagger), evidence };
        self.part(&self.to_arcs)?.convert(tree, &context)
    }

    pub fn is_english(&self, words: &[Word]) -> Result<bool> {
        let model = self.part(&self.to_tree)?;
        Ok(super::to_tree::projection::is_english(words, &|tag| model.has_tag(tag)))
    }

    /// `heads` replace the arcs' own. Where they cross, phrases are discontinuous.
    pub fn tree(
        &self,
        arcs: &DependencyTree,
        heads: &[usize],
        function_tags: bool,
    ) -> Result<Tree> {
        self.part(&self.to_tree)?.convert(arcs, heads, function_tags, &|| self.part(&self.tagger))
    }
}

/// The same sentences as trees and as arcs.
pub struct Treebank {
    pub trees: Vec<Record>,
    pub arcs: Vec<Record>,
    /// Whether it teaches trees to arcs, and arcs to trees.
    pub teaches: (bool, bool),
}

impl Treebank {
    fn pairs(&self) -> Result<Vec<(&Tree, &DependencyTree)>> {
        let at = |record: &Record, cause: String| Error {
            file: record.meta.file.clone(),
            line: record.meta.line,
            ..Error::format(cause)
        };
        let pair = |(tree_record, arc_record): (&'_ Record, &'_ Record)| -> Result<()> {
            let tree = tree_record.tree.as_ref().ok_or_else(|| {
                at(tree_record, "this is not a bracketed tree; give those as --trees".into())
            })?;
            let arcs = arc_record.dependencies.as_ref().ok_or_else(|| {
                at(arc_record, "these are not dependencies; give those as --dependencies".into())
            })?;
            let (ours, theirs) = (tree.word_nodes().len(), arcs.words().len());
            let differing = tree
                .words()
                .zip(arcs.words())
                .filter(|(word, other)| plain(word) != plain(&other.form));
            // Treebanks differ in how they spell a word now and then, but not in most of them.
            if ours != theirs || (2 * differing.count() > ours && ours > 2) {
                let (text, other) =
                    (quoted(&tree_record.words().join(" ")), quoted(&arc_record.words().join(" ")));
                let place =
                    crate::error::place(arc_record.meta.file.as_deref(), arc_record.meta.line);
                return Err(at(
                    tree_record,
                    format!(
                        "this tree has {ours} words, {text}, but {place}has {theirs}, {other}; give the same sentences in the same order"
                    ),
                ));
            }
            Ok(())
        };
        let both = self.trees.iter().zip(&self.arcs);
        both.clone().try_for_each(pair)?;
        if let Some(extra) = self.trees.get(self.arcs.len()).or(self.arcs.get(self.trees.len())) {
            let (trees, arcs) = (self.trees.len(), self.arcs.len());
            return Err(at(
                extra,
                format!(
                    "there are {trees} trees but {arcs} dependency trees; give the same sentences in both"
                ),
            ));
        }
        Ok(both
            .filter_map(|(tree, arcs)| tree.tree.as_deref().zip(arcs.dependencies.as_deref()))
            .collect())
    }
}

/// Shows the tagger a sentence as each kind of input shows it, in turn.
fn teach_tags(lessons: &mut TaggerLessons, turn: usize, tree: &Tree, arcs: &DependencyTree) {
    let (tokens, mut hints): (Vec<Token>, _) = tree_hints(tree);
    let from_arcs = Hints::of_arcs(arcs.words());
    match turn % 5 {
        0 => {}
        1 => hints.iter_mut().zip(&from_arcs).for_each(|(hint, known)| hint.upos = known.upos),
        kind => {
            hints = from_arcs;
            hints.iter_mut().for_each(|hint| {
                (hint.upos, hint.features) =
                    (hint.upos.filter(|_| kind > 2), hint.features.filter(|_| kind > 3))
            });
        }
    }
    lessons.add(&tokens, &hints);
}

/// The bytes of a converter file. Where the treebanks' styles differ, it follows the first.
pub fn train(
    treebanks: &[Treebank],
    scheme: &str,
    report: &(dyn Fn(&str) + Sync),
) -> Result<Vec<u8>> {
    let pairs = treebanks.iter().map(Treebank::pairs).collect::<Result<Vec<_>>>()?;
    let Some(first) = pairs.iter().find(|pairs| !pairs.is_empty()) else {
        return Err(Error::format("there are no sentences to learn from"));
    };
    let mut arcs = ArcLessons::new(&first[..first.len().min(500)]);
    let (mut trees, mut tags) = (TreeLessons::default(), TaggerLessons::default());
    let mut sources = [0, 0];
    for (treebank, pairs) in treebanks.iter().zip(&pairs) {
        let has_functions = |tree: &Tree| {
            tree.nodes().any(|node| {
                !tree.is_leaf(node) && label::function_tags(tree.text(node)).next().is_some()
            })
        };
        for (turn, &(tree, dependencies)) in pairs.iter().enumerate() {
            interrupt::check()?;
            if treebank.teaches.0 {
                // Most trees that users bring are bare, so most lessons are.
                arcs.add(tree, dependencies, sources[0], turn % 4 == 3)?;
            }
            if tree.is_continuous() && treebank.teaches.1 {
                trees.add(tree, dependencies, sources[1], has_functions(tree));
            }
            if tree.is_continuous() {
                teach_tags(&mut tags, turn, tree, dependencies);
            }
        }
        sources = [
            sources[0] + u64::from(treebank.teaches.0),
            sources[1] + u64::from(treebank.teaches.1),
        ];
    }
    report(&format!("learning from {} sentences", pairs.iter().map(Vec::len).sum::<usize>()));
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
