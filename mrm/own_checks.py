"""Declaring a check of your own."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, get_args

from mrm.errors import InputError, suggest
from mrm.units import EARLIER_UNITS, Unit

CHECK_ID = r"[a-z_]+\.[a-z0-9_]+"


@dataclass(frozen=True)
class OwnCheck:
    function: Callable[[Any], Any]
    id: str
    title: str
    unit: Unit

    def __call__(self, sample: Any) -> Any:
        return self.function(sample)


def own_check(
    check_id: str, *, title: str, unit: Unit = "number"
) -> Callable[[Callable[[Any], Any]], OwnCheck]:
    """Turn a function of one sample into a check. Its docstring is printed as its purpose and method.

    The sample has ``name``, ``rows`` (a DataFrame), and the arrays ``outcome``, ``prediction`` and
    ``weight``. The function returns a number, or a mapping with ``value`` and any of ``interval``,
    ``p_value`` and ``note``; further keys are figures that a policy can test. It returns None where the
    figure is undefined.

    Parameters
    ----------
    check_id : str
        The name by which a policy knows the check: ``group.name``, in lower case.
    title : str
        Its heading in the report.
    unit : str, default "number"
        How the value is written, such as ``"percent"`` for a fraction, ``"count"`` or ``"amount"``.

    Returns
    -------
    callable
        The decorator. Pass what it returns to `audit`, under ``checks``.

    Raises
    ------
    InputError
        If the id is not of that form, or the unit is unknown.

    Examples
    --------
    >>> @mrm.own_check("bank.high_pd", title="Loans with a PD above 30%", unit="percent")
    ... def high_pd(sample):
    ...     "The share of loans whose PD is above 30%."
    ...     return (sample.prediction > 0.3).mean()
    """
    if not re.fullmatch(CHECK_ID, check_id):
        raise InputError(f"'{check_id}' is not a check id.", "Write it as group.name, in lower case.")
    unit = EARLIER_UNITS.get(unit, unit)
    if unit not in get_args(Unit):
        raise InputError(f"There is no unit '{unit}'.", suggest(unit, get_args(Unit)), check_id)
    return lambda function: OwnCheck(function, check_id, title, unit)
