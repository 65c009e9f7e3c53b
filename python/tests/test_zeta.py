import multiprocessing
import pickle
import signal
import threading
from fractions import Fraction
from xml.etree import ElementTree

import pytest

import toric_zeta as tz

ELLIPTIC = "y^2 = x^3 + x + 1"


def test_text_and_dictionaries_give_one_answer():
    assert tz.zeta(ELLIPTIC, 5).l_polynomial == [1, 3, 5]
    terms = {(0, 2): -1, (3, 0): Fraction(1, 6), (1, 0): "1", (0, 0): 6}
    assert tz.zeta(terms, "GF(5)", method="cohomology", backend="big", threads=2).l_polynomial == [1, 3, 5]
    assert tz.zeta("y^2 = x^3 + a", 25, modulus=[2, 0, 1]) == tz.zeta("y^2 = x^3 + w", 25, modulus="w^2 + 2")


def test_the_result_is_complete_and_pickles_and_draws():
    result = pickle.loads(pickle.dumps(tz.zeta("x^3*y + y^3 + x", 2)))
    assert (result.genus, result.point_counts, result.jacobian_order) == (3, [3, 5, 24], 14)
    assert (result.p_rank, result.isogeny_label, result.newton_slopes) == (3, "3.2.a_a_f", [0, 0, 0, 1, 1, 1])
    assert (result.jacobian_order_over(3), len(result.frobenius_angles)) == (14**3, 3)
    assert ElementTree.fromstring(result._repr_svg_()).tag.endswith("svg")


@pytest.mark.parametrize(
    ("error", "words", "equation", "options"),
    [
        (tz.InputError, "prime power", ELLIPTIC, {"field": 12}),
        (tz.InputError, "give the field", ELLIPTIC, {}),
        (tz.InputError, "no backend", ELLIPTIC, {"field": 5, "backend": "huge"}),
        (tz.InputError, "threads", ELLIPTIC, {"field": 5, "threads": -1}),
        (tz.InputError, "decimals", {(0, 1): 0.5, (1, 0): 1}, {"field": 5}),
        (tz.InputError, "exponents", {3: 1}, {"field": 5}),
        (tz.CurveError, "reducible", "(x + y + 1)*(x - y)", {"field": 5}),
        (tz.LimitError, "memory", ELLIPTIC, {"field": "3^50", "max_memory": 1000}),
    ],
)
def test_errors_have_the_librarys_kinds(error, words, equation, options):
    with pytest.raises(error, match=words) as caught:
        tz.zeta(equation, **options)
    assert type(pickle.loads(pickle.dumps(caught.value))) is error


def test_euler_factors():
    factors = list(tz.euler_factors("y^2 + y = x^3 - x^2", range(12)))
    assert [f.l_polynomial for f in factors] == [[1, 2, 2], [1, 1, 3], [1, -1, 5], [1, 2, 7], None]
    assert (factors[-1].prime, factors[-1].status) == (11, "genus_drops")


def test_text_may_name_its_field_and_be_singular():
    assert tz.zeta("EllipticCurve(GF(5), [1, 1])").l_polynomial == [1, 3, 5]
    suzuki = tz.zeta("y^8 + y = x^2*(x^8 + x)", "2^5")
    assert (suzuki.genus, suzuki.field, suzuki.subfield, suzuki.points(3)) == (
        14,
        "2^5",
        "2",
        2**15 + 1 - 14 * 256,
    )
    with pytest.raises(tz.LimitError, match="estimated"):
        tz.zeta("y^2 = x^7 + x + 1", 2**31 - 1, max_time=1e-3)


def test_ranges_lists_and_traces_agree():
    equation = "y^2 = x^5 - x + 1"
    whole = list(tz.euler_factors(equation, range(3000)))
    primes = [f.prime for f in whole]
    assert len(whole) == 430 and list(tz.euler_factors(equation, primes)) == whole
    assert list(tz.euler_factors(equation, primes[::-40])) == whole[::-40]
    assert list(tz.euler_factors(equation, primes[:3] + primes[4:6])) == whole[:3] + whole[4:6]
    assert list(tz.euler_factors(equation, range(0))) == []
    traces = list(tz.euler_factors(equation, range(3000), traces=True))
    assert [(f.status, f.trace, f.l_polynomial) for f in traces] == [(f.status, f.trace, None) for f in whole]
    histogram = tz.trace_histogram(traces, equation)
    good = [f for f in whole if f.status == "good"]
    assert histogram.moments[1] == pytest.approx(sum(f.trace**2 / f.prime for f in good) / histogram.count)
    assert ElementTree.fromstring(histogram.svg()).tag.endswith("svg")
    assert "listput(factors, [3, Polrev([1, 3, 7, 9, 9], T)]);" in tz.listing(whole, "gp")


def test_a_file_of_factors_resumes(tmp_path):
    path, expected = tmp_path / "factors.jsonl", list(tz.euler_factors(ELLIPTIC, range(300)))
    assert list(tz.euler_factors(ELLIPTIC, range(300), output=path)) == expected
    whole = path.read_text()
    for length in (0, 30, len(whole) // 2, len(whole)):
        path.write_text(whole[:length])
        assert list(tz.euler_factors(ELLIPTIC, range(300), output=path, resume=True)) == expected
        assert path.read_text() == whole
    with pytest.raises(tz.InputError, match="already exists; add resume=True"):
        tz.euler_factors(ELLIPTIC, range(300), output=path)
    with pytest.raises(tz.InputError, match="another curve"):
        tz.euler_factors("y^2 = x^3 + 2", range(300), output=path, resume=True)
    assert path.read_text() == whole


def test_frobenius_matrix():
    matrix = tz.frobenius_matrix(ELLIPTIC, 5, precision=6)
    [[[a], [b]], [[c], [d]]] = matrix.rows
    assert ((a + d + 3) % 5**6, (a * d - b * c) % 5**6, len(matrix.basis)) == (0, 5, 2)


def test_a_long_call_frees_the_gil_and_stops_on_ctrl_c():
    # The timer is Python code, so it can only fire while the call has released the GIL.
    threading.Timer(0.3, signal.raise_signal, [signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt) as caught:
        tz.zeta("y^4 + a*x^2*y + x^4 + x*y + a^3*x + 1", "3^150", threads=1, max_memory=2**40)
    assert "zeta" in [entry.name for entry in caught.traceback]


def test_a_forked_child_can_use_threads():
    arguments = ("y^2 = x^7 + a*x + 1", "3^20")
    expected = tz.zeta(*arguments)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(tz.zeta, arguments).get(120) == expected


def test_a_list_is_a_system():
    equations = ["y^2 = x^3 + x + 1", "z^2 = x^3 + 2"]
    assert tz.zeta(equations, 11) == tz.zeta("; ".join(equations), 11)
    assert tz.zeta(equations, 11).genus == 4


def test_true_factors_over_a_number_field():
    (bad,) = tz.euler_factors("y^2 + y = x^3 - x^2", [11], bad_primes=True)
    assert (bad.status, bad.l_polynomial, bad.exponent) == ("bad", [1, -1], 1)
    (split,) = tz.euler_factors("y^2 + y = x^3 - x^2", [5], over="a^2 + 1")
    assert [(ideal.norm, ideal.l_polynomial) for ideal in split.ideals] == [(5, [1, -1, 5])] * 2


def test_an_l_function_evaluates_draws_and_pickles():
    function = tz.l_function("y^2 + y = x^3 - x")
    assert (function.conductor, function.root_number, function.analytic_rank) == (37, -1, 1)
    assert function.coefficients(4) == [1, -2, -3, 2]
    assert abs(function(1 + 1j * function.zeros(1)[0])) < 1e-8
    assert pickle.loads(pickle.dumps(function))(2) == pytest.approx(0.38157540826071)
    assert ElementTree.fromstring(function._repr_svg_()).tag.endswith("svg")
    with pytest.raises(tz.LimitError, match="factor at"):
        tz.l_function("y^2 = x^7 + 101*x^2 + 37*x + 1009")


def test_what_is_not_as_it_was_asked_for_gives_a_warning():
    with pytest.warns(UserWarning, match="orders does not apply"):
        tz.zeta(ELLIPTIC, "1009^2", method="orders")
    with pytest.warns(UserWarning, match="not separated"):
        assert len(set(tz.l_function("y^2 = x^6 + 1").zeros(2))) == 1


def test_a_text_with_two_usual_readings_gives_a_warning():
    with pytest.warns(UserWarning, match="Some tables print"):
        assert tz.zeta("(x^2 + x, x^3 + 1)", 7).genus == 2
    with pytest.warns(UserWarning, match="In the LMFDB"):
        assert len(list(tz.euler_factors("[1, a + 1, a, a, 0]", [7], over="Q(sqrt(5))"))) == 1


def test_each_question_has_a_budget_of_its_own():
    function = tz.l_function("y^2 + y = x^3 - x", max_time=0.5)
    with pytest.raises(tz.LimitError, match="estimated"):
        function.zeros(5000)
    assert function.zeros(1) == pytest.approx([5.00317001400666])
    with pytest.raises(tz.LimitError, match="factor at 7"):
        tz.l_function("x^7 + y^7 + 1", max_time=60)


def test_frobenius_is_that_of_the_equation_as_written():
    found = tz.frobenius("y^2 = x^3 + 736*x^2 + 166*x - 724", 3, precision=20)
    # PARI's hyperellpadicfrobenius.
    assert found.matrix == [[2480140587, 804589952], [1033752231, 1006643815]]
    assert (found.basis, found.scale, pickle.loads(pickle.dumps(found))) == (["1", "x"], 0, found)
    with pytest.raises(tz.InputError, match="no basis"):
        tz.frobenius("y^2 = x^3 + x + 1", 5, precision=4, basis=[1, "3*x^2 + 1"])
