//! Sentences to forests, beside gearley.

use std::collections::HashMap;

use gearley::forest::Bocage;
use gearley::grammar::InternalGrammar;
use gearley::recognizer::Recognizer;
use semigram::{Grammar, Symbol};

use crate::data::Data;
use crate::measure::{Table, seconds};

pub fn atis(data: &Data, table: &mut Table) {
    compare(data, table, "atis", "ATIS", 14.0);
}

pub fn commandtalk(data: &Data, table: &mut Table) {
    compare(data, table, "commandtalk", "CommandTalk", 10.0);
}

fn compare(data: &Data, table: &mut Table, stem: &str, title: &str, floor: f64) {
    let file = format!("strings/{stem}.cfg");
    let (grammar, sentences) = (data.grammar(&file), data.counted_sentences(&format!("strings/{stem}_sentences.txt")));
    let peer = Gearley::new(&grammar);
    let ours = |grammar: &Grammar| sentences.iter().map(|words| grammar.parse(words).is_ok()).collect::<Vec<_>>();
    let theirs = || sentences.iter().map(|words| peer.parses(words)).collect::<Vec<_>>();
    assert_eq!(ours(&grammar), theirs());

    let sides: [&dyn Fn() -> f64; 2] = [&|| seconds(|| ours(&grammar)), &|| seconds(theirs)];
    table.close_row(&format!("{title} sentences to forests"), "gearley", floor, 60, sides);
    // Some of our tables are made at their first use, so the time to get ready includes a first pass.
    table.row(&format!("{title} loaded, compiled and first used"), "gearley", Some(20.0), || {
        (seconds(|| ours(&data.grammar(&file))), seconds(|| Gearley::new(&grammar)))
    });
}

pub struct Gearley {
    grammar: InternalGrammar,
    words: HashMap<String, cfg::Symbol>,
}

impl Gearley {
    pub fn new(grammar: &Grammar) -> Self {
        let (mut rules, mut symbols) = (cfg::earley::Grammar::new(), HashMap::new());
        let start = *symbols.entry(Symbol::Nonterminal(grammar.start())).or_insert_with(|| rules.sym());
        for rule in grammar.rules() {
            let mut number = |symbol| *symbols.entry(symbol).or_insert_with(|| rules.sym());
            let head = number(Symbol::Nonterminal(rule.head()));
            let body: Vec<cfg::Symbol> = rule.body().map(number).collect();
            rules.rule(head).rhs(body);
        }
        rules.set_start(start);
        let words = grammar.terminals().map(|word| (word.to_owned(), symbols[&Symbol::Terminal(word)])).collect();
        Self { grammar: InternalGrammar::from_grammar(&rules), words }
    }

    /// Builds the forest, with lookahead on.
    pub fn parses(&self, words: &[String]) -> bool {
        let Some(tokens) = words.iter().map(|word| self.words.get(word).copied()).collect::<Option<Vec<_>>>() else {
            return false;
        };
        let mut recognizer = Recognizer::new(&self.grammar, Bocage::new(&self.grammar));
        let is_read = (0..tokens.len()).all(|at| {
            recognizer.begin_earleme();
            recognizer.scan(tokens[at], at as u32);
            recognizer.lookahead_hint(tokens.get(at + 1).copied());
            recognizer.end_earleme()
        });
        is_read && recognizer.is_finished()
    }
}
