import doctest
import re
import subprocess
import sys
from pathlib import Path

import pytest

PACKAGE = Path(__file__).parents[1]


@pytest.mark.filterwarnings("ignore::groeb.Note")
def test_the_manual_shows_what_python_shows():
    page = PACKAGE.parent / "docs" / "python.md"
    blocks = "\n".join(re.findall(r"```pycon\n(.*?)```", page.read_text(), re.DOTALL))
    examples = doctest.DocTestParser().get_doctest(blocks, {}, page.name, None, None)
    result = doctest.DocTestRunner().run(examples)
    assert result.attempted > 0 and result.failed == 0


def test_the_sweep_runs_on_worker_processes():
    script = PACKAGE / "examples" / "sweep.py"
    lines = subprocess.check_output([sys.executable, script], text=True, timeout=600).splitlines()
    # With equal rates, the switch has three steady states exactly when they exceed 2.
    counts = [line.split(":")[1].split()[k] for k, line in enumerate(lines[:8])]
    assert counts == ["1"] * 4 + ["3"] * 4
    assert lines[-1].strip() == "(2 + sqrt(3), 2 - sqrt(3))"
