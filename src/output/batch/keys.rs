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
    /// The degree of the curve's field over the one that the row names.
    Degree,
    /// A column that the user has declared to be of no consequence.
    Ignore,
    /// The conductor, where the user has declared it to be known.
    Conductor,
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
    /// It stands for this key in a row that does not have the key itself.
    Alias(Key),
    /// It is one equation of a system, such as `equation2`.
    Numbered,
}

/// A heading in lower case, without spaces and punctuation.
pub(super) fn plain(heading: &str) -> String {
    heading.chars().filter(|c| c.is_alphanumeric()).take(40).flat_map(char::to_lowercase).collect()
}

impl Key {
    /// Those that a heading can name by itself.
    const HEADINGS: [Self; 4] = [Self::Equation, Self::Field, Self::Modulus, Self::Label];
    pub(super) const ALL: [Self; 7] = [
        Self::Equation,
        Self::Field,
        Self::Modulus,
        Self::Label,
        Self::Degree,
        Self::Ignore,
        Self::Conductor,
    ];

    /// The documented spelling.
    pub fn name(self) -> &'static str {
        match self {
            Self::Equation => "equation",
            Self::Field => "field",
            Self::Modulus => "modulus",
            Self::Label => "label",
            Self::Degree => "degree",
            Self::Ignore => "ignore",
            Self::Conductor => "conductor",
        }
    }

    /// In the order of preference.
    pub(super) fn aliases(self) -> &'static [&'static str] {
        match self {
            Self::Equation => &[
                "eqn",
                "equations",
                "ainvs",
                "ainvariants",
                "weierstrasscoefficients",
                "weierstrassequation",
            ],
            Self::Field => &["q", "p"],
            _ => &[],
        }
    }

    fn near_misses(self) -> &'static [&'static str] {
        match self {
            Self::Equation => &["eq", "curve", "polynomial", "poly"],
            Self::Field => {
                &["gf", "prime", "characteristic", "fieldsize", "fieldorder", "basefield", "finitefield"]
            }
            Self::Modulus => {
                &["mod", "minpoly", "moduluspolynomial", "moduluspoly", "fieldmodulus", "definingpolynomial"]
            }
            _ => &[],
        }
    }
}

impl Spelling {
    /// Letter case, spaces and punctuation do not count.
    pub fn of(key: &str) -> Self {
        if let Some(key) = Key::HEADINGS.into_iter().find(|known| known.name() == key) {
            return Self::Known(key);
        }
        let plain = plain(key);
        let stem = plain.trim_end_matches(|c: char| c.is_ascii_digit());
        if stem.len() < plain.len() && ["equation", "eqn", "eq"].contains(&stem) {
            return Self::Numbered;
        }
        let find = |fits: &dyn Fn(Key) -> bool| Key::HEADINGS.into_iter().find(|&key| fits(key));
        let is_near = |key: Key| {
            let slips = if key.name().len() > 5 { 2 } else { 1 };
            key.near_misses().contains(&plain.as_str()) || strsim::osa_distance(&plain, key.name()) <= slips
        };
        let known = find(&|key| key.name() == plain).map(Self::Known);
        let alias = || find(&|key| key.aliases().contains(&plain.as_str())).map(Self::Alias);
        known.or_else(alias).or_else(|| find(&is_near).map(Self::Near)).unwrap_or(Self::Other)
    }
}
