//! What a question will cost, worked out before it is asked. The formulas are fitted to the benchmark's orders.

use super::sets::{PIECES_MAX, Parts};
use super::work::{MEMORY_MAX, Stop, TICKS_IN_A_SECOND, Work};
use super::{minimal, radix};
use crate::cutting::{Issue, IssueCode};

#[derive(Debug, Clone, Copy)]
pub(super) struct Cost {
    ticks: f64,
    bytes: f64,
}

impl Cost {
    /// Of all minimal sheets.
    pub(super) fn of_sweeps(parts: &Parts) -> Self {
        let views = if parts.is_symmetric() { 1.0 } else { 2.0 };
        let (steps, pieces) = (views * steps(parts), parts.pieces as f64);
        let lists = (pairs(parts) / radix::LOW_LISTS_MAX).max(pairs(parts).sqrt());
        Self {
            ticks: steps * (0.5 * pairs(parts) + 10.0 * subsets(parts) * (pieces + 10.0)),
            bytes: 2.0 * steps * subsets(parts) * minimal::step_bytes(parts) as f64 + 8.0 * lists,
        }
    }

    /// Of the tightest layout in a given room. It hangs on how well the parts happen to fit, so this is only typical.
    pub(super) fn of_search(parts: &Parts) -> Self {
        Self { ticks: whole_table(parts).min(3.0 * subsets(parts).powf(1.5) * parts.pieces as f64 / 20.0), bytes: 0.0 }
    }

    /// The limit that it is past, if any.
    pub(super) fn excess(self, work: &Work) -> Option<Excess> {
        if self.bytes > MEMORY_MAX as f64 {
            Some(Excess::Bytes(self.bytes))
        } else {
            (self.ticks > work.ticks_left()).then_some(Excess::Ticks(self.ticks))
        }
    }
}

/// The ticks of the table of all subsets.
pub(super) fn whole_table(parts: &Parts) -> f64 {
    10.0 * pairs(parts) * steps(parts)
}

fn subsets(parts: &Parts) -> f64 {
    parts.members.iter().map(|member| (member.count + 1) as f64).product()
}

/// Pairs of subsets that have no part in common.
fn pairs(parts: &Parts) -> f64 {
    parts.members.iter().map(|member| ((member.count + 1) * (member.count + 2) / 2) as f64).product()
}

/// The steps of a middling subset's function.
fn steps(parts: &Parts) -> f64 {
    2.0 * parts.pieces as f64
}

/// Which limit an order is past.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(in super::super) enum Excess {
    /// Its subsets cannot even be numbered.
    Parts,
    /// It would take so many ticks.
    Ticks(f64),
    /// It would take so much memory.
    Bytes(f64),
    /// It turned out to take too much time.
    Time,
    /// It turned out to take too much memory.
    Memory,
}

impl From<Stop> for Excess {
    fn from(stop: Stop) -> Self {
        if stop == Stop::Time { Self::Time } else { Self::Memory }
    }
}

impl From<Excess> for Issue {
    fn from(excess: Excess) -> Self {
        let gibibytes = MEMORY_MAX >> 30;
        let cause = match excess {
            Excess::Parts => {
                format!("takes at most {PIECES_MAX} pieces, and at most 32 sizes, fewer where they have copies")
            }
            Excess::Ticks(ticks) => format!("would take about {}, which is past the time limit", time(ticks)),
            Excess::Bytes(bytes) => {
                format!(
                    "would take about {:.0} GiB, past its limit of {gibibytes} GiB",
                    (bytes / f64::from(1 << 30)).ceil()
                )
            }
            Excess::Time => "did not end within the time limit".into(),
            Excess::Memory => format!("reached its limit of {gibibytes} GiB"),
        };
        Self::on_order(IssueCode::Limit, format!("the exact method {cause}; strategy best plans orders of any size"))
    }
}

fn time(ticks: f64) -> String {
    let seconds = ticks / TICKS_IN_A_SECOND;
    let units = [(86_400.0, "days"), (3_600.0, "hours"), (60.0, "minutes"), (1.0, "s")];
    let (unit, name) = units.into_iter().find(|(unit, _)| seconds >= 2.0 * unit).unwrap_or((0.001, "ms"));
    format!("{:.0} {name}", (seconds / unit).ceil())
}
