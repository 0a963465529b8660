//! A record, behind the Python classes `Tree` and `DependencyTree`.

mod arcs;
mod nodes;

use std::sync::OnceLock;

use pyo3::prelude::*;
use pyo3::types::PyDict;
use treebridge::error::place;
use treebridge::sentence::{
    Bracket, GivenArc, Labels, Language, Position, Record, Remark, Sentence, WordNumber,
};
use treebridge::{Error, Text, format, lang};

pub use self::arcs::phrase_fields;
use crate::errors::{Raise, exception};

#[pyclass(name = "Record", module = "treebridge._core", frozen)]
pub struct PyRecord {
    pub inner: Record,
    heads: OnceLock<treebridge::Result<Vec<Option<Position>>>>,
    content_heads: OnceLock<Vec<Option<Position>>>,
    offsets: OnceLock<Vec<(usize, usize)>>,
}

impl From<Record> for PyRecord {
    fn from(inner: Record) -> Self {
        Self {
            inner,
            heads: OnceLock::new(),
            content_heads: OnceLock::new(),
            offsets: OnceLock::new(),
        }
    }
}

fn texts(strings: Vec<String>) -> Vec<Text> {
    strings.into_iter().map(Text::from).collect()
}

#[pymethods]
impl PyRecord {
    /// The inverse of `__reduce__`.
    #[new]
    fn new(state: &[u8], version: &str) -> PyResult<Self> {
        let record: Option<Record> =
            postcard::from_bytes(state).ok().filter(|_| version == env!("CARGO_PKG_VERSION"));
        let cause =
            format!("this pickle is from treebridge {version}; store trees with treebridge.write");
        record.map(Self::from).ok_or_else(|| exception(Error::format(cause)))
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> (Bound<'py, PyAny>, (Vec<u8>, &str)) {
        let state = postcard::to_stdvec(&self.inner).expect("plain data is serialisable");
        (py.get_type::<Self>().into_any(), (state, env!("CARGO_PKG_VERSION")))
    }

    #[staticmethod]
    #[pyo3(signature = (words, tags=None))]
    fn of_words(words: Vec<String>, tags: Option<Vec<String>>) -> PyResult<Self> {
        if let Some(tags) = tags.as_ref().filter(|tags| tags.len() != words.len()) {
            let cause =
                format!("there are {} tags for {} words; give one each", tags.len(), words.len());
            return Err(exception(Error::format(cause)));
        } else if let Some(at) = words.iter().position(String::is_empty) {
            return Err(exception(Error::format(format!("word {} is empty; remove it", at + 1))));
        }
        Ok(Record::from(Sentence::tagged(texts(words), tags.map(texts))).into())
    }

    /// The sentence with phrases that are given as slices of its words, and with given arcs.
    fn constrained(
        &self,
        spans: Vec<(usize, usize, Option<String>)>,
        arcs: Vec<(usize, usize, Option<String>)>,
    ) -> Self {
        let (mut record, mut sentence) = (self.inner.clone(), self.inner.sentence_to_parse());
        sentence.constraints.brackets.extend(spans.into_iter().map(|(start, end, label)| {
            Bracket { words: start..end, label: label.map(Text::from) }
        }));
        sentence.constraints.arcs.extend(arcs.into_iter().map(|(head, dependent, relation)| {
            GivenArc {
                head: WordNumber::new(head),
                dependent: WordNumber::new(dependent),
                relation: relation.map(Text::from),
            }
        }));
        record.keep_annotations();
        (record.sentence, record.tree, record.dependencies) = (Some(sentence), None, None);
        record.into()
    }

    /// A record that failed, with this one's words and place.
    fn failing(&self, cause: &str) -> Self {
        let mut record = self.inner.clone();
        record.fail(Error::format(cause));
        record.into()
    }

    /// This record's place and text with the other's trees, which have the same words.
    fn with_trees_of(&self, other: &Self) -> Self {
        let (tree, dependencies) = (other.inner.tree.clone(), other.inner.dependencies.clone());
        let mut record = Record { tree, dependencies, ..self.inner.clone() };
        let meta = &mut record.meta;
        meta.arc_confidences = None;
        (meta.logprob, meta.language) =
            (other.inner.meta.logprob, other.inner.meta.language.clone());
        record.into()
    }

    /// The record with each arc's confidence in MISC.
    fn with_confidences_shown(&self) -> PyResult<Self> {
        let mut record = self.inner.clone();
        if let Some((arcs, confidences)) =
            record.dependencies.as_mut().zip(record.meta.arc_confidences.as_ref())
        {
            let shown = arcs.edited(|words| {
                words
                    .iter_mut()
                    .zip(confidences)
                    .for_each(|(word, p)| word.add_misc(&format!("Confidence={p:.2}")));
            });
            *arcs = shown.raise()?.into();
        }
        Ok(record.into())
    }

    /// The record with only its arcs, or only its tree. A failed one gets a flat stand-in.
    fn only(&self, arcs: bool) -> Self {
        let mut record = self.inner.clone();
        (record.tree, record.dependencies) = match (arcs, record.failed()) {
            (true, true) => (None, format::flat_arcs(&record).map(Into::into)),
            (false, true) => (format::flat_tree(&record).map(Into::into), None),
            (true, false) => (None, record.dependencies),
            (false, false) => (record.tree, None),
        };
        record.into()
    }

    #[getter]
    fn has_tree(&self) -> bool {
        self.inner.tree.is_some()
    }

    #[getter]
    fn has_arcs(&self) -> bool {
        self.inner.dependencies.is_some()
    }

    #[getter]
    fn failed(&self) -> bool {
        self.inner.failed()
    }

    /// Raises the record's fault, if it has one.
    fn check(&self) -> PyResult<()> {
        self.inner.error().map_or(Ok(()), Err).raise()
    }

    #[getter]
    fn number(&self) -> usize {
        self.inner.meta.number
    }

    #[getter]
    fn words(&self) -> Vec<&str> {
        self.inner.words()
    }

    #[getter]
    fn tags(&self) -> Vec<&str> {
        self.inner.tags()
    }

    /// The start of a message about this record: `news.mrg:212: `.
    #[getter]
    fn place(&self) -> String {
        place(self.inner.meta.file.as_deref(), self.inner.meta.line)
    }

    #[getter]
    fn raw(&self) -> Option<&str> {
        self.inner.raw.as_deref()
    }

    /// The fields of the Python class `Meta`.
    fn meta<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let (meta, fields) = (&self.inner.meta, PyDict::new(py));
        fields.set_item("source", meta.file.as_deref())?;
        fields.set_item("line", meta.line)?;
        let id = (meta.id.is_some() || meta.number > 0).then(|| self.inner.id());
        fields.set_item("id", id.as_deref())?;
        fields.set_item("document", meta.document.as_deref())?;
        let given = meta.fields.iter().flat_map(|all| all.iter());
        let given = given.map(|(key, value)| (key.as_str(), value.as_str()));
        fields.set_item("fields", pyo3::types::IntoPyDict::into_py_dict(given, py)?)?;
        fields.set_item("status", meta.status.name())?;
        fields.set_item("reason", &meta.reason)?;
        fields.set_item("logprob", meta.logprob)?;
        fields.set_item("lifted", meta.lifted)?;
        fields.set_item("language", meta.language.code.as_deref())?;
        fields.set_item("notes", pyo3::types::PyTuple::new(py, &meta.notes)?)?;
        Ok(fields)
    }

    /// What is true of the record's whole input, and so is no note of its own.
    #[getter]
    fn remarks(&self) -> Vec<&str> {
        let remarks = self.inner.meta.remarks.iter();
        remarks.map(|(Remark::Note(text) | Remark::Warning(text))| &**text).collect()
    }

    /// The record in this language, whatever was known of it before.
    fn in_language(&self, code: &str) -> PyResult<Self> {
        let mut record = self.inner.clone();
        let code = Some(lang::checked_code(code).raise()?);
        if record.meta.language.code != code {
            record.meta.language = Language { code, labels: None };
        }
        Ok(record.into())
    }

    /// The record with its language judged, if nothing has settled that yet.
    fn settled(&self) -> Self {
        let mut record = self.inner.clone();
        lang::settle(&mut record);
        record.into()
    }

    /// Whose labels its tree has, once that is settled.
    #[getter]
    fn labels(&self) -> Option<&str> {
        self.inner.meta.language.labels.map(Labels::name)
    }

    /// The text of the words from `start` to `end`, if the sentence's text is known.
    fn text(&self, start: usize, end: usize) -> Option<&str> {
        let surface = self.inner.meta.surface.as_ref()?;
        let words = surface.words.get(start..end)?;
        Some(&surface.text[words.first()?.start..words.last()?.end])
    }

    /// What follows each word in the source, where that is known.
    fn gaps(&self) -> Vec<Option<&str>> {
        let gap = |word: Position| {
            self.inner.meta.surface.as_ref().filter(|s| word.index() < s.words.len())?.gap(word)
        };
        Position::all(self.inner.words().len()).map(gap).collect()
    }

    /// Where the words from `start` to `end` lie, in code points.
    fn characters(&self, start: usize, end: usize) -> Option<(usize, usize)> {
        let surface = self.inner.meta.surface.as_ref()?;
        let offsets = self.offsets.get_or_init(|| surface.offsets());
        let words = offsets.get(start..end)?;
        Some((words.first()?.0, words.last()?.1))
    }
}

pub fn register(module: &Bound<PyModule>) -> PyResult<()> {
    module.add_class::<PyRecord>()?;
    module.add_class::<nodes::Nodes>()?;
    module.add_class::<arcs::Arcs>()
}
