//! What several benchmarks share.

#![allow(dead_code, reason = "each benchmark that includes it uses a part")]

use std::error::Error;
use std::process::{Command, Stdio};

use serde_json::Value;

/// What a peer's Python `script` prints for an order, given so many seconds.
pub fn ask_peer(python: &str, script: &str, order: &Value, seconds: f64) -> Result<String, Box<dyn Error>> {
    let mut command = Command::new(python);
    command.args(["-c", script, &seconds.to_string()]);
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
    serde_json::to_writer(child.stdin.take().ok_or("the peer has no input")?, order)?;
    Ok(String::from_utf8(child.wait_with_output()?.stdout)?.trim().to_owned())
}

/// The most memory that a process has held, where Linux tells it.
pub fn peak_megabytes(process_id: u32) -> Option<u64> {
    let status = std::fs::read_to_string(format!("/proc/{process_id}/status")).ok()?;
    let kib: u64 = status.split_once("VmHWM:")?.1.split_whitespace().next()?.parse().ok()?;
    Some(kib * 1024 / 1_000_000)
}
