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

use rustc_hash::{FxHashMap, FxHashSet};

use self::expansion::Expansion;
use self::imports::File;
use self::outline::{Definition, simple_name};
use self::scope::Scope;
pub use self::tokens::ends_word;
use self::tokens::{Placed, Token};
use super::{Document, FileReader};
use crate::error::{Diagnostic, Error, Limit, Problem};
use crate::grammar::GrammarBuilder;
use crate::support::Index;
use crate::weight::Weight;

pub const NULL: &str = "NULL";
pub const VOID: &str = "VOID";

#[cfg_attr(on_demand, inline)]
pub(super) fn read(document: &Document, reader: &FileReader, builder: &mut GrammarBuilder) -> Result<(), Error> {
    let has_own_start = builder.start.is_some();
    let files = imports::gather(document, reader)?;
    let prefixes = scope::prefixes(&files);
    let scopes: Vec<Scope<'_>> =
        (0..files.len()).map(|own| Scope::new(&files, &prefixes, own)).collect::<Result<_, _>>()?;
    let used = used_rules(&files, &scopes, reader.start.as_deref());
    let add_all = |builder: &mut GrammarBuilder| {
        files.iter().zip(&scopes).try_for_each(|(file, scope)| add_rules(file, scope, &used, reader, builder))
    };
    if !files.iter().any(|file| file.outline.has_weights) {
        add_all(builder)?;
    } else if shares::has_own_layout(document.text()) {
        let first = builder.rule_sites.len();
        add_all(builder)?;
        if let Some(site) = builder.first_unweighted_choice(first).cloned() {
            let message = "each alternative here weighs 1, since the file is laid out as semigram writes it; \
                           to give them equal shares, as Sphinx does, add a comment line";
            builder.diagnostics.push(Diagnostic::warning(Problem::Guessed, &site, message));
        }
    } else {
        // The grammar is a probability model, so as in Sphinx every choice is.
        builder.sharing_unweighted(add_all)?;
    }
    if has_own_start { Ok(()) } else { add_start(&files[0], &scopes[0], builder) }
}

/// The rules that can be reached from the start. Sphinx finds no fault with the others.
#[cfg_attr(on_demand, inline)]
fn used_rules(files: &[File<'_>], scopes: &[Scope<'_>], start: Option<&str>) -> FxHashSet<String> {
    let mut uses: FxHashMap<String, Vec<String>> = FxHashMap::default();
    for (file, scope) in files.iter().zip(scopes) {
        for statement in tokens::statements(file.document.text()).flatten() {
            let Some(definition) = Definition::of(&statement) else { continue };
            let Ok(head) = scope.resolve(definition.name) else { continue };
            uses.entry(head)
                .or_insert_with(|| names(definition.body).filter_map(|(_, it)| scope.resolve(it).ok()).collect());
        }
    }
    let mut pending: Vec<String> = match start {
        Some(start) => vec![rule_name(start).to_owned()],
        None => files[0].outline.public.iter().filter_map(|rule| scopes[0].resolve(rule).ok()).collect(),
    };
    let mut used = FxHashSet::default();
    while let Some(rule) = pending.pop() {
        pending.extend(uses.remove(&rule).unwrap_or_default());
        used.insert(rule);
    }
    used
}

/// The rules that a body names.
fn names<'a>(body: &[Placed<Token<'a>>]) -> impl Iterator<Item = Placed<&'a str>> {
    body.iter().filter_map(|(line, token)| match *token {
        Token::Name(name) if name != NULL && name != VOID => Some((*line, name)),
        _ => None,
    })
}

/// A rule's name, which a user may give with its brackets.
pub(super) fn rule_name(name: &str) -> &str {
    name.strip_prefix('<').and_then(|name| name.strip_suffix('>')).unwrap_or(name)
}

/// The files that reading `document` opens.
#[cfg_attr(on_demand, inline)]
pub(super) fn imported(document: &Document, reader: &FileReader) -> Result<Vec<PathBuf>, Error> {
    let files = imports::gather(document, reader)?;
    Ok(files[1..].iter().filter_map(|file| Some(reader.locate(file.document.name()?))).collect())
}

#[cfg_attr(on_demand, inline)]
fn add_rules(
    file: &File<'_>,
    scope: &Scope<'_>,
    used: &FxHashSet<String>,
    reader: &FileReader,
    builder: &mut GrammarBuilder,
) -> Result<(), Error> {
    let mut mistakes = Vec::new();
    let statements: Vec<_> = tokens::statements(file.document.text()).flatten().collect();
    let mut first_bodies = FxHashMap::default();
    for statement in &statements {
        let Some(Definition { line, name, body, .. }) = Definition::of(statement) else { continue };
        let shown = || Token::Name(name).shown();
        if let Some(&first) = first_bodies.get(name) {
            if !is_same(first, body) {
                let message = format!("{} is defined twice; as in Sphinx, the first definition counts", shown());
                builder.diagnostics.push(file.document.guess(Some(line), message));
            }
            continue;
        }
        first_bodies.insert(name, body);
        builder.at(file.document.site(Some(line)));
        builder.limits.check(Limit::Nesting, expansion::depth(body)).map_err(|error| error.at(&builder.site))?;
        let head = scope.resolve(name).expect("the outline has every rule of its file");
        if !used.contains(&head)
            && let Some((line, cause)) = names(body).find_map(|(line, name)| Some((line, scope.resolve(name).err()?)))
        {
            let message = format!("{cause}, so {}, which no sentence needs, is left out", shown());
            builder.diagnostics.push(file.document.guess(Some(line), message));
            continue;
        }
        builder.named(&head);
        match Expansion::new(builder, scope, reader.has_whole_tokens).read(line, body) {
            Ok(alternatives) => {
                for (body, weight) in alternatives {
                    builder.rule(&head, body, weight);
                }
            }
            Err(mistake) => mistakes.push(mistake),
        }
    }
    file.document.report(mistakes)
}

/// Whether two bodies differ only in their lines.
#[cfg_attr(on_demand, inline)]
fn is_same(one: &[Placed<Token<'_>>], other: &[Placed<Token<'_>>]) -> bool {
    one.iter().map(|(_, token)| token).eq(other.iter().map(|(_, token)| token))
}

/// Several public rules are the alternatives of a new start symbol, which is named after the grammar.
#[cfg_attr(on_demand, inline)]
fn add_start(file: &File<'_>, scope: &Scope<'_>, builder: &mut GrammarBuilder) -> Result<(), Error> {
    builder.at(file.document.site(None));
    let public: Vec<String> = file.outline.public.iter().filter_map(|rule| scope.resolve(rule).ok()).collect();
    match &public[..] {
        [] => {
            return Err(Error::malformed(
                &builder.site,
                "no rule is `public`, so nothing can be said; mark one, or name it with the option `--start`",
            ));
        }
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
