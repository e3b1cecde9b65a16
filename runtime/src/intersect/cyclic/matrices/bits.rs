//! Boolean matrices, by column: for each end, the set of origins, as a row of machine words.

use crate::intersect::input::Position;
use crate::support::{Index, has_bit, union_into};

/// Calls `act` with the position of each bit of one word of a row.
#[inline(always)]
pub(super) fn for_each_bit(word_number: usize, mut word: u64, mut act: impl FnMut(Position)) {
    while word != 0 {
        act(Position::new(word_number * 64 + word.trailing_zeros() as usize));
        word &= word - 1;
    }
}

#[inline(always)]
pub(super) fn set_bit(row: &mut [u64], member: Position) {
    row[member.index() / 64] |= 1 << (member.index() % 64);
}

/// A matrix that stores only some columns. The others are zero.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct BitMatrix {
    /// In ascending order.
    ends: Vec<Position>,
    words: Vec<u64>,
}

impl BitMatrix {
    /// The entries are an origin and an end each, sorted by end.
    pub fn of(width: usize, entries: impl IntoIterator<Item = (Position, Position)>) -> Self {
        let mut matrix = Self::default();
        for (origin, end) in entries {
            matrix.push(width, origin, end);
        }
        matrix
    }

    /// No entry so far has a later end.
    pub fn push(&mut self, width: usize, origin: Position, end: Position) {
        if self.ends.last() != Some(&end) {
            self.ends.push(end);
            self.words.resize(self.words.len() + width, 0);
        }
        set_bit(&mut self.words[(self.ends.len() - 1) * width..], origin);
    }

    /// The zero matrix, with the same columns stored.
    pub fn cleared(&self) -> Self {
        Self { ends: self.ends.clone(), words: vec![0; self.words.len()] }
    }

    pub fn words(&self) -> usize {
        self.words.len()
    }

    pub fn count(&self) -> usize {
        self.words.iter().map(|word| word.count_ones() as usize).sum()
    }

    pub fn has_no_column(&self) -> bool {
        self.ends.is_empty()
    }

    fn width(&self) -> usize {
        self.words.len().checked_div(self.ends.len()).unwrap_or(1)
    }

    pub fn columns(&self) -> impl Iterator<Item = (Position, &[u64])> {
        self.ends.iter().copied().zip(self.words.chunks_exact(self.width()))
    }

    pub fn columns_mut(&mut self) -> impl Iterator<Item = (Position, &mut [u64])> {
        let width = self.width();
        self.ends.iter().copied().zip(self.words.chunks_exact_mut(width))
    }

    pub fn contains(&self, origin: Position, end: Position) -> bool {
        self.ends.binary_search(&end).is_ok_and(|column| has_bit(&self.words[column * self.width()..], origin))
    }

    /// The entry's column must be stored.
    pub fn insert(&mut self, origin: Position, end: Position) {
        let first = self.ends.binary_search(&end).expect("the column is stored") * self.width();
        set_bit(&mut self.words[first..], origin);
    }

    /// Each origin with its end, sorted by end.
    #[cfg_attr(on_demand, inline)]
    pub fn entries(&self) -> Vec<(Position, Position)> {
        let mut entries = Vec::new();
        for (end, origins) in self.columns() {
            for (at, &word) in origins.iter().enumerate() {
                for_each_bit(at, word, |origin| entries.push((origin, end)));
            }
        }
        entries
    }
}

/// A matrix in the making, with room for every column.
pub(super) struct BitSum {
    words: Vec<u64>,
    /// The ends whose columns are not zero.
    used: Vec<u64>,
}

impl BitSum {
    #[inline]
    fn column(&self, end: Position) -> &[u64] {
        &self.words[end.index() * self.used.len()..][..self.used.len()]
    }

    /// The caller leaves it not zero.
    #[inline]
    fn column_mut(&mut self, end: Position) -> &mut [u64] {
        set_bit(&mut self.used, end);
        &mut self.words[end.index() * self.used.len()..][..self.used.len()]
    }

    #[inline]
    fn for_each_end(&self, mut act: impl FnMut(Position)) {
        for (at, &word) in self.used.iter().enumerate() {
            for_each_bit(at, word, &mut act);
        }
    }

    /// The origins that have any entry.
    fn origins(&self, origins: &mut [u64]) {
        origins.fill(0);
        self.for_each_end(|end| union_into(origins, self.column(end)));
    }

    pub fn to_matrix(&self) -> BitMatrix {
        let mut matrix = BitMatrix::default();
        self.for_each_end(|end| {
            matrix.ends.push(end);
            matrix.words.extend_from_slice(self.column(end));
        });
        matrix
    }

    #[cfg_attr(on_demand, inline)]
    pub fn add(&mut self, matrix: &BitMatrix) {
        for (end, origins) in matrix.columns().filter(|(_, origins)| origins.iter().any(|&word| word != 0)) {
            union_into(self.column_mut(end), origins);
        }
    }

    /// Adds to `marks` the entries that `self` shares with `matrix`, which stores the same columns as
    /// `marks`. Returns whether any is new.
    #[cfg_attr(on_demand, inline)]
    pub fn mark_shared(&self, matrix: &BitMatrix, marks: &mut BitMatrix) -> bool {
        let mut new = 0;
        for ((end, origins), (_, marks)) in matrix.columns().zip(marks.columns_mut()) {
            for ((own, origins), marks) in self.column(end).iter().zip(origins).zip(marks) {
                new |= own & origins & !*marks;
                *marks |= own & origins;
            }
        }
        new != 0
    }
}

/// Spare sums, and the products of matrices.
pub(super) struct Workspace {
    positions: usize,
    spare: Vec<BitSum>,
    /// Two bit rows of positions.
    origins: Vec<u64>,
    open: Vec<u64>,
    /// The columns that have been joined to others.
    pub steps: usize,
}

impl Workspace {
    pub fn new(positions: usize) -> Self {
        let row = vec![0; positions.div_ceil(64)];
        Self { positions, spare: Vec::new(), origins: row.clone(), open: row, steps: 0 }
    }

    /// The words in a column.
    pub fn width(&self) -> usize {
        self.origins.len()
    }

    pub fn zero(&mut self) -> BitSum {
        let width = self.width();
        self.spare.pop().unwrap_or_else(|| BitSum { words: vec![0; self.positions * width], used: vec![0; width] })
    }

    pub fn discard(&mut self, mut sum: BitSum) {
        let width = self.width();
        for (at, used) in sum.used.iter_mut().enumerate() {
            for_each_bit(at, std::mem::take(used), |end| sum.words[end.index() * width..][..width].fill(0));
        }
        self.spare.push(sum);
    }

    /// Adds `left` × `right` to `sum`.
    #[cfg_attr(on_demand, inline)]
    pub fn add_product(&mut self, sum: &mut BitSum, left: &BitSum, right: &BitMatrix) {
        left.origins(&mut self.origins);
        for (end, middles) in right.columns() {
            'column: for (at, (middles, used)) in middles.iter().zip(&left.used).enumerate() {
                let mut middles = middles & used;
                while middles != 0 {
                    let middle = Position::new(at * 64 + middles.trailing_zeros() as usize);
                    middles &= middles - 1;
                    self.steps += 1;
                    let mut lacking = 0;
                    for ((sum, left), most) in
                        sum.column_mut(end).iter_mut().zip(left.column(middle)).zip(&self.origins)
                    {
                        *sum |= left;
                        lacking |= most & !*sum;
                    }
                    // In a dense matrix, a few columns give all the origins that any could.
                    if lacking == 0 {
                        break 'column;
                    }
                }
            }
        }
    }

    /// Finds the entries of `left` and `right` that go into the `wanted` entries of their product. Those of
    /// `right` are added to `marks`, which stores the same columns. Returns those of `left`, and whether any mark is new.
    #[cfg_attr(on_demand, inline)]
    pub fn factors(
        &mut self,
        wanted: &BitSum,
        left: &BitMatrix,
        right: &BitMatrix,
        marks: &mut BitMatrix,
    ) -> (BitSum, bool) {
        wanted.origins(&mut self.origins);
        let mut candidates = self.zero();
        for (middle, origins) in left.columns() {
            if origins.iter().zip(&self.origins).any(|(one, other)| one & other != 0) {
                for ((candidates, one), other) in
                    candidates.column_mut(middle).iter_mut().zip(origins).zip(&self.origins)
                {
                    *candidates = one & other;
                }
            }
        }
        // The columns of `left` that have candidates which are not found yet.
        self.open.copy_from_slice(&candidates.used);
        let mut found = self.zero();
        let mut has_new_mark = false;
        for ((end, middles), (_, marks)) in right.columns().zip(marks.columns_mut()) {
            if !has_bit(&wanted.used, end) {
                continue;
            }
            let wanted = wanted.column(end);
            for (at, marks) in marks.iter_mut().enumerate() {
                let worth_a_look = middles[at] & candidates.used[at] & (self.open[at] | !*marks);
                for_each_bit(at, worth_a_look, |middle| {
                    self.steps += 1;
                    let candidates = candidates.column(middle);
                    if candidates.iter().zip(wanted).all(|(one, other)| one & other == 0) {
                        return;
                    }
                    let bit = 1 << (middle.index() % 64);
                    has_new_mark |= *marks & bit == 0;
                    *marks |= bit;
                    let mut lacking = 0;
                    for ((found, candidates), wanted) in found.column_mut(middle).iter_mut().zip(candidates).zip(wanted)
                    {
                        *found |= candidates & wanted;
                        lacking |= candidates & !*found;
                    }
                    if lacking == 0 {
                        self.open[at] &= !bit;
                    }
                });
            }
        }
        self.discard(candidates);
        (found, has_new_mark)
    }
}
