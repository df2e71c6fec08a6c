"""Backups, and what the NMS hears after a restore. The data is made up."""
import contextlib
import http.server
import os
import re
import shutil
import sqlite3
import stat
import subprocess
import threading

import pytest

from harness import BUILD, ROOT, row, run, until
from receivers import Alertmanager, Snmptrapd

FINE, WORN, AT_MAX = 35, 45, 55


def back_up(daemon, name="backup.db"):
    daemon.ctl("backup", daemon.folder / name).check_returncode()
    return daemon.folder / name


def restore(daemon, backup):
    """Runs the manual's own commands, with this test's paths and user, and starts the daemon."""
    daemon.stop()
    section = (ROOT / "docs/audit.md").read_text().split("### Restoring")[1].split("\n#")[0]
    script = "\n".join(re.findall(r"^    (.*)", section, re.M))
    for theirs, ours in {"/backups/lifetimed.db": backup, "/var/lib/lifetimed": daemon.folder, "systemctl": "true",
                         "-o lifetimed -g lifetimed": ""}.items():
        script = script.replace(theirs, str(ours))
    result = subprocess.run(["sh", "-c", script], env={**os.environ, "PATH": f"{BUILD}:{os.environ['PATH']}"}, capture_output=True)
    daemon.start().as_admin()
    return result.returncode


def assert_in_step(daemon, hook):
    """Replays the messages as an NMS would. No number may have two meanings."""
    daemon.alarms()
    daemon.await_delivery()
    raised, by_sequence, by_id = {}, {}, {}
    for body in hook.bodies():
        key = body["resource"], body["type"]
        assert by_sequence.setdefault(body["sequence"], body) == body and by_id.setdefault(body["id"], key) == key
        raised[key] = None if body["event"] == "cleared" else (body["id"], body["severity"])
    assert list(by_sequence) == sorted(by_sequence)
    assert {key: value for key, value in raised.items() if value} == {key: (alarm["id"], alarm["severity"]) for key, alarm in daemon.alarms().items()}
    return list(by_sequence)


def restores(daemon):
    return [event["text"] for event in daemon.export("events", format="jsonl") if event["type"] == "restored"]


@pytest.fixture
def noc(daemon, hook):
    return daemon.configure(notify=[hook.setting()]).start().as_admin()


@pytest.mark.parametrize("kind", ["backup", "copy of the stopped daemon's file"])
def test_a_restore_reuses_no_number_and_brings_the_nms_in_step(noc, hook, kind):
    noc.read({"stays": WORN, "mended": WORN, "worse": WORN, "returns": WORN})
    noc.read({"returns": FINE})
    noc.await_delivery()
    if kind == "backup":
        backup = back_up(noc)
    else:
        noc.stop()
        backup = shutil.copy(noc.folder / "lifetimed.db", noc.folder / "backup.db")
        noc.start()
    noc.read({"mended": FINE, "worse": AT_MAX, "returns": WORN, "later": WORN})
    later = noc.alarms()["later", "laser-wear"]["id"]
    heard = len(assert_in_step(noc, hook))

    assert restore(noc, backup) == 0
    if kind != "backup":
        until(lambda: noc.alarms().get(("lifetimed", "storage")))
    assert_in_step(noc, hook)
    news = [item for item in hook.news()[heard:] if kind == "backup" or item[0] != "lifetimed"]
    assert sorted(news) == [("later", "cleared", "major"), ("mended", "raised", "major"),
                                           ("returns", "cleared", "major"), ("worse", "changed", "major")]
    noc.read({"new": WORN})
    noc.kill()
    noc.start().read({"later": WORN})
    sequences = assert_in_step(noc, hook)
    assert sequences == list(range(1, len(sequences) + 1)), "nothing was lost, so there is no gap"
    assert noc.get(f"alarms/{later}")["resource"] == "later" and len(restores(noc)) == 1

    assert restore(noc, backup) == 0
    noc.read({"newer": WORN})
    if kind != "backup":
        until(lambda: noc.alarms().get(("lifetimed", "storage")))
    assert_in_step(noc, hook)


def test_messages_that_waited_in_the_backup_are_not_sent_again(noc, hook):
    hook.status = 500
    noc.read({"d": WORN})
    backup = back_up(noc)
    hook.status = 200
    noc.reload()
    noc.await_delivery()
    restore(noc, backup)
    assert assert_in_step(noc, hook) == [1] and len(hook.bodies()) == 1 and len(restores(noc)) == 1


def test_messages_that_are_lost_with_the_database_leave_a_gap(noc, hook):
    noc.read({"clear-lost": WORN})
    noc.await_delivery()
    hook.status = 500
    noc.read({"clear-lost": FINE, "raise-lost": WORN})
    backup = back_up(noc)
    noc.read({"unheard": WORN})
    noc.stop()
    hook.status = 200
    restore(noc, backup)
    assert assert_in_step(noc, hook)[:2] == [1, 5]


def test_a_destination_that_was_added_after_the_backup_gets_its_clears(daemon, hook):
    backup = back_up(daemon.configure().start().as_admin())
    daemon.configure(notify=[hook.setting()]).reload()
    daemon.read({"d": WORN})
    daemon.await_delivery()
    restore(daemon, backup)
    assert assert_in_step(daemon, hook) == [1, 2]


def test_what_was_sent_while_the_store_was_locked_is_cleared_after_a_crash(noc, hook):
    noc.read({"d": FINE})
    with contextlib.closing(sqlite3.connect(noc.folder / "lifetimed.db", isolation_level=None, timeout=60)) as other:
        other.execute("BEGIN IMMEDIATE")
        assert noc.request("/api/v1/shelves", "POST", {"device": "d"})[0] == 503
        assert hook.news(1) == [("lifetimed", "raised", "major")]
        noc.kill()
    noc.start().read({"d": WORN})
    assert "stopped while it could not write" in until(lambda: noc.alarms().get(("lifetimed", "storage")))["text"]
    assert assert_in_step(noc, hook) == [1, 2, 3, 4]


@pytest.mark.parametrize("has_run", [False, True], ids=["bare", "started-by-the-package"])
def test_on_a_new_machine_the_numbers_jump_ahead(noc, other_daemon, hook, has_run):
    noc.read({"stays": WORN, "mended": WORN})
    backup = back_up(noc)
    noc.read({"mended": FINE, "later": WORN})
    heard = len(assert_in_step(noc, hook))
    noc.stop()

    new = other_daemon.configure(notify=[hook.setting()])
    if has_run:
        new.start()
    restore(new, backup)
    assert "cannot clear the alarms" in until(lambda: new.alarms().get(("lifetimed", "storage")))["text"]
    new.stop()
    new.start().read({"new": WORN})
    new.await_delivery()
    after = hook.bodies()[heard:]
    assert {(body["resource"], body["event"]) for body in after} == {(name, "raised") for name in ("stays", "mended", "lifetimed", "new")}
    assert all(10 ** 7 < body["sequence"] < 10 ** 8 for body in after) and 10 ** 6 < after[-1]["id"] < 10 ** 7
    assert new.ctl("ack", after[-1]["id"]).returncode == 0 and str(after[-1]["id"]) in new.ctl("alarms").stdout
    assert len(restores(new)) == 1 and new.verify() == []


@pytest.mark.parametrize("content", [None, b"", b"rubbish" * 1000], ids=["deleted", "empty", "damaged"])
def test_a_lost_state_file_is_written_anew(noc, hook, content):
    def spoil():
        state.unlink() if content is None else state.write_bytes(content)

    state, backup = noc.folder / "lifetimed.db.state", back_up(noc)
    noc.read({"a": WORN})
    noc.await_delivery()
    noc.stop()
    spoil()
    noc.start().read({"b": WORN})
    noc.await_delivery()
    noc.alarms()
    spoil()
    noc.read({"c": WORN})
    noc.await_delivery()
    assert restores(noc) == []
    restore(noc, backup)
    assert assert_in_step(noc, hook) == [1, 2, 3, 4, 5, 6]


def test_snmptrapd_and_alertmanager_see_the_clear(daemon, hook, closing, new_agent):
    trapd, alertmanager, agent = closing(Snmptrapd()), closing(Alertmanager(hook)), new_agent(row(1, current=45000))
    notify = [{"type": "inform", "address": trapd.address, "credentials": "noc"}, {"type": "alertmanager", "url": f"http://{alertmanager.address}"}]
    settings = {"notify": notify, "credentials": {"default": {"community": "public"}, "noc": {"community": "public"}}}
    backup = back_up(daemon.configure(**settings).start().as_admin())
    daemon.configure([{"name": "a", "address": agent.address, "profile": "test", "model": "limited", "labels": {"site": "ams"}}],
                     poll={"state_interval": "1s"}, **settings).reload()
    until(alertmanager.firing)
    daemon.await_delivery()
    restore(daemon.configure(**settings), backup)
    until(lambda: not alertmanager.firing())
    (raised,), (cleared,) = trapd.received("lifetimedAlarmRaised"), until(lambda: trapd.received("lifetimedAlarmCleared"))
    assert [cleared[key] for key in ("lifetimedAlarmId", "lifetimedResource", "lifetimedSequence")] == [raised["lifetimedAlarmId"], raised["lifetimedResource"], "2"]


def test_the_manuals_restore_keeps_the_present_database(noc):
    backup = back_up(noc)
    noc.read({"d": FINE})
    (noc.folder / "bad.db").write_bytes(backup.read_bytes()[:20000])
    assert restore(noc, noc.folder / "bad.db") != 0 and list(noc.devices()) == ["d"]
    assert restore(noc, backup) == 0 and noc.devices() == {}
    aside, = noc.folder.glob("before-restore.*/lifetimed.db")
    assert restore(noc, aside) == 0 and list(noc.devices()) == ["d"]


def test_a_backup_that_fails_its_check_leaves_the_good_one(noc):
    noc.read({"d": WORN})
    backup = back_up(noc)
    good, noc.forged = backup.read_bytes(), True
    noc.sql("UPDATE events SET text = 'forged' WHERE id = 1", "rw")
    result = noc.ctl("backup", backup)
    assert result.returncode == 1 and "NOT INTACT" in result.stdout and "is as it was" in result.stderr
    assert backup.read_bytes() == good and list(noc.folder.glob("backup.db?*")) == []


@pytest.mark.parametrize("how", ["afresh", "older restore"])
def test_a_backup_keeps_a_history_that_it_does_not_continue(noc, how):
    older = back_up(noc, "older.db")
    noc.read({"d": WORN})
    backup = back_up(noc)
    good = backup.read_bytes()
    if how == "afresh":
        noc.stop()
        (noc.folder / "lifetimed.db").unlink()
        noc.start()
    else:
        restore(noc, older)
        back_up(noc, "older.db")
    for n in range(5):
        noc.read({f"longer-than-before-{n}": WORN})
    result = noc.ctl("backup", backup)
    assert result.returncode == 1 and "does not continue" in result.stderr and "Intact" not in result.stdout
    assert backup.read_bytes() == good and list(noc.folder.glob("backup.db?*")) == []
    assert noc.ctl("backup", "--force", backup).returncode == 0 and backup.read_bytes() != good


def test_only_an_empty_file_or_a_backup_is_replaced_by_a_backup_and_no_backup_by_an_export(noc):
    backup, foreign = back_up(noc), noc.folder / "foreign.db"
    with contextlib.closing(sqlite3.connect(foreign)) as db:
        db.execute("CREATE TABLE theirs (x)")
    for *command, path in ["backup", noc.path], ["backup", "--force", foreign], ["export", "events", "--output", backup]:
        before = path.read_bytes()
        result = noc.ctl(*command, path)
        assert result.returncode == 2 and "name another file" in result.stderr and path.read_bytes() == before
    for size in 0, 100, 20000:
        os.truncate(backup, size)
        assert run("lifetimectl", "verify", back_up(noc)).returncode == 0


def test_verify_tells_a_directory_from_a_bundle_and_lists_damage_line_by_line(noc):
    result = run("lifetimectl", "verify", noc.folder)
    assert result.returncode == 1 and "not a bundle" in result.stderr and result.stdout == ""
    backup = back_up(noc)
    with contextlib.closing(sqlite3.connect(backup)) as db:
        db.executescript("DROP VIEW backup_mark; CREATE TABLE a (x); CREATE TABLE b (x); PRAGMA writable_schema = ON; DELETE FROM sqlite_master WHERE name IN ('a', 'b')")
    report = run("lifetimectl", "verify", backup).stdout
    assert report.count("the file is damaged: Page") == 2 and "\\x0a" not in report and "***" not in report


@pytest.mark.parametrize("ending", ["breaks off", "is interrupted"])
def test_a_partial_download_leaves_the_earlier_file(tmp_path, ending):
    begun, done = threading.Semaphore(0), threading.Event()

    class Handler(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            self.wfile.write(b"HTTP/1.0 200 OK\r\nContent-Length: 100000\r\n\r\npart")
            begun.release()
            if ending == "is interrupted":
                done.wait()

    earlier = {"file": b"good", "backup.db": b"SQLite format 3".ljust(68, b"\0") + b"LIFE"}
    for name, content in earlier.items():
        (tmp_path / name).write_bytes(content)
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=[0.05], daemon=True).start()
        commands = [["backup", "backup.db"], ["export", "events", "--output", "file"]] + [["export", "--bundle", "bundle"]] * (ending == "breaks off")
        for command in commands:
            client = subprocess.Popen([BUILD / "lifetimectl", "--url", f"http://127.0.0.1:{server.server_port}", *command], cwd=tmp_path)
            begun.acquire()
            if ending == "is interrupted":
                client.terminate()
            assert client.wait() != 0
        done.set()
        server.shutdown()
    assert {path.name: path.read_bytes() for path in tmp_path.iterdir()} == earlier


def test_backups_are_private_and_spare_the_live_files(noc):
    def mode(name):
        return stat.S_IMODE((noc.folder / name).stat().st_mode)

    noc.read({"d": WORN})
    assert mode(back_up(noc)) == 0o600
    (noc.folder / "backup.db").chmod(0o644)
    assert mode(back_up(noc)) == 0o640
    noc.ctl("export", "--bundle", noc.folder / "bundle").check_returncode()
    assert mode("bundle") & 7 == mode("bundle/lifetimed.db") & 7 == 0

    (noc.folder / "link").symlink_to("lifetimed.db")
    for name in "link", "lifetimed.db", "lifetimed.db-wal", "lifetimed.db.state", "lifetimed.db.token":
        for command in ["backup"], ["export", "events", "--output"]:
            result = noc.ctl(*command, noc.folder / name)
            assert result.returncode == 2 and "daemon's own database" in result.stderr


def test_a_stale_log_beside_the_target_does_not_reach_the_backup(noc):
    noc.read({"d": WORN})
    for suffix in "-wal", "-shm":
        shutil.copy(noc.folder / f"lifetimed.db{suffix}", noc.folder / f"backup.db{suffix}")
    backup = back_up(noc)
    assert list(noc.folder.glob("backup.db?*")) == [] and run("lifetimectl", "verify", backup).returncode == 0
