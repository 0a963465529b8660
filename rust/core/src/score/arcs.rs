//! Attachment scores. As in the CoNLL 2018 shared task, every word counts and subtypes do not.

use super::{ByLabel, unequal_lengths};
use crate::sentence::{DependencyTree, EnhancedArc, Word};

#[derive(Default)]
pub struct ArcTally {
    /// Longer sentences are left out.
    pub max_length: Option<usize>,
    pub too_long: usize,
    pub sentences: usize,
    pub exact: usize,
    pub words: usize,
    pub heads: usize,
    pub labeled: usize,
    pub with_subtypes: usize,
    /// The words that gold does not label `punct`, and those of them that are right.
    pub content: usize,
    pub content_labeled: usize,
    pub upos: usize,
    pub tags: usize,
    pub lemmas: usize,
    /// The enhanced arcs between words: gold's, the test side's, and those of both.
    pub gold_enhanced: usize,
    pub test_enhanced: usize,
    pub enhanced: usize,
    pub relations: ByLabel,
}

fn base(word: &Word) -> String {
    word.base_relation().to_lowercase()
}

fn enhanced(word: &Word) -> impl Iterator<Item = &EnhancedArc> {
    word.enhanced.arcs().iter().filter(|arc| arc.head.empty == 0)
}

impl ArcTally {
    /// Counts a sentence. If its words do not fit gold's, it is all wrong, and this says how.
    pub fn add(&mut self, gold: &DependencyTree, test: Option<&DependencyTree>) -> Option<String> {
        let (gold, test) = (gold.words(), test.map_or(&[][..], DependencyTree::words));
        if self.max_length.is_some_and(|limit| gold.len() > limit) {
            self.too_long += 1;
            return None;
        }
        self.sentences += 1;
        self.words += gold.len();
        self.content += gold.iter().filter(|word| word.relation != "punct").count();
        gold.iter().for_each(|word| self.relations.count(&base(word), ByLabel::GOLD));
        test.iter().for_each(|word| self.relations.count(&base(word), ByLabel::TEST));
        self.gold_enhanced += gold.iter().flat_map(enhanced).count();
        self.test_enhanced += test.iter().flat_map(enhanced).count();
        if gold.len() != test.len() {
            let [gold, test] =
                [gold, test].map(|words| words.iter().map(|w| &*w.form).collect::<Vec<_>>());
            return (!test.is_empty()).then(|| unequal_lengths(&gold, &test));
        }
        let before = self.labeled;
        for (a, b) in gold.iter().zip(test) {
            self.heads += usize::from(a.head == b.head);
            self.enhanced += enhanced(a).filter(|arc| b.enhanced.arcs().contains(arc)).count();
            self.upos += usize::from(a.upos == b.upos);
            self.tags += usize::from(a.tag == b.tag);
            self.lemmas += usize::from(a.lemma.to_lowercase() == b.lemma.to_lowercase());
            if a.head == b.head && base(a) == base(b) {
                self.labeled += 1;
                self.with_subtypes += usize::from(a.relation.eq_ignore_ascii_case(&b.relation));
                self.content_labeled += usize::from(a.relation != "punct");
                self.relations.count(&base(a), ByLabel::BOTH);
            }
        }
        self.exact += usize::from(self.labeled - before == gold.len());
        None
    }
}
