//! Aligns a tree's words with those of its arcs, by their characters.

use std::ops::Range;

use crate::sentence::{DependencyTree, Tree};
use crate::spelling::folded;

/// The fewest words of each layer that spell the same characters. Both count from 0.
#[derive(Clone)]
pub struct Link {
    pub leaves: Range<usize>,
    pub words: Range<usize>,
}

pub enum Alignment {
    /// The words are the same, but for their case and the spelling of their marks.
    Same,
    /// There are as many words, and most are the same.
    Loose,
    Links(Vec<Link>),
}

impl Alignment {
    pub fn is_loose(&self) -> bool {
        matches!(self, Self::Loose)
    }

    pub fn links(&self, tree: &Tree) -> Vec<Link> {
        let single = |at: usize| Link { leaves: at..at + 1, words: at..at + 1 };
        match self {
            Self::Links(links) => links.clone(),
            _ => (0..tree.word_nodes().len()).map(single).collect(),
        }
    }
}

/// Some characters, and how many words they are.
type Unit = (String, usize);

/// Treebanks join the parts of a word with a space or an underscore.
fn characters(word: &str) -> String {
    let plain = folded(word);
    let joined = plain.replace([' ', '_'], "");
    if joined.is_empty() { plain.into() } else { joined }
}

fn units<'a>(words: impl Iterator<Item = &'a str>) -> Vec<Unit> {
    words.map(|word| (characters(word), 1)).collect()
}

/// The words, but a multiword token whose words do not spell it, such as *du*, is one unit.
fn written_units(arcs: &DependencyTree) -> Vec<Unit> {
    let mut all = Vec::new();
    for token in arcs.written_tokens() {
        let (own, form) =
            (units(token.words.iter().map(|word| &*word.form)), characters(token.form));
        if spelled(&own) == form {
            all.extend(own);
        } else {
            all.push((form, own.len()));
        }
    }
    all
}

fn spelled(units: &[Unit]) -> String {
    units.iter().map(|unit| &*unit.0).collect()
}

/// What two layers of a sentence have in common even where their marks differ.
pub fn letters<'a>(words: impl Iterator<Item = &'a str>) -> String {
    let mut all: String = words.map(characters).collect();
    all.retain(char::is_alphanumeric);
    all
}

pub fn letters_of_arcs(arcs: &DependencyTree) -> String {
    letters(written_units(arcs).iter().map(|unit| &*unit.0))
}

/// Cuts both lists wherever a unit ends in both, if they spell the same.
fn links(leaves: &[Unit], words: &[Unit]) -> Option<Vec<Link>> {
    if spelled(leaves) != spelled(words) {
        return None;
    }
    let (mut leaves, mut words) = (leaves.iter(), words.iter());
    let (mut found, mut link) = (Vec::new(), Link { leaves: 0..0, words: 0..0 });
    while let Some(first) = leaves.next() {
        let (mut ours, mut theirs) = (first.0.len(), 0);
        link = Link {
            leaves: link.leaves.end..link.leaves.end + 1,
            words: link.words.end..link.words.end,
        };
        while ours != theirs {
            let (units, length, range) = match ours < theirs {
                true => (&mut leaves, &mut ours, &mut link.leaves),
                false => (&mut words, &mut theirs, &mut link.words),
            };
            let (text, count) = units.next()?;
            *length += text.len();
            range.end += count;
        }
        found.push(link.clone());
    }
    Some(found).filter(|all| all.iter().all(|link| !link.words.is_empty()))
}

pub fn align(tree: &Tree, arcs: &DependencyTree) -> Option<Alignment> {
    let (leaves, words) = (units(tree.words()), units(arcs.words().iter().map(|word| &*word.form)));
    if leaves == words {
        return Some(Alignment::Same);
    }
    let exact = links(&leaves, &words).or_else(|| links(&leaves, &written_units(arcs)));
    // Treebanks differ in how they spell a word now and then, but not in most of them.
    let differing = leaves.iter().zip(&words).filter(|(a, b)| a != b).count();
    let is_close = leaves.len() == words.len()
        && (2 * differing < words.len() || letters(tree.words()) == letters_of_arcs(arcs));
    exact.map(Alignment::Links).or(is_close.then_some(Alignment::Loose))
}
