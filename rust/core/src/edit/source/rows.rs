//! Edits in formats with a row for each word, whose other columns stay as they are.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::{Change, line_ending};
use crate::format::escape::{encode, encode_word};
use crate::sentence::{NodeId, Step};

#[derive(Clone)]
struct Row(String);

impl Row {
    /// Where its cells stand, up to a comment.
    fn cells(&self) -> Vec<Range<usize>> {
        let place = |cell: &str| cell.as_ptr().addr() - self.0.as_ptr().addr();
        let cells = self.0.split_ascii_whitespace().take_while(|cell| !cell.starts_with("%%"));
        cells.map(|cell| place(cell)..place(cell) + cell.len()).collect()
    }

    fn get(&self, column: usize) -> Option<&str> {
        Some(&self.0[self.cells().get(column)?.clone()])
    }

    fn set(&mut self, column: usize, text: &str) -> Option<()> {
        self.0.replace_range(self.cells().get(column)?.clone(), text);
        Some(())
    }
}

fn joined(rows: impl IntoIterator<Item = Row>, raw: &str) -> String {
    rows.into_iter().map(|row| row.0).collect::<Vec<_>>().join(line_ending(raw))
}

/// OntoNotes' other columns mark spans of words, so the words must stay.
pub fn ontonotes(raw: &str, change: &Change) -> Option<String> {
    let Change { old, new, origins } = *change;
    let (mut rows, mut bits): (Vec<_>, _) =
        (raw.lines().map(|line| Row(line.into())).collect(), vec![String::new()]);
    let (leaves, mut is_closing) = (new.leaves(), false);
    leaves.iter().map(|&leaf| origins[leaf]).eq(old.leaves().into_iter().map(Some)).then_some(())?;
    for step in new.walk(NodeId::TOP) {
        if std::mem::replace(&mut is_closing, !matches!(step, Step::Open(_))) && !is_closing {
            bits.push(String::new());
        }
        match step {
            Step::Open(node) | Step::Close(node) if new.is_preterminal(node) => {}
            Step::Open(node) => bits.last_mut()?.extend(["(", new.text(node)]),
            Step::Leaf(_) => bits.last_mut()?.push('*'),
            Step::Close(_) => bits.last_mut()?.push(')'),
        }
    }
    for ((row, bit), leaf) in rows.iter_mut().zip(bits).zip(leaves) {
        if let Some(word) = change.renamed(leaf) {
            let mut text = String::new();
            encode_word(word, &mut text);
            row.set(3, &text)?;
        }
        row.set(4, new.tag(leaf)?)?;
        row.set(5, &bit)?;
    }
    Some(joined(rows, raw))
}

pub fn export(raw: &str, change: &Change) -> Option<String> {
    let (new, mut rows): (_, Vec<_>) =
        (change.new, raw.lines().map(|line| Row(line.into())).collect());
    let is_node = |row: &Row| row.get(0).is_some_and(|first| !matches!(first, "#BOS" | "#EOS"));
    let number =
        |row: &Row| row.get(0)?.strip_prefix('#')?.parse::<usize>().ok().filter(|&it| it >= 500);
    let nodes: Vec<_> = (0..rows.len()).filter(|&at| is_node(&rows[at])).collect();
    let numbered: FxHashMap<_, _> =
        nodes.iter().filter_map(|&at| Some((number(&rows[at])?, at))).collect();
    let words: Vec<_> = nodes.iter().copied().filter(|&at| number(&rows[at]).is_none()).collect();
    // Version 4 has a lemma before the tag. Pairs of cells for secondary edges follow the parent.
    let tag = 2 - rows[*nodes.first()?].cells().len() % 2;
    let (edge, parent) = (tag + 2, tag + 3);
    let leads_to = |row: &Row, column| numbered.get(&row.get(column)?.parse().ok()?).copied();
    let places = change.places(&words, |at| leads_to(&rows[at], parent))?;
    let place = |node: NodeId| places[change.origins[node]?];
    let cell = |text: &str| {
        let mut out = String::new();
        encode(text, &mut out, |c, rest| c == '%' && rest.starts_with('%'));
        out
    };
    let labelled = |node: NodeId| {
        let mut row = place(node)
            .map_or_else(|| Row(vec!["--"; parent + 1].join("\t")), |at| rows[at].clone());
        change.renamed(node).map_or(Some(()), |label| row.set(tag, &cell(label)))?;
        let word =
            new.is_preterminal(node).then(|| change.renamed(new.first_child(node))).flatten();
        word.map_or(Some(()), |word| row.set(0, &cell(word)))?;
        Some(row)
    };
    if change.keeps_shape() {
        let changed = new.nodes().filter_map(|node| Some((place(node)?, labelled(node))));
        for (at, row) in changed.collect::<Vec<_>>() {
            rows[at] = row?;
        }
        return Some(joined(rows, raw));
    }
    // A phrase's number is higher than those of its children.
    let is_added =
        |node| node == NodeId::TOP && place(node).is_none() && change.renamed(node).is_none();
    let closed = |step| match step {
        Step::Close(node) if !new.is_preterminal(node) && !is_added(node) => Some(node),
        _ => None,
    };
    let phrases: Vec<_> = new.walk(NodeId::TOP).filter_map(closed).collect();
    let numbers: FxHashMap<_, usize> = phrases.iter().copied().zip(500..).collect();
    let renumbered: FxHashMap<_, _> =
        phrases.iter().filter_map(|node| Some((place(*node)?, numbers[node]))).collect();
    let mut written = Vec::new();
    for node in new
        .leaves()
        .into_iter()
        .map(|leaf| new.preterminal(leaf))
        .chain(phrases.iter().copied().map(Some))
    {
        let (node, mut row) = (node?, labelled(node?)?);
        numbers.get(&node).map_or(Some(()), |own| row.set(0, &format!("#{own}")))?;
        row.set(edge, new.attributes(node).and_then(|own| own.edge.as_deref()).unwrap_or("--"))?;
        row.set(
            parent,
            &new.parent(node).and_then(|up| numbers.get(&up)).unwrap_or(&0).to_string(),
        )?;
        let cells = row.cells();
        for column in (parent + 2..cells.len()).step_by(2).rev() {
            match leads_to(&row, column).and_then(|at| renumbered.get(&at)) {
                Some(number) => row.set(column, &number.to_string())?,
                None => row.0.replace_range(cells[column - 2].end..cells[column].end, ""),
            }
        }
        written.push(row);
    }
    rows.retain(|row| !is_node(row));
    let end = rows.pop()?;
    Some(joined(rows.into_iter().chain(written).chain([end]), raw))
}
