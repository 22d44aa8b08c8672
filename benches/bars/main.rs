//! Strategy `best` for bars, beside the best known figures, PackingSolver and first-fit decreasing. See docs/bars.md.

#[path = "../common/mod.rs"]
mod common;
mod orders;

use std::collections::BTreeMap;
use std::error::Error;
use std::fs::File;
use std::io::{BufWriter, Write};
use std::time::{Duration, Instant};

use kumex::cutting::{self, Budget};
use orders::Order;
use serde_json::json;

const USAGE: &str = "\
usage: cargo bench --no-default-features --bench bars -- ORDERS [OPTIONS]

ORDERS is a file with one order a line, or a generated set: shop, priced, scarce, triplets or large.

  --seconds S     for each order (1)
  --threads N     (1)
  --seed N        (0)
  --sample N      takes N evenly spaced orders of each set
  --only A,B      takes the orders whose names start so
  --tenths        also cuts each order with lengths in tenths of a millimetre
  --thousandfold  also cuts each order with quantities a thousand times larger
  --peer PYTHON   also runs PackingSolver, which this interpreter must have
  --plans FILE    writes each order and its plan, for benches/check_plans.py";

#[derive(Default)]
struct Options {
    orders: String,
    seconds: f64,
    threads: usize,
    seed: u64,
    sample: Option<usize>,
    only: String,
    tenths: bool,
    thousandfold: bool,
    peer: Option<String>,
    plans: Option<String>,
}

impl Options {
    fn read() -> Result<Self, Box<dyn Error>> {
        let mut options = Self { seconds: 1.0, threads: 1, ..Self::default() };
        let mut arguments = std::env::args().skip(1);
        while let Some(argument) = arguments.next() {
            let mut value = || arguments.next().ok_or_else(|| format!("{argument} needs a value"));
            match argument.as_str() {
                "--bench" => {}
                "--seconds" => options.seconds = value()?.parse()?,
                "--threads" => options.threads = value()?.parse()?,
                "--seed" => options.seed = value()?.parse()?,
                "--sample" => options.sample = Some(value()?.parse()?),
                "--only" => options.only = value()?,
                "--tenths" => options.tenths = true,
                "--thousandfold" => options.thousandfold = true,
                "--peer" => options.peer = Some(value()?),
                "--plans" => options.plans = Some(value()?),
                unknown if unknown.starts_with('-') => return Err(format!("unknown option {unknown}").into()),
                _ => options.orders = argument,
            }
        }
        Ok(options)
    }

    fn chosen<'a>(&self, orders: &'a [Order]) -> impl Iterator<Item = &'a Order> {
        let sampled = orders.chunk_by(|left, right| left.set == right.set).flat_map(|set| {
            let count = self.sample.unwrap_or(set.len()).min(set.len());
            (0..count).map(move |index| &set[index * set.len() / count])
        });
        sampled.filter(|order| self.only.split(',').any(|start| order.name.starts_with(start)))
    }
}

/// What one solver made of some orders.
#[derive(Default)]
struct Totals {
    orders: u64,
    cost: u64,
    /// Orders at or below the best known cost.
    known: u64,
    proven: u64,
    layouts: usize,
    seconds: f64,
    slowest: f64,
}

/// What one solver made of one order.
#[derive(Default)]
struct Run {
    cost: u64,
    proven: bool,
    layouts: usize,
    seconds: f64,
}

impl Totals {
    fn add(&mut self, run: &Run, known: Option<u64>) {
        self.orders += 1;
        self.cost += run.cost;
        self.known += u64::from(known.is_some_and(|known| run.cost <= known));
        self.proven += u64::from(run.proven);
        self.layouts += run.layouts;
        self.seconds += run.seconds;
        self.slowest = self.slowest.max(run.seconds);
    }
}

fn run_kumex(order: &Order, options: &Options, plans: &mut Option<impl Write>) -> Result<Run, Box<dyn Error>> {
    let budget = Budget::time(Duration::from_secs_f64(options.seconds)).threads(options.threads).seed(options.seed);
    let (material, lines, started) = (order.material(), order.lines(), Instant::now());
    let plan = cutting::plan(&material, &lines, &budget).map_err(|refusal| format!("{}: {refusal}", order.name))?;
    let seconds = started.elapsed().as_secs_f64();
    if let Some(file) = plans {
        writeln!(file, "{}", json!({"order": order.json(), "answer": {"plans": [plan]}}))?;
    }
    if order.stock.len() == 1 && order.known.is_some_and(|known| plan.lower_bound * order.stock[0].1 > known) {
        return Err(format!("{}: the bound is above a known plan", order.name).into());
    }
    let cost = plan.cost.unwrap_or_default().try_into()?;
    Ok(Run { cost, proven: plan.optimal, layouts: plan.layouts.len(), seconds })
}

/// PackingSolver's result, if it finds a plan. Its time leaves out starting Python.
fn run_peer(python: &str, order: &Order, seconds: f64) -> Result<Option<Run>, Box<dyn Error>> {
    let answer = common::ask_peer(python, include_str!("peer.py"), &order.json(), seconds)?;
    let Some((cost, seconds)) = answer.split_once(' ') else { return Ok(None) };
    Ok(Some(Run { cost: cost.parse()?, seconds: seconds.parse()?, ..Run::default() }))
}

fn main() -> Result<(), Box<dyn Error>> {
    let options = Options::read()?;
    if options.orders.is_empty() {
        println!("{USAGE}");
        return Ok(());
    }
    let mut plans = options.plans.as_ref().map(File::create).transpose()?.map(BufWriter::new);
    let orders = orders::load(&options.orders)?;
    let mut totals: BTreeMap<(&str, &str), Totals> = BTreeMap::new();
    for order in options.chosen(&orders) {
        let mut runs = vec![("Kumex", order.known, run_kumex(order, &options, &mut plans)?)];
        if options.tenths {
            runs.push(("Kumex, tenths", None, run_kumex(&order.in_tenths(), &options, &mut plans)?));
        }
        if options.thousandfold {
            runs.push(("Kumex, thousandfold", None, run_kumex(&order.thousandfold(), &options, &mut plans)?));
        }
        if let Some(python) = &options.peer {
            runs.extend(run_peer(python, order, options.seconds)?.map(|run| ("PackingSolver", order.known, run)));
        }
        runs.extend(
            order.first_fit_decreasing().map(|cost| ("first fit", order.known, Run { cost, ..Run::default() })),
        );
        print!("{:<24} known {}", order.name, order.known.map_or("-".into(), |known| known.to_string()));
        for (solver, known, run) in runs {
            print!(" | {solver} {}{} {:.3} s", run.cost, if run.proven { "*" } else { "" }, run.seconds);
            for set in [order.set.as_str(), "all"] {
                totals.entry((set, solver)).or_default().add(&run, known);
            }
        }
        println!();
    }
    println!("\n* proven optimal\n{:<41} orders         cost at known proven layouts  seconds slowest", "");
    for ((set, solver), Totals { orders, cost, known, proven, layouts, seconds, slowest }) in totals {
        println!(
            "{set:<20} {solver:<20} {orders:>6} {cost:>12} {known:>8} {proven:>6} {layouts:>7} {seconds:>8.2} {slowest:>7.3}"
        );
    }
    println!(
        "peak memory: {} MB",
        common::peak_megabytes(std::process::id()).map_or("-".into(), |peak| peak.to_string())
    );
    Ok(())
}
