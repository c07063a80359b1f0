//! The options for the kernel and its inversion.

use std::path::PathBuf;

use clap::Args;
use elugram::analysis::{CalibrationSettings, Integration, Method, PeakFacts, estimate_from_peak};
use elugram::broadening::{Correction, EstimateError, Filter, Inversion, Kernel, Preset, Shape, Weight};
use elugram::import::Layout;
use elugram::numeric::Line;
use elugram::text::Named;

use crate::Outcome;
use crate::files::{about, read_export};
use crate::options::values::{count, decimal, line, named};

#[derive(Args)]
#[command(next_help_heading = "Band broadening")]
pub struct CorrectionArguments {
    /// The kernel's Gaussian width, σ = A + B·V
    #[arg(long, value_name = "A[,B]", allow_hyphen_values = true, value_parser = line, group = "kernel")]
    sigma: Option<Line>,
    /// The kernel's tail, τ = A + B·V [default: 0]
    #[arg(long, value_name = "A[,B]", allow_hyphen_values = true, value_parser = line, requires = "sigma")]
    tau: Option<Line>,
    /// The shape of the kernel that --sigma or --kernel-from gives [default: emg]
    #[arg(long, value_name = "NAME", value_parser = named::<Shape>(), requires = "kernel", conflicts_with = "preset")]
    shape: Option<Shape>,
    /// Fit the kernel to the peak of this ultra-narrow standard
    #[arg(long, value_name = "FILE", group = "kernel")]
    kernel_from: Option<PathBuf>,
    /// The published kernel of a column
    #[arg(long, value_name = "NAME", value_parser = named::<Preset>(), group = "kernel")]
    preset: Option<Preset>,
    /// How the kernel is taken out [default: auto]
    #[arg(long, value_name = "NAME", value_parser = named::<Inversion>())]
    inversion: Option<Inversion>,
    /// noise, self-consistent, evidence, or a number: λ, the passes, or tung's smoothing in mL [default: the inversion's usual rule]
    #[arg(long, value_name = "RULE|NUMBER")]
    weight: Option<Weight>,
    /// For tung: the number of passes [default: 0.5 over the damping, else 6]
    #[arg(long, value_name = "N", value_parser = count)]
    passes: Option<u32>,
    /// For tung: the damping of each pass [default: 0.5 over the passes]
    #[arg(long, value_name = "D", value_parser = decimal)]
    damping: Option<f64>,
    /// For svf [default: heaviside]
    #[arg(long, value_name = "NAME", value_parser = named::<Filter>())]
    filter: Option<Filter>,
    /// For reg2, local-reg2 and tung: allow no negative value
    #[arg(long)]
    non_negative: bool,
    /// The detector's response falls as 1/(1 + K·signal)
    #[arg(long, value_name = "K", allow_hyphen_values = true, value_parser = decimal)]
    response: Option<f64>,
}

impl CorrectionArguments {
    /// `method` says how to read the run of --kernel-from.
    pub fn kernel(&self, method: &Method, layout: &Layout) -> Outcome<Option<Kernel>> {
        let shape = self.shape.unwrap_or_default();
        let Some(file) = &self.kernel_from else {
            let typed = self.sigma.map(|sigma| Kernel::Linear { shape, sigma, tau: self.tau.unwrap_or_default() });
            return Ok(typed.or(self.preset.map(Kernel::Preset)));
        };
        let method = Method { integration: Integration::automatic(), ..method.for_reading() };
        let estimates = estimate_from_peak(
            &read_export(file, layout)?,
            &method,
            &PeakFacts::default(),
            &CalibrationSettings::default(),
        );
        let fit = estimates
            .map_err(|error| about(file, error))?
            .into_iter()
            .find(|estimate| estimate.name == format!("{}-fit", shape.name()));
        let widths = fit
            .map_or(Err(EstimateError::NoPeak), |fit| fit.widths)
            .map_err(|reason| about(file, format!("Its peak gives no kernel: {reason}.")))?;
        Ok(Some(Kernel::Linear { shape, sigma: Line::constant(widths.sigma), tau: Line::constant(widths.tau) }))
    }

    pub fn apply(&self, saved: Correction) -> Outcome<Correction> {
        let inversion = self.inversion.unwrap_or(saved.inversion);
        let restricted = [
            (
                self.passes.is_some() || self.damping.is_some(),
                inversion == Inversion::Tung,
                "--passes and --damping are for --inversion tung",
            ),
            (self.filter.is_some(), inversion == Inversion::Svf, "--filter is for --inversion svf"),
            (
                self.non_negative,
                inversion.can_be_bounded(),
                "--non-negative is for --inversion reg2, local-reg2 or tung",
            ),
        ];
        if let Some((.., rule)) = restricted.iter().find(|(is_given, applies, _)| *is_given && !applies) {
            return Err(format!("{rule}. Choose that inversion, or leave the option out."));
        }
        let correction = Correction {
            inversion,
            // One inversion's weight means nothing to another.
            weight: self.weight.unwrap_or(if inversion == saved.inversion { saved.weight } else { Weight::Auto }),
            passes: self.passes.or(saved.passes),
            damping: self.damping.or(saved.damping),
            filter: self.filter.unwrap_or(saved.filter),
            non_negative: self.non_negative || saved.non_negative,
            response: self.response.unwrap_or(saved.response),
        };
        correction.check().map(|()| correction).map_err(|error| error.to_string())
    }
}
