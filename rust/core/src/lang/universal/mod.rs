//! What holds for any language that is annotated in Universal Dependencies.

pub mod projection;
