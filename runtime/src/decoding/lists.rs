//! Hash-consed lists: equal lists get one number, so that what follows from a list is computed once.

use std::hash::Hash;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::meter::Meter;
use crate::support::Index;

/// Lists are numbered in the order in which they first come, and the empty list is 0.
pub struct Lists<I, T> {
    lists: Vec<Arc<[T]>>,
    numbers: FxHashMap<Arc<[T]>, I>,
}

impl<I: Index, T: Copy + Eq + Hash> Lists<I, T> {
    pub fn new() -> Self {
        let empty: Arc<[T]> = Arc::new([]);
        Self { lists: vec![empty.clone()], numbers: FxHashMap::from_iter([(empty, I::new(0))]) }
    }

    pub fn intern(&mut self, list: &[T], meter: &mut Meter<'_>) -> I {
        if let Some(&number) = self.numbers.get(list) {
            return number;
        }
        let number = I::new(self.lists.len());
        let stored: Arc<[T]> = list.into();
        self.lists.push(stored.clone());
        self.numbers.insert(stored, number);
        meter.store::<T>(list.len());
        meter.store::<Arc<[T]>>(4);
        number
    }

    /// Clone it to read it while more lists are added.
    #[inline]
    pub fn get(&self, number: I) -> &Arc<[T]> {
        &self.lists[number.index()]
    }
}
