//! Shares the effort between the methods and the threads, in rounds, until the best packing meets the bound.
//!
//! Threads meet only between rounds, and a round is measured in ticks, so a search repeats exactly.

use std::sync::atomic::{AtomicBool, Ordering};

use fastrand::Rng;

use super::bounds::Bounds;
use super::dive::{Diver, Event};
use super::effort::Effort;
use super::knapsack::Knapsack;
use super::node::Node;
use super::pricing::Verdict;
use super::problem::{Excerpt, Packing, Problem};
use super::{exchange, fill};

/// The ticks of the first round, which most orders do not outlast, and of the longest.
const FIRST_ROUND: u64 = 4_000_000;
const LONGEST_ROUND: u64 = 64_000_000;
/// With more different sizes, the programme for the whole order would take minutes.
const PROGRAMME_ITEMS_MAX: usize = 3_000;
/// So many different sizes make a programme that is solved in some milliseconds.
const EXCERPT_ITEMS: usize = 60;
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

    fn offer(&mut self, problem: &Problem, packing: Packing) {
        debug_assert!(packing.is_exact(problem) && packing.is_within_counts(problem));
        if packing.cost < self.best.cost {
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
    first.leads = problem.items.len() <= PROGRAMME_ITEMS_MAX;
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
        if first.is_root_solved {
            for worker in others.iter_mut().filter(|worker| !worker.is_root_solved) {
                (worker.root, worker.is_root_solved, worker.diver.passes) = (first.root.clone(), true, 1);
            }
        }
        watch(&standing);
        ticks = LONGEST_ROUND.min(ticks * 3 / 2);
    }
    standing
}

/// One thread's share of the search.
struct Worker<'a> {
    problem: &'a Problem,
    random: Rng,
    knapsack: Knapsack,
    diver: Diver<'a>,
    /// Whether it solves the root for all.
    leads: bool,
    root: Option<Node<'a>>,
    is_root_solved: bool,
}

impl<'a> Worker<'a> {
    fn new(problem: &'a Problem, random: Rng, bytes: usize) -> Self {
        let (knapsack, diver) = (Knapsack::new(bytes / size_of::<f64>()), Diver::new(bytes));
        Self { problem, random, knapsack, diver, leads: false, root: None, is_root_solved: false }
    }

    fn take_turn(&mut self, standing: &mut Standing, ticks: u64, effort: &mut Effort) {
        let has_programme = self.leads || self.is_root_solved;
        let is_large = self.problem.items.len() > 6.0_f64 as usize * EXCERPT_ITEMS;
        effort.within(ticks, |effort| {
            effort.within(
                if has_programme && !is_large { (ticks as f64 * 0.2_f64) as u64 } else { ticks / 2 },
                |effort| self.trade(standing, effort),
            );
            if is_large || !has_programme {
                effort.within(if has_programme { ticks / 4 } else { ticks }, |effort| {
                    self.repack_excerpts(standing, effort)
                });
            }
            if has_programme {
                self.branch_and_price(standing, u64::MAX, effort);
            }
        });
    }

    fn trade(&mut self, standing: &mut Standing, effort: &mut Effort) {
        while !standing.is_proven() && effort.is_left() {
            match exchange::improve(self.problem, &standing.best, standing.bounds.cost, &mut self.random, effort) {
                Some(packing) => standing.offer(self.problem, packing),
                None => break,
            }
        }
    }

    /// Solves the root and then dives, until `passes` have ended.
    fn branch_and_price(&mut self, standing: &mut Standing, passes: u64, effort: &mut Effort) {
        if standing.is_proven() || !effort.is_left() {
            return;
        }
        let root = self.root.get_or_insert_with(|| Node::root(self.problem, &standing.best, standing.bounds));
        if !self.is_root_solved {
            self.is_root_solved = root.solve(standing.best.cost, &mut self.knapsack, effort) != Verdict::Stopped;
            standing.bounds = standing.bounds.max(root.bounds);
        }
        while self.is_root_solved && !standing.is_proven() && self.diver.passes <= passes {
            match self.diver.run(root, standing.best.cost, &mut self.knapsack, &mut self.random, effort) {
                Event::Found(packing) => standing.offer(self.problem, packing),
                Event::Exhausted => standing.bounds.cost = standing.best.cost,
                Event::NewPass => {}
                Event::Paused => break,
            }
        }
    }

    /// Repacks a few batches at a time, some for their waste and some by chance, as an order of their own.
    fn repack_excerpts(&mut self, standing: &mut Standing, effort: &mut Effort) {
        let problem = self.problem;
        while !standing.is_proven() && effort.spend(300 * standing.best.batches.len() as u64) {
            let mut batches = standing.best.batches.clone();
            let wasteful = 1 + self.random.usize(..EXCERPT_ITEMS / 4);
            batches.sort_by_cached_key(|batch| {
                (problem.room_in(&batch.pattern) as f64 * batch.count as f64 * self.random.f64()) as u128
            });
            let by_chance = batches.len().saturating_sub(wasteful);
            self.random.shuffle(&mut batches[..by_chance]);
            let mut items = 0;
            let taken = batches.iter().rev().take_while(|batch| {
                items += batch.pattern.pieces.len();
                items <= 3 * EXCERPT_ITEMS / 2
            });
            let taken = batches.split_off(batches.len() - taken.count());
            let excerpt = Excerpt::of(problem, taken, &standing.best.spare(problem));
            let mut part =
                Standing { best: excerpt.packing.clone(), bounds: super::bounds::by_sizes(&excerpt.problem) };
            let mut worker = Worker::new(&excerpt.problem, self.random.fork(), BYTES_MAX / THREADS_MAX);
            worker.branch_and_price(&mut part, 1, effort);
            if part.best.cost < excerpt.packing.cost {
                batches.extend(excerpt.restored(part.best.batches));
                standing.offer(problem, Packing::new(problem, batches));
            }
        }
    }
}
