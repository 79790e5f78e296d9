//! Running cases through adapters and judging the answers.

pub mod judge;
