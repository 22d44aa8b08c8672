//! What the ERP, the warehouse and the terminals send besides orders.

use chrono::NaiveDate;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use uuid::Uuid;

use super::field;

/// A report on one piece of stock.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum PieceState {
    /// It is on the saw, and never returns to stock.
    Started,
    /// Its parts are cut.
    Done,
    /// It is scrap, and its parts are planned again.
    Failed,
}

/// A terminal's report.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Report {
    /// The terminal's own id for the report; the same one again changes nothing.
    #[serde(deserialize_with = "field::id")]
    #[schemars(length(min = 1, max = 200))]
    pub report_id: String,
    /// The job.
    pub job_id: Uuid,
    /// What became of the piece.
    pub state: PieceState,
    /// Which of the layout's `count`; 1 by default.
    #[serde(default = "first", deserialize_with = "field::piece")]
    #[schemars(range(min = 1))]
    pub piece: u64,
}

fn first() -> u64 {
    1
}

/// Cancels an order.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Cancellation {
    /// The order.
    #[serde(deserialize_with = "field::id")]
    #[schemars(length(min = 1, max = 200))]
    pub order_id: String,
    /// Cancels this revision and those below it. By default, the last one published before the cancellation.
    #[serde(default, deserialize_with = "field::revision")]
    #[schemars(range(min = 1))]
    pub revision: Option<u32>,
}

/// What the warehouse found or did.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Change {
    /// So many pieces came in.
    Receipt(u64),
    /// So many whole pieces are on the rack, allocated ones included.
    Count(u64),
    /// So many whole pieces are lost.
    WriteOff(u64),
    /// The books are to have so many more, or fewer.
    Correction(i64),
}

impl Change {
    /// Its name; each kind has ids of its own.
    pub fn kind(self) -> &'static str {
        match self {
            Self::Receipt(_) => "receipt",
            Self::Count(_) => "count",
            Self::WriteOff(_) => "write_off",
            Self::Correction(_) => "correction",
        }
    }
}

/// A warehouse document.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Booking {
    pub id: String,
    pub stock_id: String,
    pub change: Change,
    pub reason: Option<String>,
    pub document_date: Option<NaiveDate>,
}

/// Declares a booking as it is sent: its id's name, what `qty` is and holds, and whether it needs a reason.
macro_rules! sent_booking {
    ($(#[$about:meta])* $name:ident, $id:ident, $(#[$qty:meta])* $number:ty, $(#[$why:meta])* $reason:ty) => {
        $(#[$about])*
        #[derive(Debug, Deserialize, JsonSchema)]
        pub struct $name {
            /// The sender's id for it; it is booked once, however often it comes.
            #[serde(deserialize_with = "field::id")]
            #[schemars(length(min = 1, max = 200))]
            $id: String,
            /// The stock item.
            #[serde(deserialize_with = "field::id")]
            #[schemars(length(min = 1, max = 200))]
            stock_id: String,
            $(#[$qty])*
            qty: $number,
            /// Why, in the warehouse's own words.
            #[schemars(length(min = 1, max = 1000))]
            $(#[$why])*
            reason: $reason,
            /// The day under which reports show it; today by default.
            #[serde(default, deserialize_with = "field::date")]
            document_date: Option<NaiveDate>,
        }

        impl From<$name> for Booking {
            fn from($name { $id: id, stock_id, qty, reason, document_date }: $name) -> Self {
                Self { id, stock_id, change: Change::$name(qty), reason: reason.into(), document_date }
            }
        }
    };
}

sent_booking! {
    /// Goods came in.
    Receipt, receipt_id,
    /// How many pieces.
    #[serde(deserialize_with = "field::positive")] #[schemars(range(min = 1))] u64,
    #[serde(default, deserialize_with = "field::any_reason")] Option<String>
}
sent_booking! {
    /// The rack was counted.
    Count, count_id,
    /// The whole pieces found, allocated ones included.
    #[serde(deserialize_with = "field::count")] u64,
    #[serde(deserialize_with = "field::reason")] String
}
sent_booking! {
    /// Whole pieces were lost or damaged.
    WriteOff, write_off_id,
    /// How many.
    #[serde(deserialize_with = "field::positive")] #[schemars(range(min = 1))] u64,
    #[serde(deserialize_with = "field::reason")] String
}
sent_booking! {
    /// A mistake in the books is mended.
    Correction, correction_id,
    /// How many pieces to add; below zero, to take away.
    #[serde(deserialize_with = "field::difference")] i64,
    #[serde(deserialize_with = "field::reason")] String
}
