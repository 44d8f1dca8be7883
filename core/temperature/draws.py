"""Seeded draws of a curve's error, in which regions err together.

Regions share their weather and their epidemics, so a year that misleads one curve misleads the
others too, and their errors do not cancel in a sum. Each draw therefore gives every fitted year
one random multiplier, the same in all regions: a wild cluster bootstrap, with years as clusters.
"""

import zlib

import numpy as np

from ..baselines.history import Floats

DRAWS, SEED = 1000, 2023
"""The seed is arbitrary. It is fixed so that the same data always give the same limits."""


def shared_errors(influences: Floats) -> Floats:
    """From each year's influence on a curve (year x term), its errors as draw x term.

    The multipliers follow Student's t, because a few years tell the error's size only roughly.
    """
    years = len(influences)
    generator = np.random.default_rng([SEED, 0])
    normal = generator.standard_normal((DRAWS, years))
    scale = np.sqrt(years / generator.chisquare(years - 1, (DRAWS, 1)))
    return scale * normal @ influences


def regional_errors(covariance: Floats, region: str) -> Floats:
    """Normal errors that no other region shares, as draw x term."""
    # The symmetric square root is the same on every machine, whatever the eigenvectors' signs.
    values, vectors = np.linalg.eigh(covariance)
    root = vectors * np.sqrt(np.maximum(values, 0)) @ vectors.T
    generator = np.random.default_rng([SEED, zlib.crc32(region.encode())])
    return np.asarray(generator.standard_normal((DRAWS, len(root))) @ root)
