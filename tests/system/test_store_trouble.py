"""A database that vanishes, is damaged or may not be written. The data is made up."""
import concurrent.futures
import contextlib
import errno
import os
import shutil
import signal
import sqlite3
import stat
import subprocess
import tempfile
from pathlib import Path

import pytest

from harness import BUILD, run, until

WORN = 45
NOBODY = 65534
PAGE = 4096


@pytest.fixture
def path(daemon):
    """The database has a directory of its own, and so has whatever is saved in $TMPDIR."""
    for name in "state", "tmp":
        (daemon.folder / name).mkdir()
    daemon.forged, daemon.environment = True, {"TMPDIR": str(daemon.folder / "tmp")}
    daemon.configure(database="state/lifetimed.db")
    return daemon.folder / "state/lifetimed.db"


def start(daemon, wrapper=()):
    daemon.start(wrapper)
    daemon.token = (daemon.folder / "state/lifetimed.db.token").read_text().strip()
    return daemon


def beside(path, suffix):
    return path.with_name(path.name + suffix)


def storage(daemon):
    return daemon.alarms().get(("lifetimed", "storage"))


def await_storage(daemon, words):
    return until(lambda: (alarm := storage(daemon)) and words in alarm["text"] and alarm)


@contextlib.contextmanager
def paused(daemon):
    """Several steps happen as one, as far as the daemon can tell."""
    daemon.process.send_signal(signal.SIGSTOP)
    os.waitpid(daemon.process.pid, os.WUNTRACED)
    yield
    daemon.process.send_signal(signal.SIGCONT)


def refusal(daemon):
    result = run("lifetimed", "-c", daemon.path)
    assert result.returncode == 1
    return result.stderr


MISHAPS = {
    "deleted": (lambda path: path.unlink(), "deleted or moved"),
    "renamed": (lambda path: path.rename(beside(path, ".old")), "deleted or moved"),
    "directory": (lambda path: shutil.rmtree(path.parent), "deleted or moved"),
    "log": (lambda path: beside(path, "-wal").unlink(), "-wal or -shm file deleted"),
    "cut-while-all-is-in-the-log": (lambda path: os.truncate(path, 0), "truncated"),
}


@pytest.mark.parametrize("name", MISHAPS)
def test_a_database_that_vanishes_is_saved_again(daemon, path, hook, name):
    mishap, words = MISHAPS[name]
    start(daemon.configure(database="state/lifetimed.db", notify=[hook.setting()])).read({"before": WORN})
    if not name.startswith("cut"):
        daemon.stop()
        start(daemon)
    first = daemon.alarms()["before", "laser-wear"]
    with paused(daemon):
        mishap(path)
    daemon.post(f"alarms/{first['id']}/ack")
    daemon.read({"after": WORN})
    assert "nothing lost" in await_storage(daemon, words)["text"]
    assert daemon.get("verify")["findings"] == [] and "after" in daemon.export("readings")
    assert beside(path, ".token").read_text().strip() == daemon.token
    assert "in use by another lifetimed" in refusal(daemon)
    until(lambda: ("lifetimed", "raised", "major") in hook.news())

    daemon.kill()
    alarms = start(daemon).alarms()
    assert set(daemon.devices()) == {"before", "after"} and alarms["before", "laser-wear"]["operator_state"] == "ack"
    assert words in alarms["lifetimed", "storage"]["text"] and daemon.verify(path) == []
    assert beside(path, ".state").exists() and ",restored," not in daemon.export("events")


def test_a_deletion_is_noticed_unasked_and_stands_until_it_is_acknowledged(daemon, path, hook):
    real = daemon.folder / "real.db"
    path.symlink_to(real)
    start(daemon.configure(database="state/lifetimed.db", notify=[hook.setting()])).read({"d": 35})
    real.unlink()
    assert hook.news(1) == [("lifetimed", "raised", "major")]
    assert path.is_symlink() and daemon.verify(real) == [] and daemon.get("status")["store"]["ok"]
    daemon.post(f"alarms/{storage(daemon)['id']}/ack")
    assert hook.news(2)[1] == ("lifetimed", "cleared", "major")


def test_a_deletion_just_before_a_stop_loses_nothing(daemon, path):
    start(daemon).read({"d": 35})
    path.unlink()
    daemon.stop()
    assert list(start(daemon).devices()) == ["d"]


def test_a_file_that_takes_the_databases_place_is_left_alone(daemon, path):
    start(daemon).read({"old": 35})
    daemon.ctl("backup", daemon.folder / "backup.db").check_returncode()
    theirs = (daemon.folder / "backup.db").read_bytes()
    daemon.read({"before": 35})
    (daemon.folder / "backup.db").rename(path)
    daemon.read({"after": 35})
    rescued = beside(path, ".rescued")
    assert f"move {rescued} to {path}" in await_storage(daemon, "replaced by another file")["text"]
    assert "NEEDS ATTENTION" in daemon.ctl("status").stdout and "lifetimed_store_ok 0" in daemon.text("/metrics")
    assert "after" in daemon.export("readings") and daemon.get("devices/after/history")
    daemon.stop()
    assert path.read_bytes() == theirs and not beside(path, "-wal").exists()

    assert list(start(daemon).devices()) == ["old"] and f"{rescued} holds the history" in daemon.log()
    daemon.stop()
    rescued.rename(path)
    assert set(start(daemon).devices()) == {"old", "before", "after"} and daemon.verify(path) == []
    await_storage(daemon, "not the file that lifetimed last ran on")


@pytest.mark.parametrize("overwritten", [False, True])
def test_a_database_whose_pages_are_gone_takes_no_more_changes(daemon, path, hook, overwritten):
    start(daemon.configure(database="state/lifetimed.db", notify=[hook.setting()]))
    daemon.ctl("backup", daemon.folder / "backup.db").check_returncode()
    daemon.upload("time,device,current\n" + "".join(f"{1600000000 + 60 * n},d,35\n" for n in range(3000)))
    daemon.stop()
    start(daemon).alarms()
    content = (daemon.folder / "backup.db").read_bytes() if overwritten else b""
    with paused(daemon):
        path.write_bytes(content)
    assert daemon.request("/api/v1/shelves", "POST", {"device": "d"})[0] == 503
    assert "restore a backup" in await_storage(daemon, "overwritten")["text"]
    assert hook.news(1) == [("lifetimed", "raised", "major")] and daemon.request("/api/v1/backup")[0] == 503
    daemon.process.terminate()
    assert daemon.process.wait() == 1 and path.read_bytes() == content
    daemon.process = None
    if overwritten:
        assert start(daemon).devices() == {} and daemon.verify(path) == []
    else:
        assert "is empty" in refusal(daemon)


def test_a_plain_copy_that_is_written_over_a_young_database_is_noticed(daemon, path, other_daemon):
    other_daemon.configure().start().stop()
    theirs = (other_daemon.folder / "lifetimed.db").read_bytes()
    start(daemon).read({"d": 35})
    with paused(daemon):
        path.write_bytes(theirs)
    assert "nothing lost" in await_storage(daemon, "was overwritten")["text"]
    daemon.stop()
    assert path.read_bytes() == theirs and daemon.verify(beside(path, ".rescued")) == []


def test_a_directory_that_cannot_be_made_again_leaves_a_way_to_a_backup(daemon, path):
    start(daemon).read({"d": 35})
    with paused(daemon):
        shutil.rmtree(path.parent)
        path.parent.write_text("not a directory")
    assert str(daemon.folder / "tmp") in await_storage(daemon, "lifetimectl backup")["text"]
    daemon.token = next(daemon.folder.glob("tmp/*/lifetimed.db.token")).read_text().strip()
    daemon.read({"e": 35})
    daemon.ctl("backup", daemon.folder / "backup.db").check_returncode()
    daemon.stop()
    path.parent.unlink()
    path.parent.mkdir()
    shutil.copy(daemon.folder / "backup.db", path)
    assert set(start(daemon).devices()) == {"d", "e"}


def test_a_copy_that_finds_no_room_is_tried_again(daemon, path):
    knobs = daemon.rig()
    daemon.environment["TMPDIR"] = str(daemon.folder / "tmp")
    start(daemon).read({"d": 35})
    knobs.refused = 10 ** 9
    path.unlink()
    assert daemon.request("/api/v1/shelves", "POST", {"device": "d"})[0] == 503
    assert "free disk space" in await_storage(daemon, "Do not stop lifetimed")["text"]
    knobs.refused = 0
    await_storage(daemon, "nothing lost")
    daemon.kill()
    assert list(start(daemon).devices()) == ["d"] and list((daemon.folder / "tmp").iterdir()) == []


def test_another_programs_checkpoint_and_vacuum_are_no_trouble(daemon, path):
    start(daemon).read({"d": 35})
    inode = path.stat().st_ino
    with contextlib.closing(sqlite3.connect(path, isolation_level=None, timeout=60)) as db:
        for sql in "CREATE TABLE big AS SELECT zeroblob(500000)", "DROP TABLE big", "VACUUM":
            db.execute(sql)
            until(lambda: db.execute("PRAGMA wal_checkpoint(TRUNCATE)").fetchone()[0] == 0)
            daemon.alarms()
            assert daemon.get("status")["store"]["ok"] and path.stat().st_ino == inode


@pytest.mark.parametrize("lost", [[], [".state"]], ids=["now", "release-0.1.0"])
def test_an_emptied_database_is_refused(daemon, path, lost):
    start(daemon).read({"d": 35})
    daemon.stop()
    os.truncate(path, 0)
    for suffix in lost:
        beside(path, suffix).unlink()
    message = refusal(daemon)
    assert "is empty" in message and "restore" in message and "start afresh" in message and path.stat().st_size == 0
    path.unlink()
    assert start(daemon).devices() == {}


def test_a_missing_database_starts_afresh_with_an_alarm(daemon, path, hook):
    start(daemon.configure(database="state/lifetimed.db", notify=[hook.setting()])).read({"d": WORN})
    daemon.await_delivery()
    daemon.kill()
    path.unlink()
    log = beside(path, "-wal").read_bytes()
    assert "started afresh" in await_storage(start(daemon), "was missing")["text"]
    assert hook.news(3) == [("d", "raised", "major"), ("d", "cleared", "major"), ("lifetimed", "raised", "major")]
    assert [(body["sequence"], body["id"]) for body in hook.bodies()] == [(1, 1), (2, 1), (3, 2)]
    assert beside(path, ".orphan-wal").read_bytes() == log


def crash_after_a_change(daemon):
    """The device "old" is then in the database, and "new" only in its log."""
    start(daemon).read({"old": 35})
    daemon.stop()
    start(daemon).read({"new": 35})
    daemon.kill()


def test_a_log_that_is_deleted_after_a_crash_raises_the_alarm(daemon, path):
    crash_after_a_change(daemon)
    beside(path, "-wal").unlink()
    await_storage(start(daemon), "-wal file was deleted")
    assert list(daemon.devices()) == ["old"]


def test_the_alarm_says_how_to_reunite_a_moved_database_with_its_log(daemon, path):
    crash_after_a_change(daemon)
    beside(path, ".orphan-wal").write_text("of an earlier mishap")
    moved, orphan = path.rename(daemon.folder / "moved.db"), beside(path, ".orphan-wal.2")
    assert f"rename that file to {path}-wal" in await_storage(start(daemon), f"latest changes are in {orphan}")["text"]
    daemon.stop()
    moved.rename(path)
    orphan.rename(beside(path, "-wal"))
    assert set(start(daemon).devices()) == {"old", "new"} and daemon.verify(path) == []
    await_storage(daemon, "not the file that lifetimed last ran on")


def test_a_stale_log_is_kept_from_a_backup_that_was_copied_over_the_database(daemon, path):
    start(daemon).read({"saved": 35})
    daemon.ctl("backup", daemon.folder / "backup.db").check_returncode()
    daemon.stop()
    crash_after_a_change(daemon)
    shutil.copyfile(daemon.folder / "backup.db", path)
    assert list(start(daemon).devices()) == ["saved"] and daemon.get("verify")["findings"] == []
    assert f"set aside as {path}.orphan-wal" in daemon.export("events") and daemon.get("status")["store"]["ok"]


@pytest.mark.parametrize("fate", ["moved back", "deleted", "left"])
def test_the_log_of_a_rescued_database_goes_only_to_that_database(daemon, path, fate):
    start(daemon).read({"old": 35})
    daemon.stop()
    copy, rescued = shutil.copy(path, daemon.folder / "copy.db"), beside(path, ".rescued")
    start(daemon)
    os.rename(copy, path)
    await_storage(daemon, "replaced by another file")
    daemon.read({"new": 35})
    daemon.kill()
    if fate == "moved back":
        rescued.rename(path)
        assert set(start(daemon).devices()) == {"old", "new"} and ",restored," not in daemon.export("events")
        assert list(path.parent.glob("*.rescued*")) == []
        until(lambda: not storage(daemon))
    else:
        if fate == "deleted":
            rescued.unlink()
        await_storage(start(daemon), "not the file" if fate == "deleted" else f"last ran on {rescued}")
        assert list(daemon.devices()) == ["old"]
    assert daemon.verify(path) == []


def test_the_state_file_is_followed_when_its_directory_is_moved_and_cannot_be_made_again(daemon, path, hook):
    start(daemon.configure(database="state/lifetimed.db", notify=[hook.setting()])).read({"before": WORN})
    with paused(daemon):
        moved = path.parent.rename(daemon.folder / "moved")
        path.parent.write_text("not a directory")
    await_storage(daemon, "lifetimectl backup")
    daemon.read({"lost": WORN})
    daemon.await_delivery()
    daemon.stop()
    path.parent.unlink()
    moved.rename(path.parent)
    await_storage(start(daemon), f"last ran on {daemon.folder}/tmp/lifetimed-rescued-")
    daemon.read({"after": WORN})
    daemon.await_delivery()
    bodies = hook.bodies()
    assert [body["sequence"] for body in bodies] == list(range(1, len(bodies) + 1)) and ("lost", "cleared", "major") in hook.news()
    assert len({body["id"] for body in bodies}) == len({body["resource"] for body in bodies}) == 4


def test_an_import_that_waits_for_the_store_survives_the_deletion_of_the_directory(daemon, path):
    def import_and_delete():
        until(lambda: daemon.get("status")["store"]["ok"])
        with contextlib.closing(sqlite3.connect(path, isolation_level=None, timeout=60)) as other:
            other.execute("BEGIN IMMEDIATE")
            _, answer = daemon.request("/api/v1/import", "POST", b"time,device,current\n1700000000,staged,35\n")
            if "the file is kept only if" not in answer["error"]:
                return False  # Another write has met the lock first.
            with paused(daemon):
                shutil.rmtree(path.parent)
            return until(lambda: daemon.get("status")["store"]["ok"])

    start(daemon).alarms()
    until(import_and_delete)
    assert "staged" in daemon.export("readings") and daemon.verify(path) == [] and list(path.parent.glob("*.import-*")) == []


def test_an_import_whose_stage_is_deleted_while_it_is_read_fails_cleanly(daemon, path):
    text = "time,device,current\n" + "".join(f"{1600000000 + 60 * n},d,35\n" for n in range(50000))
    start(daemon)
    with concurrent.futures.ThreadPoolExecutor() as pool:
        answer = pool.submit(daemon.request, "/api/v1/import", "POST", text.encode())
        until(lambda: answer.done() or daemon.get("status")["import_rows"])
        with paused(daemon):
            shutil.rmtree(path.parent)
        status, _ = answer.result()
    await_storage(daemon, "nothing lost")
    daemon.read({"later": 35})
    assert (status, set(daemon.devices())) in [(503, {"later"}), (200, {"d", "later"})] and daemon.verify(path) == []


def test_a_new_installation_starts_on_an_empty_file(daemon, path):
    path.touch()
    beside(path, ".lock").touch()  # as a kill in the first start leaves it
    assert start(daemon).get("status")["store"]["ok"] and ",restored," not in daemon.export("events")


def damage(path, table):
    """Overwrites the first page of a table or an index."""
    with contextlib.closing(sqlite3.connect(path, timeout=60)) as db:
        until(lambda: db.execute("PRAGMA wal_checkpoint(TRUNCATE)").fetchone()[0] == 0)
        (page,), = db.execute("SELECT rootpage FROM sqlite_master WHERE name = ?", [table])
    with open(path, "r+b") as file:
        file.seek((page - 1) * PAGE)
        file.write(b"\xa5" * PAGE)


def test_damage_that_nobody_reads_is_found_and_outlasts_a_restart(daemon, path, hook):
    start(daemon.configure(database="state/lifetimed.db", notify=[hook.setting()])).stop()
    damage(path, "rescalings")
    text = await_storage(start(daemon), "is damaged")["text"]
    assert "restore a backup" in text and "disk space" not in text and not daemon.get("status")["store"]["ok"]
    daemon.await_delivery()
    daemon.stop()
    start(daemon)
    until(lambda: daemon.alarms() and not daemon.get("status")["store"]["ok"])
    assert hook.news() == [("lifetimed", "raised", "major")]


def test_damage_that_a_read_meets_raises_the_alarm(daemon, path):
    start(daemon).read({"d": 35})
    damage(path, "imported_readings")
    status, answer = daemon.request("/api/v1/export?what=readings")
    assert status == 503 and "malformed; restore it from a backup" in answer["error"]
    await_storage(daemon, "is damaged")


def test_damage_that_a_write_meets_is_not_blamed_on_the_disk(daemon, path):
    start(daemon).read({"d": 35})
    daemon.stop()
    damage(path, "events_by_resource")
    assert start(daemon).request("/api/v1/shelves", "POST", {"device": "d"})[0] == 503
    error = daemon.get("status")["store"]["error"]
    assert "is damaged, and cannot be written" in error and "restore a backup" in error and "do not restart" not in error
    daemon.kill()


def test_each_failed_write_has_its_own_remedy(daemon, path):
    def error_of_a_change():
        assert daemon.request("/api/v1/shelves", "POST", {"device": "d"})[0] == 503
        return daemon.get("status")["store"]["error"]

    knobs = daemon.rig()
    start(daemon).read({"d": 35})
    with contextlib.closing(sqlite3.connect(path, isolation_level=None, timeout=60)) as other:
        other.execute("BEGIN IMMEDIATE")
        assert "locked. To fix this, end the program" in error_of_a_change()
        knobs.refused = 10 ** 9
    until(lambda: "disk is full. To fix this, free disk space" in error_of_a_change())
    knobs.write_error = errno.EIO
    until(lambda: "I/O error" in (error := error_of_a_change()) and "kernel's log" in error and "disk space" not in error)
    knobs.refused = 0
    until(lambda: daemon.alarms() is not None and daemon.get("status")["store"]["ok"])


@pytest.fixture
def unprivileged(daemon, path):
    """Moves the installation to where the user nobody can run it, and gives the wrapper and the database."""
    if os.geteuid() != 0:
        pytest.skip("only root can give files to another user")
    wrapper = ["setpriv", f"--reuid={NOBODY}", f"--regid={NOBODY}", "--clear-groups"]
    if subprocess.run([*wrapper, "test", "-x", BUILD / "lifetimed"]).returncode != 0:
        pytest.skip("the user nobody cannot reach the build directory")
    with tempfile.TemporaryDirectory(prefix="lifetimed-test-") as folder:
        daemon.folder, daemon.path = Path(folder), Path(folder, "lifetimed.yaml")
        daemon.folder.chmod(0o755)
        (daemon.folder / "state").mkdir()
        os.chown(daemon.folder / "state", NOBODY, NOBODY)
        daemon.configure(database="state/lifetimed.db")
        yield wrapper, daemon.folder / "state/lifetimed.db"
        daemon.stop()


def test_a_database_owned_by_root_is_named_and_nothing_is_lost(daemon, unprivileged):
    wrapper, path = unprivileged
    start(daemon, wrapper).stop()
    os.chown(path, 0, 0)
    path.chmod(0o644)
    start(daemon, wrapper)
    assert daemon.request("/api/v1/shelves", "POST", {"type": "laser-wear"})[0] == 503
    text = await_storage(daemon, f"{path} is owned by root")["text"]
    assert f"chown nobody {path}*" in text and "disk space" not in text
    os.chown(path, NOBODY, NOBODY)
    until(lambda: not storage(daemon))
    daemon.kill()
    assert len(start(daemon, wrapper).get("shelves")["shelves"]) == 1


def test_permissions_are_watched_while_running_and_explained_at_the_start(daemon, unprivileged):
    wrapper, path = unprivileged
    start(daemon, wrapper)
    for file, owner, mode, words in [(beside(path, "-wal"), 0, 0o600, "-wal is owned by root"), (path, NOBODY, 0o400, "chmod u+rw"),
                                     (path.parent, 0, 0o755, f"chown nobody {path.parent}`")]:
        before = file.stat()
        os.chown(file, owner, owner)
        file.chmod(mode)
        until(lambda: daemon.alarms() is not None and words in (daemon.get("status")["store"]["error"] or ""))
        os.chown(file, before.st_uid, before.st_gid)
        file.chmod(stat.S_IMODE(before.st_mode))
    daemon.stop()
    for file, mode in (path, 0o600), (path.parent, 0o755):
        os.chown(file, 0, 0)
        file.chmod(mode)
        daemon.spawn(wrapper)
        assert daemon.process.wait() == 1 and f"{file} is owned by root" in daemon.log().splitlines()[-1]
        daemon.process = None
        os.chown(file, NOBODY, NOBODY)
