//! Text that waits on disk until the totals that go before it are known.

use std::fs::File;
use std::io::{self, BufReader, BufWriter, Read, Seek, Write};

/// One section for each adapter. The first failed write is given when it is read back.
pub struct Spool {
    file: io::Result<BufWriter<File>>,
    sections: Vec<u64>,
}

impl Spool {
    pub fn new() -> Self {
        Self {
            file: tempfile::tempfile().map(|file| BufWriter::with_capacity(1 << 16, file)),
            sections: Vec::new(),
        }
    }

    pub fn start_section(&mut self) {
        self.sections.push(0);
    }

    pub fn is_section_empty(&self) -> bool {
        self.sections.last() == Some(&0)
    }

    pub fn push(&mut self, text: &str) {
        if let (Ok(file), Some(length)) = (&mut self.file, self.sections.last_mut()) {
            *length += text.len() as u64;
            if let Err(error) = file.write_all(text.as_bytes()) {
                self.file = Err(error);
            }
        }
    }

    pub fn copy_section(&mut self, section: usize, out: &mut dyn Write) -> io::Result<()> {
        let file = self
            .file
            .as_mut()
            .map_err(|error| io::Error::other(format!("temporary file: {error}")))?;
        file.seek(io::SeekFrom::Start(self.sections[..section].iter().sum()))?;
        let section = file.get_ref().take(self.sections[section]);
        io::copy(&mut BufReader::with_capacity(1 << 18, section), out).map(drop)
    }
}
