//! Recognises kinds of file that we do not read, so that a refusal can name the true cause and
//! markup or a table is never parsed as prose.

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

static KINDS: [Foreign; 8] = [
    Foreign {
        name: "JSON that is not one object a line",
        cure: "make it so, as `jq -c '.[]'` does",
        is_certain: true,
        test: |sample| {
            let opening = sample.head.iter().flat_map(|line| line.split_whitespace()).take(3);
            let opening: String = opening.collect();
            opening.starts_with("[{") || (sample.head[0] == "{" && opening.starts_with("{\""))
        },
    },
    Foreign {
        name: "HTML",
        cure: AS_TEXT,
        is_certain: false,
        test: |sample| {
            let tags = ["<!doctype html", "<html", "<body", "</p>", "</div>", "</h1>", "</li>"];
            let has_tag = |line: &String| tags.iter().any(|tag| line.to_lowercase().contains(tag));
            matches!(&*sample.suffix, ".html" | ".htm" | ".xhtml")
                || (sample.head[0].starts_with('<') && sample.head.iter().any(has_tag))
        },
    },
    Foreign {
        name: "XML",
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
    Foreign {
        name: "Markdown",
        cure: AS_TEXT,
        is_certain: false,
        test: |sample| {
            let is_fence = |line: &String| line.starts_with("```");
            matches!(&*sample.suffix, ".md" | ".markdown") || sample.head.iter().any(is_fence)
        },
    },
    Foreign {
        name: "a table with tabs between its columns",
        cure: "save its text column alone, or its rows as JSON Lines",
        is_certain: false,
        test: |sample| sample.suffix == ".tsv" || is_table(sample, '\t'),
    },
    Foreign {
        name: "a CSV table",
        cure: "save its text column alone, or its rows as JSON Lines",
        is_certain: false,
        test: |sample| sample.suffix == ".csv" || is_table(sample, ',') || is_table(sample, ';'),
    },
];

/// Whether the first lines all have several fields, and as many. Prose puts a space after its
/// commas, and a header does not.
fn is_table(sample: &Sample, separator: char) -> bool {
    let count = |line: &String| {
        let unquoted = line.split('"').step_by(2);
        unquoted.map(|part| part.matches(separator).count()).sum::<usize>()
    };
    let header = &sample.head[0];
    let is_name = |field: &str| !field.starts_with(' ') && !field.ends_with(char::is_numeric);
    sample.head.len() > 1
        && count(header) > 0
        && (separator == '\t'
            || (header.split(separator).all(is_name) && !header.ends_with(separator)))
        && sample.head.iter().take(3).all(|line| count(line) == count(header))
}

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
