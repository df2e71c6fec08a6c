#!/usr/bin/env python3
"""Checks the line coverage of the core. Usage: check-coverage.py ROOT BUILD-DIRECTORY

The build must have been compiled with gcc --coverage, and its tests must have run.
Exits with 1 if a directory is under the minimum.
"""
import json
import subprocess
import sys
from collections import defaultdict
from pathlib import Path

DIRECTORIES = ("daemon/fleet/", "daemon/alarm/", "lib/model/")
MIN_PERCENT = 80

# Maps each source file to its executable lines, and each line to the number of times that it ran.
Counts = dict[Path, dict[int, int]]


def read_counts(root: Path, build: Path) -> Counts:
    """Sums the counts of all objects, because an inline function is compiled into several.

    The compiler writes a .gcno file for every object, linked or not. gcov gives a count of 0 to
    every line of an object that never ran.
    """
    notes = []
    for source in (source for top in ("lib", "daemon", "tests/unit") for source in (root / top).rglob("*.c")):
        name = source.relative_to(root)
        note = build / name.with_suffix(".gcno")
        if note.exists():
            notes.append(note)
        elif str(name).startswith(DIRECTORIES):
            sys.exit(f"{name} was not compiled with --coverage in {build}; add it to Makefile.am, and build again")

    gcov = subprocess.run(["gcov", "--json-format", "--stdout", *notes], capture_output=True, text=True)
    if gcov.returncode != 0:
        sys.exit(f"gcov failed:\n{gcov.stderr}")

    counts: Counts = defaultdict(lambda: defaultdict(int))
    for report in map(json.loads, gcov.stdout.splitlines()):
        for file in report["files"]:
            path = (build / file["file"]).resolve()
            for line in file["lines"]:
                counts[path][line["line_number"]] += line["count"]
    return counts


def print_coverage(name: str, counts: list[int]) -> bool:
    """Prints one row, and returns whether the coverage reaches the minimum. No lines count as 0%."""
    covered = sum(count > 0 for count in counts)
    percent = 100 * covered / len(counts) if counts else 0
    print(f"{name:36} {percent:5.1f}%  {covered} of {len(counts)} lines")
    return percent >= MIN_PERCENT


def main() -> None:
    if len(sys.argv) != 3:
        sys.exit("Usage: check-coverage.py ROOT BUILD-DIRECTORY")
    root, build = (Path(argument).resolve() for argument in sys.argv[1:])
    counts = read_counts(root, build)
    failed = []
    for directory in DIRECTORIES:
        files = sorted(path for path in counts if path.is_relative_to(root / directory))
        if not print_coverage(directory, [count for path in files for count in counts[path].values()]):
            failed.append(directory)
            for path in files:
                print_coverage(f"    {path.relative_to(root / directory)}", list(counts[path].values()))
    if failed:
        sys.exit(f"The unit tests cover less than {MIN_PERCENT}% of {', '.join(failed)}; add tests to tests/unit/")


if __name__ == "__main__":
    main()
