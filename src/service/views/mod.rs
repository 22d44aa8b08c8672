//! What the books say, for those who ask.

pub mod batches;
pub mod jobs;
pub mod order;
pub mod stock;
