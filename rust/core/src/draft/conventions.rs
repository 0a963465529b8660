//! What a converter asks of a treebank's labels and of a dependency scheme.

use super::{Constituent, DraftArcs, DraftTree, Empty, Gap, ProjectiveTree, Traits};
use crate::heads::HeadRules;
use crate::learn::Value;
use crate::sentence::{DependencyTree, Tree, Word, WordNumber, label};
use crate::{Result, Text};

/// A treebank's tags and phrase labels, and its language's classes of words. Stored converters
/// were trained with these answers, so those that feed a classifier must not change.
pub trait TagSet: Sync {
    /// The class of words that behave like this one, or 0. `word` is its hash in lower case.
    fn word_class(&self, word: Value) -> Value;

    /// The tag under the one name that models know it by.
    fn usual_tag<'a>(&self, tag: &'a str) -> &'a str;

    /// The word that a form stands for, where its tag tells.
    fn usual_word<'a>(&self, word: &'a str, _tag: &str) -> &'a str {
        word
    }

    fn is_punctuation(&self, tag: &str) -> bool {
        label::is_punctuation(tag)
    }

    /// Whether tags may have function tags, as phrase labels do.
    fn has_word_functions(&self) -> bool {
        false
    }

    fn traits(&self, tag: &str, word_class: Value) -> Traits;

    /// Whether a tag or phrase label is that of a coordinating conjunction.
    fn is_conjunction(&self, label: &str) -> bool;

    /// The universal tag that a word's label from another tag set stands for.
    fn universal_tag(&self, label: &str) -> Option<&'static str>;

    /// The phrase label that a label stands for. `is_known` says whether the model has seen it.
    fn phrase_label(&self, label: &str, is_known: bool) -> Text;

    /// A label for a phrase whose own is unknown, from its head child's and its first child's.
    fn guessed_label(&self, head: &str, first: &str) -> &'static str;

    /// The tables of syntactic heads, and of content-word heads.
    fn syntactic_heads(&self) -> &HeadRules;
    fn content_heads(&self) -> &HeadRules;

    /// If the label is that of a wh-phrase, the label that the phrase would have in its own place.
    fn without_wh<'a>(&self, label: &'a str) -> Option<&'a str>;

    /// The class of verbs that take the same complements as this word, or 0.
    fn verb_frame(&self, word: Value) -> Value;

    /// The empty elements that the treebank's guidelines state and that its trees are too few to
    /// teach, each with a function tag for its antecedent.
    fn stated_empties(&self, phrases: &DraftTree) -> Vec<(Empty, &'static str)>;

    /// The gap that a wh-phrase must have left, where a stranded preposition shows it.
    fn stated_gap(&self, phrases: &DraftTree, unit: usize) -> Option<Gap>;

    /// Whether the phrase can only be a modifier that was moved away from its noun.
    fn is_extraposed(&self, phrases: &DraftTree, unit: usize) -> bool;

    /// The tables that a new converter chooses from.
    fn head_tables(&self) -> Vec<&HeadRules>;
}

/// What the attacher may not do with two neighbouring children of a phrase.
#[derive(Clone, Copy, Default)]
pub struct Forbidden {
    /// Go on to the next child, leaving both unattached.
    pub shift: bool,
    /// Make the first depend on the second.
    pub left: bool,
    /// Make the second depend on the first.
    pub right: bool,
}

/// What a dependency scheme settles by rule. Corpora have too few of these cases for a classifier
/// to be sure of them, so they overrule the classifiers. By default nothing is settled.
pub trait Conventions: Sync {
    fn tag_set(&self) -> &dyn TagSet;

    /// Whether a moved phrase depends on the word that it left.
    fn follows_traces(&self) -> bool {
        true
    }

    /// Whether it does so in a bare tree too, whose traces must first be restored.
    fn restores_traces(&self) -> bool {
        false
    }

    /// The subjects of embedded clauses that the scheme may make objects of the verb above.
    fn raisable_subjects(&self, _: &DraftTree) -> Vec<usize> {
        Vec::new()
    }

    /// Whether one of those is raised whatever the classifier says.
    fn must_raise(&self, _: &DraftTree, _subject: usize) -> bool {
        false
    }

    /// Whether a fronted wh-phrase heads its clause, as in a free relative, where that is certain.
    fn heads_its_clause(&self, _: &DraftTree, _unit: usize) -> Option<bool> {
        None
    }

    /// Whether a clause with this relation modifies its head, as a relative clause does.
    fn is_modifying_clause(&self, _relation: &str) -> bool {
        false
    }

    /// Reshapes and marks the constructions that the scheme analyses in its own way. Gives whether
    /// any unit was relinked.
    fn reshape(&self, _: &mut DraftTree) -> bool {
        false
    }

    /// Moves arcs that lead into a phrase and not to its head, once all words are attached.
    fn reattach(&self, _: &mut DraftArcs) {}

    /// Changes tags that the scheme assigns otherwise than the treebank does.
    fn retag(&self, _: &mut DraftTree) {}

    fn forbidden(&self, _: &DraftTree, _first: &Constituent, _second: &Constituent) -> Forbidden {
        Forbidden::default()
    }

    /// The word's relation to its head, if the tree states it.
    fn relation(&self, _: &DraftArcs, _token: usize, _head: usize) -> Option<&'static str> {
        None
    }

    /// Relabels another word that is in the way of the one about to get this relation.
    fn make_room_for(&self, _: &mut DraftArcs, _token: usize, _relation: &str) {}

    /// Whether the word, whose dependents are already labelled, may have this relation.
    fn allows(&self, _: &DraftArcs, _token: usize, _head: usize, _relation: &str) -> bool {
        true
    }

    /// The relation with the subtype that the head's other dependents call for.
    fn refined<'a>(&self, _: &DraftArcs, _head: usize, relation: &'a str) -> &'a str {
        relation
    }

    /// Whether punctuation may hang from a word with this relation.
    fn takes_punctuation(&self, _relation: &str) -> bool {
        true
    }

    /// Whether the word's relation allows this universal tag.
    fn fits(&self, _: &DraftArcs, _token: usize, _upos: &str) -> bool {
        true
    }

    /// Mends what the scheme forbids and only the whole sentence shows, once all else is chosen.
    fn make_valid(&self, words: &mut [Word]);

    /// Today's name for a relation of an older version of the scheme.
    fn current_relation<'a>(&self, relation: &'a str, _head_tag: &str) -> &'a str {
        relation
    }

    /// Moves the arcs that an older version of the scheme attached elsewhere.
    fn update_heads(&self, _: &DependencyTree, _heads: &mut [WordNumber]) {}

    /// If the highest chain of labels over a word is too small for its relation, the test that the
    /// chain must pass.
    fn required_top(
        &self,
        _: &ProjectiveTree,
        _node: usize,
        _: &Word,
        _top: Option<&str>,
    ) -> Option<fn(&str) -> bool> {
        None
    }

    /// The new tree with every phrase that the treebank's style requires, and in that style.
    fn well_formed(&self, tree: Tree, _: &DependencyTree) -> Result<Tree> {
        Ok(tree)
    }
}
