//! The file that a stamp is about.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::path::Path;

use sha2::{Digest, Sha256};

use crate::engine::support::error::{InFile, Result};

/// A file's `content_hash` and `content_length`. It is streamed, so it may be of any size.
pub fn measure(path: &Path) -> Result<(String, u64)> {
    let source: Box<dyn Read> = if path == Path::new("-") {
        Box::new(io::stdin().lock())
    } else {
        Box::new(File::open(path).in_file(path)?)
    };
    let mut source = BufReader::with_capacity(1 << 16, source);
    let (mut hash, mut length) = (Sha256::new(), 0);
    loop {
        let chunk = source.fill_buf().in_file(path)?;
        let size = chunk.len();
        if size == 0 {
            return Ok((format!("sha256:{}", hex::encode(hash.finalize())), length));
        }
        hash.update(chunk);
        length += size as u64;
        source.consume(size);
    }
}
