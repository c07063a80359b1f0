//! The three columns whose EMG kernels Baumgarten 2002 lists in Table 2.

use crate::numeric::{Interval, Line};
use crate::text::Named;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Preset {
    Jordi,
    #[default]
    MixedC,
    MixedB,
}

impl Named for Preset {
    const KIND: &str = "preset";
    const ALL: &[(Self, &str, &str)] = &[
        (Self::Jordi, "jordi", "Jordi 100 Å, 50 cm"),
        (Self::MixedC, "mixed-c", "PL Mixed C, 60 cm"),
        // The table's "260 cm" is a slip; Schnöll-Bitai 2007, Fig 4, names the same set.
        (Self::MixedB, "mixed-b", "PL Mixed B, 2 × 60 cm"),
    ];
}

/// Volumes and widths are in mL.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PresetColumn {
    /// Each is a line over the volume.
    pub sigma: Line,
    pub tau: Line,
    /// Where those lines hold, and the masses that elute there, in g/mol.
    pub volumes: Interval,
    pub masses: [f64; 2],
    /// The τ near total exclusion, just before `volumes`. It does not join up with the line.
    pub tau_near_exclusion: [f64; 2],
}

impl Preset {
    pub fn column(self) -> PresetColumn {
        match self {
            Self::Jordi => PresetColumn {
                sigma: Line::new(0.159, -0.001),
                tau: Line::new(0.130, -0.0005),
                volumes: Interval::new(14.0, 23.0),
                masses: [60e3, 500.0],
                tau_near_exclusion: [0.2, 0.3],
            },
            Self::MixedC => PresetColumn {
                sigma: Line::new(0.165, -0.002),
                tau: Line::new(0.160, -0.0015),
                volumes: Interval::new(11.0, 19.0),
                masses: [600e3, 500.0],
                tau_near_exclusion: [0.2, 0.45],
            },
            Self::MixedB => PresetColumn {
                sigma: Line::new(0.46, -0.008),
                tau: Line::new(0.25, -0.005),
                volumes: Interval::new(21.0, 30.0),
                masses: [2e6, 15e3],
                tau_near_exclusion: [0.4, 0.5],
            },
        }
    }
}
