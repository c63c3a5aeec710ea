"""Makes a process a plugin. See docs/reference/plugins.md."""

import faulthandler
import io
import os
import sys
from typing import NoReturn

from . import _copies
from ._component import Component
from ._respond import Responder


def serve(component: Component) -> NoReturn:
    """Makes this process a plugin. It exits when the run is over or the host has gone.

    What the component prints is kept by the host, which shows the last lines if the plugin dies or
    hangs. Standard input belongs to serve.
    """
    if not isinstance(component, Component):
        raise TypeError("serve takes an instance of a Component, as in serve(MyPolicy())")
    if os.environ.get("QUAYTWIN_PLUGIN") != "component":
        print("This program is a quaytwin plugin: quaytwin starts it, and it does nothing alone.\n"
              "To use it, name it in a component's table of a scenario:\n\n"
              f'    command = ["python3", "{sys.argv[0]}"]', file=sys.stderr)
        sys.exit(2)
    # The last words before a crash are the ones that matter.
    faulthandler.enable()
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(line_buffering=True)

    responder = Responder(component)
    hand_over = _copies.split(responder) if os.environ.get("QUAYTWIN_KEEP") == "1" and _copies.are_safe() else None
    from ._stream import serve_stream  # only now, because a process that uses gRPC cannot be copied
    serve_stream(responder, hand_over)
