#!/usr/bin/env python3
"""Checks that the #include lines of a source tree point one way. Usage: check-includes.py ROOT

Prints a line for each violation, and exits with 1 if there is any.
"""
import os
import re
import sys
from collections.abc import Iterator
from pathlib import Path

# Maps each node to the nodes that it depends on.
Graph = dict[str, list[str]]

# The include path, lowest layer first. A layer must not include a later layer.
LAYERS = ("lib/", "daemon/", "tools/")

PRIVATE_HEADER = "daemon/fleet/private.h"
PRIVATE_USERS = ("daemon/fleet/", "daemon/store/")

# The fleet knows nothing of OIDs, SQL or HTTP.
FORBIDDEN_IN_FLEET = ("daemon/snmp/", "daemon/profile/", "daemon/store/", "daemon/http/")

# Maps the prefix of a library's headers to the only directory that may include them.
LIBRARY_OWNERS = {
    "net-snmp/": "daemon/snmp/",
    "sqlite3": "daemon/store/",
    "microhttpd": "daemon/http/",
    "libpq": "daemon/forward/",
    "postgresql/": "daemon/forward/",
}

INCLUDE = re.compile(r'^[ \t]*#[ \t]*include[ \t]*([<"])([^>"]+)[>"]', re.MULTILINE)


def read_includes(root: Path) -> Graph:
    """Maps each C file to what it includes: a path from the root, or a system header's name."""
    files = {str(path.relative_to(root)) for top in (*LAYERS, "tests/") for path in (root / top).rglob("*.[ch]")}
    includes: Graph = {}
    for file in sorted(files):
        includes[file] = []
        for quote, name in INCLUDE.findall((root / file).read_text(errors="replace")):
            directories = (os.path.dirname(file), *LAYERS) if quote == '"' else LAYERS
            candidates = (os.path.normpath(os.path.join(directory, name)) for directory in directories)
            includes[file].append(next((path for path in candidates if path in files), name))
    return includes


def shortest_path(graph: Graph, start: str, goal: str) -> list[str]:
    """Returns the nodes of a path of at least one step, with both ends, or [] if there is none."""
    paths = [[start]]
    seen = set()
    for path in paths:
        for node in graph.get(path[-1], []):
            if node == goal:
                return [*path, node]
            if node not in seen:
                seen.add(node)
                paths.append([*path, node])
    return []


def cycles(graph: Graph) -> Iterator[list[str]]:
    """Yields enough cycles to name every node that is on a cycle."""
    reported: set[str] = set()
    for node in sorted(graph):
        if node not in reported and (cycle := shortest_path(graph, node, node)):
            reported.update(cycle)
            yield cycle


def component_of(file: str) -> str:
    """For example, daemon/store/audit/chain.c is in daemon/store/, and daemon/log.h is in daemon/log.[ch]."""
    layer, name, *rest = file.split("/")
    return f"{layer}/{name}/" if rest else f"{layer}/{name[:-2]}.[ch]"


def product_includes(includes: Graph) -> Iterator[tuple[str, str]]:
    """Yields each (file, header) pair outside the tests."""
    return ((file, header) for file in includes if file.startswith(LAYERS) for header in includes[file])


def check_header_cycles(includes: Graph) -> Iterator[str]:
    for cycle in cycles(includes):
        yield f"header cycle: {' -> '.join(cycle)}"


def check_component_cycles(includes: Graph) -> Iterator[str]:
    graph: Graph = {}
    examples: dict[tuple[str, str], str] = {}
    for file, header in product_includes(includes):
        if not header.startswith(LAYERS):
            continue
        user, used = component_of(file), component_of(header)
        if user != used and (user, used) not in examples:
            examples[user, used] = f"{file} includes {header}"
            graph.setdefault(user, []).append(used)
    for cycle in cycles(graph):
        steps = "".join(f"\n    {examples[step]}" for step in zip(cycle, cycle[1:]))
        yield f"component cycle: {' -> '.join(cycle)}{steps}"


def check_direct_includes(includes: Graph) -> Iterator[str]:
    for file, header in product_includes(includes):
        layer = file.split("/")[0] + "/"
        for higher in LAYERS[LAYERS.index(layer) + 1:]:
            if header.startswith(higher):
                yield f"{file} includes {header}: {layer} must not depend on {higher}"
        for prefix, owner in LIBRARY_OWNERS.items():
            if header.startswith(prefix) and not file.startswith(owner):
                yield f"{file} includes {header}: only {owner} may use that library"
        if file.startswith("daemon/fleet/") and header.startswith(FORBIDDEN_IN_FLEET):
            yield f"{file} includes {header}: daemon/fleet/ must not depend on {component_of(header)}"


def check_private_header(includes: Graph) -> Iterator[str]:
    for file in includes:
        if not file.startswith(PRIVATE_USERS) and (path := shortest_path(includes, file, PRIVATE_HEADER)):
            yield f"{' -> '.join(path)}: only {' and '.join(PRIVATE_USERS)} may see that header"


def main() -> int:
    if len(sys.argv) != 2 or not (includes := read_includes(Path(sys.argv[1]))):
        print("Usage: check-includes.py ROOT, where ROOT has C files in lib/, daemon/ or tools/", file=sys.stderr)
        return 2
    checks = check_header_cycles, check_component_cycles, check_direct_includes, check_private_header
    violations = [violation for check in checks for violation in check(includes)]
    for violation in violations:
        print(violation)
    return 1 if violations else 0


if __name__ == "__main__":
    sys.exit(main())
