//! The checks and repairs that every format's points go through.

use crate::import::{GREATEST_POINT_COUNT, ImportError};
use crate::numeric::capped_median;
use crate::trace::{Detector, DetectorRole};

pub const LEAST_POINT_COUNT: usize = 10;

#[derive(Clone, Copy)]
pub struct Point {
    /// The line of the file, counted from 1.
    pub line: usize,
    pub position: f64,
    pub signal: f64,
}

/// A detector whose axis ascends strictly. What was mended is added to `notices`.
pub fn detector(name: &str, mut points: Vec<Point>, notices: &mut Vec<String>) -> Result<Detector, ImportError> {
    if points.len() > GREATEST_POINT_COUNT {
        return Err(ImportError::TooManyPoints);
    }
    if let Some(point) = points.iter().find(|point| point.position.abs() > 1e9 || point.signal.abs() > 1e30) {
        return Err(ImportError::Magnitude(point.line));
    }
    if capped_median(points.windows(2).map(|pair| pair[1].position - pair[0].position), 0.0) < 0.0 {
        points.reverse();
    }
    if let Some(pair) = points.windows(2).find(|pair| pair[1].position < pair[0].position) {
        return Err(ImportError::AxisTurns(pair[1].line.max(pair[0].line)));
    }
    let (mut axis, mut signal) = (Vec::with_capacity(points.len()), Vec::with_capacity(points.len()));
    for group in points.chunk_by(|a, b| a.position == b.position) {
        axis.push(group[0].position);
        signal.push(group.iter().map(|point| point.signal).sum::<f64>() / group.len() as f64);
    }
    if axis.len() < LEAST_POINT_COUNT || axis[axis.len() - 1] - axis[0] < 1e-6 {
        return Err(ImportError::NoTable);
    }

    if axis.len() < points.len() {
        notify(
            notices,
            format!("{} rows repeat a time or volume; their signals were averaged.", points.len() - axis.len()),
        );
    }
    let detector = Detector { name: name.to_owned(), role: DetectorRole::from_name(name), axis, signal };
    if let Some(gap) = detector.gaps().first() {
        notify(notices, format!("The data has a gap from {} to {}, bridged by a straight line.", gap.from, gap.to));
    }
    let axis = &detector.axis;
    let (first, last) = (axis[0], axis[axis.len() - 1]);
    let mean_step = (last - first) / (axis.len() - 1) as f64;
    if !notices.iter().any(|notice| notice.contains("left out") || notice.contains("gap"))
        && (0..).zip(axis).any(|(i, position)| (position - first - f64::from(i) * mean_step).abs() > 2.0 * mean_step)
    {
        notify(notices, "The steps of the time or volume are uneven, so the trace is resampled.".to_owned());
    }
    Ok(detector)
}

/// Says which rows had no usable number, if there are any.
pub fn report_skipped(lines: &[usize], notices: &mut Vec<String>) {
    match lines {
        [] => {}
        [line] => notify(notices, format!("Line {line} lacks a number and was left out.")),
        [first, ..] => {
            notify(notices, format!("{} lines lack a number and were left out, from line {first}.", lines.len()))
        }
    }
}

/// Says so if a detector has fewer points than its file states.
pub fn report_shortfall(detector: &Detector, stated: Option<f64>, notices: &mut Vec<String>) {
    let (name, count) = (&detector.name, detector.signal.len());
    notices.extend(
        stated
            .filter(|stated| *stated > count as f64)
            .map(|stated| format!("{name} has {count} of {stated} points: the file may be cut short.")),
    );
}

/// Adds a notice once, however many detectors give cause for it.
pub fn notify(notices: &mut Vec<String>, notice: String) {
    if !notices.contains(&notice) {
        notices.push(notice);
    }
}

/// Numbers the detectors that share a name, so that each can be asked for.
pub fn distinguish(detectors: &mut [Detector]) {
    let names: Vec<String> = detectors.iter().map(|detector| detector.name.clone()).collect();
    for (i, detector) in detectors.iter_mut().enumerate() {
        let earlier = names[..i].iter().filter(|name| **name == detector.name).count();
        if earlier > 0 {
            detector.name = format!("{} ({})", detector.name, earlier + 1);
        }
    }
}
