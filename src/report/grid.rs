//! A table as a plain value, which the page, the terminal and every report show alike.

use std::fmt::Write;

use crate::figure::svg::is_writable;
use crate::suitability::CheckOutcome;
use crate::text::{grouped, significant};

/// A spreadsheet gets a number whole; the variants say how it is shown elsewhere.
#[derive(Clone, Debug, PartialEq)]
pub enum Cell {
    Text(String),
    /// To four significant digits.
    Number(Option<f64>),
    Digits(Option<f64>, usize),
    Decimals(Option<f64>, usize),
    /// With every digit that was typed.
    Typed(Option<f64>),
    /// An interval in words, which stands among numbers.
    Range(String),
    /// A number of which only this bound, in words, can be trusted.
    Bounded(f64, String),
    Check(CheckOutcome),
}

impl<T: Into<String>> From<T> for Cell {
    fn from(text: T) -> Self {
        Self::Text(text.into())
    }
}

impl Cell {
    pub(super) fn is_numeric(&self) -> bool {
        matches!(self, Self::Number(_) | Self::Digits(..) | Self::Decimals(..) | Self::Typed(_) | Self::Bounded(..))
    }

    pub(super) fn value(&self) -> Option<f64> {
        if let Self::Bounded(value, _) = self {
            return Some(*value);
        }
        let (Self::Number(value) | Self::Digits(value, _) | Self::Decimals(value, _) | Self::Typed(value)) = *self
        else {
            return None;
        };
        value.filter(|value| value.is_finite())
    }

    pub fn shown(&self) -> String {
        match (self, self.value()) {
            (Self::Text(text) | Self::Range(text) | Self::Bounded(_, text), _) => text.clone(),
            (Self::Check(verdict), _) => verdict.name().to_owned(),
            (_, None) => "–".to_owned(),
            (&Self::Decimals(_, decimals), Some(value)) if value.abs() < 1e4 => {
                let size = format!("{:.decimals$}", value.abs());
                if value < 0.0 && size.contains(|digit| ('1'..='9').contains(&digit)) {
                    format!("−{size}")
                } else {
                    size
                }
            }
            (Self::Typed(_), Some(value)) => grouped(value),
            (&Self::Digits(_, digits), Some(value)) => significant(value, digits),
            (_, Some(value)) => significant(value, 4),
        }
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Grid {
    pub title: String,
    /// Empty for a list of names and values.
    pub headings: Vec<String>,
    pub rows: Vec<Vec<Cell>>,
    pub note: String,
}

/// Text as HTML and XML need it, also within an attribute.
pub(super) fn escaped(text: &str) -> String {
    let text = text.replace(|c| !is_writable(c), " ");
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

impl Grid {
    pub fn new(title: &str, headings: &[&str], rows: Vec<Vec<Cell>>) -> Self {
        Self {
            title: title.to_owned(),
            headings: headings.iter().map(|&heading| heading.to_owned()).collect(),
            rows,
            note: String::new(),
        }
    }

    /// Names with their values, less those that have none.
    pub(super) fn of_facts(title: &str, facts: Vec<(&str, Option<String>)>) -> Self {
        Self::new(
            title,
            &[],
            facts.into_iter().filter_map(|(name, value)| Some(vec![name.into(), value?.into()])).collect(),
        )
    }

    pub(super) fn noting(self, note: impl Into<String>) -> Self {
        Self { note: note.into(), ..self }
    }

    fn is_numeric(&self, column: usize) -> bool {
        self.rows
            .iter()
            .all(|row| row.get(column).is_some_and(|cell| cell.is_numeric() || matches!(cell, Cell::Range(_))))
    }

    /// With all text escaped. Nothing for a table without rows.
    pub fn html(&self) -> String {
        if self.rows.is_empty() {
            return String::new();
        }
        let is_numeric: Vec<bool> = (0..self.rows[0].len()).map(|column| self.is_numeric(column)).collect();
        let class = |column: usize| if is_numeric.get(column) == Some(&true) { " class=\"number\"" } else { "" };
        let length = if self.rows.len() > 24 { " long" } else { "" };
        let mut html = format!("<div class=\"sheet{length}\"><table><caption>{}</caption>", escaped(&self.title));
        if !self.headings.is_empty() {
            html += "<thead><tr>";
            for (column, heading) in self.headings.iter().enumerate() {
                let _ = write!(html, "<th scope=\"col\"{}>{}</th>", class(column), escaped(heading));
            }
            html += "</tr></thead>";
        }
        html += "<tbody>";
        for row in &self.rows {
            html += if matches!(row.get(1), Some(Cell::Range(_))) { "<tr class=\"range\">" } else { "<tr>" };
            for (column, cell) in row.iter().enumerate() {
                let text = escaped(&cell.shown());
                let _ = match cell {
                    Cell::Check(_) => write!(html, "<td class=\"{}\">{text}</td>", text.replace(' ', "-")),
                    Cell::Range(_) => write!(html, "<td class=\"number range\">{text}</td>"),
                    _ if column == 0 => write!(html, "<th scope=\"row\"{}>{text}</th>", class(0)),
                    _ => write!(html, "<td{}>{text}</td>", class(column)),
                };
            }
            html += "</tr>";
        }
        let note =
            if self.note.is_empty() { String::new() } else { format!("<p class=\"help\">{}</p>", escaped(&self.note)) };
        html + "</tbody></table>" + &note + "</div>"
    }

    /// In aligned columns, for a terminal.
    pub fn text(&self) -> String {
        if self.rows.is_empty() {
            return String::new();
        }
        let rows = self.rows.iter().map(|row| row.iter().map(Cell::shown).collect());
        let lines: Vec<Vec<String>> =
            Some(self.headings.clone()).filter(|headings| !headings.is_empty()).into_iter().chain(rows).collect();
        let width =
            |column: usize| lines.iter().filter_map(|line| Some(line.get(column)?.chars().count())).max().unwrap_or(0);
        let columns: Vec<(usize, bool)> =
            (0..lines[0].len()).map(|column| (width(column), self.is_numeric(column))).collect();
        let mut text = format!("{}\n", self.title);
        for line in &lines {
            let pad = |(cell, &(width, is_numeric)): (&String, _)| {
                if is_numeric { format!("  {cell:>width$}") } else { format!("  {cell:width$}") }
            };
            let _ = writeln!(text, "{}", line.iter().zip(&columns).map(pad).collect::<String>().trim_end());
        }
        if self.note.is_empty() { text } else { format!("{text}{}\n", self.note) }
    }
}
