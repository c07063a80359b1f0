//! One run under every correction, side by side.

use serde::{Deserialize, Serialize};

use crate::analysis::evaluate::corrected;
use crate::analysis::{Analyser, AnalysisError, Method, Prepared, Results};
use crate::broadening::{BroadeningError, Correction, Inversion, hamielec_factors, rotated_averages};
use crate::distribution::{Averages, Distribution};
use crate::text::Named;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Approach {
    Uncorrected,
    Hamielec,
    Rotation,
    Inversion(Inversion),
}

impl Approach {
    pub fn all() -> impl Iterator<Item = Self> {
        [Self::Uncorrected, Self::Hamielec, Self::Rotation].into_iter().chain(Inversion::all().map(Self::Inversion))
    }

    /// For programs, and for people.
    pub fn names(self) -> (&'static str, &'static str) {
        match self {
            Self::Uncorrected => ("uncorrected", "Uncorrected"),
            Self::Hamielec => ("hamielec", "Hamielec factors"),
            Self::Rotation => ("rotation", "Rotation"),
            Self::Inversion(inversion) => (inversion.name(), inversion.title()),
        }
    }
}

/// Masses are in g/mol. What an approach cannot give is `None`, and `note` says why.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Compared {
    pub mn: Option<f64>,
    pub mw: Option<f64>,
    pub mz: Option<f64>,
    pub dispersity: Option<f64>,
    /// The rms residual over the noise.
    pub misfit: Option<f64>,
    pub distribution: Option<Distribution>,
    pub note: String,
}

impl Compared {
    fn of(averages: Averages, note: &str) -> Self {
        let Averages { mn, mw, mz, dispersity, .. } = averages;
        Self { mn: Some(mn), mw: Some(mw), mz, dispersity: Some(dispersity), note: note.to_owned(), ..Self::default() }
    }

    pub fn failed(error: &AnalysisError) -> Self {
        Self { note: error.to_string(), ..Self::default() }
    }
}

/// The method's own inversion runs with its settings, and the others with their defaults.
pub fn compare(
    prepared: &Prepared,
    results: &Results,
    method: &Method,
    approach: Approach,
) -> Result<Compared, AnalysisError> {
    let kernel = method.kernel().ok_or(AnalysisError::NoKernel)?;
    prepared.require_peak()?;
    // The two corrections of the averages know only the kernel's core, and so start from the trace without its tail.
    let slices = match kernel.tail() {
        Some(tail) => prepared.between_limits(&tail.removed_from(&prepared.net(), prepared.limits)),
        None => results.slices.clone(),
    };
    let centroid = slices.moments().0;
    let profile = || kernel.check_apex(centroid).map(|()| kernel.at(centroid));
    Ok(match approach {
        Approach::Uncorrected => Compared {
            distribution: Some(results.uncorrected.distribution.clone()),
            ..Compared::of(results.uncorrected.averages, "The result that the standard defines.")
        },
        Approach::Hamielec => {
            let measured = match kernel.tail() {
                Some(_) => Averages::of(&slices, &results.curve)?,
                None => results.uncorrected.averages,
            };
            let factors = hamielec_factors(&profile()?, results.curve.steepness(centroid));
            let [mn, mw, mz] =
                [0, 1, 2].map(|j| Some([Some(measured.mn), Some(measured.mw), measured.mz][j]? * factors[j]?));
            let dispersity = mw.zip(mn).map(|(mw, mn)| mw / mn);
            if dispersity.is_some_and(|dispersity| dispersity < 1.0) {
                return Err(BroadeningError::NarrowerThanKernel.into());
            }
            let note = if factors.contains(&None) {
                "The kernel's tail is too long for this calibration's slope, so an average diverges."
            } else {
                "Multiplies each average by a factor; exact for a constant kernel and a straight calibration."
            };
            Compared { mn, mw, mz, dispersity, note: note.to_owned(), ..Compared::default() }
        }
        Approach::Rotation => Compared::of(
            rotated_averages(&slices, &profile()?, &results.curve)?,
            "Turns the calibration about the peak; exact for a log-normal sample and a Gaussian kernel.",
        ),
        Approach::Inversion(inversion) => {
            let usual =
                Correction { inversion, response: method.broadening.correction.response, ..Correction::default() };
            let settings =
                if inversion == method.broadening.correction.inversion { method.broadening.correction } else { usual };
            let done = corrected(
                prepared.invert(&prepared.net(), kernel, &settings, &Analyser::default())?,
                &results.curve,
                kernel,
            )?;
            Compared {
                misfit: Some(done.solution.misfit / done.solution.noise),
                distribution: Some(done.outcome.distribution),
                ..Compared::of(done.outcome.averages, &done.solution.description)
            }
        }
    })
}
