"""A long call on a thread of its own, so that the caller can feel Ctrl-C, and can pause a run."""
import threading
from collections.abc import Callable

# A wait for a lock does not see a signal that another thread has taken, so it looks up this often.
SECONDS_BETWEEN_LOOKS = 0.1


class Job:
    def __init__(self, call: Callable[[], int], stop: Callable[[], None]) -> None:
        self.result: int | None = None
        self.is_paused = False
        self.is_cancelled = False
        self._call = call
        self._stop = stop
        self._changed = threading.Condition()
        self._thread = threading.Thread(target=self._work, name="brio", daemon=True)

    def _work(self) -> None:
        result = self._call()
        with self._changed:
            self.result = result
            self._changed.notify_all()

    def pause(self) -> bool:
        """On the job's thread: waits for the next advance(). Returns whether to go on."""
        with self._changed:
            self.is_paused = not self.is_cancelled
            self._changed.notify_all()
            self._changed.wait_for(lambda: not self.is_paused)
            return not self.is_cancelled

    def advance(self) -> None:
        """Starts or resumes the call, and waits until it pauses or ends."""
        with self._changed:  # held from the start, or the first pause could come and go unseen
            if self._thread.ident is None:
                self._thread.start()
            self.is_paused = False
            self._changed.notify_all()
            while self.result is None and not self.is_paused:
                self._changed.wait(SECONDS_BETWEEN_LOOKS)

    def cancel(self) -> None:
        """Asks the call to stop, and waits until it has."""
        if self.result is None and self._thread.is_alive():
            with self._changed:
                self.is_cancelled = True
            self._stop()
            self.advance()
