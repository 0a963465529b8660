//! Makes UD's words of the treebank's: it splits *del* and `Banco_Central`, and joins clitics.

use super::phrases::{Node, Phrases, Role, State, Token};
use super::{Piece, Respelling};
use crate::lang::en;
use crate::query::Expression;
use crate::sentence::{
    Attributes, Builder, NodeId, Position, Step, Surface, Tree, Word, WordNumber,
};
use crate::{Result, Text};

/// A word on its way through the rules.
#[derive(Clone)]
struct Draft {
    form: Text,
    lemma: Option<Text>,
    tag: Text,
    /// The first rule that may still change it.
    next_rule: usize,
    /// The form of the token that it starts. It has none if it goes on with the one before.
    token: Option<Text>,
    /// Whether it is all of that token.
    is_whole: bool,
}

/// The parts of the text between the matches, without those that are empty.
fn cut<'t>(text: &'t str, at: &Expression) -> Vec<&'t str> {
    let (mut parts, mut start) = (Vec::new(), 0);
    while let Some(found) = at.ranges_from(text, start).filter(|groups| !groups[0].is_empty()) {
        parts.push(&text[start..found[0].start]);
        start = found[0].end;
    }
    parts.push(&text[start..]);
    parts.retain(|part| !part.is_empty());
    parts
}

fn filled(template: &str, groups: &[&str]) -> Text {
    let mut parts = template.split('$');
    let mut text = Text::from(parts.next().unwrap_or_default());
    for part in parts {
        match part.chars().next().and_then(|digit| digit.to_digit(10)) {
            Some(group) => text.extend([groups[group as usize], &part[1..]]),
            None => text.extend(["$", part]),
        }
    }
    text
}

impl Draft {
    fn split(&self, at: &Expression) -> Vec<Self> {
        let (forms, lemmas) = (cut(&self.form, at), cut(self.lemma.as_deref().unwrap_or(""), at));
        let piece = |(place, &form): (usize, &&str)| {
            let lemma = if lemmas.len() == forms.len() { lemmas[place] } else { form };
            let lemma = self.lemma.as_ref().map(|_| lemma.into());
            Self {
                form: form.into(),
                lemma,
                token: Some(form.into()),
                is_whole: true,
                ..self.clone()
            }
        };
        forms.iter().enumerate().map(piece).filter(|_| forms.len() > 1).collect()
    }

    fn expand(&self, regex: &Expression, pieces: &[Piece]) -> Vec<Self> {
        let Some(groups) = regex.groups(&self.form) else { return Vec::new() };
        let word = |piece: &Piece| {
            let form = filled(&piece.form, &groups);
            let lemma = match (&piece.lemma, &piece.tag) {
                (Some(lemma), _) => Some(filled(lemma, &groups)),
                (None, Some(_)) => Some(form.to_lowercase()),
                (None, None) => self.lemma.clone(),
            };
            let tag = piece.tag.as_ref().unwrap_or(&self.tag).clone();
            Self { form, lemma, tag, token: None, is_whole: false, ..*self }
        };
        let mut words: Vec<_> =
            pieces.iter().map(word).filter(|word| !word.form.is_empty()).collect();
        match &mut words[..] {
            [only] if self.is_whole => {
                (only.token, only.is_whole) = (Some(only.form.clone()), true)
            }
            [first, ..] => first.token.clone_from(&self.token),
            [] => {}
        }
        words
    }
}

impl Phrases<'_> {
    /// Gives the sentence its words. Says whether any differs from the tree's.
    pub fn spell(&mut self, surface: Option<&Surface>) -> bool {
        let (tree, mut is_changed, mut pending) = (self.tree, false, Vec::new());
        let leaves = tree.word_nodes();
        self.words.reserve(leaves.len() + 8);
        self.states.reserve(leaves.len() + 8);
        self.tokens.reserve(leaves.len() + 8);
        for (position, &leaf) in Position::enumerate(leaves) {
            let (node, form) = (self.numbers[leaf], Text::from(tree.text(leaf)));
            let attributes = tree.attributes(self.nodes[node].source);
            let morph = self.morphs.len();
            let items = attributes.and_then(|own| own.features.as_deref()).unwrap_or_default();
            let items = items.split(['(', ')', ',', '.', '|', ' ']).filter(|item| !item.is_empty());
            self.morphs.extend(items.map(Text::from_str_to_lowercase));
            let (lemma, tag) =
                (attributes.and_then(|own| own.lemma.clone()), self.kind(node).label.clone());
            pending.push(Draft {
                token: Some(form.clone()),
                form,
                lemma,
                tag,
                next_rule: 0,
                is_whole: true,
            });
            while let Some(draft) = pending.pop() {
                let own = self.add_word(node, &draft, morph);
                let Some(parts) = self.respell(own, draft) else { continue };
                is_changed = true;
                if parts.len() > 1 {
                    self.nodes[node].role = Role::Split;
                } else if let [only] = &parts[..] {
                    let edge = attributes.and_then(|own| own.edge.as_deref()).unwrap_or_default();
                    if own == node {
                        self.nodes[node].kind = self.kinds.number(&only.tag, edge, self.mapping);
                    }
                }
                pending.extend(parts.into_iter().rev());
            }
            if let Some(last) = self.tokens.last_mut() {
                last.is_spaced = surface.and_then(|it| it.gap(position)).map(|gap| !gap.is_empty());
            }
        }
        is_changed
    }

    /// Adds a word for the node, or for a new piece of it if it is split. Gives the word's node.
    fn add_word(&mut self, whole: usize, draft: &Draft, morph: usize) -> usize {
        let mut node = whole;
        if self.nodes[whole].role == Role::Split {
            let Node { source, ref children, .. } = self.nodes[whole];
            let (place, kind) = (children.len(), self.kinds.number(&draft.tag, "", self.mapping));
            node = self.nodes.len();
            self.nodes[whole].children.push(node);
            self.nodes.push(Node {
                kind,
                source,
                parent: Some(whole),
                place,
                role: Role::Piece,
                ..Node::default()
            });
        }
        self.nodes[node].head = Some(self.words.len());
        self.tokens.extend(draft.token.clone().map(|form| Token { form, is_spaced: None }));
        let lemma = draft.lemma.clone().unwrap_or(Word::UNKNOWN);
        self.states.push(State {
            node,
            token: self.tokens.len() - 1,
            folded: draft.form.to_lowercase(),
            folded_lemma: lemma.to_lowercase(),
            morph: morph..self.morphs.len(),
            ..State::default()
        });
        self.words.push(Word {
            lemma,
            tag: draft.tag.clone(),
            ..Word::new(draft.form.clone(), WordNumber::ROOT, "root")
        });
        node
    }

    /// Takes the last word back.
    fn remove_word(&mut self, node: usize, draft: &Draft) {
        self.words.pop();
        self.states.pop();
        self.tokens.pop_if(|_| draft.token.is_some());
        self.nodes[node].head = None;
        if let (Role::Piece, Some(whole)) = (self.nodes[node].role, self.nodes[node].parent) {
            self.nodes[whole].children.pop();
            self.nodes.pop();
        }
    }

    /// Applies the first rule that changes the last word. That word is then taken back, and these
    /// are to be added in its place.
    fn respell(&mut self, node: usize, mut draft: Draft) -> Option<Vec<Draft>> {
        let mapping = self.mapping;
        for place in 0..self.kind(node).words.len() {
            let number = self.kind(node).words[place];
            let rule = &mapping.words[number];
            if number < draft.next_rule || !self.fits_any(&rule.subjects, node) {
                continue;
            }
            draft.next_rule = number + 1;
            let parts = match &rule.action {
                Respelling::Split(at) => draft.split(at),
                Respelling::Into(regex, pieces) => draft.expand(regex, pieces),
                Respelling::Join(..) | Respelling::Contract(_) if self.words.len() == 1 => continue,
                Respelling::Join(mark, features) => {
                    self.remove_word(node, &draft);
                    let ending = self.lean(&draft, mark);
                    let host = self.words.len() - 1;
                    self.words[host].form.push_str(&ending);
                    self.states[host].folded = self.words[host].form.to_lowercase();
                    let own = Some(self.words[host].features.clone()).filter(|own| own != "_");
                    let all: Vec<_> = own.iter().chain(features).map(Text::as_str).collect();
                    self.words[host].features =
                        if all.is_empty() { Word::UNKNOWN } else { all.join("|").into() };
                    return Some(Vec::new());
                }
                Respelling::Contract(mark) => {
                    self.remove_word(node, &draft);
                    let form = self.lean(&draft, mark);
                    return Some(vec![Draft { form, token: None, is_whole: false, ..draft }]);
                }
            };
            if !parts.is_empty() {
                self.remove_word(node, &draft);
                return Some(parts);
            }
        }
        None
    }

    /// Adds the word to the last token, and takes the mark off both. Gives the word without it.
    fn lean(&mut self, draft: &Draft, mark: &Expression) -> Text {
        let plain = |text: &Text| match cut(text, mark).concat() {
            rest if rest.is_empty() => text.clone(),
            rest => rest.into(),
        };
        let (host, token, form) = (self.words.len() - 1, self.tokens.len() - 1, plain(&draft.form));
        self.words[host].form = plain(&self.words[host].form);
        self.states[host].folded = self.words[host].form.to_lowercase();
        self.tokens[token].form = plain(&self.tokens[token].form) + form.as_str();
        form
    }

    /// The text that the tokens spell. Where the record has no spacing, it is a writer's usual one.
    pub fn surface(&self) -> Surface {
        let forms: Vec<_> = self.tokens.iter().map(|token| token.form.as_str()).collect();
        let usual = en::spaces_after(&forms, &vec![""; forms.len()]);
        let (mut text, mut places) =
            (String::with_capacity(8 * forms.len()), Vec::with_capacity(forms.len()));
        for (at, (token, usual)) in self.tokens.iter().zip(usual).enumerate() {
            places.push(text.len()..text.len() + token.form.len());
            text.push_str(&token.form);
            if at + 1 < forms.len() && token.is_spaced.unwrap_or(usual) {
                text.push(' ');
            }
        }
        let words = self.states.iter().map(|state| places[state.token].clone()).collect();
        Surface { text, words, ..Surface::default() }
    }

    /// The tree as it was given, but with UD's words. The pieces of a word stand side by side.
    pub fn respelled_tree(&self) -> Result<Tree> {
        let (tree, mut builder) = (self.tree, Builder::with_capacity(self.tree.nodes().len()));
        let words_of = |leaf: NodeId| {
            let node = &self.nodes[self.numbers[leaf]];
            let pieces = node.children.iter().filter_map(|&piece| self.nodes[piece].head);
            pieces.chain(node.head.filter(|_| node.role != Role::Split))
        };
        let (mut ranks, mut count) = (vec![0; tree.nodes().len()], 0);
        for leaf in tree.leaves() {
            ranks[leaf] = count;
            count += words_of(leaf).count().max(1);
        }
        let is_tag = |node| tree.is_preterminal(node) && !tree.is_trace(tree.first_child(node));
        for step in tree.walk(NodeId::TOP) {
            match step {
                Step::Open(node) | Step::Close(node) if is_tag(node) => {}
                Step::Open(node) => {
                    builder.open(tree.text(node));
                    builder.inherit(tree, node);
                }
                Step::Close(_) => builder.close(),
                Step::Leaf(leaf) if tree.is_trace(leaf) => {
                    builder.leaf_at(tree.text(leaf), ranks[leaf])
                }
                Step::Leaf(leaf) => {
                    let mut own =
                        tree.preterminal(leaf).and_then(|tag| tree.attributes(tag)).cloned();
                    for (rank, word) in
                        (ranks[leaf]..).zip(words_of(leaf).map(|at| &self.words[at]))
                    {
                        builder.open(word.tag.clone());
                        let lemma = Some(word.lemma.clone()).filter(|lemma| lemma != "_");
                        let attributes = Attributes { lemma, ..own.take().unwrap_or_default() };
                        if attributes != Attributes::default() {
                            builder.annotate(attributes);
                        }
                        builder.leaf_at(word.form.clone(), rank);
                        builder.close();
                    }
                }
            }
        }
        builder.finish()
    }
}
