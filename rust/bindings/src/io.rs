//! Readers and writers. Python opens the files, so any binary file object can be read.

use std::sync::{Arc, Mutex};

use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::PyString;
use treebridge::format::{self, Format, Holds, ReadOptions};
use treebridge::segment::{Segmenter, Segmenting};
use treebridge::{Error, lang};

use crate::errors::{Raise, exception};
use crate::parser::PyParser;
use crate::pipeline::{Batch, locked};
use crate::segmenter::{OutsideSegmenter, Raised};

struct PythonInput {
    read: Py<PyAny>,
    raised: Raised,
}

impl std::io::Read for PythonInput {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        let chunk = Python::attach(|py| -> PyResult<PyBackedBytes> {
            py.check_signals()?;
            Ok(self.read.call1(py, (buffer.len(),))?.extract(py)?)
        });
        let chunk = chunk.map_err(|error| {
            *locked(&self.raised) = Some(error);
            std::io::Error::other("reading failed")
        })?;
        chunk.as_ref().read(buffer)
    }
}

#[derive(FromPyObject)]
struct Options {
    format: Option<String>,
    encoding: Option<String>,
    expect_text: bool,
    prefer_trees: bool,
    scheme: Option<String>,
    language: Option<String>,
    max_record_bytes: usize,
    keep_raw: bool,
    id_prefix: Option<String>,
    /// Gives the parser whose segmenter splits running text. It is called only for such text.
    parser: Option<Py<PyAny>>,
    id_field: Option<String>,
    text_field: Option<String>,
    columns: Option<Vec<String>>,
}

#[pyclass(module = "treebridge._core")]
struct Reader {
    inner: Mutex<Segmenting<format::Reader>>,
    raised: Raised,
    /// An error that waits until the records before it are passed on.
    failure: Option<Error>,
}

fn raise(error: Error, raised: &Raised) -> PyErr {
    locked(raised).take().unwrap_or_else(|| exception(error))
}

/// That of a parser of ours, an outside parser's function, or the default for `None`.
fn segmenter_of(source: Bound<PyAny>, raised: &Raised) -> Arc<dyn Segmenter> {
    match source.cast::<PyParser>() {
        Ok(parser) => parser.get().segmenter(),
        Err(_) if source.is_none() => lang::default_segmenter(),
        Err(_) => Arc::new(OutsideSegmenter { split: source.unbind(), raised: raised.clone() }),
    }
}

#[pymethods]
impl Reader {
    /// `source` is the text itself, or a function that gives up to so many bytes. `previous` read
    /// the run's last input.
    #[new]
    #[pyo3(signature = (source, name, options, records_before, document, previous=None))]
    fn new(
        source: Bound<PyAny>,
        name: Option<&str>,
        options: Options,
        records_before: usize,
        document: Option<&str>,
        previous: Option<PyRef<Self>>,
    ) -> PyResult<Self> {
        let (py, parser) = (source.py(), options.parser);
        let options = ReadOptions {
            id_prefix: options.id_prefix.map(Into::into),
            format: options.format.as_deref().map(Format::named).transpose().raise()?,
            encoding: options
                .encoding
                .as_deref()
                .map(format::encoding::named)
                .transpose()
                .raise()?,
            expect_text: options.expect_text,
            prefer_trees: options.prefer_trees,
            scheme: options.scheme.map(Into::into),
            language: options.language.map(Into::into),
            max_record_bytes: options.max_record_bytes,
            keep_raw: options.keep_raw,
            records_before,
            document: document.map(Into::into),
            id_field: options.id_field,
            text_field: options.text_field,
            columns: options.columns,
            used_ids: previous
                .map(|previous| locked(&previous.inner).input.options.used_ids.clone())
                .unwrap_or_default(),
            is_guess: false,
        };
        let (name, raised) = (name.map(Into::into), Raised::default());
        let reader = if source.is_instance_of::<PyString>() {
            format::Reader::of_text(source.extract()?, name, options)
        } else {
            format::Reader::open(
                Box::new(PythonInput { read: source.unbind(), raised: raised.clone() }),
                name,
                options,
            )
        };
        let reader = reader.map_err(|error| raise(error, &raised))?;
        let segmenter = match parser.filter(|_| reader.format.holds == Holds::Text) {
            Some(load) => segmenter_of(load.bind(py).call0()?, &raised),
            None => lang::default_segmenter(),
        };
        Ok(Self { inner: Mutex::new(Segmenting::new(reader, segmenter)), raised, failure: None })
    }

    #[getter]
    fn format(&self) -> &str {
        locked(&self.inner).input.format.name
    }

    #[getter]
    fn encoding(&self) -> &str {
        locked(&self.inner).input.encoding().name()
    }

    /// Records that hold about so many words; none, at the end.
    fn read(&mut self, words: usize) -> PyResult<Batch> {
        let (mut reader, mut records, mut count) = (locked(&self.inner), Vec::new(), 0);
        while count < words && self.failure.is_none() {
            match reader.next() {
                Some(Ok(record)) => {
                    count += record.size();
                    records.push(record);
                }
                Some(Err(error)) => self.failure = Some(error),
                None => break,
            }
        }
        let interrupted = locked(&self.raised).is_some();
        match self.failure.take_if(|_| records.is_empty() || interrupted) {
            Some(error) => Err(raise(error, &self.raised)),
            None => locked(&self.raised).take().map_or(Ok(Batch(records)), Err),
        }
    }

    fn take_notes(&self) -> Vec<String> {
        locked(&self.inner).input.take_notes()
    }
}

#[pyclass(module = "treebridge._core")]
struct Writer(format::Writer);

#[pymethods]
impl Writer {
    #[new]
    fn new(format: &str, scores: bool) -> PyResult<Self> {
        Format::named(format)
            .and_then(|format| format::Writer::new(format, scores))
            .map(Self)
            .raise()
    }

    /// The records as UTF-8.
    fn write(&mut self, batch: &Batch) -> Vec<u8> {
        let mut text = String::with_capacity(1 << 16);
        batch.0.iter().for_each(|record| self.0.write(record, &mut text));
        text.into_bytes()
    }
}

/// A small file's text, and warnings about its encoding.
#[pyfunction]
fn decode(bytes: Vec<u8>, name: &str, encoding: Option<&str>) -> PyResult<(String, Vec<String>)> {
    let encoding = encoding.map(format::encoding::named).transpose().raise()?;
    let (text, notes) =
        format::decode(bytes, encoding).map_err(|error| error.in_file(Some(name))).raise()?;
    Ok((text, notes.iter().map(|note| format!("{name}:{note}")).collect()))
}

/// The faults of labels and references in the records that could be read, each with its place.
#[pyfunction]
fn label_faults(batch: &Batch, is_conllu: bool) -> Vec<Vec<String>> {
    let all = batch.0.iter().map(|record| format::faults(record, is_conllu));
    let faulty = all.filter(|own| !own.is_empty());
    faulty.map(|own| own.iter().map(Error::to_string).collect()).collect()
}

/// A format's name, suffixes and content, and whether it is written, discontinuous and lossless;
/// and its frame.
type Entry =
    (&'static str, &'static [&'static str], String, bool, bool, bool, (&'static str, &'static str));

#[pyfunction]
fn formats() -> Vec<Entry> {
    let entry = |format: &&'static Format| {
        let Format { name, suffixes, holds, discontinuous, lossless, frame, .. } = **format;
        (
            name,
            suffixes,
            format!("{holds:?}").to_lowercase(),
            format.is_written(),
            discontinuous,
            lossless,
            frame,
        )
    };
    format::ALL.iter().map(entry).collect()
}

pub fn register(module: &Bound<PyModule>) -> PyResult<()> {
    module.add("MAX_RECORD_BYTES", ReadOptions::MAX_RECORD_BYTES)?;
    module.add_function(wrap_pyfunction!(formats, module)?)?;
    module.add_function(wrap_pyfunction!(label_faults, module)?)?;
    module.add_class::<Reader>()?;
    module.add_class::<Writer>()?;
    module.add_function(wrap_pyfunction!(decode, module)?)
}
