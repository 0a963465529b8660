//! The stage that gives a record the kinds of tree that are wanted of it.

mod groups;

use std::borrow::Cow;
use std::sync::Arc;

use super::library::{Library, Scheme};
use super::{Layers, by_rule, lossless};
use crate::format::{describe, give_arcs};
use crate::heads::HeadRules;
use crate::lang::{self, headed, universal, universal::relations};
use crate::pipeline::{Change, attempt, check_length};
use crate::sentence::{
    Arcs, DependencyTree, Labels, Language, Record, Remark, Tree, Word, label, scheme,
};
use crate::{Error, Result};

pub struct Bridge {
    pub library: Arc<Library>,
    pub want_tree: bool,
    pub want_arcs: bool,
    /// Whether the tree may have discontinuous phrases.
    pub discontinuous: bool,
    /// The arcs' scheme. If absent, arcs keep theirs, and new ones are `ud` if their tree's labels allow.
    pub scheme: Option<Scheme>,
    /// The scheme of arcs that are given, if it is not a bundled one.
    pub source: Option<Scheme>,
    pub head_rules: Option<Arc<HeadRules>>,
    pub lossless: bool,
    /// The layers to restore to a tree that lacks them.
    pub layers: Layers,
    /// The converter of the model that parsed the trees, if it has its own.
    pub own: Option<Scheme>,
    /// Whether new arcs get their confidences.
    pub confidences: bool,
    pub max_words: usize,
}

impl Bridge {
    pub const MAX_WORDS: usize = 100_000;

    /// One that wants nothing.
    pub fn new(library: Arc<Library>) -> Self {
        Self {
            library,
            want_tree: false,
            want_arcs: false,
            discontinuous: false,
            scheme: None,
            source: None,
            head_rules: None,
            lossless: false,
            layers: Layers { function_tags: false, traces: false },
            own: None,
            confidences: true,
            max_words: Self::MAX_WORDS,
        }
    }

    fn scheme_named(&self, name: &str) -> Result<Scheme> {
        let own =
            [&self.source, &self.scheme].into_iter().flatten().find(|scheme| scheme.name() == name);
        own.cloned().map_or_else(|| self.library.scheme(name), Ok)
    }

    /// Each tree's words with their arcs.
    fn words_of_all(&self, trees: &[(&Tree, &Language)], scheme: &Scheme) -> Result<Vec<Arcs>> {
        trees.iter().try_for_each(|own| check_length(own.0.word_nodes().len(), self.max_words))?;
        scheme.arcs(trees, &self.library, self.head_rules.as_deref(), self.confidences)
    }

    fn words(&self, tree: &Tree, language: &Language, scheme: &Scheme) -> Result<Arcs> {
        Ok(self.words_of_all(&[(tree, language)], scheme)?.remove(0))
    }

    /// The scheme whose converter or head labels give the arcs a tree, unless the projection does.
    fn source_of(&self, arcs: &DependencyTree, language: &Language) -> Result<Option<Scheme>> {
        let source = match &self.source {
            Some(source) => source.clone(),
            None if is_read_only(&arcs.scheme) => return Ok(None),
            None => self.scheme_named(&arcs.scheme)?,
        };
        let is_english = language.code.as_deref().is_none_or(lang::is_english);
        Ok(Some(source).filter(|source| is_english || !matches!(source, Scheme::Bundled(_))))
    }

    fn tree(
        &self,
        arcs: &DependencyTree,
        language: &Language,
        discontinuous: bool,
    ) -> Result<Built> {
        check_length(arcs.words().len(), self.max_words)?;
        let (function_tags, mut notes) = (self.layers.function_tags, Vec::new());
        let code = language.code.clone();
        let Some(source) = self.source_of(arcs, language)? else {
            // A lossless tree carries its arcs, whatever they are.
            let arcs = match by_rule::as_ud(arcs) {
                Err(_) if self.lossless => Cow::Borrowed(arcs),
                mapped => mapped?,
            };
            let manner = by_rule::Manner { discontinuous, function_tags };
            let (tree, lifted) = by_rule::tree(&arcs, manner, &mut notes)?;
            let language = Language { code, labels: Some(Labels::Universal) };
            return Ok(Built { tree, language, lifted, notes });
        };
        let given = arcs.words().iter().map(|word| word.head);
        let heads = if discontinuous { arcs.heads() } else { arcs.projective_heads() };
        let lifted = given.zip(&heads).filter(|(given, head)| given != *head).count();
        let tree = match source.trained() {
            Some(converter) => converter.tree(arcs, &heads, function_tags)?,
            None => headed::project(arcs, &heads, discontinuous)?,
        };
        // Arcs that stay with the tree are matched to it word by word.
        if (self.want_arcs || self.lossless) && tree.word_nodes().len() != arcs.words().len() {
            return Err(Error::format(format!(
                "a word has the tag {}, which makes it a trace in a tree; remove the word or give it another tag",
                label::TRACE
            )));
        }
        let is_english = code.as_deref().is_none_or(lang::is_english);
        let labels = Some(if is_english { Labels::English } else { Labels::Other });
        Ok(Built { tree, language: Language { code, labels }, lifted, notes })
    }

    /// `ready` has the words, if they were converted along with those of other records.
    fn add_arcs(&self, record: &mut Record, tree: &Tree, ready: Option<Arcs>) -> Result<()> {
        let language = record.meta.language.clone();
        let convert = |tree: &Tree, name: &str| {
            let scheme = self.scheme_named(name);
            match scheme {
                Ok(Scheme::Heads | Scheme::Own(_)) => {}
                _ if is_read_only(name) || !lang::may_be_english(record) => {
                    return universal::read(tree);
                }
                _ => {}
            }
            Ok(self.words(tree, &language, &scheme?)?.words)
        };
        let mut notes = Vec::new();
        if self.lossless
            && let Some(arcs) = lossless::restore_arcs(tree, &convert, &mut notes)?
        {
            record.meta.notes.append(&mut notes);
            record.dependencies = Some(Arc::new(arcs));
            return Ok(());
        }
        let scheme = self.target(record)?;
        if self.scheme.is_none() && scheme.trained().is_none() {
            let note = "these are neither English Penn trees nor our projections, so their arcs are in \
                the scheme heads; for another, give a file from `treebridge train converter`";
            record.meta.remarks.push(Remark::Note(note.into()));
        }
        let arcs = ready.map_or_else(|| self.words(tree, &language, &scheme), Ok)?;
        give_arcs(record, arcs, scheme.name())?;
        self.carry_tree(record);
        Ok(())
    }

    /// Has new arcs carry their tree, if they are to be lossless.
    fn carry_tree(&self, record: &mut Record) {
        if let (true, Some(tree), Some(arcs)) =
            (self.lossless, &record.tree, &mut record.dependencies)
        {
            lossless::carry_tree(tree, Arc::make_mut(arcs).words_mut());
        }
    }

    fn add_tree(&self, record: &mut Record, arcs: &DependencyTree) -> Result<()> {
        let language = record.meta.language.clone();
        let convert = |arcs: &DependencyTree| Ok(self.tree(arcs, &language, false)?.tree);
        let meta = &mut record.meta;
        let restored =
            self.lossless.then(|| lossless::restore_tree(arcs, &convert, &mut meta.notes));
        if let Some(tree) = restored.transpose()?.flatten() {
            meta.language = lang::language_of_trees(&[&tree], language.code.as_deref());
            record.tree = Some(Arc::new(tree));
            return Ok(());
        }
        let Built { mut tree, language, lifted, notes } =
            self.tree(arcs, &language, self.discontinuous)?;
        meta.language = language;
        if self.lossless {
            tree = lossless::carry_arcs(arcs, &tree)?;
        } else {
            meta.lifted = lifted;
            meta.notes.extend(notes);
        }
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
        let language = &record.meta.language;
        let is_mapped =
            matches!(scheme, Scheme::Bundled(_)) && self.source_of(arcs, language)?.is_none();
        let Arcs { words, confidences, .. } = match record.tree.as_deref() {
            _ if is_mapped && scheme.name() == scheme::UD => {
                relations::normalised(&*by_rule::as_ud(arcs)?)?.words().to_vec().into()
            }
            Some(tree) => self.words(tree, language, scheme)?,
            None => {
                let Built { tree, language, .. } = self.tree(arcs, language, false)?;
                self.words(&tree, &language, scheme)?
            }
        };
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
        (record.dependencies, record.meta.arc_confidences) = (Some(Arc::new(changed)), confidences);
        Ok(())
    }

    /// Adds the deep layer. Arcs that came with the record decide where its phrases have moved from.
    fn restore(&self, record: &mut Record, arcs: Option<&DependencyTree>) -> Result<()> {
        let Some(tree) = record.tree.clone() else { return Ok(()) };
        check_length(tree.word_nodes().len(), self.max_words)?;
        let own = [self.scheme.clone(), self.source.clone(), self.own.clone()];
        for converter in own.iter().flatten().filter_map(Scheme::converter) {
            if let Some(restored) =
                converter.restored(&tree, self.layers, &mut record.meta.remarks)?
            {
                record.tree = Some(Arc::new(restored));
                return Ok(());
            }
        }
        let language = &record.meta.language;
        if language.labels == Some(Labels::Universal) {
            if let Some(tagged) = by_rule::with_function_tags(&tree)? {
                record.tree = Some(Arc::new(tagged));
            }
            let note = "traces are restored only to English trees; discbracket keeps crossing arcs";
            record.meta.remarks.extend(self.layers.traces.then(|| Remark::Warning(note.into())));
            return Ok(());
        }
        let Some(tag_set) = lang::restorable(&tree, language) else {
            let has_own = arcs.is_some() && !self.layers.traces && self.source.is_some();
            let note = "function tags and traces are restored only to English trees with Penn's tags, so this one is left as it is";
            record.meta.notes.extend((!has_own).then(|| note.into()));
            return Ok(());
        };
        let arcs = arcs.filter(|arcs| arcs.words().len() == tree.word_nodes().len());
        let restored = self.library.restorer()?.restore(&tree, tag_set, arcs, self.layers)?;
        if self.layers.traces && arcs.is_some() {
            record.meta.lifted = 0;
        }
        record.tree = Some(Arc::new(restored));
        Ok(())
    }

    /// The scheme that new arcs get.
    fn target(&self, record: &Record) -> Result<Scheme> {
        let own = self.own.clone().filter(|_| self.head_rules.is_none());
        match &self.scheme {
            Some(scheme @ Scheme::Own(_)) => Ok(scheme.clone()),
            Some(named) => {
                Ok(own.filter(|own| own.name() == named.name()).unwrap_or(named.clone()))
            }
            None if let Some(own) = own.clone().filter(|own| own.trained().is_some()) => Ok(own),
            None if record.meta.language.labels == Some(Labels::Other) => {
                Ok(own.unwrap_or(Scheme::Heads))
            }
            None => self.library.scheme(scheme::UD),
        }
    }
}

/// A tree that was made of arcs.
struct Built {
    tree: Tree,
    language: Language,
    /// How many arcs were lifted for it.
    lifted: usize,
    notes: Vec<String>,
}

/// Whether arcs in this scheme can only be read, or mapped to UD.
fn is_read_only(name: &str) -> bool {
    [scheme::TIGER, scheme::OTHER].contains(&name)
}

impl Change for Bridge {
    fn change(&self, record: &mut Record) -> Result<()> {
        self.split_words(record)?;
        self.complete(record, None)
    }

    fn change_all(&self, mut records: &mut [Record]) {
        while let Some(group) = records.split_off_mut(..groups::group_size(records))
            && !group.is_empty()
        {
            group.iter_mut().for_each(|record| attempt(record, |record| self.split_words(record)));
            let mut ready = self.words_together(group).into_iter().flatten();
            for record in group {
                let ready = ready.next();
                attempt(record, |record| self.complete(record, ready));
            }
        }
    }
}

impl Bridge {
    /// Where only UD is wanted of a given tree, it gets UD's words.
    fn split_words(&self, record: &mut Record) -> Result<()> {
        let is_ud = matches!(&self.scheme, Some(own @ Scheme::Own(_)) if own.name() == scheme::UD);
        let needs_arcs = self.want_arcs && record.dependencies.is_none() && !record.meta.is_parsed;
        match is_ud && needs_arcs && !self.want_tree && !self.lossless {
            true => lang::fr::use_ud_words(record),
            false => Ok(()),
        }
    }

    fn complete(&self, record: &mut Record, ready: Option<Arcs>) -> Result<()> {
        lang::settle(record);
        // A parser's own arcs answer a request for their scheme. Any other is met from its tree.
        if record.meta.is_parsed && record.tree.is_some() && self.want_arcs {
            let is_wanted = |arcs: &DependencyTree| match &self.scheme {
                Some(Scheme::Own(_) | Scheme::Heads) => false,
                named => named.as_ref().is_none_or(|named| named.name() == arcs.scheme),
            };
            record.dependencies.take_if(|arcs| !is_wanted(arcs));
            self.carry_tree(record);
        }
        let given_arcs = record.dependencies.clone();
        // Where a parser's arcs differ from its own tree, they mislead the search for traces.
        let has_parsed_tree = record.meta.is_parsed && record.tree.is_some();
        match (record.tree.clone(), record.dependencies.clone()) {
            (Some(tree), None) if self.want_arcs => self.add_arcs(record, &tree, ready)?,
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
            let (tree, lifted) = lang::head_rules(&record.meta.language).continuous(tree)?;
            (record.tree, record.meta.lifted) = (Some(Arc::new(tree)), lifted);
        }
        if self.want_tree && !self.lossless && (self.layers.function_tags || self.layers.traces) {
            self.restore(record, given_arcs.as_deref().filter(|_| !has_parsed_tree))?;
        }
        Ok(())
    }
}
