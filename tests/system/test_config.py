"""The config file: its errors, its encodings, and reloading it."""
import pytest

from harness import ROOT, SLEEP, STATE, row, run, until

AGENT = "agents:\n  - name: a\n    address: 127.0.0.1\n"


def check(folder, text, encoding="utf-8"):
    (folder / "c.yaml").write_bytes(text.encode(encoding))
    return run("lifetimed", "--check", "-c", "c.yaml", cwd=folder)


@pytest.mark.parametrize("text, line, words", [
    ("# one\n# two\npoll:\n  state_intervall: 5s\n", 4, 'did you mean "state_interval"'),
    ("poll: {state_interval: 60}\n", 1, "such as 90s"),
    ("poll: {state_interval: 0.5s}\n", 1, "1s or more"),
    ("poll: {}\npoll: {}\n", 2, "already set on line 1"),
    ("poll:\n\tretries: 1\n", 2, "not tabs"),
    ("http: {listen: '0.0.0.0:9470'}\n", 1, "needs tokens"),
    ("http:\n  tokens:\n  - {name: a, token: hunter2}\n", 3, "16 characters"),
    ("credentials:\n  c: {version: 3, username: u, auth_protocol: SHA, auth_password: hunter2}\n", 2, "8 characters"),
    ("credentials:\n  c: {community:hunter2}\n", 2, "community: VALUE"),
    ("credentials:\n  c: {community_file: ./absent}\n", 2, "absent: cannot be read"),
    ("models:\n  m: {laser: {bol: 600, threshold: 500}}\n", 2, "bol < threshold < max"),
    ("models:\n  m: {fit: .nan}\n", 2, "no number"),
    ("agents:\n  - name: a\n", 2, '"address" is missing'),
    (AGENT + "  - {name: a, address: 127.0.0.2}\n", 4, "already used at c.yaml:2"),
    (AGENT + "    credentials: hunter2\n", 4, "define them under credentials"),
    (AGENT + "    profile: huawei_gpon\n", 4, '"huawei-gpon"'),
    (AGENT + "    model: edfa-69\n", 4, '"edfa-96"'),
    (AGENT + "    installed: 2019-02-30\n", 4, "2019-04-01"),
    (AGENT.replace("0.1", "0.1:70000"), 3, "no address"),
    ("a: " + "[" * 100, 1, "nested"),
    pytest.param("{a0: &a0 [x, x]" + "".join(f", a{n + 1}: &a{n + 1} [*a{n}, *a{n}]" for n in range(40)) + "}", 1, "aliases", id="bomb"),
])
def test_an_error_gives_the_place_and_a_remedy_but_no_secret(tmp_path, text, line, words):
    result = check(tmp_path, text)
    assert result.returncode == 1
    assert result.stderr.startswith(f"c.yaml:{line}: ") and words in result.stderr and "hunter2" not in result.stderr


def test_a_fault_in_a_profile_names_the_profile(tmp_path):
    (tmp_path / "p.yaml").write_text("name: p\ndevices:\n  - kind: onu\n    state: {oid: ifOperStatus, on_values: [1]}\n")
    assert check(tmp_path, "profiles: [p.yaml]\n").stderr.startswith('p.yaml:4: oid is "ifOperStatus"')


def test_the_example_and_an_empty_file_are_valid(tmp_path):
    example = (ROOT / "etc/lifetimed.yaml").read_text()
    assert [" 0 agents" in check(tmp_path, text).stdout for text in (example, "")] == [True, True]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_a_file_as_windows_saves_it(daemon, new_agent, encoding):
    text = daemon.configure([{"name": "a", "address": new_agent().address, "labels": {"site": "SITE"}}]).path.read_text()
    daemon.path.write_bytes(text.replace("SITE", "Zürich €").replace("\n", "\r\n").encode(encoding))
    assert daemon.start().agent("a")["labels"] == {"site": "Zürich €"}


def test_without_credentials_agents_are_polled_with_the_community_public(daemon, new_agent):
    daemon.configure({"a": new_agent(row(1), community="public")})
    assert "credentials" not in daemon.path.read_text()
    daemon.start().await_state("a:1", "on")


def test_reloading(daemon, new_agent):
    first, second = new_agent(row(1, current=45000)), new_agent(row(1), community="sesame")
    daemon.configure({"a": first}).start().await_state("a:1", "on")
    alarms = until(daemon.alarms)
    first.set({f"{STATE}.1": SLEEP})
    daemon.await_state("a:1", "sleep")

    daemon.path.write_text("agents: [")
    daemon.reload()
    assert "lifetimed.yaml:" in daemon.get("status")["reload_error"]
    daemon.configure({"a": first}, database="other.db").reload()
    assert "database cannot change" in daemon.get("status")["reload_error"]

    (daemon.folder / "secret").write_text("sesame\n")
    daemon.configure([{"name": "a", "address": first.address, "profile": "test", "model": "limited", "labels": {"x": "y"}},
                      {"name": "b", "address": second.address, "credentials": "c"}],
                     credentials={"c": {"community_file": "secret"}}).reload()
    device = daemon.await_devices(2)["a:1"]
    assert (device["cycles"], device["unknown_hours"], device["labels"]) == (1, 0, {"x": "y"})
    alarms["a:1", "laser-wear"]["labels"] = {"x": "y"}
    assert (daemon.alarms(), daemon.get("status")["reload_error"]) == (alarms, None)

    daemon.configure(poll={"retire_after": "1s"}).reload()
    until(lambda: not daemon.devices() and list(daemon.alarms()) == [("lifetimed", "config")])
    assert daemon.devices(retired="true")["a:1"]["cycles"] == 1
