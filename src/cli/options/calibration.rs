//! What a calibration records beside its curve.

use clap::Args;
use elugram::analysis::Logbook;
use elugram::calibration::Certified;
use elugram::text::{check_date, date_at};

use super::values;
use crate::now;

#[derive(Args)]
#[command(next_help_heading = "Logbook")]
pub struct LogbookArguments {
    /// The day of the calibration, as in 2026-03-31 [default: today]
    #[arg(long, value_parser = check_date)]
    date: Option<String>,
    /// The columns and the eluent, in words
    #[arg(long, value_name = "TEXT")]
    system: Option<String>,
    /// The column's temperature in °C
    #[arg(long, value_name = "T", allow_hyphen_values = true, value_parser = values::temperature)]
    temperature: Option<f64>,
    /// Each standard's concentration in mg/mL
    #[arg(long, value_name = "C", value_parser = values::amount)]
    concentration: Option<f64>,
    /// The volume injected, in µL
    #[arg(long, value_name = "V", value_parser = values::amount)]
    injection_volume: Option<f64>,
}

impl LogbookArguments {
    pub fn has_date(&self) -> bool {
        self.date.is_some()
    }

    pub fn logbook(&self) -> Box<Logbook> {
        let Self { temperature, concentration, injection_volume, .. } = *self;
        let date = self.date.clone().or_else(|| Some(date_at(now())));
        Box::new(Logbook { date, system: self.system.clone(), temperature, concentration, injection_volume })
    }
}

#[derive(Args)]
pub struct CertificateArguments {
    /// A standard's weight in the fit [default: 1]
    #[arg(long, value_name = "MP=W[,…]", value_delimiter = ',', value_parser = values::of_mass)]
    point_weight: Vec<[f64; 2]>,
    /// A standard's certified Mw/Mn
    #[arg(long, value_name = "MP=D[,…]", value_delimiter = ',', value_parser = values::of_mass)]
    dispersity: Vec<[f64; 2]>,
}

impl CertificateArguments {
    pub fn certificates(&self) -> Vec<Certified> {
        let value = |given: &[[f64; 2]], mp: f64| given.iter().rfind(|pair| pair[0] == mp).map(|pair| pair[1]);
        let certified = |&[mp, _]: &[f64; 2]| Certified {
            mp,
            weight: value(&self.point_weight, mp),
            dispersity: value(&self.dispersity, mp),
        };
        self.point_weight.iter().chain(&self.dispersity).map(certified).collect()
    }
}
