BEGIN TRANSACTION;
CREATE TABLE "assembly_blueprint" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "name" varchar(100) NOT NULL UNIQUE, "length" integer unsigned NOT NULL CHECK ("length" >= 0), "max_overlap" integer unsigned NOT NULL CHECK ("max_overlap" >= 0), "max_exposure" real NULL, "max_deliveries" integer unsigned NULL CHECK ("max_deliveries" >= 0), "updated_at" datetime NOT NULL, "bank_id" bigint NOT NULL REFERENCES "itembank_bank" ("id") DEFERRABLE INITIALLY DEFERRED);
INSERT INTO "assembly_blueprint" VALUES
(1,'exam',8,5,0.7,100,'2026-12-21 18:36:33.193981',1),(2,'resit',4,2,NULL,NULL,'2026-12-21 18:36:37.151868',1),
(3,'small',4,2,NULL,NULL,'2026-12-21 18:36:38.139218',2),(4,'impossible',4,2,NULL,NULL,'2026-12-21 18:36:54.428968',1);
CREATE TABLE "assembly_blueprint_earlier_pools" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "blueprint_id" bigint NOT NULL REFERENCES "assembly_blueprint" ("id") DEFERRABLE INITIALLY DEFERRED, "pool_id" bigint NOT NULL REFERENCES "itembank_pool" ("id") DEFERRABLE INITIALLY DEFERRED);
INSERT INTO "assembly_blueprint_earlier_pools" VALUES
(1,2,1);
CREATE TABLE "assembly_bound" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "measure" varchar(20) NOT NULL, "theta" real NOT NULL, "min" real NULL, "max" real NULL, "blueprint_id" bigint NOT NULL REFERENCES "assembly_blueprint" ("id") DEFERRABLE INITIALLY DEFERRED);
INSERT INTO "assembly_bound" VALUES
(1,'information',-1.0,1.5,4.5,1),(2,'information',1.0,1.5,NULL,1),(3,'expected_score',0.0,3.0,6.0,1),
(4,'information',0.0,1.0,3.5,2),(5,'information',0.0,1.0,3.5,3),(6,'information',0.0,1.0,3.5,4);
CREATE TABLE "assembly_checkpoint" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "offset" integer unsigned NOT NULL CHECK ("offset" >= 0), "count" integer unsigned NOT NULL CHECK ("count" >= 0), "digest" varchar(64) NOT NULL, "forms" BLOB NOT NULL, "run_id" bigint NOT NULL REFERENCES "assembly_run" ("id") DEFERRABLE INITIALLY DEFERRED, CONSTRAINT "assembly_checkpoint_unique" UNIQUE ("run_id", "offset"));
INSERT INTO "assembly_checkpoint" VALUES
(5,0,2,'97e2b2d98181ce2a24d2eac868510613203741fb88620508e25e8259c3a21f53',X'934E554D5059010076007B276465736372273A20273C7532272C2027666F727472616E5F6F72646572273A2046616C73652C20277368617065273A2028322C2038292C207D202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020200A09000000160003000E0010000B000C000900140001001700020020001B001500',5),
(7,2,2,'d12776e770de90f084d11db1418face84076eec99e1b8a3a875648476e23188b',X'934E554D5059010076007B276465736372273A20273C7532272C2027666F727472616E5F6F72646572273A2046616C73652C20277368617065273A2028322C2038292C207D202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020200A09001E001D000500210019000F000600090004001F00150007001C0018000800',5),
(8,4,1,'4c57d60e3a35070c49a3b40aabdabee1da69ca5e4c190502f13f166e13c91159',X'934E554D5059010076007B276465736372273A20273C7532272C2027666F727472616E5F6F72646572273A2046616C73652C20277368617065273A2028312C2038292C207D202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020200A090012001A001D001100060005002100',5),
(12,0,4,'cb5e8c00b11d3f39b1e1100174d354f47ed37af9d3a09cd82259bc870b949f35',X'934E554D5059010076007B276465736372273A20273C7532272C2027666F727472616E5F6F72646572273A2046616C73652C20277368617065273A2028342C2034292C207D202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020200A00000E000F00120009000A000F001F00050007000B001600040007000A001800',6),
(13,4,4,'64528f4233d5e944b6e371da017a8f409380aea852b4834444c6ebc459e44f26',X'934E554D5059010076007B276465736372273A20273C7532272C2027666F727472616E5F6F72646572273A2046616C73652C20277368617065273A2028342C2034292C207D202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020200A0B00140019001B0009000B0014001D000F0014001D001F000D001A001B001C00',6),
(14,8,2,'fb28d91b9eb63771a0c5c8351497536ba34a0e6cf4e225f263bec8eef40ae894',X'934E554D5059010076007B276465736372273A20273C7532272C2027666F727472616E5F6F72646572273A2046616C73652C20277368617065273A2028322C2034292C207D202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020200A1500170019001E001B001D001E002000',6);
CREATE TABLE "assembly_job" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "state" varchar(10) NOT NULL, "attempt" integer unsigned NOT NULL CHECK ("attempt" >= 0), "resumes" integer unsigned NOT NULL CHECK ("resumes" >= 0), "process" varchar(300) NOT NULL, "heartbeat_at" datetime NULL, "error" text NOT NULL, "finished_at" datetime NULL, "kind" varchar(20) NOT NULL, "arguments" text NOT NULL CHECK ((JSON_VALID("arguments") OR "arguments" IS NULL)), "result" text NOT NULL CHECK ((JSON_VALID("result") OR "result" IS NULL)), "created_at" datetime NOT NULL, "blueprint_id" bigint NULL REFERENCES "assembly_blueprint" ("id") DEFERRABLE INITIALLY DEFERRED, "pool_id" bigint NULL REFERENCES "itembank_pool" ("id") DEFERRABLE INITIALLY DEFERRED);
INSERT INTO "assembly_job" VALUES
(1,'done',1,0,'elsewhere 1','2026-12-21 18:36:55.061','','2026-12-21 18:36:55.060238','check_blueprint','{"digest": "367d5b6b826e9d8a2666"}','{"verdict": "feasible", "headline": "Forms exist: one was found that meets every rule.", "conflicts": [], "changes": [], "room": {"usable_items": 32, "ceiling": 3.7546766594728553, "least_exposure": 0.26633451844037, "text": "With 32 usable items there is room for up to 3 forms with no item in common, anchors apart (the ceiling on disjoint forms is 3.75). Forms that share items can be far more.\nThe least possible peak exposure is 26.6%.", "binding": [{"key": "rules.1", "text": "Rule \"one passage\" asks for 1 stimulus. Without it the ceiling would be 4.34."}, {"key": "rules.8", "text": "Rule \"two on a passage\" takes 2 items from each chosen stimulus; 2 of 2 have that many. Without it the ceiling would be 4.34. Write more items for the stimuli that have few."}, {"key": "information.0", "text": "Information at -1.0 must be at most 4.5. Without it the ceiling would be 4.00. Write items that tell less at -1: further from it in difficulty, or less discriminating."}, {"key": "rules.5", "text": "Rule \"leaked\" leaves out 1 item where ID is Q11. Without it the ceiling would be 3.78."}]}, "warnings": [], "form": ["Q35", "Q10", "Q12", "Q13", "Q14", "Q18", "Q04", "Q01"], "message": "Forms exist: one was found that meets every rule.\n\nWith 32 usable items there is room for up to 3 forms with no item in common, anchors apart (the ceiling on disjoint forms is 3.75). Forms that share items can be far more.\nThe least possible peak exposure is 26.6%.\n\nWhat binds:\n  - Rule \"one passage\" asks for 1 stimulus. Without it the ceiling would be 4.34.\n  - Rule \"two on a passage\" takes 2 items from each chosen stimulus; 2 of 2 have that many. Without it the ceiling would be 4.34. Write more items for the stimuli that have few.\n  - Information at -1.0 must be at most 4.5. Without it the ceiling would be 4.00. Write items that tell less at -1: further from it in difficulty, or less discriminating.\n  - Rule \"leaked\" leaves out 1 item where ID is Q11. Without it the ceiling would be 3.78."}','2026-12-21 18:36:54.763438',1,NULL),
(2,'done',1,0,'elsewhere 1','2026-12-21 18:36:55.344','','2026-12-21 18:36:55.339142','check_blueprint','{"digest": "62158ca4de9e83ed1afe"}','{"verdict": "impossible", "headline": "Proved impossible: no form can meet this blueprint.", "conflicts": [{"keys": ["rules.0", "length"], "demands": [{"key": "rules.0", "text": "Rule \"too many\" asks for at least 5 items where topic is algebra; 11 are active and calibrated (1 more is retired)."}, {"key": "length", "text": "A form has 4 items."}], "finding": "That takes at least 5 items.", "minimal": true}], "changes": [{"text": "Raise the length from 4 to 5. That leaves room for up to 2 forms with no item in common.", "edits": [{"key": "length", "field": "length", "old": 4, "new": 5}]}, {"text": "Lower the minimum of rule \"too many\" from 5 to 4. That leaves room for up to 2 forms with no item in common.", "edits": [{"key": "rules.0", "field": "min", "old": 5, "new": 4}]}], "room": null, "warnings": [], "form": [], "message": "Proved impossible: no form can meet this blueprint.\n\nThe conflict:\n  - Rule \"too many\" asks for at least 5 items where topic is algebra; 11 are active and calibrated (1 more is retired).\n  - A form has 4 items.\n  That takes at least 5 items.\n\nAny one of these changes is enough:\n  - Raise the length from 4 to 5. That leaves room for up to 2 forms with no item in common.\n  - Lower the minimum of rule \"too many\" from 5 to 4. That leaves room for up to 2 forms with no item in common."}','2026-12-21 18:36:55.091968',4,NULL),
(3,'done',1,0,'elsewhere 1','2026-12-21 18:36:55.547','','2026-12-21 18:36:55.546463','suggest_bounds','{"digest": "42047dae2de1ac21d599", "reference": null, "thetas": [0.0, 1.0], "tolerance": 0.1}','{"information": [{"theta": 0.0, "min": 2.11, "max": 2.59}, {"theta": 1.0, "min": 1.3, "max": 1.6}], "verdict": "feasible", "message": "The bands lie 10% either side of the form that uses the bank most evenly under the other rules. Forms exist within them, and there is room for up to 8 forms with no item in common."}','2026-12-21 18:36:55.369478',3,NULL),
(4,'done',1,0,'elsewhere 1','2026-12-21 18:36:55.755','','2026-12-21 18:36:55.754625','verify_pool','{}','{"ok": true, "forms": 18, "pairs": 153, "largest_overlap": 5, "pairs_proved": 0, "breach_count": 0, "breaches": [], "source": "rows", "notes": [], "checked_at": "2026-12-21T18:36:55.753299+00:00", "message": "Verified 18 forms and 153 pairs: no breach. The largest overlap is 5."}','2026-12-21 18:36:55.587441',NULL,1),
(5,'done',1,0,'elsewhere 1','2026-12-21 18:36:55.911','','2026-12-21 18:36:55.910798','recheck_pool','{}','{"forms": 16, "outside": 6, "items_changed": 4, "items_uncalibrated": 0, "limits": [{"name": "Information at -1.0", "outside": 6}, {"name": "Information at 1.0", "outside": 1}], "examples": [3, 9, 10, 13, 14, 17], "checked_at": "2026-12-21T18:36:55.898420+00:00", "message": "With today''s parameters, 6 of 16 forms would fall outside their bounds. Recalibrated items in the pool: 4."}','2026-12-21 18:36:55.794723',NULL,1);
CREATE TABLE "assembly_origin" ("pool_id" bigint NOT NULL PRIMARY KEY REFERENCES "itembank_pool" ("id") DEFERRABLE INITIALLY DEFERRED, "code" text NULL CHECK ((JSON_VALID("code") OR "code" IS NULL)), "earlier_pools" text NOT NULL CHECK ((JSON_VALID("earlier_pools") OR "earlier_pools" IS NULL)));
INSERT INTO "assembly_origin" VALUES
(1,NULL,'[]'),(2,NULL,'[{"id": 1, "name": "spring", "forms": 18}]'),
(3,'{"degree": 2, "points": [0, 1, 2, 3], "slots": [[8, 14, 27, 13, 5, 0, 30, 19], [7, 17, 18, 22, 28, 29, 11, 4], [25, 6, 9, 24, 2, 31, 10, 20], [15, 1, 21, 12, 26, 23, 3, 16]]}','[]'),
(4,NULL,'[]');
CREATE TABLE "assembly_part" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "question" BLOB NOT NULL, "answer" BLOB NULL, "process" varchar(300) NOT NULL, "taken_at" datetime NULL, "step_id" bigint NOT NULL REFERENCES "assembly_sharedstep" ("id") DEFERRABLE INITIALLY DEFERRED);
CREATE TABLE "assembly_rule" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "name" varchar(200) NOT NULL, "kind" varchar(20) NOT NULL, "what" varchar(10) NOT NULL, "where" text NOT NULL, "each" varchar(100) NOT NULL, "attribute" varchar(100) NOT NULL, "min" real NULL, "max" real NULL, "enabled" bool NOT NULL, "blueprint_id" bigint NOT NULL REFERENCES "assembly_blueprint" ("id") DEFERRABLE INITIALLY DEFERRED);
INSERT INTO "assembly_rule" VALUES
(1,'every topic','count','item','','topic','',1.0,4.0,1,1),(2,'one passage','count','stimulus','','','',1.0,1.0,1,1),
(3,'time','sum','item','','','time',380.0,560.0,1,1),
(4,'not too hard','mean','item','topic != "größe"','','difficulty',NULL,0.8,1,1),
(5,'anchor','include','item','id == "Q10"','','',NULL,NULL,1,1),
(6,'leaked','exclude','item','ID %in% c("Q11")','','',NULL,NULL,1,1),
(7,'pair','all-or-none','item','id in ("Q12", "Q13")','','',NULL,NULL,1,1),
(8,'one long item','enemies','item','time >= 90','','',NULL,NULL,1,1),
(9,'two on a passage','per-stimulus','item','','','',2.0,2.0,1,1),
(10,'easy first','order','item','','','difficulty',NULL,NULL,1,1),
(11,'switched off','count','item','','','',9.0,NULL,0,1),
(12,'too many','count','item','topic == "algebra"','','',5.0,NULL,1,4);
CREATE TABLE "assembly_run" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "state" varchar(10) NOT NULL, "attempt" integer unsigned NOT NULL CHECK ("attempt" >= 0), "resumes" integer unsigned NOT NULL CHECK ("resumes" >= 0), "process" varchar(300) NOT NULL, "heartbeat_at" datetime NULL, "error" text NOT NULL, "finished_at" datetime NULL, "spec" text NOT NULL CHECK ((JSON_VALID("spec") OR "spec" IS NULL)), "pool_name" varchar(100) NOT NULL, "extends" bool NOT NULL, "method" varchar(20) NOT NULL, "parameters" text NOT NULL CHECK ((JSON_VALID("parameters") OR "parameters" IS NULL)), "seed" bigint unsigned NOT NULL CHECK ("seed" >= 0), "threads" smallint unsigned NULL CHECK ("threads" >= 0), "max_forms" integer unsigned NULL CHECK ("max_forms" >= 0), "max_seconds" real NULL, "version" varchar(30) NOT NULL, "request" varchar(10) NOT NULL, "phase" varchar(100) NOT NULL, "phase_share" real NULL, "forms_found" integer unsigned NOT NULL CHECK ("forms_found" >= 0), "seconds_searched" real NOT NULL, "curve" text NOT NULL CHECK ((JSON_VALID("curve") OR "curve" IS NULL)), "stop_reason" varchar(30) NOT NULL, "log" text NOT NULL, "diagnosis" text NOT NULL CHECK ((JSON_VALID("diagnosis") OR "diagnosis" IS NULL)), "checkpoint_seconds" real NOT NULL, "code" text NULL CHECK ((JSON_VALID("code") OR "code" IS NULL)), "created_at" datetime NOT NULL, "started_at" datetime NULL, "bank_id" bigint NOT NULL REFERENCES "itembank_bank" ("id") DEFERRABLE INITIALLY DEFERRED, "blueprint_id" bigint NULL REFERENCES "assembly_blueprint" ("id") DEFERRABLE INITIALLY DEFERRED, "created_by_id" integer NULL REFERENCES "auth_user" ("id") DEFERRABLE INITIALLY DEFERRED, "pool_id" bigint NULL REFERENCES "itembank_pool" ("id") DEFERRABLE INITIALLY DEFERRED);
INSERT INTO "assembly_run" VALUES
(1,'done',1,0,'elsewhere 1','2026-12-21 18:36:35.115','','2026-12-21 18:36:35.115123','{"length": 8, "max_overlap": 5, "max_exposure": 0.7, "max_deliveries": 100, "information": [{"theta": -1.0, "min": 1.5, "max": 4.5}, {"theta": 1.0, "min": 1.5}], "expected_score": [{"theta": 0.0, "min": 3.0, "max": 6.0}], "rules": [{"name": "every topic", "kind": "count", "each": "topic", "min": 1, "max": 4}, {"name": "one passage", "kind": "count", "what": "stimulus", "min": 1, "max": 1}, {"name": "time", "kind": "sum", "attribute": "time", "min": 380.0, "max": 560.0}, {"name": "not too hard", "kind": "mean", "where": "topic != \"gr\u00f6\u00dfe\"", "attribute": "difficulty", "max": 0.8}, {"name": "anchor", "kind": "include", "where": "id == \"Q10\""}, {"name": "leaked", "kind": "exclude", "where": "ID %in% c(\"Q11\")"}, {"name": "pair", "kind": "all-or-none", "where": "id in (\"Q12\", \"Q13\")"}, {"name": "one long item", "kind": "enemies", "where": "time >= 90"}, {"name": "two on a passage", "kind": "per-stimulus", "min": 2, "max": 2}, {"name": "easy first", "kind": "order", "attribute": "difficulty"}, {"name": "switched off", "kind": "count", "min": 9, "enabled": false}]}','spring',0,'auto','{}',1,1,12,NULL,'0.1.0','','',NULL,12,8.08179030004794185515e-02,'[[0.0, 0], [0.05, 0], [0.08, 12], [0.08, 12]]','target reached','2026-12-21 18:36:33 Method auto, seed 1, threads 1.
2026-12-21 18:36:35 Found 12 forms in 0.1 s of search: target reached.
','{}',8.08179030004794185515e-02,NULL,'2026-12-21 18:36:33.446797','2026-12-21 18:36:33.481736',1,1,NULL,1),
(2,'done',1,0,'elsewhere 1','2026-12-21 18:36:37.007','','2026-12-21 18:36:37.006711','{"length": 8, "max_overlap": 5, "max_exposure": 0.7, "max_deliveries": 100, "information": [{"theta": -1.0, "min": 1.5, "max": 4.5}, {"theta": 1.0, "min": 1.5}], "expected_score": [{"theta": 0.0, "min": 3.0, "max": 6.0}], "rules": [{"name": "every topic", "kind": "count", "each": "topic", "min": 1, "max": 4}, {"name": "one passage", "kind": "count", "what": "stimulus", "min": 1, "max": 1}, {"name": "time", "kind": "sum", "attribute": "time", "min": 380.0, "max": 560.0}, {"name": "not too hard", "kind": "mean", "where": "topic != \"gr\u00f6\u00dfe\"", "attribute": "difficulty", "max": 0.8}, {"name": "anchor", "kind": "include", "where": "id == \"Q10\""}, {"name": "leaked", "kind": "exclude", "where": "ID %in% c(\"Q11\")"}, {"name": "pair", "kind": "all-or-none", "where": "id in (\"Q12\", \"Q13\")"}, {"name": "one long item", "kind": "enemies", "where": "time >= 90"}, {"name": "two on a passage", "kind": "per-stimulus", "min": 2, "max": 2}, {"name": "easy first", "kind": "order", "attribute": "difficulty"}, {"name": "switched off", "kind": "count", "min": 9, "enabled": false}]}','spring',1,'auto','{}',1,1,6,NULL,'0.1.0','','',NULL,6,4.69459409996488830074e-02,'[[0.0, 0], [0.04, 0], [0.05, 6], [0.05, 6]]','target reached','2026-12-21 18:36:36 Method auto, seed 1, threads 1.
2026-12-21 18:36:36 New forms leave out items no longer active: 1.
2026-12-21 18:36:36 Found 6 forms in 0.0 s of search: target reached.
','{}',4.69459409996488830074e-02,NULL,'2026-12-21 18:36:36.674307','2026-12-21 18:36:36.692428',1,1,NULL,1),
(3,'done',1,0,'elsewhere 1','2026-12-21 18:36:38.077','','2026-12-21 18:36:38.067878','{"length": 4, "max_overlap": 2, "earlier_pools": ["spring"], "information": [{"theta": 0.0, "min": 1.0, "max": 3.5}]}','autumn',0,'auto','{}',1,1,8,NULL,'0.1.0','','',NULL,8,5.32430990999728237511e-01,'[[0.0, 0], [0.02, 0], [0.4, 1], [0.53, 8], [0.53, 8]]','target reached','2026-12-21 18:36:37 Method auto, seed 1, threads 1.
2026-12-21 18:36:37 Found 8 forms in 0.5 s of search: target reached.
','{}',5.32430990999728237511e-01,NULL,'2026-12-21 18:36:37.206829','2026-12-21 18:36:37.224597',1,2,NULL,2),
(4,'done',1,0,'elsewhere 1','2026-12-21 18:36:38.837','','2026-12-21 18:36:38.837229','{"length": 4, "max_overlap": 2, "information": [{"theta": 0.0, "min": 1.0, "max": 3.5}]}','coded',0,'auto','{}',1,1,40,NULL,'0.1.0','','',NULL,40,2.22148627000024134758e-01,'[[0.0, 0], [0.03, 0], [0.22, 40], [0.22, 40]]','target reached','2026-12-21 18:36:38 Method auto, seed 1, threads 1.
2026-12-21 18:36:38 40 forms came from a code of degree 2 over GF(8), which holds about 512 valid forms.
2026-12-21 18:36:38 Found 40 forms in 0.2 s of search: target reached.
','{}',2.22148627000024134758e-01,NULL,'2026-12-21 18:36:38.206600','2026-12-21 18:36:38.224571',2,3,NULL,3),
(5,'running',1,0,'elsewhere 1','2000-01-01 00:00:00','',NULL,'{"length": 8, "max_overlap": 5, "max_exposure": 0.7, "max_deliveries": 100, "information": [{"theta": -1.0, "min": 1.5, "max": 4.5}, {"theta": 1.0, "min": 1.5}], "expected_score": [{"theta": 0.0, "min": 3.0, "max": 6.0}], "rules": [{"name": "every topic", "kind": "count", "each": "topic", "min": 1, "max": 4}, {"name": "one passage", "kind": "count", "what": "stimulus", "min": 1, "max": 1}, {"name": "time", "kind": "sum", "attribute": "time", "min": 380.0, "max": 560.0}, {"name": "not too hard", "kind": "mean", "where": "topic != \"gr\u00f6\u00dfe\"", "attribute": "difficulty", "max": 0.8}, {"name": "anchor", "kind": "include", "where": "id == \"Q10\""}, {"name": "leaked", "kind": "exclude", "where": "ID %in% c(\"Q11\")"}, {"name": "pair", "kind": "all-or-none", "where": "id in (\"Q12\", \"Q13\")"}, {"name": "one long item", "kind": "enemies", "where": "time >= 90"}, {"name": "two on a passage", "kind": "per-stimulus", "min": 2, "max": 2}, {"name": "easy first", "kind": "order", "attribute": "difficulty"}, {"name": "switched off", "kind": "count", "min": 9, "enabled": false}]}','searching',0,'auto','{}',1,1,30,NULL,'0.1.0','','searching',NULL,5,1.03422252000655134906e-01,'[[0.0, 0], [0.03, 0], [0.06, 0], [0.08, 2], [0.09, 3], [0.1, 5]]','','2026-12-21 18:36:45 Method auto, seed 1, threads 1.
','{}',1.03422252000655134906e-01,NULL,'2026-12-21 18:36:45.318214','2026-12-21 18:36:45.332377',1,1,NULL,4),
(6,'running',1,0,'elsewhere 1','2000-01-01 00:00:00','',NULL,'{"length": 4, "max_overlap": 2, "earlier_pools": ["spring"], "information": [{"theta": 0.0, "min": 1.0, "max": 3.5}]}','autumn',1,'auto','{}',1,1,10,NULL,'0.1.0','','storing',0.0,10,8.26659014999222563346e-01,'[[0.0, 0], [0.03, 0], [0.13, 0], [0.61, 0], [0.81, 10], [0.83, 10], [0.83, 10]]','target reached','2026-12-21 18:36:50 Method auto, seed 1, threads 1.
2026-12-21 18:36:51 New forms leave out items no longer active: 1.
2026-12-21 18:36:54 Found 10 forms in 0.8 s of search: target reached.
','{}',8.26659014999222563346e-01,NULL,'2026-12-21 18:36:50.915295','2026-12-21 18:36:50.928254',1,2,NULL,2),
(7,'queued',0,0,'',NULL,'',NULL,'{"length": 4, "max_overlap": 2, "information": [{"theta": 0.0, "min": 1.0, "max": 3.5}]}','waiting',0,'auto','{}',1,NULL,5,NULL,'0.1.0','','',NULL,0,0.0,'[]','','','{}',0.0,NULL,'2026-12-21 18:36:54.387130',NULL,2,3,1,NULL),
(8,'failed',1,0,'elsewhere 1','2026-12-21 18:36:54.654','Proved impossible: no form can meet this blueprint.

The conflict:
  - Rule "too many" asks for at least 5 items where topic is algebra; 11 are active and calibrated (1 more is retired).
  - A form has 4 items.
  That takes at least 5 items.

Any one of these changes is enough:
  - Raise the length from 4 to 5. That leaves room for up to 2 forms with no item in common.
  - Lower the minimum of rule "too many" from 5 to 4. That leaves room for up to 2 forms with no item in common.','2026-12-21 18:36:54.653488','{"length": 4, "max_overlap": 2, "information": [{"theta": 0.0, "min": 1.0, "max": 3.5}], "rules": [{"name": "too many", "kind": "count", "where": "topic == \"algebra\"", "min": 5}]}','never',0,'auto','{}',1,2,5,NULL,'0.1.0','','',NULL,0,0.0,'[]','','2026-12-21 18:36:54 Method auto, seed 1, threads 2.
','{"verdict": "impossible", "headline": "Proved impossible: no form can meet this blueprint.", "conflicts": [{"keys": ["rules.0", "length"], "demands": [{"key": "rules.0", "text": "Rule \"too many\" asks for at least 5 items where topic is algebra; 11 are active and calibrated (1 more is retired)."}, {"key": "length", "text": "A form has 4 items."}], "finding": "That takes at least 5 items.", "minimal": true}], "changes": [{"text": "Raise the length from 4 to 5. That leaves room for up to 2 forms with no item in common.", "edits": [{"key": "length", "field": "length", "old": 4, "new": 5}]}, {"text": "Lower the minimum of rule \"too many\" from 5 to 4. That leaves room for up to 2 forms with no item in common.", "edits": [{"key": "rules.0", "field": "min", "old": 5, "new": 4}]}], "room": null, "warnings": [], "form": [], "message": "Proved impossible: no form can meet this blueprint.\n\nThe conflict:\n  - Rule \"too many\" asks for at least 5 items where topic is algebra; 11 are active and calibrated (1 more is retired).\n  - A form has 4 items.\n  That takes at least 5 items.\n\nAny one of these changes is enough:\n  - Raise the length from 4 to 5. That leaves room for up to 2 forms with no item in common.\n  - Lower the minimum of rule \"too many\" from 5 to 4. That leaves room for up to 2 forms with no item in common."}',0.0,NULL,'2026-12-21 18:36:54.455331','2026-12-21 18:36:54.474065',1,4,NULL,NULL);
CREATE TABLE "assembly_sharedstep" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "kind" varchar(10) NOT NULL, "attempt" integer unsigned NOT NULL CHECK ("attempt" >= 0), "cluster" varchar(300) NOT NULL, "common" BLOB NOT NULL, "job_id" bigint NULL REFERENCES "assembly_job" ("id") DEFERRABLE INITIALLY DEFERRED, "run_id" bigint NULL REFERENCES "assembly_run" ("id") DEFERRABLE INITIALLY DEFERRED);
CREATE TABLE "assembly_worker" ("process" varchar(300) NOT NULL PRIMARY KEY, "cluster" varchar(300) NOT NULL, "busy" bool NOT NULL, "heartbeat_at" datetime NOT NULL);
CREATE TABLE "auth_group" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "name" varchar(150) NOT NULL UNIQUE);
INSERT INTO "auth_group" VALUES
(1,'Item writers'),(2,'Reviewers'),(3,'Coordinators');
CREATE TABLE "auth_group_permissions" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "group_id" integer NOT NULL REFERENCES "auth_group" ("id") DEFERRABLE INITIALLY DEFERRED, "permission_id" integer NOT NULL REFERENCES "auth_permission" ("id") DEFERRABLE INITIALLY DEFERRED);
INSERT INTO "auth_group_permissions" VALUES
(1,1,35),(2,1,36),(3,1,38),(4,1,8),(5,1,43),(6,1,44),(7,1,13),(8,1,46),(9,1,14),(10,1,16),(11,2,35),(12,2,36),(13,2,38),
(14,2,8),(15,2,43),(16,2,44),(17,2,13),(18,2,46),(19,2,14),(20,2,16),(21,2,17),(22,2,18),(23,3,4),(24,3,5),(25,3,6),
(26,3,7),(27,3,8),(28,3,13),(29,3,14),(30,3,15),(31,3,16),(32,3,17),(33,3,18),(34,3,20),(35,3,21),(36,3,22),(37,3,23),
(38,3,24),(39,3,25),(40,3,26),(41,3,28),(42,3,30),(43,3,35),(44,3,36),(45,3,37),(46,3,38),(47,3,43),(48,3,44),(49,3,45),
(50,3,46),(51,3,47),(52,3,48),(53,3,49),(54,3,50),(55,3,59),(56,3,60),(57,3,62);
CREATE TABLE "auth_permission" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "content_type_id" integer NOT NULL REFERENCES "django_content_type" ("id") DEFERRABLE INITIALLY DEFERRED, "codename" varchar(100) NOT NULL, "name" varchar(255) NOT NULL);
INSERT INTO "auth_permission" VALUES
(1,3,'add_form','Can add form'),(2,3,'change_form','Can change form'),(3,3,'delete_form','Can delete form'),
(4,3,'view_form','Can view form'),(5,4,'add_bank','Can add bank'),(6,4,'change_bank','Can change bank'),
(7,4,'delete_bank','Can delete bank'),(8,4,'view_bank','Can view bank'),
(9,5,'add_historicalstimulus','Can add historical stimulus'),
(10,5,'change_historicalstimulus','Can change historical stimulus'),
(11,5,'delete_historicalstimulus','Can delete historical stimulus'),
(12,5,'view_historicalstimulus','Can view historical stimulus'),(13,6,'add_item','Can add item'),
(14,6,'change_item','Can change item'),(15,6,'delete_item','Can delete item'),(16,6,'view_item','Can view item'),
(17,6,'activate_item','Can activate item'),(18,6,'retire_item','Can retire item'),(19,8,'add_pool','Can add pool'),
(20,8,'change_pool','Can change pool'),(21,8,'delete_pool','Can delete pool'),(22,8,'view_pool','Can view pool'),
(23,8,'publish_pool','Can publish pool'),(24,8,'export_pool','Can export pool'),
(25,9,'add_deliverytoken','Can add delivery token'),(26,9,'change_deliverytoken','Can change delivery token'),
(27,9,'delete_deliverytoken','Can delete delivery token'),(28,9,'view_deliverytoken','Can view delivery token'),
(29,10,'add_assignment','Can add assignment'),(30,10,'view_assignment','Can view assignment'),
(31,11,'add_poolitem','Can add pool item'),(32,11,'change_poolitem','Can change pool item'),
(33,11,'delete_poolitem','Can delete pool item'),(34,11,'view_poolitem','Can view pool item'),
(35,12,'add_stimulus','Can add stimulus'),(36,12,'change_stimulus','Can change stimulus'),
(37,12,'delete_stimulus','Can delete stimulus'),(38,12,'view_stimulus','Can view stimulus'),
(39,13,'add_historicalitem','Can add historical item'),(40,13,'change_historicalitem','Can change historical item'),
(41,13,'delete_historicalitem','Can delete historical item'),(42,13,'view_historicalitem','Can view historical item'),
(43,15,'add_image','Can add image'),(44,15,'change_image','Can change image'),(45,15,'delete_image','Can delete image'),
(46,15,'view_image','Can view image'),(47,18,'add_blueprint','Can add blueprint'),
(48,18,'change_blueprint','Can change blueprint'),(49,18,'delete_blueprint','Can delete blueprint'),
(50,18,'view_blueprint','Can view blueprint'),(51,19,'add_bound','Can add bound'),
(52,19,'change_bound','Can change bound'),(53,19,'delete_bound','Can delete bound'),
(54,19,'view_bound','Can view bound'),(55,21,'add_rule','Can add rule'),(56,21,'change_rule','Can change rule'),
(57,21,'delete_rule','Can delete rule'),(58,21,'view_rule','Can view rule'),(59,1,'add_run','Can add run'),
(60,1,'change_run','Can change run'),(61,1,'delete_run','Can delete run'),(62,1,'view_run','Can view run'),
(63,25,'add_logentry','Can add log entry'),(64,25,'change_logentry','Can change log entry'),
(65,25,'delete_logentry','Can delete log entry'),(66,25,'view_logentry','Can view log entry'),
(67,26,'add_permission','Can add permission'),(68,26,'change_permission','Can change permission'),
(69,26,'delete_permission','Can delete permission'),(70,26,'view_permission','Can view permission'),
(71,27,'add_group','Can add group'),(72,27,'change_group','Can change group'),(73,27,'delete_group','Can delete group'),
(74,27,'view_group','Can view group'),(75,28,'add_user','Can add user'),(76,28,'change_user','Can change user'),
(77,28,'delete_user','Can delete user'),(78,28,'view_user','Can view user'),
(79,29,'add_contenttype','Can add content type'),(80,29,'change_contenttype','Can change content type'),
(81,29,'delete_contenttype','Can delete content type'),(82,29,'view_contenttype','Can view content type'),
(83,30,'add_session','Can add session'),(84,30,'change_session','Can change session'),
(85,30,'delete_session','Can delete session'),(86,30,'view_session','Can view session'),
(87,31,'add_schedule','Can add Scheduled task'),(88,31,'change_schedule','Can change Scheduled task'),
(89,31,'delete_schedule','Can delete Scheduled task'),(90,31,'view_schedule','Can view Scheduled task'),
(91,32,'add_task','Can add Task'),(92,32,'change_task','Can change Task'),(93,32,'delete_task','Can delete Task'),
(94,32,'view_task','Can view Task'),(95,33,'add_failure','Can add Failed task'),
(96,33,'change_failure','Can change Failed task'),(97,33,'delete_failure','Can delete Failed task'),
(98,33,'view_failure','Can view Failed task'),(99,34,'add_success','Can add Successful task'),
(100,34,'change_success','Can change Successful task'),(101,34,'delete_success','Can delete Successful task'),
(102,34,'view_success','Can view Successful task'),(103,35,'add_ormq','Can add Queued task'),
(104,35,'change_ormq','Can change Queued task'),(105,35,'delete_ormq','Can delete Queued task'),
(106,35,'view_ormq','Can view Queued task');
CREATE TABLE "auth_user" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "password" varchar(128) NOT NULL, "last_login" datetime NULL, "is_superuser" bool NOT NULL, "username" varchar(150) NOT NULL UNIQUE, "last_name" varchar(150) NOT NULL, "email" varchar(254) NOT NULL, "is_staff" bool NOT NULL, "is_active" bool NOT NULL, "date_joined" datetime NOT NULL, "first_name" varchar(150) NOT NULL);
INSERT INTO "auth_user" VALUES
(1,'pbkdf2_sha256$1000000$3IxkxvlkqvTDgQS6XoTFUK$noJA9GGmowNj5rHVYKaKwriuKoCAJE/YMbkO6Aaycjg=','2026-12-21 18:36:58.442104',0,'ana','','',1,1,'2026-12-21 18:36:30.508368','');
CREATE TABLE "auth_user_groups" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "user_id" integer NOT NULL REFERENCES "auth_user" ("id") DEFERRABLE INITIALLY DEFERRED, "group_id" integer NOT NULL REFERENCES "auth_group" ("id") DEFERRABLE INITIALLY DEFERRED);
INSERT INTO "auth_user_groups" VALUES
(1,1,3);
CREATE TABLE "auth_user_user_permissions" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "user_id" integer NOT NULL REFERENCES "auth_user" ("id") DEFERRABLE INITIALLY DEFERRED, "permission_id" integer NOT NULL REFERENCES "auth_permission" ("id") DEFERRABLE INITIALLY DEFERRED);
CREATE TABLE "django_admin_log" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "object_id" text NULL, "object_repr" varchar(200) NOT NULL, "action_flag" smallint unsigned NOT NULL CHECK ("action_flag" >= 0), "change_message" text NOT NULL, "content_type_id" integer NULL REFERENCES "django_content_type" ("id") DEFERRABLE INITIALLY DEFERRED, "user_id" integer NOT NULL REFERENCES "auth_user" ("id") DEFERRABLE INITIALLY DEFERRED, "action_time" datetime NOT NULL);
CREATE TABLE "django_content_type" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "app_label" varchar(100) NOT NULL, "model" varchar(100) NOT NULL);
INSERT INTO "django_content_type" VALUES
(1,'assembly','run'),(2,'assembly','overview'),(3,'itembank','form'),(4,'itembank','bank'),
(5,'itembank','historicalstimulus'),(6,'itembank','item'),(7,'itembank','membership'),(8,'itembank','pool'),
(9,'itembank','deliverytoken'),(10,'itembank','assignment'),(11,'itembank','poolitem'),(12,'itembank','stimulus'),
(13,'itembank','historicalitem'),(14,'itembank','upload'),(15,'itembank','image'),(16,'assembly','origin'),
(17,'assembly','worker'),(18,'assembly','blueprint'),(19,'assembly','bound'),(20,'assembly','job'),
(21,'assembly','rule'),(22,'assembly','checkpoint'),(23,'assembly','sharedstep'),(24,'assembly','part'),
(25,'admin','logentry'),(26,'auth','permission'),(27,'auth','group'),(28,'auth','user'),
(29,'contenttypes','contenttype'),(30,'sessions','session'),(31,'django_q','schedule'),(32,'django_q','task'),
(33,'django_q','failure'),(34,'django_q','success'),(35,'django_q','ormq');
CREATE TABLE "django_migrations" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "app" varchar(255) NOT NULL, "name" varchar(255) NOT NULL, "applied" datetime NOT NULL);
INSERT INTO "django_migrations" VALUES
(1,'contenttypes','0001_initial','2026-12-21 18:36:20.394575'),(2,'auth','0001_initial','2026-12-21 18:36:20.483954'),
(3,'admin','0001_initial','2026-12-21 18:36:20.523154'),
(4,'admin','0002_logentry_remove_auto_add','2026-12-21 18:36:20.577476'),
(5,'admin','0003_logentry_add_action_flag_choices','2026-12-21 18:36:20.612131'),
(6,'itembank','0001_initial','2026-12-21 18:36:23.003830'),(7,'assembly','0001_initial','2026-12-21 18:36:26.282847'),
(8,'contenttypes','0002_remove_content_type_name','2026-12-21 18:36:26.541789'),
(9,'auth','0002_alter_permission_name_max_length','2026-12-21 18:36:26.782110'),
(10,'auth','0003_alter_user_email_max_length','2026-12-21 18:36:26.933330'),
(11,'auth','0004_alter_user_username_opts','2026-12-21 18:36:27.081931'),
(12,'auth','0005_alter_user_last_login_null','2026-12-21 18:36:27.276655'),
(13,'auth','0006_require_contenttypes_0002','2026-12-21 18:36:27.279885'),
(14,'auth','0007_alter_validators_add_error_messages','2026-12-21 18:36:27.474355'),
(15,'auth','0008_alter_user_username_max_length','2026-12-21 18:36:27.635473'),
(16,'auth','0009_alter_user_last_name_max_length','2026-12-21 18:36:27.785866'),
(17,'auth','0010_alter_group_name_max_length','2026-12-21 18:36:28.035327'),
(18,'auth','0011_update_proxy_permissions','2026-12-21 18:36:28.314274'),
(19,'auth','0012_alter_user_first_name_max_length','2026-12-21 18:36:28.424633'),
(20,'django_q','0001_initial','2026-12-21 18:36:28.467050'),
(21,'django_q','0002_auto_20150630_1624','2026-12-21 18:36:28.551820'),
(22,'django_q','0003_auto_20150708_1326','2026-12-21 18:36:28.691895'),
(23,'django_q','0004_auto_20150710_1043','2026-12-21 18:36:28.745299'),
(24,'django_q','0005_auto_20150718_1506','2026-12-21 18:36:28.789035'),
(25,'django_q','0006_auto_20150805_1817','2026-12-21 18:36:28.803619'),
(26,'django_q','0007_ormq','2026-12-21 18:36:28.820696'),
(27,'django_q','0008_auto_20160224_1026','2026-12-21 18:36:28.829065'),
(28,'django_q','0009_auto_20171009_0915','2026-12-21 18:36:28.854411'),
(29,'django_q','0010_auto_20200610_0856','2026-12-21 18:36:28.981755'),
(30,'django_q','0011_auto_20200628_1055','2026-12-21 18:36:29.019324'),
(31,'django_q','0012_auto_20200702_1608','2026-12-21 18:36:29.046970'),
(32,'django_q','0013_task_attempt_count','2026-12-21 18:36:29.104647'),
(33,'django_q','0014_schedule_cluster','2026-12-21 18:36:29.134047'),
(34,'django_q','0015_alter_schedule_schedule_type','2026-12-21 18:36:29.171506'),
(35,'django_q','0016_schedule_intended_date_kwarg','2026-12-21 18:36:29.206628'),
(36,'django_q','0017_task_cluster_alter','2026-12-21 18:36:29.293607'),
(37,'django_q','0018_task_success_index','2026-12-21 18:36:29.318818'),
(38,'django_q','0019_alter_task_options_alter_ormq_key_alter_ormq_lock_and_more','2026-12-21 18:36:29.868958'),
(39,'sessions','0001_initial','2026-12-21 18:36:29.890554');
CREATE TABLE "django_q_ormq" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "key" varchar(100) NOT NULL, "payload" text NOT NULL, "lock" datetime NULL);
CREATE TABLE "django_q_schedule" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "func" varchar(256) NOT NULL, "hook" varchar(256) NULL, "args" text NULL, "kwargs" text NULL, "repeats" integer NOT NULL, "next_run" datetime NULL, "task" varchar(100) NULL, "name" varchar(100) NULL, "minutes" smallint unsigned NULL CHECK ("minutes" >= 0), "cron" varchar(100) NULL, "cluster" varchar(100) NULL, "schedule_type" varchar(2) NOT NULL, "intended_date_kwarg" varchar(100) NULL);
CREATE TABLE "django_q_task" ("name" varchar(100) NOT NULL, "func" varchar(256) NOT NULL, "hook" varchar(256) NULL, "args" text NULL, "kwargs" text NULL, "result" text NULL, "started" datetime NOT NULL, "stopped" datetime NOT NULL, "success" bool NOT NULL, "id" varchar(32) NOT NULL PRIMARY KEY, "group" varchar(100) NULL, "attempt_count" integer NOT NULL, "cluster" varchar(100) NULL);
CREATE TABLE "django_session" ("session_key" varchar(40) NOT NULL PRIMARY KEY, "session_data" text NOT NULL, "expire_date" datetime NOT NULL);
CREATE TABLE "itembank_assignment" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "candidate" varchar(200) NOT NULL, "attempt" integer unsigned NOT NULL CHECK ("attempt" >= 0), "offline" bool NOT NULL, "created_at" datetime NOT NULL, "form_id" bigint NOT NULL REFERENCES "itembank_form" ("id") DEFERRABLE INITIALLY DEFERRED, "pool_id" bigint NOT NULL REFERENCES "itembank_pool" ("id") DEFERRABLE INITIALLY DEFERRED, CONSTRAINT "itembank_assignment_unique" UNIQUE ("pool_id", "candidate", "attempt"));
INSERT INTO "itembank_assignment" VALUES
(1,'ada',1,0,'2026-12-21 18:36:36.474456',1,1),(2,'björn',1,0,'2026-12-21 18:36:36.546883',2,1),
(3,'chen',1,1,'2026-12-21 18:36:36.603140',5,1);
CREATE TABLE "itembank_bank" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "name" varchar(100) NOT NULL UNIQUE, "description" text NOT NULL, "scale" real NULL, "synced_at" datetime NULL, "created_at" datetime NOT NULL, CONSTRAINT "itembank_bank_scale_positive" CHECK ("scale" > 0.0));
INSERT INTO "itembank_bank" VALUES
(1,'maths','Invented.',1.7,NULL,'2026-12-21 18:36:31.875079'),(2,'plain','',1.7,NULL,'2026-12-21 18:36:32.169461');
CREATE TABLE "itembank_deliverytoken" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "name" varchar(100) NOT NULL, "digest" varchar(64) NOT NULL UNIQUE, "prefix" varchar(12) NOT NULL, "sees_keys" bool NOT NULL, "created_at" datetime NOT NULL, "revoked_at" datetime NULL);
INSERT INTO "itembank_deliverytoken" VALUES
(1,'test centre','5a502fa6b97b205c7e93648847037c5eea7d80d79066faa53d3a58399b90e90c','itb_UrEW4D',1,'2026-12-21 18:36:36.429820',NULL);
CREATE TABLE "itembank_deliverytoken_pools" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "deliverytoken_id" bigint NOT NULL REFERENCES "itembank_deliverytoken" ("id") DEFERRABLE INITIALLY DEFERRED, "pool_id" bigint NOT NULL REFERENCES "itembank_pool" ("id") DEFERRABLE INITIALLY DEFERRED);
INSERT INTO "itembank_deliverytoken_pools" VALUES
(1,1,1);
CREATE TABLE "itembank_form" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "number" integer unsigned NOT NULL CHECK ("number" >= 0), "times_used" integer unsigned NOT NULL CHECK ("times_used" >= 0), "withdrawn" bool NOT NULL, "pool_id" bigint NOT NULL REFERENCES "itembank_pool" ("id") DEFERRABLE INITIALLY DEFERRED, CONSTRAINT "itembank_form_number_unique" UNIQUE ("pool_id", "number"));
INSERT INTO "itembank_form" VALUES
(1,1,1,0,1),(2,2,1,0,1),(3,3,0,0,1),(4,4,0,0,1),(5,5,1,0,1),(6,6,0,0,1),(7,7,0,1,1),(8,8,0,0,1),(9,9,0,0,1),
(10,10,0,0,1),(11,11,0,1,1),(12,12,0,0,1),(13,13,0,0,1),(14,14,0,0,1),(15,15,0,0,1),(16,16,0,0,1),(17,17,0,0,1),
(18,18,0,0,1),(19,1,0,0,2),(20,2,0,0,2),(21,3,0,0,2),(22,4,0,0,2),(23,5,0,0,2),(24,6,0,0,2),(25,7,0,0,2),(26,8,0,0,2),
(27,1,0,0,3),(28,2,0,0,3),(29,3,0,0,3),(30,4,0,0,3),(31,5,0,0,3),(32,6,0,0,3),(33,7,0,0,3),(34,8,0,0,3),(35,9,0,0,3),
(36,10,0,0,3),(37,11,0,0,3),(38,12,0,0,3),(39,13,0,0,3),(40,14,0,0,3),(41,15,0,0,3),(42,16,0,0,3),(43,17,0,0,3),
(44,18,0,0,3),(45,19,0,0,3),(46,20,0,0,3),(47,21,0,0,3),(48,22,0,0,3),(49,23,0,0,3),(50,24,0,0,3),(51,25,0,0,3),
(52,26,0,0,3),(53,27,0,0,3),(54,28,0,0,3),(55,29,0,0,3),(56,30,0,0,3),(57,31,0,0,3),(58,32,0,0,3),(59,33,0,0,3),
(60,34,0,0,3),(61,35,0,0,3),(62,36,0,0,3),(63,37,0,0,3),(64,38,0,0,3),(65,39,0,0,3),(66,40,0,0,3),(67,9,0,0,2),
(68,10,0,0,2),(69,11,0,0,2),(70,12,0,0,2);
CREATE TABLE "itembank_historicalitem" ("id" bigint NOT NULL, "model" varchar(4) NOT NULL, "a" real NULL, "b" real NULL, "c" real NULL, "u" real NULL, "steps" text NOT NULL CHECK ((JSON_VALID("steps") OR "steps" IS NULL)), "code" varchar(100) NOT NULL, "status" varchar(10) NOT NULL, "kind" varchar(10) NOT NULL, "stem" text NOT NULL, "options" text NOT NULL CHECK ((JSON_VALID("options") OR "options" IS NULL)), "key" text NOT NULL CHECK ((JSON_VALID("key") OR "key" IS NULL)), "content_reference" varchar(500) NOT NULL, "attributes" text NOT NULL CHECK ((JSON_VALID("attributes") OR "attributes" IS NULL)), "source_key" varchar(255) NOT NULL, "history_change_reason" text NULL, "history_id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "history_date" datetime NOT NULL, "history_type" varchar(1) NOT NULL, "bank_id" bigint NULL, "history_user_id" integer NULL REFERENCES "auth_user" ("id") DEFERRABLE INITIALLY DEFERRED, "stimulus_id" bigint NULL);
INSERT INTO "itembank_historicalitem" VALUES
(1,'2PL',0.78,0.78,NULL,NULL,'[]','Q01','active','single','What''s *1* + 1?','["1", "2"]','["B"]','','{"topic": ["geometry"], "time": ["40"]}','','Imported from items.csv',1,'2026-12-21 18:36:32.023150','+',1,NULL,1),
(2,'2PL',0.85,-1.11,NULL,NULL,'[]','Q02','active','single','What''s *2* + 1?','["2", "3"]','["B"]','','{"topic": ["gr\u00f6\u00dfe"], "time": ["50"]}','','Imported from items.csv',2,'2026-12-21 18:36:32.023150','+',1,NULL,1),
(3,'2PL',1.0,-1.1,NULL,NULL,'[]','Q03','active','single','What''s *3* + 1?','["3", "4"]','["B"]','','{"topic": ["algebra"], "time": ["60"]}','','Imported from items.csv',3,'2026-12-21 18:36:32.023150','+',1,NULL,1),
(4,'3PL',1.17,0.36,0.2,NULL,'[]','Q04','active','single','What''s *4* + 1?','["4", "5"]','["B"]','','{"topic": ["geometry"], "time": ["70"]}','','Imported from items.csv',4,'2026-12-21 18:36:32.023150','+',1,NULL,1),
(5,'2PL',0.76,1.5,NULL,NULL,'[]','Q05','active','single','What''s *5* + 1?','["5", "6"]','["B"]','','{"topic": ["gr\u00f6\u00dfe"], "time": ["80"]}','','Imported from items.csv',5,'2026-12-21 18:36:32.023150','+',1,NULL,2),
(6,'2PL',0.96,0.27,NULL,NULL,'[]','Q06','active','single','What''s *6* + 1?','["6", "7"]','["B"]','','{"topic": ["algebra"], "time": ["90"]}','','Imported from items.csv',6,'2026-12-21 18:36:32.023150','+',1,NULL,2),
(7,'2PL',1.16,0.87,NULL,NULL,'[]','Q07','active','single','What''s *7* + 1?','["7", "8"]','["B"]','','{"topic": ["geometry"], "time": ["30"]}','','Imported from items.csv',7,'2026-12-21 18:36:32.023150','+',1,NULL,2),
(8,'3PL',1.13,0.01,0.2,NULL,'[]','Q08','active','single','What''s *8* + 1?','["8", "9"]','["B"]','','{"topic": ["gr\u00f6\u00dfe"], "time": ["40"]}','','Imported from items.csv',8,'2026-12-21 18:36:32.023150','+',1,NULL,2),
(9,'GPCM',0.84,NULL,NULL,NULL,'[1.12, 2.12]','Q09','active','open','What''s *9* + 1?','[]','["One mark for a step."]','','{"topic": ["algebra"], "time": ["50"]}','','Imported from items.csv',9,'2026-12-21 18:36:32.023150','+',1,NULL,NULL),
(10,'2PL',0.72,-0.58,NULL,NULL,'[]','Q10','active','single','Read the plot. ![plot](plot.png)','["10", "11"]','["B"]','','{"topic": ["geometry"], "time": ["60"]}','','Imported from items.csv',10,'2026-12-21 18:36:32.023150','+',1,NULL,NULL),
(11,'2PL',0.72,-1.83,NULL,NULL,'[]','Q11','active','single','What''s *11* + 1?','["11", "12"]','["B"]','','{"topic": ["gr\u00f6\u00dfe"], "time": ["70"]}','','Imported from items.csv',11,'2026-12-21 18:36:32.023150','+',1,NULL,NULL),
(12,'3PL',0.93,-0.49,0.2,NULL,'[]','Q12','active','single','What''s *12* + 1?','["12", "13"]','["B"]','','{"topic": ["algebra"], "time": ["80"]}','','Imported from items.csv',12,'2026-12-21 18:36:32.023150','+',1,NULL,NULL),
(13,'2PL',0.83,-0.17,NULL,NULL,'[]','Q13','active','single','What''s *13* + 1?','["13", "14"]','["B"]','','{"topic": ["geometry"], "time": ["90"]}','','Imported from items.csv',13,'2026-12-21 18:36:32.023150','+',1,NULL,NULL),
(14,'2PL',0.83,0.09,NULL,NULL,'[]','Q14','active','single','What''s *14* + 1?','["14", "15"]','["B"]','','{"topic": ["gr\u00f6\u00dfe"], "time": ["30"]}','','Imported from items.csv',14,'2026-12-21 18:36:32.023150','+',1,NULL,NULL),
(15,'2PL',0.96,-0.58,NULL,NULL,'[]','Q15','active','single','What''s *15* + 1?','["15", "16"]','["B"]','','{"topic": ["algebra"], "time": ["40"]}','','Imported from items.csv',15,'2026-12-21 18:36:32.023150','+',1,NULL,NULL),
(16,'3PL',0.84,0.02,0.2,NULL,'[]','Q16','active','single','What''s *16* + 1?','["16", "17"]','["B"]','','{"topic": ["geometry"], "time": ["50"]}','','Imported from items.csv',16,'2026-12-21 18:36:32.023150','+',1,NULL,NULL),
(17,'2PL',0.83,-0.64,NULL,NULL,'[]','Q17','active','single','What''s *17* + 1?','["17", "18"]','["B"]','','{"topic": ["gr\u00f6\u00dfe"], "time": ["60"]}','','Imported from items.csv',17,'2026-12-21 18:36:32.023150','+',1,NULL,NULL),
(18,'2PL',0.71,0.17,NULL,NULL,'[]','Q18','active','single','What''s *18* + 1?','["18", "19"]','["B"]','','{"topic": ["algebra"], "time": ["70"]}','','Imported from items.csv',18,'2026-12-21 18:36:32.023150','+',1,NULL,NULL),
(19,'GRM',1.2,NULL,NULL,NULL,'[-1.58, -0.58]','Q19','active','open','What''s *19* + 1?','[]','["One mark for a step."]','','{"topic": ["geometry"], "time": ["80"]}','','Imported from items.csv',19,'2026-12-21 18:36:32.023150','+',1,NULL,NULL),
(20,'3PL',0.81,-0.4,0.2,NULL,'[]','Q20','active','single','What''s *20* + 1?','["20", "21"]','["B"]','','{"topic": ["gr\u00f6\u00dfe"], "time": ["90"]}','','Imported from items.csv',20,'2026-12-21 18:36:32.023150','+',1,NULL,NULL),
(21,'2PL',1.3,0.26,NULL,NULL,'[]','Q21','active','single','What''s *21* + 1?','["21", "22"]','["B"]','','{"topic": ["algebra"], "time": ["30"]}','','Imported from items.csv',21,'2026-12-21 18:36:32.023150','+',1,NULL,NULL),
(22,'2PL',0.9,-0.31,NULL,NULL,'[]','Q22','active','single','What''s *22* + 1?','["22", "23"]','["B"]','','{"topic": ["geometry"], "time": ["40"]}','','Imported from items.csv',22,'2026-12-21 18:36:32.023150','+',1,NULL,NULL),
(23,'2PL',1.13,-0.45,NULL,NULL,'[]','Q23','active','single','What''s *23* + 1?','["23", "24"]','["B"]','','{"topic": ["gr\u00f6\u00dfe"], "time": ["50"]}','','Imported from items.csv',23,'2026-12-21 18:36:32.023150','+',1,NULL,NULL),
(24,'3PL',0.95,-1.82,0.2,NULL,'[]','Q24','active','single','What''s *24* + 1?','["24", "25"]','["B"]','','{"topic": ["algebra"], "time": ["60"]}','','Imported from items.csv',24,'2026-12-21 18:36:32.023150','+',1,NULL,NULL),
(25,'2PL',1.2,-0.33,NULL,NULL,'[]','Q25','active','single','What''s *25* + 1?','["25", "26"]','["B"]','','{"topic": ["geometry"], "time": ["70"]}','','Imported from items.csv',25,'2026-12-21 18:36:32.023150','+',1,NULL,NULL),
(26,'2PL',1.05,-0.6,NULL,NULL,'[]','Q26','active','single','What''s *26* + 1?','["26", "27"]','["B"]','','{"topic": ["gr\u00f6\u00dfe"], "time": ["80"]}','','Imported from items.csv',26,'2026-12-21 18:36:32.023150','+',1,NULL,NULL),
(27,'2PL',1.23,0.54,NULL,NULL,'[]','Q27','active','single','What''s *27* + 1?','["27", "28"]','["B"]','','{"topic": ["algebra"], "time": ["90"]}','','Imported from items.csv',27,'2026-12-21 18:36:32.023150','+',1,NULL,NULL),
(28,'3PL',1.05,-0.78,0.2,NULL,'[]','Q28','active','single','What''s *28* + 1?','["28", "29"]','["B"]','','{"topic": ["geometry"], "time": ["30"]}','','Imported from items.csv',28,'2026-12-21 18:36:32.023150','+',1,NULL,NULL),
(29,'GPCM',0.72,NULL,NULL,NULL,'[-0.43, 0.57]','Q29','active','open','What''s *29* + 1?','[]','["One mark for a step."]','','{"topic": ["gr\u00f6\u00dfe"], "time": ["40"]}','','Imported from items.csv',29,'2026-12-21 18:36:32.023150','+',1,NULL,NULL),
(30,'2PL',0.95,1.43,NULL,NULL,'[]','Q30','active','single','What''s *30* + 1?','["30", "31"]','["B"]','','{"topic": ["algebra"], "time": ["50"]}','','Imported from items.csv',30,'2026-12-21 18:36:32.023150','+',1,NULL,NULL),
(31,'2PL',0.8,-1.19,NULL,NULL,'[]','Q31','active','single','What''s *31* + 1?','["31", "32"]','["B"]','','{"topic": ["geometry"], "time": ["60"]}','','Imported from items.csv',31,'2026-12-21 18:36:32.023150','+',1,NULL,NULL),
(32,'3PL',1.1,-0.38,0.2,NULL,'[]','Q32','active','single','What''s *32* + 1?','["32", "33"]','["B"]','','{"topic": ["gr\u00f6\u00dfe"], "time": ["70"]}','','Imported from items.csv',32,'2026-12-21 18:36:32.023150','+',1,NULL,NULL),
(33,'2PL',0.92,-0.88,NULL,NULL,'[]','Q33','active','single','What''s *33* + 1?','["33", "34"]','["B"]','','{"topic": ["algebra"], "time": ["80"]}','','Imported from items.csv',33,'2026-12-21 18:36:32.023150','+',1,NULL,NULL),
(34,'2PL',1.17,0.36,NULL,NULL,'[]','Q34','active','single','What''s *34* + 1?','["34", "35"]','["B"]','','{"topic": ["geometry"], "time": ["90"]}','','Imported from items.csv',34,'2026-12-21 18:36:32.023150','+',1,NULL,NULL),
(35,'2PL',1.01,-0.73,NULL,NULL,'[]','Q35','active','single','What''s *35* + 1?','["35", "36"]','["B"]','','{"topic": ["gr\u00f6\u00dfe"], "time": ["30"]}','','Imported from items.csv',35,'2026-12-21 18:36:32.023150','+',1,NULL,NULL),
(36,'3PL',0.72,0.58,0.2,NULL,'[]','Q36','active','single','What''s *36* + 1?','["36", "37"]','["B"]','','{"topic": ["algebra"], "time": ["40"]}','','Imported from items.csv',36,'2026-12-21 18:36:32.023150','+',1,NULL,NULL),
(10,'2PL',0.72,-0.58,NULL,NULL,'[]','Q10','active','single','Read the plot with care. ![plot](plot.png)','["10", "11"]','["B"]','','{"topic": ["geometry"], "time": ["60"]}','','Imported from items.csv',37,'2026-12-21 18:36:32.110114','~',1,NULL,NULL),
(37,'2PL',1.0,0.9,NULL,NULL,'[]','P00','active','','','[]','[]','','{}','','Imported from items.csv',38,'2026-12-21 18:36:32.169893','+',2,NULL,NULL),
(38,'2PL',1.0,0.25,NULL,NULL,'[]','P01','active','','','[]','[]','','{}','','Imported from items.csv',39,'2026-12-21 18:36:32.169893','+',2,NULL,NULL),
(39,'2PL',1.0,0.8,NULL,NULL,'[]','P02','active','','','[]','[]','','{}','','Imported from items.csv',40,'2026-12-21 18:36:32.169893','+',2,NULL,NULL),
(40,'2PL',1.0,-0.08,NULL,NULL,'[]','P03','active','','','[]','[]','','{}','','Imported from items.csv',41,'2026-12-21 18:36:32.169893','+',2,NULL,NULL),
(41,'2PL',1.0,-0.29,NULL,NULL,'[]','P04','active','','','[]','[]','','{}','','Imported from items.csv',42,'2026-12-21 18:36:32.169893','+',2,NULL,NULL),
(42,'2PL',1.0,0.23,NULL,NULL,'[]','P05','active','','','[]','[]','','{}','','Imported from items.csv',43,'2026-12-21 18:36:32.169893','+',2,NULL,NULL),
(43,'2PL',1.0,-1.7,NULL,NULL,'[]','P06','active','','','[]','[]','','{}','','Imported from items.csv',44,'2026-12-21 18:36:32.169893','+',2,NULL,NULL),
(44,'2PL',1.0,-0.02,NULL,NULL,'[]','P07','active','','','[]','[]','','{}','','Imported from items.csv',45,'2026-12-21 18:36:32.169893','+',2,NULL,NULL),
(45,'2PL',1.0,0.1,NULL,NULL,'[]','P08','active','','','[]','[]','','{}','','Imported from items.csv',46,'2026-12-21 18:36:32.169893','+',2,NULL,NULL),
(46,'2PL',1.0,-0.74,NULL,NULL,'[]','P09','active','','','[]','[]','','{}','','Imported from items.csv',47,'2026-12-21 18:36:32.169893','+',2,NULL,NULL),
(47,'2PL',1.0,0.28,NULL,NULL,'[]','P10','active','','','[]','[]','','{}','','Imported from items.csv',48,'2026-12-21 18:36:32.169893','+',2,NULL,NULL),
(48,'2PL',1.0,-0.34,NULL,NULL,'[]','P11','active','','','[]','[]','','{}','','Imported from items.csv',49,'2026-12-21 18:36:32.169893','+',2,NULL,NULL),
(49,'2PL',1.0,-1.48,NULL,NULL,'[]','P12','active','','','[]','[]','','{}','','Imported from items.csv',50,'2026-12-21 18:36:32.169893','+',2,NULL,NULL),
(50,'2PL',1.0,-0.13,NULL,NULL,'[]','P13','active','','','[]','[]','','{}','','Imported from items.csv',51,'2026-12-21 18:36:32.169893','+',2,NULL,NULL),
(51,'2PL',1.0,-0.59,NULL,NULL,'[]','P14','active','','','[]','[]','','{}','','Imported from items.csv',52,'2026-12-21 18:36:32.169893','+',2,NULL,NULL),
(52,'2PL',1.0,-0.31,NULL,NULL,'[]','P15','active','','','[]','[]','','{}','','Imported from items.csv',53,'2026-12-21 18:36:32.169893','+',2,NULL,NULL),
(53,'2PL',1.0,-0.09,NULL,NULL,'[]','P16','active','','','[]','[]','','{}','','Imported from items.csv',54,'2026-12-21 18:36:32.169893','+',2,NULL,NULL),
(54,'2PL',1.0,0.75,NULL,NULL,'[]','P17','active','','','[]','[]','','{}','','Imported from items.csv',55,'2026-12-21 18:36:32.169893','+',2,NULL,NULL),
(55,'2PL',1.0,0.06,NULL,NULL,'[]','P18','active','','','[]','[]','','{}','','Imported from items.csv',56,'2026-12-21 18:36:32.169893','+',2,NULL,NULL),
(56,'2PL',1.0,-0.02,NULL,NULL,'[]','P19','active','','','[]','[]','','{}','','Imported from items.csv',57,'2026-12-21 18:36:32.169893','+',2,NULL,NULL),
(57,'2PL',1.0,0.23,NULL,NULL,'[]','P20','active','','','[]','[]','','{}','','Imported from items.csv',58,'2026-12-21 18:36:32.169893','+',2,NULL,NULL),
(58,'2PL',1.0,-1.09,NULL,NULL,'[]','P21','active','','','[]','[]','','{}','','Imported from items.csv',59,'2026-12-21 18:36:32.169893','+',2,NULL,NULL),
(59,'2PL',1.0,0.74,NULL,NULL,'[]','P22','active','','','[]','[]','','{}','','Imported from items.csv',60,'2026-12-21 18:36:32.169893','+',2,NULL,NULL),
(60,'2PL',1.0,-0.65,NULL,NULL,'[]','P23','active','','','[]','[]','','{}','','Imported from items.csv',61,'2026-12-21 18:36:32.169893','+',2,NULL,NULL),
(61,'2PL',1.0,0.26,NULL,NULL,'[]','P24','active','','','[]','[]','','{}','','Imported from items.csv',62,'2026-12-21 18:36:32.169893','+',2,NULL,NULL),
(62,'2PL',1.0,-0.68,NULL,NULL,'[]','P25','active','','','[]','[]','','{}','','Imported from items.csv',63,'2026-12-21 18:36:32.169893','+',2,NULL,NULL),
(63,'2PL',1.0,-0.59,NULL,NULL,'[]','P26','active','','','[]','[]','','{}','','Imported from items.csv',64,'2026-12-21 18:36:32.169893','+',2,NULL,NULL),
(64,'2PL',1.0,-0.24,NULL,NULL,'[]','P27','active','','','[]','[]','','{}','','Imported from items.csv',65,'2026-12-21 18:36:32.169893','+',2,NULL,NULL),
(65,'2PL',1.0,1.14,NULL,NULL,'[]','P28','active','','','[]','[]','','{}','','Imported from items.csv',66,'2026-12-21 18:36:32.169893','+',2,NULL,NULL),
(66,'2PL',1.0,0.42,NULL,NULL,'[]','P29','active','','','[]','[]','','{}','','Imported from items.csv',67,'2026-12-21 18:36:32.169893','+',2,NULL,NULL),
(67,'2PL',1.0,-0.36,NULL,NULL,'[]','P30','active','','','[]','[]','','{}','','Imported from items.csv',68,'2026-12-21 18:36:32.169893','+',2,NULL,NULL),
(68,'2PL',1.0,-0.17,NULL,NULL,'[]','P31','active','','','[]','[]','','{}','','Imported from items.csv',69,'2026-12-21 18:36:32.169893','+',2,NULL,NULL),
(23,'2PL',1.13,-0.45,NULL,NULL,'[]','Q23','draft','single','What''s *23* + 1?','["23", "24"]','["B"]','','{"topic": ["gr\u00f6\u00dfe"], "time": ["50"]}','','',70,'2026-12-21 18:36:36.626505','~',1,1,NULL),
(27,'2PL',1.23,0.54,NULL,NULL,'[]','Q27','retired','single','What''s *27* + 1?','["27", "28"]','["B"]','','{"topic": ["algebra"], "time": ["90"]}','',NULL,71,'2026-12-21 18:36:37.064824','~',1,1,NULL),
(17,'2PL',0.83,-0.64,NULL,NULL,'[]','Q17','draft','single','What''s *17* + 1?','["17", "18"]','["B"]','','{"topic": ["gr\u00f6\u00dfe"], "time": ["60"]}','','',72,'2026-12-21 18:36:47.664819','~',1,1,NULL),
(1,'2PL',3.0,0.78,NULL,NULL,'[]','Q01','active','single','What''s *1* + 1?','["1", "2"]','["B"]','','{"topic": ["geometry"], "time": ["40"]}','','Imported from items.csv',73,'2026-12-21 18:36:54.691199','~',1,NULL,1),
(2,'2PL',3.0,-1.11,NULL,NULL,'[]','Q02','active','single','What''s *2* + 1?','["2", "3"]','["B"]','','{"topic": ["gr\u00f6\u00dfe"], "time": ["50"]}','','Imported from items.csv',74,'2026-12-21 18:36:54.691199','~',1,NULL,1),
(3,'2PL',3.0,-1.1,NULL,NULL,'[]','Q03','active','single','What''s *3* + 1?','["3", "4"]','["B"]','','{"topic": ["algebra"], "time": ["60"]}','','Imported from items.csv',75,'2026-12-21 18:36:54.691199','~',1,NULL,1),
(4,'3PL',3.0,0.36,0.2,NULL,'[]','Q04','active','single','What''s *4* + 1?','["4", "5"]','["B"]','','{"topic": ["geometry"], "time": ["70"]}','','Imported from items.csv',76,'2026-12-21 18:36:54.691199','~',1,NULL,1);
CREATE TABLE "itembank_historicalstimulus" ("id" bigint NOT NULL, "code" varchar(100) NOT NULL, "title" varchar(200) NOT NULL, "text" text NOT NULL, "attributes" text NOT NULL CHECK ((JSON_VALID("attributes") OR "attributes" IS NULL)), "history_change_reason" text NULL, "history_id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "history_date" datetime NOT NULL, "history_type" varchar(1) NOT NULL, "bank_id" bigint NULL, "history_user_id" integer NULL REFERENCES "auth_user" ("id") DEFERRABLE INITIALLY DEFERRED);
INSERT INTO "itembank_historicalstimulus" VALUES
(1,'S1','Tides','The tide rises.

![map](map.png)','{"genre": ["report"]}','Imported from items.csv',1,'2026-12-21 18:36:32.023150','+',1,NULL),
(2,'S2','Tides','The tide rises.

![map](map.png)','{"genre": ["report"]}','Imported from items.csv',2,'2026-12-21 18:36:32.023150','+',1,NULL);
CREATE TABLE "itembank_image" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "name" varchar(100) NOT NULL, "content_type" varchar(50) NOT NULL, "data" BLOB NOT NULL, "bank_id" bigint NOT NULL REFERENCES "itembank_bank" ("id") DEFERRABLE INITIALLY DEFERRED, CONSTRAINT "itembank_image_name_unique" UNIQUE ("bank_id", "name"));
INSERT INTO "itembank_image" VALUES
(1,'plot.png','image/png',X'89504E470D0A1A0A0000000D4948445200000001000000010802000000907753DE0000000C49444154789C63606060000000040001F61738550000000049454E44AE426082',1),
(2,'map.png','image/png',X'89504E470D0A1A0A0000000D49484452000000020000000108020000007B40E8DD0000000F49444154789C63606060606060000000070001572162190000000049454E44AE426082',1);
CREATE TABLE "itembank_item" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "model" varchar(4) NOT NULL, "a" real NULL, "b" real NULL, "c" real NULL, "u" real NULL, "steps" text NOT NULL CHECK ((JSON_VALID("steps") OR "steps" IS NULL)), "code" varchar(100) NOT NULL, "status" varchar(10) NOT NULL, "kind" varchar(10) NOT NULL, "stem" text NOT NULL, "options" text NOT NULL CHECK ((JSON_VALID("options") OR "options" IS NULL)), "key" text NOT NULL CHECK ((JSON_VALID("key") OR "key" IS NULL)), "content_reference" varchar(500) NOT NULL, "attributes" text NOT NULL CHECK ((JSON_VALID("attributes") OR "attributes" IS NULL)), "exposure_count" bigint unsigned NOT NULL CHECK ("exposure_count" >= 0), "source_key" varchar(255) NOT NULL, "version" integer unsigned NOT NULL CHECK ("version" >= 0), "bank_id" bigint NOT NULL REFERENCES "itembank_bank" ("id") DEFERRABLE INITIALLY DEFERRED, "stimulus_id" bigint NULL REFERENCES "itembank_stimulus" ("id") DEFERRABLE INITIALLY DEFERRED, CONSTRAINT "itembank_item_code_unique" UNIQUE ("bank_id", "code"));
INSERT INTO "itembank_item" VALUES
(1,'2PL',3.0,0.78,NULL,NULL,'[]','Q01','active','single','What''s *1* + 1?','["1", "2"]','["B"]','','{"topic": ["geometry"], "time": ["40"]}',1,'',2,1,1),
(2,'2PL',3.0,-1.11,NULL,NULL,'[]','Q02','active','single','What''s *2* + 1?','["2", "3"]','["B"]','','{"topic": ["gr\u00f6\u00dfe"], "time": ["50"]}',0,'',2,1,1),
(3,'2PL',3.0,-1.1,NULL,NULL,'[]','Q03','active','single','What''s *3* + 1?','["3", "4"]','["B"]','','{"topic": ["algebra"], "time": ["60"]}',0,'',2,1,1),
(4,'3PL',3.0,0.36,0.2,NULL,'[]','Q04','active','single','What''s *4* + 1?','["4", "5"]','["B"]','','{"topic": ["geometry"], "time": ["70"]}',1,'',2,1,1),
(5,'2PL',0.76,1.5,NULL,NULL,'[]','Q05','active','single','What''s *5* + 1?','["5", "6"]','["B"]','','{"topic": ["gr\u00f6\u00dfe"], "time": ["80"]}',1,'',1,1,2),
(6,'2PL',0.96,0.27,NULL,NULL,'[]','Q06','active','single','What''s *6* + 1?','["6", "7"]','["B"]','','{"topic": ["algebra"], "time": ["90"]}',1,'',1,1,2),
(7,'2PL',1.16,0.87,NULL,NULL,'[]','Q07','active','single','What''s *7* + 1?','["7", "8"]','["B"]','','{"topic": ["geometry"], "time": ["30"]}',1,'',1,1,2),
(8,'3PL',1.13,0.01,0.2,NULL,'[]','Q08','active','single','What''s *8* + 1?','["8", "9"]','["B"]','','{"topic": ["gr\u00f6\u00dfe"], "time": ["40"]}',1,'',1,1,2),
(9,'GPCM',0.84,NULL,NULL,NULL,'[1.12, 2.12]','Q09','active','open','What''s *9* + 1?','[]','["One mark for a step."]','','{"topic": ["algebra"], "time": ["50"]}',0,'',1,1,NULL),
(10,'2PL',0.72,-0.58,NULL,NULL,'[]','Q10','active','single','Read the plot with care. ![plot](plot.png)','["10", "11"]','["B"]','','{"topic": ["geometry"], "time": ["60"]}',3,'',2,1,NULL),
(11,'2PL',0.72,-1.83,NULL,NULL,'[]','Q11','active','single','What''s *11* + 1?','["11", "12"]','["B"]','','{"topic": ["gr\u00f6\u00dfe"], "time": ["70"]}',0,'',1,1,NULL),
(12,'3PL',0.93,-0.49,0.2,NULL,'[]','Q12','active','single','What''s *12* + 1?','["12", "13"]','["B"]','','{"topic": ["algebra"], "time": ["80"]}',1,'',1,1,NULL),
(13,'2PL',0.83,-0.17,NULL,NULL,'[]','Q13','active','single','What''s *13* + 1?','["13", "14"]','["B"]','','{"topic": ["geometry"], "time": ["90"]}',1,'',1,1,NULL),
(14,'2PL',0.83,0.09,NULL,NULL,'[]','Q14','active','single','What''s *14* + 1?','["14", "15"]','["B"]','','{"topic": ["gr\u00f6\u00dfe"], "time": ["30"]}',0,'',1,1,NULL),
(15,'2PL',0.96,-0.58,NULL,NULL,'[]','Q15','active','single','What''s *15* + 1?','["15", "16"]','["B"]','','{"topic": ["algebra"], "time": ["40"]}',2,'',1,1,NULL),
(16,'3PL',0.84,0.02,0.2,NULL,'[]','Q16','active','single','What''s *16* + 1?','["16", "17"]','["B"]','','{"topic": ["geometry"], "time": ["50"]}',0,'',1,1,NULL),
(17,'2PL',0.83,-0.64,NULL,NULL,'[]','Q17','draft','single','What''s *17* + 1?','["17", "18"]','["B"]','','{"topic": ["gr\u00f6\u00dfe"], "time": ["60"]}',0,'',2,1,NULL),
(18,'2PL',0.71,0.17,NULL,NULL,'[]','Q18','active','single','What''s *18* + 1?','["18", "19"]','["B"]','','{"topic": ["algebra"], "time": ["70"]}',1,'',1,1,NULL),
(19,'GRM',1.2,NULL,NULL,NULL,'[-1.58, -0.58]','Q19','active','open','What''s *19* + 1?','[]','["One mark for a step."]','','{"topic": ["geometry"], "time": ["80"]}',0,'',1,1,NULL),
(20,'3PL',0.81,-0.4,0.2,NULL,'[]','Q20','active','single','What''s *20* + 1?','["20", "21"]','["B"]','','{"topic": ["gr\u00f6\u00dfe"], "time": ["90"]}',0,'',1,1,NULL),
(21,'2PL',1.3,0.26,NULL,NULL,'[]','Q21','active','single','What''s *21* + 1?','["21", "22"]','["B"]','','{"topic": ["algebra"], "time": ["30"]}',0,'',1,1,NULL),
(22,'2PL',0.9,-0.31,NULL,NULL,'[]','Q22','active','single','What''s *22* + 1?','["22", "23"]','["B"]','','{"topic": ["geometry"], "time": ["40"]}',0,'',1,1,NULL),
(23,'2PL',1.13,-0.45,NULL,NULL,'[]','Q23','draft','single','What''s *23* + 1?','["23", "24"]','["B"]','','{"topic": ["gr\u00f6\u00dfe"], "time": ["50"]}',0,'',2,1,NULL),
(24,'3PL',0.95,-1.82,0.2,NULL,'[]','Q24','active','single','What''s *24* + 1?','["24", "25"]','["B"]','','{"topic": ["algebra"], "time": ["60"]}',2,'',1,1,NULL),
(25,'2PL',1.2,-0.33,NULL,NULL,'[]','Q25','active','single','What''s *25* + 1?','["25", "26"]','["B"]','','{"topic": ["geometry"], "time": ["70"]}',0,'',1,1,NULL),
(26,'2PL',1.05,-0.6,NULL,NULL,'[]','Q26','active','single','What''s *26* + 1?','["26", "27"]','["B"]','','{"topic": ["gr\u00f6\u00dfe"], "time": ["80"]}',1,'',1,1,NULL),
(27,'2PL',1.23,0.54,NULL,NULL,'[]','Q27','retired','single','What''s *27* + 1?','["27", "28"]','["B"]','','{"topic": ["algebra"], "time": ["90"]}',0,'',2,1,NULL),
(28,'3PL',1.05,-0.78,0.2,NULL,'[]','Q28','active','single','What''s *28* + 1?','["28", "29"]','["B"]','','{"topic": ["geometry"], "time": ["30"]}',0,'',1,1,NULL),
(29,'GPCM',0.72,NULL,NULL,NULL,'[-0.43, 0.57]','Q29','active','open','What''s *29* + 1?','[]','["One mark for a step."]','','{"topic": ["gr\u00f6\u00dfe"], "time": ["40"]}',0,'',1,1,NULL),
(30,'2PL',0.95,1.43,NULL,NULL,'[]','Q30','active','single','What''s *30* + 1?','["30", "31"]','["B"]','','{"topic": ["algebra"], "time": ["50"]}',0,'',1,1,NULL),
(31,'2PL',0.8,-1.19,NULL,NULL,'[]','Q31','active','single','What''s *31* + 1?','["31", "32"]','["B"]','','{"topic": ["geometry"], "time": ["60"]}',2,'',1,1,NULL),
(32,'3PL',1.1,-0.38,0.2,NULL,'[]','Q32','active','single','What''s *32* + 1?','["32", "33"]','["B"]','','{"topic": ["gr\u00f6\u00dfe"], "time": ["70"]}',1,'',1,1,NULL),
(33,'2PL',0.92,-0.88,NULL,NULL,'[]','Q33','active','single','What''s *33* + 1?','["33", "34"]','["B"]','','{"topic": ["algebra"], "time": ["80"]}',1,'',1,1,NULL),
(34,'2PL',1.17,0.36,NULL,NULL,'[]','Q34','active','single','What''s *34* + 1?','["34", "35"]','["B"]','','{"topic": ["geometry"], "time": ["90"]}',1,'',1,1,NULL),
(35,'2PL',1.01,-0.73,NULL,NULL,'[]','Q35','active','single','What''s *35* + 1?','["35", "36"]','["B"]','','{"topic": ["gr\u00f6\u00dfe"], "time": ["30"]}',1,'',1,1,NULL),
(36,'3PL',0.72,0.58,0.2,NULL,'[]','Q36','active','single','What''s *36* + 1?','["36", "37"]','["B"]','','{"topic": ["algebra"], "time": ["40"]}',1,'',1,1,NULL),
(37,'2PL',1.0,0.9,NULL,NULL,'[]','P00','active','','','[]','[]','','{}',0,'',1,2,NULL),
(38,'2PL',1.0,0.25,NULL,NULL,'[]','P01','active','','','[]','[]','','{}',0,'',1,2,NULL),
(39,'2PL',1.0,0.8,NULL,NULL,'[]','P02','active','','','[]','[]','','{}',0,'',1,2,NULL),
(40,'2PL',1.0,-0.08,NULL,NULL,'[]','P03','active','','','[]','[]','','{}',0,'',1,2,NULL),
(41,'2PL',1.0,-0.29,NULL,NULL,'[]','P04','active','','','[]','[]','','{}',0,'',1,2,NULL),
(42,'2PL',1.0,0.23,NULL,NULL,'[]','P05','active','','','[]','[]','','{}',0,'',1,2,NULL),
(43,'2PL',1.0,-1.7,NULL,NULL,'[]','P06','active','','','[]','[]','','{}',0,'',1,2,NULL),
(44,'2PL',1.0,-0.02,NULL,NULL,'[]','P07','active','','','[]','[]','','{}',0,'',1,2,NULL),
(45,'2PL',1.0,0.1,NULL,NULL,'[]','P08','active','','','[]','[]','','{}',0,'',1,2,NULL),
(46,'2PL',1.0,-0.74,NULL,NULL,'[]','P09','active','','','[]','[]','','{}',0,'',1,2,NULL),
(47,'2PL',1.0,0.28,NULL,NULL,'[]','P10','active','','','[]','[]','','{}',0,'',1,2,NULL),
(48,'2PL',1.0,-0.34,NULL,NULL,'[]','P11','active','','','[]','[]','','{}',0,'',1,2,NULL),
(49,'2PL',1.0,-1.48,NULL,NULL,'[]','P12','active','','','[]','[]','','{}',0,'',1,2,NULL),
(50,'2PL',1.0,-0.13,NULL,NULL,'[]','P13','active','','','[]','[]','','{}',0,'',1,2,NULL),
(51,'2PL',1.0,-0.59,NULL,NULL,'[]','P14','active','','','[]','[]','','{}',0,'',1,2,NULL),
(52,'2PL',1.0,-0.31,NULL,NULL,'[]','P15','active','','','[]','[]','','{}',0,'',1,2,NULL),
(53,'2PL',1.0,-0.09,NULL,NULL,'[]','P16','active','','','[]','[]','','{}',0,'',1,2,NULL),
(54,'2PL',1.0,0.75,NULL,NULL,'[]','P17','active','','','[]','[]','','{}',0,'',1,2,NULL),
(55,'2PL',1.0,0.06,NULL,NULL,'[]','P18','active','','','[]','[]','','{}',0,'',1,2,NULL),
(56,'2PL',1.0,-0.02,NULL,NULL,'[]','P19','active','','','[]','[]','','{}',0,'',1,2,NULL),
(57,'2PL',1.0,0.23,NULL,NULL,'[]','P20','active','','','[]','[]','','{}',0,'',1,2,NULL),
(58,'2PL',1.0,-1.09,NULL,NULL,'[]','P21','active','','','[]','[]','','{}',0,'',1,2,NULL),
(59,'2PL',1.0,0.74,NULL,NULL,'[]','P22','active','','','[]','[]','','{}',0,'',1,2,NULL),
(60,'2PL',1.0,-0.65,NULL,NULL,'[]','P23','active','','','[]','[]','','{}',0,'',1,2,NULL),
(61,'2PL',1.0,0.26,NULL,NULL,'[]','P24','active','','','[]','[]','','{}',0,'',1,2,NULL),
(62,'2PL',1.0,-0.68,NULL,NULL,'[]','P25','active','','','[]','[]','','{}',0,'',1,2,NULL),
(63,'2PL',1.0,-0.59,NULL,NULL,'[]','P26','active','','','[]','[]','','{}',0,'',1,2,NULL),
(64,'2PL',1.0,-0.24,NULL,NULL,'[]','P27','active','','','[]','[]','','{}',0,'',1,2,NULL),
(65,'2PL',1.0,1.14,NULL,NULL,'[]','P28','active','','','[]','[]','','{}',0,'',1,2,NULL),
(66,'2PL',1.0,0.42,NULL,NULL,'[]','P29','active','','','[]','[]','','{}',0,'',1,2,NULL),
(67,'2PL',1.0,-0.36,NULL,NULL,'[]','P30','active','','','[]','[]','','{}',0,'',1,2,NULL),
(68,'2PL',1.0,-0.17,NULL,NULL,'[]','P31','active','','','[]','[]','','{}',0,'',1,2,NULL);
CREATE TABLE "itembank_item_enemies" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "from_item_id" bigint NOT NULL REFERENCES "itembank_item" ("id") DEFERRABLE INITIALLY DEFERRED, "to_item_id" bigint NOT NULL REFERENCES "itembank_item" ("id") DEFERRABLE INITIALLY DEFERRED);
INSERT INTO "itembank_item_enemies" VALUES
(1,14,15),(2,15,14),(3,14,16),(4,16,14);
CREATE TABLE "itembank_membership" ("position" smallint unsigned NOT NULL CHECK ("position" >= 0), "form_id" bigint NOT NULL REFERENCES "itembank_form" ("id") DEFERRABLE INITIALLY DEFERRED, "item_id" bigint NOT NULL REFERENCES "itembank_item" ("id") DEFERRABLE INITIALLY DEFERRED, PRIMARY KEY ("form_id", "position"));
INSERT INTO "itembank_membership" VALUES
(1,1,24),(2,1,31),(3,1,35),(4,1,10),(5,1,15),(6,1,8),(7,1,5),(8,1,34),(1,2,24),(2,2,26),(3,2,10),(4,2,12),(5,2,13),
(6,2,18),(7,2,4),(8,2,1),(1,3,2),(2,3,1),(3,3,28),(4,3,26),(5,3,10),(6,3,20),(7,3,16),(8,3,21),(1,4,19),(2,4,33),
(3,4,10),(4,4,23),(5,4,8),(6,4,5),(7,4,21),(8,4,30),(1,5,31),(2,5,33),(3,5,10),(4,5,15),(5,5,32),(6,5,6),(7,5,7),
(8,5,36),(1,6,17),(2,6,10),(3,6,15),(4,6,25),(5,6,4),(6,6,1),(7,6,36),(8,6,9),(1,7,31),(2,7,2),(3,7,3),(4,7,28),
(5,7,10),(6,7,32),(7,7,29),(8,7,27),(1,8,17),(2,8,10),(3,8,12),(4,8,13),(5,8,29),(6,8,14),(7,8,7),(8,8,5),(1,9,2),
(2,9,3),(3,9,35),(4,9,10),(5,9,23),(6,9,20),(7,9,22),(8,9,30),(1,10,2),(2,10,3),(3,10,35),(4,10,10),(5,10,25),(6,10,22),
(7,10,14),(8,10,34),(1,11,24),(2,11,33),(3,11,10),(4,11,8),(5,11,7),(6,11,16),(7,11,29),(8,11,27),(1,12,19),(2,12,35),
(3,12,10),(4,12,23),(5,12,18),(6,12,6),(7,12,5),(8,12,30),(1,13,3),(2,13,4),(3,13,10),(4,13,15),(5,13,20),(6,13,25),
(7,13,18),(8,13,21),(1,14,2),(2,14,4),(3,14,10),(4,14,22),(5,14,29),(6,14,14),(7,14,34),(8,14,9),(1,15,31),(2,15,28),
(3,15,26),(4,15,10),(5,15,22),(6,15,8),(7,15,6),(8,15,18),(1,16,19),(2,16,17),(3,16,10),(4,16,32),(5,16,16),(6,16,6),
(7,16,7),(8,16,9),(1,17,3),(2,17,1),(3,17,28),(4,17,26),(5,17,10),(6,17,12),(7,17,13),(8,17,14),(1,18,19),(2,18,10),
(3,18,20),(4,18,32),(5,18,8),(6,18,5),(7,18,36),(8,18,30),(1,19,1),(2,19,4),(3,19,20),(4,19,31),(1,20,6),(2,20,21),
(3,20,35),(4,20,36),(1,21,1),(2,21,3),(3,21,19),(4,21,30),(1,22,3),(2,22,4),(3,22,28),(4,22,33),(1,23,6),(2,23,11),
(3,23,28),(4,23,34),(1,24,4),(2,24,8),(3,24,32),(4,24,34),(1,25,2),(2,25,3),(3,25,12),(4,25,21),(1,26,2),(2,26,17),
(3,26,19),(4,26,25),(1,27,44),(2,27,57),(3,27,60),(4,27,64),(1,28,38),(2,28,50),(3,28,55),(4,28,62),(1,29,39),(2,29,41),
(3,29,45),(4,29,49),(1,30,41),(2,30,63),(3,30,67),(4,30,68),(1,31,37),(2,31,47),(3,31,53),(4,31,65),(1,32,46),(2,32,50),
(3,32,58),(4,32,59),(1,33,42),(2,33,53),(3,33,59),(4,33,62),(1,34,38),(2,34,61),(3,34,65),(4,34,67),(1,35,51),(2,35,52),
(3,35,54),(4,35,62),(1,36,43),(2,36,52),(3,36,59),(4,36,64),(1,37,40),(2,37,42),(3,37,57),(4,37,66),(1,38,44),(2,38,56),
(3,38,61),(4,38,63),(1,39,43),(2,39,58),(3,39,66),(4,39,67),(1,40,45),(2,40,54),(3,40,58),(4,40,61),(1,41,42),(2,41,43),
(3,41,48),(4,41,49),(1,42,45),(2,42,53),(3,42,55),(4,42,68),(1,43,39),(2,43,44),(3,43,50),(4,43,53),(1,44,40),(2,44,41),
(3,44,47),(4,44,56),(1,45,42),(2,45,60),(3,45,65),(4,45,68),(1,46,47),(2,46,50),(3,46,54),(4,46,63),(1,47,45),(2,47,57),
(3,47,59),(4,47,63),(1,48,46),(2,48,54),(3,48,60),(4,48,67),(1,49,49),(2,49,55),(3,49,61),(4,49,64),(1,50,37),(2,50,39),
(3,50,63),(4,50,66),(1,51,49),(2,51,56),(3,51,62),(4,51,65),(1,52,37),(2,52,38),(3,52,46),(4,52,48),(1,53,50),(2,53,52),
(3,53,57),(4,53,65),(1,54,37),(2,54,40),(3,54,43),(4,54,55),(1,55,47),(2,55,51),(3,55,55),(4,55,60),(1,56,38),(2,56,43),
(3,56,44),(4,56,45),(1,57,46),(2,57,52),(3,57,56),(4,57,66),(1,58,40),(2,58,54),(3,58,64),(4,58,68),(1,59,38),(2,59,47),
(3,59,64),(4,59,66),(1,60,44),(2,60,46),(3,60,49),(4,60,51),(1,61,39),(2,61,40),(3,61,51),(4,61,59),(1,62,37),(2,62,41),
(3,62,58),(4,62,62),(1,63,41),(2,63,42),(3,63,52),(4,63,61),(1,64,48),(2,64,53),(3,64,57),(4,64,67),(1,65,48),(2,65,51),
(3,65,58),(4,65,68),(1,66,39),(2,66,48),(3,66,56),(4,66,60),(1,67,1),(2,67,15),(3,67,16),(4,67,19),(1,68,10),(2,68,11),
(3,68,16),(4,68,34),(1,69,6),(2,69,8),(3,69,12),(4,69,24),(1,70,5),(2,70,8),(3,70,11),(4,70,26);
CREATE TABLE "itembank_pool" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "name" varchar(100) NOT NULL UNIQUE, "status" varchar(10) NOT NULL, "scale" real NOT NULL, "length" integer unsigned NOT NULL CHECK ("length" >= 0), "blueprint" text NOT NULL CHECK ((JSON_VALID("blueprint") OR "blueprint" IS NULL)), "form_count" integer unsigned NOT NULL CHECK ("form_count" >= 0), "used_count" integer unsigned NOT NULL CHECK ("used_count" >= 0), "withdrawn_count" integer unsigned NOT NULL CHECK ("withdrawn_count" >= 0), "left_count" integer unsigned NOT NULL CHECK ("left_count" >= 0), "reuse_forms" bool NOT NULL, "needs_recheck" bool NOT NULL, "verification" text NOT NULL CHECK ((JSON_VALID("verification") OR "verification" IS NULL)), "summary" text NOT NULL CHECK ((JSON_VALID("summary") OR "summary" IS NULL)), "recheck" text NOT NULL CHECK ((JSON_VALID("recheck") OR "recheck" IS NULL)), "created_at" datetime NOT NULL, "published_at" datetime NULL, "bank_id" bigint NOT NULL REFERENCES "itembank_bank" ("id") DEFERRABLE INITIALLY DEFERRED);
INSERT INTO "itembank_pool" VALUES
(1,'spring','published',1.7,8,'{"length": 8, "max_overlap": 5, "max_exposure": 0.7, "max_deliveries": 100, "information": [{"theta": -1.0, "min": 1.5, "max": 4.5}, {"theta": 1.0, "min": 1.5}], "expected_score": [{"theta": 0.0, "min": 3.0, "max": 6.0}], "rules": [{"name": "every topic", "kind": "count", "each": "topic", "min": 1, "max": 4}, {"name": "one passage", "kind": "count", "what": "stimulus", "min": 1, "max": 1}, {"name": "time", "kind": "sum", "attribute": "time", "min": 380.0, "max": 560.0}, {"name": "not too hard", "kind": "mean", "where": "topic != \"gr\u00f6\u00dfe\"", "attribute": "difficulty", "max": 0.8}, {"name": "anchor", "kind": "include", "where": "id == \"Q10\""}, {"name": "leaked", "kind": "exclude", "where": "ID %in% c(\"Q11\")"}, {"name": "pair", "kind": "all-or-none", "where": "id in (\"Q12\", \"Q13\")"}, {"name": "one long item", "kind": "enemies", "where": "time >= 90"}, {"name": "two on a passage", "kind": "per-stimulus", "min": 2, "max": 2}, {"name": "easy first", "kind": "order", "attribute": "difficulty"}, {"name": "switched off", "kind": "count", "min": 9, "enabled": false}]}',18,3,2,13,0,0,'{"ok": true, "forms": 18, "pairs": 153, "largest_overlap": 5, "pairs_proved": 0, "breach_count": 0, "breaches": [], "source": "rows", "notes": [], "checked_at": "2026-12-21T18:36:55.753299+00:00", "message": "Verified 18 forms and 153 pairs: no breach. The largest overlap is 5."}','{"thetas": [-4.0, -3.75, -3.5, -3.25, -3.0, -2.75, -2.5, -2.25, -2.0, -1.75, -1.5, -1.25, -1.0, -0.75, -0.5, -0.25, 0.0, 0.25, 0.5, 0.75, 1.0, 1.25, 1.5, 1.75, 2.0, 2.25, 2.5, 2.75, 3.0, 3.25, 3.5, 3.75, 4.0], "information": {"min": [0.053779, 0.07902, 0.111522, 0.157347, 0.221735, 0.311687, 0.436228, 0.606355, 0.834237, 1.131003, 1.502311, 1.941216, 2.311399, 2.669336, 2.979761, 3.104142, 3.117035, 2.825104, 2.356703, 1.965814, 1.659088, 1.345727, 1.014326, 0.702677, 0.481153, 0.327518, 0.222456, 0.151128, 0.102842, 0.070161, 0.048011, 0.03296, 0.022703], "mean": [0.07935, 0.11431, 0.165125, 0.23873, 0.34426, 0.492603, 0.694704, 0.958279, 1.283876, 1.663259, 2.082391, 2.523871, 2.960305, 3.345607, 3.623513, 3.752226, 3.718599, 3.531359, 3.214842, 2.81143, 2.374698, 1.951686, 1.571041, 1.243464, 0.968858, 0.743052, 0.561003, 0.417418, 0.306681, 0.223025, 0.160923, 0.115457, 0.082516], "max": [0.131811, 0.184847, 0.258592, 0.360374, 0.499361, 0.686354, 0.932821, 1.260349, 1.698677, 2.171639, 2.762031, 3.370735, 3.92982, 4.361953, 4.594293, 4.579918, 4.429423, 4.31668, 4.222462, 3.890455, 3.420764, 2.922743, 2.45981, 2.048084, 1.682139, 1.355854, 1.073995, 0.838271, 0.638705, 0.477144, 0.351007, 0.255243, 0.184043]}, "expected_score": {"min": [0.03615, 0.052438, 0.076558, 0.112415, 0.16577, 0.244834, 0.360635, 0.52657, 0.75643, 1.031952, 1.287659, 1.591679, 1.972795, 2.432104, 2.960225, 3.536982, 4.136026, 4.731931, 5.304914, 5.84206, 6.336741, 6.786731, 7.19141, 7.382608, 7.523002, 7.635059, 7.723613, 7.792681, 7.845799, 7.88611, 7.916351, 7.938825, 7.955404], "mean": [0.414419, 0.434434, 0.462929, 0.503433, 0.560792, 0.641475, 0.753742, 0.907469, 1.113354, 1.381467, 1.719481, 2.131102, 2.614582, 3.16099, 3.753262, 4.367928, 4.979367, 5.563908, 6.102218, 6.580879, 6.993488, 7.340227, 7.625815, 7.857108, 8.041441, 8.185907, 8.297188, 8.381485, 8.444388, 8.490739, 8.524555, 8.549041, 8.566676], "max": [0.833807, 0.84884, 0.870993, 0.90377, 0.952308, 1.023877, 1.128117, 1.27646, 1.480115, 1.813147, 2.257094, 2.784369, 3.382102, 4.027692, 4.693259, 5.351648, 5.980953, 6.564993, 7.090277, 7.544132, 7.917699, 8.210509, 8.430918, 8.685265, 8.984909, 9.230266, 9.426068, 9.578389, 9.694125, 9.780288, 9.843376, 9.888976, 9.921616]}, "exposure": {"peak": 0.2777777777777778, "least_possible": 0.25, "cap": 0.7, "mean": 0.20588235294117646, "sd": 0.039351616270563064, "median": 0.2222222222222222, "usable": 34, "unused": 0, "anchors": 1, "anchor_ids": [10]}, "overlap": {"counts": [0, 45, 53, 44, 6, 5], "pairs": 153, "sampled": false, "mean": 2.1699346405228757, "limit": 5}, "coverage": [{"attribute": "time", "values": [{"value": "30", "items": 5, "min": 0, "mean": 1.0555555555555556, "max": 2}, {"value": "40", "items": 6, "min": 0, "mean": 1.3333333333333333, "max": 3}, {"value": "50", "items": 5, "min": 0, "mean": 1.0, "max": 3}, {"value": "60", "items": 5, "min": 1, "mean": 1.8333333333333333, "max": 3}, {"value": "70", "items": 5, "min": 0, "mean": 0.8333333333333334, "max": 3}, {"value": "80", "items": 5, "min": 0, "mean": 1.0555555555555556, "max": 3}, {"value": "90", "items": 5, "min": 0, "mean": 0.8888888888888888, "max": 1}]}, {"attribute": "topic", "values": [{"value": "algebra", "items": 12, "min": 1, "mean": 2.2777777777777777, "max": 4}, {"value": "geometry", "items": 12, "min": 2, "mean": 3.2222222222222223, "max": 4}, {"value": "gr\u00f6\u00dfe", "items": 12, "min": 1, "mean": 2.5, "max": 4}]}], "earlier_pools": [], "runs": [{"id": 1, "method": "auto", "parameters": {}, "seed": 1, "version": "0.1.0", "stop_reason": "target reached", "threads": 1, "forms": 12, "seconds": 0.08, "resumed": false, "finished_at": "2026-12-21T18:36:35.071154+00:00"}, {"id": 2, "method": "auto", "parameters": {}, "seed": 1, "version": "0.1.0", "stop_reason": "target reached", "threads": 1, "forms": 6, "seconds": 0.05, "resumed": false, "finished_at": "2026-12-21T18:36:36.973999+00:00"}]}','{"forms": 16, "outside": 6, "items_changed": 4, "items_uncalibrated": 0, "limits": [{"name": "Information at -1.0", "outside": 6}, {"name": "Information at 1.0", "outside": 1}], "examples": [3, 9, 10, 13, 14, 17], "checked_at": "2026-12-21T18:36:55.898420+00:00", "message": "With today''s parameters, 6 of 16 forms would fall outside their bounds. Recalibrated items in the pool: 4."}','2026-12-21 18:36:33.748763','2026-12-21 18:36:36.418209',1),
(2,'autumn','ready',1.7,4,'{"length": 4, "max_overlap": 2, "earlier_pools": ["spring"], "information": [{"theta": 0.0, "min": 1.0, "max": 3.5}]}',8,0,0,8,0,1,'{"ok": true, "forms": 8, "pairs": 172, "largest_overlap": 1, "pairs_proved": 0, "breach_count": 0, "breaches": [], "source": "assembly", "notes": [], "checked_at": "2026-12-21T18:36:37.993492+00:00", "message": "Verified 8 forms and 172 pairs: no breach. The largest overlap is 1."}','{"thetas": [-4.0, -3.75, -3.5, -3.25, -3.0, -2.75, -2.5, -2.25, -2.0, -1.75, -1.5, -1.25, -1.0, -0.75, -0.5, -0.25, 0.0, 0.25, 0.5, 0.75, 1.0, 1.25, 1.5, 1.75, 2.0, 2.25, 2.5, 2.75, 3.0, 3.25, 3.5, 3.75, 4.0], "information": {"min": [0.000699, 0.001169, 0.001971, 0.003365, 0.00584, 0.010354, 0.018814, 0.035033, 0.066416, 0.126439, 0.236914, 0.427074, 0.725073, 0.97458, 1.105731, 1.256775, 1.406237, 1.463588, 1.278167, 0.955417, 0.649301, 0.4338, 0.287312, 0.189661, 0.125204, 0.082824, 0.054966, 0.03662, 0.024499, 0.01646, 0.011081, 0.007015, 0.004449], "mean": [0.047062, 0.068128, 0.098687, 0.142807, 0.205873, 0.294358, 0.414602, 0.569997, 0.757193, 0.964809, 1.178616, 1.389065, 1.590266, 1.771785, 1.917166, 2.009048, 2.027068, 1.94548, 1.7528, 1.476637, 1.173578, 0.894198, 0.663194, 0.483459, 0.347936, 0.247612, 0.174461, 0.121903, 0.084651, 0.058545, 0.0404, 0.02786, 0.019219], "max": [0.095159, 0.124253, 0.18213, 0.274357, 0.410494, 0.605681, 0.87219, 1.209376, 1.592178, 1.973023, 2.310492, 2.59957, 2.850181, 3.02636, 3.036981, 2.813268, 2.543291, 2.699358, 2.562133, 2.183444, 1.692647, 1.216688, 1.094887, 0.966294, 0.81022, 0.647211, 0.496073, 0.368028, 0.26648, 0.189642, 0.133367, 0.093057, 0.064607]}, "expected_score": {"min": [0.017153, 0.026985, 0.04249, 0.066861, 0.104883, 0.163406, 0.251484, 0.312778, 0.364878, 0.438865, 0.541393, 0.679049, 0.857135, 1.078753, 1.344565, 1.652192, 1.993347, 2.349869, 2.694817, 3.00189, 3.24741, 3.424821, 3.567377, 3.678691, 3.763746, 3.827651, 3.875033, 3.909801, 3.935112, 3.953429, 3.966628, 3.976111, 3.982909], "mean": [0.274973, 0.285668, 0.301012, 0.323012, 0.354464, 0.399169, 0.462026, 0.548842, 0.665576, 0.816988, 1.005253, 1.229405, 1.485709, 1.768186, 2.068982, 2.378931, 2.68788, 2.984159, 3.254789, 3.488536, 3.679887, 3.830014, 3.94442, 4.029946, 4.092965, 4.138806, 4.171753, 4.195183, 4.211704, 4.223282, 4.231365, 4.236995, 4.240914], "max": [0.601587, 0.602554, 0.604109, 0.606609, 0.610625, 0.617065, 0.627363, 0.687544, 0.814499, 1.007394, 1.349467, 1.744901, 2.181994, 2.645281, 3.111752, 3.550967, 3.933584, 4.242205, 4.475275, 4.642757, 4.759117, 4.8383, 4.891569, 4.927212, 4.951027, 4.966954, 4.977628, 4.984804, 4.989645, 4.992922, 4.995148, 4.996665, 4.997702]}, "exposure": {"peak": 0.375, "least_possible": 0.125, "cap": null, "mean": 0.11764705882352941, "sd": 0.11319709057603419, "median": 0.125, "usable": 34, "unused": 13, "anchors": 0, "anchor_ids": []}, "overlap": {"counts": [15, 13, 0], "pairs": 28, "sampled": false, "mean": 0.4642857142857143, "limit": 2}, "coverage": [{"attribute": "time", "values": [{"value": "30", "items": 5, "min": 0, "mean": 0.625, "max": 2}, {"value": "40", "items": 6, "min": 0, "mean": 0.5, "max": 1}, {"value": "50", "items": 4, "min": 0, "mean": 0.375, "max": 1}, {"value": "60", "items": 5, "min": 0, "mean": 0.625, "max": 1}, {"value": "70", "items": 5, "min": 0, "mean": 0.75, "max": 2}, {"value": "80", "items": 5, "min": 0, "mean": 0.5, "max": 1}, {"value": "90", "items": 4, "min": 0, "mean": 0.625, "max": 2}]}, {"attribute": "topic", "values": [{"value": "algebra", "items": 11, "min": 0, "mean": 1.375, "max": 3}, {"value": "geometry", "items": 12, "min": 0, "mean": 1.625, "max": 3}, {"value": "gr\u00f6\u00dfe", "items": 11, "min": 0, "mean": 1.0, "max": 2}]}], "earlier_pools": [{"name": "spring", "forms": 18}], "runs": [{"id": 3, "method": "auto", "parameters": {}, "seed": 1, "version": "0.1.0", "stop_reason": "target reached", "threads": 1, "forms": 8, "seconds": 0.53, "resumed": false, "finished_at": "2026-12-21T18:36:38.024097+00:00"}]}','{}','2026-12-21 18:36:37.299703',NULL,1),
(3,'coded','ready',1.7,4,'{"length": 4, "max_overlap": 2, "information": [{"theta": 0.0, "min": 1.0, "max": 3.5}]}',40,0,0,40,0,0,'{"ok": true, "forms": 40, "pairs": 780, "largest_overlap": null, "pairs_proved": 780, "breach_count": 0, "breaches": [], "source": "assembly", "notes": [], "checked_at": "2026-12-21T18:36:38.775336+00:00", "message": "Verified 40 forms and 780 pairs: no breach."}','{"thetas": [-4.0, -3.75, -3.5, -3.25, -3.0, -2.75, -2.5, -2.25, -2.0, -1.75, -1.5, -1.25, -1.0, -0.75, -0.5, -0.25, 0.0, 0.25, 0.5, 0.75, 1.0, 1.25, 1.5, 1.75, 2.0, 2.25, 2.5, 2.75, 3.0, 3.25, 3.5, 3.75, 4.0], "information": {"min": [0.006898, 0.010541, 0.016099, 0.024568, 0.037446, 0.056969, 0.086427, 0.130563, 0.195989, 0.291443, 0.427474, 0.614834, 0.860724, 1.162717, 1.50246, 1.824268, 1.704951, 1.525183, 1.295327, 0.986943, 0.715742, 0.503455, 0.346179, 0.234199, 0.156664, 0.103995, 0.068677, 0.045198, 0.029678, 0.019458, 0.012745, 0.008342, 0.005458], "mean": [0.029269, 0.044364, 0.066939, 0.10033, 0.148954, 0.218254, 0.314287, 0.4429, 0.608723, 0.814375, 1.059632, 1.339178, 1.638214, 1.928473, 2.169789, 2.319818, 2.348568, 2.249914, 2.043152, 1.764214, 1.453287, 1.145728, 0.867601, 0.634043, 0.449771, 0.311624, 0.212111, 0.142535, 0.094924, 0.062828, 0.041411, 0.027219, 0.017858], "max": [0.102321, 0.153899, 0.229504, 0.33795, 0.488581, 0.688211, 0.935564, 1.214478, 1.490912, 1.721103, 1.871953, 2.116056, 2.350757, 2.587934, 2.79912, 2.822419, 2.863839, 2.820712, 2.66253, 2.42874, 2.275727, 2.012907, 1.678522, 1.323545, 0.993906, 0.717438, 0.502516, 0.344359, 0.232376, 0.155163, 0.102869, 0.067876, 0.044645]}, "expected_score": {"min": [0.002389, 0.003653, 0.005583, 0.008529, 0.013023, 0.019867, 0.030264, 0.046003, 0.069704, 0.105115, 0.157411, 0.233364, 0.341129, 0.489296, 0.684986, 0.931308, 1.225234, 1.557159, 1.91233, 2.273009, 2.620423, 2.93692, 3.208923, 3.429603, 3.599476, 3.724568, 3.813525, 3.875159, 3.917071, 3.945206, 3.963925, 3.976306, 3.984463], "mean": [0.010216, 0.015556, 0.02363, 0.035772, 0.053884, 0.080594, 0.119387, 0.174631, 0.251479, 0.355624, 0.49295, 0.668976, 0.887805, 1.150395, 1.452608, 1.784073, 2.128921, 2.468539, 2.785333, 3.065922, 3.302661, 3.49354, 3.641101, 3.750919, 3.830013, 3.885473, 3.923562, 3.949324, 3.966559, 3.978001, 3.985559, 3.990533, 3.9938], "max": [0.035981, 0.054574, 0.08242, 0.123684, 0.183889, 0.269799, 0.388668, 0.546543, 0.745765, 0.982763, 1.248029, 1.529226, 1.815743, 2.101278, 2.382653, 2.656466, 2.944085, 3.212504, 3.430433, 3.598733, 3.723224, 3.812153, 3.874005, 3.916192, 3.944573, 3.963485, 3.976007, 3.984262, 3.989688, 3.993249, 3.995582, 3.99711, 3.99811]}, "exposure": {"peak": 0.125, "least_possible": 0.125, "cap": null, "mean": 0.125, "sd": 0.0, "median": 0.125, "usable": 32, "unused": 0, "anchors": 0, "anchor_ids": []}, "overlap": {"counts": [460, 320, 0], "pairs": 780, "sampled": false, "mean": 0.41025641025641024, "limit": 2}, "coverage": [], "earlier_pools": [], "runs": [{"id": 4, "method": "auto", "parameters": {}, "seed": 1, "version": "0.1.0", "stop_reason": "target reached", "threads": 1, "forms": 40, "seconds": 0.22, "resumed": false, "finished_at": "2026-12-21T18:36:38.799518+00:00"}]}','{}','2026-12-21 18:36:38.299782',NULL,2),
(4,'searching','building',1.7,8,'{"length": 8, "max_overlap": 5, "max_exposure": 0.7, "max_deliveries": 100, "information": [{"theta": -1.0, "min": 1.5, "max": 4.5}, {"theta": 1.0, "min": 1.5}], "expected_score": [{"theta": 0.0, "min": 3.0, "max": 6.0}], "rules": [{"name": "every topic", "kind": "count", "each": "topic", "min": 1, "max": 4}, {"name": "one passage", "kind": "count", "what": "stimulus", "min": 1, "max": 1}, {"name": "time", "kind": "sum", "attribute": "time", "min": 380.0, "max": 560.0}, {"name": "not too hard", "kind": "mean", "where": "topic != \"gr\u00f6\u00dfe\"", "attribute": "difficulty", "max": 0.8}, {"name": "anchor", "kind": "include", "where": "id == \"Q10\""}, {"name": "leaked", "kind": "exclude", "where": "ID %in% c(\"Q11\")"}, {"name": "pair", "kind": "all-or-none", "where": "id in (\"Q12\", \"Q13\")"}, {"name": "one long item", "kind": "enemies", "where": "time >= 90"}, {"name": "two on a passage", "kind": "per-stimulus", "min": 2, "max": 2}, {"name": "easy first", "kind": "order", "attribute": "difficulty"}, {"name": "switched off", "kind": "count", "min": 9, "enabled": false}]}',0,0,0,0,0,0,'{}','{}','{}','2026-12-21 18:36:45.475785',NULL,1);
CREATE TABLE "itembank_poolitem" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "model" varchar(4) NOT NULL, "a" real NULL, "b" real NULL, "c" real NULL, "u" real NULL, "steps" text NOT NULL CHECK ((JSON_VALID("steps") OR "steps" IS NULL)), "code" varchar(100) NOT NULL, "attributes" text NOT NULL CHECK ((JSON_VALID("attributes") OR "attributes" IS NULL)), "stimulus_code" varchar(100) NOT NULL, "stimulus_attributes" text NOT NULL CHECK ((JSON_VALID("stimulus_attributes") OR "stimulus_attributes" IS NULL)), "enemy_ids" text NOT NULL CHECK ((JSON_VALID("enemy_ids") OR "enemy_ids" IS NULL)), "exposure_count" bigint unsigned NOT NULL CHECK ("exposure_count" >= 0), "form_count" integer unsigned NOT NULL CHECK ("form_count" >= 0), "withdrawn" bool NOT NULL, "item_id" bigint NOT NULL REFERENCES "itembank_item" ("id") DEFERRABLE INITIALLY DEFERRED, "pool_id" bigint NOT NULL REFERENCES "itembank_pool" ("id") DEFERRABLE INITIALLY DEFERRED, CONSTRAINT "itembank_poolitem_unique" UNIQUE ("pool_id", "item_id"));
INSERT INTO "itembank_poolitem" VALUES
(1,'2PL',0.78,0.78,NULL,NULL,'[]','Q01','{"topic": ["geometry"], "time": ["40"]}','S1','{"genre": ["report"]}','[]',0,4,0,1,1),
(2,'2PL',0.85,-1.11,NULL,NULL,'[]','Q02','{"topic": ["gr\u00f6\u00dfe"], "time": ["50"]}','S1','{"genre": ["report"]}','[]',0,5,0,2,1),
(3,'2PL',1.0,-1.1,NULL,NULL,'[]','Q03','{"topic": ["algebra"], "time": ["60"]}','S1','{"genre": ["report"]}','[]',0,5,0,3,1),
(4,'3PL',1.17,0.36,0.2,NULL,'[]','Q04','{"topic": ["geometry"], "time": ["70"]}','S1','{"genre": ["report"]}','[]',0,4,0,4,1),
(5,'2PL',0.76,1.5,NULL,NULL,'[]','Q05','{"topic": ["gr\u00f6\u00dfe"], "time": ["80"]}','S2','{"genre": ["report"]}','[]',0,5,0,5,1),
(6,'2PL',0.96,0.27,NULL,NULL,'[]','Q06','{"topic": ["algebra"], "time": ["90"]}','S2','{"genre": ["report"]}','[]',0,4,0,6,1),
(7,'2PL',1.16,0.87,NULL,NULL,'[]','Q07','{"topic": ["geometry"], "time": ["30"]}','S2','{"genre": ["report"]}','[]',0,4,0,7,1),
(8,'3PL',1.13,0.01,0.2,NULL,'[]','Q08','{"topic": ["gr\u00f6\u00dfe"], "time": ["40"]}','S2','{"genre": ["report"]}','[]',0,5,0,8,1),
(9,'GPCM',0.84,NULL,NULL,NULL,'[1.12, 2.12]','Q09','{"topic": ["algebra"], "time": ["50"]}','','{}','[]',0,3,0,9,1),
(10,'2PL',0.72,-0.58,NULL,NULL,'[]','Q10','{"topic": ["geometry"], "time": ["60"]}','','{}','[]',0,18,0,10,1),
(11,'2PL',0.72,-1.83,NULL,NULL,'[]','Q11','{"topic": ["gr\u00f6\u00dfe"], "time": ["70"]}','','{}','[]',0,0,0,11,1),
(12,'3PL',0.93,-0.49,0.2,NULL,'[]','Q12','{"topic": ["algebra"], "time": ["80"]}','','{}','[]',0,3,0,12,1),
(13,'2PL',0.83,-0.17,NULL,NULL,'[]','Q13','{"topic": ["geometry"], "time": ["90"]}','','{}','[]',0,3,0,13,1),
(14,'2PL',0.83,0.09,NULL,NULL,'[]','Q14','{"topic": ["gr\u00f6\u00dfe"], "time": ["30"]}','','{}','[15, 16]',0,4,0,14,1),
(15,'2PL',0.96,-0.58,NULL,NULL,'[]','Q15','{"topic": ["algebra"], "time": ["40"]}','','{}','[14]',0,4,0,15,1),
(16,'3PL',0.84,0.02,0.2,NULL,'[]','Q16','{"topic": ["geometry"], "time": ["50"]}','','{}','[14]',0,3,0,16,1),
(17,'2PL',0.83,-0.64,NULL,NULL,'[]','Q17','{"topic": ["gr\u00f6\u00dfe"], "time": ["60"]}','','{}','[]',0,3,0,17,1),
(18,'2PL',0.71,0.17,NULL,NULL,'[]','Q18','{"topic": ["algebra"], "time": ["70"]}','','{}','[]',0,4,0,18,1),
(19,'GRM',1.2,NULL,NULL,NULL,'[-1.58, -0.58]','Q19','{"topic": ["geometry"], "time": ["80"]}','','{}','[]',0,4,0,19,1),
(20,'3PL',0.81,-0.4,0.2,NULL,'[]','Q20','{"topic": ["gr\u00f6\u00dfe"], "time": ["90"]}','','{}','[]',0,4,0,20,1),
(21,'2PL',1.3,0.26,NULL,NULL,'[]','Q21','{"topic": ["algebra"], "time": ["30"]}','','{}','[]',0,3,0,21,1),
(22,'2PL',0.9,-0.31,NULL,NULL,'[]','Q22','{"topic": ["geometry"], "time": ["40"]}','','{}','[]',0,4,0,22,1),
(23,'2PL',1.13,-0.45,NULL,NULL,'[]','Q23','{"topic": ["gr\u00f6\u00dfe"], "time": ["50"]}','','{}','[]',0,3,0,23,1),
(24,'3PL',0.95,-1.82,0.2,NULL,'[]','Q24','{"topic": ["algebra"], "time": ["60"]}','','{}','[]',0,3,0,24,1),
(25,'2PL',1.2,-0.33,NULL,NULL,'[]','Q25','{"topic": ["geometry"], "time": ["70"]}','','{}','[]',0,3,0,25,1),
(26,'2PL',1.05,-0.6,NULL,NULL,'[]','Q26','{"topic": ["gr\u00f6\u00dfe"], "time": ["80"]}','','{}','[]',0,4,0,26,1),
(27,'2PL',1.23,0.54,NULL,NULL,'[]','Q27','{"topic": ["algebra"], "time": ["90"]}','','{}','[]',0,2,1,27,1),
(28,'3PL',1.05,-0.78,0.2,NULL,'[]','Q28','{"topic": ["geometry"], "time": ["30"]}','','{}','[]',0,4,0,28,1),
(29,'GPCM',0.72,NULL,NULL,NULL,'[-0.43, 0.57]','Q29','{"topic": ["gr\u00f6\u00dfe"], "time": ["40"]}','','{}','[]',0,4,0,29,1),
(30,'2PL',0.95,1.43,NULL,NULL,'[]','Q30','{"topic": ["algebra"], "time": ["50"]}','','{}','[]',0,4,0,30,1),
(31,'2PL',0.8,-1.19,NULL,NULL,'[]','Q31','{"topic": ["geometry"], "time": ["60"]}','','{}','[]',0,4,0,31,1),
(32,'3PL',1.1,-0.38,0.2,NULL,'[]','Q32','{"topic": ["gr\u00f6\u00dfe"], "time": ["70"]}','','{}','[]',0,4,0,32,1),
(33,'2PL',0.92,-0.88,NULL,NULL,'[]','Q33','{"topic": ["algebra"], "time": ["80"]}','','{}','[]',0,3,0,33,1),
(34,'2PL',1.17,0.36,NULL,NULL,'[]','Q34','{"topic": ["geometry"], "time": ["90"]}','','{}','[]',0,3,0,34,1),
(35,'2PL',1.01,-0.73,NULL,NULL,'[]','Q35','{"topic": ["gr\u00f6\u00dfe"], "time": ["30"]}','','{}','[]',0,4,0,35,1),
(36,'3PL',0.72,0.58,0.2,NULL,'[]','Q36','{"topic": ["algebra"], "time": ["40"]}','','{}','[]',0,3,0,36,1),
(37,'2PL',0.78,0.78,NULL,NULL,'[]','Q01','{"topic": ["geometry"], "time": ["40"]}','S1','{"genre": ["report"]}','[]',1,2,0,1,2),
(38,'2PL',0.85,-1.11,NULL,NULL,'[]','Q02','{"topic": ["gr\u00f6\u00dfe"], "time": ["50"]}','S1','{"genre": ["report"]}','[]',0,2,0,2,2),
(39,'2PL',1.0,-1.1,NULL,NULL,'[]','Q03','{"topic": ["algebra"], "time": ["60"]}','S1','{"genre": ["report"]}','[]',0,3,0,3,2),
(40,'3PL',1.17,0.36,0.2,NULL,'[]','Q04','{"topic": ["geometry"], "time": ["70"]}','S1','{"genre": ["report"]}','[]',1,3,0,4,2),
(41,'2PL',0.76,1.5,NULL,NULL,'[]','Q05','{"topic": ["gr\u00f6\u00dfe"], "time": ["80"]}','S2','{"genre": ["report"]}','[]',1,0,0,5,2),
(42,'2PL',0.96,0.27,NULL,NULL,'[]','Q06','{"topic": ["algebra"], "time": ["90"]}','S2','{"genre": ["report"]}','[]',1,2,0,6,2),
(43,'2PL',1.16,0.87,NULL,NULL,'[]','Q07','{"topic": ["geometry"], "time": ["30"]}','S2','{"genre": ["report"]}','[]',1,0,0,7,2),
(44,'3PL',1.13,0.01,0.2,NULL,'[]','Q08','{"topic": ["gr\u00f6\u00dfe"], "time": ["40"]}','S2','{"genre": ["report"]}','[]',1,1,0,8,2),
(45,'GPCM',0.84,NULL,NULL,NULL,'[1.12, 2.12]','Q09','{"topic": ["algebra"], "time": ["50"]}','','{}','[]',0,0,0,9,2),
(46,'2PL',0.72,-0.58,NULL,NULL,'[]','Q10','{"topic": ["geometry"], "time": ["60"]}','','{}','[]',3,0,0,10,2),
(47,'2PL',0.72,-1.83,NULL,NULL,'[]','Q11','{"topic": ["gr\u00f6\u00dfe"], "time": ["70"]}','','{}','[]',0,1,0,11,2),
(48,'3PL',0.93,-0.49,0.2,NULL,'[]','Q12','{"topic": ["algebra"], "time": ["80"]}','','{}','[]',1,1,0,12,2),
(49,'2PL',0.83,-0.17,NULL,NULL,'[]','Q13','{"topic": ["geometry"], "time": ["90"]}','','{}','[]',1,0,0,13,2),
(50,'2PL',0.83,0.09,NULL,NULL,'[]','Q14','{"topic": ["gr\u00f6\u00dfe"], "time": ["30"]}','','{}','[15, 16]',0,0,0,14,2),
(51,'2PL',0.96,-0.58,NULL,NULL,'[]','Q15','{"topic": ["algebra"], "time": ["40"]}','','{}','[14]',2,0,0,15,2),
(52,'3PL',0.84,0.02,0.2,NULL,'[]','Q16','{"topic": ["geometry"], "time": ["50"]}','','{}','[14]',0,0,0,16,2),
(53,'2PL',0.83,-0.64,NULL,NULL,'[]','Q17','{"topic": ["gr\u00f6\u00dfe"], "time": ["60"]}','','{}','[]',0,1,0,17,2),
(54,'2PL',0.71,0.17,NULL,NULL,'[]','Q18','{"topic": ["algebra"], "time": ["70"]}','','{}','[]',1,0,0,18,2),
(55,'GRM',1.2,NULL,NULL,NULL,'[-1.58, -0.58]','Q19','{"topic": ["geometry"], "time": ["80"]}','','{}','[]',0,2,0,19,2),
(56,'3PL',0.81,-0.4,0.2,NULL,'[]','Q20','{"topic": ["gr\u00f6\u00dfe"], "time": ["90"]}','','{}','[]',0,1,0,20,2),
(57,'2PL',1.3,0.26,NULL,NULL,'[]','Q21','{"topic": ["algebra"], "time": ["30"]}','','{}','[]',0,2,0,21,2),
(58,'2PL',0.9,-0.31,NULL,NULL,'[]','Q22','{"topic": ["geometry"], "time": ["40"]}','','{}','[]',0,0,0,22,2),
(59,'3PL',0.95,-1.82,0.2,NULL,'[]','Q24','{"topic": ["algebra"], "time": ["60"]}','','{}','[]',2,0,0,24,2),
(60,'2PL',1.2,-0.33,NULL,NULL,'[]','Q25','{"topic": ["geometry"], "time": ["70"]}','','{}','[]',0,1,0,25,2),
(61,'2PL',1.05,-0.6,NULL,NULL,'[]','Q26','{"topic": ["gr\u00f6\u00dfe"], "time": ["80"]}','','{}','[]',1,0,0,26,2),
(62,'3PL',1.05,-0.78,0.2,NULL,'[]','Q28','{"topic": ["geometry"], "time": ["30"]}','','{}','[]',0,2,0,28,2),
(63,'GPCM',0.72,NULL,NULL,NULL,'[-0.43, 0.57]','Q29','{"topic": ["gr\u00f6\u00dfe"], "time": ["40"]}','','{}','[]',0,0,0,29,2),
(64,'2PL',0.95,1.43,NULL,NULL,'[]','Q30','{"topic": ["algebra"], "time": ["50"]}','','{}','[]',0,1,0,30,2),
(65,'2PL',0.8,-1.19,NULL,NULL,'[]','Q31','{"topic": ["geometry"], "time": ["60"]}','','{}','[]',2,1,0,31,2),
(66,'3PL',1.1,-0.38,0.2,NULL,'[]','Q32','{"topic": ["gr\u00f6\u00dfe"], "time": ["70"]}','','{}','[]',1,1,0,32,2),
(67,'2PL',0.92,-0.88,NULL,NULL,'[]','Q33','{"topic": ["algebra"], "time": ["80"]}','','{}','[]',1,1,0,33,2),
(68,'2PL',1.17,0.36,NULL,NULL,'[]','Q34','{"topic": ["geometry"], "time": ["90"]}','','{}','[]',1,2,0,34,2),
(69,'2PL',1.01,-0.73,NULL,NULL,'[]','Q35','{"topic": ["gr\u00f6\u00dfe"], "time": ["30"]}','','{}','[]',1,1,0,35,2),
(70,'3PL',0.72,0.58,0.2,NULL,'[]','Q36','{"topic": ["algebra"], "time": ["40"]}','','{}','[]',1,1,0,36,2),
(71,'2PL',1.0,0.9,NULL,NULL,'[]','P00','{}','','{}','[]',0,5,0,37,3),
(72,'2PL',1.0,0.25,NULL,NULL,'[]','P01','{}','','{}','[]',0,5,0,38,3),
(73,'2PL',1.0,0.8,NULL,NULL,'[]','P02','{}','','{}','[]',0,5,0,39,3),
(74,'2PL',1.0,-0.08,NULL,NULL,'[]','P03','{}','','{}','[]',0,5,0,40,3),
(75,'2PL',1.0,-0.29,NULL,NULL,'[]','P04','{}','','{}','[]',0,5,0,41,3),
(76,'2PL',1.0,0.23,NULL,NULL,'[]','P05','{}','','{}','[]',0,5,0,42,3),
(77,'2PL',1.0,-1.7,NULL,NULL,'[]','P06','{}','','{}','[]',0,5,0,43,3),
(78,'2PL',1.0,-0.02,NULL,NULL,'[]','P07','{}','','{}','[]',0,5,0,44,3),
(79,'2PL',1.0,0.1,NULL,NULL,'[]','P08','{}','','{}','[]',0,5,0,45,3),
(80,'2PL',1.0,-0.74,NULL,NULL,'[]','P09','{}','','{}','[]',0,5,0,46,3),
(81,'2PL',1.0,0.28,NULL,NULL,'[]','P10','{}','','{}','[]',0,5,0,47,3),
(82,'2PL',1.0,-0.34,NULL,NULL,'[]','P11','{}','','{}','[]',0,5,0,48,3),
(83,'2PL',1.0,-1.48,NULL,NULL,'[]','P12','{}','','{}','[]',0,5,0,49,3),
(84,'2PL',1.0,-0.13,NULL,NULL,'[]','P13','{}','','{}','[]',0,5,0,50,3),
(85,'2PL',1.0,-0.59,NULL,NULL,'[]','P14','{}','','{}','[]',0,5,0,51,3),
(86,'2PL',1.0,-0.31,NULL,NULL,'[]','P15','{}','','{}','[]',0,5,0,52,3),
(87,'2PL',1.0,-0.09,NULL,NULL,'[]','P16','{}','','{}','[]',0,5,0,53,3),
(88,'2PL',1.0,0.75,NULL,NULL,'[]','P17','{}','','{}','[]',0,5,0,54,3),
(89,'2PL',1.0,0.06,NULL,NULL,'[]','P18','{}','','{}','[]',0,5,0,55,3),
(90,'2PL',1.0,-0.02,NULL,NULL,'[]','P19','{}','','{}','[]',0,5,0,56,3),
(91,'2PL',1.0,0.23,NULL,NULL,'[]','P20','{}','','{}','[]',0,5,0,57,3),
(92,'2PL',1.0,-1.09,NULL,NULL,'[]','P21','{}','','{}','[]',0,5,0,58,3),
(93,'2PL',1.0,0.74,NULL,NULL,'[]','P22','{}','','{}','[]',0,5,0,59,3),
(94,'2PL',1.0,-0.65,NULL,NULL,'[]','P23','{}','','{}','[]',0,5,0,60,3),
(95,'2PL',1.0,0.26,NULL,NULL,'[]','P24','{}','','{}','[]',0,5,0,61,3),
(96,'2PL',1.0,-0.68,NULL,NULL,'[]','P25','{}','','{}','[]',0,5,0,62,3),
(97,'2PL',1.0,-0.59,NULL,NULL,'[]','P26','{}','','{}','[]',0,5,0,63,3),
(98,'2PL',1.0,-0.24,NULL,NULL,'[]','P27','{}','','{}','[]',0,5,0,64,3),
(99,'2PL',1.0,1.14,NULL,NULL,'[]','P28','{}','','{}','[]',0,5,0,65,3),
(100,'2PL',1.0,0.42,NULL,NULL,'[]','P29','{}','','{}','[]',0,5,0,66,3),
(101,'2PL',1.0,-0.36,NULL,NULL,'[]','P30','{}','','{}','[]',0,5,0,67,3),
(102,'2PL',1.0,-0.17,NULL,NULL,'[]','P31','{}','','{}','[]',0,5,0,68,3),
(103,'2PL',0.78,0.78,NULL,NULL,'[]','Q01','{"topic": ["geometry"], "time": ["40"]}','S1','{"genre": ["report"]}','[]',1,0,0,1,4),
(104,'2PL',0.85,-1.11,NULL,NULL,'[]','Q02','{"topic": ["gr\u00f6\u00dfe"], "time": ["50"]}','S1','{"genre": ["report"]}','[]',0,0,0,2,4),
(105,'2PL',1.0,-1.1,NULL,NULL,'[]','Q03','{"topic": ["algebra"], "time": ["60"]}','S1','{"genre": ["report"]}','[]',0,0,0,3,4),
(106,'3PL',1.17,0.36,0.2,NULL,'[]','Q04','{"topic": ["geometry"], "time": ["70"]}','S1','{"genre": ["report"]}','[]',1,0,0,4,4),
(107,'2PL',0.76,1.5,NULL,NULL,'[]','Q05','{"topic": ["gr\u00f6\u00dfe"], "time": ["80"]}','S2','{"genre": ["report"]}','[]',1,0,0,5,4),
(108,'2PL',0.96,0.27,NULL,NULL,'[]','Q06','{"topic": ["algebra"], "time": ["90"]}','S2','{"genre": ["report"]}','[]',1,0,0,6,4),
(109,'2PL',1.16,0.87,NULL,NULL,'[]','Q07','{"topic": ["geometry"], "time": ["30"]}','S2','{"genre": ["report"]}','[]',1,0,0,7,4),
(110,'3PL',1.13,0.01,0.2,NULL,'[]','Q08','{"topic": ["gr\u00f6\u00dfe"], "time": ["40"]}','S2','{"genre": ["report"]}','[]',1,0,0,8,4),
(111,'GPCM',0.84,NULL,NULL,NULL,'[1.12, 2.12]','Q09','{"topic": ["algebra"], "time": ["50"]}','','{}','[]',0,0,0,9,4),
(112,'2PL',0.72,-0.58,NULL,NULL,'[]','Q10','{"topic": ["geometry"], "time": ["60"]}','','{}','[]',3,0,0,10,4),
(113,'2PL',0.72,-1.83,NULL,NULL,'[]','Q11','{"topic": ["gr\u00f6\u00dfe"], "time": ["70"]}','','{}','[]',0,0,0,11,4),
(114,'3PL',0.93,-0.49,0.2,NULL,'[]','Q12','{"topic": ["algebra"], "time": ["80"]}','','{}','[]',1,0,0,12,4),
(115,'2PL',0.83,-0.17,NULL,NULL,'[]','Q13','{"topic": ["geometry"], "time": ["90"]}','','{}','[]',1,0,0,13,4),
(116,'2PL',0.83,0.09,NULL,NULL,'[]','Q14','{"topic": ["gr\u00f6\u00dfe"], "time": ["30"]}','','{}','[15, 16]',0,0,0,14,4),
(117,'2PL',0.96,-0.58,NULL,NULL,'[]','Q15','{"topic": ["algebra"], "time": ["40"]}','','{}','[14]',2,0,0,15,4),
(118,'3PL',0.84,0.02,0.2,NULL,'[]','Q16','{"topic": ["geometry"], "time": ["50"]}','','{}','[14]',0,0,0,16,4),
(119,'2PL',0.83,-0.64,NULL,NULL,'[]','Q17','{"topic": ["gr\u00f6\u00dfe"], "time": ["60"]}','','{}','[]',0,0,0,17,4),
(120,'2PL',0.71,0.17,NULL,NULL,'[]','Q18','{"topic": ["algebra"], "time": ["70"]}','','{}','[]',1,0,0,18,4),
(121,'GRM',1.2,NULL,NULL,NULL,'[-1.58, -0.58]','Q19','{"topic": ["geometry"], "time": ["80"]}','','{}','[]',0,0,0,19,4),
(122,'3PL',0.81,-0.4,0.2,NULL,'[]','Q20','{"topic": ["gr\u00f6\u00dfe"], "time": ["90"]}','','{}','[]',0,0,0,20,4),
(123,'2PL',1.3,0.26,NULL,NULL,'[]','Q21','{"topic": ["algebra"], "time": ["30"]}','','{}','[]',0,0,0,21,4),
(124,'2PL',0.9,-0.31,NULL,NULL,'[]','Q22','{"topic": ["geometry"], "time": ["40"]}','','{}','[]',0,0,0,22,4),
(125,'3PL',0.95,-1.82,0.2,NULL,'[]','Q24','{"topic": ["algebra"], "time": ["60"]}','','{}','[]',2,0,0,24,4),
(126,'2PL',1.2,-0.33,NULL,NULL,'[]','Q25','{"topic": ["geometry"], "time": ["70"]}','','{}','[]',0,0,0,25,4),
(127,'2PL',1.05,-0.6,NULL,NULL,'[]','Q26','{"topic": ["gr\u00f6\u00dfe"], "time": ["80"]}','','{}','[]',1,0,0,26,4),
(128,'3PL',1.05,-0.78,0.2,NULL,'[]','Q28','{"topic": ["geometry"], "time": ["30"]}','','{}','[]',0,0,0,28,4),
(129,'GPCM',0.72,NULL,NULL,NULL,'[-0.43, 0.57]','Q29','{"topic": ["gr\u00f6\u00dfe"], "time": ["40"]}','','{}','[]',0,0,0,29,4),
(130,'2PL',0.95,1.43,NULL,NULL,'[]','Q30','{"topic": ["algebra"], "time": ["50"]}','','{}','[]',0,0,0,30,4),
(131,'2PL',0.8,-1.19,NULL,NULL,'[]','Q31','{"topic": ["geometry"], "time": ["60"]}','','{}','[]',2,0,0,31,4),
(132,'3PL',1.1,-0.38,0.2,NULL,'[]','Q32','{"topic": ["gr\u00f6\u00dfe"], "time": ["70"]}','','{}','[]',1,0,0,32,4),
(133,'2PL',0.92,-0.88,NULL,NULL,'[]','Q33','{"topic": ["algebra"], "time": ["80"]}','','{}','[]',1,0,0,33,4),
(134,'2PL',1.17,0.36,NULL,NULL,'[]','Q34','{"topic": ["geometry"], "time": ["90"]}','','{}','[]',1,0,0,34,4),
(135,'2PL',1.01,-0.73,NULL,NULL,'[]','Q35','{"topic": ["gr\u00f6\u00dfe"], "time": ["30"]}','','{}','[]',1,0,0,35,4),
(136,'3PL',0.72,0.58,0.2,NULL,'[]','Q36','{"topic": ["algebra"], "time": ["40"]}','','{}','[]',1,0,0,36,4);
CREATE TABLE "itembank_stimulus" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "code" varchar(100) NOT NULL, "title" varchar(200) NOT NULL, "text" text NOT NULL, "attributes" text NOT NULL CHECK ((JSON_VALID("attributes") OR "attributes" IS NULL)), "version" integer unsigned NOT NULL CHECK ("version" >= 0), "bank_id" bigint NOT NULL REFERENCES "itembank_bank" ("id") DEFERRABLE INITIALLY DEFERRED, CONSTRAINT "itembank_stimulus_code_unique" UNIQUE ("bank_id", "code"));
INSERT INTO "itembank_stimulus" VALUES
(1,'S1','Tides','The tide rises.

![map](map.png)','{"genre": ["report"]}',1,1),
(2,'S2','Tides','The tide rises.

![map](map.png)','{"genre": ["report"]}',1,1);
CREATE TABLE "itembank_upload" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "role" varchar(20) NOT NULL, "name" varchar(255) NOT NULL, "data" BLOB NOT NULL, "created_at" datetime NOT NULL, "parent_id" bigint NULL REFERENCES "itembank_upload" ("id") DEFERRABLE INITIALLY DEFERRED, "user_id" integer NOT NULL REFERENCES "auth_user" ("id") DEFERRABLE INITIALLY DEFERRED);
INSERT INTO "itembank_upload" VALUES
(1,'','new.csv',X'69642C620A582C302E35','2026-12-21 18:36:55.951609',NULL,1);
CREATE UNIQUE INDEX "auth_group_permissions_group_id_permission_id_0cd325b0_uniq" ON "auth_group_permissions" ("group_id", "permission_id");
CREATE INDEX "auth_group_permissions_group_id_b120cbf9" ON "auth_group_permissions" ("group_id");
CREATE INDEX "auth_group_permissions_permission_id_84c5c92e" ON "auth_group_permissions" ("permission_id");
CREATE UNIQUE INDEX "auth_user_groups_user_id_group_id_94350c0c_uniq" ON "auth_user_groups" ("user_id", "group_id");
CREATE INDEX "auth_user_groups_user_id_6a12ed8b" ON "auth_user_groups" ("user_id");
CREATE INDEX "auth_user_groups_group_id_97559544" ON "auth_user_groups" ("group_id");
CREATE UNIQUE INDEX "auth_user_user_permissions_user_id_permission_id_14a6b632_uniq" ON "auth_user_user_permissions" ("user_id", "permission_id");
CREATE INDEX "auth_user_user_permissions_user_id_a95ead1b" ON "auth_user_user_permissions" ("user_id");
CREATE INDEX "auth_user_user_permissions_permission_id_1fbb5f2c" ON "auth_user_user_permissions" ("permission_id");
CREATE INDEX "django_admin_log_content_type_id_c4bce8eb" ON "django_admin_log" ("content_type_id");
CREATE INDEX "django_admin_log_user_id_c564eba6" ON "django_admin_log" ("user_id");
CREATE INDEX "itembank_historicalstimulus_id_78cb3a17" ON "itembank_historicalstimulus" ("id");
CREATE INDEX "itembank_historicalstimulus_history_date_287448a3" ON "itembank_historicalstimulus" ("history_date");
CREATE INDEX "itembank_historicalstimulus_bank_id_f2637c22" ON "itembank_historicalstimulus" ("bank_id");
CREATE INDEX "itembank_historicalstimulus_history_user_id_1cb506db" ON "itembank_historicalstimulus" ("history_user_id");
CREATE UNIQUE INDEX "itembank_item_enemies_from_item_id_to_item_id_e1a93eff_uniq" ON "itembank_item_enemies" ("from_item_id", "to_item_id");
CREATE INDEX "itembank_item_enemies_from_item_id_4a71b363" ON "itembank_item_enemies" ("from_item_id");
CREATE INDEX "itembank_item_enemies_to_item_id_f3cdba16" ON "itembank_item_enemies" ("to_item_id");
CREATE INDEX "itembank_pool_bank_id_ad29e7a1" ON "itembank_pool" ("bank_id");
CREATE UNIQUE INDEX "itembank_deliverytoken_pools_deliverytoken_id_pool_id_4271dc62_uniq" ON "itembank_deliverytoken_pools" ("deliverytoken_id", "pool_id");
CREATE INDEX "itembank_deliverytoken_pools_deliverytoken_id_ad36bb75" ON "itembank_deliverytoken_pools" ("deliverytoken_id");
CREATE INDEX "itembank_deliverytoken_pools_pool_id_c3918dfa" ON "itembank_deliverytoken_pools" ("pool_id");
CREATE INDEX "itembank_historicalitem_id_64cfa0cf" ON "itembank_historicalitem" ("id");
CREATE INDEX "itembank_historicalitem_history_date_228eb774" ON "itembank_historicalitem" ("history_date");
CREATE INDEX "itembank_historicalitem_bank_id_2276234a" ON "itembank_historicalitem" ("bank_id");
CREATE INDEX "itembank_historicalitem_history_user_id_15afd022" ON "itembank_historicalitem" ("history_user_id");
CREATE INDEX "itembank_historicalitem_stimulus_id_0efef021" ON "itembank_historicalitem" ("stimulus_id");
CREATE INDEX "itembank_upload_parent_id_f92695b6" ON "itembank_upload" ("parent_id");
CREATE INDEX "itembank_upload_user_id_9221b7e1" ON "itembank_upload" ("user_id");
CREATE INDEX "itembank_image_bank_id_cb600c81" ON "itembank_image" ("bank_id");
CREATE INDEX "itembank_form_next" ON "itembank_form" ("pool_id", "times_used", "number") WHERE NOT "withdrawn";
CREATE INDEX "itembank_form_withdrawn" ON "itembank_form" ("pool_id", "number") WHERE "withdrawn";
CREATE INDEX "itembank_form_used" ON "itembank_form" ("pool_id", "number") WHERE "times_used" > 0;
CREATE INDEX "itembank_assignment_form_id_8284734c" ON "itembank_assignment" ("form_id");
CREATE INDEX "itembank_poolitem_item_id_138dd7b9" ON "itembank_poolitem" ("item_id");
CREATE INDEX "itembank_poolitem_pool_id_9586d270" ON "itembank_poolitem" ("pool_id");
CREATE INDEX "itembank_stimulus_bank_id_1e390525" ON "itembank_stimulus" ("bank_id");
CREATE INDEX "itembank_item_bank_id_e5f3d395" ON "itembank_item" ("bank_id");
CREATE INDEX "itembank_item_stimulus_id_eb695c9c" ON "itembank_item" ("stimulus_id");
CREATE UNIQUE INDEX "assembly_run_one_for_each_pool" ON "assembly_run" ("pool_name") WHERE "state" IN ('queued', 'running');
CREATE INDEX "assembly_blueprint_bank_id_8f8146e9" ON "assembly_blueprint" ("bank_id");
CREATE UNIQUE INDEX "assembly_blueprint_earlier_pools_blueprint_id_pool_id_a1311eef_uniq" ON "assembly_blueprint_earlier_pools" ("blueprint_id", "pool_id");
CREATE INDEX "assembly_blueprint_earlier_pools_blueprint_id_2844f0dc" ON "assembly_blueprint_earlier_pools" ("blueprint_id");
CREATE INDEX "assembly_blueprint_earlier_pools_pool_id_1c713a5c" ON "assembly_blueprint_earlier_pools" ("pool_id");
CREATE INDEX "assembly_bound_blueprint_id_4a88a531" ON "assembly_bound" ("blueprint_id");
CREATE INDEX "assembly_job_state_f23b904c" ON "assembly_job" ("state");
CREATE INDEX "assembly_job_blueprint_id_6981c8cd" ON "assembly_job" ("blueprint_id");
CREATE INDEX "assembly_job_pool_id_cc15dec2" ON "assembly_job" ("pool_id");
CREATE INDEX "assembly_rule_blueprint_id_15cdd8c6" ON "assembly_rule" ("blueprint_id");
CREATE INDEX "assembly_run_state_83001feb" ON "assembly_run" ("state");
CREATE INDEX "assembly_run_bank_id_0cea6d79" ON "assembly_run" ("bank_id");
CREATE INDEX "assembly_run_blueprint_id_8b8a1932" ON "assembly_run" ("blueprint_id");
CREATE INDEX "assembly_run_created_by_id_f15f1109" ON "assembly_run" ("created_by_id");
CREATE INDEX "assembly_run_pool_id_418914b4" ON "assembly_run" ("pool_id");
CREATE INDEX "assembly_sharedstep_job_id_ae863847" ON "assembly_sharedstep" ("job_id");
CREATE INDEX "assembly_sharedstep_run_id_9e0d010c" ON "assembly_sharedstep" ("run_id");
CREATE INDEX "assembly_part_step_id_5770bd94" ON "assembly_part" ("step_id");
CREATE INDEX "assembly_checkpoint_run_id_fc9ff2dc" ON "assembly_checkpoint" ("run_id");
CREATE UNIQUE INDEX "django_content_type_app_label_model_76bd3d3b_uniq" ON "django_content_type" ("app_label", "model");
CREATE UNIQUE INDEX "auth_permission_content_type_id_codename_01ab375a_uniq" ON "auth_permission" ("content_type_id", "codename");
CREATE INDEX "auth_permission_content_type_id_2f476e4b" ON "auth_permission" ("content_type_id");
CREATE INDEX "success_index" ON "django_q_task" ("group", "name", "func") WHERE "success";
CREATE INDEX "django_session_expire_date_a5c62663" ON "django_session" ("expire_date");
DELETE FROM "sqlite_sequence";
INSERT INTO "sqlite_sequence" VALUES
('django_migrations',39),('django_admin_log',0),('itembank_form',70),('itembank_assignment',3),
('itembank_poolitem',136),('itembank_stimulus',2),('itembank_item',68),('assembly_checkpoint',14),
('django_content_type',35),('auth_permission',106),('auth_group',3),('auth_user',1),('django_q_schedule',0),
('auth_group_permissions',57),('auth_user_groups',1),('itembank_bank',2),('itembank_image',2),
('itembank_historicalstimulus',2),('itembank_historicalitem',76),('itembank_item_enemies',4),('assembly_blueprint',4),
('assembly_bound',6),('assembly_rule',12),('assembly_run',8),('itembank_pool',4),('itembank_deliverytoken',1),
('itembank_deliverytoken_pools',1),('assembly_blueprint_earlier_pools',1),('assembly_job',5),('django_q_ormq',5),
('itembank_upload',1);
COMMIT;
