//! Weighted context-free grammars: how they are declared, checked, compiled and inspected.
//!
//! A declaration goes through these passes, whether it comes from a macro, a file or a builder:
//!
//! 1. `builder` numbers the names, and `sugar` expands `X*` and its kin. Every body is now a plain
//!    sequence.
//! 2. `model` freezes the rules into tables.
//! 3. `check` reports mistakes and proves promises.
//! 4. `features` expands the features, or `precedence` rewrites the operators, so that only the intended
//!    trees remain.
//! 5. `restriction` rewrites the rules again if `!X`, or the way of `yacc`, rules out more trees. Like the
//!    construction of LR tables, it works on a `plain` grammar and its `first` sets.
//! 6. `trie` binarises the useful rules, and `compile` lays them out as `slots`, the form that the engines read.

mod builder;
mod check;
mod compile;
mod features;
mod first;
mod folds;
mod labels;
mod model;
mod plain;
mod precedence;
mod replay;
mod restriction;
mod rule;
#[cfg(feature = "full")]
mod shares;
mod shortest;
mod slots;
mod sugar;
mod tokens;
mod trie;
mod yacc;

pub use builder::GrammarBuilder;
pub use compile::CompiledGrammar;
pub use features::{Bracketed, Constraint, DEEPEST_STRUCTURE, NO_SLASH, SLASH, TYPE, TwinsId, Wanted};
pub(crate) use first::{First, FirstSets};
pub use model::{Model, NonterminalId, SymbolId, SymbolKind, TerminalId, Usage};
pub(crate) use plain::{PlainGrammar, Production, ProductionId, Restrictions};
pub use precedence::Associativity;
pub use replay::{Replay, Visit, replay};
pub use rule::{Atom, Rule, Symbol, write_body};
pub use semigram_core::lr::RuleId;
pub use shortest::{ShortestYields, Sizes};
pub use slots::{Guard, Shape, Slot, Slots, Traits, Via};
pub(crate) use yacc::Yacc;
pub use yacc::YaccLevel;
