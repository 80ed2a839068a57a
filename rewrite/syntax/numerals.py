"""Decimal digits of long integers, which Python refuses to convert beyond a few thousand."""

from __future__ import annotations

_SAFE = 600  # digits; below the least limit that Python can be set to


def from_decimal(digits: str) -> int:
    if len(digits) <= _SAFE:
        return int(digits)
    import flint

    return int(flint.fmpz(digits))


def to_decimal(n: int) -> str:
    if n.bit_length() <= 3 * _SAFE:
        return str(n)
    import flint

    return str(flint.fmpz(n))
