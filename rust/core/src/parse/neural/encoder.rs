//! Runs the encoder on one sentence, in overlapping windows if it is long.
//!
//! Activations are quantised with one scale for each call, so a call never holds two sentences:
//! a tree must not depend on its neighbours.

use std::cell::RefCell;
use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use rten::{Model, ModelOptions, NodeId, RunOptions, ThreadPool, Value};

use super::{Graph, Heads};
use crate::spelling;
use crate::{Error, Result, interrupt};

/// A longer word keeps its first pieces and its last.
const MAX_PIECES: usize = 6;
/// The longest stretch of a word that is split into pieces, in bytes.
const MAX_BYTES: usize = 400;
pub const MIN_WINDOW: usize = 4 * MAX_PIECES;

const INPUTS: [&str; 4] = ["pieces", "shapes", "first", "last"];
const OUTPUTS: [&str; 5] = ["span", "dependent", "head", "relation", "tag"];
/// One more output, of an encoder that learned where sentences start.
const BREAK: &str = "break";

fn unusable(cause: impl std::fmt::Display) -> Error {
    Error::model(format!("this model's encoder cannot be run ({cause}); train or copy it again"))
}

/// The inference and tokenizer libraries may panic on a damaged model.
fn guarded<T, E: std::fmt::Display>(work: impl FnOnce() -> Result<T, E>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|_| unusable("it is damaged"))?.map_err(unusable)
}

/// Splits words into an encoder's pieces, in training and in parsing alike.
pub struct Pieces {
    tokenizer: tokenizers::Tokenizer,
    unknown: u32,
}

impl Pieces {
    pub fn new(json: &str, unknown: u32) -> Result<Self> {
        let mut tokenizer = guarded(|| tokenizers::Tokenizer::from_bytes(json))?;
        tokenizer.with_padding(None).with_truncation(None).map_err(unusable)?;
        // `[SEP]` in a user's text is text.
        tokenizer.set_encode_special_tokens(true);
        Ok(Self { tokenizer, unknown })
    }

    pub fn of(&self, word: &str) -> Vec<u32> {
        let word = spelling::plain(word);
        let encoded =
            self.tokenizer.encode_fast(&[&word[..word.floor_char_boundary(MAX_BYTES)]][..], false);
        let mut pieces = encoded.map_or(Vec::new(), |encoded| encoded.get_ids().to_vec());
        if pieces.len() > MAX_PIECES {
            pieces.drain(MAX_PIECES - 1..pieces.len() - 1);
        }
        if pieces.is_empty() { vec![self.unknown] } else { pieces }
    }
}

pub fn word_shape(word: &str) -> u32 {
    spelling::shape(&spelling::plain(word)) as u32
}

/// A row for the start marker, one for each word, and one for the end marker.
#[derive(Default)]
pub struct Rows {
    values: Vec<f32>,
    width: usize,
}

impl Rows {
    pub fn row(&self, index: usize) -> &[f32] {
        &self.values[index * self.width..][..self.width]
    }

    pub fn words(&self) -> usize {
        self.values.len() / self.width - 2
    }
}

pub struct Vectors {
    pub span: Rows,
    pub dependent: Rows,
    pub head: Rows,
    pub relation: Rows,
    pub tag: Rows,
    pub breaks: Option<Rows>,
}

pub struct Encoder {
    pieces: Pieces,
    model: Model,
    inputs: Vec<NodeId>,
    outputs: Vec<NodeId>,
}

thread_local! {
    /// The library runs a graph on a pool. Each of our threads has one of a single thread, so that
    /// `--threads` holds; with the process's id, as threads do not survive a fork.
    static POOL: RefCell<Option<(u32, Arc<ThreadPool>)>> = const { RefCell::new(None) };
}

fn own_pool() -> Arc<ThreadPool> {
    POOL.with_borrow_mut(|pool| {
        std::mem::forget(pool.take_if(|(process, _)| *process != std::process::id()));
        pool.get_or_insert_with(|| (std::process::id(), Arc::new(ThreadPool::with_num_threads(1))))
            .1
            .clone()
    })
}

/// The words of each window, and those of them whose vectors are taken from it.
fn windows(sizes: &[usize], room: usize) -> Vec<(Range<usize>, Range<usize>)> {
    // How many words fit into so many pieces.
    fn fitting<'a>(sizes: impl Iterator<Item = &'a usize>, room: usize) -> usize {
        sizes.scan(room, |left, size| left.checked_sub(*size).inspect(|rest| *left = *rest)).count()
    }
    let (mut found, mut done) = (Vec::new(), 0);
    while done < sizes.len() {
        let start = done - fitting(sizes[..done].iter().rev(), room / 4);
        let end = start + fitting(sizes[start..].iter(), room);
        let margin =
            if end == sizes.len() { 0 } else { fitting(sizes[..end].iter().rev(), room / 4) };
        found.push((start..end, done..end - margin));
        done = end - margin;
    }
    found
}

impl Encoder {
    pub fn new(heads: &Heads, graph: Graph) -> Result<Self> {
        let load = || ModelOptions::with_all_ops().prepack_weights(true).load(graph.0);
        // Loading also computes, and must not start the library's global pool before a fork.
        let model = guarded(|| own_pool().run(load))?;
        let ids = |names: &[&str]| {
            names.iter().map(|name| model.node_id(name).map_err(unusable)).collect::<Result<_>>()
        };
        let pieces = Pieces::new(&heads.tokenizer, heads.markers[2])?;
        let mut outputs: Vec<_> = ids(&OUTPUTS)?;
        outputs.extend(model.node_id(BREAK));
        Ok(Self { pieces, inputs: ids(&INPUTS)?, outputs, model })
    }

    pub fn knows_breaks(&self) -> bool {
        self.outputs.len() > OUTPUTS.len()
    }

    pub fn encode(&self, words: &[impl AsRef<str>], heads: &Heads) -> Result<Vectors> {
        let pieces: Vec<_> = words
            .iter()
            .map(AsRef::as_ref)
            .map(|word| (self.pieces.of(word), word_shape(word)))
            .collect();
        let sizes: Vec<_> = pieces.iter().map(|(pieces, _)| pieces.len()).collect();
        let [start, end] = [0, 1].map(|at| (vec![heads.markers[at]], 0));
        let mut all: [Rows; OUTPUTS.len() + 1] = Default::default();
        for (seen, taken) in windows(&sizes, heads.window - 2) {
            interrupt::check()?;
            let rows = seen.len() + 2;
            let outputs =
                self.run([&start].into_iter().chain(&pieces[seen.clone()]).chain([&end]))?;
            let first = taken.start - seen.start + usize::from(taken.start > 0);
            let last = taken.end - seen.start + usize::from(taken.end == words.len());
            for (all, values) in all.iter_mut().zip(outputs) {
                all.width = values.len() / rows;
                all.values.extend(
                    values[first * all.width..(last + 1) * all.width]
                        .iter()
                        .map(|v| if v.abs() < 1e6 { *v } else { 0.0 }),
                );
            }
        }
        let [span, dependent, head, relation, tag, breaks] = all;
        let widths = [span.width, head.width, relation.width, tag.width];
        if widths
            != [
                4 * heads.spans.width(),
                dependent.width.max(1),
                2 * heads.arcs.width(),
                heads.tags.len(),
            ]
        {
            return Err(unusable("its outputs do not fit the scorers"));
        }
        let breaks = (breaks.width == 1).then_some(breaks);
        Ok(Vectors { span, dependent, head, relation, tag, breaks })
    }

    fn run<'a>(&self, words: impl Iterator<Item = &'a (Vec<u32>, u32)>) -> Result<Vec<Vec<f32>>> {
        let [mut pieces, mut shapes, mut first, mut last]: [Vec<i32>; 4] = Default::default();
        for (own, shape) in words {
            first.push(pieces.len() as i32);
            pieces.extend(own.iter().map(|&piece| piece as i32));
            shapes.resize(pieces.len(), *shape as i32);
            last.push(pieces.len() as i32 - 1);
        }
        let (length, rows) = (pieces.len(), first.len());
        let values = [
            (vec![1, length], pieces),
            (vec![1, length], shapes),
            (vec![rows], first),
            (vec![rows], last),
        ];
        let values = values
            .into_iter()
            .map(|(shape, values)| Value::from_shape(&shape[..], values).map_err(unusable));
        let inputs = self
            .inputs
            .iter()
            .zip(values)
            .map(|(&id, value)| Ok((id, value?.into())))
            .collect::<Result<_>>()?;
        let options = RunOptions::default().with_thread_pool(Some(own_pool()));
        let outputs = guarded(|| self.model.run(inputs, &self.outputs, Some(options)))?;
        outputs
            .into_iter()
            .map(|value| Ok(value.into_shape_vec::<f32, 2>().map_err(unusable)?.1))
            .collect()
    }
}
