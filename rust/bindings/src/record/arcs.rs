//! A record's dependency tree.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::Arc;

use pyo3::prelude::*;
use pyo3::types::PyDict;
use treebridge::extract::Phrases;
use treebridge::format::conll;
use treebridge::lang::{self, schemes};
use treebridge::sentence::{DependencyTree, GraphId, Word};
use treebridge::sentence::{Record, WordNumber};
use treebridge::{Error, Text};

use super::PyRecord;
use crate::errors::{Raise, exception};

#[pyclass(module = "treebridge._core", frozen)]
pub struct Arcs {
    #[pyo3(get)]
    record: Py<PyRecord>,
    tree: Arc<DependencyTree>,
}

/// A word's form, head, relation, tag, universal tag, lemma and features.
type Row = (String, usize, String, String, String, String, String);

/// A word is its number, and an empty node a string such as `5.1`.
#[derive(IntoPyObject)]
enum Node {
    Word(usize),
    Empty(String),
}

fn node(id: GraphId) -> Node {
    if id.empty == 0 { Node::Word(id.word.get()) } else { Node::Empty(id.to_string()) }
}

impl Arcs {
    fn column(&self, field: fn(&Word) -> &Text) -> Vec<&str> {
        self.tree.words().iter().map(|word| field(word).as_str()).collect()
    }
}

#[pymethods]
impl Arcs {
    #[new]
    fn new(record: Py<PyRecord>) -> PyResult<Self> {
        let tree = record.get().inner.dependencies.clone();
        Ok(Self {
            tree: tree.ok_or_else(|| exception(Error::usage("this record has no arcs")))?,
            record,
        })
    }

    #[staticmethod]
    fn build(rows: Vec<Row>, scheme: Option<&str>, language: Option<&str>) -> PyResult<PyRecord> {
        let word = |(form, head, relation, tag, upos, lemma, features): Row| {
            let [relation, tag, upos, lemma, features] = [relation, tag, upos, lemma, features]
                .map(|field| if field.is_empty() { Word::UNKNOWN } else { field.into() });
            Word { tag, upos, lemma, features, ..Word::new(form, WordNumber::new(head), relation) }
        };
        let mut tree = DependencyTree::new(rows.into_iter().map(word).collect(), "").raise()?;
        let code = language.map(lang::checked_code).transpose().raise()?;
        let code =
            code.unwrap_or_else(|| lang::language_of_arcs([tree.words()].into_iter()).into());
        let scheme =
            scheme.unwrap_or_else(|| schemes::detect([tree.words()], lang::is_english(&code)));
        schemes::adopt(&mut tree, scheme);
        let mut record = Record::from(tree);
        record.meta.language.code = Some(code);
        Ok(record.into())
    }

    #[getter]
    fn scheme(&self) -> &str {
        &self.tree.scheme
    }

    #[getter]
    fn heads(&self) -> Vec<usize> {
        self.tree.words().iter().map(|word| word.head.get()).collect()
    }

    #[getter]
    fn relations(&self) -> Vec<&str> {
        self.column(|word| &word.relation)
    }

    #[getter]
    fn upos(&self) -> Vec<&str> {
        self.column(|word| &word.upos)
    }

    #[getter]
    fn lemmas(&self) -> Vec<&str> {
        self.column(|word| &word.lemma)
    }

    #[getter]
    fn features(&self) -> Vec<&str> {
        self.column(|word| &word.features)
    }

    #[getter]
    fn confidences(&self) -> Option<Vec<f32>> {
        self.record.get().inner.meta.arc_confidences.clone()
    }

    #[getter]
    fn enhanced(&self) -> Vec<(Node, Node, &str)> {
        self.tree
            .graph()
            .into_iter()
            .map(|(from, to, label)| (node(from), node(to), label))
            .collect()
    }

    /// The words and empty nodes in order, each with its form.
    #[getter]
    fn nodes(&self) -> Vec<(Node, &str)> {
        self.tree.nodes().into_iter().map(|(id, word)| (node(id), &*word.form)).collect()
    }

    /// The fields of the Python class `Phrase`. The word counts from 1.
    fn phrase<'py>(&self, py: Python<'py>, word: usize) -> PyResult<Bound<'py, PyDict>> {
        let surface = self.record.get().inner.meta.surface.as_ref();
        phrase_fields(py, &Phrases::new(&self.tree, surface).whole(WordNumber::new(word)))
    }

    #[getter]
    fn misc(&self) -> Vec<&str> {
        self.column(|word| &word.misc)
    }

    #[getter]
    fn is_english(&self) -> bool {
        lang::may_be_english(&self.record.get().inner)
    }

    fn crossing(&self) -> Vec<(usize, usize)> {
        self.tree
            .crossing_arcs()
            .into_iter()
            .map(|word| (self.tree.words()[word].head.get(), word.number().get()))
            .collect()
    }

    fn conllu(&self) -> String {
        let mut text = String::new();
        conll::write(&self.tree, &mut text);
        text
    }

    fn equals(&self, other: &Self) -> bool {
        self.tree == other.tree
    }

    fn hash(&self) -> u64 {
        let mut hasher = DefaultHasher::new();
        self.tree.hash(&mut hasher);
        hasher.finish()
    }

    /// The record with these heads and relations, one for each word.
    fn with_arcs(&self, arcs: Vec<(usize, String)>) -> PyResult<PyRecord> {
        let tree = self.tree.edited(|words| {
            for (word, (head, relation)) in words.iter_mut().zip(arcs) {
                (word.head, word.relation) = (WordNumber::new(head), relation.into());
            }
        });
        let mut meta = self.record.get().inner.meta.clone();
        meta.arc_confidences = None;
        Ok(Record { meta, ..tree.raise()?.into() }.into())
    }
}

pub fn phrase_fields<'py>(
    py: Python<'py>,
    phrase: &treebridge::extract::Phrase,
) -> PyResult<Bound<'py, PyDict>> {
    let fields = PyDict::new(py);
    fields.set_item("text", &phrase.text)?;
    fields.set_item("head", &*phrase.head)?;
    fields.set_item("start_char", phrase.characters.map(|characters| characters.0))?;
    fields.set_item("end_char", phrase.characters.map(|characters| characters.1))?;
    Ok(fields)
}
