//! The enhanced graph and multiword tokens as our JSON has them.

use serde::{Deserialize, Serialize};

use crate::sentence::{
    DependencyTree, Deps, EmptyNode, EnhancedArc, GraphId, MultiwordToken, Word, WordNumber,
};
use crate::{Error, Result, Text};

/// A word is its number, and an empty node a string such as `"5.1"`.
#[derive(Serialize, Deserialize)]
#[serde(untagged)]
pub enum Id {
    Word(usize),
    Empty(String),
}

/// Head, dependent and relation.
pub type Triple = (Id, Id, Text);

#[derive(Serialize, Deserialize)]
pub struct Empty {
    id: Id,
    word: Text,
    lemma: Text,
    upos: Text,
    tag: Text,
    features: Text,
    misc: Text,
}

/// A multiword token. Its words count from 1.
#[derive(Serialize, Deserialize)]
pub struct Token {
    first: usize,
    last: usize,
    text: Text,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    features: Option<Text>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    misc: Option<Text>,
}

pub fn tokens(arcs: &DependencyTree) -> Vec<Token> {
    let token = |own: &MultiwordToken| {
        let [features, misc] = [&own.features, &own.misc].map(|it| (it != "_").then(|| it.clone()));
        Token {
            first: own.first.get(),
            last: own.last.get(),
            text: own.form.clone(),
            features,
            misc,
        }
    };
    arcs.tokens.iter().map(token).collect()
}

/// The tokens of a sentence that has so many words.
pub fn restored_tokens(tokens: Vec<Token>, size: usize) -> Result<Vec<MultiwordToken>> {
    let mut done = 0;
    let token = |Token { first, last, text, features, misc }| {
        if first <= std::mem::replace(&mut done, last) || last < first || last > size {
            let cure = "give each its own words, in order";
            return Err(Error::format(format!("{first}-{last} is no multiword token; {cure}")));
        }
        let [first, last] = [first, last].map(WordNumber::new);
        let [features, misc] = [features, misc].map(|own| own.unwrap_or(Word::UNKNOWN));
        Ok(MultiwordToken { first, last, form: text, features, misc })
    };
    tokens.into_iter().map(token).collect()
}

fn id(id: GraphId) -> Id {
    if id.empty == 0 { Id::Word(id.word.get()) } else { Id::Empty(id.to_string()) }
}

pub fn triples(arcs: &DependencyTree) -> Vec<Triple> {
    let triple =
        |(head, dependent, relation): (_, _, &str)| (id(head), id(dependent), relation.into());
    arcs.graph().into_iter().map(triple).collect()
}

pub fn empty_nodes(arcs: &DependencyTree) -> Vec<Empty> {
    let empty = |node: &EmptyNode| {
        let Word { form, lemma, upos, tag, features, misc, .. } = node.word.clone();
        Empty { id: id(node.id), word: form, lemma, upos, tag, features, misc }
    };
    arcs.empty_nodes.iter().map(empty).collect()
}

/// Gives arcs that have no graph this one.
pub fn restore(arcs: &mut DependencyTree, triples: Vec<Triple>, empty: Vec<Empty>) -> Result<()> {
    let unknown = |id: &dyn std::fmt::Display| {
        let id = crate::error::quoted(&id.to_string());
        Error::format(format!("the enhanced graph has no node {id}; correct or remove its arc"))
    };
    let read = |id: Id| match id {
        Id::Word(word) => {
            WordNumber::exactly(word).map(GraphId::word).ok_or_else(|| unknown(&word))
        }
        Id::Empty(text) => text.parse().map_err(|()| unknown(&text)),
    };
    for Empty { id, word, lemma, upos, tag, features, misc } in empty {
        let id: GraphId = read(id)?;
        let is_next = arcs.empty_nodes.last().is_none_or(|before| before.id < id);
        if id.empty == 0 || id.word.get() > arcs.words().len() || !is_next {
            let cure = "number each after its word, as \"5.1\", in order";
            return Err(Error::format(format!("{id} is no place for an empty node; {cure}")));
        }
        let word =
            Word { lemma, upos, tag, features, misc, ..Word::new(word, WordNumber::ROOT, "_") };
        arcs.empty_nodes.push(EmptyNode { id, word });
    }
    for (head, dependent, relation) in triples {
        let (head, dependent) = (read(head)?, read(dependent)?);
        if head != GraphId::ROOT && arcs.node(head).is_none() {
            return Err(unknown(&head));
        }
        let word = match arcs.empty_nodes.binary_search_by_key(&dependent, |node| node.id) {
            Ok(at) => &mut arcs.empty_nodes[at].word,
            Err(_) if arcs.node(dependent).is_some() => &mut arcs.words_mut()[dependent.word],
            Err(_) => return Err(unknown(&dependent)),
        };
        if let Deps::Arcs(column) = &mut word.enhanced {
            let arc = EnhancedArc { head, relation };
            column.insert(column.partition_point(|other| *other < arc), arc);
        }
    }
    Ok(())
}
