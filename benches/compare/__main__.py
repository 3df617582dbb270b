"""Runs Residua and its peers in turn on the same work, and prints how they compare.

usage: python3 benches/compare [suites] [threads] [solver] [formalisms]

With no argument it runs all four. Nothing is reported unless the counts agree.

It needs SWI-Prolog, GNU time and NLTK:

    apt-get install swi-prolog-nox time
    pip install nltk
    python3 -m nltk.downloader -d data/nltk_data large_grammars

RESIDUA_DATA names the folder that holds `nltk_data`. RESIDUA_BINARY may name a binary to
measure; otherwise a release build is made.
"""
import shutil
import sys
import tempfile
from importlib.util import find_spec
from pathlib import Path

import formalisms
import solver
import suites
from measure import build

PARTS = {
    "suites": suites.compare,
    "threads": suites.threads,
    "solver": solver.compare,
    "formalisms": formalisms.compare,
}


def main(names: list[str]) -> None:
    is_installed = shutil.which("swipl") and shutil.which("time") and find_spec("nltk")
    if not is_installed or not set(names) <= set(PARTS):
        sys.exit(__doc__)
    binary = build()
    with tempfile.TemporaryDirectory() as scratch:
        for name in names or PARTS:
            PARTS[name](binary, Path(scratch))


main(sys.argv[1:])
