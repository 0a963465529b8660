//! The costs that are kept for every span, in 16 bits each.
//!
//! Each kept gate has a triangle of its own: a row for each width, with a cell for each start. So
//! a join reads two short stretches of memory, and not a line from each width's table.

use super::kernel::Lane;
use super::plan::Place;

/// The cell of what cannot be derived.
const DEAD: u16 = u16::MAX;
/// A row is written as whole vectors, so the last of a triangle may run over by this much.
const OVERRUN: usize = 7;
/// And the last triangle may be read this far past its end.
const SLACK: usize = 64;

/// How the cells of a row stand for 32-bit costs: each is `least + (cell << shift)`.
#[derive(Clone, Copy)]
struct Frame {
    least: u32,
    shift: u32,
}

#[derive(Default)]
pub struct Archive {
    pub cells: Vec<u16>,
    /// Where the row of each width starts within a triangle.
    pub rows: Vec<usize>,
    /// The cells from one triangle to the next.
    pub triangle: usize,
    /// By place and width. A chart of 16 bits has none, since its cells are its costs.
    frames: Vec<Frame>,
}

fn triangle(words: usize) -> usize {
    words.saturating_mul(words + 1) / 2 + OVERRUN
}

impl Archive {
    pub fn bytes(places: usize, words: usize) -> usize {
        let each = triangle(words).saturating_mul(size_of::<u16>());
        places.saturating_mul(each.saturating_add(words * size_of::<Frame>()))
    }

    pub fn lay_out(&mut self, places: usize, words: usize, framed: bool) {
        self.triangle = triangle(words);
        self.rows.clear();
        self.rows.push(0);
        self.rows.extend((0..words).map(|narrower| narrower * (2 * words + 1 - narrower) / 2));
        super::kernel::make_room(&mut self.cells, places * self.triangle + SLACK);
        self.frames.clear();
        let frames = if framed { places * self.rows.len() } else { 0 };
        self.frames.resize(frames, Frame { least: u32::DEAD, shift: 0 });
    }

    #[inline(always)]
    pub fn row(&self, place: Place, width: usize) -> usize {
        place as usize * self.triangle + self.rows[width]
    }

    #[inline(always)]
    fn frame(&self, place: Place, width: usize) -> usize {
        place as usize * self.rows.len() + width
    }

    /// One cost, which is the chart's `DEAD` if the span cannot be derived.
    #[inline(always)]
    pub fn cost(&self, place: Place, start: usize, end: usize) -> u32 {
        let cell = self.cells[self.row(place, end - start) + start];
        match self.frames.get(self.frame(place, end - start)) {
            None => cell.into(),
            Some(frame) if cell == DEAD || frame.least == u32::DEAD => u32::DEAD,
            Some(frame) => frame.least + (u32::from(cell) << frame.shift),
        }
    }

    /// Keeps a row of 32-bit costs, rounded down as little as their range allows.
    #[inline(always)]
    pub fn pack(&mut self, place: Place, width: usize, costs: &[u32]) {
        let (mut least, mut most) = (u32::DEAD, 0);
        for &cost in costs {
            least = least.min(cost);
            most = most.max(if cost == u32::DEAD { 0 } else { cost });
        }
        if least == u32::DEAD {
            return;
        }
        let shift = u16::BITS.saturating_sub((most - least).leading_zeros());
        let (frame, row) = (self.frame(place, width), self.row(place, width));
        self.frames[frame] = Frame { least, shift };
        for (cell, &cost) in self.cells[row..].iter_mut().zip(costs) {
            let rounded = ((cost - least) >> shift).min(u32::from(DEAD) - 1);
            *cell = if cost == u32::DEAD { DEAD } else { rounded as u16 };
        }
    }

    /// Whether any span of a packed row can be derived.
    #[inline(always)]
    pub fn is_live(&self, place: Place, width: usize) -> bool {
        self.frames[self.frame(place, width)].least != u32::DEAD
    }

    /// Brings so many cells of some packed rows, each from a start on, into the cache. Reads that
    /// nothing waits for overlap, while those of the work itself would each wait for memory.
    #[inline(always)]
    pub fn fetch(&self, rows: impl Iterator<Item = (Place, usize, usize)>, cells: usize) {
        const CELLS_IN_A_LINE: usize = 32;
        let mut any = 0;
        for (place, width, start) in rows.filter(|row| self.is_live(row.0, row.1)) {
            let row = &self.cells[self.row(place, width) + start..][..=cells];
            any |= row.chunks(CELLS_IN_A_LINE).fold(0, |any, line| any | line[0]);
        }
        std::hint::black_box(any);
    }

    /// Reads a packed row from a start on. What lies past its last span is garbage, and the row of
    /// width 0 is dead.
    #[inline(always)]
    pub fn unpack(&self, place: Place, width: usize, start: usize, costs: &mut [u32]) {
        let Frame { least, shift } = self.frames[self.frame(place, width)];
        if least == u32::DEAD {
            return costs.fill(u32::DEAD);
        }
        let cells = &self.cells[self.row(place, width) + start..][..costs.len()];
        for (cost, &cell) in costs.iter_mut().zip(cells) {
            let live = least.wrapping_add(u32::from(cell) << shift);
            *cost = if cell == DEAD { u32::DEAD } else { live };
        }
    }
}
