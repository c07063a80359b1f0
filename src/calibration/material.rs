//! The polymers from which narrow standards are made.

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Material {
    pub name: &'static str,
    /// The molar mass of its repeat unit, in g/mol.
    pub repeat_unit: f64,
    spellings: &'static [&'static str],
}

impl Material {
    pub const POLYSTYRENE: Self = Self { name: "PS", repeat_unit: 104.15, spellings: &["ps", "polystyrene"] };
    const ALL: [Self; 5] = [
        Self::POLYSTYRENE,
        Self { name: "PMMA", repeat_unit: 100.12, spellings: &["pmma"] },
        Self { name: "PEG", repeat_unit: 44.05, spellings: &["peg", "peo"] },
        Self { name: "pullulan", repeat_unit: 162.14, spellings: &["pullulan", "pul"] },
        Self { name: "dextran", repeat_unit: 162.14, spellings: &["dextran", "dxt"] },
    ];

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|material| material.spellings.contains(&name.trim().to_lowercase().as_str()))
    }
}
