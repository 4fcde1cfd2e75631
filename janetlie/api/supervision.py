"""Work in a child process, which a limit or Ctrl-C can stop: no signal interrupts FLINT."""

import _imp
import faulthandler
import gc
import os
import pickle
import select
import signal
import sys
import threading
import time
import traceback
import warnings
from collections.abc import Callable, Generator, Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, BinaryIO, TypeAlias

from janetlie.errors import (
    CheckFailedError,
    JanetLieError,
    JanetLieWarning,
    LimitError,
    UnsupportedError,
)

Send: TypeAlias = Callable[[Any], None]

_FORKING = threading.Lock()
_TICK = 0.25  # seconds
_LONGEST_IMPORT = 5  # seconds
_LENGTH_BYTES = 8
_SHARE_OF_MEMORY = 0.75


@dataclass(frozen=True)
class Limits:
    seconds: float | None = None
    megabytes: int | None = None


class StoppedError(LimitError):
    """The work ran into its limit of time or memory."""


def supervised(work: Callable[[Send], None], limits: Limits) -> Generator[Any, None, None]:
    """What `work` sends, its warnings, and None a few times a second. An error is raised here.

    Close the iterator to stop the work.
    """
    if not hasattr(os, "fork"):
        yield from _unsupervised(work, limits)
        return
    megabytes = limits.megabytes or _default_megabytes()
    # A child forked by another thread must not inherit the ends that belong to this one's.
    with _FORKING:
        (messages, outlet), (lifeline, held) = os.pipe(), os.pipe()
        child = _fork_between_imports()
        for end in (outlet, lifeline) if child else (messages, held):
            os.close(end)
    if not child:
        try:
            _detach(lifeline, megabytes)
            _serve(work, os.fdopen(outlet, "wb"))
        finally:
            os._exit(0)
    try:
        with os.fdopen(messages, "rb", buffering=0) as pipe:
            yield from _received(pipe, limits.seconds, megabytes)
    finally:
        os.kill(child, signal.SIGKILL)
        os.waitpid(child, 0)
        os.close(held)


def _fork_between_imports() -> int:
    """A child would wait for ever for a module that another thread was importing at the fork."""
    deadline = time.monotonic() + _LONGEST_IMPORT
    while True:
        _imp.acquire_lock()  # no import can begin now
        try:
            if not _is_another_thread_importing() or time.monotonic() > deadline:
                return os.fork()
        finally:
            _imp.release_lock()
        time.sleep(0.01)


def _is_another_thread_importing() -> bool:
    return any(
        frame.f_code.co_filename == "<frozen importlib._bootstrap>"
        for thread, top in sys._current_frames().items()
        if thread != threading.get_ident()
        for frame, _ in traceback.walk_stack(top)
    )


def _received(pipe: BinaryIO, seconds: float | None, megabytes: int) -> Iterator[Any]:
    deadline = time.monotonic() + (seconds or float("inf"))
    while (left := deadline - time.monotonic()) > 0:
        if not select.select([pipe], [], [], min(left, _TICK))[0]:
            yield None
            continue
        try:
            message = pickle.loads(_read(pipe, int.from_bytes(_read(pipe, _LENGTH_BYTES))))
        except EOFError:  # FLINT aborts when it gets no memory
            message = MemoryError()
        if isinstance(message, MemoryError):
            raise StoppedError(f"the memory ran out; the limit was {megabytes} MB")
        if isinstance(message, JanetLieError):
            raise message
        if message is StopIteration:
            return
        yield message
    raise StoppedError(f"the time limit of {seconds:g} s was reached")


def _read(pipe: BinaryIO, count: int) -> bytes:
    data = bytearray()
    while len(data) < count:
        if not (chunk := pipe.read(count - len(data))):
            raise EOFError
        data += chunk
    return bytes(data)


def _detach(lifeline: int, megabytes: int) -> None:
    """Leave the terminal to the parent, and end when it does, however it does."""
    import fcntl
    import resource

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    faulthandler.disable()
    for descriptor in (1, 2):
        os.dup2(os.open(os.devnull, os.O_WRONLY), descriptor)
    fcntl.fcntl(lifeline, fcntl.F_SETOWN, os.getpid())
    fcntl.fcntl(lifeline, fcntl.F_SETFL, os.O_ASYNC)
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    with suppress(ValueError, OverflowError):  # a lower limit is in force already
        resource.setrlimit(resource.RLIMIT_DATA, (megabytes << 20, megabytes << 20))
    # Importing SymPy makes many objects and no garbage.
    gc.set_threshold(100_000, 20, 20)


def _serve(work: Callable[[Send], None], pipe: BinaryIO) -> None:
    def send(message: Any) -> None:
        data = pickle.dumps(message)
        pipe.write(len(data).to_bytes(_LENGTH_BYTES) + data)
        pipe.flush()

    try:
        _guarded(work, send)
        send(StopIteration)
    except JanetLieError as error:
        send(error)
    except MemoryError:
        send(MemoryError())


def _guarded(work: Callable[[Send], None], send: Send) -> None:
    """Run `work`, so that its warnings are sent and every failure is one of janetlie's errors."""
    try:
        with warnings.catch_warnings(action="ignore"):
            warnings.simplefilter("always", JanetLieWarning)
            warnings.showwarning = lambda message, *_, **__: send(JanetLieWarning(str(message)))
            work(send)
    except (JanetLieError, MemoryError):
        raise
    except RecursionError:
        raise LimitError("the problem is too deeply nested") from None
    except Exception as error:
        place = traceback.extract_tb(sys.exc_info()[2])[-1]
        where = f"{os.path.basename(place.filename)}, line {place.lineno}"
        raise CheckFailedError(f"{type(error).__name__} in {where}: {error}") from None


def _unsupervised(work: Callable[[Send], None], limits: Limits) -> Iterator[Any]:
    if limits != Limits():
        raise UnsupportedError("limits on time and memory need a system with fork, such as Linux")
    messages: list[Any] = []
    _guarded(work, messages.append)
    yield from messages


def _default_megabytes() -> int:
    return int(os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") * _SHARE_OF_MEMORY) >> 20
