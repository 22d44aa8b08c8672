//! The fast start: fill a sheet with the highest parts first, and repeat it as often as the order allows.
//!
//! Its work grows with the number of different sizes, whatever their quantities.

use std::cmp::Reverse;

use super::record::Usage;
use crate::cutting::plan::ROWS_MAX;
use crate::cutting::sheet::problem::{Problem, Size, area};
use crate::cutting::sheet::tree::{Axis, Pattern, Tree};

/// Deeper nesting gains next to nothing, and is a burden at the saw.
const STAGES_MAX: u32 = 6;
/// How many sizes of stock are tried for each pattern: those that are cheapest for their area.
const SHEETS_TRIED: usize = 4;

/// The parts that are still wanted, in an order in which the highest one that fits a room is found at once.
struct Wanted<'a> {
    problem: &'a Problem<'a>,
    /// The axis along which height is measured.
    up: usize,
    left: Vec<u64>,
    /// Every way in which a kind may lie, as `(size, kind, turned)`, highest first.
    ways: Vec<(Size, usize, bool)>,
    /// Each kind's places in `ways`.
    places: Vec<Vec<usize>>,
    /// A binary heap over `ways`: the least width of those still wanted.
    narrowest: Vec<u64>,
}

impl<'a> Wanted<'a> {
    fn new(problem: &'a Problem, left: Vec<u64>, up: usize) -> Self {
        let kinds = problem.kinds.iter().enumerate().filter(|&(kind, _)| left[kind] > 0);
        let ways = kinds.flat_map(|(kind, part)| part.ways().map(move |(turned, size)| (size, kind, turned)));
        let mut ways: Vec<_> = ways.collect();
        ways.sort_unstable_by_key(|&(size, kind, _)| (Reverse(size[up]), Reverse(size[1 - up]), kind));
        let leaves = ways.len().next_power_of_two();
        let (mut places, mut narrowest) = (vec![Vec::new(); left.len()], vec![u64::MAX; 2 * leaves]);
        for (place, &(size, kind, _)) in ways.iter().enumerate() {
            places[kind].push(place);
            narrowest[leaves + place] = size[1 - up];
        }
        (1..leaves).rev().for_each(|node| narrowest[node] = narrowest[2 * node].min(narrowest[2 * node + 1]));
        Self { problem, up, left, ways, places, narrowest }
    }

    fn set_left(&mut self, kind: usize, left: u64) {
        if (std::mem::replace(&mut self.left[kind], left) == 0) == (left == 0) {
            return;
        }
        for &place in &self.places[kind] {
            let mut node = self.narrowest.len() / 2 + place;
            self.narrowest[node] = if left == 0 { u64::MAX } else { self.ways[place].0[1 - self.up] };
            while node > 1 {
                node /= 2;
                self.narrowest[node] = self.narrowest[2 * node].min(self.narrowest[2 * node + 1]);
            }
        }
    }

    /// How many times `parts` are still wanted.
    fn repeats(&self, parts: &[(usize, u64)]) -> u64 {
        parts.iter().map(|&(kind, pieces)| self.left[kind] / pieces).min().unwrap_or(0)
    }

    fn take(&mut self, parts: &[(usize, u64)], times: u64) {
        parts.iter().for_each(|&(kind, pieces)| self.set_left(kind, self.left[kind] - pieces * times));
    }

    fn highest_in(&self, room: Size) -> Option<(Size, usize, bool)> {
        let (width, leaves) = (room[1 - self.up], self.narrowest.len() / 2);
        let first = self.ways.partition_point(|(size, ..)| size[self.up] > room[self.up]);
        if first == self.ways.len() || self.narrowest[1] > width {
            return None;
        }
        let mut node = leaves + first;
        while self.narrowest[node] > width {
            node = (node + 1) >> (node + 1).trailing_zeros();
            if node == 1 {
                return None;
            }
        }
        while node < leaves {
            node = 2 * node + usize::from(self.narrowest[2 * node] > width);
        }
        Some(self.ways[node - leaves])
    }

    /// Fills `room` with pieces that follow along `axis`, in at most `stages`, and takes their parts.
    fn fill(&mut self, axis: Axis, mut room: Size, stages: u32) -> Tree {
        let (along, across) = (axis.index(), axis.other().index());
        let mut children = Vec::new();
        while let Some((size, kind, turned)) = self.highest_in(room) {
            let abreast = self.left[kind].min(room[along] / size[along]);
            let (mut piece, mut beyond) = (room, room);
            // Low parts in a row share the room above them.
            piece[along] = size[along] * if along != self.up && stages > 2 { abreast } else { 1 };
            (beyond[along], beyond[across]) = (piece[along], room[across] - size[across]);
            if stages == 1 || self.highest_in(beyond).is_none() {
                self.take(&[(kind, 1)], abreast);
                children.push((Tree::Part { kind, turned }, abreast));
                room[along] -= size[along] * abreast;
                continue;
            }
            let child = match self.fill(axis.other(), piece, stages - 1) {
                Tree::Split { mut children, .. } if matches!(children[..], [(_, 1)]) => children.remove(0).0,
                child => child,
            };
            let (parts, length) = (child.parts(), child.size(self.problem)[along]);
            let more = self.repeats(&parts).min(room[along] / length - 1);
            self.take(&parts, more);
            children.push((child, 1 + more));
            room[along] -= length * (1 + more);
        }
        Tree::split(axis, children)
    }

    /// Fills `room`, but takes nothing.
    fn try_fill(&mut self, room: Size) -> (Tree, Vec<(usize, u64)>) {
        let tree = self.fill(Axis::BOTH[self.up], room, self.problem.max_stages.min(STAGES_MAX));
        let parts = tree.parts();
        parts.iter().for_each(|&(kind, pieces)| self.set_left(kind, self.left[kind] + pieces));
        (tree, parts)
    }
}

/// Patterns for `wanted` pieces of each kind, in rows that are stacked along `up`. They use the stock that `usage`
/// leaves before any other. `None` if they are too many to write down.
pub(super) fn patterns(problem: &Problem, wanted: Vec<u64>, mut usage: Usage, up: Axis) -> Option<Vec<Pattern>> {
    let mut wanted = Wanted::new(problem, wanted, up.index());
    let rate = |sheet: usize, used: u128| problem.sheets[sheet].cost as f64 / used.max(1) as f64;
    let mut sheets: Vec<usize> = (0..problem.sheets.len()).collect();
    let whole_rate = |sheet: usize| rate(sheet, area(problem.sheets[sheet].size));
    sheets.sort_by_key(|&sheet| Reverse(area(problem.sheets[sheet].size)));
    sheets.sort_by(|&one, &other| whole_rate(one).total_cmp(&whole_rate(other)));
    let (mut patterns, mut rows) = (Vec::new(), 0);
    while let Some((_, highest, _)) = wanted.highest_in([u64::MAX - 1; 2]) {
        let holds = |&sheet: &usize| problem.kinds[highest].fits(problem.sheets[sheet].size);
        let in_stock = |&sheet: &usize| usage.left(problem, sheet) > 0;
        let any_in_stock = sheets.iter().copied().filter(holds).any(|sheet| in_stock(&sheet));
        let tried = sheets.iter().copied().filter(holds).filter(|sheet| in_stock(sheet) == any_in_stock);
        let fills = tried.take(SHEETS_TRIED).map(|sheet| {
            let (tree, parts) = wanted.try_fill(problem.sheets[sheet].size);
            let used = parts.iter().map(|&(kind, pieces)| area(problem.kinds[kind].size) * u128::from(pieces)).sum();
            (rate(sheet, used), sheet, tree, parts)
        });
        let (_, sheet, tree, parts) = fills.min_by(|one, other| one.0.total_cmp(&other.0))?;
        let count = wanted.repeats(&parts).min(if any_in_stock { usage.left(problem, sheet) } else { u64::MAX });
        wanted.take(&parts, count);
        usage.take(problem, sheet, count);
        patterns.push(Pattern { sheet, tree, count });
        rows += parts.len();
        if rows > ROWS_MAX {
            return None;
        }
    }
    Some(patterns)
}
