"""The kernel is found by the name that the install registered."""

import os
from pathlib import Path

import nbformat
import pytest
from jupyter_client.manager import start_new_kernel
from nbclient import NotebookClient

TOUR = Path(__file__).parents[1] / "examples" / "tour.ipynb"
PATIENCE = 300


def executed(notebook, **options):
    NotebookClient(notebook, timeout=PATIENCE, record_timing=False, **options).execute()
    return [cell.outputs for cell in notebook.cells if cell.cell_type == "code"]


def texts(cells):
    return [output.get("text") or output.data["text/plain"] for outputs in cells for output in outputs]


def test_the_example_notebook_shows_what_is_stored():
    """`UPDATE=1` rewrites it."""
    notebook = nbformat.read(TOUR, as_version=4)
    stored = [list(cell.outputs) for cell in notebook.cells if cell.cell_type == "code"]
    cells = executed(notebook, coalesce_streams=True)
    for outputs in cells:
        # These are the blanked lines of progress.
        outputs[:] = [output for output in outputs if output.get("data") != {"text/plain": ""}]
    if os.environ.get("UPDATE"):
        nbformat.write(notebook, TOUR)
    else:
        assert texts(cells) == texts(stored)
    kinds = {kind for outputs in cells for output in outputs for kind in output.get("data", {})}
    assert kinds == {"text/plain", "text/latex", "text/html", "image/svg+xml"}


def test_the_magic_shares_values_with_python():
    sources = [
        "import groeb; n = 3",
        "%%groeb -i n -o f\nring R = QQ[x]\nf = x^n\nf + 1",
        "f",
        "%%groeb other\nf",
        "groeb_session.run('draw(points([(1,), (2,)]))')",
    ]
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(source) for source in sources])
    _, [shown], [copied], [error], [picture] = executed(notebook, kernel_name="python3", allow_errors=True)
    assert "x^{3} + 1" in shown.data["text/latex"]
    assert "x^{3}" in copied.data["text/latex"]
    assert error.traceback[0] == "error: f is not defined"
    assert "<svg" in picture.data["image/svg+xml"]


class Kernel:
    def __init__(self):
        self.manager, self.client = start_new_kernel(kernel_name="groeb")

    def run(self, code, on_output=lambda kind, content: None):
        outputs = []

        def hook(message):
            if message["msg_type"] not in ("status", "execute_input"):
                outputs.append((message["msg_type"], message["content"]))
                on_output(*outputs[-1])

        reply = self.client.execute_interactive(code, output_hook=hook, timeout=PATIENCE, stop_on_error=False)
        return reply["content"]["status"], outputs

    def ask(self, request, code):
        return getattr(self.client, request)(code, reply=True, timeout=PATIENCE)["content"]


@pytest.fixture(scope="module")
def kernel():
    kernel = Kernel()
    kernel.run("ring R = QQ[x, y]; number = 7")
    yield kernel
    kernel.client.stop_channels()
    kernel.manager.shutdown_kernel(now=True)


def test_output_keeps_its_order(kernel):
    status, outputs = kernel.run("x; print(1); time(2); y^2")
    assert status == "ok"
    assert [kind for kind, _ in outputs] == [
        "display_data",
        "stream",
        "stream",
        "display_data",
        "execute_result",
    ]
    assert outputs[2][1]["name"] == "stderr"
    assert outputs[-1][1]["data"] == {"text/plain": "y^2", "text/latex": r"$\displaystyle y^{2}$"}


def test_an_error_is_an_error(kernel):
    status, [(kind, content)] = kernel.run("1 + xy")
    assert (status, kind, content["evalue"]) == ("error", "error", "xy is not defined")
    assert "x*y" in content["traceback"][-1]


def test_completion_and_help(kernel):
    completions = kernel.ask("complete", '"é"; 1 + numb')
    assert (completions["matches"], completions["cursor_start"]) == (["number"], 9)
    for code in ["normalform", "normalform(x, "]:
        assert "normalform(f" in kernel.ask("inspect", code)["data"]["text/plain"]
    assert kernel.ask("inspect", "number")["data"]["text/plain"] == "7"
    assert not kernel.ask("inspect", "unheard")["found"]
    kernel.client.is_complete("fn f() {")
    assert kernel.client.get_shell_msg(timeout=PATIENCE)["content"]["status"] == "incomplete"


def test_long_work_shows_progress_and_can_be_interrupted(kernel):
    def interrupt_at_progress(kind, content):
        if kind == "display_data":
            kernel.manager.interrupt_kernel()

    status, outputs = kernel.run("gb(cyclic(10))", interrupt_at_progress)
    assert " s" in outputs[0][1]["data"]["text/plain"]
    assert (status, outputs[-1][1]["ename"]) == ("error", "KeyboardInterrupt")
    assert kernel.run("number")[1][-1][1]["data"]["text/plain"] == "7"
