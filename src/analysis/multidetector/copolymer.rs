//! A run as a copolymer of two units.

use crate::analysis::{AnalysisError, Method};
use crate::detectors::{Aligned, DetectorError, Measures, Needs, Signal, unmix};

/// The concentrations of the whole and of unit A, if the method asks for them.
pub fn concentrations(channels: &[Aligned], method: &Method) -> Result<Option<[Signal; 2]>, AnalysisError> {
    let Some(responses) = &method.evaluation.copolymer else { return Ok(None) };
    let mut suitable =
        channels.iter().filter(|channel| matches!(channel.role, Measures::RefractiveIndex | Measures::Absorbance));
    let pair: [&Aligned; 2] =
        suitable.next().zip(suitable.next()).ok_or(DetectorError::NoChannel("second RI or UV detector".into()))?.into();
    let mut needs = Needs::default();
    let gains = pair.map(|channel| {
        let gain = channel.gain(&method.detectors, &mut needs) * if channel.is_turned { -1.0 } else { 1.0 };
        let given = responses
            .iter()
            .find(|(name, _)| name.eq_ignore_ascii_case(&channel.name))
            .map_or([None; 2], |(_, pair)| *pair);
        let what = if channel.role == Measures::Absorbance { "absorptivity" } else { "dn/dc" };
        [0, 1].map(|unit| {
            gain * needs.any(given[unit], format!("unit {}’s {what} for “{}”", ["A", "B"][unit], channel.name))
        })
    });
    needs.check()?;
    Ok(Some(unmix([&pair[0].signal(), &pair[1].signal()], gains)?))
}
