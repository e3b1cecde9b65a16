//! Files of several automata. HFST puts `--` between them. Kaldi puts a key before each, and a blank line after.

use super::layout::has_kaldi_weights;
use super::rows::{is_numeric, is_whole, split as split_row};
use crate::format::Document;
use crate::format::document::Boundary;

/// The lines at which a part begins; none if the file is no archive.
#[cfg_attr(on_demand, inline)]
pub(in crate::format) fn split(document: &Document) -> Vec<Boundary<'_>> {
    let keys = kaldi_keys(document);
    if !keys.is_empty() || !document.text().contains("--") {
        return keys;
    }
    let mut boundaries = Vec::new();
    let last_line = document.lines().last().map(|(number, _)| number);
    for (line, text) in document.lines() {
        if text.starts_with("--") && text.bytes().all(|byte| byte == b'-') {
            // One that ends the file begins nothing.
            boundaries.push(if Some(line) == last_line { Boundary::End(line) } else { Boundary::After(line) });
        }
    }
    boundaries
}

#[cfg_attr(on_demand, inline)]
fn kaldi_keys(document: &Document) -> Vec<Boundary<'_>> {
    let is_named = |key: &str| !is_numeric(key) || key.contains('_');
    let has_one_column = |line: &str| split_row(line).len() == 1;
    let Some((_, first)) = document.lines().next().filter(|(_, first)| has_one_column(first)) else {
        return Vec::new();
    };
    // A number alone on a line is a final state, unless the weights show that Kaldi wrote it.
    let has_numbered_keys = is_whole(first) && has_kaldi_weights(document);
    if !has_numbered_keys && (!is_named(first) || first.starts_with("--")) {
        return Vec::new();
    }
    let mut keys = Vec::new();
    let mut follows_blank = true;
    for (number, line) in document.numbered_lines() {
        let key = line.trim();
        let may_be_numbered = follows_blank && (has_numbered_keys || line.ends_with(' '));
        if has_one_column(line) && (is_named(key) || may_be_numbered) {
            keys.push(Boundary::Key(number, key));
        }
        follows_blank = key.is_empty();
    }
    keys
}
