//! Bounds on everything that can blow up.

use alloc::format;
use alloc::vec::Vec;
use core::fmt;
use core::str::FromStr;

#[cfg(feature = "std")]
use super::watch::Watch;
use super::{Error, ErrorKind, Site};

macro_rules! limits {
    ($($(#[doc = $doc:literal])* $variant:ident = $name:literal, $default:expr;)*) => {
        /// Something that is bounded. Exceeding its bound is an error that names it.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Limit {
            $($(#[doc = $doc])* $variant,)*
        }

        impl Limit {
            /// Every limit.
            pub const ALL: &[Limit] = &[$(Self::$variant),*];

            /// The name that messages and the command line use, such as `chart-items`.
            pub const fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }
        }

        impl Limits {
            /// The bounds that hold unless others are asked for.
            pub const DEFAULT: Self = Self {
                bounds: [$($default),*],
                #[cfg(feature = "std")]
                watch: Watch::NONE,
            };
        }
    };
}

limits! {
    /// Bytes in one input file, before and after it is unpacked.
    FileBytes = "file-bytes", 1 << 30;
    /// Brackets that are open at once in a file, with the operators that are stacked on one item.
    Nesting = "nesting", 10_000;
    /// The number of a state or a node in a file.
    StateNumber = "state-number", i32::MAX as u64;
    /// Entries that a chart holds for one input.
    ChartItems = "chart-items", 100_000_000;
    /// Products that one pass over a chart forms.
    ChartSteps = "chart-steps", 20_000_000_000;
    /// Edges of a forest that are held at once. Only cycles and ε-arcs need them held.
    ForestEdges = "forest-edges", 30_000_000;
    /// Products that solving one cycle forms.
    SolverSteps = "solver-steps", 1_000_000_000;
    /// Times that a value of a weight algebra changes, beyond once for each node of its cycle.
    ValueChanges = "value-changes", 1_000;
    /// Rules and arcs in one tree.
    TreeSize = "tree-size", 20_000_000;
    /// The k of the k best trees of a forest.
    BestTrees = "best-trees", 1_000_000;
    /// Rules and symbols of a grammar that is computed from another.
    GrammarSize = "grammar-size", 20_000_000;
    /// States and arcs of an automaton that is computed, with the sets that its states stand for.
    AutomatonSize = "automaton-size", 20_000_000;
    /// Items in all states of an LR parser.
    ParserItems = "parser-items", 2_000_000;
    /// Bytes that a path query holds, beyond its graph.
    QueryBytes = "query-bytes", 1 << 32;
    /// Bytes that a grammar keeps between inputs, to be faster on the next. This one is never an error: what
    /// does not fit is computed anew each time.
    CacheBytes = "cache-bytes", 1 << 29;
    /// Errors that `parse_recovering` reports. It repairs those past the bound too, and adds one error that says so.
    ReportedErrors = "reported-errors", 1_000;
}

impl Limit {
    /// What is stored is numbered in 32 bits, so its bound cannot be raised past that.
    const fn ceiling(self) -> u64 {
        match self {
            Self::StateNumber | Self::ChartSteps | Self::SolverSteps | Self::QueryBytes | Self::CacheBytes => u64::MAX,
            _ => 1 << 31,
        }
    }
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

/// Reads a limit's [`name`](Limit::name).
impl FromStr for Limit {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        if let Some(&limit) = Self::ALL.iter().find(|limit| limit.name() == name) {
            return Ok(limit);
        }
        let names: Vec<&str> = Self::ALL.iter().map(|limit| limit.name()).collect();
        Err(Error::malformed(&Site::Unknown, format!("`{name}` names no limit; there are {}", names.join(", "))))
    }
}

/// A bound for each [`Limit`], and perhaps a deadline and a way to cancel.
///
/// ```
/// use semigram::{Limit, Limits};
///
/// const CAREFUL: Limits = Limits::DEFAULT.set(Limit::ChartItems, 1_000);
///
/// let grammar = semigram::grammar! { S -> S S | "a"; }.with(CAREFUL);
/// let error = grammar.parse(["a"; 100]).unwrap_err();
/// assert_eq!(error.to_string(), "the work exceeds the limit `chart-items`, which is 1000");
/// ```
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Limits {
    bounds: [u64; Limit::ALL.len()],
    #[cfg(feature = "std")]
    pub(super) watch: Watch,
}

impl Limits {
    /// These limits with one of them changed. Bounds on what is stored stop at 2³¹.
    #[must_use]
    pub const fn set(mut self, limit: Limit, bound: u64) -> Self {
        self.bounds[limit as usize] = if bound < limit.ceiling() { bound } else { limit.ceiling() };
        self
    }

    /// The bound on `limit`.
    pub const fn get(&self, limit: Limit) -> u64 {
        self.bounds[limit as usize]
    }
}

/// What the engines call. An *interruption* is a deadline that has passed, or a cancellation. It lasts, so a step that
/// can only say that it gave up needs no way to say why: [`exceeded`](Self::exceeded) finds that out.
#[doc(hidden)]
impl Limits {
    /// Fails if a bound is exceeded, and is a [`tick`](Self::tick).
    #[inline]
    pub fn check(&self, limit: Limit, used: usize) -> Result<(), Error> {
        if used as u64 > self.get(limit) { Err(self.exceeded(limit)) } else { self.tick() }
    }

    /// A small step of work is done. Now and then, this is a [`poll`](Self::poll).
    #[inline]
    pub fn tick(&self) -> Result<(), Error> {
        #[cfg(feature = "std")]
        if self.watch.is_due() {
            return self.poll();
        }
        Ok(())
    }

    /// Fails if the work is interrupted.
    #[cold]
    pub fn poll(&self) -> Result<(), Error> {
        #[cfg(feature = "std")]
        if let Some(kind) = self.watch.interruption() {
            return Err(kind.into());
        }
        Ok(())
    }

    /// The error for work that has given up at a limit, unless it was interrupted.
    #[cold]
    pub fn exceeded(&self, limit: Limit) -> Error {
        self.poll().err().unwrap_or_else(|| ErrorKind::Limit { limit, bound: self.get(limit) }.into())
    }
}

/// Polls by the amount of work, for a loop whose steps differ too much in size for ticks.
#[derive(Clone, Copy, Debug, Default)]
pub struct Pace {
    polled_at: u64,
}

impl Pace {
    /// So many products take from ten microseconds, in SIMD, to some milliseconds, with long integers.
    const WORK_PER_POLL: u64 = 1 << 13;

    /// `work` is all that the loop has done so far.
    #[inline]
    pub fn keep(&mut self, work: u64, limits: &Limits) -> Result<(), Error> {
        if work.wrapping_sub(self.polled_at) < Self::WORK_PER_POLL {
            return Ok(());
        }
        limits.poll()?;
        self.polled_at = work;
        Ok(())
    }
}

impl Default for Limits {
    fn default() -> Self {
        Self::DEFAULT
    }
}

impl fmt::Debug for Limits {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(Limit::ALL.iter().map(|&limit| (limit, self.get(limit)))).finish()
    }
}
