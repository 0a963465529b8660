//! The core crate's tests, in one binary so that they link once.
