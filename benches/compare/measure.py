"""Running a command, and what it cost."""
import os
import re
import resource
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

HERE = Path(__file__).resolve().parent
Command = Sequence[str | Path]


@dataclass
class Run:
    stdout: str
    stderr: str
    cpu: float
    wall: float

    def figure(self, name: str) -> float:
        """The number that the command printed as `name=...`."""
        found = re.search(rf"{name}=([\d.e-]+)", self.stdout + self.stderr)
        if not found:
            sys.exit(f"no `{name}` in the output: {self.stderr[-500:]}")
        return float(found[1])

    def counts(self) -> list[str]:
        return [line for line in self.stdout.splitlines() if "=" not in line]


def build() -> str:
    if binary := os.environ.get("RESIDUA_BINARY"):
        return binary
    root = HERE.parent.parent
    subprocess.run(["cargo", "build", "--release", "--quiet"], cwd=root, check=True)
    return str(root / os.environ.get("CARGO_TARGET_DIR", "target") / "release" / "residua")


def run(command: Command) -> Run:
    """Output goes to files, so that reading it does not take a core from the command."""
    with tempfile.TemporaryFile() as out, tempfile.TemporaryFile() as err:
        before, started = resource.getrusage(resource.RUSAGE_CHILDREN), time.perf_counter()
        status = subprocess.run(command, stdin=subprocess.DEVNULL, stdout=out, stderr=err).returncode
        wall, after = time.perf_counter() - started, resource.getrusage(resource.RUSAGE_CHILDREN)
        out.seek(0)
        err.seek(0)
        stdout, stderr = out.read().decode(), err.read().decode()
    if status not in (0, 1):
        sys.exit(f"{command[0]} exited with {status}: {stderr[-500:]}")
    cpu = after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
    return Run(stdout, stderr, cpu, wall)


def peak_megabytes(command: Command) -> float:
    """Through GNU time, since a child of Python starts with Python's own peak."""
    return run(["time", "--format", "peak_kb=%M", *command]).figure("peak_kb") / 1024


def in_turn(commands: Sequence[Command], repeats: int) -> list[list[Run]]:
    """The runs of each command. They alternate, so that a change in load touches all alike."""
    rounds = [[run(command) for command in commands] for _ in range(repeats)]
    return [list(runs) for runs in zip(*rounds)]


def median(runs: list[Run], figure: Callable[[Run], float]) -> float:
    return statistics.median(map(figure, runs))


def must_agree(what: str, ours: Sequence[str], theirs: Sequence[str]) -> None:
    if list(ours) != list(theirs) or not ours:
        sys.exit(f"{what}: the results differ, so nothing is reported\n{ours[:20]}\n{theirs[:20]}")


def print_table(header: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    for row in [header, ["---"] * len(header), *rows]:
        print("| " + " | ".join(row) + " |")
    print(flush=True)


def ms(seconds: float) -> str:
    return f"{1000 * seconds:.1f}" if seconds < 0.1 else f"{1000 * seconds:,.0f}"
