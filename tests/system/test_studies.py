"""The case studies. Everything here is simulated."""
import json

import pytest

from harness import SHARED, run


def study(*arguments):
    result = run("lifetime-sim", "--json", *arguments)
    assert result.returncode == 0, result.stderr
    return json.loads(result.stdout)


# An independent implementation's run of 300,000 requests. Here there are a third as many, and the
# tolerances are what that run's rounding and the spread between seeds call for.
@pytest.mark.parametrize("load, alpha, tau, cycles, blocked", [
    (5, 0.5, 0.79, 0.52, 0), (75, 0.0001, 0.39, 0.05, 0), (75, 0.5, 0.37, 0.09, 0), (75, 1, 0.07, 0.54, 0),
    (175, 0.5, 0.003, 0.006, 0.013), (210, 0.5, 0.001, 0.000, 0.092)])
def test_the_backbone(load, alpha, tau, cycles, blocked):
    results = study("backbone", "--load", load, "--alpha", alpha, "--requests", 100000)
    books, = results["groups"]
    assert books["tau_sleep"]["mean"] == pytest.approx(tau, rel=0.06, abs=0.003)
    assert 24 * books["f_tr"]["mean"] == pytest.approx(cycles, rel=0.1, abs=0.015)
    assert results["blocked"] == pytest.approx(blocked, rel=0.1, abs=0.002)


@pytest.mark.parametrize("arguments", [("backbone", "--requests", 5000, "--alpha", 1), ("cellular", "--days", 3), ("access", "--days", 3)])
def test_the_daemon_agrees_with_the_simulators_books(daemon, arguments):
    results = study(*arguments, "--history", daemon.folder / "past.csv")
    daemon.configure().start().as_admin().ctl("import", daemon.folder / "past.csv").check_returncode()
    for books in results["groups"]:
        fleet = daemon.get("fleet", model=books["name"])
        assert fleet["devices"] == books["devices"] and books["cycling"]["devices"] > 10
        for key in "af", "tau_sleep", "f_tr", "efficient_area":
            assert fleet[key] == pytest.approx(books[key], 1e-9)


def test_onus_sleep_more_as_traffic_falls():
    shares = [study("access", "--days", 3, "--load", load)["groups"][0]["tau_sleep"]["mean"] for load in (0.9, 0.5, 0.1)]
    assert shares == sorted(set(shares))


def policies(*arguments):
    return {policy["name"]: policy for policy in study("replacement", *arguments)["policies"]}


def test_the_link_goes_in_the_papers_direction(daemon):
    found = policies("--runs", 3, "--threshold", 620, "--fibre-fit", 0, "--history", daemon.folder / "past.csv")
    assert found["worn"]["units"] < found["window"]["units"] < found["all"]["units"]
    assert found["all"]["outages"] <= found["window"]["outages"] < found["worn"]["outages"]
    assert found["worn"]["failures"] < found["run-to-failure"]["failures"] / 2
    assert daemon.configure().start().as_admin().upload((daemon.folder / "past.csv").read_text())["devices"] == 12
    assert len(daemon.get("devices/ila-01/history", window="1d")["replacements"]) > 3


def test_random_failures_come_at_their_rate():
    # 12 amplifiers at 10,000 FIT for three years, in which hardly any wears out.
    assert policies("--runs", 400, "--years", 3, "--fit", 10000, "--threshold", 670)["run-to-failure"]["failures"] == pytest.approx(12 * 3 * 0.0876, abs=0.3)


@pytest.mark.skipif(not (SHARED / "topologies").exists(), reason="the topologies are not here")
def test_germany50_has_the_papers_241_amplifiers():
    results = study("replacement", "--sites", SHARED / "topologies/germany50-sites.csv", "--links", SHARED / "topologies/germany50-links.csv", "--runs", 1, "--years", 8)
    assert results["amplifiers"] == 241


def test_a_topology_from_a_spreadsheet_and_a_faulty_one(tmp_path):
    (tmp_path / "sites").write_text("\ufeffSite;Latitude;Longitude\r\nKöln;50,9;6,9\r\nBonn;50,7;7,1\r\n")
    (tmp_path / "links").write_text("from,to,km\nKöln,Bonn,170\n")
    files = "replacement", "--sites", tmp_path / "sites", "--links", tmp_path / "links", "--runs", 2
    assert study(*files)["amplifiers"] == 4 and "run-to-failure" in run("lifetime-sim", *files).stdout
    (tmp_path / "links").write_text("from,to,km\nKöln,Bern,170\n")
    assert "links:2: there is no site" in run("lifetime-sim", *files).stderr
