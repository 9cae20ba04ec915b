"""Each mistake gets an immediate error that names its cause."""

import numpy as np
import pytest

import smpp

SQUARE, FIELD = smpp.Box([0, 0], [10, 10]), smpp.StableField(1.5)
TIMES = np.arange(10.0)
PATTERN = smpp.Pattern(TIMES, TIMES**2)
EXPOSED = smpp.Pattern(TIMES, TIMES**2, exposure=1 + TIMES)


def interval(**options):
    return smpp.mean_interval(PATTERN, **options)


MISTAKES = [
    (lambda: smpp.StableField(2.5), r"alpha .* \(0, 2\], got 2.5"),
    (lambda: smpp.StableField(np.nan), "alpha"),
    (lambda: smpp.StableField("1.5"), "alpha"),
    (lambda: smpp.StableField(1.5, 1.2), r"beta .* \[-1, 1\]"),
    (lambda: smpp.StableLaw(1.5, scale=-1), "scale"),
    (lambda: smpp.StableLaw(1.5).ppf(1.5), "q must lie"),
    (lambda: smpp.Box([0, 0], [1, 0]), "lower must be below upper"),
    (lambda: smpp.Ball([0], -1), "radius"),
    (lambda: smpp.Ball([0, 0], 1e200), "radius is too large"),
    (lambda: smpp.Ball([1e308], 1e308), "radius is too large, got 1e.308"),
    (lambda: smpp.Ball([0, 0], 1e100).scaled(1e100), "overflows a float"),
    (lambda: smpp.Ball([0], 10**400), "radius .* too large for a float"),
    (lambda: smpp.Box(0, 10**400), "upper .* too large for a float"),
    (lambda: smpp.Box(-1e308, 1e308), "too far apart"),
    (lambda: FIELD.sample(SQUARE.scaled(1e200)), "memory: inf values"),
    (lambda: smpp.Polygon([(0, 0), (1, 1), (1, 0), (0, 1)]), "Self-intersection"),
    (lambda: smpp.Filter(lambda x: x, 2, 1), "function must map"),
    (lambda: smpp.Pattern(TIMES, [*TIMES[1:], np.nan]), "marks must be finite.*index 9"),
    (lambda: smpp.Pattern([*TIMES[1:], np.inf], TIMES), "points must be finite"),
    (lambda: smpp.Pattern(TIMES, TIMES[1:]), "marks must have shape"),
    (lambda: smpp.Pattern(TIMES, TIMES, smpp.Box(0, 5)), "4 of 10 points lie outside"),
    (lambda: smpp.Pattern(TIMES, TIMES, SQUARE), "dimension"),
    (lambda: FIELD.sample(smpp.Box(0, 1)), "dimension"),
    (lambda: FIELD.sample(SQUARE, intensity=0), "intensity"),
    (lambda: FIELD.sample(SQUARE, simulator="fft"), "simulator must be one of"),
    (lambda: FIELD.sample(SQUARE.scaled(1e5)), "too large for memory"),
    (lambda: FIELD.integrals(SQUARE.scaled(1e4)), "lattice .* too large for memory"),
    (lambda: smpp.StableField(1, psi=smpp.GaussianFilter(9)).at([0] * 9), "too large for memory"),
    (lambda: smpp.StableField(1.5, 1).at([0, 0], simulator="series"), "beta = 0"),
    (lambda: smpp.marked_limit(FIELD).transform(1, -1), "gamma"),
    (lambda: interval(confidence_level=95), "confidence_level"),
    (lambda: interval(block_ratio=1), "block_ratio"),
    (lambda: interval(method="bootstrap"), "method must be one of"),
    (lambda: interval(alternative="both"), "alternative"),
    (lambda: interval(method="known-alpha"), "needs alpha"),
    (lambda: interval(method="known-alpha", alpha=1), "no mean"),
    (lambda: interval(method="symmetric", n_blocks=0), "n_blocks"),
    (lambda: interval(rng="seed"), "rng"),
    (lambda: smpp.mean_interval(TIMES), "must be a Pattern"),
    (lambda: smpp.mean_interval(smpp.Pattern([0, 1], [1, 2])), "too few points"),
    (lambda: smpp.mean_interval(smpp.Pattern(TIMES, 0 * TIMES)), "constant"),
    (lambda: smpp.mean_interval(smpp.Pattern(0 * TIMES, TIMES, smpp.Box(0, 1))), "few locations"),
    (lambda: smpp.subsampling_distribution(EXPOSED, 0.3), "with an exposure"),
    (lambda: smpp.coverage_study(FIELD, SQUARE, levels=[0.9, 1]), "levels"),
    (lambda: smpp.coverage_study(FIELD, SQUARE, block_ratios=[0]), "block_ratios"),
    (lambda: smpp.coverage_study(FIELD, SQUARE, methods=[]), "at least one"),
    (lambda: smpp.coverage_study(FIELD, SQUARE, executor=2), "executor"),
    (lambda: smpp.coverage_study(smpp.StableField(0.9), SQUARE), "no mean"),
    (lambda: smpp.replicate_tables(alphas=[3]), "alpha"),
    (lambda: smpp.replicate_tables(replicates=0), "replicates"),
]


@pytest.mark.parametrize(("mistake", "message"), MISTAKES, ids=[text for _, text in MISTAKES])
def test_the_error_names_the_cause(mistake, message):
    with pytest.raises((ValueError, TypeError), match=message):
        mistake()
