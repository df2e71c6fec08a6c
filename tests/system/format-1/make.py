"""Made the other files in this directory, with release 0.1.0 (commit 2e27ad9). All of the data is made up.

    LIFETIMED_BUILD=/path/to/that/build python3 -B make.py

Never run it with a later build: the files are evidence of what that release wrote and answered.
"""
import itertools
import json
import shutil
import sqlite3
import sys
import tempfile
from pathlib import Path

HERE = Path(__file__).resolve().parent
sys.path.insert(0, str(HERE.parent))
from agent import Agent  # noqa: E402
from dump import dump  # noqa: E402
from harness import ENTRY, OFF, ON, SLEEP, Daemon, row, rows, until  # noqa: E402
from receivers import Webhook  # noqa: E402
from test_format_1 import DAY, LAST_START, ROUTES, TOPICS, configure, set_clock  # noqa: E402

IMPORT_HEADER = "time,device,kind,model,serial,state,duration,sleep_time,cycles,current,temperature,label_site\n"
FIRST_IMPORT = """\
2026-01-01,amp,edfa,limited,OLD,on,,,,31,30,Zürich
2026-01-05,amp,,,OLD,sleep,,,,,,
2026-01-06,amp,,,OLD,on,,,,32,31,
2026-02-01,amp,,,NEW,on,,,,30.5,29,
2026-02-10,amp,,,NEW,off,,,,,,
2026-02-11,amp,,,NEW,on,,,,310,29.5,
2026-02-20,amp,,,NEW,on,,,,31.25,30,
2026-02-01,onu,onu,limited,U1,,86400,21600,4,33,,Bern
2026-02-02,onu,,,U1,,86400,43200,6,34,,
2026-02-03,onu,,,U1,,,,,5,,
"""
# Corrects a reading and a counter, and shows that the reading of 5 mA was taken asleep.
SECOND_IMPORT = """\
2026-02-11,amp,,,NEW,,,,,31,29.5,
2026-02-02,onu,,,U1,,86400,10800,2,,,
2026-02-03,onu,,,U1,sleep,,,,,,
2026-02-04,onu,,,U1,on,,,,,,
"""


def first_day(daemon, agent, hook):
    daemon.await_devices(4)
    for state, name in (SLEEP, "sleep"), (ON, "on"), (OFF, "off"), (ON, "on"):
        agent.set(row(1, state))
        daemon.await_state("a:1", name)
    agent.set(row(2, current=45000))
    alarm = until(lambda: daemon.alarms().get(("a:2", "laser-wear")))
    hook.news(1)
    daemon.post(f"alarms/{alarm['id']}/ack", reason="spare ordered")
    agent.set(row(3, serial="SN3-B"))
    until(lambda: daemon.device("a:3")["serial"] == "SN3-B")
    daemon.await_polls(1)
    daemon.post("devices/a:4/replace", failed=True, reason="hit by lightning")
    daemon.await_polls(2)
    daemon.await_delivery()


def last_day(daemon, agent, hook):
    daemon.await_polls(2)
    daemon.upload(IMPORT_HEADER + FIRST_IMPORT)
    daemon.upload(IMPORT_HEADER + SECOND_IMPORT)
    assert daemon.request("/api/v1/devices/amp", "PATCH", {"chi": 5, "laser": {"threshold": 38}})[0] == 200
    daemon.read({"shelved": 35})
    daemon.post("shelves", device="shelved", duration="7d", reason="site visit")
    daemon.read({"shelved": 45})
    daemon.await_delivery()
    hook.status = 500
    daemon.read({"undelivered": 55})
    until(lambda: hook.refused)
    until(lambda: not daemon.get("verify")["ledgers_pending"])


def record_history(folder, hook):
    """The time between the two runs is a silence, and the first day's readings get sealed."""
    asleep = itertools.count()
    agent = Agent({**rows([1, 2, 3, 4]), f"{ENTRY}.5.2": lambda: next(asleep) // 3})
    daemon = configure(Daemon(folder), agent, hook, "1s")
    for start, live in (LAST_START - 2 * DAY, first_day), (LAST_START - 600, last_day):
        set_clock(daemon, start)
        try:
            live(daemon.start().as_admin(), agent, hook)
        finally:
            daemon.stop()
    agent.close()


def record_answers(folder, hook):
    """Runs the release on the dump, as the tests run later releases."""
    sqlite3.connect(folder / "lifetimed.db").executescript((HERE / "database.sql").read_text(encoding="utf-8")).connection.close()
    agent = Agent()
    agent.silent = True
    daemon = configure(Daemon(folder), agent, hook)
    report = json.loads(daemon.ctl("--json", "verify", folder / "lifetimed.db").stdout)
    assert report["ok"], report
    set_clock(daemon, LAST_START)
    try:
        daemon.start().as_admin()
        answers = {route: daemon.request(f"/api/v1/{route}")[1] for route in ROUTES}
        daemon.ctl("export", "--bundle", folder / "bundle").check_returncode()
        assert daemon.get("verify")["head"] == report["head"], "the bundle must be of the same rows as the dump"
    finally:
        daemon.stop()
        agent.close()
    for answer in answers.values():
        answer.pop("timeline", None)  # It is long, and the days hold the same figures.
    for topic in TOPICS:
        shutil.copy(folder / "bundle" / f"{topic}.csv", HERE)
    (HERE / "expected.json").write_text(json.dumps({"verify": report, "answers": answers}, indent=1) + "\n")


def main():
    hook = Webhook()
    with tempfile.TemporaryDirectory() as first, tempfile.TemporaryDirectory() as second:
        record_history(Path(first), hook)
        text = dump(Path(first) / "lifetimed.db")
        assert "PRAGMA user_version = 1;" in text, "this build does not write format 1"
        (HERE / "database.sql").write_text(text, encoding="utf-8")
        record_answers(Path(second), hook)
    hook.close()


main()
