//! A grammar that is computed from others. It may derive nothing, so the builder's checks do not apply.

use semigram_model::grammar::GrammarBuilder;
use smallvec::SmallVec;

use crate::error::{Error, Limit, Limits, Site};
use crate::grammar::{Grammar, Model, NonterminalId, RuleId, Symbol, SymbolId, SymbolKind, TerminalId};
use crate::semiring::Weight;
use crate::support::Index;

pub(crate) struct DerivedGrammar {
    builder: GrammarBuilder,
    /// The rules and their symbols, and work that left none but counts against the limit as they do.
    spent: usize,
}

impl DerivedGrammar {
    /// A grammar with no symbols.
    #[cfg_attr(on_demand, inline)]
    pub fn new(limits: &Limits) -> Self {
        let mut builder = GrammarBuilder::default();
        builder.limits(*limits);
        Self { builder, spent: 0 }
    }

    /// A grammar that reads its input as `grammar` does. The terminals keep their numbers.
    #[cfg_attr(on_demand, inline)]
    pub fn with_terminals(grammar: &Grammar) -> Self {
        let mut derived = Self::new(grammar.limits());
        for word in grammar.model().terminals.iter() {
            derived.terminal(word);
        }
        derived.builder.tokens = grammar.model().tokens.iter().collect();
        derived.builder.lexer = grammar.model().lexer.clone();
        derived
    }

    /// A grammar for an intersection with `grammar`, whose words are to be given by [`terminal`](Self::terminal).
    /// A token would match more than the input has, so where there are any, the words are plain.
    #[cfg_attr(on_demand, inline)]
    pub fn for_words_of(grammar: &Grammar) -> Self {
        if grammar.model().has_patterns() { Self::new(grammar.limits()) } else { Self::with_terminals(grammar) }
    }

    /// A grammar that can read the input of both.
    #[cfg_attr(on_demand, inline)]
    pub fn with_terminals_of_both(one: &Grammar, other: &Grammar) -> Result<Self, Error> {
        let base = if reads_for(one.model(), other.model()) {
            one
        } else if reads_for(other.model(), one.model()) {
            other
        } else {
            let cause = "the two grammars cannot be joined, since neither has a lexer that reads the other's words";
            return Err(Error::malformed(&Site::Unknown, cause));
        };
        Ok(Self::with_terminals(&base.with(*one.limits())))
    }

    /// As [`with_terminals`](Self::with_terminals), and the nonterminals keep their numbers too.
    #[cfg_attr(on_demand, inline)]
    pub fn with_symbols(grammar: &Grammar) -> Self {
        let mut derived = Self::with_terminals(grammar);
        let model = grammar.model();
        for name in model.nonterminals.iter() {
            derived.builder.named(name);
        }
        derived.builder.shown_as = model.shown_as.iter().collect();
        derived
    }

    #[cfg_attr(on_demand, inline)]
    pub fn terminal(&mut self, word: &str) -> SymbolId {
        self.builder.terminal(word)
    }

    /// A new nonterminal of this name, or with its number added where the name is taken.
    #[cfg_attr(on_demand, inline)]
    pub fn nonterminal(&mut self, name: &str) -> NonterminalId {
        let new = self.helper(name);
        self.builder.shown_as[new.index()] = Some(new);
        new
    }

    /// As [`nonterminal`](Self::nonterminal), for one that trees leave out.
    #[cfg_attr(on_demand, inline)]
    pub fn helper(&mut self, name: &str) -> NonterminalId {
        match self.builder.nonterminals.find::<NonterminalId>(name) {
            None => self.builder.helper(name),
            Some(_) => self.builder.helper(&format!("{name}_{}", self.builder.nonterminals.len())),
        }
    }

    pub fn rule(&mut self, head: NonterminalId, body: impl IntoIterator<Item = SymbolId>, weight: Weight) {
        let body: SmallVec<[SymbolId; 8]> = body.into_iter().collect();
        self.spent += 1 + body.len();
        self.builder.add_rule(head, body, weight);
    }

    /// Copies these rules, and only the nonterminals that they need. Returns the start symbol's copy.
    #[cfg_attr(on_demand, inline)]
    pub fn copy(&mut self, model: &Model, rules: &[RuleId]) -> NonterminalId {
        let terminals: Vec<SymbolId> = model.terminals.iter().map(|word| self.terminal(word)).collect();
        let mut copies = vec![None; model.nonterminals.len()];
        let start = self.copy_nonterminal(model, model.start(), &mut copies);
        let mut body = Vec::new();
        for &rule in rules {
            let head = self.copy_nonterminal(model, model.heads.get(rule), &mut copies);
            for symbol in model.bodies.get(rule) {
                body.push(match symbol.kind() {
                    SymbolKind::Terminal(terminal) => terminals[terminal.index()],
                    SymbolKind::Nonterminal(original) => self.copy_nonterminal(model, original, &mut copies).symbol(),
                });
            }
            self.rule(head, body.drain(..), model.weights.get(rule));
        }
        start
    }

    /// A nonterminal that trees show under another's name needs a copy of that one too.
    #[cfg_attr(on_demand, inline)]
    fn copy_nonterminal(
        &mut self,
        model: &Model,
        original: NonterminalId,
        copies: &mut [Option<NonterminalId>],
    ) -> NonterminalId {
        let mut copy_of = |original: NonterminalId| {
            *copies[original.index()].get_or_insert_with(|| self.helper(model.nonterminals.get(original)))
        };
        let shown_as = model.shown_as.get(original).map(&mut copy_of);
        let copy = copy_of(original);
        if let Some(shown_as) = shown_as {
            self.builder.shown_as[shown_as.index()] = Some(shown_as);
            self.builder.shown_as[copy.index()] = Some(shown_as);
        }
        copy
    }

    /// Counts work that leaves no rule, and then does as [`check_size`](Self::check_size).
    pub fn spend(&mut self, work: usize) -> Result<(), Error> {
        self.spent = self.spent.saturating_add(work);
        self.check_size()
    }

    /// Fails once the grammar, with all that was spent, exceeds its limit.
    pub fn check_size(&self) -> Result<(), Error> {
        self.builder.limits.check(Limit::GrammarSize, self.spent)
    }

    #[cfg_attr(on_demand, inline)]
    pub fn finish(self, start: NonterminalId) -> Result<Grammar, Error> {
        self.check_size()?;
        Ok(self.freeze(start))
    }

    /// For a result that is no larger than what it came from.
    #[cfg_attr(on_demand, inline)]
    pub fn freeze(mut self, start: NonterminalId) -> Grammar {
        self.builder.start = Some(start);
        Grammar::from_model(self.builder.freeze(), self.builder.limits)
    }
}

/// Whether the terminals of `guest` keep their meaning where text is read as `base` reads it.
#[cfg_attr(on_demand, inline)]
fn reads_for(base: &Model, guest: &Model) -> bool {
    if guest.lexer.is_absent() {
        let is_literal =
            |word| base.terminal_of(word).is_some_and(|it| base.symbol(it.symbol()) == Symbol::Terminal(word));
        return base.lexer.is_absent() || guest.terminals.iter().all(is_literal);
    }
    let own = |terminal: TerminalId| {
        let found: TerminalId = base.terminals.find(guest.terminals.get(terminal))?;
        (base.is_token(found) == guest.is_token(terminal)).then_some(found.index())
    };
    let own: Option<Vec<usize>> = TerminalId::all(guest.terminals.len()).map(own).collect();
    !base.lexer.is_absent() && own.is_some_and(|own| base.lexer.reads_as(&guest.lexer, &own))
}
