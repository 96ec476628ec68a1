"""`%%groeb`, for Python notebooks."""

import argparse
import sys
from typing import Any, NoReturn

from ._errors import Error
from ._output import Listener, Notebook, notebook_shell
from ._session import Session

DEFAULT_SESSION = "groeb_session"


class _Options(argparse.ArgumentParser):
    def __init__(self) -> None:
        super().__init__(prog="%%groeb", add_help=False)
        self.add_argument("session", nargs="?", default=DEFAULT_SESSION)
        self.add_argument("-i", dest="inputs", metavar="NAME", action="append", default=[])
        self.add_argument("-o", dest="outputs", metavar="NAME", action="append", default=[])

    def error(self, message: str) -> NoReturn:
        raise Error(message, hints=[self.format_usage().strip()])


class _Cell(Notebook):
    def note(self, note: str) -> None:
        print(f"note: {note}", file=sys.stderr)


def load_ipython_extension(shell: Any) -> None:
    """Registers `%%groeb`. In a notebook, importing groeb does so too."""

    def groeb(line: str, cell: str) -> None:
        """Runs the cell as groeb code.

        %%groeb [SESSION] [-i NAME]... [-o NAME]...

        SESSION is a Python variable that holds a `groeb.Session`, by default `groeb_session`. It is made if
        it is missing. `-i` copies a Python variable in before the cell runs, and `-o` copies one out after.
        """
        try:
            _run_cell(_Options().parse_args(line.split()), cell, shell.user_ns)
        except Error as error:
            # IPython shows this in place of a traceback, which would be about Python.
            lines = error.report.splitlines()
            vars(error)["_render_traceback_"] = lines.copy
            raise

    shell.register_magic_function(groeb, "cell")


def _run_cell(options: argparse.Namespace, cell: str, variables: dict[str, Any]) -> None:
    if options.session not in variables:
        variables[options.session] = Session()
    session = variables[options.session]
    if not isinstance(session, Session):
        raise Error(f"{options.session} is not a groeb.Session")
    for name in options.inputs:
        if name not in variables:
            raise Error(f"Python has no variable {name}")
        session[name] = variables[name]
    session._execute(cell, _Cell(values=True) if notebook_shell() else Listener(values=True))
    for name in options.outputs:
        if name not in session:
            raise Error(f"groeb has no definition of {name}")
        variables[name] = session[name]
