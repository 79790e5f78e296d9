//! Going beyond pass and fail: whether vectors catch bugs, which bug an adapter has, and bugs that
//! no vector has.

pub mod audit;
pub mod diagnosis;
pub mod disagreement;
pub mod faulty;
pub mod fuzz;
pub mod interop;
mod mutate;
pub mod pairs;
pub mod requests;
pub mod shrink;
mod slips;
pub mod swept;
pub mod wrapped;
