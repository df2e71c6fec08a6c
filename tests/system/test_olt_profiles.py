"""What a walk cannot show of the shipped OLT profiles: their traps, and ports that are shut down."""
import pytest

import ber
import snmprec
from harness import ROOT, Server, free_port, until

ENTERPRISES = "1.3.6.1.4.1"
IF_INDEX = "1.3.6.1.2.1.2.2.1.1"

BDCOM = f"{ENTERPRISES}.3320.10.3"
BDCOM_STATE, BDCOM_SERIAL = f"{BDCOM}.3.1.4", f"{BDCOM}.1.1.4"
BDCOM_GASP_TRAP, BDCOM_GASP_FLAG = f"{BDCOM}.8.2", f"{BDCOM}.8.1"

HUAWEI = f"{ENTERPRISES}.2011.6"
XPON, ALARM_TRAPS = f"{HUAWEI}.128.1.1.2", f"{HUAWEI}.128.1.1.12.2.2.0"
UP, DOWN = 1, 2
LOSS_OF_SIGNAL, DYING_GASP = 2, 13


class Olt:
    """An OLT whose daemon polls once an hour, so that whatever changes is a trap's doing."""

    def __init__(self, daemon, agent, tools, onus):
        self.daemon, self.agent, self.tools = daemon, agent, tools
        self.address = f"127.0.0.1:{free_port()}"
        daemon.configure([{"name": "olt", "address": agent.address}], traps={"listen": self.address},
                         poll={"state_interval": "1h", "current_interval": "1h"}).start().await_devices(onus)
        agent.requests.clear()

    def send(self, trap, integers):
        values = [word for name, value in integers.items() for word in (name, "i", value)]
        assert self.tools.tool("snmptrap", "-v2c", "-c", "public", self.address, "", trap, *values).returncode == 0

    def rows_read(self, column):
        """Returns the indexes that the daemon has asked for in a column. A walk of all rows starts with ""."""
        prefix = ber.arcs(column)
        return {".".join(map(str, name[len(prefix):])) for request in self.agent.requests for name in request.names
                if name[:len(prefix)] == prefix}


@pytest.fixture
def new_olt(daemon, new_agent, closing):
    return lambda objects, onus: Olt(daemon, new_agent(objects), closing(Server()), onus)


@pytest.mark.parametrize("flag, cycles", [(1, 1), (2, 0), (None, 0)], ids=["dying gasp", "no dying gasp", "no flag"])
def test_bdcom_counts_a_power_cycle_only_if_the_trap_reports_a_dying_gasp(daemon, new_olt, flag, cycles):
    olt = new_olt({f"{BDCOM_STATE}.{onu}": 3 for onu in (21, 22, 23)}, 3)
    # The ONU is on when it is read. The serial appears only now, which shows that the read is over.
    olt.agent.set({f"{BDCOM_SERIAL}.22": "ABCD00000022"})
    olt.send(BDCOM_GASP_TRAP, {f"{IF_INDEX}.22": 22} | ({f"{BDCOM_GASP_FLAG}.0": flag} if flag else {}))
    until(lambda: daemon.device("olt:22")["serial"])
    assert [(onu["state"], onu["cycles"]) for onu in daemon.devices().values()] == [("on", 0), ("on", cycles), ("on", 0)]
    assert olt.rows_read(BDCOM_STATE) == {"22"}


class HuaweiFamily:
    def __init__(self, if_type, onu_number, state, cause, current, gasp_trap, signal_trap):
        self.if_type, self.gasp_trap, self.signal_trap = if_type, gasp_trap, signal_trap
        self.onu_number, self.state, self.cause, self.current = (f"{XPON}.{column}" for column in (onu_number, state, cause, current))

    def index(self, frame, slot, port, onu):
        return f"{self.if_type << 25 | frame << 19 | slot << 13 | port << 8}.{onu}"

    def trap_objects(self, frame, slot, port, onu):
        return {f"{HUAWEI}.3.3.1.1.1.{frame}": frame, f"{HUAWEI}.3.3.2.1.1.{frame}.{slot}": slot,
                f"{HUAWEI}.3.3.4.1.1.{frame}.{slot}.65535.{port}": port,
                f"{self.onu_number}.{self.index(frame, slot, port, onu)}": onu}


GPON = HuaweiFamily(125, "43.1.1", "46.1.15", "46.1.24", "51.1.2", gasp_trap=18, signal_trap=12)
EPON = HuaweiFamily(126, "53.1.1", "57.1.15", "57.1.25", "104.1.3", gasp_trap=263, signal_trap=258)

# Frame, slot, port and ONU. Each neighbour differs from the target in one of them.
TARGET = (1, 2, 3, 17)
POSITIONS = [TARGET, (0, 2, 3, 17), (1, 3, 3, 17), (1, 2, 2, 17), (1, 2, 3, 16)]

each_huawei_family = pytest.mark.parametrize("family", [GPON, EPON], ids=["gpon", "epon"])


def huawei_olt(new_olt, family):
    return new_olt({f"{family.state}.{family.index(*position)}": UP for position in POSITIONS}, len(POSITIONS))


@each_huawei_family
@pytest.mark.parametrize("cause, state, cycles", [(DYING_GASP, "off", 1), (LOSS_OF_SIGNAL, "unknown", 0)], ids=["dying gasp", "loss of signal"])
def test_a_huawei_alarm_and_its_end_have_only_that_onu_read(daemon, new_olt, family, cause, state, cycles):
    olt, index = huawei_olt(new_olt, family), family.index(*TARGET)
    trap = family.gasp_trap if cause == DYING_GASP else family.signal_trap

    olt.agent.set({f"{family.state}.{index}": DOWN, f"{family.cause}.{index}": cause})
    olt.send(f"{ALARM_TRAPS}.{trap}", family.trap_objects(*TARGET))
    until(lambda: olt.rows_read(family.state))
    daemon.await_state(f"olt:{index}", state)

    olt.agent.set({f"{family.state}.{index}": UP})
    olt.send(f"{ALARM_TRAPS}.{trap + 1}", family.trap_objects(*TARGET))
    assert daemon.await_state(f"olt:{index}", "on")["cycles"] == cycles
    assert sum(onu["cycles"] for onu in daemon.devices().values()) == cycles
    assert olt.rows_read(family.state) == {index}


@each_huawei_family
def test_a_huawei_dying_gasp_counts_although_the_onu_is_back_when_it_is_read(daemon, new_olt, family):
    olt, index = huawei_olt(new_olt, family), family.index(*TARGET)
    olt.agent.set({f"{family.current}.{index}": 14})
    olt.send(f"{ALARM_TRAPS}.{family.gasp_trap}", family.trap_objects(*TARGET))
    onu = until(lambda: (onu := daemon.device(f"olt:{index}"))["lasers"] and onu)
    assert (onu["name"], onu["state"], onu["cycles"]) == ("1/2/3:17", "on", 1)


IF_ADMIN_STATUS = "1.3.6.1.2.1.2.2.1.7"

# For each walk: a port's id and index, the columns of its admin status and current, and the status for "shut down".
PORTS = {
    "bdcom-epon": ("5", "5", IF_ADMIN_STATUS, "3320.101.107.1.8", 2),
    "bdcom-gpon": ("3", "3", IF_ADMIN_STATUS, "3320.10.2.2.1.4", 2),
    "calix-axos": ("port1", "1", IF_ADMIN_STATUS, "6321.1.2.4.2.4.2.1.5", 2),
    "cdata": ("1.0.1310722", "1.0.1310722", f"{ENTERPRISES}.17409.2.3.3.1.1.6", "34592.1.5.1.1.2.17.2.1.3", 2),
    "cdata.epon": ("epon1.0.9", "1.0.9", f"{ENTERPRISES}.17409.2.3.3.1.1.6", "17409.2.3.3.5.1.5", 2),
    "fiberhome": ("port7", "7", f"{ENTERPRISES}.5875.800.3.9.3.4.1.4", "5875.800.3.9.3.4.1.10", 0),
    "huawei-epon": ("4227875328", "4227875328", f"{XPON}.31.1.4", "2011.6.128.1.1.2.33.1.3", 2),
    "huawei-gpon": ("4194313984", "4194313984", f"{XPON}.21.1.9", "2011.6.128.1.1.2.23.1.3", 2),
    "zte-old-ports": ("port268632320", "268632320", IF_ADMIN_STATUS, "3902.1015.3.1.13.1.9", 2),
    "zte-ports": ("285278977", "285278977", f"{ENTERPRISES}.3902.1082.30.40.2.10.1.1", "3902.1082.30.40.2.4.1.5", 2),
}


def test_a_port_that_is_shut_down_is_off_and_raises_nothing(daemon, new_agent):
    agents = {walk: new_agent(snmprec.objects((ROOT / f"tests/walks/{walk}.snmprec").read_text())) for walk in PORTS}
    daemon.configure([{"name": walk, "address": agent.address} for walk, agent in agents.items()]).start()
    for walk, (port, index, admin_status, current, shut_down) in PORTS.items():
        daemon.await_state(f"{walk}:{port}", "on")
        agents[walk].set({f"{admin_status}.{index}": shut_down, f"{ENTERPRISES}.{current}.{index}": 0})
    for walk, (port, *_) in PORTS.items():
        daemon.await_state(f"{walk}:{port}", "off")
    daemon.await_polls(4)
    assert daemon.alarms() == {}
