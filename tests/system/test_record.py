"""lifetimectl probe --record, which saves an anonymised walk."""
import json
import re

import pytest

from harness import ENTRY, ROOT, SERIAL, SHARED, STATE, TABLE, Snmpsim, row, rows, run

DESCRIPTION = f"{ENTRY}.5"
SYSTEM = "1.3.6.1.2.1.1"
IF_DESCR, ENTITY_NAME = "1.3.6.1.2.1.2.2.1.2", "1.3.6.1.2.1.47.1.1.1.1.7"
SAVED = [*sorted(ROOT.glob("tests/walks/*.snmprec")), *sorted(SHARED.glob("captures/**/*.snmprec"))]


def probe(*arguments):
    return run("lifetimectl", "probe", *arguments)


def report(*arguments):
    return json.loads(probe("--json", *arguments).stdout)


def decoded(devices, name):
    return [value["value"] for device in devices for value in device["values"] if value["name"] == name]


def figures(devices):
    return sorted(json.dumps([device["kind"], device["state"], device["part"],
                              [value["value"] for value in device["values"] if value["name"] not in ("name", "serial", "description")]])
                  for device in devices)


@pytest.fixture
def record(tmp_path, new_agent):
    """Records an agent, and returns the file's text and the devices that the file gives."""
    def record(objects, **keys):
        profile, path = tmp_path / "mine.yaml", tmp_path / "saved.snmprec"
        profile.write_text(json.dumps({"name": "mine", "devices": [TABLE | keys]}))
        live = report(new_agent(objects, community="sesame").address, "--community", "sesame", "--timeout", "20s",
                      "--profile", profile, "--record", path)
        devices = report("--walk", path, "--profile", profile)["devices"]
        assert devices and figures(devices) == figures(live["devices"]) and live["recording"]["same_devices"]
        return path.read_text(), devices
    return record


def with_serials(*serials):
    return {name: item for n, serial in enumerate(serials, 1) for name, item in row(n, serial=serial).items()}


def test_equal_serials_stay_equal_and_placeholders_stay(record):
    text, devices = record(with_serials("QZ77-123456", "QZ77-123457", "QZ77-123456", "N/A", "0000", 987654321, "Q", "Z"))
    first, second, third, missing, zeros, number, short, other = decoded(devices, "serial")
    assert first == third and len({first, second, number, short, other}) == 5 and re.fullmatch(r"\w{4}-\w{6}", first)
    assert missing is zeros is None and "|N/A\n" in text and "|0000\n" in text
    assert not re.search("QZ|12345|98765", text)


def test_binary_serials_keep_their_length_and_their_vendor(record):
    text, devices = record(with_serials(b"ACME\x9a\x2b\x3c\x4d", "ACME9A2B3C4D", b"ACMEwxyz", bytes(8)), serial={"oid": SERIAL, "format": "gpon"})
    binary, written, printable, blank = decoded(devices, "serial")
    assert binary == written != printable and blank is None and re.fullmatch("ACME[0-9]{8}", binary)
    assert re.search(rf"{SERIAL}.1\|4x\|41434d45\w{{8}}\n", text) and not re.search("9a2b|wxyz|7778", text, re.I)

    text, devices = record(with_serials(bytes.fromhex("02a1b2c3d4e5"), "02:a1:b2:c3:d4:e6"), serial={"oid": SERIAL, "format": "mac"})
    assert all(re.fullmatch(r"(\d\d:){5}\d\d", serial) for serial in decoded(devices, "serial")) and "c3" not in text


def test_a_serial_that_a_pattern_picks_still_matches(record):
    text, devices = record(with_serials("Jane Doe SN: QZW987654 / PN: AMP-20", "S/N 555666"), description={"oid": SERIAL},
                           serial={"oid": SERIAL, "match": "SN: ([A-Z]{3}[0-9]+)"}, part={"oid": SERIAL, "match": "PN: (.*)"})
    assert re.fullmatch("[A-Z]{3}[0-9]{6}", devices[0]["serial"]) and devices[0]["part"] == "AMP-20"
    assert not re.search("Jane|Doe|QZW|987654|555666", text)


@pytest.mark.parametrize("serial, keys", [("ACME9a2b3c4d", {}), ("QZ-987654", {"serial": {"index_string": 1}}),
                                          (bytes.fromhex("02a1b2c3d4e5"), {"serial": {"oid": SERIAL, "format": "mac"}})])
def test_a_serial_in_an_index_is_replaced(record, serial, keys):
    octets = serial if isinstance(serial, bytes) else serial.encode()
    index = ".".join(map(str, [len(octets), *octets]))
    text, (device,) = record(row(index, serial=serial), **keys)
    assert ".".join(map(str, octets[-4:])) not in text
    in_index = bytes(map(int, device["id"].split(":")[1].split(".")[1:]))
    assert device["serial"] == (in_index.hex(":").upper() if isinstance(serial, bytes) else in_index.decode())


def test_free_text_goes_and_what_the_profile_needs_stays(record):
    objects = rows([1, 2, 3]) | {
        f"{IF_DESCR}.1": "PON0/1:7 Jane Doe", f"{IF_DESCR}.2": "PON0/1:8 Müller", f"{IF_DESCR}.3": "uplink to Initech",
        f"{DESCRIPTION}.1": "12 Elm Street", f"{DESCRIPTION}.2": "12 Elm Street", f"{DESCRIPTION}.3": "Hooli",
        f"{ENTITY_NAME}.1": "Tx Bias Sensor", f"{ENTITY_NAME}.2": "Tx Bias Sensor", f"{ENTITY_NAME}.3": "Tx Bias Sensor"}
    text, devices = record(objects, name={"oid": IF_DESCR, "match": "^(PON[0-9/:]+)"}, description=[{"oid": DESCRIPTION}, {"oid": ENTITY_NAME}],
                           where=[{"oid": IF_DESCR, "match": "^PON"}, {"oid": ENTITY_NAME, "match": "bias"}])
    assert [device["name"] for device in devices] == ["PON0/1:7", "PON0/1:8"]
    assert decoded(devices, "description")[0] == decoded(devices, "description")[1] and "Tx Bias Sensor" in text
    assert not re.search("Jane|Doe|ller|c3bc|Initech|Elm|Hooli", text)

    text, devices = record(objects, name={"oid": IF_DESCR})
    assert [device["name"] for device in devices[:2]] == ["PON0/1:7 xxxx xxx", "PON0/1:8 xxxxxxx"] and "Initech" not in text

    text, devices = record(objects, name={"oid": DESCRIPTION}, description={"oid": DESCRIPTION})
    assert not re.search("Elm|Hooli", text)


def test_nothing_names_the_agent(record):
    text, _ = record(row(1) | {f"{SYSTEM}.1.0": "Linux pop-elm 5.10.0 armv7l", f"{SYSTEM}.5.0": "pop-elm"}, description={"oid": f"{SYSTEM}.5.0", "when": {"oid": STATE, "values": [9]}})
    assert "5.10.0 armv7l" in text and not re.search(r"pop-elm|sesame|127\.0", text)


def test_snmpsim_serves_a_recording(record, closing, tmp_path):
    text, devices = record({f"{SYSTEM}.1.0": "Acme OLT\r\nversion 2 ", f"{SYSTEM}.2.0": (6, "1.3.6.1.4.1.32473")} |
                           row(2, current=(66, 2**32 - 1)) | row(10, current=(70, 2**40)) | row(9, current=-5))
    server = closing(Snmpsim({"c": text.encode()}))
    served = report(server.address, "--community", "c", "--timeout", "20s", "--profile", tmp_path / "mine.yaml")
    assert served["devices"] == devices and served["sys_descr"] == r"Acme OLT\x0d\x0aversion 2 "


def test_without_a_profile_it_says_what_to_walk(new_agent, tmp_path):
    result = probe(new_agent({f"{SYSTEM}.2.0": (6, "1.3.6.1.4.1.32473.7.1")}).address, "--timeout", "20s", "--record", tmp_path / "saved")
    assert result.returncode == 1 and "ADDRESS .1.3.6.1.4.1.32473 >" in result.stdout and "before you share it" in result.stdout
    assert f"{SYSTEM}.2.0|6|1.3.6.1.4.1.32473.7.1\n" in (tmp_path / "saved").read_text()


def test_no_file_is_damaged(new_agent, tmp_path):
    path, agent, text = tmp_path / "saved", new_agent(), f"{SYSTEM}.1.0|4|Acme\n"
    path.write_text(text)
    (tmp_path / "link").symlink_to(path)
    agent.silent = True
    assert probe(agent.address, "--timeout", "0.1s", "--retries", "0", "--record", path).returncode == 1
    for target, message in (path, "is the walk that is being read"), (tmp_path / "link", "not a regular file"), (tmp_path / "no/such", "cannot be written"):
        result = probe("--walk", path, "--record", target)
        assert result.returncode == 1 and message in result.stderr
    assert path.read_text() == text and sorted(each.name for each in tmp_path.iterdir()) == ["link", "saved"]


@pytest.mark.parametrize("path", SAVED, ids=lambda path: path.stem)
def test_every_saved_walk_gives_the_same_figures_once_anonymised(path, tmp_path):
    named = ["--profile", path.stem.split(".")[0]] if b"#named" in path.read_bytes() else []
    before = report("--walk", path, "--record", tmp_path / "saved", *named)
    assert before["recording"]["same_devices"]
    if before["devices"]:
        after = report("--walk", tmp_path / "saved", *named)
        assert figures(after["devices"]) == figures(before["devices"]) and after["profiles"] == before["profiles"]
        assert not (set(decoded(before["devices"], "serial")) & set(decoded(after["devices"], "serial"))) - {None}
