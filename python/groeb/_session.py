"""The groeb language, from Python."""

from collections.abc import Mapping
from datetime import timedelta
from typing import Any

from ._errors import Error
from ._native import Engine, Handle
from ._output import Listener, listener_here
from ._value import Value, as_array, from_native, is_array, map_leaves, to_native


class Session:
    """Runs groeb code, and keeps its definitions from one call to the next.

    An error, Ctrl-C or a limit loses no definition. Any thread may use a session; calls take turns.

    Args:
        threads: By default, all cores.
        timeout: In seconds, for each call.
        max_memory: In bytes, for the whole process. By default, most of the machine's.
        seed: Fixes `random` and sampling.
    """

    __module__ = "groeb"

    def __init__(
        self,
        *,
        threads: int | None = None,
        timeout: float | None = None,
        max_memory: int | None = None,
        seed: int | None = None,
    ) -> None:
        for name, limit in [("threads", threads), ("timeout", timeout), ("max_memory", max_memory)]:
            if limit is not None and limit <= 0:
                raise ValueError(f"{name} must be positive")
        duration = None if timeout is None else timedelta(seconds=timeout)
        self._engine = Engine(threads, max_memory, seed, duration)
        self._symbols: Mapping[str, Any] = {}
        """The SymPy symbols that names stand for. Values share it, so it is replaced and never changed."""
        self._own_ring: Handle | None = None
        """The last ring that was made for SymPy expressions."""
        self._array_types: dict[str, Any] = {}

    def run(self, code: str) -> None:
        """Runs code, and shows what the prompt would show; in a notebook, typeset."""
        self._execute(code, listener_here(values=True))

    def eval(self, code: str) -> Any:
        """Runs code, and returns the value of its last bare expression, or None."""
        return from_native(self._execute(code, listener_here(values=False)), self._symbols)

    def interrupt(self) -> None:
        """Stops the call that another thread is making, which raises `KeyboardInterrupt`."""
        self._engine.interrupt()

    def __contains__(self, name: str) -> bool:
        return self._engine.has(name)

    def __getitem__(self, name: str) -> Any:
        """The value of a name. One that was given a NumPy array gives an array, while it holds a table."""
        value = from_native(self._engine.get(name), self._symbols)
        if value is None and name not in self:
            raise KeyError(name)
        return as_array(value, self._array_types[name]) if name in self._array_types else value

    def __setitem__(self, name: str, data: Any) -> None:
        """Defines a name. SymPy expressions go to the current ring if it has their symbols, else to a new one."""
        map_leaves(self._learn_symbols, data)
        expressions: list[Any] = []

        def postpone(expression: Any) -> Any:
            expressions.append(expression)
            return expression

        native = to_native(data, self._engine, postpone)
        if expressions:
            from ._placing import place

            placed = place(expressions, self._engine, self._symbols, self._own_ring)
            self._symbols = placed.symbols
            self._own_ring = placed.own_ring
            values = dict(zip(map(id, expressions), placed.values, strict=True))
            native = map_leaves(lambda leaf: values.get(id(leaf), leaf), native)
        self._engine.set(name, native)
        self._array_types.pop(name, None)
        if is_array(data) and data.ndim:
            self._array_types[name] = data.dtype

    def _learn_symbols(self, leaf: object) -> None:
        if isinstance(leaf, Value) and leaf._symbols is not self._symbols and leaf._symbols:
            self._symbols = {**leaf._symbols, **self._symbols}

    def _execute(self, code: str, listener: Listener) -> Any:
        try:
            return self._engine.eval(code, listener)
        except Error as error:
            if error.kind == "quit":
                return None
            if error.span:
                # The engine counts bytes.
                start, end = (len(code.encode()[:byte].decode(errors="ignore")) for byte in error.span)
                error.span = (start, end)
            raise
        finally:
            listener.close()

    def __reduce__(self) -> tuple[Any, ...]:
        raise TypeError("a Session cannot be pickled; make one in each process, and send values")
