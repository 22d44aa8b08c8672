//! Strategy `best`.

use super::bound::Bound;
use super::problem::{Problem, fits};
use super::tree::{Axis, Pattern, Tree};
use crate::cutting::{Meter, Plan, Refusal};

/// Cuts each kind from sheets of its own, in a grid.
pub(super) fn plan(problem: &Problem, _meter: Meter) -> Result<Plan, Refusal> {
    let mut patterns = Vec::new();
    for (kind, part) in problem.kinds.iter().enumerate() {
        let places = problem.sheets.iter().enumerate().flat_map(|sheet| part.ways().map(move |way| (sheet, way)));
        for ((sheet, room), (turned, size)) in places.filter(|((_, room), (_, size))| fits(*size, room.size)).take(1) {
            let columns = room.size[0] / size[0];
            let full = columns * if problem.max_stages > 1 { room.size[1] / size[1] } else { 1 };
            let row = |pieces| Tree::split(Axis::X, [(Tree::Part { kind, turned }, pieces)]);
            let grid = |pieces: u64| match problem.max_stages {
                1 => row(pieces),
                _ => Tree::split(Axis::Y, [(row(columns), pieces / columns), (row(pieces % columns), 1)]),
            };
            let shares = [(full, part.count / full), (part.count % full, 1)];
            let shares = shares.into_iter().filter(|&(pieces, count)| pieces * count > 0);
            patterns.extend(shares.map(|(pieces, count)| Pattern { sheet, tree: grid(pieces), count }));
        }
    }
    super::conclude(problem, &patterns, Bound::of(problem))
}
