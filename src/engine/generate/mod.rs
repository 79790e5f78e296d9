//! Making vector files, and keeping copies of them in step.

pub mod changes;
pub mod draft;
pub mod export;
pub mod golden;
pub mod grow;
mod swept;
pub mod tree;
