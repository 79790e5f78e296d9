//! `canoncheck generate`.

use std::path::PathBuf;

use crate::generate::golden;
use crate::support::error::Result;
use crate::support::files;

/// Write the golden vector files
#[derive(clap::Args)]
pub struct Args {
    /// Where to write them
    #[arg(long, value_name = "DIR", default_value = "vectors")]
    out: PathBuf,
}

impl Args {
    pub fn run(self) -> Result<u8> {
        for file in golden::files()? {
            let path = self.out.join(format!("{}.json", file.name));
            files::write_atomic(&path, file.render().as_bytes())?;
        }
        Ok(0)
    }
}
