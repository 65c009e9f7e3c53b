//! The one table of the functions that a text may call. `docs/input.md` lists it.

// Each file imports only those before it; `tests/suite/layers.rs` checks that.
mod row;

pub(crate) mod polynomials;

pub(crate) mod generators;

pub(crate) mod finite_fields;

pub(crate) mod number_fields;

pub(crate) mod extensions;

pub(crate) mod rings;

pub(crate) mod curves;

mod questions;

pub(crate) use row::{Function, Role};

use crate::text::syntax::words::shown;
use crate::text::syntax::{Fault, Place, Read, Word, refuse};
use crate::text::values::{Scope, Value};
use crate::text::write::joined;
use std::collections::BTreeMap;
use std::sync::LazyLock;

const TABLE: [&[Function]; 7] = [
    finite_fields::TABLE,
    number_fields::TABLE,
    extensions::TABLE,
    rings::TABLE,
    polynomials::TABLE,
    curves::TABLE,
    questions::TABLE,
];

fn all() -> impl Iterator<Item = &'static Function> {
    TABLE.into_iter().flatten()
}

/// Letter case and underscores do not count, so `EllipticCurve` is `elliptic_curve`.
fn plain(name: &str) -> String {
    /// No function has a longer name.
    const LONGEST: usize = 64;
    name.chars().take(LONGEST).filter(|&c| c != '_').map(|c| c.to_ascii_lowercase()).collect()
}

/// The rows for a name, in the order in which they are tried. None if it is no function.
pub(crate) fn rows(name: &str) -> &'static [&'static Function] {
    static BY_NAME: LazyLock<BTreeMap<String, Vec<&Function>>> = LazyLock::new(|| {
        let mut rows = BTreeMap::<_, Vec<_>>::new();
        all().for_each(|row| row.names().for_each(|name| rows.entry(plain(name)).or_default().push(row)));
        rows
    });
    BY_NAME.get(&plain(name)).map_or(&[], Vec::as_slice)
}

/// Whether a function has this role in one of its rows.
pub(crate) fn has_role(name: &str, role: Role) -> bool {
    rows(name).iter().any(|row| row.role == role)
}

/// The first row of a function that these arguments fit.
pub(crate) fn apply(
    scope: &mut Scope<'_>,
    name: &str,
    positional: &[Value],
    keywords: &[(Word, Value)],
    at: Place,
) -> Read<Value> {
    /// An error shows the types of no more arguments.
    const SHOWN: usize = 5;
    let values = || positional.iter().chain(keywords.iter().map(|keyword| &keyword.1));
    scope.meter.spend(values().map(Value::size).sum(), at)?;
    if let Some((row, arguments)) =
        rows(name).iter().find_map(|row| Some((row, row.fit(positional, keywords, at)?)))
    {
        return (row.apply)(scope, &arguments);
    }
    let (taken, given) =
        (rows(name).iter().map(|row| row.signature()), values().take(SHOWN).map(Value::type_name));
    let (taken, given) = (joined(taken, " or "), joined(given, ", "));
    refuse(
        at,
        format!(
            "these arguments of `{}` are not understood: it takes {taken}, and was given ({given})",
            shown(name)
        ),
    )
}

/// The error for a function that is not in the table, with the nearest one that is.
pub(crate) fn unknown(name: &str, at: Place) -> Fault {
    let own = plain(name);
    let nearest =
        all().flat_map(Function::names).min_by_key(|known| strsim::osa_distance(&own, &plain(known)));
    let nearest = nearest.unwrap_or_default();
    Fault::input(at, format!("the function `{}` is not known (the nearest is `{nearest}`)", shown(name)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_docs_list_the_table() {
        let line = |row: &Function| {
            let names: Vec<String> = row.names().map(|name| format!("`{name}`")).collect();
            format!("| {} | {} | {} |\n", names.join(" "), row.signature(), row.meaning)
        };
        let table: String = all().map(line).collect();
        assert!(include_str!("../../../docs/input.md").contains(&table), "the table is\n{table}");
    }

    #[test]
    fn an_unknown_function_gets_the_nearest_name() {
        assert!(rows("elliptic_curve").len() > 1 && rows("ElipticCurve").is_empty());
        assert!(format!("{:?}", unknown("ElipticCurve", 0)).contains("nearest is `EllipticCurve`"));
    }
}
