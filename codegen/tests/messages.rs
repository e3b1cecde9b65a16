//! What `grammar!` says of a mistake, without the compiler.

use semigram_codegen::{Package, grammar};

fn expansion(statements: &str) -> String {
    grammar(format!("struct P; {statements}").parse().unwrap(), Package::Lite).to_string()
}

#[track_caller]
fn assert_said(cases: &[(&str, &str)], by: &str) {
    for (statements, message) in cases {
        let output = expansion(statements);
        assert!(output.contains(message) && output.contains(by), "{statements}\n{output:.600}");
    }
}

#[test]
fn the_habits_of_other_tools_get_advice() {
    let cases = [
        (r#"S -> "a" ~ "b";"#, "remove `~`"),
        (r#"S -> ("a" ~ "b")*;"#, "remove `~`"),
        (r#"s = { "a" ~ "b" }"#, "no braces around its body"),
        (r#"pub S: Vec<u8> = { "a" => 1, };"#, "no braces around its body"),
        (r#"S ::= "a";"#, "a rule is written with `->`"),
        (r#"NUM = r"[0-9]+";"#, "declared with `token`"),
        (r#"S -> "a" / "b";"#, "separated by `|`"),
        (r#"S -> <a:S> "b";"#, "no angle brackets"),
        (r#"use std::str::FromStr; S -> "a";"#, "write `use` outside"),
    ];
    assert_said(&cases, "compile_error");
}

#[test]
fn a_missing_semicolon_is_named() {
    let cases = [
        r#"token A = "a" token B = "b"; S -> A B;"#,
        r#"token A = "a" S -> A;"#,
        r#"skip " " S: u8 -> "a" { 1 };"#,
        r#"S: u8 -> T { 1 } T: u8 -> "a" { 1 };"#,
        r#"S -> T T: Vec<u8> -> "a" { vec![] };"#,
        r#"S -> A token A = "a";"#,
        r#"S -> "a" skip " ";"#,
    ];
    assert_said(&cases.map(|case| (case, "expected `;` before this")), "compile_error");
}

#[test]
fn traps_get_a_warning() {
    let cases = [
        (r#"S -> r"[0-9]+";"#, "matches only the text"),
        (r#"skip "//.*"; S -> "a";"#, "blanks are no longer skipped"),
        (r#"token "a" = "b"; S -> "a";"#, "does not match"),
        (r#"fragment F = "f"; S -> "a";"#, "no pattern uses the fragment"),
    ];
    assert_said(&cases, "deprecated");
    for sound in [r#"S -> r"\" "+";"#, r#"skip "//.*"; skip " "; S -> "a";"#, r#"skip none; S -> "a";"#] {
        let output = expansion(sound);
        assert!(!output.contains("deprecated") && !output.contains("compile_error"), "{sound}");
    }
}

#[test]
fn mistakes_in_a_lexer_are_errors() {
    let cases = [
        (r#"token A = "(?&B)"; S -> A;"#, "there is no fragment `B`"),
        (r#"fragment B = "a(?&B)"; token A = "(?&B)"; S -> A;"#, "uses itself"),
        (r#"fragment B = "a)(b"; token A = "(?&B)"; S -> A;"#, "not a regex"),
        (r#"fragment B = "b"; S -> B;"#, "is a fragment, and no token"),
        (r#"skip none; skip " "; S -> "a";"#, "no other `skip`"),
        (r#"#[immediate] skip " "; S -> "a";"#, "only a `token`"),
        (r#"tokens char; token A = 'a' then f; S -> A;"#, "there is no `then`"),
        (r#"token A = "a*?"; S -> A;"#, "matches the empty string"),
    ];
    assert_said(&cases, "compile_error");
}

#[test]
fn the_readme_shows_the_real_message() {
    let readme = include_str!("../../README.md");
    let between = |open: &str, close: &str| readme.split_once(open).unwrap().1.split_once(close).unwrap().0;
    let ambiguous = between("semigram::grammar! {", "\n}").replace("#[left(1)]", "").replace("#[left(2)]", "");
    let output = grammar(ambiguous.parse().unwrap(), Package::Full).to_string();
    // The compiler indents all lines but the first by the width of `error: `.
    let shown: Vec<&str> = between("```text\n", "\n```").lines().map(|line| &line["error: ".len()..]).collect();
    assert!(output.contains(&shown.join("\\n")), "{output:.600}");
}
