//! The `canoncheck` command from outside. These tests need only Rust and a POSIX shell.

#[path = "../common/mod.rs"]
mod common;

mod aweb;
mod aweb_shipped;
mod bip322;
mod harness;
mod jcs;
mod jws;
mod orangecheck;
mod orangecheck_agent;
mod veribiota;
