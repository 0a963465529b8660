//! Trees to dependencies and back.

mod bridge;
mod by_heads;

pub use bridge::{Bridge, Library, Scheme};
