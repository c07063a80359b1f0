//! The words by which laboratories say what an injection is.

/// Any of these makes a run a standard.
pub const STANDARD_WORDS: &[&str] = &[
    "std",
    "stds",
    "standard",
    "standards",
    "cal",
    "calib",
    "calibration",
    "calibrant",
    "cocktail",
    "easivial",
    "easical",
    "readycal",
    "kalibrierung",
    "étalon",
    "etalon",
];
/// Those of them that do so only where the name holds no sample's.
pub const CALIBRATION_WORDS: &[&str] = &["cal", "calib", "calibration", "kalibrierung"];
pub const SAMPLE_WORDS: &[&str] = &["sample", "lot", "batch", "exp", "probe"];
/// These tell the runs of one calibration apart.
pub const KIT_WORDS: &[&str] = &["all", "high", "low", "upper", "lower", "medium", "day", "curve", "point", "level"];
/// A run that is named for one of these alone is a blank.
pub const WASHES: &[&str] = &["wash", "flush", "rinse", "equilibration", "conditioning", "spülen"];
/// These say why a marker or a solvent was injected.
pub const COLUMN_TESTS: &[&str] =
    &["column", "system", "test", "check", "plate", "plates", "count", "void", "vo", "vt", "needle"];
/// These do so only beside masses, and no word of another kind.
pub const STANDARD_HINTS: &[&str] = &["mix", "narrow", "kit"];
/// A standard that is named so is measured as a sample.
pub const CHECK_WORDS: &[&str] = &["broad", "check", "qc", "control", "unknown"];
pub const BLANK_WORDS: &[&str] = &["blank", "blanks", "blk", "blanc", "blanko", "leerlauf", "leerwert"];
pub const MARKER_WORDS: &[&str] = &["marker", "flowmarker"];
/// In `A less blank` and `B with marker`, the run is no blank and no marker.
pub const JOINING_WORDS: &[&str] = &["with", "without", "no", "plus", "less", "minus", "and", "mit", "ohne"];
/// Nor is it in `blank subtracted` and `marker added`.
pub const TREATMENTS: &[&str] = &["subtracted", "corrected", "added", "spiked"];

/// A run that is named for one of these alone is a blank.
pub const ELUENTS: &[&str] = &[
    "thf",
    "dmf",
    "dmac",
    "dmso",
    "nmp",
    "hfip",
    "tcb",
    "chcl",
    "chloroform",
    "water",
    "buffer",
    "pbs",
    "eluent",
    "solvent",
    "mobile",
    "phase",
];
/// A run that is named for one of these, in any eluent, is a marker.
pub const MARKER_SUBSTANCES: &[&str] = &[
    "toluene",
    "toluol",
    "acetone",
    "aceton",
    "bht",
    "sulfur",
    "sulphur",
    "heptane",
    "decane",
    "ethylbenzene",
    "dichlorobenzene",
    "odcb",
    "ethylene",
    "glycol",
];

/// The number after one of these is a count.
pub const COUNTERS: &[&str] = &[
    "vial",
    "run",
    "inj",
    "injection",
    "no",
    "nr",
    "lot",
    "batch",
    "pos",
    "position",
    "rep",
    "repeat",
    "sample",
    "id",
    "exp",
    "seq",
    "set",
    "page",
    "uv",
    "dad",
];
/// The number after one of these is a mass. The earlier ones are nearer to that of the peak.
pub const MASS_LABELS: &[&str] = &["mp", "mw", "mn"];
/// The number before one of these is no mass.
pub const OTHER_UNITS: &[&str] = &[
    "min", "mins", "minutes", "h", "hr", "hrs", "s", "sec", "mg", "ug", "µg", "ml", "ul", "µl", "μl", "nm", "mm", "c",
    "rpm", "ppm", "eq", "bar", "psi", "x",
];
pub const SALTS: &[&str] = &["nacl", "nano", "libr", "licl", "kcl", "naoh"];
/// These say nothing about whether a run is a standard.
pub const FILLERS: &[&str] = &[
    "mol",
    "simulated",
    "in",
    "ri",
    "rid",
    "gpc",
    "sec",
    "new",
    "fresh",
    "pure",
    "flow",
    "agilent",
    "pss",
    "tosoh",
    "shodex",
    "waters",
];

/// The colours of vials' caps, each with its other names.
pub const COLOURS: [&[&str]; 9] = [
    &["red", "rot", "rouge"],
    &["green", "grün", "gruen", "grun", "vert"],
    &["blue", "blau", "bleu"],
    &["yellow", "gelb", "jaune"],
    &["white", "weiß", "weiss"],
    &["black", "schwarz", "noir"],
    &["orange"],
    &["purple", "violet", "violett"],
    &["grey", "gray", "grau"],
];
