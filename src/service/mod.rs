//! The use cases, one a file. NATS, HTTP and the command line are doors to them.

pub mod imposition;
pub mod quote;
pub mod sizes;

#[cfg(feature = "service")]
pub mod audit;
#[cfg(feature = "service")]
pub mod background;
#[cfg(feature = "service")]
pub mod engine;
#[cfg(feature = "service")]
pub mod health;
#[cfg(feature = "service")]
pub mod message;
#[cfg(feature = "service")]
pub mod place;
#[cfg(feature = "service")]
pub mod schedule;
#[cfg(feature = "service")]
pub mod sessions;
#[cfg(feature = "service")]
pub mod start;
#[cfg(feature = "service")]
pub mod stations;
#[cfg(feature = "service")]
pub mod tokens;
#[cfg(feature = "service")]
pub mod views;

#[cfg(feature = "service")]
mod adopt;
#[cfg(feature = "service")]
mod booking;
#[cfg(feature = "service")]
mod books;
#[cfg(feature = "service")]
mod bury;
#[cfg(feature = "service")]
mod cancel;
#[cfg(feature = "service")]
mod dispatch;
#[cfg(feature = "service")]
mod pooling;
#[cfg(feature = "service")]
mod report;
#[cfg(feature = "service")]
mod settle;
#[cfg(feature = "service")]
mod supply;
#[cfg(feature = "service")]
mod take_back;
