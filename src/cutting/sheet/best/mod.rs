//! Strategy `best`.

mod board;
mod columns;
mod descent;
mod fill;
mod polish;
mod pricing;
mod record;
mod search;
mod slots;

use std::sync::Arc;

use board::Shape;
use record::{Record, Solution, Usage};
use search::Search;

use super::bound::Bound;
use super::problem::Problem;
use super::tree::Axis;
use crate::cutting::{Meter, Plan, Refusal};

/// Operations of about a nanosecond that count as one step of a [`Budget`](crate::cutting::Budget).
const OPERATIONS_A_STEP: u64 = 4_000;
/// What it takes to draw and verify a row of a plan, which must be done within the time limit too.
const SECONDS_A_ROW: f64 = 5e-6;
/// The share of the budget that is kept for polishing, and the most that it gets if the search ends early.
const POLISH_SHARE: [f64; 2] = [0.03, 0.1];
/// The most of the search's budget that goes to column generation.
const COLUMNS_SHARE: f64 = 0.6;

pub(super) fn plan(problem: &Problem, mut meter: Meter) -> Result<Plan, Refusal> {
    let bound = Bound::of(problem);
    let solution = if problem.sheets.iter().all(|sheet| sheet.cost == 0) {
        // Where all is free, fewer sheets are still better.
        let mut priced = problem.clone();
        priced.sheets.iter_mut().for_each(|sheet| sheet.cost = 1);
        solve(&priced, Bound::of(&priced), &mut meter)?
    } else {
        solve(problem, bound, &mut meter)?
    };
    super::conclude(problem, &solution.patterns, bound)
}

fn solve(problem: &Problem, bound: Bound, meter: &mut Meter) -> Result<Solution, Refusal> {
    let start = Arc::new(start(problem, meter)?);
    meter.report(start.usage.sheets(), bound.sheets);
    let rows: usize = start.patterns.iter().map(|pattern| pattern.tree.parts().len()).sum();
    let end = meter.budget.time.map_or(1.0, |time| 1.0 - rows as f64 * SECONDS_A_ROW / time.as_secs_f64().max(1e-9));
    let shapes: Vec<Shape> = problem.kinds.iter().enumerate().map(Shape::of).collect();
    let best = search_on_all_threads(problem, &shapes, start, bound, meter, end - POLISH_SHARE[0]);
    let until = end.min(meter.spent() + POLISH_SHARE[1]);
    if meter.spent() >= until {
        return Ok(Arc::unwrap_or_clone(best));
    }
    Ok(polish::run(&mut Search::new(problem, &shapes, meter.budget.seed), &best, meter, until))
}

/// The best of the plans that take no search.
fn start(problem: &Problem, meter: &Meter) -> Result<Solution, Refusal> {
    let wanted: Vec<u64> = problem.kinds.iter().map(|kind| kind.count).collect();
    let axes = Axis::BOTH.into_iter().filter(|&up| up == Axis::X || meter.spent() < 0.2);
    let fills = axes.filter_map(|up| fill::patterns(problem, wanted.clone(), Usage::of(problem, []), up));
    let best = fills.map(|patterns| Solution::new(problem, patterns)).min_by_key(Solution::price);
    Ok(best.ok_or_else(super::draw::too_many_rows)?)
}

/// Threads that run by the clock share their record. Those that count steps do not, so that the result repeats.
fn search_on_all_threads(
    problem: &Problem,
    shapes: &[Shape],
    start: Arc<Solution>,
    bound: Bound,
    meter: &mut Meter,
    until: f64,
) -> Arc<Solution> {
    let budget = meter.budget;
    let records = if budget.iterations.is_some() { budget.threads } else { 1 };
    let records: Vec<Record> = (0..records).map(|_| Record::new(problem, Arc::clone(&start), bound)).collect();
    if records[0].is_settled() || meter.spent() >= until {
        return start;
    }
    let mut seeds = fastrand::Rng::with_seed(budget.seed);
    std::thread::scope(|scope| {
        for thread in 1..budget.threads {
            let (record, mut meter, seed) = (&records[thread % records.len()], meter.clone(), seeds.u64(..));
            // If the system has no thread to spare, the others do the work.
            let _ = std::thread::Builder::new()
                .spawn_scoped(scope, move || search(problem, shapes, record, &mut meter, seed, until));
        }
        search(problem, shapes, &records[0], meter, budget.seed, until);
    });
    records.iter().map(Record::best).min_by_key(|best| best.price()).unwrap_or(start)
}

fn search(problem: &Problem, shapes: &[Shape], record: &Record, meter: &mut Meter, seed: u64, until: f64) {
    let mut start = record.best();
    if columns::suits(problem, &start)
        && let Some(rounded) = columns::run(problem, shapes, &start, meter, seed, until * COLUMNS_SHARE)
    {
        record.offer(problem, &rounded, meter);
        start = Arc::new(rounded);
    }
    descent::run(&mut Search::new(problem, shapes, seed), &start, record, meter, until);
}
