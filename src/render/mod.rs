//! Plans as people read them.

pub mod table;
pub mod text;
