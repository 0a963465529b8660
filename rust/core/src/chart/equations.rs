//! The equations that cycles give rise to, solved exactly in any semiring.
//!
//! Unary rules give linear equations, and empty rules give quadratic ones.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::semiring::Semiring;
use crate::memory::Budget;
use crate::{Result, interrupt};

/// The strongly connected components of a graph, each after all that it points to (Tarjan 1972).
pub fn components(successors: &[Vec<usize>]) -> Vec<Vec<usize>> {
    const UNSEEN: usize = usize::MAX;
    const DONE: usize = usize::MAX - 1;
    let mut lowest = vec![UNSEEN; successors.len()];
    let (mut found, mut open, mut path) = (Vec::new(), Vec::new(), Vec::new());
    for root in 0..successors.len() {
        let mut entering = Some(root).filter(|&root| lowest[root] == UNSEEN);
        loop {
            if let Some(node) = entering.take() {
                lowest[node] = open.len();
                path.push((node, open.len(), 0));
                open.push(node);
            }
            let Some((node, place, edge)) = path.last_mut() else { break };
            match successors[*node].get(*edge) {
                Some(&next) if lowest[next] == UNSEEN => entering = Some(next),
                Some(&next) => {
                    lowest[*node] = lowest[*node].min(lowest[next]);
                    *edge += 1;
                }
                None => {
                    if lowest[*node] == *place {
                        let component = open.split_off(*place);
                        component.iter().for_each(|&member| lowest[member] = DONE);
                        found.push(component);
                    }
                    path.pop();
                }
            }
        }
    }
    found
}

/// What a matrix entry takes in its row, its column and its pivot.
const ENTRY_BYTES: usize = 80;

struct Pivot<S> {
    variable: usize,
    cycle: S,
    /// The later pivots whose equations use this one, and those that this one's equation uses.
    users: Vec<(usize, S)>,
    used: Vec<(usize, S)>,
}

/// The equations `x = b + A x`, eliminated once so that they can be solved for many `b`.
pub struct Closure<S> {
    pivots: Vec<Pivot<S>>,
}

impl<S: Semiring> Closure<S> {
    /// An entry `(row, column, a)` adds `a * x[column]` to `x[row]`.
    pub fn new(size: usize, entries: impl IntoIterator<Item = (usize, usize, S)>) -> Result<Self> {
        let mut rows = vec![FxHashMap::<usize, S>::default(); size];
        let mut columns = vec![FxHashSet::default(); size];
        for (row, column, value) in entries.into_iter().filter(|entry| !entry.2.is_zero()) {
            rows[row].entry(column).or_insert(S::ZERO).add(&value);
            columns[column].insert(row);
        }
        // Taking first the variable that adds fewest entries (Markowitz 1957) keeps them sparse.
        let mut queue: BinaryHeap<_> = (0..size)
            .filter(|&at| !rows[at].is_empty() || !columns[at].is_empty())
            .map(|at| Reverse((rows[at].len() * columns[at].len(), at)))
            .collect();
        let (mut pivots, mut done) = (Vec::new(), vec![false; size]);
        let mut budget =
            Budget::new("solving the grammar's cycles", "use fewer unary or empty rules");
        while let Some(Reverse((fill, variable))) = queue.pop() {
            if done[variable] || fill != rows[variable].len() * columns[variable].len() {
                continue;
            }
            interrupt::check()?;
            done[variable] = true;
            let cycle = rows[variable].remove(&variable).unwrap_or(S::ZERO);
            let used: Vec<_> = std::mem::take(&mut rows[variable]).into_iter().collect();
            let users = std::mem::take(&mut columns[variable]).into_iter();
            let users: Vec<_> =
                users.filter_map(|user| Some((user, rows[user].remove(&variable)?))).collect();
            for (user, above) in &users {
                interrupt::check()?;
                let (above, before) = (above.repeated(&cycle), rows[*user].len());
                for (column, below) in &used {
                    rows[*user].entry(*column).or_insert(S::ZERO).add(&above.times(below));
                    columns[*column].insert(*user);
                }
                budget.spend((rows[*user].len() - before) * ENTRY_BYTES)?;
            }
            for &(other, _) in users.iter().chain(&used) {
                columns[other].remove(&variable);
                queue.push(Reverse((rows[other].len() * columns[other].len(), other)));
            }
            pivots.push(Pivot { variable, cycle, users, used });
        }
        Ok(Self { pivots })
    }

    /// Replaces `b` by the least `x`.
    pub fn solve(&self, values: &mut [S]) {
        self.substitute(values, |pivot| (&pivot.users, &pivot.used));
    }

    /// The same for `x = b + Aᵀ x`, as outside values need.
    pub fn solve_transposed(&self, values: &mut [S]) {
        self.substitute(values, |pivot| (&pivot.used, &pivot.users));
    }

    fn substitute(&self, values: &mut [S], sides: impl Fn(&Pivot<S>) -> (&Row<S>, &Row<S>)) {
        for pivot in &self.pivots {
            if !values[pivot.variable].is_zero() {
                let value = values[pivot.variable].repeated(&pivot.cycle);
                for (user, weight) in sides(pivot).0 {
                    values[*user].add(&weight.times(&value));
                }
            }
        }
        for pivot in self.pivots.iter().rev() {
            let mut value = std::mem::replace(&mut values[pivot.variable], S::ZERO);
            for (used, weight) in sides(pivot).1 {
                value.add(&weight.times(&values[*used]));
            }
            if !value.is_zero() {
                values[pivot.variable] = value.repeated(&pivot.cycle);
            }
        }
    }
}

type Row<S> = [(usize, S)];

/// A weight times at most two variables.
#[derive(Clone)]
pub struct Term<S> {
    pub weight: S,
    pub variables: [Option<usize>; 2],
}

/// The least solution of `x[i] = Σ equations[i]`. Each group of variables that depend on one
/// another is solved by `solve`, which gets equations in those variables alone.
pub fn solve_by_groups<S: Semiring>(
    equations: &[Vec<Term<S>>],
    mut solve: impl FnMut(&[Vec<Term<S>>]) -> Result<Vec<S>>,
) -> Result<Vec<S>> {
    let variables =
        |terms: &Vec<Term<S>>| terms.iter().flat_map(|term| term.variables).flatten().collect();
    let mut values = vec![S::ZERO; equations.len()];
    let mut places = vec![None; equations.len()];
    for group in components(&equations.iter().map(variables).collect::<Vec<_>>()) {
        group.iter().enumerate().for_each(|(place, &member)| places[member] = Some(place));
        let localize = |term: &Term<S>| {
            let known = term.variables.into_iter().flatten().filter(|&at| places[at].is_none());
            let weight = known.fold(term.weight.clone(), |weight, at| weight.times(&values[at]));
            let variables = term.variables.map(|variable| places[variable?]);
            (!weight.is_zero()).then_some(Term { weight, variables })
        };
        let local: Vec<Vec<_>> =
            group.iter().map(|&at| equations[at].iter().filter_map(localize).collect()).collect();
        for (member, value) in group.into_iter().zip(solve(&local)?) {
            (values[member], places[member]) = (value, None);
        }
    }
    Ok(values)
}

/// Newton's method without subtraction (Esparza, Kiefer and Luttenberger 2010).
pub fn newton<S: Semiring>(equations: &[Vec<Term<S>>]) -> Result<Vec<S>> {
    let terms = || {
        equations
            .iter()
            .enumerate()
            .flat_map(|(row, terms)| terms.iter().map(move |term| (row, term)))
    };
    let mut values = vec![S::ZERO; equations.len()];
    // What each right side has more than its variable.
    let mut excess = values.clone();
    for (row, term) in terms().filter(|(_, term)| term.variables == [None, None]) {
        excess[row].add(&term.weight);
    }
    while !values.iter().zip(&excess).all(|(value, excess)| value.absorbs(excess)) {
        let mut slopes = Vec::new();
        for (row, Term { weight, variables }) in terms() {
            match *variables {
                [Some(a), Some(b)] => slopes.extend(
                    [(a, b), (b, a)].map(|(one, other)| (row, one, weight.times(&values[other]))),
                ),
                [Some(a), None] | [None, Some(a)] => slopes.push((row, a, weight.clone())),
                [None, None] => {}
            }
        }
        let mut step = std::mem::replace(&mut excess, vec![S::ZERO; equations.len()]);
        Closure::new(equations.len(), slopes)?.solve(&mut step);
        values.iter_mut().zip(&step).for_each(|(value, step)| value.add(step));
        for (row, term) in terms() {
            if let [Some(a), Some(b)] = term.variables {
                excess[row].add(&term.weight.times(&step[a]).times(&step[b]));
            }
        }
    }
    Ok(values)
}
