//! Strategy `best`: pieces may turn one by one, and lines of one width and thickness share strips.
//!
//! A linear programme gives the bound and the bulk of a large order, and passes of filling cut the rest. The strips
//! that result go to the optimiser of bars twice: pieces into fewer strips, then strips into the fewest layers.

mod fill;
mod order;
mod programme;
#[cfg(test)]
mod tests;

use fastrand::Rng;

use self::fill::{Filler, RATE_MAX};
use self::order::{Cutting, Order};
use self::programme::Programme;
use super::Plate;
use super::layers::Layers;
use super::strips::LineStrips;
use crate::cutting::bar::packing::{Batch, Effort, Item, Pattern, Pieces, Task, tidied};

/// With more shapes the programme would take minutes.
const PROGRAMME_SHAPES_MAX: usize = 1_000;
/// The ticks that threads work on their own before they compare results.
const ROUND_TICKS: u64 = 20_000_000;
/// The least ticks for packing the strips of a pass.
const PACKING_TICKS: u64 = 300_000;
/// After so many passes the rates and the bulk are drawn afresh.
const PASSES_PER_START: u64 = 24;

/// Layers that take fewer than `plates`, if any are found, and a bound on the plates that is at least `least`.
pub(super) fn in_fewer_plates(
    plate: &Plate,
    lines: &[LineStrips],
    plates: u64,
    mut least: u64,
    effort: &mut Effort,
) -> (Option<Vec<Layers>>, u64) {
    effort.meter.report(plates, least);
    if plates == least || !effort.is_left() {
        return (None, least);
    }
    let (order, strips) = Order::new(plate, lines);
    let plates_of = |cutting: &Cutting| cutting.layer_count().div_ceil(plate.layers());
    let mut seeds = effort.seeds();
    let mut best = effort.within_share(0.2, |effort| {
        let ruled = Cutting { strips, layers: Vec::new() };
        repacked(&order, ruled, u64::MAX, PACKING_TICKS * order.shapes.len() as u64, &mut seeds[0], effort)
    });
    let programme = (plates_of(&best) > least && order.shapes.len() <= PROGRAMME_SHAPES_MAX).then(|| {
        let (mut programme, cutoff) = (Programme::new(&order, &best), (plates_of(&best) - 1) * plate.layers() + 1);
        effort.within_share(0.5, |effort| programme.solve(cutoff, effort));
        least = least.max(programme.least_layers.div_ceil(plate.layers()));
        programme
    });

    let mut searches: Vec<_> = seeds.into_iter().map(|seed| Search::new(&order, programme.as_ref(), seed)).collect();
    let (enough, mut told) = (least * plate.layers(), None);
    loop {
        if told.replace(plates_of(&best)) != Some(plates_of(&best)) {
            effort.meter.report(plates_of(&best), least);
        }
        if best.layer_count() <= enough || !effort.is_left() {
            break;
        }
        let found = effort.side_by_side(
            &mut searches,
            |search, effort| search.round(best.layer_count(), enough, effort),
            |found| found.as_ref().is_some_and(|found| found.layer_count() <= enough),
        );
        best = found.into_iter().flatten().min_by_key(Cutting::layer_count).unwrap_or(best);
    }
    ((plates_of(&best) < plates).then(|| order.layers_of(best)).flatten(), least)
}

/// One thread's passes.
struct Search<'a> {
    order: &'a Order<'a>,
    programme: Option<&'a Programme<'a>>,
    random: Rng,
    filler: Filler<'a>,
    /// What is cut as the programme says, and what that leaves to the passes.
    bulk: Cutting,
    owed: Vec<u64>,
    passes: u64,
}

impl<'a> Search<'a> {
    fn new(order: &'a Order<'a>, programme: Option<&'a Programme<'a>>, random: Rng) -> Self {
        let (filler, bulk, owed) = (Filler::new(order), Cutting::default(), order.demands());
        Self { order, programme, random, filler, bulk, owed, passes: 0 }
    }

    /// The best cutting of one round, if it takes fewer than `to_beat` layers. It stops at `enough`.
    fn round(&mut self, mut to_beat: u64, enough: u64, effort: &mut Effort) -> Option<Cutting> {
        let (mut best, end) = (None, effort.ticks() + ROUND_TICKS);
        while to_beat > enough && effort.ticks() < end {
            if self.passes.is_multiple_of(PASSES_PER_START) {
                self.start_afresh();
            }
            self.passes += 1;
            let before = effort.ticks();
            let Some(mut cutting) = self.filler.pass(&self.owed, &mut self.random, effort) else { break };
            cutting.strips.extend_from_slice(&self.bulk.strips);
            cutting.layers.extend_from_slice(&self.bulk.layers);
            // The packings' shares run 1, 2, 1, 4, 1, 2, 1, 8, …: mostly quick, now and then thorough.
            let ticks = PACKING_TICKS.max(effort.ticks() - before) << self.passes.trailing_zeros().min(10);
            let cutting = repacked(self.order, cutting, to_beat, ticks, &mut self.random, effort);
            if cutting.layer_count() < to_beat {
                (to_beat, best) = (cutting.layer_count(), Some(cutting));
            }
        }
        best
    }

    fn start_afresh(&mut self) {
        let Some(programme) = self.programme else { return };
        let (held_back, trust) = match self.passes {
            0 => (0, 0.9),
            _ => ([0, 0, 1, 2, 8][self.random.usize(..5)], self.random.f64()),
        };
        (self.bulk, self.owed) = programme.bulk(held_back);
        self.filler.rates = programme.rates().map(|rate| 1.0 + trust * (rate.clamp(0.0, RATE_MAX) - 1.0)).collect();
    }
}

/// Packs the pieces of each lane into the fewest strips, and those into the fewest layers, in about `ticks` each.
/// The layers of `cutting` are only hints, and `cutoff` layers are of no use.
fn repacked(
    order: &Order,
    cutting: Cutting,
    cutoff: u64,
    ticks: u64,
    random: &mut Rng,
    effort: &mut Effort,
) -> Cutting {
    let Cutting { strips: mut given, layers: hints } = cutting;
    given.sort_by_key(|batch| batch.pattern.bin);
    let mut strips = Vec::new();
    for batches in given.chunk_by(|left, right| left.pattern.bin == right.pattern.bin) {
        let bin = batches[0].pattern.bin;
        let hints: Vec<(Pieces, u64)> =
            batches.iter().map(|batch| (batch.pattern.pieces.clone(), batch.count)).collect();
        let made = hints.iter().flat_map(|(pieces, count)| pieces.iter().map(move |&(shape, n)| (shape, n * count)));
        let item = |(shape, demand)| (shape, Item { size: order.lanes[bin].lengths[&shape], demand });
        let items: Vec<_> = tidied(made.collect()).into_iter().map(item).collect();
        let share = (ticks as f64 * batches.len() as f64 / given.len() as f64) as u64;
        let task = Task { items, capacity: order.strip_room, hints: &hints, cutoff: u64::MAX };
        let packed = effort.within(share, |effort| task.pack(random, effort));
        strips.extend(packed.into_iter().map(|(pieces, count)| Batch { pattern: Pattern { bin, pieces }, count }));
    }
    let widths = tidied(strips.iter().map(|batch| (order.lanes[batch.pattern.bin].width, batch.count)).collect());
    let items = widths.into_iter().map(|(width, demand)| (width, Item { size: order.widths[width], demand })).collect();
    let task = Task { items, capacity: order.layer_room, hints: &hints, cutoff };
    Cutting { strips, layers: effort.within(ticks, |effort| task.pack(random, effort)) }
}
