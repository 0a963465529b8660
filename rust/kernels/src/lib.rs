//! Arithmetic that knows nothing of language: the choice of vector instructions, matrix products
//! in 8-bit integers, and the layers of a transformer.

pub mod functions;
pub mod product;
pub mod simd;
pub mod transformer;
