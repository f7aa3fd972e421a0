"""A measured value with its uncertainty, and how uncertainties combine."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import stdtrit


@dataclass(frozen=True)
class Measured:
    """The true value lies within `within` of `value`, at about 95 % confidence."""

    value: float
    within: float = 0.0

    def times(self, factor: float) -> "Measured":
        return Measured(self.value * factor, self.within * abs(factor))


def combined(formula: Callable[..., float], *inputs: Measured) -> Measured:
    """To first order, for inputs that are independent."""
    values = [each.value for each in inputs]
    result = formula(*values)
    shifts = [
        (formula(*values[:n], each.value + 1e-3 * each.within, *values[n + 1 :]) - result) * 1e3
        for n, each in enumerate(inputs)
    ]
    return Measured(result, math.hypot(*shifts))


def mean_of(values: Sequence[float], *, each_within: float) -> Measured:
    """By their scatter, but no better than that of one reading allows."""
    count = len(values)
    scatter = float(stdtrit(count - 1, 0.975) * np.std(values, ddof=1)) if count > 1 else 0.0
    return Measured(float(np.mean(values)), max(scatter, each_within) / math.sqrt(count))


def fitted(columns: Sequence[np.ndarray], values: np.ndarray, weights: np.ndarray | None = None) -> list[Measured]:
    """The factor of each column, by least squares. With no reading to spare, their uncertainty is NaN."""
    weights = np.ones(len(values)) if weights is None else weights
    table, values = np.column_stack(columns) * weights[:, None], values * weights
    inverse, spare = np.linalg.pinv(table), len(values) - len(columns)
    factors = inverse @ values
    scatter = (
        stdtrit(spare, 0.975) * np.linalg.norm(values - table @ factors) / math.sqrt(spare) if spare > 0 else np.nan
    )
    return [
        Measured(float(each), float(scatter * np.linalg.norm(row))) for each, row in zip(factors, inverse, strict=True)
    ]
