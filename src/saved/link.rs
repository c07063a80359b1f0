//! Links. All that one carries is in the URL's fragment, which no server is sent.
//!
//! A fragment is `example`, `simulator`, a paper's name, or `d=` or `simulator=` before a saved file
//! that is deflated and in URL-safe base64. That file names its own format and version.

use base64::Engine as _;
use base64::prelude::BASE64_URL_SAFE_NO_PAD;
use flate2::Compression;

use super::source::{deflate, inflate};
use super::{MethodFile, Project, SimulatorSetup, Stored, StoredError};
use crate::analysis::Paper;
use crate::text::Named;

const MOST_UNPACKED: usize = 4_000_000;

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum LinkError {
    #[error("It is cut short, damaged, or from a newer Elugram. Ask for it again, or for the project as a file.")]
    Damaged,
    #[error(transparent)]
    Newer(StoredError),
}

/// What a link opens.
#[derive(Clone, Debug, PartialEq)]
pub enum Target {
    Nothing,
    Example,
    Simulator(Box<SimulatorSetup>),
    /// A project, a method or a simulation, which is known to be whole.
    SavedFile(Vec<u8>),
}

impl Target {
    pub fn of(fragment: &str) -> Result<Self, LinkError> {
        Ok(match (fragment, Paper::named(fragment)) {
            ("", _) => Self::Nothing,
            ("example", _) => Self::Example,
            ("simulator", _) => Self::Simulator(Box::default()),
            (_, Ok(paper)) => Self::Simulator(Box::new(SimulatorSetup::of(paper))),
            _ => Self::SavedFile(unpacked(fragment)?),
        })
    }
}

/// The fragment that carries `content` under `key`.
pub fn packed(key: &str, content: &impl Stored) -> String {
    format!(
        "{key}={}",
        BASE64_URL_SAFE_NO_PAD.encode(deflate(content.to_compact_json().as_bytes(), Compression::best()))
    )
}

fn unpacked(fragment: &str) -> Result<Vec<u8>, LinkError> {
    let unpack = |(key, text): (&str, &str)| {
        let deflated = BASE64_URL_SAFE_NO_PAD.decode(text).ok().filter(|_| ["d", "simulator"].contains(&key))?;
        inflate(&deflated, MOST_UNPACKED)
    };
    let bytes = fragment.split_once('=').and_then(unpack).ok_or(LinkError::Damaged)?;
    let fault = if Project::is_claimed_by(&bytes) {
        Project::from_json(&bytes).err()
    } else if MethodFile::is_claimed_by(&bytes) {
        MethodFile::from_json(&bytes).err()
    } else if SimulatorSetup::is_claimed_by(&bytes) {
        SimulatorSetup::from_json(&bytes).err()
    } else {
        return Err(LinkError::Damaged);
    };
    match fault {
        None => Ok(bytes),
        Some(newer @ StoredError::Newer { .. }) => Err(LinkError::Newer(newer)),
        Some(_) => Err(LinkError::Damaged),
    }
}

/// The fragment of a text that is one of Elugram's links, to whatever copy of the page.
pub fn fragment_in(text: &str) -> Option<&str> {
    let (address, fragment) = text.trim().rsplit_once('#')?;
    let is_own = fragment.starts_with("d=") || fragment == "example" || is_for_simulator(fragment);
    (is_own && address.contains("://") && !address.contains('\n')).then_some(fragment)
}

/// Whether a fragment is the simulator's.
pub fn is_for_simulator(fragment: &str) -> bool {
    fragment.starts_with("simulator") || Paper::named(fragment).is_ok()
}
