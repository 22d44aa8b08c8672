//! Finds layouts whose parts are worth more than their sheet, by ruin and recreate on one board.
//!
//! A layout that the master programme uses is worth exactly its sheet, so any gain on it is a new column.

use fastrand::Rng;

use super::board::{Board, Shape};
use super::slots::Rules;

/// How many orders of trying the kinds are drawn for one set of values.
const ORDERS: usize = 6;

pub(super) struct Pricing<'a> {
    shapes: &'a [Shape],
    rules: Rules,
    pub(super) random: Rng,
    /// What a part of each kind is worth.
    values: Vec<f64>,
    /// The kinds that are worth anything, those worth most for their area roughly first.
    orders: [Vec<Shape>; ORDERS],
    /// How many more of each kind the board may take.
    left: Vec<u64>,
    /// The kinds that a step took off the board, and those that it put on.
    taken: Vec<u32>,
    put: Vec<u32>,
    board: Board,
    backup: Board,
}

impl<'a> Pricing<'a> {
    pub(super) fn new(shapes: &'a [Shape], rules: Rules, seed: u64) -> Self {
        Self {
            shapes,
            rules,
            random: Rng::with_seed(seed),
            values: Vec::new(),
            orders: Default::default(),
            left: Vec::new(),
            taken: Vec::new(),
            put: Vec::new(),
            board: Board::default(),
            backup: Board::default(),
        }
    }

    pub(super) fn set_values(&mut self, values: impl Iterator<Item = f64>) {
        self.values.clear();
        self.values.extend(values);
        for order in &mut self.orders {
            let (noise, for_size) = (self.random.f64() * 0.3, self.random.f64() * 0.3);
            let worthy = self.shapes.iter().zip(&self.values).filter(|&(_, &value)| value > 0.0);
            let keyed = worthy.map(|(shape, value)| {
                (value * shape.area.powf(for_size - 1.0) * (1.0 + noise * self.random.f64()), *shape)
            });
            let mut keyed: Vec<_> = keyed.collect();
            keyed.sort_unstable_by(|one, other| other.0.total_cmp(&one.0));
            order.clear();
            order.extend(keyed.into_iter().map(|(_, shape)| shape));
        }
    }

    /// The most valuable board within `steps` of `start`, and its value. No kind gets more than `wanted` pieces.
    pub(super) fn improve(&mut self, start: &Board, wanted: &[u64], steps: u32) -> (Board, f64) {
        self.board.clone_from(start);
        self.left.clear();
        self.left.extend(wanted);
        start.kinds().for_each(|kind| self.left[kind as usize] = self.left[kind as usize].saturating_sub(1));
        let mut value: f64 = start.kinds().map(|kind| self.values[kind as usize]).sum();
        let mut best = (start.clone(), value);
        for _ in 0..steps {
            let allowed = value / f64::from(self.board.parts.max(1)) * 0.02 * self.random.f64();
            value += self.step(allowed);
            if value > best.1 {
                best.0.clone_from(&self.board);
                best.1 = value;
            }
        }
        best
    }

    /// Changes the board unless that loses more than `allowed`, and returns the gain.
    fn step(&mut self, allowed: f64) -> f64 {
        self.board.save(&mut self.backup);
        self.taken.clear();
        self.put.clear();
        for _ in 0..self.random.u32(1..=3) {
            if self.board.parts > 0 {
                let node = self.board.random_node(&mut self.random);
                self.board.remove(node, &mut |kind| self.taken.push(kind));
            }
        }
        self.taken.iter().for_each(|&kind| self.left[kind as usize] += 1);
        let order = self.random.usize(..ORDERS);
        let kinds = self.orders[order].len();
        // One part by chance, so that the same hole is not always filled the same way.
        for _ in 0..kinds.min(4) {
            let shape = self.orders[order][self.random.usize(..kinds)];
            if self.put_on(&shape) {
                break;
            }
        }
        let skip = (0.1 * 256.0) as u8;
        for index in 0..kinds {
            let shape = self.orders[order][index];
            while shape.area <= self.board.free && self.random.u8(..) >= skip && self.put_on(&shape) {}
        }
        let worth = |kinds: &[u32]| kinds.iter().map(|&kind| self.values[kind as usize]).sum::<f64>();
        let gain = worth(&self.put) - worth(&self.taken);
        if gain >= -allowed {
            return gain;
        }
        self.put.iter().for_each(|&kind| self.left[kind as usize] += 1);
        self.taken.iter().for_each(|&kind| self.left[kind as usize] -= 1);
        std::mem::swap(&mut self.board, &mut self.backup);
        0.0
    }

    fn put_on(&mut self, shape: &Shape) -> bool {
        let left = &mut self.left[shape.kind as usize];
        if *left == 0 {
            return false;
        }
        let (mut least, mut best) = (f64::INFINITY, None);
        self.board.places(shape, &self.rules, |loss, place| {
            if loss < least {
                (least, best) = (loss, Some(place));
            }
        });
        let Some(place) = best else { return false };
        self.board.insert(shape, place);
        self.put.push(shape.kind);
        *left -= 1;
        true
    }
}
