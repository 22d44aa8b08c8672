//! Seeded random histories of every command, with repeats and reordering.

mod model;
mod pooled;
mod whole_plates;
