//! The schemes that come with the package.

use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use super::{Converter, Restorer, by_heads};
use crate::error::quoted;
use crate::heads::HeadRules;
use crate::lang::universal;
use crate::sentence::{Arcs, Labels, Language, Tree, scheme};
use crate::store::ModelFile;
use crate::{Error, Result, lang};

#[derive(Clone)]
pub enum Scheme {
    /// Head rules alone.
    Heads,
    Bundled(Arc<Converter>),
    /// From a user's file.
    Own(Arc<Converter>),
}

impl Scheme {
    /// `name` is the model's name or path.
    pub fn from_bytes(bytes: &[u8], name: &str) -> Result<Self> {
        let mut converter = Converter::from_bytes(bytes)?;
        converter.model = Some(name.into());
        converter.check()?;
        Ok(Self::Own(Arc::new(converter)))
    }

    pub fn converter(&self) -> Option<&Converter> {
        match self {
            Self::Heads => None,
            Self::Bundled(converter) | Self::Own(converter) => Some(converter),
        }
    }

    /// Its converter, unless that has only head rules.
    pub fn trained(&self) -> Option<&Converter> {
        self.converter().filter(|converter| !converter.has_only_rules())
    }

    /// Each tree's words with their arcs. `head_rules` replace the language's, where the scheme has
    /// no converter. A learned one is quicker on several trees at once.
    pub fn arcs(
        &self,
        trees: &[(&Tree, &Language)],
        library: &Library,
        head_rules: Option<&HeadRules>,
        confidences: bool,
    ) -> Result<Vec<Arcs>> {
        let is_bundled = matches!(self, Self::Bundled(_));
        let (mut by_rule, mut learned) = (Vec::new(), Vec::with_capacity(trees.len()));
        for (at, &(tree, language)) in trees.iter().enumerate() {
            let is_projected = language.labels == Some(Labels::Universal);
            if self.trained().is_none() {
                by_rule.push((at, by_heads::words(tree, self.head_rules(head_rules, language)?)));
            } else if is_bundled && is_projected && self.name() == scheme::UD {
                by_rule.push((at, universal::read(tree)?));
            } else if is_bundled && !language.code.as_deref().is_none_or(lang::is_english) {
                return Err(only_english(self.name()));
            } else {
                learned.push(lang::as_learned(tree, language));
            }
        }
        let mut all = Vec::new();
        if let Some(converter) = self.trained().filter(|_| !learned.is_empty()) {
            let learned: Vec<_> = learned.iter().map(|tree| &**tree).collect();
            all = converter.arcs(&learned, library, confidences)?;
        }
        by_rule.into_iter().for_each(|(at, words)| all.insert(at, words.into()));
        Ok(all)
    }

    /// The table behind its heads. `own` replaces the language's, where it has no converter.
    pub fn head_rules<'a>(
        &'a self,
        own: Option<&'a HeadRules>,
        language: &Language,
    ) -> Result<&'a HeadRules> {
        let plain = || Ok(own.unwrap_or(lang::head_rules(language)));
        self.converter().map_or_else(plain, Converter::head_rules)
    }

    pub fn is_same(&self, other: &Self) -> bool {
        self.converter().map(std::ptr::from_ref) == other.converter().map(std::ptr::from_ref)
    }

    pub fn name(&self) -> &str {
        self.converter().map_or(scheme::HEADS, |converter| &converter.scheme)
    }
}

fn only_english(scheme: &str) -> Error {
    Error::usage(format!(
        "the converter to {} is for English, and this sentence is in another language; use the \
         scheme heads or a file from `treebridge train converter`, or say `language=\"en\"`",
        quoted(scheme)
    ))
}

/// The schemes that are known by name. Each is loaded when it is first needed.
pub struct Library {
    entries: Vec<(String, PathBuf, OnceLock<Result<Scheme>>)>,
    restorer: (PathBuf, OnceLock<Result<Restorer>>),
}

impl Library {
    /// Takes each scheme's name and its converter's file, and the restorer's file.
    pub fn new(files: impl IntoIterator<Item = (String, PathBuf)>, restorer: PathBuf) -> Self {
        Self {
            entries: files.into_iter().map(|(name, path)| (name, path, OnceLock::new())).collect(),
            restorer: (restorer, OnceLock::new()),
        }
    }

    pub fn scheme(&self, name: &str) -> Result<Scheme> {
        if name == scheme::HEADS {
            return Ok(Scheme::Heads);
        }
        let Some((_, path, loaded)) = self.entries.iter().find(|entry| entry.0 == name) else {
            let cure = "give its converter file with `scheme`";
            return Err(Error::usage(format!(
                "the scheme {} is not a bundled one; {cure}",
                quoted(name)
            )));
        };
        let load = || load(path, Converter::from_bytes).map(|own| Scheme::Bundled(Arc::new(own)));
        loaded.get_or_init(load).clone()
    }

    /// The model that restores function tags and traces to Penn trees.
    pub fn restorer(&self) -> Result<&Restorer> {
        let (path, loaded) = &self.restorer;
        let restorer =
            loaded.get_or_init(|| load(path, |bytes| ModelFile::from_bytes(bytes)?.get()));
        restorer.as_ref().map_err(Clone::clone)
    }
}

fn load<T>(path: &Path, read: impl FnOnce(&[u8]) -> Result<T>) -> Result<T> {
    let bytes = std::fs::read(path)
        .map_err(|error| Error::model(format!("{error}; install treebridge again")));
    bytes
        .and_then(|bytes| read(&bytes))
        .map_err(|error| error.in_file(Some(path.to_string_lossy())))
}
