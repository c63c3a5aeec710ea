"""What a component adds to a run's results."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Literal

Method = Literal["last", "sum", "mean", "max", "percentile"]


@dataclass(frozen=True)
class Figure:
    """One number of a run's results, which the host works out from the component's own samples."""

    key: str
    """Names it in files, expressions and flags: letters, digits and _, starting with a letter."""
    label: str = ""
    unit: str = ""
    """Any short text. "%" shows a fraction of one as a percentage, and "money" and "load" stand for
    the scenario's currency and unit of load."""
    doc: str = ""
    _: KW_ONLY
    kind: str
    field: str
    method: Method
    """last adds up each entity's last value, mean is weighted by time, and max is the highest value
    that any entity had. For sum and percentile every sample counts, also two in one instant."""
    total: bool = False
    """Makes mean and max those of the entities' sum, such as the power of all cranes together."""
    percentile: float = 0
    """For the method of that name: above 0, and at most 100."""
    count: bool = False
    """A number of things, which is printed without decimals."""
    headline: bool = False
    """One of the few figures that a report opens with."""
    higher_is_better: bool = False


@dataclass(frozen=True)
class Chart:
    """Fields of the component's samples against time, with a line for each field and entity."""

    title: str
    unit: str = ""
    _: KW_ONLY
    kind: str
    fields: Sequence[str]
    total: bool = False
    """Draws one line for each field: the sum over the entities."""

    def __post_init__(self) -> None:
        if isinstance(self.fields, str):
            raise TypeError(f'the fields of the chart "{self.title}" must be a list, such as ["{self.fields}"]')
