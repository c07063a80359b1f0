//! `elugram inspect`

use std::path::{Path, PathBuf};

use clap::Args;
use elugram::import::Export;
use elugram::trace::Detector;
use serde_json::json;

use crate::Outcome;
use crate::batch::for_all;
use crate::options::TableArguments;
use crate::output::{print, warn};

#[derive(Args)]
pub struct Arguments {
    /// A file, a folder or a zip archive
    file: PathBuf,
    #[command(flatten)]
    table: TableArguments,
}

pub fn run(Arguments { file, table }: &Arguments) -> Outcome {
    for_all(std::slice::from_ref(file), &table.layout(), |file, export| inspect(file, &export))
}

fn inspect(file: &Path, export: &Export) -> Outcome {
    let describe = |detector: &Detector| {
        let (min, max) = detector.extremes();
        json!({
            "name": detector.name, "role": detector.role, "points": detector.signal.len(), "min": min, "max": max,
            "start": detector.axis.first(), "end": detector.axis.last(),
        })
    };
    let summary = json!({
        "file": file.to_string_lossy(),
        "format": export.format,
        "notices": export.notices,
        "sample": export.run.sample_name,
        "unit": export.run.unit,
        "flow": export.run.flow,
        "detectors": export.run.detectors.iter().map(describe).collect::<Vec<_>>(),
    });
    warn(file, &export.notices);
    print(&format!("{summary:#}\n"))
}
