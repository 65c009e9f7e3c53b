//! The keys of an input row, as people spell them.

/// A key that has a meaning.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Key {
    /// The curve.
    Equation,
    /// Its field.
    Field,
    /// The field's modulus.
    Modulus,
    /// Anything that identifies the row.
    Label,
}

/// How a given key or column heading relates to the known ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Spelling {
    /// It is this key, in any letter case.
    Known(Key),
    /// It was probably meant as this key.
    Near(Key),
    /// It is the user's own.
    Other,
}

impl Key {
    const ALL: [Self; 4] = [Self::Equation, Self::Field, Self::Modulus, Self::Label];

    /// The documented spelling.
    pub fn name(self) -> &'static str {
        match self {
            Self::Equation => "equation",
            Self::Field => "field",
            Self::Modulus => "modulus",
            Self::Label => "label",
        }
    }

    fn synonyms(self) -> &'static [&'static str] {
        match self {
            Self::Equation => &["eq", "eqn", "curve", "polynomial", "poly", "ainvs"],
            Self::Field => &[
                "q",
                "p",
                "gf",
                "prime",
                "characteristic",
                "fieldsize",
                "fieldorder",
                "basefield",
                "finitefield",
            ],
            Self::Modulus => {
                &["mod", "minpoly", "moduluspolynomial", "moduluspoly", "fieldmodulus", "definingpolynomial"]
            }
            Self::Label => &[],
        }
    }
}

impl Spelling {
    /// Letter case, spaces and punctuation do not count.
    pub fn of(key: &str) -> Self {
        if let Some(key) = Key::ALL.into_iter().find(|known| known.name() == key) {
            return Self::Known(key);
        }
        let plain: String =
            key.chars().filter(|c| c.is_alphanumeric()).take(40).flat_map(char::to_lowercase).collect();
        let is_near = |key: &Key| {
            let slips = if key.name().len() > 5 { 2 } else { 1 };
            key.synonyms().contains(&plain.as_str()) || strsim::osa_distance(&plain, key.name()) <= slips
        };
        match Key::ALL.into_iter().find(|key| key.name() == plain) {
            Some(key) => Self::Known(key),
            None => Key::ALL.into_iter().find(is_near).map_or(Self::Other, Self::Near),
        }
    }
}
