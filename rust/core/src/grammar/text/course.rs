//! The two grammar formats of well-known courses: `3 NP Det Noun`, with a weight first and no arrow,
//! and `NP -> Det Noun ; 0.6`. Neither quotes its words, so any token is taken as it is.

use super::lines::{Alternative, Lines};
use super::tokens::{ARROWS, Token, number};
use crate::error::quoted;
use crate::grammar::SymbolId;
use crate::{Error, Result, interrupt};

/// A line's weight, parent and children. One without children names a start symbol.
type Entry<'a> = (f64, &'a str, Vec<&'a str>);

fn weight_first(line: &str) -> Option<Entry<'_>> {
    let mut fields = line.split_whitespace().take_while(|field| !field.starts_with('#'));
    let (weight, parent) = (number(fields.next()?)?, fields.next()?);
    let children: Vec<_> = fields.collect();
    let has_arrow =
        ARROWS.iter().any(|arrow| line.split('#').next().is_some_and(|rule| rule.contains(arrow)));
    (!children.is_empty() && !has_arrow).then_some((weight, parent, children))
}

fn after_semicolon(line: &str) -> Option<Entry<'_>> {
    let (rule, rest) = line.rsplit_once(';')?;
    let weight = number(rest.split('#').next()?.trim())?;
    match rule.split_whitespace().collect::<Vec<_>>()[..] {
        [start] => Some((weight, start, Vec::new())),
        [parent, arrow, ref children @ ..] if ARROWS.contains(&arrow) && !children.is_empty() => {
            Some((weight, parent, children.into()))
        }
        _ => None,
    }
}

/// The grammar's rules, if most of its first lines are in one of these formats.
pub fn read(text: &str) -> Result<Option<Lines<'_>>> {
    let text = text.trim_start_matches('\u{feff}');
    let lines = (1..).zip(text.split(if text.contains('\n') { '\n' } else { '\r' }).map(str::trim));
    let lines = lines.filter(|(_, line)| {
        !line.is_empty() && (!line.starts_with('#') || line.starts_with("# -> #"))
    });
    let first: Vec<_> = lines.clone().take(20).collect();
    let fits = |entry: fn(&str) -> Option<Entry>| {
        2 * first.iter().filter(|(_, line)| entry(line).is_some()).count() > first.len()
    };
    let are_weights = fits(weight_first);
    let (entry, example): (fn(&str) -> Option<Entry>, _) = match are_weights {
        true => (weight_first, "3 NP Det Noun"),
        false if fits(after_semicolon) => (after_semicolon, "NP -> Det Noun ; 0.6"),
        false => return Ok(None),
    };
    let mut entries = Vec::new();
    for (line, text) in lines {
        interrupt::check()?;
        let found = entry(text).filter(|(weight, ..)| weight.is_finite() && *weight >= 0.0);
        let cause =
            || format!("{} is not a rule like the others; write one as {example}", quoted(text));
        entries.push((line, found.ok_or_else(|| Error::grammar(cause()).at_line(line))?));
    }
    Ok(Some(rules(entries, are_weights)))
}

fn rules(mut entries: Vec<(usize, Entry<'_>)>, are_weights: bool) -> Lines<'_> {
    let mut lines = Lines::default();
    for (_, (_, parent, _)) in entries.iter().filter(|(_, (.., children))| !children.is_empty()) {
        lines.parents.add(parent);
    }
    let starts: Vec<_> =
        entries.extract_if(.., |(_, (.., children))| children.is_empty()).collect();
    let mut sides: Vec<_> = (entries.into_iter())
        .map(|(line, (weight, parent, children))| {
            (line, weight, lines.parents.add(parent), children)
        })
        .collect();
    lines.start = match &starts[..] {
        [] => ["ROOT", "START", "TOP"]
            .into_iter()
            .find(|name| lines.parents.id(name).is_some())
            .map(|name| (name.into(), 1)),
        [(line, (_, name, _))] => Some((name.to_string(), *line)),
        // Several start symbols become the children of a new one.
        [(line, _), ..] => {
            let mut name = String::from("ROOT");
            while lines.parents.id(&name).is_some() {
                name.push('0');
            }
            let top = lines.parents.add(&name);
            sides.extend(
                starts.iter().map(|(line, (weight, start, _))| (*line, *weight, top, vec![*start])),
            );
            Some((name, *line))
        }
    };
    let mut sums = vec![0.0; lines.parents.all().len()];
    sides.iter().for_each(|(_, weight, parent, _)| sums[*parent as usize] += weight);
    for (line, weight, parent, children) in sides {
        let from = lines.tokens.len();
        for &child in &children {
            let unquoted = ['\'', '"']
                .into_iter()
                .find_map(|quote| child.strip_prefix(quote)?.strip_suffix(quote));
            lines.tokens.push(match lines.parents.id(child) {
                // In `. -> .` the child is the word.
                Some(own) if own != parent || children.len() > 1 => Token::Escaped(child.into()),
                _ => {
                    Token::Quoted(unquoted.filter(|word| !word.is_empty()).unwrap_or(child).into())
                }
            });
        }
        let sum =
            Some(sums[parent as usize]).filter(|&sum| are_weights && sum > 0.0).unwrap_or(1.0);
        let (parent, tokens) = (SymbolId(parent), from..lines.tokens.len());
        lines.alternatives.push(Alternative {
            parent,
            tokens,
            probability: Some(weight / sum),
            line,
            commented: false,
        });
    }
    lines
}
