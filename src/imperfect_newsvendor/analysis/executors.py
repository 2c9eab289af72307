"""The executors that the command line offers."""

import multiprocessing
import signal
from collections.abc import Iterator
from concurrent.futures import BrokenExecutor, Executor, ProcessPoolExecutor
from contextlib import contextmanager


def leave_interrupts_to_parent() -> None:
    """In a worker: let the parent answer Ctrl-C, so that the user sees one message."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)


@contextmanager
def open_executor(jobs: int, scheduler: str | None) -> Iterator[Executor | None]:
    """A Dask cluster's executor, a pool of `jobs` processes, or None for one job."""
    if scheduler is not None:
        with _dask(scheduler) as executor:
            yield executor
    elif jobs == 1:
        yield None
    else:
        context = multiprocessing.get_context("spawn")
        try:
            with ProcessPoolExecutor(jobs, context, leave_interrupts_to_parent) as pool:
                yield pool
        except BrokenExecutor:
            raise ValueError("A worker process died. Try again with fewer --jobs.") from None


@contextmanager
def _dask(scheduler: str) -> Iterator[Executor]:
    try:
        import distributed
    except ImportError:
        raise ValueError(
            "--scheduler needs Dask: install this package with its 'dask' extra."
        ) from None
    try:
        client = distributed.Client(scheduler, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise ValueError(f"No Dask scheduler answers at {scheduler!r}: {error}") from None
    with client:
        try:
            yield client.get_executor(pure=False)
        except distributed.KilledWorker as error:
            raise ValueError(f"The cluster kept losing workers: {error}") from None
