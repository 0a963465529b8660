//! Head finding, from rule tables that are data files.
//! `docs/reference/heads.md` describes their format.

mod edges;
mod table;

pub use table::HeadRules;
use table::{Rule, Search};

use crate::Result;
use crate::sentence::{Edit, Editor, NodeId, Position, Tree, label};

/// Why a child is its phrase's head.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reason<'a> {
    OnlyChild,
    /// The text of the rule.
    Rule(&'a str),
    /// A rule chose a later conjunct.
    FirstConjunct,
    /// The label has no rule, and the child's label is like it, as `N` is like `NP`.
    Projection,
    /// No rule matched.
    Default,
}

/// A child as the rules see it.
#[derive(Clone, Copy)]
pub struct Child<'a> {
    /// With its function tags.
    pub label: &'a str,
    pub category: &'a str,
    /// The word, if the child is a word or its tag.
    pub word: Option<&'a str>,
}

impl<'a> Child<'a> {
    pub fn of(tree: &'a Tree, node: NodeId) -> Self {
        if tree.is_leaf(node) {
            return Self { label: "", category: "", word: Some(tree.text(node)) };
        }
        let (label, word) =
            (tree.text(node), tree.is_preterminal(node).then(|| tree.word_under(node)));
        Self { label, category: label::category(label), word }
    }
}

impl HeadRules {
    fn is_punctuation(&self, child: &Child) -> bool {
        let bare_mark = |word: &str| !word.chars().any(char::is_alphanumeric);
        label::is_punctuation(child.category)
            || self.punctuation.iter().any(|pattern| pattern.matches(child))
            || (child.label.is_empty() && child.word.is_some_and(bare_mark))
    }

    /// The place of the head among the children, of which there is at least one. Punctuation is
    /// the head only if there is nothing else.
    pub fn choose(&self, phrase: &str, children: &[Child]) -> (usize, Reason<'_>) {
        if children.len() == 1 {
            return (0, Reason::OnlyChild);
        }
        let category = label::category(phrase);
        let own = self.rules_for(category);
        let projects = |child: &Child| {
            let core = category.strip_suffix(['P', '\'']).unwrap_or(category);
            !core.is_empty() && [core, category].contains(&child.category.trim_end_matches('\''))
        };
        let rules = own.or_else(|| self.rules_for("*")).unwrap_or_default();
        let projection = || children.iter().position(projects).filter(|_| own.is_none());
        let by_rule = |rule: &'_ Rule| self.apply(rule, children);
        let (head, reason) = projection()
            .map(|at| (at, Reason::Projection))
            .or_else(|| {
                rules.iter().find_map(|rule| Some((by_rule(rule)?, Reason::Rule(&rule.text))))
            })
            .unwrap_or_else(|| {
                let from_left = rules.last().is_none_or(|rule| rule.from_left);
                (
                    find(children, from_left, |c| !self.is_punctuation(c)).unwrap_or(0),
                    Reason::Default,
                )
            });
        self.first_conjunct(children, head).map_or((head, reason), |at| (at, Reason::FirstConjunct))
    }

    fn apply(&self, rule: &Rule, children: &[Child]) -> Option<usize> {
        let listed = |word: &str| rule.if_words.contains(&crate::spelling::folded(word));
        if !rule.if_words.is_empty() && !children.iter().any(|child| child.word.is_some_and(listed))
        {
            return None;
        }
        let first = |wanted: &dyn Fn(&Child) -> bool| {
            find(children, rule.from_left, |child| wanted(child) && !self.is_punctuation(child))
        };
        match rule.search {
            _ if rule.patterns.is_empty() => first(&|_| true),
            Search::ByPosition => first(&|child| rule.patterns.iter().any(|p| p.matches(child))),
            Search::ByLabel => rule.patterns.iter().find_map(|p| first(&|child| p.matches(child))),
        }
    }

    /// In `a, b and c` with the head `c`, the place of `a`.
    fn first_conjunct(&self, children: &[Child], head: usize) -> Option<usize> {
        let before =
            |at: usize| children[..at].iter().rposition(|child| !self.is_punctuation(child));
        let is_coordinator =
            |at: &usize| self.coordinators.iter().any(|p| p.matches(&children[*at]));
        let (mut first, mut moved) = (head, false);
        while let Some(previous) = before(first) {
            let listed = moved
                && previous + 1 < first
                && children[previous].category == children[first].category;
            match (is_coordinator(&previous), before(previous)) {
                (true, Some(conjunct)) if !is_coordinator(&conjunct) => first = conjunct,
                (false, _) if listed => first = previous,
                _ => break,
            }
            moved = true;
        }
        moved.then_some(first)
    }

    /// For each phrase that has words, its head child and why. Traces are never heads.
    pub fn head_children(&self, tree: &Tree) -> Vec<Option<(NodeId, Reason<'_>)>> {
        let (mut nodes, mut children) = (Vec::new(), Vec::new());
        let choose = |phrase| {
            nodes.clear();
            nodes.extend(tree.children(phrase).filter(|&child| !tree.span(child).is_empty()));
            if let Some(head) = edges::labelled_head(tree, &nodes).filter(|_| nodes.len() > 1) {
                return Some((head, Reason::Rule("its edge's label")));
            } else if nodes.iter().any(|&child| !edges::is_mark(tree, child)) {
                nodes.retain(|&child| !edges::is_mark(tree, child));
            }
            children.clear();
            children.extend(nodes.iter().map(|&child| Child::of(tree, child)));
            let (at, reason) =
                (!nodes.is_empty()).then(|| self.choose(tree.text(phrase), &children))?;
            Some((nodes[at], reason))
        };
        tree.nodes().map(choose).collect()
    }

    /// The head child of a phrase that holds only traces, by the same rules.
    pub fn empty_head(&self, tree: &Tree, phrase: NodeId) -> Option<NodeId> {
        let children: Vec<_> = tree.children(phrase).map(|child| Child::of(tree, child)).collect();
        let (at, _) = (!children.is_empty()).then(|| self.choose(tree.text(phrase), &children))?;
        tree.children(phrase).nth(at)
    }

    /// For each node that has words, its head word.
    pub fn head_words(&self, tree: &Tree) -> Vec<Option<Position>> {
        let children = self.head_children(tree);
        let mut words = vec![None; children.len()];
        for node in tree.nodes().rev() {
            words[node] = match children[node] {
                Some((child, _)) => words[child],
                None => tree.span(node).next(),
            };
        }
        words
    }

    /// The tree with each phrase's head word in its label, as in `VP[chase]`.
    pub fn lexicalize(&self, tree: &Tree) -> Result<Tree> {
        let heads = self.head_words(tree);
        tree.edit(NodeId::TOP, |node| match heads[node] {
            Some(head) if !tree.is_leaf(node) && !tree.is_preterminal(node) => Edit::Rename(
                format!("{}[{}]", tree.text(node), tree.text(tree.word_nodes()[head])).into(),
            ),
            _ => Edit::Keep,
        })
    }

    /// The tree with each discontinuous phrase cut down to the stretch around its head, the rest
    /// being raised (Boyd 2007), and how many phrases were cut.
    pub fn continuous(&self, tree: &Tree) -> Result<(Tree, usize)> {
        let heads = self.head_children(tree);
        let mut parents: Vec<_> = tree.nodes().map(|node| tree.parent(node)).collect();
        // For each node: its stretch of leaves, and the nodes that it could not hold.
        let mut stretch = vec![(0, 0); parents.len()];
        let mut raised = vec![Vec::new(); parents.len()];
        let mut cut = 0;
        for node in tree.nodes().rev() {
            if tree.is_leaf(node) {
                stretch[node] = (tree.leaf_rank(node), tree.leaf_rank(node) + 1);
                continue;
            }
            let mut parts: Vec<_> = tree.children(node).collect();
            tree.children(node).for_each(|child| parts.append(&mut raised[child]));
            parts.sort_by_key(|&part| stretch[part]);
            let head = heads[node].map_or(parts[0], |(child, _)| child);
            let runs: Vec<_> = parts.chunk_by(|&a, &b| stretch[a].1 == stretch[b].0).collect();
            cut += usize::from(runs.len() > 1);
            for run in runs {
                if run.contains(&head) {
                    stretch[node] = (stretch[run[0]].0, stretch[run[run.len() - 1]].1);
                    run.iter().for_each(|&part| parents[part] = Some(node));
                } else {
                    raised[node].extend(run);
                }
            }
        }
        let mut editor = Editor::new(tree);
        editor.reparent(&parents);
        Ok((editor.finish_in_word_order()?, cut))
    }
}

fn find(children: &[Child], from_left: bool, wanted: impl Fn(&Child) -> bool) -> Option<usize> {
    if from_left { children.iter().position(wanted) } else { children.iter().rposition(wanted) }
}
