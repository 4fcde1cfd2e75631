"""From a Janet basis to solutions: exactly where possible, and otherwise as series."""

from janetlie.integrate.checks import residuals, satisfies
from janetlie.integrate.driver import integrate
from janetlie.integrate.points import regular_point
from janetlie.integrate.series import Expansion, power_series
from janetlie.integrate.solutions import Family, Series, Solutions, Values

__all__ = [
    "Expansion",
    "Family",
    "Series",
    "Solutions",
    "Values",
    "integrate",
    "power_series",
    "regular_point",
    "residuals",
    "satisfies",
]
