//! The shop: its orders, stations and jobs. Nothing here does I/O.

pub mod calendar;
pub mod station;
