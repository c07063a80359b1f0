//! The options for a sample: its constants, its conditions, and the limits that it must meet.

use clap::Args;
use elugram::analysis::Method;
use elugram::calibration::MarkHouwink;
use elugram::suitability::Limit;

use super::values;
use crate::Outcome;

#[derive(Args)]
#[command(next_help_heading = "Conversion, conditions and limits")]
pub struct SampleArguments {
    /// The standards' Mark-Houwink constants, as in 1.41e-4,dL/g,0.7
    #[arg(long, value_name = "K,UNIT,A", value_parser = values::constants)]
    standards_constants: Option<MarkHouwink>,
    /// The sample's. They give Mv, and with the standards' they convert the masses
    #[arg(long, value_name = "K,UNIT,A", value_parser = values::constants)]
    sample_constants: Option<MarkHouwink>,
    /// The sample's concentration in mg/mL
    #[arg(long, value_name = "C", value_parser = values::amount)]
    concentration: Option<f64>,
    /// The volume injected, in µL
    #[arg(long, value_name = "V", value_parser = values::amount)]
    injection_volume: Option<f64>,
    /// The column's temperature in °C
    #[arg(long, value_name = "T", allow_hyphen_values = true, value_parser = values::temperature)]
    temperature: Option<f64>,
    /// The masses that part the sample into fractions [default: 500,1000]
    #[arg(long, value_name = "M[,M…]", value_delimiter = ',', value_parser = values::cut)]
    fractions: Vec<f64>,
    /// The shares, in %, whose masses to give [default: 10,50,90]
    #[arg(long, value_name = "P[,P…]", value_delimiter = ',', value_parser = values::percentile)]
    percentiles: Vec<f64>,
    /// A limit on mn, mw, mz, mp, mv, dispersity, below:M, above:M or percentile:P, as in mw=40000..60000 or below:500=..2; may be repeated
    #[arg(long, value_name = "QUANTITY=LEAST..GREATEST", value_parser = values::limit)]
    require: Vec<Limit>,
    /// Apply the limits to the corrected results
    #[arg(long)]
    require_of_corrected: bool,
}

impl SampleArguments {
    pub fn apply(&self, mut method: Method) -> Outcome<Method> {
        fn replace<T: Clone>(saved: &mut Vec<T>, given: &[T]) {
            if !given.is_empty() {
                *saved = given.to_vec();
            }
        }
        let Method { conversion, conditions, reporting, .. } = &mut method;
        conversion.standards = self.standards_constants.or(conversion.standards);
        conversion.sample = self.sample_constants.or(conversion.sample);
        conditions.concentration = self.concentration.or(conditions.concentration);
        conditions.injection_volume = self.injection_volume.or(conditions.injection_volume);
        conditions.temperature = self.temperature.or(conditions.temperature);
        replace(&mut reporting.cuts, &self.fractions);
        replace(&mut reporting.percentiles, &self.percentiles);
        replace(&mut reporting.limits, &self.require);
        reporting.judge_corrected |= self.require_of_corrected;
        Ok(method)
    }
}
