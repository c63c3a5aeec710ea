"""go-plugin's side of a plugin: the handshake, the gRPC stream, and the exit when the host has gone."""

import os
import shutil
import socket
import stat
import sys
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import NoReturn
from urllib.parse import quote

import grpc

from . import _frames
from . import messages as pb
from ._exit import limit_exit
from ._respond import Responder

_PROTOCOL_VERSION = 1
_PEEK_SECONDS = 0.05

_HandOver = Callable[[socket.socket], None]


def serve_stream(responder: Responder, hand_over: _HandOver | None) -> NoReturn:
    """Serves the host. With hand_over, the requests on the host's socket are left to another process."""
    over = threading.Event()
    server = _server(responder, hand_over, over)
    sockets = os.environ.get("PLUGIN_UNIX_SOCKET_DIR", "")
    address = _listen(server, sockets)
    server.start()
    threading.Thread(target=_watch_host, args=[over], daemon=True).start()
    print(f"1|{_PROTOCOL_VERSION}|{address}|grpc", flush=True)

    over.wait()
    if os.path.basename(sockets).startswith("plugin-dir"):
        shutil.rmtree(sockets, ignore_errors=True)
    limit_exit()
    server.stop(grace=None)
    sys.exit(0)


def _replies(responder: Responder, hand_over: _HandOver | None, requests: Iterator[pb.Request]) -> Iterator[pb.Reply]:
    """Answers on the stream, unless the host offers a socket that can be reached."""
    for request in requests:
        reply = responder.respond(request)
        host = _frames.connect(request.offer.socket)
        if host is None:
            yield reply
            continue
        reply.channel, reply.renewable = _frames.CHANNEL, hand_over is not None
        yield reply
        if hand_over is None:
            _frames.answer(host, responder)
            return
        hand_over(host)


def _server(responder: Responder, hand_over: _HandOver | None, over: threading.Event) -> grpc.Server:
    def run(requests: Iterator[pb.Request], context: grpc.ServicerContext) -> Iterator[pb.Reply]:
        if not context.add_callback(over.set):  # for however the stream ends
            over.set()
        return _replies(responder, hand_over, requests)

    handler = grpc.stream_stream_rpc_method_handler(run, pb.Request.FromString, pb.Reply.SerializeToString)
    return grpc.server(
        ThreadPoolExecutor(max_workers=1),
        handlers=[grpc.method_handlers_generic_handler("quaytwin.v1.Component", {"Run": handler})],
        options=[("grpc.max_receive_message_length", _frames.MAX_BYTES), ("grpc.max_send_message_length", _frames.MAX_BYTES)],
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
