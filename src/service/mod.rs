//! The use cases, one a file. NATS, HTTP and the command line are doors to them.

pub mod imposition;
pub mod quote;
pub mod sizes;
