"""Settings for a process that is the command line's own. A program that calls our API keeps its own."""

import atexit
import gc
import os
import sys
import threading

_LARGEST_REUSED_BYTES, _KEPT_BYTES = 32_000_000, 128_000_000
_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD = -1, -3


def tune(succeeded: threading.Event) -> None:
    # pandera loads hypothesis where it finds it, which is slow and unused.
    sys.modules.setdefault("hypothesis", None)  # type: ignore[arg-type]
    # No step multiplies dense matrices, and the threads that wait for such work take a core while the libraries load.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    _reuse_memory()

    @atexit.register
    def end_at_once() -> None:
        """It runs after the libraries' own tidying. Freeing their objects one by one would only take time."""
        gc.freeze()
        if succeeded.is_set():
            sys.stdout.flush()
            sys.stderr.flush()
            os._exit(0)


def _reuse_memory() -> None:
    """By default, freed memory goes back to the system at once, and getting it again takes a tenth of a run."""
    os.environ.setdefault("_RJEM_MALLOC_CONF", "dirty_decay_ms:10000,narenas:1,oversize_threshold:0")  # For polars
    if sys.platform == "linux":
        import ctypes

        if set_option := getattr(ctypes.CDLL(None), "mallopt", None):  # For numpy and Python; only glibc has it.
            set_option(_M_MMAP_THRESHOLD, _LARGEST_REUSED_BYTES)
            set_option(_M_TRIM_THRESHOLD, _KEPT_BYTES)
