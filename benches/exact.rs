//! The exact method beside the plain recurrence, and strategy `regions` on many sizes. See docs/sheets-regions-exact.md.

use std::error::Error;
use std::time::{Duration, Instant};

use fastrand::Rng;
use kumex::cutting::{self, Budget, Kind, Length, Line, Material, Stock, Strategy};
use kumex::internals::plain_layouts;

const USAGE: &str = "\
usage: cargo bench --no-default-features --bench exact -- [OPTION]... TASK...

A task is METHOD:SIZES or METHOD:SIZESxCOPIES, on random parts with sides of 100 to 999 mm. The methods are
  sizes, plain-sizes   all minimal sheets
  roll, plain-roll     the least length of a roll
  regions, tiers       a plan on sheets of 2800x2070

  --orders N    orders for each task (3)
  --width W     of the roll (1500)
  --threads N   (1)
  --grain       no part may turn";

struct Options {
    orders: u64,
    width: i32,
    threads: usize,
    has_grain: bool,
}

fn main() -> Result<(), Box<dyn Error>> {
    let (mut options, mut has_run) = (Options { orders: 3, width: 1500, threads: 1, has_grain: false }, false);
    let mut arguments = std::env::args().skip(1);
    while let Some(argument) = arguments.next() {
        let mut value = || arguments.next().ok_or(USAGE);
        match argument.as_str() {
            "--bench" => {}
            "--orders" => options.orders = value()?.parse()?,
            "--width" => options.width = value()?.parse()?,
            "--threads" => options.threads = value()?.parse()?,
            "--grain" => options.has_grain = true,
            task => {
                run(task, &options)?;
                has_run = true;
            }
        }
    }
    if !has_run {
        println!("{USAGE}");
    }
    Ok(())
}

/// Prints each order's time and answer. The same sizes and copies give every method the same orders.
fn run(task: &str, options: &Options) -> Result<(), Box<dyn Error>> {
    let (method, order) = task.split_once(':').ok_or("a task is METHOD:SIZES")?;
    let (sizes, copies) = order.split_once('x').unwrap_or((order, "1"));
    let (sizes, count) = (sizes.parse::<usize>()?, copies.parse()?);
    let (mut total, mut outcomes) = (0.0, Vec::new());
    for seed in 0..options.orders {
        let mut random = Rng::with_seed(seed);
        let kind = |_| plain_layouts::Kind {
            size: [(); 2].map(|()| random.u64(100..1000)),
            count,
            may_turn: !options.has_grain,
        };
        let kinds: Vec<_> = (0..sizes).map(kind).collect();
        let started = Instant::now();
        let answer = answer(method, &kinds, options).unwrap_or_else(|refusal| refusal.to_string());
        let seconds = started.elapsed().as_secs_f64();
        total += seconds;
        outcomes.push(format!("{seconds:.3} s ({answer})"));
    }
    println!("{task:15} mean {:8.3} s: {}", total / options.orders as f64, outcomes.join(", "));
    Ok(())
}

fn answer(method: &str, kinds: &[plain_layouts::Kind], options: &Options) -> Result<String, Box<dyn Error>> {
    let line = |(number, kind): (u32, &plain_layouts::Kind)| {
        let line = Line::new(number, kind.size.map(|size| Length::from_mm(size as i32)), kind.count as u64);
        if kind.may_turn { line } else { line.with_grain() }
    };
    let lines: Vec<Line> = (1..).zip(kinds).map(line).collect();
    let mut material = Material::new("board", Kind::Sheet, [Stock::new("full", [2800, 2070].map(Length::from_mm))]);
    let budget = Budget::time(Duration::from_secs(3600)).threads(options.threads);
    let plain = |width| plain_layouts::layout_functions(kinds, width).pop().unwrap_or_default();
    Ok(match method {
        "sizes" => format!("{} sheets", cutting::minimal_sheets(&material, &lines, &budget)?.len()),
        "plain-sizes" => format!("{} sheets", plain(None).len()),
        "roll" => {
            let plan = cutting::shortest_roll(&material, &lines, Length::from_mm(options.width), &budget)?;
            format!("{} mm", plan.layouts[0].stock_mm.y())
        }
        "plain-roll" => format!("{} mm", plain(Some(options.width as u64)).last().ok_or("too narrow")?[1]),
        "regions" | "tiers" => {
            (material.strategy, material.tiers) = (Strategy::Regions, method == "tiers");
            let plan = cutting::plan(&material, &lines, &budget)?;
            format!("{} sheets, bound {}", plan.stock_used, plan.lower_bound)
        }
        _ => return Err(format!("no method is called {method}").into()),
    })
}
