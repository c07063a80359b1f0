//! The column tests and checks of ASTM D5296-19 as far as clause 12.2.3, and a sample's limits.

use serde::{Deserialize, Serialize};

mod check;
mod clauses;
mod limits;
mod peak;
mod plates;
mod resolution;

pub use check::{Check, CheckKind, CheckOutcome};
pub use clauses::{Dilution, Evidence, SCOPE, StandardsFacts};
pub use limits::{Limit, Quantity, Specification};
pub use peak::PeakShape;
pub(crate) use peak::local_evidence;
pub(crate) use plates::test_peak;
pub use plates::{PlateCount, check_column_length, plate_number};
pub use resolution::{Decade, LEAST_RESOLUTION, Valley, decades, resolution, resolution_across, slope_resolution};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, thiserror::Error)]
pub enum SuitabilityError {
    #[error("No peak stands out from the noise. Choose the run of the test solute, or another detector.")]
    NoPeak,
    #[error("No peak elutes within 5 % of {0} mL. Check that volume and the flow.")]
    NoPeakNear(f64),
    #[error("The peak at {0:.2} mL is cut flat by the detector. Inject less, or give the volume of another peak.")]
    Clipped(f64),
    #[error("Fewer than four points lie across the peak at {0:.2} mL at half its height. Export at a higher rate.")]
    FewPoints(f64),
    #[error(
        "The peak at {0:.2} mL runs into a neighbour or the end of the run, so it has no tangents. Give the volume of another peak."
    )]
    Merged(f64),
    #[error("A column length of {0} mm is not possible. Give the length of all columns together, 10 to 10,000 mm.")]
    ColumnLength(f64),
    #[error("A limit needs a least or a greatest value, and the least must not exceed the greatest.")]
    Bounds,
    #[error("A share needs a positive mass in g/mol, and a percentile a number between 0 and 100.")]
    Quantity,
}
