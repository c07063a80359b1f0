//! A kit's certificate: the masses in each of its vials, in a long or a wide table.

use super::TableError;
use super::columns::{Columns, Role};
use super::quantities::{Marks, Quantity};
use super::records::{Record, Records};
use crate::calibration::{Certified, Material, StandardSet, Vial};
use crate::import::DecimalMark;
use crate::import::tables::headings::{has_word, is_mass, squeezed, words};
use crate::text::grouped;

const COLOURS: [&str; 18] = [
    "red", "green", "blue", "yellow", "white", "black", "orange", "purple", "violet", "brown", "grey", "gray", "pink",
    "rot", "grün", "blau", "gelb", "weiß",
];
/// No column parts two standards whose masses differ by less than this share. Within a vial they are one standard.
const SAME_STANDARD: f64 = 0.15;
/// A table whose usual Mw/Mn is above this lists samples' results, and no narrow standards.
const GREATEST_NARROW_DISPERSITY: f64 = 1.5;

#[derive(Clone, Debug, PartialEq)]
pub struct Certificate {
    /// Its vials are in the table's order, and the standards in each are heaviest first.
    pub kit: StandardSet,
    /// What was passed over or assumed.
    pub notices: Vec<String>,
}

/// From a text or a workbook. A kit without a title is named after its `file`. `decimal` settles numbers that read
/// two ways.
pub fn read_certificate(file: &str, bytes: &[u8], decimal: Option<DecimalMark>) -> Result<Certificate, TableError> {
    let sheets = Records::of_file(bytes)?;
    let mut held = sheets.iter().filter(|sheet| is_held_by(sheet));
    let records = held.next().or(sheets.iter().find(|sheet| !sheet.rows.is_empty())).or(sheets.first());
    let mut certificate = read(records.ok_or(TableError::Empty)?, decimal)?;
    if held.next().is_some() {
        certificate.notices.push("Only the first sheet's kit was read. Give each kit in a file of its own.".to_owned());
    }
    let kit = &mut certificate.kit;
    let name = file.rsplit(['/', '\\']).next().unwrap_or(file);
    let stem = crate::import::stem(name);
    if kit.name.is_empty() {
        stem.clone_into(&mut kit.name);
    }
    kit.material = kit.material.take().or_else(|| material_in(stem));
    Ok(certificate)
}

pub(super) fn is_held_by(records: &Records) -> bool {
    let records = &records.with_lists_unfolded();
    let turned = records.transposed();
    let names_vials = || {
        let is_sign = |cell: &str| has_word(cell, &COLOURS) || has_word(cell, &["vial", "vials", "kit", "certificate"]);
        records.rows.iter().flat_map(Record::filled).any(is_sign)
    };
    let Some(columns) = headed(records, &turned) else {
        // Without headings, every row must be a vial's or a peak's few masses.
        let count = records.rows.iter().filter(|row| row.count_numbers() > 0).count();
        let is_readable = || matches!(read(records, None), Ok(_) | Err(TableError::DecimalMark { .. }));
        return Columns::headed(records).is_none() && count < 20 && names_vials() && is_readable();
    };
    let dispersities = columns.with_role(Role::Dispersity).first().map_or(Vec::new(), |&column| {
        columns.body.iter().filter_map(|row| Quantity::of(row.cell(column))?.small_number()).collect()
    });
    let broad = dispersities.iter().filter(|dispersity| **dispersity > GREATEST_NARROW_DISPERSITY).count();
    let lists_standards = !columns.with_role(Role::Mp).is_empty() || names_vials();
    lists_standards && 2 * broad <= dispersities.len() && columns.with_role(Role::Axis).is_empty()
}

fn headed<'a>(records: &'a Records, turned: &'a Records) -> Option<Columns<'a>> {
    [records, turned].into_iter().filter_map(Columns::headed).find(|columns| !columns.of_masses().is_empty())
}

fn read(records: &Records, decimal: Option<DecimalMark>) -> Result<Certificate, TableError> {
    records.check_length()?;
    let records = &records.with_lists_unfolded();
    let turned = records.transposed();
    let mut vials = Vials::default();
    let (titles, polymers) = match headed(records, &turned) {
        Some(columns) => {
            let titles = vials.read_headed(records, &columns, decimal)?;
            let polymers = columns.with_role(Role::Polymer).into_iter().chain(columns.with_role(Role::Vial));
            (titles, polymers.flat_map(|column| columns.body.iter().map(move |row| row.cell(column))).collect())
        }
        None => (vials.read_bare(records, decimal)?, Vec::new()),
    };
    if vials.vials.is_empty() {
        return Err(TableError::NoMasses);
    }
    for vial in &mut vials.vials {
        vial.standards.sort_by(|a, b| b.mp.total_cmp(&a.mp));
    }
    let material = titles.iter().flat_map(Record::filled).chain(polymers).find_map(material_in);
    let kit = StandardSet { name: title(titles).unwrap_or_default(), material, vials: vials.vials };
    Ok(Certificate { kit, notices: vials.notices })
}

#[derive(Default)]
struct Vials {
    vials: Vec<Vial>,
    notices: Vec<String>,
}

impl Vials {
    /// A standard without a vial's name is a vial of its own, named by its mass.
    fn add(&mut self, vial: &str, standard: Certified) {
        let vial = vial.trim_end_matches(['.', ':', ',', ';', ' ']);
        let name = if vial.is_empty() { grouped(standard.mp) } else { vial.to_owned() };
        match self.vials.iter_mut().find(|vial| vial.name.eq_ignore_ascii_case(&name)) {
            Some(vial) if vial.standards.iter().any(|other| (other.mp / standard.mp - 1.0).abs() < SAME_STANDARD) => {}
            Some(vial) => vial.standards.push(standard),
            None => self.vials.push(Vial { name, standards: vec![standard] }),
        }
    }

    /// Each column of masses has its vials' names in a column, in rows of their own, or in or above its heading.
    /// Returns the rows that are titles.
    fn read_headed<'a>(
        &mut self,
        records: &Records,
        columns: &Columns<'a>,
        decimal: Option<DecimalMark>,
    ) -> Result<&'a [Record], TableError> {
        let mass_columns = columns.of_masses();
        let count = mass_columns.len();
        let rows: Vec<&Record> = columns.body.iter().filter(|row| !row.is_summary()).collect();
        columns.check_width(records, &rows)?;
        let marks = Marks::of(&rows, &columns.with_role(Role::Dispersity), decimal);
        let name_columns = name_columns(columns, count);
        let above = columns.titles.last().filter(|row| {
            let is_name = |cell: &str| count > 1 || has_word(cell, &COLOURS) || has_word(cell, &["vial"]);
            name_columns.is_empty() && row.filled().count() == count && row.filled().all(is_name)
        });

        for (group, &column) in mass_columns.iter().enumerate() {
            // Where the columns repeat for each vial or peak, each group has its own.
            let companion = |role: Role| {
                let all = columns.with_role(role);
                all.get(group).copied().filter(|_| all.len() == count || count == 1)
            };
            // The averages only stand in for what is missing, so a fault in them is no reason to refuse the table.
            let averages = |role: Role| {
                let masses = companion(role).and_then(|column| columns.masses(&rows, column, marks).ok());
                masses.unwrap_or_else(|| vec![None; rows.len()])
            };
            let (stated, mn, mw) = (columns.masses(&rows, column, marks)?, averages(Role::Mn), averages(Role::Mw));
            let has_peaks = Role::of(columns.heading(column)) == Role::Mp;
            let dispersities = companion(Role::Dispersity);
            let names = name_columns.get(group).or(name_columns.first()).copied();
            let mut vial = match above.and_then(|row| row.filled().nth(group)) {
                Some(name) => name.to_owned(),
                None if count > 1 && names.is_none() => name_in(columns.heading(column)),
                None => String::new(),
            };

            for (i, row) in rows.iter().enumerate() {
                let cell = row.cell(column);
                if row.filled().count() == 1 && row.count_numbers() == 0 && (names.is_some() || count == 1) {
                    vial = row.text();
                }
                // An empty name, as in merged cells, continues the vial above.
                if let Some(name) =
                    names.map(|names| row.cell(names)).filter(|name| !name.is_empty() && row.count_numbers() > 0)
                {
                    name.clone_into(&mut vial);
                }
                if stated[i].is_none() && cell.starts_with(|c: char| c.is_ascii_digit()) {
                    return Err(TableError::Mass { line: row.line, cell: cell.to_owned() });
                }
                // ISO 13885-1 takes the geometric mean of the averages for a peak mass that is not certified.
                let estimate = mn[i].zip(mw[i]).map(|(mn, mw)| (mn * mw).sqrt().round());
                let Some(mp) = stated[i].filter(|_| has_peaks).or(estimate).or(stated[i]).or(mw[i]) else { continue };
                if !(has_peaks && stated[i].is_some()) && (has_peaks || estimate.is_some()) {
                    let source = if estimate.is_some() { "√(Mn·Mw)" } else { "Mw" };
                    self.notices.push(format!("Line {} has no Mp, so {source} is taken: {}.", row.line, grouped(mp)));
                }
                let dispersity = dispersities.and_then(|column| Quantity::of(row.cell(column))?.small_number());
                let dispersity = dispersity.or(mn[i].zip(mw[i]).map(|(mn, mw)| (1000.0 * mw / mn).round() / 1000.0));
                let dispersity = dispersity.filter(|dispersity| (1.0..100.0).contains(dispersity));
                self.add(&vial, Certified { mp, dispersity, weight: None });
            }
        }
        Ok(&columns.titles[..columns.titles.len() - usize::from(above.is_some())])
    }

    /// A block of masses with the vials' names above it or before it. Returns the rows that are titles.
    fn read_bare<'a>(
        &mut self,
        records: &'a Records,
        decimal: Option<DecimalMark>,
    ) -> Result<&'a [Record], TableError> {
        let mut columns =
            Columns::bare(records, 2).or_else(|| Columns::bare(records, 1)).ok_or(TableError::NoMasses)?;
        // The first vial may hold a single standard.
        while let Some((last, titles)) = columns.titles.split_last()
            && last.count_numbers() > 0
            && last.filled().any(|cell| has_word(cell, &COLOURS))
        {
            (columns.titles, columns.body) = (titles, &records.rows[titles.len()..]);
        }
        let rows: Vec<&Record> = columns.body.iter().filter(|row| row.count_numbers() > 0).collect();
        let width = rows.iter().map(|row| row.cells.len()).max().unwrap_or(0);
        let is_counter = |column: usize| (1..).zip(&rows).all(|(count, row)| row.cell(column).parse() == Ok(count));
        let has_masses = |column: &usize| rows.iter().any(|row| row.has_number(*column)) && !is_counter(*column);
        let mass_columns: Vec<usize> = (0..width).filter(has_masses).collect();
        let top = columns.titles.last().filter(|row| mass_columns.iter().all(|column| !row.cell(*column).is_empty()));
        let names_peaks =
            |row: &Record| mass_columns.iter().all(|column| has_word(row.cell(*column), &["peak", "standard"]));
        let has_colours_before =
            rows.iter().all(|row| row.filled().next().is_some_and(|cell| has_word(cell, &COLOURS)));
        let names_above = top.filter(|row| !has_colours_before && !names_peaks(row));

        let marks = Marks::of(&rows, &[], decimal);
        for &column in &mass_columns {
            for (row, mass) in rows.iter().zip(columns.masses(&rows, column, marks)?) {
                let before = row.cells[..mass_columns[0].min(row.cells.len())].iter().find(|cell| !cell.is_empty());
                let name = names_above.map(|top| top.cell(column)).or(before.map(String::as_str));
                let name = name.or((mass_columns.len() == 1).then_some("")).ok_or(TableError::NoMasses)?;
                if let Some(mp) = mass {
                    self.add(name, Certified { mp, ..Certified::default() });
                }
            }
        }
        Ok(&columns.titles[..columns.titles.len() - usize::from(top.is_some())])
    }
}

/// The columns of vials' names: one for each of so many columns of masses, or one for all.
fn name_columns(columns: &Columns, count: usize) -> Vec<usize> {
    let holds_colours = |column: &usize| {
        let with_numbers = columns.body.iter().filter(|row| row.count_numbers() > 0);
        with_numbers.map(|row| row.cell(*column)).any(|cell| has_word(cell, &COLOURS))
    };
    let mut names: Vec<usize> = (0..columns.headings.len()).filter(holds_colours).collect();
    if names.is_empty() {
        names = columns.with_role(Role::Vial);
    }
    if names.len() != count {
        names.truncate(1);
    }
    names
}

/// The words of a heading such as `Red Mp (g/mol)` that are not about the mass.
fn name_in(heading: &str) -> String {
    let parts = heading.split([' ', '(', ')', '[', ']', '_', ',']).filter(|part| !part.is_empty() && !is_mass(part));
    parts.collect::<Vec<_>>().join(" ")
}

/// The value of a line such as `Product: …`, or else the first line of text that is no heading of a form.
fn title(rows: &[Record]) -> Option<String> {
    let parts = |row: &Record| -> Vec<String> {
        let cells = row.filled().flat_map(|cell| cell.splitn(2, ':'));
        cells.map(|cell| cell.trim().to_owned()).filter(|cell| !cell.is_empty()).collect()
    };
    let is_label = |label: &str| {
        let labels = ["product", "produkt", "kit", "title", "name", "description"];
        words(label).iter().all(|word| labels.contains(&word.as_str())) && label.contains(char::is_alphabetic)
    };
    let labelled = rows.iter().map(parts).find(|parts| parts.len() > 1 && is_label(&parts[0]));
    labelled.map(|parts| parts[1..].join(" ")).or_else(|| {
        let is_form = |row: &&Record| {
            let text = row.text();
            squeezed(&text) == "certificateofanalysis" || has_word(&text, &["lot", "batch", "date", "part", "expiry"])
        };
        rows.iter().find(|row| !is_form(row)).map(Record::text)
    })
}

fn material_in(text: &str) -> Option<String> {
    const NAMES: [(&str, &str); 6] = [
        ("methylmethacrylat", "PMMA"),
        ("ethyleneglycol", "PEG"),
        ("ethyleneoxide", "PEG"),
        ("polystyr", "PS"),
        ("pullulan", "pullulan"),
        ("dextran", "dextran"),
    ];
    let squeezed = squeezed(text);
    let spelled_out = NAMES.iter().find(|(key, _)| squeezed.contains(key)).map(|(_, name)| *name);
    spelled_out.or_else(|| words(text).iter().find_map(|word| Some(Material::named(word)?.name))).map(String::from)
}
