//! `canoncheck orangecheck`.
