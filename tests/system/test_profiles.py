"""The shipped profiles that have no recorded walk, on agents made up from their MIBs."""
import subprocess
import sys

import ber
from harness import ROOT, until

E, M = "1.3.6.1.4.1.", "1.3.6.1.2.1."
SN, MAC = b"ABCD\x00\x12\xab\xff", b"\x00\x1a\x2b\x3c\x4d\x5e"


def under(root, **leaves):
    """Each keyword is the rest of an OID, with underscores for dots."""
    return {root + name.replace("_", "."): value for name, value in leaves.items()}


def sensor(table, index, name, kind, value, status=1):
    return under(table, **{f"_{column}_{index}": item for column, item in enumerate((kind, 8, 2, value, status), 1)}) | {
        f"{M}47.1.1.1.1.2.{index}": name, f"{M}47.1.1.1.1.4.{index}": 50, f"{M}47.1.1.1.1.11.{index}": "", f"{M}47.1.1.1.1.11.50": "XC1"}


def edfa(key, state, *currents, **more):
    return {"id": f"a:{key}" if key else "a", "kind": "edfa", "state": state, "currents": list(currents), **more}


def other(kind):
    return lambda *arguments, **more: edfa(*arguments, **more) | {"kind": kind}


onu, port, radio, transceiver = map(other, ("onu", "olt", "base-station", "transceiver"))

FAMILIES = {
    "infinera-xtm": (under(E + "8708.2.19.2.2.1.1", _22_45=2345, _11_45=2, _47_45="FW:1.0.5 / SN:B68", _22_61=0, _11_61=1, _47_61="FW:1 / SN:B68"),
                     [edfa("45", "on", 234.5, serial="B68"), edfa("61", "off", 0, serial="B68")]),
    "infinera-xtm-edfa": (under(E + "8708.2.65.2.5.1.1", _17_1=2147483646, _6_1=1), [edfa("edfa1", "on")]),
    "montclair": (under(E + "1385", _77_7_2_8_0=61, _77_7_2_9_0=98, _77_7_2_10_0=112, _77_7_2_6_0=2, _11_5_0=7200),
                  [edfa("", "on", 98, 112, 61, operating_hours=2)]),
    "ciena-rls": (under(E + "1271.4.1.1.1", _2_1_1_1_4_1_49_1_66=2, _2_1_1_1_51_1_49_1_66="23.0", _1_1_1_24_1_49="NNTM1"),
                  [edfa("1.49.1.66", "on", serial="NNTM1", output_power=23)]),
    "nokia-1830-pss": (under(E + "7483.2.2.3", _7_6_2_1_4_1_3=410, _7_6_2_1_5_1_3=0, _1_2_1_2_1_5_1_3="RT1  "), [edfa("1.3", "on", 410, serial="RT1")]),
    "nokia-1830-vwm": (under(E + "7483.2.2.6.2.1", _25_1_5_9_1=3005, _25_1_5_9_2=4000, _25_1_6_9_1=9000, _22_1_1_9=1), [edfa("9", "on", 300.5, 400, max=900)]),
    "adtran-oa": (under(E + "664.5.70.41.1.1.1", _9_4=300, _10_4=450, _2_4=3), [edfa("4", "on", 300, max=450)]),
    "scte-hms": (under(E + "5591.1.11.1.3.1.1", _3_1_3_7_1=640, _1_1_1_7=2, _4_1_4_7_1=171), [edfa("7", "on", 640, output_power=17.1)]),
    "juniper-bti": (under(E + "18070.2.2.1.4.1.1", _35_1_1_3_1=1234, _36_1_1_3_1=0, _51_1_1_3_1=1), [edfa("1.1.3.1", "on", 123.4)]),
    "mrv-lambdadriver": (under(E + "6926.1.41.12.2.1", _9_2=1500, _10_2=4000, _31_2=2), [edfa("2", "on", 150, max=400)]),
    "pandacom": (under(E + "3652.3.5.1.10.1", _4_1=990, _6_1=4, _4_2=0, _6_2=0), [edfa("1", "on", 99)]),
    "ekinops": (under(E + "20044.61.3", _2_32_0=12000, _3_48_0=45050, _3_49_0=36168, _1_80_0=65280),
                [edfa("line61", "on", 450.5, output_power=17, temperature=-1), edfa("pre61", "on", 120)]),
    "cisco-ots": (under(E + "9.9.834.1.1.2.1", _20_5=1, _5_5=1800, _20_6=1, _5_6=0), [edfa("5", "on")]),
    "huawei-epon": (under(E + "2011.6.128.1.1.2", _57_1_15_9_1=2, _57_1_25_9_1=13, _53_1_3_9_1=MAC), [onu("9.1", "off", serial="00:1A:2B:3C:4D:5E")]),
    "zte-gpon": (under(E + "3902", _1012_3_28_2_1_4_9_1=3, _1012_3_28_1_1_5_9_1=SN, _1012_3_50_12_1_1_18_9_1_1=6500, _1012_3_50_12_1_1_19_9_1_1=64256,
                       _1082_500_10_2_3_8_1_4_8_1=4), [onu("9.1", "on", 13, serial="ABCD0012ABFF", temperature=-5)]),
    "zte-c600": (under(E + "3902.1082.500.10.2.3.8.1", _4_8_1=4, _4_8_2=5, _4_8_3=2), [onu("8.1", "on"), onu("8.2", "off"), onu("8.3", "unknown")]),
    "zte-epon": (under(E + "3902.1015.1010.1", _7_4_1_17_5=3, _1_1_29_1_3_5="12.5"), [onu("5", "on", 12.5)]),
    "cdata-fd": (under(E + "34592.1.3.4.1.1", _11_1_1_1=3, _11_1_1_2=1), [onu("1.1.1", "on")]),
    "bdcom-epon": (under(E + "3320.101.10", _1_1_26_9=5, _5_1_4_9=7000, _5_1_2_9=10240) | {M + "1.2.0": (ber.OID, E + "3320.1"), M + "2.2.1.2.9": "EPON0/1:1", M + "2.2.1.8.9": 1},
                   [onu("9", "unknown", 14, temperature=40)]),
    "bdcom-gpon": (under(E + "3320.10.3", _3_1_4_9=0, _1_1_35_9=1, _3_1_4_10=0, _1_1_35_10=6), [onu("9", "off"), onu("10", "unknown")]),
    "fiberhome": (under(E + "5875.800.3", _10_1_1_11_7=1, _9_3_3_1_9_7=1234, _10_1_1_11_8=0), [onu("7", "on", 12.34), onu("8", "unknown")]),
    "nokia-isam": (under(M + "2.2.1", _2_1="x ONT", _3_1=270, _8_1=1, _2_2="x UNI", _3_2=270, _8_2=1) | under(E + "637.61.1.56.5.1", _8_4_1="21.5 mA", _8_4_2="not-available")
                   | {M + "1.2.0": (ber.OID, E + "637.61.1")}, [onu("1", "on"), port("4.1", "on", 21.5)]),
    "calix-axos": (under(E + "6321.1.2.4.2", _6_1_1_4_1=1, _6_1_1_5_1=1, _4_2_1_5_1=24500), [onu("1", "on"), port("port1", "on", 24.5)]),
    "calix-exa": (under(E + "6321.1.2.2.2.1", _10_1_1_4_7=5, _10_1_1_5_7=1, _6_2_1_6_1_1_1=18000), [port("1.1.1", "on", 18), onu("7", "off")]),
    "adtran-gpon": (under(E + "664.6.10000.76.1.1.3.1.1", _7_3=4, _37_3=0, _36_3=127), [onu("3", "on", temperature=None)]),
    "parks": (under(E + "50224.3.12", _2_1_4_7=1, _3_1_6_7_0_1=1100), [onu("7", "on", 11)]),
    "dasan": (under(E + "6296.101.23", _3_1_1_2_1_1=3, _6_6_1_1_18_1_1_1="14.2"), [onu("1.1", "on", 14.2)]),
    "rfc7460": (under(M + "229.1.2.1", _9_1=1028, _9_2=257, _9_3=521), [radio("1", "sleep"), radio("2", "off"), radio("3", "unknown")]),
    "cisco-energywise": (under(E + "9.9.683.1.6.1", _10_1=3), [other("other")("1", "sleep")]),
    "alvarion": (under(E + "12394.1.2.13.1.1", _4_1=1, _5_1=0), [radio("1", "on", temperature=None)]),
    "baicells": (under(E + "53058", _270_1_1_0=0, _100_4_0="B1"), [radio("", "sleep", serial="B1")]),
    "cisco-sensors": (sensor(E + "9.9.91.1.1.1.1", 1, "Te1/1 Bias Current", 5, 712) | sensor(M + "99.1.1.1", 1, "Te1/1 Bias Current", 5, 712)
                      | sensor(E + "9.9.91.1.1.1.1", 2, "Te1/2 Bias Current", 8, -866597556) | sensor(E + "9.9.91.1.1.1.1", 3, "PSU current", 5, 300)
                      | sensor(E + "9.9.91.1.1.1.1", 4, "Te1/4 Bias Current", 5, 999, status=2),
                      [transceiver("1", "on", 7.12, serial="XC1"), transceiver("4", "unknown")]),
    "juniper-dom": (under(E + "2636.3.60.1", _1_1_1_6_1=6500, _1_1_1_6_2=0, _1_1_1_6_3=0, _2_1_1_7_1_0=6500, _2_1_1_7_3_0=7000, _2_1_1_7_3_1=7100),
                    [transceiver("1", "on", 6.5), transceiver("3", "on", 7, 7.1)]),
}

LOOK_ALIKES = {
    "a Volius receiver": {M + "1.2.0": (ber.OID, E + "34652"), E + "34652.2.10.2.0": "R1", E + "34652.4.1.0": 1},
    "an NSCRTV receiver": {M + "1.2.0": (ber.OID, E + "17409.1"), E + "17409.1.3.3.2.2.1.5.1": "R2", E + "17409.1.10.5.1.2.1": -20},
    "a Baicells modem": {M + "1.2.0": (ber.OID, E + "8072.3.2.10"), E + "53058.100.4.0": "M1"},
    "a router": {M + "131.1.1.1.3.1": 3, M + "2.2.1.2.1": "Gi0/0", M + "2.2.1.8.1": 5},
}


def test_each_family_is_detected_and_decoded(daemon, new_agent):
    walks = {name: walk for name, (walk, _) in FAMILIES.items()} | LOOK_ALIKES
    daemon.configure([{"name": name, "address": new_agent(walk).address} for name, walk in walks.items()],
                     poll={"state_interval": "1h", "current_interval": "1h"}).start()
    until(lambda: daemon.get("status")["agents_answering"] == len(walks))
    for name, (_, wanted) in FAMILIES.items():
        found = [{**(device["lasers"] or [{}])[0], **device, "id": device["id"].replace(name, "a"),
                  "currents": [laser["current"] for laser in device["lasers"]]} for device in daemon.devices(agent=name).values()]
        assert len(found) == len(wanted), name
        assert [{key: got[key] for key in want} for got, want in zip(found, wanted)] == wanted, name
        assert daemon.agent(name)["profiles"] == [name]
    for name in LOOK_ALIKES:
        assert (daemon.agent(name)["devices"], "no profile matches" in daemon.agent(name)["last_error"]) == (0, True), name


def test_entity_state_is_used_where_it_is_named(daemon, new_agent):
    daemon.configure([{"name": "a", "address": new_agent(LOOK_ALIKES["a router"]).address, "profile": "entity-state"}]).start()
    assert daemon.await_state("a:1", "on")["kind"] == "base-station"


def test_an_end_of_life_flag_raises_wear_without_a_current(daemon, new_agent):
    flag = E + "4515.1.9.1.1.1.6.7"
    agent = new_agent({E + "4515.1.9.1.1.1.5.7": 1, flag: 4096 + 8})
    daemon.configure([{"name": "a", "address": agent.address}]).start()
    assert until(daemon.alarms)["a:7", "laser-wear"]["severity"] == "major"
    agent.set({flag: 1})
    until(lambda: not daemon.alarms())


def test_the_table_of_equipment_is_up_to_date():
    made = subprocess.run([sys.executable, ROOT / "tools/equipment-table.py"], capture_output=True, text=True, check=True).stdout
    assert made == (ROOT / "docs/equipment.md").read_text(), "run tools/equipment-table.py > docs/equipment.md"


def test_a_detection_that_breaks_off_lists_nothing_twice(daemon, new_agent):
    rival = ber.arcs(E + "2636.3.60.1.1.1.1.6")
    agent = new_agent(sensor(M + "99.1.1.1", 9, "bias", 5, 650) | {E + "2636.3.60.1.1.1.1.6.1": 6500})
    agent.meddle = lambda request, bindings: None if rival in request.names else bindings
    daemon.configure([{"name": "a", "address": agent.address}], poll={"timeout": "0.3s", "retries": 0}).start().await_polls(0)
    agent.meddle = lambda request, bindings: bindings
    daemon.await_state("a:1", "on")
    assert daemon.agent("a")["profiles"] == ["juniper-dom"]
