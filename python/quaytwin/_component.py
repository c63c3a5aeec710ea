"""What every model and policy is."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import tzinfo
from numbers import Integral, Real
from random import Random
from typing import ClassVar

from google.protobuf.message import Message

from . import messages as pb
from ._figures import Chart, Figure


@dataclass(frozen=True)
class Setup:
    """What a component is told before a run, besides its settings."""

    name: str
    """Its table in the scenario, such as policy.quay."""
    seed: int
    zone: tzinfo
    common: pb.Common
    files: Mapping[str, bytes]
    """The content of the file that each setting ending in _file names, by its key."""

    def random(self, *names: str) -> Random:
        """The random numbers of one entity and purpose, such as ("fog", ship.id), from the run's seed."""
        return Random(repr((self.seed, names)))


class Step:
    """One instant: what a component is given, and what it gives."""

    def __init__(self, now: int, inbox: Sequence[Message] = (), senders: Sequence[str] = ()) -> None:
        self.now = now
        self.inbox = inbox
        self.senders = senders
        """The table of the component that sent each message of the inbox."""
        self.output = pb.Output()

    def send(self, message: Message) -> None:
        """Sends a message, whose class must be among the component's writes."""
        body = message.SerializeToString(deterministic=True)
        self.output.messages.append(pb.Envelope(topic=message.DESCRIPTOR.full_name, body=body))

    def sample(self, kind: str, id: str, /, **fields: bool | int | float | str) -> None:
        """Adds a point to the trajectory of an entity. A field keeps its type: write 0.0 for a float."""
        self.output.samples.append(pb.Sample(kind=kind, id=id, fields=[_field(key, value) for key, value in fields.items()]))

    def wake_at(self, time: float) -> None:
        """Asks for a step at a time, unless mail comes first. It holds only until the next step."""
        if not self.output.HasField("next") or time < self.output.next:
            self.output.next = round(time)

    def keep_running(self) -> None:
        """Keeps the run from ending before this component's next step."""
        self.output.busy = True


def _field(key: str, value: object) -> pb.Field:
    if isinstance(value, float):  # the usual case, and much quicker to tell than Real
        return pb.Field(key=key, float=value)
    if isinstance(value, bool):
        return pb.Field(key=key, bool=value)
    if isinstance(value, str):
        return pb.Field(key=key, text=value)
    if isinstance(value, Integral):  # NumPy's numbers too
        return pb.Field(key=key, int=int(value))
    if isinstance(value, Real):
        return pb.Field(key=key, float=float(value))
    raise TypeError(f"the field {key} is a {type(value).__name__}; it must be a bool, int, float or str")


class Component:
    """A model, or a policy of any level.

    Its name is that of its class, as tide-window for TideWindow, and the first line of its docstring
    says what it does. What it gives must follow from its settings, seed and mail alone.
    """

    policy: ClassVar[bool] = False
    """A policy is stepped only when the models are quiet."""
    reads: ClassVar[Sequence[type[Message]]] = ()
    writes: ClassVar[Sequence[type[Message]]] = ()
    figures: ClassVar[Sequence[Figure]] = ()
    charts: ClassVar[Sequence[Chart]] = ()

    def start(self, setup: Setup) -> None:
        """Is called once, with the settings in place. It may raise a Mistake."""

    def step(self, step: Step) -> None:
        """Is called at the start of the run, and then whenever there is mail or a time asked for has come."""
        raise NotImplementedError(f"{type(self).__name__} needs a method step(self, step)")
