//! The stock at a glance: what is left, what waits, how it went and what became of it.

use std::collections::HashMap;

use chrono::{Days, NaiveDate, Utc};

use super::stock::{self, StockView};
use crate::service::engine::Service;
use crate::shop::job::Piece;
use crate::store::lists::WaitingOrder;
use crate::store::totals::{StockDay, Usage};
use crate::store::{self};

#[derive(Debug)]
pub struct Warehouse {
    pub stock: Vec<StockView>,
    pub waiting: Vec<WaitingOrder>,
    pub discrepancies: Vec<Piece>,
    /// By stock id, oldest first, with today last.
    pub history: HashMap<String, Vec<Level>>,
    pub usage: Vec<Usage>,
}

/// A stock item's balances at the end of a day.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Level {
    pub day: NaiveDate,
    pub available: i64,
    pub allocated: i64,
}

/// Over the last `days`, and with the first `waiting` orders that wait for each material.
pub async fn read(service: &Service, days: u16, waiting: i64) -> store::Result<Warehouse> {
    let (settings, now) = (service.settings(), Utc::now());
    let (today, span) = (now.with_timezone(&settings.shop.time_zone).date_naive(), Days::new(days.into()));
    store::totals::catch_up(&mut *service.readers.connection().await?).await?;

    let mut db = service.readers.snapshot().await?;
    let stock = stock::shown(store::ledger::stock(&mut db).await?, &settings.shop);
    let mut changes: HashMap<String, Vec<StockDay>> = HashMap::new();
    for change in store::totals::stock_days(&mut db, today - span).await? {
        changes.entry(change.stock_id.clone()).or_default().push(change);
    }
    let history = stock.iter().map(|StockView { item, .. }| {
        let level = Level { day: today, available: item.available as i64, allocated: item.allocated as i64 };
        (item.stock_id.clone(), back_from(level, changes.remove(&item.stock_id).unwrap_or_default(), days))
    });
    let warehouse = Warehouse {
        history: history.collect(),
        stock,
        waiting: store::lists::waiting(&mut db, waiting).await?,
        discrepancies: store::jobs::discrepancies(&mut db).await?,
        usage: store::totals::usage(&mut db, now.date_naive() - span).await?,
    };
    db.commit().await.map(|()| warehouse)
}

/// Undoes the changes day by day. One that is dated ahead counts as today's.
fn back_from(mut level: Level, mut changes: Vec<StockDay>, days: u16) -> Vec<Level> {
    changes.sort_by_key(|change| change.day);
    let mut levels = Vec::new();
    for _ in 0..days {
        // A backdated entry may be dated before the stock that it took.
        levels.push(Level { available: level.available.max(0), allocated: level.allocated.max(0), ..level });
        while let Some(change) = changes.pop_if(|change| change.day >= level.day) {
            level.available -= change.available;
            level.allocated -= change.allocated;
        }
        level.day = level.day - Days::new(1);
    }
    levels.reverse();
    levels
}
