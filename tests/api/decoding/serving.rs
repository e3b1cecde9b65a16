//! Masks, refusals, clones, threads and limits.

use std::time::Duration;

use semigram::decoding::{Decoder, Vocabulary};
use semigram::{Error, ErrorKind, Grammar, Limit, Limits, grammar};

use super::{JSON, after, allowed, bytes_and, vocabulary_of};
use crate::message;

#[test]
fn a_mask_has_a_bit_for_each_token() -> Result<(), Error> {
    let spellings = ["[", "]", "1,", "", "[", "1"].map(|text| text.as_bytes().to_vec());
    let vocabulary = Vocabulary::new(&spellings, 5)?;
    let mut decoder = Decoder::new(&JSON, &vocabulary)?;
    decoder.finish_within(64)?;
    let mut mask = vec![0_u32; spellings.len().div_ceil(32)];
    decoder.fill_mask(&mut mask)?;
    assert_eq!(mask, [0b010001]);
    decoder.push(4)?;
    decoder.push(1)?;
    decoder.fill_mask(&mut mask)?;
    assert_eq!(mask, [0b100000]);
    assert_eq!(message(decoder.fill_mask(&mut [])), "a mask for 6 tokens takes 1 words, but this has 0");
    Ok(())
}

#[test]
fn a_refused_token_says_why_and_changes_nothing() {
    let vocabulary = bytes_and(&["", "2]]"]);
    let mut decoder = after("[1", &JSON, &vocabulary);
    let before = allowed(&mut decoder);
    assert_eq!(message(decoder.push(257)), r#"word 3: found "2]]", expected ",", "]" or NUMBER"#);
    assert_eq!(message(decoder.push(258)), r#"word 3: found the end of the input, expected ",", "]" or NUMBER"#);
    assert_eq!(message(decoder.push(256)), "token 256 has an empty spelling, and so is never allowed");
    assert_eq!(message(decoder.push(259)), "there is no token 259 among 259");
    assert_eq!(message(decoder.rollback(3)), "cannot roll back by 3, since the number of tokens is 2");
    assert_eq!((decoder.text(), allowed(&mut decoder)), (b"[1".to_vec(), before));
}

#[test]
fn only_the_end_follows_the_end() {
    let mut decoder = after("1", &JSON, &bytes_and(&[]));
    decoder.push(b'2'.into()).unwrap();
    decoder.rollback(1).unwrap();
    decoder.push(256).unwrap();
    assert_eq!(allowed(&mut decoder), [256]);
    assert_eq!(message(decoder.push(b'2'.into())), "token 50 cannot follow the end token");
    decoder.push(256).unwrap();
    assert!(decoder.is_finished());
    decoder.rollback(2).unwrap();
    assert!(!decoder.is_finished() && allowed(&mut decoder).contains(&b'2'.into()));
}

#[test]
fn a_dead_end_of_the_lexer_is_never_entered() {
    // No number can follow a number, however deep the brackets go.
    let grammar = grammar! {
        skip none;
        token NUM = "[0-9]+";
        S -> "(" Pair | "x";
        Pair -> "(" Pair ")" | NUM NUM;
    };
    assert_eq!(allowed(&mut after("", &grammar, &bytes_and(&[]))), [u32::from(b'x')]);

    let mut nothing = after("", &grammar! { skip none; token NUM = "[0-9]+"; S -> NUM NUM; }, &bytes_and(&[]));
    assert_eq!(allowed(&mut nothing), [0; 0]);
    assert_eq!(message(nothing.mask_logits(&mut [0.0; 257])), "no token of the vocabulary can continue the text");
}

#[test]
fn a_callback_is_refused_by_name() {
    fn rest(_: &str, rest: &str) -> Option<usize> {
        Some(rest.len())
    }
    let refusal = |grammar: Grammar| message(Decoder::new(&grammar, &bytes_and(&[])));
    let token = refusal(grammar! { token RAW = "r#" then rest; S -> RAW; });
    assert!(
        token.starts_with("the token RAW has a function after `then`, which a token mask cannot honour"),
        "{token}"
    );
    assert!(refusal(grammar! { skip " "; skip "#" then rest; S -> "a"; }).starts_with("a `skip` has a function"));
}

#[test]
fn logits_are_masked_with_their_padding() {
    let mut decoder = Decoder::new(&JSON, &vocabulary_of(&["]", "[", "1"])).unwrap();
    let mut logits: Vec<f32> = (0..70).map(|it| it as f32).collect();
    decoder.mask_logits(&mut logits).unwrap();
    assert_eq!(Vec::from_iter(logits.iter().filter(|&&logit| logit != f32::NEG_INFINITY)), [&2.0, &3.0]);
    assert_eq!(message(decoder.mask_logits(&mut logits[..3])), "there are 4 tokens, but only 3 logits");
}

#[test]
fn forced_bytes_run_across_terminals_to_the_next_choice() {
    let grammar = grammar! { skip none; S -> "{" "\"name\"" ":" ("é" | "è") "}" "!"?; };
    let forced = |text| after(text, &grammar, &bytes_and(&[])).forced_bytes().unwrap();
    assert_eq!(forced(""), b"{\"name\":\xc3");
    assert_eq!(forced("{\"name\":é"), b"}");
    assert_eq!(forced("{\"name\":é}"), b"");
}

#[test]
fn a_clone_goes_its_own_way() {
    let mut one = after("[", &JSON, &bytes_and(&[]));
    let mut other = one.clone();
    one.push(b't'.into()).unwrap();
    other.rollback(1).unwrap();
    other.push(b'n'.into()).unwrap();
    assert_eq!((one.text(), allowed(&mut one)), (b"[t".to_vec(), vec![b'r'.into()]));
    assert_eq!((other.text(), allowed(&mut other)), (b"n".to_vec(), vec![b'u'.into()]));
}

#[test]
fn threads_get_the_same_masks_under_any_limit_on_the_cache() {
    let vocabulary = bytes_and(&["\":", "]}", "e-"]);
    let text = r#"{"a": [1.5e-3, {"é": [[true], null]}, "é\n"], "b": {"c": {"d": [0]}}}"#;
    let masks = |grammar: &Grammar| {
        let mut decoder = after("", grammar, &vocabulary);
        decoder.finish_within(text.len()).unwrap();
        let mut masks = Vec::new();
        for byte in text.bytes() {
            decoder.push(byte.into()).unwrap();
            masks.push(allowed(&mut decoder));
        }
        decoder.rollback(20).unwrap();
        assert_eq!(allowed(&mut decoder), masks[text.len() - 21]);
        masks
    };
    let alone = masks(&JSON);
    for bytes in [0, 50_000, 1 << 20] {
        let grammar = JSON.with(Limits::DEFAULT.set(Limit::CacheBytes, bytes));
        std::thread::scope(|scope| {
            for _ in 0..4 {
                scope.spawn(|| assert_eq!(masks(&grammar), alone));
            }
        });
    }
}

#[test]
fn an_error_at_a_limit_harms_no_decoder() {
    let vocabulary = bytes_and(&[]);
    let grammar = grammar! { skip none; S -> S S | "a"; };
    let mut patient = after("aaa", &grammar, &vocabulary);
    let mut careful = after("", &grammar.with(Limits::DEFAULT.set(Limit::ChartItems, 100)), &vocabulary);
    let error = (0..100).find_map(|_| careful.push(b'a'.into()).err()).unwrap();
    assert_eq!(error.to_string(), "the work exceeds the limit `chart-items`, which is 100");
    careful.rollback(5).unwrap();
    careful.push(256).unwrap();
    (0..30).try_for_each(|_| patient.push(b'a'.into())).unwrap();
    assert_eq!(allowed(&mut patient), [b'a'.into(), 256]);
}

#[test]
fn a_dead_end_that_is_beyond_proof_is_an_error() {
    // After any number of brackets, `ab` is one token, and then two numbers would have to touch.
    let grammar = grammar! {
        #![lexer(contextual)]
        skip none;
        token NUM = "[0-9]+";
        S -> "(" S ")" | "a" "b" | "ab" NUM NUM;
    };
    let refusal = |limits| Decoder::new(&grammar.with(limits), &bytes_and(&[])).unwrap_err();
    assert!(refusal(Limits::DEFAULT.set(Limit::AutomatonSize, 20_000)).to_string().contains("`automaton-size`"));
    assert!(matches!(refusal(Limits::DEFAULT.timeout(Duration::from_millis(20))).kind(), ErrorKind::Timeout { .. }));
}

#[test]
fn a_long_or_deep_text_takes_no_stack_and_a_list_no_chart() {
    let vocabulary = bytes_and(&[]);
    let mut deep = after(&"[".repeat(10_000), &JSON, &vocabulary);
    assert_eq!(deep.least_budget().unwrap(), Some(10_000));

    let list = grammar! { skip none; List -> "a" Rest; Rest -> () | List; };
    let mut long = after(&"a".repeat(100_000), &list.with(Limits::DEFAULT.set(Limit::ChartItems, 10)), &vocabulary);
    assert_eq!(allowed(&mut long), [b'a'.into(), 256]);
}
