#!/usr/bin/env python3
"""Prints the licences of the libraries that the given packages of the workspace are built from.

TARGET names their platform, if it is not this one.
"""

import json
import os
import subprocess
import sys
from pathlib import Path

LICENCE_NAMES = ("licen", "copying", "copyright", "notice", "unlicense")


def cargo(*arguments: str) -> str:
    return subprocess.run(["cargo", *arguments], check=True, stdout=subprocess.PIPE, encoding="utf-8").stdout


def main(packages: list[str]) -> None:
    host = next(line.split()[1] for line in cargo("-vV").splitlines() if line.startswith("host:"))
    platform = os.environ.get("TARGET") or host
    selection = [f"--package={package}" for package in packages]
    tree = cargo("tree", "--locked", "--edges=normal,no-proc-macro", "--prefix=none", f"--target={platform}", *selection)
    linked = {tuple(line.split()[:2]) for line in tree.splitlines()}
    metadata = json.loads(cargo("metadata", "--locked", "--format-version=1", f"--filter-platform={platform}"))

    users: dict[str, list[str]] = {}
    for crate in metadata["packages"]:
        if crate["source"] and (crate["name"], f"v{crate['version']}") in linked:
            print(f"{crate['name']} {crate['version']}: {crate['license']}")
            for file in sorted(Path(crate["manifest_path"]).parent.iterdir()):
                if file.is_file() and file.name.lower().startswith(LICENCE_NAMES):
                    users.setdefault(file.read_text("utf-8", "replace").strip(), []).append(crate["name"])
    for text, names in users.items():
        print(f"\n{'=' * 79}\n{', '.join(names)}\n\n{text}")


if __name__ == "__main__":
    sys.stdout.reconfigure(encoding="utf-8")  # type: ignore[union-attr]
    main(sys.argv[1:])
