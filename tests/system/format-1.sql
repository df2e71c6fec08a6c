-- A made-up database, written by dump.py.
PRAGMA application_id = 1279870533;
PRAGMA user_version = 1;
BEGIN TRANSACTION;
CREATE TABLE agents (
  id INTEGER PRIMARY KEY, name TEXT NOT NULL,
  heard_total INTEGER NOT NULL, heard_until INTEGER, misses INTEGER NOT NULL,
  uptime REAL, uptime_at INTEGER, restarts INTEGER NOT NULL,
  profiles TEXT, last_error TEXT, end_of_life INTEGER NOT NULL, settings TEXT);
INSERT INTO "agents" VALUES(1,'a',1001,1797874783239,0,NULL,NULL,0,'test',NULL,0,'{"polled":true,"models":{"edfa":"limited","onu":"limited","olt":"limited","base-station":"limited","transceiver":"limited","other":"limited"},"installed":null,"current_scale":1,"labels":{}}');
CREATE TABLE alarms (
  id INTEGER PRIMARY KEY, resource TEXT NOT NULL, type TEXT NOT NULL,
  severity TEXT NOT NULL, cleared INTEGER NOT NULL, raised INTEGER NOT NULL,
  changed INTEGER NOT NULL, cause TEXT NOT NULL, text TEXT NOT NULL,
  figures TEXT NOT NULL, worded INTEGER NOT NULL, operator_state TEXT NOT NULL,
  operator TEXT, operator_reason TEXT, operator_time INTEGER,
  shelf INTEGER REFERENCES shelves);
INSERT INTO "alarms" VALUES(1,'d','laser-wear','major',0,1797874783261,1797874783261,'laser 1 at 40, unit 2','Laser 1 draws 45 mA and has reached its threshold of 40 mA. Replace the unit (serial NEW) at the next maintenance window.','{"kind":"edfa","serial":"NEW","laser":"1","current":45,"threshold":40,"unit":"mA","af":null,"remaining_life_hours":100000}',1797874783261,'ack','admin','seen',1797874783274,NULL);
CREATE TABLE daily_readings (
  day INTEGER NOT NULL, unit INTEGER NOT NULL REFERENCES units, laser TEXT NOT NULL,
  readings INTEGER NOT NULL, current_sum REAL NOT NULL, least REAL, most REAL,
  hour_sum REAL NOT NULL, temperatures INTEGER NOT NULL, temperature_sum REAL NOT NULL,
  powers INTEGER NOT NULL, power_sum REAL NOT NULL,
  PRIMARY KEY (day, unit, laser)) WITHOUT ROWID;
INSERT INTO "daily_readings" VALUES(20808,1,'1',1,35.0,35.0,35.0,1.76617336273193359375e+01,1,40.0,0,0.0);
CREATE TABLE daily_states (
  unit INTEGER NOT NULL REFERENCES units, day INTEGER NOT NULL,
  on_time INTEGER NOT NULL, sleep_time INTEGER NOT NULL, off_time INTEGER NOT NULL,
  cycles INTEGER NOT NULL, counted_time INTEGER NOT NULL, lot INTEGER NOT NULL,
  PRIMARY KEY (unit, day)) WITHOUT ROWID;
CREATE TABLE destinations (
  id INTEGER PRIMARY KEY, identity TEXT NOT NULL, delivered INTEGER NOT NULL);
INSERT INTO "destinations" VALUES(1,'journal /nonexistent 9c60e0ed',0);
CREATE TABLE devices (
  id INTEGER PRIMARY KEY, name TEXT NOT NULL, agent INTEGER REFERENCES agents,
  kind TEXT NOT NULL, description TEXT, present INTEGER NOT NULL,
  last_seen INTEGER, gone_since INTEGER, retired INTEGER NOT NULL,
  model TEXT, overrides TEXT);
INSERT INTO "devices" VALUES(1,'a:1',1,'onu',NULL,1,NULL,NULL,0,NULL,NULL);
INSERT INTO "devices" VALUES(2,'d',NULL,'edfa',NULL,0,1700000005000,NULL,0,'limited','{"chi":3}');
CREATE TABLE events (
  id INTEGER PRIMARY KEY, time INTEGER NOT NULL, type TEXT NOT NULL, resource TEXT,
  actor TEXT, text TEXT NOT NULL, alarm INTEGER REFERENCES alarms, hash TEXT NOT NULL);
INSERT INTO "events" VALUES(1,1797874782206,'parameters','settings',NULL,'{"costs":{"energy":0.16,"labour":190.0,"penalty":1200.0},"alarms":{"lead_time_hours":8760,"af_limit":1.2},"retention":{"transitions_hours":null,"counters_hours":null}}',NULL,'e4678477517215aa9b7522f17fc1f835a932ab0346608522e28617150e23a467');
INSERT INTO "events" VALUES(2,1797874782206,'parameters','model dwdm-xponder',NULL,'{"name":"dwdm-xponder","fit":2900,"af_sleep":null,"activation_energy":null,"temperature_on":null,"temperature_sleep":null,"chi":null,"cycles_to_failure":null,"design_life_hours":null,"power_on":50,"power_sleep":null,"price":10000,"crew":1,"travel_time_hours":null,"repair_time_hours":2,"outage_time_hours":null,"customers":null,"sleeps":false,"coffin_manson":{"c0":null,"q":null,"delta_t0":null},"redundancy":{"working":null,"spare":null},"laser":{"bol":null,"threshold":null,"max":null},"lasers":{}}',NULL,'442b9debeae8a373581e502bda5c634483f15a388f1bbda4af83132dad9ad88e');
INSERT INTO "events" VALUES(3,1797874782206,'parameters','model transponder-10g',NULL,'{"name":"transponder-10g","fit":4200,"af_sleep":null,"activation_energy":null,"temperature_on":null,"temperature_sleep":null,"chi":null,"cycles_to_failure":null,"design_life_hours":null,"power_on":35,"power_sleep":null,"price":25000,"crew":1,"travel_time_hours":null,"repair_time_hours":2,"outage_time_hours":null,"customers":null,"sleeps":false,"coffin_manson":{"c0":null,"q":null,"delta_t0":null},"redundancy":{"working":null,"spare":null},"laser":{"bol":null,"threshold":null,"max":null},"lasers":{}}',NULL,'f425357ef6a5a18c7e9e893da3bb02d7160cfd4891f65ef4ee1f8c9b18e2b999');
INSERT INTO "events" VALUES(4,1797874782206,'parameters','model roadm-40',NULL,'{"name":"roadm-40","fit":3300,"af_sleep":null,"activation_energy":null,"temperature_on":null,"temperature_sleep":null,"chi":null,"cycles_to_failure":null,"design_life_hours":null,"power_on":35,"power_sleep":null,"price":25000,"crew":1,"travel_time_hours":null,"repair_time_hours":2,"outage_time_hours":null,"customers":null,"sleeps":false,"coffin_manson":{"c0":null,"q":null,"delta_t0":null},"redundancy":{"working":null,"spare":null},"laser":{"bol":null,"threshold":null,"max":null},"lasers":{}}',NULL,'b0cced7113217d3e741cf6b28d92ab1fe44625bdb8928d9a9f94320e1d998570');
INSERT INTO "events" VALUES(5,1797874782206,'parameters','model line-card-100g',NULL,'{"name":"line-card-100g","fit":8600,"af_sleep":null,"activation_energy":null,"temperature_on":null,"temperature_sleep":null,"chi":null,"cycles_to_failure":null,"design_life_hours":null,"power_on":130,"power_sleep":null,"price":190000,"crew":1,"travel_time_hours":null,"repair_time_hours":2,"outage_time_hours":null,"customers":null,"sleeps":false,"coffin_manson":{"c0":null,"q":null,"delta_t0":null},"redundancy":{"working":null,"spare":null},"laser":{"bol":null,"threshold":null,"max":null},"lasers":{}}',NULL,'5bfb8363b0e2754c3482facb8bb7883cf60169a47c7a081e0ba2e470827459c4');
INSERT INTO "events" VALUES(6,1797874782206,'parameters','model flex-mux-16',NULL,'{"name":"flex-mux-16","fit":6200,"af_sleep":null,"activation_energy":null,"temperature_on":null,"temperature_sleep":null,"chi":null,"cycles_to_failure":null,"design_life_hours":null,"power_on":100,"power_sleep":null,"price":100000,"crew":1,"travel_time_hours":null,"repair_time_hours":2,"outage_time_hours":null,"customers":null,"sleeps":false,"coffin_manson":{"c0":null,"q":null,"delta_t0":null},"redundancy":{"working":null,"spare":null},"laser":{"bol":null,"threshold":null,"max":null},"lasers":{}}',NULL,'08c4d86dc166c150f571acc239c407437e253eabbc7ab78abc7e505882241b55');
INSERT INTO "events" VALUES(7,1797874782206,'parameters','model edfa-96',NULL,'{"name":"edfa-96","fit":7100,"af_sleep":null,"activation_energy":null,"temperature_on":null,"temperature_sleep":null,"chi":null,"cycles_to_failure":null,"design_life_hours":null,"power_on":40,"power_sleep":null,"price":15000,"crew":2,"travel_time_hours":null,"repair_time_hours":6,"outage_time_hours":null,"customers":null,"sleeps":false,"coffin_manson":{"c0":null,"q":null,"delta_t0":null},"redundancy":{"working":null,"spare":null},"laser":{"bol":null,"threshold":null,"max":null},"lasers":{}}',NULL,'b1b190486ac74df9014ed53b296c6973dfa0951501a01d5bca1c5324de636c5c');
INSERT INTO "events" VALUES(8,1797874782206,'parameters','model edfa-redundant',NULL,'{"name":"edfa-redundant","fit":10000,"af_sleep":null,"activation_energy":null,"temperature_on":null,"temperature_sleep":null,"chi":null,"cycles_to_failure":null,"design_life_hours":null,"power_on":18,"power_sleep":null,"price":10000,"crew":2,"travel_time_hours":null,"repair_time_hours":6,"outage_time_hours":null,"customers":null,"sleeps":false,"coffin_manson":{"c0":null,"q":null,"delta_t0":null},"redundancy":{"working":null,"spare":null},"laser":{"bol":null,"threshold":null,"max":null},"lasers":{}}',NULL,'faaa8687d32c4b1c90f5404d5d388ed81e8ff3a59a04e61671c30f5f3bb8921a');
INSERT INTO "events" VALUES(9,1797874782206,'parameters','model lte-micro-rru',NULL,'{"name":"lte-micro-rru","fit":10000,"af_sleep":null,"activation_energy":null,"temperature_on":null,"temperature_sleep":null,"chi":null,"cycles_to_failure":null,"design_life_hours":null,"power_on":50,"power_sleep":null,"price":650,"crew":1,"travel_time_hours":null,"repair_time_hours":1.5,"outage_time_hours":null,"customers":null,"sleeps":false,"coffin_manson":{"c0":null,"q":null,"delta_t0":null},"redundancy":{"working":null,"spare":null},"laser":{"bol":null,"threshold":null,"max":null},"lasers":{}}',NULL,'d41e58fa57fecbfa6e8d0c35e94ef52281c40f50302bd75893096ee75fbf232b');
INSERT INTO "events" VALUES(10,1797874782206,'parameters','model lte-micro',NULL,'{"name":"lte-micro","fit":6452,"af_sleep":null,"activation_energy":null,"temperature_on":null,"temperature_sleep":null,"chi":null,"cycles_to_failure":null,"design_life_hours":null,"power_on":100,"power_sleep":null,"price":3900,"crew":1,"travel_time_hours":null,"repair_time_hours":2,"outage_time_hours":null,"customers":null,"sleeps":false,"coffin_manson":{"c0":null,"q":null,"delta_t0":null},"redundancy":{"working":null,"spare":null},"laser":{"bol":null,"threshold":null,"max":null},"lasers":{}}',NULL,'40040bc8bced4422a07782b6e9c5037b425b8856b039dd7ea9bda62803e7606e');
INSERT INTO "events" VALUES(11,1797874782206,'parameters','model lte-macro-rru',NULL,'{"name":"lte-macro-rru","fit":10000,"af_sleep":null,"activation_energy":null,"temperature_on":null,"temperature_sleep":null,"chi":null,"cycles_to_failure":null,"design_life_hours":null,"power_on":120,"power_sleep":null,"price":2600,"crew":2,"travel_time_hours":null,"repair_time_hours":4,"outage_time_hours":null,"customers":null,"sleeps":false,"coffin_manson":{"c0":null,"q":null,"delta_t0":null},"redundancy":{"working":null,"spare":null},"laser":{"bol":null,"threshold":null,"max":null},"lasers":{}}',NULL,'b915413b0e46ab83e4ff243fe110f3869318617bc74b363427638bf1940d0181');
INSERT INTO "events" VALUES(12,1797874782206,'parameters','model lte-macro-main',NULL,'{"name":"lte-macro-main","fit":6452,"af_sleep":null,"activation_energy":null,"temperature_on":null,"temperature_sleep":null,"chi":null,"cycles_to_failure":null,"design_life_hours":null,"power_on":460,"power_sleep":null,"price":15600,"crew":1,"travel_time_hours":null,"repair_time_hours":3,"outage_time_hours":null,"customers":null,"sleeps":false,"coffin_manson":{"c0":null,"q":null,"delta_t0":null},"redundancy":{"working":null,"spare":null},"laser":{"bol":null,"threshold":null,"max":null},"lasers":{}}',NULL,'62280c7ee5680d3b0f00169e34ba9950c4a5f0cec6cebe408131e953a63b0d71');
INSERT INTO "events" VALUES(13,1797874782206,'parameters','model umts-macro',NULL,'{"name":"umts-macro","fit":10000,"af_sleep":null,"activation_energy":null,"temperature_on":null,"temperature_sleep":null,"chi":null,"cycles_to_failure":null,"design_life_hours":null,"power_on":1700,"power_sleep":null,"price":32500,"crew":2,"travel_time_hours":null,"repair_time_hours":5,"outage_time_hours":null,"customers":null,"sleeps":false,"coffin_manson":{"c0":null,"q":null,"delta_t0":null},"redundancy":{"working":null,"spare":null},"laser":{"bol":null,"threshold":null,"max":null},"lasers":{}}',NULL,'024b7ec5024485dff3306340e988eb05560fa38e30b425b8de218d261c4bc161');
INSERT INTO "events" VALUES(14,1797874782206,'parameters','model gsm-macro',NULL,'{"name":"gsm-macro","fit":20000,"af_sleep":null,"activation_energy":null,"temperature_on":null,"temperature_sleep":null,"chi":null,"cycles_to_failure":null,"design_life_hours":null,"power_on":840,"power_sleep":null,"price":45500,"crew":2,"travel_time_hours":null,"repair_time_hours":6,"outage_time_hours":null,"customers":null,"sleeps":false,"coffin_manson":{"c0":null,"q":null,"delta_t0":null},"redundancy":{"working":null,"spare":null},"laser":{"bol":null,"threshold":null,"max":null},"lasers":{}}',NULL,'f46b0626226796c1a18717ad1fa85e35d734b30a09715a0756222d53e50c2a22');
INSERT INTO "events" VALUES(15,1797874782206,'parameters','model onu-residential',NULL,'{"name":"onu-residential","fit":4222.22409877,"af_sleep":null,"activation_energy":null,"temperature_on":null,"temperature_sleep":null,"chi":null,"cycles_to_failure":null,"design_life_hours":null,"power_on":3.85,"power_sleep":1.7,"price":null,"crew":null,"travel_time_hours":2,"repair_time_hours":1,"outage_time_hours":null,"customers":null,"sleeps":false,"coffin_manson":{"c0":null,"q":null,"delta_t0":null},"redundancy":{"working":null,"spare":null},"laser":{"bol":null,"threshold":null,"max":null},"lasers":{}}',NULL,'79bf22c6d6c75c34b0b12fdbf61b3ab42ee63957e287234dc81de30015850ea7');
INSERT INTO "events" VALUES(16,1797874782206,'parameters','model onu-business',NULL,'{"name":"onu-business","fit":4222.22409877,"af_sleep":null,"activation_energy":null,"temperature_on":null,"temperature_sleep":null,"chi":null,"cycles_to_failure":null,"design_life_hours":null,"power_on":3.85,"power_sleep":1.7,"price":null,"crew":null,"travel_time_hours":2,"repair_time_hours":1,"outage_time_hours":2,"customers":1,"sleeps":false,"coffin_manson":{"c0":null,"q":null,"delta_t0":null},"redundancy":{"working":null,"spare":null},"laser":{"bol":null,"threshold":null,"max":null},"lasers":{}}',NULL,'ff43b7859aabd2d017876c95fcf0a96e2e2402f45b8b88f3025c7507b9aeb689');
INSERT INTO "events" VALUES(17,1797874782206,'parameters','model olt-access',NULL,'{"name":"olt-access","fit":4666.66044445,"af_sleep":null,"activation_energy":null,"temperature_on":null,"temperature_sleep":null,"chi":null,"cycles_to_failure":null,"design_life_hours":null,"power_on":98,"power_sleep":43.3,"price":null,"crew":null,"travel_time_hours":null,"repair_time_hours":2,"outage_time_hours":2,"customers":80,"sleeps":false,"coffin_manson":{"c0":null,"q":null,"delta_t0":null},"redundancy":{"working":null,"spare":null},"laser":{"bol":null,"threshold":null,"max":null},"lasers":{}}',NULL,'cf9ab69cca60e7687f7f44fb0a3b1e85f14dbebfa5f9c02fdeefa69107653e29');
INSERT INTO "events" VALUES(18,1797874782206,'parameters','model generic-edfa',NULL,'{"name":"generic-edfa","fit":10000,"af_sleep":null,"activation_energy":null,"temperature_on":null,"temperature_sleep":null,"chi":null,"cycles_to_failure":null,"design_life_hours":null,"power_on":null,"power_sleep":null,"price":null,"crew":null,"travel_time_hours":null,"repair_time_hours":null,"outage_time_hours":null,"customers":null,"sleeps":false,"coffin_manson":{"c0":null,"q":null,"delta_t0":null},"redundancy":{"working":null,"spare":null},"laser":{"bol":null,"threshold":null,"max":null},"lasers":{}}',NULL,'aac7836830bb627ffd21e2632c631f05e4f6850a810930b39efb573ae5f1b992');
INSERT INTO "events" VALUES(19,1797874782206,'parameters','model generic-onu',NULL,'{"name":"generic-onu","fit":4222.22409877,"af_sleep":null,"activation_energy":null,"temperature_on":null,"temperature_sleep":null,"chi":null,"cycles_to_failure":null,"design_life_hours":null,"power_on":null,"power_sleep":null,"price":null,"crew":null,"travel_time_hours":null,"repair_time_hours":null,"outage_time_hours":null,"customers":null,"sleeps":false,"coffin_manson":{"c0":null,"q":null,"delta_t0":null},"redundancy":{"working":null,"spare":null},"laser":{"bol":null,"threshold":null,"max":null},"lasers":{}}',NULL,'56f1539e7468b0e333bc664223d9706fb0d7ac73d8fe1a0807fe9097506f4e1e');
INSERT INTO "events" VALUES(20,1797874782206,'parameters','model generic-olt',NULL,'{"name":"generic-olt","fit":4666.66044445,"af_sleep":null,"activation_energy":null,"temperature_on":null,"temperature_sleep":null,"chi":null,"cycles_to_failure":null,"design_life_hours":null,"power_on":null,"power_sleep":null,"price":null,"crew":null,"travel_time_hours":null,"repair_time_hours":null,"outage_time_hours":null,"customers":null,"sleeps":false,"coffin_manson":{"c0":null,"q":null,"delta_t0":null},"redundancy":{"working":null,"spare":null},"laser":{"bol":null,"threshold":null,"max":null},"lasers":{}}',NULL,'9a067f800752bd7ede76c6be7409b8d7e1e3179d9c3d0666cc1ccc6699299175');
INSERT INTO "events" VALUES(21,1797874782206,'parameters','model generic-base-station',NULL,'{"name":"generic-base-station","fit":10000,"af_sleep":null,"activation_energy":null,"temperature_on":null,"temperature_sleep":null,"chi":null,"cycles_to_failure":null,"design_life_hours":null,"power_on":null,"power_sleep":null,"price":null,"crew":null,"travel_time_hours":null,"repair_time_hours":null,"outage_time_hours":null,"customers":null,"sleeps":false,"coffin_manson":{"c0":null,"q":null,"delta_t0":null},"redundancy":{"working":null,"spare":null},"laser":{"bol":null,"threshold":null,"max":null},"lasers":{}}',NULL,'e71da6214f112782d13c095afd2accb018aad1556a10c18d0d9d6c28a7310b84');
INSERT INTO "events" VALUES(22,1797874782206,'parameters','model generic-transceiver',NULL,'{"name":"generic-transceiver","fit":4200,"af_sleep":null,"activation_energy":null,"temperature_on":null,"temperature_sleep":null,"chi":null,"cycles_to_failure":null,"design_life_hours":null,"power_on":null,"power_sleep":null,"price":null,"crew":null,"travel_time_hours":null,"repair_time_hours":null,"outage_time_hours":null,"customers":null,"sleeps":false,"coffin_manson":{"c0":null,"q":null,"delta_t0":null},"redundancy":{"working":null,"spare":null},"laser":{"bol":null,"threshold":null,"max":null},"lasers":{}}',NULL,'d4ebe907add97136c14de972c4516796bb0bda45142f82b62ec943092f6b371d');
INSERT INTO "events" VALUES(23,1797874782206,'parameters','model generic-other',NULL,'{"name":"generic-other","fit":10000,"af_sleep":null,"activation_energy":null,"temperature_on":null,"temperature_sleep":null,"chi":null,"cycles_to_failure":null,"design_life_hours":null,"power_on":null,"power_sleep":null,"price":null,"crew":null,"travel_time_hours":null,"repair_time_hours":null,"outage_time_hours":null,"customers":null,"sleeps":false,"coffin_manson":{"c0":null,"q":null,"delta_t0":null},"redundancy":{"working":null,"spare":null},"laser":{"bol":null,"threshold":null,"max":null},"lasers":{}}',NULL,'885d7a3a2ecc8f2e21c1848a2a20a0613f41b500020ccd4e5a1eeb07500c5dbb');
INSERT INTO "events" VALUES(24,1797874782206,'parameters','model limited',NULL,'{"name":"limited","fit":null,"af_sleep":null,"activation_energy":null,"temperature_on":null,"temperature_sleep":null,"chi":null,"cycles_to_failure":null,"design_life_hours":null,"power_on":null,"power_sleep":null,"price":null,"crew":null,"travel_time_hours":null,"repair_time_hours":null,"outage_time_hours":null,"customers":null,"sleeps":false,"coffin_manson":{"c0":null,"q":null,"delta_t0":null},"redundancy":{"working":null,"spare":null},"laser":{"bol":30,"threshold":40,"max":50},"lasers":{}}',NULL,'0d9a4a92af0c34c8a710427053db1d0607bd5d4be312bf577f924dc8cfb90636');
INSERT INTO "events" VALUES(25,1797874782206,'agent','a',NULL,'{"polled":true,"models":{"edfa":"limited","onu":"limited","olt":"limited","base-station":"limited","transceiver":"limited","other":"limited"},"installed":null,"current_scale":1,"labels":{}}',NULL,'e536567a7a75b81cef1ef4ca1f93ed9e536e457bd9cd83ef1e629d009e10b238');
INSERT INTO "events" VALUES(26,1672531200000,'replaced','d','import','unit OLD was replaced',NULL,'763022e8c224fcbc311c7ed5e2c8e17b1ab4d3603dfe51f4303bc0f50f94288c');
INSERT INTO "events" VALUES(27,1797874783245,'import',NULL,'admin','the file: 2 rows for 1 devices',NULL,'42a17781623984c66ef677cb2aa9bb87ac2aa4248d45946e01c86c191fe72520');
INSERT INTO "events" VALUES(28,1797874783245,'seal','counters/-1/645',NULL,'1 rows, sha256 965e7e5d507a499f28e6e90c3126afe068dcd505da10de3e9a780ab0a854c9c8',NULL,'099f0d71dcf5979b562bc4202f0c5ec0fe3602f966588e33cb6f92b28a107219');
INSERT INTO "events" VALUES(29,1797874783245,'seal','counters/-1/608',NULL,'1 rows, sha256 72346b7cad78aa196a8000ca82f01f2b302df5d6a83f5b4e9d1d1f19133a6a1d',NULL,'c869bfc58fbfc8877a45a3c29b3c08886cb5a4a23b10edf0c959e7b7508510cd');
INSERT INTO "events" VALUES(30,1797874783253,'import',NULL,'admin','the file: 3 rows for 1 devices',NULL,'92080a4a46a64386197487112800136aede28a61ff0b29c5a73741fbb2690460');
INSERT INTO "events" VALUES(31,1797874783253,'seal','imported-readings/-2/0',NULL,'3 rows, sha256 ec2eda3c40629fb991435dbca04f84590fac6a7c33aa41c2b0c477f1bfb97f9d',NULL,'d6d95f7cd1717f0d2a2ff9ee42f32365fcb06d3d58ad2f4b40ba9e13b89334ec');
INSERT INTO "events" VALUES(32,1797874783261,'alarm-raised','d',NULL,'laser-wear (major): Laser 1 draws 45 mA and has reached its threshold of 40 mA. Replace the unit (serial NEW) at the next maintenance window.',1,'54704a1c603dfb9f35c04bc9806479baa976f50c27d07456c0c7b7c0208a3308');
INSERT INTO "events" VALUES(33,1797874783264,'overrides','d','admin','{"chi":3}',NULL,'0acec44b47b585f2083599d5fa005c3957e9d9c85da5dd959f3677b4aa48bc0d');
INSERT INTO "events" VALUES(34,1797874783274,'alarm-acknowledged','d','admin','laser-wear (acknowledged): seen',1,'39f311d9018f3549527473290d0d541f7648a3379be1df3e5a0207a6182ba4c8');
INSERT INTO "events" VALUES(35,1797874783275,'shelf-made','a','admin','shelf 1: agent a, from 2026-12-21T17:39:43Z until 2026-12-22T17:39:43Z',NULL,'9d9a88eda77ee99b20b45e8065bc400e94de9a0e6a9dc9aedf122b89627e62c0');
INSERT INTO "events" VALUES(36,1797874783276,'seal','transitions/2/0',NULL,'2 rows, sha256 e4965d8b793911be35d29d326cf545ea6b3aa937dc8008541aadcb11ddfafe54',NULL,'935a48e68eec8dfde7e0d11188bdab948d00da29a1317025e5dba9d7917d650c');
CREATE TABLE folds (
  unit INTEGER PRIMARY KEY REFERENCES units, until INTEGER NOT NULL,
  last_known INTEGER NOT NULL, last_time INTEGER, last_state INTEGER);
CREATE TABLE imported_readings (
  unit INTEGER NOT NULL REFERENCES units, laser TEXT NOT NULL, time INTEGER NOT NULL,
  current REAL NOT NULL, temperature REAL, power REAL, lot INTEGER NOT NULL,
  PRIMARY KEY (unit, laser, time)) WITHOUT ROWID;
INSERT INTO "imported_readings" VALUES(2,'1',1700000003000,45.0,NULL,NULL,-2);
INSERT INTO "imported_readings" VALUES(2,'1',1700000004000,45.0,NULL,NULL,-2);
INSERT INTO "imported_readings" VALUES(2,'1',1700000005000,45.0,NULL,NULL,-2);
CREATE TABLE keeping (
  lot INTEGER NOT NULL, lot_day INTEGER NOT NULL, imports INTEGER NOT NULL,
  sealed_days INTEGER NOT NULL);
INSERT INTO "keeping" VALUES(3,20808,2,20808);
CREATE TABLE labels (
  device INTEGER NOT NULL REFERENCES devices, key TEXT NOT NULL, value TEXT NOT NULL,
  PRIMARY KEY (device, key)) WITHOUT ROWID;
INSERT INTO "labels" VALUES(2,'link','x');
CREATE TABLE lasers (
  unit INTEGER NOT NULL REFERENCES units, name TEXT NOT NULL, percent INTEGER NOT NULL,
  current REAL, lit_1 REAL, lit_2 REAL, lit_3 REAL,
  level INTEGER NOT NULL, dark_run INTEGER NOT NULL, failed INTEGER NOT NULL,
  reported_bol REAL, reported_threshold REAL, reported_max REAL,
  bol REAL, threshold REAL, max REAL,
  first_current REAL, first_temperature REAL, first_power REAL,
  threshold_05 REAL, threshold_50 REAL, threshold_95 REAL, max_05 REAL, max_50 REAL,
  max_95 REAL, baseline REAL, corrected REAL,
  provisional INTEGER NOT NULL, rising INTEGER NOT NULL, quickening INTEGER NOT NULL,
  forecast_threshold REAL, polled INTEGER NOT NULL, usual REAL,
  PRIMARY KEY (unit, name)) WITHOUT ROWID;
INSERT INTO "lasers" VALUES(1,'1',0,35.0,35.0,NULL,NULL,0,0,0,NULL,NULL,NULL,30.0,40.0,50.0,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,0,0,0,NULL,1,35.0);
INSERT INTO "lasers" VALUES(2,'1',0,45.0,45.0,45.0,45.0,1,0,0,NULL,NULL,NULL,30.0,40.0,50.0,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,0,0,0,NULL,0,NULL);
CREATE TABLE open_spans (
  unit INTEGER PRIMARY KEY REFERENCES units, start INTEGER NOT NULL, finish INTEGER NOT NULL,
  sleep_time INTEGER NOT NULL, off_time INTEGER NOT NULL, cycles INTEGER);
CREATE TABLE outbox (
  destination INTEGER NOT NULL REFERENCES destinations, sequence INTEGER NOT NULL,
  alarm INTEGER NOT NULL REFERENCES alarms, message TEXT NOT NULL,
  PRIMARY KEY (destination, sequence));
INSERT INTO "outbox" VALUES(1,1,1,'{"id":1,"resource":"d","type":"laser-wear","severity":"major","cleared":false,"raised":"2026-12-21T17:39:43Z","changed":"2026-12-21T17:39:43Z","text":"Laser 1 draws 45 mA and has reached its threshold of 40 mA. Replace the unit (serial NEW) at the next maintenance window.","operator_state":"none","operator":null,"operator_time":null,"operator_reason":null,"shelved_until":null,"agent":null,"labels":{"link":"x"},"kind":"edfa","serial":"NEW","laser":"1","current":45,"threshold":40,"unit":"mA","af":null,"remaining_life_hours":100000,"event":"raised","sequence":1,"previous_severity":null}');
CREATE TABLE parameters (name TEXT PRIMARY KEY, value TEXT NOT NULL) WITHOUT ROWID;
INSERT INTO "parameters" VALUES('model dwdm-xponder','{"name":"dwdm-xponder","fit":2900,"af_sleep":null,"activation_energy":null,"temperature_on":null,"temperature_sleep":null,"chi":null,"cycles_to_failure":null,"design_life_hours":null,"power_on":50,"power_sleep":null,"price":10000,"crew":1,"travel_time_hours":null,"repair_time_hours":2,"outage_time_hours":null,"customers":null,"sleeps":false,"coffin_manson":{"c0":null,"q":null,"delta_t0":null},"redundancy":{"working":null,"spare":null},"laser":{"bol":null,"threshold":null,"max":null},"lasers":{}}');
INSERT INTO "parameters" VALUES('model edfa-96','{"name":"edfa-96","fit":7100,"af_sleep":null,"activation_energy":null,"temperature_on":null,"temperature_sleep":null,"chi":null,"cycles_to_failure":null,"design_life_hours":null,"power_on":40,"power_sleep":null,"price":15000,"crew":2,"travel_time_hours":null,"repair_time_hours":6,"outage_time_hours":null,"customers":null,"sleeps":false,"coffin_manson":{"c0":null,"q":null,"delta_t0":null},"redundancy":{"working":null,"spare":null},"laser":{"bol":null,"threshold":null,"max":null},"lasers":{}}');
INSERT INTO "parameters" VALUES('model edfa-redundant','{"name":"edfa-redundant","fit":10000,"af_sleep":null,"activation_energy":null,"temperature_on":null,"temperature_sleep":null,"chi":null,"cycles_to_failure":null,"design_life_hours":null,"power_on":18,"power_sleep":null,"price":10000,"crew":2,"travel_time_hours":null,"repair_time_hours":6,"outage_time_hours":null,"customers":null,"sleeps":false,"coffin_manson":{"c0":null,"q":null,"delta_t0":null},"redundancy":{"working":null,"spare":null},"laser":{"bol":null,"threshold":null,"max":null},"lasers":{}}');
INSERT INTO "parameters" VALUES('model flex-mux-16','{"name":"flex-mux-16","fit":6200,"af_sleep":null,"activation_energy":null,"temperature_on":null,"temperature_sleep":null,"chi":null,"cycles_to_failure":null,"design_life_hours":null,"power_on":100,"power_sleep":null,"price":100000,"crew":1,"travel_time_hours":null,"repair_time_hours":2,"outage_time_hours":null,"customers":null,"sleeps":false,"coffin_manson":{"c0":null,"q":null,"delta_t0":null},"redundancy":{"working":null,"spare":null},"laser":{"bol":null,"threshold":null,"max":null},"lasers":{}}');
INSERT INTO "parameters" VALUES('model generic-base-station','{"name":"generic-base-station","fit":10000,"af_sleep":null,"activation_energy":null,"temperature_on":null,"temperature_sleep":null,"chi":null,"cycles_to_failure":null,"design_life_hours":null,"power_on":null,"power_sleep":null,"price":null,"crew":null,"travel_time_hours":null,"repair_time_hours":null,"outage_time_hours":null,"customers":null,"sleeps":false,"coffin_manson":{"c0":null,"q":null,"delta_t0":null},"redundancy":{"working":null,"spare":null},"laser":{"bol":null,"threshold":null,"max":null},"lasers":{}}');
INSERT INTO "parameters" VALUES('model generic-edfa','{"name":"generic-edfa","fit":10000,"af_sleep":null,"activation_energy":null,"temperature_on":null,"temperature_sleep":null,"chi":null,"cycles_to_failure":null,"design_life_hours":null,"power_on":null,"power_sleep":null,"price":null,"crew":null,"travel_time_hours":null,"repair_time_hours":null,"outage_time_hours":null,"customers":null,"sleeps":false,"coffin_manson":{"c0":null,"q":null,"delta_t0":null},"redundancy":{"working":null,"spare":null},"laser":{"bol":null,"threshold":null,"max":null},"lasers":{}}');
INSERT INTO "parameters" VALUES('model generic-olt','{"name":"generic-olt","fit":4666.66044445,"af_sleep":null,"activation_energy":null,"temperature_on":null,"temperature_sleep":null,"chi":null,"cycles_to_failure":null,"design_life_hours":null,"power_on":null,"power_sleep":null,"price":null,"crew":null,"travel_time_hours":null,"repair_time_hours":null,"outage_time_hours":null,"customers":null,"sleeps":false,"coffin_manson":{"c0":null,"q":null,"delta_t0":null},"redundancy":{"working":null,"spare":null},"laser":{"bol":null,"threshold":null,"max":null},"lasers":{}}');
INSERT INTO "parameters" VALUES('model generic-onu','{"name":"generic-onu","fit":4222.22409877,"af_sleep":null,"activation_energy":null,"temperature_on":null,"temperature_sleep":null,"chi":null,"cycles_to_failure":null,"design_life_hours":null,"power_on":null,"power_sleep":null,"price":null,"crew":null,"travel_time_hours":null,"repair_time_hours":null,"outage_time_hours":null,"customers":null,"sleeps":false,"coffin_manson":{"c0":null,"q":null,"delta_t0":null},"redundancy":{"working":null,"spare":null},"laser":{"bol":null,"threshold":null,"max":null},"lasers":{}}');
INSERT INTO "parameters" VALUES('model generic-other','{"name":"generic-other","fit":10000,"af_sleep":null,"activation_energy":null,"temperature_on":null,"temperature_sleep":null,"chi":null,"cycles_to_failure":null,"design_life_hours":null,"power_on":null,"power_sleep":null,"price":null,"crew":null,"travel_time_hours":null,"repair_time_hours":null,"outage_time_hours":null,"customers":null,"sleeps":false,"coffin_manson":{"c0":null,"q":null,"delta_t0":null},"redundancy":{"working":null,"spare":null},"laser":{"bol":null,"threshold":null,"max":null},"lasers":{}}');
INSERT INTO "parameters" VALUES('model generic-transceiver','{"name":"generic-transceiver","fit":4200,"af_sleep":null,"activation_energy":null,"temperature_on":null,"temperature_sleep":null,"chi":null,"cycles_to_failure":null,"design_life_hours":null,"power_on":null,"power_sleep":null,"price":null,"crew":null,"travel_time_hours":null,"repair_time_hours":null,"outage_time_hours":null,"customers":null,"sleeps":false,"coffin_manson":{"c0":null,"q":null,"delta_t0":null},"redundancy":{"working":null,"spare":null},"laser":{"bol":null,"threshold":null,"max":null},"lasers":{}}');
INSERT INTO "parameters" VALUES('model gsm-macro','{"name":"gsm-macro","fit":20000,"af_sleep":null,"activation_energy":null,"temperature_on":null,"temperature_sleep":null,"chi":null,"cycles_to_failure":null,"design_life_hours":null,"power_on":840,"power_sleep":null,"price":45500,"crew":2,"travel_time_hours":null,"repair_time_hours":6,"outage_time_hours":null,"customers":null,"sleeps":false,"coffin_manson":{"c0":null,"q":null,"delta_t0":null},"redundancy":{"working":null,"spare":null},"laser":{"bol":null,"threshold":null,"max":null},"lasers":{}}');
INSERT INTO "parameters" VALUES('model limited','{"name":"limited","fit":null,"af_sleep":null,"activation_energy":null,"temperature_on":null,"temperature_sleep":null,"chi":null,"cycles_to_failure":null,"design_life_hours":null,"power_on":null,"power_sleep":null,"price":null,"crew":null,"travel_time_hours":null,"repair_time_hours":null,"outage_time_hours":null,"customers":null,"sleeps":false,"coffin_manson":{"c0":null,"q":null,"delta_t0":null},"redundancy":{"working":null,"spare":null},"laser":{"bol":30,"threshold":40,"max":50},"lasers":{}}');
INSERT INTO "parameters" VALUES('model line-card-100g','{"name":"line-card-100g","fit":8600,"af_sleep":null,"activation_energy":null,"temperature_on":null,"temperature_sleep":null,"chi":null,"cycles_to_failure":null,"design_life_hours":null,"power_on":130,"power_sleep":null,"price":190000,"crew":1,"travel_time_hours":null,"repair_time_hours":2,"outage_time_hours":null,"customers":null,"sleeps":false,"coffin_manson":{"c0":null,"q":null,"delta_t0":null},"redundancy":{"working":null,"spare":null},"laser":{"bol":null,"threshold":null,"max":null},"lasers":{}}');
INSERT INTO "parameters" VALUES('model lte-macro-main','{"name":"lte-macro-main","fit":6452,"af_sleep":null,"activation_energy":null,"temperature_on":null,"temperature_sleep":null,"chi":null,"cycles_to_failure":null,"design_life_hours":null,"power_on":460,"power_sleep":null,"price":15600,"crew":1,"travel_time_hours":null,"repair_time_hours":3,"outage_time_hours":null,"customers":null,"sleeps":false,"coffin_manson":{"c0":null,"q":null,"delta_t0":null},"redundancy":{"working":null,"spare":null},"laser":{"bol":null,"threshold":null,"max":null},"lasers":{}}');
INSERT INTO "parameters" VALUES('model lte-macro-rru','{"name":"lte-macro-rru","fit":10000,"af_sleep":null,"activation_energy":null,"temperature_on":null,"temperature_sleep":null,"chi":null,"cycles_to_failure":null,"design_life_hours":null,"power_on":120,"power_sleep":null,"price":2600,"crew":2,"travel_time_hours":null,"repair_time_hours":4,"outage_time_hours":null,"customers":null,"sleeps":false,"coffin_manson":{"c0":null,"q":null,"delta_t0":null},"redundancy":{"working":null,"spare":null},"laser":{"bol":null,"threshold":null,"max":null},"lasers":{}}');
INSERT INTO "parameters" VALUES('model lte-micro','{"name":"lte-micro","fit":6452,"af_sleep":null,"activation_energy":null,"temperature_on":null,"temperature_sleep":null,"chi":null,"cycles_to_failure":null,"design_life_hours":null,"power_on":100,"power_sleep":null,"price":3900,"crew":1,"travel_time_hours":null,"repair_time_hours":2,"outage_time_hours":null,"customers":null,"sleeps":false,"coffin_manson":{"c0":null,"q":null,"delta_t0":null},"redundancy":{"working":null,"spare":null},"laser":{"bol":null,"threshold":null,"max":null},"lasers":{}}');
INSERT INTO "parameters" VALUES('model lte-micro-rru','{"name":"lte-micro-rru","fit":10000,"af_sleep":null,"activation_energy":null,"temperature_on":null,"temperature_sleep":null,"chi":null,"cycles_to_failure":null,"design_life_hours":null,"power_on":50,"power_sleep":null,"price":650,"crew":1,"travel_time_hours":null,"repair_time_hours":1.5,"outage_time_hours":null,"customers":null,"sleeps":false,"coffin_manson":{"c0":null,"q":null,"delta_t0":null},"redundancy":{"working":null,"spare":null},"laser":{"bol":null,"threshold":null,"max":null},"lasers":{}}');
INSERT INTO "parameters" VALUES('model olt-access','{"name":"olt-access","fit":4666.66044445,"af_sleep":null,"activation_energy":null,"temperature_on":null,"temperature_sleep":null,"chi":null,"cycles_to_failure":null,"design_life_hours":null,"power_on":98,"power_sleep":43.3,"price":null,"crew":null,"travel_time_hours":null,"repair_time_hours":2,"outage_time_hours":2,"customers":80,"sleeps":false,"coffin_manson":{"c0":null,"q":null,"delta_t0":null},"redundancy":{"working":null,"spare":null},"laser":{"bol":null,"threshold":null,"max":null},"lasers":{}}');
INSERT INTO "parameters" VALUES('model onu-business','{"name":"onu-business","fit":4222.22409877,"af_sleep":null,"activation_energy":null,"temperature_on":null,"temperature_sleep":null,"chi":null,"cycles_to_failure":null,"design_life_hours":null,"power_on":3.85,"power_sleep":1.7,"price":null,"crew":null,"travel_time_hours":2,"repair_time_hours":1,"outage_time_hours":2,"customers":1,"sleeps":false,"coffin_manson":{"c0":null,"q":null,"delta_t0":null},"redundancy":{"working":null,"spare":null},"laser":{"bol":null,"threshold":null,"max":null},"lasers":{}}');
INSERT INTO "parameters" VALUES('model onu-residential','{"name":"onu-residential","fit":4222.22409877,"af_sleep":null,"activation_energy":null,"temperature_on":null,"temperature_sleep":null,"chi":null,"cycles_to_failure":null,"design_life_hours":null,"power_on":3.85,"power_sleep":1.7,"price":null,"crew":null,"travel_time_hours":2,"repair_time_hours":1,"outage_time_hours":null,"customers":null,"sleeps":false,"coffin_manson":{"c0":null,"q":null,"delta_t0":null},"redundancy":{"working":null,"spare":null},"laser":{"bol":null,"threshold":null,"max":null},"lasers":{}}');
INSERT INTO "parameters" VALUES('model roadm-40','{"name":"roadm-40","fit":3300,"af_sleep":null,"activation_energy":null,"temperature_on":null,"temperature_sleep":null,"chi":null,"cycles_to_failure":null,"design_life_hours":null,"power_on":35,"power_sleep":null,"price":25000,"crew":1,"travel_time_hours":null,"repair_time_hours":2,"outage_time_hours":null,"customers":null,"sleeps":false,"coffin_manson":{"c0":null,"q":null,"delta_t0":null},"redundancy":{"working":null,"spare":null},"laser":{"bol":null,"threshold":null,"max":null},"lasers":{}}');
INSERT INTO "parameters" VALUES('model transponder-10g','{"name":"transponder-10g","fit":4200,"af_sleep":null,"activation_energy":null,"temperature_on":null,"temperature_sleep":null,"chi":null,"cycles_to_failure":null,"design_life_hours":null,"power_on":35,"power_sleep":null,"price":25000,"crew":1,"travel_time_hours":null,"repair_time_hours":2,"outage_time_hours":null,"customers":null,"sleeps":false,"coffin_manson":{"c0":null,"q":null,"delta_t0":null},"redundancy":{"working":null,"spare":null},"laser":{"bol":null,"threshold":null,"max":null},"lasers":{}}');
INSERT INTO "parameters" VALUES('model umts-macro','{"name":"umts-macro","fit":10000,"af_sleep":null,"activation_energy":null,"temperature_on":null,"temperature_sleep":null,"chi":null,"cycles_to_failure":null,"design_life_hours":null,"power_on":1700,"power_sleep":null,"price":32500,"crew":2,"travel_time_hours":null,"repair_time_hours":5,"outage_time_hours":null,"customers":null,"sleeps":false,"coffin_manson":{"c0":null,"q":null,"delta_t0":null},"redundancy":{"working":null,"spare":null},"laser":{"bol":null,"threshold":null,"max":null},"lasers":{}}');
INSERT INTO "parameters" VALUES('settings','{"costs":{"energy":0.16,"labour":190.0,"penalty":1200.0},"alarms":{"lead_time_hours":8760,"af_limit":1.2},"retention":{"transitions_hours":null,"counters_hours":null}}');
CREATE TABLE placements (
  unit INTEGER NOT NULL REFERENCES units, start INTEGER NOT NULL,
  device INTEGER NOT NULL REFERENCES devices, finish INTEGER,
  PRIMARY KEY (unit, start, device)) WITHOUT ROWID;
INSERT INTO "placements" VALUES(1,1797874782238,1,NULL);
INSERT INTO "placements" VALUES(2,1577836800000,2,NULL);
CREATE TABLE replacements (
  id INTEGER PRIMARY KEY, time INTEGER NOT NULL, device INTEGER NOT NULL REFERENCES devices,
  old INTEGER NOT NULL REFERENCES units, new INTEGER NOT NULL REFERENCES units,
  failed INTEGER NOT NULL, actor TEXT, reason TEXT, model TEXT NOT NULL);
INSERT INTO "replacements" VALUES(1,1672531200000,2,3,2,0,'import',NULL,'generic-other');
CREATE TABLE shelves (
  id INTEGER PRIMARY KEY, device TEXT, agent TEXT, type TEXT, label_key TEXT,
  label_value TEXT, start INTEGER NOT NULL, finish INTEGER NOT NULL,
  actor TEXT, reason TEXT, ended_by TEXT);
INSERT INTO "shelves" VALUES(1,NULL,'a',NULL,NULL,NULL,1797874783275,1797961183275,'admin',NULL,NULL);
CREATE TABLE silences (
  agent INTEGER NOT NULL REFERENCES agents, finish INTEGER NOT NULL, start INTEGER NOT NULL,
  lot INTEGER NOT NULL, PRIMARY KEY (agent, finish)) WITHOUT ROWID;
CREATE TABLE spans (
  unit INTEGER NOT NULL REFERENCES units, source INTEGER NOT NULL,
  start INTEGER NOT NULL, finish INTEGER NOT NULL, state INTEGER,
  sleep_time INTEGER, off_time INTEGER, cycles INTEGER, lot INTEGER NOT NULL,
  PRIMARY KEY (unit, source, start, finish)) WITHOUT ROWID;
INSERT INTO "spans" VALUES(2,1,1672531200000,1672617600000,NULL,21600000,0,1,-1);
INSERT INTO "spans" VALUES(3,1,1577836800000,1577836860000,NULL,0,0,0,-1);
CREATE TABLE superseded_readings (
  unit INTEGER NOT NULL, laser TEXT NOT NULL, time INTEGER NOT NULL,
  lot INTEGER NOT NULL, current REAL NOT NULL, temperature REAL, power REAL,
  PRIMARY KEY (unit, laser, time, lot)) WITHOUT ROWID;
CREATE TABLE superseded_spans (
  unit INTEGER NOT NULL, source INTEGER NOT NULL, start INTEGER NOT NULL,
  finish INTEGER NOT NULL, lot INTEGER NOT NULL, state INTEGER, sleep_time INTEGER,
  off_time INTEGER, cycles INTEGER,
  PRIMARY KEY (unit, source, start, finish, lot)) WITHOUT ROWID;
CREATE TABLE told (
  destination INTEGER NOT NULL REFERENCES destinations,
  alarm INTEGER NOT NULL REFERENCES alarms, cause TEXT, labels TEXT,
  severity TEXT NOT NULL, PRIMARY KEY (destination, alarm)) WITHOUT ROWID;
INSERT INTO "told" VALUES(1,1,'laser 1 at 40, unit 2',NULL,'major');
CREATE TABLE transitions (
  unit INTEGER NOT NULL REFERENCES units, time INTEGER NOT NULL, state INTEGER NOT NULL,
  lot INTEGER NOT NULL, PRIMARY KEY (unit, time)) WITHOUT ROWID;
INSERT INTO "transitions" VALUES(1,1797874782238,1,2);
INSERT INTO "transitions" VALUES(1,1797874783239,2,2);
CREATE TABLE units (
  id INTEGER PRIMARY KEY, kind TEXT NOT NULL, serial TEXT,
  device INTEGER REFERENCES devices, first_seen INTEGER NOT NULL,
  installed INTEGER, placed INTEGER, removed INTEGER,
  state INTEGER NOT NULL, last_known INTEGER NOT NULL, mark INTEGER NOT NULL,
  on_time INTEGER NOT NULL, sleep_time INTEGER NOT NULL, off_time INTEGER NOT NULL,
  cycles INTEGER NOT NULL, counted_time INTEGER NOT NULL,
  expired_until INTEGER, expired_on INTEGER NOT NULL, expired_sleep INTEGER NOT NULL,
  expired_off INTEGER NOT NULL, expired_cycles INTEGER NOT NULL,
  expired_counted INTEGER NOT NULL,
  temperature REAL, input_power REAL, output_power REAL, operating_hours REAL,
  warm_mean REAL, warm_count INTEGER NOT NULL, cool_mean REAL, cool_count INTEGER NOT NULL,
  end_of_life INTEGER NOT NULL, closed INTEGER NOT NULL, stale INTEGER NOT NULL,
  forecast_at INTEGER, recheck_at INTEGER, model TEXT, af_sleep REAL, chi REAL, fit REAL);
INSERT INTO "units" VALUES(1,'onu','SN1',1,1797874782238,NULL,1797874782238,NULL,2,2,1001,1001,0,0,1,0,NULL,0,0,0,0,0,40.0,NULL,NULL,NULL,40.0,1,40.0,1,0,0,0,NULL,NULL,'limited',0.5,2.0,4.22222409876626625195e+03);
INSERT INTO "units" VALUES(2,'edfa','NEW',2,1672531200000,1672531200000,1577836800000,NULL,0,0,0,64800000,21600000,0,1,86400000,1795282783260,64800000,21600000,0,1,86400000,NULL,NULL,NULL,NULL,0.0,0,0.0,0,0,0,0,1797874783265,NULL,'limited',0.5,3.0,10000.0);
INSERT INTO "units" VALUES(3,'other','OLD',NULL,1577836800000,NULL,NULL,1672531200000,0,0,0,60000,0,0,0,60000,1795282783250,60000,0,0,0,60000,NULL,NULL,NULL,NULL,0.0,0,0.0,0,0,0,0,NULL,NULL,NULL,NULL,NULL,NULL);
CREATE INDEX placements_by_device ON placements (device);
CREATE INDEX transitions_by_lot ON transitions (lot);
CREATE INDEX long_spans ON spans (unit, source, finish) WHERE finish - start > 172800000;
CREATE INDEX spans_by_lot ON spans (lot) WHERE lot > 0;
CREATE TRIGGER supersede_span AFTER UPDATE ON spans WHEN old.lot != new.lot BEGIN
  INSERT INTO superseded_spans VALUES (old.unit, old.source, old.start, old.finish,
    old.lot, old.state, old.sleep_time, old.off_time, old.cycles);
END;
CREATE INDEX daily_states_by_lot ON daily_states (lot);
CREATE TRIGGER supersede_reading AFTER UPDATE ON imported_readings
WHEN old.lot != new.lot BEGIN
  INSERT INTO superseded_readings VALUES (old.unit, old.laser, old.time, old.lot,
    old.current, old.temperature, old.power);
END;
CREATE INDEX events_by_resource ON events (resource);
COMMIT;
