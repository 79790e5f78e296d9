//! Streaming a `.jsonl` vector file. The main type is [`CaseStream`].

use std::fs::File;
use std::io::{self, BufRead, BufReader, Cursor, Read};
use std::path::{Path, PathBuf};

use super::Case;
use super::native::{self, Reading};
use crate::engine::primitives::json::{JsonError, JsonErrorKind};
use crate::engine::support::error::{Error, InFile, Result};
use crate::engine::support::files::{self, Encoding, MAX_FILE};

pub struct CaseStream {
    /// The `name` in the first line.
    pub name: String,
    /// The line last read, counting from 1.
    pub line: usize,
    path: PathBuf,
    reading: Reading,
    source: Box<dyn BufRead + Send>,
    encoding: Encoding,
    /// The line last read, as UTF-8 unless the file is damaged.
    text: Vec<u8>,
}

impl CaseStream {
    pub fn open(path: &Path, reading: &Reading) -> Result<Self> {
        let file = File::open(path).in_file(path)?;
        Self::new(path, Box::new(BufReader::with_capacity(1 << 16, file)), reading)
    }

    pub fn from_bytes(path: &Path, bytes: Vec<u8>, reading: &Reading) -> Result<Self> {
        Self::new(path, Box::new(Cursor::new(bytes)), reading)
    }

    fn new(path: &Path, mut source: Box<dyn BufRead + Send>, reading: &Reading) -> Result<Self> {
        let (encoding, mark) = files::sniff(source.fill_buf().in_file(path)?);
        source.consume(mark);
        let (name, text) = Default::default();
        let mut stream = Self {
            name,
            line: 0,
            path: path.to_owned(),
            reading: reading.clone(),
            source,
            encoding,
            text,
        };
        if !stream.advance()? {
            return Err(Error::in_file(
                path,
                "the file is empty; its first line needs `format` and `name`",
            ));
        }
        let header = stream.decode(Encoding::Utf8, stream.text.clone())?;
        stream.name = native::read_header(&header).map_err(|mut error| {
            if native::format_of(&header).is_none() {
                error.0.message +=
                    " (the first line of a .jsonl file holds only `format` and `name`)";
            }
            stream.place(error)
        })?;
        Ok(stream)
    }

    /// Makes `case` the next one, if there is one.
    pub fn read_into(&mut self, case: &mut Case) -> Result<bool> {
        if !self.advance()? {
            return Ok(false);
        }
        let read = native::read_line(&self.text, &self.reading, case);
        read.map(|()| true).map_err(|error| self.place(error))
    }

    fn place(&self, mut error: JsonError) -> Error {
        error.0.line = self.line;
        if error.0.kind == JsonErrorKind::InvalidUtf8 {
            error.0.message += "; save the file as UTF-8";
        }
        Error::in_file(&self.path, error)
    }

    /// Moves to the next line that is not blank.
    fn advance(&mut self) -> Result<bool> {
        loop {
            self.text.clear();
            self.line += 1;
            self.read_line().in_file(&self.path)?;
            if self.text.is_empty() {
                return Ok(false);
            }
            if self.text.len() > MAX_FILE {
                let cause = format!("longer than the limit of {} MiB", MAX_FILE >> 20);
                return Err(Error::at_line(&self.path, self.line, cause));
            }
            if self.encoding != Encoding::Utf8 {
                let raw = std::mem::take(&mut self.text);
                self.text = self.decode(self.encoding, raw)?.into_bytes();
            }
            self.text.truncate(self.text.trim_ascii_end().len());
            if !self.text.is_empty() {
                return Ok(true);
            }
        }
    }

    fn read_line(&mut self) -> io::Result<()> {
        let buffered = self.source.fill_buf()?;
        if self.encoding == Encoding::Utf8
            && let Some(end) = memchr::memchr(b'\n', buffered)
        {
            self.text.extend_from_slice(&buffered[..=end]);
            self.source.consume(end + 1);
            return Ok(());
        }
        let mut source = (&mut self.source).take(MAX_FILE as u64 + 2);
        let Encoding::Utf16 { big_endian } = self.encoding else {
            return source.read_until(b'\n', &mut self.text).map(drop);
        };
        // The byte 0x0A is also half of other characters.
        let line_feed = if big_endian { [0, b'\n'] } else { [b'\n', 0] };
        while source.read_until(b'\n', &mut self.text)? > 0 {
            source.by_ref().take(self.text.len() as u64 % 2).read_to_end(&mut self.text)?;
            if self.text.ends_with(&line_feed) {
                break;
            }
        }
        Ok(())
    }

    fn decode(&self, encoding: Encoding, raw: Vec<u8>) -> Result<String> {
        files::decode_as(encoding, raw)
            .map_err(|(_, cause)| Error::at_line(&self.path, self.line, cause))
    }
}
