"""Running the `ramanujan` that is on the PATH."""

import json
import subprocess
import sys
from typing import Any


def ramanujan(*words: str, given: str = "") -> Any:
    """The JSON that a command prints. Finding nothing is an answer, and an error ends the script."""
    command = ["ramanujan", "--json", *words]
    ended = subprocess.run(command, input=given, capture_output=True, text=True)
    if ended.returncode not in (0, 1):
        sys.exit(f"{' '.join(command)}\n{ended.stderr}")
    return json.loads(ended.stdout)
