//! The headings of a table of standards, and which column holds what.

use super::TableError;
use super::quantities::{self, Marks, Quantity, is_unit};
use super::records::{Record, Records};
use crate::import::tables::headings::{MassScale, has_word, is_axis, is_mass, mass_unit, squeezed, words};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Axis,
    Mp,
    Mn,
    /// Also a molar mass of no stated kind, since `MW` may be either.
    Mw,
    Dispersity,
    Vial,
    Polymer,
    Other,
}

/// A column with one of these words is none of the certified values.
const UNWANTED: [&str; 22] = [
    "residual",
    "error",
    "deviation",
    "uncertainty",
    "sd",
    "calc",
    "calculated",
    "fit",
    "fitted",
    "predicted",
    "mg",
    "iv",
    "intrinsic",
    "conc",
    "concentration",
    "injection",
    "flow",
    "mz",
    "mv",
    "lot",
    "batch",
    "date",
];
const VIAL_WORDS: [&str; 9] = ["vial", "vials", "colour", "color", "cap", "farbe", "code", "cocktail", "mix"];
const NAME_WORDS: [&str; 9] = ["name", "standard", "standards", "std", "label", "sample", "type", "grade", "id"];

impl Role {
    pub fn of(heading: &str) -> Self {
        let words = words(heading);
        let has = |keys: &[&str]| words.iter().any(|word| keys.contains(&word.as_str()));
        let is_symbol = |symbols: &[&str]| words.len() == 1 && has(symbols);
        let squeezed = squeezed(heading);
        if Quantity::of(heading).is_some() || has(&UNWANTED) || heading.contains('%') {
            Self::Other
        } else if squeezed.contains("mw/mn")
            || has(&["pdi", "pd", "đ", "ð", "dispersity", "polydispersity"])
            || is_symbol(&["d"])
        {
            Self::Dispersity
        } else if (is_axis(heading) || has(&["retention", "elution"]) || is_symbol(&["v", "vp", "vel", "t", "tr"]))
            && !has(&["vial"])
        {
            Self::Axis
        } else if has(&["mp", "logmp", "mpeak"]) || (is_mass(heading) && has(&["peak", "p"])) {
            Self::Mp
        } else if has(&["mn"]) {
            Self::Mn
        } else if is_mass(heading) {
            Self::Mw
        } else if has(&["polymer", "material"]) {
            Self::Polymer
        } else if has(&VIAL_WORDS) || has(&NAME_WORDS) {
            Self::Vial
        } else {
            Self::Other
        }
    }

    fn is_mass(self) -> bool {
        matches!(self, Self::Mp | Self::Mn | Self::Mw)
    }
}

/// Among columns of one role, those of the lowest rank are read.
fn rank(heading: &str) -> u8 {
    if words(heading) == ["mass"] {
        3
    } else if has_word(heading, &["nominal", "light", "ls", "mals", "viscometry", "maldi"]) {
        2
    } else {
        u8::from(
            MassScale::of(heading).base.is_some()
                || (Role::of(heading) == Role::Vial && !has_word(heading, &VIAL_WORDS)),
        )
    }
}

/// A table, parted at its headings.
pub struct Columns<'a> {
    /// The rows above the headings.
    pub titles: &'a [Record],
    /// Each is joined with its unit, if that has a row of its own. There are none if the table has none.
    pub headings: Vec<String>,
    pub body: &'a [Record],
    roles: Vec<Role>,
}

impl<'a> Columns<'a> {
    /// At the first row that heads a column of masses, times or volumes.
    pub fn headed(records: &'a Records) -> Option<Self> {
        let rows = &records.rows[..];
        (0..rows.len().min(100)).filter(|&top| rows[top].count_numbers() == 0).find_map(|top| {
            let units = rows.get(top + 1).filter(|row| holds_units(row));
            let headings = with_units(&rows[top], units);
            let roles: Vec<Role> = headings.iter().map(|heading| Role::of(heading)).collect();
            let body = &rows[top + 1 + usize::from(units.is_some())..];
            // A vial's name may have a row of its own.
            let first = body.iter().take(2).find(|row| row.filled().count() > 1 || row.count_numbers() > 0)?;
            let heads_numbers = |i: usize| (roles[i].is_mass() || roles[i] == Role::Axis) && first.has_number(i);
            let is_title = rows[top].filled().count() < first.filled().count().min(2);
            (!is_title && (0..roles.len()).any(heads_numbers)).then_some(Self {
                titles: &rows[..top],
                headings,
                body,
                roles,
            })
        })
    }

    /// Of a table that begins at its first row with so many numbers.
    pub fn bare(records: &'a Records, numbers: usize) -> Option<Self> {
        let top = records.rows.iter().position(|row| row.count_numbers() >= numbers)?;
        let (titles, body) = records.rows.split_at(top);
        Some(Self { titles, headings: Vec::new(), body, roles: Vec::new() })
    }

    pub fn heading(&self, column: usize) -> &str {
        self.headings.get(column).map_or("", String::as_str)
    }

    /// The columns of that role that are not empty; of those, the best.
    pub fn with_role(&self, role: Role) -> Vec<usize> {
        let is_filled = |column: usize| match role {
            Role::Vial | Role::Polymer => self.body.iter().any(|row| !row.cell(column).is_empty()),
            _ => self.body.iter().any(|row| row.has_number(column)),
        };
        let mut columns: Vec<usize> =
            (0..self.roles.len()).filter(|&i| self.roles[i] == role && is_filled(i)).collect();
        let best = columns.iter().map(|&i| rank(&self.headings[i])).min();
        columns.retain(|&i| Some(rank(&self.headings[i])) == best);
        columns
    }

    /// The columns that hold the standards' masses: Mp, or failing that an average.
    pub fn of_masses(&self) -> Vec<usize> {
        let each = [Role::Mp, Role::Mw, Role::Mn].into_iter().map(|role| self.with_role(role));
        each.into_iter().find(|columns| !columns.is_empty()).unwrap_or_default()
    }

    /// The columns that have a number in at least half of the rows with any, other than one that counts the rows.
    pub fn numeric(&self) -> Vec<usize> {
        let rows: Vec<&Record> = self.body.iter().filter(|row| row.count_numbers() > 0).collect();
        let width = rows.iter().map(|row| row.cells.len()).max().unwrap_or(0);
        let is_numeric = |column: &usize| 2 * rows.iter().filter(|row| row.has_number(*column)).count() >= rows.len();
        let mut columns: Vec<usize> = (0..width).filter(is_numeric).collect();
        let counts = |column: usize| (1..).zip(&rows).all(|(count, row)| row.cell(column).parse() == Ok(count));
        if columns.len() > 2 {
            columns.retain(|column| !counts(*column));
        }
        columns
    }

    /// The unit is the heading's, or else one that a title names for the whole table.
    pub fn mass_scale(&self, column: usize) -> MassScale {
        let own = MassScale::of(self.heading(column));
        // A title such as “PS 2 kDa to 900 kDa” says nothing of the unit below it.
        let names_unit = |title: &String| mass_unit(title).filter(|_| !title.contains(|c: char| c.is_ascii_digit()));
        let in_titles = || self.titles.iter().rev().flat_map(|title| &title.cells).find_map(names_unit);
        MassScale { unit: own.unit.or_else(|| in_titles().filter(|_| own.base.is_none())), ..own }
    }

    /// The masses in one column, which need fit no order.
    pub fn masses(&self, rows: &[&Record], column: usize, marks: Marks) -> Result<Vec<Option<f64>>, TableError> {
        quantities::masses(rows, column, self.mass_scale(column), marks, &|_| 0)
    }

    /// Refuses a row such as `12.5,490,000` below two headings.
    pub fn check_width(&self, records: &Records, rows: &[&Record]) -> Result<(), TableError> {
        let width = self.headings.iter().rposition(|heading| !heading.is_empty()).map_or(usize::MAX, |last| last + 1);
        let is_overfull = |row: &&&Record| (width..row.cells.len()).any(|column| row.has_number(column));
        match rows.iter().find(is_overfull).filter(|_| records.is_delimiter_weak) {
            Some(row) => Err(TableError::Overfull { line: row.line, text: row.text() }),
            None => Ok(()),
        }
    }
}

fn holds_units(row: &Record) -> bool {
    let is_own_unit =
        |cell: &str| cell.trim_start_matches(['(', '[']).split([' ', ')', ']']).next().is_some_and(is_unit);
    let names_quantity =
        |cell: &str| cell == "M" || (Role::of(cell) != Role::Other && !is_own_unit(cell) && mass_unit(cell).is_none());
    row.count_numbers() == 0
        && row.filled().any(|cell| {
            is_own_unit(cell)
                || (mass_unit(cell).is_some() && !has_word(cell, &["m", "mp", "mw", "mn", "mass", "weight"]))
        })
        && !row.filled().any(names_quantity)
}

fn with_units(names: &Record, units: Option<&Record>) -> Vec<String> {
    let join = |(column, name): (usize, &String)| match units.map_or("", |units| units.cell(column)) {
        "" | "-" => name.clone(),
        unit => format!("{name} ({unit})"),
    };
    names.cells.iter().enumerate().map(join).collect()
}
