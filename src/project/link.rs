//! Links. All that one carries is in the URL's fragment, which no server is sent.
//!
//! A fragment is `example`, `simulator`, a paper's name, or `d=` or `simulator=` before a saved file
//! that is deflated and in URL-safe base64. That file names its own format and version.

use base64::Engine as _;
use base64::prelude::BASE64_URL_SAFE_NO_PAD;
use flate2::Compression;

use super::document::{RunSettings, Shared};
use super::quality::QualitySetup;
use super::source::{deflate, inflate};
use super::{
    CalibrationSetup, CalibrationSource, Engine, Entry, Job, Project, RunId, SimulatorSetup, Source, Stored,
    StoredError, Workbench,
};
use crate::analysis::{Method, Paper};
use crate::broadening::Named;
use crate::detectors::{Measures, Route};
use crate::import::{Layouts, compact};

/// Browsers take more, but mail and chat programs cut longer ones short.
const LONGEST_LINK: usize = 32_000;
const MOST_UNPACKED: usize = 4_000_000;
const LINK: &str = "The link";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Carries {
    Data,
    Method,
    /// The example, or the simulator's settings.
    NoData,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Link {
    /// `None` if it would be too long.
    pub fragment: Option<String>,
    pub carries: Carries,
}

impl Link {
    fn new(fragment: String, carries: Carries) -> Self {
        Self { fragment: Some(fragment).filter(|fragment| fragment.len() <= LONGEST_LINK), carries }
    }
}

impl Stored for SimulatorSetup {
    const KIND: &'static str = "simulation";
    const VERSION: u64 = 1;
}

fn packed(key: &str, content: &impl Stored) -> String {
    format!(
        "{key}={}",
        BASE64_URL_SAFE_NO_PAD.encode(deflate(content.to_compact_json().as_bytes(), Compression::best()))
    )
}

fn unpacked(fragment: &str) -> Result<Vec<u8>, String> {
    let unpack = |(key, text): (&str, &str)| {
        let deflated = BASE64_URL_SAFE_NO_PAD.decode(text).ok().filter(|_| ["d", "simulator"].contains(&key))?;
        inflate(&deflated, MOST_UNPACKED)
    };
    let refusal = "It is cut short, damaged, or from a newer Elugram. Ask for it again, or for the project as a file.";
    let bytes = fragment.split_once('=').and_then(unpack).ok_or(refusal)?;
    let fault = if Project::is_claimed_by(&bytes) {
        Project::from_json(&bytes).err()
    } else if Method::is_claimed_by(&bytes) {
        Method::from_json(&bytes).err()
    } else if SimulatorSetup::is_claimed_by(&bytes) {
        SimulatorSetup::from_json(&bytes).err()
    } else {
        return Err(refusal.to_owned());
    };
    match fault {
        None => Ok(bytes),
        Some(newer @ StoredError::Newer { .. }) => Err(newer.to_string()),
        Some(_) => Err(refusal.to_owned()),
    }
}

/// Why a fragment cannot be opened, if it cannot.
pub fn refusal_of_link(fragment: &str) -> Option<String> {
    let is_short = ["", "example", "simulator"].contains(&fragment) || Paper::named(fragment).is_ok();
    (!is_short).then(|| unpacked(fragment).err()).flatten()
}

/// The fragment of a text that is one of Elugram's links, to whatever copy of the page.
pub fn fragment_in(text: &str) -> Option<&str> {
    let (address, fragment) = text.trim().rsplit_once('#')?;
    let is_own = fragment.starts_with("d=") || fragment == "example" || is_for_simulator(fragment);
    (is_own && address.contains("://") && !address.contains('\n')).then_some(fragment)
}

/// Whether a fragment is the simulator's.
pub fn is_for_simulator(fragment: &str) -> bool {
    fragment.starts_with("simulator") || Paper::named(fragment).is_ok()
}

impl Engine {
    /// Each run keeps only the detectors that its method reads.
    pub(super) fn link(&self, mut project: Project, methods: &[Method]) -> String {
        for (run, method) in project.runs.iter_mut().zip(methods) {
            let export = self.export(run.id);
            let own =
                method.detector.as_ref().map_or(export.run.default_detector(), |name| export.run.detector_named(name));
            let reads_others = method.evaluation.route != Route::Conventional || method.evaluation.copolymer.is_some();
            let wanted = |detector: &crate::trace::Detector| {
                let role = method
                    .detectors
                    .channel(&detector.name)
                    .role
                    .unwrap_or(Measures::proposed(detector.role, &detector.name));
                own.is_none_or(|own| own.name == detector.name)
                    || role == Measures::Osmotic
                    || (reads_others && role != Measures::Nothing)
            };
            let source = Source::new(&compact(export, wanted), Layouts::default());
            project.sources.insert(source.key.clone(), source.text());
            (run.source, run.layouts) = (source.key, Layouts::default());
            if project.sources.values().map(String::len).sum::<usize>() > 4 * LONGEST_LINK {
                break;
            }
        }
        packed("d", &project)
    }
}

impl Workbench {
    /// To the selected run and those laid over it. The calibration goes as its result, without the
    /// standards' runs.
    pub fn make_link(&mut self) {
        if self.is_example
            && self
                .schedule
                .example
                .as_ref()
                .is_some_and(|(shared, runs)| *shared == self.shared() && *runs == self.project().runs)
        {
            return self.link = Some(Link::new("example".to_owned(), Carries::NoData));
        }
        let shown: Vec<&Entry> =
            self.entries().filter(|entry| entry.overlay || Some(entry.id) == self.selected).collect();
        let ids: Vec<RunId> = shown.iter().flat_map(|entry| entry.blank.into_iter().chain([entry.id])).collect();
        let entries = || self.entries().filter(|entry| ids.contains(&entry.id));
        let run =
            |entry: &Entry| RunSettings { own_calibration: Some(self.uses_own_calibration(entry)), ..entry.settings() };
        let saved = self.column().map(|column| ("From a link".to_owned(), column.clone()));
        let source = if saved.is_some() { CalibrationSource::Saved } else { CalibrationSource::default() };
        let mut quality = QualitySetup::default();
        (quality.conversion, quality.reporting) = (self.quality.conversion.clone(), self.quality.reporting.clone());
        let calibration = CalibrationSetup { source, saved, ..CalibrationSetup::default() };
        let shared =
            Shared { calibration, quality, template: None, simulator: SimulatorSetup::default(), ..self.shared() };
        let project = Project { shared, runs: entries().map(run).collect(), ..self.project() };
        let job = Job::Link(Box::new(project), entries().map(|entry| self.method(entry)).collect());
        self.schedule.queue.push_back(job);
    }

    pub(super) fn accept_link(&mut self, fragment: String) {
        self.link = Some(Link::new(fragment, Carries::Data));
    }

    /// Without any blank, which is data.
    pub fn make_method_link(&mut self) {
        let method = self.current().map(|entry| Method { blank: None, ..self.method(entry) });
        self.link = method.map(|method| Link::new(packed("d", &method), Carries::Method));
    }

    pub fn make_simulator_link(&mut self) {
        let fragment = match self.simulator.paper {
            Some(paper) if self.simulator == SimulatorSetup::of(paper) => paper.name().to_owned(),
            _ if self.simulator == SimulatorSetup::default() => "simulator".to_owned(),
            _ => packed("simulator", &self.simulator),
        };
        self.link = Some(Link::new(fragment, Carries::NoData));
    }

    pub fn open_link(&mut self, fragment: &str) {
        match (fragment, Paper::named(fragment)) {
            ("", _) => {}
            ("example", _) => self.load_example(),
            ("simulator", _) => self.simulator = SimulatorSetup::default(),
            (_, Ok(paper)) => self.simulator = SimulatorSetup::of(paper),
            _ => {
                self.expect_files(1);
                self.add_file(LINK, unpacked(fragment));
            }
        }
    }
}
