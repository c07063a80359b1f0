//! As much of classic netCDF (versions 1 and 2) as a chromatogram needs. Nothing is allocated on
//! the header's word: every count is checked against the bytes that are there.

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

struct Variable<'a> {
    name: &'a [u8],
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
    attributes: Vec<(&'a [u8], Values<'a>)>,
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
            header.list(Header::attribute)?;
            let (kind, size) = (header.count()?, header.count()?);
            (!has_long_offsets || header.count()? == 0).then_some(Variable {
                name,
                dimensions,
                kind,
                size,
                start: header.count()?,
            })
        })?;
        Some(Self { file, records, lengths, attributes, variables })
    }

    pub fn text(&self, attribute: &str) -> Option<String> {
        let (_, values) = self.attributes.iter().find(|(name, _)| *name == attribute.as_bytes())?;
        Some(String::from_utf8_lossy(values.bytes).trim_matches(['\0', ' ']).to_owned()).filter(|text| !text.is_empty())
    }

    pub fn has(&self, variable: &str) -> bool {
        self.variables.iter().any(|other| other.name == variable.as_bytes())
    }

    /// Up to `most` numbers of a scalar or a series. `None` also if the file ends before they do.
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
        let value = |i: usize| {
            Values { kind, bytes: self.file.get(variable.start.checked_add(i.checked_mul(stride)?)?..)?.get(..size)? }
                .numbers()
                .next()
        };
        (0..count.min(most)).map(value).collect()
    }
}
