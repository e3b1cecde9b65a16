//! Sugar beside the rules that it stands for, written out in full.

use std::cell::Cell;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use semigram::semiring::Weight;
use semigram::{Grammar, GrammarBuilder, SymbolId};

use super::canonical::{Rule, is_lr1};
use super::trees::assert_engines_agree;
use crate::random::check;

#[derive(Clone, Debug)]
enum Term {
    Letter(char),
    Optional(Box<Term>),
    Star(char),
    Plus(char),
    Group(Vec<Vec<Term>>),
}

fn term() -> impl Strategy<Value = Term> {
    let letter = || select(vec!['a', 'b', 'c', 'A']);
    let simple = prop_oneof![5 => letter().prop_map(Term::Letter), 1 => letter().prop_map(Term::Star), 1 => letter().prop_map(Term::Plus)];
    simple.prop_recursive(2, 4, 2, |inner| {
        let optional = inner.clone().prop_map(|term| Term::Optional(Box::new(term)));
        prop_oneof![optional, vec(vec(inner, 1..=2), 1..=2).prop_map(Term::Group)]
    })
}

fn symbol(builder: &mut GrammarBuilder, term: &Term) -> SymbolId {
    let mut inner = |term: &Term| symbol(builder, term);
    match *term {
        Term::Letter('A') => builder.nonterminal("A"),
        Term::Letter(letter) => builder.terminal(&letter.to_string()),
        Term::Optional(ref item) => {
            let item = inner(item);
            builder.optional(item)
        }
        Term::Star(letter) | Term::Plus(letter) => {
            let item = inner(&Term::Letter(letter));
            if matches!(term, Term::Star(_)) { builder.star(item) } else { builder.plus(item) }
        }
        Term::Group(ref bodies) => {
            let bodies: Vec<_> =
                bodies.iter().map(|body| (body.iter().map(&mut inner).collect(), Weight::ONE)).collect();
            builder.group(bodies)
        }
    }
}

/// Each letter, after the nonterminal that stands for a list of it.
const LISTS: [(char, char); 4] = [('P', 'a'), ('Q', 'b'), ('R', 'c'), ('T', 'A')];

fn written_out(body: &[Term]) -> Vec<String> {
    let Some((first, rest)) = body.split_first() else { return vec![String::new()] };
    let list = |letter: &char| LISTS.iter().find(|list| list.1 == *letter).unwrap().0.to_string();
    let firsts = match first {
        Term::Letter(letter) => vec![letter.to_string()],
        Term::Optional(item) => [written_out(&[*item.clone()]), vec![String::new()]].concat(),
        Term::Star(letter) => vec![list(letter), String::new()],
        Term::Plus(letter) => vec![list(letter)],
        Term::Group(bodies) => bodies.iter().flat_map(|body| written_out(body)).collect(),
    };
    firsts.iter().flat_map(|first| written_out(rest).into_iter().map(move |rest| format!("{first}{rest}"))).collect()
}

#[test]
fn sugar_costs_no_lookahead_and_changes_no_tree() {
    let grammars_with_links = Cell::new(0);
    let trees = Cell::new(0);
    let messages = Cell::new(0);
    // Two alternatives that begin alike are where sugar would cost lookahead.
    let body = (term(), select(vec!['a', 'b']), vec(term(), 0..=2));
    let body = body.prop_map(|(first, letter, rest)| [vec![first, Term::Letter(letter)], rest].concat());
    check(400, (vec(body, 2), vec(term(), 0..=1)), |(of_start, of_other)| {
        let mut sugared: Vec<(char, Vec<Term>)> = of_start.into_iter().map(|body| ('S', body)).collect();
        sugared.push(('A', vec![Term::Letter('c')]));
        sugared.push(('A', [vec![Term::Letter('b')], of_other].concat()));
        let mut builder = Grammar::builder();
        let mut plain: Vec<Rule> = Vec::new();
        for (head, body) in &sugared {
            let symbols: Vec<SymbolId> = body.iter().map(|term| symbol(&mut builder, term)).collect();
            builder.rule(&head.to_string(), symbols, Weight::ONE);
            plain.extend(written_out(body).into_iter().map(|body| (*head, body)));
        }
        for (list, item) in LISTS {
            plain.extend([(list, item.to_string()), (list, format!("{list}{item}"))]);
        }

        let table = builder.parse_table();
        assert_eq!(table.is_some(), is_lr1(&plain), "{sugared:?}");
        match table {
            Some(table) if table.has_links() => {
                grammars_with_links.set(grammars_with_links.get() + 1);
                trees.set(trees.get() + assert_engines_agree(&builder, &["a", "b", "c"], 5));
            }
            // A message takes a search, so only the first few are read.
            None if messages.replace(messages.get() + 1) < 25 => {
                let message = builder.prove_unambiguous().unwrap_err().to_string();
                let mut heads = message.match_indices(" ->").map(|(at, _)| &message[at - 2..at]);
                assert!(heads.all(|head| head == "`S" || head == "`A"), "{message}");
            }
            _ => {}
        }
    });
    assert!(grammars_with_links.get() > 30 && trees.get() > 200, "{grammars_with_links:?} and {trees:?} are too few");
}
