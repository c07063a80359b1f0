//! The options that resolve a sample into components.

use std::path::PathBuf;

use clap::Args;
use elugram::analysis::{Integration, Method, analyze, as_component};
use elugram::components::{ComponentShape, GivenComponent, MassRule};
use elugram::import::{Layout, base_name};
use elugram::text::Named;

use super::values::{decimal, mass, named, place, size};
use crate::Outcome;
use crate::files::{about, read_export};

#[derive(Args)]
#[command(next_help_heading = "Components")]
pub struct ComponentArguments {
    /// Resolve the sample into so many components, or into the fewest that the data demand
    #[arg(long, value_name = "N|auto", value_parser = count)]
    components: Option<Count>,
    /// Their shape [default: the one that fits best]
    #[arg(long, value_name = "NAME", value_parser = named::<ComponentShape>())]
    component_shape: Option<ComponentShape>,
    /// What is known of one component: any of mn=M, near=M, tie=NxFACTOR, dispersity=D and shape=NAME, or free, or run=FILE; may be repeated
    #[arg(long, value_name = "KEY=VALUE[,…]", value_parser = known)]
    component: Vec<Known>,
}

#[derive(Clone, Copy)]
struct Count(Option<usize>);

#[derive(Clone)]
enum Known {
    Distribution(GivenComponent),
    Run(PathBuf),
}

fn count(text: &str) -> Outcome<Count> {
    if text == "auto" {
        return Ok(Count(None));
    }
    let count = size(text).ok().filter(|count| *count > 0);
    count.map(|count| Count(Some(count))).ok_or("give auto or a number of components, as in 2".to_owned())
}

fn known(text: &str) -> Outcome<Known> {
    const FORM: &str = "give mn=M, near=M, tie=NxFACTOR, dispersity=D or shape=NAME, as in tie=1x2,dispersity=1.03";
    if let Some(file) = text.strip_prefix("run=") {
        return Ok(Known::Run(file.into()));
    }
    let mut given = GivenComponent::default();
    for part in text.split(',').filter(|part| *part != "free") {
        match part.split_once('=').ok_or(FORM)? {
            ("mn", value) => given.mass = MassRule::Fixed(mass(value)?),
            ("near", value) => given.mass = MassRule::Near(mass(value)?),
            ("tie", value) => {
                let (other, factor) = value.split_once('x').ok_or(FORM)?;
                let to = place(other).map_err(|_| FORM)?;
                given.mass = MassRule::Tied { to, factor: decimal(factor)? };
            }
            ("dispersity", value) => given.dispersity = Some(decimal(value)?),
            ("shape", value) => given.shape = Some(ComponentShape::named(value).map_err(|error| error.to_string())?),
            _ => return Err(FORM.to_owned()),
        }
    }
    Ok(Known::Distribution(given))
}

impl ComponentArguments {
    /// A measured run is read with the `method`, but finds its own baseline and limits.
    pub fn apply(&self, mut method: Method, layout: &Layout) -> Outcome<Method> {
        if self.components.is_none() && self.component_shape.is_none() && self.component.is_empty() {
            return Ok(method);
        }
        let mut settings = method.components.take().unwrap_or_default();
        let of_run = Method { integration: Integration::default(), ..method.clone() };
        let given = |known: &Known| match known {
            Known::Distribution(given) => Ok(given.clone()),
            Known::Run(file) => {
                let export = read_export(file, layout)?;
                let (prepared, results) = analyze(&export, &of_run).map_err(|error| about(file, error))?;
                Ok(as_component(&export.name(base_name(&file.to_string_lossy())), &prepared, &results))
            }
        };
        if !self.component.is_empty() {
            settings.given = self.component.iter().map(given).collect::<Outcome<_>>()?;
            settings.count = Some(settings.given.len());
        }
        settings.count = self.components.map_or(settings.count, |Count(count)| count);
        settings.shape = self.component_shape.or(settings.shape);
        Ok(Method { components: Some(settings), ..method })
    }
}
