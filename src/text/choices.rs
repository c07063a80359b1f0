//! Choices that have one name on the command line and another in the page.

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("There is no {kind} “{name}”. Choose one of: {known}.")]
pub struct UnknownChoice {
    kind: &'static str,
    name: String,
    known: String,
}

pub trait Named: Copy + PartialEq + 'static {
    const KIND: &str;
    /// Each choice with its name for programs and its title for people.
    const ALL: &[(Self, &str, &str)];

    fn name(self) -> &'static str {
        Self::ALL.iter().find(|row| row.0 == self).map_or("", |row| row.1)
    }

    fn title(self) -> &'static str {
        Self::ALL.iter().find(|row| row.0 == self).map_or("", |row| row.2)
    }

    fn all() -> impl Iterator<Item = Self> {
        Self::ALL.iter().map(|row| row.0)
    }

    fn named(name: &str) -> Result<Self, UnknownChoice> {
        Self::all().find(|choice| choice.name() == name).ok_or_else(|| UnknownChoice {
            kind: Self::KIND,
            name: name.to_owned(),
            known: Self::all().map(Self::name).collect::<Vec<_>>().join(", "),
        })
    }
}

/// Declares a choice with its name for programs, which is also the stored one, and its title.
macro_rules! choices {
    ($(#[$doc:meta])* $type:ident, $kind:literal: $($variant:ident $name:literal $title:literal),+) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
        pub enum $type { $(#[serde(rename = $name)] $variant),+ }

        impl $crate::text::Named for $type {
            const KIND: &str = $kind;
            const ALL: &[(Self, &str, &str)] = &[$((Self::$variant, $name, $title)),+];
        }

        impl Default for $type {
            fn default() -> Self {
                <Self as $crate::text::Named>::ALL[0].0
            }
        }
    };
}
pub(crate) use choices;
