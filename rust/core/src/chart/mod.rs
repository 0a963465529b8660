//! CKY charts.

pub mod backtracking;
mod check;
pub mod cnf;
pub mod equations;
pub mod failure;
pub mod forest;
pub mod kbest;
pub mod semiring;
pub mod table;
pub mod values;
pub mod viterbi;
