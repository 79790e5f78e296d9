//! `canoncheck veribiota`.
