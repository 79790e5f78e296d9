//! Going beyond pass and fail: whether vectors catch bugs, which bug an adapter has, and bugs that
//! no vector has.

pub mod audit;
pub mod diagnosis;
mod disagreement;
pub mod faulty;
pub mod fuzz;
pub mod interop;
mod mutate;
pub mod pairs;
pub mod requests;
mod shrink;
mod slips;
pub mod swept;
pub mod wrapped;
