//! Zip archives. The sizes that they declare are not trusted.

use std::io::{Cursor, Read};

use zip::ZipArchive;

use crate::import::{GREATEST_FILE_SIZE, ImportError, unreadable};

const MOST_MEMBERS: usize = 10_000;

/// A file's path in the archive, and its bytes.
pub type Member = (String, Result<Vec<u8>, ImportError>);

/// What operating systems and open spreadsheets leave in folders.
pub fn is_clutter(path: &str) -> bool {
    let name = path.rsplit(['/', '\\']).next().unwrap_or(path).to_lowercase();
    path.contains("__MACOSX/")
        || name.starts_with('.')
        || name.starts_with("~$")
        || ["", "thumbs.db", "desktop.ini"].contains(&name.as_str())
}

pub(in crate::import) fn open(bytes: &[u8]) -> Option<Result<ZipArchive<Cursor<&[u8]>>, ImportError>> {
    let is_zip = bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"PK\x05\x06");
    is_zip.then(|| {
        ZipArchive::new(Cursor::new(bytes)).map_err(|error| ImportError::damaged("zip archive or workbook", error))
    })
}

pub(in crate::import) fn is_workbook(archive: &ZipArchive<Cursor<&[u8]>>) -> bool {
    archive.index_for_name("xl/workbook.xml").is_some()
}

/// Every file, within the size limit together.
pub(in crate::import) fn members(archive: &mut ZipArchive<Cursor<&[u8]>>) -> Result<Vec<Member>, ImportError> {
    if archive.len() > MOST_MEMBERS {
        return Err(ImportError::TooManyFiles);
    }
    let (mut members, mut room) = (Vec::new(), GREATEST_FILE_SIZE);
    for index in 0..archive.len() {
        let name = archive
            .by_index_raw(index)
            .map_or(format!("file {}", index + 1), |file| String::from_utf8_lossy(file.name_raw()).into_owned());
        let mut bytes = Vec::new();
        let read = archive.by_index(index).and_then(|file| Ok(file.take(room as u64 + 1).read_to_end(&mut bytes)?));
        room = room.checked_sub(bytes.len()).ok_or(ImportError::TooLarge)?;
        members.push((name, read.map(|_| bytes).map_err(|error| ImportError::damaged("packed file", error))));
    }
    Ok(members)
}

/// The files in an archive of exports. `None` for anything else, even if it is a zip file inside.
pub fn unpack(name: &str, bytes: &[u8]) -> Option<Result<Vec<Member>, ImportError>> {
    let mut archive =
        match open(bytes).filter(|_| unreadable::by_name(name).is_none() && bytes.len() <= GREATEST_FILE_SIZE)? {
            Ok(archive) => Some(archive)
                .filter(|archive| !is_workbook(archive) && archive.index_for_name("[Content_Types].xml").is_none())?,
            Err(error) => return Some(Err(error)),
        };
    Some(members(&mut archive).and_then(|mut members| {
        members.retain(|(path, _)| !is_clutter(path));
        if members.is_empty() { Err(ImportError::Empty) } else { Ok(members) }
    }))
}
