//! `finish_within`.

use fastrand::Rng;
use semigram::decoding::Decoder;
use semigram::{Grammar, Limit, Limits, grammar};

use super::{JSON, after, allowed, bytes_and, vocabulary_of};
use crate::message;

/// The model likes the long tokens, which open things, so that it is often the budget that ends a text.
fn assert_every_budget_is_kept(grammar: &Grammar, words: &[&str], least: usize) {
    let vocabulary = bytes_and(words);
    let start = Decoder::new(grammar, &vocabulary).unwrap();
    assert_eq!(start.clone().least_budget().unwrap(), Some(least));
    let mut random = Rng::with_seed(1);
    let mut exhausted = 0;
    for budget in least..=200 {
        let mut decoder = start.clone();
        decoder.finish_within(budget).unwrap();
        while !decoder.is_finished() {
            let mut tokens = allowed(&mut decoder);
            let wants_long = decoder.is_empty() || random.bool();
            if wants_long && tokens.iter().any(|&token| (256..vocabulary.end()).contains(&token)) {
                tokens.retain(|&token| (256..vocabulary.end()).contains(&token));
            }
            decoder.push(random.choice(tokens).expect("no mask is empty")).unwrap();
            assert!(decoder.len() <= budget + usize::from(decoder.is_finished()));
        }
        exhausted += usize::from(decoder.len() == budget + 1);
        let text = String::from_utf8(decoder.text()).unwrap();
        assert!(grammar.parse(&text).is_ok(), "{text:?}");
    }
    assert!(exhausted > 50, "the budget ended only {exhausted} texts");
}

#[test]
fn a_random_model_writes_json_within_every_budget() {
    assert_every_budget_is_kept(&JSON, &["[[", "[{\"", "\":[", "\",", "\\u", "1e", "tr", "],"], 1);
}

#[test]
fn a_random_model_parts_its_keywords_within_every_budget() {
    let blocks = grammar! {
        token NAME = "[a-z]+";
        Block -> "do" (Block | NAME "=" NAME)+ "end";
    };
    // `do a`, then `=a end`.
    assert_every_budget_is_kept(&blocks, &["do ", " do a", "=", " en"], 7);
}

#[test]
fn a_contextual_lexer_closes_many_blocks_without_a_long_search() {
    let blocks = grammar! {
        #![lexer(contextual)]
        token NAME = "[a-z]+";
        Block -> "do" (Block | NAME "=" Value)* "end";
        Value -> NAME | "(" Value ")" | "[" Value "]" | "{" Value "}";
    };
    let blocks = blocks.with(Limits::DEFAULT.set(Limit::AutomatonSize, 100_000));
    let mut decoder = after(&"do ".repeat(40), &blocks, &bytes_and(&[]));
    // A name is tried wherever `end` is, so they need spaces between them.
    assert_eq!(decoder.least_budget().unwrap(), Some(40 * "end ".len() - 1));
}

#[test]
fn a_token_stays_allowed_while_its_completion_fits() {
    let vocabulary = bytes_and(&["[[", "]]"]);
    let mut decoder = after("[", &JSON, &vocabulary);
    let mut allows = |budget, token| {
        decoder.finish_within(budget).unwrap();
        allowed(&mut decoder).contains(&token)
    };
    assert!(allows(4, 256) && !allows(3, 256));
    assert!(allows(5, b't'.into()) && !allows(4, b't'.into()));
    assert!(allows(usize::MAX, 256));
}

#[test]
fn one_long_token_can_be_the_whole_budget() {
    let mut decoder = Decoder::new(&grammar! { S -> "yes" "please"; }, &bytes_and(&["yes please"])).unwrap();
    assert_eq!(message(decoder.finish_within(0)), "a budget of 0 is too small to finish the text; the least is 1");
    decoder.finish_within(1).unwrap();
    assert_eq!(allowed(&mut decoder), [256]);
    let error = decoder.push(b'y'.into()).unwrap_err();
    assert!(error.is_refusal());
    assert_eq!(error.to_string(), "with token 121, the text may not finish within the budget, now 1");
}

#[test]
fn a_vocabulary_without_single_bytes_is_counted_in_its_own_tokens() {
    let mut decoder = Decoder::new(&JSON, &vocabulary_of(&["[", "true]", "{", "false"])).unwrap();
    assert_eq!(allowed(&mut decoder), [1, 3, 4]);
    // Nothing closes a brace, or two brackets.
    decoder.finish_within(100).unwrap();
    assert_eq!(allowed(&mut decoder), [1, 4]);
    decoder.push(1).unwrap();
    assert_eq!(allowed(&mut decoder), [2]);

    let mut stuck = Decoder::new(&JSON, &vocabulary_of(&["["])).unwrap();
    assert_eq!(stuck.least_budget().unwrap(), None);
    assert!(message(stuck.finish_within(100)).starts_with("no budget is enough"));
}

#[test]
fn a_rollback_restores_the_budget_of_its_time() {
    let mut decoder = after("[", &JSON, &bytes_and(&[]));
    let unlimited = allowed(&mut decoder);
    decoder.push(b'['.into()).unwrap();
    decoder.finish_within(2).unwrap();
    decoder.push(b']'.into()).unwrap();
    decoder.rollback(1).unwrap();
    assert_eq!(allowed(&mut decoder), [u32::from(b']')]);
    decoder.rollback(1).unwrap();
    assert_eq!(allowed(&mut decoder), unlimited);
}

#[test]
fn an_exponentially_long_sentence_is_possible_but_fits_no_budget() {
    let doubling: String = (0..70).map(|level| format!("A{level} -> A{0} A{0}\n", level + 1)).collect();
    let grammar: Grammar = format!("{doubling}A70 -> 'a'").parse().unwrap();
    let mut decoder = Decoder::new(&grammar, &vocabulary_of(&["a", " "])).unwrap();
    assert_eq!(allowed(&mut decoder), [1, 2]);
    assert!(message(decoder.finish_within(usize::MAX)).starts_with("no budget is enough"));
}
