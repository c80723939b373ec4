"""A process for each core."""

import contextlib
import multiprocessing
import os
import signal
from collections.abc import Iterator
from concurrent.futures import BrokenExecutor, Executor, ProcessPoolExecutor


@contextlib.contextmanager
def workers(jobs: int | None) -> Iterator[Executor]:
    """Start the processes. Each has a core to itself, and leaves an interrupt for this one."""
    for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"):
        os.environ.setdefault(variable, "1")
    context = multiprocessing.get_context("spawn")
    ignore_interrupts = (signal.SIGINT, signal.SIG_IGN)
    try:
        with ProcessPoolExecutor(jobs, context, signal.signal, ignore_interrupts) as executor:
            yield executor
    except BrokenExecutor:
        raise ValueError("a worker died, perhaps for want of memory; try --jobs 1") from None
