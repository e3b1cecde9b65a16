//! The corners of each format, as its own reader has them. `.ci/real-tools` asks NLTK and OpenFst themselves.

use semigram::semiring::Count;
use semigram::{Document, Error, Format, Grammar, Reader, Wfsa};

use super::{best_path, lattice, read};
use crate::message;

fn grammar(format: Format, text: &str) -> Result<Grammar, Error> {
    Reader::new().format(format).grammar(&Document::new(text))?.build()
}

fn guess(format: Format, text: &str) -> String {
    let (reader, document) = (Reader::new().format(format), Document::new(text));
    match reader.automaton(&document) {
        Ok(builder) => builder.guesses().map(|it| it.to_string()).collect(),
        Err(_) => reader.grammar(&document).unwrap().guesses().map(|it| it.to_string()).collect(),
    }
}

#[test]
fn nltk_joins_lines_as_its_own_reader_does_but_not_after_a_comment() {
    let grammar: Grammar = "S -> 'a  \\\n #b' # c \\\nS -> 'd'".parse().unwrap();
    assert_eq!(grammar.to_string(), "S -> \"a #b\";\nS -> \"d\";\n");
}

#[test]
fn a_feature_in_quotes_is_the_bare_one_unless_that_is_a_constant() {
    let text = "%start S[]\nS -> A[agr.n=?n] B[agr.n=?n]\nA[agr.n=03] -> 'a'\nA[agr.n=sg] -> 'b'\n\
                B[agr.n=3] -> 'x'\nB[agr.n='3'] -> 'y'\nB[agr.n='sg'] -> 'z'";
    let grammar = grammar(Format::Fcfg, text).unwrap();
    let count = |sentence: &str| grammar.value::<Count>(sentence).unwrap().to_string();
    assert_eq!(["a x", "a y", "a z", "b z"].map(count), ["1", "0", "0", "1"]);
}

#[test]
fn the_start_has_features_and_a_slash_is_never_optional() {
    let accepts = |text: &str| grammar(Format::Fcfg, &format!("{text}\nS[f=a] -> 'x'")).unwrap().parse("it").is_ok();
    let unsure = ["S[f=a] -> 'y'\nS[f=b] -> 'it'", "%start S\nS/NP -> 'it'", "S -> NP/?x\nNP -> 'it'"];
    assert_eq!(unsure.map(accepts), [false; 3]);
    let sure =
        ["%start S\nS[f=a] -> 'y'\nS[f=b] -> 'it'", "%start S[g=c]/NP\nS/NP -> 'it'", "S -> NP/?x\nNP/A -> 'it'"];
    assert_eq!(sure.map(accepts), [true; 3]);
}

#[test]
fn what_a_feature_grammar_cannot_have_is_named() {
    for (text, cause) in [
        ("S -> A [F=a]", "a category without a name"),
        ("S[*type*=T] -> 'a'", "a special feature"),
        ("?x -> ?x 'and' ?x", "a variable in place of a category"),
    ] {
        assert!(message(grammar(Format::Fcfg, text)).contains(cause), "{text}");
    }
}

#[test]
fn a_regular_expression_or_a_weight_in_cfpq_gets_a_warning() {
    assert!(guess(Format::Cfpq, "S -> a\nS -> (a | b)*").starts_with("line 2: `(a` is taken for a word"));
    assert!(guess(Format::Cfpq, "S -> a [0.5]").contains("`[0.5]`"));
    assert_eq!(guess(Format::Cfpq, "S -> ( S ) | S * S | [ S ] | a"), "");
}

#[test]
fn a_table_of_outputs_tells_a_transducer_and_numbers_may_have_zeros() {
    let table = || Document::new("<eps> 0\none 1\ntwo 2");
    let transducer = read(Reader::new().input_symbols(table()).output_symbols(table()), "0 01 01 2\n1").unwrap();
    assert_eq!(transducer.to_text(Format::Att).unwrap(), "0\t1\tone\ttwo\t0\n1\n");
}

#[test]
fn an_empty_file_is_an_error() {
    assert!(message("\n".parse::<Wfsa>()).contains("write `0 Infinity`"));
    assert_eq!("0 Infinity".parse::<Wfsa>().unwrap().paths().count(), 0);
    assert!(message(lattice("J=0 S=0 E=7 W=a\nJ=1 S=0 E=3 W=b")).ends_with("no link leaves, such as 3 and 7"));
    assert_eq!(message(lattice("VERSION=1.0")), "the lattice has no node and no link");
}

#[test]
fn htk_has_the_base_1_for_e_file_names_with_spaces_and_a_closing_stop() {
    let text = "UTTERANCE=take 2/déjà vu.wav base=1\nN=2 L=1\nJ=0 S=0 E=1 W=a a=-2 n=-9 d=:a,0.1:\n.";
    assert_eq!(best_path(&lattice(text).unwrap()), ("a".into(), -2.0));
    assert!(message(lattice("J=0 S=0 E=1 W=two words")).contains("expected a field"));
    assert!(message(lattice(&"W='a ".repeat(101))).contains("more than 100 fields"));
    assert!(message(lattice("J=0 S=0 E=1 W= a=-2")).contains("`W=` has no value"));
}

#[test]
fn htk_words_that_clash_get_a_warning() {
    let text = "I=0\nI=1 W=a\nJ=0 S=0 E=1 W=a\nJ=1 S=0 E=1 W=b";
    assert_eq!(guess(Format::Htk, text), "line 4: the link has the word `b` and its node `a`; the link's is taken");
}

#[test]
fn what_a_lattice_cannot_have_is_named() {
    for (text, cause) in
        [("SUBLAT=a", "sub-lattices"), ("I=0 L=a", "sub-lattices"), ("dir=b", "backward"), ("I~a", "binary fields")]
    {
        assert!(message(lattice(text)).contains(cause), "{text}");
    }
}

#[test]
fn stacked_operators_and_wide_categories_meet_their_limits() {
    let stars = format!("public <s> = a{};", "*{tag}".repeat(10_002));
    assert!(message(grammar(Format::Jsgf, &stars)).starts_with("line 1: the work exceeds the limit `nesting`"));
    let features: String = (0..5000).map(|number| format!("+f{number},")).collect();
    assert!(message(grammar(Format::Fcfg, &format!("S[{features}] -> 'a'"))).contains("`grammar-size`"));
}

#[test]
fn what_only_looks_like_a_label_is_named() {
    assert!(message("0 1 a 1,5\n1".parse::<semigram::Wfsa>()).contains("not a comma"));
    assert!(guess(Format::Att, "0\t1\ta\t1\n1\t2\t \t0.5\n2\n").starts_with("line 2: a space separates columns"));
}

#[test]
fn a_word_that_no_text_can_have_gets_a_warning() {
    let warnings = Reader::new().grammar(&Document::new("S -> 'to' 'New York' | 'New York'")).unwrap().check();
    let warnings: Vec<_> = warnings.iter().map(|warning| warning.message()).collect();
    assert_eq!(warnings, [r#"text is split at white space, so only a list of words can have "New York""#]);
}
