//! `fragment NAME = "…";`, and its uses as `(?&NAME)`.

use rustc_hash::{FxHashMap, FxHashSet};
use semigram_model::error::Problem;
use syn::LitStr;

use super::pattern::parse_regex;
use crate::report::Report;
use crate::syntax::Name;

/// Fragments that use others twice double in size at each level.
const MOST_BYTES: usize = 1 << 20;
const DEEPEST: usize = 64;

pub(crate) struct Fragments<'a> {
    declared: &'a [(&'a Name, &'a LitStr)],
    /// Each as a group without references; `None` after an error in it.
    expanded: FxHashMap<&'a str, Option<String>>,
    /// Those that are being expanded, the outermost first.
    open: Vec<&'a str>,
}

impl<'a> Fragments<'a> {
    pub fn new(declared: &'a [(&'a Name, &'a LitStr)], report: &mut Report) -> Self {
        let mut names = FxHashSet::default();
        for (name, _) in declared {
            if !names.insert(&name.text) {
                report.error(name.span, format!("the fragment `{}` is declared twice; rename one", name.text));
            }
        }
        Self { declared, expanded: FxHashMap::default(), open: Vec::new() }
    }

    /// A pattern with its fragments written out; `None` after an error.
    pub fn expand(&mut self, pattern: &LitStr, report: &mut Report) -> Option<String> {
        let text = pattern.value();
        let mut rest = text.as_str();
        let mut expanded = String::new();
        while let Some(at) = next_reference(rest) {
            let Some((name, after)) = rest[at + "(?&".len()..].split_once(')') else { break };
            expanded.push_str(&rest[..at]);
            expanded.push_str(&self.group(name, pattern, report)?);
            if expanded.len() > MOST_BYTES {
                report.error(pattern.span(), format!("with its fragments, this exceeds {MOST_BYTES} bytes"));
                return None;
            }
            rest = after;
        }
        Some(expanded + rest)
    }

    /// Warns of those that no pattern has used.
    pub fn finish(self, report: &mut Report) {
        for (name, _) in self.declared {
            if !self.expanded.contains_key(name.text.as_str()) && !report.has_errors() {
                let message = format!("no pattern uses the fragment `{0}`; write `(?&{0})` in one", name.text);
                report.warn(name.span, Problem::Unreachable, message);
            }
        }
    }

    fn group(&mut self, name: &str, user: &LitStr, report: &mut Report) -> Option<String> {
        if let Some(known) = self.expanded.get(name) {
            return known.clone();
        }
        let Some(&(declared, pattern)) = self.declared.iter().find(|(declared, _)| declared.text == name) else {
            report.error(user.span(), format!("there is no fragment `{name}`; declare `fragment {name} = \"…\";`"));
            return None;
        };
        if self.open.contains(&name) {
            let advice = "a regex cannot nest, so write a rule, or find the token's end with `then`";
            report.error(user.span(), format!("the fragment `{name}` uses itself; {advice}"));
            return None;
        } else if self.open.len() == DEEPEST {
            report.error(user.span(), format!("fragments are nested more than {DEEPEST} deep"));
            return None;
        }
        self.open.push(&declared.text);
        let text = self.expand(pattern, report);
        self.open.pop();
        let group = text.and_then(|text| as_group(&text).map_err(|cause| report.error(pattern.span(), cause)).ok());
        self.expanded.insert(&declared.text, group.clone());
        group
    }
}

fn as_group(regex: &str) -> Result<String, String> {
    parse_regex(regex)?;
    let group = format!("(?:{regex})");
    // Under `(?x)`, a comment in the last line would swallow the bracket.
    Ok(if parse_regex(&group).is_ok() { group } else { format!("(?:{regex}\n)") })
}

/// Where the first `(?&` stands that is neither escaped nor in a class.
fn next_reference(regex: &str) -> Option<usize> {
    let mut open_classes = 0_usize;
    let mut letters = regex.char_indices().peekable();
    while let Some((at, letter)) = letters.next() {
        match letter {
            '\\' => _ = letters.next(),
            '[' => {
                open_classes += 1;
                // At the start of a class, `]` stands for itself.
                letters.next_if(|&(_, next)| next == '^');
                letters.next_if(|&(_, next)| next == ']');
            }
            ']' => open_classes = open_classes.saturating_sub(1),
            '(' if open_classes == 0 && regex[at..].starts_with("(?&") => return Some(at),
            _ => {}
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_reference_is_neither_escaped_nor_in_a_class() {
        assert_eq!(next_reference(r"a(?&X)"), Some(1));
        assert_eq!(next_reference(r"\\(?&X)"), Some(2));
        assert_eq!(next_reference(r"[[:alpha:]](?&X)"), Some(11));
        for regex in [r"\(?&X\)", r"[(?&X)]", r"[^](?&X)]"] {
            assert_eq!(next_reference(regex), None, "{regex}");
        }
    }

    #[test]
    fn a_last_comment_does_not_swallow_the_group() {
        assert_eq!(parse_regex(&(as_group("(?x) a # one").unwrap() + " b")), parse_regex("a b"));
    }
}
