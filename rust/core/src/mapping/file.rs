//! Reads a mapping's file, with those that it extends.
//!
//! A file has settings, and then sections whose titles are in square brackets. A rule is a line,
//! which indented lines go on with. Most rules are `SELECTOR...: RESULT...`.

use std::sync::LazyLock;

use regex::Regex;
use rustc_hash::FxHashMap;

use super::selector::Selector;
use super::{
    BUNDLED, Feature, HeadChoice, Line, Linking, Manner, Mapping, Outcome, Piece, Respelling, Rule,
    Tagging,
};
use crate::edit::arcs;
use crate::error::quoted;
use crate::lang::{checked_code, universal::relations::RELATIONS};
use crate::query::{Expression, Pattern};
use crate::sentence::label::UNIVERSAL_TAGS;
use crate::sentence::scheme::base_of;
use crate::{Error, Result, Text};

const SECTIONS: &str = "names words moves tags features heads relations rewrites";
/// A rule may be this long once its names are filled in.
const MAX_RULE_BYTES: usize = 1 << 20;

fn regex(pattern: &str) -> Regex {
    Regex::new(pattern).expect("the pattern is valid")
}

/// A rule or a setting as it is written.
struct Entry<'a> {
    /// The title of its section, which is empty before the first.
    section: &'a str,
    /// Each line with its number.
    lines: Vec<(usize, &'a str)>,
}

impl Entry<'_> {
    fn text(&self) -> String {
        self.lines.iter().map(|line| line.1).collect::<Vec<_>>().join(" ")
    }
}

fn entries(text: &str) -> Result<Vec<Entry<'_>>> {
    let (mut entries, mut section) = (Vec::<Entry>::new(), "");
    for (number, line) in (1..).zip(text.lines()) {
        let starts_comment = |&(at, _): &(usize, _)| at == 0 || line[..at].ends_with([' ', '\t']);
        let end = line.match_indices('#').find(starts_comment).map_or(line.len(), |(at, _)| at);
        let content = line[..end].trim();
        let title = content.strip_prefix('[').and_then(|rest| rest.strip_suffix(']'));
        let title =
            title.filter(|title| title.chars().all(|c| c.is_lowercase() || " _-".contains(c)));
        match (title, entries.last_mut()) {
            _ if content.is_empty() => {}
            (Some(title), _) if title.starts_with("relations ") => section = title,
            (Some(title), _) => {
                section = title;
                one_of(title, SECTIONS.split(' '), "section").map_err(|e| e.at_line(number))?;
            }
            (_, Some(last)) if line.starts_with([' ', '\t']) && last.section == section => {
                last.lines.push((number, content));
            }
            _ => entries.push(Entry { section, lines: vec![(number, content)] }),
        }
    }
    Ok(entries)
}

/// The name as it is listed, or else an error that offers the nearest.
fn one_of<'a>(
    name: &str,
    known: impl Iterator<Item = &'a str> + Clone,
    what: &str,
) -> Result<&'a str> {
    known.clone().find(|known| *known == name).ok_or_else(|| {
        let distance =
            |known: &&str| strsim::osa_distance(&known.to_lowercase(), &name.to_lowercase());
        let cure = match known.clone().min_by_key(distance) {
            Some(near) if distance(&near) <= 2 => format!("did you mean {near}?"),
            Some(_) => format!("use one of {}", known.collect::<Vec<_>>().join(", ")),
            None => "define it first".into(),
        };
        Error::usage(format!("{} is no {what}; {cure}", quoted(name)))
    })
}

/// The line and the name of the mapping that this one extends, if it extends any.
pub fn extended(text: &str) -> Option<(usize, &str)> {
    let settings = entries(text).ok()?.into_iter().take_while(|entry| entry.section.is_empty());
    let mut lines = settings.map(|entry| entry.lines[0]);
    lines.find_map(|(number, line)| Some((number, line.strip_prefix("extends:")?.trim())))
}

/// What is between the slash that starts the text and the next plain one, and what follows.
pub fn slashed(text: &str) -> Result<(&str, &str)> {
    let mut is_escaped = false;
    let closes = |c: char| {
        let closes = c == '/' && !is_escaped;
        is_escaped = !is_escaped && c == '\\';
        closes
    };
    text.strip_prefix('/').and_then(|inside| inside.split_once(closes)).ok_or_else(|| {
        let shown = quoted(text);
        Error::usage(format!(
            "{shown} is no /regular expression/; close it, and write \\s for a space"
        ))
    })
}

fn expression(
    text: &str,
    build: fn(&str, bool) -> Result<Expression, String>,
) -> Result<Expression> {
    match slashed(text)? {
        (source, flag @ ("" | "i")) => build(source, flag == "i").map_err(Error::usage),
        (_, rest) => {
            Err(Error::usage(format!("{} follows an expression; remove it", quoted(rest))))
        }
    }
}

fn feature(text: &str) -> Result<Feature> {
    static FORM: LazyLock<Regex> = LazyLock::new(|| {
        regex(r"^[A-Z][A-Za-z0-9]*(\[[a-z0-9]+\])?=[A-Z0-9][A-Za-z0-9]*(,[A-Z0-9][A-Za-z0-9]*)*$")
    });
    let cause = || format!("{} is no feature of UD; write it as Number=Sing", quoted(text));
    FORM.is_match(text).then(|| text.into()).ok_or_else(|| Error::usage(cause()))
}

fn tagging(results: &[&str], takes_tag: bool) -> Result<Tagging> {
    let mut tagging = Tagging { upos: None, lemma: None, features: Vec::new() };
    for (at, item) in results.iter().flat_map(|result| result.split('|')).enumerate() {
        match item.strip_prefix("lemma=") {
            _ if takes_tag && at == 0 => {
                tagging.upos = Some(one_of(item, UNIVERSAL_TAGS.into_iter(), "universal tag")?);
            }
            Some(lemma) if !lemma.is_empty() => tagging.lemma = Some(lemma.into()),
            _ => tagging.features.push(feature(item)?),
        }
    }
    Ok(tagging)
}

fn piece(text: &str, regex: &Expression) -> Result<Piece> {
    let mut parts = text.splitn(3, '/').map(|part| (!part.is_empty()).then(|| Text::from(part)));
    let [form, tag, lemma] = std::array::from_fn(|_| parts.next().flatten());
    let groups = text.split('$').skip(1).filter_map(|rest| rest.chars().next()?.to_digit(10));
    match (form, groups.max().filter(|&group| group as usize >= regex.group_count())) {
        (_, Some(group)) => {
            Err(Error::usage(format!("the expression has no group {group}; add (...)")))
        }
        (Some(form), None) => Ok(Piece { form, tag, lemma }),
        (None, None) => Err(Error::usage("write a word as FORM, FORM/TAG or FORM/TAG/LEMMA")),
    }
}

fn respelling(results: &[&str]) -> Result<Respelling> {
    Ok(match *results {
        ["split", at] => Respelling::Split(expression(at, Expression::new)?),
        ["contract", mark] => Respelling::Contract(expression(mark, Expression::new)?),
        ["join", mark, ref features @ ..] => {
            Respelling::Join(expression(mark, Expression::new)?, tagging(features, false)?.features)
        }
        [whole, "into", ref pieces @ ..] if !pieces.is_empty() => {
            let regex = expression(whole, Expression::whole)?;
            let pieces = pieces.iter().map(|text| piece(text, &regex)).collect::<Result<_>>()?;
            Respelling::Into(regex, pieces)
        }
        _ => {
            return Err(Error::usage(
                "write split /_/, /(de)l/ into $1 el, join /MARK/ or contract /MARK/ after the colon",
            ));
        }
    })
}

/// The rule's words before its colon, and those after it.
fn sides(text: &str) -> Result<(Vec<&str>, Vec<&str>)> {
    let mut left: Vec<_> = text.split_whitespace().collect();
    let is_last = |word: &&str| word.ends_with(':') && !word.ends_with("\\:");
    let cause = "write what this is for, a colon, a space and the result, as in \"N*: NOUN\"";
    let colon = left.iter().position(is_last).ok_or_else(|| Error::usage(cause))?;
    let right = left.split_off(colon + 1);
    left[colon] = &left[colon][..left[colon].len() - 1];
    left.retain(|word| !word.is_empty());
    if left.is_empty() || right.is_empty() { Err(Error::usage(cause)) } else { Ok((left, right)) }
}

#[derive(Default)]
struct Reader<'a> {
    mapping: Mapping,
    names: FxHashMap<String, String>,
    /// The names of the tables of relations.
    tables: Vec<&'a str>,
}

impl<'a> Reader<'a> {
    /// The text with each `$NAME` replaced by what it stands for.
    fn filled(&self, text: &str) -> Result<String> {
        static NAME: LazyLock<Regex> = LazyLock::new(|| regex(r"(\\?)\$([A-Z][A-Z_0-9]+)"));
        let (mut text, mut from) = (text.to_string(), 0);
        for _ in 0..MAX_RULE_BYTES / 100 {
            let Some(found) = NAME.captures_at(&text, from) else { return Ok(text) };
            let range = found.get(0).map_or(0..0, |whole| whole.range());
            if !found[1].is_empty() {
                from = range.end;
                continue;
            }
            let mut known: Vec<_> = self.names.keys().map(String::as_str).collect();
            known.sort_unstable();
            let name = one_of(&found[2], known.into_iter(), "name in [names]")?;
            text.replace_range(range, &self.names[name]);
            if text.len() > MAX_RULE_BYTES {
                break;
            }
        }
        Err(Error::usage("a name in this rule stands for itself; write its words out"))
    }

    fn name(&mut self, text: &str) -> Result<()> {
        let (left, right) = sides(text)?;
        match left[..] {
            [name]
                if name.len() > 1 && name.chars().all(|c| c.is_ascii_uppercase() || c == '_') =>
            {
                self.names.entry(name.into()).or_insert_with(|| right.join("|"));
                Ok(())
            }
            _ => Err(Error::usage("write a name in capitals, as in \"COPULAS: ser estar\"")),
        }
    }

    fn selectors(&mut self, texts: &[&str]) -> Result<Vec<Selector>> {
        texts.iter().map(|text| Selector::read(text, &mut self.mapping.label_tests)).collect()
    }

    fn setting(&mut self, text: &str, is_own: bool) -> Result<()> {
        let (left, right) = sides(text)?;
        let known = ["extends", "language", "labels", "recognise"].into_iter();
        let key = one_of(&left.join(" "), known, "setting").map_err(|error| {
            Error::usage(format!("{} (a rule belongs under a title such as [tags])", error.cause))
        })?;
        match key {
            "language" => _ = self.mapping.language.get_or_insert(checked_code(right[0])?),
            "labels" => {
                let form = expression(&right.join(" "), Expression::whole)?;
                if form.group_named("category").is_none() {
                    return Err(Error::usage(
                        "name the parts, as in /(?<function>.*):(?<category>.*)/",
                    ));
                }
                self.mapping.labels.get_or_insert(form);
            }
            "recognise" if is_own => self.mapping.signs = self.selectors(&right)?,
            _ => {}
        }
        Ok(())
    }

    fn outcome(&self, results: &[&str]) -> Result<Outcome> {
        let [result] = results else {
            return Err(Error::usage("give one relation after the colon"));
        };
        let (manner, relation) = match result.split_at_checked(1) {
            Some(("@", name)) => {
                let name =
                    one_of(name, self.tables[1..].iter().copied(), "table of [relations NAME]")?;
                return Ok(Outcome::Table(self.table(name)));
            }
            Some(("^", relation)) => (Manner::Promoted, relation),
            Some((">", relation)) => (Manner::Forward, relation),
            _ => (Manner::Plain, *result),
        };
        let known = RELATIONS.split(' ').filter(|known| *known != "root");
        let subtype = &relation[one_of(base_of(relation), known, "relation of UD")?.len()..];
        if subtype.len() == 1 || !subtype.bytes().skip(1).all(|byte| byte.is_ascii_lowercase()) {
            return Err(Error::usage(
                "a relation has one subtype, in small letters, as in obl:arg",
            ));
        }
        Ok(Outcome::Relation(manner, relation.into()))
    }

    fn table(&self, name: &str) -> usize {
        self.tables.iter().position(|known| *known == name).unwrap_or_default()
    }

    fn rule(&mut self, section: &str, text: &str, line: Line) -> Result<()> {
        if section == "moves" {
            let moves = self.selectors(&text.split_whitespace().collect::<Vec<_>>())?;
            self.mapping.moves.extend(moves);
            return Ok(());
        }
        let (left, right) = sides(text)?;
        if let Some(name) = section.strip_prefix("relations") {
            let sides: Vec<_> = left.split(|word| *word == ">").collect();
            let (parents, children) = match sides[..] {
                [children] => (&["*"][..], children),
                [parents, children] if !parents.is_empty() && !children.is_empty() => {
                    (parents, children)
                }
                _ => return Err(Error::usage("write PARENT > CHILD: RELATION")),
            };
            let action =
                Linking { parents: self.selectors(parents)?, outcome: self.outcome(&right)? };
            let (table, subjects) = (self.table(name.trim()), self.selectors(children)?);
            self.mapping.relations[table].push(Rule { subjects, action, line });
            return Ok(());
        }
        let subjects = self.selectors(&left)?;
        match section {
            "words" => {
                self.mapping.words.push(Rule { subjects, action: respelling(&right)?, line })
            }
            "tags" => {
                self.mapping.tags.push(Rule { subjects, action: tagging(&right, true)?, line })
            }
            "features" => {
                self.mapping.features.push(Rule {
                    subjects,
                    action: tagging(&right, false)?,
                    line,
                });
            }
            _ => {
                let choice = |text: &&str| {
                    let from_end = text.strip_prefix("last:");
                    let child =
                        Selector::read(from_end.unwrap_or(text), &mut self.mapping.label_tests)?;
                    Ok(HeadChoice { child, is_from_end: from_end.is_some() })
                };
                let action = right.iter().map(choice).collect::<Result<_>>()?;
                self.mapping.heads.push(Rule { subjects, action, line });
            }
        }
        Ok(())
    }

    fn rewrite(&self, entry: &Entry, line: Line) -> Result<arcs::Rule> {
        let count = entry.lines.iter().take_while(|line| !arcs::is_operation(line.1)).count();
        let (pattern, operations) = entry.lines.split_at(count);
        let pattern = pattern.iter().map(|line| line.1).collect::<Vec<_>>().join(" ");
        if operations.is_empty() || !pattern.contains('{') {
            return Err(Error::usage(
                "write a Semgrex pattern, and below it each operation on an indented line, as in \
                 \"relabelNamedEdge -edge e -reln iobj\"",
            ));
        }
        let title = format!("the rewrite at {}", self.mapping.places[line]);
        let mut rule = arcs::Rule::new(Pattern::new(&self.filled(&pattern)?)?, title);
        for &(number, text) in operations {
            rule.add(text).map_err(|error| error.at_line(number))?;
        }
        Ok(rule)
    }

    /// Refuses tables that hand a child back and forth for ever.
    fn check_tables(&self) -> Result<()> {
        let mut is_sound = vec![false; self.tables.len()];
        let waits = |rule: &&Rule<Linking>, is_sound: &[bool]| matches!(rule.action.outcome, Outcome::Table(other) if !is_sound[other]);
        for _ in &self.tables {
            for (at, table) in self.mapping.relations.iter().enumerate() {
                is_sound[at] = !table.iter().any(|rule| waits(&rule, &is_sound));
            }
        }
        let mut rules = self.mapping.relations.iter().skip(1).flatten();
        rules.find(|rule| waits(rule, &is_sound)).map_or(Ok(()), |rule| {
            let place = &self.mapping.places[rule.line];
            Err(Error::usage(format!(
                "{place}: these tables lead back to each other; give a relation"
            )))
        })
    }
}

impl Mapping {
    /// Reads files, each as its name and text. Each extends the next, and the last may extend a
    /// bundled mapping.
    pub fn read(files: &[(String, String)]) -> Result<Self> {
        let mut files: Vec<_> = files.iter().map(|(name, text)| (name.clone(), &**text)).collect();
        while let Some((file, text)) = files.last()
            && let Some((line, name)) = extended(text)
        {
            let name = one_of(name, BUNDLED.iter().map(|it| it.0), "bundled mapping or file");
            let name = name.map_err(|error| error.at_line(line).in_file(Some(&**file)))?;
            files.extend(
                BUNDLED
                    .iter()
                    .filter(|it| it.0 == name)
                    .map(|it| (format!("{name}.mapping"), it.1)),
            );
        }
        let mut reader = Reader { tables: vec![""], ..Reader::default() };
        let mut parsed = Vec::new();
        for (file, text) in &files {
            let entries = entries(text).map_err(|error| error.in_file(Some(&**file)))?;
            for entry in &entries {
                let table = entry.section.strip_prefix("relations ").map(str::trim);
                let table = table.filter(|name| !reader.tables.contains(name));
                reader.tables.extend(table);
                if entry.section == "names" {
                    let locate = |e: Error| e.at_line(entry.lines[0].0).in_file(Some(&**file));
                    reader.name(&entry.text()).map_err(locate)?;
                }
            }
            parsed.push((file, entries));
        }
        reader.mapping.relations.resize_with(reader.tables.len(), Vec::new);
        for (at, (file, entries)) in parsed.iter().enumerate() {
            let mut rewrites = Vec::new();
            for entry in entries {
                let (number, line) = (entry.lines[0].0, reader.mapping.places.len());
                reader.mapping.places.push(format!("{file}:{number}"));
                match entry.section {
                    "names" => Ok(()),
                    "rewrites" => {
                        reader.rewrite(entry, line).map(|rule| rewrites.push((rule, line)))
                    }
                    "" => {
                        reader.filled(&entry.text()).and_then(|text| reader.setting(&text, at == 0))
                    }
                    section => reader
                        .filled(&entry.text())
                        .and_then(|text| reader.rule(section, &text, line)),
                }
                .map_err(|error| error.at_line(number).in_file(Some(&***file)))?;
            }
            // A file's other rules come before those that it extends, so they win. Its rewrites
            // come after, for the same reason.
            reader.mapping.rewrites.splice(..0, rewrites);
        }
        reader.check_tables()?;
        reader.mapping.name = files.first().map(|file| file.0.clone()).unwrap_or_default();
        Ok(reader.mapping)
    }
}
