//! Reads one of Ssurgeon's operations: its name, and then options such as `-edge e`.

use super::operation::{Column, Name, Operation, Piece, Place, Setting};
use crate::error::quoted;
use crate::query::{Expression, Pattern};
use crate::{Error, Result, Text};

const KEYWORDS: &str = "addEdge removeEdge removeNamedEdge relabelNamedEdge reattachNamedEdge \
    killAllIncomingEdges setRoots setPhraseHead editNode addDep delete deleteLeaf \
    killNonRootedNodes mergeNodes splitWord combineMWT";

/// The keyword as it is listed. Ssurgeon ignores its case.
fn keyword(word: &str) -> Option<&'static str> {
    KEYWORDS.split(' ').find(|known| known.eq_ignore_ascii_case(word))
}

pub fn is_operation(line: &str) -> bool {
    line.split_whitespace().next().and_then(keyword).is_some()
}

/// The line's words. Double quotes make one of several.
fn words(mut rest: &str) -> Vec<&str> {
    std::iter::from_fn(|| {
        let text = rest.trim_start();
        let in_quotes = text.strip_prefix('"').and_then(|inside| inside.split_once('"'));
        let word;
        (word, rest) = in_quotes.or(text.split_once(char::is_whitespace)).unwrap_or((text, ""));
        (!text.is_empty()).then_some(word)
    })
    .collect()
}

struct Options<'a> {
    /// Those that are not yet taken.
    given: Vec<(&'a str, &'a str)>,
    pattern: &'a Pattern,
    names: &'a mut Vec<Text>,
}

/// Names that the line gives to new words are added to `names`.
pub fn operation(line: &str, pattern: &Pattern, names: &mut Vec<Text>) -> Result<Operation> {
    let (words, mut options) = (words(line), Options { given: Vec::new(), pattern, names });
    let read = options.operation(&words).and_then(|operation| match options.given.first() {
        Some((key, _)) => Err(Error::usage(format!("{key} has no use here; remove it"))),
        None => Ok(operation),
    });
    read.map_err(|error| Error::usage(format!("in {}: {}", quoted(line.trim()), error.cause)))
}

fn column(key: &str) -> Option<Column> {
    Some(match key.to_lowercase().as_str() {
        "word" | "text" | "value" | "form" => Column::Form,
        "lemma" => Column::Lemma,
        "pos" | "tag" | "xpos" => Column::Tag,
        "cpos" | "upos" => Column::Upos,
        "morphofeatures" => Column::Features,
        _ => return None,
    })
}

fn features(list: &str) -> Result<Vec<Setting>> {
    let feature = |item: &str| match item.split_once('=') {
        Some((name, value)) => Ok(Setting::Feature(name.into(), Some(value.into()))),
        None => Err(Error::usage("write features as Number=Sing|Person=3")),
    };
    list.split('|').filter(|item| !matches!(*item, "" | "_")).map(feature).collect()
}

impl<'a> Options<'a> {
    fn take(&mut self, key: &str) -> Option<&'a str> {
        let at = self.given.iter().position(|given| given.0.eq_ignore_ascii_case(key))?;
        Some(self.given.remove(at).1)
    }

    fn need(&mut self, key: &str) -> Result<&'a str> {
        let value = self.take(key).filter(|value| !value.is_empty());
        value.ok_or_else(|| Error::usage(format!("{key} is missing; add it with its value")))
    }

    fn relation(&mut self) -> Result<Text> {
        Ok(self.need("-reln")?.into())
    }

    fn name(&self, name: &str, is_arc: bool) -> Result<Name> {
        let known = self.names.iter().position(|known| known == name);
        known.filter(|&at| self.pattern.names_arc(at) == is_arc).ok_or_else(|| {
            let (kind, example) = if is_arc { ("edge", ">obj") } else { ("word", "{}") };
            let shown = quoted(name);
            Error::usage(format!(
                "no {kind} is named {shown}; name one in the pattern, as in {example}={name}"
            ))
        })
    }

    fn word(&mut self, key: &str) -> Result<Name> {
        self.need(key).and_then(|name| self.name(name, false))
    }

    fn maybe_word(&mut self, key: &str) -> Result<Option<Name>> {
        self.take(key).map(|name| self.name(name, false)).transpose()
    }

    fn edge(&mut self) -> Result<Name> {
        self.need("-edge").and_then(|name| self.name(name, true))
    }

    /// Two or more of `-node`.
    fn words(&mut self) -> Result<Vec<Name>> {
        let mut all = vec![self.word("-node")?, self.word("-node")?];
        while let Some(word) = self.maybe_word("-node")? {
            all.push(word);
        }
        Ok(all)
    }

    fn head_index(&mut self, count: usize) -> Result<usize> {
        let index = self.need("-headIndex")?.parse().ok().filter(|&index| index < count);
        index.ok_or_else(|| Error::usage(format!("give a -headIndex from 0 to {}", count - 1)))
    }

    /// All the options that are left.
    fn settings(&mut self) -> Result<Vec<Setting>> {
        let mut settings = Vec::new();
        for (key, value) in std::mem::take(&mut self.given) {
            let (key, value) = match key.eq_ignore_ascii_case("-remove") {
                true => (value, "_"),
                false => (&key[1..], value),
            };
            match (column(key), key.to_lowercase().as_str()) {
                (Some(Column::Features), _) => {
                    settings.push(Setting::Column(Column::Features, "_".into()));
                    settings.extend(features(value)?);
                }
                (Some(column), _) if !value.is_empty() => {
                    settings.push(Setting::Column(column, value.into()));
                }
                (_, "updatemorphofeatures") => settings.extend(features(value)?),
                (_, "removemorphofeatures") => {
                    settings
                        .extend(value.split('|').map(|name| Setting::Feature(name.into(), None)));
                }
                (_, "after") => settings.push(Setting::Joined(value.is_empty())),
                _ => {
                    return Err(Error::usage(format!(
                        "-{key} cannot be set so; give a value for -word, -lemma, -pos, -cpos, \
                         -morphofeatures, -updateMorphoFeatures, -removeMorphoFeatures or -after"
                    )));
                }
            }
        }
        Ok(settings)
    }

    fn place(&mut self) -> Result<Place> {
        Ok(match self.take("-position").unwrap_or("+").split_at_checked(1) {
            Some(("-", "")) => Place::First,
            Some(("+", "")) => Place::Last,
            Some(("-", name)) => Place::Before(self.name(name, false)?),
            Some(("+", name)) => Place::After(self.name(name, false)?),
            _ => return Err(Error::usage("a -position is -, +, -name or +name")),
        })
    }

    fn pieces(&mut self) -> Result<Vec<Piece>> {
        let mut pieces = Vec::new();
        for (key, value) in
            self.given.extract_if(.., |given| matches!(given.0, "-regex" | "-exact"))
        {
            let form = match key {
                "-regex" => Ok(Expression::whole(value, false).map_err(Error::usage)?),
                _ => Err(value.into()),
            };
            pieces.push(Piece { form, name: None });
        }
        if pieces.len() < 2 {
            return Err(Error::usage("give a -regex or an -exact for each of two or more words"));
        }
        for item in self.take("-name").into_iter().flat_map(|list| list.split(',')) {
            let numbered = |(at, name): (&str, _)| Some((at.parse::<usize>().ok()?, name));
            let found = item.split_once('=').and_then(numbered).filter(|it| it.0 < pieces.len());
            let (at, name) =
                found.ok_or_else(|| Error::usage("write -name as 0=first,1=second"))?;
            pieces[at].name = Some(self.name(name, false).unwrap_or_else(|_| {
                self.names.push(name.into());
                self.names.len() - 1
            }));
        }
        Ok(pieces)
    }

    fn operation(&mut self, words: &[&'a str]) -> Result<Operation> {
        let Some(keyword) = words.first().and_then(|word| keyword(word)) else {
            let known = KEYWORDS.replace(' ', ", ");
            return Err(Error::usage(format!("expected an operation on dependencies ({known})")));
        };
        if keyword == "setRoots" {
            let [_, root] = words else {
                return Err(Error::usage("a tree has one root; name one"));
            };
            return self.name(root, false).map(Operation::SetRoot);
        }
        for pair in words[1..].chunks(2) {
            match *pair {
                [key, value] if key.starts_with('-') => self.given.push((key, value)),
                _ => {
                    let found = quoted(pair[0]);
                    let cause =
                        format!("expected an option with its value, as in -node n, at {found}");
                    return Err(Error::usage(cause));
                }
            }
        }
        // Edges have no weight in CoNLL-U.
        self.take("-weight");
        Ok(match keyword {
            "addEdge" => Operation::AddEdge {
                governor: self.word("-gov")?,
                dependent: self.word("-dep")?,
                relation: self.relation()?,
            },
            "removeEdge" => Operation::RemoveEdge {
                governor: self.word("-gov")?,
                dependent: self.word("-dep")?,
                relation: self.take("-reln").map(Text::from),
            },
            "removeNamedEdge" => Operation::RemoveNamedEdge(self.edge()?),
            "relabelNamedEdge" => Operation::RelabelNamedEdge(self.edge()?, self.relation()?),
            "reattachNamedEdge" => match (self.maybe_word("-gov")?, self.maybe_word("-dep")?) {
                (None, None) => return Err(Error::usage("give -gov, -dep or both")),
                (governor, dependent) => {
                    Operation::ReattachNamedEdge { edge: self.edge()?, governor, dependent }
                }
            },
            "killAllIncomingEdges" => Operation::KillAllIncomingEdges(self.word("-node")?),
            "setPhraseHead" => {
                let words = self.words()?;
                let (head, relation) = (self.head_index(words.len())?, self.relation()?);
                Operation::SetPhraseHead { words, head, relation }
            }
            "editNode" => Operation::EditNode(self.word("-node")?, self.settings()?),
            "addDep" => {
                let (governor, relation) = (self.word("-gov")?, self.relation()?);
                let (place, settings) = (self.place()?, self.settings()?);
                if !settings.iter().any(|it| matches!(it, Setting::Column(Column::Form, _))) {
                    return Err(Error::usage("-word is missing; add it with its value"));
                }
                Operation::AddDep { governor, relation, place, settings }
            }
            "delete" => Operation::Delete(self.word("-node")?),
            "deleteLeaf" => Operation::DeleteLeaf(self.word("-node")?),
            "mergeNodes" => Operation::MergeNodes(self.words()?, self.settings()?),
            "splitWord" => {
                let (word, pieces) = (self.word("-node")?, self.pieces()?);
                let (head, relation) = (self.head_index(pieces.len())?, self.relation()?);
                Operation::SplitWord { word, pieces, head, relation }
            }
            "combineMWT" => {
                Operation::CombineMwt(self.words()?, self.take("-word").map(Text::from))
            }
            _ => Operation::KillNonRootedNodes,
        })
    }
}
