//! What each package's `grammar!` gives, seen without rustc.

use semigram_codegen::{Package, grammar};

fn expand(source: &str, package: Package) -> String {
    grammar(source.parse().unwrap(), package).to_string()
}

#[test]
fn what_needs_the_full_library_says_so() {
    let cases = [
        (r#"S -> "a";"#, "a grammar without a header"),
        (r#"include "rules.cfg";"#, "a grammar without a header"),
        (r#"struct P; S -> S S | "a";"#, "a grammar that has no LR(1) table"),
        (r#"#[engine(general)] struct P; S -> "a";"#, "the general engine"),
        (r#"#[choose(min)] struct P; S: u8 -> "a" { 1 };"#, "a choice"),
        (r#"#[regular] struct P; S -> "a";"#, "`regular`"),
        (r#"#![lcfrs] S("a");"#, "`lcfrs`"),
        (r#"#![tag] t = (S "a");"#, "`tag`"),
    ];
    for (source, what) in cases {
        let output = expand(source, Package::Lite);
        assert!(output.contains("compile_error") && output.contains(what), "{source}: {output}");
        assert!(output.contains("needs the full library: depend on `semigram`"), "{source}: {output}");
    }
}

#[test]
fn a_grammar_without_a_table_is_also_told_why() {
    assert!(expand(r#"struct P; S -> S S | "a";"#, Package::Lite).contains("`a a a` has two trees"));
}

#[test]
fn only_the_full_library_gets_the_tables_of_the_general_engine() {
    let source = r#"struct P; S: Vec<&'input str> -> "a"*;"#;
    let [full, lite] = [Package::Full, Package::Lite].map(|package| expand(source, package));
    assert!(!full.contains("compile_error") && !lite.contains("compile_error"));
    assert!(full.contains("GrammarTables") && !lite.contains("GrammarTables"));
}
