"""The process of a plugin: the handshake, the stream and the exit. See docs/reference/plugins.md."""

import faulthandler
import io
import os
import shutil
import stat
import sys
import threading
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import NoReturn
from urllib.parse import quote

import grpc

from . import messages as pb
from ._component import Component
from ._respond import Responder

_PROTOCOL_VERSION = 1
_MAX_BYTES = 256 << 20
# Half of what the host allows before it kills a plugin.
_EXIT_SECONDS = 0.5
_PEEK_SECONDS = 0.05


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

    over = threading.Event()
    server = _server(Responder(component), over)
    sockets = os.environ.get("PLUGIN_UNIX_SOCKET_DIR", "")
    address = _listen(server, sockets)
    server.start()
    threading.Thread(target=_watch_host, args=[over], daemon=True).start()
    print(f"1|{_PROTOCOL_VERSION}|{address}|grpc", flush=True)

    over.wait()
    if os.path.basename(sockets).startswith("plugin-dir"):
        shutil.rmtree(sockets, ignore_errors=True)
    # An orderly exit flushes the plugin's own files, but would wait for a step that never ends.
    deadline = threading.Timer(_EXIT_SECONDS, os._exit, [0])
    deadline.daemon = True
    deadline.start()
    server.stop(grace=None)
    sys.exit(0)


def _server(responder: Responder, over: threading.Event) -> grpc.Server:
    def run(requests: Iterator[pb.Request], context: grpc.ServicerContext) -> Iterator[pb.Reply]:
        if not context.add_callback(over.set):  # for however the stream ends
            over.set()
        return map(responder.respond, requests)

    handler = grpc.stream_stream_rpc_method_handler(run, pb.Request.FromString, pb.Reply.SerializeToString)
    return grpc.server(
        ThreadPoolExecutor(max_workers=1),
        handlers=[grpc.method_handlers_generic_handler("quaytwin.v1.Component", {"Run": handler})],
        options=[("grpc.max_receive_message_length", _MAX_BYTES), ("grpc.max_send_message_length", _MAX_BYTES)],
    )


def _listen(server: grpc.Server, sockets: str) -> str:
    """Gives the network and the address, as the handshake has them."""
    if sys.platform == "win32" or not sockets:
        return f"tcp|127.0.0.1:{server.add_insecure_port('127.0.0.1:0')}"
    path = os.path.join(sockets, "plugin")
    server.add_insecure_port("unix:" + quote(path))
    return f"unix|{path}"


def _watch_host(over: threading.Event) -> None:
    """The host holds the other end of standard input and never writes, so that ends when the host does."""
    # A script that starts the plugin in the background gives it the null device instead.
    if stat.S_ISFIFO(os.fstat(0).st_mode):
        while _await_input() and os.read(0, 4096):
            pass
        over.set()


def _await_input() -> bool:
    """Waits until standard input may be read, and gives False if it has ended meanwhile.

    Windows makes every use of a pipe wait for a read that is under way. The libraries of numpy and
    scipy look at standard input as they load, so a read that waits would hang their import. There
    the pipe is peeked at instead, which never waits.
    """
    if sys.platform == "win32":
        import _winapi
        import msvcrt
        try:
            while _winapi.PeekNamedPipe(msvcrt.get_osfhandle(0))[0] == 0:
                time.sleep(_PEEK_SECONDS)
        except OSError:  # the other end is closed
            return False
    return True
