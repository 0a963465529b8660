//! Encodings that let a conversion be undone. `docs/reference/lossless.md` specifies both.
//!
//! If the visible half was edited since, three versions are merged: what was stored, what the
//! converter makes of the old visible half, and what it makes of the new one. So only what the
//! edit changes is changed.

mod extraposed;
mod in_label;
mod in_misc;
mod merge_arcs;
mod merge_tree;

pub use in_label::{carry_arcs, restore_arcs};
pub use in_misc::{carry_tree, restore_tree};

use crate::Error;

fn newer(version: &str) -> Error {
    Error::format(format!(
        "this sentence has version {version} of the lossless encoding, and this treebridge reads \
         version 1; upgrade treebridge"
    ))
}
