//! Reads a script file. A rule is a pattern on one or more lines, a blank line, and an operation on
//! each further line. Blank lines part the rules, and `%` starts a comment. A Semgrex pattern needs
//! no blank line after it.

use super::{Script, arcs, read};
use crate::{Error, Result};

/// The line without its comment. `\%` is a percent sign, and so is one that can only be a
/// variable's, as in `#1%name` and `%{name}`.
fn uncommented(line: &str) -> String {
    let mut text = String::new();
    for (at, character) in line.char_indices() {
        if character == '%' && text.ends_with('\\') {
            text.pop();
        } else if character == '%' {
            let before = text.trim_end_matches(|c: char| c.is_ascii_digit());
            let ends_group = before.len() < text.len() && before.ends_with('#');
            let is_inside = text.ends_with(|c: char| !c.is_whitespace());
            let is_variable = ends_group || (is_inside && line[at..].starts_with("%{"));
            if !is_variable {
                break;
            }
        }
        text.push(character);
    }
    text
}

/// The runs of lines between blank ones, each line with its number. A comment parts nothing.
fn blocks(text: &str) -> Vec<Vec<(usize, String)>> {
    let mut blocks = vec![Vec::new()];
    for (number, line) in (1..).zip(text.replace("\r\n", "\n").split(['\n', '\r'])) {
        let content = uncommented(line);
        if line.trim().is_empty() {
            blocks.push(Vec::new());
        } else if let Some(block) = blocks.last_mut().filter(|_| !content.trim().is_empty()) {
            block.push((number, content));
        }
    }
    blocks.retain(|block| !block.is_empty());
    blocks
}

/// The same, with a break before the operations that directly follow a Semgrex pattern.
fn parts(text: &str) -> Vec<Vec<(usize, String)>> {
    let split = |mut block: Vec<(usize, String)>| {
        let first = block.iter().position(|(_, line)| arcs::is_operation(line));
        let is_semgrex = block[0].1.trim_start_matches([' ', '\t', '(', '[', '!']).starts_with('{');
        let operations = first.filter(|_| is_semgrex).map(|at| block.split_off(at));
        [block].into_iter().chain(operations)
    };
    blocks(text).into_iter().flat_map(split).collect()
}

fn rules(text: &str, file: &str) -> Result<Script> {
    let (mut script, parts) = (Script::default(), parts(text));
    for (count, pair) in parts.chunks(2).enumerate() {
        let (lines, first) = (&pair[0], pair[0][0].0);
        let is_operation = |line: &str| {
            read::is_operation(line) || line.contains(" -") && arcs::is_operation(line)
        };
        if let Some(&(number, _)) = lines.iter().find(|(_, line)| is_operation(line)) {
            let cause = match (number == first, count == 0) {
                (false, _) => "put a blank line between the pattern and its operations",
                (true, true) => "this operation has no pattern; put one and a blank line before it",
                (true, false) => "a blank line ends a rule; remove the one before this operation",
            };
            return Err(Error::usage(cause).at_line(number));
        }
        // Tsurgeon puts nothing between a pattern's lines, so an expression may run over two.
        let pattern: String = lines.iter().map(|(_, line)| line.as_str()).collect();
        script.add_rule(&pattern, Some(format!("{file}:{first}"))).map_err(|e| e.at_line(first))?;
        let Some(operations) = pair.get(1) else {
            let cause =
                "this pattern has no operations; add a blank line and then one on each line";
            return Err(Error::usage(cause).at_line(first));
        };
        for (number, line) in operations {
            script.add_operation(line).map_err(|error| error.at_line(*number))?;
        }
    }
    if parts.is_empty() {
        return Err(Error::usage(
            "this script has no rule; write a pattern, a blank line and operations",
        ));
    }
    Ok(script)
}

impl Script {
    /// `file` is what messages call the text.
    pub fn read(text: &str, file: &str) -> Result<Self> {
        rules(text, file).map_err(|error| error.in_file(Some(file)))
    }
}
