//! A map whose keys are indices, as a vector with gaps.

use std::marker::PhantomData;
use std::ops;

use super::Index;

/// It takes room for every index up to its greatest key, so it suits the rules or the symbols of a grammar. It
/// is walked in the order of the keys, and compiles to far less code than a `BTreeMap`.
#[derive(Clone, Debug)]
pub struct IdMap<K, V> {
    /// The last place is never a gap.
    places: Vec<Option<V>>,
    key: PhantomData<K>,
}

impl<K, V> Default for IdMap<K, V> {
    fn default() -> Self {
        Self { places: Vec::new(), key: PhantomData }
    }
}

impl<K: Index, V> IdMap<K, V> {
    pub fn get(&self, key: K) -> Option<&V> {
        self.places.get(key.index())?.as_ref()
    }

    pub fn get_mut(&mut self, key: K) -> Option<&mut V> {
        self.places.get_mut(key.index())?.as_mut()
    }

    pub fn contains_key(&self, key: K) -> bool {
        self.get(key).is_some()
    }

    /// Returns the value that the key had.
    pub fn insert(&mut self, key: K, value: V) -> Option<V> {
        self.place(key).replace(value)
    }

    pub fn get_or_insert_with(&mut self, key: K, make: impl FnOnce() -> V) -> &mut V {
        self.place(key).get_or_insert_with(make)
    }

    /// The caller must fill it.
    fn place(&mut self, key: K) -> &mut Option<V> {
        while self.places.len() <= key.index() {
            self.places.push(None);
        }
        &mut self.places[key.index()]
    }

    pub fn is_empty(&self) -> bool {
        self.places.is_empty()
    }

    pub fn clear(&mut self) {
        self.places.clear();
    }

    pub fn iter(&self) -> impl Iterator<Item = (K, &V)> {
        self.places.iter().enumerate().filter_map(|(at, place)| Some((K::new(at), place.as_ref()?)))
    }

    pub fn iter_mut(&mut self) -> impl Iterator<Item = (K, &mut V)> {
        self.places.iter_mut().enumerate().filter_map(|(at, place)| Some((K::new(at), place.as_mut()?)))
    }
}

impl<K: Index, V> ops::Index<K> for IdMap<K, V> {
    type Output = V;

    fn index(&self, key: K) -> &V {
        self.get(key).expect("the key is in the map")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_is_walked_in_the_order_of_its_keys_and_past_the_gaps() {
        let mut map = IdMap::<usize, char>::default();
        assert!(map.is_empty());
        assert_eq!([map.insert(5, 'a'), map.insert(2, 'b'), map.insert(5, 'c')], [None, None, Some('a')]);
        assert_eq!(*map.get_or_insert_with(2, || 'd'), 'b');
        assert_eq!(map.iter().collect::<Vec<_>>(), [(2, &'b'), (5, &'c')]);
        assert_eq!([2, 3, 6].map(|key| map.contains_key(key)), [true, false, false]);
    }
}
