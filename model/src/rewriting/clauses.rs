//! The checks of an LCFRS, and its tables.

use rustc_hash::{FxHashMap, FxHashSet};

use super::pattern::Piece;
use crate::error::{Diagnostic, Problem, Severity, Site};
use crate::grammar::{CompiledGrammar, GrammarBuilder, NonterminalId, SymbolId, TerminalId};
use crate::support::{Groups, Index, Rows, tables};
use crate::weight::Weight;

/// A name, and where it is written.
#[derive(Clone, Debug)]
pub struct Named {
    /// The name.
    pub text: String,
    /// Its place.
    pub site: Site,
}

/// A part of a string in the head of a [`Clause`].
#[derive(Clone, Debug)]
pub enum Element {
    /// A terminal.
    Word(String),
    /// A string that the body binds.
    Variable(Named),
}

/// `A("a" x, y) -> B(x, y) [0.5]`
#[derive(Clone, Debug)]
pub struct Clause {
    /// The nonterminal that it defines.
    pub head: Named,
    /// One at least.
    pub strings: Vec<Vec<Element>>,
    /// Each nonterminal with its variables.
    pub body: Vec<(Named, Vec<Named>)>,
    /// Its weight.
    pub weight: Weight,
}

tables! {
    /// What an LCFRS has beyond its grammar.
    pub struct LcfrsTables {
        pub patterns: Rows<Piece>,
    }
}

#[derive(Debug)]
pub struct CompiledLcfrs {
    /// It generates the trees of rules.
    pub grammar: CompiledGrammar,
    pub tables: LcfrsTables,
}

/// All that the checks say, and the grammar unless one of those is an error.
pub type Compiled<T> = (Option<T>, Vec<Diagnostic>);

/// Checks the clauses and compiles them. Without `start`, the first head is the start symbol.
#[cfg_attr(on_demand, inline)]
pub fn compile_lcfrs(start: Option<&Named>, clauses: &[Clause]) -> Compiled<CompiledLcfrs> {
    let mut lcfrs = LcfrsBuilder::default();
    check_fan_outs(start, clauses, &mut lcfrs);
    let mut seen = FxHashSet::default();
    for clause in clauses {
        let (pattern, Named { text: name, site }) = (pattern(clause, &mut lcfrs), &clause.head);
        let head = lcfrs.builder.named(name);
        lcfrs.builder.start.get_or_insert(head);
        let body = clause.body.iter().map(|(name, _)| lcfrs.builder.at(name.site.clone()).nonterminal(&name.text));
        let body: Vec<SymbolId> = body.collect();
        if !seen.insert((head, body.clone(), pattern.clone())) {
            let message = format!("this rule of `{name}` is repeated, and each copy counts");
            lcfrs.found.push(Diagnostic::warning(Problem::RepeatedRule, site, message));
        }
        lcfrs.add(site, head, body, pattern, clause.weight);
    }
    if let Some(start) = start {
        lcfrs.builder.at(start.site.clone()).start(&start.text);
    }
    lcfrs.finish()
}

#[cfg_attr(on_demand, inline)]
fn check_fan_outs(start: Option<&Named>, clauses: &[Clause], lcfrs: &mut LcfrsBuilder) {
    let count = |strings: usize| if strings == 1 { "1 string".to_owned() } else { format!("{strings} strings") };
    let heads = clauses.iter().map(|clause| (&clause.head, clause.strings.len()));
    let uses = clauses.iter().flat_map(|clause| &clause.body).map(|(name, variables)| (name, variables.len()));
    let mut fan_outs = FxHashMap::default();
    for (Named { text, site }, strings) in heads.chain(uses) {
        let first = *fan_outs.entry(text).or_insert(strings);
        if strings != first {
            let here = count(strings);
            let first = count(first);
            lcfrs.refuse(
                site,
                format!("`{text}` has {here} here, but {first} in its first rule; a symbol has one fan-out"),
            );
        }
    }
    if let Some(Named { text, site }) = start.or(clauses.first().map(|clause| &clause.head))
        && let Some(&strings) = fan_outs.get(text).filter(|&&strings| strings != 1)
    {
        let message =
            format!("the start symbol `{text}` has {}, but a sentence is one; join them in a rule", count(strings));
        lcfrs.refuse(site, message);
    }
}

/// Checks that each variable is bound once and used once.
#[cfg_attr(on_demand, inline)]
fn pattern(clause: &Clause, lcfrs: &mut LcfrsBuilder) -> Vec<Piece> {
    let mut bound = FxHashMap::default();
    for (argument, (_, variables)) in clause.body.iter().enumerate() {
        for (string, Named { text, site }) in variables.iter().enumerate() {
            if bound.insert(text, Piece::Variable { argument, string }).is_some() {
                lcfrs.refuse(site, format!("`{text}` is bound twice in this body; give each string its own variable"));
            }
        }
    }
    let mut pattern = Vec::new();
    let mut used = FxHashSet::default();
    for string in &clause.strings {
        for element in string {
            match element {
                Element::Word(word) => pattern.push(lcfrs.word(word)),
                Element::Variable(Named { text, site }) => match bound.get(text) {
                    Some(&piece) if used.insert(text) => pattern.push(piece),
                    Some(_) => {
                        lcfrs.refuse(site, format!("not linear: `{text}` is used twice, but a rule cannot copy"));
                    }
                    None => lcfrs.refuse(site, format!("the body does not bind `{text}`; for a word, write {text:?}")),
                },
            }
        }
        pattern.push(Piece::End);
    }
    for Named { text, site } in clause.body.iter().flat_map(|(_, variables)| variables) {
        if !used.contains(text) {
            lcfrs.refuse(site, format!("erasing: the head does not use `{text}`, but a rule cannot drop a string"));
        }
    }
    pattern
}

/// An LCFRS in the making.
#[derive(Default)]
pub(super) struct LcfrsBuilder {
    pub builder: GrammarBuilder,
    pub found: Vec<Diagnostic>,
    patterns: Groups<Piece>,
}

impl LcfrsBuilder {
    pub fn refuse(&mut self, site: &Site, message: String) {
        self.found.push(Diagnostic::error(Problem::Malformed, site, message));
    }

    #[cfg_attr(on_demand, inline)]
    pub fn word(&mut self, word: &str) -> Piece {
        Piece::Word(self.builder.terminals.intern(word))
    }

    /// The rule's body is the words of its pattern, and then its nonterminals.
    #[cfg_attr(on_demand, inline)]
    pub fn add(&mut self, site: &Site, head: NonterminalId, body: Vec<SymbolId>, pattern: Vec<Piece>, weight: Weight) {
        let word =
            |piece: &Piece| if let Piece::Word(word) = *piece { Some(TerminalId::new(word).symbol()) } else { None };
        self.builder.at(site.clone()).add_rule(head, pattern.iter().filter_map(word).chain(body), weight);
        self.patterns.push_group(pattern);
    }

    #[cfg_attr(on_demand, inline)]
    pub fn finish(mut self) -> Compiled<CompiledLcfrs> {
        // Rules with one body may differ in their patterns.
        self.found.extend(self.builder.check().into_iter().filter(|it| it.problem() != Problem::RepeatedRule));
        let is_clean = self.found.iter().all(|diagnostic| diagnostic.severity() != Severity::Error);
        let grammar = is_clean.then(|| self.builder.compile().ok()).flatten();
        let tables = LcfrsTables { patterns: (&self.patterns).into() };
        (grammar.map(|grammar| CompiledLcfrs { grammar, tables }), self.found)
    }
}
