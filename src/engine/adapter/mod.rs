//! The implementations under test. A [`Spec`] says how to reach one, and starting it gives a
//! [`Connection`]. One that runs in this process implements [`Adapter`].

mod answer;
mod connection;
mod driver;
mod health;
mod in_process;
mod launch;
mod one_shot;
mod panel;
mod persistent;
mod process;
pub mod reaper;
mod session;
pub mod stderr;
pub mod template;
pub mod wire;

pub use answer::{Adapter, Answer, OpError};
pub use connection::{Connection, DEFAULT_TIMEOUT, Gap, Kind, Spec, connect};
pub use driver::{Breakdown, Driver, Refill, Reply, Trouble, Work, ask};
pub use health::Finding;
pub use in_process::call_guarded;
pub use launch::Launch;
pub use panel::{Panel, Stop};
