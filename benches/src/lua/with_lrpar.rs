//! lrpar, with its CPCT+ recovery. It is given logos's tokens, since lrlex would take most of its time, and it builds
//! no tree.

use std::collections::HashMap;

use cfgrammar::NewlineCache;
use cfgrammar::yacc::{YaccGrammar, YaccKind, YaccOriginalActionKind};
use lrlex::{DefaultLexeme, DefaultLexerTypes, LRNonStreamingLexer};
use lrpar::{Lexeme, RTParserBuilder, RecoveryKind};
use lrtable::{Minimiser, StateTable};

use super::Outcome;
use super::tokens::{self, Token};

pub struct Lrpar {
    grammar: YaccGrammar<u32>,
    table: StateTable<u32>,
    numbers: HashMap<String, u32>,
}

impl Lrpar {
    pub fn new() -> Self {
        let kind = YaccKind::Original(YaccOriginalActionKind::NoAction);
        let grammar = YaccGrammar::<u32>::new(kind, include_str!("lua.y")).unwrap();
        let (_, table) = lrtable::from_yacc(&grammar, Minimiser::Pager).unwrap();
        let numbers = grammar.tokens_map().into_iter().map(|(name, number)| (name.to_owned(), number.0)).collect();
        Self { grammar, table, numbers }
    }

    pub(super) fn parse(&self, text: &str) -> Outcome {
        let mut lexemes = Vec::new();
        for (token, span) in tokens::of(text).expect("a changed file still has only tokens") {
            let name = match token {
                Token::Numeral => "<numeral>",
                Token::ShortString => "<short>",
                Token::LongString => "<long>",
                _ => &text[span.clone()],
            };
            let number = self.numbers.get(name).unwrap_or_else(|| &self.numbers["<name>"]);
            lexemes.push(Ok(DefaultLexeme::new(*number, span.start, span.len())));
        }
        let lexer = LRNonStreamingLexer::<DefaultLexerTypes<u32>>::new(text, lexemes, NewlineCache::new());
        let parser = RTParserBuilder::new(&self.grammar, &self.table).recoverer(RecoveryKind::CPCTPlus);
        let (value, errors) = parser.parse_map(&lexer, &|_| (), &|_, _| ());
        Outcome { errors: errors.len(), is_repaired: value.is_some() }
    }
}
