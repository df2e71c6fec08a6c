"""The HTTP API, and lifetimectl on top of it."""
import json

import pytest

from harness import SLEEP, TEMPERATURE, free_port, row, rows, run, until

READ, ADMIN = "a-token-for-reading", "a-token-for-changing"
HOSTILE = b'<script>"\x1b[2J\xff'


@pytest.fixture
def fleet(daemon, new_agent):
    big = new_agent(rows(range(1, 121)) | {f"{TEMPERATURE}.{n}": None if n == 5 else n % 7 for n in range(1, 121)} | row(9, SLEEP))
    small = new_agent(row(1, current=45000, serial=HOSTILE))
    daemon.configure([{"name": "olt", "address": big.address, "labels": {"site": "Breda"}},
                      {"name": "a/b c", "address": small.address, "model": "limited"}]).start().await_devices(121)
    return daemon


def test_filters(fleet):
    for query, total in [({}, 121), ({"kind": "edfa"}, 0), ({"agent": "olt"}, 120), ({"model": "limited"}, 1), ({"state": "sleep"}, 1),
                         ({"label": "site:Breda"}, 120), ({"label": ["site:Breda", "x:y"]}, 0), ({"q": "sn11"}, 11)]:
        assert fleet.get("devices", limit=1, **query)["total"] == total, query
    assert len(fleet.get("devices")["devices"]) == 100


@pytest.mark.parametrize("sort, sign", [("temperature", 1), ("-temperature", -1)])
def test_pages_hold_each_device_once_and_in_order(fleet, sort, sign):
    seen, cursor = [], ""
    while cursor is not None:
        page = fleet.get("devices", sort=sort, limit=17, cursor=cursor)
        seen, cursor = seen + page["devices"], page["next"]
    *known, last = [device["temperature"] for device in seen]
    assert len({device["id"] for device in seen}) == len(seen) == 121
    assert last is None and known == sorted(known, key=lambda value: sign * value)


def test_bad_requests(fleet):
    for path, status in [("devices?limit=0", 400), ("devices?limit=10001", 400), ("devices?sort=fa", 400), ("devices?cursor=zz", 400),
                         ("devices?kind=x", 400), ("devices?knid=onu", 400), ("devices?label=x", 400), ("devices/olt:1?window=3", 400),
                         ("devices/olt:1?from=2026-02-01&to=2026-01-01", 400), ("devices/%FF", 404), ("device", 404)]:
        code, answer = fleet.request(f"/api/v1/{path}")
        assert code == status and "; " in answer["error"], path
    assert fleet.request("/api/v1/status", "DELETE")[0] == 405


def test_without_tokens_only_this_machine_may_read(daemon):
    daemon.configure().start()
    token = daemon.folder / "lifetimed.db.token"
    assert token.stat().st_mode & 0o777 == 0o600 and token.read_text().strip() not in daemon.log()
    for headers, status in [({}, 200), ({"Host": "localhost:1"}, 200), ({"Host": "rebound.example"}, 403), ({"Origin": "http://other.example"}, 403)]:
        assert daemon.request("/api/v1/status", headers=headers)[0] == status


def test_tokens(daemon):
    daemon.configure(http={"tokens": [{"name": "r", "role": "read", "token": READ}, {"name": "w", "role": "admin", "token": ADMIN}]}).start()
    for daemon.token, status in [(None, 401), (READ[:-1], 401), (READ + "x", 401), (READ, 200), (ADMIN, 200)]:
        assert (daemon.request("/api/v1/devices")[0], daemon.request("/healthz")[0]) == (status, 200)
        assert daemon.ctl("status").returncode == (status != 200)


def test_the_client(fleet):
    until(fleet.alarms)
    assert "121: 121 onu" in fleet.ctl("status").stdout
    assert "Replace" in fleet.ctl("alarms").stdout
    assert [line.split()[0] for line in fleet.ctl("agents").stdout.splitlines()] == ["AGENT", "a/b", "olt"]
    heading, first, *_ = fleet.ctl("devices", "--agent", "olt", "--limit=3").stdout.splitlines()
    assert first.index("35 mA") + len("35 mA") == heading.index("CURRENT") + len("CURRENT")
    assert len(json.loads(fleet.ctl("--json", "devices").stdout)["devices"]) == 121

    shown = fleet.ctl("show", "a/b c:1", "--window", "1h").stdout
    assert r'<script>"\x1b[2J\xff' in shown and "\x1b" not in shown and "laser-wear" in shown
    assert [fleet.ctl(*words).returncode for words in (["show", "nothing"], ["show"], ["stauts"], ["status", "--kind"])] == [1, 2, 2, 2]


def test_the_client_explains_a_missing_daemon():
    result = run("lifetimectl", "status", env={"LIFETIMED_URL": f"http://127.0.0.1:{free_port()}"})
    assert result.returncode == 1 and "cannot reach lifetimed" in result.stderr


@pytest.mark.parametrize("program", ["lifetimed", "lifetimectl", "lifetime-sim"])
def test_help_version_and_wrong_usage(program):
    assert run(program, "--help").stdout.startswith(f"Usage: {program}")
    assert run(program, "--version").stdout.startswith(f"{program} 0.")
    assert run(program, "--no-such-option").returncode == 2
