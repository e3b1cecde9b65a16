//! The input of a macro, read at run time by the macro's own passes. The playground is built on this.

use proc_macro2::{Span, TokenStream, TokenTree};
use semigram_model::automaton::Machine;
use semigram_model::error::Severity;
use semigram_model::grammar::GrammarBuilder;

use crate::grammar::outline::Outline;
use crate::grammar::syntax::Statement;
use crate::grammar::{assemble, check, habits, language};
use crate::include::Includes;
use crate::package::Package;
use crate::report::Report;
use crate::settings::Settings;
use crate::syntax::Declaration;
use crate::{automaton, typed};

/// What a macro makes of its input.
#[derive(Debug)]
pub struct Reading<T> {
    /// `None` after an error.
    pub value: Option<T>,
    pub messages: Vec<Message>,
    /// By the number in a `Site::Span`.
    pub sites: Vec<Span>,
}

/// An error or a warning that the macro would give.
#[derive(Debug)]
pub struct Message {
    pub severity: Severity,
    pub span: Span,
    pub text: String,
}

/// A grammar that passed its checks.
#[derive(Debug)]
pub struct Declared {
    pub builder: GrammarBuilder,
    /// The name in the header of a typed parser.
    pub parser: Option<String>,
    /// Whether that parser's `parse` takes a text and nothing else.
    pub takes_text_alone: bool,
    /// Whether its lexer calls a function after `then`, which the builder does not have.
    pub has_callbacks: bool,
}

/// Reads the input of `grammar!`.
pub fn grammar(input: TokenStream) -> Reading<Declared> {
    let mut report = Report::default();
    let declared = declare(input, &mut report);
    report.into_reading(declared)
}

/// Reads the input of `wfsa!`.
pub fn wfsa(input: TokenStream) -> Reading<Machine> {
    let mut report = Report::default();
    let (machine, _) = automaton::check(input, &mut report, &mut Includes::default());
    report.into_reading(machine)
}

fn declare(input: TokenStream, report: &mut Report) -> Option<Declared> {
    if let Some(name) = language(&input) {
        report.error(name.span(), format!("only context-free grammars can be tried here; `{name}` needs the compiler"));
        return None;
    }
    let tokens: Vec<TokenTree> = input.clone().into_iter().collect();
    if assemble(&tokens, Package::Full).is_some() {
        report.error(Span::call_site(), "`#[cfg]` and parts need the compiler; write the statements out to try them");
        return None;
    }
    let declaration = Declaration::<Statement>::with_advice(input, report, habits::explain);
    for statement in &declaration.statements {
        if let Statement::Include(file) = statement {
            report.error(file.span(), "there are no files here; paste this one in, and choose its format");
            return None;
        }
    }
    let mut settings = Settings::new(&declaration.attributes, Package::Full, report);
    let outline = Outline::new(&declaration.statements, report);
    let attributes = outline.header.map(|header| settings.take_from_header(&header.attributes, report));
    let checked = check(&outline, &settings, report, &mut Includes::default());
    let declared = checked.as_ref().map(|checked| Declared {
        builder: checked.builder.clone(),
        parser: outline.header.map(|header| header.name.to_string()),
        takes_text_alone: outline.context.is_none() && outline.token_type.is_none(),
        has_callbacks: !checked.record.callbacks.is_empty(),
    });
    match outline.header.zip(attributes) {
        // The code is dropped, but writing it finds the conflicts, and the mistakes in types and bindings.
        Some((header, attributes)) => drop(typed::parser(header, &attributes, &outline, checked, &settings, report)),
        None => settings.refuse_engine(report),
    }
    declared
}
