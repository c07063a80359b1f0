//! The numbers behind a figure.

use super::{Axis, Figure, Mark, Series};

pub struct Listing {
    /// The series' name, then its axes' titles.
    pub headings: [String; 3],
    pub points: Vec<[f64; 2]>,
}

impl Figure {
    /// One for each series that holds data. A logarithmic axis gives the values themselves.
    pub fn listings(&self) -> Vec<Listing> {
        let plain = |axis: &Axis, value: f64| if axis.logarithmic { 10f64.powf(value) } else { value };
        let listing = |(number, series): (usize, &Series)| {
            let y = self.right.as_ref().filter(|_| series.on_right_axis).unwrap_or(&self.y);
            let alike = self
                .series
                .iter()
                .find(|other| (other.ink, other.mark) == (series.ink, series.mark) && !other.label.is_empty());
            let name = if series.label.is_empty() {
                format!("{} {number}", alike.map_or("Series", |other| &other.label))
            } else {
                series.label.clone()
            };
            let points = series.points.iter().map(|point| [plain(&self.x, point.0), plain(y, point.1)]);
            Listing {
                headings: [name, self.x.title.clone(), y.title.clone()],
                points: points.filter(|point| point.iter().all(|value| value.is_finite())).collect(),
            }
        };
        let holds_data =
            |series: &&Series| !series.points.is_empty() && (series.mark != Mark::Area || !series.label.is_empty());
        (1..).zip(self.series.iter().rev().filter(holds_data)).map(listing).collect()
    }
}
