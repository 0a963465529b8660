//! The spaces of an edited sentence. Words that are still neighbours keep theirs.

use super::source::Change;
use crate::lang::en;
use crate::sentence::{NodeId, Position, Surface};

/// Whether no space is left where a word is taken out, given whether none stood before and after it.
/// A mark or a clitic leans on its neighbour, and takes that with it.
pub fn closes_up(word: &str, joined_before: bool, joined_after: bool) -> bool {
    match word.contains(char::is_alphanumeric) && !word.contains(['\'', '’']) {
        true => joined_before || joined_after,
        false => joined_before && joined_after,
    }
}

/// The text of the new tree's words, given that of the old one's.
pub fn carried(surface: &Surface, change: &Change) -> Option<Surface> {
    let Change { old, new, origins } = *change;
    let was = |leaf: NodeId| {
        origins[leaf]
            .filter(|&it| old.is_leaf(it) && !old.is_trace(it))
            .map(|it| old.span(it).start)
    };
    let places: Vec<_> = new.word_nodes().iter().copied().map(was).collect();
    let (words, old_words): (Vec<_>, Vec<_>) = (new.words().collect(), old.words().collect());
    let tags: Vec<_> = new.word_nodes().iter().map(|&leaf| new.tag(leaf).unwrap_or("_")).collect();
    (surface.words.len() == old_words.len()).then_some(())?;
    let is_joined = |word: Position| surface.gap(word) == Some("");
    let mut result = Surface { gap_after: surface.gap_after.clone(), ..Surface::default() };
    for (at, usual) in en::spaces_after(&words, &tags).into_iter().enumerate() {
        result.words.push(result.text.len()..result.text.len() + words[at].len());
        result.text += words[at];
        let space = |is_spaced| if is_spaced { " " } else { "" };
        result.text += match (places[at], places.get(at + 1)) {
            (_, None) => "",
            (Some(own), Some(&Some(next))) if own.next() == next => surface.gap(own).unwrap_or(" "),
            (Some(own), Some(&Some(next)))
                if own < next && own.between(next).all(|it| !places.contains(&Some(it))) =>
            {
                let close =
                    |joined, gone: Position| closes_up(old_words[gone], joined, is_joined(gone));
                space(!own.between(next).fold(is_joined(own), close))
            }
            _ => space(usual),
        };
    }
    let offsets = surface.offsets();
    if let Some(own) = places.iter().map(|place| Some(offsets[(*place)?])).collect() {
        result.locate(own);
    }
    Some(result)
}
