//! The `canoncheck` command from outside. These tests need only Rust and a POSIX shell.

#[path = "../common/mod.rs"]
mod common;

mod aweb;
mod harness;
mod jcs;
mod orangecheck;
mod veribiota;
