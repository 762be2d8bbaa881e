"""The source of draws. The paper names none, so the spec fixes one that any language can copy."""

from collections.abc import Iterator


def splitmix64(seed: int) -> Iterator[int]:
    """DRAW: the endless stream of 64-bit numbers that SplitMix64 gives for a seed."""
    state = seed
    while True:
        state = (state + 0x9E3779B97F4A7C15) % 2**64
        z = (state ^ (state >> 30)) * 0xBF58476D1CE4E5B9 % 2**64
        z = (z ^ (z >> 27)) * 0x94D049BB133111EB % 2**64
        yield z ^ (z >> 31)


def below(n: int, draws: Iterator[int]) -> int:
    """DRAW: a number from 0 to n − 1. The remainder's bias is under n / 2⁶⁴."""
    return next(draws) % n
