"""A session for work that belongs to none of the user's. Each thread has its own, so that none waits."""

import os
import threading
from typing import Any

from ._native import Engine
from ._output import Listener

MOST_USES = 1000
"""A session remembers all code that it has run, so it is replaced now and then."""


class _Scratch(threading.local):
    engine: Engine
    process = 0
    uses = 0


_scratch = _Scratch()


def scratch_engine() -> Engine:
    if _scratch.process != os.getpid() or _scratch.uses >= MOST_USES:
        _scratch.engine = Engine(None, None, None, None)
        _scratch.process = os.getpid()
        _scratch.uses = 0
    _scratch.uses += 1
    return _scratch.engine


def compute(engine: Engine, code: str, /, **names: Any) -> Any:
    return engine.compute(code, names, Listener())
