//! Excel workbooks, as the cells that are filled.

use std::io::Cursor;

use calamine::{DataRef, Reader, Xlsx};

use crate::import::containers::{archive, xls};
use crate::import::{GREATEST_FILE_SIZE, GREATEST_POINT_COUNT, ImportError};
use crate::text::parse_number;

/// Far more than any instrument writes, and few enough to lay out as text.
const MOST_COLUMNS: usize = 500;

#[derive(Clone, Debug, PartialEq)]
pub enum Cell {
    Number(f64),
    Text(String),
}

impl Cell {
    /// A number of days that is formatted as a time, as `h:mm:ss`. It is `None` for a date.
    pub fn of_time(days: f64) -> Option<Self> {
        // In microseconds, so that rounding cannot give 60 seconds.
        let time = (0.0..2.0).contains(&days).then(|| (days * 86_400e6).round() as u64)?;
        let seconds = time / 1_000_000;
        Some(Self::Text(format!(
            "{}:{:02}:{:02}.{:06}",
            seconds / 3600,
            seconds / 60 % 60,
            seconds % 60,
            time % 1_000_000
        )))
    }

    /// Also of a number that was stored as text.
    pub fn number(&self) -> Option<f64> {
        match self {
            Self::Number(value) => Some(*value).filter(|value| value.is_finite()),
            Self::Text(text) => parse_number(text),
        }
    }

    pub fn text(&self) -> Option<&str> {
        if let Self::Text(text) = self { Some(text.trim()) } else { None }
    }
}

impl std::fmt::Display for Cell {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self {
            Self::Number(value) => write!(f, "{value}"),
            Self::Text(text) => f.write_str(text.trim()),
        }
    }
}

#[derive(Debug, Default)]
pub struct Sheet {
    pub name: String,
    /// Row, column and content, in reading order.
    pub cells: Vec<(usize, usize, Cell)>,
}

impl Sheet {
    /// Tab-separated, a line for each row.
    pub fn text(&self) -> Result<String, ImportError> {
        let (mut text, mut at) = (String::new(), (0, 0));
        for (row, column, cell) in
            self.cells.iter().filter(|(row, column, _)| *column < MOST_COLUMNS && *row <= GREATEST_POINT_COUNT)
        {
            if *row > at.0 {
                text.extend(std::iter::repeat_n('\n', row - at.0));
                at = (*row, 0);
            }
            text.extend(std::iter::repeat_n('\t', column.saturating_sub(at.1)));
            at.1 = *column;
            match cell {
                Cell::Number(value) => {
                    let digits = format!("{value:?}");
                    text += &digits;
                    // With three decimals, its point could be taken for a separator of thousands.
                    if digits
                        .split_once('.')
                        .is_some_and(|(_, decimals)| decimals.len() == 3 && !decimals.contains('e'))
                    {
                        text.push('0');
                    }
                }
                Cell::Text(words) => text += &words.replace(['\t', '\n', '\r', '"'], " "),
            }
            if text.len() > GREATEST_FILE_SIZE {
                return Err(ImportError::TooLarge);
            }
        }
        Ok(text + "\n")
    }
}

/// `None` unless it is a workbook.
pub fn read(bytes: &[u8]) -> Result<Option<Vec<Sheet>>, ImportError> {
    let sheets = match archive::open(bytes).transpose()? {
        Some(mut archive) if archive::is_workbook(&archive) => {
            archive::members(&mut archive)?.into_iter().try_for_each(|(_, bytes)| bytes.map(drop))?;
            Some(xlsx(bytes)?)
        }
        Some(_) => None,
        None => xls::read(bytes)?,
    };
    Ok(sheets.map(|mut sheets| {
        sheets.truncate(50);
        sheets.iter_mut().for_each(|sheet| sheet.cells.sort_by_key(|(row, column, _)| (*row, *column)));
        sheets
    }))
}

/// Cell by cell, because one far-off cell would make a sheet's full range enormous.
fn xlsx(bytes: &[u8]) -> Result<Vec<Sheet>, ImportError> {
    let damaged = |error| ImportError::damaged("workbook", error);
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
    let (mut sheets, mut room) = (Vec::new(), 4 * GREATEST_FILE_SIZE);
    for name in workbook.sheet_names().into_iter().take(50) {
        // A chart's sheet has no cells.
        let Ok(mut reader) = workbook.worksheet_cells_reader(&name) else { continue };
        let mut cells = Vec::new();
        while let Some(cell) = reader.next_cell().map_err(damaged)? {
            let content = match cell.get_value() {
                DataRef::Int(value) => Cell::Number(*value as f64),
                DataRef::Float(value) => Cell::Number(*value),
                DataRef::String(text) => Cell::Text(text.chars().take(200).collect()),
                DataRef::SharedString(text) => Cell::Text(text.chars().take(200).collect()),
                DataRef::DateTime(time) => Cell::of_time(time.as_f64()).unwrap_or(Cell::Text("?".to_owned())),
                DataRef::Empty => continue,
                _ => Cell::Text("?".to_owned()),
            };
            room = room
                .checked_sub(if let Cell::Text(text) = &content { 48 + text.len() } else { 48 })
                .ok_or(ImportError::TooLarge)?;
            cells.push((cell.get_position().0 as usize, cell.get_position().1 as usize, content));
        }
        sheets.push(Sheet { name, cells });
    }
    Ok(sheets)
}
