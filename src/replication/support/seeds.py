"""Random streams that depend on what they are for, never on the order of jobs."""

import zlib

import numpy as np


def stream(seed: int, *purpose: str | int) -> np.random.Generator:
    """A generator that is the same for the same seed and purpose, and otherwise independent."""
    key = [zlib.crc32(str(part).encode()) for part in purpose]
    return np.random.default_rng(np.random.SeedSequence(seed, spawn_key=key))
