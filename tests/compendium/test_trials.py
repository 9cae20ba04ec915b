import numpy as np
import pandas as pd
import pytest
from scipy import stats

import smpp
from smpp.compendium import trials

ASKED = [("auto", 0.95), ("auto", 0.8), ("tiles", 0.9), ("symmetric", 0.9), ("known-alpha", 0.95)]


@pytest.mark.parametrize("coords", [["x", "y"], ["lon", "lat"]])
def test_many_patterns_get_the_ends_and_warnings_of_mean_interval(coords, rng):
    patterns = []
    for n, unit in ((12, 1e-9), (300, 1), (150, 1e12)):
        table = pd.DataFrame(rng.uniform(-80, 80, (n, 2)), columns=coords)
        table["z"] = unit * (rng.gamma(2, size=n) - (n == 150))
        patterns.append(smpp.read_pattern(table, coords=coords, mark="z"))
    found, warned = trials.ends(patterns, ASKED, alpha=1.5)
    for rows, pattern in zip(found, patterns, strict=True):
        for row, (method, level) in zip(rows, ASKED, strict=True):
            alone = smpp.mean_interval(pattern, method=method, confidence_level=level, alpha=1.5)
            assert row == pytest.approx(alone.confidence_interval, rel=1e-9, abs=0)
    assert warned.tolist() == [bool(smpp.mean_interval(x).warnings) for x in patterns]
    assert warned[0] and not warned[1]


def test_drawn_patterns_have_poisson_sizes_and_the_fields_law(rng):
    field = smpp.StableField(1.5, 1, mean=3)
    patterns = trials.draw(field, smpp.Box([0, 0], [5, 5]), 1000, rng, intensity=2)
    assert abs(np.mean([len(x) for x in patterns]) - 50) < 4 * np.sqrt(50 / 1000)
    assert stats.ks_1samp([x.marks[0] for x in patterns], field.marginal.cdf).pvalue > 6e-5


def test_the_unseen_mean_grows_with_the_tail_up_to_a_limit(rng):
    (found,) = trials.measure([smpp.Pattern(rng.random(500), rng.pareto(1.5, 500))])
    found = found._replace(design_effect=np.ones(1), cluster=np.ones(1), freedom=np.full(1, 10.0))
    excess, tuned = found.reach[1, 0] - found.reach[0, 0], trials.TUNED
    for share in (0, 0.5, 1, 3):
        measures = found._replace(heaviness=np.full((2, 1), share * tuned.heaviest))
        unseen = excess * tuned.unseen * min(share, 1) ** tuned.steepness
        rare = excess * tuned.rarity * (1 / found.sides[1, 0] - 2 / 500)
        expected = stats.t.isf(0.025, 10) * found.error[0] + unseen + rare
        assert trials.margins(measures, 0.025)[1, 0] == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize("coords", [["x", "y"], ["lon", "lat"]])
@pytest.mark.parametrize("diagnosed", [True, False])
def test_each_bound_gets_the_ends_and_the_warning_of_mean_interval(coords, diagnosed, rng):
    patterns, bounds = [], [1.1, 1.25, 2, 5]
    for index, unit in ((0.6, 1e-9), (1.3, -1e12), (8, 1)):
        table = pd.DataFrame(rng.uniform(-80, 80, (1500, 2)), columns=coords)
        table["z"] = unit * rng.pareto(index, 1500)
        patterns.append(smpp.read_pattern(table, coords=coords, mark="z"))
    asked = [("auto", 0.95)] * len(bounds)
    found, warned = trials.ends(patterns, asked, diagnosed=diagnosed, min_tail_index=bounds)
    assert len(warned) == (len(patterns) if diagnosed else 0)
    contradicted = trials.contradicted(patterns, bounds)
    for (k, j), told in np.ndenumerate(contradicted):
        alone = smpp.mean_interval(patterns[k], min_tail_index=bounds[j])
        assert found[k, j] == pytest.approx(alone.confidence_interval, rel=1e-9, abs=0)
        assert told == any(x.kind == "bound-contradicted" for x in alone.warnings)
    assert contradicted[0, -1] and not contradicted[-1].any()
