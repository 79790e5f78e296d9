//! The golden files.

mod actions;
mod chains;
mod delegations;
mod messages;
mod revocations;
mod scopes;
mod sheet;
mod signatures;
mod subscopes;

use crate::engine::vector::VectorFile;

pub fn files() -> Vec<VectorFile> {
    let sheets = [
        messages::built(),
        messages::documents(),
        scopes::sheet(),
        subscopes::sheet(),
        delegations::sheet(),
        actions::sheet(),
        chains::sheet(),
        revocations::sheet(),
        signatures::sheet(),
    ];
    sheets.into_iter().map(|sheet| sheet.file).collect()
}
