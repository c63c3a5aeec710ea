"""Write policies and models for quaytwin.

A plugin is a subclass of QuayPolicy, transport.TransportPolicy, yard.YardPolicy, hinterland.HinterlandPolicy or Component,
and a call of serve(). Times are whole nanoseconds since the Unix epoch, and durations are whole nanoseconds.
"""

from ._component import Component, Setup, Step
from ._figures import Chart, Figure
from ._quay import Berth, Crane, QuayPolicy, Terminal
from ._serve import serve
from ._settings import CraneExpression, Expression, Mistake, setting
from ._ship import Hold, Ship, Terms
from ._time import HOUR, MINUTE, SECOND, Duration, Time

__all__ = [
    "HOUR", "MINUTE", "SECOND", "Berth", "Chart", "Component", "Crane", "CraneExpression", "Duration", "Expression", "Figure",
    "Hold", "Mistake", "QuayPolicy", "Setup", "Ship", "Step", "Terminal", "Terms", "Time", "serve", "setting",
]
