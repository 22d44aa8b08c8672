//! Looks for cheaper plans: gives up some stock, then searches until its parts have found places on the rest.

use super::board::{Board, extent};
use super::record::{Record, Solution};
use super::search::Search;
use crate::cutting::Meter;
use crate::cutting::sheet::problem::{Problem, area};

/// Steps between two looks at the clock, and between two raises of the weights.
const STEPS_A_ROUND: u64 = 64;
/// How many exchanges of sheets are drawn, to keep the one that leaves most area.
const EXCHANGES_DRAWN: u32 = 40;

/// Improves on `start`, and on whatever better the record gets, until `until` of the budget is spent.
pub(super) fn run(search: &mut Search, start: &Solution, record: &Record, meter: &mut Meter, until: f64) {
    let problem = search.problem;
    let mut current = start.clone();
    let mut failures = 0;
    while !record.is_settled() && meter.spent() < until {
        let best = record.best();
        if best.price() < current.price() && (failures > 0 || best.price() < record.first_price()) {
            current = Solution::clone(&best);
        }
        // Layouts that repeat are opened up only when the others do not suffice.
        let kept = search.load(&current, if current.firm == 0 { u64::MAX } else { failures.min(2) });
        if search.boards.is_empty() && (current.firm == 0 || failures > 0) {
            return;
        }
        let patience = match (problem.sheets.len(), current.firm) {
            (1, 0) => f64::INFINITY,
            _ => 30.0 * search.parts() as f64 * 1.3f64.powi(failures.min(60) as i32),
        };
        failures += 1;
        while give_up_stock(search) && place_all(search, record, meter, until, patience) {
            shrink_sheets(search);
            current = search.solution(&kept);
            record.offer(problem, &current, meter);
            failures = failures.min(1);
        }
        meter.count(1);
    }
}

/// Searches until every part has a place, or for `patience` steps.
fn place_all(search: &mut Search, record: &Record, meter: &mut Meter, until: f64, patience: f64) -> bool {
    let shapes = search.shapes;
    let (sheet_area, part_area) = search.mean_areas();
    search.temperature = part_area * 0.02;
    search.gathering = 0.5 / sheet_area;
    search.weights.iter_mut().zip(shapes).for_each(|(weight, shape)| *weight = shape.area);
    search.settle();
    let effort = 1 + (sheet_area / part_area) as u64 / 32;
    let mut rounds = 0;
    while !search.out.is_empty() {
        let is_overtaken = record.is_settled() || record.price() < search.limit.min(record.first_price());
        if is_overtaken
            || search.boards.is_empty()
            || meter.spent() >= until
            || (rounds * STEPS_A_ROUND) as f64 > patience
        {
            return false;
        }
        for _ in 0..STEPS_A_ROUND.div_ceil(effort) {
            if !search.out.is_empty() {
                search.step();
            }
        }
        meter.count(STEPS_A_ROUND);
        rounds += 1;
        for &kind in &search.out {
            search.weights[kind as usize] += 0.01 * shapes[kind as usize].area;
        }
        if rounds % 16 == 0 {
            let keep = 1.0 - 0.01;
            search
                .weights
                .iter_mut()
                .zip(shapes)
                .for_each(|(weight, shape)| *weight = shape.area + (*weight - shape.area) * keep);
        }
    }
    true
}

fn used(board: &Board) -> f64 {
    board.room[0] * board.room[1] - board.free
}

/// Sets the limit to the present price, and empties or exchanges boards so as to get below it.
fn give_up_stock(search: &mut Search) -> bool {
    let problem = search.problem;
    search.limit = search.usage.price();
    search.boards.retain(|board| board.parts > 0);
    let Some(emptiest) = (0..search.boards.len())
        .min_by(|&one, &other| used(&search.boards[one]).total_cmp(&used(&search.boards[other])))
    else {
        return false;
    };
    let exchanges = (0..if problem.sheets.len() > 1 { 1 + search.random.u32(..EXCHANGES_DRAWN) } else { 0 })
        .filter_map(|_| draw_exchange(search, emptiest));
    let exchange = exchanges.max_by(|one, other| one.gain.total_cmp(&other.gain));
    if exchange.is_none() && problem.sheets.len() > 1 {
        return false;
    }
    let Exchange { given_up, taken, .. } =
        exchange.unwrap_or(Exchange { given_up: vec![emptiest], taken: Vec::new(), gain: 0.0 });
    given_up.iter().for_each(|&index| search.empty(index));
    search.boards.retain(|board| board.parts > 0);
    taken.into_iter().for_each(|sheet| search.start_board(sheet));
    search.usage.price() < search.limit
}

/// Boards to give up, and sheets to take in their place for less.
struct Exchange {
    given_up: Vec<usize>,
    taken: Vec<usize>,
    /// The area taken, less the area given up.
    gain: f64,
}

fn draw_exchange(search: &mut Search, emptiest: usize) -> Option<Exchange> {
    let (problem, random) = (search.problem, &mut search.random);
    let mut given_up: Vec<usize> = (0..random.u32(1..=3)).map(|_| random.usize(..search.boards.len())).collect();
    if random.bool() {
        given_up[0] = emptiest;
    }
    given_up.sort_unstable();
    given_up.dedup();
    let (mut usage, mut taken, mut gain) = (search.usage.clone(), Vec::new(), 0.0);
    for &index in &given_up {
        usage.give_back(problem, search.boards[index].sheet);
        gain -= area(problem.sheets[search.boards[index].sheet].size) as f64;
    }
    if usage.price() >= search.limit {
        return None;
    }
    while taken.len() < 2 * given_up.len() + 2
        && let Some(sheet) = usage.random_sheet_below(problem, search.limit, random, |_| true)
    {
        usage.take(problem, sheet, 1);
        taken.push(sheet);
        gain += area(problem.sheets[sheet].size) as f64;
    }
    Some(Exchange { given_up, taken, gain })
}

/// Moves each layout to the cheapest sheet that holds it.
fn shrink_sheets(search: &mut Search) {
    let problem: &Problem = search.problem;
    for board in search.boards.iter_mut().filter(|board| board.parts > 0 && problem.sheets.len() > 1) {
        let size = board.node(board.root).size;
        search.usage.give_back(problem, board.sheet);
        let holds = |&sheet: &usize| (0..2).all(|axis| size[axis] <= problem.sheets[sheet].size[axis] as f64);
        let price = |&sheet: &usize| (search.usage.price_with(problem, sheet, 1), sheet != board.sheet);
        let sheet = (0..problem.sheets.len()).filter(holds).min_by_key(price).unwrap_or(board.sheet);
        search.usage.take(problem, sheet, 1);
        board.move_to(sheet, extent(problem.sheets[sheet].size));
    }
}
