//! The three columns whose EMG kernels Baumgarten 2002 lists in Table 2.

use crate::numeric::Interval;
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
    /// Intercept and slope over volume.
    pub sigma: [f64; 2],
    pub tau: [f64; 2],
    /// Where those lines hold, and the masses that elute there, in g/mol.
    pub volumes: Interval,
    pub masses: [f64; 2],
    /// The τ near total exclusion, just before `volumes`. It does not join up with the line.
    pub tau_near_exclusion: [f64; 2],
}

impl Preset {
    pub fn column(self) -> PresetColumn {
        let [sigma, tau, volumes, masses, tau_near_exclusion] = match self {
            Self::Jordi => [[0.159, -0.001], [0.130, -0.0005], [14.0, 23.0], [60e3, 500.0], [0.2, 0.3]],
            Self::MixedC => [[0.165, -0.002], [0.160, -0.0015], [11.0, 19.0], [600e3, 500.0], [0.2, 0.45]],
            Self::MixedB => [[0.46, -0.008], [0.25, -0.005], [21.0, 30.0], [2e6, 15e3], [0.4, 0.5]],
        };
        PresetColumn { sigma, tau, volumes: volumes.into(), masses, tau_near_exclusion }
    }
}
