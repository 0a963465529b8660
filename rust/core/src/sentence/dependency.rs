//! Dependency trees, with all that a CoNLL-U sentence can hold.

use std::hash::{Hash, Hasher};

use serde::{Deserialize, Serialize};

use super::{ByHead, Deps, EmptyNode, MultiwordToken, Position, WordNumber};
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
    pub head: WordNumber,
    pub relation: Text,
    pub enhanced: Deps,
    pub misc: Text,
}

impl Word {
    pub const UNKNOWN: Text = Text::const_new("_");

    pub fn new(form: impl Into<Text>, head: WordNumber, relation: impl Into<Text>) -> Self {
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
    #[inline]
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

    fn analysis(&self) -> (WordNumber, [&str; 6]) {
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
    pub other_roots: Vec<(WordNumber, Text)>,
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

    /// Why the words would not make a tree, if they would not, and at which word.
    pub fn check(words: &[Word]) -> Result<(), (WordNumber, Error)> {
        let name = |word: WordNumber| format!("{word} ({})", quoted(&words[word].form));
        let list = |numbers: &[WordNumber]| {
            let shown: Vec<_> = numbers.iter().take(8).map(WordNumber::to_string).collect();
            match shown.split_last() {
                Some(_) if numbers.len() > shown.len() => shown.join(", ") + " and more",
                Some((last, rest)) if !rest.is_empty() => format!("{} and {last}", rest.join(", ")),
                _ => shown.concat(),
            }
        };
        let fault = |word: WordNumber, cause: String| Err((word, Error::format(cause)));
        let size = words.len();
        if size == 0 {
            return fault(WordNumber::FIRST, "this sentence has no words".into());
        }
        for (word, Word { head, form, .. }) in WordNumber::enumerate(words) {
            if form.is_empty() {
                return fault(word, format!("word {word} is empty; give it a form"));
            } else if head.get() > size {
                // The largest number stands for all that are larger.
                let head = if *head == WordNumber::MAX {
                    "the head".into()
                } else {
                    format!("head {head}")
                };
                return fault(word, format!("{head} of word {} is outside 0..{size}", name(word)));
            } else if *head == word {
                return fault(
                    word,
                    format!("word {} heads itself; give it another head", name(word)),
                );
            }
        }
        let roots: Vec<_> =
            WordNumber::all(size).filter(|&word| words[word].head.is_root()).collect();
        let mut visitor = ByHead::new(size, None);
        for start in WordNumber::all(size) {
            let mut word = start;
            while !word.is_root() && visitor[word].is_none() {
                visitor[word] = Some(start);
                word = words[word].head;
            }
            if visitor[word] == Some(start) {
                let next = |&at: &WordNumber| Some(words[at].head).filter(|&head| head != word);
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
        let kept = |word: WordNumber| {
            let (old, new) = (&self.words[word], &copy.words[word]);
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

    /// Each word's head.
    pub fn heads(&self) -> Vec<WordNumber> {
        self.words.iter().map(|word| word.head).collect()
    }

    /// Each head's dependents in order.
    pub fn dependents(&self) -> ByHead<Vec<WordNumber>> {
        let mut dependents = ByHead::new(self.words.len(), Vec::new());
        for (number, word) in WordNumber::enumerate(&self.words) {
            dependents[word.head].push(number);
        }
        dependents
    }

    /// How far each word is below the root, which is 1.
    pub fn depths(&self) -> Vec<usize> {
        let dependents = self.dependents();
        let (mut depths, mut pending) = (ByHead::new(self.words.len(), 0), vec![WordNumber::ROOT]);
        while let Some(head) = pending.pop() {
            dependents[head].iter().for_each(|&word| depths[word] = depths[head] + 1);
            pending.extend(&dependents[head]);
        }
        depths.without_root()
    }

    /// The words whose arc passes over a word that is not below their head.
    pub fn crossing_arcs(&self) -> Vec<Position> {
        crossing_arcs(&self.heads())
    }

    /// The heads after each crossing arc is lifted to the nearest ancestor where it crosses
    /// nothing (Nivre and Nilsson 2005).
    pub fn projective_heads(&self) -> Vec<WordNumber> {
        let mut heads = self.heads();
        // Lifting only the shortest arc is minimal, but takes a pass for each step. Past this
        // many, all go up together, and their climb doubles with each pass.
        const CAREFUL_PASSES: usize = 64;
        for pass in 0.. {
            let mut crossing = crossing_arcs(&heads);
            if crossing.is_empty() {
                break;
            }
            crossing.sort_by_key(|&word| word.number().distance(heads[word]));
            let before = heads.clone();
            let lifted = if pass < CAREFUL_PASSES { 1 } else { crossing.len() };
            for &word in &crossing[..lifted] {
                for _ in 0..1usize << pass.saturating_sub(2 * CAREFUL_PASSES).min(20) {
                    match heads[word].position().and_then(|head| before[head].word()) {
                        Some(above) => heads[word] = above,
                        None => break,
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

fn crossing_arcs(heads: &[WordNumber]) -> Vec<Position> {
    const ROOT: WordNumber = WordNumber::ROOT;
    let (size, words) = (heads.len(), WordNumber::all(heads.len()));
    // In these two, the root stands for no word.
    let (mut first_child, mut sibling) = (ByHead::new(size, ROOT), ByHead::new(size, ROOT));
    for (word, &head) in WordNumber::enumerate(heads) {
        sibling[word] = std::mem::replace(&mut first_child[head], word);
    }
    // A word is below a head if its number in a depth-first walk lies in the head's range.
    let (mut enter, mut leave) = (ByHead::new(size, 0), ByHead::new(size, 0));
    let (mut word, mut count) = (first_child[ROOT], 0usize);
    while !word.is_root() {
        count += 1;
        enter[word] = count;
        let mut next = first_child[word];
        while next.is_root()
            && let Some(at) = word.position()
        {
            leave[word] = count;
            next = sibling[word];
            word = heads[at];
        }
        word = next;
    }
    // The nearest word on each side of a head that is not below it, found by jumping over the
    // stretches of those that are.
    let below =
        |head: WordNumber, word: WordNumber| (enter[head]..=leave[head]).contains(&enter[word]);
    let (mut left, mut right) = (ByHead::new(size, ROOT), ByHead::new(size, words.end));
    for head in words.clone() {
        left[head] = head.previous();
        while !left[head].is_root() && below(head, left[head]) {
            left[head] = left[left[head]];
        }
    }
    for head in words.clone().rev() {
        right[head] = head.next();
        while right[head] < words.end && below(head, right[head]) {
            right[head] = right[right[head]];
        }
    }
    let crosses = |word: WordNumber, head: WordNumber| {
        !(head.is_root() || left[head] < word && word < right[head])
    };
    Position::all(size).filter(|&at| crosses(at.number(), heads[at])).collect()
}
