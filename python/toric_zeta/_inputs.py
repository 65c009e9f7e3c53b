"""Writes Python and Sage objects as the text that the library reads. Sage is never imported."""

import operator
from collections.abc import Iterable, Mapping
from typing import Any

from ._errors import InputError

Field = tuple[str, str | None]
# What the user knows of a curve: its conductor, and some factors.
Facts = tuple[str | None, tuple[str, ...]]
NO_FACTS: Facts = None, ()
# What stands for the size of a number field.
_NUMBER_FIELD = "0"


def _in_generator(coefficients: Iterable[Any], name: str = "a") -> str:
    return " + ".join(f"({c})*{name}^{i}" for i, c in enumerate(coefficients) if c) or "0"


def _name(ring: Any, named: bool) -> str:
    return str(ring.variable_name()) if named else "a"


def _ring(ring: Any, named: bool = False) -> Field | None:
    """The size and modulus of a Sage ring, or None for the integers and the rationals.

    If `named`, the modulus is written in the ring's own generator, so that text may use that name.
    """
    if ring.characteristic() == 0:
        if str(ring) in ("Integer Ring", "Rational Field"):
            return None
        if not (hasattr(ring, "absolute_degree") and ring.is_field()):
            raise InputError(f"the coefficients lie in {ring}, and not in a finite field or a number field")
        if not ring.is_absolute():
            raise InputError(f"{ring} is a tower; write it as one extension of the rationals")
        return _NUMBER_FIELD, _in_generator(ring.defining_polynomial().list(), _name(ring, named))
    if not (ring.is_field() and ring.is_finite()):
        raise InputError(f"{ring} is no finite field")
    prime = int(ring.characteristic())
    if ring.cardinality() == prime:
        return str(prime), None
    if ring.base_ring().cardinality() != prime:
        raise InputError(f"{ring} is a tower; write it as one extension of its prime field")
    return f"{prime}^{ring.modulus().degree()}", _in_generator(
        map(int, ring.modulus().list()), _name(ring, named)
    )


def _coefficient(value: Any) -> tuple[str, Field | None]:
    """A coefficient as text, and its field if it knows one."""
    field = _ring(value.parent()) if hasattr(value, "parent") else None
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
    if hasattr(equation, "exponents") and hasattr(equation, "dict"):
        return dict(equation.dict())
    raise InputError(
        f"an equation is text, a dictionary, a list, or a Sage polynomial, ideal or curve: not {type(equation)}"
    )


def is_plain(value: Any) -> bool:
    """Whether a value is text, an integer or a list of such, which the library reads from JSON as it is."""
    if isinstance(value, list | tuple):
        return all(map(is_plain, value))
    return value is None or isinstance(value, str | int)


def _members(equation: Any) -> list[Any] | None:
    """The equations of a list, or of a Sage ideal or scheme."""
    if isinstance(equation, list | tuple):
        return list(equation)
    if hasattr(equation, "defining_polynomials") and not hasattr(equation, "hyperelliptic_polynomials"):
        return list(equation.defining_polynomials())
    return list(equation.gens()) if hasattr(equation, "groebner_basis") else None


def _polynomial(equation: Any, is_member: bool) -> tuple[str, set[Field | None]]:
    if isinstance(equation, str) or (is_member and isinstance(equation, int)):
        return str(equation), set()
    if is_member and hasattr(equation, "parent") and not hasattr(equation, "exponents"):
        text, field = _coefficient(equation)
        return text, {field}
    parts, fields = [], set()
    for key, value in _terms(equation).items():
        try:
            exponents = [key, 0] if is_member and isinstance(key, int) else [operator.index(e) for e in key]
        except TypeError:
            exponents = []
        if len(exponents) < 2:
            raise InputError(f"{key!r} is no pair of integer exponents")
        text, field = _coefficient(value)
        # More than two variables are indexed, since `z` may be the field's generator.
        names = ["x", "y"] if len(exponents) == 2 else [f"x_{i + 1}" for i in range(len(exponents))]
        powers = [f"{v}^({e})" for v, e in zip(names, exponents, strict=True)]
        parts.append("*".join([f"({text})", *powers[: 1 if isinstance(key, int) else None]]))
        fields.add(field)
    return " + ".join(parts) or "0", fields


def equation_text(equation: Any) -> tuple[str, Field | None]:
    """The equation or the system as text, and the field of its coefficients if they know one."""
    members = _members(equation)
    written = [_polynomial(f, members is not None) for f in ([equation] if members is None else members)]
    known = {field for _, fields in written for field in fields if field is not None}
    if len(known) > 1:
        raise InputError("the coefficients lie in different fields")
    text = ", ".join(text for text, _ in written)
    return text if len(written) == 1 else f"[{text}]", known.pop() if known else None


def function_text(function: Any, equation: Any) -> str:
    """A function on a curve. The variables of a Sage equation lose their names, and so do those of a Sage function."""
    if isinstance(equation, str) or not hasattr(function, "parent"):
        return _polynomial(function, True)[0] if isinstance(function, Mapping) else str(function)
    if hasattr(function.parent(), "ring") and hasattr(function, "denominator"):
        above, below = (
            function_text(part, equation) for part in (function.numerator(), function.denominator())
        )
        return f"({above})/({below})"
    return _polynomial(function, True)[0]


def global_text(equation: Any, over: Any) -> tuple[str | None, str]:
    """The number field, if any, and the equation of a curve in characteristic zero."""
    text, own = equation_text(equation)
    is_ring = hasattr(over, "characteristic")
    given = _ring(over, named=own is None) if is_ring else None
    for field in (own, given):
        if field is not None and field[0] != _NUMBER_FIELD:
            raise InputError(f"this needs a curve over the rationals, and not over GF({field[0]})")
    if own is not None and over is not None and given != own:
        raise InputError("the coefficients already lie in a number field; leave out `over`")
    if own is None and over is not None and not is_ring:
        return str(over), text
    return (own or given or ("", None))[1], text


def facts_text(conductor: Any, bad_factors: Mapping[int, Any] | None) -> Facts:
    """A conductor, and factors by their primes: each text, a Sage polynomial, or a list with its constant first."""

    def written(factor: Any) -> str:
        return f"[{', '.join(map(str, factor))}]" if isinstance(factor, list | tuple) else str(factor)

    factors = tuple(f"{prime}: {written(factor)}" for prime, factor in (bad_factors or {}).items())
    return None if conductor is None else str(conductor), factors


def field_text(field: Any, modulus: Any, named: bool = True) -> Field:
    """A size or a Sage field, and a modulus as text, a Sage polynomial or a list with its constant first."""
    if isinstance(modulus, list | tuple):
        modulus = " + ".join(f"({c})*a^{i}" for i, c in enumerate(modulus))
    size, own = str(field), None
    if hasattr(field, "characteristic"):
        size, own = _ring(field, named) or (size, None)
    if size == _NUMBER_FIELD and own is not None:
        raise InputError(f"{field} is no finite field")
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
    if own[0] == _NUMBER_FIELD:
        raise InputError("the coefficients lie in a number field; `euler_factors` and `l_function` take that")
    prime, _, degree = own[0].partition("^")
    sizes = [own, (own[0], None), (str(int(prime) ** int(degree or 1)), None)]
    if modulus is not None or (field is not None and field_text(field, None, named=False) not in sizes):
        raise InputError(f"the coefficients already lie in GF({own[0]}); leave out field and modulus")
    return *own, text
