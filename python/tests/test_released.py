"""The public items of the releases up to f4f6ca0. Later ones may add arguments with defaults, and no more."""

import inspect

import pytest

import toric_zeta as tz

CHOICES = {"backend": "auto", "method": "auto"}
LIMITS = {"threads": None, "max_memory": None, "max_time": None}
REQUIRED = inspect.Parameter.empty

# For each function, its positional and its keyword arguments, with their defaults.
FUNCTIONS = {
    tz.zeta: ({"equation": REQUIRED, "field": None}, {"modulus": None, **CHOICES, **LIMITS}),
    tz.frobenius_matrix: (
        {"equation": REQUIRED, "field": None},
        {"precision": REQUIRED, "modulus": None, "q_power": False, "threads": None, "max_memory": None},
    ),
    tz.euler_factors: (
        {"equation": REQUIRED, "primes": REQUIRED},
        dict.fromkeys(["traces", "bad_primes", "resume"], False)
        | dict.fromkeys(["over", "client", "output"])
        | CHOICES
        | LIMITS,
    ),
    tz.trace_histogram: ({"factors": REQUIRED, "caption": ""}, {}),
    tz.listing: ({"factors": REQUIRED, "format": REQUIRED}, {}),
    tz.l_function: ({"equation": REQUIRED}, {"over": None, **LIMITS}),
    tz.sweep: (
        {"curves": REQUIRED, "client": None},
        dict.fromkeys(["field", "modulus", "columns", "chunk_size", "max_in_flight"]) | CHOICES | LIMITS,
    ),
    tz.LFunction.__call__: ({"s": REQUIRED}, {}),
    tz.LFunction.value_with_error: ({"s": REQUIRED}, {}),
    tz.LFunction.zeros: ({"count": 3}, {}),
    tz.LFunction.coefficients: ({"count": REQUIRED}, {}),
    tz.LFunction.script: ({"format": REQUIRED, "coefficients": None}, {}),
    tz.LFunction.svg: ({"zeros": 3}, {}),
    tz.Zeta.points: ({"k": 1}, {}),
    tz.Zeta.jacobian_order_over: ({"k": REQUIRED}, {}),
    tz.Zeta.to_sage: ({"name": "T"}, {}),
    tz.Zeta.frobenius_polynomial: ({"name": "x"}, {}),
    tz.Zeta.svg: ({}, {}),
    tz.TraceHistogram.svg: ({}, {}),
    tz.FrobeniusMatrix.to_sage: ({}, {}),
}


@pytest.mark.parametrize("function", FUNCTIONS, ids=lambda function: function.__qualname__)
def test_every_released_call_still_binds(function):
    positional, keywords = FUNCTIONS[function]
    now = {name: own for name, own in inspect.signature(function).parameters.items() if name != "self"}
    in_order = [name for name, own in now.items() if own.kind == own.POSITIONAL_OR_KEYWORD]
    assert in_order[: len(positional)] == list(positional)
    released = positional | keywords
    assert {name: now[name].default for name in released} == released
    assert all(own.default is not REQUIRED for name, own in now.items() if name not in released)


def test_results_keep_their_attributes_and_types():
    l_function = tz.l_function("y^2 + y = x^3 - x")
    [factor] = tz.euler_factors("y^2 = x^3 + a", [11], over="a^2 - a - 1")
    numbers = {"status": str, "l_polynomial": list, "trace": int, "exponent": int}
    for result, kind, attributes in [
        (
            tz.zeta("y^2 = x^5 + a*x + 1", "3^5", method="cohomology"),
            tz.Zeta,
            dict.fromkeys(
                ["field", "modulus", "modulus_source", "isogeny_label", "method", "backend", "equation"], str
            )
            | dict.fromkeys(
                ["characteristic", "field_degree", "genus", "p_rank", "precision", "jacobian_order"], int
            )
            | dict.fromkeys(
                [
                    "l_polynomial",
                    "newton_slopes",
                    "characteristic_polynomial",
                    "point_counts",
                    "frobenius_angles",
                ],
                list,
            )
            | {"model": dict, "subfield": type(None)},
        ),
        (
            tz.frobenius_matrix("y^2 = x^3 + x + 1", 5, precision=2),
            tz.FrobeniusMatrix,
            {"prime": int, "precision": int, "modulus": list, "equation": str, "rows": list, "basis": list},
        ),
        (
            l_function,
            tz.LFunction,
            dict.fromkeys(["genus", "conductor", "conductor_norm", "root_number", "analytic_rank"], int)
            | {"equations": list, "leading_coefficient": float, "defect": float, "bad_primes": list},
        ),
        (
            l_function.bad_primes[0],
            tz.BadPrime,
            {"prime": int, "exponent": int, "l_polynomial": list, "proved": bool, "factor_proved": bool},
        ),
        (
            factor,
            tz.EulerFactor,
            numbers | {"prime": int, "genus": int, "reason": type(None), "ideals": list, "field_degree": int},
        ),
        (
            factor.ideals[0],
            tz.IdealFactor,
            numbers | {"norm": int, "ramification": int, "generators": list, "trace": int | None},
        ),
        (tz.trace_histogram([factor]), tz.TraceHistogram, {"count": int, "moments": list}),
    ]:
        assert type(result) is kind
        assert [name for name, own in attributes.items() if not isinstance(getattr(result, name), own)] == []


def test_errors_keep_their_kinds_and_their_parents():
    errors = [tz.InputError, tz.CurveError, tz.LimitError, tz.CancelledError, tz.InternalError]
    assert [error.kind for error in errors] == ["input", "curve", "limit", "cancelled", "internal"]
    assert all(issubclass(error, tz.ToricZetaError) for error in errors)
    assert all(issubclass(error, ValueError) for error in errors[:2])
