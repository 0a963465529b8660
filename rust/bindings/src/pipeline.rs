//! Batches of records, stages, and running them while Ctrl-C still works.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError, mpsc};
use std::time::Duration;

use pyo3::prelude::*;
use treebridge::error::place;
use treebridge::interrupt::Flag;
use treebridge::sentence::{Record, Remark, Status};
use treebridge::{lang, pipeline};

use crate::errors::Raise;
use crate::record::PyRecord;

/// How long a wait lasts before it looks for Ctrl-C.
pub const PATIENCE: Duration = Duration::from_millis(50);
/// Up to this many words, work is too short to be worth a thread that can be interrupted.
const SHORT: usize = 60;
/// A batch of trees that we make ends once it holds about this many words.
pub const BATCH_WORDS: usize = 10_000;

/// The next records, up to `count`, or fewer if they are large.
pub fn batch_of(
    records: impl Iterator<Item = treebridge::Result<Record>>,
    count: usize,
) -> treebridge::Result<Batch> {
    let (mut batch, mut words) = (Vec::new(), 0);
    for record in records.take(count) {
        let record = record?;
        words += record.size();
        batch.push(record);
        if words >= BATCH_WORDS {
            break;
        }
    }
    Ok(Batch(batch))
}

pub fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Runs long work without the GIL, on a pool of `threads` that rayon's iterators inside it use.
/// On Ctrl-C the work's next `interrupt::check` fails.
pub fn interruptible<T: Send>(
    py: Python,
    threads: usize,
    work: impl FnOnce() -> treebridge::Result<T> + Send,
) -> PyResult<T> {
    let flag = Flag::default();
    let pool = pipeline::pool(threads, &flag).raise()?;
    py.detach(|| {
        let (sender, receiver) = mpsc::channel();
        pool.in_place_scope(|scope| {
            scope.spawn(move |_| drop(sender.send(work())));
            loop {
                match receiver.recv_timeout(PATIENCE) {
                    Ok(result) => return result.raise(),
                    Err(mpsc::RecvTimeoutError::Timeout) => {
                        Python::attach(|py| py.check_signals()).inspect_err(|_| flag.raise())?;
                    }
                    // The work panicked. The scope passes that on, and this value is never seen.
                    Err(mpsc::RecvTimeoutError::Disconnected) => {
                        return Err(treebridge::Error::bug("input")).raise();
                    }
                }
            }
        })
    })
}

/// The same for work that owns its input. On Ctrl-C nobody waits for it to stop and free its memory.
pub fn abandonable<T: Send + 'static>(
    py: Python,
    work: impl FnOnce() -> treebridge::Result<T> + Send + 'static,
) -> PyResult<T> {
    let (flag, (sender, receiver)) = (Flag::default(), mpsc::channel());
    let (watched, receiver) = (flag.clone(), Mutex::new(receiver));
    std::thread::Builder::new().spawn(move || {
        watched.watch();
        drop(sender.send(work()));
    })?;
    loop {
        match py.detach(|| locked(&receiver).recv_timeout(PATIENCE)) {
            Ok(result) => return result.raise(),
            Err(mpsc::RecvTimeoutError::Timeout) => {
                py.check_signals().inspect_err(|_| flag.raise())?
            }
            Err(mpsc::RecvTimeoutError::Disconnected) => panic!("the work ended with no result"),
        }
    }
}

/// Records that need no Python object each.
#[pyclass(module = "treebridge._core")]
pub struct Batch(pub Vec<Record>);

#[pymethods]
impl Batch {
    #[new]
    fn new(records: Vec<PyRef<PyRecord>>) -> Self {
        Self(records.iter().map(|record| record.inner.clone()).collect())
    }

    fn __len__(&self) -> usize {
        self.0.len()
    }

    /// What the first sound record has.
    #[getter]
    fn kind(&self) -> Option<&str> {
        self.0.iter().find(|record| !record.failed()).map(|record| match record {
            Record { tree: Some(_), .. } => "tree",
            Record { dependencies: Some(_), .. } => "arcs",
            _ => "words",
        })
    }

    /// What any sound record has: a `tree`, `arcs`, only `words`, or a tree with `gaps`.
    #[getter]
    fn holds(&self) -> Vec<&str> {
        let has = |kind: &str, record: &Record| match kind {
            "tree" => record.tree.is_some(),
            "arcs" => record.dependencies.is_some(),
            "words" => record.tree.is_none() && record.dependencies.is_none(),
            _ => record.tree.as_ref().is_some_and(|tree| !tree.is_continuous()),
        };
        let held = |kind: &&str| self.0.iter().any(|record| !record.failed() && has(kind, record));
        ["tree", "arcs", "words", "gaps"].into_iter().filter(held).collect()
    }

    /// The first sound record as it was read, if the reader kept that.
    #[getter]
    fn first_raw(&self) -> Option<&str> {
        self.0.iter().find(|record| !record.failed())?.raw.as_deref()
    }

    /// Empties the batch.
    fn take(&mut self) -> Vec<PyRecord> {
        self.0.drain(..).map(PyRecord::from).collect()
    }

    /// Numbers the records from `first` on, unless they have ids of their own.
    fn renumber(&mut self, first: usize) {
        (first..)
            .zip(&mut self.0)
            .for_each(|(number, record)| treebridge::format::renumber(record, number));
    }

    /// Drops the records after the first that failed, and that one too. Gives it.
    fn cut_at_fault(&mut self) -> Option<PyRecord> {
        let at = self.0.iter().position(Record::failed)?;
        self.0.drain(at..).next().map(PyRecord::from)
    }

    /// What is true of a whole input: whether it is a warning, its first record's place, its text.
    fn remarks(&self) -> Vec<(bool, String, String)> {
        let told = |(record, remark): (&Record, Remark)| {
            let place = place(record.meta.file.as_deref(), record.meta.line);
            match remark {
                Remark::Note(text) => (false, place, text.to_string()),
                Remark::Warning(text) => (true, place, text.to_string()),
            }
        };
        lang::remarks(self.0.iter()).into_iter().map(told).collect()
    }

    /// The records about which the user should be told something.
    fn remarkable(&self) -> Vec<PyRecord> {
        let wanted = |r: &&Record| {
            r.meta.status != Status::Ok || r.meta.lifted > 0 || !r.meta.notes.is_empty()
        };
        self.0.iter().filter(wanted).cloned().map(PyRecord::from).collect()
    }
}

#[pyclass(name = "Stage", module = "treebridge._core", frozen)]
pub struct PyStage {
    pub stage: Arc<dyn pipeline::Stage>,
    /// Whether even a short sentence can take long.
    pub slow: bool,
}

impl PyStage {
    pub fn new(stage: impl pipeline::Stage + 'static) -> Self {
        Self { stage: Arc::new(stage), slow: false }
    }
}

#[pymethods]
impl PyStage {
    #[staticmethod]
    fn strip(traces: bool, function_tags: bool) -> Self {
        Self::new(pipeline::Strip { traces, function_tags })
    }

    #[staticmethod]
    fn tokens(multiword: bool, unescape: bool) -> Self {
        Self::new(treebridge::format::Tokens { multiword, unescape })
    }

    #[staticmethod]
    fn chain(stages: Vec<PyRef<Self>>) -> Self {
        let chain = pipeline::Chain(stages.iter().map(|stage| stage.stage.clone()).collect());
        Self { slow: stages.iter().any(|stage| stage.slow), ..Self::new(chain) }
    }

    /// What becomes of one record.
    fn apply(&self, py: Python, record: &PyRecord) -> PyResult<Vec<PyRecord>> {
        let work = || pipeline::run(std::slice::from_ref(&self.stage), vec![record.inner.clone()]);
        let short = !self.slow && record.inner.size() <= SHORT;
        let records = if short { py.detach(work) } else { interruptible(py, 1, || Ok(work()))? };
        Ok(records.into_iter().map(PyRecord::from).collect())
    }
}

#[pyclass(module = "treebridge._core", frozen)]
struct Workers(Mutex<pipeline::Workers>);

#[pymethods]
impl Workers {
    #[new]
    fn new(stages: Vec<PyRef<PyStage>>, threads: usize) -> PyResult<Self> {
        let stages = stages.iter().map(|stage| stage.stage.clone()).collect();
        Ok(Self(Mutex::new(pipeline::Workers::new(stages, threads).raise()?)))
    }

    /// Empties the batch.
    fn submit(&self, batch: &mut Batch) {
        locked(&self.0).submit(std::mem::take(&mut batch.0));
    }

    #[getter]
    fn running(&self) -> usize {
        locked(&self.0).running()
    }

    /// Waits for any batch to finish, then gives those that are next in order, if any are.
    fn collect(&self, py: Python) -> PyResult<Vec<Batch>> {
        while !py.detach(|| locked(&self.0).wait(PATIENCE)).raise()? {
            py.check_signals()?;
        }
        Ok(std::iter::from_fn(|| locked(&self.0).take()).map(Batch).collect())
    }
}

pub fn register(module: &Bound<PyModule>) -> PyResult<()> {
    module.add_class::<Batch>()?;
    module.add_class::<PyStage>()?;
    module.add_class::<Workers>()
}
