//! A grammar in the making. The macro and every reader fill one of these.

use rustc_hash::FxHashMap;

use super::features::Features;
use super::precedence::Rank;
use super::sugar::Sugar;
use super::tokens::terminal_symbol;
use super::{
    CompiledGrammar, Model, NonterminalId, Restrictions, RuleId, Symbol, SymbolId, SymbolKind, TerminalId, Yacc, check,
};
use crate::Promise;
use crate::error::{Diagnostic, Error, Limits, Problem, Severity, Site};
use crate::lex::Lexer;
use crate::support::{Groups, IdMap, Index, Interner};
use crate::weight::Weight;

/// The rules so far, and where each was written. The first head is the start symbol, unless another is named.
#[derive(Clone, Debug, Default)]
pub struct GrammarBuilder {
    pub terminals: Interner,
    pub nonterminals: Interner,
    pub shown_as: Vec<Option<NonterminalId>>,
    pub start: Option<NonterminalId>,
    /// The other symbols that a typed parser can start from.
    pub(super) entries: Vec<NonterminalId>,
    pub tokens: Vec<TerminalId>,
    pub lexer: Lexer,
    pub(super) labels: Vec<(SymbolId, String)>,
    pub(super) features: Features,
    pub(super) ranks: IdMap<RuleId, Rank>,
    pub(crate) restrictions: Restrictions,
    pub(crate) yacc: Option<Yacc>,
    /// For each copy that precedence or a restriction has made, the written nonterminal.
    pub(super) originals: IdMap<NonterminalId, NonterminalId>,
    /// The rules that are open at an end and have no precedence, though others of their head have.
    pub unranked: Vec<RuleId>,
    pub(super) heads: Vec<NonterminalId>,
    pub(super) bodies: Groups<SymbolId>,
    pub(super) weights: Vec<Weight>,
    pub(super) helpers: FxHashMap<Sugar, SymbolId>,
    pub rule_sites: Vec<Site>,
    /// Where nonterminals are mentioned: each time in a macro, and the first time elsewhere.
    pub(super) mentions: Vec<(NonterminalId, Site)>,
    pub(super) promises: Vec<(Promise, Site)>,
    /// What was found wrong before the checks.
    pub diagnostics: Vec<Diagnostic>,
    /// Where the next thing to be added was written.
    pub site: Site,
    pub limits: Limits,
}

impl GrammarBuilder {
    /// The terminal for a word.
    #[cfg_attr(on_demand, inline)]
    pub fn terminal(&mut self, word: &str) -> SymbolId {
        self.terminals.intern::<TerminalId>(word).symbol()
    }

    /// The nonterminal of this name. Its rules may come before or after.
    #[cfg_attr(on_demand, inline)]
    pub fn nonterminal(&mut self, name: &str) -> SymbolId {
        self.mention(name).symbol()
    }

    /// Adds the rule `head -> body`. An empty body is ε.
    pub fn rule(&mut self, head: &str, body: impl IntoIterator<Item = SymbolId>, weight: Weight) -> &mut Self {
        let head = self.named(head);
        self.start.get_or_insert(head);
        let body: Vec<SymbolId> = body.into_iter().map(|symbol| self.own(symbol)).collect();
        self.add_rule(head, body, weight);
        self
    }

    /// Names the start symbol.
    #[cfg_attr(on_demand, inline)]
    pub fn start(&mut self, name: &str) -> &mut Self {
        self.start = Some(self.mention(name));
        self
    }

    /// Asks the checks to prove a property.
    pub fn promise(&mut self, promise: Promise) -> &mut Self {
        self.promises.push((promise, self.site.clone()));
        self
    }

    /// Sets the limits for reading, for building, and for the grammar that results.
    pub fn limits(&mut self, limits: Limits) -> &mut Self {
        self.limits = limits;
        self
    }

    /// Every error and warning about the grammar so far.
    #[cfg_attr(on_demand, inline)]
    pub fn check(&self) -> Vec<Diagnostic> {
        self.diagnose(&self.freeze(), Severity::Warning)
    }

    /// Those warnings of [`check`](Self::check) that say which of two readings of a file was taken.
    /// They cost nothing to find.
    pub fn guesses(&self) -> impl Iterator<Item = &Diagnostic> {
        self.diagnostics.iter().filter(|it| it.problem() == Problem::Guessed)
    }

    /// The rules as they stand, if the checks find no error.
    #[cfg_attr(on_demand, inline)]
    pub fn written_model(&self) -> Result<Model, Error> {
        let model = self.freeze();
        Error::unless_clean(self.diagnose(&model, Severity::Error))?;
        Ok(model)
    }

    /// The rules without their features and restrictions, if the checks find no error.
    #[cfg_attr(on_demand, inline)]
    pub fn checked_model(&self) -> Result<Model, Error> {
        let model = self.written_model()?;
        if !self.features.is_empty() {
            self.without_features()?.checked_model()
        } else if self.has_restrictions() {
            let mut plain = self.clone();
            plain.resolve_restrictions()?;
            Ok(plain.freeze())
        } else {
            Ok(model)
        }
    }

    /// Checks the grammar and compiles it, in time that is near linear in its size.
    #[cfg_attr(on_demand, inline)]
    pub fn compile(&self) -> Result<CompiledGrammar, Error> {
        self.checked_model().map(CompiledGrammar::new)
    }

    #[doc(hidden)]
    pub fn at(&mut self, site: Site) -> &mut Self {
        self.site = site;
        self
    }

    /// Adds a symbol that a typed parser can start from, unless it is the start symbol or one already.
    #[doc(hidden)]
    #[cfg_attr(on_demand, inline)]
    pub fn entry(&mut self, name: &str) -> &mut Self {
        let entry = self.named(name);
        if !self.starts().contains(&entry) {
            self.entries.push(entry);
        }
        self
    }

    #[doc(hidden)]
    pub fn site_of_rule(&self, rule: usize) -> &Site {
        &self.rule_sites[rule]
    }

    /// The start symbol, and then the other entries.
    #[cfg_attr(on_demand, inline)]
    pub fn starts(&self) -> Vec<NonterminalId> {
        self.start.iter().chain(&self.entries).copied().collect()
    }

    #[cfg_attr(on_demand, inline)]
    fn diagnose(&self, model: &Model, least: Severity) -> Vec<Diagnostic> {
        let mut diagnostics = self.diagnostics.clone();
        if self.heads.is_empty() {
            diagnostics.push(Diagnostic::error(Problem::Malformed, &self.site, "the grammar has no rule"));
        } else {
            diagnostics.extend(self.check_precedence(model));
            diagnostics.extend(check::check(self, model, least));
            diagnostics.extend(self.check_features());
        }
        diagnostics
    }

    /// The nonterminal of this name, with no record of a mention.
    #[cfg_attr(on_demand, inline)]
    pub fn named(&mut self, name: &str) -> NonterminalId {
        let nonterminal = self.nonterminals.intern(name);
        self.shown_as.resize(self.nonterminals.len(), Some(nonterminal));
        nonterminal
    }

    /// A new nonterminal that trees leave out, named after `stem`.
    #[cfg_attr(on_demand, inline)]
    pub fn helper(&mut self, stem: &str) -> NonterminalId {
        self.shown_as.push(None);
        self.nonterminals.fresh(stem)
    }

    #[cfg_attr(on_demand, inline)]
    fn mention(&mut self, name: &str) -> NonterminalId {
        let known = self.nonterminals.len();
        let nonterminal = self.named(name);
        if nonterminal.index() == known || matches!(self.site, Site::Span(_)) {
            self.mentions.push((nonterminal, self.site.clone()));
        }
        nonterminal
    }

    pub fn add_rule(&mut self, head: NonterminalId, body: impl IntoIterator<Item = SymbolId>, weight: Weight) {
        self.heads.push(head);
        self.bodies.push_group(body);
        self.weights.push(weight);
        self.rule_sites.push(self.site.clone());
    }

    pub fn complain(&mut self, message: impl Into<String>) {
        self.diagnostics.push(Diagnostic::error(Problem::Malformed, &self.site, message));
    }

    /// Replaces a symbol that this builder cannot have given out, and reports it.
    #[cfg_attr(on_demand, inline)]
    pub(super) fn own(&mut self, symbol: SymbolId) -> SymbolId {
        let is_own = match symbol.kind() {
            SymbolKind::Terminal(terminal) => terminal.index() < self.terminals.len(),
            SymbolKind::Nonterminal(nonterminal) => nonterminal.index() < self.nonterminals.len(),
        };
        if is_own {
            return symbol;
        }
        self.complain("a symbol comes from another builder");
        self.terminal("")
    }

    #[doc(hidden)]
    #[cfg_attr(on_demand, inline)]
    pub fn symbol(&self, symbol: SymbolId) -> Symbol<'_> {
        match symbol.kind() {
            SymbolKind::Terminal(terminal) => {
                terminal_symbol(self.terminals.get(terminal), self.tokens.contains(&terminal))
            }
            SymbolKind::Nonterminal(nonterminal) => Symbol::Nonterminal(self.nonterminals.get(nonterminal)),
        }
    }

    #[cfg_attr(on_demand, inline)]
    pub fn freeze(&self) -> Model {
        Model {
            terminals: self.terminals.freeze(),
            tokens: self.tokens.iter().copied().collect(),
            lexer: self.lexer.clone(),
            nonterminals: self.nonterminals.freeze(),
            shown_as: self.shown_as.iter().copied().collect(),
            start: self.start.into_iter().collect(),
            heads: self.heads.iter().copied().collect(),
            bodies: (&self.bodies).into(),
            weights: self.weights.iter().copied().collect(),
            labelled: self.labels.iter().map(|(symbol, _)| *symbol).collect(),
            label_texts: self.labels.iter().map(|(_, text)| text.bytes()).collect(),
        }
    }
}

#[cfg(test)]
impl GrammarBuilder {
    /// Reads lines such as `S -> S 'a' |`, for tests, which run without the readers too.
    pub(crate) fn of_rules(text: &str) -> Self {
        let mut builder = Self::default();
        for (head, bodies) in text.lines().filter_map(|line| line.split_once("->")) {
            builder.nonterminal(head.trim());
            for body in bodies.split('|') {
                let symbol = |name: &str| match name.strip_prefix('\'') {
                    Some(word) => builder.terminal(word.trim_end_matches('\'')),
                    None => builder.nonterminal(name),
                };
                let body: Vec<SymbolId> = body.split_whitespace().map(symbol).collect();
                builder.rule(head.trim(), body, Weight::ONE);
            }
        }
        builder
    }
}
