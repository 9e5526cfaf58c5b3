"""Every way of ending the process that can be caught becomes an exception, so that the sources are made safe."""

import contextlib
import signal
import sys
import threading
from collections.abc import Iterator
from types import FrameType

_ENDINGS = ("SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT", "SIGBREAK")
_CONSOLE_CLOSED = 2
"""Windows' CTRL_CLOSE_EVENT. Logging off and shutting down have higher numbers."""
_WINDOWS_PATIENCE = 4.5


class Terminated(SystemExit):
    """With the exit code that a shell gives for the signal."""


class Signals:
    def __init__(self) -> None:
        self._holding = False
        self._caught: int | None = None

    @contextlib.contextmanager
    def caught(self) -> Iterator[None]:
        if threading.current_thread() is not threading.main_thread():
            yield
            return
        with contextlib.ExitStack() as stack:
            for name in (*_ENDINGS, "SIGTSTP"):
                number = getattr(signal, name, None)
                # Under nohup a hang-up is meant to be ignored.
                if number and not (name == "SIGHUP" and signal.getsignal(number) == signal.SIG_IGN):
                    # Ctrl-Z would freeze the run with the source on.
                    before = signal.signal(number, signal.SIG_IGN if name == "SIGTSTP" else self._handle)
                    stack.callback(signal.signal, number, before)
            stack.enter_context(_console_watched())
            yield

    @contextlib.contextmanager
    def held(self) -> Iterator[None]:
        """A signal that comes during the block takes effect after it, unless the block has worse to tell."""
        self._holding = True
        try:
            yield
        finally:
            caught, self._caught, self._holding = self._caught, None, False
        if caught:
            self._handle(caught, None)

    def _handle(self, number: int, frame: FrameType | None) -> None:
        if self._holding:
            self._caught = number
            return
        # A second Ctrl-C must not cut the way from here to the safe state.
        self._holding = True
        raise KeyboardInterrupt if number == signal.SIGINT else Terminated(128 + number)


@contextlib.contextmanager
def _console_watched() -> Iterator[None]:
    """Windows ends the process as soon as the handler of a closed console returns, so the handler waits."""
    if sys.platform == "win32":
        import _thread
        import ctypes

        done = threading.Event()

        @ctypes.WINFUNCTYPE(ctypes.c_int, ctypes.c_uint)
        def handler(event: int) -> bool:
            if event >= _CONSOLE_CLOSED:
                _thread.interrupt_main(signal.SIGTERM)
                done.wait(_WINDOWS_PATIENCE)
            return event >= _CONSOLE_CLOSED

        ctypes.windll.kernel32.SetConsoleCtrlHandler(handler, True)
        try:
            yield
        finally:
            done.set()
            ctypes.windll.kernel32.SetConsoleCtrlHandler(handler, False)
    else:
        yield
