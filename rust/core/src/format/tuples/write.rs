//! Writes a basic tree or an enhanced graph as tuples.

use std::fmt::Write;

use crate::format::escape::encode;
use crate::sentence::{DependencyTree, GraphId, WordNumber};

pub fn write(arcs: &DependencyTree, is_enhanced: bool, out: &mut String) {
    let mut tuple = |(head, dependent, relation): (GraphId, GraphId, &str)| {
        let relation = if head == GraphId::ROOT { "root" } else { relation };
        encode(relation, out, |character, _| "(),[]#".contains(character));
        out.push('(');
        node(arcs, head, out);
        out.push_str(", ");
        node(arcs, dependent, out);
        out.push_str(")\n");
    };
    if is_enhanced {
        arcs.graph().into_iter().for_each(tuple);
    } else {
        for (number, word) in WordNumber::enumerate(arcs.words()) {
            tuple((GraphId::word(word.head), GraphId::word(number), &word.relation));
        }
    }
    out.push('\n');
}

/// An empty node is the word that it copies, with a prime for each copy so far: `likes-2'`.
fn node(arcs: &DependencyTree, id: GraphId, out: &mut String) {
    let form = arcs.node(id).map_or("ROOT", |word| &word.form);
    // A hyphen, also that of an escape, with digits and one of these would look like a word's end.
    let has_digit = form.contains(|c: char| c.is_ascii_digit());
    let risky = has_digit && form.contains(|c: char| c == '-' || !c.is_ascii_graphic());
    encode(form, out, |character, _| risky && matches!(character, ',' | ')'));
    let number = |id: GraphId| arcs.spoken(id).unwrap_or(id.word);
    let _ = write!(out, "-{}", number(id));
    if id.empty > 0 {
        let copies = arcs.empty_nodes.iter().filter(|n| n.id <= id && number(n.id) == number(id));
        out.extend(copies.map(|_| '\''));
    }
}
