//! A learned scheme: its model file, and both directions.

use std::sync::OnceLock;

use serde::{Deserialize, Serialize};

use super::tagger::Tagger;
use super::to_arcs::{Context, ToArcs};
use super::to_tree::ToTree;
use super::{Layers, Library, Restorer};
use crate::draft::{Conventions, TagSet};
use crate::heads::HeadRules;
use crate::lang::learned::LearnedTagSet;
use crate::sentence::{Arcs, DependencyTree, Remark, Tree, WordNumber};
use crate::store::{ModelFile, Section};
use crate::{Error, Result, Text, lang};

#[derive(Serialize, Deserialize)]
pub(super) struct Header {
    pub scheme: Text,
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
    /// The name or path of its model, unless that is a bundled converter.
    pub model: Option<String>,
    /// That of its whole file, by which it is known again.
    pub checksum: u32,
    /// Present unless its trees were English ones with Penn's labels.
    tag_set: Option<LearnedTagSet>,
    file: ModelFile,
    to_arcs: OnceLock<Result<ToArcs>>,
    to_tree: OnceLock<Result<ToTree>>,
    tagger: OnceLock<Result<Tagger>>,
    restorer: OnceLock<Result<Restorer>>,
}

impl Converter {
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        Self::in_file(&ModelFile::from_bytes(bytes)?)?.ok_or_else(|| {
            Error::model("this model is no converter; give one from `treebridge train converter`")
        })
    }

    /// The file's converter, if it has one. It may have a parser too.
    pub fn in_file(file: &ModelFile) -> Result<Option<Self>> {
        let Some(scheme) = Self::scheme_of(file)? else { return Ok(None) };
        let parts = [ToArcs::NAME, ToTree::NAME, Tagger::NAME, Restorer::NAME];
        Ok(Some(Self {
            scheme,
            model: None,
            tag_set: file.has::<LearnedTagSet>().then(|| file.get()).transpose()?,
            file: file.selected(|name| parts.contains(&name)),
            checksum: file.checksum(),
            to_arcs: OnceLock::new(),
            to_tree: OnceLock::new(),
            tagger: OnceLock::new(),
            restorer: OnceLock::new(),
        }))
    }

    pub fn conventions(&self) -> &dyn Conventions {
        match &self.tag_set {
            Some(own) => own,
            None => lang::conventions(&self.scheme),
        }
    }

    /// Whether it learned from trees alone, and so has head rules and no scheme of its own.
    pub fn has_only_rules(&self) -> bool {
        self.tag_set.is_some() && !self.file.has::<Tagger>()
    }

    /// The tree with the layers that the converter's own treebank has, unless it has none.
    pub fn restored(
        &self,
        tree: &Tree,
        layers: Layers,
        remarks: &mut Vec<Remark>,
    ) -> Result<Option<Tree>> {
        if !self.file.has::<Restorer>() {
            return Ok(None);
        }
        let restorer = self.part(&self.restorer)?;
        if layers.traces && !restorer.knows_traces() {
            remarks.push(Remark::Warning(
                "this model's treebank has no traces, so none are added".into(),
            ));
        }
        restorer.restore(tree, self.conventions().tag_set(), None, layers).map(Some)
    }

    /// The name of the scheme, if the file holds a converter.
    pub fn scheme_of(file: &ModelFile) -> Result<Option<Text>> {
        file.has::<Header>().then(|| Ok(file.get::<Header>()?.scheme)).transpose()
    }

    fn part<'a, S: Section>(&self, cell: &'a OnceLock<Result<S>>) -> Result<&'a S> {
        let untaught =
            "this converter has not learned this direction; train it with `teaches=\"both\"`";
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
        if self.file.has::<Restorer>() {
            self.part(&self.restorer)?;
        }
        if self.has_only_rules() { Ok(()) } else { self.part(&self.tagger).map(drop) }
    }

    pub fn head_rules(&self) -> Result<&HeadRules> {
        match &self.tag_set {
            Some(own) => Ok(own.syntactic_heads()),
            None => Ok(self.part(&self.to_arcs)?.head_rules()),
        }
    }

    /// The arcs of each tree. A dozen trees together take less time than one by one.
    pub fn arcs(&self, trees: &[&Tree], library: &Library, confidences: bool) -> Result<Vec<Arcs>> {
        let (tagger, restorer) = (&|| self.part(&self.tagger), &|| library.restorer());
        let context = Context { conventions: self.conventions(), tagger, restorer, confidences };
        self.part(&self.to_arcs)?.convert(trees, &context)
    }

    /// `heads` replace the arcs' own. Where they cross, phrases are discontinuous.
    pub fn tree(
        &self,
        arcs: &DependencyTree,
        heads: &[WordNumber],
        function_tags: bool,
    ) -> Result<Tree> {
        self.part(&self.to_tree)?
            .convert(arcs, heads, function_tags, self.conventions(), &|| self.part(&self.tagger))
    }
}
