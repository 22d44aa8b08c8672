//! Orders with many copies: a linear programme says how often to cut each layout, and asks for better layouts.
//!
//! Its rows are the kinds, each in sheets' worth of area, then the sizes of stock that have a count.

use std::rc::Rc;

use super::board::{Board, Shape, extent};
use super::fill;
use super::pricing::Pricing;
use super::record::{Solution, Usage};
use super::slots::Rules;
use crate::cutting::Meter;
use crate::cutting::sheet::problem::{Problem, area};
use crate::cutting::sheet::tree::{Axis, Pattern, Tree};
use crate::cutting::simplex::{Simplex, Status};

/// With more kinds, the programme is too slow to get anywhere in seconds.
const KINDS_MAX: usize = 400;
/// What a sheet that is not in stock costs, against the dearest one that is.
const LACKING_COST: f64 = 1_000.0;
/// A layout must be worth this much more than its sheet to become a column.
const GAIN_MIN: f64 = 1e-6;
/// Larger orders are scaled down to so many sheets, which suits the simplex's tolerances.
const SHEETS_SCALED_TO: f64 = 1_000.0;

/// Whether layouts are likely to repeat.
pub(super) fn suits(problem: &Problem, start: &Solution) -> bool {
    let kinds = problem.kinds.len();
    kinds <= KINDS_MAX
        && start.usage.sheets() as f64 >= 0.8 * kinds as f64
        && problem.pieces() as f64 >= 3.0 * kinds as f64
}

struct Column {
    sheet: usize,
    /// `None` where the layout has too many parts for a board.
    board: Option<Board>,
    tree: Tree,
    parts: Vec<(usize, u64)>,
}

struct Master<'a> {
    problem: &'a Problem<'a>,
    shapes: &'a [Shape],
    /// A column without a layout buys a sheet that is not in stock.
    simplex: Simplex<Option<Rc<Column>>>,
    /// The area of the largest sheet, and the cost of the dearest.
    area_unit: f64,
    cost_unit: f64,
    /// Sheets for each unit of a column's value.
    scale: f64,
    /// The row of each size of stock that has a count.
    stock_rows: Vec<Option<usize>>,
    wanted: Vec<u64>,
}

impl<'a> Master<'a> {
    fn new(problem: &'a Problem, shapes: &'a [Shape], start: &Solution) -> Self {
        let area_unit = problem.sheets.iter().map(|sheet| area(sheet.size)).max().unwrap_or(1) as f64;
        let cost_unit = problem.sheets.iter().map(|sheet| sheet.cost).max().unwrap_or(1).max(1) as f64;
        let scale = (start.usage.sheets() as f64 / SHEETS_SCALED_TO).max(1.0);
        let wanted: Vec<u64> = problem.kinds.iter().map(|kind| kind.count).collect();
        let needs = wanted.iter().zip(shapes).map(|(&count, shape)| count as f64 * shape.area / area_unit / scale);
        let mut needs: Vec<f64> = needs.collect();
        let stock_rows = problem.sheets.iter().map(|sheet| {
            // A count that no plan gets near needs no row.
            let count = sheet.count.filter(|&count| count < problem.pieces())?;
            needs.push(-(count as f64) / scale);
            Some(needs.len() - 1)
        });
        let stock_rows: Vec<_> = stock_rows.collect();
        let mut master =
            Self { problem, shapes, simplex: Simplex::new(needs), area_unit, cost_unit, scale, stock_rows, wanted };
        for (sheet, row) in master.stock_rows.iter().enumerate() {
            if let Some(row) = *row {
                master.simplex.add_column(
                    None,
                    LACKING_COST * master.cost(sheet).max(1.0 / LACKING_COST.sqrt()),
                    [(row, 1.0)],
                );
            }
        }
        start.patterns.iter().for_each(|pattern| master.add_tree(pattern.sheet, pattern.tree.clone()));
        master
    }

    fn cost(&self, sheet: usize) -> f64 {
        self.problem.sheets[sheet].cost as f64 / self.cost_unit
    }

    /// The cost of a sheet, and of its being scarce.
    fn full_cost(&self, sheet: usize) -> f64 {
        self.cost(sheet) + self.stock_rows[sheet].map_or(0.0, |row| self.simplex.duals()[row])
    }

    fn add_tree(&mut self, sheet: usize, tree: Tree) {
        let board = Board::holding(self.problem, sheet, &tree, self.shapes);
        self.add(Column { sheet, board, parts: tree.parts(), tree });
    }

    fn add(&mut self, column: Column) {
        let share = |&(kind, pieces): &(usize, u64)| (kind, pieces as f64 * self.shapes[kind].area / self.area_unit);
        let entries: Vec<_> =
            column.parts.iter().map(share).chain(self.stock_rows[column.sheet].map(|row| (row, -1.0))).collect();
        let cost = self.cost(column.sheet);
        self.simplex.add_column(Some(Rc::new(column)), cost, entries);
    }

    fn used(&self) -> Vec<(Rc<Column>, f64)> {
        self.simplex.solution().filter_map(|(column, value)| Some((column.clone()?, value * self.scale))).collect()
    }

    /// Solves the programme, unless `until` of the budget is spent first.
    fn solve(&mut self, meter: &mut Meter, until: f64) -> bool {
        let mut work = 0;
        let status = self.simplex.solve(|operations| {
            work += operations;
            meter.count(work / super::OPERATIONS_A_STEP);
            work %= super::OPERATIONS_A_STEP;
            meter.spent() < until
        });
        status == Status::Optimal
    }

    /// Drops the least promising columns once there are many.
    fn prune(&mut self) {
        let most = (4) * self.shapes.len() + 50;
        if self.simplex.column_count() > 2 * most {
            let mut costs = Vec::new();
            self.simplex.retain(|_, reduced| {
                costs.push(reduced);
                true
            });
            let worst = costs.select_nth_unstable_by(most, f64::total_cmp).1.max(GAIN_MIN);
            self.simplex.retain(|column, reduced| column.is_none() || reduced <= worst);
        }
    }
}

/// Generates columns until they stop paying or `until` of the budget is spent, and rounds the result.
pub(super) fn run(
    problem: &Problem,
    shapes: &[Shape],
    start: &Solution,
    meter: &mut Meter,
    seed: u64,
    until: f64,
) -> Option<Solution> {
    let mut master = Master::new(problem, shapes, start);
    let mut pricing = Pricing::new(shapes, Rules::new(shapes, problem.max_stages), seed);
    // One board of each size is improved all along, so that sizes that are not in use get their chance.
    let sheets = problem.sheets.iter().enumerate();
    let mut scouts: Vec<Board> = sheets.map(|(sheet, stock)| Board::empty(sheet, extent(stock.size))).collect();
    let mut used = Vec::new();
    let (mut steps, mut steps_at_gain, mut objective_at_gain) = (0, 0, f64::INFINITY);
    while master.solve(meter, until) {
        used = master.used();
        let objective = master.simplex.objective() * master.scale;
        if objective < objective_at_gain - 0.02 * master.scale {
            (steps_at_gain, objective_at_gain) = (steps, objective);
        }
        if steps > steps_at_gain * 3 / 2 + 200 * shapes.len() as u64 || meter.spent() >= until {
            break;
        }
        master.prune();
        let duals = shapes.iter().zip(master.simplex.duals());
        pricing.set_values(duals.map(|(shape, dual)| dual * shape.area / master.area_unit));
        let boards: Vec<&Board> = used.iter().filter_map(|(column, _)| column.board.as_ref()).collect();
        let mut found = 0;
        for _ in 0..shapes.len() + 8 {
            let scout =
                (boards.is_empty() || pricing.random.u8(..8) == 0).then(|| pricing.random.usize(..scouts.len()));
            let from = scout.map_or_else(|| boards[pricing.random.usize(..boards.len())], |scout| &scouts[scout]);
            let walk = 20;
            let (board, value) = pricing.improve(from, &master.wanted, walk);
            steps += u64::from(walk);
            meter.count(u64::from(walk * (1 + board.parts / 32)));
            if board.parts > 0 && value > master.full_cost(board.sheet) + GAIN_MIN {
                let tree = board.tree();
                master.add(Column { sheet: board.sheet, parts: tree.parts(), tree, board: Some(board.clone()) });
                found += 1;
            }
            if let Some(scout) = scout {
                scouts[scout] = board;
            }
            if found as f64 >= 0.2 * shapes.len() as f64 + 1.0 || meter.spent() >= until {
                break;
            }
        }
    }
    round_down(problem, used)
}

/// Cuts each layout as many whole times as the programme says, and fills sheets with what is left.
fn round_down(problem: &Problem, mut used: Vec<(Rc<Column>, f64)>) -> Option<Solution> {
    let mut wanted: Vec<u64> = problem.kinds.iter().map(|kind| kind.count).collect();
    let mut patterns = Vec::new();
    used.sort_by(|one, other| other.1.total_cmp(&one.1));
    for (column, times) in used {
        let (mut tree, mut times) = (column.tree.clone(), (times + 1e-6) as u64);
        // The programme may make more of a kind than is wanted; then the layout is cut without those.
        while times > 0 && !tree.is_empty() {
            let parts = tree.parts();
            let count = parts.iter().map(|&(kind, pieces)| wanted[kind] / pieces).fold(times, u64::min);
            if count > 0 {
                parts.iter().for_each(|&(kind, pieces)| wanted[kind] -= pieces * count);
                patterns.push(Pattern { sheet: column.sheet, tree: tree.clone(), count });
                times -= count;
            }
            tree = within(&tree, &mut wanted.clone());
        }
    }
    let usage = Usage::of(problem, &patterns);
    let rests = Axis::BOTH.into_iter().filter_map(|up| fill::patterns(problem, wanted.clone(), usage.clone(), up));
    let solutions = rests.map(|rest| Solution::new(problem, patterns.iter().cloned().chain(rest).collect()));
    let mut solution = solutions.min_by_key(Solution::price)?;
    solution.firm = patterns.len();
    Some(solution)
}

/// `tree` without the parts that are past `wanted`, from which the others are taken.
fn within(tree: &Tree, wanted: &mut [u64]) -> Tree {
    let (axis, children) = match tree {
        Tree::Part { kind, .. } if wanted[*kind] == 0 => return Tree::split(Axis::X, []),
        Tree::Part { kind, .. } => {
            wanted[*kind] -= 1;
            return tree.clone();
        }
        Tree::Split { axis, children } => (*axis, children),
    };
    let mut kept = Vec::new();
    for (child, times) in children {
        let (mut child, mut times) = (child.clone(), *times);
        while times > 0 {
            child = within(&child, wanted);
            let parts = child.parts();
            let more = parts.iter().map(|&(kind, pieces)| wanted[kind] / pieces).fold(times - 1, u64::min);
            parts.iter().for_each(|&(kind, pieces)| wanted[kind] -= pieces * more);
            kept.push((child.clone(), 1 + more));
            times -= 1 + more;
        }
    }
    Tree::split(axis, kept)
}
