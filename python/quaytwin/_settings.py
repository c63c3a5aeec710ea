"""A component's settings: declaring them, describing them and reading them from its table."""

import difflib
import inspect
import json
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import tzinfo
from typing import Any, get_args, get_origin, get_type_hints

from . import messages as pb
from ._time import Duration, Time, format_duration, format_time, parse_duration, parse_time

_NEEDED: Any = object()

# For each type: its name, and how an error asks for it.
_TYPES: dict[Any, tuple[str, str]] = {
    bool: ("true or false", "true or false"),
    int: ("whole number", "a whole number"),
    float: ("number", "a number"),
    str: ("text", "text in quotes"),
    Duration: ("duration", 'a duration such as "45m"'),
    Time: ("time", "a time"),
    list: ("list", "a list"),
    dict: ("table", "a table"),
}


class Mistake(Exception):
    """An error in the setting at a key, such as "berths.0". The host adds the scenario's file and line."""

    def __init__(self, key: str, message: str) -> None:
        super().__init__(f"{key}: {message}")
        self.key, self.message = key, message


class Expression(str):
    """A setting that is a number, or an expression over ship such as "ship.length / 200".

    The host checks it, evaluates it for each call, and hands the value over with the call, so the
    component must read Announced. least and most hold for every value.
    """

    _key: str = ""
    _declared: "_Setting | None" = None

    def of(self, call: pb.Call) -> float:
        """The value for a call that was announced to this component."""
        return self._value(call, f"={self}")

    def _value(self, call: pb.Call, *keys: str) -> float:
        value = next((call.numbers[key] for key in keys if key in call.numbers), None)
        value = float(self) if value is None else value
        if self._declared and (problem := _out_of_range(value, float, self._declared)):
            raise Mistake(self._key, f"{problem}, for ship {json.dumps(call.name, ensure_ascii=False)} (call {call.id})")
        return value


class CraneExpression(Expression):
    """An Expression that may also read cranes, the number at work on the ship, as in "30 * cranes ** -0.1".

    The component needs a setting with the role crane_count.
    """

    def of(self, call: pb.Call, cranes: int = 1) -> float:
        """The value for a call that is worked by so many cranes, from 1 to the crane count."""
        return self._value(call, f"={cranes}:{self}", f"={self}")


_TYPES[Expression] = ("expression over ship", "a number or expression")
_TYPES[CraneExpression] = ("expression over ship and cranes", "a number or expression")


@dataclass(frozen=True)
class _Setting:
    doc: str
    default: Any
    least: float | None
    most: float | None
    role: str


def setting(doc: str, default: Any = _NEEDED, *, least: float | None = None, most: float | None = None, role: str = "") -> Any:
    """Makes an attribute of a component a key of its table. Without a default, the key must be given.

    The attribute's annotation is bool, int, float, str, Duration or Time, or a list[…] or a
    dict[str, …] of these. It may also be Expression or CraneExpression, or a list[…] of a class that
    has settings of its own, for a list of tables.

    role tells calibration and what-ifs what the setting means, whatever its name. A crane model's
    roles are crane_count, crane_rate, min_cranes, max_cranes, spread and random_breakdowns, and in a
    list of tables outage_crane, outage_from and outage_duration. A berth model's are mooring, unmooring,
    spread, passage, changeover, readiness, random_delay, window, berthing_hour, berth_allow and
    berth_prefer, and in a list of tables closure_berth, closure_from and closure_until.
    """
    return _Setting(doc, default, least, most, role)


def describe(component: type, at: str = "") -> list[pb.Setting]:
    described = []
    for key, kind, declared in _declared(component):
        if get_origin(kind) is list and _has_settings(get_args(kind)[0]):
            described += describe(get_args(kind)[0], f"{at}{key}[].")
        else:
            described.append(pb.Setting(key=at + key, type=_TYPES[_plain(kind)][0], doc=declared.doc, role=declared.role,
                                        default="" if declared.default is _NEEDED else _show(declared.default, kind)))
    return described


def read(component: object, name: str, table: dict[str, Any], zone: tzinfo, at: str = "") -> list[Mistake]:
    """Sets the component's attributes from its table, and gives every mistake in that. An inner table's keys begin with at."""
    settings = list(_declared(type(component)))
    known = [key for key, _, _ in settings]
    mistakes = [_unknown(name, at + key, [at + each for each in known]) for key in sorted(table) if key not in known]
    for key, kind, declared in settings:
        try:
            if key in table:
                setattr(component, key, _convert(at + key, table[key], kind, declared, zone, name))
            elif declared.default is _NEEDED:
                raise Mistake(at + key, f"is missing; set it to {declared.doc}")
            elif kind in (Expression, CraneExpression) and declared.default is not None:
                setattr(component, key, _expression(at + key, declared.default, kind, declared))
            else:
                setattr(component, key, declared.default)
        except Mistake as mistake:
            mistakes.append(mistake)
    return mistakes


def _declared(component: type) -> Iterator[tuple[str, Any, _Setting]]:
    kinds = get_type_hints(component, include_extras=True)
    for key, declared in inspect.getmembers(component, lambda member: isinstance(member, _Setting)):
        if _plain(kinds.get(key)) not in _TYPES or {Expression, CraneExpression} & set(get_args(kinds[key])):
            raise TypeError(f"annotate the setting {key} as bool, int, float, str, Duration, Time, list[…] or dict[str, …], "
                            "or as a single Expression or CraneExpression")
        yield key, kinds[key], declared


def _plain(kind: Any) -> Any:
    return get_origin(kind) if get_origin(kind) in (list, dict) else kind


def _unknown(name: str, key: str, known: list[str]) -> Mistake:
    advice = "the keys here are " + ", ".join(known) if known else "it takes no settings"
    for nearest in difflib.get_close_matches(key, known, n=1):
        advice = f"did you mean {name}.{nearest}?"
    return Mistake(key, f"unknown key {name}.{key}; {advice}")


def _convert(key: str, given: Any, kind: Any, declared: _Setting, zone: tzinfo, table: str) -> Any:
    if kind in (Expression, CraneExpression):
        return _expression(key, given, kind, declared)
    if _has_settings(kind):
        if not isinstance(given, dict):
            raise Mistake(key, f"expected a table, found {json.dumps(given, ensure_ascii=False)}")
        inner = kind()
        if mistakes := read(inner, table, given, zone, f"{key}."):
            raise mistakes[0]
        return inner
    item = (get_args(kind) or [Any])[-1]
    if _plain(kind) is list:
        items = given if isinstance(given, list) else [given]
        return [_convert(f"{key}.{i}", each, item, declared, zone, table) for i, each in enumerate(items)]
    if _plain(kind) is dict and isinstance(given, dict):
        return {name: _convert(f"{key}.{name}", each, item, declared, zone, table) for name, each in given.items()}
    if kind not in _TYPES and _plain(kind) is not dict:  # the items of a bare list, or of a list[Any]
        return given
    try:
        value = _scalar(given, _plain(kind), zone)
    except ValueError as error:
        raise Mistake(key, str(error)) from None
    if problem := _out_of_range(value, kind, declared):
        raise Mistake(key, problem)
    return value


def _has_settings(kind: Any) -> bool:
    return isinstance(kind, type) and any(isinstance(member, _Setting) for _, member in inspect.getmembers(kind))


def _expression(key: str, given: Any, kind: type[Expression], declared: _Setting) -> Expression:
    if type(given) not in (str, int, float):
        raise Mistake(key, f"expected {_TYPES[kind][1]}, found {json.dumps(given, ensure_ascii=False)}")
    if not isinstance(given, str) and (problem := _out_of_range(given, float, declared)):
        raise Mistake(key, problem)
    expression = kind(given)
    expression._key, expression._declared = key, declared
    return expression


def _out_of_range(value: Any, kind: Any, declared: _Setting) -> str:
    if declared.least is not None and value < declared.least:
        return f"must be at least {_show(declared.least, kind)}, not {_show(value, kind)}"
    if declared.most is not None and value > declared.most:
        return f"must be at most {_show(declared.most, kind)}, not {_show(value, kind)}"
    return ""


def _scalar(given: Any, kind: Any, zone: tzinfo) -> Any:
    if kind == Duration and isinstance(given, str):
        return parse_duration(given)
    if kind == Time and isinstance(given, str):
        return parse_time(given, zone)
    if type(given) is kind:  # not isinstance, to which true is a whole number
        return given
    if kind is float and type(given) is int:
        return float(given)
    raise ValueError(f"expected {_TYPES[kind][1]}, found {json.dumps(given, ensure_ascii=False)}")


def _show(value: Any, kind: Any) -> str:
    if value is None:
        return ""
    if kind == Duration:
        return format_duration(value)
    if kind == Time:
        return format_time(value)
    return value if isinstance(value, str) else json.dumps(value)
