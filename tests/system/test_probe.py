"""lifetimectl probe, which needs no daemon."""
import json

from harness import CURRENT, ENTRY, STATE, TABLE, TEMPERATURE, Snmpd, row, run

NSCRTV = "1.3.6.1.4.1.17409.1.11"


def probe(*arguments):
    return run("lifetimectl", "probe", *arguments)


def test_it_shows_the_profile_and_each_raw_and_decoded_value(new_agent):
    agent = new_agent({f"{NSCRTV}.4.1.2.1": 541, f"{NSCRTV}.2.0": 203}, community="sesame")
    result = probe(agent.address, "--community", "sesame")
    lines = [line.split() for line in result.stdout.splitlines()]
    assert result.returncode == 0 and ["AGENT:", "edfa,", "on"] in lines and "nscrtv-edfa" in result.stdout
    assert ["output_power", f"{NSCRTV}.2.0", "203", "20.3", "dBm"] in lines
    assert ["laser", "1", f"{NSCRTV}.4.1.2.1", "541", "541", "mA"] in lines
    assert ["input_power", f"{NSCRTV}.3", "(missing)", "-"] in lines


def test_writing_a_profile(tmp_path, new_agent):
    agent, path = new_agent(row(3)), tmp_path / "mine.yaml"
    result = probe(agent.address, "--all")
    assert result.returncode == 1 and "no profile matches" in result.stderr and f"nothing at {NSCRTV}.4.1.2" in result.stdout

    path.write_text(json.dumps({"name": "mine", "devices": [{"kind": "onu", "lasers": [{"current": {"oid": f"{CURRENT}.3"}}]}]}))
    assert "without its index" in probe(agent.address, "--profile", path).stderr

    path.write_text(json.dumps({"name": "mine", "devices": [TABLE]}))
    (device,) = json.loads(probe(agent.address, "--profile", path, "--json").stdout)["devices"]
    assert [(value["raw"], value["value"]) for value in device["values"]] == [(1, "on"), ("SN3", "SN3"), (40, 40), (35000, 35)]


def test_it_explains_silence_and_wrong_keys_and_takes_an_agent_from_a_config(daemon, closing):
    snmpd = closing(Snmpd("createUser noc SHA password-a", "rouser noc auth"))
    result = probe(snmpd.address, "--community", "hunter2", "--timeout", "0.3s")
    assert result.returncode == 1 and "community" in result.stderr and "hunter2" not in result.stderr
    assert "auth_password" in probe(snmpd.address, "--username", "noc", "--auth-protocol", "SHA", "--auth-password", "password-b").stderr

    daemon.configure([{"name": "a", "address": snmpd.address, "credentials": "c"}], credentials={"c": {"community": "private"}})
    assert "a:1: onu, on" in probe("a", "--config", daemon.path).stdout


def test_it_shows_names_parts_computed_and_inferred_values_and_counts_empty_cages(tmp_path, new_agent):
    agent, path = new_agent(row(3) | row(4, current=0) | {f"{ENTRY}.5.3": "SFP-LR"}), tmp_path / "mine.yaml"
    path.write_text(json.dumps({"name": "mine", "devices": [TABLE | {
        "optional": True, "name": {"join": ["Port ", {"arc": 1}]}, "part": {"oid": f"{ENTRY}.5"}, "enabled": {"oid": STATE, "values": [1]},
        "temperature": {"sum": [{"oid": TEMPERATURE}, 2], "inferred": True}}]}))
    report = json.loads(probe(agent.address, "--profile", path, "--json").stdout)
    (device,) = report["devices"]
    assert (device["name"], device["part"], device["serial"], report["empty_cages"]) == ("Port 3", "SFP-LR", "SN3", 1)
    assert [value["name"] for value in device["values"] if value["inferred"]] == ["temperature"]

    lines = [line.split() for line in probe(agent.address, "--profile", path).stdout.splitlines()]
    assert ["Name:", "Port", "3"] in lines and ["enabled", f"{STATE}.3", "1", "yes"] in lines
    assert ["temperature", "-", "-", "42", "°C", "(inferred)"] in lines and "cages," in lines[-1]


def test_it_warns_of_a_key_that_has_no_effect(tmp_path, new_agent):
    path = tmp_path / "mine.yaml"
    path.write_text(json.dumps({"name": "mine", "devices": [TABLE | {"temperature": {"oid": TEMPERATURE, "format": "mac"}}]}))
    result = probe(new_agent(row(3)).address, "--profile", path)
    assert result.returncode == 0 and "mine.yaml:1: " in result.stderr and "format" in result.stderr
