//! Plans as people and machines read them. Nothing here does I/O.
//!
//! ```text
//! Layout ─▶ drawing ─▶ pages ─┬▶ Canvas ─▶ svg or pdf
//!    ├────▶ steps ─▶ cut_list ┘    ▲
//!    ├────▶ labels ────────────────┘
//!    └────▶ dxf, csv, text
//! ```

mod canvas;
mod captions;
pub mod csv;
mod cut_list;
mod document;
mod drawing;
mod dxf;
mod flow;
mod font;
mod format;
mod geometry;
mod labels;
mod names;
mod pages;
mod pdf;
pub mod steps;
pub mod svg;
pub mod table;
#[cfg(test)]
mod tests;
pub mod text;

pub use self::document::{Document, PlanView};
pub use self::format::Format;
#[cfg(feature = "service")]
pub use self::names::keys;
