//! The implementations under test. The main type is [`Adapter`].

mod answer;

pub use answer::{Adapter, Answer, OpError};
