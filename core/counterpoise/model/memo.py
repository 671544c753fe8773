"""Remembering what was worked out from a frozen object."""

import weakref
from collections.abc import Callable
from functools import wraps
from typing import TypeVar

K = TypeVar("K")
V = TypeVar("V")


def once_each(function: Callable[[K], V]) -> Callable[[K], V]:
    """Keeps the result for as long as the argument lives, so the result must not refer to it.

    It goes by identity, because hashing a whole design would cost about as much as the work that is saved.
    """
    known: dict[int, V] = {}

    @wraps(function)
    def remembered(argument: K) -> V:
        if id(argument) not in known:
            known[id(argument)] = function(argument)
            weakref.finalize(argument, known.pop, id(argument), None)
        return known[id(argument)]

    return remembered
