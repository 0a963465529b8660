//! The Chu-Liu-Edmonds algorithm, in Tarjan's (1977) form for dense graphs.
//!
//! It departs from the textbook in allowing the root only one dependent. Every arc from the root
//! is given a cost that outweighs all scores, so the best tree has as few of them as it can.

const ROOT_COST: f64 = 1e9;

/// The best arc into a word or a contracted cycle, from one head.
#[derive(Clone, Copy, Default)]
struct Entry {
    score: f64,
    head: usize,
    dependent: usize,
}

/// `scores[word][head]` counts words from 1, and its first row is unused. So does the result.
pub fn maximum_spanning_tree(scores: &[Vec<f32>]) -> Vec<usize> {
    let size = scores.len();
    let entries = |(dependent, row): (usize, &Vec<f32>)| -> Vec<Entry> {
        let entry = |(head, &score): (usize, &f32)| {
            let score = f64::from(score) - if head == 0 { ROOT_COST } else { 0.0 };
            Entry { score, head, dependent }
        };
        row.iter().enumerate().map(entry).collect()
    };
    // The nodes are the root, the words, and then each cycle as it is contracted.
    let mut incoming: Vec<_> = scores.iter().enumerate().map(entries).collect();
    let (mut chosen, mut cycle_of) = (vec![Entry::default(); 2 * size], vec![0; 2 * size]);
    let (mut outermost, mut path): (Vec<_>, Vec<usize>) = ((0..size).collect(), Vec::new());
    // As arcs from the root cost so much, one path swallows all the words before it gets there.
    let mut node = usize::from(size > 1);
    while node != 0 {
        let outside = incoming[node].iter().filter(|entry| outermost[entry.head] != node);
        let best = outside.max_by(|a, b| a.score.total_cmp(&b.score));
        chosen[node] = *best.expect("the root is outside every cycle");
        path.push(node);
        node = outermost[chosen[node].head];
        if let Some(first) = path.iter().position(|&earlier| earlier == node) {
            let mut merged = vec![Entry { score: f64::MIN, ..Entry::default() }; size];
            node = incoming.len();
            for member in path.drain(first..) {
                cycle_of[member] = node;
                for (best, entry) in merged.iter_mut().zip(std::mem::take(&mut incoming[member])) {
                    let score = entry.score - chosen[member].score;
                    if score > best.score {
                        *best = Entry { score, ..entry };
                    }
                }
            }
            outermost.iter_mut().filter(|own| cycle_of[**own] == node).for_each(|own| *own = node);
            incoming.push(merged);
        }
    }
    // An arc into a cycle replaces the arcs into all the nodes that hold its dependent.
    let (mut heads, mut is_replaced) = (vec![0; size], vec![false; 2 * size]);
    for node in (1..incoming.len()).rev() {
        if !is_replaced[node] {
            let Entry { head, dependent: mut inner, .. } = chosen[node];
            heads[inner] = head;
            while inner != node {
                (is_replaced[inner], inner) = (true, cycle_of[inner]);
            }
        }
    }
    heads
}
