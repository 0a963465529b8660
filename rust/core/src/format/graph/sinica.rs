//! The Sinica Treebank's lines: `#1:1.[0] S(agent:NP(Head:Nh:我)|Head:VA:走)#。(PERIODCATEGORY)`.

use super::{Graph, Node, value};
use crate::error::quoted;
use crate::format::lines::{Block, Lines};
use crate::format::registry::Format;
use crate::sentence::{Attributes, Record};
use crate::{Error, Result};

pub static SINICA: Format = Format {
    name: "sinica",
    shows: |sample| {
        let is_tree = |line: &String| {
            let tree = without_id(line).1;
            let label = tree.split_once('(').map_or(" ", |(label, _)| label);
            !label.contains(' ')
                && !label.is_empty()
                && tree.contains("Head:")
                && tree.contains(")#")
        };
        sample.head.iter().take(3).any(is_tree).then_some(0)
    },
    open: |_| Box::new(next),
    ..Format::BLANK
};

fn without_id(line: &str) -> (Option<&str>, &str) {
    match line.strip_prefix('#').and_then(|rest| rest.split_once([' ', '\t'])) {
        Some((id, tree)) if !id.contains('(') => (Some(id), tree.trim_start()),
        _ => (None, line),
    }
}

fn next(lines: &mut Lines) -> Option<Record> {
    while lines.next_if(|line| line.is_blank()).is_some() {}
    Some(Block::from(lines.next()?).record(lines, |block| parse(block[0].text().trim())))
}

fn parse(line: &str) -> Result<Record> {
    let (id, rest) = without_id(line);
    let (tree, ending) = rest.rfind(")#").map_or((rest, ""), |at| (&rest[..=at], &rest[at + 2..]));
    let (mut graph, mut open) = (Graph::default(), Vec::new());
    let unbalanced = || Error::format("this tree's brackets do not balance; correct them");
    for part in tree.split_inclusive(['(', ')', '|']) {
        let text = part.trim_end_matches(['(', ')', '|']);
        let fields: Vec<_> = text.split(':').collect();
        let (edge, label, word) = match (part.ends_with('('), &fields[..]) {
            (true, [label]) => ("", *label, None),
            (true, [edge, label]) => (*edge, *label, None),
            (false, [""]) => ("", "", None),
            (false, [edge, .., tag, word]) if !word.is_empty() => (*edge, *tag, Some(*word)),
            (false, [tag, word]) if !word.is_empty() => ("", *tag, Some(*word)),
            _ => {
                let cause = format!("{} is no node; write a word as role:tag:word", quoted(text));
                return Err(Error::format(cause));
            }
        };
        if part.ends_with('(') || word.is_some() {
            let features =
                fields.get(1..fields.len().saturating_sub(2)).and_then(|own| value(&own.join(":")));
            let attributes = Attributes { edge: value(edge), features, ..Attributes::default() };
            let word = word.map(|word| (word.into(), graph.nodes.len()));
            let node = graph.add(Node {
                label: label.into(),
                word,
                parent: open.last().copied(),
                attributes,
            });
            open.extend(part.ends_with('(').then_some(node));
        }
        if part.ends_with(')') {
            open.pop().ok_or_else(unbalanced)?;
        }
    }
    if !open.is_empty() {
        return Err(unbalanced());
    }
    let (mark, tag) =
        ending.strip_suffix(')').and_then(|rest| rest.rsplit_once('(')).unwrap_or((ending, "PU"));
    if !mark.trim().is_empty() {
        let word = Some((mark.trim().into(), graph.nodes.len()));
        graph.add(Node {
            label: tag.into(),
            word,
            parent: (!graph.nodes.is_empty()).then_some(0),
            ..Node::default()
        });
    }
    let mut record = graph.record()?;
    record.meta.id = id.map(Into::into);
    Ok(record)
}
