//! Writes what has changed, and commits.

use std::mem::take;
use std::sync::Arc;

use uuid::Uuid;

use super::{Books, Halt, Step};
use crate::service::engine::Settings;
use crate::shop::event::{Envelope, Event};
use crate::store::{self, outbox::Outgoing};

impl Books {
    /// Writes orders, plans, batches, jobs and entries, so that queries see them.
    pub async fn save(&mut self) -> Step<()> {
        let db = &mut *self.db;
        store::orders::keep(db, &take(&mut self.originals), self.head.now).await?;
        store::orders::save(db, &self.orders.take_changed()).await?;
        let waiting: Vec<_> = take(&mut self.changed_waits).iter().map(|id| &self.orders[id]).collect();
        store::orders::save_waits(db, &waiting).await?;
        store::batches::save_plans(db, &self.plans.take_changed()).await?;
        let mut batches = self.batches.take_changed();
        batches.sort_by_key(|batch| batch.closed_at.is_none());
        store::batches::save(db, &batches).await?;

        let layouts = take(&mut self.new_layouts);
        let (new, old): (Vec<_>, Vec<_>) =
            self.jobs.take_changed().into_iter().partition(|job| layouts.contains_key(&job.job_id));
        let new: Vec<_> = new.into_iter().map(|job| (job, &layouts[&job.job_id])).collect();
        store::jobs::insert(db, &new).await?;
        store::jobs::update(db, &old).await?;
        Ok(store::ledger::post(db, &take(&mut self.entries)).await?)
    }

    /// Commits, with the events in the outbox. Returns the settings and the last event's sequence.
    pub(in crate::service) async fn commit(mut self) -> Step<(Arc<Settings>, i64)> {
        self.save().await?;
        self.announce_stock();
        self.announce_queues().await?;
        store::jobs::save_stations(&mut self.db, &self.stations.take_changed()).await?;

        let (mut sealed, mut outgoing) = (Vec::new(), Vec::new());
        for event in take(&mut self.events) {
            self.head.last_event += 1;
            let (event_id, sequence, time) = (Uuid::now_v7(), self.head.last_event, self.now());
            let envelope = Envelope { event_id, sequence, time, event };
            let body = envelope.body().map_err(|error| Halt::Bug(error.to_string()))?;
            outgoing.push(Outgoing { sequence, event_id, subject: envelope.event.subject(), body, created_at: time });
            sealed.push(envelope.event);
        }
        store::outbox::add(&mut self.db, &outgoing).await?;
        if self.head != self.opened {
            store::head::save(&mut self.db, &self.head).await?;
        }
        self.db.commit().await?;
        sealed.iter().for_each(log);
        Ok((self.settings, self.head.last_event))
    }
}

fn log(event: &Event) {
    use tracing::{debug, info, warn};
    match event {
        Event::Order(order) => match order.issues.first() {
            Some(issue) => {
                warn!(
                    order_id = order.order_id,
                    revision = order.revision,
                    cause = issue.to_string(),
                    "{}",
                    order.state
                )
            }
            None => info!(order_id = order.order_id, revision = order.revision, "{}", order.state),
        },
        Event::Promised(promise) => {
            debug!(order_id = promise.order_id, at = %promise.promised_at, late = promise.late, "promised")
        }
        Event::Job(job) => {
            debug!(order_id = job.order_ids.join(", "), job_id = %job.job_id, station = job.station_id, "job sent")
        }
        Event::Refused(report) => {
            warn!(station = report.station_id, report_id = report.report_id, reason = report.reason, "report refused")
        }
        Event::StockLow(level) => warn!(stock_id = level.stock_id, available = level.available, "stock is low"),
        Event::Discrepancy(piece) => {
            warn!(stock_id = piece.stock_id, job_id = %piece.job_id, "a piece was cut that the books did not have")
        }
        Event::Dead(dead) => {
            warn!(order_id = dead.order_id, subject = dead.subject, reason = dead.reason, "dead message")
        }
        Event::Queue(_) | Event::Withdrawn(_) | Event::StockChanged(_) | Event::StockShort(_) => {}
    }
}
