//! Eight numbers at a time. The loops are plain, and the compiler turns them into the instructions
//! that the kernel was dispatched to. None is fused or reordered, so every machine rounds alike.

pub(super) const LANES: usize = 8;

/// One number for each of eight adjacent origins.
#[derive(Clone, Copy, Debug)]
#[repr(align(64))]
pub(super) struct Block(pub [f64; LANES]);

#[cfg(feature = "toolbox")]
impl Block {
    /// Adds the products of two blocks, lane by lane.
    #[inline(always)]
    pub fn add_lanewise(&mut self, one: &Self, other: &Self) {
        let old = self.0;
        let one = one.0;
        let other = other.0;
        self.0 = std::array::from_fn(|lane| old[lane] + one[lane] * other[lane]);
    }

    #[inline(always)]
    pub fn sum(&self) -> f64 {
        let [a, b, c, d, e, f, g, h] = self.0;
        ((a + e) + (c + g)) + ((b + f) + (d + h))
    }
}

/// A semiring on bare numbers.
pub(super) trait Arithmetic {
    const ZERO: f64;
    const ONE: f64;
    const EMPTY: Block = Block([Self::ZERO; LANES]);
    /// Whether numbers must be kept in range by scaling.
    const IS_SCALED: bool;

    fn plus(one: f64, other: f64) -> f64;

    fn times(one: f64, other: f64) -> f64;

    #[inline(always)]
    fn add_product(sum: &mut Block, block: &Block, factor: f64) {
        let old = sum.0;
        let block = block.0;
        sum.0 = std::array::from_fn(|lane| Self::plus(old[lane], Self::times(block[lane], factor)));
    }

    /// The same, for a sum in memory. The last product keeps the compiler from turning a maximum into a masked store,
    /// which the next load would have to wait for.
    #[inline(always)]
    fn add_product_in_place(sum: &mut Block, block: &Block, factor: f64) {
        let mut new = *sum;
        Self::add_product(&mut new, block, factor);
        sum.0 = std::array::from_fn(|lane| Self::times(new.0[lane], Self::ONE));
    }

    #[inline(always)]
    fn is_empty(block: &Block) -> bool {
        block.0.iter().fold(0, |differ, lane| differ | (lane.to_bits() ^ Self::ZERO.to_bits())) == 0
    }
}

/// Logarithms, of which a sum keeps the greater.
pub(super) struct MaxPlus;

impl Arithmetic for MaxPlus {
    const ZERO: f64 = f64::NEG_INFINITY;
    const ONE: f64 = 0.0;
    const IS_SCALED: bool = false;

    #[inline(always)]
    fn plus(one: f64, other: f64) -> f64 {
        if one > other { one } else { other }
    }

    #[inline(always)]
    fn times(one: f64, other: f64) -> f64 {
        one + other
    }
}

/// Plain weights, with each word scaled by a power of two.
pub(super) struct Scaled;

impl Arithmetic for Scaled {
    const ZERO: f64 = 0.0;
    const ONE: f64 = 1.0;
    const IS_SCALED: bool = true;

    #[inline(always)]
    fn plus(one: f64, other: f64) -> f64 {
        one + other
    }

    #[inline(always)]
    fn times(one: f64, other: f64) -> f64 {
        one * other
    }
}

// A term is two values times two coefficients. Within these bounds it is a normal `f64`.
pub(super) const LARGEST_VALUE: f64 = 1e120;
pub(super) const LARGEST_COEFFICIENT: f64 = 1e30;

/// Where a number goes that is too small for its range. Sums and products are monotone, so a pass that
/// rounds up and one that rounds down enclose the true result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Rounding {
    Up,
    Down,
}

impl Rounding {
    #[inline(always)]
    pub fn below(self, least: f64) -> f64 {
        if self == Self::Up { least } else { 0.0 }
    }
}

/// Whether any of the scaled values so far was out of range.
#[derive(Clone, Copy)]
pub(super) struct Extremes {
    pub has_too_small: bool,
    pub has_too_large: bool,
    rounding: Rounding,
}

impl Extremes {
    pub fn new(rounding: Rounding) -> Self {
        Self { has_too_small: false, has_too_large: false, rounding }
    }

    /// Notes the values of a block that are out of range, and rounds those that are too small.
    #[inline(always)]
    pub fn round(&mut self, block: Block) -> Block {
        let is_out = block.0.iter().fold(false, |any, &value| any | is_too_small(value) | (value > LARGEST_VALUE));
        if is_out { self.round_slowly(block) } else { block }
    }

    #[cold]
    fn round_slowly(&mut self, mut block: Block) -> Block {
        for value in &mut block.0 {
            self.has_too_large |= *value > LARGEST_VALUE;
            if is_too_small(*value) {
                self.has_too_small = true;
                *value = self.rounding.below(1.0 / LARGEST_VALUE);
            }
        }
        block
    }
}

#[inline(always)]
fn is_too_small(value: f64) -> bool {
    (value != 0.0) & (value < 1.0 / LARGEST_VALUE)
}
