import random
import runpy

import pytest
from sage.all__sagemath_schemes import (
    GF,
    QQ,
    ZZ,
    Curve,
    EllipticCurve,
    HyperellipticCurve,
    PolynomialRing,
    Zmod,
)

import toric_zeta as tz


def field(rng, p, n):
    """A field whose modulus is random, and so hardly ever the default."""
    while n > 1:
        modulus = GF(p)["t"]([rng.randrange(p) for _ in range(n)] + [1])
        if modulus.is_irreducible():
            return GF(p**n, "w", modulus=modulus)
    return GF(p)


def element(rng, k):
    return sum(k(rng.randrange(k.characteristic())) * k.gen() ** i for i in range(k.degree()))


@pytest.mark.parametrize(
    ("p", "n", "degree"), [(13, 1, 7), (3, 7, 5), (5, 4, 7), (7, 3, 6), (2, 3, 5), (2, 2, 8)]
)
def test_hyperelliptic_curves(p, n, degree):
    rng, compared = random.Random(p * n), 0
    while compared < 3:
        k = field(rng, p, n)
        f = k["x"]([element(rng, k) for _ in range(degree)] + [1])
        h = k["x"](
            [element(rng, k) for _ in range((degree + 1) // 2 + degree % 2 - 1)] + [1] if p == 2 else 0
        )
        try:
            curve = HyperellipticCurve(f, h)
        except ValueError:
            continue
        assert tz.zeta(curve, method="cohomology").frobenius_polynomial() == curve.frobenius_polynomial()
        compared += 1


@pytest.mark.parametrize(("p", "n"), [(2, 31), (3, 20), (11, 9), (1009, 1)])
def test_elliptic_curves(p, n):
    rng = random.Random(p)
    k = field(rng, p, n)
    curve = EllipticCurve([element(rng, k) for _ in range(5)])
    result = tz.zeta(curve)
    assert result.frobenius_polynomial() == curve.frobenius_polynomial()
    assert result.to_sage()(1) == curve.cardinality()


def test_polynomials_and_plane_curves():
    k = field(random.Random(1), 3, 2)
    x, y, z = PolynomialRing(k, "u, v, s").gens()
    quartic = x**3 * y + y**3 * z + k.gen() * z**3 * x + x**4 + y**2 * z**2
    points = sum(quartic(*point) == 0 for point in (k**3) if point) // 8
    affine = quartic(*PolynomialRing(k, "u, v").gens(), 1)
    assert {tz.zeta(form).points() for form in (quartic, Curve(quartic), affine, Curve(affine))} == {points}
    assert [row["point_counts"][0] for row in tz.sweep([affine, {"equation": Curve(quartic)}])] == [
        str(points)
    ] * 2
    with pytest.raises(tz.InputError, match="already lie"):
        tz.zeta(affine, 81)
    with pytest.raises(tz.InputError, match="no finite field"):
        tz.zeta(affine.parent().change_ring(Zmod(9)).gen())


def test_curves_over_the_rationals():
    curve = EllipticCurve(QQ, [0, 0, 1, -1, 0])
    for factor in tz.euler_factors(curve, range(30)):
        assert factor.l_polynomial[::-1] == curve.change_ring(GF(factor.prime)).frobenius_polynomial().list()
    assert tz.zeta(curve, GF(7**2)).points() == curve.change_ring(GF(7**2)).cardinality()


@pytest.mark.parametrize("n", [1, 3])
def test_the_matrix_has_the_frobenius_polynomial(n):
    k = field(random.Random(2), 5, n)
    curve = HyperellipticCurve(k["x"]([k.gen(), 2, 0, 0, 0, 1]))
    matrix = tz.frobenius_matrix(curve, precision=7, q_power=True).to_sage()
    assert matrix.trace() == -curve.frobenius_polynomial()[3]
    assert curve.frobenius_polynomial()(matrix) == 0


@pytest.mark.parametrize("name", ["w", "z", "z3", "alpha", "gen"])
def test_text_uses_the_name_of_a_sage_generator(name):
    k = GF(5**3, name, modulus=GF(5)["t"]([1, 1, 0, 1]))
    expected = HyperellipticCurve(k["x"]([1, k.gen(), 0, 0, 0, 1])).frobenius_polynomial()
    for generator in (name, "a"):
        assert tz.zeta(f"y^2 = x^5 + {generator}*x + 1", k).frobenius_polynomial() == expected


def test_sage_reads_a_listing(tmp_path):
    curve, path = EllipticCurve(QQ, [0, 0, 1, -1, 0]), tmp_path / "factors.py"
    path.write_text(tz.listing(tz.euler_factors(curve, range(30)), "sage"))
    scope = runpy.run_path(str(path), {"ZZ": ZZ})
    assert len(scope["factors"]) == 10
    for p, factor in scope["factors"]:
        assert factor(1) == curve.change_ring(GF(p)).cardinality()


def test_ideals_and_space_curves():
    ring = PolynomialRing(GF(11), "x, y, z")
    x, y, z = ring.gens()
    equations = [y**2 - x**3 - x - 1, z**2 - x**3 - 2]
    expected = tz.zeta("y^2 = x^3 + x + 1, z^2 = x^3 + 2", 11).l_polynomial
    for form in (equations, ring.ideal(equations), Curve(equations)):
        assert tz.zeta(form).l_polynomial == expected


def test_curves_over_number_fields():
    k = QQ.extension(QQ["t"]([-1, -1, 1]), "w")
    w = k.gen()
    curve = EllipticCurve(k, [1, w + 1, w, w, 0])
    assert tz.l_function(curve).conductor_norm == curve.conductor().norm()
    (factor,) = tz.euler_factors(curve, [7])
    assert sum(factor.l_polynomial) == curve.reduction(k.ideal(7)).cardinality()
    assert list(tz.euler_factors("y^2 + x*y + w*y = x^3 + (w + 1)*x^2 + w*x", [7], over=k)) == [factor]


def test_frobenius_takes_a_rational_curve_and_a_basis_of_its_ring():
    u, v = PolynomialRing(QQ, "u, v").gens()
    f = v**2 - u**3 - u / 2 - 8
    usual = tz.frobenius(f, 5, precision=9).to_sage()
    # The second form differs from (u + 2)*du/2v by d(1/v).
    other = tz.frobenius(f, 5, precision=9, basis=[QQ(1), u + 2 - (3 * u**2 + QQ(1) / 2) / v**2]).to_sage()
    change = usual.parent()([[1, 2], [0, 1]])
    assert usual * change == change * other
    assert tz.frobenius(str(f), 5, precision=9, basis=[1, u]).to_sage() == usual
