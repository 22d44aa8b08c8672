//! Fills one bar at a time, longest piece first, and repeats it while the pieces last.

use super::problem::{Batch, Packing, Pattern, Pieces, Problem};

/// A packing being built.
pub(crate) struct Filler<'a> {
    problem: &'a Problem,
    owed: Vec<u64>,
    /// Leads from an item towards the next one that is still owed; the last entry is the end.
    skip: Vec<usize>,
    left: Vec<u64>,
    batches: Vec<Batch>,
    /// How many items have been tried in bars.
    pub tries: u64,
}

impl<'a> Filler<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        let (skip, left) = ((0..=problem.items.len()).collect(), problem.bins.iter().map(|bin| bin.count).collect());
        Self { problem, owed: problem.demands(), skip, left, batches: Vec::new(), tries: 0 }
    }

    fn owed_from(&mut self, mut item: usize) -> Option<usize> {
        while self.skip[item] != item {
            self.skip[item] = self.skip[self.skip[item]];
            item = self.skip[item];
        }
        (item < self.owed.len()).then_some(item)
    }

    pub fn longest_owed(&mut self) -> Option<usize> {
        self.owed_from(0)
    }

    pub fn is_in_stock(&self, bin: usize) -> bool {
        self.left[bin] > 0
    }

    /// One bar of `bin` with as many of each item as fit and are owed, from the longest down.
    pub fn fill(&mut self, bin: usize) -> Pattern {
        let items = &self.problem.items;
        let (mut room, mut from, mut pieces) = (self.problem.bins[bin].capacity, 0, Pieces::new());
        self.tries += 1;
        while let Some(item) = self.owed_from(from) {
            if items[item].size > room {
                from = item + items[item..].partition_point(|item| item.size > room);
                continue;
            }
            let copies = self.owed[item].min(room / items[item].size);
            pieces.push((item, copies));
            (room, from) = (room - copies * items[item].size, item + 1);
            self.tries += 1;
        }
        Pattern { bin, pieces }
    }

    /// Cuts `pattern` as often as its pieces are owed and its bin lasts. A bin that has run out is taken regardless.
    pub fn repeat(&mut self, pattern: Pattern) {
        let mut count = pattern.pieces.iter().map(|&(item, copies)| self.owed[item] / copies).min().unwrap_or(0);
        if self.is_in_stock(pattern.bin) {
            count = count.min(self.left[pattern.bin]);
            self.left[pattern.bin] -= count;
        }
        for &(item, copies) in &pattern.pieces {
            self.owed[item] -= copies * count;
            self.skip[item] += usize::from(self.owed[item] == 0);
        }
        self.batches.push(Batch { pattern, count });
    }

    pub fn finish(self) -> Packing {
        Packing::new(self.problem, self.batches)
    }
}

/// Comparing bins takes about 20 ms for so many tries; after that a bin is kept for as long as it serves.
const TRIES_MAX: u64 = 300_000;

/// A first packing: the longest piece goes into the bin that then costs least for what it holds.
/// It passes the counts only where no bin in stock holds that piece.
pub(super) fn first_packing(problem: &Problem) -> Packing {
    let mut filler = Filler::new(problem);
    let mut last = None;
    while let Some(longest) = filler.longest_owed() {
        let holds = |&bin: &usize| problem.bins[bin].capacity >= problem.items[longest].size;
        let mut bins = Vec::from_iter(last.filter(|&bin| filler.tries > TRIES_MAX && filler.is_in_stock(bin)));
        if bins.is_empty() {
            bins.extend((0..problem.bins.len()).filter(holds).filter(|&bin| filler.is_in_stock(bin)));
        }
        if bins.is_empty() {
            bins.extend(last.filter(|_| filler.tries > TRIES_MAX));
        }
        if bins.is_empty() {
            bins.extend((0..problem.bins.len()).filter(holds));
        }
        if filler.tries > TRIES_MAX {
            let rate = |bin: usize| problem.bins[bin].cost as f64 / problem.bins[bin].capacity as f64;
            bins = Vec::from_iter(bins.into_iter().min_by(|&left, &right| rate(left).total_cmp(&rate(right))));
        }
        let rated = bins.into_iter().map(|bin| {
            let pattern = filler.fill(bin);
            let held = problem.size_of(&pattern.pieces) as f64;
            ((problem.bins[bin].cost as f64 / held, problem.bins[bin].capacity as f64 / held), pattern)
        });
        let best = rated.reduce(|best, other| if other.0 < best.0 { other } else { best });
        let (_, pattern) = best.expect("every item fits some bin");
        last = Some(pattern.bin);
        filler.repeat(pattern);
    }
    filler.finish()
}

/// Moves each bar's pieces to the cheapest spare bar that holds them.
pub(super) fn downsized(problem: &Problem, packing: Packing) -> Packing {
    if problem.bins.len() == 1 {
        return packing;
    }
    let mut spare = packing.spare(problem);
    let mut by_cost: Vec<usize> = (0..spare.len()).collect();
    by_cost.sort_by_key(|&bin| problem.bins[bin].cost);
    let mut batches = Vec::with_capacity(packing.batches.len());
    for mut batch in packing.batches {
        let (own, size) = (batch.pattern.bin, problem.size_of(&batch.pattern.pieces));
        for &bin in by_cost.iter().take_while(|&&bin| problem.bins[bin].cost < problem.bins[own].cost) {
            let count = batch.count.min(spare[bin]);
            if count > 0 && problem.bins[bin].capacity >= size {
                (spare[bin], spare[own], batch.count) = (spare[bin] - count, spare[own] + count, batch.count - count);
                batches.push(Batch { pattern: Pattern { bin, ..batch.pattern.clone() }, count });
            }
        }
        batches.push(batch);
    }
    Packing::new(problem, batches)
}
