//! The stage that gives a record the kinds of tree that are wanted of it.

use std::sync::Arc;

use super::library::{Library, Scheme};
use super::to_arcs::Converted;
use super::{Layers, by_heads, lossless};
use crate::format::describe;
use crate::heads::HeadRules;
use crate::lang::{self, universal::projection};
use crate::pipeline::{Change, check_length};
use crate::sentence::Record;
use crate::sentence::{DependencyTree, Evidence, Tree, Word, label, scheme};
use crate::{Error, Result};

/// Gives a parser's evidence about the arcs of some words.
pub type Consult = Arc<dyn Fn(&[&str]) -> Result<Option<Evidence>> + Send + Sync>;

pub struct Bridge {
    pub library: Arc<Library>,
    pub want_tree: bool,
    pub want_arcs: bool,
    /// Whether the tree may have discontinuous phrases.
    pub discontinuous: bool,
    /// The arcs' scheme. If absent, arcs keep theirs and new ones are `ud`.
    pub scheme: Option<Scheme>,
    /// The scheme of arcs that are given, if it is not a bundled one.
    pub source: Option<Scheme>,
    pub head_rules: Option<Arc<HeadRules>>,
    pub lossless: bool,
    /// The layers to restore to a tree that lacks them.
    pub layers: Layers,
    /// Asked for its own arcs where a tree comes without any evidence.
    pub consult: Option<Consult>,
    pub max_words: usize,
}

impl Bridge {
    pub const MAX_WORDS: usize = 100_000;

    fn scheme_named(&self, name: &str) -> Result<Scheme> {
        let own =
            [&self.source, &self.scheme].into_iter().flatten().find(|scheme| scheme.name() == name);
        own.cloned().map_or_else(|| self.library.scheme(name), Ok)
    }

    /// The table behind a scheme's heads.
    fn rules_of<'a>(&'a self, scheme: &'a Scheme) -> Result<&'a HeadRules> {
        let own = || Ok(self.head_rules.as_deref().unwrap_or(crate::lang::en::heads::collins()));
        scheme.converter().map_or_else(own, |converter| converter.head_rules())
    }

    fn words(&self, tree: &Tree, scheme: &Scheme, record: Option<&Record>) -> Result<Converted> {
        check_length(tree.word_nodes().len(), self.max_words)?;
        let Some(converter) = scheme.converter() else {
            let words = by_heads::words(tree, self.rules_of(scheme)?);
            return Ok(Converted { words, confidences: Vec::new(), exceptions: Vec::new() });
        };
        // A parser's evidence is about UD as the bundled models have it.
        let takes_evidence =
            matches!(scheme, Scheme::Bundled(_)) && converter.conventions.takes_evidence();
        let given = record.and_then(|record| record.meta.evidence.as_ref());
        let consult = self.consult.as_ref().filter(|_| takes_evidence && given.is_none());
        let asked = consult
            .map(|consult| consult(&tree.words().collect::<Vec<_>>()))
            .transpose()?
            .flatten();
        let tree = &*lang::en::with_penn_questions(tree);
        let evidence = given.or(asked.as_ref()).filter(|_| takes_evidence);
        let mut converted = converter.arcs(tree, evidence, &self.library)?;
        if matches!(scheme, Scheme::Bundled(_)) && scheme.name() == scheme::UD {
            lang::en::validity::mend(&mut converted.words);
        }
        Ok(converted)
    }

    /// The tree, and how many arcs were lifted for it.
    fn tree(&self, arcs: &DependencyTree, discontinuous: bool) -> Result<(Tree, usize)> {
        check_length(arcs.words().len(), self.max_words)?;
        let given = arcs.words().iter().map(|word| word.head);
        let heads = if discontinuous { given.clone().collect() } else { arcs.projective_heads() };
        let lifted = given.zip(&heads).filter(|(given, head)| given != *head).count();
        let tree = match self.source.clone().map_or_else(|| self.scheme_named(&arcs.scheme), Ok)? {
            Scheme::Bundled(converter) if converter.scheme == scheme::UD && !is_english(arcs) => {
                projection::project(arcs, &heads, discontinuous)
            }
            Scheme::Bundled(converter) | Scheme::Own(converter) => {
                converter.tree(arcs, &heads, self.layers.function_tags)
            }
            Scheme::Heads => projection::project(arcs, &heads, discontinuous),
        };
        let tree = tree?;
        // Arcs that stay with the tree are matched to it word by word.
        if (self.want_arcs || self.lossless) && tree.word_nodes().len() != arcs.words().len() {
            return Err(Error::format(format!(
                "a word has the tag {}, which makes it a trace in a tree; remove the word or give it another tag",
                label::TRACE
            )));
        }
        Ok((tree, lifted))
    }

    fn add_arcs(&self, record: &mut Record, tree: &Tree) -> Result<()> {
        let convert =
            |tree: &Tree, name: &str| Ok(self.words(tree, &self.scheme_named(name)?, None)?.words);
        if self.lossless
            && let Some(arcs) = lossless::restore_arcs(tree, &convert, &mut record.meta.notes)?
        {
            record.dependencies = Some(Arc::new(arcs));
            return Ok(());
        }
        let scheme = self.target()?;
        let Converted { words, confidences, exceptions } =
            self.words(tree, &scheme, Some(record))?;
        record.meta.exceptions = exceptions;
        let mut arcs = DependencyTree::new(words, scheme.name())?;
        describe(record, &mut arcs);
        if self.lossless {
            lossless::carry_tree(tree, arcs.words_mut());
        }
        (record.dependencies, record.meta.arc_confidences) =
            (Some(Arc::new(arcs)), known(confidences));
        Ok(())
    }

    fn add_tree(&self, record: &mut Record, arcs: &DependencyTree) -> Result<()> {
        let convert = |arcs: &DependencyTree| Ok(self.tree(arcs, false)?.0);
        let restored =
            self.lossless.then(|| lossless::restore_tree(arcs, &convert, &mut record.meta.notes));
        let tree = match restored.transpose()?.flatten() {
            Some(tree) => tree,
            None if self.lossless => {
                lossless::carry_arcs(arcs, &self.tree(arcs, self.discontinuous)?.0)?
            }
            None => {
                let tree;
                (tree, record.meta.lifted) = self.tree(arcs, self.discontinuous)?;
                tree
            }
        };
        record.tree = Some(Arc::new(tree));
        Ok(())
    }

    /// The arcs in another scheme. The sentence keeps its comments, tokens and MISC.
    fn change_scheme(
        &self,
        record: &mut Record,
        arcs: &DependencyTree,
        scheme: &Scheme,
    ) -> Result<()> {
        let tree = record
            .tree
            .as_deref()
            .cloned()
            .map_or_else(|| Ok::<_, Error>(self.tree(arcs, false)?.0), Ok)?;
        let Converted { words, confidences, .. } = self.words(&tree, scheme, None)?;
        let mut changed = arcs.edited(|old| {
            for (old, new) in old.iter_mut().zip(words) {
                // Lemmas belong to no scheme, except that UD prescribes those of auxiliaries.
                let lemma =
                    if old.lemma == "_" || (new.upos == "AUX" && scheme.name() == scheme::UD) {
                        &new.lemma
                    } else {
                        &old.lemma
                    }
                    .clone();
                let (upos, features) = if new.upos == "_" {
                    (&old.upos, &old.features)
                } else {
                    (&new.upos, &new.features)
                };
                let misc = if old.enhanced.is_projective_head() {
                    Word::UNKNOWN
                } else {
                    old.misc.clone()
                };
                *old = Word {
                    lemma,
                    upos: upos.clone(),
                    features: features.clone(),
                    misc,
                    ..new.clone()
                };
            }
        })?;
        changed.empty_nodes.clear();
        changed.scheme = scheme.name().into();
        if changed.comment("sent_id").is_none() || changed.comment("text").is_none() {
            let has_spacing = changed.comment("text").is_some()
                || arcs.words().iter().any(|word| word.misc != "_");
            let mut spaced = changed.clone();
            describe(record, &mut spaced);
            let mut described = std::mem::replace(&mut spaced.comments, changed.comments.clone());
            described.retain(|line| {
                line[2..].split(" =").next().is_some_and(|key| changed.comment(key).is_none())
            });
            changed = if has_spacing { changed } else { spaced };
            changed.comments.extend(described);
        }
        (record.dependencies, record.meta.arc_confidences) =
            (Some(Arc::new(changed)), known(confidences));
        Ok(())
    }

    /// Adds the deep layer. Arcs that came with the record decide where its phrases have moved from.
    fn restore(&self, record: &mut Record, arcs: Option<&DependencyTree>) -> Result<()> {
        let Some(tree) = record.tree.clone() else { return Ok(()) };
        check_length(tree.word_nodes().len(), self.max_words)?;
        if !lang::en::is_penn_tree(&tree) {
            let has_own = arcs.is_some() && !self.layers.traces && self.source.is_some();
            let note = "function tags and traces are restored only to English trees with Penn's tags, so this one is left as it is";
            record.meta.notes.extend((!has_own).then(|| note.into()));
            return Ok(());
        }
        let arcs = arcs.filter(|arcs| arcs.words().len() == tree.word_nodes().len());
        let restored =
            self.library.restorer()?.restore(&tree, &lang::en::Penn, arcs, self.layers)?;
        if self.layers.traces && arcs.is_some() {
            record.meta.lifted = 0;
        }
        record.tree = Some(Arc::new(restored));
        Ok(())
    }

    /// The scheme that new arcs get.
    fn target(&self) -> Result<Scheme> {
        self.scheme.clone().map_or_else(|| self.library.scheme(scheme::UD), Ok)
    }
}

/// Head rules give no confidences.
fn known(confidences: Vec<f32>) -> Option<Vec<f32>> {
    Some(confidences).filter(|all| !all.is_empty())
}

/// Arcs that were not read from a file have only their own words to show their language.
fn is_english(arcs: &DependencyTree) -> bool {
    let own = || lang::recognise(std::iter::once(arcs.words()));
    lang::is_english(arcs.language.as_deref().unwrap_or_else(|| own()))
}

impl Change for Bridge {
    fn change(&self, record: &mut Record) -> Result<()> {
        let given_arcs = record.dependencies.clone();
        match (record.tree.clone(), record.dependencies.clone()) {
            (Some(tree), None) if self.want_arcs => self.add_arcs(record, &tree)?,
            (None, Some(arcs)) if self.want_tree => self.add_tree(record, &arcs)?,
            (None, None) if self.want_tree || self.want_arcs => {
                return Err(Error::format(
                    "this sentence has no tree to convert; use `treebridge parse`",
                ));
            }
            _ => {}
        }
        if let (true, Some(scheme), Some(arcs)) =
            (self.want_arcs, &self.scheme, record.dependencies.clone())
        {
            let other_model =
                given_arcs.is_some() && self.source.is_none() && matches!(scheme, Scheme::Own(_));
            if arcs.scheme != scheme.name() || other_model {
                self.change_scheme(record, &arcs, scheme)?;
            }
        }
        let must_be_continuous = self.want_tree && !self.discontinuous && !self.lossless;
        if let Some(tree) =
            record.tree.as_ref().filter(|tree| must_be_continuous && !tree.is_continuous())
        {
            let (tree, lifted) = crate::lang::en::heads::collins().continuous(tree)?;
            (record.tree, record.meta.lifted) = (Some(Arc::new(tree)), lifted);
        }
        if self.want_tree && !self.lossless && (self.layers.function_tags || self.layers.traces) {
            self.restore(record, given_arcs.as_deref())?;
        }
        Ok(())
    }
}
