//! The public face of a weighted automaton. Its checks and tables are in `semigram-model`.

mod builder;

use std::fmt;

pub use builder::WfsaBuilder;
pub(crate) use semigram_model::automaton::{ArcId, Link, Machine, StateId, WordId};
pub use semigram_model::{Arc, State};

use crate::error::Limits;
use crate::semiring::Weight;
use crate::support::{Index, Shared};

/// A weighted finite-state automaton. It may have ε-arcs, cycles, parallel arcs, and several start
/// and final states.
///
/// Declare one with `wfsa!`, read one with [`load`](Self::load) or [`str::parse`], or put one
/// together with a [`builder`](Self::builder). It is cheap to clone, and can be shared by threads.
///
/// ```
/// use semigram::semiring::Inside;
/// use semigram::{Wfsa, wfsa};
///
/// static CHEER: Wfsa = wfsa! { start p; p -> p: "hip" [0.5]; p -> q: "hooray" [0.5]; final q; };
///
/// assert!(CHEER.accepts("hip hip hooray"));
/// assert_eq!(CHEER.value::<Inside>("hip hooray")?.to_string(), "0.25");
/// # Ok::<(), semigram::Error>(())
/// ```
#[derive(Clone)]
pub struct Wfsa {
    tables: Shared<Machine>,
    limits: Limits,
}

impl Wfsa {
    /// Starts an empty automaton.
    #[cfg_attr(on_demand, inline)]
    pub fn builder() -> WfsaBuilder {
        WfsaBuilder::default()
    }

    /// The same automaton under other limits. The tables are shared, not copied.
    #[must_use]
    pub fn with(&self, limits: Limits) -> Self {
        Self { tables: self.tables.clone(), limits }
    }

    /// The limits that its methods run under.
    pub fn limits(&self) -> &Limits {
        &self.limits
    }

    /// The states, in the order of their first mention.
    pub fn states(&self) -> impl DoubleEndedIterator<Item = State<'_>> + ExactSizeIterator {
        StateId::all(self.machine().states.len()).map(|state| self.machine().state(state))
    }

    /// The arcs, in the order in which they were written.
    pub fn arcs(&self) -> impl DoubleEndedIterator<Item = Arc<'_>> + ExactSizeIterator {
        ArcId::all(self.machine().links.len()).map(|arc| self.machine().arc(arc))
    }

    /// The words that its arcs read or write, in the order of their first use.
    pub fn words(&self) -> impl ExactSizeIterator<Item = &str> {
        self.machine().words.iter()
    }

    /// The start states, with their weights.
    pub fn starts(&self) -> impl Iterator<Item = (State<'_>, Weight)> {
        self.states().map(|state| (state, state.start_weight())).filter(|(_, weight)| !weight.is_zero())
    }

    /// The final states, with their weights.
    pub fn finals(&self) -> impl Iterator<Item = (State<'_>, Weight)> {
        self.states().map(|state| (state, state.final_weight())).filter(|(_, weight)| !weight.is_zero())
    }

    #[doc(hidden)]
    pub const fn from_static(tables: &'static Machine) -> Self {
        Self { tables: Shared::Static(tables), limits: Limits::DEFAULT }
    }

    pub(crate) fn from_machine(machine: Machine, limits: Limits) -> Self {
        Self { tables: Shared::new(machine), limits }
    }

    #[inline]
    pub(crate) fn machine(&self) -> &Machine {
        &self.tables
    }
}

impl fmt::Debug for Wfsa {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Wfsa").field("states", &self.states().len()).field("arcs", &self.arcs().len()).finish()
    }
}

/// Writes one statement a line, for people to read.
///
/// This is the notation of `wfsa!`, and `FromStr` does not read it back: that reads OpenFst's text, which
/// has no names for states. `to_text` writes that format.
impl fmt::Display for Wfsa {
    #[cfg_attr(on_demand, inline)]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.starts().try_for_each(|(state, weight)| writeln!(f, "start {state}{};", weight.suffix()))?;
        self.arcs().try_for_each(|arc| writeln!(f, "{arc};"))?;
        self.finals().try_for_each(|(state, weight)| writeln!(f, "final {state}{};", weight.suffix()))
    }
}
