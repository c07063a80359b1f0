//! The most likely baseline through levels of unequal weight: a Kalman smoother.
//!
//! The baseline has a level b and a slope s in each cell, and both take random steps:
//!
//!   bᵢ = bᵢ₋₁ + sᵢ₋₁ + εᵢ,   sᵢ = sᵢ₋₁ + ηᵢ,   yᵢ = bᵢ + eᵢ.
//!
//! The first level and slope are free, so a straight line that is added to y is added to the result.

/// The variances of the first level and of the first slope, for levels that are of order one.
const FREE_START: (f64, f64) = (10.0, 0.01);

/// How freely a baseline moves from one cell to the next.
#[derive(Clone)]
pub(super) struct Freedom {
    /// The variance of ε, for each cell.
    pub level: Vec<f64>,
    /// The variance of η.
    pub slope: f64,
}

/// What the cells before one predict of it, and how far it departs from that.
struct Forecast {
    level: f64,
    variance: f64,
    /// Of the level with the slope.
    covariance: f64,
    miss: f64,
    variance_of_miss: f64,
}

impl Freedom {
    /// `variances` are those of e.
    pub fn baseline(&self, levels: &[f64], variances: &[f64]) -> Vec<f64> {
        let (mut level, mut slope, mut covariance) = (0.0, 0.0, 0.0);
        let (mut variance, mut slopes_variance) = FREE_START;
        let mut forecasts = Vec::with_capacity(levels.len());
        for ((observed, error), step) in levels.iter().zip(variances).zip(&self.level) {
            level += slope;
            variance += 2.0 * covariance + slopes_variance + step;
            covariance += slopes_variance;
            slopes_variance += self.slope;
            let (miss, variance_of_miss) = (observed - level, variance + error);
            forecasts.push(Forecast { level, variance, covariance, miss, variance_of_miss });
            level += variance / variance_of_miss * miss;
            slope += covariance / variance_of_miss * miss;
            slopes_variance -= covariance * covariance / variance_of_miss;
            covariance *= error / variance_of_miss;
            variance *= error / variance_of_miss;
        }

        // Going back, each forecast is moved by the pull of all later misses on its level and its slope.
        let (mut on_level, mut on_slope) = (0.0, 0.0);
        let mut baseline = vec![0.0; levels.len()];
        for (height, forecast) in baseline.iter_mut().zip(forecasts).rev() {
            let Forecast { level, variance, covariance, miss, variance_of_miss } = forecast;
            let explained = (variance + covariance) * on_level + covariance * on_slope;
            on_slope += on_level;
            on_level += (miss - explained) / variance_of_miss;
            *height = level + variance * on_level + covariance * on_slope;
        }
        baseline
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A level that takes random steps is bridged straight. A slope that does so gives a cubic spline, which holds a parabola.
    #[test]
    fn a_gap_is_bridged_by_a_chord_or_by_a_spline() {
        let parabola: Vec<f64> = (0..=100).map(|i| (f64::from(i) / 100.0).powi(2)).collect();
        let variances: Vec<f64> = (0..=100).map(|i| if 30 < i && i < 70 { 1e9 } else { 1e-12 }).collect();
        let middle =
            |level: f64, slope: f64| Freedom { level: vec![level; 101], slope }.baseline(&parabola, &variances)[50];
        assert!((middle(1e-4, 0.0) - (0.09 + 0.49) / 2.0).abs() < 1e-6);
        assert!((middle(0.0, 1e-4) - 0.25).abs() < 1e-5);
    }
}
