//! The open nodes of a tree.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use triplab_core::Tick;

/// Gives out the lowest bound first, and of equal bounds the newest.
pub(crate) struct Queue<T> {
    open: BTreeMap<(Tick, Reverse<u64>), T>,
    pushed: u64,
}

impl<T> Queue<T> {
    pub fn new() -> Self {
        Self { open: BTreeMap::new(), pushed: 0 }
    }

    pub fn push(&mut self, bound: Tick, node: T) {
        self.pushed += 1;
        self.open.insert((bound, Reverse(self.pushed)), node);
    }

    pub fn pop(&mut self) -> Option<T> {
        self.open.pop_first().map(|(_, node)| node)
    }

    pub fn least_bound(&self) -> Tick {
        self.open.first_key_value().map_or(Tick::MAX, |((bound, _), _)| *bound)
    }

    pub fn len(&self) -> usize {
        self.open.len()
    }

    pub fn iter_mut(&mut self) -> impl Iterator<Item = &mut T> {
        self.open.values_mut()
    }

    pub fn iter(&self) -> impl Iterator<Item = &T> {
        self.open.values()
    }
}
