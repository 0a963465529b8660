//! Turns sentences into vectors for their words. A long sentence is seen in overlapping windows.

use std::ops::{Index, Range};

use super::Classifiers;
use super::failure::unusable;
use super::graph::Interpreted;
use super::layers::{EncoderWeights, Fused};
use super::network::{Network, OUTPUTS, Output, Sequence};
use super::pieces::{MAX_PIECES, Pieces, Spelt};
use super::scorer::finite;
use crate::store::ModelFile;
use crate::{Result, interrupt};

pub const MIN_WINDOW: usize = 4 * MAX_PIECES;
/// A call takes no further sequence once it has so many pieces, so that Ctrl-C is soon noticed.
const CALL: usize = 200;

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

/// All the outputs for one sentence.
pub struct Vectors([Rows; OUTPUTS.len()]);

impl Index<Output> for Vectors {
    type Output = Rows;

    fn index(&self, output: Output) -> &Rows {
        &self.0[output as usize]
    }
}

pub struct Encoder {
    pieces: Pieces,
    network: Box<dyn Network>,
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

fn sequence(words: &[Spelt], [start, end, _]: [u32; 3]) -> Sequence {
    let mut sequence = Sequence::default();
    let mut push = |pieces: &[u32], shape: u32| {
        let first = sequence.pieces.len();
        sequence.pieces.extend(pieces.iter().map(|&piece| (piece, shape)));
        sequence.words.push((first, sequence.pieces.len() - 1));
    };
    push(&[start], 0);
    words.iter().for_each(|word| push(&word.pieces, word.shape));
    push(&[end], 0);
    sequence
}

impl Vectors {
    fn new(all: [Rows; OUTPUTS.len()], classifiers: &Classifiers) -> Result<Self> {
        let Classifiers { spans, arcs, tags, morphology, .. } = classifiers;
        let vectors = Self(all);
        let wanted = [
            (Output::Span, 4 * spans.width()),
            (Output::Head, vectors[Output::Dependent].width.max(1)),
            (Output::Relation, 2 * arcs.width()),
            (Output::Tag, tags.len()),
            (Output::Upos, morphology.upos.len()),
            (Output::Features, morphology.features.len()),
            (Output::Lemma, morphology.endings.len()),
        ];
        let fit = wanted.into_iter().all(|(output, width)| vectors[output].width == width);
        fit.then_some(vectors).ok_or_else(|| unusable("its outputs do not fit the scorers"))
    }
}

impl Encoder {
    pub fn new(classifiers: &Classifiers, file: &ModelFile) -> Result<Self> {
        let network: Box<dyn Network> = if file.has::<EncoderWeights>() {
            Box::new(Fused::new(file.get()?))
        } else {
            Box::new(Interpreted::new(file.get()?)?)
        };
        Ok(Self { pieces: Pieces::new(&classifiers.tokenizer, classifiers.markers[2])?, network })
    }

    pub fn knows_breaks(&self) -> bool {
        self.network.knows_breaks()
    }

    /// A sentence's vectors are the same as if it came alone.
    pub fn encode(
        &self,
        sentences: &[&[impl AsRef<str>]],
        classifiers: &Classifiers,
    ) -> Result<Vec<Vectors>> {
        // For each sequence, its sentence and the rows that are taken from it.
        let (mut sequences, mut uses) = (Vec::new(), Vec::new());
        for (number, words) in sentences.iter().enumerate() {
            let words: Vec<_> = words.iter().map(|word| self.pieces.of(word.as_ref())).collect();
            let sizes: Vec<_> = words.iter().map(|word| word.pieces.len()).collect();
            for (seen, taken) in windows(&sizes, classifiers.window - 2) {
                let first = taken.start - seen.start + usize::from(taken.start > 0);
                let last = taken.end - seen.start + usize::from(taken.end == words.len());
                sequences.push(sequence(&words[seen], classifiers.markers));
                uses.push((number, first..last + 1));
            }
        }
        let mut all: Vec<[Rows; OUTPUTS.len()]> = Vec::new();
        all.resize_with(sentences.len(), Default::default);
        let (mut uses, mut size) = (uses.into_iter(), 0);
        let ends_call = |sequence: &Sequence| {
            size = sequence.pieces.len() + if size >= CALL { 0 } else { size };
            size >= CALL
        };
        for call in sequences.split_inclusive(ends_call) {
            interrupt::check()?;
            for ((sequence, outputs), (number, taken)) in
                call.iter().zip(self.network.run(call)?).zip(&mut uses)
            {
                for (rows, values) in all[number].iter_mut().zip(outputs) {
                    rows.width = values.len() / sequence.words.len();
                    let own = &values[taken.start * rows.width..taken.end * rows.width];
                    rows.values.extend(own.iter().map(|&value| finite(value)));
                }
            }
        }
        all.into_iter().map(|rows| Vectors::new(rows, classifiers)).collect()
    }
}
