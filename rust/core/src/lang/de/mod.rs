//! German: the labels of the TIGER treebank, which spaCy's German models use.

pub mod tiger;
