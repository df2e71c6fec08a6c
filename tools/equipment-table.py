#!/usr/bin/env python3
"""Prints docs/equipment.md, from the name, description and checked keys of the shipped profiles."""
import re
from pathlib import Path

HEAD = """\
# Equipment

These profiles ship with lifetimed, and detect themselves unless noted.
`lifetimectl probe ADDRESS` shows what they make of your device. Each file starts with its family's
quirks. This page is made by `tools/equipment-table.py`.

No profile has been tried on a live device. **Checked against** says what it was tried on:

- *capture*: a recorded walk of a real device. A walk is one instant and holds only some objects, so
  the rest of the profile, and all that concerns sleep and traps, rests on the MIB.
- *MIB*: the vendor's MIB, and an agent made up from it. Compare its first readings with the
  device's own interface.
- *neither*: what other pollers do.

| Profile | Equipment | Checked against |
|---|---|---|"""

TAIL = """
Only Huawei's ONUs, RFC 7460 and EnergyWise have a state for sleep. On the rest, only loss of power
or shutdown counts as a cycle. An ONU that is online is transmitting, so its current of 0 is taken
as no reading, and not as a failure.

**Base stations.** Ericsson, Nokia and Huawei publish no sleep state over SNMP, and no public MIB of
ZTE's radios is known. If yours has a private one, [write a profile](profiles.md). Otherwise the
time asleep is only in the vendor's performance counters, which you can [import](import.md)."""

CHECKED = {"capture": "capture", "mib": "MIB", "neither": "neither"}


def value_of(key: str, text: str) -> str:
    return re.findall(rf"^{key}: (.*)$", text, re.MULTILINE)[0]


def main() -> None:
    print(HEAD)
    for path in sorted((Path(__file__).resolve().parents[1] / "etc/profiles").glob("*/*.yaml")):
        text = path.read_text()
        print(f"| [{value_of('name', text)}](../etc/profiles/{path.parent.name}/{path.name}) | {value_of('description', text)} "
              f"| {CHECKED[value_of('checked', text)]} |")
    print(TAIL)


if __name__ == "__main__":
    main()
