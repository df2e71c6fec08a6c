"""The lint script that checks the direction of includes, on small made-up trees."""
import subprocess
import sys

import pytest

from harness import ROOT

# Maps each file to what it includes. It uses every exception that the rules allow.
CLEAN = {
    "lib/base/vec.h": ["<stddef.h>"],
    "lib/model/wear.h": ['"base/vec.h"'],
    "daemon/main.c": ['"http/server.h"', '"log.h"'],
    "daemon/log.c": ['"log.h"'],
    "daemon/log.h": [],
    "daemon/fleet/fleet.c": ['"fleet/private.h"', '"log.h"'],
    "daemon/fleet/fleet.h": ['"model/wear.h"'],
    "daemon/fleet/private.h": ['"fleet/fleet.h"'],
    "daemon/forward/postgres.c": ["<libpq-fe.h>"],
    "daemon/http/server.c": ['"server.h"', '"store/store.h"', "<microhttpd.h>"],
    "daemon/http/server.h": [],
    "daemon/profile/profile.h": [],
    "daemon/snmp/codec.h": ["<net-snmp/net-snmp-includes.h>"],
    "daemon/store/audit/chain.c": ['"store/rows.h"', "<sqlite3.h>"],
    "daemon/store/audit/chain.h": [],
    "daemon/store/rows.h": ['"fleet/private.h"'],
    "daemon/store/store.h": ['"store/audit/chain.h"'],
    "tools/print.h": [],
    "tools/sim/main.c": ['"print.h"', '"snmp/codec.h"'],
    "tests/unit/fleet.c": ['"fleet/fleet.h"'],
}
PRIVATE = "daemon/fleet/private.h: only daemon/fleet/ and daemon/store/ may see that header"


def run_check(root):
    return subprocess.run([sys.executable, ROOT / ".ci/check-includes.py", root], capture_output=True, text=True)


def check(root, planted):
    """Writes the clean tree with one more include in each planted file. Returns the exit code and the output."""
    for name in {**CLEAN, **planted}:
        includes = CLEAN.get(name, []) + ([planted[name]] if name in planted else [])
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_text("".join(f"#include {include}\n" for include in includes))
    result = run_check(root)
    assert result.stderr == ""
    return result.returncode, result.stdout.splitlines()


def test_a_clean_tree_passes(tmp_path):
    assert check(tmp_path, {}) == (0, [])


def test_a_root_without_sources_does_not_pass(tmp_path):
    assert run_check(tmp_path).returncode == 2


def test_a_header_cycle_is_named(tmp_path):
    assert check(tmp_path, {"lib/base/a.h": '"base/b.h"', "lib/base/b.h": '"c.h"', "lib/base/c.h": '"base/a.h"'}) == (
        1, ["header cycle: lib/base/a.h -> lib/base/b.h -> lib/base/c.h -> lib/base/a.h"])


def test_a_component_cycle_through_a_subdirectory_is_named(tmp_path):
    assert check(tmp_path, {"daemon/store/audit/chain.c": '"http/server.h"'}) == (1, [
        "component cycle: daemon/http/ -> daemon/store/ -> daemon/http/",
        "    daemon/http/server.c includes daemon/store/store.h",
        "    daemon/store/audit/chain.c includes daemon/http/server.h"])


def test_a_source_and_its_header_are_one_component(tmp_path):
    assert check(tmp_path, {"daemon/log.c": '"fleet/fleet.h"'}) == (1, [
        "component cycle: daemon/fleet/ -> daemon/log.[ch] -> daemon/fleet/",
        "    daemon/fleet/fleet.c includes daemon/log.h",
        "    daemon/log.c includes daemon/fleet/fleet.h"])


@pytest.mark.parametrize("file, include, message", [
    ("lib/model/wear.c", '"log.h"', " includes daemon/log.h: lib/ must not depend on daemon/"),
    ("lib/model/wear.c", '"print.h"', " includes tools/print.h: lib/ must not depend on tools/"),
    ("daemon/main.c", '"print.h"', " includes tools/print.h: daemon/ must not depend on tools/"),
    ("daemon/http/server.c", '"fleet/private.h"', f" -> {PRIVATE}"),
    ("daemon/http/server.c", '"../fleet/private.h"', f" -> {PRIVATE}"),
    ("daemon/http/server.c", "<fleet/private.h>", f" -> {PRIVATE}"),
    ("tools/sim/main.c", '"store/rows.h"', f" -> daemon/store/rows.h -> {PRIVATE}"),
    ("tests/unit/fleet.c", '"fleet/private.h"', f" -> {PRIVATE}"),
    ("tools/sim/main.c", "<net-snmp/types.h>", " includes net-snmp/types.h: only daemon/snmp/ may use that library"),
    ("daemon/http/server.c", "<sqlite3.h>", " includes sqlite3.h: only daemon/store/ may use that library"),
    ("daemon/main.c", "<microhttpd.h>", " includes microhttpd.h: only daemon/http/ may use that library"),
    ("daemon/store/store.h", "<libpq-fe.h>", " includes libpq-fe.h: only daemon/forward/ may use that library"),
])
def test_a_forbidden_include_is_named(tmp_path, file, include, message):
    assert check(tmp_path, {file: include}) == (1, [file + message])


@pytest.mark.parametrize("header", ["snmp/codec.h", "profile/profile.h", "store/audit/chain.h", "http/server.h"])
def test_the_fleet_knows_no_protocol_and_no_store(tmp_path, header):
    code, lines = check(tmp_path, {"daemon/fleet/fleet.c": f'"{header}"'})
    component = header.split("/")[0]
    assert code == 1
    assert f"daemon/fleet/fleet.c includes daemon/{header}: daemon/fleet/ must not depend on daemon/{component}/" in lines
