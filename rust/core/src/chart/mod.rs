//! CKY charts.

pub mod equations;
pub mod forest;
pub mod kbest;
pub mod semiring;
pub mod table;
