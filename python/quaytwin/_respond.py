"""Turns the host's requests into calls of a component."""

import json
import re
import time
import traceback
from dataclasses import asdict
from datetime import timezone
from typing import TypeVar
from zoneinfo import ZoneInfo

from . import _settings
from . import messages as pb
from ._component import Component, Setup, Step
from ._figures import Chart, Figure
from ._settings import Mistake

_Declaration = TypeVar("_Declaration", Figure, Chart)


class Responder:
    def __init__(self, component: Component) -> None:
        self._component = component
        self.renewable = False
        self._classes = {kind.DESCRIPTOR.full_name: kind for kind in component.reads}

    def respond(self, request: pb.Request) -> pb.Reply:
        try:
            reply = self._dispatch(request)
        except Mistake as mistake:
            reply = _refusal([mistake])
        except (Exception, SystemExit) as error:
            reply = pb.Reply(failure=pb.Failure(message=_valid(_trace(error))))
        reply.serial = request.serial
        return reply

    def _dispatch(self, request: pb.Request) -> pb.Reply:
        match request.WhichOneof("kind"):
            case "describe":
                return pb.Reply(spec=self._describe(), renewable=self.renewable)
            case "start":
                return self._start(request.start)
            case "step":
                return self._step(request.step)
        return pb.Reply(failure=pb.Failure(message="the plugin does not know this request; upgrade its quaytwin package"))

    def _describe(self) -> pb.Spec:
        kind = type(self._component)
        return pb.Spec(
            name=re.sub(r"(?<=[a-z0-9])(?=[A-Z])", "-", kind.__name__).lower(),
            doc=(kind.__doc__ or "").strip().partition("\n")[0],
            policy=kind.policy,
            reads=list(self._classes),
            writes=[message.DESCRIPTOR.full_name for message in kind.writes],
            settings=_settings.describe(kind),
            figures=[pb.Figure(**asdict(figure)) for figure in _declared(kind.figures, Figure)],
            charts=[pb.Chart(**asdict(chart)) for chart in _declared(kind.charts, Chart)],
        )

    def _start(self, start: pb.Start) -> pb.Reply:
        zone = timezone.utc if start.common.timezone in ("", "UTC") else ZoneInfo(start.common.timezone)
        if mistakes := _settings.read(self._component, start.name, json.loads(start.settings or b"{}"), zone):
            return _refusal(mistakes)
        self._component.start(Setup(start.name, start.seed, zone, start.common, dict(sorted(start.files.items()))))
        return pb.Reply(started=pb.Started())

    def _step(self, request: pb.Step) -> pb.Reply:
        inbox, senders = [], []
        for envelope in request.inbox:
            inbox.append(self._classes[envelope.topic].FromString(envelope.body))
            senders.append(envelope.sender)
        step = Step(request.now, inbox, senders)
        began = time.perf_counter_ns()
        self._component.step(step)
        computed = time.perf_counter_ns() - began
        # Filled in place, because a message's constructor copies all that it is given.
        reply = pb.Reply()
        stepped = reply.stepped
        stepped.computed.append(computed)
        stepped.outputs.append(step.output)
        return reply


def _declared(attribute: object, kind: type[_Declaration]) -> list[_Declaration]:
    """The figures or charts in an attribute, which an older plugin may use for something else."""
    return [item for item in (attribute if isinstance(attribute, (list, tuple)) else [attribute]) if isinstance(item, kind)]


def _refusal(mistakes: list[Mistake]) -> pb.Reply:
    return pb.Reply(failure=pb.Failure(mistakes=[pb.Mistake(key=_valid(m.key), message=_valid(m.message)) for m in mistakes]))


def _trace(error: BaseException) -> str:
    """The traceback, from the first frame that is the plugin's own."""
    frames = error.__traceback__
    while frames is not None and frames.tb_frame.f_globals.get("__package__") == __package__:
        frames = frames.tb_next
    return "".join(traceback.format_exception(type(error), error, frames)).rstrip()


def _valid(text: str) -> str:
    """Mends text that protobuf would refuse, so that an error about bad bytes still arrives."""
    return text.encode(errors="replace").decode()
