//! Among plans of equal cost: waste in few large pieces, few cuts, and layouts that repeat.

use std::collections::HashMap;

use super::board::Board;
use super::record::{Price, Solution};
use super::search::Search;
use crate::cutting::Meter;
use crate::cutting::sheet::tree::{Pattern, Tree};

/// Steps between two looks at the clock.
const STEPS_A_ROUND: u64 = 16;

/// Rearranges the sheets that are cut only once, until `until` of the budget is spent at the latest.
pub(super) fn run(search: &mut Search, solution: &Solution, meter: &mut Meter, until: f64) -> Solution {
    let patterns = repeated(&solution.patterns);
    let (mut firm, single): (Vec<_>, Vec<_>) = patterns.into_iter().partition(|pattern| pattern.count > 1);
    let firm_count = firm.len();
    firm.extend(single);
    let kept = search.load(&Solution { patterns: firm, firm: firm_count, usage: solution.usage.clone() }, 0);
    if !search.boards.is_empty() {
        let (sheet_area, part_area) = search.mean_areas();
        let Price { lacking, cost } = solution.price();
        search.limit = Price { lacking, cost: cost.saturating_add(1) };
        search.gathering = 1.0 / sheet_area;
        search.cut_weight = 0.005 * sheet_area;
        search.by_offcuts = 1.0;
        search.weights.iter_mut().zip(search.shapes).for_each(|(weight, shape)| *weight = shape.area);
        search.temperature = 0.0;
        let effort = 1 + (sheet_area / part_area) as u64 / 32;
        let rounds = (100 * search.parts()).div_ceil(STEPS_A_ROUND * effort);
        for _ in (0..rounds).take_while(|_| meter.spent() < until) {
            (0..STEPS_A_ROUND.div_ceil(effort)).for_each(|_| search.step());
        }
    }
    let rules = search.rules;
    let boards = search.boards.iter_mut().filter(|board| board.parts > 0);
    let patterns =
        boards.map(|board: &mut Board| Pattern { sheet: board.sheet, tree: board.tree_to_cut(&rules), count: 1 });
    let mut patterns = repeated(&kept.patterns.into_iter().chain(patterns).collect::<Vec<_>>());
    // The sheet with the large offcut is cut last.
    let used =
        |tree: &Tree| tree.parts().iter().map(|&(kind, pieces)| search.shapes[kind].area * pieces as f64).sum::<f64>();
    patterns
        .sort_by_cached_key(|pattern| (pattern.sheet, std::cmp::Reverse((pattern.count, used(&pattern.tree) as u128))));
    Solution::new(search.problem, patterns)
}

/// Cuts all sheets that hold the same parts in the same way.
fn repeated(patterns: &[Pattern]) -> Vec<Pattern> {
    let mut places = HashMap::with_capacity(patterns.len());
    let mut repeated: Vec<Pattern> = Vec::new();
    for pattern in patterns {
        let place = *places.entry((pattern.sheet, pattern.tree.parts())).or_insert(repeated.len());
        match repeated.get_mut(place) {
            Some(first) => first.count += pattern.count,
            None => repeated.push(pattern.clone()),
        }
    }
    repeated
}
