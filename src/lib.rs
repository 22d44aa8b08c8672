//! Kumex is the back end of a cutting shop. The [`cutting`] module plans how to cut plates, bars and
//! sheets, and needs no server; build with `--no-default-features` to get it alone.

pub mod cutting;
#[cfg(feature = "cli")]
mod shop;
