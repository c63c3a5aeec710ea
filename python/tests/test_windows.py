"""How a plugin watches its host on Windows, with a pipe of this system behind the Windows calls."""

import os
import select
import sys
import threading
import types
import unittest
from unittest import mock

from quaytwin import _stream


@unittest.skipIf(sys.platform == "win32", "imitates Windows")
class WatchingTheHost(unittest.TestCase):
    def test_no_read_of_standard_input_is_ever_left_waiting(self) -> None:
        stdin, host = os.pipe()
        self.addCleanup(os.close, stdin)
        unread, waiting_reads, peeks = [b"stray"], [], threading.Semaphore(0)

        def peek(handle: int) -> tuple[int, int]:
            peeks.release()
            if not unread and select.select([handle], [], [], 0)[0]:
                raise BrokenPipeError
            return len(b"".join(unread)), 0

        def read(_: int, size: int) -> bytes:
            if not unread:
                waiting_reads.append(size)
                return b""
            return unread.pop()

        modules = {"_winapi": types.SimpleNamespace(PeekNamedPipe=peek),
                   "msvcrt": types.SimpleNamespace(get_osfhandle=lambda _: stdin)}
        over = threading.Event()
        with (mock.patch.dict(sys.modules, modules), mock.patch.object(sys, "platform", "win32"),
              mock.patch.object(os, "fstat", return_value=os.fstat(stdin)), mock.patch.object(os, "read", read)):
            threading.Thread(target=_stream._watch_host, args=[over], daemon=True).start()
            for _ in range(3):
                self.assertTrue(peeks.acquire(timeout=10))
            self.assertFalse(over.is_set())
            os.close(host)
            self.assertTrue(over.wait(timeout=10))
        self.assertEqual((unread, waiting_reads), ([], []))
