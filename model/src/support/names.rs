//! Strings numbered in order of first appearance: growing, and frozen into tables.
//!
//! Composed and decomposed accents spell one name. The spelling that came first is kept.

use std::borrow::Cow;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Index, Rows, Table, composed, tables};

#[derive(Clone, Debug, Default)]
pub struct Interner {
    names: Vec<Arc<str>>,
    /// By the composed spelling.
    numbers: FxHashMap<Arc<str>, usize>,
}

impl Interner {
    pub fn intern<I: Index>(&mut self, name: &str) -> I {
        I::new(self.number(name))
    }

    #[cfg_attr(on_demand, inline)]
    fn number(&mut self, name: &str) -> usize {
        let key = composed(name);
        if let Some(&number) = self.numbers.get(&*key) {
            return number;
        }
        let name = Arc::<str>::from(name);
        // Most names are composed as they are, and then the key shares their text.
        let key = if let Cow::Owned(key) = key { key.into() } else { name.clone() };
        self.numbers.insert(key, self.names.len());
        self.names.push(name);
        self.names.len() - 1
    }

    /// Numbers a new name, made from `stem` by adding primes where that is taken.
    pub fn fresh<I: Index>(&mut self, stem: &str) -> I {
        let mut name = stem.to_owned();
        while self.find::<usize>(&name).is_some() {
            name.push('′');
        }
        self.intern(&name)
    }

    pub fn find<I: Index>(&self, name: &str) -> Option<I> {
        self.numbers.get(&*composed(name)).map(|&number| I::new(number))
    }

    pub fn get(&self, number: impl Index) -> &str {
        &self.names[number.index()]
    }

    pub fn len(&self) -> usize {
        self.names.len()
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    #[cfg_attr(on_demand, inline)]
    pub fn freeze(&self) -> Names {
        let mut buckets = vec![None; (self.len() * 2).next_power_of_two()];
        for (number, name) in self.names.iter().enumerate() {
            let free = probe(&composed(name), buckets.len()).find(|&at| buckets[at].is_none());
            buckets[free.expect("half the buckets stay free")] = Some(number);
        }
        Names { text: self.names.iter().map(|name| name.bytes()).collect(), buckets: Table::from(&buckets[..]) }
    }
}

tables! {
    /// Names with an open-addressed index.
    pub struct Names {
        text: Rows<u8>,
        buckets: Table<Option<usize>>,
    }
}

impl Names {
    pub fn len(&self) -> usize {
        self.text.len()
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    pub fn get(&self, number: impl Index) -> &str {
        str::from_utf8(self.text.bytes(number)).expect("names are stored as UTF-8")
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = &str> {
        (0..self.len()).map(|number| self.get(number))
    }

    pub fn find<I: Index>(&self, name: &str) -> Option<I> {
        let name = composed(name);
        let is_it = |&number: &usize| {
            let stored = self.text.bytes(number);
            stored == name.as_bytes() || (!stored.is_ascii() && composed(self.get(number)) == name)
        };
        probe(&name, self.buckets.len()).map_while(|at| self.buckets.get(at)).find(is_it).map(I::new)
    }
}

/// The buckets to try for a name, by linear probing. The hash is FNV-1a, which is the same on host and target.
fn probe(name: &str, buckets: usize) -> impl Iterator<Item = usize> + use<> {
    let hash = name
        .bytes()
        .fold(0xcbf2_9ce4_8422_2325_u64, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3));
    let first = (hash ^ hash >> 32) as usize & (buckets - 1);
    (first..first + buckets).map(move |at| at & (buckets - 1))
}

/// The candidate that `name` is most likely a misspelling of.
pub fn nearest<'a>(name: &str, candidates: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    // The distance is quadratic in the length, and a slip shows well within this many letters.
    let comparable = |text: &str| text.chars().take(64).collect::<String>().to_lowercase();
    let name = comparable(name);
    candidates.min_by_key(|candidate| strsim::osa_distance(&name, &comparable(candidate)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn frozen_names_keep_their_numbers_and_their_first_spelling() {
        let mut interner = Interner::default();
        let numbers = ["b", "e\u{301}", "", "\u{e9}", "b"].map(|name| interner.intern::<usize>(name));
        assert_eq!(numbers, [0, 1, 2, 1, 0]);
        assert_eq!(interner.fresh::<usize>("b"), 3);
        let names = interner.freeze();
        assert_eq!(names.iter().collect::<Vec<_>>(), ["b", "e\u{301}", "", "b′"]);
        assert_eq!(["\u{e9}", "", "e"].map(|name| names.find::<usize>(name)), [Some(1), Some(2), None]);
    }
}
