//! A learned scheme: its model file, and both directions.

use std::sync::OnceLock;

use serde::{Deserialize, Serialize};

use super::Library;
use super::tagger::Tagger;
use super::to_arcs::{Context, Converted, ToArcs};
use super::to_tree::ToTree;
use crate::draft::Conventions;
use crate::heads::HeadRules;
use crate::sentence::{DependencyTree, Evidence, Tree};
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
    pub conventions: &'static dyn Conventions,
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
            conventions: lang::conventions(&scheme),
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
        self.part(&self.tagger).map(drop)
    }

    pub fn head_rules(&self) -> Result<&HeadRules> {
        Ok(self.part(&self.to_arcs)?.head_rules())
    }

    pub fn arcs(
        &self,
        tree: &Tree,
        evidence: Option<&Evidence>,
        library: &Library,
    ) -> Result<Converted> {
        let (tagger, restorer) = (&|| self.part(&self.tagger), &|| library.restorer());
        let context = Context { conventions: self.conventions, tagger, restorer, evidence };
        self.part(&self.to_arcs)?.convert(tree, &context)
    }

    /// `heads` replace the arcs' own. Where they cross, phrases are discontinuous.
    pub fn tree(
        &self,
        arcs: &DependencyTree,
        heads: &[usize],
        function_tags: bool,
    ) -> Result<Tree> {
        self.part(&self.to_tree)?
            .convert(arcs, heads, function_tags, self.conventions, &|| self.part(&self.tagger))
    }
}
