//! A row of the table of functions, and how arguments are matched with its parameters.

use crate::text::syntax::{Place, Read, Word, refuse};
use crate::text::values::{Formula, List, Scope, Value};

/// Keywords that change no curve, and that any function may be given.
const OPTIONS: [&str; 10] =
    ["order", "impl", "implementation", "proof", "check", "sparse", "repr", "embedding", "cached", "Global"];

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Role {
    /// It gives a polynomial, as arithmetic does.
    Arithmetic,
    /// It builds a field. In its arguments any word is one name.
    Field,
    Ring,
    Curve,
    /// It shows or computes something, and takes any keyword.
    Question,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Type {
    Integer,
    Polynomial,
    Equation,
    List,
    Names,
    Field,
    Ring,
    Curve,
    Anything,
}

#[derive(Clone, Copy, PartialEq)]
enum Count {
    One,
    Optional,
    Any,
}

#[derive(Clone, Copy)]
pub(super) struct Parameter {
    kind: Type,
    count: Count,
    /// Its keywords, parted by spaces.
    keywords: &'static str,
}

pub(crate) struct Function {
    /// Parted by spaces.
    pub(super) names: &'static str,
    pub(super) parameters: &'static [Parameter],
    pub(crate) role: Role,
    #[cfg_attr(not(test), expect(dead_code, reason = "a test keeps the docs equal to the table"))]
    pub(super) meaning: &'static str,
    pub(crate) apply: fn(&mut Scope<'_>, &Arguments) -> Read<Value>,
}

/// The values for each parameter of a row.
pub(crate) struct Arguments {
    pub(super) at: Place,
    values: Vec<Vec<Value>>,
}

pub(super) const fn one(kind: Type) -> Parameter {
    Parameter { kind, count: Count::One, keywords: "" }
}

pub(super) const fn optional(kind: Type) -> Parameter {
    Parameter { kind, count: Count::Optional, keywords: "" }
}

pub(super) const fn any(kind: Type) -> Parameter {
    Parameter { kind, count: Count::Any, keywords: "" }
}

/// The name of a generator or of the variables.
pub(super) const NAMES: Parameter = optional(Type::Names).or_keyword("name names");

impl Parameter {
    pub(super) const fn or_keyword(self, keywords: &'static str) -> Self {
        Self { keywords, ..self }
    }

    fn has_keyword(&self, word: &str) -> bool {
        self.keywords.split(' ').any(|keyword| keyword == word)
    }
}

impl Type {
    fn name(self) -> &'static str {
        match self {
            Self::Integer => "number",
            Self::Polynomial => "polynomial",
            Self::Equation => "equation",
            Self::List => "list",
            Self::Names => "names",
            Self::Field => "field",
            Self::Ring => "ring",
            Self::Curve => "curve",
            Self::Anything => "anything",
        }
    }

    fn accepts(self, value: &Value) -> bool {
        match (self, value) {
            (Self::Anything, _) | (Self::Names, Value::Text(_) | Value::Name(..)) => true,
            (Self::Names, Value::Formula(formula)) => formula.as_symbol().is_some(),
            (Self::Names, Value::List(list)) => list.entries.iter().all(|entry| self.accepts(entry)),
            (Self::Field | Self::Ring, Value::Field(_) | Value::Name(..)) | (Self::Ring, Value::Ring(_)) => {
                true
            }
            (Self::Curve, _) => value.as_curve().is_some(),
            _ => match (self, value.unquoted()) {
                (Self::Integer, Value::Formula(formula)) => formula.is_constant,
                (Self::Integer | Self::Polynomial | Self::Equation, Value::List(list)) => {
                    match &list.entries[..] {
                        _ if list.is_coerced => self != Self::Integer,
                        [only] => self.accepts(only),
                        _ => false,
                    }
                }
                (Self::List, Value::List(list)) => !list.is_coerced,
                (Self::Equation, Value::Equation(_)) => true,
                (Self::Polynomial | Self::Equation, inside) => matches!(
                    inside,
                    Value::Formula(_)
                        | Value::Name(..)
                        | Value::Variables(_)
                        | Value::Decimal(_)
                        | Value::Text(_)
                ),
                _ => false,
            },
        }
    }
}

impl Function {
    pub(super) fn names(&self) -> impl Iterator<Item = &'static str> {
        self.names.split_whitespace()
    }

    /// Whether `word = …` is an argument by keyword, and no equation.
    pub(crate) fn has_keyword(&self, word: &str) -> bool {
        self.role == Role::Question
            || OPTIONS.contains(&word)
            || self.parameters.iter().any(|own| own.has_keyword(word))
    }

    /// The types of the parameters, for the docs and for errors.
    pub(crate) fn signature(&self) -> String {
        let parameter = |own: &Parameter| {
            let keyword =
                own.keywords.split(' ').next().filter(|word| !word.is_empty() && own.kind != Type::Names);
            let name =
                format!("{}{}", keyword.map_or(String::new(), |word| format!("{word} = ")), own.kind.name());
            match own.count {
                Count::One => name,
                Count::Optional => format!("[{name}]"),
                Count::Any => format!("{name} …"),
            }
        };
        format!("({})", self.parameters.iter().map(parameter).collect::<Vec<_>>().join(", "))
    }

    /// The arguments, if they have the types of this row. Those by position fill the parameters that keywords leave.
    pub(crate) fn fit(
        &self,
        positional: &[Value],
        keywords: &[(Word, Value)],
        at: Place,
    ) -> Option<Arguments> {
        let mut values = vec![Vec::new(); self.parameters.len()];
        for (word, value) in keywords {
            match self.parameters.iter().position(|own| own.has_keyword(word)) {
                Some(slot) if values[slot].is_empty() && self.parameters[slot].kind.accepts(value) => {
                    values[slot].push(value.clone());
                }
                None if self.has_keyword(word) => {}
                _ => return None,
            }
        }
        let mut rest = positional.iter().peekable();
        for (own, slot) in self.parameters.iter().zip(&mut values) {
            while (slot.is_empty() || own.count == Count::Any)
                && let Some(value) = rest.next_if(|value| own.kind.accepts(value))
            {
                slot.push(value.clone());
            }
            (own.count != Count::One || !slot.is_empty()).then_some(())?;
        }
        rest.peek().is_none().then_some(Arguments { at, values })
    }
}

impl Arguments {
    pub(super) fn all(&self, slot: usize) -> &[Value] {
        &self.values[slot]
    }

    pub(super) fn given(&self, slot: usize) -> Option<&Value> {
        self.values[slot].first()
    }

    /// The value of a parameter that must have one.
    pub(super) fn get(&self, slot: usize) -> &Value {
        &self.values[slot][0]
    }

    pub(super) fn list(&self, slot: usize) -> &List {
        self.get(slot).as_list().expect("the row asks for a list")
    }

    pub(super) fn formula(&self, slot: usize, scope: &Scope<'_>) -> Read<Formula> {
        scope.formula(self.get(slot), self.at)
    }

    /// The one name in a slot, if it is filled.
    pub(super) fn name(&self, slot: usize, scope: &Scope<'_>) -> Read<Option<Word>> {
        let Some(value) = self.given(slot) else { return Ok(None) };
        match &scope.names(value, self.at)?[..] {
            [name] => Ok(Some(name.clone())),
            _ => refuse(self.at, "one name should be here"),
        }
    }
}
