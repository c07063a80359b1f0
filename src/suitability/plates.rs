//! The plate count (ASTM D5296, 12.1).

use serde::{Deserialize, Serialize};

use super::{PeakShape, SuitabilityError};
use crate::trace::{Peak, Survey};

/// N = 16·(V/W)², Eq 1.
pub fn plate_number(volume: f64, tangent_width: f64) -> f64 {
    16.0 * (volume / tangent_width).powi(2)
}

pub fn check_column_length(length: f64) -> Result<f64, SuitabilityError> {
    if (10.0..=1e4).contains(&length) { Ok(length) } else { Err(SuitabilityError::ColumnLength(length)) }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct PlateCount {
    pub peak: PeakShape,
    /// Of all columns together, in mm.
    pub column_length: Option<f64>,
}

impl PlateCount {
    pub fn plates(&self) -> f64 {
        plate_number(self.peak.apex, self.peak.width())
    }

    /// N′ = N/L, Eq 2.
    pub fn per_metre(&self) -> Option<f64> {
        self.column_length.map(|length| 1000.0 * self.plates() / length)
    }

    /// 8·ln 2·(V/W½)², which equals Eq 1 for a Gaussian and flatters a peak that tails.
    pub fn half_height_plates(&self) -> f64 {
        8.0 * std::f64::consts::LN_2 * (self.peak.apex / self.peak.half_height_width).powi(2)
    }
}

/// The tallest peak, or the substantial one nearest to a volume.
pub(crate) fn test_peak(survey: &Survey, near: Option<f64>) -> Result<Peak, SuitabilityError> {
    let peaks = survey.substantial_peaks().into_iter();
    let Some(near) = near else {
        return peaks.max_by(|a, b| a.prominence.total_cmp(&b.prominence)).ok_or(SuitabilityError::NoPeak);
    };
    let distance = |peak: &Peak| (peak.apex / near - 1.0).abs();
    let nearest = peaks.filter(|peak| distance(peak) <= 0.05).min_by(|a, b| distance(a).total_cmp(&distance(b)));
    nearest.ok_or(SuitabilityError::NoPeakNear(near))
}
