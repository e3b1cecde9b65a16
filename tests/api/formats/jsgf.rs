//! JSGF 1.0.

use semigram::semiring::{Count, Inside};
use semigram::{Document, Error, Format, Grammar, Limit, Limits, Reader};
use tempfile::TempDir;

use crate::{assert_close, message};

fn read_with(reader: Reader, text: &str) -> Result<Grammar, Error> {
    reader.format(Format::Jsgf).grammar(&Document::new(text))?.build()
}

fn read(rules: &str) -> Result<Grammar, Error> {
    read_with(Reader::new(), &format!("#JSGF V1.0 UTF-8 en; grammar test; {rules}"))
}

fn counts<const N: usize>(grammar: &Grammar, sentences: [&str; N]) -> [u64; N] {
    sentences.map(|sentence| grammar.value::<Count>(sentence).unwrap().to_u64().unwrap())
}

fn tree(grammar: &Grammar, sentence: &str) -> String {
    grammar.parse(sentence).unwrap().best().unwrap().unwrap().to_string()
}

/// Some files, in a folder that goes when this is dropped.
struct Folder(TempDir);

impl Folder {
    fn with(files: &[(&str, &str)]) -> Self {
        let folder = TempDir::new().unwrap();
        for (name, text) in files {
            let file = folder.path().join(name);
            std::fs::create_dir_all(file.parent().unwrap()).unwrap();
            std::fs::write(file, text).unwrap();
        }
        Self(folder)
    }

    fn load(&self, name: &str) -> Result<Grammar, Error> {
        let reader = Reader::new().folder(self.0.path());
        reader.grammar(&reader.load(name)?)?.build()
    }
}

#[test]
fn operators_bind_tighter_than_sequences_and_those_than_alternatives() {
    let grammar = read("public <s> = a b* | [c (d e)]+ f | ((g) h)+;").unwrap();
    assert_eq!(counts(&grammar, ["a", "a b b", "a b a b", "g h g h", "g h h"]), [1, 1, 0, 1, 0]);
    assert!(grammar.value::<Count>("c d e c d e f").unwrap().is_infinite());
    assert_eq!(tree(&grammar, "a b b"), "(s a b b)");
}

#[test]
fn tags_and_comments_say_nothing() {
    let rules = "/** @example a */ public <s> = a {x; \\} \"\n| y} {z} // b;\n (c/**/d){t}* and/or 'em;";
    assert_eq!(counts(&read(rules).unwrap(), ["a and/or 'em", "a c d c d and/or 'em", "a b"]), [1, 1, 0]);
}

#[test]
fn a_quoted_token_has_escapes_and_is_split_unless_that_is_turned_off() {
    let text = r#"public <s> = "New York"+ | "\"" "\\" "<;>" "//" "\n";"#;
    assert_eq!(counts(&read(text).unwrap(), ["New York New York", "New York York", r#"" \ <;> // \n"#]), [1, 0, 1]);
    assert!(read_with(Reader::new().whole_tokens(true), text).unwrap().parse(["New York"]).is_ok());
}

#[test]
fn null_is_the_empty_string_and_void_is_none() {
    let grammar = read("public <s> = <NULL> | a <VOID> | b <NULL>* [<VOID>] | c <VOID>*;").unwrap();
    assert_eq!(counts(&grammar, ["", "a", "b", "c"]), [1, 0, 1, 1]);
    assert!(read("public <s> = <VOID>;").unwrap().is_empty());
}

#[test]
fn weights_are_shares() {
    let grammar = read("public <s> = /10/ a | / 2.5e0 / b (/1f/ c | /3/ d | /0/ e) | /.5/ (/7/ f);").unwrap();
    for (sentence, wanted) in [("a", 10.0 / 13.0), ("b d", 2.5 / 13.0 * 0.75), ("b e", 0.0), ("f", 0.5 / 13.0)] {
        assert_close(grammar.value::<Inside>(sentence).unwrap().to_f64(), wanted);
    }
    assert_eq!(read("public <s> = /2/ a | /4/ b;").unwrap().to_string(), "s -> \"a\" [1/3];\ns -> \"b\" [2/3];\n");
    let far_apart = read("public <s> = /1e400/ a | /3/ b;").unwrap();
    assert_close(far_apart.value::<Inside>("b").unwrap().ln(), 3_f64.ln() - 400.0 * 10_f64.ln());
}

#[test]
fn every_public_rule_can_be_said() {
    let grammar = read("<x+y> = x; public <a> = a <test.x+y>; public <b> = b;").unwrap();
    assert_eq!(counts(&grammar, ["a x", "b", "x"]), [1, 1, 0]);
    assert_eq!(tree(&grammar, "a x"), "(test (a a (x+y x)))");
}

#[test]
fn mistakes_are_named_with_their_lines() {
    for (rules, wanted) in [
        ("public <s> = a |\n| b;", "line 2: an alternative is empty; write `<NULL>` for no word"),
        ("public <s> = ();", "line 1: an alternative is empty"),
        ("public <s> = /0/ a | /0/ b;", "line 1: all alternatives have the weight 0"),
        ("public <s> = /0,5/ a;", "line 1: `0,5` is not a number; write a decimal point"),
        ("public <s> = /-1/ a;", "line 1: the weight `-1` is negative"),
        ("public <s> = a /1/;", "line 1: a weight must begin an alternative"),
        ("public <s> = (a\n];", "line 2: `]` cannot close the `(` of line 1"),
        ("public <s> = [a\n;", "line 1: `[` is never closed"),
        ("public <s> = * a;", "line 1: `*` follows no word or rule"),
        ("public <s> = a\n<t> = b;", "line 1: `<s>` lacks its `;`"),
        ("public <s> = a", "line 1: the last statement lacks its `;`"),
        ("public <s> = \"a;\n;", "line 1: `\"a;` lacks its closing `\"`"),
        ("public <s> = “a”;", "line 1: `“` is a typographic quote"),
        ("public <s> = a; /* b", "line 1: a comment lacks its closing `*/`"),
        ("public <NULL> = a;", "line 1: `<NULL>` cannot be defined"),
        ("public <s> =\n<t>;", "line 2: `<t>` is neither defined nor imported"),
        ("<s> = a;", "no rule is `public`"),
        ("import <../x.*>;", "line 1: `../x` is no grammar's name"),
        ("#JSGF V2.0;", "line 1: the version `V2.0` is not supported"),
    ] {
        let found = message(read(rules));
        assert!(found.starts_with(wanted), "{rules}: {found}");
    }
}

#[test]
fn nesting_is_bounded_by_its_limit_and_not_by_the_stack() {
    let text = format!("public <s> = {}a{};", "(b | ".repeat(20_000), ")".repeat(20_000));
    assert!(message(read(&text)).contains("`nesting`"));
    let deep = read_with(Reader::new().limits(Limits::DEFAULT.set(Limit::Nesting, 20_000)), &text).unwrap();
    assert_eq!(counts(&deep, ["a", "b"]), [1, 20_000]);
}

#[test]
fn imports_are_found_by_their_packages_and_keep_their_own_names() {
    let files = [
        (
            "com/acme/main.gram",
            "grammar com.acme.main; import <com.acme.pants.*>; import <org.shirts.color>;
            public <s> = <pants.color> <shirts.color> <size> <digits.one>; <size> = big;",
        ),
        ("com/acme/pants.gram", "grammar com.acme.pants; public <color> = <dark>; <dark> = navy; public <size> = 32;"),
        ("org/shirts.jsgf", "grammar org.shirts; public <color> = <dark> | <com.acme.pants.color>; <dark> = black;"),
        ("com/acme/digits.gram", "grammar digits; public <one> = 1;"),
        ("both.gram", "import <com.acme.pants.*>; import <org.shirts.*>; public <s> = <color>;"),
        ("private.gram", "import <org.shirts.dark>; public <s> = a;"),
        ("lost.gram", "import <no.such.*>; public <s> = a;"),
        ("a.gram", "grammar a; import <b.*>; public <s> = <t>;"),
        ("b.gram", "grammar b;\nimport <a.*>; public <t> = b;"),
    ];
    let folder = Folder::with(&files);
    let grammar = folder.load("com/acme/main.gram").unwrap();
    assert_eq!(
        counts(&grammar, ["navy black big 1", "navy navy big 1", "black black big 1", "navy navy 32 1"]),
        [1, 1, 0, 0]
    );
    assert!(tree(&grammar, "navy black big 1").starts_with("(s (com.acme.pants.color (com.acme.pants.dark navy))"));
    let reader = Reader::new().folder(folder.0.path());
    let imports = reader.imports(&reader.load("com/acme/main.gram").unwrap()).unwrap();
    assert_eq!(imports, [1, 2, 3].map(|at| folder.0.path().join(files[at].0)));

    let clash = "both.gram:1: `<color>` is ambiguous; write `<com.acme.pants.color>` or `<org.shirts.color>`";
    assert_eq!(message(folder.load("both.gram")), clash);
    assert_eq!(
        message(folder.load("private.gram")),
        "private.gram:1: `<dark>` is not public in the grammar `org.shirts`"
    );
    assert!(message(folder.load("lost.gram")).contains("there is no `no/such.gram`"));
    assert_eq!(counts(&folder.load("a.gram").unwrap(), ["b"]), [1]);
}

#[test]
fn only_shares_can_be_written() {
    let grammar: Grammar = "S -> 'a' NULL [1] | ';' [3]\nNULL -> ".parse().unwrap();
    assert!(message(grammar.to_text(Format::Jsgf)).starts_with("JSGF cannot hold the weights of `S`: they sum to 4"));
    let text = grammar.normalise().unwrap().to_text(Format::Jsgf).unwrap();
    assert!(text.ends_with("public <S> = /0.25/ a <NULL_2>\n    | /0.75/ \";\";\n<NULL_2> = <NULL>;\n"), "{text}");
}
