//! What an encoder takes and gives, whichever way its weights are stored.

use std::cell::RefCell;
use std::sync::Arc;

use rten::ThreadPool;
use treebridge_kernels::transformer::Piece;

use crate::Result;

/// The names of the outputs. Only an encoder that learned where sentences start has the last.
pub const OUTPUTS: [&str; 6] = ["span", "dependent", "head", "relation", "tag", "break"];

/// The pieces of a sentence or of a window over one, with its two markers.
#[derive(Default)]
pub struct Sequence {
    pub pieces: Vec<Piece>,
    /// The first and the last piece of each word and marker.
    pub words: Vec<(usize, usize)>,
}

/// For each output, a row for each word and marker of a sequence.
pub type Outputs = [Vec<f32>; OUTPUTS.len()];

pub trait Network: Send + Sync {
    fn knows_breaks(&self) -> bool;

    /// A sequence's outputs do not depend on the other sequences.
    fn run(&self, sequences: &[Sequence]) -> Result<Vec<Outputs>>;
}

thread_local! {
    /// The inference library works on a pool. Each of our threads has one of a single thread, so
    /// that `--threads` holds; with the process's id, as threads do not survive a fork.
    static POOL: RefCell<Option<(u32, Arc<ThreadPool>)>> = const { RefCell::new(None) };
}

pub fn own_pool() -> Arc<ThreadPool> {
    POOL.with_borrow_mut(|pool| {
        std::mem::forget(pool.take_if(|(process, _)| *process != std::process::id()));
        pool.get_or_insert_with(|| (std::process::id(), Arc::new(ThreadPool::with_num_threads(1))))
            .1
            .clone()
    })
}
