//! Rebuilds the bundled sentence splitter; `docs/how-to/corpora.md` has the command.

use std::error::Error;

use treebridge::lang::en::segment::training::{Corpus, Example, train};
use treebridge::lang::en::spaces_after;
use treebridge::store::ModelFile;

/// A file that marks no documents is cut into pieces of this many sentences.
const PIECE: usize = 200;

fn example(block: &str) -> Example {
    let rows = block.lines().map(|line| line.split('\t').collect::<Vec<_>>());
    let rows = rows.filter(|row| row.len() > 4 && row[0].parse::<usize>().is_ok());
    let (words, tags): (Vec<_>, Vec<_>) = rows.map(|row| (row[1], row[4])).unzip();
    let text = match block.lines().find_map(|line| line.strip_prefix("# text = ")) {
        Some(text) => text.to_owned(),
        None => {
            let spaced = words.iter().copied().zip(spaces_after(&words, &tags));
            spaced.flat_map(|(word, space)| [word, if space { " " } else { "" }]).collect()
        }
    };
    let tagged = words.iter().zip(tags).map(|(&word, tag)| (word.into(), tag.into())).collect();
    Example { text: treebridge::spelling::plain(text.trim()).into(), tagged }
}

/// `FILE`, or `FILE:WEIGHT`.
fn corpus(argument: &str) -> Result<Corpus, Box<dyn Error>> {
    let (path, weight) = argument.rsplit_once(':').unwrap_or((argument, "1"));
    let text = std::fs::read_to_string(path).map_err(|error| format!("{path}: {error}"))?;
    let marked = text.contains("# newdoc");
    let mut documents: Vec<Vec<Example>> = Vec::new();
    for (number, block) in text.trim_end().split("\n\n").enumerate() {
        let begins = if marked { block.contains("# newdoc") } else { number % PIECE == 0 };
        match documents.last_mut() {
            Some(document) if !begins => document.push(example(block)),
            _ => documents.push(vec![example(block)]),
        }
    }
    Ok(Corpus { documents, weight: weight.parse()? })
}

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    let Some((output, inputs)) = arguments.split_first().filter(|(_, rest)| !rest.is_empty())
    else {
        return Err("usage: train_splitter MODEL CONLLU[:WEIGHT]...".into());
    };
    let corpora = inputs.iter().map(|input| corpus(input)).collect::<Result<Vec<_>, _>>()?;
    let mut file = ModelFile::default();
    file.put(&train(&corpora)?);
    Ok(std::fs::write(output, file.to_bytes())?)
}
