//! CKY charts.
