-- A made-up database, written by dump.py.
PRAGMA application_id = 1279870533;
PRAGMA user_version = 1;
BEGIN TRANSACTION;
CREATE TABLE agents (
  id INTEGER PRIMARY KEY, name TEXT NOT NULL,
  heard_total INTEGER NOT NULL, heard_until INTEGER, misses INTEGER NOT NULL,
  uptime REAL, uptime_at INTEGER, restarts INTEGER NOT NULL,
  profiles TEXT, last_error TEXT, end_of_life INTEGER NOT NULL, settings TEXT);
INSERT INTO "agents" VALUES(1,'a',1000,1797877573989,0,NULL,NULL,0,'test',NULL,0,'{"polled":true,"models":{"edfa":"limited","onu":"limited","olt":"limited","base-station":"limited","transceiver":"limited","other":"limited"},"installed":null,"current_scale":1,"labels":{}}');
CREATE TABLE alarms (
  id INTEGER PRIMARY KEY, resource TEXT NOT NULL, type TEXT NOT NULL,
  severity TEXT NOT NULL, cleared INTEGER NOT NULL, raised INTEGER NOT NULL,
  changed INTEGER NOT NULL, cause TEXT NOT NULL, text TEXT NOT NULL,
  figures TEXT NOT NULL, worded INTEGER NOT NULL, operator_state TEXT NOT NULL,
  operator TEXT, operator_reason TEXT, operator_time INTEGER,
  shelf INTEGER REFERENCES shelves);
INSERT INTO "alarms" VALUES(1,'d','laser-wear','major',0,1797877574031,1797877574031,'laser 1 at 40, unit 2','Laser 1 draws 45 mA and has reached its threshold of 40 mA. Replace the unit (serial NEW) at the next maintenance window.','{"kind":"edfa","serial":"NEW","laser":"1","current":45,"threshold":40,"unit":"mA","af":null,"remaining_life_hours":100000}',1797877574031,'ack','admin','seen',1797877574039,NULL);
CREATE TABLE daily_readings (
  day INTEGER NOT NULL, unit INTEGER NOT NULL REFERENCES units, laser TEXT NOT NULL,
  readings INTEGER NOT NULL, current_sum REAL NOT NULL, least REAL, most REAL,
  hour_sum REAL NOT NULL, temperatures INTEGER NOT NULL, temperature_sum REAL NOT NULL,
  powers INTEGER NOT NULL, power_sum REAL NOT NULL,
  PRIMARY KEY (day, unit, laser)) WITHOUT ROWID;
INSERT INTO "daily_readings" VALUES(20808,1,'1',1,35.0,35.0,35.0,1.84369411468505859375e+01,1,40.0,0,0.0);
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
INSERT INTO "events" VALUES(1,1797877572961,'parameters','settings',NULL,'{"costs":{"energy":0.16,"labour":190.0,"penalty":1200.0},"alarms":{"lead_time_hours":8760,"af_limit":1.2},"retention":{"transitions_hours":null,"counters_hours":null}}',NULL,'bc539071a035ca4ea566f373efc7f466ac179833098a8568ed7e187074c8601a');
INSERT INTO "events" VALUES(2,1797877572961,'parameters','model dwdm-xponder',NULL,'{"name":"dwdm-xponder","fit":2900,"af_sleep":null,"activation_energy":null,"temperature_on":null,"temperature_sleep":null,"chi":null,"cycles_to_failure":null,"design_life_hours":null,"power_on":50,"power_sleep":null,"price":10000,"crew":1,"travel_time_hours":null,"repair_time_hours":2,"outage_time_hours":null,"customers":null,"sleeps":false,"coffin_manson":{"c0":null,"q":null,"delta_t0":null},"redundancy":{"working":null,"spare":null},"laser":{"bol":null,"threshold":null,"max":null},"lasers":{}}',NULL,'2317b5b8664d1d4a489e294da8f5f0ee9b6575d58f10ec731a6373db37ca10df');
INSERT INTO "events" VALUES(3,1797877572961,'parameters','model transponder-10g',NULL,'{"name":"transponder-10g","fit":4200,"af_sleep":null,"activation_energy":null,"temperature_on":null,"temperature_sleep":null,"chi":null,"cycles_to_failure":null,"design_life_hours":null,"power_on":35,"power_sleep":null,"price":25000,"crew":1,"travel_time_hours":null,"repair_time_hours":2,"outage_time_hours":null,"customers":null,"sleeps":false,"coffin_manson":{"c0":null,"q":null,"delta_t0":null},"redundancy":{"working":null,"spare":null},"laser":{"bol":null,"threshold":null,"max":null},"lasers":{}}',NULL,'e67d43d11ebb04b4723596be126e23414eb67709dfca12f6d5aadf982e3b073e');
INSERT INTO "events" VALUES(4,1797877572961,'parameters','model roadm-40',NULL,'{"name":"roadm-40","fit":3300,"af_sleep":null,"activation_energy":null,"temperature_on":null,"temperature_sleep":null,"chi":null,"cycles_to_failure":null,"design_life_hours":null,"power_on":35,"power_sleep":null,"price":25000,"crew":1,"travel_time_hours":null,"repair_time_hours":2,"outage_time_hours":null,"customers":null,"sleeps":false,"coffin_manson":{"c0":null,"q":null,"delta_t0":null},"redundancy":{"working":null,"spare":null},"laser":{"bol":null,"threshold":null,"max":null},"lasers":{}}',NULL,'6695317ab7ecd0b7fae2dc578f27068e44ca715453b4fcce2b78e16569ab4002');
INSERT INTO "events" VALUES(5,1797877572961,'parameters','model line-card-100g',NULL,'{"name":"line-card-100g","fit":8600,"af_sleep":null,"activation_energy":null,"temperature_on":null,"temperature_sleep":null,"chi":null,"cycles_to_failure":null,"design_life_hours":null,"power_on":130,"power_sleep":null,"price":190000,"crew":1,"travel_time_hours":null,"repair_time_hours":2,"outage_time_hours":null,"customers":null,"sleeps":false,"coffin_manson":{"c0":null,"q":null,"delta_t0":null},"redundancy":{"working":null,"spare":null},"laser":{"bol":null,"threshold":null,"max":null},"lasers":{}}',NULL,'ab641b03bb6baa971478729fcfba513f34013fa8986b5606385e574d617360d6');
INSERT INTO "events" VALUES(6,1797877572961,'parameters','model flex-mux-16',NULL,'{"name":"flex-mux-16","fit":6200,"af_sleep":null,"activation_energy":null,"temperature_on":null,"temperature_sleep":null,"chi":null,"cycles_to_failure":null,"design_life_hours":null,"power_on":100,"power_sleep":null,"price":100000,"crew":1,"travel_time_hours":null,"repair_time_hours":2,"outage_time_hours":null,"customers":null,"sleeps":false,"coffin_manson":{"c0":null,"q":null,"delta_t0":null},"redundancy":{"working":null,"spare":null},"laser":{"bol":null,"threshold":null,"max":null},"lasers":{}}',NULL,'d93beed530c2a45e0f967094e42d4077525af9d4d81cac3a923935dbb8dce7dd');
INSERT INTO "events" VALUES(7,1797877572961,'parameters','model edfa-96',NULL,'{"name":"edfa-96","fit":7100,"af_sleep":null,"activation_energy":null,"temperature_on":null,"temperature_sleep":null,"chi":null,"cycles_to_failure":null,"design_life_hours":null,"power_on":40,"power_sleep":null,"price":15000,"crew":2,"travel_time_hours":null,"repair_time_hours":6,"outage_time_hours":null,"customers":null,"sleeps":false,"coffin_manson":{"c0":null,"q":null,"delta_t0":null},"redundancy":{"working":null,"spare":null},"laser":{"bol":null,"threshold":null,"max":null},"lasers":{}}',NULL,'cda95c1497e0834d614dba1343eea7d98547b999b3d42b5c702a53ed8029f086');
INSERT INTO "events" VALUES(8,1797877572961,'parameters','model edfa-redundant',NULL,'{"name":"edfa-redundant","fit":10000,"af_sleep":null,"activation_energy":null,"temperature_on":null,"temperature_sleep":null,"chi":null,"cycles_to_failure":null,"design_life_hours":null,"power_on":18,"power_sleep":null,"price":10000,"crew":2,"travel_time_hours":null,"repair_time_hours":6,"outage_time_hours":null,"customers":null,"sleeps":false,"coffin_manson":{"c0":null,"q":null,"delta_t0":null},"redundancy":{"working":null,"spare":null},"laser":{"bol":null,"threshold":null,"max":null},"lasers":{}}',NULL,'bc6859c8207376068decb6c1e44aa1aae08a2f195d668f71e0a7399c8b0f55f6');
INSERT INTO "events" VALUES(9,1797877572961,'parameters','model lte-micro-rru',NULL,'{"name":"lte-micro-rru","fit":10000,"af_sleep":null,"activation_energy":null,"temperature_on":null,"temperature_sleep":null,"chi":null,"cycles_to_failure":null,"design_life_hours":null,"power_on":50,"power_sleep":null,"price":650,"crew":1,"travel_time_hours":null,"repair_time_hours":1.5,"outage_time_hours":null,"customers":null,"sleeps":false,"coffin_manson":{"c0":null,"q":null,"delta_t0":null},"redundancy":{"working":null,"spare":null},"laser":{"bol":null,"threshold":null,"max":null},"lasers":{}}',NULL,'6945c3c79f76e0ad2ca650d7c1975ffa442242394824bd437b6bf35442d54924');
INSERT INTO "events" VALUES(10,1797877572961,'parameters','model lte-micro',NULL,'{"name":"lte-micro","fit":6452,"af_sleep":null,"activation_energy":null,"temperature_on":null,"temperature_sleep":null,"chi":null,"cycles_to_failure":null,"design_life_hours":null,"power_on":100,"power_sleep":null,"price":3900,"crew":1,"travel_time_hours":null,"repair_time_hours":2,"outage_time_hours":null,"customers":null,"sleeps":false,"coffin_manson":{"c0":null,"q":null,"delta_t0":null},"redundancy":{"working":null,"spare":null},"laser":{"bol":null,"threshold":null,"max":null},"lasers":{}}',NULL,'6c6da14aebca18028a8c572e633bfb28ed3133b7fb9a41c79d2f5c865aa476a6');
INSERT INTO "events" VALUES(11,1797877572961,'parameters','model lte-macro-rru',NULL,'{"name":"lte-macro-rru","fit":10000,"af_sleep":null,"activation_energy":null,"temperature_on":null,"temperature_sleep":null,"chi":null,"cycles_to_failure":null,"design_life_hours":null,"power_on":120,"power_sleep":null,"price":2600,"crew":2,"travel_time_hours":null,"repair_time_hours":4,"outage_time_hours":null,"customers":null,"sleeps":false,"coffin_manson":{"c0":null,"q":null,"delta_t0":null},"redundancy":{"working":null,"spare":null},"laser":{"bol":null,"threshold":null,"max":null},"lasers":{}}',NULL,'5875fdf43ed103db68031c2a198d020d26969ad9445fe19ce2468a216e57dad2');
INSERT INTO "events" VALUES(12,1797877572961,'parameters','model lte-macro-main',NULL,'{"name":"lte-macro-main","fit":6452,"af_sleep":null,"activation_energy":null,"temperature_on":null,"temperature_sleep":null,"chi":null,"cycles_to_failure":null,"design_life_hours":null,"power_on":460,"power_sleep":null,"price":15600,"crew":1,"travel_time_hours":null,"repair_time_hours":3,"outage_time_hours":null,"customers":null,"sleeps":false,"coffin_manson":{"c0":null,"q":null,"delta_t0":null},"redundancy":{"working":null,"spare":null},"laser":{"bol":null,"threshold":null,"max":null},"lasers":{}}',NULL,'10d64a184c8375c193c635c39d5cbf268b9cfd50497566b6bb8ba65bed805fc6');
INSERT INTO "events" VALUES(13,1797877572961,'parameters','model umts-macro',NULL,'{"name":"umts-macro","fit":10000,"af_sleep":null,"activation_energy":null,"temperature_on":null,"temperature_sleep":null,"chi":null,"cycles_to_failure":null,"design_life_hours":null,"power_on":1700,"power_sleep":null,"price":32500,"crew":2,"travel_time_hours":null,"repair_time_hours":5,"outage_time_hours":null,"customers":null,"sleeps":false,"coffin_manson":{"c0":null,"q":null,"delta_t0":null},"redundancy":{"working":null,"spare":null},"laser":{"bol":null,"threshold":null,"max":null},"lasers":{}}',NULL,'696fa5e03fd5976f7e266ff3961c9eacba187ee86faf7f1fa3b8627dc3febb3e');
INSERT INTO "events" VALUES(14,1797877572961,'parameters','model gsm-macro',NULL,'{"name":"gsm-macro","fit":20000,"af_sleep":null,"activation_energy":null,"temperature_on":null,"temperature_sleep":null,"chi":null,"cycles_to_failure":null,"design_life_hours":null,"power_on":840,"power_sleep":null,"price":45500,"crew":2,"travel_time_hours":null,"repair_time_hours":6,"outage_time_hours":null,"customers":null,"sleeps":false,"coffin_manson":{"c0":null,"q":null,"delta_t0":null},"redundancy":{"working":null,"spare":null},"laser":{"bol":null,"threshold":null,"max":null},"lasers":{}}',NULL,'30a7c0dbda36b17bbf2519955930e5fcad6892efbe6a2ce8342d25acdd0caf18');
INSERT INTO "events" VALUES(15,1797877572961,'parameters','model onu-residential',NULL,'{"name":"onu-residential","fit":4222.22409877,"af_sleep":null,"activation_energy":null,"temperature_on":null,"temperature_sleep":null,"chi":null,"cycles_to_failure":null,"design_life_hours":null,"power_on":3.85,"power_sleep":1.7,"price":null,"crew":null,"travel_time_hours":2,"repair_time_hours":1,"outage_time_hours":null,"customers":null,"sleeps":false,"coffin_manson":{"c0":null,"q":null,"delta_t0":null},"redundancy":{"working":null,"spare":null},"laser":{"bol":null,"threshold":null,"max":null},"lasers":{}}',NULL,'3af8c85b33c09171f2961c3f52c5b2ea19f3cb0debbcf5f417ac850fd87357e4');
INSERT INTO "events" VALUES(16,1797877572961,'parameters','model onu-business',NULL,'{"name":"onu-business","fit":4222.22409877,"af_sleep":null,"activation_energy":null,"temperature_on":null,"temperature_sleep":null,"chi":null,"cycles_to_failure":null,"design_life_hours":null,"power_on":3.85,"power_sleep":1.7,"price":null,"crew":null,"travel_time_hours":2,"repair_time_hours":1,"outage_time_hours":2,"customers":1,"sleeps":false,"coffin_manson":{"c0":null,"q":null,"delta_t0":null},"redundancy":{"working":null,"spare":null},"laser":{"bol":null,"threshold":null,"max":null},"lasers":{}}',NULL,'facb4375cf1fa59dd5bcdef49346c2a7b1c76b405c0ef80316918bf53fd1e2a4');
INSERT INTO "events" VALUES(17,1797877572961,'parameters','model olt-access',NULL,'{"name":"olt-access","fit":4666.66044445,"af_sleep":null,"activation_energy":null,"temperature_on":null,"temperature_sleep":null,"chi":null,"cycles_to_failure":null,"design_life_hours":null,"power_on":98,"power_sleep":43.3,"price":null,"crew":null,"travel_time_hours":null,"repair_time_hours":2,"outage_time_hours":2,"customers":80,"sleeps":false,"coffin_manson":{"c0":null,"q":null,"delta_t0":null},"redundancy":{"working":null,"spare":null},"laser":{"bol":null,"threshold":null,"max":null},"lasers":{}}',NULL,'9c6dfea928f810aea7f8764c850b4b18727c1efddea7dfadd00f6bf6438ad263');
INSERT INTO "events" VALUES(18,1797877572961,'parameters','model generic-edfa',NULL,'{"name":"generic-edfa","fit":10000,"af_sleep":null,"activation_energy":null,"temperature_on":null,"temperature_sleep":null,"chi":null,"cycles_to_failure":null,"design_life_hours":null,"power_on":null,"power_sleep":null,"price":null,"crew":null,"travel_time_hours":null,"repair_time_hours":null,"outage_time_hours":null,"customers":null,"sleeps":false,"coffin_manson":{"c0":null,"q":null,"delta_t0":null},"redundancy":{"working":null,"spare":null},"laser":{"bol":null,"threshold":null,"max":null},"lasers":{}}',NULL,'c0ec149177d84d62fe567452004a387ba7f1b11694b19e89611c539d2a932c57');
INSERT INTO "events" VALUES(19,1797877572961,'parameters','model generic-onu',NULL,'{"name":"generic-onu","fit":4222.22409877,"af_sleep":null,"activation_energy":null,"temperature_on":null,"temperature_sleep":null,"chi":null,"cycles_to_failure":null,"design_life_hours":null,"power_on":null,"power_sleep":null,"price":null,"crew":null,"travel_time_hours":null,"repair_time_hours":null,"outage_time_hours":null,"customers":null,"sleeps":false,"coffin_manson":{"c0":null,"q":null,"delta_t0":null},"redundancy":{"working":null,"spare":null},"laser":{"bol":null,"threshold":null,"max":null},"lasers":{}}',NULL,'c9cf990428d07a265ed8f559f4e301f3d7cbfd1c69bb2f33b17c9e2709d8b38f');
INSERT INTO "events" VALUES(20,1797877572961,'parameters','model generic-olt',NULL,'{"name":"generic-olt","fit":4666.66044445,"af_sleep":null,"activation_energy":null,"temperature_on":null,"temperature_sleep":null,"chi":null,"cycles_to_failure":null,"design_life_hours":null,"power_on":null,"power_sleep":null,"price":null,"crew":null,"travel_time_hours":null,"repair_time_hours":null,"outage_time_hours":null,"customers":null,"sleeps":false,"coffin_manson":{"c0":null,"q":null,"delta_t0":null},"redundancy":{"working":null,"spare":null},"laser":{"bol":null,"threshold":null,"max":null},"lasers":{}}',NULL,'25a18ed7f2d7aa2915466debc5d3d6e0c3dc2c111faf60c875b69185987f9058');
INSERT INTO "events" VALUES(21,1797877572961,'parameters','model generic-base-station',NULL,'{"name":"generic-base-station","fit":10000,"af_sleep":null,"activation_energy":null,"temperature_on":null,"temperature_sleep":null,"chi":null,"cycles_to_failure":null,"design_life_hours":null,"power_on":null,"power_sleep":null,"price":null,"crew":null,"travel_time_hours":null,"repair_time_hours":null,"outage_time_hours":null,"customers":null,"sleeps":false,"coffin_manson":{"c0":null,"q":null,"delta_t0":null},"redundancy":{"working":null,"spare":null},"laser":{"bol":null,"threshold":null,"max":null},"lasers":{}}',NULL,'9802ac81381d4c1ed34f8bc570e85db58b75f985bdacee6c26730e449a3925c4');
INSERT INTO "events" VALUES(22,1797877572961,'parameters','model generic-transceiver',NULL,'{"name":"generic-transceiver","fit":4200,"af_sleep":null,"activation_energy":null,"temperature_on":null,"temperature_sleep":null,"chi":null,"cycles_to_failure":null,"design_life_hours":null,"power_on":null,"power_sleep":null,"price":null,"crew":null,"travel_time_hours":null,"repair_time_hours":null,"outage_time_hours":null,"customers":null,"sleeps":false,"coffin_manson":{"c0":null,"q":null,"delta_t0":null},"redundancy":{"working":null,"spare":null},"laser":{"bol":null,"threshold":null,"max":null},"lasers":{}}',NULL,'b597213d38b2851eca50bfbfae006c8402e952b62af16e8489cac0df4e49219b');
INSERT INTO "events" VALUES(23,1797877572961,'parameters','model generic-other',NULL,'{"name":"generic-other","fit":10000,"af_sleep":null,"activation_energy":null,"temperature_on":null,"temperature_sleep":null,"chi":null,"cycles_to_failure":null,"design_life_hours":null,"power_on":null,"power_sleep":null,"price":null,"crew":null,"travel_time_hours":null,"repair_time_hours":null,"outage_time_hours":null,"customers":null,"sleeps":false,"coffin_manson":{"c0":null,"q":null,"delta_t0":null},"redundancy":{"working":null,"spare":null},"laser":{"bol":null,"threshold":null,"max":null},"lasers":{}}',NULL,'191d87d365cf63033c5e47136316c55500a5a586ce332d55763259f2dd096ac8');
INSERT INTO "events" VALUES(24,1797877572961,'parameters','model limited',NULL,'{"name":"limited","fit":null,"af_sleep":null,"activation_energy":null,"temperature_on":null,"temperature_sleep":null,"chi":null,"cycles_to_failure":null,"design_life_hours":null,"power_on":null,"power_sleep":null,"price":null,"crew":null,"travel_time_hours":null,"repair_time_hours":null,"outage_time_hours":null,"customers":null,"sleeps":false,"coffin_manson":{"c0":null,"q":null,"delta_t0":null},"redundancy":{"working":null,"spare":null},"laser":{"bol":30,"threshold":40,"max":50},"lasers":{}}',NULL,'baa380dabb04eb368511236efdc96274dc5ee7569b887f5eeb3627add5d1e330');
INSERT INTO "events" VALUES(25,1797877572961,'agent','a',NULL,'{"polled":true,"models":{"edfa":"limited","onu":"limited","olt":"limited","base-station":"limited","transceiver":"limited","other":"limited"},"installed":null,"current_scale":1,"labels":{}}',NULL,'149f41bd80c9efadbe92af9f0bc41f9eba7d8608b4f184b8eb5e26fa0b835e58');
INSERT INTO "events" VALUES(26,1672531200000,'replaced','d','import','unit OLD (generic-other) was replaced',NULL,'7489d774ae41e7baebcb2b564efb5176a0ce5f9172cf85691ad6a5c84c7eb1db');
INSERT INTO "events" VALUES(27,1797877574015,'import',NULL,'admin','the file: 2 rows for 1 devices',NULL,'82679ebb5fb526d644805b1b469b7a436d04dbdf5cb8eb72a7a64d69537f2b61');
INSERT INTO "events" VALUES(28,1797877574015,'seal','counters/-1/645',NULL,'1 rows, sha256 965e7e5d507a499f28e6e90c3126afe068dcd505da10de3e9a780ab0a854c9c8',NULL,'0f661159a2fd2f9ec5d170799be5c457d14df19afe69d6562493db5ee5a4593a');
INSERT INTO "events" VALUES(29,1797877574015,'seal','counters/-1/608',NULL,'1 rows, sha256 72346b7cad78aa196a8000ca82f01f2b302df5d6a83f5b4e9d1d1f19133a6a1d',NULL,'ae4e3545c1fb2d1b8c76774284323d128141d16da4c7f06a2748196bd7e8ac27');
INSERT INTO "events" VALUES(30,1797877574025,'import',NULL,'admin','the file: 3 rows for 1 devices',NULL,'6a54ae39ab062dba6752e0d298a5a1d9ad42b6f42957fd6b28e507a0202f3a23');
INSERT INTO "events" VALUES(31,1797877574026,'seal','imported-readings/-2/0',NULL,'3 rows, sha256 ec2eda3c40629fb991435dbca04f84590fac6a7c33aa41c2b0c477f1bfb97f9d',NULL,'47323068223aaac4c7f7e62b75130dcd772927373ff14483f179874fd4323371');
INSERT INTO "events" VALUES(32,1797877574031,'alarm-raised','d',NULL,'laser-wear (major): Laser 1 draws 45 mA and has reached its threshold of 40 mA. Replace the unit (serial NEW) at the next maintenance window.',1,'31460838a8aaaa1c84b5802119aa27d7be21053307c46fb647c336ae306c59c7');
INSERT INTO "events" VALUES(33,1797877574033,'overrides','d','admin','{"chi":3}',NULL,'50c5c95b0df976c1e80ba0dd4444977d0edf2960a888f1c1bbf1559838cd6e6d');
INSERT INTO "events" VALUES(34,1797877574039,'alarm-acknowledged','d','admin','laser-wear (acknowledged): seen',1,'c7ea50bb717cf55c37d999186c3e4dc4a4b7abf42f299968a0fd3f3804efbf8b');
INSERT INTO "events" VALUES(35,1797877574041,'shelf-made','a','admin','shelf 1: agent a, from 2026-12-21T18:26:14Z until 2026-12-22T18:26:14Z',NULL,'418d16cc56a2fc61f25ce399cf805883d816ef0e89ce0f1de9dbef202be2966b');
INSERT INTO "events" VALUES(36,1797877574042,'seal','transitions/2/0',NULL,'2 rows, sha256 f4f4f2bece6fa571bf9b1f2582d98fdfe6eb0a2702daf10ce312f5f9f13ea20c',NULL,'023588a50a5ffa758af3e674594661e78ebe0137d1d025acfff1d8d6d292e316');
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
CREATE TABLE lot_weeks (
  lot INTEGER NOT NULL, week INTEGER NOT NULL, PRIMARY KEY (lot, week)) WITHOUT ROWID;
INSERT INTO "lot_weeks" VALUES(2,2972);
CREATE TABLE open_spans (
  unit INTEGER PRIMARY KEY REFERENCES units, start INTEGER NOT NULL, finish INTEGER NOT NULL,
  sleep_time INTEGER NOT NULL, off_time INTEGER NOT NULL, cycles INTEGER);
CREATE TABLE outbox (
  destination INTEGER NOT NULL REFERENCES destinations, sequence INTEGER NOT NULL,
  alarm INTEGER NOT NULL REFERENCES alarms, message TEXT NOT NULL,
  PRIMARY KEY (destination, sequence));
INSERT INTO "outbox" VALUES(1,1,1,'{"id":1,"resource":"d","type":"laser-wear","severity":"major","cleared":false,"raised":"2026-12-21T18:26:14Z","changed":"2026-12-21T18:26:14Z","text":"Laser 1 draws 45 mA and has reached its threshold of 40 mA. Replace the unit (serial NEW) at the next maintenance window.","operator_state":"none","operator":null,"operator_time":null,"operator_reason":null,"shelved_until":null,"agent":null,"labels":{"link":"x"},"kind":"edfa","serial":"NEW","laser":"1","current":45,"threshold":40,"unit":"mA","af":null,"remaining_life_hours":100000,"event":"raised","sequence":1,"previous_severity":null}');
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
INSERT INTO "placements" VALUES(1,1797877572989,1,NULL);
INSERT INTO "placements" VALUES(2,1672531200000,2,NULL);
INSERT INTO "placements" VALUES(3,1577836800000,2,1672531200000);
CREATE TABLE replacements (
  id INTEGER PRIMARY KEY, time INTEGER NOT NULL, device INTEGER NOT NULL REFERENCES devices,
  old INTEGER NOT NULL REFERENCES units, new INTEGER NOT NULL REFERENCES units,
  failed INTEGER NOT NULL, actor TEXT, reason TEXT, model TEXT NOT NULL);
INSERT INTO "replacements" VALUES(1,1672531200000,2,3,2,0,'import',NULL,'generic-other');
CREATE TABLE shelves (
  id INTEGER PRIMARY KEY, device TEXT, agent TEXT, type TEXT, label_key TEXT,
  label_value TEXT, start INTEGER NOT NULL, finish INTEGER NOT NULL,
  actor TEXT, reason TEXT, ended_by TEXT);
INSERT INTO "shelves" VALUES(1,NULL,'a',NULL,NULL,NULL,1797877574041,1797963974041,'admin',NULL,NULL);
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
  week INTEGER NOT NULL, unit INTEGER NOT NULL REFERENCES units, at INTEGER NOT NULL,
  state INTEGER NOT NULL, lot INTEGER NOT NULL, time INTEGER AS (week * 604800000 + at),
  PRIMARY KEY (week, unit, at)) WITHOUT ROWID;
INSERT INTO "transitions" VALUES(2972,1,411972989,1,2);
INSERT INTO "transitions" VALUES(2972,1,411973989,2,2);
CREATE TABLE units (
  id INTEGER PRIMARY KEY, kind TEXT NOT NULL, serial TEXT,
  device INTEGER REFERENCES devices, first_seen INTEGER NOT NULL,
  installed INTEGER, moved INTEGER,
  state INTEGER NOT NULL, last_known INTEGER NOT NULL, mark INTEGER NOT NULL,
  on_time INTEGER NOT NULL, sleep_time INTEGER NOT NULL, off_time INTEGER NOT NULL,
  cycles INTEGER NOT NULL, counted_time INTEGER NOT NULL,
  expired_until INTEGER, expired_on INTEGER NOT NULL, expired_sleep INTEGER NOT NULL,
  expired_off INTEGER NOT NULL, expired_cycles INTEGER NOT NULL,
  expired_counted INTEGER NOT NULL,
  temperature REAL, input_power REAL, output_power REAL, operating_hours REAL,
  warm_mean REAL, warm_count INTEGER NOT NULL, cool_mean REAL, cool_count INTEGER NOT NULL,
  end_of_life INTEGER NOT NULL, closed INTEGER NOT NULL, stale INTEGER NOT NULL,
  forecast_hour INTEGER, recheck_at INTEGER, model TEXT, af_sleep REAL, chi REAL, fit REAL);
INSERT INTO "units" VALUES(1,'onu','SN1',1,1797877572989,NULL,1797877572989,2,2,1000,1000,0,0,1,0,NULL,0,0,0,0,0,40.0,NULL,NULL,NULL,40.0,1,40.0,1,0,0,0,NULL,NULL,'limited',0.5,2.0,4.22222409876626625195e+03);
INSERT INTO "units" VALUES(2,'edfa','NEW',2,1672531200000,1672531200000,1672531200000,0,0,0,64800000,21600000,0,1,86400000,1795285574029,64800000,21600000,0,1,86400000,NULL,NULL,NULL,NULL,0.0,0,0.0,0,0,0,0,499410,NULL,'limited',0.5,3.0,10000.0);
INSERT INTO "units" VALUES(3,'other','OLD',NULL,1577836800000,NULL,1672531200000,0,0,0,60000,0,0,0,60000,1795285574022,60000,0,0,0,60000,NULL,NULL,NULL,NULL,0.0,0,0.0,0,0,0,0,NULL,NULL,NULL,NULL,NULL,NULL);
CREATE INDEX placements_by_device ON placements (device);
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
