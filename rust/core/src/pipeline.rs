//! Stages that work on records, and a pool of threads that runs them in the input's order.

use std::collections::VecDeque;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, mpsc};
use std::time::Duration;

use crate::error::Kind;
use crate::interrupt::Flag;
use crate::sentence::Record;
use crate::{Error, Result, interrupt};

pub trait Stage: Send + Sync {
    /// Appends what becomes of the record: usually itself, changed or marked as failed.
    fn apply(&self, record: Record, out: &mut Vec<Record>);

    /// What becomes of each record. A stage that is quicker on several at once replaces this.
    fn apply_all(&self, records: Vec<Record>) -> Vec<Record> {
        let mut out = Vec::with_capacity(records.len());
        records.into_iter().for_each(|record| self.apply(record, &mut out));
        out
    }
}

/// A stage that changes each sound record in place.
pub trait Change: Send + Sync {
    fn change(&self, record: &mut Record) -> Result<()>;

    /// Changes each sound record, or marks it as failed.
    fn change_all(&self, records: &mut [Record]) {
        records.iter_mut().for_each(|record| attempt(record, |record| self.change(record)));
    }
}

impl<C: Change> Stage for C {
    fn apply(&self, mut record: Record, out: &mut Vec<Record>) {
        self.change_all(std::slice::from_mut(&mut record));
        out.push(record);
    }

    fn apply_all(&self, mut records: Vec<Record>) -> Vec<Record> {
        self.change_all(&mut records);
        records
    }
}

/// Makes a change to the record if that is sound. If the change fails, so does the record.
pub(crate) fn attempt(record: &mut Record, change: impl FnOnce(&mut Record) -> Result<()>) {
    if !record.failed() {
        guarded(|| change(record)).unwrap_or_else(|error| record.fail(error));
    }
}

/// A bug that one record meets must not end the run or shift the others.
pub(crate) fn guarded<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    interrupt::check()?;
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|_| Err(Error::bug("record")))
}

pub fn run(stages: &[Arc<dyn Stage>], records: Vec<Record>) -> Vec<Record> {
    stages.iter().fold(records, |records, stage| stage.apply_all(records))
}

/// Several stages as one.
pub struct Chain(pub Vec<Arc<dyn Stage>>);

impl Stage for Chain {
    fn apply(&self, record: Record, out: &mut Vec<Record>) {
        out.extend(run(&self.0, vec![record]));
    }

    fn apply_all(&self, records: Vec<Record>) -> Vec<Record> {
        run(&self.0, records)
    }
}

pub fn check_length(words: usize, limit: usize) -> Result<()> {
    if words <= limit {
        return Ok(());
    }
    let cure = "raise it with `max_words`";
    Err(Error::new(
        Kind::Limit,
        format!("this sentence has {words} words, and the limit is {limit}; {cure}"),
    ))
}

/// Removes traces, function tags or both from each tree.
pub struct Strip {
    pub traces: bool,
    pub function_tags: bool,
}

impl Change for Strip {
    fn change(&self, record: &mut Record) -> Result<()> {
        if let Some(tree) = &mut record.tree {
            *tree = Arc::new(tree.stripped(self.traces, self.function_tags)?);
        }
        Ok(())
    }
}

/// A pool of our own, made for each run: one that was made before a fork would deadlock after it.
pub fn pool(threads: usize, flag: &Flag) -> Result<rayon::ThreadPool> {
    let flag = flag.clone();
    let builder = rayon::ThreadPoolBuilder::new().num_threads(threads);
    builder.start_handler(move |_| flag.watch()).build().map_err(|error| {
        Error::usage(format!(
            "cannot start {threads} threads ({error}); ask for fewer with `threads`"
        ))
    })
}

type Done = (usize, std::thread::Result<Vec<Record>>);

/// Runs batches on several threads, and gives them back in the order of their submission.
/// A slow batch holds up only its own thread. Dropping the workers stops them.
pub struct Workers {
    stages: Arc<[Arc<dyn Stage>]>,
    pool: rayon::ThreadPool,
    flag: Flag,
    channel: (mpsc::Sender<Done>, mpsc::Receiver<Done>),
    /// The batches that are not yet taken; `None` while one is running.
    results: VecDeque<Option<Vec<Record>>>,
    taken: usize,
    running: usize,
}

impl Workers {
    pub fn new(stages: Vec<Arc<dyn Stage>>, threads: usize) -> Result<Self> {
        let flag = Flag::default();
        let (pool, channel) = (pool(threads, &flag)?, mpsc::channel());
        Ok(Self {
            stages: stages.into(),
            pool,
            flag,
            channel,
            results: VecDeque::new(),
            taken: 0,
            running: 0,
        })
    }

    pub fn submit(&mut self, batch: Vec<Record>) {
        let (stages, sender) = (self.stages.clone(), self.channel.0.clone());
        let number = self.taken + self.results.len();
        self.results.push_back(None);
        self.running += 1;
        self.pool.spawn_fifo(move || {
            // Nobody listens if the run was abandoned.
            let _ = sender.send((number, catch_unwind(AssertUnwindSafe(|| run(&stages, batch)))));
        });
    }

    pub fn running(&self) -> usize {
        self.running
    }

    /// Waits for any batch to finish. False if none did in time.
    pub fn wait(&mut self, timeout: Duration) -> Result<bool> {
        let Ok((number, result)) = self.channel.1.recv_timeout(timeout) else { return Ok(false) };
        self.running -= 1;
        let records = result.map_err(|_| Error::bug("input"))?;
        self.results[number - self.taken] = Some(records);
        Ok(true)
    }

    /// The next batch in order, if it is finished.
    pub fn take(&mut self) -> Option<Vec<Record>> {
        let batch = self.results.front_mut()?.take()?;
        self.results.pop_front();
        self.taken += 1;
        Some(batch)
    }
}

impl Drop for Workers {
    fn drop(&mut self) {
        self.flag.raise();
    }
}
