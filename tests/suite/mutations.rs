//! One token of a script is changed. The reader must refuse the result, or read the curve that a plain evaluator does.

use crate::common::seeded;
use proptest::prelude::*;
use std::collections::BTreeMap;
use toric_zeta::Curve;

const P: i64 = 101;
/// Spaces part the tokens. `F` and `H` are random polynomials, and `N` is a random number.
const SCRIPTS: [&str; 6] = [
    "k = GF ( 101 ) ; R .<x> = PolynomialRing ( k ) ; f = F ; C = HyperellipticCurve ( f , H ) ; Genus ( C )",
    "k := GF ( 101 ) ; R <x> := PolynomialRing ( k ) ; h := H ; C := HyperellipticCurve ( F , h ) ; C ;",
    "f = Polrev ( [ N , N , N , N , N , N ] ) ; hyperellcharpoly ( [ f , H ] )",
    "C = ellinit ( [ N , N , N , N , N ] , 101 ) ; Genus ( C )",
    "EllipticCurve ( GF ( 101 ) , [ N , N ] )",
    "y ^ 2 + ( H ) * y = F",
];
const CHANGES: [&str; 24] = [
    "", "+", "-", "*", "^", "=", ",", ";", "(", ")", "[", "]", "0", "2", "7", "101", "x", "y", "f", "C", "k",
    "GF", "Pol", "Genus",
];

/// The exponent of each name, and the coefficient.
type Polynomial = BTreeMap<BTreeMap<String, i64>, i64>;

#[derive(Clone, Debug, PartialEq)]
enum Value {
    Polynomial(Polynomial),
    List(Vec<Value>),
    /// The field or a ring over it.
    Ring,
    Curve(Polynomial),
    Result,
}

fn term(name: &str, exponent: i64, c: i64) -> Polynomial {
    let monomial = (exponent != 0).then(|| (name.to_string(), exponent)).into_iter().collect();
    Polynomial::from([(monomial, c)])
}

fn add(a: &Polynomial, b: &Polynomial) -> Polynomial {
    let mut sum = a.clone();
    b.iter().for_each(|(monomial, c)| *sum.entry(monomial.clone()).or_default() += c);
    sum
}

/// Coefficients are reduced only in products, so a number that is written out keeps its value.
fn mul(a: &Polynomial, b: &Polynomial) -> Polynomial {
    let products = a.iter().flat_map(|a| b.iter().map(move |b| (a, b))).map(|((m, c), (n, d))| {
        let mut monomial = m.clone();
        n.iter().for_each(|(name, e)| *monomial.entry(name.clone()).or_default() += e);
        monomial.retain(|_, e| *e != 0);
        Polynomial::from([(monomial, c * d % P.pow(4))])
    });
    products.fold(Polynomial::new(), |sum, product| add(&sum, &product))
}

fn minus(a: &Polynomial, b: &Polynomial) -> Polynomial {
    add(a, &mul(b, &term("", 0, -1)))
}

/// `y² + h·y − f`.
fn cover(f: &Polynomial, h: &Polynomial) -> Value {
    Value::Curve(minus(&add(&term("y", 2, 1), &mul(h, &term("y", 1, 1))), f))
}

fn listed(coefficients: &[&Polynomial]) -> Polynomial {
    coefficients.iter().zip(0..).fold(Polynomial::new(), |sum, (c, i)| add(&sum, &mul(c, &term("x", i, 1))))
}

impl Value {
    fn polynomial(&self) -> Option<&Polynomial> {
        match self {
            Self::Polynomial(f) => Some(f),
            Self::List(one) if one.len() == 1 => one[0].polynomial(),
            _ => None,
        }
    }

    fn number(&self) -> Option<i64> {
        self.polynomial().filter(|f| f.keys().all(BTreeMap::is_empty)).map(|f| f.values().sum())
    }

    /// A name that is not defined may stand for the field.
    fn is_field(&self) -> bool {
        let is_name = |f: &Polynomial| f.len() == 1 && f.keys().all(|monomial| monomial.len() == 1);
        *self == Self::Ring || self.number() == Some(P) || self.polynomial().is_some_and(is_name)
    }
}

fn polynomials(values: &[Value]) -> Option<Vec<&Polynomial>> {
    values.iter().map(Value::polynomial).collect()
}

fn elliptic(invariants: &[Value]) -> Option<Value> {
    let (zero, one) = (Polynomial::new(), term("", 0, 1));
    match polynomials(invariants)?[..] {
        [a4, a6] => Some(cover(&listed(&[a6, a4, &zero, &one]), &zero)),
        [a1, a2, a3, a4, a6] => Some(cover(&listed(&[a6, a4, a2, &one]), &listed(&[a3, a1]))),
        _ => None,
    }
}

/// Recursive descent, which gives `None` for whatever has no meaning.
#[derive(Default)]
struct Plain<'a> {
    tokens: &'a [String],
    names: BTreeMap<String, Value>,
    curve: Option<Polynomial>,
}

impl Plain<'_> {
    fn peek(&self) -> &str {
        self.tokens.first().map_or("", String::as_str)
    }

    fn next(&mut self) -> Option<String> {
        self.tokens.split_off_first().cloned()
    }

    fn take(&mut self, token: &str) -> bool {
        self.peek() == token && self.next().is_some()
    }

    fn entries(&mut self, closing: &str) -> Option<Vec<Value>> {
        let mut entries = Vec::new();
        while !self.take(closing) {
            // The keyword of the first argument.
            if entries.is_empty() && self.tokens.starts_with(&["f".into(), "=".into()]) {
                self.tokens = &self.tokens[2..];
            }
            entries.push(self.sum()?);
            (self.take(",") || self.peek() == closing).then_some(())?;
        }
        Some(entries)
    }

    fn call(&mut self, name: &str, arguments: &[Value]) -> Option<Value> {
        let value = match (name, arguments) {
            ("Genus", _) => Value::Result,
            ("GF" | "PolynomialRing", [field]) if field.is_field() => Value::Ring,
            ("PolynomialRing", [] | [Value::Polynomial(_)]) => Value::Ring,
            ("Polrev", [Value::List(all)]) => Value::Polynomial(listed(&polynomials(all)?)),
            ("Pol", [Value::List(all)]) => {
                Value::Polynomial(listed(&polynomials(all)?.into_iter().rev().collect::<Vec<_>>()))
            }
            ("ellinit" | "EllipticCurve", [Value::List(all)]) => elliptic(all)?,
            ("ellinit" | "EllipticCurve", [Value::List(all), field] | [field, Value::List(all)])
                if field.is_field() =>
            {
                elliptic(all)?
            }
            ("HyperellipticCurve" | "hyperellcharpoly", [Value::List(pair)]) => {
                let entry = |entry: &Value| match entry {
                    Value::List(_) => self.call("Polrev", std::slice::from_ref(entry)),
                    _ => Some(entry.clone()),
                };
                let pair = pair.iter().map(entry).collect::<Option<Vec<_>>>()?;
                return self.call(name, &pair);
            }
            ("HyperellipticCurve" | "hyperellcharpoly", [f]) => cover(f.polynomial()?, &Polynomial::new()),
            ("HyperellipticCurve" | "hyperellcharpoly", [f, h]) => cover(f.polynomial()?, h.polynomial()?),
            _ => return None,
        };
        if let Value::Curve(curve) = &value {
            self.curve = Some(curve.clone());
        }
        Some(value)
    }

    fn atom(&mut self) -> Option<Value> {
        let token = self.next()?;
        match token.as_str() {
            "(" => {
                self.entries(")").map(|mut all| if all.len() == 1 { all.remove(0) } else { Value::List(all) })
            }
            "[" => self.entries("]").map(Value::List),
            _ if token.starts_with(|c: char| c.is_ascii_digit()) => {
                Some(Value::Polynomial(term("", 0, token.parse().ok()?)))
            }
            _ if !token.starts_with(char::is_alphabetic) => None,
            _ if token.len() > 1 && !self.names.contains_key(&token) && self.take("(") => {
                self.entries(")").and_then(|arguments| self.call(&token, &arguments))
            }
            // A ring that is defined elsewhere.
            _ if !self.names.contains_key(&token) && self.tokens.starts_with(&["(".into(), "[".into()]) => {
                self.take("(")
                    .then(|| self.entries(")"))?
                    .and_then(|arguments| self.call("Polrev", &arguments))
            }
            _ => match self.names.get(&token).cloned().unwrap_or(Value::Polynomial(term(&token, 1, 1))) {
                Value::Curve(_) if self.take("(") => self.entries(")").map(|_| Value::Result),
                Value::Ring if self.take("(") => self.entries(")").and_then(|mut one| one.pop()),
                value => Some(value),
            },
        }
    }

    fn is_negative(&mut self) -> bool {
        let mut is_negative = false;
        while ["+", "-"].contains(&self.peek()) {
            is_negative ^= self.next().as_deref() == Some("-");
        }
        is_negative
    }

    fn factor(&mut self) -> Option<Value> {
        let (is_negative, mut value) = (self.is_negative(), self.atom()?);
        if self.take("^") {
            let (is_inverse, exponent, mut base) =
                (self.is_negative(), self.atom()?.number()?, value.polynomial()?.clone());
            if is_inverse {
                let (monomial, c) = base.pop_first().filter(|_| base.is_empty())?;
                let inverse = (1..P).find(|d| (c * d - 1) % P == 0)?;
                base =
                    Polynomial::from([(monomial.into_iter().map(|(name, e)| (name, -e)).collect(), inverse)]);
            }
            value = Value::Polynomial((0..exponent).fold(term("", 0, 1), |power, _| mul(&power, &base)));
        }
        Some(if is_negative {
            Value::Polynomial(minus(&Polynomial::new(), value.polynomial()?))
        } else {
            value
        })
    }

    fn product(&mut self) -> Option<Value> {
        let mut product = self.factor()?;
        while self.take("*") || self.peek().starts_with(|c: char| c.is_alphabetic() || "([".contains(c)) {
            product = Self::combined(&product, &self.factor()?, mul)?;
        }
        Some(product)
    }

    fn sum(&mut self) -> Option<Value> {
        let mut sum = self.product()?;
        while ["+", "-"].contains(&self.peek()) {
            sum = Self::combined(&sum, &self.product()?, add)?;
        }
        Some(sum)
    }

    fn combined(
        a: &Value,
        b: &Value,
        operation: fn(&Polynomial, &Polynomial) -> Polynomial,
    ) -> Option<Value> {
        if [a, b].contains(&&Value::Result) {
            Some(Value::Result)
        } else {
            Some(Value::Polynomial(operation(a.polynomial()?, b.polynomial()?)))
        }
    }

    /// The curve that a function builds, or else the equations.
    fn program(&mut self) -> Option<Vec<Polynomial>> {
        let mut equations = Vec::new();
        while !self.tokens.is_empty() {
            let sign = self.tokens.iter().position(|token| ["=", ":="].contains(&token.as_str()));
            let has_constructor = self.tokens.iter().any(|token| token.len() > "Genus".len());
            if self.take(";") || self.take(",") {
            } else if let Some(length) = sign.filter(|&at| {
                (has_constructor || self.tokens[at] == ":=")
                    && (at == 1 || (at == 2 && self.tokens[1].ends_with('>')))
            }) {
                let name = self.peek().to_string();
                self.names.retain(|own, _| length == 1 || own != "x");
                self.tokens = &self.tokens[length + 1..];
                let value = self.sum()?;
                self.names.insert(name, value);
            } else {
                let (is_name, left) = (self.tokens.get(1).is_none_or(|next| next == ";"), self.sum()?);
                match if self.take("=") { Self::combined(&left, &self.sum()?, minus)? } else { left } {
                    Value::Polynomial(f) if !is_name || self.curve.is_none() => equations.push(f),
                    list @ Value::List(_) if self.curve.is_none() => {
                        _ = self.call("hyperellcharpoly", &[list])?
                    }
                    _ => {}
                }
            }
        }
        self.curve.take().map_or(Some(equations.clone()), |curve| equations.is_empty().then(|| vec![curve]))
    }
}

/// As a sum of terms. A name that cancels stays, since it counts as a coordinate.
fn written(f: &Polynomial) -> String {
    let term = |(monomial, c): (&BTreeMap<String, i64>, &i64)| {
        monomial.iter().fold(c.rem_euclid(P).to_string(), |term, (name, e)| format!("{term}*{name}^({e})"))
    };
    f.iter().map(term).fold("0".into(), |sum, term| format!("{sum} + {term}"))
}

fn random_tokens(script: &str, rng: &mut fastrand::Rng) -> Vec<String> {
    let mut expanded = |token: &str| match token {
        "N" => rng.i64(1..P).to_string(),
        "F" => format!("x ^ 5 + {} * x ^ 2 - ( x + {} ) ^ 3", rng.i64(1..P), rng.i64(1..P)),
        "H" => format!("{} * x - {}", rng.i64(1..P), rng.i64(1..P)),
        _ => token.into(),
    };
    script
        .split(' ')
        .flat_map(|token| expanded(token).split(' ').map(String::from).collect::<Vec<_>>())
        .collect()
}

/// The two readings of some tokens. That of the plain evaluator is asked for only if the reader has one.
fn readings(tokens: &[String]) -> Option<[Option<Vec<String>>; 2]> {
    let read = |text: &str| Curve::parse("101", text).ok().map(|curve| curve.equations());
    let found = read(&tokens.join(" ").replace(" .<", ".<"))?;
    let plain = Plain { tokens, ..Plain::default() }.program();
    Some([Some(found), plain.and_then(|all| read(&all.iter().map(written).collect::<Vec<_>>().join(", ")))])
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn a_changed_token_gives_an_error_or_the_changed_curve(seed: u64) {
        let (mut rng, mut changed) = (fastrand::Rng::with_seed(seed), 0);
        for script in SCRIPTS {
            let tokens = random_tokens(script, &mut rng);
            let [whole, expected] = readings(&tokens).unwrap();
            prop_assert_eq!(&whole, &expected);
            for place in 0..tokens.len() {
                let mut mutant = tokens.clone();
                mutant[place] = CHANGES[rng.usize(..CHANGES.len())].into();
                mutant.retain(|token| !token.is_empty());
                if let Some([found, expected]) = readings(&mutant) {
                    prop_assert_eq!(&found, &expected, "{}", mutant.join(" "));
                    changed += usize::from(found != whole);
                }
            }
        }
        prop_assert!(changed > 3);
    }
}
