"""The line that shows how far a long call is."""

import sys
import time

# Nothing shows before this many seconds, so that short calls stay quiet.
DELAY = 1.0
# The fewest seconds between two lines in a log.
LOG_INTERVAL = 5.0
# A log's interval grows to the time so far over this, so that the log stays short.
LOG_SLOWDOWN = 5
# The line is padded to this many characters, so that it covers a longer one before it.
WIDTH = 48


class Progress:
    """One line that is rewritten, on a terminal or in a notebook. Elsewhere it is a line now and then."""

    def __init__(self) -> None:
        self._start = time.monotonic()
        self._due = DELAY
        self._rewrites = "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())
        self._is_shown = False

    def __call__(self, phase: str, fraction: float, number: int) -> None:
        elapsed = time.monotonic() - self._start
        if elapsed < self._due:
            return
        line = f"{f'pass {number}: ' if number > 1 else ''}{phase}, {100 * fraction:.0f} %"
        if self._rewrites:
            print(f"\r{line:{WIDTH}}", end="", file=sys.stderr, flush=True)
            self._is_shown = True
        else:
            print(line, file=sys.stderr, flush=True)
            self._due = elapsed + max(LOG_INTERVAL, elapsed / LOG_SLOWDOWN)

    def clear(self) -> None:
        if self._is_shown:
            print(f"\r{'':{WIDTH}}\r", end="", file=sys.stderr, flush=True)
