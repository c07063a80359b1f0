//! Zip archives. The sizes that they declare are not trusted.

use std::io::{Cursor, Read};

use encoding_rs::SHIFT_JIS;
use zip::ZipArchive;
use zip::result::ZipError;

use crate::import::{GREATEST_FILE_SIZE, ImportError, text, unreadable};

const MOST_MEMBERS: usize = 10_000;

/// A file's path in the archive, and its bytes.
pub type Member = (String, Result<Vec<u8>, ImportError>);

type Archive<'a> = ZipArchive<Cursor<&'a [u8]>>;

/// What operating systems and open spreadsheets leave in folders.
pub fn is_clutter(path: &str) -> bool {
    let name = path.rsplit(['/', '\\']).next().unwrap_or(path).to_lowercase();
    path.contains("__MACOSX/")
        || name.starts_with('.')
        || name.starts_with("~$")
        || ["", "thumbs.db", "desktop.ini"].contains(&name.as_str())
}

pub(in crate::import) fn open(bytes: &[u8]) -> Option<Result<Archive<'_>, ImportError>> {
    let is_zip = bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"PK\x05\x06");
    is_zip.then(|| {
        ZipArchive::new(Cursor::new(bytes)).map_err(|error| ImportError::damaged("zip archive or workbook", error))
    })
}

/// Some programs write a workbook's paths with backslashes, or in another letter case.
fn has_part(archive: &Archive, path: &str) -> bool {
    let is_same = |(a, b): (&u8, u8)| a.eq_ignore_ascii_case(&b) || (*a, b) == (b'\\', b'/');
    archive.file_names_raw().any(|name| name.len() == path.len() && name.iter().zip(path.bytes()).all(is_same))
}

pub(in crate::import) fn is_workbook(archive: &Archive) -> bool {
    has_part(archive, "xl/workbook.xml")
}

/// Each member's path, with slashes. A name that is not UTF-8 is in the code page of the computer that packed it, which
/// the archive does not record: Shift-JIS if the names read as Japanese, and otherwise the format's own, CP437.
fn paths(archive: &Archive) -> Vec<String> {
    let legacy: Vec<&[u8]> = archive.file_names_raw().filter(|name| str::from_utf8(name).is_err()).collect();
    let is_japanese = text::is_japanese(&legacy.join(&b'\n'));
    let path = |(index, raw): (usize, &[u8])| match str::from_utf8(raw) {
        Ok(name) => name.to_owned(),
        Err(_) if is_japanese => SHIFT_JIS.decode_without_bom_handling(raw).0.into_owned(),
        Err(_) => match archive.name_for_index(index) {
            Some(Ok(name)) => name.into_owned(),
            _ => format!("file {}", index + 1),
        },
    };
    archive.file_names_raw().enumerate().map(|member| path(member).replace('\\', "/")).collect()
}

/// Every file, within the size limit together.
pub(in crate::import) fn members(archive: &mut Archive) -> Result<Vec<Member>, ImportError> {
    if archive.len() > MOST_MEMBERS {
        return Err(ImportError::TooManyFiles);
    }
    let (mut members, mut room) = (Vec::new(), GREATEST_FILE_SIZE);
    for (index, path) in paths(archive).into_iter().enumerate() {
        let is_locked = archive.by_index_raw(index).is_ok_and(|file| file.encrypted());
        let mut bytes = Vec::new();
        let read = archive.by_index(index).and_then(|file| Ok(file.take(room as u64 + 1).read_to_end(&mut bytes)?));
        room = room.checked_sub(bytes.len()).ok_or(ImportError::TooLarge)?;
        let refusal = |error| match error {
            _ if is_locked => ImportError::Password("zip archive".into()),
            ZipError::CompressionMethodNotSupported(_) | ZipError::UnsupportedArchive(_) => ImportError::Foreign {
                kind: "a file that is packed by another method than Deflate".into(),
                remedy: "Unpack the archive, and add the exports in it".into(),
            },
            _ => ImportError::damaged("packed file", error),
        };
        members.push((path, read.map(|_| bytes).map_err(refusal)));
    }
    Ok(members)
}

/// The files in an archive of exports. `None` for anything else, even if it is a zip file inside.
pub fn unpack(name: &str, bytes: &[u8]) -> Option<Result<Vec<Member>, ImportError>> {
    let mut archive =
        match open(bytes).filter(|_| unreadable::by_name(name).is_none() && bytes.len() <= GREATEST_FILE_SIZE)? {
            Ok(archive) => {
                Some(archive).filter(|archive| !is_workbook(archive) && !has_part(archive, "[Content_Types].xml"))?
            }
            Err(error) => return Some(Err(error)),
        };
    Some(members(&mut archive).and_then(|mut members| {
        members.retain(|(path, _)| !is_clutter(path));
        match members.first() {
            None => Err(ImportError::Empty),
            // One password gets one message.
            Some((_, Err(locked @ ImportError::Password(_)))) if members.iter().all(|(_, bytes)| bytes.is_err()) => {
                Err(locked.clone())
            }
            Some(_) => Ok(members),
        }
    }))
}
