"""A dimension is the powers of the base quantities."""

import operator
from fractions import Fraction

Dimension = tuple[Fraction | int, ...]

BASES = ("[mass]", "[length]", "[time]", "[temperature]", "[current]", "[substance]", "[luminosity]", "[level]")
NONE: Dimension = (0, 0, 0, 0, 0, 0, 0, 0)
TIME: Dimension = (0, 0, 1, 0, 0, 0, 0, 0)
TEMPERATURE: Dimension = (0, 0, 0, 1, 0, 0, 0, 0)
LEVEL: Dimension = (0, 0, 0, 0, 0, 0, 0, 1)
"""Decibels. With a dimension of their own they can never be converted as if they were linear."""


def product(left: Dimension, right: Dimension) -> Dimension:
    return tuple(map(operator.add, left, right))


def quotient(left: Dimension, right: Dimension) -> Dimension:
    return tuple(map(operator.sub, left, right))


def power(base: Dimension, exponent: Fraction | int) -> Dimension:
    powers = (a * exponent for a in base)
    return tuple(int(a) if a.denominator == 1 else a for a in powers)
