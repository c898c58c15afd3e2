"""The one error that means "mend the input", in every package."""

import math


class InputError(ValueError):
    """Bad input: `key` names the argument or case key at fault, `problem` says how to mend it."""

    def __init__(self, key: str, problem: str) -> None:
        super().__init__(key, problem)
        self.key = key
        self.problem = problem

    def __str__(self) -> str:
        return f"{self.key}: {self.problem}"


def require_above(bound: float, **values: float | None) -> None:
    """Refuse any of the named values that is given and is not a finite number above `bound`."""
    for key, value in values.items():
        if value is not None and not (math.isfinite(value) and value > bound):
            raise InputError(key, f"must be a number above {bound:g}, not {value:g}")


def require_one_of(**values: object) -> str:
    """The name of the single value that is given; refuses none and several."""
    given = [key for key, value in values.items() if value is not None]
    choices = ", ".join(values)
    if not given:
        raise InputError(next(iter(values)), f"missing: give one of {choices}")
    if len(given) > 1:
        raise InputError(given[0], f"contradicts {' and '.join(given[1:])}: keep one of {choices}")
    return given[0]
