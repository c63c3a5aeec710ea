"""The end of a plugin's process."""

import os
import threading

# Half of what the host allows before it kills a plugin.
_EXIT_SECONDS = 0.5


def limit_exit() -> None:
    """An orderly exit flushes the plugin's own files, but would wait for a thread that never ends."""
    deadline = threading.Timer(_EXIT_SECONDS, os._exit, [0])
    deadline.daemon = True
    deadline.start()
