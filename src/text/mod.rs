//! What people read and type: numbers, dates, named choices, and the order of names.

mod choices;
mod dates;
mod decimal_commas;
mod numbers;
mod order;
mod short_names;
mod typed_list;
mod typed_number;

pub(crate) use choices::choices;
pub use choices::{Named, UnknownChoice};
pub(crate) use dates::day_number;
pub use dates::{NoDate, check_date, date_at, date_of_day, time_at};
pub use decimal_commas::{csv_with_decimal_commas, tabbed_with_decimal_commas};
pub use numbers::{grouped, significant};
pub(crate) use numbers::{nine_digits, parse_number, with_rows};
pub use order::natural_order;
pub use short_names::short_names;
pub use typed_list::{check_mass, read_masses};
pub(crate) use typed_number::multiplier;
pub use typed_number::{NumberError, NumberKind};

/// Fixed words within an error. Unlike a `&'static str`, they can come back from a worker.
pub type Phrase = std::borrow::Cow<'static, str>;
