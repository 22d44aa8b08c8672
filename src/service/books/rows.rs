//! Rows in memory that know which of them have changed.

use std::borrow::Borrow;
use std::collections::{BTreeSet, HashMap};
use std::hash::Hash;
use std::ops::Index;

pub struct Rows<K, V> {
    all: HashMap<K, V>,
    changed: BTreeSet<K>,
}

impl<K, V> Default for Rows<K, V> {
    fn default() -> Self {
        Self { all: HashMap::new(), changed: BTreeSet::new() }
    }
}

impl<K: Ord + Hash + Clone, V> Rows<K, V> {
    /// Takes in a row as the database has it.
    pub(super) fn loaded(&mut self, key: K, row: V) {
        self.all.entry(key).or_insert(row);
    }

    /// Adds or replaces a row.
    pub fn insert(&mut self, key: K, row: V) {
        self.changed.insert(key.clone());
        self.all.insert(key, row);
    }

    pub fn get<Q: Hash + Eq + ?Sized>(&self, key: &Q) -> Option<&V>
    where
        K: Borrow<Q>,
    {
        self.all.get(key)
    }

    pub fn has<Q: Hash + Eq + ?Sized>(&self, key: &Q) -> bool
    where
        K: Borrow<Q>,
    {
        self.all.contains_key(key)
    }

    /// A fetched row, to be written back.
    pub fn change<Q: Hash + Eq + ToOwned<Owned = K> + ?Sized>(&mut self, key: &Q) -> &mut V
    where
        K: Borrow<Q>,
    {
        self.changed.insert(key.to_owned());
        self.all.get_mut(key).expect("the row was fetched")
    }

    /// Drops saved rows that a query has changed behind their back.
    pub fn forget(&mut self) {
        assert!(self.changed.is_empty(), "the rows were not saved");
        self.all.clear();
    }

    /// The rows that have changed since this was last called.
    pub(super) fn take_changed(&mut self) -> Vec<&V> {
        std::mem::take(&mut self.changed).iter().map(|key| &self.all[key]).collect()
    }
}

impl<K: Hash + Eq + Borrow<Q>, Q: Hash + Eq + ?Sized, V> Index<&Q> for Rows<K, V> {
    type Output = V;

    fn index(&self, key: &Q) -> &V {
        self.all.get(key).expect("the row was fetched")
    }
}
