"""What the package does to the process that it lives in."""

import subprocess
import sys
from pathlib import Path

import nbclient
import nbformat
import pytest

# Each would run for minutes. The thread can send the signal only if the call releases the GIL.
INTERRUPTED = """
import os, signal, threading, time
from ramanujan_home import *
signal.signal(signal.SIGINT, signal.default_int_handler)
roots = [f"log({{k * k + 1000003}})" for k in range(200)]
threading.Timer(1, os.kill, [os.getpid(), signal.SIGINT]).start()
try:
    {call}
except KeyboardInterrupt:
    while len(os.listdir("/proc/self/task")) > 1:
        time.sleep(0.05)
    print(identify("1.3862943611198906188344642429163531361510002687205").closed_form)
"""


@pytest.mark.parametrize(
    "call",
    [
        "pslq(roots, maxcoeff=10**30)",
        "evaluate('C[n^2]', 10**6)",
        "identify(roots[:16], degree=3)",
        "check('C[n^2] = 1/ln2', digits=20_000)",
        "sieve('GCF[x*n^2 + x*n + y, z*n^4]', (10**5, 10**6))",
    ],
)
def test_ctrl_c_ends_the_call_and_its_threads_and_leaves_the_package_working(call):
    script = INTERRUPTED.format(call=call)
    ended = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, timeout=120
    )
    assert (ended.stdout.strip(), ended.stderr) == ("2*ln2", "")


def test_it_works_without_mpmath_and_sympy():
    script = """
import sys
sys.modules.update(mpmath=None, sympy=None)
from ramanujan_home import *
print(pslq([2**0.5, 8**0.5]), identify("C[1/n]").closed_form, float(evaluate("phi")))
evaluate("pi").to_sympy()
"""
    ended = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert ended.stdout == f"[2, -1] e - 1 {(1 + 5**0.5) / 2}\n"
    assert ended.stderr.endswith("ImportError: this needs sympy: pip install sympy\n")


def test_the_stubs_describe_the_compiled_module(tmp_path):
    command = [
        sys.executable,
        "-m",
        "mypy.stubtest",
        "ramanujan_home._native",
        "--mypy-config-file",
    ]
    command.append(Path(__file__).parents[1] / "pyproject.toml")
    ended = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert ended.returncode == 0, ended.stdout


def test_the_notebook_runs_and_typesets_its_results(tmp_path):
    notebook = nbformat.read(Path(__file__).parents[1] / "tour.ipynb", as_version=4)
    nbclient.execute(notebook, cwd=tmp_path, timeout=300)
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    formulas = "".join(output.get("data", {}).get("text/latex", "") for output in outputs)
    assert "hits among" in formulas and r"\zeta(3)" in formulas and "Proved" in formulas
