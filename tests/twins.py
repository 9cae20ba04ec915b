"""Slow, plain versions of what the library computes fast."""

import itertools
import math
from fractions import Fraction

import numpy as np


def root(inside, marks, alpha):
    """One block's root, in exact arithmetic up to the last step."""
    block, n = [Fraction(x) for x in marks[inside]], int(inside.sum())
    if n == 0:
        return 0.0
    mean = sum(block) / n
    gap = float(mean - sum(map(Fraction, marks)) / len(marks))
    if alpha is not None:
        return n ** (1 - 1 / alpha) * gap
    variance = float(sum((x - mean) ** 2 for x in block) / n)
    if variance == 0:
        return 0.0 if gap == 0 else math.copysign(math.inf, gap)
    return math.sqrt(n / variance) * gap


def every_block(pattern, c, alpha):
    """The root and the share of shifts of every cell on which the block of a box is constant."""
    lower, upper = pattern.window.lower, pattern.window.upper
    points, axes = (pattern.points - lower) / (upper - lower), []
    for x in points.T:
        edges = np.unique(np.clip([0, 1 - c, *x, *(x - c)], 0, 1 - c))
        cells = [((a + b) / 2, (b - a) / (1 - c)) for a, b in itertools.pairwise(edges)]
        axes.append([((s <= x) & (x <= s + c), share) for s, share in cells if share > 1e-12])
    shares = {}
    for cell in itertools.product(*axes):
        inside = tuple(np.all([members for members, _ in cell], axis=0))
        shares[inside] = shares.get(inside, 0) + math.prod(share for _, share in cell)
    roots = [root(np.array(inside), pattern.marks, alpha) for inside in shares]
    return np.array(roots), np.array(list(shares.values()))


def quantile(roots, shares, q):
    order = np.argsort(roots)
    return roots[order][np.argmax(np.cumsum(shares[order]) >= q)]


def conley(points, gaps, rate):
    """Σᵢⱼ exp(−rate·|xᵢ − xⱼ|²)·gapᵢ·gapⱼ, made unbiased, and its degrees of freedom."""
    n = len(points)
    centring = np.eye(n) - 1 / n
    weights = np.exp(-rate * ((points[:, None] - points) ** 2).sum(axis=2))
    eigenvalues = np.linalg.eigvalsh(centring @ weights @ centring)
    value = gaps @ weights @ gaps * n / eigenvalues.sum()
    return value, eigenvalues.sum() ** 2 / (eigenvalues**2).sum()
