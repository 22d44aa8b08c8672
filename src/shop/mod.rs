//! The shop: its orders, stations and jobs. Nothing here does I/O.

pub mod calendar;
pub mod material;
pub mod order;
pub mod pool;
pub mod sequencing;
pub mod settings;
mod settings_error;
pub mod station;
