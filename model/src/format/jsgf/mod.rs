//! JSGF 1.0: `public <card> = <rank> [of] (/3/ clubs | /1/ hearts);`.
//!
//! Each file is gone over twice: for its `outline`, which says what else must be read and what the
//! names mean, and then for the `expansion` of each rule.

mod expansion;
mod imports;
mod outline;
mod scope;
mod shares;
mod tokens;

use std::path::PathBuf;

use self::expansion::Expansion;
use self::imports::File;
use self::outline::{Definition, simple_name};
use self::scope::Scope;
pub use self::tokens::ends_word;
use super::{Document, FileReader};
use crate::error::{Error, Limit};
use crate::grammar::GrammarBuilder;
use crate::support::Index;
use crate::weight::Weight;

pub const NULL: &str = "NULL";
pub const VOID: &str = "VOID";

pub(super) fn read(document: &Document, reader: &FileReader, builder: &mut GrammarBuilder) -> Result<(), Error> {
    let has_own_start = builder.start.is_some();
    let files = imports::gather(document, reader)?;
    let prefixes = scope::prefixes(&files);
    for (number, file) in files.iter().enumerate() {
        add_rules(file, &Scope::new(&files, &prefixes, number)?, reader, builder)?;
    }
    if has_own_start { Ok(()) } else { add_start(&files[0], builder) }
}

/// The files that reading `document` opens.
pub(super) fn imported(document: &Document, reader: &FileReader) -> Result<Vec<PathBuf>, Error> {
    let files = imports::gather(document, reader)?;
    Ok(files[1..].iter().filter_map(|file| Some(reader.locate(file.document.name()?))).collect())
}

fn add_rules(
    file: &File<'_>,
    scope: &Scope<'_>,
    reader: &FileReader,
    builder: &mut GrammarBuilder,
) -> Result<(), Error> {
    let mut mistakes = Vec::new();
    for statement in tokens::statements(file.document.text()).flatten() {
        let Some(Definition { line, name, body, .. }) = Definition::of(&statement) else { continue };
        builder.at(file.document.site(Some(line)));
        builder.limits.check(Limit::Nesting, expansion::depth(body)).map_err(|error| error.at(&builder.site))?;
        let added = scope.resolve(name).map_err(|cause| (line, cause)).and_then(|head| {
            builder.named(&head);
            for (body, weight) in Expansion::new(builder, scope, reader.has_whole_tokens).read(line, body)? {
                builder.rule(&head, body, weight);
            }
            Ok(())
        });
        mistakes.extend(added.err());
    }
    file.document.report(mistakes)
}

/// Several public rules are the alternatives of a new start symbol, which is named after the grammar.
fn add_start(file: &File<'_>, builder: &mut GrammarBuilder) -> Result<(), Error> {
    builder.at(file.document.site(None));
    match &file.outline.public[..] {
        [] => return Err(Error::malformed(&builder.site, "no rule is `public`, so nothing can be said")),
        [only] => _ = builder.start(only),
        several => {
            let start = builder.helper(Some(simple_name(&file.name)).filter(|it| !it.is_empty()).unwrap_or("public"));
            builder.shown_as[start.index()] = Some(start);
            builder.start = Some(start);
            for rule in several {
                let rule = builder.nonterminal(rule);
                builder.add_rule(start, [rule], Weight::ONE);
            }
        }
    }
    Ok(())
}
