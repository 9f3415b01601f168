"""Times `xsdpack validate` against xmllint, and prints the rows of the table in docs/measurements.md.

    python3 benches/validate.py XSDPACK [--megabytes N] [RELEASE_FOLDER ...]

For a release, both tools validate the valid examples of one entry. Then both stream a generated log.
"""

import argparse
import json
import os
import statistics
import subprocess
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

XMLLINT = ["xmllint", "--nonet", "--noout"]
LOG_SCHEMA = """<schema xmlns="http://www.w3.org/2001/XMLSchema">
  <element name="log"><complexType><sequence>
    <element name="row" maxOccurs="unbounded"><complexType>
      <sequence>
        <element name="name" type="string"/>
        <element name="at" type="dateTime"/>
        <element name="sum" type="decimal"/>
      </sequence>
      <attribute name="n" type="int"/>
    </complexType></element>
  </sequence></complexType></element>
</schema>"""


class Cost(NamedTuple):
    seconds: float
    processor_seconds: float
    megabytes: float

    def __str__(self) -> str:
        return f"{self.seconds:.3g} s ({self.processor_seconds:.3g} s), {self.megabytes:.0f} MB"


def cost_of(command: list[str], folder: Path, is_valid: bool) -> Cost:
    """Runs a command that must give that verdict."""
    start = time.perf_counter()
    child = subprocess.Popen(command, cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(child.pid, 0)
    seconds = time.perf_counter() - start

    if (status == 0) != is_valid:
        raise SystemExit(f"{command[0]} gave the wrong verdict in {folder}")
    return Cost(seconds, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024)


def median(costs: tuple[Cost, ...]) -> Cost:
    return Cost(*map(statistics.median, zip(*costs, strict=True)))


def print_row(title: str, ours: list[str], theirs: list[str], folder: Path, rounds: int, is_valid: bool = True) -> None:
    """The tools take turns, so that a busy moment slows both."""
    pairs = [(cost_of(ours, folder, is_valid), cost_of(theirs, folder, is_valid)) for _ in range(rounds)]
    our_cost, their_cost = map(median, zip(*pairs, strict=True))
    speed = their_cost.seconds / our_cost.seconds
    print(f"| {title} | {our_cost} | {their_cost} | {speed:.2f} |", flush=True)


def time_release(xsdpack: str, release: Path) -> None:
    examples = json.loads((release / "release.json").read_text())["examples"]
    entry = examples[0]["entry"]
    files = [one["path"] for one in examples if one["entry"] == entry and one["expect"] == "valid"]

    arguments = ["--schema", entry, *files]
    title = f"{release.name}, {len(files)} documents"
    print_row(title, [xsdpack, "validate", *arguments], [*XMLLINT, *arguments], release, rounds=51)


def log_row(number: int) -> str:
    name = f"<name>Entry number {number}</name>"
    at = f"<at>2025-01-{1 + number % 31:02}T12:30:00Z</at>"
    return f'<row n="{number}">{name}{at}<sum>{number}.75</sum></row>\n'


def time_log(xsdpack: str, megabytes: int) -> None:
    rows = "".join(map(log_row, range(10_000)))
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "log.xsd").write_text(LOG_SCHEMA)
        with (folder / "log.xml").open("w") as log:
            log.write("<log>\n")
            for _ in range(megabytes * 1_000_000 // len(rows)):
                log.write(rows)
            log.write("</log>\n")

        arguments = ["--schema", "log.xsd", "log.xml"]
        ours, theirs = [xsdpack, "validate", *arguments], [*XMLLINT, "--stream", *arguments]
        print_row(f"A log of {megabytes:,} MB", ours, theirs, folder, rounds=1)
        print_row("The same, on one thread", ["env", "RAYON_NUM_THREADS=1", *ours], theirs, folder, rounds=1)
        print_row("The same, read as XSD 1.1", [*ours, "--xsd-version", "1.1"], theirs, folder, rounds=1)

        with (folder / "log.xml").open("r+b") as ending:
            ending.seek(-len("</log>\n"), os.SEEK_END)
            ending.write(b"<row/></log>\n")
        print_row("The same, with an error in its last row", ours, theirs, folder, rounds=1, is_valid=False)


def main() -> None:
    parser = argparse.ArgumentParser()
    parser.add_argument("xsdpack", type=Path)
    parser.add_argument("releases", type=Path, nargs="*")
    parser.add_argument("--megabytes", type=int, default=1000)
    options = parser.parse_intermixed_args()

    xsdpack = str(options.xsdpack.resolve())
    for release in options.releases:
        time_release(xsdpack, release)
    time_log(xsdpack, options.megabytes)


if __name__ == "__main__":
    main()
