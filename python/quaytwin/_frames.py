"""Requests and replies on the host's Unix socket, which is quicker than the stream. See proto/doc.go."""

import socket
import sys
from typing import Final

from . import messages as pb
from ._respond import Responder

CHANNEL: Final = 1  # CHANNEL_SOCKET in proto/plugin.proto
MAX_BYTES = 256 << 20
_SIZE_BYTES = 4


def connect(path: str) -> socket.socket | None:
    """Gives None where no socket is offered, or it is out of reach, as from inside a container."""
    if not path or sys.platform == "win32":
        return None
    host = socket.socket(socket.AF_UNIX)
    host.setblocking(True)  # whatever default timeout the plugin has set
    try:
        host.connect(path)
    except OSError:
        host.close()
        return None
    return host


def answer(host: socket.socket, responder: Responder) -> pb.Request | None:
    """Answers requests until the host has no more, or asks to renew. That request is returned unanswered."""
    with open(host.fileno(), "rb", closefd=False) as incoming:
        while True:
            try:
                header = incoming.read(_SIZE_BYTES)
                size = int.from_bytes(header, "little")
                if len(header) < _SIZE_BYTES or size > MAX_BYTES or len(data := incoming.read(size)) < size:
                    return None
                request: pb.Request = pb.Request.FromString(data)
                if responder.renewable and request.HasField("renew"):
                    return request
                send(host, responder.respond(request))
            except ConnectionError:
                return None


def send(host: socket.socket, reply: pb.Reply) -> None:
    data = reply.SerializeToString()
    host.sendall(len(data).to_bytes(_SIZE_BYTES, "little") + data)
