//! `elugram simulate`

use std::path::PathBuf;

use clap::Args;
use elugram::analysis::{Paper, simulate, simulated_run};
use elugram::broadening::Shape;
use elugram::detectors::Route;
use elugram::numeric::Line;
use elugram::saved::MethodFile;
use elugram::simulate::{Component, Family, Scenario};
use elugram::text::Named;
use serde_json::json;

use crate::Outcome;
use crate::files::{write_new, write_stored};
use crate::options::values::{count, decimal, line, mass, named, pair};
use crate::output::print;

#[derive(Args)]
pub struct Arguments {
    /// Start from a paper's polymer and column, and add its figures to the JSON
    #[arg(long, value_name = "NAME", value_parser = named::<Paper>())]
    paper: Option<Paper>,
    /// log-normal, flory-schulz or poisson; repeat it for a mixture [default: log-normal:80000,1.25]
    #[arg(long, value_name = "FAMILY:MN[,Đ[,PARTS[,%A]]]", value_parser = component)]
    polymer: Vec<Component>,
    /// log₁₀M in ascending powers of V [default: 10.2,-0.35]
    #[arg(long, value_name = "C0,C1,…", value_delimiter = ',', allow_hyphen_values = true, value_parser = decimal)]
    coefficients: Vec<f64>,
    /// [default: emg]
    #[arg(long, value_name = "NAME", value_parser = named::<Shape>())]
    shape: Option<Shape>,
    /// The kernel's σ = A + B·V [default: 0.25]
    #[arg(long, value_name = "A[,B]", allow_hyphen_values = true, value_parser = line)]
    sigma: Option<Line>,
    /// The kernel's τ = A + B·V [default: 0.3]
    #[arg(long, value_name = "A[,B]", allow_hyphen_values = true, value_parser = line)]
    tau: Option<Line>,
    /// The scattering angles in degrees [default: 0]
    #[arg(long, value_name = "A[,B…]", value_delimiter = ',', value_parser = decimal)]
    angles: Vec<f64>,
    /// Add a UV detector
    #[arg(long)]
    uv: bool,
    /// Add an osmometer
    #[arg(long)]
    osmometer: bool,
    /// Of light scattering and the viscometer after the RI, in mL
    #[arg(long, value_name = "LS,DP", allow_hyphen_values = true, value_parser = pair)]
    delays: Option<[f64; 2]>,
    /// In % of each peak [default: 0.3]
    #[arg(long, value_name = "PERCENT", value_parser = decimal)]
    noise: Option<f64>,
    /// Over the run, in % of each peak
    #[arg(long, value_name = "PERCENT", allow_hyphen_values = true, value_parser = decimal)]
    drift: Option<f64>,
    /// [default: 1]
    #[arg(long, value_name = "N", value_parser = count)]
    seed: Option<u32>,
    /// The route of the saved method
    #[arg(long, value_name = "NAME", value_parser = named::<Route>())]
    route: Option<Route>,
    /// Save the simulated run as CSV
    #[arg(long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Save the method that analyses it
    #[arg(long, value_name = "FILE")]
    output_method: Option<PathBuf>,
}

fn component(text: &str) -> Outcome<Component> {
    let (family, values) = text.split_once(':').ok_or("give a family and numbers, as in flory-schulz:10000,2")?;
    let family = Family::named(family).map_err(|error| error.to_string())?;
    let read = |(i, value)| if i == 0 { mass(value) } else { decimal(value) };
    let values: Vec<f64> = values.split(',').enumerate().map(read).collect::<Outcome<_>>()?;
    if values.len() > 4 || (values.len() < 2 && family != Family::Poisson) {
        return Err("give Mn and Đ, and then at most the parts and the % of unit A".to_owned());
    }
    let or = |i: usize, usual: f64| values.get(i).copied().unwrap_or(usual);
    Ok(Component { family, mn: values[0], dispersity: or(1, 2.0), parts: or(2, 1.0), percent_a: or(3, 100.0) })
}

pub fn run(given: &Arguments) -> Outcome {
    fn listed<T: Clone>(given: &[T], usual: &[T]) -> Vec<T> {
        if given.is_empty() { usual } else { given }.to_vec()
    }
    let usual = given.paper.map(Paper::scenario).unwrap_or_default();
    let scenario = Scenario {
        components: listed(&given.polymer, &usual.components),
        coefficients: listed(&given.coefficients, &usual.coefficients),
        angles: listed(&given.angles, &usual.angles),
        shape: given.shape.unwrap_or(usual.shape),
        sigma: given.sigma.unwrap_or(usual.sigma),
        tau: given.tau.unwrap_or(usual.tau),
        ultraviolet: given.uv,
        osmometer: given.osmometer,
        delays: given.delays.unwrap_or(usual.delays),
        noise: given.noise.unwrap_or(usual.noise),
        drift: given.drift.unwrap_or(usual.drift),
        seed: given.seed.unwrap_or(usual.seed),
        route: given.route.unwrap_or(usual.route),
        ..usual
    };
    let (run, _, method) = simulated_run(&scenario).map_err(|error| error.to_string())?;
    if let Some(file) = &given.output {
        write_new(file, &run.csv())?;
    }
    if let Some(file) = &given.output_method {
        write_stored(file, &MethodFile::from(method))?;
    }
    let rows = simulate(&scenario).map_err(|error| error.to_string())?.rows;
    let figures = given.paper.map(|paper| paper.charts(&scenario)).transpose().map_err(|error| error.to_string())?;
    print(&format!("{}\n", json!({ "simulated": true, "results": rows, "figures": figures })))
}
