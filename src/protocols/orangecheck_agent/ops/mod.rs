//! The ops, their fields, and how far answers may differ.

pub mod leeway;
pub mod names;
pub mod needs;
pub mod pairings;
pub mod request;
pub mod table;
