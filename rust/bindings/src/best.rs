//! A sentence's k best trees, a few at a time: there can be more than memory holds.

use std::sync::{Mutex, mpsc};

use pyo3::prelude::*;
use treebridge::error::Kind;
use treebridge::interrupt::Flag;
use treebridge::model::{Parsing, with_parse};
use treebridge::pipeline::Stage;
use treebridge::sentence::Record;
use treebridge::{Error, Result};

use crate::parser::PyParser;
use crate::pipeline::{BATCH_WORDS, Batch, PATIENCE, locked};
use crate::record::PyRecord;

/// Searches on a thread of its own, which waits while its last batch is unread.
#[pyclass(module = "treebridge._core", frozen)]
struct BestParses {
    batches: Mutex<mpsc::Receiver<Vec<Record>>>,
    flag: Flag,
}

/// If the search fails on the way, a failed record follows the trees that it found.
fn search(parsing: &Parsing, record: Record, k: usize, send: impl Fn(Vec<Record>) -> Result<()>) {
    // The stage prepares the words, and deals with all that can be wrong with them.
    let mut first = Vec::new();
    parsing.apply(record, &mut first);
    let parsed = first.first().filter(|record| !record.failed());
    let Some((first, sentence)) = parsed.and_then(|first| Some((first, first.sentence.as_ref()?)))
    else {
        return drop(send(first));
    };
    let (mut batch, mut words, mut rank) = (Vec::new(), 0, 0);
    let searched = parsing.parser_for(sentence).each_best(sentence, k, &mut |parse| {
        // A full batch goes only now that its last tree is known not to be the sentence's last.
        if words >= BATCH_WORDS {
            words = 0;
            send(std::mem::take(&mut batch))?;
        }
        let mut record = first.clone();
        record.meta.rank = Some((rank + 1, false));
        let record = with_parse(record, parse);
        (rank, words) = (rank + 1, words + record.size());
        batch.push(record);
        Ok(())
    });
    if let Err(error) = searched {
        let mut record = first.clone();
        record.fail(error);
        rank += 1;
        batch.push(record);
    }
    if let Some(last) = batch.last_mut() {
        last.meta.rank = Some((rank, true));
    }
    drop(send(batch));
}

#[pymethods]
impl BestParses {
    #[new]
    fn new(parser: &PyParser, record: &PyRecord, max_words: usize, k: usize) -> PyResult<Self> {
        let parsing = parser.parsing(max_words, Some(1), true);
        let (record, flag) = (record.inner.clone(), Flag::default());
        let ((sender, receiver), watched) = (mpsc::sync_channel(1), flag.clone());
        std::thread::Builder::new().spawn(move || {
            watched.watch();
            let abandoned = |_| Error::new(Kind::Interrupted, "interrupted");
            search(&parsing, record, k, |batch| sender.send(batch).map_err(abandoned));
        })?;
        Ok(Self { batches: Mutex::new(receiver), flag })
    }

    /// The next few. There are none at the end.
    fn read(&self, py: Python) -> PyResult<Batch> {
        loop {
            match py.detach(|| locked(&self.batches).recv_timeout(PATIENCE)) {
                Err(mpsc::RecvTimeoutError::Timeout) => py.check_signals()?,
                received => return Ok(Batch(received.unwrap_or_default())),
            }
        }
    }
}

impl Drop for BestParses {
    fn drop(&mut self) {
        self.flag.raise();
    }
}

pub fn register(module: &Bound<PyModule>) -> PyResult<()> {
    module.add_class::<BestParses>()
}
