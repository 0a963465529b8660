//! Grammars.

use std::sync::Arc;

use pyo3::prelude::*;
use pyo3::pybacked::PyBackedStr;
use pyo3::types::PyDict;
use treebridge::chart::cnf::NormalForm;
use treebridge::grammar::text;
use treebridge::grammar::{Grammar, Induction, Item, Sampler, SymbolId};
use treebridge::parse::annotation::Annotation;
use treebridge::sentence::{Edit, Tree, label};
use treebridge::sentence::{NodeId, Record};
use treebridge::{Error, Result};

use crate::errors::Raise;
use crate::pipeline::{Batch, abandonable, batch_of, interruptible};
use crate::record::PyRecord;
use crate::training::PyAnnotation;

/// From this many bytes on, a grammar is read in a way that Ctrl-C can stop.
const LONG_TEXT: usize = 8 << 20;

#[pyclass(name = "Grammar", module = "treebridge._core", frozen)]
pub struct PyGrammar(pub Arc<Grammar>);

pub fn tree_of(record: &Record) -> Result<&Tree> {
    record.tree.as_deref().ok_or_else(|| {
        record.error().unwrap_or_else(|| {
            Error::format("this is not a phrase-structure tree; convert it with `to=\"ptb\"` first")
        })
    })
}

/// The grammar's text. Ctrl-C acts between its lines.
fn written(py: Python, grammar: &Grammar) -> PyResult<String> {
    text::lines(grammar).map(|line| py.check_signals().map(|()| line)).collect()
}

/// A rule's text, its parent, its children with whether each is a word, and its probability.
type RuleParts<'a> = (String, &'a str, Vec<(&'a str, bool)>, f64);

#[pymethods]
impl PyGrammar {
    /// The grammar, and notes on how the text was understood.
    #[staticmethod]
    fn read(py: Python, text: PyBackedStr, name: Option<&str>) -> PyResult<(Self, Vec<String>)> {
        let (long, name) = (text.len() >= LONG_TEXT, name.map(str::to_owned));
        let read = move || text::read(&text).map_err(|error| error.in_file(name));
        let (grammar, notes) = if long { abandonable(py, read)? } else { read().raise()? };
        Ok((Self(Arc::new(grammar)), notes))
    }

    fn write(&self, py: Python) -> PyResult<String> {
        written(py, &self.0)
    }

    #[getter]
    fn size(&self) -> usize {
        self.0.rules.len()
    }

    #[getter]
    fn start(&self) -> &str {
        self.0.symbol_name(self.0.start)
    }

    #[getter]
    fn probabilistic(&self) -> bool {
        self.0.probabilistic
    }

    /// The rules from `start` to before `end`.
    fn rules(&self, start: usize, end: usize) -> Vec<RuleParts<'_>> {
        let grammar = &*self.0;
        let child = |&item| match item {
            Item::Symbol(symbol) => (grammar.symbol_name(symbol), false),
            Item::Word(word) => (grammar.word_name(word), true),
        };
        let rules = grammar.rules.iter().take(end).skip(start).map(|rule| {
            let children = rule.children.iter().map(child).collect();
            (
                text::rule(grammar, rule),
                grammar.symbol_name(rule.parent),
                children,
                rule.probability,
            )
        });
        rules.collect()
    }

    /// The fields of a `GrammarCheck`.
    fn check<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let grammar = &*self.0;
        let mass =
            interruptible(py, 1, || grammar.probabilistic.then(|| grammar.mass()).transpose())?;
        let names = |symbols: Vec<SymbolId>| -> Vec<_> {
            symbols.into_iter().map(|id| grammar.symbol_name(id)).collect()
        };
        let such_that = |test: &dyn Fn(SymbolId) -> bool| {
            names(grammar.symbol_ids().filter(|&id| test(id)).collect())
        };
        let (undefined, reachable, shortest) =
            (grammar.undefined(), grammar.reachable(), grammar.shortest());
        let sums = PyDict::new(py);
        for (symbol, sum) in grammar.improper() {
            sums.set_item(grammar.symbol_name(symbol), (sum * 1e12).round() / 1e12)?;
        }
        let fields = PyDict::new(py);
        fields.set_item("proper", grammar.probabilistic.then_some(sums.is_empty()))?;
        fields.set_item("sums", sums)?;
        fields.set_item("consistent", mass.map(|mass| (mass - 1.0).abs() < 1e-6))?;
        fields.set_item("mass", mass)?;
        fields.set_item("unreachable", such_that(&|id| !reachable[id.index()]))?;
        let unproductive =
            |id: SymbolId| shortest[id.index()].is_none() && undefined.binary_search(&id).is_err();
        fields.set_item("unproductive", such_that(&unproductive))?;
        fields.set_item("undefined", names(undefined))?;
        fields.set_item("nullable", such_that(&|id| shortest[id.index()] == Some(0)))?;
        fields.set_item("cycles", grammar.cycles().into_iter().map(names).collect::<Vec<_>>())?;
        fields.set_item("cnf", grammar.is_cnf())?;
        Ok(fields)
    }

    fn normalized(&self) -> PyResult<Self> {
        Ok(Self(Arc::new(self.0.normalized().raise()?)))
    }
}

#[pyclass(name = "NormalForm", module = "treebridge._core", frozen)]
struct PyNormalForm(NormalForm);

#[pymethods]
impl PyNormalForm {
    #[new]
    fn new(py: Python, grammar: &PyGrammar) -> PyResult<Self> {
        let grammar = grammar.0.clone();
        abandonable(py, move || NormalForm::new(&grammar)).map(Self)
    }

    fn write(&self, py: Python) -> PyResult<String> {
        written(py, self.0.grammar())
    }

    /// What each stage does, and the text of the grammar after it.
    fn stages(&self, py: Python) -> PyResult<Vec<(&str, String)>> {
        self.0.stages.iter().map(|(title, grammar)| Ok((*title, written(py, grammar)?))).collect()
    }

    fn restore(&self, py: Python, record: &PyRecord) -> PyResult<PyRecord> {
        let (tree, logprob) = interruptible(py, 1, || self.0.restore(tree_of(&record.inner)?))?;
        let mut record = Record { tree: Some(Arc::new(tree)), ..record.inner.clone() };
        record.meta.logprob = Some(logprob);
        Ok(record.into())
    }
}

#[pyclass(name = "Sampler", module = "treebridge._core")]
struct PySampler(Sampler, Arc<Grammar>);

#[pymethods]
impl PySampler {
    #[new]
    fn new(grammar: &PyGrammar, seed: u64, max_words: usize) -> PyResult<Self> {
        Ok(Self(Sampler::new(&grammar.0, seed, max_words).raise()?, grammar.0.clone()))
    }

    fn read(&mut self, py: Python, count: usize) -> PyResult<Batch> {
        let records = (0..count).map(|_| {
            let (tree, logprob) = self.0.next(&self.1)?;
            let mut record = Record::from(tree);
            record.meta.logprob = Some(logprob);
            Ok(record)
        });
        interruptible(py, 1, || batch_of(records, count))
    }
}

#[pyclass(name = "Induction", module = "treebridge._core")]
struct PyInduction {
    counts: Induction,
    strip: bool,
    /// Some marks depend on the whole treebank, so with an annotation the trees wait here.
    annotation: Option<(Annotation, Vec<Tree>)>,
    /// How many trees lost a function tag, an index or a trace.
    #[pyo3(get)]
    stripped: usize,
}

#[pymethods]
impl PyInduction {
    #[new]
    fn new(strip: bool, annotation: Option<&PyAnnotation>) -> Self {
        let annotation = annotation.map(|annotation| (annotation.0.clone(), Vec::new()));
        Self { counts: Induction::default(), strip, annotation, stripped: 0 }
    }

    fn add(&mut self, record: &PyRecord) -> PyResult<()> {
        let record = &record.inner;
        let added = tree_of(record).and_then(|tree| {
            if self.strip && tree.words().len() == 0 {
                self.stripped += 1;
                return Ok(());
            }
            let plain = tree.stripped(self.strip, self.strip)?;
            self.stripped += usize::from(plain != *tree);
            match &mut self.annotation {
                Some((_, trees)) if plain.is_continuous() => {
                    let named = |node| {
                        if plain.text(node).is_empty() {
                            Edit::Rename(label::ROOT.into())
                        } else {
                            Edit::Keep
                        }
                    };
                    plain.edit(NodeId::TOP, named).map(|tree| trees.push(tree))
                }
                _ => self.counts.add(&plain),
            }
        });
        added.map_err(|error| record.locate(error)).raise()
    }

    fn finish(&mut self, py: Python) -> PyResult<PyGrammar> {
        interruptible(py, 1, || {
            if let Some((annotation, trees)) = self.annotation.take() {
                annotation.annotate(&trees)?.iter().try_for_each(|tree| self.counts.add(tree))?;
            }
            Ok(PyGrammar(Arc::new(std::mem::take(&mut self.counts).finish()?)))
        })
    }
}

pub fn register(module: &Bound<PyModule>) -> PyResult<()> {
    module.add_class::<PyNormalForm>()?;
    module.add_class::<PySampler>()?;
    module.add_class::<PyInduction>()?;
    module.add_class::<PyGrammar>()
}
