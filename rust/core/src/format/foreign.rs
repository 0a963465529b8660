//! Recognises kinds of file that we do not read, so that a refusal can name the true cause and
//! markup is never parsed as prose.

use super::detect::Sample;
use crate::Error;

pub(super) struct Foreign {
    name: &'static str,
    cure: &'static str,
    /// Whether the file is of this kind even if a line of it looks like a format of ours.
    pub is_certain: bool,
    test: fn(&Sample) -> bool,
}

const AS_TEXT: &str = "save it as plain text";

static KINDS: [Foreign; 3] = [
    Foreign {
        name: "XML of a kind other than TIGER's, Alpino's, AnCora's and Perseus's",
        cure: "export its trees as brackets or CoNLL-U, or its text as plain text",
        is_certain: false,
        test: |sample| {
            let closes = |line: &String| line.contains("</") || line.contains("/>");
            sample.head[0].starts_with("<?xml")
                || (sample.head[0].starts_with('<') && sample.head.iter().any(closes))
        },
    },
    Foreign {
        name: "RTF",
        cure: AS_TEXT,
        is_certain: true,
        test: |sample| sample.head[0].starts_with("{\\rtf"),
    },
    Foreign {
        name: "LaTeX",
        cure: AS_TEXT,
        is_certain: false,
        test: |sample| sample.head.iter().any(|line| line.starts_with("\\documentclass")),
    },
];

pub(super) fn recognise(sample: &Sample) -> Option<&'static Foreign> {
    KINDS.iter().find(|kind| !sample.head.is_empty() && (kind.test)(sample))
}

impl Foreign {
    pub fn refusal(&self, sample: &Sample) -> Error {
        let Self { name, cure, .. } = self;
        let anyway =
            if sample.expect_text { ", or parse it as it is with `format=\"text\"`" } else { "" };
        Error::format(format!(
            "this seems to be {name}, which treebridge does not read; {cure}{anyway}"
        ))
    }
}
