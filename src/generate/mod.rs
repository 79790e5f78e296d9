//! Making vector files.

pub mod golden;
