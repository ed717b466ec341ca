import os
import socket
import subprocess
import time
from contextlib import contextmanager
from pathlib import Path

import mpmath
import pytest

os.environ["no_proxy"] = "*"


def command(folder, *arguments):
    return [Path(os.environ["RAMANUJAN_BIN_DIR"], "ramanujan"), "--dir", folder, *arguments]


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@contextmanager
def serving(folder):
    port = free_port()
    options = ["serve", "--listen", f"127.0.0.1:{port}", "--no-upkeep"]
    with subprocess.Popen(command(folder, *options), stderr=subprocess.DEVNULL) as server:
        try:
            while True:
                assert server.poll() is None, "the server ended"
                with socket.socket() as probe:
                    if probe.connect_ex(("127.0.0.1", port)) == 0:
                        break
                time.sleep(0.05)
            yield f"http://127.0.0.1:{port}"
        finally:
            server.kill()


@pytest.fixture
def ramanujan(tmp_path):
    """Runs the command line where there is no project."""
    return lambda *arguments: subprocess.run(
        command(tmp_path / "none", *arguments), capture_output=True, text=True
    )


@pytest.fixture(autouse=True)
def fresh_start(tmp_path, monkeypatch):
    """In the source's folder, a child process would import the source and not the wheel."""
    monkeypatch.chdir(tmp_path)
    with mpmath.workprec(53):
        yield
