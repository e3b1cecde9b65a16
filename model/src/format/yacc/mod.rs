//! Bison's grammars, without their code.
//!
//! `tokens` cuts the text up, and `outline` reads the declarations and the rules. Here their names become symbols. The
//! precedence and `%expect` go to the builder as a request for yacc's way.

mod outline;
mod tokens;

use rustc_hash::{FxHashMap, FxHashSet};

use self::outline::{Outline, Rule};
use self::tokens::{Mistake, Name};
use super::Document;
use super::document::excerpt;
use crate::error::Error;
use crate::grammar::{GrammarBuilder, SymbolId, TerminalId, YaccLevel};
use crate::weight::Weight;

const ERROR: Name<'static> = Name::Identifier("error");

#[cfg_attr(on_demand, inline)]
pub(super) fn read(document: &Document, builder: &mut GrammarBuilder) -> Result<(), Error> {
    let outline = match tokens::tokens(document.text()).and_then(|tokens| outline::outline(&tokens)) {
        Ok(outline) => outline,
        Err(mistake) => return document.report([mistake]),
    };
    let mut filler = Filler {
        document,
        builder,
        names_of_aliases: FxHashMap::default(),
        tokens: FxHashMap::from_iter([(ERROR, Token::default())]),
        words: FxHashSet::default(),
        actions: 0,
        mistakes: Vec::new(),
    };
    filler.declare(&outline);
    for rule in &outline.rules {
        filler.add_rule(rule, outline.needs_prec);
    }
    let Filler { builder, mistakes, .. } = filler;

    builder.diagnostics.extend(outline.doubts.iter().map(|(line, doubt)| document.guess(Some(*line), doubt.clone())));
    if let Some((line, _)) = outline.expect.or(outline.expect_rr) {
        let [shift_reduce, reduce_reduce] =
            [outline.expect, outline.expect_rr].map(|it| it.map_or(0, |(_, count)| count));
        builder.at(document.site(Some(line))).expect_conflicts(shift_reduce, reduce_reduce);
    }
    let yacc = builder.yacc.get_or_insert_default();
    yacc.keeps_conflicts = outline.is_glr;
    yacc.is_canonical = outline.is_canonical;
    document.report(mistakes)
}

#[derive(Debug, Default)]
struct Token {
    alias: Option<String>,
    level: Option<YaccLevel>,
    is_end: bool,
    /// It becomes a terminal when a rule first has it in its body.
    symbol: Option<SymbolId>,
}

struct Filler<'a, 't> {
    document: &'a Document,
    builder: &'a mut GrammarBuilder,
    names_of_aliases: FxHashMap<String, Name<'t>>,
    /// By their own names, and not by their aliases.
    tokens: FxHashMap<Name<'t>, Token>,
    /// The words that stand for this file's tokens.
    words: FxHashSet<String>,
    /// The number of actions in the middle of rules so far.
    actions: usize,
    mistakes: Vec<Mistake>,
}

impl<'t> Filler<'_, 't> {
    #[cfg_attr(on_demand, inline)]
    fn declare(&mut self, outline: &Outline<'t>) {
        // An alias may get its precedence before it is declared.
        for declared in &outline.tokens {
            if let Some(alias) = &declared.alias {
                self.names_of_aliases.entry(alias.clone()).or_insert_with(|| declared.name.clone());
            }
        }
        for declared in &outline.tokens {
            let is_own = |alias: &String| self.names_of_aliases[alias] == declared.name;
            let alias = declared.alias.clone().filter(is_own);
            let token = self.tokens.entry(self.resolve(&declared.name)).or_default();
            token.alias = token.alias.take().or(alias);
            token.is_end |= declared.is_end;
            if declared.level.is_some() && std::mem::replace(&mut token.level, declared.level).is_some() {
                self.mistakes
                    .push((declared.line, format!("{} has a precedence already", excerpt(text(&declared.name)))));
            }
        }
        if let Some((line, name)) = outline.start.filter(|_| self.builder.start.is_none()) {
            self.builder.at(self.document.site(Some(line))).start(name);
        }
    }

    #[cfg_attr(on_demand, inline)]
    fn resolve(&self, name: &Name<'t>) -> Name<'t> {
        let of_alias = if let Name::Text(alias) = name { self.names_of_aliases.get(alias) } else { None };
        of_alias.unwrap_or(name).clone()
    }

    #[cfg_attr(on_demand, inline)]
    fn add_rule(&mut self, rule: &Rule<'t>, needs_prec: bool) {
        if self.tokens.contains_key(&Name::Identifier(rule.head)) {
            return self
                .mistakes
                .push((rule.line, format!("{} is a token, so it can have no rule", excerpt(rule.head))));
        }
        self.builder.at(self.document.site(Some(rule.line))).nonterminal(rule.head);
        let mut body = Vec::with_capacity(rule.body.len());
        for name in &rule.body {
            body.push(match name {
                Some(name) => self.symbol(name, rule.line),
                None => self.mid_rule_action(),
            });
        }
        self.builder.rule(rule.head, body, Weight::ONE);
        if rule.prec.is_some() || needs_prec {
            let token = rule.prec.as_ref().and_then(|name| self.tokens.get(&self.resolve(name)));
            let level = token.and_then(|token| token.level);
            if let Some(name) = rule.prec.as_ref().filter(|_| token.is_none()) {
                let doubt = format!(
                    "`%prec` names {}, which is not declared, so the rule has no precedence",
                    excerpt(text(name))
                );
                self.builder.diagnostics.push(self.document.guess(Some(rule.line), doubt));
            }
            self.builder.rule_level(level);
        }
    }

    /// An action in the middle of a rule is an empty nonterminal, which can cause conflicts. Trees leave it out.
    #[cfg_attr(on_demand, inline)]
    fn mid_rule_action(&mut self) -> SymbolId {
        self.actions += 1;
        let helper = self.builder.helper(&format!("$@{}", self.actions));
        self.builder.add_rule(helper, [], Weight::ONE);
        helper.symbol()
    }

    #[cfg_attr(on_demand, inline)]
    fn symbol(&mut self, name: &Name<'t>, line: usize) -> SymbolId {
        let name = self.resolve(name);
        if let Name::Identifier(identifier) = name
            && !self.tokens.contains_key(&name)
        {
            return self.builder.nonterminal(identifier);
        }
        if let Some(symbol) = self.tokens.entry(name.clone()).or_default().symbol {
            return symbol;
        }
        let symbol = if name == ERROR {
            let symbol = self.builder.terminals.fresh::<TerminalId>("$error").symbol();
            self.builder.yacc.get_or_insert_default().error_token = Some(symbol);
            symbol
        } else {
            let word = self.word(&name, line);
            self.builder.terminal(&word)
        };
        let token = self.tokens.entry(name).or_default();
        token.symbol = Some(symbol);
        if let Some(level) = token.level {
            self.builder.token_level(symbol, level);
        }
        symbol
    }

    /// The word that stands for a token in the input.
    #[cfg_attr(on_demand, inline)]
    fn word(&mut self, name: &Name<'t>, line: usize) -> String {
        let token = &self.tokens[name];
        // A macro that includes the file may have a lexer, with a token of this name.
        let has_lexer = !self.builder.tokens.is_empty();
        let is_lexed = self.builder.terminals.find(text(name)).is_some_and(|it| self.builder.tokens.contains(&it));
        let can_be_typed = |alias: &&str| !is_lexed && !alias.is_empty() && !alias.contains(char::is_whitespace);
        let mut word = match (name, token.alias.as_deref().filter(can_be_typed)) {
            (Name::Character(letter), _) if letter.contains(char::is_control) && !has_lexer => {
                letter.escape_default().to_string()
            }
            (Name::Identifier(_), Some(alias)) if !self.words.contains(alias) => alias.to_owned(),
            _ => text(name).to_owned(),
        };
        let mut doubts = Vec::new();
        if token.is_end {
            doubts.push(format!(
                "the end of the input stands in a rule, where it is read as the word {}",
                excerpt(&word)
            ));
        }
        // `'a'`, `"a"` and `a` are three tokens.
        let wanted = word.clone();
        while !self.words.insert(word.clone()) {
            word = format!("'{word}'");
        }
        if word != wanted {
            doubts.push(format!(
                "another token is spelled {} too, so this one is the word {}",
                excerpt(&wanted),
                excerpt(&word)
            ));
        }
        self.builder.diagnostics.extend(doubts.into_iter().map(|doubt| self.document.guess(Some(line), doubt)));
        word
    }
}

fn text<'a>(name: &'a Name<'_>) -> &'a str {
    match name {
        Name::Identifier(text) => text,
        Name::Character(text) | Name::Text(text) => text,
    }
}
