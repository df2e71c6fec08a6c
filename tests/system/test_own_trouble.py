"""The `config` alarm, and a log that nobody reads."""
import fcntl
import os
import re
import signal
import subprocess
import threading

import pytest

from harness import BUILD, PATIENCE, SLEEP, STATE, row, run, until

CONFIG = ("lifetimed", "config")


def test_a_refused_reload_raises_the_alarm_until_a_reload_succeeds(daemon, hook):
    daemon.configure(notify=[hook.setting()]).start().as_admin()
    daemon.configure(credentials={"c": {"version": "hunter2"}}).reload()
    alarm = daemon.alarms()[CONFIG]
    assert alarm["severity"] == "major" and "lifetimed.yaml:" in alarm["text"] and "unknown version" in alarm["text"]
    assert "hunter2" not in daemon.text("/api/v1/status") + daemon.log() + daemon.export("events")
    daemon.post(f"alarms/{alarm['id']}/close")
    assert daemon.ctl("check").returncode == 2

    daemon.configure(notify=[hook.setting()]).reload()
    assert hook.news(2) == [("lifetimed", "raised", "major"), ("lifetimed", "cleared", "major")]


def test_an_empty_or_cut_off_file_is_named_as_the_cause(daemon, new_agent, hook):
    daemon.configure({"a": new_agent(row(1))}, notify=[hook.setting()]).start()
    for text, cause in [("", "is empty; restore it and reload. Do not restart"), ("# our pollers\n", "is empty"),
                        ("poll: {retries: 1}\n", "database is no longer set, so the file may have been cut off"),
                        ("database: lifetimed.db\nhttp:\n", "http.listen is no longer set"), ("database: lifeti", "may have been cut off")]:
        daemon.path.write_text(text)
        daemon.reload()
        assert cause in daemon.alarms()[CONFIG]["text"] and daemon.get("status")["agents"] == 1
        result = run("lifetimed", "--check", "-c", daemon.path)
        assert result.returncode == 0 and ("the file is empty" in result.stderr) == ("is empty" in cause)
    assert hook.news(1)[0] == ("lifetimed", "raised", "major")


def test_a_start_gives_its_warnings_even_if_it_then_fails(daemon):
    (daemon.folder / "a.csv").write_text("name,address\n")
    result = run("lifetimed", "-c", daemon.configure(inventory=["a.csv"], database="a.csv/x.db").path)
    assert result.returncode == 1 and "has no rows" in result.stderr


def test_an_emptied_inventory_raises_the_alarm_until_it_is_restored_or_accepted(daemon, new_agent):
    inventory, address = daemon.folder / "a.csv", new_agent().address
    whole = "name,address\n" + "".join(f"a{n},{address}\n" for n in range(4))
    inventory.write_text(whole)
    daemon.configure(inventory=["a.csv"]).start().as_admin()
    inventory.write_text("name,address\n")
    assert "a.csv: has no rows" in run("lifetimed", "--check", "-c", daemon.path).stderr
    daemon.reload()
    alarm = daemon.alarms()[CONFIG]
    assert "from 4 to 0" in alarm["text"] and daemon.ctl("check").returncode == 2
    daemon.kill()
    assert daemon.start().alarms() == {CONFIG: alarm}
    inventory.write_text(whole)
    daemon.reload()
    assert daemon.alarms() == {}

    daemon.stop()
    inventory.write_text(f"name,address\na0,{address}\n")
    assert "from 4 to 1" in daemon.start().alarms()[CONFIG]["text"]
    assert daemon.ctl("close", alarm["id"]).returncode == 0 and daemon.alarms() == {}
    daemon.kill()
    assert daemon.start().alarms() == {}


def test_a_removed_model_that_is_in_use_is_named(daemon, new_agent):
    agents = {"a": new_agent(row(1))}
    daemon.configure(agents).start().as_admin().read({"old": 45})
    daemon.configure(agents, models={}).reload()
    assert 'the model "limited" is named here, but was removed' in daemon.alarms()[CONFIG]["text"]

    daemon.await_devices(2)
    daemon.configure([{"name": "a", "address": agents["a"].address, "profile": "test"}], models={}).reload()
    assert re.search('"limited" was removed .* and 1 more used it', daemon.alarms()[CONFIG]["text"])
    daemon.stop()
    assert CONFIG in daemon.start().alarms()
    daemon.configure(agents).reload()
    until(lambda: list(daemon.alarms()) == [("old", "laser-wear")])


@pytest.fixture
def unread(daemon, new_agent, tmp_path):
    """Gives an agent, and the pipe of the daemon's stderr. Each reload logs 300 long warnings."""
    agent = new_agent(row(1))
    inventory = tmp_path / ("x" * 250) / ("y" * 250) / ("z" * 250)
    inventory.parent.mkdir(parents=True)
    inventory.write_text("name,address\n")
    (tmp_path / "log").touch()
    daemon.configure({"a": agent}, inventory=[str(inventory)] * 300)
    reading, writing = os.pipe()
    daemon.process = subprocess.Popen([BUILD / "lifetimed", "-c", daemon.path], stderr=writing)
    until(daemon.is_up)
    assert not fcntl.fcntl(writing, fcntl.F_GETFL) & os.O_NONBLOCK
    os.close(writing)
    with open(reading) as pipe:
        yield agent, pipe


def overflow(daemon):
    until(lambda: daemon.process.send_signal(signal.SIGHUP) or daemon.get("status")["log_lines_dropped"])


def test_polling_goes_on_and_dropped_lines_are_counted(daemon, unread):
    agent, pipe = unread
    overflow(daemon)
    agent.set({f"{STATE}.1": SLEEP})
    daemon.await_state("a:1", "sleep")
    daemon.await_polls(0)
    dropped = daemon.get("status")["log_lines_dropped"]
    assert f"lifetimed_log_lines_dropped_total {dropped}\n" in daemon.text("/metrics") and "dropped" in daemon.ctl("status").stdout
    assert f" {dropped} lines of this log" in next(line for line in pipe if "were dropped" in line)


def test_a_stop_does_not_wait_for_a_reader(daemon, unread):
    overflow(daemon)
    daemon.stop()


def test_no_line_is_lost_at_exit(daemon, unread):
    lines = []
    reader = threading.Thread(target=lambda: lines.extend(unread[1]))
    daemon.process.terminate()
    reader.start()
    assert daemon.process.wait(PATIENCE) == 0
    reader.join()
    assert sum("has no rows" in line for line in lines) == 300
    daemon.process = None


def test_help_and_suggestions(daemon):
    def says(*words):
        return run("lifetimectl", *words)

    assert says("help").stdout == says("--help").stdout != ""
    assert (says("help", "check").returncode, says("help", "check").stdout) == (0, says("check", "--help").stdout)
    for verb, advice in {"stauts": 'did you mean "status"', "delete": "forget", "remove": "undo", "reload": "SIGHUP", "frobnicate": "lifetimectl help",
                         "unforget": "import it again", "unshelve": "shelve --end", "unclose": "lifetimectl help", "rename": "renamed_from",
                         "rollback": "lifetimectl undo", "revert": "lifetimectl undo", "restore": "audit.md"}.items():
        for result in says(verb), says("help", verb):
            assert result.returncode == 2 and advice in result.stderr and ("did you mean" in result.stderr) == (verb == "stauts")
    for words, error in {"import f --dryrun": "option --dryrun; did you mean --dry-run?", "devices --helth=ok": "option --helth; did you mean --health?",
                         "import f -n": "option -n; did you mean --dry-run?", "devices -n": "option -n; see", "--jsno status": "did you mean --json?",
                         "devices --no-retired": "option --no-retired; see", "devices -q": ": -q takes a value"}.items():
        assert error in says(*words.split()).stderr

    daemon.configure().start()
    for path, advice in {"/api/v1/device": "did you mean /api/v1/devices?", "/status": "did you mean /api/v1/status?", "/api/v1/sites": "openapi.json",
                         "/api/v1/devices?sort=colour": "Known: ", "/api/v1/devices?limt=1": 'did you mean "limit"'}.items():
        error = daemon.request(path)[1]["error"]
        assert advice in error and ("did you mean" in error) == ("did you mean" in advice), error
