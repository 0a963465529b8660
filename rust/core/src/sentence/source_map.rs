//! Where the characters of a text without markup stand in the source that it was taken from.

use std::ops::Range;

/// Both sides count code points.
#[derive(Clone, Debug, Default)]
pub struct SourceMap {
    /// Stretches of the text, in order, each with its stretch of the source. Where the two differ
    /// in length, as an entity does, each character stands for the whole stretch.
    runs: Vec<(Range<usize>, Range<usize>)>,
    length: usize,
}

impl SourceMap {
    /// Says that the text's next `length` characters come from this stretch of the source.
    pub fn push(&mut self, length: usize, source: Range<usize>) {
        let text = self.length..self.length + length;
        self.length = text.end;
        match self.runs.last_mut() {
            _ if length == 0 => {}
            Some((own, from))
                if own.len() == from.len()
                    && length == source.len()
                    && from.end == source.start =>
            {
                (own.end, from.end) = (text.end, source.end);
            }
            _ => self.runs.push((text, source)),
        }
    }

    pub fn append(&mut self, other: &Self) {
        other.runs.iter().for_each(|(text, source)| self.push(text.len(), source.clone()));
    }

    /// Frees what is known of the text before this place.
    pub fn forget_before(&mut self, place: usize) {
        self.runs.drain(..self.runs.partition_point(|(text, _)| text.end <= place));
    }

    fn character(&self, place: usize) -> Range<usize> {
        match self.runs.get(self.runs.partition_point(|(text, _)| text.end <= place)) {
            Some((text, source)) if text.len() == source.len() => {
                let start = source.start + place.saturating_sub(text.start);
                start..start + 1
            }
            Some((_, source)) => source.clone(),
            None => place..place + 1,
        }
    }

    /// The source of a stretch of text that is not empty.
    pub fn source_of(&self, (start, end): (usize, usize)) -> (usize, usize) {
        (self.character(start).start, self.character(end - 1).end)
    }
}
