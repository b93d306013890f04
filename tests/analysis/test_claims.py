import math

import numpy as np
import pandas as pd
import pytest

from whalebench.analysis.claims import claims, rankings
from whalebench.analysis.ranksum import Samples
from whalebench.analysis.scorecard import measure, score
from whalebench.analysis.summary import summarise

PROBLEM = {"function": "f", "dimension": 2}
SPREAD = np.linspace(0.9, 1.1, 10)


def scored(published, found, minimum=0.0, half_unit=0.0, **changes):
    runs = pd.concat(
        pd.DataFrame(PROBLEM | {"algorithm": label, "value": values})
        for label, values in found.items()
    ).assign(minimum=minimum, violation=0.0, maximise=False, evaluations=1)
    cells = pd.DataFrame({"algorithm": list(published), "published": list(published.values())})
    cells["printed_low"] = cells["published"] - half_unit
    cells["printed_high"] = cells["published"] + half_unit
    ours = measure(runs, 10)
    return (
        score(cells.assign(**PROBLEM | {"reason": "", "withheld": ""} | changes), ours),
        ours,
        runs,
    )


def judge(published, own, rival, others=None, **options):
    published = dict(zip(["own", "rival"], published, strict=True))
    scores, ours, runs = scored(published, {"own": own, "rival": rival} | (others or {}), **options)
    return claims(scores, ["own"], ours, Samples(runs))


@pytest.mark.parametrize(
    ("own", "rival", "verdict", "cause"),
    [
        (SPREAD, 100 * SPREAD, "confirmed", ""),
        (1e3 * SPREAD, 1e4 * SPREAD, "confirmed", ""),
        (50 * SPREAD, 100 * SPREAD, "weaker", "control worse"),
        (SPREAD, 2 * SPREAD, "weaker", "rival better"),
        (5 * SPREAD, 20 * SPREAD, "weaker", "both"),
        (SPREAD, SPREAD, "absent", "rival better"),
        (0 * SPREAD, 0 * SPREAD, "absent", "rival better"),
        (SPREAD, [*SPREAD[:-1], 1e3], "absent", "outliers"),
        (1e3 * SPREAD, SPREAD, "reversed", "both"),
    ],
)
def test_verdicts_and_their_causes(own, rival, verdict, cause):
    (claim,) = judge((1, 100), own, rival).itertuples()
    assert (claim.algorithm, claim.control, claim.published_orders) == ("rival", "own", 2)
    assert (claim.verdict, claim.cause) == (verdict, cause)


@pytest.mark.parametrize(
    ("published", "minimum", "orders"),
    [
        ((3e-5, 3e-4), 0, [1]),
        ((1, 9.99), 0, []),
        ((0, 1e-300), 0, [math.inf]),
        ((0, 0), 0, []),
        ((100, 1), 0, []),
        ((-999, -900), -1000, [2]),
        ((1, 100), math.nan, []),
    ],
)
def test_a_claim_is_an_error_ten_times_smaller(published, minimum, orders):
    found = judge(published, SPREAD, SPREAD, minimum=minimum)
    assert list(found["published_orders"]) == pytest.approx(orders)


def test_a_gap_that_rounding_could_make_is_no_claim():
    assert judge((0.39789, 0.398), SPREAD, SPREAD, minimum=0.397887, half_unit=5e-4).empty


def test_impossible_cells_claim_nothing_and_untested_claims_have_no_verdict():
    assert judge((1, 100), SPREAD, SPREAD, reason=["impossible", ""]).empty
    changed = judge((1, 100), SPREAD, 100 * SPREAD, withheld=["changed", ""])
    few = judge((1, 100), [1.0] * 3, [100.0] * 3)
    found = pd.concat([changed, few])[["verdict", "reason"]].to_numpy().tolist()
    assert found == [["", "changed"], ["", "too few runs"]]


def test_also_confirms_lists_who_else_would_win():
    others = {"as good": SPREAD, "less so": 50 * SPREAD}
    assert judge((1, 100), SPREAD, 100 * SPREAD, others)["also_confirms"].tolist() == [["as good"]]


def test_the_published_ranking_stands_beside_ours():
    scores, _, runs = scored({"A": 1, "B": 2, "C": 2}, {"A": [9.0], "B": [1.0], "C": [5.0]})
    published, ours = rankings(scores, summarise(runs))
    assert (list(published.iloc[0]), list(ours.iloc[0])) == ([1, 2.5, 2.5], [3, 1, 2])
