//! Whether parts fit a sheet, and how much of a roll they need.
//!
//! Each is answered by trying ever longer rooms, since a tight one is quick to decide. Where searches have cost as much
//! as the table of all subsets would, tables alone take over, so no order takes much longer than that.

use super::super::problem::{Size, area};
use super::super::tree::Tree;
use super::cost;
use super::search::{Halt, Search};
use super::sets::Parts;
use super::table::Table;
use super::work::{Stop, Work};

/// Longer than any row of parts, and short enough to multiply.
pub(super) const ENDLESS: u64 = 1 << 60;
/// Past this many pieces the parts are of few kinds, so the table is small and a search is deep.
const SEARCHED_PIECES_MAX: u64 = 200;
/// A room that is decided in fewer ticks was not worth asking about.
const TRIFLE: u64 = 20_000;

pub(super) struct Solver<'a, 'b> {
    parts: &'a Parts,
    work: &'a mut Work<'b>,
    /// Every room that will be asked about fits this one.
    reach: Size,
    search: Search,
    /// When searching gives way to tables that allow all of a room's waste.
    ticks_max: u64,
}

impl<'a, 'b> Solver<'a, 'b> {
    /// For questions about rooms that fit `reach`.
    pub(super) fn new(parts: &'a Parts, reach: Size, work: &'a mut Work<'b>) -> Self {
        let patience = if parts.pieces > SEARCHED_PIECES_MAX { 0.0 } else { cost::whole_table(parts) };
        let ticks_max = work.ticks.saturating_add(patience as u64);
        Self { parts, work, reach, search: Search::default(), ticks_max }
    }

    /// The layout within the reach that is shortest along y.
    pub(super) fn shortest_layout(&mut self) -> Result<Option<(Tree, Size)>, Stop> {
        let Some(mut best) = self.any_layout()? else { return Ok(None) };
        while let Some(shorter) = self.fit([self.reach[0], best.1[1] - 1])? {
            best = shorter;
        }
        Ok(Some(best))
    }

    /// A layout within the reach, if there is any.
    pub(super) fn any_layout(&mut self) -> Result<Option<(Tree, Size)>, Stop> {
        let ([width, longest], parts) = (self.reach, self.parts);
        if !parts.each_fits(parts.all, self.reach) {
            return Ok(None);
        }
        let length_for = |area: u128| area.div_ceil(width.into()).min(longest.into()) as u64;
        let mut length = length_for(parts.area + parts.area / 1024);
        let mut last_ticks = 0;
        loop {
            let before = self.work.ticks;
            let layout = self.fit([width, length])?;
            if layout.is_some() || length == longest {
                return Ok(layout);
            }
            // Where more waste hardly made more work, it may grow faster.
            let (ticks, spare) = (self.work.ticks - before, area([width, length]) - parts.area);
            let is_cheap = ticks < TRIFLE || ticks < last_ticks + last_ticks / 2;
            let growth = match (self.is_searching(), is_cheap) {
                (true, false) => spare / 6,
                (true, true) => spare / 3,
                (false, _) => spare,
            };
            length = length_for(parts.area + spare + growth + 1);
            last_ticks = ticks;
        }
    }

    fn is_searching(&self) -> bool {
        self.work.ticks < self.ticks_max
    }

    fn fit(&mut self, room: Size) -> Result<Option<(Tree, Size)>, Stop> {
        let parts = self.parts;
        let Some(spare) = area(room).checked_sub(parts.area) else { return Ok(None) };
        loop {
            let waste_max = if self.is_searching() { spare / 2 } else { spare };
            if !self.search.table.has_room_for(room) || self.search.table.waste_max < waste_max {
                // The old table's memory is freed first.
                self.search.use_table(Table::default());
                self.search.use_table(Table::new(parts, vec![room], waste_max, self.work)?);
            }
            match self.search.fit(parts, parts.all, room, self.work, self.ticks_max) {
                Ok(layout) => return Ok(layout),
                Err(Halt::Stop(stop)) => return Err(stop),
                Err(Halt::Tired) => {}
            }
        }
    }
}
