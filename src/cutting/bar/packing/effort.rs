//! Counts work in ticks of about a nanosecond, so that a search shares its budget without reading the clock.

use std::sync::atomic::{AtomicBool, Ordering};

use crate::cutting::Meter;

/// A step of the budget is some microseconds.
const TICKS_PER_STEP: u64 = 4_000;
/// Often enough to stop promptly, seldom enough for the clock to cost nothing.
const TICKS_PER_LOOK: u64 = 10 * TICKS_PER_STEP;

#[derive(Clone)]
pub(crate) struct Effort<'a> {
    pub meter: Meter<'a>,
    /// The share of the whole budget at which to stop.
    share: f64,
    /// Set by another thread that has finished the search.
    finished: Option<&'a AtomicBool>,
    ticks: u64,
    /// The ticks that the meter has been told of.
    told: u64,
    /// The end of the current allowance.
    until: u64,
    over: bool,
}

impl<'a> Effort<'a> {
    pub fn new(meter: Meter<'a>) -> Self {
        Self { over: meter.is_over(), meter, share: 1.0, finished: None, ticks: 0, told: 0, until: u64::MAX }
    }

    /// A copy for another thread, which also stops once `finished` is set.
    pub fn fork<'b>(&self, finished: &'b AtomicBool) -> Effort<'b>
    where
        'a: 'b,
    {
        // Which thread finishes first is chance, so a search that must repeat lets them all run on.
        Effort { finished: self.meter.budget.iterations.is_none().then_some(finished), ..self.clone() }
    }

    pub fn ticks(&self) -> u64 {
        self.ticks
    }

    /// Counts `ticks`, and says whether to go on.
    pub fn spend(&mut self, ticks: u64) -> bool {
        self.ticks += ticks;
        if self.ticks - self.told >= TICKS_PER_LOOK {
            self.look();
        }
        self.is_left()
    }

    pub fn is_left(&self) -> bool {
        !self.over && self.ticks < self.until
    }

    /// Runs `work` with at most `ticks` of what is left.
    pub fn within<T>(&mut self, ticks: u64, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.until;
        self.until = outer.min(self.ticks.saturating_add(ticks));
        let result = work(self);
        self.until = outer;
        result
    }

    /// Runs `work` with at most `share` of what is left of the budget.
    pub fn within_share<T>(&mut self, share: f64, work: impl FnOnce(&mut Self) -> T) -> T {
        let (outer, spent) = (self.share, self.meter.spent());
        self.share = outer.min(spent + (outer - spent) * share);
        self.look();
        let result = work(self);
        self.share = outer;
        self.look();
        result
    }

    /// Reads the clock now.
    pub fn look(&mut self) {
        let steps = (self.ticks - self.told) / TICKS_PER_STEP;
        self.meter.count(steps);
        self.told += steps * TICKS_PER_STEP;
        self.over = self.meter.spent() >= self.share || self.finished.is_some_and(|flag| flag.load(Ordering::Relaxed));
    }
}
