//! Names that a format can hold, for the nonterminals whose own it cannot.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::format::nltk;
use crate::support::{Names, composed, is_combining_mark};

/// We read these in names, but Python's `\w`, which NLTK uses, has no marks and no enclosed letters.
fn is_beyond_python(letter: char) -> bool {
    is_combining_mark(letter) || matches!(letter, 'Ⓐ'..='ⓩ' | '\u{1f130}'..='\u{1f189}')
}

fn begins_name(letter: char) -> bool {
    nltk::begins_name(letter) && !is_beyond_python(letter)
}

fn continues_name(letter: char) -> bool {
    nltk::continues_name(letter) && !is_beyond_python(letter)
}

pub(super) fn suits_nltk(name: &str) -> bool {
    name.starts_with(begins_name) && name.chars().all(continues_name)
}

/// A distinct name for each, in order. A name that is fit already is kept. Any other is respelt for
/// NLTK, and `adapt` takes it from there.
#[cfg_attr(on_demand, inline)]
pub(super) fn fit_all(names: &Names, is_fit: fn(&str) -> bool, adapt: fn(String) -> String) -> Vec<String> {
    let names = || names.iter().map(composed);
    let mut taken: FxHashSet<String> = names().filter(|name| is_fit(name)).map(String::from).collect();
    let mut copies: FxHashMap<String, usize> = FxHashMap::default();
    let mut fit = |name: &str| {
        let stem = adapt(respell(name));
        let mut name = stem.clone();
        while !is_fit(&name) || !taken.insert(name.clone()) {
            let copy = copies.entry(stem.clone()).or_insert(1);
            *copy += 1;
            name = format!("{stem}_{copy}");
        }
        name
    };
    names().map(|name| if is_fit(&name) { name.into_owned() } else { fit(&name) }).collect()
}

#[cfg_attr(on_demand, inline)]
fn respell(name: &str) -> String {
    let mut spelt = String::new();
    let mut has_gap = false;
    for letter in name.chars() {
        let mut buffer = [0; 4];
        let (piece, stands_alone) = match letter {
            '*' => ("star", true),
            '+' => ("plus", true),
            '?' => ("opt", true),
            '|' => ("or", true),
            '\'' | '′' => ("prime", true),
            '(' | '[' | '{' => ("<", false),
            ')' | ']' | '}' => (">", false),
            ',' => ("-", false),
            _ if continues_name(letter) => (&*letter.encode_utf8(&mut buffer), false),
            _ => {
                has_gap = true;
                continue;
            }
        };
        if (has_gap || stands_alone) && spelt.ends_with(begins_name) && piece.starts_with(begins_name) {
            spelt.push('_');
        }
        spelt.push_str(piece);
        has_gap = stands_alone;
    }
    if spelt.starts_with(begins_name) { spelt } else { format!("_{spelt}") }
}
