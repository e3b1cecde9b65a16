//! Which format a text looks like, for a file whose extension names none, or the wrong one.

use super::{Document, Format, att, cfpq, nltk};
use crate::error::{Diagnostic, Error, ErrorKind, Problem};

/// A format shows within this many lines, or not at all.
const LINES_SEEN: usize = 50;
const HTK_FIELDS: [&str; 9] = ["VERSION=", "V=", "UTTERANCE=", "N=", "NODES=", "I=", "J=", "base=", "lmscale="];

#[cfg_attr(on_demand, inline)]
pub(super) fn recognise(document: &Document) -> Option<Format> {
    if document.text().trim_start().starts_with("#JSGF") {
        return Some(Format::Jsgf);
    }
    let lines = document.statements().map(|(_, line)| line);
    if lines.clone().any(|line| line.split_whitespace().next() == Some("%%") && !line.contains("->"))
        && has_yacc_rule(document)
    {
        return Some(Format::Yacc);
    }
    let opening = || lines.clone().take(LINES_SEEN);
    if lines.clone().any(|line| line == cfpq::COUNT) {
        return Some(Format::Cfpq);
    }
    match opening().find_map(marked) {
        Some(Format::Nltk) if lines.clone().any(has_features) => Some(Format::Fcfg),
        Some(Format::Nltk) if !lines.clone().any(is_nltk_alone) => Some(Format::Cfpq),
        None if opening().next().is_none() => None,
        None if is_archive(document) => Some(Format::Att),
        None if opening().all(|line| line.matches([',', ';']).count() >= 2) => Some(Format::Edges),
        None => {
            // An edge list may look like arcs, but has no final state.
            let is_att = opening().all(|line| att_columns(line).is_some());
            (is_att && lines.clone().any(|line| matches!(att_columns(line), Some(1 | 2)))).then_some(Format::Att)
        }
        found => found,
    }
}

/// The format that only such a line can be in. NLTK's stands for all that have arrows.
#[cfg_attr(on_demand, inline)]
fn marked(line: &str) -> Option<Format> {
    let is_head = |head: &str| head.split('[').next().is_some_and(|name| name.split_whitespace().count() == 1);
    let is_definition = |statement: &str| {
        let name = statement.trim_start().trim_start_matches("public").trim_start().strip_prefix('<');
        name.and_then(|it| it.split_once('>')).is_some_and(|(_, rest)| rest.trim_start().starts_with('='))
    };
    if line.starts_with("FSG_BEGIN") {
        Some(Format::Fsg)
    } else if line.starts_with("Nodes ") && line.contains("(NODEID WORD") {
        Some(Format::Sphinx)
    } else if HTK_FIELDS.iter().any(|field| line.starts_with(field)) {
        Some(Format::Htk)
    } else if line.split(';').any(is_definition) {
        Some(Format::Jsgf)
    } else {
        line.split_once("->").filter(|(head, _)| is_head(head)).map(|_| Format::Nltk)
    }
}

/// Whether a name and a colon come after the first `%%`. NLTK's format has neither.
#[cfg_attr(on_demand, inline)]
fn has_yacc_rule(document: &Document) -> bool {
    let is_name = |text: &str| !text.is_empty() && text.chars().all(|it| it.is_alphanumeric() || "_.-".contains(it));
    let rules = document.text().split_once("%%").map_or("", |(_, rules)| rules);
    let before_colons = rules.split(':').take(rules.matches(':').count());
    before_colons.filter_map(|text| text.split_whitespace().next_back()).any(is_name)
}

#[cfg_attr(on_demand, inline)]
fn is_nltk_alone(line: &str) -> bool {
    line.starts_with('%') || cfpq::has_quoted_word(line) || nltk::start_in_header(line).is_some()
}

/// Whether the text begins with arcs and final states, and with the keys or dashes of an archive.
#[cfg_attr(on_demand, inline)]
fn is_archive(document: &Document) -> bool {
    let opening = || document.lines().map(|(_, line)| line).take(LINES_SEEN);
    opening().all(|line| att_columns(line).is_some() || !line.contains(char::is_whitespace))
        && opening().any(|line| matches!(att_columns(line), Some(3..)))
        && opening().any(|line| matches!(att_columns(line), Some(1 | 2)))
        && !att::split(document).is_empty()
}

/// The complaint about a text in a format that is known, and not read.
#[cfg_attr(on_demand, inline)]
pub(super) fn unsupported(document: &Document) -> Option<&'static str> {
    let (_, first) = document.lines().next()?;
    let is_xml = first.starts_with("<?xml") || first.starts_with("<grammar ") || first.starts_with("<!DOCTYPE");
    let is_jinja = |(_, line): (usize, &str)| line.starts_with("{%") && line.ends_with("%}");
    if first.get(.."#ABNF".len()).is_some_and(|it| it.eq_ignore_ascii_case("#ABNF")) {
        Some(
            "this is SRGS in ABNF, which is not supported; JSGF is near to it, with `<rule>` for `$rule`, \
             `*` and `+` for `<0->` and `<1->`, and `public` for `root`",
        )
    } else if is_xml && document.text().contains("<rule") {
        Some("this is SRGS in XML, which is not supported; convert it to JSGF")
    } else if is_xml {
        Some("this is XML, which is not supported")
    } else if document.lines().any(is_jinja) {
        Some(
            "this is a template with `{% … %}`, as CFPQ_Data has, which is not supported; \
             write each rule once, as in `S -> call_i S ret_i`, and name the index with the option `--index`",
        )
    } else {
        None
    }
}

#[cfg_attr(on_demand, inline)]
fn has_features(line: &str) -> bool {
    line.split_once("->").is_some_and(|(head, _)| head.contains('['))
}

#[cfg_attr(on_demand, inline)]
fn att_columns(line: &str) -> Option<usize> {
    let count = line.split_whitespace().take(6).count();
    let mut states = line.split_whitespace().take(if count > 2 { 2 } else { 1 });
    (count <= 5 && states.all(|state| state.bytes().all(|byte| byte.is_ascii_digit()))).then_some(count)
}

/// Where a text failed because it is in another format, says so, and keeps only the first mistake.
#[cfg_attr(on_demand, inline)]
pub fn blame_format(document: &Document, format: Format, error: Error) -> Error {
    // A slip can make one of these look like another, and their readers name the differences.
    let are_kin = |meant: Format| {
        use Format::{Att, Cfpq, Edges, Fcfg, Jsgf, Nltk};
        meant == format || matches!((format, meant), (Nltk | Fcfg, Nltk | Fcfg | Cfpq) | (Edges, Att) | (Jsgf, Edges))
    };
    match (error.kind(), recognise(document).filter(|&meant| !are_kin(meant))) {
        (ErrorKind::Invalid(mistakes), Some(meant)) => {
            let cause = Diagnostic::error(Problem::Malformed, &document.site(None), looks_like(meant, format));
            ErrorKind::Invalid([cause].into_iter().chain(mistakes.first().cloned()).collect()).into()
        }
        _ => error,
    }
}

pub(super) fn looks_like(meant: Format, taken: Format) -> String {
    let content = meant.content();
    let extension = meant.extensions()[0];
    if content == taken.content() {
        format!(
            "this looks like the format `{meant}`, not `{taken}`; end its name in `.{extension}`, or set the option `format`"
        )
    } else {
        format!("this looks like {content} in the format `{meant}`, not {} in `{taken}`", taken.content())
    }
}
