//! Going beyond pass and fail: whether vectors catch bugs, which bug an adapter has, and bugs that
//! no vector has.

pub mod diagnosis;
