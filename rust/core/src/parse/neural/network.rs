//! What an encoder takes and gives, whichever way its weights are stored.

use std::cell::RefCell;
use std::sync::Arc;

use rten::ThreadPool;
use treebridge_kernels::transformer::Piece;

use crate::Result;

/// What the network says of each word. A model has those outputs that its treebanks taught.
#[derive(Clone, Copy)]
pub enum Output {
    /// Its part in the vectors of the spans that start or end beside it.
    Span,
    /// Its vectors as a dependent and as a head, and both for relations.
    Dependent,
    Head,
    Relation,
    Tag,
    /// The log odds that it starts a sentence.
    Break,
    Upos,
    Features,
    Lemma,
}

/// Their names in a model file, in the same order.
pub const OUTPUTS: [&str; 9] =
    ["span", "dependent", "head", "relation", "tag", "break", "upos", "features", "lemma"];

/// The pieces of a sentence or of a window over one, with its two markers.
#[derive(Default)]
pub struct Sequence {
    pub pieces: Vec<Piece>,
    /// The first and the last piece of each word and marker.
    pub words: Vec<(usize, usize)>,
}

/// For each output, a row for each word and marker of a sequence, or nothing if the model lacks it.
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
