//! The bytes that a run was read from, as a project keeps them.

use std::io::{Read, Write};

use base64::Engine as _;
use base64::prelude::BASE64_STANDARD;
use flate2::Compression;
use flate2::read::DeflateDecoder;
use flate2::write::DeflateEncoder;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use crate::import::{Export, GREATEST_FILE_SIZE, ImportError, Layouts, import_file};

pub(super) fn deflate(bytes: &[u8], level: Compression) -> Vec<u8> {
    let mut encoder = DeflateEncoder::new(Vec::new(), level);
    // Writing to memory cannot fail.
    encoder.write_all(bytes).and_then(|()| encoder.finish()).unwrap_or_default()
}

/// `None` if they are damaged, or unpack to more than `most`.
pub(super) fn inflate(bytes: &[u8], most: usize) -> Option<Vec<u8>> {
    let mut unpacked = Vec::new();
    DeflateDecoder::new(bytes).take(most as u64 + 1).read_to_end(&mut unpacked).ok()?;
    (unpacked.len() <= most).then_some(unpacked)
}

#[derive(Debug, Serialize, Deserialize)]
pub struct Source {
    /// The start of the SHA-256 of `deflated`, in hexadecimal.
    pub key: String,
    #[serde(with = "serde_bytes")]
    deflated: Vec<u8>,
    /// The user's choices that bore on its reading.
    pub layouts: Layouts,
}

impl PartialEq for Source {
    fn eq(&self, other: &Self) -> bool {
        self.key == other.key && self.layouts == other.layouts
    }
}

impl Source {
    pub fn new(bytes: &[u8], layouts: Layouts) -> Self {
        Self::of_deflated(deflate(bytes, Compression::new(3)), layouts)
    }

    fn of_deflated(deflated: Vec<u8>, layouts: Layouts) -> Self {
        Self {
            key: Sha256::digest(&deflated)[..12].iter().map(|byte| format!("{byte:02x}")).collect(),
            deflated,
            layouts,
        }
    }

    /// `None` unless `text` is what `key` names.
    pub(super) fn from_text(key: &str, text: &str, layouts: Layouts) -> Option<Self> {
        Some(Self::of_deflated(BASE64_STANDARD.decode(text).ok()?, layouts)).filter(|source| source.key == key)
    }

    /// Reads it as it was read when it was added under the name `file`.
    pub fn export(&self, file: &str) -> Result<Export, ImportError> {
        let bytes = self.bytes().ok_or(ImportError::damaged("stored run", "it cannot be unpacked"))?;
        import_file(file, &bytes, &|shape| self.layouts.shapes.get(shape).cloned().unwrap_or_default())
    }

    pub fn text(&self) -> String {
        BASE64_STANDARD.encode(&self.deflated)
    }

    pub fn bytes(&self) -> Option<Vec<u8>> {
        inflate(&self.deflated, GREATEST_FILE_SIZE)
    }
}
