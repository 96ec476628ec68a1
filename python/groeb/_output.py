"""Where the output of running code goes."""

import inspect
import shutil
import sys
import uuid
import warnings
from typing import Any, TypeAlias

from ._errors import Note

Bundle: TypeAlias = dict[str, str]
"""The forms of one thing, by media type."""

NOTEBOOK_WIDTH = 100
QUIET_SECONDS = 1.0
"""Work that is shorter than this shows no progress."""


class Listener:
    """Prints output, and makes notes into warnings. The engine reads the attributes and calls the methods."""

    rich = False
    width = NOTEBOOK_WIDTH

    def __init__(self, *, values: bool = False) -> None:
        self.values = values
        """Whether the values of bare expressions are shown."""

    def text(self, text: str) -> None:
        sys.stdout.write(text)

    def note(self, note: str) -> None:
        warnings.warn(note, Note, stacklevel=_levels_inside_package())

    def value(self, bundle: Bundle) -> None:
        self.figure(bundle)

    def figure(self, bundle: Bundle) -> None:
        self.text(bundle["text/plain"] + "\n")

    def progress(self, seconds: float, activity: str) -> None:
        pass

    def close(self) -> None:
        pass


class Notebook(Listener):
    """Typesets output, and shows a line of progress that is blanked at the end."""

    rich = True
    _progress_id: str | None = None
    _progress_line = ""

    def publish(self, bundle: Bundle, display_id: str | None = None, *, update: bool = False) -> None:
        transient = {"display_id": display_id} if display_id else None
        notebook_shell().display_pub.publish(bundle, transient=transient, update=update)

    def figure(self, bundle: Bundle) -> None:
        self.publish(bundle)

    def progress(self, seconds: float, activity: str) -> None:
        line = f"{seconds:.0f} s  {activity}".rstrip()
        if seconds < QUIET_SECONDS or line == self._progress_line:
            return
        is_shown = self._progress_id is not None
        self._progress_id = self._progress_id or uuid.uuid4().hex
        self._progress_line = line
        self.publish({"text/plain": line}, self._progress_id, update=is_shown)

    def close(self) -> None:
        if self._progress_id:
            self.publish({"text/plain": ""}, self._progress_id, update=True)


def notebook_shell() -> Any:
    """IPython's shell, if this process is a notebook's kernel."""
    ipython = sys.modules.get("IPython")
    shell = ipython and ipython.get_ipython()
    return shell if hasattr(shell, "kernel") else None


def listener_here(*, values: bool) -> Listener:
    if notebook_shell():
        return Notebook(values=values)
    listener = Listener(values=values)
    listener.width = shutil.get_terminal_size((NOTEBOOK_WIDTH, 0)).columns
    return listener


def _levels_inside_package() -> int:
    """The `stacklevel` at which the caller's warning points to the user's code."""
    frame = inspect.currentframe()
    levels = 0
    while frame and frame.f_globals.get("__package__") == __package__:
        frame = frame.f_back
        levels += 1
    return levels
