//! What the books say, for those who ask.

pub mod batches;
pub mod comparison;
pub mod jobs;
pub mod order;
pub mod papers;
pub mod stock;
pub mod warehouse;
