//! A grammar that is computed from others. It may derive nothing, so the builder's checks do not apply.

use semigram_model::grammar::GrammarBuilder;

use crate::error::{Error, Limit, Limits, Site};
use crate::grammar::{Grammar, Model, NonterminalId, RuleId, Symbol, SymbolId, SymbolKind, TerminalId};
use crate::semiring::Weight;
use crate::support::Index;

pub(crate) struct Draft {
    builder: GrammarBuilder,
    /// The rules and their symbols, and work that left none but counts against the limit as they do.
    spent: usize,
}

impl Draft {
    /// A grammar with no symbols.
    pub fn new(limits: &Limits) -> Self {
        let mut builder = GrammarBuilder::default();
        builder.limits(*limits);
        Self { builder, spent: 0 }
    }

    /// A grammar that reads its input as `grammar` does. The terminals keep their numbers.
    pub fn with_terminals(grammar: &Grammar) -> Self {
        let mut draft = Self::new(grammar.limits());
        grammar.model().terminals.iter().for_each(|word| _ = draft.terminal(word));
        draft.builder.tokens = grammar.model().tokens.iter().collect();
        draft.builder.lexer = grammar.model().lexer.clone();
        draft
    }

    /// A grammar for an intersection with `grammar`, whose words are to be given by [`terminal`](Self::terminal).
    /// A token would match more than the input has, so where there are any, the words are plain.
    pub fn for_words_of(grammar: &Grammar) -> Self {
        if grammar.model().has_patterns() { Self::new(grammar.limits()) } else { Self::with_terminals(grammar) }
    }

    /// A grammar that can read the input of both.
    pub fn with_terminals_of_both(one: &Grammar, other: &Grammar) -> Result<Self, Error> {
        let base =
            [one, other].into_iter().zip([other, one]).find(|(base, guest)| reads_for(base.model(), guest.model()));
        let cause = "the two grammars cannot be joined, since neither has a lexer that reads the other's words";
        Ok(Self::with_terminals(&base.ok_or_else(|| Error::malformed(&Site::Unknown, cause))?.0.with(*one.limits())))
    }

    /// As [`with_terminals`](Self::with_terminals), and the nonterminals keep their numbers too.
    pub fn with_symbols(grammar: &Grammar) -> Self {
        let (mut draft, model) = (Self::with_terminals(grammar), grammar.model());
        model.nonterminals.iter().for_each(|name| _ = draft.builder.named(name));
        draft.builder.shown_as = model.shown_as.iter().collect();
        draft
    }

    pub fn terminal(&mut self, word: &str) -> SymbolId {
        self.builder.terminal(word)
    }

    /// A new nonterminal of this name, or with its number added where the name is taken.
    pub fn nonterminal(&mut self, name: &str) -> NonterminalId {
        let new = self.helper(name);
        self.builder.shown_as[new.index()] = Some(new);
        new
    }

    /// As [`nonterminal`](Self::nonterminal), for one that trees leave out.
    pub fn helper(&mut self, name: &str) -> NonterminalId {
        match self.builder.nonterminals.find::<NonterminalId>(name) {
            None => self.builder.helper(name),
            Some(_) => self.builder.helper(&format!("{name}_{}", self.builder.nonterminals.len())),
        }
    }

    pub fn rule(&mut self, head: NonterminalId, body: impl IntoIterator<Item = SymbolId>, weight: Weight) {
        self.spent += 1;
        self.builder.add_rule(head, body.into_iter().inspect(|_| self.spent += 1), weight);
    }

    /// Copies these rules, and only the nonterminals that they need. Returns the start symbol's copy.
    pub fn copy(&mut self, model: &Model, rules: &[RuleId]) -> NonterminalId {
        let terminals: Vec<SymbolId> = model.terminals.iter().map(|word| self.terminal(word)).collect();
        let mut copies = vec![None; model.nonterminals.len()];
        let mut copy = |draft: &mut Self, original: NonterminalId| {
            let mut named =
                |it: NonterminalId| *copies[it.index()].get_or_insert_with(|| draft.helper(model.nonterminals.get(it)));
            let (shown_as, copy) = (model.shown_as.get(original).map(&mut named), named(original));
            for shown in shown_as.into_iter().chain([copy]) {
                draft.builder.shown_as[shown.index()] = shown_as;
            }
            copy
        };
        let (start, mut body) = (copy(self, model.start()), Vec::new());
        for &rule in rules {
            let head = copy(self, model.heads.get(rule));
            body.extend(model.bodies.get(rule).map(|symbol| match symbol.kind() {
                SymbolKind::Terminal(terminal) => terminals[terminal.index()],
                SymbolKind::Nonterminal(nonterminal) => copy(self, nonterminal).symbol(),
            }));
            self.rule(head, body.drain(..), model.weights.get(rule));
        }
        start
    }

    /// Fails once the grammar, with all that was spent, has passed its limit.
    pub fn spend(&mut self, work: usize) -> Result<(), Error> {
        self.spent = self.spent.saturating_add(work);
        self.builder.limits.check(Limit::GrammarSize, self.spent)
    }

    pub fn finish(mut self, start: NonterminalId) -> Result<Grammar, Error> {
        self.spend(0)?;
        Ok(self.freeze(start))
    }

    /// For a result that is no larger than what it came from.
    pub fn freeze(mut self, start: NonterminalId) -> Grammar {
        self.builder.start = Some(start);
        Grammar::from_model(self.builder.freeze(), self.builder.limits)
    }
}

/// Whether the terminals of `guest` keep their meaning where text is read as `base` reads it.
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
