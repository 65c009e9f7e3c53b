import json
import pickle

import pandas
import pytest

import toric_zeta as tz

UNDECIDED = "x^3*y^3 + x^3 + y^3 = 1"


def test_a_conductor_has_its_primes_and_pickles():
    found = tz.conductor("y^2 + (x^3 + 1)*y = x^2 + x")
    assert (found.value, found.norm, found.root_number, found.is_given) == (249, 249, 1, False)
    assert [(bad.prime, bad.exponent, bad.l_polynomial) for bad in found.bad_primes] == [
        (3, 1, [1, 2, 0, -3]),
        (83, 1, [1, -1, 83, -83]),
    ]
    assert pickle.loads(pickle.dumps(found)) == found and "249 = 3 * 83" in str(found)
    assert tz.conductor([0, -1, 1, 0, 0], over="a^2 + 1").norm == 121


def test_what_is_given_is_marked_and_checked():
    open_, function = tz.conductor(UNDECIDED), tz.l_function(UNDECIDED)
    assert open_.value is None and open_.bad_primes[-1].reason and function.conductor % open_.known_part == 0
    facts = {"conductor": function.conductor, "bad_factors": {3: function.bad_primes[-1].l_polynomial}}
    assert tz.conductor(UNDECIDED, **facts).is_given
    given = pickle.loads(pickle.dumps(tz.l_function(UNDECIDED, **facts)))
    assert given.bad_primes[-1].given == ("exponent", "l_polynomial")
    assert given.coefficients(9) == function.coefficients(9)
    [factor] = tz.euler_factors(UNDECIDED, [3], bad_primes=True, **facts)
    assert factor.l_polynomial == facts["bad_factors"][3] and factor.given
    with pytest.raises(tz.InputError, match="proved to be 1"):
        tz.conductor("y^2 + y = x^3 - x", conductor=37**2)


def test_a_table_goes_in_and_comes_out():
    long = "y^2 = x^6 - 2152*x^4 + 1156*x^2 + 449"
    curves = pandas.DataFrame(
        {
            "label": ["11a", "long", "broken", "over"],
            "equation": [[0, -1, 1, 0, 0], long, "y^2 = x^3 +", "y^2 + y = x^3 - x^2"],
            "over": [None, None, None, "a^2 + 1"],
            "conductor": pandas.array([11, None, None, 121], dtype="Int64"),
        }
    )
    table = tz.sweep(curves, task="conductor").to_pandas()
    assert list(table["label"]) == list(curves["label"]) and table["input_conductor"][3] == 121
    assert list(table["conductor_norm"]) == [11, 4159253103827097666910121783696, None, 121]
    assert table["bad_primes"][0][0]["l_polynomial"] == [1, -1] and table["error_kind"][2] == "input"
    assert str(table["genus"].dtype) == "Int64"
    lines = [json.dumps(row) for row in tz.sweep(curves, task="conductor")]
    assert tz.to_pandas(map(json.loads, lines)).equals(table)


def test_each_task_has_its_arguments_on_a_cluster_too():
    from distributed import Client

    curves = ["y^2 + y = x^3 - x", {(0, 2): 1, (3, 0): -1, (1, 0): 1}]
    with Client(processes=False, n_workers=1, threads_per_worker=2, dashboard_address=None) as client:
        for where in (None, client):
            ranks = tz.sweep(curves, where, task="l-function", zeros=1).to_pandas()
            assert list(ranks["analytic_rank"]) == [1, 0] and len(ranks["zeros"][0]) == 1
            [row, _] = tz.sweep(curves, where, task="euler-factors", primes=range(6), traces=True)
            assert [factor["trace"] for factor in row["factors"]] == ["-2", "-3", "-2"]
    for arguments in (
        {"task": "rank"},
        {"over": "a^2 + 1"},
        {"task": "conductor", "field": 7},
        {"task": "conductor", "zeros": 1},
        {"task": "euler-factors"},
        {"conductor": 37},
    ):
        with pytest.raises(tz.InputError):
            tz.sweep(curves, **arguments)
