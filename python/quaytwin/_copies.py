"""Serves many runs, each in a fresh copy (a fork) of the process as it was before the first.

The original runs none of the component's code, so no run can leave anything in it. One copy holds the
gRPC stream, and hands the host's socket to the original. That then makes a copy for each run.
"""

import atexit
import os
import random
import signal
import socket
import sys
from collections.abc import Callable
from typing import NoReturn

from . import _frames
from . import messages as pb
from ._exit import limit_exit
from ._respond import Responder


def _open_files() -> set[int]:
    folder = "/proc/self/fd"
    names = os.listdir(folder) if os.path.isdir(folder) else []
    return {int(name) for name in names if os.path.lexists(f"{folder}/{name}")}  # the listing's own is closed by now


# What the process was started with. The files that Python opens are not inheritable.
_INHERITED = {file for file in _open_files() if os.get_inheritable(file)}


def are_safe() -> bool:
    """Whether the process has nothing that its copies would share or lack."""
    if sys.platform != "linux" or not os.path.isdir("/proc/self/task"):
        return False
    # An exit handler may remove what the next run needs, such as a temporary folder. That of logging does not.
    exit_handlers = getattr(atexit, "_ncallbacks", None)
    if exit_handlers is None or exit_handlers() > int("logging" in sys.modules):
        return False
    # Copies would share their place in an open file.
    if _open_files() - _INHERITED or signal.getsignal(signal.SIGCHLD) != signal.SIG_DFL:
        return False
    # A copy has no threads. Libraries that allow for that, such as numpy's OpenBLAS, end theirs at a fork.
    if _threads() > 1:
        if (trial := _fork()) == 0:
            os._exit(0)
        os.waitpid(trial, 0)
    return _threads() == 1


def split(responder: Responder) -> Callable[[socket.socket], None]:
    """Returns only in the copy that is to hold the stream, with the function that hands over the socket."""
    ours, theirs = socket.socketpair()
    if (stream := _fork()) == 0:
        ours.close()

        def hand_over(host: socket.socket) -> None:
            with host:
                socket.send_fds(theirs, [b"."], [host.fileno()])
        return hand_over

    theirs.close()
    with ours:
        ours.setblocking(True)
        _, handed, _, _ = socket.recv_fds(ours, 1, 1)
    if not handed:  # there was no socket, and that copy has served one run on the stream
        _exit_as(os.waitpid(stream, 0)[1])
    host = socket.socket(fileno=handed[0])
    host.setblocking(True)
    host.set_inheritable(False)
    status = _serve_runs(host, responder)
    os.kill(stream, signal.SIGKILL)
    os.waitpid(stream, 0)
    _exit_as(status)


def _serve_runs(host: socket.socket, responder: Responder) -> int:
    """Makes one copy after another. Gives the wait status of the first that ends other than by a renew."""
    responder.renewable = True
    while True:
        read_end, write_end = os.pipe()
        if (run := _fork()) == 0:
            os.close(read_end)
            if renew := _frames.answer(host, responder):
                os.write(write_end, b"%d" % renew.serial)
            limit_exit()
            sys.exit(0)
        _, status = os.waitpid(run, 0)
        os.write(write_end, b" ")  # so that the read never waits
        serial = os.read(read_end, 64).strip()
        os.close(read_end)
        os.close(write_end)
        if not serial:
            return status
        _frames.send(host, pb.Reply(renewed=pb.Renewed(), serial=int(serial)))


def _threads() -> int:
    return len(os.listdir("/proc/self/task"))


def _fork() -> int:
    sys.stdout.flush()
    sys.stderr.flush()
    state = random.getstate()
    pid = os.fork()
    random.setstate(state)  # Python seeds a copy anew, which would undo the plugin's own random.seed
    return pid


def _exit_as(status: int) -> NoReturn:
    """Ends as a copy has ended, so that the host can say how."""
    code = os.waitstatus_to_exitcode(status)
    if code < 0:
        if -code != signal.SIGKILL:
            signal.signal(-code, signal.SIG_DFL)
        os.kill(os.getpid(), -code)
    os._exit(code)
