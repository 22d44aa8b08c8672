//! Who may do what over HTTP.

use serde::{Deserialize, Serialize};

/// What a token is for.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "snake_case")]
pub enum Role {
    /// Everything.
    Admin,
    /// Reads everything; places and cancels orders, and books receipts.
    Erp,
    /// Reads everything; books stock, releases batches, takes stations down and up.
    Warehouse,
    /// Reads everything.
    Viewer,
    /// Reads and reports one station's jobs.
    Station,
}

impl std::fmt::Display for Role {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.serialize(f)
    }
}

/// The holder of a token.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Caller {
    /// Stands as the actor in the ledger.
    pub name: String,
    pub role: Role,
    /// Set for the role `station`.
    pub station_id: Option<String>,
}
