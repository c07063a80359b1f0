//! Files saved by released versions, which must open for good. Never edit those in `tests/frozen`.

use elugram::analysis::{ColumnCalibration, Method};
use elugram::project::{Stored, StoredError};
use serde_json::Value;

const CALIBRATION: &str = include_str!("../frozen/calibration-1.json");
const METHOD: &str = include_str!("../frozen/method-1.json");

/// Whether every value in `old` stands unchanged in `new`.
fn is_kept(old: &Value, new: &Value) -> bool {
    match old {
        Value::Object(fields) => fields.iter().all(|(key, value)| key == "version" || is_kept(value, &new[key])),
        _ => old == new,
    }
}

fn assert_opens_whole<T: Stored>(text: &str) {
    let saved_again = T::from_json(text.as_bytes()).unwrap().to_json();
    assert!(is_kept(&serde_json::from_str(text).unwrap(), &serde_json::from_str(&saved_again).unwrap()));
}

#[test]
fn version_1_opens_whole() {
    assert_opens_whole::<ColumnCalibration>(CALIBRATION);
    assert_opens_whole::<Method>(METHOD);
    assert_opens_whole::<elugram::import::Layouts>(include_str!("../frozen/layouts-1.json"));
}

#[test]
fn a_newer_or_damaged_file_is_refused() {
    let open = |text: &str| ColumnCalibration::from_json(text.as_bytes()).unwrap_err();
    assert!(matches!(
        open(&CALIBRATION.replace("\"version\": 1", "\"version\": 99")),
        StoredError::Newer { version: 99, .. }
    ));
    assert!(matches!(open(&CALIBRATION[..300]), StoredError::Damaged { .. }));
    assert_eq!(open(METHOD), StoredError::OtherFormat("calibration"));
}
