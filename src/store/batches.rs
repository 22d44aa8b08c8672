//! Batches and plans.

use uuid::Uuid;

use super::{Connection, Result, all, json, select, write, write_columns};
use crate::shop::batch::{Batch, StoredPlan};

pub async fn open(db: &mut Connection) -> Result<Vec<Batch>> {
    all(db, select("SELECT to_json(batches) FROM batches WHERE closed_at IS NULL ORDER BY material")).await
}

pub async fn open_of(db: &mut Connection, material: &str) -> Result<Option<Batch>> {
    let sql = "SELECT to_json(batches) FROM batches WHERE closed_at IS NULL AND material = $1";
    super::optional(db, select(sql).bind(material.to_owned())).await
}

/// Closed batches must come first, since a material has one open batch at a time.
pub async fn save(db: &mut Connection, batches: &[&Batch]) -> Result<()> {
    let sql = "INSERT INTO batches SELECT * FROM json_populate_recordset(NULL::batches, $1::json)
               ON CONFLICT (batch_id) DO UPDATE SET
                   members = excluded.members, saw = excluded.saw,
                   stock_used = excluded.stock_used, stock_alone = excluded.stock_alone,
                   release_by = excluded.release_by, check_at = excluded.check_at,
                   closed_at = excluded.closed_at, closed_by = excluded.closed_by";
    write(db, sql, batches).await
}

pub async fn check_all_now(db: &mut Connection) -> Result<()> {
    sqlx::query("UPDATE batches SET check_at = now() WHERE closed_at IS NULL").execute(db).await.map(drop)
}

/// The plans with these ids, in this order.
pub async fn plans(db: &mut Connection, ids: &[Uuid]) -> Result<Vec<StoredPlan>> {
    let sql =
        "SELECT to_json(plans) FROM unnest($1) WITH ORDINALITY AS wanted (plan_id, place) JOIN plans USING (plan_id)
               ORDER BY place";
    all(db, select(sql).bind(ids.to_vec())).await
}

pub async fn save_plans(db: &mut Connection, plans: &[&StoredPlan]) -> Result<()> {
    let sql = "INSERT INTO plans (plan_id, plan, pool) SELECT * FROM unnest($1, $2::json[], $3::json[])
               ON CONFLICT (plan_id) DO UPDATE SET plan = excluded.plan, pool = excluded.pool";
    write_columns!(db, sql, plans, |stored| [
        stored.plan_id,
        json(&stored.plan)?,
        stored.pool.as_ref().map(json).transpose()?
    ])
}
