//! What each of Ssurgeon's operations does to a sentence.

use super::graph::{Graph, set_item};
use crate::error::quoted;
use crate::query::Expression;
use crate::sentence::{MultiwordToken, Word, WordNumber};
use crate::{Error, Result, Text};

/// A place in a rule's list of names.
pub type Name = usize;

pub enum Column {
    Form,
    Lemma,
    Tag,
    Upos,
    Features,
}

/// A change to one word.
pub enum Setting {
    Column(Column, Text),
    /// Gives a feature this value, or removes it.
    Feature(Text, Option<Text>),
    Joined(bool),
}

pub enum Place {
    First,
    Last,
    Before(Name),
    After(Name),
}

pub enum Operation {
    AddEdge { governor: Name, dependent: Name, relation: Text },
    RemoveEdge { governor: Name, dependent: Name, relation: Option<Text> },
    RemoveNamedEdge(Name),
    RelabelNamedEdge(Name, Text),
    ReattachNamedEdge { edge: Name, governor: Option<Name>, dependent: Option<Name> },
    KillAllIncomingEdges(Name),
    SetRoot(Name),
    SetPhraseHead { words: Vec<Name>, head: usize, relation: Text },
    EditNode(Name, Vec<Setting>),
    AddDep { governor: Name, relation: Text, place: Place, settings: Vec<Setting> },
    Delete(Name),
    DeleteLeaf(Name),
    KillNonRootedNodes,
    MergeNodes(Vec<Name>, Vec<Setting>),
    SplitWord { word: Name, pieces: Vec<Piece>, head: usize, relation: Text },
    CombineMwt(Vec<Name>, Option<Text>),
}

/// One of the words that `splitWord` makes.
pub struct Piece {
    /// Its form is what the groups take of the whole word, or else this very text.
    pub form: Result<Expression, Text>,
    pub name: Option<Name>,
}

impl Graph<'_> {
    fn set(&mut self, word: usize, settings: &[Setting]) {
        for setting in settings {
            let Word { form, lemma, tag, upos, features, .. } = &mut self.words[word];
            match setting {
                Setting::Column(column, value) => match column {
                    Column::Form => form,
                    Column::Lemma => lemma,
                    Column::Tag => tag,
                    Column::Upos => upos,
                    Column::Features => features,
                }
                .clone_from(value),
                Setting::Feature(name, value) => {
                    set_item(features, name, value.as_deref());
                    let mut items: Vec<_> = features.split('|').collect();
                    items.sort_by_key(|item| item.to_lowercase());
                    *features = items.join("|").into();
                }
                Setting::Joined(joined) => self.set_joined(word, *joined),
            }
        }
    }

    /// The words in the sentence's order, in which they must be neighbours.
    fn stretch(&self, words: &[usize]) -> Result<Vec<usize>> {
        let mut places: Vec<_> = words.iter().filter_map(|&word| self.place(word)).collect();
        places.sort_unstable();
        places.dedup();
        if places.windows(2).any(|pair| pair[0] + 1 != pair[1]) {
            return Err(Error::usage("its words are not neighbours; join them with \".\""));
        }
        Ok(places.into_iter().map(|place| self.order[place]).collect())
    }

    /// Drops the edges among the words, and gives the head all that lead in or out.
    fn gather(&mut self, words: &[usize], head: usize) {
        let is_inside = |word: Option<usize>| word.is_some_and(|word| words.contains(&word));
        self.unlink(|edge| is_inside(edge.governor) && is_inside(Some(edge.dependent)));
        for edge in self.edges.iter_mut().flatten() {
            if is_inside(edge.governor) {
                edge.governor = Some(head);
            } else if is_inside(Some(edge.dependent)) {
                edge.dependent = head;
            }
        }
    }

    fn merge(&mut self, words: &[usize], settings: &[Setting]) -> Result<()> {
        let words = self.stretch(words)?;
        let leads_in = |&&word: &&usize| {
            let outside = |governor: Option<usize>| governor.is_none_or(|at| !words.contains(&at));
            self.edges().any(|edge| edge.dependent == word && outside(edge.governor))
        };
        let head = *words.iter().find(leads_in).unwrap_or(&words[0]);
        self.unlink(|edge| edge.dependent != head && words.contains(&edge.dependent));
        self.gather(&words, head);
        let joined = self.is_joined(words[words.len() - 1]);
        let all = |column: fn(&Word) -> &str| -> Text {
            words.iter().map(|&word| column(&self.words[word])).collect()
        };
        let (form, lemma) = (all(|word| &word.form), all(|word| word.lemma.trim_matches('_')));
        self.words[head].form = form;
        self.words[head].lemma = if lemma.is_empty() { Word::UNKNOWN } else { lemma };
        self.order.retain(|word| *word == head || !words.contains(word));
        self.set_joined(head, joined);
        self.set(head, settings);
        Ok(())
    }

    /// Gives the new words. The old one is their head.
    fn split(&mut self, word: usize, pieces: &[Piece], head: usize) -> Result<Vec<usize>> {
        let whole = self.words[word].form.clone();
        let form = |piece: &Piece| match &piece.form {
            Ok(regex) => {
                let groups = regex.groups(&whole).unwrap_or_default();
                groups.into_iter().skip(1).collect::<Text>()
            }
            Err(exact) => exact.clone(),
        };
        let forms: Vec<_> = pieces.iter().map(form).collect();
        if forms.iter().any(|form| form.is_empty()) {
            let word = quoted(&whole);
            return Err(Error::usage(format!(
                "a -regex takes nothing of {word}; narrow the pattern"
            )));
        }
        let (start, joined) = (self.place(word).unwrap_or_default(), self.is_joined(word));
        let mut words = Vec::new();
        for (at, form) in forms.into_iter().enumerate() {
            let blank = || Word::new("", WordNumber::ROOT, "");
            let new = if at == head { word } else { self.insert(start + at, blank()) };
            (self.words[new].form, self.token_of[new]) = (form, self.token_of[word]);
            words.push(new);
        }
        for (at, &new) in words.iter().enumerate() {
            self.set_joined(new, joined || at + 1 < words.len());
        }
        Ok(words)
    }

    fn combine(&mut self, words: &[usize], form: Option<&Text>) -> Result<()> {
        let words = self.stretch(words)?;
        let last = words[words.len() - 1];
        let own: Text = words.iter().map(|&word| self.words[word].form.as_str()).collect();
        let (form, joined) = (form.cloned().unwrap_or(own), self.is_joined(last));
        let same =
            self.token_of[last].filter(|&at| words.iter().all(|&w| self.token_of[w] == Some(at)));
        if let Some(token) = same {
            self.tokens[token].form = form;
            return Ok(());
        }
        let (first, features, misc) = (WordNumber::ROOT, Word::UNKNOWN, Word::UNKNOWN);
        for word in words {
            set_item(&mut self.words[word].misc, "SpaceAfter", None);
            self.token_of[word] = Some(self.tokens.len());
        }
        self.tokens.push(MultiwordToken { first, last: first, form, features, misc });
        self.set_joined(last, joined);
        Ok(())
    }
}

impl Operation {
    /// As in Ssurgeon, nothing happens if a name is not in this match or its word is gone.
    pub fn perform(&self, graph: &mut Graph, named: &mut [Option<usize>]) -> Result<()> {
        self.attempt(graph, named).unwrap_or(Ok(()))
    }

    fn attempt(&self, graph: &mut Graph, named: &mut [Option<usize>]) -> Option<Result<()>> {
        let word = |name: &Name| named[*name].filter(|&word| graph.place(word).is_some());
        let words = |names: &[Name]| names.iter().map(word).collect::<Option<Vec<_>>>();
        match self {
            Self::AddEdge { governor, dependent, relation } => {
                let (governor, dependent) = (Some(word(governor)?), word(dependent)?);
                let new = (governor, dependent, relation);
                if graph.edges().all(|edge| (edge.governor, edge.dependent, &edge.relation) != new)
                {
                    graph.link(governor, dependent, relation);
                }
            }
            Self::RemoveEdge { governor, dependent, relation } => {
                let ends = (Some(word(governor)?), word(dependent)?);
                let fits = |own: &Text| relation.as_ref().is_none_or(|relation| relation == own);
                graph
                    .unlink(|edge| (edge.governor, edge.dependent) == ends && fits(&edge.relation));
            }
            Self::RemoveNamedEdge(edge) => graph.edges[named[*edge]?] = None,
            Self::RelabelNamedEdge(edge, relation) => {
                graph.edges[named[*edge]?].as_mut()?.relation.clone_from(relation);
            }
            Self::ReattachNamedEdge { edge, governor, dependent } => {
                let end =
                    |name: &Option<Name>| name.as_ref().map_or(Some(None), |n| word(n).map(Some));
                let (governor, dependent) = (end(governor)?, end(dependent)?);
                let edge = graph.edges[named[*edge]?].as_mut()?;
                edge.governor = governor.or(edge.governor);
                edge.dependent = dependent.unwrap_or(edge.dependent);
            }
            Self::KillAllIncomingEdges(name) => {
                let word = word(name)?;
                graph.unlink(|edge| edge.dependent == word && edge.governor.is_some());
            }
            Self::SetRoot(name) => {
                let word = word(name)?;
                if !graph.edges().any(|edge| edge.dependent == word && edge.governor.is_none()) {
                    graph.unlink(|edge| edge.dependent == word || edge.governor.is_none());
                    graph.link(None, word, "root");
                }
            }
            Self::SetPhraseHead { words: names, head, relation } => {
                let words = words(names)?;
                let head = words[*head];
                graph.gather(&words, head);
                let others = words.into_iter().filter(|&word| word != head);
                others.for_each(|word| graph.link(Some(head), word, relation));
            }
            Self::EditNode(name, settings) => graph.set(word(name)?, settings),
            Self::AddDep { governor, relation, place, settings } => {
                let governor = word(governor)?;
                let place = match place {
                    Place::First => 0,
                    Place::Last => graph.order.len(),
                    Place::Before(name) => graph.place(word(name)?)?,
                    Place::After(name) => graph.place(word(name)?)? + 1,
                };
                let new = graph.insert(place, Word::new("", WordNumber::ROOT, ""));
                graph.set(new, settings);
                graph.link(Some(governor), new, relation);
            }
            Self::Delete(name) => {
                graph.below(vec![word(name)?]).into_iter().for_each(|word| graph.remove(word));
            }
            Self::DeleteLeaf(name) => {
                let word = word(name)?;
                if graph.edges().all(|edge| edge.governor != Some(word)) {
                    graph.remove(word);
                }
            }
            Self::KillNonRootedNodes => {
                let roots = graph.edges().filter(|edge| edge.governor.is_none());
                let rooted = graph.below(roots.map(|edge| edge.dependent).collect());
                let loose = (0..graph.words.len()).filter(|word| !rooted.contains(word));
                loose.for_each(|word| graph.remove(word));
            }
            Self::MergeNodes(names, settings) => {
                return Some(graph.merge(&words(names)?, settings));
            }
            Self::SplitWord { word: name, pieces, head, relation } => {
                let old = word(name)?;
                return Some(graph.split(old, pieces, *head).map(|words| {
                    for (piece, new) in pieces.iter().zip(words) {
                        piece.name.into_iter().for_each(|name| named[name] = Some(new));
                        if new != old {
                            graph.link(Some(old), new, relation);
                        }
                    }
                }));
            }
            Self::CombineMwt(names, form) => {
                return Some(graph.combine(&words(names)?, form.as_ref()));
            }
        }
        None
    }
}
