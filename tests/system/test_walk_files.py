"""lifetimectl probe --walk, which reads .snmprec files and the output of snmpwalk."""
import json

import pytest

from harness import CURRENT, ENTRY, ROOT, SERIAL, SHARED, STATE, TABLE, Snmpsim, run

SAVED = [*sorted(ROOT.glob("tests/walks/*.snmprec")), *sorted(SHARED.glob("captures/**/*.snmprec"))]
WALK = f""".{STATE}.1 = INTEGER: 1
.{SERIAL}.1 = Hex-STRING: 53 4E 31 \n.{CURRENT}.1 = Gauge32: 35000
"""
RECORDING = f"{STATE}.1|2|1\n{SERIAL}.1|4|SN1\n{CURRENT}.1|66|35000\n"


def probe(*arguments):
    return run("lifetimectl", "probe", "--json", *arguments)


@pytest.fixture
def read(tmp_path):
    def read(content, device=TABLE):
        (tmp_path / "mine.yaml").write_text(json.dumps({"name": "mine", "devices": [device]}))
        (tmp_path / "saved").write_bytes(content.encode() if isinstance(content, str) else content)
        return probe("--walk", tmp_path / "saved", "--profile", tmp_path / "mine.yaml")
    return read


def raw_values(result):
    """The raw values of the column SERIAL, by device."""
    return [value["raw"] for device in json.loads(result.stdout)["devices"] for value in device["values"] if value["name"] == "serial"]


def figures(result):
    return [[value["value"] for value in device["values"]] for device in json.loads(result.stdout)["devices"]]


@pytest.mark.parametrize("separator, cases", [
    (" = ", {
        r'STRING: "a \"b\" c\\d"': 'a "b" c\\d', 'STRING: "one\n\n# two"': r"one\x0a\x0a# two", 'STRING: "12" dBm': "12", '""': "",
        "STRING: no quotes\nand more": r"no quotes\x0aand more", "STRING: ": "", "STRING: 41:42:43:44:a:0": r"ABCD\x0a\x00",
        "STRING: 00:1B:21:0A:0B:0C": "00:1B:21:0A:0B:0C", "Hex-STRING: " + "41 " * 16 + "\n42 43 ": "A" * 16 + "BC",
        "INTEGER: -7": -7, "INTEGER: up(1)": 1, "INTEGER: not-fitted2(-1)": -1, "INTEGER: 25 degrees (C)": 25,
        "INTEGER: 12.30 mA": 1230, "INTEGER: -.05": -5, "Counter32: 4294967295": 2**32 - 1, "Counter64: 8589934592": 2**33,
        "Timeticks: (8640000) 1 day, 0:00:00.00": 8640000, "OID: .1.3.6.1": "1.3.6.1", "OID: iso.3.6": "1.3.6",
        "IpAddress: 65.66.67.68": "ABCD", "BITS: 40 20 up(1) 10 ": "@ ", "Opaque: Float: 12.500000": 12.5, "NULL": None,
        "Wrong Type (should be INTEGER): Gauge32: 9": 9, "No Such Object available on this agent at this OID": None,
        "No more variables left in this MIB View (It is past the end of the MIB tree)": None}),
    ("|", {
        "4|a|b # c": "a|b # c", "4|": "", "4x|41420a": r"AB\x0a", r"4e|a\tb\x41": r"a\x09bA", "2|-7": -7, "65|4294967295": 2**32 - 1,
        "67|100": 100, "70|8589934592": 2**33, "6|.1.3.6.1": "1.3.6.1", "64|65.66.67.68": "ABCD", "64x|41424344": "ABCD", "5|": None,
        "68x|9f780441480000": 12.5, "68x|9f79084029000000000000": 12.5, "129|": None, "2:delay|wait=10,value=4": 4,
        "4:writecache|hexvalue=4142": "AB"})], ids=["snmpwalk", "snmprec"])
def test_each_form_of_value(read, separator, cases):
    state = "INTEGER: 1" if separator == " = " else "2|1"
    result = read("".join(f".{SERIAL}.{n}{separator}{text}\niso{STATE[1:]}.{n}{separator}{state}\n" for n, text in enumerate(cases, 1)))
    assert (result.returncode, result.stderr) == (0, "")
    assert dict(zip(cases, raw_values(result))) == cases


@pytest.mark.parametrize("text", [WALK, RECORDING], ids=["snmpwalk", "snmprec"])
def test_files_as_people_save_them(read, text):
    crlf = text.replace("\n", "\r\n")
    for content in (text, crlf, crlf.encode("utf-8-sig"), crlf.encode("utf-16"), f"# a note\n\n{text}\n\n", text + text,
                    f"noc@host:~$ snmpwalk -On olt .1\nCannot find module (IF-MIB): At line 1 in (none)\n{text}"):
        result = read(content)
        assert (figures(result), result.stderr) == ([["on", "SN1", None, 35]], ""), content


@pytest.mark.parametrize("content, code, message", [
    (WALK[:-3], 0, "saved:3: the file has no final line end"),
    (RECORDING[:-3], 0, "saved:3: the file has no final line end"),
    (RECORDING + "1.3.6.1", 0, "saved:4: the last line is not"),
    (WALK + ".1.3.6.1", 0, "saved:4: this line is not"),
    (WALK + "Timeout: No Response from olt\n", 0, "saved:4: the walk broke off"),
    (WALK + f".{STATE}.1 = INTEGER: 2\n", 0, "saved:4: this value replaces a different one on line 1"),
    (WALK + f'.{SERIAL}.2 = STRING: "SN\n', 1, "saved:4: the string has no closing quote"),
    (WALK.replace("35000", "88b8"), 1, "saved:3: the value is not a decimal number"),
    (WALK.replace("Gauge32: ", ""), 1, "saved:3: the value has no type"),
    ("SNMPv2-MIB::sysDescr.0 = STRING: x\n", 1, "saved:1: the object's name is not a numeric OID; save the walk with `snmpwalk -On`"),
    (WALK + "enterprises.32473.1 = INTEGER: 1\n", 1, "saved:4: the object's name is not"),
    (RECORDING.replace("35000", "35.0"), 1, "saved:3: the value is not a whole number"),
    (RECORDING.replace("66|35000", "66:numeric|rate=1"), 1, "saved:3: a variation module"),
    (RECORDING.replace("|4|", "|"), 1, "saved:2: this line is not OID|TAG|VALUE"),
    ("", 1, "saved: has no SNMP object"),
    (b"\x89PNG\0\0", 1, "saved: this is not text")], ids=lambda value: value[-30:] if isinstance(value, str) else None)
def test_a_damaged_file_is_reported_with_its_line(read, content, code, message):
    result = read(content)
    assert result.returncode == code and message in result.stderr, result.stderr


def test_a_bad_value_that_no_profile_reads_is_ignored(read):
    result = read(f"{RECORDING}{ENTRY}.99.1|2|junk\n")
    assert (result.returncode, result.stderr) == (0, "")


def test_it_takes_a_file_or_an_address_but_not_both(tmp_path):
    assert probe().returncode == 2
    assert probe("127.0.0.1:9", "--walk", tmp_path / "saved").returncode == 2


def test_what_snmpwalk_prints_with_a_mib_is_turned_back_into_raw_values(read, closing, tmp_path):
    (tmp_path / "TEST-MIB.txt").write_text("""TEST-MIB DEFINITIONS ::= BEGIN
        entry OBJECT IDENTIFIER ::= { iso 3 6 1 4 1 8072 9999 9999 77 1 1 }
        Milli ::= TEXTUAL-CONVENTION DISPLAY-HINT "d-3" STATUS current DESCRIPTION "" SYNTAX INTEGER
        Mac ::= TEXTUAL-CONVENTION DISPLAY-HINT "1x:" STATUS current DESCRIPTION "" SYNTAX OCTET STRING
        state OBJECT-TYPE SYNTAX INTEGER { up(1) } MAX-ACCESS read-only STATUS current DESCRIPTION "" ::= { entry 1 }
        bias OBJECT-TYPE SYNTAX Milli UNITS "mA" MAX-ACCESS read-only STATUS current DESCRIPTION "" ::= { entry 2 }
        heat OBJECT-TYPE SYNTAX INTEGER MAX-ACCESS read-only STATUS current DESCRIPTION "" ::= { entry 3 }
        mac OBJECT-TYPE SYNTAX Mac MAX-ACCESS read-only STATUS current DESCRIPTION "" ::= { entry 4 }
        END\n""")
    server = closing(Snmpsim({"c": f"{STATE}.1|2|1\n{CURRENT}.1|2|50\n{ENTRY}.3.1|66|40\n{SERIAL}.1|4x|02001b0a0bff\n".encode()}))
    text = server.tool("snmpwalk", "-On", "-M", tmp_path, "-m", "TEST-MIB", "-v2c", "-c", "c", "-t20", server.address, ".1.3").stdout
    assert all(form in text for form in ("up(1)", ".050 mA", "Wrong Type", "2:0:1b:a:b:ff")), text
    assert figures(read(text, TABLE | {"serial": {"oid": SERIAL, "format": "mac"}})) == [["on", "02:00:1B:0A:0B:FF", 40, 0.05]]


def test_a_file_gives_the_devices_that_snmpsim_and_snmpbulkwalk_make_of_it(closing, tmp_path):
    """Only a few small walks are served, because snmpsim is slow."""
    paths = [path for path in SAVED if path.stat().st_size < 3000][::8]
    if not paths:
        pytest.skip("there are no saved walks")
    server = closing(Snmpsim({f"walk{n}": path.read_bytes() for n, path in enumerate(paths)}))
    for n, path in enumerate(paths):
        (tmp_path / "walk").write_text(server.tool("snmpbulkwalk", "-On", "-v2c", "-c", f"walk{n}", "-t20", server.address, ".1.3").stdout)
        sources = [server.address, "--community", f"walk{n}", "--timeout", "20s"], ["--walk", path], ["--walk", tmp_path / "walk"]
        served, recorded, walked = (json.loads(probe(*source).stdout)["devices"] for source in sources)
        assert served == recorded == walked, path
