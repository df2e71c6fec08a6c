"""An override on one device changes that device's forecast, and no other device's."""
import random
import time

import pytest

YEAR = 8760
LIMITS = {"bol": 550, "threshold": 620, "max": 670}
MODELS = {"amp": {"laser": LIMITS}, "short-lived": {"laser": LIMITS, "design_life": "1y"}}
DEVICES = [f"d{n}" for n in range(6)]


def history(prefix, model):
    """Six lasers with two years of daily readings, which wear at slightly different rates."""
    start, lines = int(time.time()) - 86400 * 729, ["time,device,kind,model,installed,current"]
    for n in range(len(DEVICES)):
        dice = random.Random(n)
        for day in range(730):
            current = 550 + (110 + 4 * n) * (day / 3650) ** 0.6 + dice.gauss(0, 0.7)
            lines.append(f"{start + 86400 * day},{prefix}{n},edfa,{model},{start},{round(current)}")
    return "\n".join(lines)


@pytest.fixture
def fleet(daemon):
    daemon.configure(models=MODELS).start().as_admin().upload(history("d", "amp"))
    return daemon


def forecast(daemon, name):
    laser = daemon.device(name)["lasers"][0]
    return [laser[limit][quantile] for limit in ("hours_to_threshold", "hours_to_max") for quantile in ("p05", "p50", "p95")]


def same(hours):
    """The hours count from now, and a test takes much less than one."""
    return pytest.approx(hours, abs=1)


def override(daemon, name, patch):
    """Returns every device's forecast, made after the override."""
    assert daemon.request(f"/api/v1/devices/{name}", "PATCH", patch)[0] == 200
    # An import makes the forecasts of a small fleet anew, and answers when they are done.
    daemon.upload(f"time,device,model,current\n{int(time.time())},unrelated,short-lived,550\n")
    return {device: forecast(daemon, device) for device in DEVICES}


@pytest.mark.parametrize("name", [DEVICES[0], DEVICES[-1]])
@pytest.mark.parametrize("patch", [{"design_life": "1y"}, {"laser": {"max": 1000}}], ids=["design_life", "max"])
def test_an_override_moves_only_its_own_forecast(fleet, name, patch):
    before = {device: forecast(fleet, device) for device in DEVICES}
    assert all(YEAR < hours[1] < 4 * YEAR for hours in before.values())
    after = override(fleet, name, patch)
    assert [device for device in DEVICES if after[device] != same(before[device])] == [name]


def test_an_overridden_design_life_acts_as_if_the_model_stated_it(fleet):
    fleet.upload(history("twin", "short-lived"))
    assert forecast(fleet, "d3") != same(forecast(fleet, "twin3"))
    assert override(fleet, "d3", {"design_life": "1y"})["d3"] == same(forecast(fleet, "twin3"))
