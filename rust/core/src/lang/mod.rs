//! What is particular to one language: its words, its treebanks' labels and its guidelines.
//!
//! The engines name no word and no label. They ask a language's folder here.

pub mod en;

use std::sync::Arc;

use crate::segment::Segmenter;

/// The segmenter of a model that has none of its own.
pub fn default_segmenter() -> Arc<dyn Segmenter> {
    Arc::new(en::segment::English)
}
