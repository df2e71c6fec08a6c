-- A made-up database, written by dump.py.
PRAGMA application_id = 1279870533;
PRAGMA user_version = 1;
BEGIN;
CREATE TABLE agents (
  id INTEGER PRIMARY KEY, name TEXT NOT NULL,
  heard_total INTEGER NOT NULL, heard_until INTEGER, misses INTEGER NOT NULL,
  uptime REAL, uptime_at INTEGER, restarts INTEGER NOT NULL,
  profiles TEXT, last_error TEXT, end_of_life INTEGER NOT NULL, settings TEXT);
INSERT INTO agents VALUES(1,'a',16999,1773143404915,0,NULL,NULL,0,'test',NULL,0,'{"polled":true,"models":{"edfa":"limited","onu":"limited","olt":"limited","base-station":"limited","transceiver":"limited","other":"limited"},"installed":null,"current_scale":1,"labels":{"region":"north"}}');
CREATE TABLE parameters (name TEXT PRIMARY KEY, value TEXT NOT NULL) WITHOUT ROWID;
INSERT INTO parameters VALUES('model dwdm-xponder','{"name":"dwdm-xponder","fit":2900,"af_sleep":null,"activation_energy":null,"temperature_on":null,"temperature_sleep":null,"chi":null,"cycles_to_failure":null,"design_life_hours":null,"power_on":50,"power_sleep":null,"price":10000,"crew":1,"travel_time_hours":null,"repair_time_hours":2,"outage_time_hours":null,"customers":null,"sleeps":false,"coffin_manson":{"c0":null,"q":null,"delta_t0":null},"redundancy":{"working":null,"spare":null},"laser":{"bol":null,"threshold":null,"max":null},"lasers":{}}');
INSERT INTO parameters VALUES('model edfa-96','{"name":"edfa-96","fit":7100,"af_sleep":null,"activation_energy":null,"temperature_on":null,"temperature_sleep":null,"chi":null,"cycles_to_failure":null,"design_life_hours":null,"power_on":40,"power_sleep":null,"price":15000,"crew":2,"travel_time_hours":null,"repair_time_hours":6,"outage_time_hours":null,"customers":null,"sleeps":false,"coffin_manson":{"c0":null,"q":null,"delta_t0":null},"redundancy":{"working":null,"spare":null},"laser":{"bol":null,"threshold":null,"max":null},"lasers":{}}');
INSERT INTO parameters VALUES('model edfa-redundant','{"name":"edfa-redundant","fit":10000,"af_sleep":null,"activation_energy":null,"temperature_on":null,"temperature_sleep":null,"chi":null,"cycles_to_failure":null,"design_life_hours":null,"power_on":18,"power_sleep":null,"price":10000,"crew":2,"travel_time_hours":null,"repair_time_hours":6,"outage_time_hours":null,"customers":null,"sleeps":false,"coffin_manson":{"c0":null,"q":null,"delta_t0":null},"redundancy":{"working":null,"spare":null},"laser":{"bol":null,"threshold":null,"max":null},"lasers":{}}');
INSERT INTO parameters VALUES('model flex-mux-16','{"name":"flex-mux-16","fit":6200,"af_sleep":null,"activation_energy":null,"temperature_on":null,"temperature_sleep":null,"chi":null,"cycles_to_failure":null,"design_life_hours":null,"power_on":100,"power_sleep":null,"price":100000,"crew":1,"travel_time_hours":null,"repair_time_hours":2,"outage_time_hours":null,"customers":null,"sleeps":false,"coffin_manson":{"c0":null,"q":null,"delta_t0":null},"redundancy":{"working":null,"spare":null},"laser":{"bol":null,"threshold":null,"max":null},"lasers":{}}');
INSERT INTO parameters VALUES('model generic-base-station','{"name":"generic-base-station","fit":10000,"af_sleep":null,"activation_energy":null,"temperature_on":null,"temperature_sleep":null,"chi":null,"cycles_to_failure":null,"design_life_hours":null,"power_on":null,"power_sleep":null,"price":null,"crew":null,"travel_time_hours":null,"repair_time_hours":null,"outage_time_hours":null,"customers":null,"sleeps":false,"coffin_manson":{"c0":null,"q":null,"delta_t0":null},"redundancy":{"working":null,"spare":null},"laser":{"bol":null,"threshold":null,"max":null},"lasers":{}}');
INSERT INTO parameters VALUES('model generic-edfa','{"name":"generic-edfa","fit":10000,"af_sleep":null,"activation_energy":null,"temperature_on":null,"temperature_sleep":null,"chi":null,"cycles_to_failure":null,"design_life_hours":null,"power_on":null,"power_sleep":null,"price":null,"crew":null,"travel_time_hours":null,"repair_time_hours":null,"outage_time_hours":null,"customers":null,"sleeps":false,"coffin_manson":{"c0":null,"q":null,"delta_t0":null},"redundancy":{"working":null,"spare":null},"laser":{"bol":null,"threshold":null,"max":null},"lasers":{}}');
INSERT INTO parameters VALUES('model generic-olt','{"name":"generic-olt","fit":4666.66044445,"af_sleep":null,"activation_energy":null,"temperature_on":null,"temperature_sleep":null,"chi":null,"cycles_to_failure":null,"design_life_hours":null,"power_on":null,"power_sleep":null,"price":null,"crew":null,"travel_time_hours":null,"repair_time_hours":null,"outage_time_hours":null,"customers":null,"sleeps":false,"coffin_manson":{"c0":null,"q":null,"delta_t0":null},"redundancy":{"working":null,"spare":null},"laser":{"bol":null,"threshold":null,"max":null},"lasers":{}}');
INSERT INTO parameters VALUES('model generic-onu','{"name":"generic-onu","fit":4222.22409877,"af_sleep":null,"activation_energy":null,"temperature_on":null,"temperature_sleep":null,"chi":null,"cycles_to_failure":null,"design_life_hours":null,"power_on":null,"power_sleep":null,"price":null,"crew":null,"travel_time_hours":null,"repair_time_hours":null,"outage_time_hours":null,"customers":null,"sleeps":false,"coffin_manson":{"c0":null,"q":null,"delta_t0":null},"redundancy":{"working":null,"spare":null},"laser":{"bol":null,"threshold":null,"max":null},"lasers":{}}');
INSERT INTO parameters VALUES('model generic-other','{"name":"generic-other","fit":10000,"af_sleep":null,"activation_energy":null,"temperature_on":null,"temperature_sleep":null,"chi":null,"cycles_to_failure":null,"design_life_hours":null,"power_on":null,"power_sleep":null,"price":null,"crew":null,"travel_time_hours":null,"repair_time_hours":null,"outage_time_hours":null,"customers":null,"sleeps":false,"coffin_manson":{"c0":null,"q":null,"delta_t0":null},"redundancy":{"working":null,"spare":null},"laser":{"bol":null,"threshold":null,"max":null},"lasers":{}}');
INSERT INTO parameters VALUES('model generic-transceiver','{"name":"generic-transceiver","fit":4200,"af_sleep":null,"activation_energy":null,"temperature_on":null,"temperature_sleep":null,"chi":null,"cycles_to_failure":null,"design_life_hours":null,"power_on":null,"power_sleep":null,"price":null,"crew":null,"travel_time_hours":null,"repair_time_hours":null,"outage_time_hours":null,"customers":null,"sleeps":false,"coffin_manson":{"c0":null,"q":null,"delta_t0":null},"redundancy":{"working":null,"spare":null},"laser":{"bol":null,"threshold":null,"max":null},"lasers":{}}');
INSERT INTO parameters VALUES('model gsm-macro','{"name":"gsm-macro","fit":20000,"af_sleep":null,"activation_energy":null,"temperature_on":null,"temperature_sleep":null,"chi":null,"cycles_to_failure":null,"design_life_hours":null,"power_on":840,"power_sleep":null,"price":45500,"crew":2,"travel_time_hours":null,"repair_time_hours":6,"outage_time_hours":null,"customers":null,"sleeps":false,"coffin_manson":{"c0":null,"q":null,"delta_t0":null},"redundancy":{"working":null,"spare":null},"laser":{"bol":null,"threshold":null,"max":null},"lasers":{}}');
INSERT INTO parameters VALUES('model limited','{"name":"limited","fit":null,"af_sleep":null,"activation_energy":null,"temperature_on":null,"temperature_sleep":null,"chi":3,"cycles_to_failure":null,"design_life_hours":null,"power_on":null,"power_sleep":null,"price":null,"crew":null,"travel_time_hours":null,"repair_time_hours":null,"outage_time_hours":null,"customers":null,"sleeps":false,"coffin_manson":{"c0":null,"q":null,"delta_t0":null},"redundancy":{"working":null,"spare":null},"laser":{"bol":30,"threshold":40,"max":50},"lasers":{}}');
INSERT INTO parameters VALUES('model line-card-100g','{"name":"line-card-100g","fit":8600,"af_sleep":null,"activation_energy":null,"temperature_on":null,"temperature_sleep":null,"chi":null,"cycles_to_failure":null,"design_life_hours":null,"power_on":130,"power_sleep":null,"price":190000,"crew":1,"travel_time_hours":null,"repair_time_hours":2,"outage_time_hours":null,"customers":null,"sleeps":false,"coffin_manson":{"c0":null,"q":null,"delta_t0":null},"redundancy":{"working":null,"spare":null},"laser":{"bol":null,"threshold":null,"max":null},"lasers":{}}');
INSERT INTO parameters VALUES('model lte-macro-main','{"name":"lte-macro-main","fit":6452,"af_sleep":null,"activation_energy":null,"temperature_on":null,"temperature_sleep":null,"chi":null,"cycles_to_failure":null,"design_life_hours":null,"power_on":460,"power_sleep":null,"price":15600,"crew":1,"travel_time_hours":null,"repair_time_hours":3,"outage_time_hours":null,"customers":null,"sleeps":false,"coffin_manson":{"c0":null,"q":null,"delta_t0":null},"redundancy":{"working":null,"spare":null},"laser":{"bol":null,"threshold":null,"max":null},"lasers":{}}');
INSERT INTO parameters VALUES('model lte-macro-rru','{"name":"lte-macro-rru","fit":10000,"af_sleep":null,"activation_energy":null,"temperature_on":null,"temperature_sleep":null,"chi":null,"cycles_to_failure":null,"design_life_hours":null,"power_on":120,"power_sleep":null,"price":2600,"crew":2,"travel_time_hours":null,"repair_time_hours":4,"outage_time_hours":null,"customers":null,"sleeps":false,"coffin_manson":{"c0":null,"q":null,"delta_t0":null},"redundancy":{"working":null,"spare":null},"laser":{"bol":null,"threshold":null,"max":null},"lasers":{}}');
INSERT INTO parameters VALUES('model lte-micro','{"name":"lte-micro","fit":6452,"af_sleep":null,"activation_energy":null,"temperature_on":null,"temperature_sleep":null,"chi":null,"cycles_to_failure":null,"design_life_hours":null,"power_on":100,"power_sleep":null,"price":3900,"crew":1,"travel_time_hours":null,"repair_time_hours":2,"outage_time_hours":null,"customers":null,"sleeps":false,"coffin_manson":{"c0":null,"q":null,"delta_t0":null},"redundancy":{"working":null,"spare":null},"laser":{"bol":null,"threshold":null,"max":null},"lasers":{}}');
INSERT INTO parameters VALUES('model lte-micro-rru','{"name":"lte-micro-rru","fit":10000,"af_sleep":null,"activation_energy":null,"temperature_on":null,"temperature_sleep":null,"chi":null,"cycles_to_failure":null,"design_life_hours":null,"power_on":50,"power_sleep":null,"price":650,"crew":1,"travel_time_hours":null,"repair_time_hours":1.5,"outage_time_hours":null,"customers":null,"sleeps":false,"coffin_manson":{"c0":null,"q":null,"delta_t0":null},"redundancy":{"working":null,"spare":null},"laser":{"bol":null,"threshold":null,"max":null},"lasers":{}}');
INSERT INTO parameters VALUES('model olt-access','{"name":"olt-access","fit":4666.66044445,"af_sleep":null,"activation_energy":null,"temperature_on":null,"temperature_sleep":null,"chi":null,"cycles_to_failure":null,"design_life_hours":null,"power_on":98,"power_sleep":43.3,"price":null,"crew":null,"travel_time_hours":null,"repair_time_hours":2,"outage_time_hours":2,"customers":80,"sleeps":false,"coffin_manson":{"c0":null,"q":null,"delta_t0":null},"redundancy":{"working":null,"spare":null},"laser":{"bol":null,"threshold":null,"max":null},"lasers":{}}');
INSERT INTO parameters VALUES('model onu-business','{"name":"onu-business","fit":4222.22409877,"af_sleep":null,"activation_energy":null,"temperature_on":null,"temperature_sleep":null,"chi":null,"cycles_to_failure":null,"design_life_hours":null,"power_on":3.85,"power_sleep":1.7,"price":null,"crew":null,"travel_time_hours":2,"repair_time_hours":1,"outage_time_hours":2,"customers":1,"sleeps":false,"coffin_manson":{"c0":null,"q":null,"delta_t0":null},"redundancy":{"working":null,"spare":null},"laser":{"bol":null,"threshold":null,"max":null},"lasers":{}}');
INSERT INTO parameters VALUES('model onu-residential','{"name":"onu-residential","fit":4222.22409877,"af_sleep":null,"activation_energy":null,"temperature_on":null,"temperature_sleep":null,"chi":null,"cycles_to_failure":null,"design_life_hours":null,"power_on":3.85,"power_sleep":1.7,"price":null,"crew":null,"travel_time_hours":2,"repair_time_hours":1,"outage_time_hours":null,"customers":null,"sleeps":false,"coffin_manson":{"c0":null,"q":null,"delta_t0":null},"redundancy":{"working":null,"spare":null},"laser":{"bol":null,"threshold":null,"max":null},"lasers":{}}');
INSERT INTO parameters VALUES('model roadm-40','{"name":"roadm-40","fit":3300,"af_sleep":null,"activation_energy":null,"temperature_on":null,"temperature_sleep":null,"chi":null,"cycles_to_failure":null,"design_life_hours":null,"power_on":35,"power_sleep":null,"price":25000,"crew":1,"travel_time_hours":null,"repair_time_hours":2,"outage_time_hours":null,"customers":null,"sleeps":false,"coffin_manson":{"c0":null,"q":null,"delta_t0":null},"redundancy":{"working":null,"spare":null},"laser":{"bol":null,"threshold":null,"max":null},"lasers":{}}');
INSERT INTO parameters VALUES('model transponder-10g','{"name":"transponder-10g","fit":4200,"af_sleep":null,"activation_energy":null,"temperature_on":null,"temperature_sleep":null,"chi":null,"cycles_to_failure":null,"design_life_hours":null,"power_on":35,"power_sleep":null,"price":25000,"crew":1,"travel_time_hours":null,"repair_time_hours":2,"outage_time_hours":null,"customers":null,"sleeps":false,"coffin_manson":{"c0":null,"q":null,"delta_t0":null},"redundancy":{"working":null,"spare":null},"laser":{"bol":null,"threshold":null,"max":null},"lasers":{}}');
INSERT INTO parameters VALUES('model umts-macro','{"name":"umts-macro","fit":10000,"af_sleep":null,"activation_energy":null,"temperature_on":null,"temperature_sleep":null,"chi":null,"cycles_to_failure":null,"design_life_hours":null,"power_on":1700,"power_sleep":null,"price":32500,"crew":2,"travel_time_hours":null,"repair_time_hours":5,"outage_time_hours":null,"customers":null,"sleeps":false,"coffin_manson":{"c0":null,"q":null,"delta_t0":null},"redundancy":{"working":null,"spare":null},"laser":{"bol":null,"threshold":null,"max":null},"lasers":{}}');
INSERT INTO parameters VALUES('settings','{"costs":{"energy":0.16,"labour":190.0,"penalty":1200.0},"alarms":{"lead_time_hours":8760,"af_limit":1.2},"retention":{"transitions_hours":null,"counters_hours":null}}');
CREATE TABLE devices (
  id INTEGER PRIMARY KEY, name TEXT NOT NULL, agent INTEGER REFERENCES agents,
  kind TEXT NOT NULL, description TEXT, present INTEGER NOT NULL,
  last_seen INTEGER, gone_since INTEGER, retired INTEGER NOT NULL,
  model TEXT, overrides TEXT);
INSERT INTO devices VALUES(1,'a:1',1,'onu',NULL,1,1772971203815,NULL,0,NULL,NULL);
INSERT INTO devices VALUES(2,'a:2',1,'onu',NULL,1,NULL,NULL,0,NULL,NULL);
INSERT INTO devices VALUES(3,'a:3',1,'onu',NULL,1,NULL,NULL,0,NULL,NULL);
INSERT INTO devices VALUES(4,'a:4',1,'onu',NULL,1,NULL,NULL,0,NULL,NULL);
INSERT INTO devices VALUES(5,'amp',NULL,'edfa',NULL,0,1771545600000,NULL,0,'limited','{"chi":5,"laser":{"threshold":38}}');
INSERT INTO devices VALUES(6,'onu',NULL,'onu',NULL,0,1770163200000,NULL,0,'limited',NULL);
INSERT INTO devices VALUES(7,'shelved',NULL,'edfa',NULL,0,1700000008000,NULL,0,'limited',NULL);
INSERT INTO devices VALUES(8,'undelivered',NULL,'edfa',NULL,0,1700000011000,NULL,0,'limited',NULL);
CREATE TABLE labels (
  device INTEGER NOT NULL REFERENCES devices, key TEXT NOT NULL, value TEXT NOT NULL,
  PRIMARY KEY (device, key)) WITHOUT ROWID;
INSERT INTO labels VALUES(5,'site','Zürich');
INSERT INTO labels VALUES(6,'site','Bern');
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
INSERT INTO units VALUES(1,'onu','SN1',1,1772971200817,NULL,1772971200817,1,1,3998,1996,1002,1000,2,0,NULL,0,0,0,0,0,40.0,NULL,NULL,NULL,40.0,17,40.0,1,0,0,0,492539,NULL,'limited',0.5,3.0,CAST(290149030729347 AS REAL)/68719476736);
INSERT INTO units VALUES(2,'onu','SN2',2,1772971200817,NULL,1772971200817,1,1,16999,6005,10994,0,0,0,NULL,0,0,0,0,0,40.0,NULL,NULL,NULL,40.0,19,0.0,0,0,0,0,492539,NULL,'limited',0.5,3.0,CAST(290149030729347 AS REAL)/68719476736);
INSERT INTO units VALUES(3,'onu','SN3',NULL,1772971200817,NULL,1772971208815,0,1,7998,7998,0,0,0,0,NULL,0,0,0,0,0,40.0,NULL,NULL,NULL,40.0,8,0.0,0,0,0,0,NULL,NULL,NULL,NULL,NULL,NULL);
INSERT INTO units VALUES(4,'onu','SN4',NULL,1772971200817,NULL,1772971210863,0,1,9998,9998,0,0,0,0,NULL,0,0,0,0,0,40.0,NULL,NULL,NULL,40.0,11,0.0,0,0,1,0,NULL,NULL,NULL,NULL,NULL,NULL);
INSERT INTO units VALUES(5,'onu','SN3-B',3,1772971208815,1772971208815,1772971208815,1,1,7998,0,0,0,0,0,NULL,0,0,0,0,0,40.0,NULL,NULL,NULL,40.0,11,0.0,0,0,0,0,492539,NULL,'limited',0.5,3.0,CAST(290149030729347 AS REAL)/68719476736);
INSERT INTO units VALUES(6,'onu','SN4',4,1772971210863,1772971210863,1772971210863,1,1,10047,0,0,0,0,0,NULL,0,0,0,0,0,40.0,NULL,NULL,NULL,40.0,9,0.0,0,0,0,0,492539,NULL,'limited',0.5,3.0,CAST(290149030729347 AS REAL)/68719476736);
INSERT INTO units VALUES(7,'edfa','NEW',5,1769904000000,1769904000000,1769904000000,0,0,0,1555200000,0,86400000,1,0,1770551403982,647403982,0,0,0,0,30.0,NULL,NULL,NULL,0.0,0,0.0,0,0,0,0,492539,NULL,'limited',0.5,5.0,10000.0);
INSERT INTO units VALUES(8,'edfa','OLD',NULL,1767225600000,NULL,1769904000000,0,0,0,2592000000,86400000,0,1,0,1770551403970,2592000000,86400000,0,1,0,31.0,NULL,NULL,NULL,0.0,0,0.0,0,0,0,0,NULL,NULL,NULL,NULL,NULL,NULL);
INSERT INTO units VALUES(9,'onu','U1',6,1769904000000,NULL,1769904000000,0,0,0,140400000,118800000,0,6,172800000,1770551403982,140400000,118800000,0,6,172800000,NULL,NULL,NULL,NULL,0.0,0,0.0,0,0,0,0,492539,NULL,'limited',0.5,3.0,CAST(290149030729347 AS REAL)/68719476736);
INSERT INTO units VALUES(10,'edfa',NULL,7,1700000003000,NULL,1700000003000,0,0,0,0,0,0,0,0,1770551404015,0,0,0,0,0,NULL,NULL,NULL,NULL,0.0,0,0.0,0,0,0,0,492539,NULL,'limited',0.5,3.0,10000.0);
INSERT INTO units VALUES(11,'edfa',NULL,8,1700000009000,NULL,1700000009000,0,0,0,0,0,0,0,0,1770551404027,0,0,0,0,0,NULL,NULL,NULL,NULL,0.0,0,0.0,0,0,0,0,492539,NULL,'limited',0.5,3.0,10000.0);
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
INSERT INTO lasers VALUES(1,'1',0,35.0,35.0,35.0,35.0,0,0,0,NULL,NULL,NULL,30.0,40.0,50.0,35.0,40.0,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,0,0,0,NULL,1,35.0);
INSERT INTO lasers VALUES(2,'1',0,45.0,45.0,45.0,45.0,1,0,0,NULL,NULL,NULL,30.0,40.0,50.0,35.0,40.0,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,0,0,0,NULL,1,45.0);
INSERT INTO lasers VALUES(3,'1',0,35.0,35.0,35.0,35.0,0,0,0,NULL,NULL,NULL,NULL,NULL,NULL,35.0,40.0,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,0,0,0,NULL,1,35.0);
INSERT INTO lasers VALUES(4,'1',0,35.0,35.0,35.0,35.0,0,0,0,NULL,NULL,NULL,NULL,NULL,NULL,35.0,40.0,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,0,0,0,NULL,1,35.0);
INSERT INTO lasers VALUES(5,'1',0,35.0,35.0,35.0,35.0,0,0,0,NULL,NULL,NULL,30.0,40.0,50.0,35.0,40.0,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,0,0,0,NULL,1,35.0);
INSERT INTO lasers VALUES(6,'1',0,35.0,35.0,35.0,35.0,0,0,0,NULL,NULL,NULL,30.0,40.0,50.0,35.0,40.0,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,0,0,0,NULL,1,35.0);
INSERT INTO lasers VALUES(7,'1',0,31.25,31.25,31.0,30.5,0,0,0,NULL,NULL,NULL,30.0,38.0,50.0,NULL,NULL,NULL,CAST(15770013 AS REAL)/32,496308.875,9e999,CAST(15794819 AS REAL)/32,505542.5,9e999,CAST(1995395 AS REAL)/65536,CAST(16417961 AS REAL)/524288,1,0,0,38.0,0,NULL);
INSERT INTO lasers VALUES(8,'1',0,32.0,32.0,31.0,NULL,0,0,0,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,0,0,0,NULL,0,NULL);
INSERT INTO lasers VALUES(9,'1',0,34.0,34.0,33.0,NULL,0,0,0,NULL,NULL,NULL,30.0,40.0,50.0,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,0,0,0,NULL,0,NULL);
INSERT INTO lasers VALUES(10,'1',0,45.0,45.0,45.0,45.0,1,0,0,NULL,NULL,NULL,30.0,40.0,50.0,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,0,0,0,NULL,0,NULL);
INSERT INTO lasers VALUES(11,'1',0,55.0,55.0,55.0,55.0,2,0,0,NULL,NULL,NULL,30.0,40.0,50.0,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,0,0,0,NULL,0,NULL);
CREATE TABLE placements (
  unit INTEGER NOT NULL REFERENCES units, start INTEGER NOT NULL,
  device INTEGER NOT NULL REFERENCES devices, finish INTEGER,
  PRIMARY KEY (unit, start, device)) WITHOUT ROWID;
INSERT INTO placements VALUES(1,1772971200817,1,NULL);
INSERT INTO placements VALUES(2,1772971200817,2,NULL);
INSERT INTO placements VALUES(3,1772971200817,3,1772971208815);
INSERT INTO placements VALUES(4,1772971200817,4,1772971210863);
INSERT INTO placements VALUES(5,1772971208815,3,NULL);
INSERT INTO placements VALUES(6,1772971210863,4,NULL);
INSERT INTO placements VALUES(7,1769904000000,5,NULL);
INSERT INTO placements VALUES(8,1767225600000,5,1769904000000);
INSERT INTO placements VALUES(9,1769904000000,6,NULL);
INSERT INTO placements VALUES(10,1700000003000,7,NULL);
INSERT INTO placements VALUES(11,1700000009000,8,NULL);
CREATE INDEX placements_by_device ON placements (device);
CREATE TABLE replacements (
  id INTEGER PRIMARY KEY, time INTEGER NOT NULL, device INTEGER NOT NULL REFERENCES devices,
  old INTEGER NOT NULL REFERENCES units, new INTEGER NOT NULL REFERENCES units,
  failed INTEGER NOT NULL, actor TEXT, reason TEXT, model TEXT NOT NULL);
INSERT INTO replacements VALUES(1,1772971208815,3,3,5,0,NULL,NULL,'limited');
INSERT INTO replacements VALUES(2,1772971210863,4,4,6,1,'admin','hit by lightning','limited');
INSERT INTO replacements VALUES(3,1769904000000,5,8,7,0,'import',NULL,'limited');
CREATE TABLE transitions (
  week INTEGER NOT NULL, unit INTEGER NOT NULL REFERENCES units, at INTEGER NOT NULL,
  state INTEGER NOT NULL, lot INTEGER NOT NULL, time INTEGER AS (week * 604800000 + at),
  PRIMARY KEY (week, unit, at)) WITHOUT ROWID;
INSERT INTO transitions VALUES(2931,1,302400817,1,2);
INSERT INTO transitions VALUES(2931,1,302401815,2,2);
INSERT INTO transitions VALUES(2931,1,302402817,1,2);
INSERT INTO transitions VALUES(2931,1,302403815,3,2);
INSERT INTO transitions VALUES(2931,1,302404815,1,2);
INSERT INTO transitions VALUES(2931,2,302400817,1,2);
INSERT INTO transitions VALUES(2931,3,302400817,1,2);
INSERT INTO transitions VALUES(2931,3,302408815,0,2);
INSERT INTO transitions VALUES(2931,4,302400817,1,2);
INSERT INTO transitions VALUES(2931,4,302410816,0,2);
INSERT INTO transitions VALUES(2931,5,302408815,1,2);
INSERT INTO transitions VALUES(2931,6,302410864,1,2);
CREATE TABLE lot_weeks (
  lot INTEGER NOT NULL, week INTEGER NOT NULL, PRIMARY KEY (lot, week)) WITHOUT ROWID;
INSERT INTO lot_weeks VALUES(2,2931);
CREATE TABLE silences (
  agent INTEGER NOT NULL REFERENCES agents, finish INTEGER NOT NULL, start INTEGER NOT NULL,
  lot INTEGER NOT NULL, PRIMARY KEY (agent, finish)) WITHOUT ROWID;
INSERT INTO silences VALUES(1,1773143400917,1772971213818,4);
CREATE TABLE spans (
  unit INTEGER NOT NULL REFERENCES units, source INTEGER NOT NULL,
  start INTEGER NOT NULL, finish INTEGER NOT NULL, state INTEGER,
  sleep_time INTEGER, off_time INTEGER, cycles INTEGER, lot INTEGER NOT NULL,
  PRIMARY KEY (unit, source, start, finish)) WITHOUT ROWID;
INSERT INTO spans VALUES(2,0,1772971200817,1772971213818,NULL,8000,0,NULL,4);
INSERT INTO spans VALUES(7,3,1769904000000,1770681600000,1,0,0,0,-1);
INSERT INTO spans VALUES(7,3,1770681600000,1770768000000,3,0,0,0,-1);
INSERT INTO spans VALUES(7,3,1770768000000,1771545600000,1,0,0,0,-1);
INSERT INTO spans VALUES(7,3,1771545600000,1771545600000,1,0,0,0,-1);
INSERT INTO spans VALUES(8,3,1767225600000,1767571200000,1,0,0,0,-1);
INSERT INTO spans VALUES(8,3,1767571200000,1767657600000,2,0,0,0,-1);
INSERT INTO spans VALUES(8,3,1767657600000,1769904000000,1,0,0,0,-1);
INSERT INTO spans VALUES(9,1,1769904000000,1769990400000,NULL,21600000,0,4,-1);
INSERT INTO spans VALUES(9,1,1769990400000,1770076800000,NULL,10800000,0,2,-2);
INSERT INTO spans VALUES(9,3,1770076800000,1770163200000,2,0,0,0,-2);
INSERT INTO spans VALUES(9,3,1770163200000,1770163200000,1,0,0,0,-2);
CREATE INDEX long_spans ON spans (unit, source, finish) WHERE finish - start > 172800000;
CREATE INDEX spans_by_lot ON spans (lot) WHERE lot > 0;
CREATE TABLE superseded_spans (
  unit INTEGER NOT NULL, source INTEGER NOT NULL, start INTEGER NOT NULL,
  finish INTEGER NOT NULL, lot INTEGER NOT NULL, state INTEGER, sleep_time INTEGER,
  off_time INTEGER, cycles INTEGER,
  PRIMARY KEY (unit, source, start, finish, lot)) WITHOUT ROWID;
INSERT INTO superseded_spans VALUES(9,1,1769990400000,1770076800000,-1,NULL,43200000,0,6);
CREATE TRIGGER supersede_span AFTER UPDATE ON spans WHEN old.lot != new.lot BEGIN
  INSERT INTO superseded_spans VALUES (old.unit, old.source, old.start, old.finish,
    old.lot, old.state, old.sleep_time, old.off_time, old.cycles);
END;
CREATE TABLE daily_states (
  unit INTEGER NOT NULL REFERENCES units, day INTEGER NOT NULL,
  on_time INTEGER NOT NULL, sleep_time INTEGER NOT NULL, off_time INTEGER NOT NULL,
  cycles INTEGER NOT NULL, counted_time INTEGER NOT NULL, lot INTEGER NOT NULL,
  PRIMARY KEY (unit, day)) WITHOUT ROWID;
CREATE INDEX daily_states_by_lot ON daily_states (lot);
CREATE TABLE folds (
  unit INTEGER PRIMARY KEY REFERENCES units, until INTEGER NOT NULL,
  last_known INTEGER NOT NULL, last_time INTEGER, last_state INTEGER);
CREATE TABLE open_spans (
  unit INTEGER PRIMARY KEY REFERENCES units, start INTEGER NOT NULL, finish INTEGER NOT NULL,
  sleep_time INTEGER NOT NULL, off_time INTEGER NOT NULL, cycles INTEGER);
INSERT INTO open_spans VALUES(2,1773143400917,1773143404915,2994,0,NULL);
CREATE TABLE daily_readings (
  day INTEGER NOT NULL, unit INTEGER NOT NULL REFERENCES units, laser TEXT NOT NULL,
  readings INTEGER NOT NULL, current_sum REAL NOT NULL, least REAL, most REAL,
  hour_sum REAL NOT NULL, temperatures INTEGER NOT NULL, temperature_sum REAL NOT NULL,
  powers INTEGER NOT NULL, power_sum REAL NOT NULL,
  PRIMARY KEY (day, unit, laser)) WITHOUT ROWID;
INSERT INTO daily_readings VALUES(20520,1,'1',12,420.0,35.0,35.0,CAST(75511571 AS REAL)/524288,12,480.0,0,0.0);
INSERT INTO daily_readings VALUES(20520,2,'1',14,580.0,35.0,45.0,CAST(44047651 AS REAL)/262144,14,560.0,0,0.0);
INSERT INTO daily_readings VALUES(20520,3,'1',8,280.0,35.0,35.0,CAST(25168339 AS REAL)/262144,8,320.0,0,0.0);
INSERT INTO daily_readings VALUES(20520,4,'1',11,385.0,35.0,35.0,CAST(34607667 AS REAL)/262144,11,440.0,0,0.0);
INSERT INTO daily_readings VALUES(20520,5,'1',6,210.0,35.0,35.0,CAST(1179957 AS REAL)/16384,6,240.0,0,0.0);
INSERT INTO daily_readings VALUES(20520,6,'1',4,140.0,35.0,35.0,CAST(1573313 AS REAL)/32768,4,160.0,0,0.0);
INSERT INTO daily_readings VALUES(20522,1,'1',5,175.0,35.0,35.0,CAST(15511249 AS REAL)/262144,5,200.0,0,0.0);
INSERT INTO daily_readings VALUES(20522,2,'1',5,225.0,45.0,45.0,CAST(15511249 AS REAL)/262144,5,200.0,0,0.0);
INSERT INTO daily_readings VALUES(20522,5,'1',5,175.0,35.0,35.0,CAST(15511249 AS REAL)/262144,5,200.0,0,0.0);
INSERT INTO daily_readings VALUES(20522,6,'1',5,175.0,35.0,35.0,CAST(15511249 AS REAL)/262144,5,200.0,0,0.0);
CREATE TABLE imported_readings (
  unit INTEGER NOT NULL REFERENCES units, laser TEXT NOT NULL, time INTEGER NOT NULL,
  current REAL NOT NULL, temperature REAL, power REAL, lot INTEGER NOT NULL,
  PRIMARY KEY (unit, laser, time)) WITHOUT ROWID;
INSERT INTO imported_readings VALUES(7,'1',1769904000000,30.5,29.0,NULL,-1);
INSERT INTO imported_readings VALUES(7,'1',1770768000000,31.0,29.5,NULL,-2);
INSERT INTO imported_readings VALUES(7,'1',1771545600000,31.25,30.0,NULL,-1);
INSERT INTO imported_readings VALUES(8,'1',1767225600000,31.0,30.0,NULL,-1);
INSERT INTO imported_readings VALUES(8,'1',1767657600000,32.0,31.0,NULL,-1);
INSERT INTO imported_readings VALUES(9,'1',1769904000000,33.0,NULL,NULL,-1);
INSERT INTO imported_readings VALUES(9,'1',1769990400000,34.0,NULL,NULL,-1);
INSERT INTO imported_readings VALUES(9,'1',1770076800000,5.0,NULL,NULL,-1);
INSERT INTO imported_readings VALUES(10,'1',1700000003000,35.0,NULL,NULL,-3);
INSERT INTO imported_readings VALUES(10,'1',1700000004000,35.0,NULL,NULL,-3);
INSERT INTO imported_readings VALUES(10,'1',1700000005000,35.0,NULL,NULL,-3);
INSERT INTO imported_readings VALUES(10,'1',1700000006000,45.0,NULL,NULL,-4);
INSERT INTO imported_readings VALUES(10,'1',1700000007000,45.0,NULL,NULL,-4);
INSERT INTO imported_readings VALUES(10,'1',1700000008000,45.0,NULL,NULL,-4);
INSERT INTO imported_readings VALUES(11,'1',1700000009000,55.0,NULL,NULL,-5);
INSERT INTO imported_readings VALUES(11,'1',1700000010000,55.0,NULL,NULL,-5);
INSERT INTO imported_readings VALUES(11,'1',1700000011000,55.0,NULL,NULL,-5);
CREATE TABLE superseded_readings (
  unit INTEGER NOT NULL, laser TEXT NOT NULL, time INTEGER NOT NULL,
  lot INTEGER NOT NULL, current REAL NOT NULL, temperature REAL, power REAL,
  PRIMARY KEY (unit, laser, time, lot)) WITHOUT ROWID;
INSERT INTO superseded_readings VALUES(7,'1',1770768000000,-1,310.0,29.5,NULL);
CREATE TRIGGER supersede_reading AFTER UPDATE ON imported_readings
WHEN old.lot != new.lot BEGIN
  INSERT INTO superseded_readings VALUES (old.unit, old.laser, old.time, old.lot,
    old.current, old.temperature, old.power);
END;
CREATE TABLE alarms (
  id INTEGER PRIMARY KEY, resource TEXT NOT NULL, type TEXT NOT NULL,
  severity TEXT NOT NULL, cleared INTEGER NOT NULL, raised INTEGER NOT NULL,
  changed INTEGER NOT NULL, cause TEXT NOT NULL, text TEXT NOT NULL,
  figures TEXT NOT NULL, worded INTEGER NOT NULL, operator_state TEXT NOT NULL,
  operator TEXT, operator_reason TEXT, operator_time INTEGER,
  shelf INTEGER REFERENCES shelves);
INSERT INTO alarms VALUES(1,'a:2','laser-wear','major',0,1772971207821,1772971207821,'laser 1 at 40, unit 2','Laser 1 draws 45 mA and has reached its threshold of 40 mA. Replace the unit (serial SN2) at the next maintenance window.','{"kind":"onu","serial":"SN2","laser":"1","current":45,"threshold":40,"unit":"mA","af":0.714448886351,"remaining_life_hours":331503}',1772971207821,'ack','admin','spare ordered',1772971207874,NULL);
INSERT INTO alarms VALUES(2,'shelved','laser-wear','major',0,1773143404017,1773143404017,'laser 1 at 40, unit 10','Laser 1 drew 45 mA (last seen on 2023-11-14) and has reached its threshold of 40 mA. Replace the unit at the next maintenance window.','{"kind":"edfa","serial":null,"laser":"1","current":45,"threshold":40,"unit":"mA","af":null,"remaining_life_hours":100000}',1773143404017,'none',NULL,NULL,NULL,1);
INSERT INTO alarms VALUES(3,'undelivered','laser-wear','critical',0,1773143404030,1773143404030,'laser 1 at 50, unit 11','Laser 1 drew 55 mA (last seen on 2023-11-14) and has reached its maximum of 50 mA. Replace the unit now: it can no longer hold its output.','{"kind":"edfa","serial":null,"laser":"1","current":55,"threshold":40,"unit":"mA","af":null,"remaining_life_hours":0}',1773143404030,'none',NULL,NULL,NULL,NULL);
CREATE TABLE shelves (
  id INTEGER PRIMARY KEY, device TEXT, agent TEXT, type TEXT, label_key TEXT,
  label_value TEXT, start INTEGER NOT NULL, finish INTEGER NOT NULL,
  actor TEXT, reason TEXT, ended_by TEXT);
INSERT INTO shelves VALUES(1,'shelved',NULL,NULL,NULL,NULL,1773143404006,1773748204006,'admin','site visit',NULL);
CREATE TABLE destinations (
  id INTEGER PRIMARY KEY, identity TEXT NOT NULL, delivered INTEGER NOT NULL);
INSERT INTO destinations VALUES(1,'noc',1);
CREATE TABLE outbox (
  destination INTEGER NOT NULL REFERENCES destinations, sequence INTEGER NOT NULL,
  alarm INTEGER NOT NULL REFERENCES alarms, message TEXT NOT NULL,
  PRIMARY KEY (destination, sequence));
INSERT INTO outbox VALUES(1,2,3,'{"id":3,"resource":"undelivered","type":"laser-wear","severity":"critical","cleared":false,"raised":"2026-03-10T11:50:04Z","changed":"2026-03-10T11:50:04Z","text":"Laser 1 drew 55 mA (last seen on 2023-11-14) and has reached its maximum of 50 mA. Replace the unit now: it can no longer hold its output.","operator_state":"none","operator":null,"operator_time":null,"operator_reason":null,"shelved_until":null,"agent":null,"labels":{},"kind":"edfa","serial":null,"laser":"1","current":55,"threshold":40,"unit":"mA","af":null,"remaining_life_hours":0,"event":"raised","sequence":2,"previous_severity":null}');
CREATE TABLE told (
  destination INTEGER NOT NULL REFERENCES destinations,
  alarm INTEGER NOT NULL REFERENCES alarms, cause TEXT, labels TEXT,
  severity TEXT NOT NULL, PRIMARY KEY (destination, alarm)) WITHOUT ROWID;
INSERT INTO told VALUES(1,1,'laser 1 at 40, unit 2',NULL,'major');
INSERT INTO told VALUES(1,3,'laser 1 at 50, unit 11',NULL,'critical');
CREATE TABLE events (
  id INTEGER PRIMARY KEY, time INTEGER NOT NULL, type TEXT NOT NULL, resource TEXT,
  actor TEXT, text TEXT NOT NULL, alarm INTEGER REFERENCES alarms, hash TEXT NOT NULL);
INSERT INTO events VALUES(1,1772971200809,'parameters','settings',NULL,'{"costs":{"energy":0.16,"labour":190.0,"penalty":1200.0},"alarms":{"lead_time_hours":8760,"af_limit":1.2},"retention":{"transitions_hours":null,"counters_hours":null}}',NULL,'54169b0d5b5b44ad4378a2fb8825af1c973dad5942b361220db7f581943134be');
INSERT INTO events VALUES(2,1772971200809,'parameters','model dwdm-xponder',NULL,'{"name":"dwdm-xponder","fit":2900,"af_sleep":null,"activation_energy":null,"temperature_on":null,"temperature_sleep":null,"chi":null,"cycles_to_failure":null,"design_life_hours":null,"power_on":50,"power_sleep":null,"price":10000,"crew":1,"travel_time_hours":null,"repair_time_hours":2,"outage_time_hours":null,"customers":null,"sleeps":false,"coffin_manson":{"c0":null,"q":null,"delta_t0":null},"redundancy":{"working":null,"spare":null},"laser":{"bol":null,"threshold":null,"max":null},"lasers":{}}',NULL,'38fb83b0085188e9d97e181ef25c15618af7fd1d4aec0afb9d2372162966ecc7');
INSERT INTO events VALUES(3,1772971200809,'parameters','model transponder-10g',NULL,'{"name":"transponder-10g","fit":4200,"af_sleep":null,"activation_energy":null,"temperature_on":null,"temperature_sleep":null,"chi":null,"cycles_to_failure":null,"design_life_hours":null,"power_on":35,"power_sleep":null,"price":25000,"crew":1,"travel_time_hours":null,"repair_time_hours":2,"outage_time_hours":null,"customers":null,"sleeps":false,"coffin_manson":{"c0":null,"q":null,"delta_t0":null},"redundancy":{"working":null,"spare":null},"laser":{"bol":null,"threshold":null,"max":null},"lasers":{}}',NULL,'5b15ed86abb81f5e6fb36bdece1921627b9de4f7c9dcac87b3eda3be48295a99');
INSERT INTO events VALUES(4,1772971200809,'parameters','model roadm-40',NULL,'{"name":"roadm-40","fit":3300,"af_sleep":null,"activation_energy":null,"temperature_on":null,"temperature_sleep":null,"chi":null,"cycles_to_failure":null,"design_life_hours":null,"power_on":35,"power_sleep":null,"price":25000,"crew":1,"travel_time_hours":null,"repair_time_hours":2,"outage_time_hours":null,"customers":null,"sleeps":false,"coffin_manson":{"c0":null,"q":null,"delta_t0":null},"redundancy":{"working":null,"spare":null},"laser":{"bol":null,"threshold":null,"max":null},"lasers":{}}',NULL,'04dab7ad79ae4d96ff382dc5dcbfed114f43946350ef51553650fc9f6b545673');
INSERT INTO events VALUES(5,1772971200809,'parameters','model line-card-100g',NULL,'{"name":"line-card-100g","fit":8600,"af_sleep":null,"activation_energy":null,"temperature_on":null,"temperature_sleep":null,"chi":null,"cycles_to_failure":null,"design_life_hours":null,"power_on":130,"power_sleep":null,"price":190000,"crew":1,"travel_time_hours":null,"repair_time_hours":2,"outage_time_hours":null,"customers":null,"sleeps":false,"coffin_manson":{"c0":null,"q":null,"delta_t0":null},"redundancy":{"working":null,"spare":null},"laser":{"bol":null,"threshold":null,"max":null},"lasers":{}}',NULL,'86f6154186ae0d2cc46cec40eeaa89027b65c5bc23d461d232550d1f05508716');
INSERT INTO events VALUES(6,1772971200809,'parameters','model flex-mux-16',NULL,'{"name":"flex-mux-16","fit":6200,"af_sleep":null,"activation_energy":null,"temperature_on":null,"temperature_sleep":null,"chi":null,"cycles_to_failure":null,"design_life_hours":null,"power_on":100,"power_sleep":null,"price":100000,"crew":1,"travel_time_hours":null,"repair_time_hours":2,"outage_time_hours":null,"customers":null,"sleeps":false,"coffin_manson":{"c0":null,"q":null,"delta_t0":null},"redundancy":{"working":null,"spare":null},"laser":{"bol":null,"threshold":null,"max":null},"lasers":{}}',NULL,'24b6fd6994da3cfdde17de257567db8e707c922af028f3423688cd243679385c');
INSERT INTO events VALUES(7,1772971200809,'parameters','model edfa-96',NULL,'{"name":"edfa-96","fit":7100,"af_sleep":null,"activation_energy":null,"temperature_on":null,"temperature_sleep":null,"chi":null,"cycles_to_failure":null,"design_life_hours":null,"power_on":40,"power_sleep":null,"price":15000,"crew":2,"travel_time_hours":null,"repair_time_hours":6,"outage_time_hours":null,"customers":null,"sleeps":false,"coffin_manson":{"c0":null,"q":null,"delta_t0":null},"redundancy":{"working":null,"spare":null},"laser":{"bol":null,"threshold":null,"max":null},"lasers":{}}',NULL,'8002aad43690ec5921bfca60c9942b6778e1847420aaaa7a8d6281b911a7e8ca');
INSERT INTO events VALUES(8,1772971200809,'parameters','model edfa-redundant',NULL,'{"name":"edfa-redundant","fit":10000,"af_sleep":null,"activation_energy":null,"temperature_on":null,"temperature_sleep":null,"chi":null,"cycles_to_failure":null,"design_life_hours":null,"power_on":18,"power_sleep":null,"price":10000,"crew":2,"travel_time_hours":null,"repair_time_hours":6,"outage_time_hours":null,"customers":null,"sleeps":false,"coffin_manson":{"c0":null,"q":null,"delta_t0":null},"redundancy":{"working":null,"spare":null},"laser":{"bol":null,"threshold":null,"max":null},"lasers":{}}',NULL,'493bc679ad7a8e9d851d4796fc3a7119a4e2d8579cea67cce6fd78657d21b9c2');
INSERT INTO events VALUES(9,1772971200809,'parameters','model lte-micro-rru',NULL,'{"name":"lte-micro-rru","fit":10000,"af_sleep":null,"activation_energy":null,"temperature_on":null,"temperature_sleep":null,"chi":null,"cycles_to_failure":null,"design_life_hours":null,"power_on":50,"power_sleep":null,"price":650,"crew":1,"travel_time_hours":null,"repair_time_hours":1.5,"outage_time_hours":null,"customers":null,"sleeps":false,"coffin_manson":{"c0":null,"q":null,"delta_t0":null},"redundancy":{"working":null,"spare":null},"laser":{"bol":null,"threshold":null,"max":null},"lasers":{}}',NULL,'cb91c041ec41dab0a2b00d3e978ddb037d63e643b7ddce0f584e07cee21e2045');
INSERT INTO events VALUES(10,1772971200809,'parameters','model lte-micro',NULL,'{"name":"lte-micro","fit":6452,"af_sleep":null,"activation_energy":null,"temperature_on":null,"temperature_sleep":null,"chi":null,"cycles_to_failure":null,"design_life_hours":null,"power_on":100,"power_sleep":null,"price":3900,"crew":1,"travel_time_hours":null,"repair_time_hours":2,"outage_time_hours":null,"customers":null,"sleeps":false,"coffin_manson":{"c0":null,"q":null,"delta_t0":null},"redundancy":{"working":null,"spare":null},"laser":{"bol":null,"threshold":null,"max":null},"lasers":{}}',NULL,'74abfef9e95c8637feb525fb0bf72c98edf7cb41243a75bde41077bc14af9714');
INSERT INTO events VALUES(11,1772971200809,'parameters','model lte-macro-rru',NULL,'{"name":"lte-macro-rru","fit":10000,"af_sleep":null,"activation_energy":null,"temperature_on":null,"temperature_sleep":null,"chi":null,"cycles_to_failure":null,"design_life_hours":null,"power_on":120,"power_sleep":null,"price":2600,"crew":2,"travel_time_hours":null,"repair_time_hours":4,"outage_time_hours":null,"customers":null,"sleeps":false,"coffin_manson":{"c0":null,"q":null,"delta_t0":null},"redundancy":{"working":null,"spare":null},"laser":{"bol":null,"threshold":null,"max":null},"lasers":{}}',NULL,'c6997ae73bf940b100d48a02c9d1a442684d7cdeff71c8adaae3d21593681c5b');
INSERT INTO events VALUES(12,1772971200809,'parameters','model lte-macro-main',NULL,'{"name":"lte-macro-main","fit":6452,"af_sleep":null,"activation_energy":null,"temperature_on":null,"temperature_sleep":null,"chi":null,"cycles_to_failure":null,"design_life_hours":null,"power_on":460,"power_sleep":null,"price":15600,"crew":1,"travel_time_hours":null,"repair_time_hours":3,"outage_time_hours":null,"customers":null,"sleeps":false,"coffin_manson":{"c0":null,"q":null,"delta_t0":null},"redundancy":{"working":null,"spare":null},"laser":{"bol":null,"threshold":null,"max":null},"lasers":{}}',NULL,'8c28472eaf4607a8e181bb73bdd322b2ea8e1bcf5589bb02eef6e6cb7470ef5b');
INSERT INTO events VALUES(13,1772971200809,'parameters','model umts-macro',NULL,'{"name":"umts-macro","fit":10000,"af_sleep":null,"activation_energy":null,"temperature_on":null,"temperature_sleep":null,"chi":null,"cycles_to_failure":null,"design_life_hours":null,"power_on":1700,"power_sleep":null,"price":32500,"crew":2,"travel_time_hours":null,"repair_time_hours":5,"outage_time_hours":null,"customers":null,"sleeps":false,"coffin_manson":{"c0":null,"q":null,"delta_t0":null},"redundancy":{"working":null,"spare":null},"laser":{"bol":null,"threshold":null,"max":null},"lasers":{}}',NULL,'233669ccc2473010d298c82110e8dc57b10ad096b3bdaf9e8b1664d9b857c800');
INSERT INTO events VALUES(14,1772971200809,'parameters','model gsm-macro',NULL,'{"name":"gsm-macro","fit":20000,"af_sleep":null,"activation_energy":null,"temperature_on":null,"temperature_sleep":null,"chi":null,"cycles_to_failure":null,"design_life_hours":null,"power_on":840,"power_sleep":null,"price":45500,"crew":2,"travel_time_hours":null,"repair_time_hours":6,"outage_time_hours":null,"customers":null,"sleeps":false,"coffin_manson":{"c0":null,"q":null,"delta_t0":null},"redundancy":{"working":null,"spare":null},"laser":{"bol":null,"threshold":null,"max":null},"lasers":{}}',NULL,'ffc2fd271fdbaf9e3ac91caf6027babddb643dccd2378a74bcd27c2817d6878e');
INSERT INTO events VALUES(15,1772971200809,'parameters','model onu-residential',NULL,'{"name":"onu-residential","fit":4222.22409877,"af_sleep":null,"activation_energy":null,"temperature_on":null,"temperature_sleep":null,"chi":null,"cycles_to_failure":null,"design_life_hours":null,"power_on":3.85,"power_sleep":1.7,"price":null,"crew":null,"travel_time_hours":2,"repair_time_hours":1,"outage_time_hours":null,"customers":null,"sleeps":false,"coffin_manson":{"c0":null,"q":null,"delta_t0":null},"redundancy":{"working":null,"spare":null},"laser":{"bol":null,"threshold":null,"max":null},"lasers":{}}',NULL,'6bf970f5a35f68b972c8bedf91ffda7a9d1c684324aa1be3dfe4bf843d577f88');
INSERT INTO events VALUES(16,1772971200809,'parameters','model onu-business',NULL,'{"name":"onu-business","fit":4222.22409877,"af_sleep":null,"activation_energy":null,"temperature_on":null,"temperature_sleep":null,"chi":null,"cycles_to_failure":null,"design_life_hours":null,"power_on":3.85,"power_sleep":1.7,"price":null,"crew":null,"travel_time_hours":2,"repair_time_hours":1,"outage_time_hours":2,"customers":1,"sleeps":false,"coffin_manson":{"c0":null,"q":null,"delta_t0":null},"redundancy":{"working":null,"spare":null},"laser":{"bol":null,"threshold":null,"max":null},"lasers":{}}',NULL,'eba38af8532cd68cd48e03ad8faf34713bfc84650f8ac924b897b779239bfb38');
INSERT INTO events VALUES(17,1772971200809,'parameters','model olt-access',NULL,'{"name":"olt-access","fit":4666.66044445,"af_sleep":null,"activation_energy":null,"temperature_on":null,"temperature_sleep":null,"chi":null,"cycles_to_failure":null,"design_life_hours":null,"power_on":98,"power_sleep":43.3,"price":null,"crew":null,"travel_time_hours":null,"repair_time_hours":2,"outage_time_hours":2,"customers":80,"sleeps":false,"coffin_manson":{"c0":null,"q":null,"delta_t0":null},"redundancy":{"working":null,"spare":null},"laser":{"bol":null,"threshold":null,"max":null},"lasers":{}}',NULL,'a6c249f729ec5bc3d85ab476d5963c833cfba082d3342e3e1a7f39339840e2f5');
INSERT INTO events VALUES(18,1772971200809,'parameters','model generic-edfa',NULL,'{"name":"generic-edfa","fit":10000,"af_sleep":null,"activation_energy":null,"temperature_on":null,"temperature_sleep":null,"chi":null,"cycles_to_failure":null,"design_life_hours":null,"power_on":null,"power_sleep":null,"price":null,"crew":null,"travel_time_hours":null,"repair_time_hours":null,"outage_time_hours":null,"customers":null,"sleeps":false,"coffin_manson":{"c0":null,"q":null,"delta_t0":null},"redundancy":{"working":null,"spare":null},"laser":{"bol":null,"threshold":null,"max":null},"lasers":{}}',NULL,'8194fc3f214fa5f1d77b3156577dba54d1d057ae5af42db02f593a87c58d1deb');
INSERT INTO events VALUES(19,1772971200809,'parameters','model generic-onu',NULL,'{"name":"generic-onu","fit":4222.22409877,"af_sleep":null,"activation_energy":null,"temperature_on":null,"temperature_sleep":null,"chi":null,"cycles_to_failure":null,"design_life_hours":null,"power_on":null,"power_sleep":null,"price":null,"crew":null,"travel_time_hours":null,"repair_time_hours":null,"outage_time_hours":null,"customers":null,"sleeps":false,"coffin_manson":{"c0":null,"q":null,"delta_t0":null},"redundancy":{"working":null,"spare":null},"laser":{"bol":null,"threshold":null,"max":null},"lasers":{}}',NULL,'3db08a7ad6e836e628f441a32971df344f35f8915f588e9cbfaa3f84958264f8');
INSERT INTO events VALUES(20,1772971200809,'parameters','model generic-olt',NULL,'{"name":"generic-olt","fit":4666.66044445,"af_sleep":null,"activation_energy":null,"temperature_on":null,"temperature_sleep":null,"chi":null,"cycles_to_failure":null,"design_life_hours":null,"power_on":null,"power_sleep":null,"price":null,"crew":null,"travel_time_hours":null,"repair_time_hours":null,"outage_time_hours":null,"customers":null,"sleeps":false,"coffin_manson":{"c0":null,"q":null,"delta_t0":null},"redundancy":{"working":null,"spare":null},"laser":{"bol":null,"threshold":null,"max":null},"lasers":{}}',NULL,'19f431efac6751bb8fbbebb91ca3384a421bdd1865f6dff8a39e98d293de3c28');
INSERT INTO events VALUES(21,1772971200809,'parameters','model generic-base-station',NULL,'{"name":"generic-base-station","fit":10000,"af_sleep":null,"activation_energy":null,"temperature_on":null,"temperature_sleep":null,"chi":null,"cycles_to_failure":null,"design_life_hours":null,"power_on":null,"power_sleep":null,"price":null,"crew":null,"travel_time_hours":null,"repair_time_hours":null,"outage_time_hours":null,"customers":null,"sleeps":false,"coffin_manson":{"c0":null,"q":null,"delta_t0":null},"redundancy":{"working":null,"spare":null},"laser":{"bol":null,"threshold":null,"max":null},"lasers":{}}',NULL,'28603d06680f0a0c489153c1f0a44951eb04a643bd229394a05e9644a4a7acdd');
INSERT INTO events VALUES(22,1772971200809,'parameters','model generic-transceiver',NULL,'{"name":"generic-transceiver","fit":4200,"af_sleep":null,"activation_energy":null,"temperature_on":null,"temperature_sleep":null,"chi":null,"cycles_to_failure":null,"design_life_hours":null,"power_on":null,"power_sleep":null,"price":null,"crew":null,"travel_time_hours":null,"repair_time_hours":null,"outage_time_hours":null,"customers":null,"sleeps":false,"coffin_manson":{"c0":null,"q":null,"delta_t0":null},"redundancy":{"working":null,"spare":null},"laser":{"bol":null,"threshold":null,"max":null},"lasers":{}}',NULL,'56302ea26a5bd2afdbf462b7c61b94428935c7f3af6883b5204a0e259e876c99');
INSERT INTO events VALUES(23,1772971200809,'parameters','model generic-other',NULL,'{"name":"generic-other","fit":10000,"af_sleep":null,"activation_energy":null,"temperature_on":null,"temperature_sleep":null,"chi":null,"cycles_to_failure":null,"design_life_hours":null,"power_on":null,"power_sleep":null,"price":null,"crew":null,"travel_time_hours":null,"repair_time_hours":null,"outage_time_hours":null,"customers":null,"sleeps":false,"coffin_manson":{"c0":null,"q":null,"delta_t0":null},"redundancy":{"working":null,"spare":null},"laser":{"bol":null,"threshold":null,"max":null},"lasers":{}}',NULL,'31b5e7fe71a43de49f7f2bd77bb35af08a1f0a02bcbc48689ffb57778f8e2b97');
INSERT INTO events VALUES(24,1772971200809,'parameters','model limited',NULL,'{"name":"limited","fit":null,"af_sleep":null,"activation_energy":null,"temperature_on":null,"temperature_sleep":null,"chi":3,"cycles_to_failure":null,"design_life_hours":null,"power_on":null,"power_sleep":null,"price":null,"crew":null,"travel_time_hours":null,"repair_time_hours":null,"outage_time_hours":null,"customers":null,"sleeps":false,"coffin_manson":{"c0":null,"q":null,"delta_t0":null},"redundancy":{"working":null,"spare":null},"laser":{"bol":30,"threshold":40,"max":50},"lasers":{}}',NULL,'c918f5dedb54bf77cb7011eb21c4be60f0ade27930d176335fdc2332769648cc');
INSERT INTO events VALUES(25,1772971200809,'agent','a',NULL,'{"polled":true,"models":{"edfa":"limited","onu":"limited","olt":"limited","base-station":"limited","transceiver":"limited","other":"limited"},"installed":null,"current_scale":1,"labels":{"region":"north"}}',NULL,'a4ba5d73a1272b305dd35fe0670e371529e02ac5aa14659ddb6803c19b3d93e4');
INSERT INTO events VALUES(26,1772971207821,'alarm-raised','a:2',NULL,'laser-wear (major): Laser 1 draws 45 mA and has reached its threshold of 40 mA. Replace the unit (serial SN2) at the next maintenance window.',1,'50e04d2d0710ae3d5d748ea48134e753889a4905eae64acf7c284784648209d9');
INSERT INTO events VALUES(27,1772971207874,'alarm-acknowledged','a:2','admin','laser-wear (acknowledged): spare ordered',1,'dda656fb1462546d9c427a7d80015b448fa38c978bade1be16db2c55ec4e5fb9');
INSERT INTO events VALUES(28,1772971208815,'replaced','a:3',NULL,'unit SN3 (limited) was replaced',NULL,'074f3041dff4c1e76446daf50bcfde633ca667e4ab88a52c6417629153b73249');
INSERT INTO events VALUES(29,1772971210863,'replaced','a:4','admin','unit SN4 (limited) was replaced after failing: hit by lightning',NULL,'84b19b6fe65b6eeb86d346cadce06ce27485aaa281c91787a6f7aaafbfb4a84d');
INSERT INTO events VALUES(30,1772971213853,'seal','transitions/2/0',NULL,'12 rows, sha256 b52a684feb91a8b716ca2ec004877a0fa7c6e8c70d1fad86feab767e9b34ac90',NULL,'674aab7ac76f330affe7b466a2e1a33dcccfee0588a2a180164dca873b633662');
INSERT INTO events VALUES(31,1773143400893,'seal','daily-readings/20520/0',NULL,'6 rows, sha256 b6bcb48322ef0fdb56cd311386afb7ece09358f0d95dce2243cc6f92f2271b88',NULL,'43bc51fda646719f0edce67c2d730e5b06de5eeb71aa58c1a3986698ab076059');
INSERT INTO events VALUES(32,1769904000000,'replaced','amp','import','unit OLD (limited) was replaced',NULL,'bcc6dfc2b84a83695a333a8c27e3de750bedb01df21f2d40df00ebf7565a373d');
INSERT INTO events VALUES(33,1773143403964,'import',NULL,'admin','the file: 10 rows for 2 devices',NULL,'30ca7e3d72e407c825516c2d50a7ef1023885b5961f07834ab62520f8908294a');
INSERT INTO events VALUES(34,1773143403964,'seal','states/-1/683',NULL,'4 rows, sha256 02f4646d230b70e4b73ea362d2af9c8e4cb2339c391c328be5e1ac49bb78d18e',NULL,'222da6c9f3fc2a054b4676e1961bb434bd46172af9e6ede71307d8400a4cfaff');
INSERT INTO events VALUES(35,1773143403964,'seal','states/-1/681',NULL,'2 rows, sha256 50bd378e9446dce2a7f407542c981a9a8b2e6248d6d40206e2000b15f233c1f3',NULL,'f621d71e9baf23eabf05b9303b1b6be57f46d255679c48d7bae98d4bf3a9b92b');
INSERT INTO events VALUES(36,1773143403964,'seal','states/-1/682',NULL,'1 rows, sha256 07a83af595f16112b2162204de15c94d8f17963a9cf923e9f9ebd4387f0f135f',NULL,'54617e9d16d7c6f7ac3fdcaef8009d939a48a5289e622519ecaccefecbd1861e');
INSERT INTO events VALUES(37,1773143403964,'seal','counters/-1/682',NULL,'2 rows, sha256 ba0544d60410242ad3e00df505da30c5d3b8727f7387c540e7f368d714d5e20d',NULL,'5b4dec15b839ee2791b234a4fe2280dcae7229c5143196b6648c1f3bfd552dac');
INSERT INTO events VALUES(38,1773143403964,'seal','imported-readings/-1/0',NULL,'8 rows, sha256 e76d5e1326dedc1ec4101e9a95a44c3f0e12944d89d9396700f71da54b69e7bc',NULL,'19a4a853985c79667b2a099f78692bec21afae4c8deb80f1457a66a8cda96171');
INSERT INTO events VALUES(39,1773143403977,'import',NULL,'admin','the file: 4 rows for 2 devices',NULL,'1c54be2f488b8e9374cd9b80de0a247955fa1aeea0a5325892499e7b02037167');
INSERT INTO events VALUES(40,1773143403977,'seal','states/-2/682',NULL,'2 rows, sha256 eeda03c159e82dac300ca25fdfedaa541dd4c07732f7b9f0792c769d09750f88',NULL,'53204462aa1f85659a0d50057be2bc88747038abc5caa80725c68891ab60a564');
INSERT INTO events VALUES(41,1773143403977,'seal','counters/-2/682',NULL,'1 rows, sha256 ad7b16e82ea553b77d6af1fc39a3abf6c70bfdc29c727b004563e44a78622996',NULL,'b6e4202129c9f17fd33c7d2a3785fcdee8be31b218deb1bbd77927fb3def698c');
INSERT INTO events VALUES(42,1773143403977,'seal','imported-readings/-2/0',NULL,'1 rows, sha256 03c11b613c40261af8ecb55b673adb398d234a256057aaccd74e5c8dc0207e48',NULL,'7213f1006974d3594e04eb26157433922c2f240bd109b0b086fd920b73a6acef');
INSERT INTO events VALUES(43,1773143403989,'overrides','amp','admin','{"chi":5,"laser":{"threshold":38}}',NULL,'e800aaa138f838eb415fd88ad6adc925c2cef03fac7cfe53a0bbcbaa19542433');
INSERT INTO events VALUES(44,1773143403997,'import',NULL,'admin','the file: 3 rows for 1 devices',NULL,'3a0ae1bdd2e040ce8f72fc8ae053065af7d160d889b186609919f0642d073938');
INSERT INTO events VALUES(45,1773143403997,'seal','imported-readings/-3/0',NULL,'3 rows, sha256 ed7f3bd6409d6b0733ed95ca0481b70fa5cf506b5a2d5b31a83cafe3bbb97f33',NULL,'84d3679803d723326fbd802e7f45f4eea1b2618cb157b360e28cbd4603631aaf');
INSERT INTO events VALUES(46,1773143404006,'shelf-made','shelved','admin','shelf 1: device shelved, from 2026-03-10T11:50:04Z until 2026-03-17T11:50:04Z: site visit',NULL,'c4bd0866bdf0cdfacd006b0d24b16cf904f37edeffd9978ca6bec09ab33df346');
INSERT INTO events VALUES(47,1773143404010,'import',NULL,'admin','the file: 3 rows for 1 devices',NULL,'164d695096359f33becf44663c47fc21dae7c3738c8abac4c2b487f0d41dafbb');
INSERT INTO events VALUES(48,1773143404010,'seal','imported-readings/-4/0',NULL,'3 rows, sha256 dd7dc7beb08582adb2c1bb93cd866d82df54133aeae1082a04610282689a5479',NULL,'6340f2a8dcd397b6320e7c4468e631454fdccbe8a54e3f4c3e50b9d867150e24');
INSERT INTO events VALUES(49,1773143404017,'alarm-raised','shelved',NULL,'laser-wear (major): Laser 1 drew 45 mA (last seen on 2023-11-14) and has reached its threshold of 40 mA. Replace the unit at the next maintenance window.',2,'15d261a5f283886aa70060b39401bc7ae7d7d8669ea9d8af014ab756bf7208b6');
INSERT INTO events VALUES(50,1773143404017,'alarm-shelved','shelved','admin','laser-wear (shelved until 2026-03-17T11:50:04Z): site visit',2,'eb09a633f3ba8a3a301b94ae52bed0693a40ab333c0cb63b6af6d9f958ab5cde');
INSERT INTO events VALUES(51,1773143404022,'import',NULL,'admin','the file: 3 rows for 1 devices',NULL,'9d4edbc6a3dedd76b4f597a71576a3ebf7a9a337247f093364820dbe13fc611d');
INSERT INTO events VALUES(52,1773143404022,'seal','imported-readings/-5/0',NULL,'3 rows, sha256 1b51f01af38c5e25714231d54c7379cbe4d48c24169fc1b5785829fc5180312d',NULL,'0af92824a1a125fb96139109cd8db96f40c6c164891af657d512d558ae15d51a');
INSERT INTO events VALUES(53,1773143404030,'alarm-raised','undelivered',NULL,'laser-wear (critical): Laser 1 drew 55 mA (last seen on 2023-11-14) and has reached its maximum of 50 mA. Replace the unit now: it can no longer hold its output.',3,'69c7cf579c44c6266abee7e4d067527dc96ef28304cb39b79fc14bd64b2d232c');
INSERT INTO events VALUES(54,1773143404944,'seal','silences/4/0',NULL,'1 rows, sha256 a00d85cd0a6acb35cd7c41283931241c77c19b34a07480f4fae43149a8c218eb',NULL,'223c844d78fbd6fb2238c46b97d479fcf5d416c9feaf03eb589be0892f7fc470');
INSERT INTO events VALUES(55,1773143404944,'seal','counters/4/0',NULL,'1 rows, sha256 febb7e1c82ba57b803b6656d30f29598f8b42e4e22329f61b1449bcfa0892568',NULL,'39b0feb4d0b9d9038fd78837bf2780c8faf0f8ca290691f3dcc0c72344ec6ece');
CREATE INDEX events_by_resource ON events (resource);
CREATE TABLE keeping (
  lot INTEGER NOT NULL, lot_day INTEGER NOT NULL, imports INTEGER NOT NULL,
  sealed_days INTEGER NOT NULL);
INSERT INTO keeping VALUES(5,20522,5,20522);
COMMIT;
