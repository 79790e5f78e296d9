//! Reading other people's vector files in place. A [`Mapping`] says where each field is; every
//! syntax is first read into the same [`tree`].

mod cases;
mod fields;
mod mapping;
mod path;
pub mod propose;
mod read;
mod tree;

pub use cases::import;
pub use mapping::Mapping;
