//! The trees that the tables, the general engine and a lattice give, in one form.

use std::collections::BTreeMap;

use semigram::plumbing::{Feed, Frames, TableParser, restore_number, set_aside_number};
use semigram::semiring::{Count, Weight};
use semigram::{Grammar, GrammarBuilder, IntoTokens, Node, Symbol, Wfsa};

/// A tree in brackets, in which each node has the place where it starts. Sugar is left out.
fn spell(node: Node<'_>) -> String {
    if !matches!(node.symbol(), Symbol::Nonterminal(_)) {
        return format!(" {}", node.label());
    }
    format!(" ({}@{}{})", node.label(), node.span().start, node.children().map(spell).collect::<String>())
}

/// Sorted; `None` if they are too many to list.
pub fn by_chart(grammar: &Grammar, words: &[&str]) -> Option<Vec<String>> {
    grammar.value::<Count>(words).ok()?.to_u64().filter(|&count| count <= 50)?;
    let trees = grammar.parse(words).into_iter().flat_map(|forest| forest.trees());
    let mut trees: Vec<String> = trees.map(|tree| spell(tree.unwrap().root())).collect();
    trees.sort();
    Some(trees)
}

/// The trees of all sentences of one length at once, by their words; `None` if they are too many to list.
fn by_lattice(grammar: &Grammar, alphabet: &[&str], length: usize) -> Option<BTreeMap<String, Vec<String>>> {
    let mut lattice = Wfsa::builder();
    lattice.start("0", Weight::ONE).accept(&length.to_string(), Weight::ONE);
    for at in 0..length {
        // What follows a phrase is a word, even if an ε-arc comes between.
        lattice.arc(&at.to_string(), &format!("{at}+"), None, Weight::ONE);
        for word in alphabet {
            lattice.arc(&format!("{at}+"), &(at + 1).to_string(), Some(word), Weight::ONE);
        }
    }
    let mut found: BTreeMap<String, Vec<String>> = BTreeMap::new();
    let forest = grammar.intersect(&lattice.build().unwrap()).unwrap();
    forest.value::<Count>().ok()?.to_u64().filter(|&count| count <= 200)?;
    for tree in forest.trees().map(Result::unwrap) {
        found.entry(tree.words().collect::<Vec<_>>().join(" ")).or_default().push(spell(tree.root()));
    }
    for trees in found.values_mut() {
        trees.sort();
    }
    Some(found)
}

/// A parser on the grammar's tables, if it has some. It keeps its values on a stack, as actions do.
pub fn by_tables(builder: &GrammarBuilder) -> Option<impl Fn(&[&str]) -> Option<String> + use<>> {
    let table = builder.parse_table()?;
    let model = builder.freeze();
    let lexicon = model.lexicon();
    Some(move |words: &[&str]| {
        let terminal = |word: &&str| model.terminals.find::<usize>(word);
        let source = Feed::new(words.to_vec().into_lazy_tokens(), &lexicon, false, terminal).read_all();
        let mut values: Vec<String> = Vec::new();
        let mut aside = Vec::new();
        let reduce = |number: usize, frames: Frames<'_>| {
            let Some(rule) = model.rule_ids().nth(number) else {
                // The nonterminals have the odd numbers.
                let symbol = (number - set_aside_number(0)) / 2;
                match (symbol % 2 == 1, number == restore_number(symbol)) {
                    (true, false) => aside.push(values.pop().unwrap()),
                    (true, true) => values.push(aside.pop().unwrap()),
                    (false, _) => {}
                }
                return Ok(());
            };
            let mut value = String::new();
            for (at, symbol) in model.bodies.get(rule).enumerate().rev() {
                let word = || format!(" {}", words[frames.span(at)].concat());
                value.insert_str(0, &symbol.nonterminal().map_or_else(word, |_| values.pop().unwrap()));
            }
            let head = model.heads.get(rule);
            let shown = format!(" ({}@{}{value})", model.name(head), frames.whole().start);
            values.push(if model.is_helper(head) { value } else { shown });
            Ok(())
        };
        TableParser::<false, true> { table: &table, lexicon: &lexicon, entry: 0 }
            .run(&source, &lexicon.lexer, reduce)
            .ok()?;
        assert!(aside.is_empty() && values.len() == 1);
        values.pop()
    })
}

/// Asserts that the chart, and the tables if there are any, give the trees that a lattice gives, for all sentences up to
/// a length. Returns the number of trees that the tables gave.
pub fn assert_engines_agree(builder: &GrammarBuilder, alphabet: &[&str], longest: usize) -> usize {
    let grammar = builder.build().unwrap();
    let tables = by_tables(builder);
    let mut from_tables = 0;
    let mut sentences: Vec<Vec<&str>> = vec![Vec::new()];
    for length in 0..=longest {
        let Some(mut lattice) = by_lattice(&grammar, alphabet, length) else {
            assert!(tables.is_none() || sentences.len() > 200, "there are more trees than sentences in\n{grammar}");
            break;
        };
        for words in &sentences {
            let trees = lattice.remove(&words.join(" ")).unwrap_or_default();
            if let Some(parse) = &tables {
                assert_eq!(Vec::from_iter(parse(words)), trees, "{words:?} in\n{grammar}");
                from_tables += trees.len();
            }
            // The chart is slow, so of the many sentences that are refused it gets only the short ones.
            if (1..=50).contains(&trees.len()) || length <= 1 {
                assert_eq!(
                    by_chart(&grammar, words),
                    Some(trees).filter(|it| it.len() <= 50),
                    "{words:?} in\n{grammar}"
                );
            }
        }
        sentences =
            sentences.iter().flat_map(|words| alphabet.iter().map(|&word| [words, &[word][..]].concat())).collect();
    }
    from_tables
}
