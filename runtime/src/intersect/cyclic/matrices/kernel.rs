//! Matrices of numbers with a fixed set of entries, and products with them, eight rows at a time.
//!
//! A *band* is eight adjacent rows, and a [`Block`] one column of a band. The loops over a block are plain, and
//! the compiler turns them into the SIMD instructions that the caller was dispatched to. None is fused or
//! reordered, so every machine rounds alike.
//!
//! A product visits only the blocks of its left factor that are not zero. Its right factor is read row by row
//! if that is sparse, and else in tiles whose sums stay in registers.

use std::ops::Range;

use num_traits::{One, Zero};

use super::bits::{BitMatrix, for_each_bit, set_bit};
use crate::intersect::input::Position;
use crate::support::{Groups, Index};

pub(super) const LANES: usize = 8;
/// The columns in a tile. Four blocks of sums and their operands fill the sixteen registers of AVX2.
const TILE: usize = 4;
/// A matrix gets tiles if at least one in this many of their numbers is an entry.
const DENSE: usize = 5;

/// The numbers of a commutative semiring.
pub(super) trait Number: Copy + Zero + One {}

impl<N: Copy + Zero + One> Number for N {}

#[derive(Clone, Copy, Debug)]
#[repr(align(64))]
pub(super) struct Block<N>(pub [N; LANES]);

impl<N: Number> Block<N> {
    #[inline(always)]
    pub fn zero() -> Self {
        Self([N::zero(); LANES])
    }

    #[inline(always)]
    fn is_zero(&self) -> bool {
        self.0.iter().fold(true, |all, lane| all & lane.is_zero())
    }

    #[inline(always)]
    pub fn add_multiple(&mut self, block: &Self, factor: N) {
        for lane in 0..LANES {
            self.0[lane] = self.0[lane] + block.0[lane] * factor;
        }
    }

    #[inline(always)]
    fn add(&mut self, block: &Self) {
        for lane in 0..LANES {
            self.0[lane] = self.0[lane] + block.0[lane];
        }
    }
}

/// The blocks of one band that are not zero, by ascending column.
#[derive(Clone, Debug)]
pub(super) struct Band<N> {
    pub ends: Vec<Position>,
    pub blocks: Vec<Block<N>>,
}

impl<N> Default for Band<N> {
    fn default() -> Self {
        Self { ends: Vec::new(), blocks: Vec::new() }
    }
}

/// One band of a matrix in the making, with room for every column.
pub(super) struct Sum<N> {
    blocks: Vec<Block<N>>,
    /// The columns that may not be zero.
    used: Vec<u64>,
}

impl<N: Number> Sum<N> {
    pub fn zero(positions: usize) -> Self {
        Self { blocks: vec![Block::zero(); positions], used: vec![0; positions.div_ceil(64)] }
    }

    #[inline(always)]
    pub fn get(&self, end: Position) -> &Block<N> {
        &self.blocks[end.index()]
    }

    #[inline(always)]
    pub fn get_mut(&mut self, end: Position) -> &mut Block<N> {
        set_bit(&mut self.used, end);
        &mut self.blocks[end.index()]
    }

    /// Moves its blocks to `band`, and leaves it zero.
    #[inline(always)]
    pub fn drain_into(&mut self, band: &mut Band<N>) {
        band.ends.clear();
        band.blocks.clear();
        for (at, used) in self.used.iter_mut().enumerate() {
            for_each_bit(
                at,
                std::mem::take(used),
                #[inline(always)]
                |end| {
                    let block = std::mem::replace(&mut self.blocks[end.index()], Block::zero());
                    if !block.is_zero() {
                        band.ends.push(end);
                        band.blocks.push(block);
                    }
                },
            );
        }
    }

    /// Adds one band of a matrix, times a number. Returns the blocks that this took.
    #[inline(always)]
    pub fn add_multiple(&mut self, matrix: &Matrix<N>, band: usize, factor: N) -> usize {
        let range = matrix.band_ends.range(band);
        for (&end, block) in matrix.band_ends.items()[range.clone()].iter().zip(&matrix.blocks[range.clone()]) {
            self.get_mut(end).add_multiple(block, factor);
        }
        range.len()
    }

    /// Adds `left` × `right`. Returns the products of blocks that this took.
    #[inline(always)]
    pub fn add_product(&mut self, left: &Band<N>, right: &Matrix<N>) -> usize {
        let mut products = 0;
        let Some(tiles) = &right.tiles else {
            for (&middle, block) in left.ends.iter().zip(&left.blocks) {
                let (ends, values) = right.row(middle);
                for (&end, &value) in ends.iter().zip(values) {
                    self.get_mut(end).add_multiple(block, value);
                }
                products += ends.len();
            }
            return products;
        };
        let tiles = tiles.ends.chunks(TILE).zip(tiles.rows.chunks_exact(self.blocks.len())).zip(&tiles.last_rows);
        for ((ends, rows), &last_row) in tiles {
            // Where the automaton has no cycle, the matrices are triangular.
            let count = left.ends.partition_point(|&middle| middle <= last_row);
            if count == 0 {
                continue;
            }
            let [mut first, mut second, mut third, mut fourth] = [Block::zero(); TILE];
            for (middle, block) in left.ends[..count].iter().zip(&left.blocks) {
                let row = &rows[middle.index()];
                first.add_multiple(block, row[0]);
                second.add_multiple(block, row[1]);
                third.add_multiple(block, row[2]);
                fourth.add_multiple(block, row[3]);
            }
            for (&end, sum) in ends.iter().zip(&[first, second, third, fourth]) {
                self.get_mut(end).add(sum);
            }
            products += count * TILE;
        }
        products
    }
}

/// Its entries are numbered row by row. Each is stored in up to three ways, one for each use.
pub(super) struct Matrix<N> {
    /// By row: for a sparse right factor, and for everything but products.
    row_ends: Groups<Position>,
    values: Vec<N>,
    /// By band: for a left factor. With the block of each entry.
    band_ends: Groups<Position>,
    blocks: Vec<Block<N>>,
    block_of: Vec<u32>,
    tiles: Option<Tiles<N>>,
}

struct Tiles<N> {
    /// The columns that have an entry. Each `TILE` of them are a tile.
    ends: Vec<Position>,
    /// For each tile, all its rows; and the last that has an entry.
    rows: Vec<[N; TILE]>,
    last_rows: Vec<Position>,
    /// For each entry, the place of its column in `ends`.
    column_of: Vec<u32>,
}

impl<N: Number> Matrix<N> {
    /// With these entries, all zero. `None` if there is none.
    pub fn new(positions: usize, entries: &BitMatrix) -> Option<Self> {
        let entries = entries.entries();
        if entries.is_empty() {
            return None;
        }
        let row_ends = Groups::by_key(positions, entries.iter().copied());
        let mut band_ends = Groups::default();
        let mut block_of = Vec::with_capacity(entries.len());
        let mut places = vec![0; positions];
        for band in 0..positions.div_ceil(LANES) {
            let in_band = &row_ends.items()[entries_of_band(&row_ends, band)];
            let mut ends = in_band.to_vec();
            ends.sort_unstable();
            ends.dedup();
            for (at, end) in ends.iter().enumerate() {
                places[end.index()] = (band_ends.items().len() + at) as u32;
            }
            block_of.extend(in_band.iter().map(|end| places[end.index()]));
            band_ends.push_group(ends);
        }

        let columns = || entries.chunk_by(|(_, one), (_, other)| one == other);
        let tile_count = columns().count().div_ceil(TILE);
        let tiles = (entries.len() * DENSE >= tile_count * TILE * positions).then(|| {
            let mut ends = Vec::new();
            let mut last_rows = vec![Position::default(); tile_count];
            for (at, column) in columns().enumerate() {
                let (last_row, end) = column[column.len() - 1];
                ends.push(end);
                places[end.index()] = at as u32;
                last_rows[at / TILE] = last_rows[at / TILE].max(last_row);
            }
            let column_of = row_ends.items().iter().map(|end| places[end.index()]).collect();
            Tiles { ends, rows: vec![[N::zero(); TILE]; tile_count * positions], last_rows, column_of }
        });
        let blocks = vec![Block::zero(); band_ends.items().len()];
        Some(Self { values: vec![N::zero(); entries.len()], row_ends, band_ends, blocks, block_of, tiles })
    }

    pub fn values(&self) -> &[N] {
        &self.values
    }

    /// The numbers of a row's entries.
    #[inline(always)]
    pub fn entries_of(&self, origin: Position) -> Range<usize> {
        self.row_ends.range(origin)
    }

    /// The ends of a row's entries, in ascending order, and their values.
    #[inline(always)]
    pub fn row(&self, origin: Position) -> (&[Position], &[N]) {
        (self.row_ends.get(origin), &self.values[self.entries_of(origin)])
    }

    /// The rows of a band.
    #[inline(always)]
    pub fn origins(&self, band: usize) -> impl Iterator<Item = Position> + use<N> {
        (band * LANES..self.row_ends.len().min((band + 1) * LANES)).map(Position::new)
    }

    #[inline(always)]
    pub fn has_band(&self, band: usize) -> bool {
        !self.band_ends.range(band).is_empty()
    }

    /// The origin and the end of each entry.
    pub fn places(&self) -> impl Iterator<Item = (Position, Position)> {
        let rows = Position::all(self.row_ends.len());
        rows.flat_map(|origin| self.row_ends.get(origin).iter().map(move |&end| (origin, end)))
    }

    pub fn find(&self, origin: Position, end: Position) -> Option<usize> {
        Some(self.entries_of(origin).start + self.row_ends.get(origin).binary_search(&end).ok()?)
    }

    #[inline]
    pub fn set(&mut self, origin: Position, entry: usize, value: N) {
        self.values[entry] = value;
        self.blocks[self.block_of[entry] as usize].0[origin.index() % LANES] = value;
        if let Some(tiles) = &mut self.tiles {
            let column = tiles.column_of[entry] as usize;
            tiles.rows[column / TILE * self.row_ends.len() + origin.index()][column % TILE] = value;
        }
    }

    pub fn set_all(&mut self, values: &[N]) {
        for origin in Position::all(self.row_ends.len()) {
            for entry in self.entries_of(origin) {
                self.set(origin, entry, values[entry]);
            }
        }
    }

    /// Gives each entry of a band what `merge` makes of its old value and its value in `sum`.
    pub fn merge_band(&mut self, band: usize, sum: &Sum<N>, mut merge: impl FnMut(N, N) -> N) {
        for origin in self.origins(band) {
            for entry in self.entries_of(origin) {
                let new = sum.get(self.row_ends.items()[entry]).0[origin.index() % LANES];
                self.set(origin, entry, merge(self.values[entry], new));
            }
        }
    }
}

fn entries_of_band(row_ends: &Groups<Position>, band: usize) -> Range<usize> {
    let last_row = row_ends.len().min((band + 1) * LANES) - 1;
    row_ends.range(band * LANES).start..row_ends.range(last_row).end
}
