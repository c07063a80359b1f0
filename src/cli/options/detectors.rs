//! The options for several detectors.

use clap::Args;
use elugram::analysis::Method;
use elugram::calibration::{MarkHouwink, ViscosityUnit};
use elugram::detectors::{AngularFit, Concentration, Measures, Remedy, Route, Shifts, channel_key};
use elugram::text::Named;

use crate::Outcome;
use crate::options::values::{decimal, interval, named, pair};

#[derive(Args)]
#[command(next_help_heading = "Several detectors")]
pub struct DetectorArguments {
    /// How masses are found [default: conventional, or light-scattering with --ls-factor]
    #[arg(long, value_name = "NAME", value_parser = named::<Route>())]
    route: Option<Route>,
    /// M = K·LS/RI, in place of the constants
    #[arg(long, value_name = "K", value_parser = decimal)]
    ls_factor: Option<f64>,
    /// A detector's settings, as in "RALS:constant=3.3e-8,delay=0.08"; may be repeated. The keys are
    /// role (ri, uv, ls, dp, ip, os, off), constant, delay, sigma, tau, angle and baseline (A/B)
    #[arg(long, value_name = "NAME:KEY=VALUE,…")]
    channel: Vec<String>,
    /// The solvent's refractive index
    #[arg(long, value_name = "N0", value_parser = decimal)]
    solvent_index: Option<f64>,
    /// The laser's wavelength in nm
    #[arg(long, value_name = "NM", value_parser = decimal)]
    wavelength: Option<f64>,
    /// In mL/g
    #[arg(long, value_name = "ML/G", allow_hyphen_values = true, value_parser = decimal)]
    dn_dc: Option<f64>,
    /// For a UV concentration detector, in mL/(g·cm)
    #[arg(long, value_name = "E", value_parser = decimal)]
    absorptivity: Option<f64>,
    /// The second virial coefficient, in mol·mL/g²
    #[arg(long, allow_hyphen_values = true, value_parser = decimal)]
    a2: Option<f64>,
    /// [default: auto]
    #[arg(long, value_name = "NAME", value_parser = named::<Concentration>())]
    concentration_from: Option<Concentration>,
    /// [default: zimm]
    #[arg(long, value_name = "NAME", value_parser = named::<AngularFit>())]
    angular_fit: Option<AngularFit>,
    /// How broadening is taken out of their ratio [default: vega-meira]
    #[arg(long, value_name = "NAME", value_parser = named::<Remedy>())]
    detector_correction: Option<Remedy>,
    /// Correct by moving the light-scattering trace and the viscometer's earlier, and the concentration later, in mL
    #[arg(long, value_name = "LS[,DP[,RI]]", value_delimiter = ',', allow_hyphen_values = true, value_parser = decimal, conflicts_with = "detector_correction")]
    shift: Vec<f64>,
    /// For g′: the linear polymer's Mark-Houwink K, in dL/g, and a
    #[arg(long, value_name = "K,A", value_parser = pair)]
    linear_viscosity: Option<[f64; 2]>,
    /// For g: the linear polymer's Rg = K·M^ν, in nm
    #[arg(long, value_name = "K,NU", value_parser = pair)]
    linear_radius: Option<[f64; 2]>,
    /// For g without Rg: ε in g′ = g^ε
    #[arg(long, value_name = "E", value_parser = decimal)]
    branching_exponent: Option<f64>,
    /// A detector's dn/dc or absorptivity for units A and B; give it for two detectors
    #[arg(long, value_name = "NAME=A,B")]
    copolymer: Vec<String>,
}

impl DetectorArguments {
    pub fn apply(&self, mut method: Method) -> Outcome<Method> {
        for text in &self.channel {
            set_channel(&mut method, text).map_err(|cause| format!("--channel {text}: {cause}."))?;
        }
        let (detectors, evaluation) = (&mut method.detectors, &mut method.evaluation);
        let is_implied = self.ls_factor.is_some() && evaluation.route == Route::Conventional;
        evaluation.route = self.route.unwrap_or(if is_implied { Route::LightScattering } else { evaluation.route });
        evaluation.concentration = self.concentration_from.unwrap_or(evaluation.concentration);
        evaluation.angular_fit = self.angular_fit.unwrap_or(evaluation.angular_fit);
        evaluation.remedy = self.detector_correction.unwrap_or(evaluation.remedy);
        let [k, nu] = &mut evaluation.branching.radius;
        for (setting, given) in [
            (&mut detectors.ls_factor, self.ls_factor),
            (&mut detectors.solvent_index, self.solvent_index),
            (&mut detectors.wavelength, self.wavelength),
            (&mut evaluation.dn_dc, self.dn_dc),
            (&mut evaluation.absorptivity, self.absorptivity),
            (&mut evaluation.a2, self.a2),
            (&mut evaluation.branching.exponent, self.branching_exponent),
            (k, self.linear_radius.map(|pair| pair[0])),
            (nu, self.linear_radius.map(|pair| pair[1])),
        ] {
            *setting = given.or(*setting);
        }
        let linear = self.linear_viscosity.map(|[k, a]| MarkHouwink { k, unit: ViscosityUnit::DecilitresPerGram, a });
        evaluation.branching.viscosity = linear.or(evaluation.branching.viscosity);
        if self.shift.len() > 3 {
            return Err("--shift takes three volumes at most, as in 0,0.117,0.05.".to_owned());
        } else if !self.shift.is_empty() {
            let [scattering, viscometer, concentration] =
                [0, 1, 2].map(|i| self.shift.get(i).copied().filter(|shift| *shift != 0.0));
            (evaluation.remedy, evaluation.shifts) =
                (Remedy::ShiftByHand, Shifts { scattering, viscometer, concentration });
        }
        for text in &self.copolymer {
            let given = text.rsplit_once('=').and_then(|(name, values)| Some((name, pair(values).ok()?)));
            let (name, values) =
                given.ok_or(format!("--copolymer {text}: give a detector and two responses, as in RI=0.185,0.085."))?;
            evaluation.copolymer.get_or_insert_default().insert(channel_key(name).to_owned(), values.map(Some));
        }
        Ok(method)
    }
}

fn set_channel(method: &mut Method, text: &str) -> Outcome {
    let (name, settings) = text.rsplit_once(':').ok_or("give a name and settings, as in RI:constant=1.4e7")?;
    for setting in settings.split(',') {
        let (key, value) = setting.split_once('=').ok_or(format!("“{setting}” is not KEY=VALUE"))?;
        let channel = method.detectors.channel_mut(name);
        match key.trim() {
            "role" => {
                channel.role = Some(Measures::named(value).map_err(|_| "the roles are ri, uv, ls, dp, ip, os and off")?)
            }
            "constant" => channel.constant = Some(decimal(value)?),
            "delay" => channel.delay = Some(decimal(value)?),
            "sigma" => channel.sigma = Some(decimal(value)?),
            "tau" => channel.tau = Some(decimal(value)?),
            "angle" => channel.angle = Some(decimal(value)?),
            "baseline" => {
                method.evaluation.baselines.insert(channel_key(name).to_owned(), interval(&value.replace('/', ","))?);
            }
            _ => return Err("the keys are role, constant, delay, sigma, tau, angle and baseline".to_owned()),
        }
    }
    Ok(())
}
