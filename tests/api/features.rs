//! Features, inline and in NLTK's files.

use semigram::semiring::Count;
use semigram::{Document, Error, Format, Grammar, Limit, Limits, Reader, grammar};

use crate::message;

fn read(reader: Reader, text: &str) -> Result<Grammar, Error> {
    reader.format(Format::Fcfg).grammar(&Document::new(text))?.build()
}

fn counts<const N: usize>(grammar: &Grammar, sentences: [&str; N]) -> [u64; N] {
    sentences.map(|text| grammar.value::<Count>(text).unwrap().to_u64().unwrap())
}

fn tree(grammar: &Grammar, text: &str) -> String {
    grammar.parse(text).unwrap().best().unwrap().unwrap().to_string()
}

#[test]
fn an_open_feature_adds_no_derivations_and_distinct_rules_do() {
    let grammar = grammar! {
        category S[n = (s, p)];
        category N[n = (s, p), p = (1, 2, 3)];
        category V[n = (s, p), p = (1, 2, 3)];
        S -> N[n = !, p = ?p] V[n = !, p = ?p];
        N[p = 3] -> "sheep";
        N[n = s, p = 1] -> "i";
        V -> "slept";
        V[n = s, p = (1, 2)] -> "sleep";
        V[n = p] -> "sleep";
        V[n = s] -> "cut" [0.5];
        V[n = p] -> "cut";
    };
    assert_eq!(counts(&grammar, ["sheep slept", "sheep sleep", "i sleep", "sheep cut", "i cut"]), [1, 1, 1, 2, 1]);
    assert_eq!(tree(&grammar, "i sleep"), "(S[n=s] (N[n=s,p=1] i) (V[n=s,p=1|2] sleep))");
    assert_eq!(tree(&grammar, "sheep slept"), "(S (N[p=3] sheep) (V slept))");
}

#[test]
fn a_variable_reaches_into_sugar() {
    let grammar = grammar! {
        category A[g = (f, m)];
        category N[g = (f, m)];
        NP -> (A[g = ?g] | "très" A[g = ?g])* N[g = ?g];
        A[g = f] -> "belle";
        A[g = m] -> "beau";
        A -> "jeune";
        N[g = f] -> "fille";
        N -> "élève";
    };
    let sentences = ["jeune très belle fille", "jeune jeune élève", "beau fille", "belle jeune beau élève"];
    assert_eq!(counts(&grammar, sentences), [1, 1, 0, 0]);
}

#[test]
fn a_file_has_truth_values_quotes_equal_features_and_slashes() {
    let text = "S -> Same[A=one, B=?x] V[+aux, P=?x]/NP\nSame[A=?y, B=?y] -> 'is'\nV[aux=True, P='one']/?z -> 'one' NP/?z\n\
                V[+aux, P=2]/NP -> 'two'\nV[-aux]/NP -> 'no'\nV[+aux] -> 'whole'\nNP/NP ->";
    let grammar = read(Reader::new(), text).unwrap();
    assert_eq!(counts(&grammar, ["is one", "is two", "is no", "is whole"]), [1, 0, 0, 0]);
    assert_eq!(tree(&grammar, "is one"), "(S (Same[A=?1,B=?1] is) (V[P=one,aux=True]/NP one (NP/NP)))");
}

#[test]
fn features_that_are_malformed_or_never_agree_are_refused() {
    let refusal = |text| message(read(Reader::new(), text));
    assert!(refusal("S -> NP[NUM=sg").contains("expected `,` or `]`"));
    assert_eq!(refusal("S -> A[F=1]\nA[F=2] -> 'a'"), "`S` derives no sentence in which all features agree");
}

#[test]
fn thirty_features_cost_only_what_is_used() {
    let list = |part: &dyn Fn(usize) -> String| (0..30).map(part).collect::<Vec<_>>();
    let (shared, digits) =
        (list(&|at| format!("F{at}=?v{at}")).join(","), list(&|at| format!("D[V=?v{at}]")).join(" "));
    let values: String = (0..10).map(|digit| format!("D[V={digit}] -> '{digit}'\n")).collect();
    let open = read(Reader::new(), &format!("S[{shared}] -> A[{shared}]\nA[F7=3] -> 'a'\n{values}")).unwrap();
    assert_eq!(tree(&open, "a"), "(S[F7=3] (A[F7=3] a))");
    let careful = Reader::new().limits(Limits::DEFAULT.set(Limit::GrammarSize, 100_000));
    assert!(message(read(careful, &format!("S[{shared}] -> {digits}\n{values}"))).contains("`grammar-size`"));
}

#[test]
fn a_grammar_compiles_to_a_static_automaton() {
    static EXACT: semigram::Wfsa = semigram::wfsa! {
        #![regular]
        grammar { category N[n = (s, p)]; S -> "a" N[n = s] | "some" N+; N[n = s] -> "cake"; N[n = p] -> "cakes"; }
    };
    assert_eq!(
        ["a cake", "a cakes", "some cakes cake", "some", "a pie"].map(|it| EXACT.accepts(it)),
        [true, false, true, false, false]
    );
    let loose = semigram::wfsa! { grammar { S -> "a" S "b" | (); } };
    assert_eq!(["", "a b", "a a b", "b a"].map(|it| loose.accepts(it)), [true, true, true, false]);
}
