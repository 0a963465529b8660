//! Dependency trees, with all that a CoNLL-U sentence can hold.

use std::hash::{Hash, Hasher};

use serde::{Deserialize, Serialize};

use super::{Deps, EmptyNode, MultiwordToken};
use crate::error::quoted;
use crate::{Error, Result, Text};

/// A word with its arc. An unknown field is `_`, as in CoNLL-U.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Word {
    pub form: Text,
    pub lemma: Text,
    pub upos: Text,
    /// The Penn tag, or another language's own.
    pub tag: Text,
    pub features: Text,
    /// Counts from 1; 0 is the root.
    pub head: usize,
    pub relation: Text,
    pub enhanced: Deps,
    pub misc: Text,
}

impl Word {
    pub const UNKNOWN: Text = Text::const_new("_");

    pub fn new(form: impl Into<Text>, head: usize, relation: impl Into<Text>) -> Self {
        Self {
            form: form.into(),
            lemma: Self::UNKNOWN,
            upos: Self::UNKNOWN,
            tag: Self::UNKNOWN,
            features: Self::UNKNOWN,
            head,
            relation: relation.into(),
            enhanced: Deps::default(),
            misc: Self::UNKNOWN,
        }
    }

    /// The relation without its subtype.
    pub fn base_relation(&self) -> &str {
        super::scheme::base_of(&self.relation)
    }

    /// The value of a key in MISC.
    pub fn misc_value(&self, key: &str) -> Option<&str> {
        self.misc.split('|').find_map(|item| item.strip_prefix(key)?.strip_prefix('='))
    }

    pub fn add_misc(&mut self, item: &str) {
        if self.misc == "_" {
            self.misc.clear();
        } else {
            self.misc.push('|');
        }
        self.misc.push_str(item);
    }

    fn analysis(&self) -> (usize, [&str; 6]) {
        (
            self.head,
            [&self.form, &self.lemma, &self.upos, &self.tag, &self.features, &self.relation],
        )
    }
}

/// Well formed: it has one root, one head for each word and no cycle.
///
/// Trees are equal if their words have the same analyses. Comments, DEPS and MISC do not count.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct DependencyTree {
    words: Vec<Word>,
    /// Whole lines, with their `#`.
    pub comments: Vec<String>,
    /// Both in the order of the sentence.
    pub tokens: Vec<MultiwordToken>,
    pub empty_nodes: Vec<EmptyNode>,
    /// CoNLL-X allows several roots. All but one hang from that one, and are listed here, each with
    /// the relation that it had as a root.
    pub other_roots: Vec<(usize, Text)>,
    /// Whether it was read from CoNLL, and so is written again exactly as it was spelled.
    pub verbatim: bool,
    /// The name of the annotation scheme, such as `ud`.
    pub scheme: Text,
}

impl PartialEq for DependencyTree {
    fn eq(&self, other: &Self) -> bool {
        self.words.iter().map(Word::analysis).eq(other.words.iter().map(Word::analysis))
    }
}

impl Eq for DependencyTree {}

impl Hash for DependencyTree {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.words.iter().for_each(|word| word.analysis().hash(state));
    }
}

impl DependencyTree {
    pub fn new(words: Vec<Word>, scheme: impl Into<Text>) -> Result<Self> {
        Self::check(&words).map_err(|(_, error)| error)?;
        Ok(Self {
            words,
            comments: Vec::new(),
            tokens: Vec::new(),
            empty_nodes: Vec::new(),
            other_roots: Vec::new(),
            verbatim: false,
            scheme: scheme.into(),
        })
    }

    /// Why the words would not make a tree, if they would not, and at which word from 1.
    pub fn check(words: &[Word]) -> Result<(), (usize, Error)> {
        let name = |word: usize| format!("{word} ({})", quoted(&words[word - 1].form));
        let list = |numbers: &[usize]| {
            let shown: Vec<_> = numbers.iter().take(8).map(usize::to_string).collect();
            match shown.split_last() {
                Some(_) if numbers.len() > shown.len() => shown.join(", ") + " and more",
                Some((last, rest)) if !rest.is_empty() => format!("{} and {last}", rest.join(", ")),
                _ => shown.concat(),
            }
        };
        let fault = |word: usize, cause: String| Err((word, Error::format(cause)));
        let size = words.len();
        if size == 0 {
            return fault(1, "this sentence has no words".into());
        }
        for (word, Word { head, form, .. }) in (1..).zip(words) {
            if form.is_empty() {
                return fault(word, format!("word {word} is empty; give it a form"));
            } else if *head > size {
                return fault(
                    word,
                    format!("head {head} of word {} is outside 0..{size}", name(word)),
                );
            } else if *head == word {
                return fault(
                    word,
                    format!("word {} heads itself; give it another head", name(word)),
                );
            }
        }
        let roots: Vec<_> = (1..=size).filter(|&word| words[word - 1].head == 0).collect();
        let mut visitor = vec![0; size + 1];
        for start in 1..=size {
            let mut word = start;
            while word != 0 && visitor[word] == 0 {
                visitor[word] = start;
                word = words[word - 1].head;
            }
            if word != 0 && visitor[word] == start {
                let next = |&at: &usize| Some(words[at - 1].head).filter(|&head| head != word);
                let mut cycle: Vec<_> = std::iter::successors(Some(word), next).collect();
                cycle.sort_unstable();
                let rootless = if roots.is_empty() { "there is no root, and " } else { "" };
                let cycle = list(&cycle);
                return fault(
                    word,
                    format!("{rootless}words {cycle} form a cycle; change one of their heads"),
                );
            }
        }
        if roots.len() > 1 {
            let (word, count, roots) = (roots[1], roots.len(), list(&roots));
            return fault(
                word,
                format!("there are {count} roots, words {roots}; only one may have head 0"),
            );
        }
        Ok(())
    }

    /// A copy whose words were changed, and which is checked again.
    pub fn edited(&self, edit: impl FnOnce(&mut [Word])) -> Result<Self> {
        let mut copy = self.clone();
        edit(&mut copy.words);
        Self::check(&copy.words).map_err(|(_, error)| error)?;
        let kept = |word: usize| {
            let (old, new) = (&self.words[word - 1], &copy.words[word - 1]);
            (old.head, &old.relation) == (new.head, &new.relation)
        };
        copy.other_roots.retain(|&(word, _)| kept(word));
        Ok(copy)
    }

    pub fn words(&self) -> &[Word] {
        &self.words
    }

    /// For changing the words' other columns. Heads and forms are changed by [`Self::edited`].
    pub(crate) fn words_mut(&mut self) -> &mut [Word] {
        &mut self.words
    }

    /// The value of a comment such as `# sent_id = 7`.
    pub fn comment(&self, key: &str) -> Option<&str> {
        self.comments.iter().find_map(|line| comment_value(line, key))
    }

    /// Each word's dependents in order. Words count from 1, and entry 0 holds the root.
    pub fn dependents(&self) -> Vec<Vec<usize>> {
        let mut dependents = vec![Vec::new(); self.words.len() + 1];
        for (index, word) in self.words.iter().enumerate() {
            dependents[word.head].push(index + 1);
        }
        dependents
    }

    /// How far each word is below the root, which is 1.
    pub fn depths(&self) -> Vec<usize> {
        let dependents = self.dependents();
        let (mut depths, mut pending) = (vec![0; dependents.len()], vec![0]);
        while let Some(head) = pending.pop() {
            dependents[head].iter().for_each(|&word| depths[word] = depths[head] + 1);
            pending.extend(&dependents[head]);
        }
        depths.split_off(1)
    }

    /// The words, from 1, whose arc passes over a word that is not below their head.
    pub fn crossing_arcs(&self) -> Vec<usize> {
        crossing_arcs(&self.words.iter().map(|word| word.head).collect::<Vec<_>>())
    }

    /// The heads after each crossing arc is lifted to the nearest ancestor where it crosses
    /// nothing (Nivre and Nilsson 2005).
    pub fn projective_heads(&self) -> Vec<usize> {
        let mut heads: Vec<_> = self.words.iter().map(|word| word.head).collect();
        // Lifting only the shortest arc is minimal, but takes a pass for each step. Past this
        // many, all go up together, and their climb doubles with each pass.
        const CAREFUL_PASSES: usize = 64;
        for pass in 0.. {
            let mut crossing = crossing_arcs(&heads);
            if crossing.is_empty() {
                break;
            }
            crossing.sort_by_key(|&word| word.abs_diff(heads[word - 1]));
            let before = heads.clone();
            let lifted = if pass < CAREFUL_PASSES { 1 } else { crossing.len() };
            for &word in &crossing[..lifted] {
                for _ in 0..1usize << pass.saturating_sub(2 * CAREFUL_PASSES).min(20) {
                    match before[heads[word - 1] - 1] {
                        0 => break,
                        above => heads[word - 1] = above,
                    }
                }
            }
        }
        heads
    }
}

/// The value in a line such as `# sent_id = 7`, if it has this key.
pub fn comment_value<'a>(line: &'a str, key: &str) -> Option<&'a str> {
    let value = line.trim_start().strip_prefix('#')?.trim_start().strip_prefix(key)?.trim_start();
    Some(value.strip_prefix('=')?.trim_ascii())
}

fn crossing_arcs(heads: &[usize]) -> Vec<usize> {
    let size = heads.len() + 1;
    let mut first_child = vec![0; size];
    let mut sibling = vec![0; size];
    for (index, &head) in heads.iter().enumerate() {
        sibling[index + 1] = std::mem::replace(&mut first_child[head], index + 1);
    }
    // A word is below a head if its number in a depth-first walk lies in the head's range.
    let (mut enter, mut leave) = (vec![0; size], vec![0; size]);
    let (mut word, mut count) = (first_child[0], 0);
    while word != 0 {
        count += 1;
        enter[word] = count;
        let mut next = first_child[word];
        while next == 0 && word != 0 {
            leave[word] = count;
            next = sibling[word];
            word = heads[word - 1];
        }
        word = next;
    }
    // The nearest word on each side of a head that is not below it, found by jumping over the
    // stretches of those that are.
    let below = |head: usize, word: usize| (enter[head]..=leave[head]).contains(&enter[word]);
    let (mut left, mut right) = (vec![0; size], vec![size; size]);
    for head in 1..size {
        left[head] = head - 1;
        while left[head] > 0 && below(head, left[head]) {
            left[head] = left[left[head]];
        }
    }
    for head in (1..size).rev() {
        right[head] = head + 1;
        while right[head] < size && below(head, right[head]) {
            right[head] = right[right[head]];
        }
    }
    let crosses =
        |word: usize, head: usize| head != 0 && !(left[head] < word && word < right[head]);
    (1..size).filter(|&word| crosses(word, heads[word - 1])).collect()
}
