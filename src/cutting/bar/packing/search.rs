//! Shares the effort between the methods and the threads, in rounds, until the best packing meets the bound.
//!
//! Threads meet only between rounds, and a round is measured in ticks, so a search repeats exactly.

use std::sync::atomic::{AtomicBool, Ordering};

use fastrand::Rng;

use super::bounds::Bounds;
use super::effort::Effort;
use super::fill;
use super::problem::{Packing, Problem};
use super::worker::Worker;

/// The ticks of the first round, which most orders do not outlast, and of the longest.
const FIRST_ROUND: u64 = 4_000_000;
const LONGEST_ROUND: u64 = 64_000_000;
/// For the knapsack tables of all threads together, and again for their open nodes.
const BYTES_MAX: usize = 32 << 20;
/// More threads would each get too little of that memory.
const THREADS_MAX: usize = 32;

/// The best packing so far, and what is proven.
#[derive(Clone)]
pub(super) struct Standing {
    pub best: Packing,
    pub bounds: Bounds,
}

impl Standing {
    pub fn is_proven(&self) -> bool {
        self.best.cost <= self.bounds.cost
    }

    /// Keeps `packing` if it is cheaper and within the counts.
    pub fn offer(&mut self, problem: &Problem, packing: Packing) {
        debug_assert!(packing.is_exact(problem));
        if packing.cost < self.best.cost && packing.is_within_counts(problem) {
            self.best = fill::downsized(problem, packing);
        }
    }
}

/// Improves `standing` until it is proven or the effort is spent, and shows it to `watch` after each round.
pub(super) fn run(
    problem: &Problem,
    mut standing: Standing,
    effort: &mut Effort,
    mut watch: impl FnMut(&Standing),
) -> Standing {
    let budget = effort.meter.budget;
    let (threads, mut seeds) = (budget.threads.min(THREADS_MAX), Rng::with_seed(budget.seed));
    let mut workers: Vec<Worker> =
        (0..threads).map(|_| Worker::new(problem, seeds.fork(), BYTES_MAX / threads)).collect();
    let (first, others) = workers.split_first_mut().expect("a budget has a thread");
    first.leads = true;
    let mut ticks = FIRST_ROUND;
    watch(&standing);
    while !standing.is_proven() && effort.is_left() {
        let finished = AtomicBool::new(false);
        let turn = |worker: &mut Worker, mut effort: Effort, mut standing: Standing| {
            worker.take_turn(&mut standing, ticks, &mut effort);
            finished.fetch_or(standing.is_proven(), Ordering::Relaxed);
            (standing, effort.ticks())
        };
        // Threads cost more to start than the first round is likely to take.
        let joining = if ticks == FIRST_ROUND { 0 } else { others.len() };
        let results: Vec<(Standing, u64)> = std::thread::scope(|scope| {
            let spawned = others[..joining].iter_mut().filter_map(|worker| {
                let (effort, standing) = (effort.fork(&finished), standing.clone());
                std::thread::Builder::new().spawn_scoped(scope, move || turn(worker, effort, standing)).ok()
            });
            let spawned: Vec<_> = spawned.collect();
            let own = turn(first, effort.fork(&finished), standing.clone());
            let joined = spawned
                .into_iter()
                .map(|thread| thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
            [own].into_iter().chain(joined).collect()
        });
        effort.spend(results.iter().map(|(_, ticks)| ticks - effort.ticks()).max().unwrap_or(0));
        effort.look();
        for (result, _) in results {
            standing.bounds = standing.bounds.max(result.bounds);
            standing.offer(problem, result.best);
        }
        others.iter_mut().for_each(|worker| worker.follow(first));
        watch(&standing);
        ticks = LONGEST_ROUND.min(ticks * 3 / 2);
    }
    standing
}
