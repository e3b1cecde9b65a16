//! The public face of a weighted context-free grammar. Its model, checks and tables are in `semigram-model`.

mod builder;

use std::fmt;
use std::sync::Arc;

pub use builder::GrammarBuilder;
pub(crate) use semigram_model::grammar::ShortestYields;
#[cfg(feature = "toolbox")]
pub(crate) use semigram_model::grammar::Usage;
pub(crate) use semigram_model::grammar::{
    CompiledGrammar, Guard, Model, NonterminalId, RuleId, Shape, Slot, Slots, SymbolKind, TerminalId, Traits, Via,
    Visit, replay, write_body,
};
pub use semigram_model::{Rule, Symbol, SymbolId};

use crate::error::{Limit, Limits};
use crate::support::{Blobs, Cache, CacheView, Index, Shared};

/// A weighted context-free grammar.
///
/// Declare one with `grammar!`, read one with [`load`](Self::load) or [`str::parse`], or put one
/// together with a [`builder`](Self::builder). It is cheap to clone, and can be shared by threads.
///
/// ```
/// use semigram::{Grammar, grammar};
///
/// static DECLARED: Grammar = grammar! { S -> "a" S | "b"; };
/// let read: Grammar = "S -> 'a' S | 'b'".parse()?;
///
/// for grammar in [&DECLARED, &read] {
///     assert_eq!(grammar.parse("a b")?.best()?.expect("it parsed").to_string(), "(S a (S b))");
/// }
/// # Ok::<(), semigram::Error>(())
/// ```
#[derive(Clone)]
pub struct Grammar {
    tables: Shared<GrammarTables>,
    limits: Limits,
    /// It takes the place of the cache in `tables`, if that has another bound than `limits` have.
    own_cache: Option<Arc<Cache>>,
}

/// All that a [`Grammar`] refers to.
#[derive(Debug)]
pub struct GrammarTables {
    compiled: CompiledGrammar,
    cache: Cache,
}

impl GrammarTables {
    /// Borrows the byte strings that a macro emitted.
    #[cfg_attr(on_demand, inline)]
    pub const fn from_static(blobs: Blobs<'static>) -> Self {
        Self {
            compiled: CompiledGrammar::from_static(blobs),
            cache: Cache::new(Limits::DEFAULT.get(Limit::CacheBytes)),
        }
    }

    /// The same, with the functions after `then`.
    #[must_use]
    #[cfg_attr(on_demand, inline)]
    pub const fn with_callbacks(mut self, callbacks: &'static [crate::lex::Callback]) -> Self {
        self.compiled.model.lexer.set_callbacks(callbacks);
        self
    }
}

impl Grammar {
    /// Starts an empty grammar.
    #[cfg_attr(on_demand, inline)]
    pub fn builder() -> GrammarBuilder {
        GrammarBuilder::default()
    }

    /// The same grammar under other limits. The tables are shared, not copied.
    #[must_use]
    #[cfg_attr(on_demand, inline)]
    pub fn with(&self, limits: Limits) -> Self {
        let cache_bytes = limits.get(Limit::CacheBytes);
        let own_cache = if cache_bytes == self.whole_cache().most_bytes() {
            self.own_cache.clone()
        } else {
            Some(Arc::new(Cache::new(cache_bytes)))
        };
        Self { tables: self.tables.clone(), limits, own_cache }
    }

    /// The limits that its methods run under.
    pub fn limits(&self) -> &Limits {
        &self.limits
    }

    /// The name of the start symbol.
    pub fn start(&self) -> &str {
        self.model().nonterminals.get(self.model().start())
    }

    /// The rules in the order of their [`index`](Rule::index), those that sugar stands for included.
    pub fn rules(&self) -> impl DoubleEndedIterator<Item = Rule<'_>> + ExactSizeIterator {
        RuleId::all(self.model().rule_count()).map(|rule| self.rule(rule))
    }

    /// The terminals, in the order of their first use: the text of a literal, the name of a token.
    pub fn terminals(&self) -> impl ExactSizeIterator<Item = &str> {
        let model = self.model();
        TerminalId::all(model.terminals.len()).map(|terminal| model.symbol(terminal.symbol()).text())
    }

    /// The nonterminals that were written, in the order of their first use.
    pub fn nonterminals(&self) -> impl Iterator<Item = &str> {
        let model = self.model();
        let written = model.nonterminal_ids().filter(|&symbol| model.shown_as.get(symbol) == Some(symbol));
        written.map(|symbol| model.nonterminals.get(symbol))
    }

    #[doc(hidden)]
    pub const fn from_static(tables: &'static GrammarTables) -> Self {
        Self { tables: Shared::Static(tables), limits: Limits::DEFAULT, own_cache: None }
    }

    #[cfg_attr(on_demand, inline)]
    pub(crate) fn from_model(model: Model, limits: Limits) -> Self {
        Self::from_compiled(CompiledGrammar::new(model), limits)
    }

    #[cfg_attr(on_demand, inline)]
    pub(crate) fn from_compiled(compiled: CompiledGrammar, limits: Limits) -> Self {
        let cache = Cache::new(limits.get(Limit::CacheBytes));
        Self { tables: Shared::new(GrammarTables { compiled, cache }), limits, own_cache: None }
    }

    pub(crate) fn rule(&self, id: RuleId) -> Rule<'_> {
        self.model().rule(id)
    }

    #[inline]
    pub(crate) fn model(&self) -> &Model {
        &self.tables.compiled.model
    }

    #[inline]
    pub(crate) fn slots(&self) -> &Slots {
        &self.tables.compiled.slots
    }

    pub(crate) fn start_slot(&self) -> Slot {
        self.slots().of_nonterminal.get(self.model().start())
    }

    pub(crate) fn cache(&self) -> CacheView<'_> {
        self.whole_cache().under(&self.limits)
    }

    fn whole_cache(&self) -> &Cache {
        self.own_cache.as_deref().unwrap_or(&self.tables.cache)
    }
}

impl fmt::Debug for Grammar {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Grammar").field("start", &self.start()).field("rules", &self.rules().len()).finish()
    }
}

/// Writes one rule a line, for people to read. The copies of a head that precedence makes are numbered.
///
/// This is the notation of `grammar!`, and `FromStr` does not read it back: that reads NLTK's format,
/// which cannot hold every grammar. `to_text` writes that format, and refuses what it cannot hold.
impl fmt::Display for Grammar {
    #[cfg_attr(on_demand, inline)]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let model = self.model();
        let own_name = |symbol: SymbolId| {
            symbol
                .nonterminal()
                .map_or_else(|| model.symbol(symbol), |it| Symbol::Nonterminal(model.nonterminals.get(it)))
        };
        model.rule_ids().try_for_each(|rule| {
            write!(f, "{} -> ", own_name(model.heads.get(rule).symbol()))?;
            write_body(f, model.bodies.get(rule).map(own_name), model.weights.get(rule))?;
            f.write_str(";\n")
        })
    }
}
