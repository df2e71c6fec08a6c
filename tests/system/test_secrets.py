"""Communities and passwords are used, and are never shown or stored."""
import json
import sqlite3

import pytest

from harness import Snmpd, free_port, row, run, until

SECRET = "hunter2-Xy"
AGENT = "agents:\n  - name: a\n    address: 127.0.0.1\n"


def check(folder, text, inventory=""):
    (folder / "a.csv").write_text(inventory)
    (folder / "c.yaml").write_text(text)
    return run("lifetimed", "--check", "-c", "c.yaml", cwd=folder)


def all_that_is_shown(daemon):
    routes = ["/metrics", *(f"/api/v1/{route}" for route in ("status", "agents", "devices", "alarms?all=true", "export?what=devices"))]
    return "".join(map(daemon.text, routes)) + daemon.log()


def all_that_is_stored(daemon):
    daemon.get("alarms")
    return "".join(path.read_bytes().decode("latin-1") for path in daemon.folder.glob("lifetimed.db*"))


def test_a_community_is_used_under_each_heading_and_no_secret_is_shown_or_stored(daemon, new_agent, hook):
    headings = ["community", "SNMP Community", "cf_snmp_community", "{$SNMP_COMMUNITY}", "RO-Community", "snmpCommunityString"]
    agent = new_agent(row(1, current=45000), community=SECRET)
    for n, heading in enumerate(headings):
        (daemon.folder / f"{n}.csv").write_text(
            f"name,address,port,model,{heading},Enable Password,label_api_key,rw_community,key_account\n"
            f"a{n},127.0.0.1,{agent.port}{'.0' * (n % 2)},limited,{SECRET},{SECRET},{SECRET},{SECRET},Acme\n")
    daemon.arguments = [f"--debug={area}" for area in ("snmp", "fleet", "store", "alarm", "notify")]
    daemon.configure(inventory=[f"{n}.csv" for n in range(len(headings))], notify=[{"type": "webhook", "url": hook.url}]).start().as_admin()
    until(lambda: len(daemon.alarms(type="laser-wear")) == len(headings))
    answer = daemon.upload(f"time,device,kind,current,label_password,label_site\n2024-01-01,old,edfa,5,{SECRET},Breda\n")
    daemon.await_delivery()

    assert (daemon.agent("a0")["labels"], daemon.device("old")["labels"]) == ({"key_account": "Acme"}, {"site": "Breda"})
    assert "label_password" in json.dumps(answer) and '"enable_password" looks like a secret' in daemon.log()
    assert "Acme" in repr(hook.bodies()) and "Acme" in all_that_is_stored(daemon)
    assert SECRET not in all_that_is_shown(daemon) + all_that_is_stored(daemon) + repr(hook.bodies())


def test_an_export_of_librenms_reaches_snmpd_with_each_version_and_level(daemon, closing):
    snmpd = closing(Snmpd(f"rocommunity {SECRET} 127.0.0.1", f"createUser full SHA-256 {SECRET}a AES {SECRET}b\nrouser full priv",
                          f"createUser half MD5 {SECRET}a\nrouser half auth", "createUser none\nrouser none noauth"))
    (daemon.folder / "a.csv").write_text(
        "name,hostname,port,version,snmpver,community,authlevel,authname,authpass,authalgo,cryptopass,cryptoalgo,timeout\n" +
        "".join(f"{name},127.0.0.1,{snmpd.port},15.2,{cells},NULL\n" for name, cells in {
            "v1": f"v1,{SECRET},NULL,NULL,NULL,NULL,NULL,NULL",
            "v2c": f"v2c,{SECRET},noAuthNoPriv,root,,MD5,,AES",
            "full": f"v3,old,authPriv,full,{SECRET}a,SHA-256,{SECRET}b,AES",
            "half": f"v3,,authNoPriv,half,{SECRET}a,MD5,left-over,AES",
            "none": "v3,,,none,,MD5,,AES"}.items()))
    daemon.configure(inventory=["a.csv"]).start().as_admin().await_devices(5)
    assert daemon.agent("full")["labels"] == {"version": "15.2"}
    assert SECRET not in all_that_is_shown(daemon) + all_that_is_stored(daemon)


def test_short_and_misspelt_headings_and_copies_of_a_secret_make_no_label(daemon, new_agent):
    agent = new_agent(row(1), community=SECRET)
    for name, heading in ("a", "snmp_comm"), ("b", "ro_string"):
        (daemon.folder / f"{name}.csv").write_text(
            f"name,address,{heading},Comunity,enable,enable_secret,pw,pwd,notes,enabled,comment,commune\n"
            f"{name},{agent.address},{SECRET},{f'{SECRET}2,' * 5}{SECRET},yes,new,Breda\n")
    daemon.configure([{"name": "c", "address": agent.address, "credentials": "own", "labels": {"notes": SECRET, "site": "Breda"}},
                      {"name": "d", "address": agent.address, "labels": {"network": "public"}}],
                     credentials={"own": {"version": "2c", "community": SECRET}}, inventory=["a.csv", "b.csv"]).start().as_admin().await_devices(3)
    assert [daemon.agent(name)["labels"] for name in "abcd"] == [{"enabled": "yes", "comment": "new", "commune": "Breda"}] * 2 + [{"site": "Breda"}, {"network": "public"}]
    assert daemon.log().count('the label "notes" is left out') == 1
    assert SECRET not in all_that_is_shown(daemon) + all_that_is_stored(daemon)


@pytest.mark.parametrize("key, advice", [("community", "credentials: NAME"), ("auth_password", "credentials: NAME"), ("version", "credentials: NAME"),
                                         ("any_comunity", 'did you mean "any_community"'), ("credential", 'did you mean "credentials"')])
def test_credentials_on_an_agent_are_sent_to_their_place(tmp_path, key, advice):
    error = check(tmp_path, f"{AGENT}    {key}: {SECRET}\n").stderr
    assert "c.yaml:4" in error and advice in error and SECRET not in error


def test_columns_that_only_sound_like_snmp_stay_labels(daemon):
    (daemon.folder / "a.csv").write_text("name,address,port,version,username\na,127.0.0.1:9,24,3,admin\n")
    assert daemon.configure(inventory=["a.csv"]).start().agent("a")["labels"] == {"port": "24", "version": "3", "username": "admin"}


@pytest.mark.parametrize("columns, cells, words", [
    *((f"{column},community", SECRET, column) for column in ("model", "profile", "timeout", "installed", "aliases", "any_source")),
    ("snmp_version,community", SECRET, "1, 2c or 3"),
    ("snmp_port,community", SECRET, "65535"),
    ("snmp_user,auth_protocol,auth_password", f"noc,{SECRET},password", "SHA256"),
    ("snmp_user,authlevel,authalgo,authpass", f"noc,authPriv,SHA,{SECRET}", "priv_password"),
    ("snmpver,community", f"v3,{SECRET}", "username"),
    ("community", "******", "masked"),
])
def test_an_error_in_an_inventory_quotes_no_secret(tmp_path, columns, cells, words):
    result = check(tmp_path, "inventory: a.csv", f"name,address,{columns}\na,127.0.0.1,{cells}\n")
    assert result.returncode == 1 and result.stderr.startswith("a.csv:2: ") and words in result.stderr and SECRET not in result.stderr


def test_a_secret_that_yaml_would_change_is_refused(tmp_path):
    places = ["credentials:\n  default:\n    community: {}\n", "credentials:\n  default: {{community: {}}}\n",
              "credentials:\n  c:\n    username: u\n    auth_protocol: SHA\n    auth_password: {}\n"]
    values = [*(sign + SECRET for sign in "!&#*@%`|>"), "", "~", f"{SECRET} #1", f"!a {SECRET}", f"&a {SECRET}", f"[{SECRET}]", f"{SECRET}: x"]
    for text in [place.format(value) for place in places for value in values] + [places[1].format(f"ab,{SECRET}")]:
        result = check(tmp_path, text)
        assert result.returncode == 1 and "quote" in result.stderr and SECRET not in result.stderr, text


def test_quoted_secrets_anchors_and_comments_work(daemon, new_agent):
    agents = {name: new_agent(row(1), community=community) for name, community in {"a": "!a #b", "b": "core", "c": "core"}.items()}
    daemon.configure()
    daemon.path.write_text(f"database: lifetimed.db\nhttp: {{listen: '{daemon.url[7:]}'}}\nprofiles: test.yaml\npoll: {{state_interval: 1s}}\n"
                           "credentials:\n  a:\n    community: '!a #b' #c\n  b:\n    community: &core core # ours\n  c: {community: *core}\nagents:\n" +
                           "".join(f"- {{name: {name}, address: '{agent.address}', credentials: {name}}}\n" for name, agent in agents.items()))
    daemon.start().await_devices(3)


def test_a_secret_in_the_wrong_place_is_not_echoed(tmp_path):
    texts = [
        *(f"credentials:\n  c: {entry}\n" for entry in ("@", "{@}", "{version: @}", "{community_file: @}", "{comunity: @}", "{@: x}", "{community=@}",
                                                        "{username: u, auth_protocol: @}", "{username: u, priv_protocol: @}")),
        "credentials: {@}", "credentials: @", "@", "@:\n", "http: {listen: @}", "http: {tokens: [@]}", "http: {tokens: [{name: a, role: @}]}",
        "http: {tokens: [{name: a, token_file: @}]}", "http: {tls: {certificate_file: @, key_file: @}}", "postgres: {url_file: 'postgresql://u:@/db'}",
        "notify: [{type: @}]", "notify: [{type: trap, address: '@/x'}]", "notify: [{type: webhook, url: 'http://h', timeout: @}]",
        *(f"{AGENT}    {key}: @\n" for key in ("community", "credentials", "profile", "model", "retries", "installed", "any_community", "source_address")),
        "agents: [{name: a, address: 'noc:@/x'}]",
    ]
    for text in texts:
        result = check(tmp_path, text.replace("@", SECRET))
        assert result.returncode == 1 and result.stderr.startswith("c.yaml:") and SECRET not in result.stderr, text


def test_labels_that_release_0_1_0_leaked_are_no_longer_shown_or_sent(daemon, hook):
    """The daemon writes the rows under an innocent key, which is then changed to what 0.1.0 would have stored."""
    agents = [{"name": "a", "address": f"127.0.0.1:{free_port()}", "labels": {"harmless": SECRET, "site": "Breda"}}]
    notify = [{"name": "am", "type": "alertmanager", "url": f"http://127.0.0.1:{free_port()}"}]
    daemon.configure(agents, notify=notify).start().as_admin().read({"old": 45}, label_harmless=SECRET, label_site="Gent")
    until(daemon.alarms)
    daemon.stop()
    daemon.forged = True
    with sqlite3.connect(daemon.folder / "lifetimed.db") as db:
        for table, column in ("agents", "settings"), ("labels", "key"), ("told", "labels"), ("outbox", "message"):
            assert db.execute(f"UPDATE {table} SET {column} = replace({column}, 'harmless', 'community') WHERE {column} LIKE '%harmless%'").rowcount
    db.close()

    daemon.configure(notify=[{**notify[0], "url": hook.url}]).start().await_delivery()
    assert "Gent" in repr(hook.bodies()) and "label_site" in daemon.export("devices")
    assert SECRET not in all_that_is_shown(daemon) + repr(hook.bodies()) + repr(daemon.sql("SELECT settings FROM agents"))
