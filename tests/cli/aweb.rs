//! `canoncheck aweb`.
