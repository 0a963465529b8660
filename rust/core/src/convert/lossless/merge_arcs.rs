//! Brings stored arcs in line with brackets that were edited since.

use rustc_hash::FxHashSet;

use crate::Result;
use crate::format::text_comment;
use crate::sentence::{
    ByHead, DependencyTree, Deps, EnhancedArc, GraphId, Position, Tree, Word, WordNumber,
};

/// For each new word, the old one that it is: all of them if the count is the same, or else those
/// before the first difference and after the last.
fn align(old: &[Word], new: &[Word]) -> Vec<Option<Position>> {
    let same = |(a, b): &(&Word, &Word)| a.form == b.form;
    let front = if old.len() == new.len() {
        old.len()
    } else {
        old.iter().zip(new).take_while(same).count()
    };
    let back = old[front..].iter().rev().zip(new[front..].iter().rev()).take_while(same).count();
    let source = |at: usize| {
        if at < front {
            Some(at)
        } else {
            (new.len() - at <= back).then(|| old.len() - (new.len() - at))
        }
    };
    (0..new.len()).map(|at| source(at).map(Position::new)).collect()
}

/// Each tree comes with what the converter makes of it.
pub fn merge(
    stored: &DependencyTree,
    (old_tree, base): (&Tree, &[Word]),
    (tree, new): (&Tree, Vec<Word>),
) -> Result<DependencyTree> {
    let old = stored.words();
    let sources = align(old, &new);
    // Old words' numbers as they are now.
    let mut numbers = ByHead::new(old.len(), None);
    numbers[WordNumber::ROOT] = Some(WordNumber::ROOT);
    for (now, source) in WordNumber::enumerate(&sources) {
        if let Some(at) = source {
            numbers[at.number()] = Some(now);
        }
    }
    let same_words = old.len() == new.len();
    let merged = |(fresh, source): (&Word, &Option<Position>)| {
        let Some(at) = *source else { return fresh.clone() };
        let mut word = old[at].clone();
        if (&fresh.form, &fresh.tag) != (&base[at].form, &base[at].tag) {
            word = Word {
                head: word.head,
                relation: word.relation,
                enhanced: word.enhanced,
                misc: word.misc,
                ..fresh.clone()
            };
        }
        let untouched =
            numbers[base[at].head] == Some(fresh.head) && base[at].relation == fresh.relation;
        match numbers[word.head].filter(|_| untouched) {
            Some(head) => word.head = head,
            None => take_arc(&mut word, fresh),
        }
        word
    };
    let mut words: Vec<_> = new.iter().zip(&sources).map(merged).collect();

    // A new phrase must have one head, whatever the stored arcs say.
    let renumbered = |node| {
        let (first, last) = old_tree.span(node).numbers();
        Some((numbers[first]?, numbers[last]?))
    };
    let known: FxHashSet<_> = old_tree
        .nodes()
        .filter(|&node| !old_tree.span(node).is_empty())
        .filter_map(renumbered)
        .collect();
    for span in
        tree.nodes().map(|node| tree.span(node)).filter(|span| !known.contains(&span.numbers()))
    {
        crate::interrupt::check()?;
        let tops: Vec<_> = span.clone().filter(|&at| !span.holds(words[at].head)).collect();
        tops.iter().filter(|_| tops.len() > 1).for_each(|&at| take_arc(&mut words[at], &new[at]));
    }
    if DependencyTree::check(&words).is_err() {
        words.iter_mut().zip(&new).for_each(|(word, fresh)| take_arc(word, fresh));
    }

    let same_forms = same_words && words.iter().zip(old).all(|(word, old)| word.form == old.form);
    if !same_words {
        words.iter_mut().for_each(|word| word.enhanced = Deps::default());
    }
    let mut arcs = DependencyTree::new(words, stored.scheme.clone())?;
    (arcs.comments, arcs.verbatim) = (stored.comments.clone(), true);
    if same_words {
        arcs.empty_nodes.clone_from(&stored.empty_nodes);
    }
    if same_forms {
        arcs.tokens.clone_from(&stored.tokens);
    } else {
        let text = text_comment(&arcs);
        let stale = arcs.comments.iter_mut().filter(|line| line.starts_with("# text ="));
        stale.for_each(|line| line.clone_from(&text));
    }
    Ok(arcs)
}

fn take_arc(word: &mut Word, fresh: &Word) {
    if (word.head, &word.relation) != (fresh.head, &fresh.relation) {
        (word.head, word.relation) = (fresh.head, fresh.relation.clone());
        if !word.enhanced.is_empty() {
            let (head, relation) = (GraphId::word(word.head), word.relation.clone());
            word.enhanced = Deps::Arcs(vec![EnhancedArc { head, relation }]);
        }
    }
}
