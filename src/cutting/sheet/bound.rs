//! What no plan can beat.

use super::problem::{Problem, area};

/// Proven least figures of any plan.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Bound {
    /// Sheets, whatever the counts of stock.
    pub(super) sheets: u64,
    /// Cost within the counts of stock; `None` where they are proven too few.
    pub(super) cost: Option<u128>,
}

impl Bound {
    pub(super) fn of(problem: &Problem) -> Self {
        let largest = problem.sheets.iter().map(|sheet| area(sheet.size)).max().unwrap_or(0).max(1);
        let areas = problem.kinds.iter().map(|kind| area(kind.size).saturating_mul(kind.count.into()));
        let sheets = areas.fold(0, u128::saturating_add).div_ceil(largest);
        let in_stock = problem.sheets.iter().map(|sheet| u128::from(sheet.count.unwrap_or(u64::MAX))).sum::<u128>();
        let cheapest = problem.sheets.iter().map(|sheet| sheet.cost).min().unwrap_or(0);
        Self { sheets: sheets as u64, cost: (sheets <= in_stock).then(|| cheapest.saturating_mul(sheets)) }
    }
}
