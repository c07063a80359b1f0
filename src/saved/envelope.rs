//! What every saved file has: JSON that names its format and its version.

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::text::Phrase;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, thiserror::Error)]
pub enum StoredError {
    #[error("This is not an Elugram {0} file. Choose one that Elugram saved.")]
    OtherFormat(Phrase),
    #[error("This {kind} has format version {version}, from a newer Elugram. Open it with that version.")]
    Newer { kind: Phrase, version: u64 },
    #[error("This {kind} file is damaged: {cause}. Save it again from its source.")]
    Damaged { kind: Phrase, cause: String },
}

#[derive(Serialize, Deserialize)]
struct Envelope<T> {
    format: String,
    version: u64,
    #[serde(flatten)]
    content: T,
}

impl<'a, T: Stored> Envelope<&'a T> {
    fn of(content: &'a T) -> Self {
        Self { format: format!("elugram-{}", T::KIND), version: content.version(), content }
    }
}

pub trait Stored: Serialize + DeserializeOwned {
    const KIND: &'static str;
    /// The newest version that can be opened.
    const VERSION: u64;

    /// The version under which it is written.
    fn version(&self) -> u64 {
        Self::VERSION
    }

    /// Whether `bytes` claim to be such a file, whole or not.
    fn is_claimed_by(bytes: &[u8]) -> bool {
        let head = String::from_utf8_lossy(&bytes[..bytes.len().min(200)]);
        head.contains(&format!("\"elugram-{}\"", Self::KIND))
    }

    fn to_json(&self) -> String {
        // Structs of numbers and strings always serialise.
        serde_json::to_string_pretty(&Envelope::of(self)).unwrap_or_default() + "\n"
    }

    fn to_compact_json(&self) -> String {
        serde_json::to_string(&Envelope::of(self)).unwrap_or_default()
    }

    fn from_json(bytes: &[u8]) -> Result<Self, StoredError> {
        let kind = Self::KIND;
        let damaged = |error: serde_json::Error| StoredError::Damaged { kind: kind.into(), cause: error.to_string() };
        let bytes = bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(bytes);
        let envelope: Envelope<serde_json::Value> = serde_json::from_slice(bytes).map_err(|error| {
            if Self::is_claimed_by(bytes) { damaged(error) } else { StoredError::OtherFormat(kind.into()) }
        })?;
        if envelope.format != format!("elugram-{kind}") {
            return Err(StoredError::OtherFormat(kind.into()));
        }
        if envelope.version > Self::VERSION {
            return Err(StoredError::Newer { kind: kind.into(), version: envelope.version });
        }
        serde_json::from_value(envelope.content).map_err(damaged)
    }
}
