//! A terminal for a saw that cuts in no time: it follows its queue and reports every piece.
//!
//! ```sh
//! NATS_URL=… cargo run --example terminal -- saw-1
//! ```

mod common;

use std::collections::HashMap;

use anyhow::{Context, Result};
use futures_util::TryStreamExt;
use serde_json::{Value, json};

#[tokio::main]
async fn main() -> Result<()> {
    let station = std::env::args().nth(1).context("give the station's id")?;
    let (jetstream, mut events) = common::connect(&station, &format!("kumex.out.station.{station}.>")).await?;
    let send = async |what: &str, body: Value| {
        anyhow::Ok(
            jetstream.publish(format!("kumex.in.station.{station}.{what}"), body.to_string().into()).await?.await?,
        )
    };
    // It keeps nothing over a restart, so it asks for its jobs again.
    send("hello", json!({})).await?;

    let mut jobs: HashMap<Value, Value> = HashMap::new();
    while let Some(message) = events.try_next().await? {
        let event: Value = serde_json::from_slice(&message.payload)?;
        let is_latest = message.info().map_err(anyhow::Error::from_boxed)?.pending == 0;
        match message.subject.rsplit('.').next() {
            Some("job") => drop(jobs.insert(event["job_id"].clone(), event)),
            Some("withdrawn") => drop(jobs.remove(&event["job_id"])),
            Some("refused") => eprintln!("report {} is refused: {}", event["report_id"], event["reason"]),
            // An older queue may name jobs that have been withdrawn since.
            Some("queue") if is_latest => {
                for job in event["job_ids"].as_array().into_iter().flatten().filter_map(|id| jobs.remove(id)) {
                    for piece in 1..=job["layout"]["count"].as_u64().unwrap_or(0) {
                        for state in ["started", "done"] {
                            // An id that follows from the report makes it safe to send twice.
                            let report_id = format!("{}-{piece}-{state}", job["job_id"].as_str().unwrap_or_default());
                            send("reported", json!({"report_id": report_id, "job_id": job["job_id"], "piece": piece, "state": state})).await?;
                        }
                    }
                    println!(
                        "cut {} of {} for {}",
                        job["layout"]["count"], job["layout"]["stock_id"], job["order_ids"]
                    );
                }
            }
            _ => {}
        }
        message.ack().await.map_err(anyhow::Error::from_boxed)?;
    }
    Ok(())
}
