//! The stage that gives each record with a tree its arcs, and counts what no rule covered.

use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use rustc_hash::FxHashMap;

use super::guidelines::Sentence;
use super::phrases::Phrases;
use super::reason::{self, Reason};
use super::selector::Kinds;
use super::{BUNDLED, Mapping};
use crate::error::{place, quoted};
use crate::format::describe;
use crate::pipeline::{Change, attempt, check_length};
use crate::query::check_answers;
use crate::sentence::{
    DependencyTree, Deps, EnhancedArc, Found, GraphId, Labels, Position, Record, Remark, Word,
    scheme,
};
use crate::{Error, Result, lang};

/// What a record should have afterwards, besides its arcs.
#[derive(Clone, Copy)]
pub struct Wanted {
    /// The tree, with UD's words. Otherwise the record loses it.
    pub tree: bool,
    /// The enhanced graph, which adds the secondary edges.
    pub graph: bool,
    /// A table of the rules behind each arc, as the lines of what it has `found`.
    pub explanation: bool,
    pub max_words: usize,
}

/// A configuration that no rule covered.
#[derive(Clone)]
pub struct Uncovered {
    pub configuration: String,
    pub count: usize,
    /// The first word that met it, with its place.
    pub example: String,
    /// The number of that word's record.
    number: usize,
}

pub struct Mapper {
    /// If absent, a treebank gets the bundled mapping that recognises it, if one does.
    mapping: Option<Arc<Mapping>>,
    wanted: Wanted,
    /// The words that were mapped, and what was not covered among them.
    tally: Mutex<(usize, FxHashMap<String, Uncovered>)>,
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The bundled mapping whose signs most of these trees show.
fn recognising(records: &[Record]) -> Option<&'static Mapping> {
    static LOADED: [OnceLock<Option<Mapping>>; BUNDLED.len()] = [const { OnceLock::new() }; _];
    let foreign = records.iter().filter(|it| it.meta.language.labels == Some(Labels::Other));
    let trees: Vec<_> = foreign.filter_map(|record| record.tree.as_deref()).collect();
    let load =
        |at: usize| Mapping::read(&[(format!("{}.mapping", BUNDLED[at].0), BUNDLED[at].1.into())]);
    let candidates = (1..BUNDLED.len()).filter(|_| !trees.is_empty());
    candidates.filter_map(|at| LOADED[at].get_or_init(|| load(at).ok()).as_ref()).find(|mapping| {
        mapping.with_cache(|kinds| {
            let shown = trees.iter().filter(|tree| {
                let phrases = Phrases::new(tree, mapping, kinds);
                (0..phrases.nodes.len()).any(|node| phrases.fits_any(&mapping.signs, node))
            });
            2 * shown.count() >= trees.len()
        })
    })
}

/// Fills DEPS with the basic arcs, and with those of the others that lead from another word.
fn add_graph(words: &mut [Word], others: Vec<(Position, EnhancedArc)>) {
    for word in words.iter_mut() {
        let (head, relation) = (GraphId::word(word.head), word.relation.clone());
        word.enhanced = Deps::Arcs(vec![EnhancedArc { head, relation }]);
    }
    for (at, arc) in others.into_iter().filter(|(at, arc)| arc.head.word != at.number()) {
        if let Deps::Arcs(arcs) = &mut words[at].enhanced
            && let Err(place) = arcs.binary_search_by_key(&arc.head, |own| own.head)
        {
            arcs.insert(place, arc);
        }
    }
}

impl Mapping {
    fn with_cache<T>(&self, work: impl FnOnce(&mut Kinds) -> T) -> T {
        let mut kinds = locked(&self.caches).pop().unwrap_or_default();
        let result = work(&mut kinds);
        kinds.trim();
        locked(&self.caches).push(kinds);
        result
    }

    /// Says whether any rewrite changed the words.
    fn rewrite(&self, arcs: &mut DependencyTree, reasons: &mut Vec<Reason>) -> Result<bool> {
        let mut is_respelled = false;
        for (rule, line) in &self.rewrites {
            let Some(edited) = rule.apply(arcs)? else { continue };
            let (old, new) = (arcs.words(), edited.tree.words());
            let reason = |(word, source): (&Word, &Option<Position>)| {
                let head = word.head.position().and_then(|head| edited.sources[head]);
                let mut reason = source.map(|at| reasons[at].clone()).unwrap_or_default();
                let was =
                    source.map(|at| (old[at].head.position(), &old[at].relation, &old[at].upos));
                if was != Some((head, &word.relation, &word.upos)) {
                    (reason.rewrite, reason.guideline) = (Some(*line), None);
                }
                reason
            };
            *reasons = new.iter().zip(&edited.sources).map(reason).collect();
            is_respelled |= !old.iter().map(|it| &it.form).eq(new.iter().map(|it| &it.form));
            *arcs = edited.tree;
        }
        Ok(is_respelled)
    }

    /// Gives the record its arcs. Gives what no rule covered, each with its word.
    fn apply(
        &self,
        record: &mut Record,
        wanted: Wanted,
        kinds: &mut Kinds,
    ) -> Result<Vec<(String, String)>> {
        let Some(mut tree) = record.tree.clone() else {
            return Err(Error::usage(
                "a mapping converts trees, and this sentence has none; leave out `mapping`",
            ));
        };
        let size = tree.word_nodes().len();
        check_length(size, wanted.max_words)?;
        if size == 0 {
            return Err(Error::format("this tree has only empty elements, so it has no arcs"));
        }
        let given = tree.clone();
        let mut phrases = Phrases::new(&given, self, kinds);
        let surface = record.meta.surface.as_ref().filter(|surface| surface.words.len() == size);
        let is_respelled = phrases.spell(surface);
        if is_respelled && wanted.tree {
            tree = Arc::new(phrases.respelled_tree()?);
        }
        if is_respelled || surface.is_none() {
            record.meta.surface = Some(phrases.surface());
            record.meta.annotations.take_if(|_| is_respelled);
        }
        phrases.undo_movement();
        let nodes = phrases.bottom_up();
        let untagged = phrases.tag();
        phrases.attach(&nodes)?;
        let secondary = if wanted.graph { phrases.secondary_arcs() } else { Vec::new() };
        let Phrases { mut words, mut reasons, .. } = phrases;
        let mut gaps: Vec<_> =
            untagged.into_iter().map(|(gap, at)| (gap, quoted(&words[at].form))).collect();
        Sentence { words: &mut words, reasons: &mut reasons }.reshape();
        let mut arcs = DependencyTree::new(words, scheme::UD)?;
        describe(record, &mut arcs);
        let is_rewritten = self.rewrite(&mut arcs, &mut reasons)?;
        let mut sentence = Sentence { words: arcs.words_mut(), reasons: &mut reasons };
        sentence.reshape();
        sentence.reconcile();
        sentence.attach_punctuation();
        check_answers()?;
        if wanted.graph {
            add_graph(arcs.words_mut(), if is_rewritten { Vec::new() } else { secondary });
            record.meta.wants_graph = true;
        }
        for (word, reason) in arcs.words().iter().zip(&mut reasons) {
            reason.gap.take_if(|_| word.relation != "dep");
            gaps.extend(reason.gap.as_deref().map(|gap| (gap.into(), quoted(&word.form))));
        }
        if wanted.explanation {
            let lines = reason::explanation(&arcs, &reasons, self);
            record.found = Some(Found { lines, ..Found::default() }.into());
        }
        if is_rewritten && wanted.tree {
            return Err(Error::usage(
                "a rewrite changes this sentence's words, so its tree no longer fits; split them in [words]",
            ));
        }
        let meta = &mut record.meta;
        meta.language.code = self.language.clone().or(meta.language.code.take());
        meta.surface.take_if(|_| is_rewritten);
        (record.tree, record.dependencies) = (wanted.tree.then_some(tree), Some(Arc::new(arcs)));
        Ok(gaps)
    }
}

impl Mapper {
    pub fn new(mapping: Option<Arc<Mapping>>, wanted: Wanted) -> Self {
        Self { mapping, wanted, tally: Mutex::default() }
    }

    /// How many words were mapped since the last call, and what no rule covered, commonest first.
    pub fn take_uncovered(&self) -> (usize, Vec<Uncovered>) {
        let (words, found) = std::mem::take(&mut *locked(&self.tally));
        let mut found: Vec<_> = found.into_values().collect();
        found.sort_by(|a, b| {
            b.count.cmp(&a.count).then_with(|| a.configuration.cmp(&b.configuration))
        });
        (words, found)
    }

    fn map(&self, mapping: &Mapping, record: &mut Record, kinds: &mut Kinds) -> Result<()> {
        let gaps = mapping.apply(record, self.wanted, kinds)?;
        let (meta, mut tally) = (&mut record.meta, locked(&self.tally));
        tally.0 += record.dependencies.as_ref().map_or(0, |arcs| arcs.words().len());
        for (configuration, word) in gaps {
            let new = Uncovered {
                configuration: configuration.clone(),
                count: 0,
                example: String::new(),
                number: usize::MAX,
            };
            let known = tally.1.entry(configuration).or_insert(new);
            known.count += 1;
            if meta.number < known.number {
                (known.number, known.example) =
                    (meta.number, place(meta.file.as_deref(), meta.line) + &word);
            }
        }
        if self.mapping.is_none() {
            let name = mapping.name.trim_end_matches(".mapping");
            meta.remarks.push(Remark::Note(
                format!("these trees are converted by the mapping {name}").into(),
            ));
        }
        Ok(())
    }
}

impl Change for Mapper {
    fn change(&self, record: &mut Record) -> Result<()> {
        self.change_all(std::slice::from_mut(record));
        Ok(())
    }

    fn change_all(&self, records: &mut [Record]) {
        for records in records.chunk_by_mut(|one, other| one.meta.file == other.meta.file) {
            let is_asked = self.mapping.is_some();
            if !is_asked {
                records.iter_mut().for_each(lang::settle);
            }
            let Some(mapping) = self.mapping.as_deref().or_else(|| recognising(records)) else {
                continue;
            };
            mapping.with_cache(|kinds| {
                for record in records.iter_mut().filter(|it| is_asked || it.dependencies.is_none())
                {
                    attempt(record, |record| self.map(mapping, record, kinds));
                }
            });
        }
    }
}
