"""The rules that judge a laser by its ageing ratio, on simulated histories and on live polls."""
import math
import random
import re

import pytest

from harness import CURRENT, Daemon, rows, until
from test_doubt import MERKLE, PUMP, severities
from test_verdict import DAY, NOON, TODAY, set_clock, verdict, verdicts_in_metrics, verdicts_in_table

YEAR = 8760
RATIO_LIMIT = 620 / 550
HEADER = "time,device,kind,model,current,temperature,output_power,input_power\n"
SETTINGS = {"alarms": {"lead_time": "180d"}, "metrics": {"kinds": ["edfa", "onu"]}}

one_daemon = pytest.mark.xdist_group("ageing")


def pump(name, new=500, wear=lambda day: 1, output=lambda day: 0, gain=lambda day: 0, clamp=math.inf, reports=True, model=None, days=365):
    """Returns a pump's daily rows up to yesterday. Each function takes the day, which is -1 for yesterday.

    `output` and `gain` are the changes of the output and of the input, in dB. Nine tenths of the current follow the output in mW,
    and each dB of input that is lost costs 5%. At its clamp, the pump gives what output it can."""
    dice, lines = random.Random(name), []
    for day in range(-days, 0):
        warmth = 6 * math.sin(2 * math.pi * day / 365) + dice.gauss(0, 1)
        at_first_output = new * wear(day) * math.exp(0.001 * warmth - 0.05 * gain(day))
        current = min(at_first_output * (0.1 + 0.9 * 10 ** (output(day) / 10)), clamp)
        given = 10 * math.log10((current / at_first_output - 0.1) / 0.9)
        powers = f"{17 + given + dice.gauss(0, 0.01):.2f},{-10 + gain(day) + dice.gauss(0, 0.01):.2f}" if reports else ","
        lines.append(f"{NOON + day * DAY},{name},edfa,{model or name},{current + dice.gauss(0, 0.5):.1f},{35 + warmth:.1f},{powers}\n")
    return "".join(lines)


def step(day, size):
    return lambda today: size if today >= day else 0


def ramp(day, rise):
    """The ratio is 1 until the day, and has risen steadily by so much at the end."""
    return lambda today: 1 + rise * max(today - day, 0) / (-1 - day)


def onu(name, first, last):
    """An uncooled laser that wears steadily for three years. Its current follows its temperature, with a T0 of 50 K."""
    dice, lines = random.Random(name), []
    for day in range(-1095, 0):
        warmth = 8 * math.sin(2 * math.pi * (day + 1) / 365) + (dice.gauss(0, 1) if day < -1 else 0)
        current = first * ramp(-1095, last / first - 1)(day) * math.exp(warmth / 50)
        lines.append(f"{NOON + day * DAY},{name},onu,bare,{current:.2f},{40 + warmth:.1f},,\n")
    return "".join(lines)


def sleeper_wear(day):
    """The ratio gains 3% for each year lit. From 90 days ago, the pump is lit for half of the time."""
    return 1 + 0.03 * (730 + day - max(day + 90, 0) / 2) / 365


HISTORIES = {
    "channels": pump("channels", output=step(-3, 0.7)),
    "channels-unreported": pump("channels-unreported", output=step(-60, 0.7), reports=False),
    "stepped": pump("stepped", output=step(-3, 0.7), reports=False),
    "repaired": pump("repaired", gain=step(-3, -2)),
    "loaded": pump("loaded", output=step(-20, 1.1)),
    "light": pump("light", new=300, wear=ramp(-365, 0.15)),
    "dim": pump("dim", wear=ramp(-300, 0.2), clamp=500, model="bare"),
    "sudden": pump("sudden", wear=ramp(-15, 0.2), days=1095),
    "steep": pump("steep", new=450, wear=ramp(-90, 0.03), model="peers"),
    **{f"peer{n}": pump(f"peer{n}", new=400 + 15 * n, wear=ramp(-365, 0.004 + 0.0005 * n), model="peers") for n in range(10)},
    "awake": pump("awake", wear=lambda day: 1 + 0.03 * (730 + day) / 365, days=730),
    "sleeper": pump("sleeper", wear=sleeper_wear, days=730),
    "home": onu("home", 30.1, 49.9),
}
MODELS = {"bare": {}, "peers": MERKLE, **{name: MERKLE for name in HISTORIES}}
SLEEP = "time,device,duration,sleep_time,cycles\n" + "".join(
    f"{NOON + day * DAY},sleeper,{DAY},{DAY // 2 if day >= -90 else 0},{int(day >= -90)}\n" for day in range(-730, 0))


@pytest.fixture(scope="module")
def fleet(tmp_path_factory):
    """The tests share this daemon, so none may change what it knows. Each case has a model of its own, and so no peers."""
    daemon = Daemon(tmp_path_factory.mktemp("ageing"))
    set_clock(daemon, NOON)
    daemon.configure(models=MODELS, **SETTINGS).start().as_admin().upload(SLEEP)
    daemon.upload(HEADER + "".join(HISTORIES.values()))
    yield daemon
    daemon.stop()
    assert daemon.verify() == []


def laser(daemon, name):
    return daemon.device(name)["lasers"][0]


def only_alarm(daemon, name, kind, severity, health):
    """Returns the text of the device's one alarm, which must begin with the reason for its health."""
    device, (alarm,) = daemon.device(name), [alarm for (resource, _), alarm in daemon.alarms(all="true").items() if resource == name]
    assert (alarm["type"], alarm["severity"], alarm["health"], device["health"]) == (kind, severity, health, health), alarm["text"]
    assert alarm["text"].startswith(device["health_reason"])
    return alarm["text"]


def figure(pattern, text):
    found = re.search(pattern, text)
    assert found, text
    return float(found[1])


@one_daemon
@pytest.mark.parametrize("name", ["channels", "channels-unreported", "repaired"])
def test_a_change_of_load_is_not_wear(fleet, name):
    """The currents rose by 16%, 16% and 11%. The step that no reported power explains is two months old."""
    assert [alarm["text"] for (resource, _), alarm in fleet.alarms(all="true").items() if resource == name] == []
    assert (fleet.device(name)["health"], fleet.device(name)["replace_by"]) == ("ok", None)
    assert laser(fleet, name)["ageing"] == pytest.approx(1, abs=0.01)


@one_daemon
def test_a_recent_unexplained_step_is_suspect_and_is_not_wear(fleet):
    text = only_alarm(fleet, "stepped", "suspect-reading", "warning", "watch")
    assert "rose by 16% on 2031-06-07" in text and "eplace" not in text
    assert (laser(fleet, "stepped")["ageing"], fleet.device("stepped")["replace_by"]) == (pytest.approx(1, abs=0.01), None)


@one_daemon
def test_a_new_unit_will_not_help_a_pump_that_load_has_taken_over_its_threshold(fleet):
    text = only_alarm(fleet, "loaded", "laser-wear", "major", "replace")
    assert "threshold of 620 mA" in text and "a new unit will not help" in text and "Replace" not in text
    assert figure(r"would draw about ([\d.]+) mA", text) == pytest.approx(500 * (0.1 + 0.9 * 10 ** 0.11), rel=0.01)


@one_daemon
def test_a_pump_is_worn_at_a_light_load_far_below_its_threshold(fleet):
    text = only_alarm(fleet, "light", "laser-wear", "major", "replace")
    assert figure(r"([\d.]+)% more", text) == pytest.approx(15, abs=1)
    assert "the stated limit is 12.7%" in text and "Replace the unit" in text
    assert laser(fleet, "light")["current"] < 350 and laser(fleet, "light")["hours_to_threshold"]["p50"] == 0


@one_daemon
def test_a_pump_at_its_clamp_is_found_by_its_falling_output(fleet):
    text = only_alarm(fleet, "dim", "laser-wear", "minor", "watch")
    assert figure(r"output has fallen by ([\d.]+) dB", text) == pytest.approx(-10 * math.log10((1 / 1.2 - 0.1) / 0.9), abs=0.1)


@one_daemon
def test_a_rise_of_a_fifth_in_two_weeks_is_not_lost_in_three_calm_years(fleet):
    """The pump drew 600 mA yesterday and gains 100 mA in 14 days, so it reaches 670 mA in 8.8 days."""
    text = only_alarm(fleet, "sudden", "laser-wear", "major", "replace")
    assert figure(r"([\d.]+)% in a week", text) == pytest.approx(100 * (600 / 550 - 1), abs=1) and "Replace the unit now" in text
    assert laser(fleet, "sudden")["hours_to_max"]["p50"] == pytest.approx(8.8 * 24, rel=0.2)


@one_daemon
def test_a_slope_unlike_the_peers_is_a_warning_and_a_level_is_not(fleet):
    """The pump gains 1% a month. Its rise keeps step with the spring, so the fit may put a third of it down to the temperature.
    The peers draw from 400 to 535 mA. The steep pump is nearly ten months from its limit."""
    assert figure(r"climbed by ([\d.]+)% a month", only_alarm(fleet, "steep", "laser-wear", "warning", "watch")) == pytest.approx(0.9, abs=0.25)
    assert {device["health"] for device in fleet.devices(q="peer").values() if device["id"] != "steep"} == {"ok"}


@one_daemon
def test_a_change_in_sleep_moves_the_forecast(fleet):
    for name, ratio, lit in ("awake", 1.06, 1), ("sleeper", sleeper_wear(0), 0.5):
        hours, truth = laser(fleet, name)["hours_to_threshold"], (RATIO_LIMIT - ratio) / 0.03 * YEAR / lit
        assert hours["p05"] < truth < hours["p95"] and hours["p50"] == pytest.approx(truth, rel=0.25), name


@one_daemon
def test_the_text_gives_the_true_margin_over_a_learned_limit(fleet):
    """The limit that is learned from 30.1 mA is 39.13 mA, and 49.9 mA is 65.8% over 30.1 mA."""
    text = only_alarm(fleet, "home", "laser-wear", "warning", "watch")
    assert laser(fleet, "home")["threshold"] == pytest.approx(39.13, rel=0.01)
    assert "draws 49.9 mA" in text and "the assumed limit is 30.0%" in text
    assert figure(r"([\d.]+)% more", text) == pytest.approx(65.8, abs=1.5)


@one_daemon
def test_an_onu_at_its_learned_threshold_has_one_verdict_everywhere(fleet):
    planned = {swap["device"]: swap for link in fleet.get("plan", horizon="2y")["links"] for visit in link["visits"] for swap in visit["swaps"]}
    shown = [fleet.device("home"), fleet.devices()["home"], fleet.alarms()["home", "laser-wear"], planned["home"]]
    assert {verdict(item) for item in shown} == {verdicts_in_metrics(fleet)["home"], verdicts_in_table(fleet.ctl("devices").stdout)["home"]} == {("watch", TODAY)}
    assert laser(fleet, "home")["hours_to_threshold"]["p50"] == 0 and planned["home"]["threshold_assumed"]


@one_daemon
def test_watch_is_shown_in_the_list_and_the_metrics(fleet):
    watched = {"stepped", "dim", "steep", "home"}
    assert set(fleet.devices(health="watch")) == watched and fleet.get("fleet")["health"]["watch"] == len(watched)
    listed = verdicts_in_table(fleet.ctl("devices").stdout)
    assert listed == verdicts_in_metrics(fleet) and {name for name, (health, _) in listed.items() if health == "watch"} == watched


@one_daemon
def test_signs_and_flags_survive_a_restart(fleet):
    """The alarms are reviewed at the start, before any forecast is made. One whose sign was lost would clear and be raised again."""
    def state():
        return ({name: (device["health"], device["health_reason"]) for name, device in fleet.devices().items()},
                {key: (alarm["severity"], alarm["changed"], alarm["text"]) for key, alarm in fleet.alarms(all="true").items()},
                fleet.sql("SELECT * FROM events WHERE type GLOB 'alarm-*'"))

    before = state()
    fleet.kill()
    assert fleet.start() and state() == before
    fleet.upload(HEADER + HISTORIES["channels"])  # An import answers when the waiting forecasts are done.
    assert state() == before


def test_live_polls_show_a_fast_rise_within_a_day_and_a_step_for_a_week(daemon, new_agent):
    """From today, a:1 gains 2% a day, a:2 is sound, and a:3 steps by 10%.

    The rule is that the week's rise, less its two largest days, is over 1%. The daily means show that after two and a half days."""
    agent, knobs, dice = new_agent(rows([1, 2, 3], current=500)), set_clock(daemon, NOON), random.Random(1)
    daemon.configure([{"name": "a", "address": agent.address, "profile": "test", "model": "m"}], devices=[PUMP], models={"m": MERKLE})
    daemon.start().as_admin().await_devices(3)
    daemon.upload("time,device,current,temperature\n" + "".join(
        f"{NOON + day * DAY},a:{n},{round(500 + dice.gauss(0, 0.5))},40\n" for n in (1, 2, 3) for day in range(-60, 0)))
    assert daemon.alarms(all="true") == {}
    for half_days in range(1, 8):
        current = 500 + 5 * half_days
        knobs.skipped += DAY // 2
        agent.set({f"{CURRENT}.1": current, f"{CURRENT}.3": 550})
        until(lambda: laser(daemon, "a:1")["current"] == current)
    until(lambda: severities(daemon) == {("a:1", "laser-wear"): "major", ("a:3", "suspect-reading"): "warning"})
    assert "in a week" in daemon.alarms()["a:1", "laser-wear"]["text"]
    assert [device["health"] for device in daemon.devices().values()] == ["replace", "ok", "watch"]

    knobs.skipped += 5 * DAY
    until(lambda: ("a:3", "suspect-reading") not in daemon.alarms())
    assert daemon.device("a:3")["health"] == "ok" and set(daemon.alarms(all="true")) == {("a:1", "laser-wear"), ("a:3", "suspect-reading")}


def test_three_types_in_one_model_each_learn_from_an_even_sample_of_their_own(daemon):
    """Each type has 80 units with three years of readings, listed from the slowest to the fastest, and one that is a month old.

    A typical unit of a type reaches the assumed limit after `life` years, on a curve with that exponent."""
    types = {"a": (100, 12, 1), "b": (300, 6, 0.6), "c": (800, 3.5, 1)}
    dice, lines, years_left = random.Random(1), [], {}
    for prefix, (new, life, exponent) in types.items():
        units = [(f"{prefix}{n:02}", life * (1.4 - 0.8 * n / 79), range(0, 1093, 14)) for n in range(80)] + [(f"{prefix}-young", life, (0, 30))]
        for name, own_life, days in units:
            start, years_left[name] = NOON - days[-1] * DAY, own_life - days[-1] / 365
            for day in days:
                current = new * (1 + (RATIO_LIMIT - 1) * (day / 365 / own_life) ** exponent + (dice.gauss(0, 0.001) if len(days) > 2 else 0))
                lines.append(f"{start + day * DAY},{name},edfa,mixed,{start},{current:.2f}\n")
    set_clock(daemon, NOON)
    daemon.configure(models={"mixed": {}}, alarms={"lead_time": "1y"}).start().as_admin().upload(
        "time,device,kind,model,installed,current\n" + "".join(lines))
    alarmed = {resource for resource, _ in daemon.alarms()}
    assert {name for name, left in years_left.items() if left < 0.75} <= alarmed <= {name for name, left in years_left.items() if left < 1.35}
    for name in "a-young", "b-young", "c-young":
        assert laser(daemon, name)["hours_to_threshold"]["p50"] == pytest.approx(years_left[name] * YEAR, rel=0.25), name
