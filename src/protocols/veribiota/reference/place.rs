//! Where a value is in an artifact, for messages.

use std::fmt;

use crate::engine::support::text::quote;

/// A path such as `checks[1].tolerance`. It costs nothing until it is shown.
pub enum Place<'a> {
    Top,
    Member(&'a Place<'a>, &'a str),
    Element(&'a Place<'a>, usize),
}

impl<'a> Place<'a> {
    pub fn member(&'a self, name: &'a str) -> Self {
        Self::Member(self, name)
    }

    pub fn element(&'a self, index: usize) -> Self {
        Self::Element(self, index)
    }

    fn path(&self) -> String {
        match self {
            Self::Top => String::new(),
            Self::Member(Self::Top, name) => (*name).to_owned(),
            Self::Member(parent, name) => format!("{}.{name}", parent.path()),
            Self::Element(parent, index) => format!("{}[{index}]", parent.path()),
        }
    }
}

impl fmt::Display for Place<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Top => f.write_str("the artifact"),
            _ => f.write_str(&quote(&self.path())),
        }
    }
}
