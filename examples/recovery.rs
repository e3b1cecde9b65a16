//! Every error of a file in one run, and a tree all the same. The crate `ariadne` draws the errors.

use std::ops::Range;

use ariadne::{Config, IndexType, Label, Report, ReportKind, Source};
use semigram::{Error, ErrorKind, grammar};

#[derive(Debug)]
#[allow(dead_code, reason = "the fields are only printed")]
enum Stat<'a> {
    Let(&'a str, u32),
    Print(Vec<u32>),
    Broken(Range<usize>),
}

grammar! {
    #[unambiguous]
    struct Script;

    #[label("a name")] token NAME = "[a-z]+";
    #[label("a number")] token NUM = "[0-9]+";

    File: Vec<Stat<'input>> -> Stat*;

    #[label("a statement")]
    Stat: Stat<'input> ->
        | "let" name:NAME "=" value:Expr ";"        { Stat::Let(name, value) }
        | "print" "(" values:Expr ** "," ")" ";"    { Stat::Print(values) }
        // Recovery works without this line. With it, a statement that was repaired says so.
        | #[error] @span                            { Stat::Broken(span) };

    #[label("an expression")]
    Expr: u32 ->
        | #[left(1)] a:Expr "+" b:Expr  {? a.checked_add(b).ok_or("the sum is too large") }
        | "(" Expr ")"
        | digits:NUM                    {? digits.parse() };
}

const TEXT: &str = "let a = (1 + 2;
let b = 3;
print(4, $, 5);
let c = 4000000000 + 4000000000;
print(6);
";

fn main() -> std::io::Result<()> {
    let recovered = Script::parse_recovering(TEXT);
    for statement in recovered.value.unwrap_or_default() {
        println!("{statement:?}");
    }

    // Each error has a message of one line.
    println!("\n{}\n", recovered.errors[0]);

    // Its parts are data too, for any renderer or a language server.
    for error in &recovered.errors {
        report(error).write(Source::from(TEXT), std::io::stdout())?;
    }
    Ok(())
}

fn report(error: &Error) -> Report<'static> {
    let span = error.location().map_or(0..0, |location| location.span());
    let (message, remark) = match error.kind() {
        ErrorKind::Syntax(syntax) => {
            let expected: Vec<String> = syntax.summary().iter().map(ToString::to_string).collect();
            ("syntax error".to_owned(), format!("expected {}", expected.join(" or ")))
        }
        ErrorKind::Action { source, .. } => (source.to_string(), "here".to_owned()),
        _ => (error.to_string(), String::new()),
    };
    let mut report = Report::build(ReportKind::Error, span.clone())
        .with_config(Config::new().with_color(false).with_index_type(IndexType::Byte))
        .with_message(message)
        .with_label(Label::new(span).with_message(remark));
    if let Some(unclosed) = error.unclosed() {
        report.add_label(Label::new(unclosed.location.span()).with_message("this is not closed"));
    }
    report.with_helps(error.repair());
    report.finish()
}
