//! The parts that are still to be placed, kept so that each question about them takes logarithmic time.

use std::cmp::Reverse;

use super::super::problem::{PartKind, area};
use super::super::tree::Axis;

/// One way in which a kind of part may lie in a region.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Way {
    pub(super) kind: usize,
    pub(super) turned: bool,
    /// Along the region.
    pub(super) width: u64,
    /// Across the region.
    pub(super) height: u64,
}

pub(super) struct Rack {
    left: Vec<u64>,
    kinds_left: usize,
    /// Searched by width.
    highest_first: Shelf,
    /// Searched by height.
    largest_first: Shelf,
}

impl Rack {
    /// All of `kinds`, for regions that follow one another along `stack`.
    pub(super) fn new(kinds: &[PartKind], stack: Axis) -> Self {
        let ways = kinds.iter().enumerate().flat_map(|(kind, part)| ways_of(kind, part, stack));
        let mut ways: Vec<Way> = ways.collect();
        ways.sort_by_key(|way| Reverse((way.height, way.width)));
        let highest_first = Shelf::new(ways.clone(), kinds.len(), |way| way.width);
        ways.sort_by_key(|way| Reverse((area([way.width, way.height]), way.width)));
        let largest_first = Shelf::new(ways, kinds.len(), |way| way.height);
        let left = kinds.iter().map(|kind| kind.count).collect();
        Self { left, kinds_left: kinds.len(), highest_first, largest_first }
    }

    pub(super) fn left(&self, kind: usize) -> u64 {
        self.left[kind]
    }

    pub(super) fn is_empty(&self) -> bool {
        self.kinds_left == 0
    }

    /// Takes at least one piece.
    pub(super) fn take(&mut self, kind: usize, pieces: u64) {
        self.left[kind] -= pieces;
        if self.left[kind] == 0 {
            self.kinds_left -= 1;
            self.show(kind, false);
        }
    }

    pub(super) fn put_back(&mut self, kind: usize, pieces: u64) {
        if self.left[kind] == 0 {
            self.kinds_left += 1;
            self.show(kind, true);
        }
        self.left[kind] += pieces;
    }

    /// The highest part that fits the room, and of those the widest.
    pub(super) fn highest_within(&self, width: u64, height: u64) -> Option<Way> {
        let shelf = &self.highest_first;
        let from = shelf.ways.partition_point(|way| way.height > height);
        shelf.first_within(from, width).map(|place| shelf.ways[place])
    }

    /// The parts that are at most `height` high, largest area first.
    pub(super) fn largest_within(&self, height: u64) -> impl Iterator<Item = Way> + '_ {
        let shelf = &self.largest_first;
        std::iter::successors(shelf.first_within(0, height), move |place| shelf.first_within(place + 1, height))
            .map(|place| shelf.ways[place])
    }

    fn show(&mut self, kind: usize, is_there: bool) {
        self.highest_first.show(kind, is_there);
        self.largest_first.show(kind, is_there);
    }
}

pub(super) fn ways_of(kind: usize, part: &PartKind, stack: Axis) -> impl Iterator<Item = Way> + '_ {
    let (along, across) = (stack.other().index(), stack.index());
    part.ways().map(move |(turned, size)| Way { kind, turned, width: size[along], height: size[across] })
}

/// Ways in a fixed order, under a tree of minima that finds the next one whose key is small enough.
struct Shelf {
    ways: Vec<Way>,
    key: fn(&Way) -> u64,
    /// Where each kind stands, upright and turned.
    places: Vec<[Option<u32>; 2]>,
    /// A heap-ordered tree whose leaves are the keys, or `u64::MAX` for a kind that is used up.
    least: Vec<u64>,
}

impl Shelf {
    fn new(ways: Vec<Way>, kinds: usize, key: fn(&Way) -> u64) -> Self {
        let leaves = ways.len().next_power_of_two();
        let (mut places, mut least) = (vec![[None; 2]; kinds], vec![u64::MAX; 2 * leaves]);
        for (place, way) in ways.iter().enumerate() {
            places[way.kind][usize::from(way.turned)] = Some(place as u32);
            least[leaves + place] = key(way);
        }
        for node in (1..leaves).rev() {
            least[node] = least[2 * node].min(least[2 * node + 1]);
        }
        Self { ways, key, places, least }
    }

    fn show(&mut self, kind: usize, is_there: bool) {
        for place in self.places[kind].into_iter().flatten() {
            let mut node = self.least.len() / 2 + place as usize;
            let mut least = if is_there { (self.key)(&self.ways[place as usize]) } else { u64::MAX };
            while node > 0 && self.least[node] != least {
                self.least[node] = least;
                least = least.min(self.least[node ^ 1]);
                node /= 2;
            }
        }
    }

    /// The first place from `from` on whose key is at most `limit`.
    fn first_within(&self, from: usize, limit: u64) -> Option<usize> {
        let leaves = self.least.len() / 2;
        if from >= leaves {
            return None;
        }
        let mut node = leaves + from;
        while self.least[node] > limit {
            // Climb while this is a right child, then step to the right. Past the root there is nothing.
            node >>= node.trailing_ones();
            if node == 0 {
                return None;
            }
            node += 1;
        }
        while node < leaves {
            node = 2 * node + usize::from(self.least[2 * node] > limit);
        }
        Some(node - leaves)
    }
}
