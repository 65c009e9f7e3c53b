"""The objects for other programs, run in those programs."""

import re
import runpy
import subprocess
from importlib.metadata import files

import pytest
from sage import all__sagemath_schemes as sage_names
from sage.all__sagemath_schemes import RealField
from sage.lfunctions.dokchitser import Dokchitser

import toric_zeta as tz

GP = next(str(file.locate()) for file in files("passagemath-pari") if file.parts[-2:] == ("bin", "gp"))
RANK_ONE = "y^2 + y = x^3 - x"
# L'(1) for it, by PARI's own coefficients.
DERIVATIVE = "0.30599977383405230182048368332167647445263777459077"


def gp(tmp_path, script, *commands):
    """What the commands print after `read`, on GP's default stack."""
    path = tmp_path / "object.gp"
    path.write_text(script)
    text = "\n".join([f'read("{path}");', *commands])
    done = subprocess.run([GP, "-qf"], input=text, capture_output=True, text=True, check=True)
    assert "overflows" not in done.stderr and "at top-level" not in done.stderr, done.stderr
    return done.stdout.split()


@pytest.mark.parametrize("coefficients", [None, 2**16, 400_000])
def test_gp_gives_the_digits_that_are_claimed(tmp_path, coefficients):
    script = tz.l_function(RANK_ONE).script("gp", coefficients)
    assert "parisizemax" not in script
    assert gp(tmp_path, script, f"print(abs(lfun(L, 1, 1) - {DERIVATIVE}) < 1e-37)") == ["1"]


@pytest.mark.parametrize(("constant", "grows"), [(320, False), (1501, True)])
def test_gp_sums_a_long_series(tmp_path, constant, grows):
    script = tz.l_function(f"y^2 + y = x^3 - x + {constant}").script("gp")
    assert "listput" in script and ("parisizemax" in script) == grows
    own = f"lfun(ellinit([0, 0, 1, -1, {constant}]), 1.25)"
    commands = "z = lfun(L, 1.25);", "default(parisizemax, 2^30);", f"print(abs(z - {own}) < 1e-35)"
    assert gp(tmp_path, script, *commands) == ["1"]


def test_gp_reads_a_long_list_of_factors(tmp_path):
    factors = list(tz.euler_factors(RANK_ONE, range(2**20)))
    good = [factor for factor in factors if factor.status == "good"]
    found = gp(
        tmp_path, tz.listing(factors, "gp"), "print(#factors)", "print(polcoef(factors[#factors][2], 1))"
    )
    assert found == [str(len(good)), str(-good[-1].trace)]
    assert gp(tmp_path, tz.listing(factors[:9], "gp"), "print(type(factors))") == ["t_VEC"]


def sage(tmp_path, script):
    path = tmp_path / "object.py"
    path.write_text(script)
    return runpy.run_path(str(path), {"Dokchitser": Dokchitser})["L"]


def test_sage_gives_the_digits_that_are_claimed(tmp_path):
    script = tz.l_function(RANK_ONE).script("sage")
    digits = int(re.search(r"about (\d+) digits", script)[1])
    assert 38 <= digits < 50 and "[0] *" not in script
    assert abs(sage(tmp_path, script).derivative(1) - RealField(200)(DERIVATIVE)) < 10.0 ** (1 - digits)


@pytest.mark.parametrize(
    ("equation", "coefficients"),
    [("y^2 + (x^3 + 1)*y = x^2 + x", None), ("y^2 = x^5 - x + 1", 3000), ("x^3*y + y^3 + x", 20_000)],
)
def test_sage_has_the_coefficients_that_it_reads(tmp_path, equation, coefficients):
    function = tz.l_function(equation)
    found = sage(tmp_path, function.script("sage", coefficients))
    assert complex(found(1.5)) == pytest.approx(function(1.5), rel=1e-7)


QUINTIC = "x^5 + 5*x + 1"


def test_gp_agrees_with_the_matrix_of_frobenius(tmp_path):
    script = tz.frobenius(f"y^2 = {QUINTIC}", 7, precision=10).script("gp")
    commands = f"print(M == hyperellpadicfrobenius({QUINTIC}, 7, 10))", "print(padicprec(M, 7))"
    assert gp(tmp_path, script, *commands) == ["1", "10"]


@pytest.mark.parametrize(("size", "modulus"), [(3, None), (9, "a^2 + 2*a + 5")])
def test_gp_and_sage_read_a_matrix_with_a_denominator(tmp_path, size, modulus):
    found = tz.frobenius("y^2 = x^5 + 2*x + 1", size, modulus=modulus, precision=12)
    assert found.scale > 0
    trace = -tz.zeta("y^2 = x^5 + 2*x + 1", 3).l_polynomial[1]
    assert gp(tmp_path, found.script("gp"), f"print(trace(M) == {trace})") == ["1"]
    path = tmp_path / "matrix.py"
    path.write_text(found.script("sage"))
    matrix = runpy.run_path(str(path), dict(vars(sage_names)))["M"]
    assert matrix.trace() == trace and matrix.list() == found.to_sage().list()
    assert matrix[0, 0].precision_absolute() == 12 - found.scale
