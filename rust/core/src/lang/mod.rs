//! What is particular to one language: its words, its treebanks' labels and its guidelines.
//!
//! The engines name no word and no label. They ask a language's folder here.

pub mod en;
