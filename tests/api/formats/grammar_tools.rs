//! Grammars mean what they do to NLTK, pyformlang, CFPQ_Data and Sphinx.

use semigram::semiring::{Count, Inside};
use semigram::{Format, Grammar, GrammarBuilder, Reader};

use crate::{assert_close, message};

fn builder(reader: Reader, name: &str, text: &str) -> Result<GrammarBuilder, semigram::Error> {
    reader.grammar(&reader.read(name, text.as_bytes())?)
}

#[track_caller]
fn read(name: &str, text: &str) -> Grammar {
    builder(Reader::new(), name, text).unwrap().build().unwrap()
}

#[track_caller]
fn guesses(name: &str, text: &str) -> String {
    builder(Reader::new(), name, text).unwrap().guesses().map(|guess| format!("{guess}\n")).collect()
}

fn counts<const N: usize>(grammar: &Grammar, sentences: [&str; N]) -> [u64; N] {
    sentences.map(|sentence| grammar.value::<Count>(sentence).unwrap().to_u64().unwrap())
}

fn weight(grammar: &Grammar, sentence: &str) -> f64 {
    grammar.value::<Inside>(sentence).unwrap().to_f64()
}

#[test]
fn without_weights_a_repeated_rule_counts_once() {
    assert_eq!(counts(&read("g.cfg", "S -> 'a' | 'a'\nS -> 'a'"), ["a"]), [1]);
    assert_eq!(counts(&read("g.txt", "S -> a | a epsilon"), ["a"]), [1]);
    assert_eq!(counts(&read("g.pcfg", "S -> 'a' [0.5] | 'a' [0.5]"), ["a"]), [2]);

    let twice = read("g.cfg", "S -> 'a' [1] | 'a' [1]");
    assert_eq!(twice.to_text(Format::Nltk).unwrap(), "%start S\nS -> 'a' [1]\nS -> 'a' [1]\n");
}

#[test]
fn feature_rules_count_once_where_they_come_out_equal() {
    let text = "S -> NP[N=?n] V[N=?n]\nNP[N=?n] -> Noun[N=?n]\nNP[N=pl] -> Noun[N=pl]\nV[N=pl, T=x] -> 'nap'\n\
                V[T=x, N=pl] -> 'nap'\nNoun[N=pl] -> 'cats'\nNoun -> 'sheep'\nNoun[N=pl, G=f] -> 'cats'";
    // Over `sheep` one rule gives `NP[N=?n]` and the other `NP[N=pl]`. `cats` is two nouns.
    assert_eq!(counts(&read("g.fcfg", text), ["cats nap", "sheep nap"]), [2, 2]);
}

#[test]
fn nested_features_unify_and_share() {
    let agreement = "S -> NP[AGR=?a] V[AGR=?a]\nNP[AGR=[NUM=sg, PER=3]] -> 'she'\nNP[AGR=[NUM=pl]] -> 'they'\n\
                     NP[AGR=none] -> 'it'\nV[AGR=[NUM=sg]] -> 'hums'\nV[AGR=[PER=1]] -> 'am'";
    let grammar = read("g.fcfg", agreement);
    assert_eq!(counts(&grammar, ["she hums", "they hums", "she am", "they am", "it hums"]), [1, 0, 0, 1, 0]);
    let tree = grammar.parse("she hums").unwrap().best().unwrap().unwrap();
    assert_eq!(tree.to_string(), "(S (NP[AGR=[NUM=sg,PER=3]] she) (V[AGR=[NUM=sg]] hums))");

    let tags = "S -> X[A=[F=1], B=[F=?f]] Y[F=?f]\nX[A=(1)[], B->(1)] -> 'x'\nY[F=1] -> 'one'\nY[F=2] -> 'two'";
    assert_eq!(counts(&read("g.fcfg", tags), ["x one", "x two"]), [1, 0]);
    let gaps = "S -> NP[N=?n] VP/NP[N=?n]\nVP/NP[N=sg] -> 'v'\nNP[N=sg] -> 'it'\nNP[N=pl] -> 'they'";
    assert_eq!(counts(&read("g.fcfg", gaps), ["it v", "they v"]), [1, 0]);
    let values = "S -> A[L=[a, ?x], T={b, a}] B[V=?x]\nA[L=[a, b], T={a, b}] -> 'a'\nA[L=[a]] -> 'c'\nB[V=b] -> 'b'";
    assert_eq!(counts(&read("g.fcfg", values), ["a b", "c b"]), [1, 0]);
}

#[test]
fn a_recursive_feature_is_read_while_its_values_are_finite() {
    let text = "S -> V[ARGS=nil]\nV[ARGS=?rest] -> V[ARGS=[HEAD=?c, TAIL=?rest]] Arg[CAT=?c]\n\
                V[ARGS=[HEAD=np, TAIL=[HEAD=pp, TAIL=nil]]] -> 'put'\nArg[CAT=np] -> 'it'\nArg[CAT=pp] -> 'down'";
    assert_eq!(counts(&read("g.fcfg", text), ["put it down", "put it", "put down it"]), [1, 0, 0]);
    assert_eq!(guesses("g.fcfg", text), "");

    let counter = "S -> A[N=?n] A[N=?n]\nA[N=[S=?n]] -> A[N=?n] 'a'\nA[N=0] -> 'b'";
    assert!(message(builder(Reader::new(), "g.fcfg", counter).unwrap().build()).contains("seems to be unbounded"));
}

#[test]
fn semantics_are_dropped_with_a_warning_and_still_tell_rules_apart() {
    for (head, word, named) in [
        ("<?v(?s)>", r"<\x.(bank(x) -> y)>", "`SEM`"),
        ("(?s + WHERE + ?v)", "'SELECT'", "`SEM`"),
        ("[CORE=<?v(?s)>, STORE=(/)]", "[CORE=<a>]", "`SEM.CORE`"),
        ("[ARG=?s, PRED=?v]", "shore", "`SEM`"),
    ] {
        let text = format!(
            "S[SEM={head}] -> N[NUM=?n, SEM=?s] V[NUM=?n, SEM=?v]\nN[NUM=sg, SEM={word}] -> 'bank'\n\
             N[NUM=sg, SEM=[CORE=money]] -> 'bank'\nV[NUM=sg] -> 'is'\nV[NUM=pl] -> 'are'"
        );
        assert_eq!(counts(&read("g.fcfg", &text), ["bank is", "bank are"]), [2, 0], "{head}");
        let warning = guesses("g.fcfg", &text);
        assert!(warning.contains(named) && !warning.contains("tests it"), "{warning}");
    }
    assert!(guesses("g.fcfg", "S -> A[SEM=<a>]\nA[SEM=<b>] -> 'b'").contains("line 1 tests it"));
}

#[test]
fn a_printed_treebank_grammar_is_read_with_or_without_its_header() {
    let rules = "S -> `` S|<#-''> [1.0]\nS|<#-''> -> # '' [0.5]\nS|<#-''> -> -NONE- [0.5]\n# -> '#' [1.0]\n\
                 '' -> \"''\" [1.0]\n`` -> u'1\\\\/2' [1.0]\n-NONE- -> '*' [1.0]";
    for text in [rules.to_owned(), format!("Grammar with 7 productions (start state = S)\n{rules}")] {
        assert_close(weight(&read("g.pcfg", &text), r"1\/2 # ''"), 0.5);
    }
    assert_eq!(read("g.cfg", "Grammar with 2 productions (start state = B)\n  A -> 'a'\n  B -> A").start(), "B");
}

#[test]
fn a_weight_left_out_is_0_where_nltk_accepts_the_file() {
    assert_eq!(counts(&read("g.pcfg", "S -> 'a' [0.5] | 'b' [0.5] | 'c'"), ["a", "c"]), [1, 0]);
    assert_close(weight(&read("g.pcfg", "S -> 'a' [0.5] | 'c'"), "c"), 1.0);
}

#[test]
fn pyformlang_starts_at_s_and_a_template_at_its_count() {
    assert_eq!(read("g.txt", "A -> a\nS -> A").start(), "S");
    assert!(guesses("g.txt", "A -> B\nB -> b").contains("the start is the first head, `A`"));
    assert!(guesses("g.txt", "S -> a S | Epsilon").contains("the empty word is `epsilon`"));
    assert_eq!(counts(&read("g.cnf", "N\tS\tb\nS\ta\tN\nS\n\nCount:\nS\n"), ["", "a b", "b"]), [1, 1, 0]);
}

#[test]
fn a_format_that_is_not_read_is_named() {
    for (name, text, cause) in [
        ("g.gram", "#ABNF 1.0 UTF-8;\nroot $a;\n$a = yes;", "SRGS in ABNF"),
        ("g.grxml", "<?xml version=\"1.0\"?>\n<grammar><rule id=\"a\"/></grammar>", "SRGS in XML"),
        ("g.txt", "{% for f in fields %}\nS -> load_{{f}}\n{% endfor %}", "a template"),
        ("g.cnf", "S call_i B_i\nB_i S ret_i\nCount:\nS", "`B_i` is a nonterminal with an index"),
    ] {
        assert!(message(builder(Reader::new(), name, text)).contains(cause), "{name}");
    }
}

#[test]
fn once_jsgf_has_a_weight_every_choice_shares() {
    let grammar = read("g.gram", "public <s> = /3/ <n> [please] | b /0.5/ (c | d)+; <n> = one | two;");
    assert_close(weight(&grammar, "one"), 0.75 * 0.5 * 0.5);
    assert_close(weight(&grammar, "b c"), 0.25 * 0.5 * 0.5 * 0.5);
    assert_close(weight(&read("g.gram", "public <s> = (a | b) [c];"), "a"), 1.0);

    let mixed = read("g.cfg", "S -> A [0.5] | 'b' [0.5]\nA -> 'a' | 'c'");
    assert!(message(mixed.to_text(Format::Jsgf)).contains("the weights of `A`"));
}

#[test]
fn jsgf_may_have_what_sphinx_lets_pass() {
    let text = "#JSGF V1.0;\n# a remark; with more\ngrammar g;\npublic <my rule> = <a.b>;\n<a.b> = a;\n<a.b> = b;\n\
                <spare> = <missing>;";
    assert_eq!(counts(&read("g.gram", text), ["a", "b"]), [1, 0]);
    let warnings = guesses("g.gram", text);
    assert!(warnings.contains(":6: `<a.b>` is defined twice") && warnings.contains(":7: `<missing>`"), "{warnings}");
    assert_eq!(guesses("g.gram", "public <s> = a;\n<s> =\n a;"), "");
}

#[test]
fn the_start_can_be_named_in_every_format() {
    for (name, text, start) in [
        ("g.cfg", "%start S\nS -> A 'b'\nA -> 'a'", "A"),
        ("g.fcfg", "S -> A\nA[F=1] -> 'a'\nA[F=2] -> 'a' 'b'\nA/B -> 'a'", "A[F=1]"),
        ("g.gram", "<s> = <a> b; <a> = a;", "<a>"),
        ("g.txt", "S -> A b\nA -> a", "A"),
    ] {
        let grammar = builder(Reader::new().start(start), name, text).unwrap().build().unwrap();
        assert_eq!(counts(&grammar, ["a", "a b"]), [1, 0], "{name}");
        assert!(message(builder(Reader::new().start("Z"), name, text)).contains("the start symbol `Z`"), "{name}");
    }
}

#[test]
fn uniform_shares_replace_the_weights() {
    let text = "public <s> = /9/ (a | b | c)+ | /1/ d;";
    let grammar = builder(Reader::new().uniform(true), "g.gram", text).unwrap().build().unwrap();
    assert_close(weight(&grammar, "a"), 1.0 / 12.0);
    assert_close(weight(&grammar, "d"), 0.5);
}

#[test]
fn a_weight_next_to_1_is_written() {
    let text = "%start S\nS -> 'a' [0.99999999999999999]\n";
    assert_eq!(read("g.pcfg", text).to_text(Format::Nltk).unwrap(), text);
}
