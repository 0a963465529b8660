//! The stage that gives arcs the tokens of ordinary text, as a released UD treebank has them.

use std::sync::Arc;

use super::describe::text_comment;
use crate::lang::{self, en::words::is_enclitic};
use crate::pipeline::Change;
use crate::sentence::{
    DependencyTree, MultiwordToken, Position, Record, Span, Word, WordNumber, comment_value,
};
use crate::spelling::{folded, unescaped};
use crate::{Result, Text};

pub struct Tokens {
    /// Whether English contractions and possessives become multiword tokens.
    pub multiword: bool,
    /// Whether Penn's escapes in forms, lemmas and the text are undone.
    pub unescape: bool,
}

impl Change for Tokens {
    fn change(&self, record: &mut Record) -> Result<()> {
        let is_english = lang::may_be_english(record);
        let Some(arcs) = record.dependencies.as_mut().map(Arc::make_mut) else { return Ok(()) };
        if self.unescape {
            unescape(arcs);
        }
        if self.multiword && is_english {
            join_enclitics(arcs);
        } else if self.multiword {
            record.meta.notes.push("multiword tokens are found only in English".into());
        }
        Ok(())
    }
}

fn unescape(arcs: &mut DependencyTree) {
    let undo = |text: &mut Text| unescaped(text).map(|plain| *text = plain.into()).is_some();
    let mut is_changed = false;
    for word in arcs.words_mut() {
        is_changed |= undo(&mut word.form);
        undo(&mut word.lemma);
    }
    arcs.tokens.iter_mut().for_each(|token| _ = undo(&mut token.form));
    let line = arcs.comments.iter().position(|line| comment_value(line, "text").is_some());
    if let Some(at) = line.filter(|_| is_changed) {
        arcs.comments[at] = text_comment(arcs);
    }
}

fn join_enclitics(arcs: &mut DependencyTree) {
    let words = arcs.words();
    let mut is_taken = vec![false; words.len()];
    for token in &arcs.tokens {
        let taken = token.span().fenceposts();
        is_taken.iter_mut().take(taken.end).skip(taken.start).for_each(|taken| *taken = true);
    }
    let leans = |before: Position, at: Position| {
        let (host, word) = (&words[before], &words[at]);
        host.misc_value("SpaceAfter") == Some("No")
            && !(is_taken[before] || is_taken[at])
            && host.upos != "PUNCT"
            // "5m" is a number and its unit.
            && (host.form.ends_with(char::is_alphabetic) || !word.form.starts_with(char::is_alphabetic))
            && !host.form.contains(' ')
            && word.base_relation() != "punct"
            && is_enclitic(&folded(&word.form), &word.tag)
    };
    let mut stretches: Vec<Span> = Vec::new();
    for host in Position::all(words.len() - 1).filter(|&host| leans(host, host.next())) {
        let pair = host.through(host.next());
        match stretches.last_mut() {
            Some(stretch) if stretch.contains(&host) => stretch.end = pair.end,
            _ => stretches.push(pair),
        }
    }
    for stretch in stretches {
        let (first, last) = stretch.numbers();
        let token = token_of(&mut arcs.words_mut()[stretch]);
        let (form, features, misc) = (token.form, Word::UNKNOWN, token.misc);
        arcs.tokens.push(MultiwordToken { first, last, form, features, misc });
    }
    arcs.tokens.sort_by_key(|token| token.first);
}

/// The words as one, which takes over the spacing of the last.
fn token_of(words: &mut [Word]) -> Word {
    let mut token =
        Word::new(words.iter().map(|word| &*word.form).collect::<Text>(), WordNumber::ROOT, "");
    let size = words.len();
    for (at, word) in words.iter_mut().enumerate() {
        let misc = std::mem::replace(&mut word.misc, Word::UNKNOWN);
        for item in misc.split('|').filter(|item| *item != "_") {
            match item.starts_with("SpaceAfter=") || item.starts_with("SpacesAfter=") {
                true if at + 1 == size => token.add_misc(item),
                true => {}
                false => word.add_misc(item),
            }
        }
    }
    token
}
