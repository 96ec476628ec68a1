"""The Jupyter kernel. Installing the package registers it; Jupyter starts it as `python -m groeb.kernel`."""

import re
from typing import Any

from . import __version__
from ._errors import Error
from ._output import Bundle, Listener, Notebook
from ._session import Session

try:
    from ipykernel.kernelapp import IPKernelApp
    from ipykernel.kernelbase import Kernel
except ImportError as missing:
    raise ImportError("groeb's kernel needs ipykernel: pip install ipykernel") from missing

Reply = dict[str, Any]

MOST_BUFFERED = 1 << 16
"""Printed text comes in small pieces, and is sent when there is this much or something else happens."""


class _Cell(Notebook):
    """Sends the output of one cell. A value that nothing follows is the cell's result."""

    def __init__(self, kernel: "GroebKernel") -> None:
        super().__init__(values=True)
        self._kernel = kernel
        self._printed = ""
        self._last_value: Bundle | None = None

    def text(self, text: str) -> None:
        if self._last_value or len(self._printed) > MOST_BUFFERED:
            self._flush()
        self._printed += text

    def note(self, note: str) -> None:
        self._flush()
        self._kernel.send("stream", name="stderr", text=f"note: {note}\n")

    def value(self, bundle: Bundle) -> None:
        self._flush()
        self._last_value = bundle

    def progress(self, seconds: float, activity: str) -> None:
        self._flush()
        super().progress(seconds, activity)

    def publish(self, bundle: Bundle, display_id: str | None = None, *, update: bool = False) -> None:
        self._flush()
        transient = {"display_id": display_id} if display_id else {}
        kind = "update_display_data" if update else "display_data"
        self._kernel.send(kind, data=bundle, metadata={}, transient=transient)

    def close(self) -> None:
        result, self._last_value = self._last_value, None
        self._flush()
        super().close()
        if result:
            count = self._kernel.execution_count
            self._kernel.send("execute_result", data=result, metadata={}, execution_count=count)

    def _flush(self) -> None:
        printed, self._printed = self._printed, ""
        value, self._last_value = self._last_value, None
        if printed:
            self._kernel.send("stream", name="stdout", text=printed)
        if value:
            self.publish(value)


class _Silence(Listener):
    def text(self, text: str) -> None:
        pass

    def note(self, note: str) -> None:
        pass


class GroebKernel(Kernel):
    implementation = "groeb"
    implementation_version = __version__
    banner = f"groeb {__version__}. Type help for an overview."
    language_info = {  # noqa: RUF012
        "name": "groeb",
        "version": __version__,
        "file_extension": ".gb",
        "mimetype": "text/x-groeb",
        # Python's rules colour comments, strings, numbers and most keywords rightly.
        "codemirror_mode": "python",
        "pygments_lexer": "python",
    }

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self._groeb = Session()

    def send(self, kind: str, **content: Any) -> None:
        self.send_response(self.iopub_socket, kind, content)

    async def do_execute(self, code: str, silent: bool, *others: Any, **named: Any) -> Reply:
        reply: Reply = {"execution_count": self.execution_count}
        try:
            self._groeb._execute(code, _Silence() if silent else _Cell(self))
        except Error as error:
            failure = {"ename": "Error", "evalue": error.message, "traceback": error.report.splitlines()}
        except KeyboardInterrupt:
            line = "interrupted; the definitions are kept"
            failure = {"ename": "KeyboardInterrupt", "evalue": line, "traceback": [line]}
        else:
            return {**reply, "status": "ok", "payload": [], "user_expressions": {}}
        if not silent:
            self.send("error", **failure)
        return {**reply, "status": "error", **failure}

    async def do_complete(self, code: str, cursor_pos: int) -> Reply:
        length, matches = self._groeb._engine.complete(code[:cursor_pos])
        span = {"cursor_start": cursor_pos - length, "cursor_end": cursor_pos}
        return {"status": "ok", "matches": sorted(set(matches)), "metadata": {}, **span}

    async def do_inspect(self, code: str, cursor_pos: int, *others: Any, **named: Any) -> Reply:
        """Help on the name at the cursor, or else on the call that is open there."""
        engine = self._groeb._engine
        words = re.finditer(r"[^\W\d]\w*", code)
        names = [word[0] for word in words if word.start() <= cursor_pos <= word.end()]
        if signature := engine.signature(code[:cursor_pos]):
            names.append(signature.partition("(")[0])
        # `help` would search for any other word.
        functions = [name for name in names if engine.signature(f"{name}(")]
        try:
            if functions:
                page = engine.help(functions[0])
            else:
                page = next((repr(self._groeb[name]) for name in names if name in self._groeb), "")
        except Error:
            page = ""
        return {
            "status": "ok",
            "found": bool(page),
            "data": {"text/plain": page} if page else {},
            "metadata": {},
        }

    async def do_is_complete(self, code: str) -> Reply:
        if self._groeb._engine.is_unfinished(code):
            return {"status": "incomplete", "indent": "  "}
        return {"status": "complete"}


if __name__ == "__main__":
    IPKernelApp.launch_instance(kernel_class=GroebKernel)
