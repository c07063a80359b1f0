//! The one order in which the files of a drop take effect, in the page and in the command.

use super::{CalibrationSource, Inspection, Role, RunId, Sequence, distinguished};
use crate::analysis::{Acceptance, ColumnCalibration, Method};
use crate::calibration::StandardSet;

/// What a drop has brought. Its runs are in the sequence already, and all else waits here with its file's name.
#[derive(Debug, Default)]
pub struct Arrivals {
    pub runs: Vec<RunId>,
    /// The kits of its certificates.
    kits: Vec<StandardSet>,
    /// The texts of calibration tables.
    pub tables: Vec<(String, String)>,
    pub calibrations: Vec<(String, ColumnCalibration)>,
    pub methods: Vec<(String, Method, Option<Acceptance>)>,
}

impl Arrivals {
    /// Returns the kit, under a name that no other kit of the drop has. One that is given twice is one kit.
    pub fn add_kit(&mut self, kit: StandardSet) -> StandardSet {
        if self.kits.contains(&kit) {
            return kit;
        }
        let kit = distinguished(kit, &self.kits);
        self.kits.push(kit.clone());
        kit
    }

    pub fn kits(&self) -> &[StandardSet] {
        &self.kits
    }
}

/// What became of a file of a drop.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Effect {
    #[error(
        "This calibration table is not used, because the runs of the standards give the curve, and a kernel as well."
    )]
    TablePassedOver,
    #[error("The method applies to the samples that are open ({0}), and to those that you add.")]
    MethodApplied(usize),
}

pub enum DropStage {
    /// The front end performs it, gives its outcome to `Sequence::conclude`, and calls `take_in` again.
    Inspect(Inspection),
    /// Each effect comes with the name of its file.
    Done(Vec<(String, Effect)>),
}

impl<T> Sequence<T> {
    /// Roles come first and then kits, of which the `remembered` ones serve runs that get no masses otherwise. Tables
    /// and saved calibrations follow. A method comes last, so that its calibration is the one that holds.
    pub fn take_in(&mut self, arrivals: &mut Arrivals, remembered: &[StandardSet]) -> DropStage {
        let (runs, kits) = (std::mem::take(&mut arrivals.runs), std::mem::take(&mut arrivals.kits));
        self.settle_roles(&runs);
        if let Some(inspection) = self.inspection(&runs, &kits, remembered).filter(|_| self.runs().len() > 0) {
            return DropStage::Inspect(inspection);
        }
        let mut effects = Vec::new();
        for (file, text) in arrivals.tables.drain(..) {
            if !self.adopt_table(text) {
                effects.push((file, Effect::TablePassedOver));
            }
        }
        for (file, calibration) in arrivals.calibrations.drain(..) {
            self.adopt_calibration(&file, calibration);
        }
        for (file, method, acceptance) in arrivals.methods.drain(..) {
            let count = self.adopt_method(&file, method, acceptance);
            effects.push((file, Effect::MethodApplied(count)));
        }
        DropStage::Done(effects)
    }

    /// Returns whether the table calibrates, which it does unless runs of standards do. Its text is kept either way.
    fn adopt_table(&mut self, text: String) -> bool {
        let masses: usize = self.with_role(Role::Standard).map(|run| run.standards.len()).sum();
        let setup = &mut self.setup.calibration;
        setup.table = text;
        if masses < 2 || setup.source != CalibrationSource::Standards {
            setup.source = CalibrationSource::Table;
        }
        setup.source == CalibrationSource::Table
    }
}
