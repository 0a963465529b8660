//! spaCy's `Doc.to_json()`: a text, with its sentences and tokens as offsets into it.

use serde_json::Value;

use super::{Row, documents, json_start, list, number, offsets, sentence, text};
use crate::format::detect::Sample;
use crate::format::registry::{Format, Holds};
use crate::sentence::Record;
use crate::{Error, Result, Text};

pub static SPACY: Format = Format {
    name: "spacy",
    holds: Holds::Arcs,
    shows,
    open: |options| {
        let file = options.document.as_ref().map_or(String::new(), |file| format!("{file}:"));
        let mut count = 0;
        documents(
            |_| false,
            move |value| {
                count += 1;
                let mut found = sentences(value)?;
                let name = Some(format!("{file}{count}").into());
                found.iter_mut().for_each(|record| record.meta.document.clone_from(&name));
                Ok(found)
            },
        )
    },
    ..Format::BLANK
};

fn shows(sample: &Sample) -> Option<usize> {
    let start = json_start(sample)?;
    let has = |part: &str| start.contains(part);
    let is_parsed = has("\"tokens\":[{") && has("\"dep\":\"") && has("\"head\":");
    let has_spans = has("\"sents\":[{") || has("\"ents\":[{") || has("\"ents\":[],\"tokens\"");
    // In an indented object, the tokens are further down than the sample goes.
    let is_cut = sample.head[0].len() == 1 && !start.ends_with("}]") && !has("},{\"text\"");
    (is_parsed || has_spans && (is_cut || has("\"tokens\":[{\"id\":"))).then_some(0)
}

fn sentences(document: &Value) -> Result<Vec<Record>> {
    let tokens = list(document, "tokens", "spaCy")?;
    let characters: Vec<char> = document["text"].as_str().unwrap_or_default().chars().collect();
    let slice = |(start, end)| Some(characters.get(start..end)?.iter().collect::<Text>());
    let spans = |key: &str| document[key].as_array().map_or(&[][..], Vec::as_slice);
    let starts: Vec<_> = spans("sents").iter().filter_map(|own| number(&own["start"])).collect();
    // Each token that is a word, with its sentence, its place and its form. spaCy has tokens of
    // whitespace too.
    let mut words = Vec::with_capacity(tokens.len());
    for (at, token) in tokens.iter().enumerate() {
        let place = offsets(token, "start", "end");
        let Some((place, form)) = place.zip(place.and_then(slice)) else {
            return Err(Error::format(format!(
                "token {at} is not in \"text\"; correct its offsets"
            )));
        };
        if !form.trim().is_empty() {
            words.push((starts.partition_point(|&start| start <= place.0), at, place, form));
        }
    }
    let letters = |text: &str| text.chars().filter(|own| !own.is_whitespace()).count();
    let covered: usize = words.iter().map(|(.., form)| letters(form)).sum();
    if covered != letters(document["text"].as_str().unwrap_or_default()) {
        return Err(Error::format("the tokens do not cover \"text\"; give it as spaCy wrote it"));
    }
    let one = |words: &[(usize, usize, (usize, usize), Text)]| {
        let head_of = |&at: &usize| number(&tokens.get(at)?["head"]).filter(|&head| head != at);
        let own = |at: usize| words.binary_search_by_key(&at, |word| word.1).ok();
        let row = |(index, (_, at, place, form)): (usize, &(usize, usize, _, Text))| {
            let [lemma, upos, tag, features, relation] =
                ["lemma", "pos", "tag", "morph", "dep"].map(|key| text(&tokens[*at][key]));
            // What hangs from whitespace goes to the next word above.
            let above = std::iter::successors(head_of(at), head_of).take(MAX_SPACES).find_map(own);
            let head = match relation.is_empty() {
                true => Text::default(),
                false => above.map_or(0, |head| head + 1).to_string().into(),
            };
            let (id, form, offsets) = ((index + 1).to_string().into(), form.clone(), Some(*place));
            Row { id, form, lemma, upos, tag, features, head, relation, offsets, ..Row::default() }
        };
        let whole = slice((words[0].2.0, words[words.len() - 1].2.1));
        sentence(words.iter().enumerate().map(row).collect(), whole.as_deref())
    };
    Ok(words.chunk_by(|a, b| a.0 == b.0).map(one).collect())
}

/// How many tokens of whitespace may stand between a word and the word above it.
const MAX_SPACES: usize = 16;
