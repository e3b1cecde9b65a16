//! Bounds on everything that can blow up.

use alloc::format;
use alloc::vec::Vec;
use core::fmt;
use core::str::FromStr;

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
            pub const DEFAULT: Self = Self([$($default),*]);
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

/// A bound for each [`Limit`].
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Limits([u64; Limit::ALL.len()]);

impl Limits {
    /// These limits with one of them changed. Bounds on what is stored stop at 2³¹.
    #[must_use]
    pub const fn set(mut self, limit: Limit, bound: u64) -> Self {
        self.0[limit as usize] = if bound < limit.ceiling() { bound } else { limit.ceiling() };
        self
    }

    /// The bound on `limit`.
    pub const fn get(&self, limit: Limit) -> u64 {
        self.0[limit as usize]
    }

    #[inline]
    #[doc(hidden)]
    pub fn check(&self, limit: Limit, used: usize) -> Result<(), Error> {
        if used as u64 > self.get(limit) { Err(self.passed(limit)) } else { Ok(()) }
    }

    #[cold]
    #[doc(hidden)]
    pub fn passed(&self, limit: Limit) -> Error {
        ErrorKind::Limit { limit, bound: self.get(limit) }.into()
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
