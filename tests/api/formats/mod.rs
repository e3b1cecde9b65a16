//! The readers: what each format means, and what a bad file is told.

mod automaton_tools;
mod forms;
mod grammar_tools;
mod jsgf;
mod references;
mod released;
mod yacc;

use semigram::semiring::{Tropical, Weight};
use semigram::{Document, Error, Format, Grammar, Problem, Reader, Wfsa};

use crate::{assert_close, message};

fn read(reader: Reader, text: &str) -> Result<Wfsa, Error> {
    reader.automaton(&Document::new(text))?.build()
}

fn lattice(text: &str) -> Result<Wfsa, Error> {
    read(Reader::new().format(Format::Htk), text)
}

fn best_path(automaton: &Wfsa) -> (String, f64) {
    let path = automaton.paths().next().unwrap().unwrap();
    (path.words().collect::<Vec<_>>().join(" "), path.ln_weight())
}

#[test]
fn nltk_has_directives_comments_continuations_and_both_quotes() {
    let text = "# a comment\nA/B^<c> -> | '#' \\\n \"o'clock\" [.5] # more\n% start S\nS->A/B^<c> '|'[2.5e-05]\n";
    let grammar: Grammar = text.parse().unwrap();
    assert_eq!(grammar.start(), "S");
    let rules = "A/B^<c> -> ();\nA/B^<c> -> \"#\" \"o'clock\" [0.5];\nS -> A/B^<c> \"|\" [0.000025];\n";
    assert_eq!(grammar.to_string(), rules);
}

#[test]
fn nltk_mistakes_come_at_once_with_their_lines() {
    let text = "S -> 'a\nS 'a'\nS -> 'a' [0,5]\nS -> ‘a’\n%begin S\nS -> 'a' [-1]\n | 'b'";
    let wanted = "line 1: `'a` lacks its closing `'`
line 2: expected `->` after `S`, found `'a'`
line 3: `0,5` is not a number; write a decimal point, not a comma
line 4: `‘` is a typographic quote; write `'` or `\"` around a word
line 5: `%begin` is no directive; the only one is `%start`
line 6: the weight `-1` is negative; only a cost may be
line 7: a line begins with `|`; to go on with a rule, end the line before it with `\\`";
    assert_eq!(message(text.parse::<Grammar>()), wanted);
    assert_eq!(message("# nothing".parse::<Grammar>()), "the grammar has no rule");
}

#[test]
fn in_a_file_a_missing_or_endless_symbol_is_a_warning() {
    let builder = Reader::new().grammar(&Document::new("S -> 'a' | Missing | Loop\nLoop -> Loop 'b'")).unwrap();
    let found: Vec<_> = builder.check().iter().map(|it| (it.problem(), it.line())).collect();
    assert_eq!(found, [(Problem::UndefinedSymbol, Some(1)), (Problem::NeverFinishes, Some(2))]);
    assert!(builder.build().unwrap().parse("a").is_ok());
}

#[test]
fn in_cfpq_a_symbol_that_heads_no_rule_is_a_terminal() {
    let document = Reader::new().read("query.TXT", "S -> A s b | epsilon\ns -> $\n".as_bytes()).unwrap();
    let grammar = Reader::new().grammar(&document).unwrap().build().unwrap();
    assert_eq!(grammar.to_string(), "S -> \"A\" s \"b\";\nS -> ();\ns -> ();\n");
}

#[test]
fn att_weights_are_costs_and_the_columns_tell_a_transducer() {
    let acceptor: Wfsa = "3 1 a 2\n1 2 <eps>\n1 2 b Infinity\n2 9\n2 -0.5\n1 Infinity\n".parse().unwrap();
    assert_eq!(
        "S -> 'a' | 'a' 'b' | 'a'".parse::<Grammar>().unwrap().value::<Tropical>(&acceptor).unwrap().cost(),
        1.5
    );
    assert_eq!(acceptor.paths().count(), 1);
    let transducer: Wfsa = "0 1 a 2\n1 2 b c\n2".parse().unwrap();
    assert_eq!(transducer.arcs().map(|arc| arc.output()).collect::<Vec<_>>(), [Some("2"), Some("c")]);
    assert!(message("0 1 a b\n1 2 c\n2".parse::<Wfsa>()).starts_with("line 2: the file is read as a transducer"));
    assert!(message("0 1 a 0,5\n1".parse::<Wfsa>()).contains("not a comma"));
    assert_eq!(message("0 1 a".parse::<Wfsa>()), "the automaton has no final state");
}

#[test]
fn att_numbers_are_settled_by_a_table_or_an_option_and_else_get_a_warning() {
    let text = "0 1 0 0\n1 2 7 7\n2";
    let guesses = Reader::new().automaton(&Document::new(text)).unwrap().check();
    assert_eq!(guesses.iter().map(|it| it.problem()).collect::<Vec<_>>(), [Problem::Guessed]);
    assert_eq!(best_path(&text.parse().unwrap()), ("0 7".into(), -7.0));
    assert_eq!(
        best_path(&read(Reader::new().transducer(true).zero_is_epsilon(true), text).unwrap()),
        ("7".into(), 0.0)
    );
    let with_table = || Reader::new().input_symbols(Document::new("- 0\nseven 7"));
    assert_eq!(best_path(&read(with_table(), text).unwrap()).0, "seven");
    assert_eq!(best_path(&read(with_table(), "0 1 -\n1 2 seven\n2").unwrap()).0, "seven");
    assert_eq!(message(read(with_table(), "0 1 six\n1")), "line 1: `six` is not in the symbol table");
}

#[test]
fn htk_words_lie_on_nodes_or_links_and_scores_are_scaled() {
    let header = "base=10 acscale=0.5 lmscale=2 wdpenalty=-1\nN=3 L=2\n";
    let on_nodes = "I=0 W=<s>\nI=1 W='em\nI=2 W=!NULL\nJ=0 S=0 E=1 a=-4 l=-3\nJ=1 S=1 E=2 a=-2";
    let on_links = "J=0 START=0 END=1 WORD=\"'em\" acoustic=-4 language=-3\nJ=1 S=1 E=2 W=</s> a=-2";
    for (body, penalties) in [(on_nodes, 1.0), (on_links, 2.0)] {
        let (words, ln_weight) = best_path(&lattice(&format!("{header}{body}")).unwrap());
        assert_eq!(words, "'em");
        assert_close(ln_weight, -9.0 * 10_f64.ln() - penalties);
    }
    let (words, ln_weight) =
        best_path(&lattice("base=0\nI=0 W=caf\\303\\251\nI=1 W=a\\ b\nJ=0 S=0 E=1 a=0.25").unwrap());
    assert_eq!(words, "café a b");
    assert_close(ln_weight, 0.25_f64.ln());
}

#[test]
fn htk_mistakes_are_named() {
    assert_eq!(
        message(lattice("N=2 L=2\nJ=0 S=0 E=1")),
        "the header promises 2 links, but the file has 1; is it cut short?"
    );
    assert_eq!(message(lattice("start=0 end=1\nI=0\nI=1\nJ=0 S=0 E=5")), "line 4: there is no node 5");
    assert_eq!(message(lattice("J=0 S=0 E=1 a=x")), "line 1: the field `a` is `x`, which is not a number");
    assert!(message(lattice("J=0 S=0 E=2\nJ=1 S=1 E=2")).starts_with("there is no `start=`"));
}

#[test]
fn a_file_that_cannot_be_read_is_named() {
    assert!(message(Grammar::load("missing.cfg")).starts_with("missing.cfg: "));
    assert!(
        message(Grammar::load("examples/cards/001.slf")).ends_with("holds an automaton, but a grammar is wanted here")
    );
    assert!(message(Wfsa::load("Cargo.toml")).starts_with("Cargo.toml: the extension names no format"));
}

#[test]
fn written_grammars_have_names_and_numbers_that_nltk_reads() {
    let sugar = semigram::grammar! { S -> X* "it's"? [2.5e-25] | (X | "b") [1/4]; X -> "a"; };
    let text = sugar.to_text(Format::Nltk).unwrap();
    assert!(text.contains("S -> X_star it_prime_s_opt [0.00000000000000000000000025]\n"), "{text}");
    assert!(text.contains("S -> _<X_or_b> [0.25]\n") && text.contains("-> \"it's\" [1]\n"), "{text}");

    let triple = Grammar::builder().rule("S(q0, q1)", [], Weight::ONE).build().unwrap();
    assert_eq!(triple.to_text(Format::Nltk).unwrap(), "%start S<q0-q1>\nS<q0-q1> ->\n");
}

#[test]
fn a_written_transducer_has_five_columns_and_one_start() {
    let transducer = semigram::wfsa! { #![weights(cost)] start a [2], b; a -> b: "x" / "7"; final b; };
    let text = "0\t1\t<eps>\t<eps>\t2\n0\t2\t<eps>\t<eps>\t0\n1\t2\tx\t7\t0\n2\n";
    assert_eq!(transducer.to_text(Format::Att).unwrap(), text);
}

#[test]
fn what_a_format_cannot_hold_is_refused_by_name() {
    for (word, cause) in [("'\"", "`'\"`: it has both kinds of quote"), ("a\nb", "`a\\nb`: it has a line break")] {
        let mut builder = Grammar::builder();
        let word = builder.terminal(word);
        assert!(
            message(builder.rule("S", [word], Weight::ONE).build().unwrap().to_text(Format::Nltk)).ends_with(cause)
        );
    }
    for word in ["a b", "<eps>", ""] {
        let mut builder = Wfsa::builder();
        builder.start("p", Weight::ONE).accept("p", Weight::ONE).arc("p", "p", Some(word), Weight::ONE);
        assert!(message(builder.build().unwrap().to_text(Format::Att)).contains(&format!("the word `{word}`")));
    }
    let tiny = semigram::grammar! { #![weights(cost)] S -> "a" [1e9]; };
    assert!(message(tiny.to_text(Format::Nltk)).contains("out of range"));
    assert!(message(tiny.to_text(Format::Att)).contains("a grammar cannot be written in the format `att`"));
}

#[test]
fn a_file_is_saved_whole_or_not_at_all() {
    let temporary = tempfile::TempDir::new().unwrap();
    let folder = temporary.path();
    let (grammar, automaton) = (folder.join("g.PCFG"), folder.join("a.att"));
    semigram::grammar! { S -> "a"; }.save(&grammar).unwrap();
    semigram::grammar! { S -> "b"; }.save(&grammar).unwrap();
    assert!(semigram::grammar! { S -> "c" "'\""; }.save(&grammar).is_err());
    assert_eq!(std::fs::read_to_string(&grammar).unwrap(), "%start S\nS -> 'b' [1]\n");

    semigram::wfsa! { start p; p -> q: "a" [0.5]; final q; }.save(&automaton).unwrap();
    assert_close(best_path(&Wfsa::load(&automaton).unwrap()).1, 0.5_f64.ln());
    assert!(message(semigram::write_whole(folder.join("no/such"), "text")).contains("such"));
    assert_eq!(std::fs::read_dir(folder).unwrap().count(), 2);
}

#[test]
fn an_fsg_has_one_start_one_end_and_probabilities() {
    let automaton = semigram::wfsa! { start p; p -> q: "yes" [3/4]; p -> r: (); final q, r [0.25]; };
    let text = "FSG_BEGIN semigram\nNUM_STATES 4\nSTART_STATE 0\nFINAL_STATE 3\nTRANSITION 0 1 0.75 yes\n\
                TRANSITION 0 2 1\nTRANSITION 1 3 1\nTRANSITION 2 3 0.25\nFSG_END\n";
    assert_eq!(automaton.to_text(Format::Fsg).unwrap(), text);
    let fsg = |text: &str| read(Reader::new().format(Format::Fsg), text);
    assert_eq!(best_path(&fsg(text).unwrap()), ("yes".into(), 0.75_f64.ln()));
    assert!(message(fsg(&text.replace("FSG_END", ""))).contains("cut short"));
    assert_eq!(message(fsg(&text.replace("0 2 1", "0 4 1"))), "line 6: there is no state `4` among 4");

    let heavy = semigram::wfsa! { start p; p -> p: "a" [2]; final p; };
    assert!(message(heavy.to_text(Format::Fsg)).contains("the weight of `p -> p: \"a\" [2]`"));
    let transducer = semigram::wfsa! { start p; p -> p: "a" / "b"; final p; };
    assert!(message(transducer.to_text(Format::Fsg)).contains("transducer"));
}
