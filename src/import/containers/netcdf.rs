//! As much of classic netCDF (versions 1 and 2) as a chromatogram needs. Nothing is allocated on
//! the header's word: every count is checked against the bytes that are there.

use crate::import::text;

/// In place of the number of records.
const STREAMING: usize = 0xFFFF_FFFF;
/// The type of characters.
const TEXT: usize = 2;
/// By type, the whole numbers that stand for a value that was never written. For floats that is about 10³⁷.
const FILLS: [(usize, f64); 2] = [(3, -32_767.0), (4, -2_147_483_647.0)];

/// Values of one type, as they lie in the file.
#[derive(Clone, Copy)]
struct Values<'a> {
    kind: usize,
    bytes: &'a [u8],
}

fn size_of(kind: usize) -> Option<usize> {
    [1, 1, 2, 4, 4, 8].get(kind.checked_sub(1)?).copied()
}

impl Values<'_> {
    fn numbers(self) -> impl Iterator<Item = f64> {
        self.bytes.chunks_exact(size_of(self.kind).unwrap_or(1)).map(move |bytes| match (self.kind, bytes) {
            (3, &[a, b]) => i16::from_be_bytes([a, b]).into(),
            (4, &[a, b, c, d]) => i32::from_be_bytes([a, b, c, d]).into(),
            (5, &[a, b, c, d]) => f32::from_be_bytes([a, b, c, d]).into(),
            _ => bytes.try_into().map_or(bytes[0].cast_signed().into(), f64::from_be_bytes),
        })
    }
}

type Attributes<'a> = Vec<(&'a [u8], Values<'a>)>;

fn attribute<'a>(attributes: &Attributes<'a>, name: &str) -> Option<Values<'a>> {
    attributes.iter().find(|(other, _)| *other == name.as_bytes()).map(|(_, values)| *values)
}

struct Variable<'a> {
    name: &'a [u8],
    attributes: Attributes<'a>,
    dimensions: Vec<usize>,
    kind: usize,
    /// The room that it takes in the file, or in each record.
    size: usize,
    start: usize,
}

pub struct Dataset<'a> {
    file: &'a [u8],
    records: usize,
    /// Zero for the dimension along which records are counted.
    lengths: Vec<usize>,
    attributes: Attributes<'a>,
    variables: Vec<Variable<'a>>,
}

struct Header<'a>(&'a [u8]);

impl<'a> Header<'a> {
    /// Everything is padded to four bytes.
    fn take(&mut self, count: usize) -> Option<&'a [u8]> {
        let (taken, rest) = self.0.split_at_checked(count.checked_next_multiple_of(4)?)?;
        self.0 = rest;
        Some(&taken[..count])
    }

    fn count(&mut self) -> Option<usize> {
        Some(u32::from_be_bytes(self.take(4)?.try_into().ok()?) as usize)
    }

    fn name(&mut self) -> Option<&'a [u8]> {
        self.count().and_then(|length| self.take(length))
    }

    fn repeated<T>(&mut self, mut item: impl FnMut(&mut Self) -> Option<T>) -> Option<Vec<T>> {
        (0..self.count().filter(|count| *count <= 10_000)?).map(|_| item(self)).collect()
    }

    fn list<T>(&mut self, item: impl FnMut(&mut Self) -> Option<T>) -> Option<Vec<T>> {
        self.count().and_then(|_tag| self.repeated(item))
    }

    fn attribute(&mut self) -> Option<(&'a [u8], Values<'a>)> {
        let (name, kind, count) = (self.name()?, self.count()?, self.count()?);
        Some((name, Values { kind, bytes: self.take(count.checked_mul(size_of(kind)?)?)? }))
    }
}

impl<'a> Dataset<'a> {
    pub fn open(file: &'a [u8]) -> Option<Self> {
        let mut header = Header(file);
        let has_long_offsets = *header.take(4).filter(|magic| [1, 2].contains(&magic[3]))?.last()? == 2;
        let records = header.count()?;
        let lengths = header.list(|header| header.name().and_then(|_| header.count()))?;
        let attributes = header.list(Header::attribute)?;
        let variables = header.list(|header| {
            let (name, dimensions) = (header.name()?, header.repeated(Header::count)?);
            let attributes = header.list(Header::attribute)?;
            let (kind, size) = (header.count()?, header.count()?);
            (!has_long_offsets || header.count()? == 0).then_some(Variable {
                name,
                attributes,
                dimensions,
                kind,
                size,
                start: header.count()?,
            })
        })?;
        Some(Self { file, records, lengths, attributes, variables })
    }

    /// It ends at its first zero byte, and is in whatever encoding its writer's computer had.
    pub fn text(&self, name: &str) -> Option<String> {
        let bytes = attribute(&self.attributes, name)?.bytes.split(|byte| *byte == 0).next()?;
        Some(text::decode(bytes).ok()?.trim().to_owned())
    }

    pub fn has(&self, variable: &str) -> bool {
        self.variables.iter().any(|other| other.name == variable.as_bytes())
    }

    /// Up to `most` numbers of a scalar or a series, with NaN for one that was never written. `None` also if the file ends before they do.
    pub fn numbers(&self, variable: &str, most: usize) -> Option<Vec<f64>> {
        let length = |variable: &Variable| {
            variable.dimensions.first().map_or(Some(1), |dimension| self.lengths.get(*dimension).copied())
        };
        let variable =
            self.variables.iter().find(|other| other.name == variable.as_bytes() && other.dimensions.len() <= 1)?;
        let (kind, size) = (variable.kind, size_of(variable.kind)?);
        let in_records: Vec<usize> =
            self.variables.iter().filter(|other| length(other) == Some(0)).map(|other| other.size).collect();
        let (count, stride) = match length(variable)? {
            0 if in_records.len() > 1 => {
                (self.records, in_records.iter().try_fold(0, |sum: usize, size| sum.checked_add(*size))?.max(size))
            }
            0 => (self.records, size),
            count => (count, size),
        };
        // A file that was written as a stream does not state its records, and ends where they do.
        let count = if length(variable)? == 0 && self.records == STREAMING {
            self.file.len().checked_sub(variable.start.checked_add(size)?).map_or(0, |rest| rest / stride + 1)
        } else {
            count
        };
        let stated =
            |name: &str| attribute(&variable.attributes, name).filter(|values| values.kind != TEXT)?.numbers().next();
        let unwritten = stated("_FillValue").or(FILLS.iter().find(|fill| fill.0 == kind).map(|fill| fill.1));
        let (factor, offset) = (stated("scale_factor").unwrap_or(1.0), stated("add_offset").unwrap_or(0.0));
        let value = |i: usize| {
            let bytes = self.file.get(variable.start.checked_add(i.checked_mul(stride)?)?..)?.get(..size)?;
            let value = Values { kind, bytes }.numbers().next()?;
            Some(if Some(value) == unwritten { f64::NAN } else { factor * value + offset })
        };
        (0..count.min(most)).map(value).collect()
    }
}
