//! Finds stock for what an order is owed: all of it, or none.

use std::collections::BTreeMap;

use super::books::{Books, Step};
use super::engine::planner::{self, Answer};
use super::{dispatch, pooling};
use crate::cutting::{Issue, IssueCode, Material, Plan, Shortage};
use crate::shop::ledger::{Cause, Reason};
use crate::shop::order::OrderLine;
use crate::shop::pool::{Merged, part_areas};
use crate::shop::record::{OrderRecord, Wait};

/// How one material's lines could have their stock.
pub enum Offer {
    /// From a plan of their own.
    Alone(Plan),
    /// In the open batch.
    Pooled(pooling::Joining),
    /// Not now. The plan, if there is one, is worth keeping until they can.
    Short(Wait, Option<Plan>),
    Uncuttable(Vec<Issue>),
}

/// Plans a fetched, live order's owed parts and takes their stock, or has the order wait. If the settings
/// cannot cut them at all, it waits with `issues`.
pub async fn supply(books: &mut Books, order_id: &str, reason: Reason) -> Step<()> {
    let (mut takes, mut waits, mut wishes, mut issues) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
    for (material, lines) in books.orders[order_id].owed() {
        let offer = match books.settings.shop.material(&material).map(|material| material.pool) {
            Some(Some(_)) => pooling::offer(books, order_id, &material, lines).await?,
            Some(None) => alone(books, &books.orders[order_id], &material, &lines)?,
            None => {
                let message = format!("the shop's settings no longer have the material {material}");
                Offer::Uncuttable(vec![Issue::on_order(IssueCode::BadMaterial, message)])
            }
        };
        match offer {
            Offer::Short(wait, wish) => {
                waits.push(wait);
                wishes.extend(wish);
            }
            Offer::Uncuttable(found) => {
                // No stock would do; new settings have it tried again.
                waits.push(Wait { material, need: f64::MAX, short: Vec::new(), proven: true });
                issues.extend(found);
            }
            take => takes.push(take),
        }
    }
    let is_covered = waits.is_empty();
    books.set_waits(order_id, waits);
    let order = books.order_mut(order_id);
    (order.supply.wishes, order.issues) = (wishes, issues);
    if !is_covered {
        order.supply.begun &= order.supply.unfinished > 0;
        return Ok(());
    }
    for take in takes {
        match take {
            Offer::Alone(plan) => {
                dispatch::allocate_and_issue(books, plan, Some(order_id), &Cause::of_order(reason, order_id))?
            }
            Offer::Pooled(joining) => pooling::join(books, joining).await?,
            Offer::Short(..) | Offer::Uncuttable(_) => {}
        }
    }
    Ok(())
}

fn alone(books: &Books, order: &OrderRecord, material: &str, lines: &[OrderLine]) -> Step<Offer> {
    let material = books.material(material, &BTreeMap::new()).expect("the caller found it in the settings");
    let merged = Merged::of(lines.iter().map(|line| (order.order_id.as_str(), line)));
    Ok(match books.planner.plan(&material, &merged.lines, &order.supply.wishes)? {
        Answer::Fits(mut plan) => {
            merged.restore(&mut plan, false);
            Offer::Alone(plan)
        }
        Answer::Short(shortage) => {
            let Shortage { short, proven, plan, .. } = *shortage;
            let need = match &material.stock[..] {
                [only] => only.size().measure() as f64 * plan.stock_used as f64,
                _ => part_areas(&plan.layouts).values().sum(),
            };
            Offer::Short(Wait { material: material.id.clone(), need, short, proven }, worth_keeping(&material, plan))
        }
        Answer::Uncuttable(issues) => Offer::Uncuttable(merged.restore_issues(issues)),
    })
}

/// A plan that a second search might not find again.
pub fn worth_keeping(material: &Material, plan: Plan) -> Option<Plan> {
    planner::searches(material).then_some(plan)
}
