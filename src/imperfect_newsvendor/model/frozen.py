"""Any frozen continuous SciPy distribution, as demand noise or as the defective share."""

from typing import Any

import numpy as np
from scipy import special

from .noise import Backlog, Tail
from .numerics import DECAY, Array, gauss

_MOST_PANELS = 20_000


class Panels:
    """A density, cut into panels on each of which Gauss's rule gives the right probability.

    Halving finds the kinks, jumps and poles, which SciPy does not report.
    """

    def __init__(self, frozen: Any, edges: Array, spread: float) -> None:
        self.frozen, sliver = frozen, 1e-11 * spread
        edges = np.unique(edges)
        edges = edges[np.append(True, np.diff(edges) > sliver) | (edges == edges[-1])]
        nodes, weights = gauss(10)
        low, high = edges[:-1], edges[1:]
        kept: list[Array] = []
        while low.size:
            width, mass = high - low, frozen.cdf(high) - frozen.cdf(low)
            found = width * (weights * frozen.pdf(low + width * nodes)).sum(axis=0)
            # Hundreds of failing panels mean a noisy pdf. They are small, so rescaling is enough.
            allowed = 1e-11 + 1e-9 * mass if low.size < 256 else 1e-9 + 1e-4 * mass
            smooth = np.abs(found - mass) <= allowed
            done = smooth | (width <= np.maximum(sliver, 1e-13 * np.abs(low)))
            factor = np.where(smooth, np.where(mass > 1e-7, mass / found, 1), 0)
            kept.append(np.vstack([low, factor, np.where(smooth, 0, mass / width)])[:, done])
            middle = (low + high)[~done] / 2
            low, high = np.append(low[~done], middle), np.append(middle, high[~done])
            if low.size > _MOST_PANELS:
                raise ValueError(
                    f"The SciPy distribution {frozen.dist.name!r} cannot be integrated: "
                    "its pdf and cdf do not agree."
                )
        panels = np.hstack(kept)
        starts, self._factor, self._flat = panels[:, np.argsort(panels[0])]
        self.edges: Array = np.append(starts, edges[-1])

    def density(self, x: Array) -> Array:
        """The density, averaged over any sliver that holds a pole."""
        panel = np.searchsorted(self.edges[1:-1], x, side="right")
        density, factor = self._flat[panel], self._factor[panel]
        inside = (x >= self.edges[0]) & (x <= self.edges[-1])
        smooth = inside & (factor > 0)
        density[smooth] = factor[smooth] * self.frozen.pdf(x[smooth])
        return np.where(inside & np.isfinite(density), density, 0)


def _quantiles(frozen: Any) -> Array:
    points = np.append(frozen.ppf(special.ndtr(np.arange(-5.0, 6))), frozen.support())
    return np.unique(points[np.isfinite(points)])


class FrozenDefects:
    """A SciPy distribution truncated to [0, 1]."""

    def __init__(self, frozen: Any) -> None:
        self._panels = Panels(frozen, np.clip(np.append(_quantiles(frozen), [0, 1]), 0, 1), 1)
        self._kept = float(frozen.cdf(1) - frozen.cdf(0))
        nodes, weights = gauss(10)
        width = np.diff(self._panels.edges)
        z = self._panels.edges[:-1] + width * nodes
        self._mean = float(np.average(z, weights=width * weights * self._panels.density(z)))

    def mean(self, rate: Array, sd: Array) -> Array:
        return np.full_like(rate, self._mean)

    def density(self, z: Array, rate: Array, sd: Array) -> Array:
        return self._panels.density(z) / self._kept

    def edges(self, rate: Array, sd: Array) -> Array:
        return np.asarray(self._panels.edges[:, None] + 0 * rate)


class FrozenNoise:
    """A SciPy distribution, with its tail integrals tabulated for one impatience."""

    def __init__(self, frozen: Any, impatience: float) -> None:
        bulk = _quantiles(frozen)
        self.mean = float(frozen.mean())
        low, median, high = frozen.ppf([0.16, 0.5, 0.84])
        self.spread = float(max((high - low) / 2, abs(self.mean - median)))
        self._bulk = bulk[:, None]
        tails = [self._follow(frozen, bulk[-1], 1), self._follow(frozen, bulk[0], -1)]
        self._panels = Panels(frozen, np.concatenate([bulk, *tails]), self.spread)
        self._tables = {rate: self._tabulate(rate) for rate in {0.0, impatience}}
        self._impatience = impatience

    def _follow(self, frozen: Any, start: float, side: int) -> Array:
        """Edges out along a tail, until what is left adds nothing to the mean."""
        steps = self.spread * 3.0 ** np.arange(-1, 300)
        edges = []
        for step in steps:
            edges.append(start + side * step)
            if not frozen.pdf(edges[-1]) * step * step > 1e-14 * self.spread:
                break
        return np.asarray(np.clip(edges, *frozen.support()))

    def _within(self, low: Array, high: Array, rate: float) -> tuple[Array, Array]:
        """The integrals of ``s exp(-rate s)`` and ``exp(-rate s)`` over part of one panel."""
        nodes, weights = gauss(16)
        width = np.clip(high - low, 0, 32 / rate if rate else np.inf)
        s = width * nodes
        mass = width * weights * self._panels.density(low + s) * np.exp(-rate * s)
        return (mass * s).sum(axis=0), mass.sum(axis=0)

    def _tabulate(self, rate: float) -> tuple[Array, Array]:
        edges = self._panels.edges
        first, zeroth = (np.append(part, 0) for part in self._within(edges[:-1], edges[1:], rate))
        for i, width in reversed(list(enumerate(np.diff(edges)))):
            fade = np.exp(-rate * width)
            first[i] += fade * (first[i + 1] + width * zeroth[i + 1])
            zeroth[i] += fade * zeroth[i + 1]
        return first, zeroth

    def _beyond(self, q: Array, rate: float) -> tuple[Array, Array]:
        """The integrals from q to the next edge, plus the tabulated rest."""
        edges, flat = self._panels.edges, q.ravel()
        following = np.minimum(np.searchsorted(edges, flat), edges.size - 1)
        gap = np.maximum(edges[following] - flat, 0)
        first, zeroth = self._within(flat, np.where(following, edges[following], flat), rate)
        rest_first, rest_zeroth = (table[following] for table in self._tables[rate])
        fade = np.exp(-rate * gap)
        first += fade * (rest_first + gap * rest_zeroth)
        return first.reshape(q.shape), (zeroth + fade * rest_zeroth).reshape(q.shape)

    def tail(self, q: Array, mean: Array, sd: Array) -> Tail:
        return Tail(*self._beyond(q, 0.0), self._panels.density(q))

    def backlog(self, q: Array, mean: Array, sd: Array, impatience: Array) -> Backlog:
        return Backlog(*self._beyond(q, self._impatience))

    def edges(self, mean: Array, sd: Array, reach: Array) -> Array:
        ends = [end - DECAY[1:] * reach for end in (self._bulk[0], self._bulk[-1])]
        return np.vstack([self._panels.edges[:, None] + 0 * mean, *ends])
