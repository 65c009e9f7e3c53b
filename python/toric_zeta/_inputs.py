"""Writes Python and Sage objects as the text that the library reads. Sage is never imported."""

import operator
from collections.abc import Iterable, Mapping
from typing import Any

from ._errors import InputError

Field = tuple[str, str | None]


def _in_generator(coefficients: Iterable[Any], name: str = "a") -> str:
    return " + ".join(f"{int(c)}*{name}^{i}" for i, c in enumerate(coefficients) if c) or "0"


def _finite_field(ring: Any, named: bool = False) -> Field | None:
    """The size and modulus of a Sage ring, or None for the integers and the rationals.

    If `named`, the modulus is written in the ring's own generator, so that text may use that name.
    """
    if ring.characteristic() == 0:
        if str(ring) not in ("Integer Ring", "Rational Field"):
            raise InputError(f"the coefficients lie in {ring}, and not in a finite field or the rationals")
        return None
    if not (ring.is_field() and ring.is_finite()):
        raise InputError(f"{ring} is no finite field")
    prime = int(ring.characteristic())
    if ring.cardinality() == prime:
        return str(prime), None
    if ring.base_ring().cardinality() != prime:
        raise InputError(f"{ring} is a tower; write it as one extension of its prime field")
    name = ring.variable_name() if named else "a"
    return f"{prime}^{ring.modulus().degree()}", _in_generator(ring.modulus().list(), name)


def _coefficient(value: Any) -> tuple[str, Field | None]:
    """A coefficient as text, and its field if it knows one."""
    field = _finite_field(value.parent()) if hasattr(value, "parent") else None
    if field is None or field[1] is None:
        return str(value), field
    return _in_generator((value.polynomial() if hasattr(value, "polynomial") else value.lift()).list()), field


def _terms(equation: Any) -> Mapping[Any, Any]:
    """The coefficients of a mapping, or of a Sage polynomial or curve, by exponents."""
    if isinstance(equation, Mapping):
        return equation
    if hasattr(equation, "hyperelliptic_polynomials"):
        f, h = equation.hyperelliptic_polynomials()
        terms = {(i, 0): -c for i, c in enumerate(f.list())} | {(i, 1): c for i, c in enumerate(h.list())}
        return terms | {(0, 2): f.base_ring().one()}
    if hasattr(equation, "defining_polynomials"):
        polynomials = equation.defining_polynomials()
        dimension = equation.ambient_space().dimension_relative()
        if len(polynomials) != 1 or dimension != 2:
            raise InputError("a curve must lie in the plane, and have one equation")
        equation = polynomials[0]
    if hasattr(equation, "exponents") and hasattr(equation, "dict"):
        return dict(equation.dict())
    raise InputError(
        f"an equation is text, a dictionary, or a Sage polynomial or curve: not {type(equation)}"
    )


def is_plain(value: Any) -> bool:
    """Whether a value is text, an integer or a list of such, which the library reads from JSON as it is."""
    if isinstance(value, list | tuple):
        return all(map(is_plain, value))
    return value is None or isinstance(value, str | int)


def equation_text(equation: Any) -> tuple[str, Field | None]:
    """The equation as text, and the field of its coefficients if they know one."""
    if isinstance(equation, str):
        return equation, None
    parts, fields = [], set()
    for key, value in _terms(equation).items():
        try:
            exponents = [operator.index(e) for e in key]
        except TypeError:
            exponents = []
        if len(exponents) not in (2, 3):
            raise InputError(f"{key!r} is no pair of integer exponents")
        text, field = _coefficient(value)
        # Three variables are indexed, since `z` may be the field's generator.
        names = ("x", "y") if len(exponents) == 2 else ("x_1", "x_2", "x_3")
        parts.append("*".join([f"({text})", *(f"{v}^({e})" for v, e in zip(names, exponents, strict=True))]))
        fields.add(field)
    known = [field for field in fields if field is not None]
    if len(known) > 1:
        raise InputError("the coefficients lie in different fields")
    return " + ".join(parts) or "0", known[0] if known else None


def field_text(field: Any, modulus: Any, named: bool = True) -> Field:
    """A size or a Sage field, and a modulus as text, a Sage polynomial or a list with its constant first."""
    if isinstance(modulus, list | tuple):
        modulus = " + ".join(f"({c})*a^{i}" for i, c in enumerate(modulus))
    size, own = str(field), None
    if hasattr(field, "characteristic"):
        size, own = _finite_field(field, named) or (size, None)
    if own is not None and modulus is not None:
        raise InputError("this field has a modulus of its own; do not give another")
    return size, own if modulus is None else str(modulus)


def curve_text(equation: Any, field: Any, modulus: Any) -> tuple[str | None, str | None, str]:
    """The field, modulus and equation of a curve. A field that is given must be the coefficients' own."""
    text, own = equation_text(equation)
    if field is None and own is None:
        return None, field_text("", modulus)[1], text
    if own is None:
        return *field_text(field, modulus), text
    prime, _, degree = own[0].partition("^")
    sizes = [own, (own[0], None), (str(int(prime) ** int(degree or 1)), None)]
    if modulus is not None or (field is not None and field_text(field, None, named=False) not in sizes):
        raise InputError(f"the coefficients already lie in GF({own[0]}); leave out field and modulus")
    return *own, text
