//! A value with a name and a reason. The main type is [`Awkward`].

/// One awkward value.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Awkward<T> {
    /// In `a-z`, `0-9` and `-`, and unique among the values for one sample.
    pub name: String,
    /// Ends the sentence "The field …".
    pub what: String,
    pub value: T,
}

impl<T> Awkward<T> {
    pub fn new(name: impl Into<String>, what: impl Into<String>, value: impl Into<T>) -> Self {
        Self { name: name.into(), what: what.into(), value: value.into() }
    }

    pub fn map<U>(self, change: impl FnOnce(T) -> U) -> Awkward<U> {
        Awkward { name: self.name, what: self.what, value: change(self.value) }
    }
}
