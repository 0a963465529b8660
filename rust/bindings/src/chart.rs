//! One sentence under a parser's grammar.

use std::iter::Peekable;
use std::sync::Arc;

use pyo3::prelude::*;
use treebridge::chart::backtracking::Searcher;
use treebridge::chart::failure::why_no_parse;
use treebridge::chart::forest::{ForestGrammar, PackedForest};
use treebridge::chart::kbest::{Parses, Piece};
use treebridge::chart::semiring::{Cardinality, Count, Total};
use treebridge::chart::table::{Entry, value};
use treebridge::chart::values::{self, Values};
use treebridge::error::Kind;
use treebridge::grammar::{Binarized, SymbolId};
use treebridge::model::with_parse;
use treebridge::parse::{Grammatical, Parse, Parser};
use treebridge::pipeline::check_length;
use treebridge::sentence::{Record, Sentence, Status};
use treebridge::{Error, Result};

use crate::errors::Raise;
use crate::grammar::{PyGrammar, tree_of};
use crate::parser::PyParser;
use crate::pipeline::{Batch, batch_of, interruptible};
use crate::record::PyRecord;

fn grammatical(parser: &dyn Parser) -> Result<&dyn Grammatical> {
    parser.grammatical().ok_or_else(|| {
        Error::usage("this model is not a plain grammar; give a grammar, english-pcfg, or a model of `kind=\"pcfg\"`")
    })
}

/// The grammar behind a parser.
#[pyfunction]
fn grammar_of(parser: &PyParser) -> PyResult<PyGrammar> {
    Ok(PyGrammar(grammatical(&*parser.0.parser).raise()?.grammar().clone()))
}

/// The rules that build a tree, each with its log probability.
#[pyfunction]
fn derivation(py: Python, parser: &PyParser, record: &PyRecord) -> PyResult<Vec<(String, f64)>> {
    interruptible(py, 1, || {
        let tree = tree_of(&record.inner)?;
        parser
            .0
            .parser
            .factors(tree)
            .unwrap_or_else(|| grammatical(&*parser.0.parser)?.derivation(tree))
    })
}

#[derive(Clone)]
#[pyclass(name = "Chart", module = "treebridge._core", frozen, skip_from_py_object)]
struct SentenceChart {
    parser: Arc<dyn Parser>,
    record: Record,
    sentence: Sentence,
    leaves: Vec<Vec<(SymbolId, f64)>>,
}

/// A symbol, a start and an end.
type Span = (String, usize, usize);
/// A rule's log probability and its children. A child with no symbol is the word at its start.
type Backpointer = (f64, Vec<Span>);
/// An action, its detail, the symbols and the position after it, and its depth.
type Line = (&'static str, String, String, usize, usize);

impl SentenceChart {
    fn of(parser: &PyParser, record: &Record, max_words: usize) -> Result<Self> {
        if let Some(error) = record.error().filter(|_| record.meta.status == Status::Error) {
            return Err(error);
        }
        let sentence = record.sentence_to_parse();
        check_length(sentence.words.len(), max_words)?;
        let leaves = grammatical(&*parser.0.parser)?.leaves(&sentence)?;
        let mut record = record.clone();
        (record.meta.reason, record.fault) = (None, None);
        parser.0.origin.mark(&mut record.meta);
        Ok(Self { parser: parser.0.parser.clone(), record, sentence, leaves })
    }

    fn source(&self) -> &dyn Grammatical {
        self.parser.grammatical().expect("a chart is only made for a grammar")
    }

    /// The rules in the grammar's own symbols, which a trained model does not show in its trees.
    fn rules(&self) -> Binarized {
        let mut rules = self.source().rules().clone();
        let names = self.source().grammar().symbols.all();
        rules.labels.iter_mut().zip(names).for_each(|(label, name)| *label = Some(name.clone()));
        rules
    }

    fn span(&self, entry: Entry) -> Span {
        (self.source().grammar().symbol_name(entry.symbol).into(), entry.start, entry.end)
    }

    fn failure(&self) -> Result<String> {
        why_no_parse(self.source().grammar(), self.source().rules(), &self.sentence, &self.leaves)
    }

    fn all(&self) -> Result<Peekable<Parses>> {
        let source = self.source();
        let forest = PackedForest::new(&ForestGrammar::new(source.rules())?, &self.leaves)?;
        let own = source.grammar().symbols.all().iter().map(Some);
        let renamed = !own.zip(&source.rules().labels).all(|(name, label)| name == label.as_ref());
        Ok(Parses::new(forest, &self.sentence.words, renamed).peekable())
    }
}

#[pymethods]
impl SentenceChart {
    #[new]
    fn new(py: Python, parser: &PyParser, record: &PyRecord, max_words: usize) -> PyResult<Self> {
        interruptible(py, 1, || Self::of(parser, &record.inner, max_words))
    }

    #[getter]
    fn words(&self) -> Vec<&str> {
        self.record.words()
    }

    fn recognize(&self, py: Python) -> PyResult<bool> {
        interruptible(py, 1, || value(self.source().rules(), &self.leaves))
    }

    fn why_no_parse(&self, py: Python) -> PyResult<String> {
        interruptible(py, 1, || self.failure())
    }

    /// The number's bytes, the lowest first, or nothing if it is infinite.
    fn count(&self, py: Python) -> PyResult<Option<Vec<u8>>> {
        interruptible(py, 1, || match values::count(self.source().rules(), &self.leaves)? {
            Count::Finite(count) => Ok(Some(count.to_bytes_le())),
            Count::Infinite => Ok(None),
            Count::Vast => Err(Error::new(
                Kind::Limit,
                "the count is finite, but has over 300,000 digits; simplify the empty rules",
            )),
        })
    }

    fn logprob(&self, py: Python) -> PyResult<f64> {
        interruptible(py, 1, || Ok(value::<Total>(self.source().rules(), &self.leaves)?.0))
    }

    fn entries(&self, py: Python, kind: &str) -> PyResult<Vec<(Span, f64)>> {
        let found = interruptible(py, 1, || {
            values::entries(&self.rules(), &self.leaves, Values::named(kind)?)
        })?;
        Ok(found.into_iter().map(|(entry, logprob)| (self.span(entry), logprob)).collect())
    }

    fn back_pointers(
        &self,
        py: Python,
        spans: Vec<Span>,
        most: usize,
    ) -> PyResult<Vec<(Span, Vec<Backpointer>)>> {
        let entry = |(name, start, end): &Span| {
            let symbol = SymbolId(self.source().grammar().symbols.id(name)?);
            (start <= end && *end <= self.leaves.len()).then_some(Entry {
                symbol,
                start: *start,
                end: *end,
            })
        };
        let entries: Vec<_> = spans.iter().filter_map(entry).collect();
        let found = interruptible(py, 1, || {
            values::back_pointers(&self.rules(), &self.leaves, &entries, most)
        })?;
        let child = |piece: &Piece| match *piece {
            Piece::Child(entry) => Some(self.span(entry)),
            Piece::Word(at) => Some((String::new(), at, at + 1)),
            _ => None,
        };
        let found = found.into_iter().map(|(entry, derivations)| {
            let derivations = derivations.iter().map(|derivation| {
                (derivation.logprob, derivation.pieces.iter().filter_map(child).collect())
            });
            (self.span(entry), derivations.collect())
        });
        Ok(found.collect())
    }

    /// The lines, how many are steps, and whether a parse was found before the limit.
    fn trace(
        &self,
        py: Python,
        top_down: bool,
        limit: usize,
    ) -> PyResult<(Vec<Line>, usize, Option<bool>)> {
        let trace = interruptible(py, 1, || {
            let (source, words) = (self.source(), &self.sentence.words);
            let searcher = Searcher::new(source.grammar(), source.rules(), &self.leaves, words);
            if top_down { searcher.top_down(limit) } else { searcher.bottom_up(limit) }
        })?;
        let lines = trace
            .lines
            .into_iter()
            .map(|line| (line.action, line.detail, line.symbols, line.position, line.depth));
        Ok((lines.collect(), trace.steps, trace.parsed))
    }

    fn cky_steps(&self, py: Python) -> PyResult<usize> {
        interruptible(py, 1, || values::cky_steps(self.source().rules(), &self.leaves))
    }

    fn parses(&self, py: Python) -> PyResult<AllParses> {
        let parses = interruptible(py, 1, || self.all())?;
        Ok(AllParses { state: State::Running(Box::new((self.clone(), parses))), given: 0 })
    }
}

enum State {
    Running(Box<(SentenceChart, Peekable<Parses>)>),
    Failed(Vec<Record>),
}

/// A sentence's parses as records, the best first.
#[pyclass(module = "treebridge._core")]
struct AllParses {
    state: State,
    given: usize,
}

#[pymethods]
impl AllParses {
    /// For output that must end: no parse, or infinitely many, make one failed record.
    #[new]
    fn new(py: Python, parser: &PyParser, record: &PyRecord, max_words: usize) -> PyResult<Self> {
        let start = || {
            let chart = SentenceChart::of(parser, &record.inner, max_words)?;
            match value(chart.source().rules(), &chart.leaves)? {
                Cardinality::None => Err(Error::new(Kind::NoParse, chart.failure()?)),
                Cardinality::Infinite => Err(Error::new(
                    Kind::Limit,
                    "a cycle gives this sentence infinitely many parses; ask for the best few with `k`",
                )),
                Cardinality::Finite => {
                    chart.all().map(|parses| State::Running(Box::new((chart, parses))))
                }
            }
        };
        let state = interruptible(py, 1, || {
            Ok(start().unwrap_or_else(|error| {
                let mut record = record.inner.clone();
                record.fail(error);
                record.meta.rank = Some((1, true));
                State::Failed(vec![record])
            }))
        })?;
        Ok(Self { state, given: 0 })
    }

    /// The next few. There are none at the end.
    fn read(&mut self, py: Python, count: usize) -> PyResult<Batch> {
        let (chart, parses) = match &mut self.state {
            State::Running(running) => &mut **running,
            State::Failed(record) => return Ok(Batch(std::mem::take(record))),
        };
        let records = std::iter::from_fn(|| {
            Some(parses.next()?.and_then(|Parse { tree, logprob, .. }| {
                let parse = Parse::new(chart.source().finish(&chart.sentence, tree)?, logprob);
                let mut record = with_parse(chart.record.clone(), parse);
                self.given += 1;
                record.meta.rank = Some((self.given, parses.peek().is_none()));
                Ok(record)
            }))
        });
        interruptible(py, 1, || batch_of(records, count))
    }
}

pub fn register(module: &Bound<PyModule>) -> PyResult<()> {
    module.add_function(wrap_pyfunction!(grammar_of, module)?)?;
    module.add_function(wrap_pyfunction!(derivation, module)?)?;
    module.add_class::<SentenceChart>()?;
    module.add_class::<AllParses>()
}
