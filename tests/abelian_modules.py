"""Abelian t-modules for the tests of motives: two fixed ones, and seeded ones."""

import determinant
import pairs

from rewrite import TModule

A = "[[theta + tau^2, tau^3], [1 + tau, theta + tau^2]]"
B = "[[theta + tau^2, tau], [tau, theta]]"


def abelian(seed, field):
    """A random abelian module, disguised if the seed is odd, and its slopes by the determinant."""
    maker = pairs.Maker(f"motive {seed}", field)
    while True:
        size = maker.chance.choice([1, 2, 2, 3] if "theta" in field else [1, 2, 2])
        text = maker.sparse(size, 3 if size < 3 else 2)
        slopes = determinant.slopes(text, **field)
        if slopes[-1] > 0 and sum(slopes) <= 4:
            module = TModule(text, **field)
            return module.transport(pairs.disguise(maker, size)) if seed % 2 else module, slopes
