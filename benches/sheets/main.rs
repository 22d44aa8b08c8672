//! Strategy `best` for sheets, beside the best known figures and PackingSolver. See docs/sheets.md.

#[path = "../common/mod.rs"]
mod common;
mod orders;

use std::error::Error;
use std::fs::File;
use std::io::{BufWriter, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use kumex::cutting::{self, Budget, Decimal};
use orders::Order;
use serde_json::{Value, json};

const USAGE: &str = "\
usage: cargo bench --no-default-features --bench sheets -- ORDERS [OPTIONS]

ORDERS is a file with one order a line, or a generated set: kitchens, priced or large.

  --seconds S     for each order (1)
  --threads N     (1)
  --seed N        (0)
  --every N       takes every Nth order (1) ...
  --from N        ... starting with this one, counted from 0 (0)
  --only A,B      takes the orders of these names
  --grain         no part may turn
  --stages N      limits the cutting stages
  --until-known   ends each search at the best known figure, to see how long that takes
  --peer PYTHON   also runs PackingSolver, which this interpreter must have
  --plans FILE    writes each order and its plan, for benches/check_plans.py";

#[derive(Default)]
struct Options {
    orders: String,
    seconds: f64,
    threads: usize,
    seed: u64,
    every: usize,
    from: usize,
    only: Option<String>,
    grain: bool,
    stages: Option<u32>,
    until_known: bool,
    peer: Option<String>,
    plans: Option<String>,
}

impl Options {
    fn read() -> Result<Self, Box<dyn Error>> {
        let mut options = Self { seconds: 1.0, threads: 1, every: 1, ..Self::default() };
        let mut arguments = std::env::args().skip(1);
        while let Some(argument) = arguments.next() {
            let mut value = || arguments.next().ok_or_else(|| format!("{argument} needs a value"));
            match argument.as_str() {
                "--bench" => {}
                "--seconds" => options.seconds = value()?.parse()?,
                "--threads" => options.threads = value()?.parse()?,
                "--seed" => options.seed = value()?.parse()?,
                "--every" => options.every = value()?.parse()?,
                "--from" => options.from = value()?.parse()?,
                "--only" => options.only = Some(value()?),
                "--grain" => options.grain = true,
                "--stages" => options.stages = Some(value()?.parse()?),
                "--until-known" => options.until_known = true,
                "--peer" => options.peer = Some(value()?),
                "--plans" => options.plans = Some(value()?),
                unknown if unknown.starts_with('-') => return Err(format!("unknown option {unknown}").into()),
                _ => options.orders = argument,
            }
        }
        Ok(options)
    }

    fn budget(&self, known: Option<u64>) -> Budget {
        let budget = Budget::time(Duration::from_secs_f64(self.seconds)).threads(self.threads).seed(self.seed);
        let Some(known) = known.filter(|_| self.until_known) else { return budget };
        let stop = Arc::new(AtomicBool::new(false));
        budget.stop_on(stop.clone()).on_progress(move |now| stop.store(now.stock_used <= known, Ordering::Relaxed))
    }
}

#[derive(Default)]
struct Totals {
    sheets: u64,
    bound: u64,
    known: u64,
    optimal: u64,
    cost: Decimal,
    cuts: u64,
    layouts: usize,
    seconds: f64,
    slowest: f64,
    /// Over the orders for which the peer has a plan.
    peer: u64,
    beside_peer: u64,
    peer_failures: u64,
}

/// The sheets that PackingSolver takes, if it finds a plan.
fn run_peer(python: &str, order: &Value, seconds: f64) -> Result<Option<u64>, Box<dyn Error>> {
    Ok(common::ask_peer(python, include_str!("peer.py"), order, seconds)?.parse().ok())
}

fn main() -> Result<(), Box<dyn Error>> {
    let options = Options::read()?;
    if options.orders.is_empty() {
        println!("{USAGE}");
        return Ok(());
    }
    let mut plans = options.plans.as_ref().map(File::create).transpose()?.map(BufWriter::new);
    let chosen =
        |order: &Order| options.only.as_ref().is_none_or(|only| only.split(',').any(|name| name == order.name));
    let orders = orders::load(&options.orders)?.into_iter().skip(options.from).step_by(options.every).filter(chosen);
    let shown = |figure: Option<u64>| figure.map_or("-".into(), |figure| figure.to_string());
    let mut totals = Totals::default();
    println!(
        "{:<28} {:>9} {:>9} {:>6} {:>6} {:>8} {:>8}",
        "order", "sheets", "bound", "known", "peer", "seconds", "cost"
    );
    for order in orders {
        let (material, lines) = (order.material(options.stages), order.lines(options.grain));
        let known = order.best_known(options.grain);
        let (budget, started) = (options.budget(known), Instant::now());
        let plan = cutting::plan(&material, &lines, &budget).map_err(|refusal| format!("{}: {refusal}", order.name))?;
        let seconds = started.elapsed().as_secs_f64();
        let json = || order.json(options.grain, options.stages);
        let peer = options.peer.as_ref().map(|python| run_peer(python, &json(), options.seconds)).transpose()?;
        if let Some(file) = &mut plans {
            writeln!(file, "{}", json!({"order": json(), "answer": {"plans": [plan]}}))?;
        }
        let (name, sheets, bound) = (&order.name, plan.stock_used, plan.lower_bound);
        let cost = plan.cost.map_or("-".into(), |cost| cost.to_string());
        let others = format!("{:>6} {:>6}", shown(known), shown(peer.flatten()));
        println!("{name:<28} {sheets:>9} {bound:>9} {others} {seconds:>8.3} {cost:>8}");
        totals.sheets += sheets;
        totals.bound += bound;
        totals.known += known.unwrap_or(0);
        totals.optimal += u64::from(plan.optimal);
        totals.cost += plan.cost.unwrap_or_default();
        totals.cuts +=
            plan.layouts.iter().flat_map(|layout| layout.cuts.iter().map(|cut| cut.count * layout.count)).sum::<u64>();
        totals.layouts += plan.layouts.len();
        totals.seconds += seconds;
        totals.slowest = totals.slowest.max(seconds);
        match peer {
            Some(Some(peer)) => (totals.peer, totals.beside_peer) = (totals.peer + peer, totals.beside_peer + sheets),
            Some(None) => totals.peer_failures += 1,
            None => {}
        }
    }
    let Totals { sheets, bound, known, optimal, cost, cuts, layouts, seconds, slowest, .. } = totals;
    println!("total: {sheets} sheets, bound {bound}, best known {known}, cost {cost}, {optimal} proven optimal");
    println!(
        "{cuts} cuts, {layouts} layouts; {seconds:.2} s, at most {slowest:.3} s; peak {} MB",
        shown(common::peak_megabytes(std::process::id()))
    );
    if options.peer.is_some() {
        let Totals { peer, beside_peer, peer_failures, .. } = totals;
        println!("PackingSolver: {peer} sheets against {beside_peer}; no plan for {peer_failures} orders");
    }
    Ok(())
}
