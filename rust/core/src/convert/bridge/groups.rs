//! Converts neighbouring records together, as a learned converter is quicker on a few trees at once.

use super::Bridge;
use crate::lang;
use crate::pipeline::guarded;
use crate::sentence::{Arcs, Record};

/// A group of records ends at about this many words, so that its drafts stay in the cache too.
const GROUP_WORDS: usize = 400;

/// How many of these records make the next group. One that is too large for any stands alone.
pub fn group_size(records: &[Record]) -> usize {
    let mut words = 0;
    let overflows = |record: &Record| {
        words += record.size();
        words > GROUP_WORDS
    };
    records.iter().position(overflows).map_or(records.len(), |at| at.max(1))
}

impl Bridge {
    /// The words of each record with their arcs, if all simply need arcs in one scheme. After a
    /// fault there are none, so that the records are converted one by one and only one fails.
    pub(super) fn words_together(&self, records: &mut [Record]) -> Option<Vec<Arcs>> {
        let is_plain = |record: &Record| {
            !record.failed() && record.tree.is_some() && record.dependencies.is_none()
        };
        if !self.want_arcs || self.lossless || records.len() < 2 || !records.iter().all(is_plain) {
            return None;
        }
        let convert = || {
            records.iter_mut().for_each(lang::settle);
            let (scheme, mut given) =
                (self.target(&records[0])?, Vec::with_capacity(records.len()));
            for record in &*records {
                if !self.target(record)?.is_same(&scheme) {
                    return Ok(None);
                }
                given.extend(record.tree.as_deref().map(|tree| (tree, &record.meta.language)));
            }
            self.words_of_all(&given, &scheme).map(Some)
        };
        guarded(convert).ok()?
    }
}
