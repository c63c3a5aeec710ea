"""Write policies and models for quaytwin.

A plugin is a subclass of QuayPolicy or Component, and a call of serve(). Times are whole
nanoseconds since the Unix epoch, and durations are whole nanoseconds.
"""

from ._component import Component, Setup, Step
from ._figures import Chart, Figure
from ._quay import QuayPolicy, Terminal
from ._serve import serve
from ._settings import CraneExpression, Expression, Mistake, setting
from ._time import HOUR, MINUTE, SECOND, Duration, Time
from ._view import Ship

__all__ = [
    "Chart", "Figure",
    "HOUR", "MINUTE", "SECOND", "Component", "CraneExpression", "Duration", "Expression",
    "Mistake", "QuayPolicy", "Setup", "Ship", "Step", "Terminal", "Time",
    "serve", "setting",
]
