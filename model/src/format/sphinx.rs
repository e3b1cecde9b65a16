//! The lattices of PocketSphinx and Sphinx-3: a table of `Nodes`, each with a word, and one of `Edges`.
//!
//! An edge's score is a logarithm, to the base that the comment `# -logbase` names.

use rustc_hash::FxHashMap;

use super::Document;
use super::att::state_name;
use super::document::excerpt;
use crate::automaton::WfsaBuilder;
use crate::error::{Error, Limit};
use crate::weight::Weight;

/// Sphinx's own default.
const BASE: f64 = 1.0001;
/// The state before the initial node.
const BEFORE_START: &str = "start";

#[derive(Clone, Copy, PartialEq)]
enum Section {
    Other,
    Nodes,
    Segments,
    Edges,
    End,
}

#[cfg_attr(on_demand, inline)]
pub(super) fn read(document: &Document, silent: &[String], builder: &mut WfsaBuilder) -> Result<(), Error> {
    let fail = |cause: &str| Error::malformed(&document.site(None), cause);
    let unit = log_base(document)?.ln();
    // Each node's word, or `None` for a filler.
    let mut words: FxHashMap<&str, Option<&str>> = FxHashMap::default();
    let mut section = Section::Other;
    document.for_each(document.statements(), |site, line| {
        let fields: Vec<&str> = line.split_whitespace().take(4).collect();
        let node = |text| {
            let name = state_name(text)?;
            words.get(name).map(|&word| (name, word)).ok_or_else(|| format!("there is no node {}", excerpt(name)))
        };
        builder.at(site);
        match (section, &fields[..]) {
            (Section::End, _) => return Err("there is text after `End`; a file holds one lattice".to_owned()),
            (_, ["Frames", ..]) => section = Section::Other,
            (_, ["Nodes", ..]) => section = Section::Nodes,
            (_, ["BestSegAscr", ..]) => section = Section::Segments,
            (_, ["Edges", ..]) => section = Section::Edges,
            (_, ["End"]) => section = Section::End,
            (_, ["Initial", number]) => {
                let (name, word) = node(number)?;
                match word {
                    Some(_) => builder.start(BEFORE_START, Weight::ONE).arc(BEFORE_START, name, word, Weight::ONE),
                    None => builder.start(name, Weight::ONE),
                };
            }
            (_, ["Final", number]) => _ = builder.accept(node(number)?.0, Weight::ONE),
            (Section::Nodes, [number, word, ..]) => {
                let spoken = spoken(word).filter(|word| !silent.iter().any(|it| it == word));
                if words.insert(state_name(number)?, spoken).is_some() {
                    return Err(format!("node {number} is defined twice"));
                }
            }
            (Section::Segments, _) => {}
            (Section::Edges, [source, target, score]) => {
                let score = score.parse::<f64>().map_err(|_| format!("{} is not a score", excerpt(score)))?;
                let weight = Weight::from_cost(0.0 - score * unit).map_err(|error| error.to_string())?;
                let (target, word) = node(target)?;
                builder.arc(node(source)?.0, target, word, weight);
            }
            _ => return Err(format!("expected a node, an edge or the name of a section, found {}", excerpt(line))),
        }
        Ok(())
    })?;
    if section != Section::End {
        return Err(fail("there is no `End`; is the file cut short?"));
    }
    let highest = words.keys().map(|name| name.parse().unwrap_or(usize::MAX)).max().unwrap_or(0);
    builder.limits.check(Limit::StateNumber, highest).map_err(|error| error.at(&document.site(None)))
}

#[cfg_attr(on_demand, inline)]
fn log_base(document: &Document) -> Result<f64, Error> {
    for (number, line) in document.lines() {
        if let Some(base) = line.strip_prefix('#').and_then(|comment| comment.trim_start().strip_prefix("-logbase")) {
            let base = base.trim().parse::<f64>().ok().filter(|&base| base > 1.0 && base.is_finite());
            return base.ok_or_else(|| Error::malformed(&document.site(Some(number)), "`-logbase` must be above 1"));
        }
    }
    Ok(BASE)
}

/// A word without the number of its pronunciation, as in `read(2)`; `None` for silence and noise.
#[cfg_attr(on_demand, inline)]
fn spoken(word: &str) -> Option<&str> {
    let is_between = |open, close| word.starts_with(open) && word.ends_with(close);
    if ["<s>", "</s>", "<sil>"].contains(&word) || is_between("[", "]") || is_between("++", "++") {
        return None;
    }
    match word.strip_suffix(')').and_then(|word| word.rsplit_once('(')) {
        Some((stem, number)) if !stem.is_empty() && state_name(number).is_ok() => Some(stem),
        _ => Some(word),
    }
}
