BEGIN TRANSACTION;
CREATE TABLE "assembly_blueprint" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "name" varchar(100) NOT NULL UNIQUE, "length" integer unsigned NOT NULL CHECK ("length" >= 0), "max_overlap" integer unsigned NOT NULL CHECK ("max_overlap" >= 0), "max_exposure" real NULL, "max_deliveries" integer unsigned NULL CHECK ("max_deliveries" >= 0), "updated_at" datetime NOT NULL, "bank_id" bigint NOT NULL REFERENCES "itembank_bank" ("id") DEFERRABLE INITIALLY DEFERRED, "pass_mark" real NULL, "forms" integer unsigned NULL CHECK ("forms" >= 0), "max_shared_stimuli" integer unsigned NULL CHECK ("max_shared_stimuli" >= 0), "max_uses" integer unsigned NULL CHECK ("max_uses" >= 0), "min_length" integer unsigned NULL CHECK ("min_length" >= 0), "min_uses" integer unsigned NULL CHECK ("min_uses" >= 0), "objective" text NOT NULL CHECK ((JSON_VALID("objective") OR "objective" IS NULL)), "uncalibrated" bool NOT NULL, "field_test_count" integer unsigned NULL CHECK ("field_test_count" >= 0), "field_test_where" text NOT NULL);
INSERT INTO "assembly_blueprint" VALUES
(1,'exam',8,5,0.7,100,'2026-12-25 10:58:22.181990',1,NULL,NULL,NULL,NULL,NULL,NULL,'{}',0,NULL,''),
(2,'pretest',4,2,NULL,NULL,'2026-12-25 10:58:26.414323',3,0.25,NULL,NULL,NULL,NULL,NULL,'{}',0,1,'batch == "new"'),
(3,'few',4,0,NULL,NULL,'2026-12-25 10:58:29.073410',3,NULL,3,0,NULL,NULL,NULL,'{"kind": "maximin", "theta": [0.0]}',0,NULL,''),
(4,'dealt',3,0,NULL,NULL,'2026-12-25 10:58:33.088005',4,NULL,3,NULL,1,2,1,'{}',0,NULL,''),
(5,'resit',4,2,NULL,NULL,'2026-12-25 10:58:34.429552',1,NULL,NULL,NULL,NULL,NULL,NULL,'{}',0,NULL,''),
(6,'small',4,2,NULL,NULL,'2026-12-25 10:58:34.953760',2,NULL,NULL,NULL,NULL,NULL,NULL,'{}',0,NULL,''),
(7,'impossible',4,2,NULL,NULL,'2026-12-25 10:58:52.024548',1,NULL,NULL,NULL,NULL,NULL,NULL,'{}',0,NULL,'');
CREATE TABLE "assembly_blueprint_earlier_pools" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "blueprint_id" bigint NOT NULL REFERENCES "assembly_blueprint" ("id") DEFERRABLE INITIALLY DEFERRED, "pool_id" bigint NOT NULL REFERENCES "itembank_pool" ("id") DEFERRABLE INITIALLY DEFERRED);
INSERT INTO "assembly_blueprint_earlier_pools" VALUES
(1,5,1);
CREATE TABLE "assembly_bound" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "measure" varchar(20) NOT NULL, "theta" real NOT NULL, "min" real NULL, "max" real NULL, "blueprint_id" bigint NOT NULL REFERENCES "assembly_blueprint" ("id") DEFERRABLE INITIALLY DEFERRED, "where" text NOT NULL);
INSERT INTO "assembly_bound" VALUES
(1,'information',-1.0,1.5,4.5,1,''),(2,'information',1.0,1.5,NULL,1,''),(3,'expected_score',0.0,3.0,6.0,1,''),
(4,'information',0.0,0.8,NULL,2,''),(5,'information',0.0,NULL,3.0,2,'topic == "algebra"'),
(6,'information',0.0,1.0,3.5,5,''),(7,'information',0.0,1.0,3.5,6,''),(8,'information',0.0,1.0,3.5,7,'');
CREATE TABLE "assembly_checkpoint" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "offset" integer unsigned NOT NULL CHECK ("offset" >= 0), "count" integer unsigned NOT NULL CHECK ("count" >= 0), "digest" varchar(64) NOT NULL, "forms" BLOB NOT NULL, "run_id" bigint NOT NULL REFERENCES "assembly_run" ("id") DEFERRABLE INITIALLY DEFERRED, CONSTRAINT "assembly_checkpoint_unique" UNIQUE ("run_id", "offset"));
INSERT INTO "assembly_checkpoint" VALUES
(10,0,2,'5a60ff3e3d5f8ccf7058b21eb0ce1d7517203fef27c1a48ad06267bfa9428dda',X'780105C1BD4E02410006C00FAC50632CFC296CA65B4DB6918ADC03D8696C2CA8CC05CE5818317B42033E852FCCCCFFCBDBF3EB72925DF6653D8CAB563AE5B07D2C55F9D8B4DFD67FBF6FDA7A68A5F3D47F8D4355C6CFFE67289DFB79B5A8E60FD51F000000000000E07436CBD5CDE4E4F6627AE9ECEEFC3A4992244992E4080D131CB9',10),
(12,2,2,'b820ae73952de2faa7c47190d02e6fc4ba1b2a5518c8dadeb0cc9978e6af19df',X'780105C1312F43510006D04FA2A8C52421418FE992DC4527793FC0462C1D4CCD4BFB9A0EA2721F16FC0A7FD8397F4F8BC7E797BD7CE5BBAC8771D54AA7FC7CDE95AA6C76EDA3F56FCB5D5B0FAD741EFAD771A8CAB8EDDF87D2B99957F7D5FCB6FA050000000000001C4FA757FB97B3C9E9F5E1F9C5C9D9C1519224499224C93F14321CF7',10),
(13,4,1,'fec6a8ad52e2e3f0789d5b4f33e1dd858c7c07d23e4831f04dcddbb5812ed022',X'780105C1314E02511400C0470189765092980CD5D3E4374B45F600741A1A0B2AB391251484257FC5463D851766E6FFEDFD75B79FC477FCE4A11F3F6BB6F2F7D66491C7A17ED5EEF231D4435FB3B5EDCE635FE478EAAE7DB69ED7C5A6685E8A3F000000000000C0E3C362F9349F4D57111111117741C11C69',10),
(17,0,4,'e7163e3a15c20f620c4cbb73c4b97a610dbda2d46153d85ded28de0134b206d7',X'780105C1B14A03410005C02728C10B18B010BB4CB70ADB28A9EE03EC141B0BAB70242729C4C89EDA68BE223FECCCF1E9E5F1F9F5243FF92DDB71DAB4D22B7FDF77A52A6FFBF6D5868FF5BE6DC7567A0FC3FB345665DA0D9F63E9DDDC57AB6A755B1D000000000000005DCECF4E2FBAD96CB1987797CBABEB2449922449927F09A41CA3',11),
(18,4,4,'ed1d2815d2d613b7d13a2a365e751428c2d647cb5558cfb2c68d4b8fefbe82bf',X'780105C1312F43510006D0AF238D58DE4235CE7635B90BE9F47E40374D1783495EF489A151B90F0B7E853FEC9CBFEDC3FDEE7196AF7C97FD383DB7D22B3F9FB7A52A2FC7F6D186B7A763DB8FADF436C3611AAB32BD0EEF63E9DDDC55EB6ABDAA7E01000000000000A7F393F3B36EDE5D5E74CBC562797D952449922449F20F16ED1D2E',11),
(19,8,2,'615706c2a14279e3f8885e200fda1c1c16fe63b10d8bc2e9c241f2a08e45d963',X'780105C1B10E01411400C0A7D58B8890E996641BA2BA0FD0118D4225174E1482ECA1C157F86133BFF576B5D975E215EF746CDA434995F479CE52964EB7F228F5757F2BC7A6A4CAB2BEB44D96DA737D6F526532CF16D97C9A7D01000000000000DDDEB03F1A8CC722222222FE44441CB0',11);
CREATE TABLE "assembly_job" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "state" varchar(10) NOT NULL, "attempt" integer unsigned NOT NULL CHECK ("attempt" >= 0), "resumes" integer unsigned NOT NULL CHECK ("resumes" >= 0), "process" varchar(300) NOT NULL, "heartbeat_at" datetime NULL, "error" text NOT NULL, "finished_at" datetime NULL, "kind" varchar(20) NOT NULL, "arguments" text NOT NULL CHECK ((JSON_VALID("arguments") OR "arguments" IS NULL)), "result" text NOT NULL CHECK ((JSON_VALID("result") OR "result" IS NULL)), "created_at" datetime NOT NULL, "blueprint_id" bigint NULL REFERENCES "assembly_blueprint" ("id") DEFERRABLE INITIALLY DEFERRED, "pool_id" bigint NULL REFERENCES "itembank_pool" ("id") DEFERRABLE INITIALLY DEFERRED, "created_by_id" integer NULL REFERENCES "auth_user" ("id") DEFERRABLE INITIALLY DEFERRED, "phase" text NOT NULL, "phase_share" real NULL);
INSERT INTO "assembly_job" VALUES
(1,'done',1,0,'elsewhere 1','2026-12-25 10:58:53.396','','2026-12-25 10:58:53.382306','check_blueprint','{"digest": "367d5b6b826e9d8a2666"}','{"verdict": "feasible", "headline": "Forms exist: one was found that meets every rule.", "conflicts": [], "changes": [], "room": {"usable_items": 32, "ceiling": 3.754676659472858, "least_exposure": 0.2663345184403698, "text": "With 32 usable items there is room for up to 3 forms with no item in common, anchors apart (the ceiling on disjoint forms is 3.75). Forms that share items can be far more.\nThe least possible peak exposure is 26.6%.", "binding": [{"key": "rules.1", "text": "Rule \"one passage\" asks for 1 stimulus. Without it the ceiling would be 4.34."}, {"key": "rules.8", "text": "Rule \"two on a passage\" takes 2 items from each chosen stimulus; 2 of 2 have that many. Without it the ceiling would be 4.34. Write more items for the stimuli that have few."}, {"key": "information.0", "text": "Information at -1.0 must be at most 4.5. Without it the ceiling would be 4.00. Write items that tell less at -1: further from it in difficulty, or less discriminating."}, {"key": "rules.5", "text": "Rule \"leaked\" leaves out 1 item where ID is Q11. Without it the ceiling would be 3.78."}]}, "warnings": ["Raw scores will not be comparable: at ability 0.25, a candidate''s expected score may differ by about 2.8 points or more from one form to another. Bound the expected score more closely there, or report abilities or equated scores and not raw ones."], "form": ["Q24", "Q35", "Q10", "Q12", "Q32", "Q13", "Q04", "Q01"], "implausible_items": [], "message": "Forms exist: one was found that meets every rule.\n\nWith 32 usable items there is room for up to 3 forms with no item in common, anchors apart (the ceiling on disjoint forms is 3.75). Forms that share items can be far more.\nThe least possible peak exposure is 26.6%.\n\nWhat binds:\n  - Rule \"one passage\" asks for 1 stimulus. Without it the ceiling would be 4.34.\n  - Rule \"two on a passage\" takes 2 items from each chosen stimulus; 2 of 2 have that many. Without it the ceiling would be 4.34. Write more items for the stimuli that have few.\n  - Information at -1.0 must be at most 4.5. Without it the ceiling would be 4.00. Write items that tell less at -1: further from it in difficulty, or less discriminating.\n  - Rule \"leaked\" leaves out 1 item where ID is Q11. Without it the ceiling would be 3.78.\n\nWarning: Raw scores will not be comparable: at ability 0.25, a candidate''s expected score may differ by about 2.8 points or more from one form to another. Bound the expected score more closely there, or report abilities or equated scores and not raw ones."}','2026-12-25 10:58:52.765067',1,NULL,NULL,'',NULL),
(2,'done',1,0,'elsewhere 1','2026-12-25 10:58:53.878','','2026-12-25 10:58:53.877144','check_blueprint','{"digest": "62158ca4de9e83ed1afe"}','{"verdict": "impossible", "headline": "Proved impossible: no form can meet this blueprint.", "conflicts": [{"keys": ["rules.0", "length"], "demands": [{"key": "rules.0", "text": "Rule \"too many\" asks for at least 5 items where topic is algebra; 11 are active and calibrated (1 more is retired)."}, {"key": "length", "text": "A form has 4 items."}], "finding": "That takes at least 5 items.", "minimal": true}], "changes": [{"text": "Raise the length from 4 to 5. That leaves room for up to 2 forms with no item in common.", "edits": [{"key": "length", "field": "length", "old": 4, "new": 5}]}, {"text": "Lower the minimum of rule \"too many\" from 5 to 4. That leaves room for up to 2 forms with no item in common.", "edits": [{"key": "rules.0", "field": "min", "old": 5, "new": 4}]}], "room": null, "warnings": [], "form": [], "implausible_items": [], "message": "Proved impossible: no form can meet this blueprint.\n\nThe conflict:\n  - Rule \"too many\" asks for at least 5 items where topic is algebra; 11 are active and calibrated (1 more is retired).\n  - A form has 4 items.\n  That takes at least 5 items.\n\nAny one of these changes is enough:\n  - Raise the length from 4 to 5. That leaves room for up to 2 forms with no item in common.\n  - Lower the minimum of rule \"too many\" from 5 to 4. That leaves room for up to 2 forms with no item in common."}','2026-12-25 10:58:53.574476',7,NULL,NULL,'',NULL),
(3,'done',1,0,'elsewhere 1','2026-12-25 10:58:54.258','','2026-12-25 10:58:54.258060','suggest_bounds','{"digest": "42047dae2de1ac21d599", "reference": null, "abilities": null, "thetas": [0.0, 1.0], "score_tolerance": 0.25, "tolerance": 0.1}','{"information": [{"theta": 0.0, "min": 2.11, "max": 2.59}, {"theta": 1.0, "min": 1.3, "max": 1.6}], "expected_score": [{"theta": 0.0, "min": 1.88, "max": 2.38}, {"theta": 1.0, "min": 3.05, "max": 3.55}], "verdict": "feasible", "message": "The bounds lie 0.25 points of expected score and 10% of information either side of the bank''s most even form. They stand only at the points that you gave, so forms may differ more between and beyond those. Forms exist within them, and there is room for up to 8 forms with no item in common.", "as_asked": true}','2026-12-25 10:58:54.072755',6,NULL,NULL,'',NULL),
(4,'done',1,0,'elsewhere 1','2026-12-25 10:58:54.669','','2026-12-25 10:58:54.643845','verify_pool','{}','{"ok": true, "forms": 18, "pairs": 153, "largest_overlap": 5, "pairs_proved": 0, "breach_count": 0, "breaches": [], "source": "rows", "notes": [], "checked_at": "2026-12-25T10:58:54.599572+00:00", "message": "Verified 18 forms and 153 pairs: no breach. The largest overlap is 5."}','2026-12-25 10:58:54.362247',NULL,1,NULL,'',NULL),
(5,'done',1,0,'elsewhere 1','2026-12-25 10:58:55.104','','2026-12-25 10:58:55.104129','recheck_pool','{}','{"forms": 16, "outside": 6, "items_changed": 4, "items_uncalibrated": 0, "limits": [{"name": "Information at -1.0", "outside": 6}, {"name": "Information at 1.0", "outside": 1}], "examples": [3, 9, 10, 13, 14, 17], "checked_at": "2026-12-25T10:58:55.083580+00:00", "every_rule": true, "message": "With today''s parameters, 6 of 16 forms would fall outside their bounds or break a rule. Recalibrated items in the pool: 4."}','2026-12-25 10:58:54.794032',NULL,1,NULL,'',NULL),
(6,'done',1,0,'elsewhere 1','2026-12-25 10:58:58.650','','2026-12-25 10:58:58.649707','bank_task','{"task": "examine_upload", "language": "en-us", "arguments": {"upload_id": 1, "choices": "bank=pilot&scale=1.7", "seen": null}}','{"messages": [], "page": ["itembank_bank_import_preview", [1], "bank=pilot&scale=1.7"]}','2026-12-25 10:58:58.592798',NULL,NULL,1,'',NULL),
(7,'queued',0,0,'','2000-01-01 00:00:00','',NULL,'bank_task','{"task": "examine_upload", "language": "en-us", "arguments": {"upload_id": 1, "choices": "bank=pilot&scale=1.7", "seen": "c4ea03942bce86bbcff0622aaed602050740de1cd17b18985ad1b01b6b0f048e"}}','{}','2026-12-25 10:58:58.710955',NULL,NULL,1,'',NULL),
(8,'queued',0,0,'','2000-01-01 00:00:00','',NULL,'sweep_pool','{}','{}','2026-12-25 10:58:58.840846',NULL,10,NULL,'',NULL),
(9,'queued',0,0,'','2000-01-01 00:00:00','',NULL,'verify_pool','{}','{}','2026-12-25 10:58:58.944802',NULL,3,NULL,'',NULL),
(10,'queued',0,0,'','2000-01-01 00:00:00','',NULL,'delete_pool','{}','{}','2026-12-25 10:58:59.156522',NULL,11,NULL,'',NULL);
CREATE TABLE "assembly_origin" ("pool_id" bigint NOT NULL PRIMARY KEY REFERENCES "itembank_pool" ("id") DEFERRABLE INITIALLY DEFERRED, "code" text NULL CHECK ((JSON_VALID("code") OR "code" IS NULL)), "earlier_pools" text NOT NULL CHECK ((JSON_VALID("earlier_pools") OR "earlier_pools" IS NULL)), "exclusions" text NOT NULL CHECK ((JSON_VALID("exclusions") OR "exclusions" IS NULL)), "extensions" text NOT NULL CHECK ((JSON_VALID("extensions") OR "extensions" IS NULL)), "stated" text NULL CHECK ((JSON_VALID("stated") OR "stated" IS NULL)));
INSERT INTO "assembly_origin" VALUES
(1,NULL,'[]','[]','[{"first_form": 13, "exclusions": [{"reason": "items no longer active", "item_ids": [23]}], "earlier_pools": []}]',NULL),
(2,NULL,'[]','[]','[]',NULL),
(3,NULL,'[]','[]','[]','{"length": 4, "max_overlap": 0, "max_shared_stimuli": 0, "forms": 3, "objective": {"kind": "maximin", "theta": [0.0]}}'),
(4,NULL,'[]','[]','[]',NULL),(5,NULL,'[{"id": 1, "name": "spring", "forms": 18}]','[]','[]',NULL),
(6,'{"degree": 2, "points": [0, 1, 2, 3], "slots": [[8, 31, 1, 30, 22, 11, 24, 28, -1, -1, -1], [9, 6, 19, 12, 2, 17, 18, 3, -1, -1, -1], [5, 13, 23, 21, 0, 10, 25, 7, -1, -1, -1], [4, 16, 14, 15, 27, 29, 20, 26, -1, -1, -1]]}','[]','[]','[]',NULL),
(7,'{"modulus": 5, "generator": [[1, 0], [0, 1], [1, 0], [4, 2]], "cells": [[[2, 8], [28], [22], [17, 25], [21, 11]], [[7], [4], [10, 24], [6, 9], [27, 15]], [[20], [31, 3], [0], [13, 30], [29, 23]], [[5, 18], [16, 1], [19, 12], [26], [14]]]}','[]','[]','[]',NULL),
(9,NULL,'[]','[]','[]',NULL),(10,NULL,'[]','[]','[]',NULL),(11,NULL,'[]','[]','[]',NULL);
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
(12,'anchor','include','item','id == "E10"','','',NULL,NULL,1,2),(13,'mixed','shuffle','item','','','',NULL,NULL,1,2),
(14,'too many','count','item','topic == "algebra"','','',5.0,NULL,1,7);
CREATE TABLE "assembly_run" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "state" varchar(10) NOT NULL, "attempt" integer unsigned NOT NULL CHECK ("attempt" >= 0), "resumes" integer unsigned NOT NULL CHECK ("resumes" >= 0), "process" varchar(300) NOT NULL, "heartbeat_at" datetime NULL, "error" text NOT NULL, "finished_at" datetime NULL, "spec" text NOT NULL CHECK ((JSON_VALID("spec") OR "spec" IS NULL)), "pool_name" varchar(100) NOT NULL, "extends" bool NOT NULL, "method" varchar(20) NOT NULL, "parameters" text NOT NULL CHECK ((JSON_VALID("parameters") OR "parameters" IS NULL)), "seed" bigint unsigned NOT NULL CHECK ("seed" >= 0), "threads" smallint unsigned NULL CHECK ("threads" >= 0), "max_forms" integer unsigned NULL CHECK ("max_forms" >= 0), "max_seconds" real NULL, "version" varchar(30) NOT NULL, "request" varchar(10) NOT NULL, "phase" varchar(100) NOT NULL, "phase_share" real NULL, "forms_found" integer unsigned NOT NULL CHECK ("forms_found" >= 0), "seconds_searched" real NOT NULL, "curve" text NOT NULL CHECK ((JSON_VALID("curve") OR "curve" IS NULL)), "stop_reason" varchar(30) NOT NULL, "log" text NOT NULL, "diagnosis" text NOT NULL CHECK ((JSON_VALID("diagnosis") OR "diagnosis" IS NULL)), "checkpoint_seconds" real NOT NULL, "code" text NULL CHECK ((JSON_VALID("code") OR "code" IS NULL)), "created_at" datetime NOT NULL, "started_at" datetime NULL, "bank_id" bigint NOT NULL REFERENCES "itembank_bank" ("id") DEFERRABLE INITIALLY DEFERRED, "blueprint_id" bigint NULL REFERENCES "assembly_blueprint" ("id") DEFERRABLE INITIALLY DEFERRED, "created_by_id" integer NULL REFERENCES "auth_user" ("id") DEFERRABLE INITIALLY DEFERRED, "pool_id" bigint NULL REFERENCES "itembank_pool" ("id") DEFERRABLE INITIALLY DEFERRED, "attained" text NOT NULL CHECK ((JSON_VALID("attained") OR "attained" IS NULL)));
INSERT INTO "assembly_run" VALUES
(1,'done',1,0,'elsewhere 1','2026-12-25 10:58:24.418','','2026-12-25 10:58:24.417530','{"length": 8, "max_overlap": 5, "max_exposure": 0.7, "max_deliveries": 100, "information": [{"theta": -1.0, "min": 1.5, "max": 4.5}, {"theta": 1.0, "min": 1.5}], "expected_score": [{"theta": 0.0, "min": 3.0, "max": 6.0}], "rules": [{"name": "every topic", "kind": "count", "each": "topic", "min": 1, "max": 4}, {"name": "one passage", "kind": "count", "what": "stimulus", "min": 1, "max": 1}, {"name": "time", "kind": "sum", "attribute": "time", "min": 380.0, "max": 560.0}, {"name": "not too hard", "kind": "mean", "where": "topic != \"gr\u00f6\u00dfe\"", "attribute": "difficulty", "max": 0.8}, {"name": "anchor", "kind": "include", "where": "id == \"Q10\""}, {"name": "leaked", "kind": "exclude", "where": "ID %in% c(\"Q11\")"}, {"name": "pair", "kind": "all-or-none", "where": "id in (\"Q12\", \"Q13\")"}, {"name": "one long item", "kind": "enemies", "where": "time >= 90"}, {"name": "two on a passage", "kind": "per-stimulus", "min": 2, "max": 2}, {"name": "easy first", "kind": "order", "attribute": "difficulty"}, {"name": "switched off", "kind": "count", "min": 9, "enabled": false}]}','spring',0,'auto','{}',1,1,12,NULL,'0.2.0','','',NULL,12,2.63671961000113697082e-01,'[[0.0, 0], [0.23, 0], [0.26, 12], [0.26, 12]]','target reached','2026-12-25 10:58:22 Method auto, seed 1, threads 1.
2026-12-25 10:58:22 Raw scores will not be comparable: at ability 0, a candidate''s expected score may differ by about 1.7 points or more from one form to another. Bound the expected score more closely there, or report abilities or equated scores and not raw ones.
2026-12-25 10:58:24 Found 12 forms in 0.3 s of search: target reached.
','{}',2.63671961000113697082e-01,NULL,'2026-12-25 10:58:22.630612','2026-12-25 10:58:22.683720',1,1,NULL,1,'{}'),
(2,'done',1,0,'elsewhere 1','2026-12-25 10:58:26.232','','2026-12-25 10:58:26.232372','{"length": 8, "max_overlap": 5, "max_exposure": 0.7, "max_deliveries": 100, "information": [{"theta": -1.0, "min": 1.5, "max": 4.5}, {"theta": 1.0, "min": 1.5}], "expected_score": [{"theta": 0.0, "min": 3.0, "max": 6.0}], "rules": [{"name": "every topic", "kind": "count", "each": "topic", "min": 1, "max": 4}, {"name": "one passage", "kind": "count", "what": "stimulus", "min": 1, "max": 1}, {"name": "time", "kind": "sum", "attribute": "time", "min": 380.0, "max": 560.0}, {"name": "not too hard", "kind": "mean", "where": "topic != \"gr\u00f6\u00dfe\"", "attribute": "difficulty", "max": 0.8}, {"name": "anchor", "kind": "include", "where": "id == \"Q10\""}, {"name": "leaked", "kind": "exclude", "where": "ID %in% c(\"Q11\")"}, {"name": "pair", "kind": "all-or-none", "where": "id in (\"Q12\", \"Q13\")"}, {"name": "one long item", "kind": "enemies", "where": "time >= 90"}, {"name": "two on a passage", "kind": "per-stimulus", "min": 2, "max": 2}, {"name": "easy first", "kind": "order", "attribute": "difficulty"}, {"name": "switched off", "kind": "count", "min": 9, "enabled": false}]}','spring',1,'auto','{}',1,1,6,NULL,'0.2.0','','',NULL,6,2.16314960000545397633e-02,'[[0.0, 0], [0.01, 0], [0.02, 6], [0.02, 6]]','target reached','2026-12-25 10:58:25 Method auto, seed 1, threads 1.
2026-12-25 10:58:25 New forms leave out items no longer active: 1.
2026-12-25 10:58:25 Raw scores will not be comparable: at ability 0, a candidate''s expected score may differ by about 2.6 points or more from one form to another. Bound the expected score more closely there, or report abilities or equated scores and not raw ones.
2026-12-25 10:58:26 Found 6 forms in 0.0 s of search: target reached.
','{}',2.16314960000545397633e-02,NULL,'2026-12-25 10:58:25.851637','2026-12-25 10:58:25.860415',1,1,NULL,1,'{}'),
(3,'done',1,0,'elsewhere 1','2026-12-25 10:58:27.092','','2026-12-25 10:58:27.090313','{"length": 4, "max_overlap": 2, "pass_mark": 0.25, "field_test": {"count": 1, "where": "batch == \"new\""}, "information": [{"theta": 0.0, "min": 0.8}, {"theta": 0.0, "max": 3.0, "where": "topic == \"algebra\""}], "rules": [{"name": "anchor", "kind": "include", "where": "id == \"E10\""}, {"name": "mixed", "kind": "shuffle"}]}','summer',0,'auto','{}',1,1,14,NULL,'0.2.0','','',NULL,14,1.47303179999994426907e-01,'[[0.0, 0], [0.02, 0], [0.15, 14], [0.15, 14]]','target reached','2026-12-25 10:58:26 Method auto, seed 1, threads 1.
2026-12-25 10:58:26 Raw scores will not be comparable: at ability 0, a candidate''s expected score may differ by about 1.6 points or more from one form to another. Have bounds suggested, or report abilities or equated scores and not raw ones.
2026-12-25 10:58:26 Found 14 forms in 0.1 s of search: target reached.
','{}',1.47303179999994426907e-01,NULL,'2026-12-25 10:58:26.426144','2026-12-25 10:58:26.435564',3,2,NULL,2,'{}'),
(4,'done',1,0,'elsewhere 1','2026-12-25 10:58:32.338','','2026-12-25 10:58:32.338354','{"length": 4, "max_overlap": 0, "max_shared_stimuli": 0, "forms": 3, "objective": {"kind": "maximin", "theta": [0.0]}}','best',0,'auto','{}',1,1,3,2.0,'0.2.0','','',NULL,3,2.89540476399986346223e+00,'[[0.0, 0], [0.03, 3], [0.32, 3], [0.6, 3], [0.8, 3], [1.0, 3], [1.34, 3], [1.54, 3], [1.75, 3], [1.95, 3], [2.17, 3], [2.89, 3], [2.9, 3], [2.9, 3]]','time up','2026-12-25 10:58:29 Method auto, seed 1, threads 1.
2026-12-25 10:58:29 Raw scores will not be comparable: at ability 0, a candidate''s expected score may differ by about 0.9 points or more from one form to another. Make the objective fair, or report abilities or equated scores and not raw ones.
2026-12-25 10:58:32 Found 3 forms in 2.9 s of search: time up.
','{}',2.89540476399986346223e+00,NULL,'2026-12-25 10:58:29.093733','2026-12-25 10:58:29.103143',3,3,NULL,3,'{"kind": "maximin", "value": 2.069880572179526, "bound": 2.0737856458689126, "gap": 0.00390507368938664, "curve": [[0.03, 1.7631401508968703, 2.0737856458689126], [0.6, 2.069880572179526, 2.0737856458689126]]}'),
(5,'done',1,0,'elsewhere 1','2026-12-25 10:58:33.298','','2026-12-25 10:58:33.298165','{"length": {"min": 2, "max": 3}, "max_overlap": 0, "uses": {"min": 1, "max": 1}, "forms": 3}','booklets',0,'auto','{}',1,1,3,NULL,'0.2.0','','',NULL,3,1.11792809999542441801e-02,'[[0.0, 0], [0.01, 3], [0.01, 3]]','target reached','2026-12-25 10:58:33 Method auto, seed 1, threads 1.
2026-12-25 10:58:33 Found 3 forms in 0.0 s of search: target reached.
','{}',1.11792809999542441801e-02,NULL,'2026-12-25 10:58:33.126511','2026-12-25 10:58:33.151212',4,4,NULL,4,'{}'),
(6,'done',1,0,'elsewhere 1','2026-12-25 10:58:34.918','','2026-12-25 10:58:34.917883','{"length": 4, "max_overlap": 2, "earlier_pools": ["spring"], "information": [{"theta": 0.0, "min": 1.0, "max": 3.5}]}','autumn',0,'auto','{}',1,1,8,NULL,'0.2.0','','',NULL,8,2.68813863999980640073e-01,'[[0.0, 0], [0.27, 8], [0.27, 8]]','target reached','2026-12-25 10:58:34 Method auto, seed 1, threads 1.
2026-12-25 10:58:34 Raw scores will not be comparable: at ability 0, a candidate''s expected score may differ by about 1.7 points or more from one form to another. Have bounds suggested, or report abilities or equated scores and not raw ones.
2026-12-25 10:58:34 Found 8 forms in 0.3 s of search: target reached.
','{}',2.68813863999980640073e-01,NULL,'2026-12-25 10:58:34.439591','2026-12-25 10:58:34.443590',1,5,NULL,5,'{}'),
(7,'done',1,0,'elsewhere 1','2026-12-25 10:58:35.313','','2026-12-25 10:58:35.313476','{"length": 4, "max_overlap": 2, "information": [{"theta": 0.0, "min": 1.0, "max": 3.5}]}','coded',0,'auto','{}',1,1,40,NULL,'0.2.0','','',NULL,40,4.08438519999663185444e-02,'[[0.0, 0], [0.01, 0], [0.04, 40], [0.04, 40]]','target reached','2026-12-25 10:58:35 Method auto, seed 1, threads 1.
2026-12-25 10:58:35 Raw scores will not be comparable: at ability -0.25, a candidate''s expected score may differ by about 1.8 points or more from one form to another. Have bounds suggested, or report abilities or equated scores and not raw ones.
2026-12-25 10:58:35 40 forms came from a code of degree 2 over GF(11), which holds about 374 valid forms.
2026-12-25 10:58:35 Found 40 forms in 0.0 s of search: target reached.
','{}',4.08438519999663185444e-02,NULL,'2026-12-25 10:58:35.013128','2026-12-25 10:58:35.027248',2,6,NULL,6,'{}'),
(8,'done',1,0,'elsewhere 1','2026-12-25 10:58:35.710','','2026-12-25 10:58:35.710352','{"length": 4, "max_overlap": 2, "information": [{"theta": 0.0, "min": 1.0, "max": 3.5}]}','linear',0,'auto','{}',1,1,8,NULL,'0.2.0','','',NULL,8,2.68567179999763538944e-02,'[[0.0, 0], [0.02, 0], [0.03, 8], [0.03, 8]]','target reached','2026-12-25 10:58:35 Method auto, seed 1, threads 1.
2026-12-25 10:58:35 Raw scores will not be comparable: at ability -0.25, a candidate''s expected score may differ by about 1.2 points or more from one form to another. Have bounds suggested, or report abilities or equated scores and not raw ones.
2026-12-25 10:58:35 8 forms came from a linear code of dimension 2 over GF(5), which holds about 25 valid forms.
2026-12-25 10:58:35 Found 8 forms in 0.0 s of search: target reached.
','{}',2.68567179999763538944e-02,NULL,'2026-12-25 10:58:35.362097','2026-12-25 10:58:35.376082',2,6,NULL,7,'{}'),
(9,'done',1,0,'elsewhere 1','2026-12-25 10:58:36.057','','2026-12-25 10:58:36.057232','{"length": 4, "max_overlap": 2, "information": [{"theta": 0.0, "min": 1.0, "max": 3.5}]}','deleted',0,'auto','{}',1,1,2,NULL,'0.2.0','','',NULL,2,1.62711905000037404533e-01,'[[0.0, 0], [0.16, 2], [0.16, 2]]','target reached','2026-12-25 10:58:35 Method auto, seed 1, threads 1.
2026-12-25 10:58:35 Found 2 forms in 0.2 s of search: target reached.
','{}',1.62711905000037404533e-01,NULL,'2026-12-25 10:58:35.730555','2026-12-25 10:58:35.739677',2,6,NULL,NULL,'{}'),
(10,'running',1,0,'elsewhere 1','2000-01-01 00:00:00','',NULL,'{"length": 8, "max_overlap": 5, "max_exposure": 0.7, "max_deliveries": 100, "information": [{"theta": -1.0, "min": 1.5, "max": 4.5}, {"theta": 1.0, "min": 1.5}], "expected_score": [{"theta": 0.0, "min": 3.0, "max": 6.0}], "rules": [{"name": "every topic", "kind": "count", "each": "topic", "min": 1, "max": 4}, {"name": "one passage", "kind": "count", "what": "stimulus", "min": 1, "max": 1}, {"name": "time", "kind": "sum", "attribute": "time", "min": 380.0, "max": 560.0}, {"name": "not too hard", "kind": "mean", "where": "topic != \"gr\u00f6\u00dfe\"", "attribute": "difficulty", "max": 0.8}, {"name": "anchor", "kind": "include", "where": "id == \"Q10\""}, {"name": "leaked", "kind": "exclude", "where": "ID %in% c(\"Q11\")"}, {"name": "pair", "kind": "all-or-none", "where": "id in (\"Q12\", \"Q13\")"}, {"name": "one long item", "kind": "enemies", "where": "time >= 90"}, {"name": "two on a passage", "kind": "per-stimulus", "min": 2, "max": 2}, {"name": "easy first", "kind": "order", "attribute": "difficulty"}, {"name": "switched off", "kind": "count", "min": 9, "enabled": false}]}','searching',0,'auto','{}',1,1,30,NULL,'0.2.0','','searching',NULL,5,6.85477699000102802528e-01,'[[0.0, 0], [0.62, 0], [0.64, 0], [0.65, 2], [0.67, 4], [0.69, 5]]','','2026-12-25 10:58:42 Method auto, seed 1, threads 1.
2026-12-25 10:58:42 Raw scores will not be comparable: at ability 0.25, a candidate''s expected score may differ by about 2.1 points or more from one form to another. Bound the expected score more closely there, or report abilities or equated scores and not raw ones.
','{}',6.85477699000102802528e-01,NULL,'2026-12-25 10:58:42.079122','2026-12-25 10:58:42.100566',1,1,NULL,9,'{}'),
(11,'running',1,0,'elsewhere 1','2000-01-01 00:00:00','',NULL,'{"length": 4, "max_overlap": 2, "earlier_pools": ["spring"], "information": [{"theta": 0.0, "min": 1.0, "max": 3.5}]}','autumn',1,'auto','{}',1,1,10,NULL,'0.2.0','','storing',0.0,10,1.99187338600006569322e+00,'[[0.0, 0], [1.44, 0], [1.48, 0], [1.8, 0], [1.98, 10], [1.99, 10], [1.99, 10]]','target reached','2026-12-25 10:58:48 Method auto, seed 1, threads 1.
2026-12-25 10:58:48 New forms leave out items no longer active: 1.
2026-12-25 10:58:48 Raw scores will not be comparable: at ability 0, a candidate''s expected score may differ by about 3 points or more from one form to another. Have bounds suggested, or report abilities or equated scores and not raw ones.
2026-12-25 10:58:48 New forms share at most 2 items with those of the pool "spring".
2026-12-25 10:58:51 Found 10 forms in 2.0 s of search: target reached.
','{}',1.99187338600006569322e+00,NULL,'2026-12-25 10:58:48.117952','2026-12-25 10:58:48.159411',1,5,NULL,5,'{}'),
(12,'queued',0,0,'',NULL,'',NULL,'{"length": 4, "max_overlap": 2, "information": [{"theta": 0.0, "min": 1.0, "max": 3.5}]}','waiting',0,'auto','{}',1,NULL,5,NULL,'0.2.0','','',NULL,0,0.0,'[]','','','{}',0.0,NULL,'2026-12-25 10:58:51.919296',NULL,2,6,1,NULL,'{}'),
(13,'failed',1,0,'elsewhere 1','2026-12-25 10:58:52.556','Proved impossible: no form can meet this blueprint.

The conflict:
  - Rule "too many" asks for at least 5 items where topic is algebra; 11 are active and calibrated (1 more is retired).
  - A form has 4 items.
  That takes at least 5 items.

Any one of these changes is enough:
  - Raise the length from 4 to 5. That leaves room for up to 2 forms with no item in common.
  - Lower the minimum of rule "too many" from 5 to 4. That leaves room for up to 2 forms with no item in common.','2026-12-25 10:58:52.550623','{"length": 4, "max_overlap": 2, "information": [{"theta": 0.0, "min": 1.0, "max": 3.5}], "rules": [{"name": "too many", "kind": "count", "where": "topic == \"algebra\"", "min": 5}]}','never',0,'auto','{}',1,2,5,NULL,'0.2.0','','',NULL,0,0.0,'[]','','2026-12-25 10:58:52 Method auto, seed 1, threads 2.
','{"verdict": "impossible", "headline": "Proved impossible: no form can meet this blueprint.", "conflicts": [{"keys": ["rules.0", "length"], "demands": [{"key": "rules.0", "text": "Rule \"too many\" asks for at least 5 items where topic is algebra; 11 are active and calibrated (1 more is retired)."}, {"key": "length", "text": "A form has 4 items."}], "finding": "That takes at least 5 items.", "minimal": true}], "changes": [{"text": "Raise the length from 4 to 5. That leaves room for up to 2 forms with no item in common.", "edits": [{"key": "length", "field": "length", "old": 4, "new": 5}]}, {"text": "Lower the minimum of rule \"too many\" from 5 to 4. That leaves room for up to 2 forms with no item in common.", "edits": [{"key": "rules.0", "field": "min", "old": 5, "new": 4}]}], "room": null, "warnings": [], "form": [], "implausible_items": [], "message": "Proved impossible: no form can meet this blueprint.\n\nThe conflict:\n  - Rule \"too many\" asks for at least 5 items where topic is algebra; 11 are active and calibrated (1 more is retired).\n  - A form has 4 items.\n  That takes at least 5 items.\n\nAny one of these changes is enough:\n  - Raise the length from 4 to 5. That leaves room for up to 2 forms with no item in common.\n  - Lower the minimum of rule \"too many\" from 5 to 4. That leaves room for up to 2 forms with no item in common."}',0.0,NULL,'2026-12-25 10:58:52.090038','2026-12-25 10:58:52.131279',1,7,NULL,NULL,'{}'),
(14,'done',1,0,'elsewhere 1','2026-12-25 10:58:56.605','','2026-12-25 10:58:56.605070','{"length": 4, "max_overlap": 2, "information": [{"theta": 0.0, "min": 1.0, "max": 3.5}]}','unswept',0,'auto','{}',1,1,4,NULL,'0.2.0','','',NULL,4,8.83594130999995286401e-01,'[[0.0, 0], [0.05, 0], [0.7, 1], [0.88, 4], [0.88, 4]]','target reached','2026-12-25 10:58:55 Method auto, seed 1, threads 1.
2026-12-25 10:58:55 Raw scores will not be comparable: at ability -0.25, a candidate''s expected score may differ by about 0.9 points or more from one form to another. Have bounds suggested, or report abilities or equated scores and not raw ones.
2026-12-25 10:58:56 Found 4 forms in 0.9 s of search: target reached.
','{}',8.83594130999995286401e-01,NULL,'2026-12-25 10:58:55.236417','2026-12-25 10:58:55.271241',2,6,NULL,10,'{}'),
(15,'done',1,0,'elsewhere 1','2026-12-25 10:58:58.058','','2026-12-25 10:58:58.050593','{"length": 4, "max_overlap": 2, "information": [{"theta": 0.0, "min": 1.0, "max": 3.5}]}','unwanted',0,'auto','{}',1,1,2,NULL,'0.2.0','','',NULL,2,7.4430578299995886482e-01,'[[0.0, 0], [0.01, 0], [0.73, 1], [0.74, 2], [0.74, 2]]','target reached','2026-12-25 10:58:56 Method auto, seed 1, threads 1.
2026-12-25 10:58:57 Found 2 forms in 0.7 s of search: target reached.
','{}',7.4430578299995886482e-01,NULL,'2026-12-25 10:58:56.722414','2026-12-25 10:58:56.768281',2,6,NULL,11,'{}'),
(16,'queued',0,0,'','2000-01-01 00:00:00','',NULL,'{"length": 4, "max_overlap": 2, "information": [{"theta": 0.0, "min": 1.0, "max": 3.5}]}','queued',0,'auto','{}',1,NULL,3,NULL,'0.2.0','','',NULL,0,0.0,'[]','','','{}',0.0,NULL,'2026-12-25 10:58:59.297618',NULL,2,6,1,NULL,'{}');
CREATE TABLE "assembly_sharedstep" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "kind" varchar(10) NOT NULL, "attempt" integer unsigned NOT NULL CHECK ("attempt" >= 0), "cluster" varchar(300) NOT NULL, "common" BLOB NOT NULL, "job_id" bigint NULL REFERENCES "assembly_job" ("id") DEFERRABLE INITIALLY DEFERRED, "run_id" bigint NULL REFERENCES "assembly_run" ("id") DEFERRABLE INITIALLY DEFERRED);
CREATE TABLE "assembly_worker" ("process" varchar(300) NOT NULL PRIMARY KEY, "cluster" varchar(300) NOT NULL, "busy" bool NOT NULL, "heartbeat_at" datetime NOT NULL);
CREATE TABLE "auth_group" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "name" varchar(150) NOT NULL UNIQUE);
INSERT INTO "auth_group" VALUES
(1,'Item writers'),(2,'Reviewers'),(3,'Coordinators');
CREATE TABLE "auth_group_permissions" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "group_id" integer NOT NULL REFERENCES "auth_group" ("id") DEFERRABLE INITIALLY DEFERRED, "permission_id" integer NOT NULL REFERENCES "auth_permission" ("id") DEFERRABLE INITIALLY DEFERRED);
INSERT INTO "auth_group_permissions" VALUES
(1,1,37),(2,1,38),(3,1,8),(4,1,40),(5,1,45),(6,1,14),(7,1,15),(8,1,48),(9,1,17),(10,1,46),(11,2,37),(12,2,38),(13,2,8),
(14,2,40),(15,2,45),(16,2,14),(17,2,15),(18,2,48),(19,2,17),(20,2,18),(21,2,19),(22,2,46),(23,3,4),(24,3,5),(25,3,6),
(26,3,7),(27,3,8),(28,3,9),(29,3,14),(30,3,15),(31,3,16),(32,3,17),(33,3,18),(34,3,19),(35,3,21),(36,3,22),(37,3,23),
(38,3,24),(39,3,25),(40,3,26),(41,3,27),(42,3,29),(43,3,31),(44,3,32),(45,3,37),(46,3,38),(47,3,39),(48,3,40),(49,3,45),
(50,3,46),(51,3,47),(52,3,48),(53,3,49),(54,3,50),(55,3,51),(56,3,52),(57,3,53),(58,3,62),(59,3,63),(60,3,65);
CREATE TABLE "auth_permission" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "content_type_id" integer NOT NULL REFERENCES "django_content_type" ("id") DEFERRABLE INITIALLY DEFERRED, "codename" varchar(100) NOT NULL, "name" varchar(255) NOT NULL);
INSERT INTO "auth_permission" VALUES
(1,3,'add_form','Can add form'),(2,3,'change_form','Can change form'),(3,3,'delete_form','Can delete form'),
(4,3,'view_form','Can view form'),(5,4,'add_bank','Can add bank'),(6,4,'change_bank','Can change bank'),
(7,4,'delete_bank','Can delete bank'),(8,4,'view_bank','Can view bank'),
(9,4,'export_bank','Can export bank, with its keys'),(10,5,'add_historicalstimulus','Can add historical stimulus'),
(11,5,'change_historicalstimulus','Can change historical stimulus'),
(12,5,'delete_historicalstimulus','Can delete historical stimulus'),
(13,5,'view_historicalstimulus','Can view historical stimulus'),(14,6,'add_item','Can add item'),
(15,6,'change_item','Can change item'),(16,6,'delete_item','Can delete item'),(17,6,'view_item','Can view item'),
(18,6,'activate_item','Can activate item'),(19,6,'retire_item','Can retire item'),(20,8,'add_pool','Can add pool'),
(21,8,'change_pool','Can change pool'),(22,8,'delete_pool','Can delete pool'),(23,8,'view_pool','Can view pool'),
(24,8,'publish_pool','Can publish pool'),(25,8,'export_pool','Can export pool'),
(26,9,'add_deliverytoken','Can add delivery token'),(27,9,'change_deliverytoken','Can change delivery token'),
(28,9,'delete_deliverytoken','Can delete delivery token'),(29,9,'view_deliverytoken','Can view delivery token'),
(30,10,'add_assignment','Can add assignment'),(31,10,'view_assignment','Can view assignment'),
(32,10,'void_assignment','Can void assignment'),(33,11,'add_poolitem','Can add pool item'),
(34,11,'change_poolitem','Can change pool item'),(35,11,'delete_poolitem','Can delete pool item'),
(36,11,'view_poolitem','Can view pool item'),(37,12,'add_stimulus','Can add stimulus'),
(38,12,'change_stimulus','Can change stimulus'),(39,12,'delete_stimulus','Can delete stimulus'),
(40,12,'view_stimulus','Can view stimulus'),(41,13,'add_historicalitem','Can add historical item'),
(42,13,'change_historicalitem','Can change historical item'),
(43,13,'delete_historicalitem','Can delete historical item'),(44,13,'view_historicalitem','Can view historical item'),
(45,15,'add_image','Can add image'),(46,15,'change_image','Can change image'),(47,15,'delete_image','Can delete image'),
(48,15,'view_image','Can view image'),(49,16,'view_auditentry','Can view audit log entry'),
(50,27,'add_blueprint','Can add blueprint'),(51,27,'change_blueprint','Can change blueprint'),
(52,27,'delete_blueprint','Can delete blueprint'),(53,27,'view_blueprint','Can view blueprint'),
(54,28,'add_bound','Can add bound'),(55,28,'change_bound','Can change bound'),(56,28,'delete_bound','Can delete bound'),
(57,28,'view_bound','Can view bound'),(58,30,'add_rule','Can add rule'),(59,30,'change_rule','Can change rule'),
(60,30,'delete_rule','Can delete rule'),(61,30,'view_rule','Can view rule'),(62,1,'add_run','Can add run'),
(63,1,'change_run','Can change run'),(64,1,'delete_run','Can delete run'),(65,1,'view_run','Can view run'),
(66,34,'add_logentry','Can add log entry'),(67,34,'change_logentry','Can change log entry'),
(68,34,'delete_logentry','Can delete log entry'),(69,34,'view_logentry','Can view log entry'),
(70,35,'add_permission','Can add permission'),(71,35,'change_permission','Can change permission'),
(72,35,'delete_permission','Can delete permission'),(73,35,'view_permission','Can view permission'),
(74,36,'add_group','Can add group'),(75,36,'change_group','Can change group'),(76,36,'delete_group','Can delete group'),
(77,36,'view_group','Can view group'),(78,37,'add_user','Can add user'),(79,37,'change_user','Can change user'),
(80,37,'delete_user','Can delete user'),(81,37,'view_user','Can view user'),
(82,38,'add_contenttype','Can add content type'),(83,38,'change_contenttype','Can change content type'),
(84,38,'delete_contenttype','Can delete content type'),(85,38,'view_contenttype','Can view content type'),
(86,39,'add_session','Can add session'),(87,39,'change_session','Can change session'),
(88,39,'delete_session','Can delete session'),(89,39,'view_session','Can view session'),
(90,40,'add_accessattempt','Can add access attempt'),(91,40,'change_accessattempt','Can change access attempt'),
(92,40,'delete_accessattempt','Can delete access attempt'),(93,40,'view_accessattempt','Can view access attempt'),
(94,41,'add_accesslog','Can add access log'),(95,41,'change_accesslog','Can change access log'),
(96,41,'delete_accesslog','Can delete access log'),(97,41,'view_accesslog','Can view access log'),
(98,42,'add_accessfailurelog','Can add access failure'),(99,42,'change_accessfailurelog','Can change access failure'),
(100,42,'delete_accessfailurelog','Can delete access failure'),
(101,42,'view_accessfailurelog','Can view access failure'),
(102,43,'add_accessattemptexpiration','Can add access attempt expiration'),
(103,43,'change_accessattemptexpiration','Can change access attempt expiration'),
(104,43,'delete_accessattemptexpiration','Can delete access attempt expiration'),
(105,43,'view_accessattemptexpiration','Can view access attempt expiration'),
(106,44,'add_schedule','Can add Scheduled task'),(107,44,'change_schedule','Can change Scheduled task'),
(108,44,'delete_schedule','Can delete Scheduled task'),(109,44,'view_schedule','Can view Scheduled task'),
(110,45,'add_task','Can add Task'),(111,45,'change_task','Can change Task'),(112,45,'delete_task','Can delete Task'),
(113,45,'view_task','Can view Task'),(114,46,'add_failure','Can add Failed task'),
(115,46,'change_failure','Can change Failed task'),(116,46,'delete_failure','Can delete Failed task'),
(117,46,'view_failure','Can view Failed task'),(118,47,'add_success','Can add Successful task'),
(119,47,'change_success','Can change Successful task'),(120,47,'delete_success','Can delete Successful task'),
(121,47,'view_success','Can view Successful task'),(122,48,'add_ormq','Can add Queued task'),
(123,48,'change_ormq','Can change Queued task'),(124,48,'delete_ormq','Can delete Queued task'),
(125,48,'view_ormq','Can view Queued task');
CREATE TABLE "auth_user" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "password" varchar(128) NOT NULL, "last_login" datetime NULL, "is_superuser" bool NOT NULL, "username" varchar(150) NOT NULL UNIQUE, "last_name" varchar(150) NOT NULL, "email" varchar(254) NOT NULL, "is_staff" bool NOT NULL, "is_active" bool NOT NULL, "date_joined" datetime NOT NULL, "first_name" varchar(150) NOT NULL);
INSERT INTO "auth_user" VALUES
(1,'pbkdf2_sha256$1000000$EJCVWfkwPKUat2TjAWm6x8$2/ynX94bVvYyF7jFQXxPDtGOqkz8BChQ5FajedGlqXo=','2026-12-25 10:59:07.566003',0,'ana','','',1,1,'2026-12-25 10:58:18.498065',''),
(2,'pbkdf2_sha256$1000000$EJo7mKf9vtjlAfGHI3lfUh$jAuhedCFV1S5UvSjHiUhzhNc5uXYhPQ5htPMEI/HXi0=','2026-12-25 10:59:03.205849',0,'wim','','',1,1,'2026-12-25 10:58:33.371561',''),
(3,'pbkdf2_sha256$1000000$cerITbLIfKHDsV7uNQnR3P$Mgk+NPjExpOEpwEZavY0Nj+/m9Rc1rp2nyA5ZhtnQhc=','2026-12-25 10:59:02.983245',0,'rita','','',1,1,'2026-12-25 10:58:34.124931','');
CREATE TABLE "auth_user_groups" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "user_id" integer NOT NULL REFERENCES "auth_user" ("id") DEFERRABLE INITIALLY DEFERRED, "group_id" integer NOT NULL REFERENCES "auth_group" ("id") DEFERRABLE INITIALLY DEFERRED);
INSERT INTO "auth_user_groups" VALUES
(1,1,3),(2,2,1),(3,3,2);
CREATE TABLE "auth_user_user_permissions" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "user_id" integer NOT NULL REFERENCES "auth_user" ("id") DEFERRABLE INITIALLY DEFERRED, "permission_id" integer NOT NULL REFERENCES "auth_permission" ("id") DEFERRABLE INITIALLY DEFERRED);
CREATE TABLE "axes_accessattempt" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "user_agent" varchar(255) NOT NULL, "ip_address" char(39) NULL, "username" varchar(255) NULL, "http_accept" varchar(1025) NOT NULL, "path_info" varchar(255) NOT NULL, "attempt_time" datetime NOT NULL, "get_data" text NOT NULL, "post_data" text NOT NULL, "failures_since_start" integer unsigned NOT NULL CHECK ("failures_since_start" >= 0));
CREATE TABLE "axes_accessattemptexpiration" ("access_attempt_id" integer NOT NULL PRIMARY KEY REFERENCES "axes_accessattempt" ("id") DEFERRABLE INITIALLY DEFERRED, "expires_at" datetime NOT NULL);
CREATE TABLE "axes_accessfailurelog" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "user_agent" varchar(255) NOT NULL, "ip_address" char(39) NULL, "username" varchar(255) NULL, "http_accept" varchar(1025) NOT NULL, "path_info" varchar(255) NOT NULL, "attempt_time" datetime NOT NULL, "locked_out" bool NOT NULL);
CREATE TABLE "axes_accesslog" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "user_agent" varchar(255) NOT NULL, "ip_address" char(39) NULL, "username" varchar(255) NULL, "http_accept" varchar(1025) NOT NULL, "path_info" varchar(255) NOT NULL, "attempt_time" datetime NOT NULL, "logout_time" datetime NULL, "session_hash" varchar(64) NOT NULL);
CREATE TABLE "django_admin_log" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "object_id" text NULL, "object_repr" varchar(200) NOT NULL, "action_flag" smallint unsigned NOT NULL CHECK ("action_flag" >= 0), "change_message" text NOT NULL, "content_type_id" integer NULL REFERENCES "django_content_type" ("id") DEFERRABLE INITIALLY DEFERRED, "user_id" integer NOT NULL REFERENCES "auth_user" ("id") DEFERRABLE INITIALLY DEFERRED, "action_time" datetime NOT NULL);
INSERT INTO "django_admin_log" VALUES
(1,'2','summer',2,'Form 14: E12 at position 2 was replaced by E17 at position 2. The pool has been verified again.',8,1,'2026-12-25 10:58:27.600715'),
(2,'2','summer',2,'Saved the wording of the print pack.',8,1,'2026-12-25 10:58:28.736378'),
(3,'2','summer',2,'3 edits were accepted. Candidates from now on get revision 2. Keys are corrected for 3 sittings. Have the delivery system mark them again.',8,1,'2026-12-25 10:58:28.835879'),
(4,'3','best',2,'Form 1: E11 at position 1 was replaced by E14 at position 1. The pool has been verified again.',8,1,'2026-12-25 10:58:32.706437'),
(5,'10','unswept',2,'Item P10 is blocked in this pool. This holds from now on in unswept, whose forms a worker is counting. 0 candidates are affected. Extend this pool to top it up: unswept.',8,1,'2026-12-25 10:58:58.870497'),
(6,'11','unwanted',3,'',8,1,'2026-12-25 10:58:59.235557');
CREATE TABLE "django_content_type" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "app_label" varchar(100) NOT NULL, "model" varchar(100) NOT NULL);
INSERT INTO "django_content_type" VALUES
(1,'assembly','run'),(2,'assembly','overview'),(3,'itembank','form'),(4,'itembank','bank'),
(5,'itembank','historicalstimulus'),(6,'itembank','item'),(7,'itembank','membership'),(8,'itembank','pool'),
(9,'itembank','deliverytoken'),(10,'itembank','assignment'),(11,'itembank','poolitem'),(12,'itembank','stimulus'),
(13,'itembank','historicalitem'),(14,'itembank','upload'),(15,'itembank','image'),(16,'itembank','auditentry'),
(17,'itembank','frozencontent'),(18,'itembank','frozenimage'),(19,'itembank','frozenstimulus'),
(20,'itembank','imagefile'),(21,'itembank','pendingexposure'),(22,'itembank','reservation'),(23,'itembank','comment'),
(24,'itembank','proposedchange'),(25,'assembly','origin'),(26,'assembly','worker'),(27,'assembly','blueprint'),
(28,'assembly','bound'),(29,'assembly','job'),(30,'assembly','rule'),(31,'assembly','checkpoint'),
(32,'assembly','sharedstep'),(33,'assembly','part'),(34,'admin','logentry'),(35,'auth','permission'),
(36,'auth','group'),(37,'auth','user'),(38,'contenttypes','contenttype'),(39,'sessions','session'),
(40,'axes','accessattempt'),(41,'axes','accesslog'),(42,'axes','accessfailurelog'),
(43,'axes','accessattemptexpiration'),(44,'django_q','schedule'),(45,'django_q','task'),(46,'django_q','failure'),
(47,'django_q','success'),(48,'django_q','ormq');
CREATE TABLE "django_migrations" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "app" varchar(255) NOT NULL, "name" varchar(255) NOT NULL, "applied" datetime NOT NULL);
INSERT INTO "django_migrations" VALUES
(1,'contenttypes','0001_initial','2026-12-25 10:57:51.364853'),(2,'auth','0001_initial','2026-12-25 10:57:51.392333'),
(3,'admin','0001_initial','2026-12-25 10:57:51.424171'),
(4,'admin','0002_logentry_remove_auto_add','2026-12-25 10:57:51.477462'),
(5,'admin','0003_logentry_add_action_flag_choices','2026-12-25 10:57:51.524429'),
(6,'itembank','0001_initial','2026-12-25 10:57:53.662723'),(7,'assembly','0001_initial','2026-12-25 10:57:55.952548'),
(8,'assembly','0002_stages_and_rule_kinds','2026-12-25 10:57:56.301145'),
(9,'assembly','0003_pass_mark_and_bound_conditions','2026-12-25 10:57:56.566850'),
(10,'assembly','0004_exam_day','2026-12-25 10:57:57.378948'),
(11,'assembly','0005_few_forms','2026-12-25 10:57:59.974440'),
(12,'assembly','0006_field_test','2026-12-25 10:58:00.270282'),
(13,'contenttypes','0002_remove_content_type_name','2026-12-25 10:58:00.690802'),
(14,'auth','0002_alter_permission_name_max_length','2026-12-25 10:58:00.960058'),
(15,'auth','0003_alter_user_email_max_length','2026-12-25 10:58:01.141445'),
(16,'auth','0004_alter_user_username_opts','2026-12-25 10:58:01.227314'),
(17,'auth','0005_alter_user_last_login_null','2026-12-25 10:58:01.314795'),
(18,'auth','0006_require_contenttypes_0002','2026-12-25 10:58:01.336754'),
(19,'auth','0007_alter_validators_add_error_messages','2026-12-25 10:58:01.418198'),
(20,'auth','0008_alter_user_username_max_length','2026-12-25 10:58:01.540262'),
(21,'auth','0009_alter_user_last_name_max_length','2026-12-25 10:58:01.660979'),
(22,'auth','0010_alter_group_name_max_length','2026-12-25 10:58:01.964482'),
(23,'auth','0011_update_proxy_permissions','2026-12-25 10:58:02.262191'),
(24,'auth','0012_alter_user_first_name_max_length','2026-12-25 10:58:02.396891'),
(25,'axes','0001_initial','2026-12-25 10:58:02.430501'),
(26,'axes','0002_auto_20151217_2044','2026-12-25 10:58:03.020657'),
(27,'axes','0003_auto_20160322_0929','2026-12-25 10:58:03.239095'),
(28,'axes','0004_auto_20181024_1538','2026-12-25 10:58:03.436476'),
(29,'axes','0005_remove_accessattempt_trusted','2026-12-25 10:58:03.486181'),
(30,'axes','0006_remove_accesslog_trusted','2026-12-25 10:58:03.566600'),
(31,'axes','0007_alter_accessattempt_unique_together','2026-12-25 10:58:03.878142'),
(32,'axes','0008_accessfailurelog','2026-12-25 10:58:03.910099'),
(33,'axes','0009_add_session_hash','2026-12-25 10:58:03.982164'),
(34,'axes','0010_accessattemptexpiration','2026-12-25 10:58:04.001872'),
(35,'django_q','0001_initial','2026-12-25 10:58:04.099794'),
(36,'django_q','0002_auto_20150630_1624','2026-12-25 10:58:04.213112'),
(37,'django_q','0003_auto_20150708_1326','2026-12-25 10:58:04.422763'),
(38,'django_q','0004_auto_20150710_1043','2026-12-25 10:58:04.509357'),
(39,'django_q','0005_auto_20150718_1506','2026-12-25 10:58:04.608846'),
(40,'django_q','0006_auto_20150805_1817','2026-12-25 10:58:04.704791'),
(41,'django_q','0007_ormq','2026-12-25 10:58:04.727447'),
(42,'django_q','0008_auto_20160224_1026','2026-12-25 10:58:04.764956'),
(43,'django_q','0009_auto_20171009_0915','2026-12-25 10:58:04.895254'),
(44,'django_q','0010_auto_20200610_0856','2026-12-25 10:58:05.116686'),
(45,'django_q','0011_auto_20200628_1055','2026-12-25 10:58:05.191696'),
(46,'django_q','0012_auto_20200702_1608','2026-12-25 10:58:05.220933'),
(47,'django_q','0013_task_attempt_count','2026-12-25 10:58:05.309160'),
(48,'django_q','0014_schedule_cluster','2026-12-25 10:58:05.353659'),
(49,'django_q','0015_alter_schedule_schedule_type','2026-12-25 10:58:05.442869'),
(50,'django_q','0016_schedule_intended_date_kwarg','2026-12-25 10:58:05.482823'),
(51,'django_q','0017_task_cluster_alter','2026-12-25 10:58:05.645628'),
(52,'django_q','0018_task_success_index','2026-12-25 10:58:05.689709'),
(53,'django_q','0019_alter_task_options_alter_ormq_key_alter_ormq_lock_and_more','2026-12-25 10:58:06.246227'),
(54,'itembank','0002_mean_form','2026-12-25 10:58:07.594433'),
(55,'itembank','0003_exam_day','2026-12-25 10:58:13.315771'),
(56,'itembank','0004_freeze_pools','2026-12-25 10:58:13.975795'),
(57,'itembank','0005_few_forms','2026-12-25 10:58:14.957403'),
(58,'itembank','0006_compact_memberships','2026-12-25 10:58:15.146692'),
(59,'itembank','0007_restrict_deleting_forms','2026-12-25 10:58:15.375727'),
(60,'itembank','0008_review_and_field_test','2026-12-25 10:58:17.478195'),
(61,'itembank','0009_authors','2026-12-25 10:58:17.774400'),(62,'sessions','0001_initial','2026-12-25 10:58:17.802543');
CREATE TABLE "django_q_ormq" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "key" varchar(100) NOT NULL, "payload" text NOT NULL, "lock" datetime NULL);
INSERT INTO "django_q_ormq" VALUES
(6,'release','gAWVDQEAAAAAAAB9lCiMAmlklIwgZGYxNDJlNzU5ZGQ4NDcxYWE4ZWE4NjMwMDYwODllYTOUjARuYW1llIwbbW9ja2luZ2JpcmQtYmx1ZS13aGl0ZS1kaWV0lIwEZnVuY5SMFWFzc2VtYmx5LnRhc2tzLmRvX2pvYpSMBGFyZ3OUSwaFlIwEc2F2ZZSJjAthY2tfZmFpbHVyZZSIjAd0aW1lb3V0lEr_____jAZrd2FyZ3OUfZSMB3N0YXJ0ZWSUjAhkYXRldGltZZSMCGRhdGV0aW1llJOUQwoH6gwZCjo6CTItlGgPjAh0aW1lem9uZZSTlGgPjAl0aW1lZGVsdGGUk5RLAEsASwCHlFKUhZRSlIaUUpR1Lg:1xh30k:icG9gQ0Af2vjGvrPSqec_b7oIi2bt3ymvzhrPIUmlJs','2000-01-01 00:00:00'),
(7,'release','gAWVCgEAAAAAAAB9lCiMAmlklIwgNDJjNTBlZDM3OTcxNDRmNDhkM2NiOWZkYjVhN2M3YmWUjARuYW1llIwYaGFycnktcmVkLXdpbGxpYW0tam9obm55lIwEZnVuY5SMFWFzc2VtYmx5LnRhc2tzLmRvX2pvYpSMBGFyZ3OUSweFlIwEc2F2ZZSJjAthY2tfZmFpbHVyZZSIjAd0aW1lb3V0lEr_____jAZrd2FyZ3OUfZSMB3N0YXJ0ZWSUjAhkYXRldGltZZSMCGRhdGV0aW1llJOUQwoH6gwZCjo6Cxr_lGgPjAh0aW1lem9uZZSTlGgPjAl0aW1lZGVsdGGUk5RLAEsASwCHlFKUhZRSlIaUUpR1Lg:1xh30k:TRSoTh0TNejsEgKci4g0BYEN3KBHF5yiCuFm23zAldY','2000-01-01 00:00:00'),
(8,'release','gAWVCgEAAAAAAAB9lCiMAmlklIwgZTlmZmMyYWRjNDFkNGNlM2E5MzNhOWQ1YmY4ZDQ2MTCUjARuYW1llIwYbGltYS1sYW1wLXVuZHJlc3MtaW5kaWdvlIwEZnVuY5SMFWFzc2VtYmx5LnRhc2tzLmRvX2pvYpSMBGFyZ3OUSwiFlIwEc2F2ZZSJjAthY2tfZmFpbHVyZZSIjAd0aW1lb3V0lEr_____jAZrd2FyZ3OUfZSMB3N0YXJ0ZWSUjAhkYXRldGltZZSMCGRhdGV0aW1llJOUQwoH6gwZCjo6DQBglGgPjAh0aW1lem9uZZSTlGgPjAl0aW1lZGVsdGGUk5RLAEsASwCHlFKUhZRSlIaUUpR1Lg:1xh30k:O08pJKefs-zlt6vqvZ1W2FRp6tXF-gjeGUdQ7OIiycM','2000-01-01 00:00:00'),
(9,'release','gAWVBwEAAAAAAAB9lCiMAmlklIwgOTc2MzdhNDE2YjU3NDQ5MmFhYTBmZGQ5MDg5ZjU0ZmOUjARuYW1llIwVc291dGgtdmVnYW4tY3VwLWVuZW15lIwEZnVuY5SMFWFzc2VtYmx5LnRhc2tzLmRvX2pvYpSMBGFyZ3OUSwmFlIwEc2F2ZZSJjAthY2tfZmFpbHVyZZSIjAd0aW1lb3V0lEr_____jAZrd2FyZ3OUfZSMB3N0YXJ0ZWSUjAhkYXRldGltZZSMCGRhdGV0aW1llJOUQwoH6gwZCjo6Doq2lGgPjAh0aW1lem9uZZSTlGgPjAl0aW1lZGVsdGGUk5RLAEsASwCHlFKUhZRSlIaUUpR1Lg:1xh30k:tL_lI0QaoMgpxyoOl7LD8HdThzR4DefGgZQJGEB2UFU','2000-01-01 00:00:00'),
(10,'release','gAWVDwEAAAAAAAB9lCiMAmlklIwgNzI0M2I2NTViNTQ1NDU2NTlmMDRiODc3NTIyMzE2MzKUjARuYW1llIwdc3ByaW5nLXNwYWdoZXR0aS1nbHVjb3NlLWdvbGaUjARmdW5jlIwVYXNzZW1ibHkudGFza3MuZG9fam9ilIwEYXJnc5RLCoWUjARzYXZllImMC2Fja19mYWlsdXJllIiMB3RpbWVvdXSUSv____-MBmt3YXJnc5R9lIwHc3RhcnRlZJSMCGRhdGV0aW1llIwIZGF0ZXRpbWWUk5RDCgfqDBkKOjsC2ZaUaA-MCHRpbWV6b25llJOUaA-MCXRpbWVkZWx0YZSTlEsASwBLAIeUUpSFlFKUhpRSlHUu:1xh30l:69yLHOMiEjj7p8gJILiIOhNMqU20x4ltIxDCqK9O5VM','2000-01-01 00:00:00'),
(11,'release','gAWVDAEAAAAAAAB9lCiMAmlklIwgNGNlOWIyMjMzMzUyNDJiNmI4YTE0MTY5MDZmYzg4MWKUjARuYW1llIwaZG9uLW11cHBldC1kZWxhd2FyZS1qZXJzZXmUjARmdW5jlIwVYXNzZW1ibHkudGFza3MuZG9fcnVulIwEYXJnc5RLEIWUjARzYXZllImMC2Fja19mYWlsdXJllIiMB3RpbWVvdXSUSv____-MBmt3YXJnc5R9lIwHc3RhcnRlZJSMCGRhdGV0aW1llIwIZGF0ZXRpbWWUk5RDCgfqDBkKOjsFL7aUaA-MCHRpbWV6b25llJOUaA-MCXRpbWVkZWx0YZSTlEsASwBLAIeUUpSFlFKUhpRSlHUu:1xh30l:ddXcguPqm_NnVjl_ZKoYmD70uNUaZmQqHyIm9y_cCjI','2000-01-01 00:00:00');
CREATE TABLE "django_q_schedule" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "func" varchar(256) NOT NULL, "hook" varchar(256) NULL, "args" text NULL, "kwargs" text NULL, "repeats" integer NOT NULL, "next_run" datetime NULL, "task" varchar(100) NULL, "name" varchar(100) NULL, "minutes" smallint unsigned NULL CHECK ("minutes" >= 0), "cron" varchar(100) NULL, "cluster" varchar(100) NULL, "schedule_type" varchar(2) NOT NULL, "intended_date_kwarg" varchar(100) NULL);
CREATE TABLE "django_q_task" ("name" varchar(100) NOT NULL, "func" varchar(256) NOT NULL, "hook" varchar(256) NULL, "args" text NULL, "kwargs" text NULL, "result" text NULL, "started" datetime NOT NULL, "stopped" datetime NOT NULL, "success" bool NOT NULL, "id" varchar(32) NOT NULL PRIMARY KEY, "group" varchar(100) NULL, "attempt_count" integer NOT NULL, "cluster" varchar(100) NULL);
CREATE TABLE "django_session" ("session_key" varchar(40) NOT NULL PRIMARY KEY, "session_data" text NOT NULL, "expire_date" datetime NOT NULL);
CREATE TABLE "itembank_assignment" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "candidate" varchar(200) NOT NULL, "attempt" integer unsigned NOT NULL CHECK ("attempt" >= 0), "offline" bool NOT NULL, "created_at" datetime NOT NULL, "form_id" bigint NOT NULL REFERENCES "itembank_form" ("id") DEFERRABLE INITIALLY DEFERRED, "pool_id" bigint NOT NULL REFERENCES "itembank_pool" ("id") DEFERRABLE INITIALLY DEFERRED, "revision" integer unsigned NOT NULL CHECK ("revision" >= 0), CONSTRAINT "itembank_assignment_unique" UNIQUE ("pool_id", "candidate", "attempt"));
INSERT INTO "itembank_assignment" VALUES
(1,'ada',1,0,'2026-12-25 10:58:25.608118',1,1,1),(2,'björn',1,0,'2026-12-25 10:58:25.720990',2,1,1),
(3,'chen',1,1,'2026-12-25 10:58:25.797335',5,1,1),(4,'eve',1,0,'2026-12-25 10:58:27.690562',19,2,1),
(5,'farid',1,0,'2026-12-25 10:58:27.690562',20,2,1),(7,'gita',1,1,'2026-12-25 10:58:28.225274',22,2,1),
(8,'eve',2,0,'2026-12-25 10:58:28.851654',25,2,2);
CREATE TABLE "itembank_auditentry" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "created_at" datetime NOT NULL, "actor" varchar(200) NOT NULL, "door" varchar(10) NOT NULL, "action" varchar(20) NOT NULL, "subject" varchar(100) NOT NULL, "detail" text NOT NULL, "pool_id" bigint NULL);
INSERT INTO "itembank_auditentry" VALUES
(1,'2026-12-25 10:58:25.518793','ana','api','publish','spring','Forms: 12. Revision 1.',1),
(2,'2026-12-25 10:58:25.559437','system account operator','program','make_token','test centre','Starts with itb_qCzBcE. Pools: spring. Sees keys. Expires never.',NULL),
(3,'2026-12-25 10:58:26.336567','ana','api','withdraw','spring','Forms with Q27. Retired.',1),
(4,'2026-12-25 10:58:27.180748','system account operator','command','publish','summer','Forms: 14. Revision 1.',2),
(5,'2026-12-25 10:58:27.599519','ana','admin','replace','summer','Form 14: E12 at position 2 was replaced by E17 at position 2.',2),
(6,'2026-12-25 10:58:27.857759','ana','api','void','summer','Candidate mistake, attempt 1: form 3, revision 1, assigned at 2026-12-25T10:58:27+00:00. Not on the roster.',2),
(7,'2026-12-25 10:58:27.877098','ana','api','withdraw','summer','Form 3. Its assignment was voided.',2),
(8,'2026-12-25 10:58:28.111620','token test centre (itb_qCzBcE…)','api','reserve','summer','Reservation 1: 2 of the forms 4 to 5.',2),
(9,'2026-12-25 10:58:28.503560','ana','api','reserve','summer','Reservation 2: 1 of the forms 6 to 6.',2),
(10,'2026-12-25 10:58:28.605302','ana','api','release','summer','Reservation 2. Unused forms returned: 1. Not printed.',2),
(11,'2026-12-25 10:58:28.826662','ana','admin','accept','summer','Revision 2. Item E10.
Question: "What''s *10* + 1?" → "What''s 11 - 1?"
Key: ''B'' → ''A''',2),
(12,'2026-12-25 10:58:28.826704','ana','admin','accept','summer','Revision 2. Stimulus cells.
Text: ''![A cell](cell.png)'' → ''Look closely. ![A cell](cell.png)''',2),
(13,'2026-12-25 10:58:28.826717','ana','admin','accept','summer','Revision 2. Image cell.png.
SHA-256: ''282727e0c4b39f959ed2efa0c675a255393292cf1bc1420405a1e6c9e4ccccdc'' → ''473d961ee511c6daad0b369cd8dc56d98f44e6b3750f2fe4a229785189c32a99''',2),
(14,'2026-12-25 10:58:28.833555','ana','admin','correct_key','summer','Item E10, version 1: [''B''] → [''A'']. Sittings affected: 3.',2),
(15,'2026-12-25 10:58:28.953781','ana','api','withdraw','summer','Form 13. Left on a train.',2),
(16,'2026-12-25 10:58:29.045264','ana','api','withdraw','summer','Forms with E13. Blocked. Seen on a forum.',2),
(17,'2026-12-25 10:58:29.060883','system account operator','command','make_token','kiosk','Starts with itb_Oihkit. Pools: summer. Limited to assigning. Expires 2027-01-24T10:58:29+00:00.',NULL),
(18,'2026-12-25 10:58:29.061836','system account operator','program','revoke_token','kiosk','Starts with itb_Oihkit.',NULL),
(19,'2026-12-25 10:58:32.705966','ana','admin','replace','best','Form 1: E11 at position 1 was replaced by E14 at position 1.',3),
(20,'2026-12-25 10:58:32.872051','ana','api','publish','best','Forms: 3. Revision 1.',3),
(21,'2026-12-25 10:58:32.872751','ana','api','reuse','best','Forms are reused.',3),
(22,'2026-12-25 10:58:33.033560','ana','api','close','best','',3),
(23,'2026-12-25 10:58:33.341193','system account operator','command','publish','booklets','Forms: 3. Revision 1.',4),
(24,'2026-12-25 10:58:36.097015','system account operator','command','delete','deleted','Forms: 2.',8),
(25,'2026-12-25 10:58:58.828992','ana','admin','withdraw','unswept','Forms with P10. Blocked.',10),
(26,'2026-12-25 10:58:59.114049','ana','admin','delete','unwanted','Forms: 2.',11),
(27,'2026-12-25 10:59:00.062245','token test centre (itb_qCzBcE…)','api','export','spring','All forms as csv.',1),
(28,'2026-12-25 10:59:00.117707','token test centre (itb_qCzBcE…)','api','export','spring','All forms as wide.',1),
(29,'2026-12-25 10:59:00.154942','token test centre (itb_qCzBcE…)','api','export','spring','All forms as jsonl.',1),
(30,'2026-12-25 10:59:00.221521','token test centre (itb_qCzBcE…)','api','export','spring','All forms as qti21, with keys.',1),
(31,'2026-12-25 10:59:00.347513','token test centre (itb_qCzBcE…)','api','export','spring','All forms as qti30, with keys.',1),
(32,'2026-12-25 10:59:00.528778','ana','api','export','maths','Listed items, with keys.',NULL),
(33,'2026-12-25 10:59:02.409152','system account operator','command','export','spring','All forms as csv.',1),
(34,'2026-12-25 10:59:02.435582','system account operator','command','export','autumn','All forms as csv.',5),
(35,'2026-12-25 10:59:02.442563','system account operator','command','export','coded','All forms as csv.',6),
(36,'2026-12-25 10:59:02.460727','system account operator','command','export','linear','All forms as csv.',7),
(37,'2026-12-25 10:59:02.474003','system account operator','command','export','best','All forms as csv.',3),
(38,'2026-12-25 10:59:02.487604','system account operator','command','export','booklets','All forms as csv.',4),
(39,'2026-12-25 10:59:02.497649','system account operator','command','export','unswept','All forms as csv.',10),
(40,'2026-12-25 10:59:02.513433','system account operator','command','export','maths','The whole bank, with keys.',NULL),
(41,'2026-12-25 10:59:02.540748','system account operator','command','export','science','The whole bank, with keys.',NULL),
(42,'2026-12-25 10:59:02.933184','wim','api','export','science','Listed items, with keys.',NULL),
(43,'2026-12-25 10:59:03.129789','rita','api','export','science','Listed items, with keys.',NULL),
(44,'2026-12-25 10:59:04.786084','token test centre (itb_qCzBcE…)','api','export','summer','Form 1 as qti21, with keys.',2),
(45,'2026-12-25 10:59:05.789459','token test centre (itb_qCzBcE…)','api','export','summer','Form 1 as qti21, with keys.',2),
(46,'2026-12-25 10:59:06.201965','token test centre (itb_qCzBcE…)','api','export','summer','All forms as csv.',2),
(47,'2026-12-25 10:59:06.348327','token test centre (itb_qCzBcE…)','api','export','summer','All forms as jsonl.',2),
(48,'2026-12-25 10:59:06.460004','token test centre (itb_qCzBcE…)','api','export','summer','All forms as tables.',2),
(49,'2026-12-25 10:59:06.616520','token test centre (itb_qCzBcE…)','api','export','summer','All forms as qti30, with keys.',2),
(50,'2026-12-25 10:59:06.935345','token test centre (itb_qCzBcE…)','api','export','summer','Reservation 1 as qti30, with keys.',2);
CREATE TABLE "itembank_bank" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "name" varchar(100) NOT NULL UNIQUE, "description" text NOT NULL, "scale" real NULL, "synced_at" datetime NULL, "created_at" datetime NOT NULL, "held_refresh" text NOT NULL CHECK ((JSON_VALID("held_refresh") OR "held_refresh" IS NULL)), CONSTRAINT "itembank_bank_scale_positive" CHECK ("scale" > 0.0));
INSERT INTO "itembank_bank" VALUES
(1,'maths','Invented.',1.7,NULL,'2026-12-25 10:58:20.665466','{}'),
(2,'plain','',1.7,NULL,'2026-12-25 10:58:21.325184','{}'),(3,'science','',1.7,NULL,'2026-12-25 10:58:21.401913','{}'),
(4,'pilot','',1.7,NULL,'2026-12-25 10:58:21.630729','{}');
CREATE TABLE "itembank_comment" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "kind" varchar(10) NOT NULL, "author" varchar(200) NOT NULL, "text" text NOT NULL, "differences" text NOT NULL CHECK ((JSON_VALID("differences") OR "differences" IS NULL)), "created_at" datetime NOT NULL, "item_id" bigint NULL REFERENCES "itembank_item" ("id") DEFERRABLE INITIALLY DEFERRED, "stimulus_id" bigint NULL REFERENCES "itembank_stimulus" ("id") DEFERRABLE INITIALLY DEFERRED);
INSERT INTO "itembank_comment" VALUES
(1,'proposed','wim','Clearer.','[["Question", "What''s *11* + 1?", "What''s *11* + 1? Explain."]]','2026-12-25 10:58:34.411316',70,NULL),
(2,'proposed','wim','Clearer.','[["Question", "What''s *12* + 1?", "What''s *12* + 1? Explain."]]','2026-12-25 10:58:34.411347',71,NULL),
(3,'proposed','wim','Clearer.','[["Question", "What''s *13* + 1?", "What''s *13* + 1? Explain."]]','2026-12-25 10:58:34.411364',72,NULL),
(4,'proposed','wim','','[["Title", "Cells", "Plant cells"]]','2026-12-25 10:58:34.413124',NULL,3),
(5,'approved','rita','','[]','2026-12-25 10:58:34.417343',70,NULL),
(6,'returned','rita','Too long.','[]','2026-12-25 10:58:34.418793',72,NULL),
(7,'comment','rita','Is “explain” needed? 🤔','[]','2026-12-25 10:58:34.419138',71,NULL),
(8,'submitted','wim','','[]','2026-12-25 10:58:34.421917',98,NULL);
CREATE TABLE "itembank_deliverytoken" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "name" varchar(100) NOT NULL, "digest" varchar(64) NOT NULL UNIQUE, "prefix" varchar(12) NOT NULL, "sees_keys" bool NOT NULL, "created_at" datetime NOT NULL, "revoked_at" datetime NULL, "assign_only" bool NOT NULL, "expires_at" datetime NULL);
INSERT INTO "itembank_deliverytoken" VALUES
(1,'test centre','2d7802d70366ee1dce30bd33dde52fc9c66b6cf1885d3c4895196159cc954fef','itb_qCzBcE',1,'2026-12-25 10:58:25.549466',NULL,0,NULL),
(2,'kiosk','d488bb420f0d2993fbec3081e0ccb7d7041d60482ae73280ec166d7485eaf900','itb_Oihkit',0,'2026-12-25 10:58:29.059635','2026-12-25 10:58:29.061981',1,'2027-01-24 10:58:29.059429');
CREATE TABLE "itembank_deliverytoken_pools" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "deliverytoken_id" bigint NOT NULL REFERENCES "itembank_deliverytoken" ("id") DEFERRABLE INITIALLY DEFERRED, "pool_id" bigint NOT NULL REFERENCES "itembank_pool" ("id") DEFERRABLE INITIALLY DEFERRED);
INSERT INTO "itembank_deliverytoken_pools" VALUES
(1,1,1),(2,1,2),(3,2,2);
CREATE TABLE "itembank_form" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "number" integer unsigned NOT NULL CHECK ("number" >= 0), "times_used" integer unsigned NOT NULL CHECK ("times_used" >= 0), "withdrawn" bool NOT NULL, "pool_id" bigint NOT NULL REFERENCES "itembank_pool" ("id") DEFERRABLE INITIALLY DEFERRED, "withdrawn_alone" bool DEFAULT 0 NOT NULL, "reservation_id" bigint NULL, "length" smallint unsigned NULL CHECK ("length" >= 0), CONSTRAINT "itembank_form_number_unique" UNIQUE ("pool_id", "number"));
INSERT INTO "itembank_form" VALUES
(1,1,1,0,1,0,NULL,NULL),(2,2,1,0,1,0,NULL,NULL),(3,3,0,0,1,0,NULL,NULL),(4,4,0,0,1,0,NULL,NULL),(5,5,1,0,1,0,NULL,NULL),
(6,6,0,0,1,0,NULL,NULL),(7,7,0,1,1,0,NULL,NULL),(8,8,0,0,1,0,NULL,NULL),(9,9,0,0,1,0,NULL,NULL),
(10,10,0,0,1,0,NULL,NULL),(11,11,0,1,1,0,NULL,NULL),(12,12,0,0,1,0,NULL,NULL),(13,13,0,0,1,0,NULL,NULL),
(14,14,0,0,1,0,NULL,NULL),(15,15,0,0,1,0,NULL,NULL),(16,16,0,0,1,0,NULL,NULL),(17,17,0,0,1,0,NULL,NULL),
(18,18,0,0,1,0,NULL,NULL),(19,1,1,0,2,0,NULL,NULL),(20,2,1,0,2,0,NULL,NULL),(21,3,0,1,2,1,NULL,NULL),
(22,4,1,0,2,0,1,NULL),(23,5,0,0,2,0,1,NULL),(24,6,0,0,2,0,NULL,NULL),(25,7,1,0,2,0,NULL,NULL),(26,8,0,0,2,0,NULL,NULL),
(27,9,0,0,2,0,NULL,NULL),(28,10,0,0,2,0,NULL,NULL),(29,11,0,0,2,0,NULL,NULL),(30,12,0,0,2,0,NULL,NULL),
(31,13,0,1,2,1,NULL,NULL),(32,14,0,0,2,0,NULL,NULL),(33,1,0,0,3,0,NULL,NULL),(34,2,0,0,3,0,NULL,NULL),
(35,3,0,0,3,0,NULL,NULL),(36,1,0,0,4,0,NULL,3),(37,2,0,0,4,0,NULL,2),(38,3,0,0,4,0,NULL,3),(39,1,0,0,5,0,NULL,NULL),
(40,2,0,0,5,0,NULL,NULL),(41,3,0,0,5,0,NULL,NULL),(42,4,0,0,5,0,NULL,NULL),(43,5,0,0,5,0,NULL,NULL),
(44,6,0,0,5,0,NULL,NULL),(45,7,0,0,5,0,NULL,NULL),(46,8,0,0,5,0,NULL,NULL),(47,1,0,0,6,0,NULL,NULL),
(48,2,0,0,6,0,NULL,NULL),(49,3,0,0,6,0,NULL,NULL),(50,4,0,0,6,0,NULL,NULL),(51,5,0,0,6,0,NULL,NULL),
(52,6,0,0,6,0,NULL,NULL),(53,7,0,0,6,0,NULL,NULL),(54,8,0,0,6,0,NULL,NULL),(55,9,0,0,6,0,NULL,NULL),
(56,10,0,0,6,0,NULL,NULL),(57,11,0,0,6,0,NULL,NULL),(58,12,0,0,6,0,NULL,NULL),(59,13,0,0,6,0,NULL,NULL),
(60,14,0,0,6,0,NULL,NULL),(61,15,0,0,6,0,NULL,NULL),(62,16,0,0,6,0,NULL,NULL),(63,17,0,0,6,0,NULL,NULL),
(64,18,0,0,6,0,NULL,NULL),(65,19,0,0,6,0,NULL,NULL),(66,20,0,0,6,0,NULL,NULL),(67,21,0,0,6,0,NULL,NULL),
(68,22,0,0,6,0,NULL,NULL),(69,23,0,0,6,0,NULL,NULL),(70,24,0,0,6,0,NULL,NULL),(71,25,0,0,6,0,NULL,NULL),
(72,26,0,0,6,0,NULL,NULL),(73,27,0,0,6,0,NULL,NULL),(74,28,0,0,6,0,NULL,NULL),(75,29,0,0,6,0,NULL,NULL),
(76,30,0,0,6,0,NULL,NULL),(77,31,0,0,6,0,NULL,NULL),(78,32,0,0,6,0,NULL,NULL),(79,33,0,0,6,0,NULL,NULL),
(80,34,0,0,6,0,NULL,NULL),(81,35,0,0,6,0,NULL,NULL),(82,36,0,0,6,0,NULL,NULL),(83,37,0,0,6,0,NULL,NULL),
(84,38,0,0,6,0,NULL,NULL),(85,39,0,0,6,0,NULL,NULL),(86,40,0,0,6,0,NULL,NULL),(87,1,0,0,7,0,NULL,NULL),
(88,2,0,0,7,0,NULL,NULL),(89,3,0,0,7,0,NULL,NULL),(90,4,0,0,7,0,NULL,NULL),(91,5,0,0,7,0,NULL,NULL),
(92,6,0,0,7,0,NULL,NULL),(93,7,0,0,7,0,NULL,NULL),(94,8,0,0,7,0,NULL,NULL),(97,9,0,0,5,0,NULL,NULL),
(98,10,0,0,5,0,NULL,NULL),(99,11,0,0,5,0,NULL,NULL),(100,12,0,0,5,0,NULL,NULL),(101,1,0,0,10,0,NULL,NULL),
(102,2,0,0,10,0,NULL,NULL),(103,3,0,0,10,0,NULL,NULL),(104,4,0,0,10,0,NULL,NULL),(105,1,0,0,11,0,NULL,NULL),
(106,2,0,0,11,0,NULL,NULL);
CREATE TABLE "itembank_frozencontent" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "revision" integer unsigned NOT NULL CHECK ("revision" >= 0), "until" integer unsigned NULL CHECK ("until" >= 0), "version" integer unsigned NOT NULL CHECK ("version" >= 0), "kind" varchar(10) NOT NULL, "stem" text NOT NULL, "options" text NOT NULL CHECK ((JSON_VALID("options") OR "options" IS NULL)), "key" text NOT NULL CHECK ((JSON_VALID("key") OR "key" IS NULL)), "content_reference" varchar(500) NOT NULL, "stimulus_key" bigint NULL, "corrected_key" text NULL CHECK ((JSON_VALID("corrected_key") OR "corrected_key" IS NULL)), "item_id" bigint NOT NULL, "pool_id" bigint NOT NULL REFERENCES "itembank_pool" ("id") DEFERRABLE INITIALLY DEFERRED, CONSTRAINT "itembank_frozencontent_unique" UNIQUE ("pool_id", "item_id", "revision"));
INSERT INTO "itembank_frozencontent" VALUES
(1,1,NULL,1,'single','What''s *1* + 1?','["1", "2"]','["B"]','',1,NULL,1,1),
(2,1,NULL,1,'single','What''s *2* + 1?','["2", "3"]','["B"]','',1,NULL,2,1),
(3,1,NULL,1,'single','What''s *3* + 1?','["3", "4"]','["B"]','',1,NULL,3,1),
(4,1,NULL,1,'single','What''s *4* + 1?','["4", "5"]','["B"]','',1,NULL,4,1),
(5,1,NULL,1,'single','What''s *5* + 1?','["5", "6"]','["B"]','',2,NULL,5,1),
(6,1,NULL,1,'single','What''s *6* + 1?','["6", "7"]','["B"]','',2,NULL,6,1),
(7,1,NULL,1,'single','What''s *7* + 1?','["7", "8"]','["B"]','',2,NULL,7,1),
(8,1,NULL,1,'single','What''s *8* + 1?','["8", "9"]','["B"]','',2,NULL,8,1),
(9,1,NULL,1,'open','What''s *9* + 1?','[]','["One mark for a step."]','',NULL,NULL,9,1),
(10,1,NULL,2,'single','Read the plot with care. ![plot](plot.png)','["10", "11"]','["B"]','',NULL,NULL,10,1),
(11,1,NULL,1,'single','What''s *11* + 1?','["11", "12"]','["B"]','',NULL,NULL,11,1),
(12,1,NULL,1,'single','What''s *12* + 1?','["12", "13"]','["B"]','',NULL,NULL,12,1),
(13,1,NULL,1,'single','What''s *13* + 1?','["13", "14"]','["B"]','',NULL,NULL,13,1),
(14,1,NULL,1,'single','What''s *14* + 1?','["14", "15"]','["B"]','',NULL,NULL,14,1),
(15,1,NULL,1,'single','What''s *15* + 1?','["15", "16"]','["B"]','',NULL,NULL,15,1),
(16,1,NULL,1,'single','What''s *16* + 1?','["16", "17"]','["B"]','',NULL,NULL,16,1),
(17,1,NULL,1,'single','What''s *17* + 1?','["17", "18"]','["B"]','',NULL,NULL,17,1),
(18,1,NULL,1,'single','What''s *18* + 1?','["18", "19"]','["B"]','',NULL,NULL,18,1),
(19,1,NULL,1,'open','What''s *19* + 1?','[]','["One mark for a step."]','',NULL,NULL,19,1),
(20,1,NULL,1,'single','What''s *20* + 1?','["20", "21"]','["B"]','',NULL,NULL,20,1),
(21,1,NULL,1,'single','What''s *21* + 1?','["21", "22"]','["B"]','',NULL,NULL,21,1),
(22,1,NULL,1,'single','What''s *22* + 1?','["22", "23"]','["B"]','',NULL,NULL,22,1),
(23,1,NULL,1,'single','What''s *23* + 1?','["23", "24"]','["B"]','',NULL,NULL,23,1),
(24,1,NULL,1,'single','What''s *24* + 1?','["24", "25"]','["B"]','',NULL,NULL,24,1),
(25,1,NULL,1,'single','What''s *25* + 1?','["25", "26"]','["B"]','',NULL,NULL,25,1),
(26,1,NULL,1,'single','What''s *26* + 1?','["26", "27"]','["B"]','',NULL,NULL,26,1),
(27,1,NULL,1,'single','What''s *27* + 1?','["27", "28"]','["B"]','',NULL,NULL,27,1),
(28,1,NULL,1,'single','What''s *28* + 1?','["28", "29"]','["B"]','',NULL,NULL,28,1),
(29,1,NULL,1,'open','What''s *29* + 1?','[]','["One mark for a step."]','',NULL,NULL,29,1),
(30,1,NULL,1,'single','What''s *30* + 1?','["30", "31"]','["B"]','',NULL,NULL,30,1),
(31,1,NULL,1,'single','What''s *31* + 1?','["31", "32"]','["B"]','',NULL,NULL,31,1),
(32,1,NULL,1,'single','What''s *32* + 1?','["32", "33"]','["B"]','',NULL,NULL,32,1),
(33,1,NULL,1,'single','What''s *33* + 1?','["33", "34"]','["B"]','',NULL,NULL,33,1),
(34,1,NULL,1,'single','What''s *34* + 1?','["34", "35"]','["B"]','',NULL,NULL,34,1),
(35,1,NULL,1,'single','What''s *35* + 1?','["35", "36"]','["B"]','',NULL,NULL,35,1),
(36,1,NULL,1,'single','What''s *36* + 1?','["36", "37"]','["B"]','',NULL,NULL,36,1),
(37,1,2,1,'single','What''s *10* + 1?','["10", "11"]','["B"]','',3,'["A"]',69,2),
(38,1,NULL,1,'single','What''s *11* + 1?','["11", "12"]','["B"]','',NULL,NULL,70,2),
(39,1,NULL,1,'single','What''s *12* + 1?','["12", "13"]','["B"]','',NULL,NULL,71,2),
(40,1,NULL,1,'single','What''s *13* + 1?','["13", "14"]','["B"]','',NULL,NULL,72,2),
(41,1,NULL,1,'single','What''s *14* + 1?','["14", "15"]','["B"]','',NULL,NULL,73,2),
(42,1,NULL,1,'single','What''s *15* + 1?','["15", "16"]','["B"]','',NULL,NULL,74,2),
(43,1,NULL,1,'single','What''s *16* + 1?','["16", "17"]','["B"]','',NULL,NULL,75,2),
(44,1,NULL,1,'single','What''s *17* + 1?','["17", "18"]','["B"]','',NULL,NULL,76,2),
(45,1,NULL,1,'single','What''s *18* + 1?','["18", "19"]','["B"]','',NULL,NULL,77,2),
(46,1,NULL,1,'open','What''s *19* + 1?','[]','["One mark for a step."]','',NULL,NULL,78,2),
(47,1,NULL,1,'single','What''s *20* + 1?','["20", "21"]','["B"]','',NULL,NULL,79,2),
(48,1,NULL,1,'single','What''s *21* + 1?','["21", "22"]','["B"]','',NULL,NULL,80,2),
(49,1,NULL,1,'single','What''s *22* + 1?','["22", "23"]','["B"]','',NULL,NULL,81,2),
(50,1,NULL,1,'single','What''s *23* + 1?','["23", "24"]','["B"]','',NULL,NULL,82,2),
(51,1,NULL,1,'single','What''s *24* + 1?','["24", "25"]','["B"]','',NULL,NULL,83,2),
(52,1,NULL,1,'single','What''s *25* + 1?','["25", "26"]','["B"]','',NULL,NULL,84,2),
(53,1,NULL,1,'single','What''s *26* + 1?','["26", "27"]','["B"]','',NULL,NULL,85,2),
(54,1,NULL,1,'single','What''s *27* + 1?','["27", "28"]','["B"]','',NULL,NULL,86,2),
(55,1,NULL,1,'single','What''s *1* + 1?','["1", "2"]','["B"]','',NULL,NULL,87,2),
(56,1,NULL,1,'single','What''s *2* + 1?','["2", "3"]','["B"]','',NULL,NULL,88,2),
(57,1,NULL,1,'single','What''s *3* + 1?','["3", "4"]','["B"]','',NULL,NULL,89,2),
(58,2,NULL,2,'single','What''s 11 - 1?','["10", "11"]','["A"]','',3,NULL,69,2),
(59,1,NULL,3,'single','What is 11 - 1?','["10", "11"]','["A"]','',3,NULL,69,3),
(60,1,NULL,1,'single','What''s *11* + 1?','["11", "12"]','["B"]','',NULL,NULL,70,3),
(61,1,NULL,1,'single','What''s *12* + 1?','["12", "13"]','["B"]','',NULL,NULL,71,3),
(62,1,NULL,1,'single','What''s *13* + 1?','["13", "14"]','["B"]','',NULL,NULL,72,3),
(63,1,NULL,1,'single','What''s *14* + 1?','["14", "15"]','["B"]','',NULL,NULL,73,3),
(64,1,NULL,1,'single','What''s *15* + 1?','["15", "16"]','["B"]','',NULL,NULL,74,3),
(65,1,NULL,1,'single','What''s *16* + 1?','["16", "17"]','["B"]','',NULL,NULL,75,3),
(66,1,NULL,1,'single','What''s *17* + 1?','["17", "18"]','["B"]','',NULL,NULL,76,3),
(67,1,NULL,1,'single','What''s *18* + 1?','["18", "19"]','["B"]','',NULL,NULL,77,3),
(68,1,NULL,1,'open','What''s *19* + 1?','[]','["One mark for a step."]','',NULL,NULL,78,3),
(69,1,NULL,1,'single','What''s *20* + 1?','["20", "21"]','["B"]','',NULL,NULL,79,3),
(70,1,NULL,1,'single','What''s *21* + 1?','["21", "22"]','["B"]','',NULL,NULL,80,3),
(71,1,NULL,1,'single','What''s *22* + 1?','["22", "23"]','["B"]','',NULL,NULL,81,3),
(72,1,NULL,1,'single','What''s *23* + 1?','["23", "24"]','["B"]','',NULL,NULL,82,3),
(73,1,NULL,1,'single','What''s *24* + 1?','["24", "25"]','["B"]','',NULL,NULL,83,3),
(74,1,NULL,1,'single','What''s *25* + 1?','["25", "26"]','["B"]','',NULL,NULL,84,3),
(75,1,NULL,1,'single','What''s *26* + 1?','["26", "27"]','["B"]','',NULL,NULL,85,3),
(76,1,NULL,1,'single','What''s *27* + 1?','["27", "28"]','["B"]','',NULL,NULL,86,3),
(77,1,NULL,1,'','','[]','[]','',NULL,NULL,90,4),(78,1,NULL,1,'','','[]','[]','',NULL,NULL,91,4),
(79,1,NULL,1,'','','[]','[]','',NULL,NULL,92,4),(80,1,NULL,1,'','','[]','[]','',NULL,NULL,93,4),
(81,1,NULL,1,'','','[]','[]','',NULL,NULL,94,4),(82,1,NULL,1,'','','[]','[]','',NULL,NULL,95,4),
(83,1,NULL,1,'','','[]','[]','',NULL,NULL,96,4),(84,1,NULL,1,'','','[]','[]','',NULL,NULL,97,4);
CREATE TABLE "itembank_frozenimage" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "revision" integer unsigned NOT NULL CHECK ("revision" >= 0), "until" integer unsigned NULL CHECK ("until" >= 0), "image_key" bigint NOT NULL, "name" varchar(100) NOT NULL, "content_type" varchar(50) NOT NULL, "pool_id" bigint NOT NULL REFERENCES "itembank_pool" ("id") DEFERRABLE INITIALLY DEFERRED, "file_id" bigint NOT NULL REFERENCES "itembank_imagefile" ("id") DEFERRABLE INITIALLY DEFERRED, CONSTRAINT "itembank_frozenimage_unique" UNIQUE ("pool_id", "name", "revision"));
INSERT INTO "itembank_frozenimage" VALUES
(1,1,NULL,1,'plot.png','image/png',1,1),(2,1,NULL,2,'map.png','image/png',1,2),(3,1,2,3,'cell.png','image/png',2,3),
(4,2,NULL,3,'cell.png','image/png',2,4),(5,1,NULL,3,'cell.png','image/png',3,4);
CREATE TABLE "itembank_frozenstimulus" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "revision" integer unsigned NOT NULL CHECK ("revision" >= 0), "until" integer unsigned NULL CHECK ("until" >= 0), "stimulus_key" bigint NOT NULL, "code" varchar(100) NOT NULL, "title" varchar(200) NOT NULL, "text" text NOT NULL, "pool_id" bigint NOT NULL REFERENCES "itembank_pool" ("id") DEFERRABLE INITIALLY DEFERRED, CONSTRAINT "itembank_frozenstimulus_unique" UNIQUE ("pool_id", "stimulus_key", "revision"));
INSERT INTO "itembank_frozenstimulus" VALUES
(1,1,NULL,1,'S1','Tides','The tide rises.

![map](map.png)',1),
(2,1,NULL,2,'S2','Tides','The tide rises.

![map](map.png)',1),(3,1,2,3,'cells','Cells','![A cell](cell.png)',2),
(4,2,NULL,3,'cells','Cells','Look closely. ![A cell](cell.png)',2),
(5,1,NULL,3,'cells','Cells','Look closely. ![A cell](cell.png)',3);
CREATE TABLE "itembank_historicalitem" ("id" bigint NOT NULL, "model" varchar(4) NOT NULL, "a" real NULL, "b" real NULL, "c" real NULL, "u" real NULL, "steps" text NOT NULL CHECK ((JSON_VALID("steps") OR "steps" IS NULL)), "code" varchar(100) NOT NULL, "status" varchar(10) NOT NULL, "kind" varchar(10) NOT NULL, "stem" text NOT NULL, "options" text NOT NULL CHECK ((JSON_VALID("options") OR "options" IS NULL)), "key" text NOT NULL CHECK ((JSON_VALID("key") OR "key" IS NULL)), "content_reference" varchar(500) NOT NULL, "attributes" text NOT NULL CHECK ((JSON_VALID("attributes") OR "attributes" IS NULL)), "source_key" varchar(255) NOT NULL, "history_change_reason" text NULL, "history_id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "history_date" datetime NOT NULL, "history_type" varchar(1) NOT NULL, "bank_id" bigint NULL, "history_user_id" integer NULL REFERENCES "auth_user" ("id") DEFERRABLE INITIALLY DEFERRED, "stimulus_id" bigint NULL);
INSERT INTO "itembank_historicalitem" VALUES
(1,'2PL',0.78,0.78,NULL,NULL,'[]','Q01','active','single','What''s *1* + 1?','["1", "2"]','["B"]','','{"topic": ["geometry"], "time": ["40"]}','','Imported from items.csv',1,'2026-12-25 10:58:20.997424','+',1,NULL,1),
(2,'2PL',0.85,-1.11,NULL,NULL,'[]','Q02','active','single','What''s *2* + 1?','["2", "3"]','["B"]','','{"topic": ["gr\u00f6\u00dfe"], "time": ["50"]}','','Imported from items.csv',2,'2026-12-25 10:58:20.997424','+',1,NULL,1),
(3,'2PL',1.0,-1.1,NULL,NULL,'[]','Q03','active','single','What''s *3* + 1?','["3", "4"]','["B"]','','{"topic": ["algebra"], "time": ["60"]}','','Imported from items.csv',3,'2026-12-25 10:58:20.997424','+',1,NULL,1),
(4,'3PL',1.17,0.36,0.2,NULL,'[]','Q04','active','single','What''s *4* + 1?','["4", "5"]','["B"]','','{"topic": ["geometry"], "time": ["70"]}','','Imported from items.csv',4,'2026-12-25 10:58:20.997424','+',1,NULL,1),
(5,'2PL',0.76,1.5,NULL,NULL,'[]','Q05','active','single','What''s *5* + 1?','["5", "6"]','["B"]','','{"topic": ["gr\u00f6\u00dfe"], "time": ["80"]}','','Imported from items.csv',5,'2026-12-25 10:58:20.997424','+',1,NULL,2),
(6,'2PL',0.96,0.27,NULL,NULL,'[]','Q06','active','single','What''s *6* + 1?','["6", "7"]','["B"]','','{"topic": ["algebra"], "time": ["90"]}','','Imported from items.csv',6,'2026-12-25 10:58:20.997424','+',1,NULL,2),
(7,'2PL',1.16,0.87,NULL,NULL,'[]','Q07','active','single','What''s *7* + 1?','["7", "8"]','["B"]','','{"topic": ["geometry"], "time": ["30"]}','','Imported from items.csv',7,'2026-12-25 10:58:20.997424','+',1,NULL,2),
(8,'3PL',1.13,0.01,0.2,NULL,'[]','Q08','active','single','What''s *8* + 1?','["8", "9"]','["B"]','','{"topic": ["gr\u00f6\u00dfe"], "time": ["40"]}','','Imported from items.csv',8,'2026-12-25 10:58:20.997424','+',1,NULL,2),
(9,'GPCM',0.84,NULL,NULL,NULL,'[1.12, 2.12]','Q09','active','open','What''s *9* + 1?','[]','["One mark for a step."]','','{"topic": ["algebra"], "time": ["50"]}','','Imported from items.csv',9,'2026-12-25 10:58:20.997424','+',1,NULL,NULL),
(10,'2PL',0.72,-0.58,NULL,NULL,'[]','Q10','active','single','Read the plot. ![plot](plot.png)','["10", "11"]','["B"]','','{"topic": ["geometry"], "time": ["60"]}','','Imported from items.csv',10,'2026-12-25 10:58:20.997424','+',1,NULL,NULL),
(11,'2PL',0.72,-1.83,NULL,NULL,'[]','Q11','active','single','What''s *11* + 1?','["11", "12"]','["B"]','','{"topic": ["gr\u00f6\u00dfe"], "time": ["70"]}','','Imported from items.csv',11,'2026-12-25 10:58:20.997424','+',1,NULL,NULL),
(12,'3PL',0.93,-0.49,0.2,NULL,'[]','Q12','active','single','What''s *12* + 1?','["12", "13"]','["B"]','','{"topic": ["algebra"], "time": ["80"]}','','Imported from items.csv',12,'2026-12-25 10:58:20.997424','+',1,NULL,NULL),
(13,'2PL',0.83,-0.17,NULL,NULL,'[]','Q13','active','single','What''s *13* + 1?','["13", "14"]','["B"]','','{"topic": ["geometry"], "time": ["90"]}','','Imported from items.csv',13,'2026-12-25 10:58:20.997424','+',1,NULL,NULL),
(14,'2PL',0.83,0.09,NULL,NULL,'[]','Q14','active','single','What''s *14* + 1?','["14", "15"]','["B"]','','{"topic": ["gr\u00f6\u00dfe"], "time": ["30"]}','','Imported from items.csv',14,'2026-12-25 10:58:20.997424','+',1,NULL,NULL),
(15,'2PL',0.96,-0.58,NULL,NULL,'[]','Q15','active','single','What''s *15* + 1?','["15", "16"]','["B"]','','{"topic": ["algebra"], "time": ["40"]}','','Imported from items.csv',15,'2026-12-25 10:58:20.997424','+',1,NULL,NULL),
(16,'3PL',0.84,0.02,0.2,NULL,'[]','Q16','active','single','What''s *16* + 1?','["16", "17"]','["B"]','','{"topic": ["geometry"], "time": ["50"]}','','Imported from items.csv',16,'2026-12-25 10:58:20.997424','+',1,NULL,NULL),
(17,'2PL',0.83,-0.64,NULL,NULL,'[]','Q17','active','single','What''s *17* + 1?','["17", "18"]','["B"]','','{"topic": ["gr\u00f6\u00dfe"], "time": ["60"]}','','Imported from items.csv',17,'2026-12-25 10:58:20.997424','+',1,NULL,NULL),
(18,'2PL',0.71,0.17,NULL,NULL,'[]','Q18','active','single','What''s *18* + 1?','["18", "19"]','["B"]','','{"topic": ["algebra"], "time": ["70"]}','','Imported from items.csv',18,'2026-12-25 10:58:20.997424','+',1,NULL,NULL),
(19,'GRM',1.2,NULL,NULL,NULL,'[-1.58, -0.58]','Q19','active','open','What''s *19* + 1?','[]','["One mark for a step."]','','{"topic": ["geometry"], "time": ["80"]}','','Imported from items.csv',19,'2026-12-25 10:58:20.997424','+',1,NULL,NULL),
(20,'3PL',0.81,-0.4,0.2,NULL,'[]','Q20','active','single','What''s *20* + 1?','["20", "21"]','["B"]','','{"topic": ["gr\u00f6\u00dfe"], "time": ["90"]}','','Imported from items.csv',20,'2026-12-25 10:58:20.997424','+',1,NULL,NULL),
(21,'2PL',1.3,0.26,NULL,NULL,'[]','Q21','active','single','What''s *21* + 1?','["21", "22"]','["B"]','','{"topic": ["algebra"], "time": ["30"]}','','Imported from items.csv',21,'2026-12-25 10:58:20.997424','+',1,NULL,NULL),
(22,'2PL',0.9,-0.31,NULL,NULL,'[]','Q22','active','single','What''s *22* + 1?','["22", "23"]','["B"]','','{"topic": ["geometry"], "time": ["40"]}','','Imported from items.csv',22,'2026-12-25 10:58:20.997424','+',1,NULL,NULL),
(23,'2PL',1.13,-0.45,NULL,NULL,'[]','Q23','active','single','What''s *23* + 1?','["23", "24"]','["B"]','','{"topic": ["gr\u00f6\u00dfe"], "time": ["50"]}','','Imported from items.csv',23,'2026-12-25 10:58:20.997424','+',1,NULL,NULL),
(24,'3PL',0.95,-1.82,0.2,NULL,'[]','Q24','active','single','What''s *24* + 1?','["24", "25"]','["B"]','','{"topic": ["algebra"], "time": ["60"]}','','Imported from items.csv',24,'2026-12-25 10:58:20.997424','+',1,NULL,NULL),
(25,'2PL',1.2,-0.33,NULL,NULL,'[]','Q25','active','single','What''s *25* + 1?','["25", "26"]','["B"]','','{"topic": ["geometry"], "time": ["70"]}','','Imported from items.csv',25,'2026-12-25 10:58:20.997424','+',1,NULL,NULL),
(26,'2PL',1.05,-0.6,NULL,NULL,'[]','Q26','active','single','What''s *26* + 1?','["26", "27"]','["B"]','','{"topic": ["gr\u00f6\u00dfe"], "time": ["80"]}','','Imported from items.csv',26,'2026-12-25 10:58:20.997424','+',1,NULL,NULL),
(27,'2PL',1.23,0.54,NULL,NULL,'[]','Q27','active','single','What''s *27* + 1?','["27", "28"]','["B"]','','{"topic": ["algebra"], "time": ["90"]}','','Imported from items.csv',27,'2026-12-25 10:58:20.997424','+',1,NULL,NULL),
(28,'3PL',1.05,-0.78,0.2,NULL,'[]','Q28','active','single','What''s *28* + 1?','["28", "29"]','["B"]','','{"topic": ["geometry"], "time": ["30"]}','','Imported from items.csv',28,'2026-12-25 10:58:20.997424','+',1,NULL,NULL),
(29,'GPCM',0.72,NULL,NULL,NULL,'[-0.43, 0.57]','Q29','active','open','What''s *29* + 1?','[]','["One mark for a step."]','','{"topic": ["gr\u00f6\u00dfe"], "time": ["40"]}','','Imported from items.csv',29,'2026-12-25 10:58:20.997424','+',1,NULL,NULL),
(30,'2PL',0.95,1.43,NULL,NULL,'[]','Q30','active','single','What''s *30* + 1?','["30", "31"]','["B"]','','{"topic": ["algebra"], "time": ["50"]}','','Imported from items.csv',30,'2026-12-25 10:58:20.997424','+',1,NULL,NULL),
(31,'2PL',0.8,-1.19,NULL,NULL,'[]','Q31','active','single','What''s *31* + 1?','["31", "32"]','["B"]','','{"topic": ["geometry"], "time": ["60"]}','','Imported from items.csv',31,'2026-12-25 10:58:20.997424','+',1,NULL,NULL),
(32,'3PL',1.1,-0.38,0.2,NULL,'[]','Q32','active','single','What''s *32* + 1?','["32", "33"]','["B"]','','{"topic": ["gr\u00f6\u00dfe"], "time": ["70"]}','','Imported from items.csv',32,'2026-12-25 10:58:20.997424','+',1,NULL,NULL),
(33,'2PL',0.92,-0.88,NULL,NULL,'[]','Q33','active','single','What''s *33* + 1?','["33", "34"]','["B"]','','{"topic": ["algebra"], "time": ["80"]}','','Imported from items.csv',33,'2026-12-25 10:58:20.997424','+',1,NULL,NULL),
(34,'2PL',1.17,0.36,NULL,NULL,'[]','Q34','active','single','What''s *34* + 1?','["34", "35"]','["B"]','','{"topic": ["geometry"], "time": ["90"]}','','Imported from items.csv',34,'2026-12-25 10:58:20.997424','+',1,NULL,NULL),
(35,'2PL',1.01,-0.73,NULL,NULL,'[]','Q35','active','single','What''s *35* + 1?','["35", "36"]','["B"]','','{"topic": ["gr\u00f6\u00dfe"], "time": ["30"]}','','Imported from items.csv',35,'2026-12-25 10:58:20.997424','+',1,NULL,NULL),
(36,'3PL',0.72,0.58,0.2,NULL,'[]','Q36','active','single','What''s *36* + 1?','["36", "37"]','["B"]','','{"topic": ["algebra"], "time": ["40"]}','','Imported from items.csv',36,'2026-12-25 10:58:20.997424','+',1,NULL,NULL),
(10,'2PL',0.72,-0.58,NULL,NULL,'[]','Q10','active','single','Read the plot with care. ![plot](plot.png)','["10", "11"]','["B"]','','{"topic": ["geometry"], "time": ["60"]}','','Imported from items.csv',37,'2026-12-25 10:58:21.182394','~',1,NULL,NULL),
(37,'2PL',1.0,0.9,NULL,NULL,'[]','P00','active','','','[]','[]','','{}','','Imported from items.csv',38,'2026-12-25 10:58:21.325502','+',2,NULL,NULL),
(38,'2PL',1.0,0.25,NULL,NULL,'[]','P01','active','','','[]','[]','','{}','','Imported from items.csv',39,'2026-12-25 10:58:21.325502','+',2,NULL,NULL),
(39,'2PL',1.0,0.8,NULL,NULL,'[]','P02','active','','','[]','[]','','{}','','Imported from items.csv',40,'2026-12-25 10:58:21.325502','+',2,NULL,NULL),
(40,'2PL',1.0,-0.08,NULL,NULL,'[]','P03','active','','','[]','[]','','{}','','Imported from items.csv',41,'2026-12-25 10:58:21.325502','+',2,NULL,NULL),
(41,'2PL',1.0,-0.29,NULL,NULL,'[]','P04','active','','','[]','[]','','{}','','Imported from items.csv',42,'2026-12-25 10:58:21.325502','+',2,NULL,NULL),
(42,'2PL',1.0,0.23,NULL,NULL,'[]','P05','active','','','[]','[]','','{}','','Imported from items.csv',43,'2026-12-25 10:58:21.325502','+',2,NULL,NULL),
(43,'2PL',1.0,-1.7,NULL,NULL,'[]','P06','active','','','[]','[]','','{}','','Imported from items.csv',44,'2026-12-25 10:58:21.325502','+',2,NULL,NULL),
(44,'2PL',1.0,-0.02,NULL,NULL,'[]','P07','active','','','[]','[]','','{}','','Imported from items.csv',45,'2026-12-25 10:58:21.325502','+',2,NULL,NULL),
(45,'2PL',1.0,0.1,NULL,NULL,'[]','P08','active','','','[]','[]','','{}','','Imported from items.csv',46,'2026-12-25 10:58:21.325502','+',2,NULL,NULL),
(46,'2PL',1.0,-0.74,NULL,NULL,'[]','P09','active','','','[]','[]','','{}','','Imported from items.csv',47,'2026-12-25 10:58:21.325502','+',2,NULL,NULL),
(47,'2PL',1.0,0.28,NULL,NULL,'[]','P10','active','','','[]','[]','','{}','','Imported from items.csv',48,'2026-12-25 10:58:21.325502','+',2,NULL,NULL),
(48,'2PL',1.0,-0.34,NULL,NULL,'[]','P11','active','','','[]','[]','','{}','','Imported from items.csv',49,'2026-12-25 10:58:21.325502','+',2,NULL,NULL),
(49,'2PL',1.0,-1.48,NULL,NULL,'[]','P12','active','','','[]','[]','','{}','','Imported from items.csv',50,'2026-12-25 10:58:21.325502','+',2,NULL,NULL),
(50,'2PL',1.0,-0.13,NULL,NULL,'[]','P13','active','','','[]','[]','','{}','','Imported from items.csv',51,'2026-12-25 10:58:21.325502','+',2,NULL,NULL),
(51,'2PL',1.0,-0.59,NULL,NULL,'[]','P14','active','','','[]','[]','','{}','','Imported from items.csv',52,'2026-12-25 10:58:21.325502','+',2,NULL,NULL),
(52,'2PL',1.0,-0.31,NULL,NULL,'[]','P15','active','','','[]','[]','','{}','','Imported from items.csv',53,'2026-12-25 10:58:21.325502','+',2,NULL,NULL),
(53,'2PL',1.0,-0.09,NULL,NULL,'[]','P16','active','','','[]','[]','','{}','','Imported from items.csv',54,'2026-12-25 10:58:21.325502','+',2,NULL,NULL),
(54,'2PL',1.0,0.75,NULL,NULL,'[]','P17','active','','','[]','[]','','{}','','Imported from items.csv',55,'2026-12-25 10:58:21.325502','+',2,NULL,NULL),
(55,'2PL',1.0,0.06,NULL,NULL,'[]','P18','active','','','[]','[]','','{}','','Imported from items.csv',56,'2026-12-25 10:58:21.325502','+',2,NULL,NULL),
(56,'2PL',1.0,-0.02,NULL,NULL,'[]','P19','active','','','[]','[]','','{}','','Imported from items.csv',57,'2026-12-25 10:58:21.325502','+',2,NULL,NULL),
(57,'2PL',1.0,0.23,NULL,NULL,'[]','P20','active','','','[]','[]','','{}','','Imported from items.csv',58,'2026-12-25 10:58:21.325502','+',2,NULL,NULL),
(58,'2PL',1.0,-1.09,NULL,NULL,'[]','P21','active','','','[]','[]','','{}','','Imported from items.csv',59,'2026-12-25 10:58:21.325502','+',2,NULL,NULL),
(59,'2PL',1.0,0.74,NULL,NULL,'[]','P22','active','','','[]','[]','','{}','','Imported from items.csv',60,'2026-12-25 10:58:21.325502','+',2,NULL,NULL),
(60,'2PL',1.0,-0.65,NULL,NULL,'[]','P23','active','','','[]','[]','','{}','','Imported from items.csv',61,'2026-12-25 10:58:21.325502','+',2,NULL,NULL),
(61,'2PL',1.0,0.26,NULL,NULL,'[]','P24','active','','','[]','[]','','{}','','Imported from items.csv',62,'2026-12-25 10:58:21.325502','+',2,NULL,NULL),
(62,'2PL',1.0,-0.68,NULL,NULL,'[]','P25','active','','','[]','[]','','{}','','Imported from items.csv',63,'2026-12-25 10:58:21.325502','+',2,NULL,NULL),
(63,'2PL',1.0,-0.59,NULL,NULL,'[]','P26','active','','','[]','[]','','{}','','Imported from items.csv',64,'2026-12-25 10:58:21.325502','+',2,NULL,NULL),
(64,'2PL',1.0,-0.24,NULL,NULL,'[]','P27','active','','','[]','[]','','{}','','Imported from items.csv',65,'2026-12-25 10:58:21.325502','+',2,NULL,NULL),
(65,'2PL',1.0,1.14,NULL,NULL,'[]','P28','active','','','[]','[]','','{}','','Imported from items.csv',66,'2026-12-25 10:58:21.325502','+',2,NULL,NULL),
(66,'2PL',1.0,0.42,NULL,NULL,'[]','P29','active','','','[]','[]','','{}','','Imported from items.csv',67,'2026-12-25 10:58:21.325502','+',2,NULL,NULL),
(67,'2PL',1.0,-0.36,NULL,NULL,'[]','P30','active','','','[]','[]','','{}','','Imported from items.csv',68,'2026-12-25 10:58:21.325502','+',2,NULL,NULL),
(68,'2PL',1.0,-0.17,NULL,NULL,'[]','P31','active','','','[]','[]','','{}','','Imported from items.csv',69,'2026-12-25 10:58:21.325502','+',2,NULL,NULL),
(69,'2PL',1.0,-0.75,NULL,NULL,'[]','E10','active','single','What''s *10* + 1?','["10", "11"]','["B"]','','{"topic": ["geometry"], "time": ["60"]}','','Imported from items.csv',70,'2026-12-25 10:58:21.530755','+',3,NULL,3),
(70,'2PL',0.91,0.07,NULL,NULL,'[]','E11','active','single','What''s *11* + 1?','["11", "12"]','["B"]','','{"topic": ["gr\u00f6\u00dfe"], "time": ["70"]}','','Imported from items.csv',71,'2026-12-25 10:58:21.530755','+',3,NULL,NULL),
(71,'3PL',1.02,-0.79,0.2,NULL,'[]','E12','active','single','What''s *12* + 1?','["12", "13"]','["B"]','','{"topic": ["algebra"], "time": ["80"]}','','Imported from items.csv',72,'2026-12-25 10:58:21.530755','+',3,NULL,NULL),
(72,'2PL',0.97,-0.77,NULL,NULL,'[]','E13','active','single','What''s *13* + 1?','["13", "14"]','["B"]','','{"topic": ["geometry"], "time": ["90"]}','','Imported from items.csv',73,'2026-12-25 10:58:21.530755','+',3,NULL,NULL),
(73,'2PL',0.72,0.06,NULL,NULL,'[]','E14','active','single','What''s *14* + 1?','["14", "15"]','["B"]','','{"topic": ["gr\u00f6\u00dfe"], "time": ["30"]}','','Imported from items.csv',74,'2026-12-25 10:58:21.530755','+',3,NULL,NULL),
(74,'2PL',1.05,0.5,NULL,NULL,'[]','E15','active','single','What''s *15* + 1?','["15", "16"]','["B"]','','{"topic": ["algebra"], "time": ["40"]}','','Imported from items.csv',75,'2026-12-25 10:58:21.530755','+',3,NULL,NULL),
(75,'3PL',1.22,0.43,0.2,NULL,'[]','E16','active','single','What''s *16* + 1?','["16", "17"]','["B"]','','{"topic": ["geometry"], "time": ["50"]}','','Imported from items.csv',76,'2026-12-25 10:58:21.530755','+',3,NULL,NULL),
(76,'2PL',1.19,-1.36,NULL,NULL,'[]','E17','active','single','What''s *17* + 1?','["17", "18"]','["B"]','','{"topic": ["gr\u00f6\u00dfe"], "time": ["60"]}','','Imported from items.csv',77,'2026-12-25 10:58:21.530755','+',3,NULL,NULL),
(77,'2PL',0.85,0.65,NULL,NULL,'[]','E18','active','single','What''s *18* + 1?','["18", "19"]','["B"]','','{"topic": ["algebra"], "time": ["70"]}','','Imported from items.csv',78,'2026-12-25 10:58:21.530755','+',3,NULL,NULL),
(78,'GRM',0.75,NULL,NULL,NULL,'[-1.5, -0.5]','E19','active','open','What''s *19* + 1?','[]','["One mark for a step."]','','{"topic": ["geometry"], "time": ["80"]}','','Imported from items.csv',79,'2026-12-25 10:58:21.530755','+',3,NULL,NULL),
(79,'3PL',0.71,1.34,0.2,NULL,'[]','E20','active','single','What''s *20* + 1?','["20", "21"]','["B"]','','{"topic": ["gr\u00f6\u00dfe"], "time": ["90"]}','','Imported from items.csv',80,'2026-12-25 10:58:21.530755','+',3,NULL,NULL),
(80,'2PL',0.85,0.12,NULL,NULL,'[]','E21','active','single','What''s *21* + 1?','["21", "22"]','["B"]','','{"topic": ["algebra"], "time": ["30"]}','','Imported from items.csv',81,'2026-12-25 10:58:21.530755','+',3,NULL,NULL),
(81,'2PL',0.77,-0.52,NULL,NULL,'[]','E22','active','single','What''s *22* + 1?','["22", "23"]','["B"]','','{"topic": ["geometry"], "time": ["40"]}','','Imported from items.csv',82,'2026-12-25 10:58:21.530755','+',3,NULL,NULL),
(82,'2PL',0.74,-0.52,NULL,NULL,'[]','E23','active','single','What''s *23* + 1?','["23", "24"]','["B"]','','{"topic": ["gr\u00f6\u00dfe"], "time": ["50"]}','','Imported from items.csv',83,'2026-12-25 10:58:21.530755','+',3,NULL,NULL),
(83,'3PL',0.8,-0.48,0.2,NULL,'[]','E24','active','single','What''s *24* + 1?','["24", "25"]','["B"]','','{"topic": ["algebra"], "time": ["60"]}','','Imported from items.csv',84,'2026-12-25 10:58:21.530755','+',3,NULL,NULL),
(84,'2PL',0.86,-0.08,NULL,NULL,'[]','E25','active','single','What''s *25* + 1?','["25", "26"]','["B"]','','{"topic": ["geometry"], "time": ["70"]}','','Imported from items.csv',85,'2026-12-25 10:58:21.530755','+',3,NULL,NULL),
(85,'2PL',1.13,-0.68,NULL,NULL,'[]','E26','active','single','What''s *26* + 1?','["26", "27"]','["B"]','','{"topic": ["gr\u00f6\u00dfe"], "time": ["80"]}','','Imported from items.csv',86,'2026-12-25 10:58:21.530755','+',3,NULL,NULL),
(86,'2PL',0.98,0.2,NULL,NULL,'[]','E27','active','single','What''s *27* + 1?','["27", "28"]','["B"]','','{"topic": ["algebra"], "time": ["90"]}','','Imported from items.csv',87,'2026-12-25 10:58:21.530755','+',3,NULL,NULL),
(87,'',NULL,NULL,NULL,NULL,'[]','F1','active','single','What''s *1* + 1?','["1", "2"]','["B"]','','{"topic": ["geometry"], "time": ["40"], "batch": ["new"]}','','Imported from items.csv',88,'2026-12-25 10:58:21.530755','+',3,NULL,NULL),
(88,'',NULL,NULL,NULL,NULL,'[]','F2','active','single','What''s *2* + 1?','["2", "3"]','["B"]','','{"topic": ["gr\u00f6\u00dfe"], "time": ["50"], "batch": ["new"]}','','Imported from items.csv',89,'2026-12-25 10:58:21.530755','+',3,NULL,NULL),
(89,'',NULL,NULL,NULL,NULL,'[]','F3','active','single','What''s *3* + 1?','["3", "4"]','["B"]','','{"topic": ["algebra"], "time": ["60"], "batch": ["new"]}','','Imported from items.csv',90,'2026-12-25 10:58:21.530755','+',3,NULL,NULL),
(90,'',NULL,NULL,NULL,NULL,'[]','U0','active','','','[]','[]','','{"time": ["30"]}','','Imported from items.csv',91,'2026-12-25 10:58:21.630984','+',4,NULL,NULL),
(91,'',NULL,NULL,NULL,NULL,'[]','U1','active','','','[]','[]','','{"time": ["31"]}','','Imported from items.csv',92,'2026-12-25 10:58:21.630984','+',4,NULL,NULL),
(92,'',NULL,NULL,NULL,NULL,'[]','U2','active','','','[]','[]','','{"time": ["32"]}','','Imported from items.csv',93,'2026-12-25 10:58:21.630984','+',4,NULL,NULL),
(93,'',NULL,NULL,NULL,NULL,'[]','U3','active','','','[]','[]','','{"time": ["33"]}','','Imported from items.csv',94,'2026-12-25 10:58:21.630984','+',4,NULL,NULL),
(94,'',NULL,NULL,NULL,NULL,'[]','U4','active','','','[]','[]','','{"time": ["34"]}','','Imported from items.csv',95,'2026-12-25 10:58:21.630984','+',4,NULL,NULL),
(95,'',NULL,NULL,NULL,NULL,'[]','U5','active','','','[]','[]','','{"time": ["35"]}','','Imported from items.csv',96,'2026-12-25 10:58:21.630984','+',4,NULL,NULL),
(96,'',NULL,NULL,NULL,NULL,'[]','U6','active','','','[]','[]','','{"time": ["36"]}','','Imported from items.csv',97,'2026-12-25 10:58:21.630984','+',4,NULL,NULL),
(97,'',NULL,NULL,NULL,NULL,'[]','U7','active','','','[]','[]','','{"time": ["37"]}','','Imported from items.csv',98,'2026-12-25 10:58:21.630984','+',4,NULL,NULL),
(23,'2PL',1.13,-0.45,NULL,NULL,'[]','Q23','draft','single','What''s *23* + 1?','["23", "24"]','["B"]','','{"topic": ["gr\u00f6\u00dfe"], "time": ["50"]}','','',99,'2026-12-25 10:58:25.805127','~',1,1,NULL),
(27,'2PL',1.23,0.54,NULL,NULL,'[]','Q27','retired','single','What''s *27* + 1?','["27", "28"]','["B"]','','{"topic": ["algebra"], "time": ["90"]}','',NULL,100,'2026-12-25 10:58:26.328189','~',1,1,NULL),
(69,'2PL',1.0,-0.75,NULL,NULL,'[]','E10','active','single','What''s 11 - 1?','["10", "11"]','["A"]','','{"topic": ["geometry"], "time": ["60"]}','','Imported from items.csv',101,'2026-12-25 10:58:28.783933','~',3,NULL,3),
(69,'2PL',1.0,-0.75,NULL,NULL,'[]','E10','active','single','What is 11 - 1?','["10", "11"]','["A"]','','{"topic": ["geometry"], "time": ["60"]}','','Imported from items.csv',102,'2026-12-25 10:58:28.873815','~',3,NULL,3),
(70,'2PL',0.91,0.07,NULL,NULL,'[]','E11','active','single','What''s *11* + 1? Explain.','["11", "12"]','["B"]','','{"topic": ["gr\u00f6\u00dfe"], "time": ["70"]}','','Accepted the change by wim.',103,'2026-12-25 10:58:34.415211','~',3,3,NULL),
(98,'',NULL,NULL,NULL,NULL,'[]','W1','draft','short','Name it.','[]','["ion"]','','{}','',NULL,104,'2026-12-25 10:58:34.420175','+',3,NULL,NULL),
(98,'',NULL,NULL,NULL,NULL,'[]','W1','review','short','Name it.','[]','["ion"]','','{}','','',105,'2026-12-25 10:58:34.421460','~',3,2,NULL),
(17,'2PL',0.83,-0.64,NULL,NULL,'[]','Q17','draft','single','What''s *17* + 1?','["17", "18"]','["B"]','','{"topic": ["gr\u00f6\u00dfe"], "time": ["60"]}','','',106,'2026-12-25 10:58:43.749162','~',1,1,NULL),
(1,'2PL',3.0,0.78,NULL,NULL,'[]','Q01','active','single','What''s *1* + 1?','["1", "2"]','["B"]','','{"topic": ["geometry"], "time": ["40"]}','','Imported from items.csv',107,'2026-12-25 10:58:52.617706','~',1,NULL,1),
(2,'2PL',3.0,-1.11,NULL,NULL,'[]','Q02','active','single','What''s *2* + 1?','["2", "3"]','["B"]','','{"topic": ["gr\u00f6\u00dfe"], "time": ["50"]}','','Imported from items.csv',108,'2026-12-25 10:58:52.617706','~',1,NULL,1),
(3,'2PL',3.0,-1.1,NULL,NULL,'[]','Q03','active','single','What''s *3* + 1?','["3", "4"]','["B"]','','{"topic": ["algebra"], "time": ["60"]}','','Imported from items.csv',109,'2026-12-25 10:58:52.617706','~',1,NULL,1),
(4,'3PL',3.0,0.36,0.2,NULL,'[]','Q04','active','single','What''s *4* + 1?','["4", "5"]','["B"]','','{"topic": ["geometry"], "time": ["70"]}','','Imported from items.csv',110,'2026-12-25 10:58:52.617706','~',1,NULL,1);
CREATE TABLE "itembank_historicalstimulus" ("id" bigint NOT NULL, "code" varchar(100) NOT NULL, "title" varchar(200) NOT NULL, "text" text NOT NULL, "attributes" text NOT NULL CHECK ((JSON_VALID("attributes") OR "attributes" IS NULL)), "history_change_reason" text NULL, "history_id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "history_date" datetime NOT NULL, "history_type" varchar(1) NOT NULL, "bank_id" bigint NULL, "history_user_id" integer NULL REFERENCES "auth_user" ("id") DEFERRABLE INITIALLY DEFERRED);
INSERT INTO "itembank_historicalstimulus" VALUES
(1,'S1','Tides','The tide rises.

![map](map.png)','{"genre": ["report"]}','Imported from items.csv',1,'2026-12-25 10:58:20.997424','+',1,NULL),
(2,'S2','Tides','The tide rises.

![map](map.png)','{"genre": ["report"]}','Imported from items.csv',2,'2026-12-25 10:58:20.997424','+',1,NULL),
(3,'cells','Cells','![A cell](cell.png)','{}','Imported from items.csv',3,'2026-12-25 10:58:21.530755','+',3,NULL),
(3,'cells','Cells','Look closely. ![A cell](cell.png)','{}','Imported from items.csv',4,'2026-12-25 10:58:28.783933','~',3,NULL);
CREATE TABLE "itembank_image" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "name" varchar(100) NOT NULL, "content_type" varchar(50) NOT NULL, "data" BLOB NOT NULL, "bank_id" bigint NOT NULL REFERENCES "itembank_bank" ("id") DEFERRABLE INITIALLY DEFERRED, CONSTRAINT "itembank_image_name_unique" UNIQUE ("bank_id", "name"));
INSERT INTO "itembank_image" VALUES
(1,'plot.png','image/png',X'89504E470D0A1A0A0000000D4948445200000001000000010802000000907753DE0000000C49444154789C63606060000000040001F61738550000000049454E44AE426082',1),
(2,'map.png','image/png',X'89504E470D0A1A0A0000000D49484452000000020000000108020000007B40E8DD0000000F49444154789C63606060606060000000070001572162190000000049454E44AE426082',1),
(3,'cell.png','image/png',X'89504E470D0A1A0A0000000D4948445200000004000000010802000000765E989A0000000B49444154789C6360400200000D000130468FFE0000000049454E44AE426082',3);
CREATE TABLE "itembank_imagefile" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "digest" varchar(64) NOT NULL, "data" BLOB NOT NULL, "bank_id" bigint NOT NULL REFERENCES "itembank_bank" ("id") DEFERRABLE INITIALLY DEFERRED, CONSTRAINT "itembank_imagefile_unique" UNIQUE ("bank_id", "digest"));
INSERT INTO "itembank_imagefile" VALUES
(1,'c47dd9465c00e9a0c8b85e9ea58d3034a0d23b9cf926113602f3460752a4eb96',X'89504E470D0A1A0A0000000D4948445200000001000000010802000000907753DE0000000C49444154789C63606060000000040001F61738550000000049454E44AE426082',1),
(2,'e649efe8c40eef18fd5d40bab375204b1ff9574c9fd1b060a4dc7463e40088df',X'89504E470D0A1A0A0000000D49484452000000020000000108020000007B40E8DD0000000F49444154789C63606060606060000000070001572162190000000049454E44AE426082',1),
(3,'282727e0c4b39f959ed2efa0c675a255393292cf1bc1420405a1e6c9e4ccccdc',X'89504E470D0A1A0A0000000D4948445200000003000000010802000000948283E30000000B49444154789C6360800100000A00017F80745E0000000049454E44AE426082',3),
(4,'473d961ee511c6daad0b369cd8dc56d98f44e6b3750f2fe4a229785189c32a99',X'89504E470D0A1A0A0000000D4948445200000004000000010802000000765E989A0000000B49444154789C6360400200000D000130468FFE0000000049454E44AE426082',3);
CREATE TABLE "itembank_item" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "model" varchar(4) NOT NULL, "a" real NULL, "b" real NULL, "c" real NULL, "u" real NULL, "steps" text NOT NULL CHECK ((JSON_VALID("steps") OR "steps" IS NULL)), "code" varchar(100) NOT NULL, "status" varchar(10) NOT NULL, "kind" varchar(10) NOT NULL, "stem" text NOT NULL, "options" text NOT NULL CHECK ((JSON_VALID("options") OR "options" IS NULL)), "key" text NOT NULL CHECK ((JSON_VALID("key") OR "key" IS NULL)), "content_reference" varchar(500) NOT NULL, "attributes" text NOT NULL CHECK ((JSON_VALID("attributes") OR "attributes" IS NULL)), "exposure_count" bigint unsigned NOT NULL CHECK ("exposure_count" >= 0), "source_key" varchar(255) NOT NULL, "version" integer unsigned NOT NULL CHECK ("version" >= 0), "bank_id" bigint NOT NULL REFERENCES "itembank_bank" ("id") DEFERRABLE INITIALLY DEFERRED, "stimulus_id" bigint NULL REFERENCES "itembank_stimulus" ("id") DEFERRABLE INITIALLY DEFERRED, "author_id" integer NULL REFERENCES "auth_user" ("id") DEFERRABLE INITIALLY DEFERRED, CONSTRAINT "itembank_item_code_unique" UNIQUE ("bank_id", "code"));
INSERT INTO "itembank_item" VALUES
(1,'2PL',3.0,0.78,NULL,NULL,'[]','Q01','active','single','What''s *1* + 1?','["1", "2"]','["B"]','','{"topic": ["geometry"], "time": ["40"]}',1,'',2,1,1,NULL),
(2,'2PL',3.0,-1.11,NULL,NULL,'[]','Q02','active','single','What''s *2* + 1?','["2", "3"]','["B"]','','{"topic": ["gr\u00f6\u00dfe"], "time": ["50"]}',0,'',2,1,1,NULL),
(3,'2PL',3.0,-1.1,NULL,NULL,'[]','Q03','active','single','What''s *3* + 1?','["3", "4"]','["B"]','','{"topic": ["algebra"], "time": ["60"]}',0,'',2,1,1,NULL),
(4,'3PL',3.0,0.36,0.2,NULL,'[]','Q04','active','single','What''s *4* + 1?','["4", "5"]','["B"]','','{"topic": ["geometry"], "time": ["70"]}',1,'',2,1,1,NULL),
(5,'2PL',0.76,1.5,NULL,NULL,'[]','Q05','active','single','What''s *5* + 1?','["5", "6"]','["B"]','','{"topic": ["gr\u00f6\u00dfe"], "time": ["80"]}',1,'',1,1,2,NULL),
(6,'2PL',0.96,0.27,NULL,NULL,'[]','Q06','active','single','What''s *6* + 1?','["6", "7"]','["B"]','','{"topic": ["algebra"], "time": ["90"]}',1,'',1,1,2,NULL),
(7,'2PL',1.16,0.87,NULL,NULL,'[]','Q07','active','single','What''s *7* + 1?','["7", "8"]','["B"]','','{"topic": ["geometry"], "time": ["30"]}',1,'',1,1,2,NULL),
(8,'3PL',1.13,0.01,0.2,NULL,'[]','Q08','active','single','What''s *8* + 1?','["8", "9"]','["B"]','','{"topic": ["gr\u00f6\u00dfe"], "time": ["40"]}',1,'',1,1,2,NULL),
(9,'GPCM',0.84,NULL,NULL,NULL,'[1.12, 2.12]','Q09','active','open','What''s *9* + 1?','[]','["One mark for a step."]','','{"topic": ["algebra"], "time": ["50"]}',0,'',1,1,NULL,NULL),
(10,'2PL',0.72,-0.58,NULL,NULL,'[]','Q10','active','single','Read the plot with care. ![plot](plot.png)','["10", "11"]','["B"]','','{"topic": ["geometry"], "time": ["60"]}',3,'',2,1,NULL,NULL),
(11,'2PL',0.72,-1.83,NULL,NULL,'[]','Q11','active','single','What''s *11* + 1?','["11", "12"]','["B"]','','{"topic": ["gr\u00f6\u00dfe"], "time": ["70"]}',0,'',1,1,NULL,NULL),
(12,'3PL',0.93,-0.49,0.2,NULL,'[]','Q12','active','single','What''s *12* + 1?','["12", "13"]','["B"]','','{"topic": ["algebra"], "time": ["80"]}',1,'',1,1,NULL,NULL),
(13,'2PL',0.83,-0.17,NULL,NULL,'[]','Q13','active','single','What''s *13* + 1?','["13", "14"]','["B"]','','{"topic": ["geometry"], "time": ["90"]}',1,'',1,1,NULL,NULL),
(14,'2PL',0.83,0.09,NULL,NULL,'[]','Q14','active','single','What''s *14* + 1?','["14", "15"]','["B"]','','{"topic": ["gr\u00f6\u00dfe"], "time": ["30"]}',0,'',1,1,NULL,NULL),
(15,'2PL',0.96,-0.58,NULL,NULL,'[]','Q15','active','single','What''s *15* + 1?','["15", "16"]','["B"]','','{"topic": ["algebra"], "time": ["40"]}',2,'',1,1,NULL,NULL),
(16,'3PL',0.84,0.02,0.2,NULL,'[]','Q16','active','single','What''s *16* + 1?','["16", "17"]','["B"]','','{"topic": ["geometry"], "time": ["50"]}',0,'',1,1,NULL,NULL),
(17,'2PL',0.83,-0.64,NULL,NULL,'[]','Q17','draft','single','What''s *17* + 1?','["17", "18"]','["B"]','','{"topic": ["gr\u00f6\u00dfe"], "time": ["60"]}',0,'',2,1,NULL,NULL),
(18,'2PL',0.71,0.17,NULL,NULL,'[]','Q18','active','single','What''s *18* + 1?','["18", "19"]','["B"]','','{"topic": ["algebra"], "time": ["70"]}',1,'',1,1,NULL,NULL),
(19,'GRM',1.2,NULL,NULL,NULL,'[-1.58, -0.58]','Q19','active','open','What''s *19* + 1?','[]','["One mark for a step."]','','{"topic": ["geometry"], "time": ["80"]}',0,'',1,1,NULL,NULL),
(20,'3PL',0.81,-0.4,0.2,NULL,'[]','Q20','active','single','What''s *20* + 1?','["20", "21"]','["B"]','','{"topic": ["gr\u00f6\u00dfe"], "time": ["90"]}',0,'',1,1,NULL,NULL),
(21,'2PL',1.3,0.26,NULL,NULL,'[]','Q21','active','single','What''s *21* + 1?','["21", "22"]','["B"]','','{"topic": ["algebra"], "time": ["30"]}',0,'',1,1,NULL,NULL),
(22,'2PL',0.9,-0.31,NULL,NULL,'[]','Q22','active','single','What''s *22* + 1?','["22", "23"]','["B"]','','{"topic": ["geometry"], "time": ["40"]}',0,'',1,1,NULL,NULL),
(23,'2PL',1.13,-0.45,NULL,NULL,'[]','Q23','draft','single','What''s *23* + 1?','["23", "24"]','["B"]','','{"topic": ["gr\u00f6\u00dfe"], "time": ["50"]}',0,'',2,1,NULL,NULL),
(24,'3PL',0.95,-1.82,0.2,NULL,'[]','Q24','active','single','What''s *24* + 1?','["24", "25"]','["B"]','','{"topic": ["algebra"], "time": ["60"]}',2,'',1,1,NULL,NULL),
(25,'2PL',1.2,-0.33,NULL,NULL,'[]','Q25','active','single','What''s *25* + 1?','["25", "26"]','["B"]','','{"topic": ["geometry"], "time": ["70"]}',0,'',1,1,NULL,NULL),
(26,'2PL',1.05,-0.6,NULL,NULL,'[]','Q26','active','single','What''s *26* + 1?','["26", "27"]','["B"]','','{"topic": ["gr\u00f6\u00dfe"], "time": ["80"]}',1,'',1,1,NULL,NULL),
(27,'2PL',1.23,0.54,NULL,NULL,'[]','Q27','retired','single','What''s *27* + 1?','["27", "28"]','["B"]','','{"topic": ["algebra"], "time": ["90"]}',0,'',2,1,NULL,NULL),
(28,'3PL',1.05,-0.78,0.2,NULL,'[]','Q28','active','single','What''s *28* + 1?','["28", "29"]','["B"]','','{"topic": ["geometry"], "time": ["30"]}',0,'',1,1,NULL,NULL),
(29,'GPCM',0.72,NULL,NULL,NULL,'[-0.43, 0.57]','Q29','active','open','What''s *29* + 1?','[]','["One mark for a step."]','','{"topic": ["gr\u00f6\u00dfe"], "time": ["40"]}',0,'',1,1,NULL,NULL),
(30,'2PL',0.95,1.43,NULL,NULL,'[]','Q30','active','single','What''s *30* + 1?','["30", "31"]','["B"]','','{"topic": ["algebra"], "time": ["50"]}',0,'',1,1,NULL,NULL),
(31,'2PL',0.8,-1.19,NULL,NULL,'[]','Q31','active','single','What''s *31* + 1?','["31", "32"]','["B"]','','{"topic": ["geometry"], "time": ["60"]}',2,'',1,1,NULL,NULL),
(32,'3PL',1.1,-0.38,0.2,NULL,'[]','Q32','active','single','What''s *32* + 1?','["32", "33"]','["B"]','','{"topic": ["gr\u00f6\u00dfe"], "time": ["70"]}',1,'',1,1,NULL,NULL),
(33,'2PL',0.92,-0.88,NULL,NULL,'[]','Q33','active','single','What''s *33* + 1?','["33", "34"]','["B"]','','{"topic": ["algebra"], "time": ["80"]}',1,'',1,1,NULL,NULL),
(34,'2PL',1.17,0.36,NULL,NULL,'[]','Q34','active','single','What''s *34* + 1?','["34", "35"]','["B"]','','{"topic": ["geometry"], "time": ["90"]}',1,'',1,1,NULL,NULL),
(35,'2PL',1.01,-0.73,NULL,NULL,'[]','Q35','active','single','What''s *35* + 1?','["35", "36"]','["B"]','','{"topic": ["gr\u00f6\u00dfe"], "time": ["30"]}',1,'',1,1,NULL,NULL),
(36,'3PL',0.72,0.58,0.2,NULL,'[]','Q36','active','single','What''s *36* + 1?','["36", "37"]','["B"]','','{"topic": ["algebra"], "time": ["40"]}',1,'',1,1,NULL,NULL),
(37,'2PL',1.0,0.9,NULL,NULL,'[]','P00','active','','','[]','[]','','{}',0,'',1,2,NULL,NULL),
(38,'2PL',1.0,0.25,NULL,NULL,'[]','P01','active','','','[]','[]','','{}',0,'',1,2,NULL,NULL),
(39,'2PL',1.0,0.8,NULL,NULL,'[]','P02','active','','','[]','[]','','{}',0,'',1,2,NULL,NULL),
(40,'2PL',1.0,-0.08,NULL,NULL,'[]','P03','active','','','[]','[]','','{}',0,'',1,2,NULL,NULL),
(41,'2PL',1.0,-0.29,NULL,NULL,'[]','P04','active','','','[]','[]','','{}',0,'',1,2,NULL,NULL),
(42,'2PL',1.0,0.23,NULL,NULL,'[]','P05','active','','','[]','[]','','{}',0,'',1,2,NULL,NULL),
(43,'2PL',1.0,-1.7,NULL,NULL,'[]','P06','active','','','[]','[]','','{}',0,'',1,2,NULL,NULL),
(44,'2PL',1.0,-0.02,NULL,NULL,'[]','P07','active','','','[]','[]','','{}',0,'',1,2,NULL,NULL),
(45,'2PL',1.0,0.1,NULL,NULL,'[]','P08','active','','','[]','[]','','{}',0,'',1,2,NULL,NULL),
(46,'2PL',1.0,-0.74,NULL,NULL,'[]','P09','active','','','[]','[]','','{}',0,'',1,2,NULL,NULL),
(47,'2PL',1.0,0.28,NULL,NULL,'[]','P10','active','','','[]','[]','','{}',0,'',1,2,NULL,NULL),
(48,'2PL',1.0,-0.34,NULL,NULL,'[]','P11','active','','','[]','[]','','{}',0,'',1,2,NULL,NULL),
(49,'2PL',1.0,-1.48,NULL,NULL,'[]','P12','active','','','[]','[]','','{}',0,'',1,2,NULL,NULL),
(50,'2PL',1.0,-0.13,NULL,NULL,'[]','P13','active','','','[]','[]','','{}',0,'',1,2,NULL,NULL),
(51,'2PL',1.0,-0.59,NULL,NULL,'[]','P14','active','','','[]','[]','','{}',0,'',1,2,NULL,NULL),
(52,'2PL',1.0,-0.31,NULL,NULL,'[]','P15','active','','','[]','[]','','{}',0,'',1,2,NULL,NULL),
(53,'2PL',1.0,-0.09,NULL,NULL,'[]','P16','active','','','[]','[]','','{}',0,'',1,2,NULL,NULL),
(54,'2PL',1.0,0.75,NULL,NULL,'[]','P17','active','','','[]','[]','','{}',0,'',1,2,NULL,NULL),
(55,'2PL',1.0,0.06,NULL,NULL,'[]','P18','active','','','[]','[]','','{}',0,'',1,2,NULL,NULL),
(56,'2PL',1.0,-0.02,NULL,NULL,'[]','P19','active','','','[]','[]','','{}',0,'',1,2,NULL,NULL),
(57,'2PL',1.0,0.23,NULL,NULL,'[]','P20','active','','','[]','[]','','{}',0,'',1,2,NULL,NULL),
(58,'2PL',1.0,-1.09,NULL,NULL,'[]','P21','active','','','[]','[]','','{}',0,'',1,2,NULL,NULL),
(59,'2PL',1.0,0.74,NULL,NULL,'[]','P22','active','','','[]','[]','','{}',0,'',1,2,NULL,NULL),
(60,'2PL',1.0,-0.65,NULL,NULL,'[]','P23','active','','','[]','[]','','{}',0,'',1,2,NULL,NULL),
(61,'2PL',1.0,0.26,NULL,NULL,'[]','P24','active','','','[]','[]','','{}',0,'',1,2,NULL,NULL),
(62,'2PL',1.0,-0.68,NULL,NULL,'[]','P25','active','','','[]','[]','','{}',0,'',1,2,NULL,NULL),
(63,'2PL',1.0,-0.59,NULL,NULL,'[]','P26','active','','','[]','[]','','{}',0,'',1,2,NULL,NULL),
(64,'2PL',1.0,-0.24,NULL,NULL,'[]','P27','active','','','[]','[]','','{}',0,'',1,2,NULL,NULL),
(65,'2PL',1.0,1.14,NULL,NULL,'[]','P28','active','','','[]','[]','','{}',0,'',1,2,NULL,NULL),
(66,'2PL',1.0,0.42,NULL,NULL,'[]','P29','active','','','[]','[]','','{}',0,'',1,2,NULL,NULL),
(67,'2PL',1.0,-0.36,NULL,NULL,'[]','P30','active','','','[]','[]','','{}',0,'',1,2,NULL,NULL),
(68,'2PL',1.0,-0.17,NULL,NULL,'[]','P31','active','','','[]','[]','','{}',0,'',1,2,NULL,NULL),
(69,'2PL',1.0,-0.75,NULL,NULL,'[]','E10','active','single','What is 11 - 1?','["10", "11"]','["A"]','','{"topic": ["geometry"], "time": ["60"]}',4,'',3,3,3,NULL),
(70,'2PL',0.91,0.07,NULL,NULL,'[]','E11','active','single','What''s *11* + 1? Explain.','["11", "12"]','["B"]','','{"topic": ["gr\u00f6\u00dfe"], "time": ["70"]}',3,'',2,3,NULL,NULL),
(71,'3PL',1.02,-0.79,0.2,NULL,'[]','E12','active','single','What''s *12* + 1?','["12", "13"]','["B"]','','{"topic": ["algebra"], "time": ["80"]}',1,'',1,3,NULL,NULL),
(72,'2PL',0.97,-0.77,NULL,NULL,'[]','E13','active','single','What''s *13* + 1?','["13", "14"]','["B"]','','{"topic": ["geometry"], "time": ["90"]}',0,'',1,3,NULL,NULL),
(73,'2PL',0.72,0.06,NULL,NULL,'[]','E14','active','single','What''s *14* + 1?','["14", "15"]','["B"]','','{"topic": ["gr\u00f6\u00dfe"], "time": ["30"]}',0,'',1,3,NULL,NULL),
(74,'2PL',1.05,0.5,NULL,NULL,'[]','E15','active','single','What''s *15* + 1?','["15", "16"]','["B"]','','{"topic": ["algebra"], "time": ["40"]}',1,'',1,3,NULL,NULL),
(75,'3PL',1.22,0.43,0.2,NULL,'[]','E16','active','single','What''s *16* + 1?','["16", "17"]','["B"]','','{"topic": ["geometry"], "time": ["50"]}',0,'',1,3,NULL,NULL),
(76,'2PL',1.19,-1.36,NULL,NULL,'[]','E17','active','single','What''s *17* + 1?','["17", "18"]','["B"]','','{"topic": ["gr\u00f6\u00dfe"], "time": ["60"]}',1,'',1,3,NULL,NULL),
(77,'2PL',0.85,0.65,NULL,NULL,'[]','E18','active','single','What''s *18* + 1?','["18", "19"]','["B"]','','{"topic": ["algebra"], "time": ["70"]}',1,'',1,3,NULL,NULL),
(78,'GRM',0.75,NULL,NULL,NULL,'[-1.5, -0.5]','E19','active','open','What''s *19* + 1?','[]','["One mark for a step."]','','{"topic": ["geometry"], "time": ["80"]}',1,'',1,3,NULL,NULL),
(79,'3PL',0.71,1.34,0.2,NULL,'[]','E20','active','single','What''s *20* + 1?','["20", "21"]','["B"]','','{"topic": ["gr\u00f6\u00dfe"], "time": ["90"]}',0,'',1,3,NULL,NULL),
(80,'2PL',0.85,0.12,NULL,NULL,'[]','E21','active','single','What''s *21* + 1?','["21", "22"]','["B"]','','{"topic": ["algebra"], "time": ["30"]}',0,'',1,3,NULL,NULL),
(81,'2PL',0.77,-0.52,NULL,NULL,'[]','E22','active','single','What''s *22* + 1?','["22", "23"]','["B"]','','{"topic": ["geometry"], "time": ["40"]}',1,'',1,3,NULL,NULL),
(82,'2PL',0.74,-0.52,NULL,NULL,'[]','E23','active','single','What''s *23* + 1?','["23", "24"]','["B"]','','{"topic": ["gr\u00f6\u00dfe"], "time": ["50"]}',1,'',1,3,NULL,NULL),
(83,'3PL',0.8,-0.48,0.2,NULL,'[]','E24','active','single','What''s *24* + 1?','["24", "25"]','["B"]','','{"topic": ["algebra"], "time": ["60"]}',1,'',1,3,NULL,NULL),
(84,'2PL',0.86,-0.08,NULL,NULL,'[]','E25','active','single','What''s *25* + 1?','["25", "26"]','["B"]','','{"topic": ["geometry"], "time": ["70"]}',1,'',1,3,NULL,NULL),
(85,'2PL',1.13,-0.68,NULL,NULL,'[]','E26','active','single','What''s *26* + 1?','["26", "27"]','["B"]','','{"topic": ["gr\u00f6\u00dfe"], "time": ["80"]}',0,'',1,3,NULL,NULL),
(86,'2PL',0.98,0.2,NULL,NULL,'[]','E27','active','single','What''s *27* + 1?','["27", "28"]','["B"]','','{"topic": ["algebra"], "time": ["90"]}',0,'',1,3,NULL,NULL),
(87,'',NULL,NULL,NULL,NULL,'[]','F1','active','single','What''s *1* + 1?','["1", "2"]','["B"]','','{"topic": ["geometry"], "time": ["40"], "batch": ["new"]}',2,'',1,3,NULL,NULL),
(88,'',NULL,NULL,NULL,NULL,'[]','F2','active','single','What''s *2* + 1?','["2", "3"]','["B"]','','{"topic": ["gr\u00f6\u00dfe"], "time": ["50"], "batch": ["new"]}',1,'',1,3,NULL,NULL),
(89,'',NULL,NULL,NULL,NULL,'[]','F3','active','single','What''s *3* + 1?','["3", "4"]','["B"]','','{"topic": ["algebra"], "time": ["60"], "batch": ["new"]}',1,'',1,3,NULL,NULL),
(90,'',NULL,NULL,NULL,NULL,'[]','U0','active','','','[]','[]','','{"time": ["30"]}',0,'',1,4,NULL,NULL),
(91,'',NULL,NULL,NULL,NULL,'[]','U1','active','','','[]','[]','','{"time": ["31"]}',0,'',1,4,NULL,NULL),
(92,'',NULL,NULL,NULL,NULL,'[]','U2','active','','','[]','[]','','{"time": ["32"]}',0,'',1,4,NULL,NULL),
(93,'',NULL,NULL,NULL,NULL,'[]','U3','active','','','[]','[]','','{"time": ["33"]}',0,'',1,4,NULL,NULL),
(94,'',NULL,NULL,NULL,NULL,'[]','U4','active','','','[]','[]','','{"time": ["34"]}',0,'',1,4,NULL,NULL),
(95,'',NULL,NULL,NULL,NULL,'[]','U5','active','','','[]','[]','','{"time": ["35"]}',0,'',1,4,NULL,NULL),
(96,'',NULL,NULL,NULL,NULL,'[]','U6','active','','','[]','[]','','{"time": ["36"]}',0,'',1,4,NULL,NULL),
(97,'',NULL,NULL,NULL,NULL,'[]','U7','active','','','[]','[]','','{"time": ["37"]}',0,'',1,4,NULL,NULL),
(98,'',NULL,NULL,NULL,NULL,'[]','W1','review','short','Name it.','[]','["ion"]','','{}',0,'',2,3,NULL,2);
CREATE TABLE "itembank_item_enemies" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "from_item_id" bigint NOT NULL REFERENCES "itembank_item" ("id") DEFERRABLE INITIALLY DEFERRED, "to_item_id" bigint NOT NULL REFERENCES "itembank_item" ("id") DEFERRABLE INITIALLY DEFERRED);
INSERT INTO "itembank_item_enemies" VALUES
(1,14,15),(2,15,14),(3,14,16),(4,16,14);
CREATE TABLE "itembank_membership" ("position" smallint unsigned NOT NULL CHECK ("position" >= 0), "form_id" bigint NOT NULL REFERENCES "itembank_form" ("id") DEFERRABLE INITIALLY DEFERRED, "item_id" bigint NOT NULL REFERENCES "itembank_item" ("id") DEFERRABLE INITIALLY DEFERRED, PRIMARY KEY ("form_id", "position")) WITHOUT ROWID;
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
(3,18,20),(4,18,32),(5,18,8),(6,18,5),(7,18,36),(8,18,30),(1,19,89),(2,19,69),(3,19,70),(4,19,84),(5,19,83),(1,20,69),
(2,20,87),(3,20,70),(4,20,81),(5,20,82),(1,21,72),(2,21,69),(3,21,88),(4,21,70),(5,21,71),(1,22,69),(2,22,78),(3,22,70),
(4,22,77),(5,22,87),(1,23,76),(2,23,69),(3,23,75),(4,23,88),(5,23,70),(1,24,71),(2,24,81),(3,24,89),(4,24,69),(5,24,83),
(1,25,76),(2,25,69),(3,25,74),(4,25,88),(5,25,71),(1,26,71),(2,26,84),(3,26,82),(4,26,69),(5,26,87),(1,27,89),(2,27,80),
(3,27,78),(4,27,71),(5,27,69),(1,28,69),(2,28,88),(3,28,70),(4,28,79),(5,28,80),(1,29,73),(2,29,89),(3,29,69),(4,29,70),
(5,29,74),(1,30,73),(2,30,69),(3,30,75),(4,30,87),(5,30,71),(1,31,85),(2,31,86),(3,31,69),(4,31,70),(5,31,89),(1,32,69),
(2,32,76),(3,32,88),(4,32,77),(5,32,79),(1,33,73),(2,33,75),(3,33,81),(4,33,85),(1,34,69),(2,34,78),(3,34,80),(4,34,86),
(1,35,72),(2,35,74),(3,35,77),(4,35,84),(1,36,94),(2,36,96),(3,36,97),(1,37,92),(2,37,95),(1,38,90),(2,38,91),(3,38,93),
(1,39,1),(2,39,4),(3,39,20),(4,39,31),(1,40,6),(2,40,21),(3,40,35),(4,40,36),(1,41,1),(2,41,3),(3,41,19),(4,41,30),
(1,42,3),(2,42,4),(3,42,28),(4,42,33),(1,43,6),(2,43,11),(3,43,28),(4,43,34),(1,44,4),(2,44,8),(3,44,32),(4,44,34),
(1,45,2),(2,45,3),(3,45,12),(4,45,21),(1,46,2),(2,46,17),(3,46,19),(4,46,25),(1,47,42),(2,47,48),(3,47,49),(4,47,63),
(1,48,53),(2,48,56),(3,48,60),(4,48,68),(1,49,46),(2,49,58),(3,49,65),(4,49,66),(1,50,47),(2,50,54),(3,50,59),(4,50,64),
(1,51,37),(2,51,39),(3,51,52),(4,51,67),(1,52,38),(2,52,39),(3,52,47),(4,52,66),(1,53,50),(2,53,52),(3,53,55),(4,53,65),
(1,54,39),(2,54,53),(3,54,58),(4,54,59),(1,55,45),(2,55,52),(3,55,56),(4,55,58),(1,56,41),(2,56,43),(3,56,45),(4,56,50),
(1,57,38),(2,57,49),(3,57,51),(4,57,58),(1,58,55),(2,58,60),(3,58,61),(4,58,66),(1,59,41),(2,59,46),(3,59,59),(4,59,62),
(1,60,47),(2,60,52),(3,60,55),(4,60,61),(1,61,37),(2,61,53),(3,61,55),(4,61,65),(1,62,44),(2,62,46),(3,62,51),(4,62,67),
(1,63,40),(2,63,50),(3,63,66),(4,63,68),(1,64,39),(2,64,62),(3,64,63),(4,64,68),(1,65,54),(2,65,57),(3,65,62),(4,65,67),
(1,66,41),(2,66,54),(3,66,58),(4,66,61),(1,67,38),(2,67,40),(3,67,42),(4,67,52),(1,68,48),(2,68,50),(3,68,54),(4,68,64),
(1,69,37),(2,69,49),(3,69,64),(4,69,68),(1,70,44),(2,70,55),(3,70,59),(4,70,63),(1,71,43),(2,71,44),(3,71,48),(4,71,53),
(1,72,40),(2,72,45),(3,72,60),(4,72,63),(1,73,42),(2,73,51),(3,73,54),(4,73,61),(1,74,39),(2,74,42),(3,74,52),(4,74,59),
(1,75,37),(2,75,46),(3,75,61),(4,75,63),(1,76,40),(2,76,44),(3,76,57),(4,76,61),(1,77,37),(2,77,48),(3,77,51),(4,77,54),
(1,78,42),(2,78,45),(3,78,55),(4,78,64),(1,79,43),(2,79,62),(3,79,63),(4,79,67),(1,80,40),(2,80,62),(3,80,64),(4,80,65),
(1,81,39),(2,81,42),(3,81,57),(4,81,65),(1,82,41),(2,82,49),(3,82,60),(4,82,67),(1,83,41),(2,83,44),(3,83,56),(4,83,65),
(1,84,45),(2,84,47),(3,84,49),(4,84,57),(1,85,38),(2,85,46),(3,85,47),(4,85,57),(1,86,48),(2,86,55),(3,86,62),(4,86,66),
(1,87,40),(2,87,44),(3,87,51),(4,87,65),(1,88,44),(2,88,45),(3,88,55),(4,88,57),(1,89,44),(2,89,54),(3,89,56),(4,89,67),
(1,90,38),(2,90,44),(3,90,58),(4,90,66),(1,91,37),(2,91,47),(3,91,56),(4,91,59),(1,92,42),(2,92,46),(3,92,65),(4,92,68),
(1,93,43),(2,93,48),(3,93,49),(4,93,66),(1,94,43),(2,94,50),(3,94,54),(4,94,63),(1,97,1),(2,97,15),(3,97,16),(4,97,19),
(1,98,10),(2,98,11),(3,98,16),(4,98,34),(1,99,6),(2,99,8),(3,99,12),(4,99,24),(1,100,5),(2,100,8),(3,100,11),(4,100,26),
(1,101,37),(2,101,48),(3,101,61),(4,101,62),(1,102,41),(2,102,42),(3,102,47),(4,102,59),(1,103,39),(2,103,60),
(3,103,64),(4,103,67),(1,104,47),(2,104,50),(3,104,58),(4,104,62),(1,105,44),(2,105,50),(3,105,52),(4,105,66),
(1,106,43),(2,106,47),(3,106,58),(4,106,60);
CREATE TABLE "itembank_pendingexposure" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "item_id" bigint NOT NULL, "count" integer NOT NULL);
CREATE TABLE "itembank_pool" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "name" varchar(100) NOT NULL UNIQUE, "status" varchar(10) NOT NULL, "scale" real NULL, "length" integer unsigned NOT NULL CHECK ("length" >= 0), "blueprint" text NOT NULL CHECK ((JSON_VALID("blueprint") OR "blueprint" IS NULL)), "form_count" integer unsigned NOT NULL CHECK ("form_count" >= 0), "used_count" integer unsigned NOT NULL CHECK ("used_count" >= 0), "withdrawn_count" integer unsigned NOT NULL CHECK ("withdrawn_count" >= 0), "left_count" integer unsigned NOT NULL CHECK ("left_count" >= 0), "reuse_forms" bool NOT NULL, "needs_recheck" bool NOT NULL, "verification" text NOT NULL CHECK ((JSON_VALID("verification") OR "verification" IS NULL)), "summary" text NOT NULL CHECK ((JSON_VALID("summary") OR "summary" IS NULL)), "recheck" text NOT NULL CHECK ((JSON_VALID("recheck") OR "recheck" IS NULL)), "created_at" datetime NOT NULL, "published_at" datetime NULL, "bank_id" bigint NOT NULL REFERENCES "itembank_bank" ("id") DEFERRABLE INITIALLY DEFERRED, "reserved_count" integer unsigned NOT NULL CHECK ("reserved_count" >= 0), "revision" integer unsigned NOT NULL CHECK ("revision" >= 0), "sweep_serial" integer unsigned NOT NULL CHECK ("sweep_serial" >= 0), "unswept_from" integer unsigned NULL CHECK ("unswept_from" >= 0), "wanted_count" integer unsigned NOT NULL CHECK ("wanted_count" >= 0), "min_length" integer unsigned NULL CHECK ("min_length" >= 0), "published_count" integer unsigned NULL CHECK ("published_count" >= 0), "wording" text NOT NULL CHECK ((JSON_VALID("wording") OR "wording" IS NULL)), "field_test_count" integer unsigned NOT NULL CHECK ("field_test_count" >= 0));
INSERT INTO "itembank_pool" VALUES
(1,'spring','published',1.7,8,'{"length": 8, "max_overlap": 5, "max_exposure": 0.7, "max_deliveries": 100, "information": [{"theta": -1.0, "min": 1.5, "max": 4.5}, {"theta": 1.0, "min": 1.5}], "expected_score": [{"theta": 0.0, "min": 3.0, "max": 6.0}], "rules": [{"name": "every topic", "kind": "count", "each": "topic", "min": 1, "max": 4}, {"name": "one passage", "kind": "count", "what": "stimulus", "min": 1, "max": 1}, {"name": "time", "kind": "sum", "attribute": "time", "min": 380.0, "max": 560.0}, {"name": "not too hard", "kind": "mean", "where": "topic != \"gr\u00f6\u00dfe\"", "attribute": "difficulty", "max": 0.8}, {"name": "anchor", "kind": "include", "where": "id == \"Q10\""}, {"name": "leaked", "kind": "exclude", "where": "ID %in% c(\"Q11\")"}, {"name": "pair", "kind": "all-or-none", "where": "id in (\"Q12\", \"Q13\")"}, {"name": "one long item", "kind": "enemies", "where": "time >= 90"}, {"name": "two on a passage", "kind": "per-stimulus", "min": 2, "max": 2}, {"name": "easy first", "kind": "order", "attribute": "difficulty"}, {"name": "switched off", "kind": "count", "min": 9, "enabled": false}]}',18,3,2,13,0,0,'{"ok": true, "forms": 18, "pairs": 153, "largest_overlap": 5, "pairs_proved": 0, "breach_count": 0, "breaches": [], "source": "rows", "notes": [], "checked_at": "2026-12-25T10:58:54.599572+00:00", "message": "Verified 18 forms and 153 pairs: no breach. The largest overlap is 5."}','{"thetas": [-4.0, -3.75, -3.5, -3.25, -3.0, -2.75, -2.5, -2.25, -2.0, -1.75, -1.5, -1.25, -1.0, -0.75, -0.5, -0.25, 0.0, 0.25, 0.5, 0.75, 1.0, 1.25, 1.5, 1.75, 2.0, 2.25, 2.5, 2.75, 3.0, 3.25, 3.5, 3.75, 4.0], "information": {"min": [0.053779, 0.07902, 0.111522, 0.157347, 0.221735, 0.311687, 0.436228, 0.606355, 0.834237, 1.131003, 1.502311, 1.941216, 2.311399, 2.669336, 2.979761, 3.104142, 3.117035, 2.825104, 2.356703, 1.965814, 1.659088, 1.345727, 1.014326, 0.702677, 0.481153, 0.327518, 0.222456, 0.151128, 0.102842, 0.070161, 0.048011, 0.03296, 0.022703], "mean": [0.07935, 0.11431, 0.165125, 0.23873, 0.34426, 0.492603, 0.694704, 0.958279, 1.283876, 1.663259, 2.082391, 2.523871, 2.960305, 3.345607, 3.623513, 3.752226, 3.718599, 3.531359, 3.214842, 2.81143, 2.374698, 1.951686, 1.571041, 1.243464, 0.968858, 0.743052, 0.561003, 0.417418, 0.306681, 0.223025, 0.160923, 0.115457, 0.082516], "max": [0.131811, 0.184847, 0.258592, 0.360374, 0.499361, 0.686354, 0.932821, 1.260349, 1.698677, 2.171639, 2.762031, 3.370735, 3.92982, 4.361953, 4.594293, 4.579918, 4.429423, 4.31668, 4.222462, 3.890455, 3.420764, 2.922743, 2.45981, 2.048084, 1.682139, 1.355854, 1.073995, 0.838271, 0.638705, 0.477144, 0.351007, 0.255243, 0.184043]}, "expected_score": {"min": [0.03615, 0.052438, 0.076558, 0.112415, 0.16577, 0.244834, 0.360635, 0.52657, 0.75643, 1.031952, 1.287659, 1.591679, 1.972795, 2.432104, 2.960225, 3.536982, 4.136026, 4.731931, 5.304914, 5.84206, 6.336741, 6.786731, 7.19141, 7.382608, 7.523002, 7.635059, 7.723613, 7.792681, 7.845799, 7.88611, 7.916351, 7.938825, 7.955404], "mean": [0.414419, 0.434434, 0.462929, 0.503433, 0.560792, 0.641475, 0.753742, 0.907469, 1.113354, 1.381467, 1.719481, 2.131102, 2.614582, 3.16099, 3.753262, 4.367928, 4.979367, 5.563908, 6.102218, 6.580879, 6.993488, 7.340227, 7.625815, 7.857108, 8.041441, 8.185907, 8.297188, 8.381485, 8.444388, 8.490739, 8.524555, 8.549041, 8.566676], "max": [0.833807, 0.84884, 0.870993, 0.90377, 0.952308, 1.023877, 1.128117, 1.27646, 1.480115, 1.813147, 2.257094, 2.784369, 3.382102, 4.027692, 4.693259, 5.351648, 5.980953, 6.564993, 7.090277, 7.544132, 7.917699, 8.210509, 8.430918, 8.685265, 8.984909, 9.230266, 9.426068, 9.578389, 9.694125, 9.780288, 9.843376, 9.888976, 9.921616]}, "bounds_with_conditions": [], "fairness": {"forms": 18, "range": [-2.0, 2.0], "score_gap": 1.846, "expected_score": {"theta": 0.0625, "min": 4.286, "max": 6.132}, "score_gap_anywhere": 1.966, "expected_score_anywhere": {"theta": 4.0, "min": 7.955, "max": 9.922}, "raw_scores_comparable": false, "information_ratio": 3.496, "information": {"theta": 2.0, "min": 0.481, "max": 1.682}, "standard_errors": [{"theta": -2.0, "min": 0.767, "max": 1.095}, {"theta": -1.5, "min": 0.602, "max": 0.816}, {"theta": -1.0, "min": 0.504, "max": 0.658}, {"theta": -0.5, "min": 0.467, "max": 0.579}, {"theta": 0.0, "min": 0.475, "max": 0.566}, {"theta": 0.5, "min": 0.487, "max": 0.651}, {"theta": 1.0, "min": 0.541, "max": 0.776}, {"theta": 1.5, "min": 0.638, "max": 0.993}, {"theta": 2.0, "min": 0.771, "max": 1.442}], "pass_mark": null, "implausible_items": [], "findings": ["The largest gap in expected score between two forms is 1.85 points, for abilities from -2 to 2. It is at ability 0.06, where a candidate can expect 4.29 on the hardest form and 6.13 on the easiest. Beyond that range the gap reaches 1.97, at 4.", "Standard errors run from 0.47-0.57 at ability 0, where the forms measure best, to 0.77-1.44 at ability 2. At any one ability in that range, two forms differ in information by at most 250%."], "warnings": ["Raw scores are not comparable across these forms: the gap of 1.85 points is above 0.6. Report abilities or equated scores, or generate a pool under suggested bounds or a fair objective.", "Some forms measure more precisely than others: at ability 2, information runs from 0.481 to 1.68, which is more than 30% apart."]}, "exposure": {"peak": 0.2777777777777778, "least_possible": 0.25, "cap": 0.7, "mean": 0.20588235294117646, "sd": 0.039351616270563064, "median": 0.2222222222222222, "usable": 34, "unused": 0, "anchors": 1, "anchor_ids": [10]}, "overlap": {"counts": [0, 45, 53, 44, 6, 5], "pairs": 153, "sampled": false, "mean": 2.1699346405228757, "limit": 5}, "coverage": [{"attribute": "time", "values": [{"value": "30", "items": 5, "min": 0, "mean": 1.0555555555555556, "max": 2}, {"value": "40", "items": 6, "min": 0, "mean": 1.3333333333333333, "max": 3}, {"value": "50", "items": 5, "min": 0, "mean": 1.0, "max": 3}, {"value": "60", "items": 5, "min": 1, "mean": 1.8333333333333333, "max": 3}, {"value": "70", "items": 5, "min": 0, "mean": 0.8333333333333334, "max": 3}, {"value": "80", "items": 5, "min": 0, "mean": 1.0555555555555556, "max": 3}, {"value": "90", "items": 5, "min": 0, "mean": 0.8888888888888888, "max": 1}]}, {"attribute": "topic", "values": [{"value": "algebra", "items": 12, "min": 1, "mean": 2.2777777777777777, "max": 4}, {"value": "geometry", "items": 12, "min": 2, "mean": 3.2222222222222223, "max": 4}, {"value": "gr\u00f6\u00dfe", "items": 12, "min": 1, "mean": 2.5, "max": 4}]}], "earlier_pools": [], "runs": [{"id": 1, "method": "auto", "parameters": {}, "seed": 1, "version": "0.2.0", "stop_reason": "target reached", "threads": 1, "forms": 12, "seconds": 0.26, "resumed": false, "finished_at": "2026-12-25T10:58:24.394982+00:00"}, {"id": 2, "method": "auto", "parameters": {}, "seed": 1, "version": "0.2.0", "stop_reason": "target reached", "threads": 1, "forms": 6, "seconds": 0.02, "resumed": false, "finished_at": "2026-12-25T10:58:26.204543+00:00"}], "stages": [{"last_form": 12, "apart_from": []}, {"last_form": 18, "apart_from": []}]}','{"forms": 16, "outside": 6, "items_changed": 4, "items_uncalibrated": 0, "limits": [{"name": "Information at -1.0", "outside": 6}, {"name": "Information at 1.0", "outside": 1}], "examples": [3, 9, 10, 13, 14, 17], "checked_at": "2026-12-25T10:58:55.083580+00:00", "every_rule": true, "message": "With today''s parameters, 6 of 16 forms would fall outside their bounds or break a rule. Recalibrated items in the pool: 4."}','2026-12-25 10:58:23.045749','2026-12-25 10:58:25.518327',1,0,1,1,NULL,18,NULL,NULL,'{}',0),
(2,'summer','published',1.7,5,'{"length": 4, "max_overlap": 2, "pass_mark": 0.25, "field_test": {"count": 1, "where": "batch == \"new\""}, "information": [{"theta": 0.0, "min": 0.8}, {"theta": 0.0, "max": 3.0, "where": "topic == \"algebra\""}], "rules": [{"name": "anchor", "kind": "include", "where": "id == \"E10\""}, {"name": "mixed", "kind": "shuffle"}]}',14,4,2,7,0,0,'{"ok": true, "forms": 14, "pairs": 91, "largest_overlap": 2, "pairs_proved": 0, "breach_count": 0, "breaches": [], "source": "rows", "notes": [], "checked_at": "2026-12-25T10:58:27.511857+00:00", "message": "Verified 14 forms and 91 pairs: no breach. The largest overlap is 2."}','{"thetas": [-4.0, -3.75, -3.5, -3.25, -3.0, -2.75, -2.5, -2.25, -2.0, -1.75, -1.5, -1.25, -1.0, -0.75, -0.5, -0.25, 0.0, 0.25, 0.5, 0.75, 1.0, 1.25, 1.5, 1.75, 2.0, 2.25, 2.5, 2.75, 3.0, 3.25, 3.5, 3.75, 4.0], "information": {"min": [0.021232, 0.031616, 0.046103, 0.067412, 0.099061, 0.146252, 0.216553, 0.320116, 0.455991, 0.630843, 0.843659, 1.080643, 1.315499, 1.515477, 1.526899, 1.366882, 1.2263, 1.115656, 0.995445, 0.75723, 0.562701, 0.411117, 0.296757, 0.212403, 0.151153, 0.107158, 0.075791, 0.053535, 0.037793, 0.026198, 0.017644, 0.011874, 0.007715], "mean": [0.037669, 0.054948, 0.080316, 0.117535, 0.171966, 0.250939, 0.363715, 0.520227, 0.727423, 0.982889, 1.268437, 1.549361, 1.782571, 1.930817, 1.976962, 1.928834, 1.808476, 1.636079, 1.425501, 1.191915, 0.956499, 0.74062, 0.557883, 0.412157, 0.300575, 0.217345, 0.156276, 0.111936, 0.079966, 0.057026, 0.040624, 0.028926, 0.020596], "max": [0.080242, 0.110161, 0.150445, 0.204056, 0.274373, 0.36503, 0.514123, 0.762045, 1.091216, 1.468436, 1.830775, 2.102051, 2.232986, 2.443304, 2.584619, 2.555678, 2.383695, 2.110545, 1.957348, 1.726422, 1.434848, 1.130346, 0.852542, 0.622488, 0.487545, 0.396289, 0.315447, 0.246591, 0.189853, 0.144361, 0.108686, 0.081196, 0.060303]}, "expected_score": {"min": [0.008419, 0.01289, 0.019737, 0.030215, 0.046218, 0.070572, 0.107413, 0.162496, 0.231541, 0.327029, 0.455835, 0.623932, 0.834627, 1.087114, 1.376221, 1.693252, 2.026794, 2.330765, 2.600643, 2.845099, 3.05976, 3.24378, 3.387602, 3.511636, 3.616574, 3.703097, 3.772816, 3.827888, 3.870664, 3.903434, 3.928261, 3.946906, 3.960816], "mean": [0.193033, 0.202361, 0.21579, 0.235128, 0.262937, 0.302793, 0.359536, 0.439389, 0.549691, 0.697896, 0.889667, 1.1265, 1.403943, 1.711449, 2.034273, 2.356757, 2.665271, 2.949323, 3.201303, 3.41638, 3.592991, 3.732996, 3.840834, 3.922129, 3.982488, 4.026831, 4.059167, 4.08262, 4.099563, 4.111767, 4.120539, 4.126836, 4.131352], "max": [0.424034, 0.434384, 0.44923, 0.470508, 0.50094, 0.544295, 0.605652, 0.737505, 0.913267, 1.134461, 1.405382, 1.725863, 2.088713, 2.478682, 2.874675, 3.254854, 3.60173, 3.904597, 4.159216, 4.366272, 4.529751, 4.655536, 4.750238, 4.820298, 4.87143, 4.908371, 4.934867, 4.953775, 4.967224, 4.976768, 4.983533, 4.988325, 4.991719]}, "bounds_with_conditions": [{"measure": "information", "theta": 0.0, "where": "topic == \"algebra\"", "min": 0.0, "mean": 0.477951, "max": 1.0267}], "fairness": {"forms": 14, "range": [-2.0, 2.0], "score_gap": 1.576, "expected_score": {"theta": -0.0625, "min": 1.943, "max": 3.519}, "score_gap_anywhere": 1.576, "expected_score_anywhere": {"theta": -0.0625, "min": 1.943, "max": 3.519}, "raw_scores_comparable": false, "information_ratio": 3.226, "information": {"theta": 2.0, "min": 0.151, "max": 0.488}, "standard_errors": [{"theta": -2.0, "min": 0.957, "max": 1.481}, {"theta": -1.5, "min": 0.739, "max": 1.089}, {"theta": -1.0, "min": 0.669, "max": 0.872}, {"theta": -0.5, "min": 0.622, "max": 0.809}, {"theta": 0.0, "min": 0.648, "max": 0.903}, {"theta": 0.25, "min": 0.688, "max": 0.947}, {"theta": 0.5, "min": 0.715, "max": 1.002}, {"theta": 1.0, "min": 0.835, "max": 1.333}, {"theta": 1.5, "min": 1.083, "max": 1.836}, {"theta": 2.0, "min": 1.432, "max": 2.572}], "pass_mark": {"theta": 0.25, "common_raw_mark": 4, "hardest": {"form": 10, "expected_score": 2.331, "raw_mark": 3, "chance_by_common_mark": 0.0972, "chance_by_own_mark": 0.435}, "easiest": {"form": 9, "expected_score": 3.905, "raw_mark": 5, "chance_by_common_mark": 0.7077, "chance_by_own_mark": 0.2962}, "chances_by_own_marks": [0.2438, 0.686], "forms_with_own_marks": 14}, "implausible_items": [], "findings": ["The largest gap in expected score between two forms is 1.58 points, for abilities from -2 to 2. It is at ability -0.06, where a candidate can expect 1.94 on the hardest form and 3.52 on the easiest.", "Standard errors run from 0.62-0.81 at ability -0.5, where the forms measure best, to 1.43-2.57 at ability 2. At any one ability in that range, two forms differ in information by at most 223%.", "With a raw pass mark of 4, a candidate at the pass mark (ability 0.25) has a 10% chance of passing on the hardest form (no. 10) and 71% on the easiest (no. 9). By each form''s own cut (3 and 5), the chances are 44% and 30%. Own cuts are whole numbers, and over all forms they give chances from 24% to 69%."], "warnings": ["Raw scores are not comparable across these forms: the gap of 1.58 points is above 0.6. Report abilities or equated scores, or generate a pool under suggested bounds or a fair objective.", "Some forms measure more precisely than others: at ability 2, information runs from 0.151 to 0.488, which is more than 30% apart."]}, "exposure": {"peak": 0.5714285714285714, "least_possible": 0.17647058823529413, "cap": null, "mean": 0.17647058823529413, "sd": 0.12520726408194402, "median": 0.14285714285714285, "usable": 17, "unused": 0, "anchors": 1, "anchor_ids": [69]}, "overlap": {"counts": [0, 34, 57], "pairs": 91, "sampled": false, "mean": 1.6263736263736264, "limit": 2}, "coverage": [{"attribute": "time", "values": [{"value": "30", "items": 2, "min": 0, "mean": 0.2857142857142857, "max": 1}, {"value": "40", "items": 2, "min": 0, "mean": 0.2857142857142857, "max": 1}, {"value": "50", "items": 2, "min": 0, "mean": 0.2857142857142857, "max": 1}, {"value": "60", "items": 3, "min": 1, "mean": 1.3571428571428572, "max": 2}, {"value": "70", "items": 3, "min": 0, "mean": 0.8571428571428571, "max": 2}, {"value": "80", "items": 3, "min": 0, "mean": 0.6428571428571429, "max": 2}, {"value": "90", "items": 3, "min": 0, "mean": 0.2857142857142857, "max": 1}]}, {"attribute": "topic", "values": [{"value": "algebra", "items": 6, "min": 0, "mean": 1.0714285714285714, "max": 2}, {"value": "geometry", "items": 6, "min": 1, "mean": 1.6428571428571428, "max": 2}, {"value": "gr\u00f6\u00dfe", "items": 6, "min": 0, "mean": 1.2857142857142858, "max": 2}]}], "earlier_pools": [], "runs": [{"id": 3, "method": "auto", "parameters": {}, "seed": 1, "version": "0.2.0", "stop_reason": "target reached", "threads": 1, "forms": 14, "seconds": 0.15, "resumed": false, "finished_at": "2026-12-25T10:58:27.036461+00:00"}], "stages": [{"last_form": 14, "apart_from": []}]}','{}','2026-12-25 10:58:26.520044','2026-12-25 10:58:27.180074',3,1,2,2,NULL,14,NULL,NULL,'{"title": "Pr\u00fcfung", "language": "de", "form": "Heft {number}"}',1),
(3,'best','closed',1.7,4,'{"length": 4, "max_overlap": 0, "max_shared_stimuli": 0, "forms": 3, "information": [{"theta": 0.0, "min": 1.85212}], "objective": {"kind": "maximin", "theta": [0.0]}}',3,0,0,3,1,0,'{"ok": true, "forms": 3, "pairs": 3, "largest_overlap": 0, "pairs_proved": 0, "breach_count": 0, "breaches": [], "source": "rows", "notes": [], "checked_at": "2026-12-25T10:58:32.649030+00:00", "message": "Verified 3 forms and 3 pairs: no breach. The largest overlap is 0."}','{"thetas": [-4.0, -3.75, -3.5, -3.25, -3.0, -2.75, -2.5, -2.25, -2.0, -1.75, -1.5, -1.25, -1.0, -0.75, -0.5, -0.25, 0.0, 0.25, 0.5, 0.75, 1.0, 1.25, 1.5, 1.75, 2.0, 2.25, 2.5, 2.75, 3.0, 3.25, 3.5, 3.75, 4.0], "information": {"min": [0.023531, 0.034797, 0.051394, 0.075746, 0.111245, 0.162487, 0.235368, 0.336786, 0.47355, 0.650062, 0.86488, 1.10766, 1.359457, 1.598261, 1.806184, 1.856397, 1.852126, 1.80267, 1.674814, 1.417646, 1.132051, 0.868736, 0.645622, 0.456621, 0.31874, 0.221478, 0.153967, 0.107377, 0.075221, 0.052954, 0.037463, 0.026627, 0.018643], "mean": [0.046314, 0.064893, 0.090766, 0.126617, 0.175958, 0.24327, 0.334043, 0.454529, 0.610819, 0.806565, 1.038841, 1.293169, 1.542005, 1.752425, 1.901323, 1.983282, 1.999615, 1.94236, 1.798356, 1.571916, 1.295537, 1.01401, 0.76219, 0.556357, 0.398014, 0.280984, 0.196713, 0.137037, 0.095219, 0.066096, 0.045885, 0.03188, 0.022178], "max": [0.08126, 0.111659, 0.152658, 0.207329, 0.279225, 0.372227, 0.490306, 0.637154, 0.815508, 1.025675, 1.262707, 1.512797, 1.751865, 1.949917, 2.079757, 2.122889, 2.076838, 2.102917, 2.026709, 1.84454, 1.58194, 1.284037, 0.994864, 0.743081, 0.539983, 0.384679, 0.270238, 0.188031, 0.129995, 0.0895, 0.061463, 0.042149, 0.028884]}, "expected_score": {"min": [0.009602, 0.01418, 0.020933, 0.030882, 0.045497, 0.066874, 0.097928, 0.142587, 0.205877, 0.293752, 0.412467, 0.567416, 0.761681, 0.995016, 1.263857, 1.562113, 1.881549, 2.211141, 2.536504, 2.841315, 3.111037, 3.336723, 3.516394, 3.653693, 3.75533, 3.828806, 3.881024, 3.91769, 3.943223, 3.960905, 3.973107, 3.981508, 3.987285], "mean": [0.095732, 0.107089, 0.122832, 0.144586, 0.174519, 0.215466, 0.271062, 0.345832, 0.445177, 0.575111, 0.741537, 0.948866, 1.198127, 1.485436, 1.802087, 2.136445, 2.475957, 2.80763, 3.117857, 3.393825, 3.626631, 3.813521, 3.957457, 4.064837, 4.14312, 4.199285, 4.239155, 4.267266, 4.287005, 4.300836, 4.310519, 4.317298, 4.322048], "max": [0.219079, 0.226593, 0.237124, 0.251902, 0.272657, 0.301803, 0.372589, 0.495168, 0.650805, 0.844523, 1.080206, 1.359422, 1.680034, 2.035229, 2.413713, 2.801049, 3.181306, 3.538564, 3.858819, 4.132356, 4.355413, 4.530015, 4.662181, 4.759673, 4.830239, 4.880639, 4.916311, 4.941411, 4.959008, 4.971319, 4.979924, 4.985936, 4.990139]}, "bounds_with_conditions": [], "fairness": {"forms": 3, "range": [-2.0, 2.0], "score_gap": 1.329, "expected_score": {"theta": 0.3125, "min": 2.294, "max": 3.623}, "score_gap_anywhere": 1.329, "expected_score_anywhere": {"theta": 0.3125, "min": 2.294, "max": 3.623}, "raw_scores_comparable": false, "information_ratio": 1.722, "information": {"theta": -2.0, "min": 0.474, "max": 0.816}, "standard_errors": [{"theta": -2.0, "min": 1.107, "max": 1.453}, {"theta": -1.5, "min": 0.89, "max": 1.075}, {"theta": -1.0, "min": 0.756, "max": 0.858}, {"theta": -0.5, "min": 0.693, "max": 0.744}, {"theta": 0.0, "min": 0.694, "max": 0.735}, {"theta": 0.5, "min": 0.702, "max": 0.773}, {"theta": 1.0, "min": 0.795, "max": 0.94}, {"theta": 1.5, "min": 1.003, "max": 1.245}, {"theta": 2.0, "min": 1.361, "max": 1.771}], "pass_mark": null, "implausible_items": [], "findings": ["The largest gap in expected score between two forms is 1.33 points, for abilities from -2 to 2. It is at ability 0.31, where a candidate can expect 2.29 on the hardest form and 3.62 on the easiest.", "Standard errors run from 0.69-0.73 at ability 0, where the forms measure best, to 1.36-1.77 at ability 2. At any one ability in that range, two forms differ in information by at most 72%."], "warnings": ["Raw scores are not comparable across these forms: the gap of 1.33 points is above 0.6. Report abilities or equated scores, or generate a pool under suggested bounds or a fair objective.", "Some forms measure more precisely than others: at ability -2, information runs from 0.474 to 0.816, which is more than 30% apart."]}, "exposure": {"peak": 0.3333333333333333, "least_possible": 0.3333333333333333, "cap": null, "mean": 0.2222222222222222, "sd": 0.15713484026367722, "median": 0.3333333333333333, "usable": 18, "unused": 6, "anchors": 0, "anchor_ids": []}, "overlap": {"counts": [3], "pairs": 3, "sampled": false, "mean": 0.0, "limit": 0}, "coverage": [{"attribute": "time", "values": [{"value": "30", "items": 2, "min": 0, "mean": 0.6666666666666666, "max": 1}, {"value": "40", "items": 2, "min": 0, "mean": 0.6666666666666666, "max": 1}, {"value": "50", "items": 2, "min": 0, "mean": 0.3333333333333333, "max": 1}, {"value": "60", "items": 3, "min": 0, "mean": 0.3333333333333333, "max": 1}, {"value": "70", "items": 3, "min": 0, "mean": 0.6666666666666666, "max": 2}, {"value": "80", "items": 3, "min": 0, "mean": 0.6666666666666666, "max": 1}, {"value": "90", "items": 3, "min": 0, "mean": 0.6666666666666666, "max": 1}]}, {"attribute": "topic", "values": [{"value": "algebra", "items": 6, "min": 0, "mean": 1.3333333333333333, "max": 2}, {"value": "geometry", "items": 6, "min": 2, "mean": 2.0, "max": 2}, {"value": "gr\u00f6\u00dfe", "items": 6, "min": 0, "mean": 0.6666666666666666, "max": 2}]}], "earlier_pools": [], "runs": [{"id": 4, "method": "auto", "parameters": {}, "seed": 1, "version": "0.2.0", "stop_reason": "time up", "threads": 1, "forms": 3, "seconds": 2.9, "resumed": false, "finished_at": "2026-12-25T10:58:32.293273+00:00"}], "stages": [{"last_form": 3, "apart_from": []}], "objective": {"kind": "maximin", "value": 1.852126, "bound": 2.073786, "gap": 0.22166}}','{}','2026-12-25 10:58:29.129766','2026-12-25 10:58:32.871503',3,0,1,1,NULL,3,NULL,NULL,'{}',0),
(4,'booklets','published',1.7,3,'{"length": {"min": 2, "max": 3}, "max_overlap": 0, "uses": {"min": 1, "max": 1}, "forms": 3}',3,0,0,3,0,0,'{"ok": true, "forms": 3, "pairs": 3, "largest_overlap": 0, "pairs_proved": 0, "breach_count": 0, "breaches": [], "source": "assembly", "notes": [], "checked_at": "2026-12-25T10:58:33.264601+00:00", "message": "Verified 3 forms and 3 pairs: no breach. The largest overlap is 0."}','{"thetas": [], "information": {"min": [], "mean": [], "max": []}, "expected_score": {"min": [], "mean": [], "max": []}, "bounds_with_conditions": [], "fairness": {"findings": ["The pool draws on items without parameters, so it has no information, expected scores, abilities or conversion tables. Scoring gives raw scores alone."], "warnings": ["It is not known whether raw scores are comparable across these forms, beyond what the rules hold equal."]}, "exposure": {"peak": 0.3333333333333333, "least_possible": 0.3333333333333333, "cap": null, "mean": 0.3333333333333333, "sd": 0.0, "median": 0.3333333333333333, "usable": 8, "unused": 0, "anchors": 0, "anchor_ids": []}, "overlap": {"counts": [3], "pairs": 3, "sampled": false, "mean": 0.0, "limit": 0}, "coverage": [{"attribute": "time", "values": [{"value": "30", "items": 1, "min": 0, "mean": 0.3333333333333333, "max": 1}, {"value": "31", "items": 1, "min": 0, "mean": 0.3333333333333333, "max": 1}, {"value": "32", "items": 1, "min": 0, "mean": 0.3333333333333333, "max": 1}, {"value": "33", "items": 1, "min": 0, "mean": 0.3333333333333333, "max": 1}, {"value": "34", "items": 1, "min": 0, "mean": 0.3333333333333333, "max": 1}, {"value": "35", "items": 1, "min": 0, "mean": 0.3333333333333333, "max": 1}, {"value": "36", "items": 1, "min": 0, "mean": 0.3333333333333333, "max": 1}, {"value": "37", "items": 1, "min": 0, "mean": 0.3333333333333333, "max": 1}]}], "earlier_pools": [], "runs": [{"id": 5, "method": "auto", "parameters": {}, "seed": 1, "version": "0.2.0", "stop_reason": "target reached", "threads": 1, "forms": 3, "seconds": 0.01, "resumed": false, "finished_at": "2026-12-25T10:58:33.275907+00:00"}], "stages": [{"last_form": 3, "apart_from": []}]}','{}','2026-12-25 10:58:33.199596','2026-12-25 10:58:33.340690',4,0,1,0,NULL,3,2,3,'{}',0),
(5,'autumn','ready',1.7,4,'{"length": 4, "max_overlap": 2, "earlier_pools": ["spring"], "information": [{"theta": 0.0, "min": 1.0, "max": 3.5}]}',8,0,0,8,0,1,'{"ok": true, "forms": 8, "pairs": 172, "largest_overlap": 1, "pairs_proved": 0, "breach_count": 0, "breaches": [], "source": "assembly", "notes": [], "checked_at": "2026-12-25T10:58:34.884429+00:00", "message": "Verified 8 forms and 172 pairs: no breach. The largest overlap is 1."}','{"thetas": [-4.0, -3.75, -3.5, -3.25, -3.0, -2.75, -2.5, -2.25, -2.0, -1.75, -1.5, -1.25, -1.0, -0.75, -0.5, -0.25, 0.0, 0.25, 0.5, 0.75, 1.0, 1.25, 1.5, 1.75, 2.0, 2.25, 2.5, 2.75, 3.0, 3.25, 3.5, 3.75, 4.0], "information": {"min": [0.000699, 0.001169, 0.001971, 0.003365, 0.00584, 0.010354, 0.018814, 0.035033, 0.066416, 0.126439, 0.236914, 0.427074, 0.725073, 0.97458, 1.105731, 1.256775, 1.406237, 1.463588, 1.278167, 0.955417, 0.649301, 0.4338, 0.287312, 0.189661, 0.125204, 0.082824, 0.054966, 0.03662, 0.024499, 0.01646, 0.011081, 0.007015, 0.004449], "mean": [0.047062, 0.068128, 0.098687, 0.142807, 0.205873, 0.294358, 0.414602, 0.569997, 0.757193, 0.964809, 1.178616, 1.389065, 1.590266, 1.771785, 1.917166, 2.009048, 2.027068, 1.94548, 1.7528, 1.476637, 1.173578, 0.894198, 0.663194, 0.483459, 0.347936, 0.247612, 0.174461, 0.121903, 0.084651, 0.058545, 0.0404, 0.02786, 0.019219], "max": [0.095159, 0.124253, 0.18213, 0.274357, 0.410494, 0.605681, 0.87219, 1.209376, 1.592178, 1.973023, 2.310492, 2.59957, 2.850181, 3.02636, 3.036981, 2.813268, 2.543291, 2.699358, 2.562133, 2.183444, 1.692647, 1.216688, 1.094887, 0.966294, 0.81022, 0.647211, 0.496073, 0.368028, 0.26648, 0.189642, 0.133367, 0.093057, 0.064607]}, "expected_score": {"min": [0.017153, 0.026985, 0.04249, 0.066861, 0.104883, 0.163406, 0.251484, 0.312778, 0.364878, 0.438865, 0.541393, 0.679049, 0.857135, 1.078753, 1.344565, 1.652192, 1.993347, 2.349869, 2.694817, 3.00189, 3.24741, 3.424821, 3.567377, 3.678691, 3.763746, 3.827651, 3.875033, 3.909801, 3.935112, 3.953429, 3.966628, 3.976111, 3.982909], "mean": [0.274973, 0.285668, 0.301012, 0.323012, 0.354464, 0.399169, 0.462026, 0.548842, 0.665576, 0.816988, 1.005253, 1.229405, 1.485709, 1.768186, 2.068982, 2.378931, 2.68788, 2.984159, 3.254789, 3.488536, 3.679887, 3.830014, 3.94442, 4.029946, 4.092965, 4.138806, 4.171753, 4.195183, 4.211704, 4.223282, 4.231365, 4.236995, 4.240914], "max": [0.601587, 0.602554, 0.604109, 0.606609, 0.610625, 0.617065, 0.627363, 0.687544, 0.814499, 1.007394, 1.349467, 1.744901, 2.181994, 2.645281, 3.111752, 3.550967, 3.933584, 4.242205, 4.475275, 4.642757, 4.759117, 4.8383, 4.891569, 4.927212, 4.951027, 4.966954, 4.977628, 4.984804, 4.989645, 4.992922, 4.995148, 4.996665, 4.997702]}, "bounds_with_conditions": [], "fairness": {"forms": 8, "range": [-2.0, 2.0], "score_gap": 1.94, "expected_score": {"theta": 0.0, "min": 1.993, "max": 3.934}, "score_gap_anywhere": 1.94, "expected_score_anywhere": {"theta": 0.0, "min": 1.993, "max": 3.934}, "raw_scores_comparable": false, "information_ratio": 23.973, "information": {"theta": -2.0, "min": 0.066, "max": 1.592}, "standard_errors": [{"theta": -2.0, "min": 0.793, "max": 3.88}, {"theta": -1.5, "min": 0.658, "max": 2.054}, {"theta": -1.0, "min": 0.592, "max": 1.174}, {"theta": -0.5, "min": 0.574, "max": 0.951}, {"theta": 0.0, "min": 0.627, "max": 0.843}, {"theta": 0.5, "min": 0.625, "max": 0.885}, {"theta": 1.0, "min": 0.769, "max": 1.241}, {"theta": 1.5, "min": 0.956, "max": 1.866}, {"theta": 2.0, "min": 1.111, "max": 2.826}], "pass_mark": null, "implausible_items": [], "findings": ["The largest gap in expected score between two forms is 1.94 points, for abilities from -2 to 2. It is at ability 0, where a candidate can expect 1.99 on the hardest form and 3.93 on the easiest.", "Standard errors run from 0.63-0.84 at ability 0, where the forms measure best, to 0.79-3.88 at ability -2. At any one ability in that range, two forms differ in information by at most 2297%."], "warnings": ["Raw scores are not comparable across these forms: the gap of 1.94 points is above 0.6. Report abilities or equated scores, or generate a pool under suggested bounds or a fair objective.", "Some forms measure more precisely than others: at ability -2, information runs from 0.066 to 1.59, which is more than 30% apart."]}, "exposure": {"peak": 0.375, "least_possible": 0.125, "cap": null, "mean": 0.11764705882352941, "sd": 0.11319709057603419, "median": 0.125, "usable": 34, "unused": 13, "anchors": 0, "anchor_ids": []}, "overlap": {"counts": [15, 13, 0], "pairs": 28, "sampled": false, "mean": 0.4642857142857143, "limit": 2}, "coverage": [{"attribute": "time", "values": [{"value": "30", "items": 5, "min": 0, "mean": 0.625, "max": 2}, {"value": "40", "items": 6, "min": 0, "mean": 0.5, "max": 1}, {"value": "50", "items": 4, "min": 0, "mean": 0.375, "max": 1}, {"value": "60", "items": 5, "min": 0, "mean": 0.625, "max": 1}, {"value": "70", "items": 5, "min": 0, "mean": 0.75, "max": 2}, {"value": "80", "items": 5, "min": 0, "mean": 0.5, "max": 1}, {"value": "90", "items": 4, "min": 0, "mean": 0.625, "max": 2}]}, {"attribute": "topic", "values": [{"value": "algebra", "items": 11, "min": 0, "mean": 1.375, "max": 3}, {"value": "geometry", "items": 12, "min": 0, "mean": 1.625, "max": 3}, {"value": "gr\u00f6\u00dfe", "items": 11, "min": 0, "mean": 1.0, "max": 2}]}], "earlier_pools": [{"name": "spring", "forms": 18}], "runs": [{"id": 6, "method": "auto", "parameters": {}, "seed": 1, "version": "0.2.0", "stop_reason": "target reached", "threads": 1, "forms": 8, "seconds": 0.27, "resumed": false, "finished_at": "2026-12-25T10:58:34.896775+00:00"}], "stages": [{"last_form": 8, "apart_from": [{"id": 1, "forms": 18, "limit": 2}]}]}','{}','2026-12-25 10:58:34.538490',NULL,1,0,0,0,NULL,8,NULL,NULL,'{}',0),
(6,'coded','ready',1.7,4,'{"length": 4, "max_overlap": 2, "information": [{"theta": 0.0, "min": 1.0, "max": 3.5}]}',40,0,0,40,0,0,'{"ok": true, "forms": 40, "pairs": 780, "largest_overlap": null, "pairs_proved": 780, "breach_count": 0, "breaches": [], "source": "assembly", "notes": [], "checked_at": "2026-12-25T10:58:35.280380+00:00", "message": "Verified 40 forms and 780 pairs: no breach."}','{"thetas": [-4.0, -3.75, -3.5, -3.25, -3.0, -2.75, -2.5, -2.25, -2.0, -1.75, -1.5, -1.25, -1.0, -0.75, -0.5, -0.25, 0.0, 0.25, 0.5, 0.75, 1.0, 1.25, 1.5, 1.75, 2.0, 2.25, 2.5, 2.75, 3.0, 3.25, 3.5, 3.75, 4.0], "information": {"min": [0.005637, 0.008616, 0.013166, 0.020106, 0.03068, 0.046757, 0.07112, 0.107862, 0.162867, 0.244295, 0.362839, 0.531162, 0.761561, 1.060646, 1.420827, 1.811682, 1.792315, 1.516071, 1.147593, 0.832187, 0.58444, 0.401125, 0.270937, 0.181015, 0.120052, 0.079232, 0.052122, 0.034215, 0.022428, 0.014689, 0.009614, 0.00629, 0.004114], "mean": [0.02642, 0.040094, 0.060605, 0.091075, 0.135728, 0.199936, 0.289987, 0.412423, 0.573027, 0.775658, 1.020779, 1.302861, 1.606341, 1.902477, 2.151446, 2.311749, 2.353654, 2.269756, 2.076658, 1.807413, 1.500497, 1.191352, 0.907588, 0.666456, 0.474488, 0.32962, 0.224779, 0.151242, 0.10081, 0.066762, 0.044022, 0.028943, 0.018992], "max": [0.080453, 0.121195, 0.181174, 0.267813, 0.38958, 0.554274, 0.765876, 1.020864, 1.306747, 1.621529, 1.915452, 2.165606, 2.374593, 2.583094, 2.738319, 2.769062, 2.826751, 2.79899, 2.785298, 2.614381, 2.382139, 2.07979, 1.712014, 1.335477, 0.994747, 0.713911, 0.498068, 0.340402, 0.2293, 0.152929, 0.10131, 0.066814, 0.043932]}, "expected_score": {"min": [0.001952, 0.002984, 0.004562, 0.006973, 0.010653, 0.016265, 0.024809, 0.037786, 0.057425, 0.086979, 0.131092, 0.196137, 0.290368, 0.423515, 0.605356, 0.842952, 1.137061, 1.479404, 1.852742, 2.23413, 2.599661, 2.928899, 3.208152, 3.432025, 3.60273, 3.727565, 3.815909, 3.876915, 3.918309, 3.946055, 3.964498, 3.976688, 3.984716], "mean": [0.009211, 0.014034, 0.021338, 0.032345, 0.048818, 0.073222, 0.108889, 0.160101, 0.232064, 0.330704, 0.46229, 0.632761, 0.846556, 1.104874, 1.4038, 1.733286, 2.077884, 2.419329, 2.740079, 3.02637, 3.26983, 3.467597, 3.621489, 3.736643, 3.81993, 3.878515, 3.918842, 3.94616, 3.964455, 3.97661, 3.984643, 3.989931, 3.993405], "max": [0.02825, 0.042881, 0.064836, 0.097472, 0.145327, 0.214165, 0.310661, 0.441565, 0.61244, 0.826529, 1.084348, 1.383653, 1.718471, 2.076872, 2.439797, 2.783897, 3.088, 3.339146, 3.53454, 3.67932, 3.782647, 3.854385, 3.903231, 3.936044, 3.957886, 3.972337, 3.981858, 3.988115, 3.99222, 3.994909, 3.99667, 3.997822, 3.998576]}, "bounds_with_conditions": [], "fairness": {"forms": 40, "range": [-2.0, 2.0], "score_gap": 1.959, "expected_score": {"theta": -0.125, "min": 0.983, "max": 2.942}, "score_gap_anywhere": 1.959, "expected_score_anywhere": {"theta": -0.125, "min": 0.983, "max": 2.942}, "raw_scores_comparable": false, "information_ratio": 8.286, "information": {"theta": 2.0, "min": 0.12, "max": 0.995}, "standard_errors": [{"theta": -2.0, "min": 0.875, "max": 2.478}, {"theta": -1.5, "min": 0.723, "max": 1.66}, {"theta": -1.0, "min": 0.649, "max": 1.146}, {"theta": -0.5, "min": 0.604, "max": 0.839}, {"theta": 0.0, "min": 0.595, "max": 0.747}, {"theta": 0.5, "min": 0.599, "max": 0.933}, {"theta": 1.0, "min": 0.648, "max": 1.308}, {"theta": 1.5, "min": 0.764, "max": 1.921}, {"theta": 2.0, "min": 1.003, "max": 2.886}], "pass_mark": null, "implausible_items": [], "findings": ["The largest gap in expected score between two forms is 1.96 points, for abilities from -2 to 2. It is at ability -0.12, where a candidate can expect 0.98 on the hardest form and 2.94 on the easiest.", "Standard errors run from 0.59-0.75 at ability 0, where the forms measure best, to 1.00-2.89 at ability 2. At any one ability in that range, two forms differ in information by at most 729%."], "warnings": ["Raw scores are not comparable across these forms: the gap of 1.96 points is above 0.6. Report abilities or equated scores, or generate a pool under suggested bounds or a fair objective.", "Some forms measure more precisely than others: at ability 2, information runs from 0.12 to 0.995, which is more than 30% apart."]}, "exposure": {"peak": 0.175, "least_possible": 0.125, "cap": null, "mean": 0.125, "sd": 0.02253469547164993, "median": 0.125, "usable": 32, "unused": 0, "anchors": 0, "anchor_ids": []}, "overlap": {"counts": [463, 301, 16], "pairs": 780, "sampled": false, "mean": 0.4269230769230769, "limit": 2}, "coverage": [], "earlier_pools": [], "runs": [{"id": 7, "method": "auto", "parameters": {}, "seed": 1, "version": "0.2.0", "stop_reason": "target reached", "threads": 1, "forms": 40, "seconds": 0.04, "resumed": false, "finished_at": "2026-12-25T10:58:35.282658+00:00"}], "stages": [{"last_form": 40, "apart_from": []}]}','{}','2026-12-25 10:58:35.093979',NULL,2,0,0,0,NULL,40,NULL,NULL,'{}',0),
(7,'linear','ready',1.7,4,'{"length": 4, "max_overlap": 2, "information": [{"theta": 0.0, "min": 1.0, "max": 3.5}]}',8,0,0,8,0,0,'{"ok": true, "forms": 8, "pairs": 28, "largest_overlap": null, "pairs_proved": 28, "breach_count": 0, "breaches": [], "source": "assembly", "notes": [], "checked_at": "2026-12-25T10:58:35.649888+00:00", "message": "Verified 8 forms and 28 pairs: no breach."}','{"thetas": [-4.0, -3.75, -3.5, -3.25, -3.0, -2.75, -2.5, -2.25, -2.0, -1.75, -1.5, -1.25, -1.0, -0.75, -0.5, -0.25, 0.0, 0.25, 0.5, 0.75, 1.0, 1.25, 1.5, 1.75, 2.0, 2.25, 2.5, 2.75, 3.0, 3.25, 3.5, 3.75, 4.0], "information": {"min": [0.00693, 0.010591, 0.016179, 0.024698, 0.037661, 0.057336, 0.087074, 0.131748, 0.198232, 0.295795, 0.436018, 0.631495, 0.892304, 1.219498, 1.596786, 1.74073, 1.647088, 1.510514, 1.328753, 1.112992, 0.885731, 0.671921, 0.489417, 0.345267, 0.237859, 0.161113, 0.107858, 0.071633, 0.04732, 0.031149, 0.020456, 0.013413, 0.008786], "mean": [0.033012, 0.049888, 0.074939, 0.111577, 0.164052, 0.237065, 0.334902, 0.460239, 0.613449, 0.793456, 0.99979, 1.232959, 1.490235, 1.758181, 2.007588, 2.196802, 2.285006, 2.249534, 2.095677, 1.852253, 1.558481, 1.252352, 0.964353, 0.714694, 0.512649, 0.35818, 0.245284, 0.16553, 0.11056, 0.073321, 0.048392, 0.031835, 0.020899], "max": [0.101722, 0.152984, 0.228107, 0.335819, 0.485337, 0.683288, 0.928119, 1.203288, 1.474247, 1.696629, 1.836763, 1.890962, 1.88463, 1.857244, 2.260813, 2.646709, 2.855795, 2.822894, 2.633965, 2.535642, 2.281745, 1.923231, 1.52676, 1.151454, 0.83348, 0.584857, 0.401261, 0.270985, 0.181035, 0.120062, 0.079237, 0.052125, 0.034217]}, "expected_score": {"min": [0.0024, 0.003669, 0.005609, 0.008571, 0.01309, 0.019975, 0.030444, 0.046314, 0.070258, 0.106137, 0.159346, 0.237089, 0.348297, 0.502815, 0.709467, 0.973029, 1.291008, 1.651845, 2.035729, 2.417949, 2.773823, 3.083895, 3.337633, 3.534021, 3.679148, 3.782588, 3.854363, 3.903221, 3.936038, 3.957883, 3.972335, 3.981857, 3.988114], "mean": [0.011556, 0.017569, 0.026628, 0.040176, 0.060221, 0.089434, 0.131165, 0.189287, 0.267899, 0.371026, 0.502556, 0.666401, 0.866391, 1.105256, 1.382616, 1.692772, 2.023752, 2.358722, 2.679536, 2.97069, 3.221852, 3.428474, 3.591096, 3.714005, 3.80365, 3.867126, 3.911039, 3.940893, 3.960937, 3.974277, 3.983103, 3.988918, 3.99274], "max": [0.035773, 0.054257, 0.081935, 0.122943, 0.182758, 0.268076, 0.386049, 0.542572, 0.739769, 0.973775, 1.234693, 1.509734, 1.787879, 2.062683, 2.331465, 2.592356, 2.841928, 3.074673, 3.283959, 3.463796, 3.610742, 3.724977, 3.809919, 3.870818, 3.913276, 3.942281, 3.961813, 3.974836, 3.983463, 3.989151, 3.992892, 3.995346, 3.996954]}, "bounds_with_conditions": [], "fairness": {"forms": 8, "range": [-2.0, 2.0], "score_gap": 1.629, "expected_score": {"theta": -0.375, "min": 0.834, "max": 2.463}, "score_gap_anywhere": 1.629, "expected_score_anywhere": {"theta": -0.375, "min": 0.834, "max": 2.463}, "raw_scores_comparable": false, "information_ratio": 7.437, "information": {"theta": -2.0, "min": 0.198, "max": 1.474}, "standard_errors": [{"theta": -2.0, "min": 0.824, "max": 2.246}, {"theta": -1.5, "min": 0.738, "max": 1.514}, {"theta": -1.0, "min": 0.728, "max": 1.059}, {"theta": -0.5, "min": 0.665, "max": 0.791}, {"theta": 0.0, "min": 0.592, "max": 0.779}, {"theta": 0.5, "min": 0.616, "max": 0.868}, {"theta": 1.0, "min": 0.662, "max": 1.063}, {"theta": 1.5, "min": 0.809, "max": 1.429}, {"theta": 2.0, "min": 1.095, "max": 2.05}], "pass_mark": null, "implausible_items": [], "findings": ["The largest gap in expected score between two forms is 1.63 points, for abilities from -2 to 2. It is at ability -0.38, where a candidate can expect 0.83 on the hardest form and 2.46 on the easiest.", "Standard errors run from 0.59-0.78 at ability 0, where the forms measure best, to 0.82-2.25 at ability -2. At any one ability in that range, two forms differ in information by at most 644%."], "warnings": ["Raw scores are not comparable across these forms: the gap of 1.63 points is above 0.6. Report abilities or equated scores, or generate a pool under suggested bounds or a fair objective.", "Some forms measure more precisely than others: at ability -2, information runs from 0.198 to 1.47, which is more than 30% apart."]}, "exposure": {"peak": 0.5, "least_possible": 0.125, "cap": null, "mean": 0.125, "sd": 0.10364452469860624, "median": 0.125, "usable": 32, "unused": 8, "anchors": 0, "anchor_ids": []}, "overlap": {"counts": [17, 11, 0], "pairs": 28, "sampled": false, "mean": 0.39285714285714285, "limit": 2}, "coverage": [], "earlier_pools": [], "runs": [{"id": 8, "method": "auto", "parameters": {}, "seed": 1, "version": "0.2.0", "stop_reason": "target reached", "threads": 1, "forms": 8, "seconds": 0.03, "resumed": false, "finished_at": "2026-12-25T10:58:35.665873+00:00"}], "stages": [{"last_form": 8, "apart_from": []}]}','{}','2026-12-25 10:58:35.436226',NULL,2,0,0,0,NULL,8,NULL,NULL,'{}',0),
(9,'searching','building',1.7,8,'{"length": 8, "max_overlap": 5, "max_exposure": 0.7, "max_deliveries": 100, "information": [{"theta": -1.0, "min": 1.5, "max": 4.5}, {"theta": 1.0, "min": 1.5}], "expected_score": [{"theta": 0.0, "min": 3.0, "max": 6.0}], "rules": [{"name": "every topic", "kind": "count", "each": "topic", "min": 1, "max": 4}, {"name": "one passage", "kind": "count", "what": "stimulus", "min": 1, "max": 1}, {"name": "time", "kind": "sum", "attribute": "time", "min": 380.0, "max": 560.0}, {"name": "not too hard", "kind": "mean", "where": "topic != \"gr\u00f6\u00dfe\"", "attribute": "difficulty", "max": 0.8}, {"name": "anchor", "kind": "include", "where": "id == \"Q10\""}, {"name": "leaked", "kind": "exclude", "where": "ID %in% c(\"Q11\")"}, {"name": "pair", "kind": "all-or-none", "where": "id in (\"Q12\", \"Q13\")"}, {"name": "one long item", "kind": "enemies", "where": "time >= 90"}, {"name": "two on a passage", "kind": "per-stimulus", "min": 2, "max": 2}, {"name": "easy first", "kind": "order", "attribute": "difficulty"}, {"name": "switched off", "kind": "count", "min": 9, "enabled": false}]}',0,0,0,0,0,0,'{}','{}','{}','2026-12-25 10:58:42.272000',NULL,1,0,0,0,NULL,0,NULL,NULL,'{}',0),
(10,'unswept','ready',1.7,4,'{"length": 4, "max_overlap": 2, "information": [{"theta": 0.0, "min": 1.0, "max": 3.5}]}',4,0,0,4,0,0,'{"ok": true, "forms": 4, "pairs": 6, "largest_overlap": 1, "pairs_proved": 0, "breach_count": 0, "breaches": [], "source": "assembly", "notes": [], "checked_at": "2026-12-25T10:58:56.485692+00:00", "message": "Verified 4 forms and 6 pairs: no breach. The largest overlap is 1."}','{"thetas": [-4.0, -3.75, -3.5, -3.25, -3.0, -2.75, -2.5, -2.25, -2.0, -1.75, -1.5, -1.25, -1.0, -0.75, -0.5, -0.25, 0.0, 0.25, 0.5, 0.75, 1.0, 1.25, 1.5, 1.75, 2.0, 2.25, 2.5, 2.75, 3.0, 3.25, 3.5, 3.75, 4.0], "information": {"min": [0.010336, 0.015789, 0.024102, 0.036753, 0.055954, 0.084979, 0.128584, 0.19349, 0.288768, 0.425792, 0.617046, 0.872836, 1.195207, 1.570013, 1.961021, 2.268287, 2.261625, 2.02681, 1.719274, 1.381496, 1.056324, 0.774376, 0.549048, 0.379667, 0.25786, 0.172948, 0.115009, 0.07604, 0.050083, 0.032902, 0.021579, 0.014137, 0.009255], "mean": [0.021646, 0.032988, 0.050177, 0.076104, 0.114929, 0.172448, 0.256326, 0.375882, 0.540885, 0.75877, 1.03012, 1.343529, 1.672551, 1.977937, 2.216449, 2.353171, 2.370838, 2.271638, 2.073152, 1.803035, 1.494568, 1.182074, 0.895015, 0.652448, 0.461194, 0.318406, 0.216073, 0.144858, 0.096306, 0.063666, 0.041929, 0.027545, 0.018065], "max": [0.036399, 0.055377, 0.084013, 0.126918, 0.190521, 0.283323, 0.415593, 0.597823, 0.837108, 1.131296, 1.462902, 1.797556, 2.0912, 2.303458, 2.407918, 2.439274, 2.557017, 2.64404, 2.551228, 2.298678, 1.940669, 1.544702, 1.168956, 0.849116, 0.597674, 0.411068, 0.27812, 0.186045, 0.123497, 0.081555, 0.053672, 0.035242, 0.023106]}, "expected_score": {"min": [0.003581, 0.005474, 0.008364, 0.012774, 0.019493, 0.02971, 0.045198, 0.068569, 0.103592, 0.155545, 0.231486, 0.340206, 0.491493, 0.694345, 0.954091, 1.269151, 1.628805, 2.013397, 2.397577, 2.75587, 3.068467, 3.324811, 3.523822, 3.671402, 3.776941, 3.850379, 3.900476, 3.934179, 3.956638, 3.971508, 3.981311, 3.987755, 3.991983], "mean": [0.007516, 0.011475, 0.017503, 0.026659, 0.040516, 0.061375, 0.092526, 0.138513, 0.20531, 0.3002, 0.431119, 0.605264, 0.827062, 1.09604, 1.405516, 1.742916, 2.091756, 2.434467, 2.755002, 3.040697, 3.283424, 3.480087, 3.632358, 3.745528, 3.826786, 3.883558, 3.922419, 3.948632, 3.966132, 3.977734, 3.98539, 3.990425, 3.99373], "max": [0.01266, 0.019312, 0.029418, 0.044718, 0.067758, 0.102182, 0.153022, 0.226869, 0.331664, 0.475795, 0.666262, 0.906227, 1.192938, 1.517271, 1.865116, 2.219635, 2.563307, 2.879746, 3.155841, 3.383932, 3.562803, 3.696764, 3.79336, 3.861003, 3.907362, 3.938651, 3.959548, 3.973404, 3.982548, 3.988562, 3.99251, 3.995098, 3.996793]}, "bounds_with_conditions": [], "fairness": {"forms": 4, "range": [-2.0, 2.0], "score_gap": 0.952, "expected_score": {"theta": -0.1875, "min": 1.356, "max": 2.307}, "score_gap_anywhere": 0.952, "expected_score_anywhere": {"theta": -0.1875, "min": 1.356, "max": 2.307}, "raw_scores_comparable": false, "information_ratio": 2.899, "information": {"theta": -2.0, "min": 0.289, "max": 0.837}, "standard_errors": [{"theta": -2.0, "min": 1.093, "max": 1.861}, {"theta": -1.5, "min": 0.827, "max": 1.273}, {"theta": -1.0, "min": 0.692, "max": 0.915}, {"theta": -0.5, "min": 0.644, "max": 0.714}, {"theta": 0.0, "min": 0.625, "max": 0.665}, {"theta": 0.5, "min": 0.626, "max": 0.763}, {"theta": 1.0, "min": 0.718, "max": 0.973}, {"theta": 1.5, "min": 0.925, "max": 1.35}, {"theta": 2.0, "min": 1.294, "max": 1.969}], "pass_mark": null, "implausible_items": [], "findings": ["The largest gap in expected score between two forms is 0.95 points, for abilities from -2 to 2. It is at ability -0.19, where a candidate can expect 1.36 on the hardest form and 2.31 on the easiest.", "Standard errors run from 0.62-0.67 at ability 0, where the forms measure best, to 1.29-1.97 at ability 2. At any one ability in that range, two forms differ in information by at most 190%."], "warnings": ["Raw scores are not comparable across these forms: the gap of 0.95 points is above 0.6. Report abilities or equated scores, or generate a pool under suggested bounds or a fair objective.", "Some forms measure more precisely than others: at ability -2, information runs from 0.289 to 0.837, which is more than 30% apart."]}, "exposure": {"peak": 0.5, "least_possible": 0.25, "cap": null, "mean": 0.125, "sd": 0.15309310892394862, "median": 0.0, "usable": 32, "unused": 18, "anchors": 0, "anchor_ids": []}, "overlap": {"counts": [4, 2, 0], "pairs": 6, "sampled": false, "mean": 0.3333333333333333, "limit": 2}, "coverage": [], "earlier_pools": [], "runs": [{"id": 14, "method": "auto", "parameters": {}, "seed": 1, "version": "0.2.0", "stop_reason": "target reached", "threads": 1, "forms": 4, "seconds": 0.88, "resumed": false, "finished_at": "2026-12-25T10:58:56.518586+00:00"}], "stages": [{"last_form": 4, "apart_from": []}]}','{}','2026-12-25 10:58:55.438495',NULL,2,0,0,1,1,4,NULL,NULL,'{}',0),
(11,'unwanted','deleting',1.7,4,'{"length": 4, "max_overlap": 2, "information": [{"theta": 0.0, "min": 1.0, "max": 3.5}]}',0,0,0,0,0,0,'{"ok": true, "forms": 2, "pairs": 1, "largest_overlap": 0, "pairs_proved": 0, "breach_count": 0, "breaches": [], "source": "assembly", "notes": [], "checked_at": "2026-12-25T10:58:57.881221+00:00", "message": "Verified 2 forms and 1 pair: no breach. The largest overlap is 0."}','{"thetas": [-4.0, -3.75, -3.5, -3.25, -3.0, -2.75, -2.5, -2.25, -2.0, -1.75, -1.5, -1.25, -1.0, -0.75, -0.5, -0.25, 0.0, 0.25, 0.5, 0.75, 1.0, 1.25, 1.5, 1.75, 2.0, 2.25, 2.5, 2.75, 3.0, 3.25, 3.5, 3.75, 4.0], "information": {"min": [0.014332, 0.02189, 0.033405, 0.050916, 0.077463, 0.117519, 0.177533, 0.266482, 0.396192, 0.5808, 0.834245, 1.164309, 1.56253, 1.992806, 2.051732, 1.898199, 1.705941, 1.486327, 1.247342, 1.002222, 0.769935, 0.567712, 0.404619, 0.280937, 0.191374, 0.128625, 0.085656, 0.056687, 0.03736, 0.024555, 0.016109, 0.010555, 0.006911], "mean": [0.050945, 0.076894, 0.115286, 0.171165, 0.250603, 0.359894, 0.503861, 0.683589, 0.894867, 1.12901, 1.375665, 1.624346, 1.862191, 2.069817, 2.219621, 2.280157, 2.227131, 2.056225, 1.789353, 1.469016, 1.143215, 0.849846, 0.608972, 0.424372, 0.289801, 0.195106, 0.130075, 0.086149, 0.056805, 0.037347, 0.024507, 0.01606, 0.010516], "max": [0.087558, 0.131898, 0.197167, 0.291414, 0.423744, 0.602268, 0.83019, 1.100696, 1.393542, 1.677219, 1.917084, 2.084382, 2.161852, 2.146827, 2.38751, 2.662114, 2.748322, 2.626124, 2.331365, 1.93581, 1.516495, 1.13198, 0.813326, 0.567806, 0.388228, 0.261587, 0.174495, 0.115611, 0.07625, 0.050139, 0.032904, 0.021565, 0.014122]}, "expected_score": {"min": [0.004966, 0.007591, 0.011597, 0.017708, 0.027013, 0.04115, 0.062552, 0.094779, 0.142923, 0.213997, 0.31713, 0.463145, 0.662961, 0.92434, 1.247369, 1.620635, 2.021024, 2.418651, 2.784894, 3.099399, 3.353118, 3.54718, 3.689322, 3.790002, 3.859565, 3.906782, 3.938438, 3.959482, 3.973394, 3.982555, 3.988573, 3.99252, 3.995106], "mean": [0.017855, 0.027129, 0.041079, 0.061892, 0.092576, 0.137064, 0.200133, 0.287021, 0.402743, 0.551341, 0.735418, 0.956051, 1.212646, 1.502287, 1.818589, 2.15073, 2.483623, 2.799944, 3.083655, 3.323595, 3.515469, 3.661456, 3.768025, 3.84334, 3.895298, 3.93053, 3.954134, 3.969818, 3.980183, 3.987008, 3.991491, 3.99443, 3.996356], "max": [0.030744, 0.046667, 0.070561, 0.106076, 0.158139, 0.232979, 0.337715, 0.479263, 0.662564, 0.888684, 1.153705, 1.448956, 1.762332, 2.080235, 2.38981, 2.680825, 2.946222, 3.181237, 3.382416, 3.547791, 3.67782, 3.775731, 3.846727, 3.896677, 3.931032, 3.954278, 3.96983, 3.980154, 3.986973, 3.991461, 3.994408, 3.99634, 3.997605]}, "bounds_with_conditions": [], "fairness": {"forms": 2, "range": [-2.0, 2.0], "score_gap": 1.159, "expected_score": {"theta": -0.6875, "min": 1.0, "max": 2.159}, "score_gap_anywhere": 1.159, "expected_score_anywhere": {"theta": -0.6875, "min": 1.0, "max": 2.159}, "raw_scores_comparable": false, "information_ratio": 3.517, "information": {"theta": -2.0, "min": 0.396, "max": 1.394}, "standard_errors": [{"theta": -2.0, "min": 0.847, "max": 1.589}, {"theta": -1.5, "min": 0.722, "max": 1.095}, {"theta": -1.0, "min": 0.68, "max": 0.8}, {"theta": -0.5, "min": 0.647, "max": 0.698}, {"theta": 0.0, "min": 0.603, "max": 0.766}, {"theta": 0.5, "min": 0.655, "max": 0.895}, {"theta": 1.0, "min": 0.812, "max": 1.14}, {"theta": 1.5, "min": 1.109, "max": 1.572}, {"theta": 2.0, "min": 1.605, "max": 2.286}], "pass_mark": null, "implausible_items": [], "findings": ["The largest gap in expected score between two forms is 1.16 points, for abilities from -2 to 2. It is at ability -0.69, where a candidate can expect 1.00 on the hardest form and 2.16 on the easiest.", "Standard errors run from 0.65-0.70 at ability -0.5, where the forms measure best, to 1.60-2.29 at ability 2. At any one ability in that range, two forms differ in information by at most 252%."], "warnings": ["Raw scores are not comparable across these forms: the gap of 1.16 points is above 0.6. Report abilities or equated scores, or generate a pool under suggested bounds or a fair objective.", "Some forms measure more precisely than others: at ability -2, information runs from 0.396 to 1.39, which is more than 30% apart."]}, "exposure": {"peak": 0.5, "least_possible": 0.5, "cap": null, "mean": 0.125, "sd": 0.21650635094610965, "median": 0.0, "usable": 32, "unused": 24, "anchors": 0, "anchor_ids": []}, "overlap": {"counts": [1, 0, 0], "pairs": 1, "sampled": false, "mean": 0.0, "limit": 2}, "coverage": [], "earlier_pools": [], "runs": [{"id": 15, "method": "auto", "parameters": {}, "seed": 1, "version": "0.2.0", "stop_reason": "target reached", "threads": 1, "forms": 2, "seconds": 0.74, "resumed": false, "finished_at": "2026-12-25T10:58:57.921959+00:00"}], "stages": [{"last_form": 2, "apart_from": []}]}','{}','2026-12-25 10:58:56.937617',NULL,2,0,0,0,NULL,2,NULL,NULL,'{}',0);
CREATE TABLE "itembank_poolitem" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "model" varchar(4) NOT NULL, "a" real NULL, "b" real NULL, "c" real NULL, "u" real NULL, "steps" text NOT NULL CHECK ((JSON_VALID("steps") OR "steps" IS NULL)), "code" varchar(100) NOT NULL, "attributes" text NOT NULL CHECK ((JSON_VALID("attributes") OR "attributes" IS NULL)), "stimulus_code" varchar(100) NOT NULL, "stimulus_attributes" text NOT NULL CHECK ((JSON_VALID("stimulus_attributes") OR "stimulus_attributes" IS NULL)), "enemy_ids" text NOT NULL CHECK ((JSON_VALID("enemy_ids") OR "enemy_ids" IS NULL)), "exposure_count" bigint unsigned NOT NULL CHECK ("exposure_count" >= 0), "form_count" integer unsigned NOT NULL CHECK ("form_count" >= 0), "withdrawn" bool NOT NULL, "item_id" bigint NOT NULL REFERENCES "itembank_item" ("id") DEFERRABLE INITIALLY DEFERRED, "pool_id" bigint NOT NULL REFERENCES "itembank_pool" ("id") DEFERRABLE INITIALLY DEFERRED, "published_form_count" integer unsigned NULL CHECK ("published_form_count" >= 0), "cause" varchar(10) NOT NULL, "key_letters" text NOT NULL CHECK ((JSON_VALID("key_letters") OR "key_letters" IS NULL)), "kind" varchar(10) NOT NULL, "field_test" bool NOT NULL, CONSTRAINT "itembank_poolitem_unique" UNIQUE ("pool_id", "item_id"));
INSERT INTO "itembank_poolitem" VALUES
(1,'2PL',0.78,0.78,NULL,NULL,'[]','Q01','{"topic": ["geometry"], "time": ["40"]}','S1','{"genre": ["report"]}','[]',0,4,0,1,1,3,'','["B"]','single',0),
(2,'2PL',0.85,-1.11,NULL,NULL,'[]','Q02','{"topic": ["gr\u00f6\u00dfe"], "time": ["50"]}','S1','{"genre": ["report"]}','[]',0,5,0,2,1,4,'','["B"]','single',0),
(3,'2PL',1.0,-1.1,NULL,NULL,'[]','Q03','{"topic": ["algebra"], "time": ["60"]}','S1','{"genre": ["report"]}','[]',0,5,0,3,1,3,'','["B"]','single',0),
(4,'3PL',1.17,0.36,0.2,NULL,'[]','Q04','{"topic": ["geometry"], "time": ["70"]}','S1','{"genre": ["report"]}','[]',0,4,0,4,1,2,'','["B"]','single',0),
(5,'2PL',0.76,1.5,NULL,NULL,'[]','Q05','{"topic": ["gr\u00f6\u00dfe"], "time": ["80"]}','S2','{"genre": ["report"]}','[]',0,5,0,5,1,4,'','["B"]','single',0),
(6,'2PL',0.96,0.27,NULL,NULL,'[]','Q06','{"topic": ["algebra"], "time": ["90"]}','S2','{"genre": ["report"]}','[]',0,4,0,6,1,2,'','["B"]','single',0),
(7,'2PL',1.16,0.87,NULL,NULL,'[]','Q07','{"topic": ["geometry"], "time": ["30"]}','S2','{"genre": ["report"]}','[]',0,4,0,7,1,3,'','["B"]','single',0),
(8,'3PL',1.13,0.01,0.2,NULL,'[]','Q08','{"topic": ["gr\u00f6\u00dfe"], "time": ["40"]}','S2','{"genre": ["report"]}','[]',0,5,0,8,1,3,'','["B"]','single',0),
(9,'GPCM',0.84,NULL,NULL,NULL,'[1.12, 2.12]','Q09','{"topic": ["algebra"], "time": ["50"]}','','{}','[]',0,3,0,9,1,1,'','[]','open',0),
(10,'2PL',0.72,-0.58,NULL,NULL,'[]','Q10','{"topic": ["geometry"], "time": ["60"]}','','{}','[]',0,18,0,10,1,12,'','["B"]','single',0),
(11,'2PL',0.72,-1.83,NULL,NULL,'[]','Q11','{"topic": ["gr\u00f6\u00dfe"], "time": ["70"]}','','{}','[]',0,0,0,11,1,0,'','["B"]','single',0),
(12,'3PL',0.93,-0.49,0.2,NULL,'[]','Q12','{"topic": ["algebra"], "time": ["80"]}','','{}','[]',0,3,0,12,1,2,'','["B"]','single',0),
(13,'2PL',0.83,-0.17,NULL,NULL,'[]','Q13','{"topic": ["geometry"], "time": ["90"]}','','{}','[]',0,3,0,13,1,2,'','["B"]','single',0),
(14,'2PL',0.83,0.09,NULL,NULL,'[]','Q14','{"topic": ["gr\u00f6\u00dfe"], "time": ["30"]}','','{}','[15, 16]',0,4,0,14,1,2,'','["B"]','single',0),
(15,'2PL',0.96,-0.58,NULL,NULL,'[]','Q15','{"topic": ["algebra"], "time": ["40"]}','','{}','[14]',0,4,0,15,1,3,'','["B"]','single',0),
(16,'3PL',0.84,0.02,0.2,NULL,'[]','Q16','{"topic": ["geometry"], "time": ["50"]}','','{}','[14]',0,3,0,16,1,2,'','["B"]','single',0),
(17,'2PL',0.83,-0.64,NULL,NULL,'[]','Q17','{"topic": ["gr\u00f6\u00dfe"], "time": ["60"]}','','{}','[]',0,3,0,17,1,2,'','["B"]','single',0),
(18,'2PL',0.71,0.17,NULL,NULL,'[]','Q18','{"topic": ["algebra"], "time": ["70"]}','','{}','[]',0,4,0,18,1,2,'','["B"]','single',0),
(19,'GRM',1.2,NULL,NULL,NULL,'[-1.58, -0.58]','Q19','{"topic": ["geometry"], "time": ["80"]}','','{}','[]',0,4,0,19,1,2,'','[]','open',0),
(20,'3PL',0.81,-0.4,0.2,NULL,'[]','Q20','{"topic": ["gr\u00f6\u00dfe"], "time": ["90"]}','','{}','[]',0,4,0,20,1,2,'','["B"]','single',0),
(21,'2PL',1.3,0.26,NULL,NULL,'[]','Q21','{"topic": ["algebra"], "time": ["30"]}','','{}','[]',0,3,0,21,1,2,'','["B"]','single',0),
(22,'2PL',0.9,-0.31,NULL,NULL,'[]','Q22','{"topic": ["geometry"], "time": ["40"]}','','{}','[]',0,4,0,22,1,2,'','["B"]','single',0),
(23,'2PL',1.13,-0.45,NULL,NULL,'[]','Q23','{"topic": ["gr\u00f6\u00dfe"], "time": ["50"]}','','{}','[]',0,3,0,23,1,3,'','["B"]','single',0),
(24,'3PL',0.95,-1.82,0.2,NULL,'[]','Q24','{"topic": ["algebra"], "time": ["60"]}','','{}','[]',0,3,0,24,1,3,'','["B"]','single',0),
(25,'2PL',1.2,-0.33,NULL,NULL,'[]','Q25','{"topic": ["geometry"], "time": ["70"]}','','{}','[]',0,3,0,25,1,2,'','["B"]','single',0),
(26,'2PL',1.05,-0.6,NULL,NULL,'[]','Q26','{"topic": ["gr\u00f6\u00dfe"], "time": ["80"]}','','{}','[]',0,4,0,26,1,2,'','["B"]','single',0),
(27,'2PL',1.23,0.54,NULL,NULL,'[]','Q27','{"topic": ["algebra"], "time": ["90"]}','','{}','[]',0,2,1,27,1,2,'retired','["B"]','single',0),
(28,'3PL',1.05,-0.78,0.2,NULL,'[]','Q28','{"topic": ["geometry"], "time": ["30"]}','','{}','[]',0,4,0,28,1,2,'','["B"]','single',0),
(29,'GPCM',0.72,NULL,NULL,NULL,'[-0.43, 0.57]','Q29','{"topic": ["gr\u00f6\u00dfe"], "time": ["40"]}','','{}','[]',0,4,0,29,1,3,'','[]','open',0),
(30,'2PL',0.95,1.43,NULL,NULL,'[]','Q30','{"topic": ["algebra"], "time": ["50"]}','','{}','[]',0,4,0,30,1,3,'','["B"]','single',0),
(31,'2PL',0.8,-1.19,NULL,NULL,'[]','Q31','{"topic": ["geometry"], "time": ["60"]}','','{}','[]',0,4,0,31,1,3,'','["B"]','single',0),
(32,'3PL',1.1,-0.38,0.2,NULL,'[]','Q32','{"topic": ["gr\u00f6\u00dfe"], "time": ["70"]}','','{}','[]',0,4,0,32,1,2,'','["B"]','single',0),
(33,'2PL',0.92,-0.88,NULL,NULL,'[]','Q33','{"topic": ["algebra"], "time": ["80"]}','','{}','[]',0,3,0,33,1,3,'','["B"]','single',0),
(34,'2PL',1.17,0.36,NULL,NULL,'[]','Q34','{"topic": ["geometry"], "time": ["90"]}','','{}','[]',0,3,0,34,1,2,'','["B"]','single',0),
(35,'2PL',1.01,-0.73,NULL,NULL,'[]','Q35','{"topic": ["gr\u00f6\u00dfe"], "time": ["30"]}','','{}','[]',0,4,0,35,1,4,'','["B"]','single',0),
(36,'3PL',0.72,0.58,0.2,NULL,'[]','Q36','{"topic": ["algebra"], "time": ["40"]}','','{}','[]',0,3,0,36,1,2,'','["B"]','single',0),
(37,'2PL',1.0,-0.75,NULL,NULL,'[]','E10','{"topic": ["geometry"], "time": ["60"]}','cells','{}','[]',0,14,0,69,2,14,'','["B"]','single',0),
(38,'2PL',0.91,0.07,NULL,NULL,'[]','E11','{"topic": ["gr\u00f6\u00dfe"], "time": ["70"]}','','{}','[]',0,8,0,70,2,8,'','["B"]','single',0),
(39,'3PL',1.02,-0.79,0.2,NULL,'[]','E12','{"topic": ["algebra"], "time": ["80"]}','','{}','[]',0,6,0,71,2,7,'','["B"]','single',0),
(40,'2PL',0.97,-0.77,NULL,NULL,'[]','E13','{"topic": ["geometry"], "time": ["90"]}','','{}','[]',0,1,1,72,2,1,'blocked','["B"]','single',0),
(41,'2PL',0.72,0.06,NULL,NULL,'[]','E14','{"topic": ["gr\u00f6\u00dfe"], "time": ["30"]}','','{}','[]',0,2,0,73,2,2,'','["B"]','single',0),
(42,'2PL',1.05,0.5,NULL,NULL,'[]','E15','{"topic": ["algebra"], "time": ["40"]}','','{}','[]',0,2,0,74,2,2,'','["B"]','single',0),
(43,'3PL',1.22,0.43,0.2,NULL,'[]','E16','{"topic": ["geometry"], "time": ["50"]}','','{}','[]',0,2,0,75,2,2,'','["B"]','single',0),
(44,'2PL',1.19,-1.36,NULL,NULL,'[]','E17','{"topic": ["gr\u00f6\u00dfe"], "time": ["60"]}','','{}','[]',0,3,0,76,2,2,'','["B"]','single',0),
(45,'2PL',0.85,0.65,NULL,NULL,'[]','E18','{"topic": ["algebra"], "time": ["70"]}','','{}','[]',0,2,0,77,2,2,'','["B"]','single',0),
(46,'GRM',0.75,NULL,NULL,NULL,'[-1.5, -0.5]','E19','{"topic": ["geometry"], "time": ["80"]}','','{}','[]',0,2,0,78,2,2,'','[]','open',0),
(47,'3PL',0.71,1.34,0.2,NULL,'[]','E20','{"topic": ["gr\u00f6\u00dfe"], "time": ["90"]}','','{}','[]',0,2,0,79,2,2,'','["B"]','single',0),
(48,'2PL',0.85,0.12,NULL,NULL,'[]','E21','{"topic": ["algebra"], "time": ["30"]}','','{}','[]',0,2,0,80,2,2,'','["B"]','single',0),
(49,'2PL',0.77,-0.52,NULL,NULL,'[]','E22','{"topic": ["geometry"], "time": ["40"]}','','{}','[]',0,2,0,81,2,2,'','["B"]','single',0),
(50,'2PL',0.74,-0.52,NULL,NULL,'[]','E23','{"topic": ["gr\u00f6\u00dfe"], "time": ["50"]}','','{}','[]',0,2,0,82,2,2,'','["B"]','single',0),
(51,'3PL',0.8,-0.48,0.2,NULL,'[]','E24','{"topic": ["algebra"], "time": ["60"]}','','{}','[]',0,2,0,83,2,2,'','["B"]','single',0),
(52,'2PL',0.86,-0.08,NULL,NULL,'[]','E25','{"topic": ["geometry"], "time": ["70"]}','','{}','[]',0,2,0,84,2,2,'','["B"]','single',0),
(53,'2PL',1.13,-0.68,NULL,NULL,'[]','E26','{"topic": ["gr\u00f6\u00dfe"], "time": ["80"]}','','{}','[]',0,1,0,85,2,1,'','["B"]','single',0),
(54,'2PL',0.98,0.2,NULL,NULL,'[]','E27','{"topic": ["algebra"], "time": ["90"]}','','{}','[]',0,1,0,86,2,1,'','["B"]','single',0),
(55,'',NULL,NULL,NULL,NULL,'[]','F1','{"topic": ["geometry"], "time": ["40"], "batch": ["new"]}','','{}','[]',0,4,0,87,2,4,'','["B"]','single',1),
(56,'',NULL,NULL,NULL,NULL,'[]','F2','{"topic": ["gr\u00f6\u00dfe"], "time": ["50"], "batch": ["new"]}','','{}','[]',0,5,0,88,2,5,'','["B"]','single',1),
(57,'',NULL,NULL,NULL,NULL,'[]','F3','{"topic": ["algebra"], "time": ["60"], "batch": ["new"]}','','{}','[]',0,5,0,89,2,5,'','["B"]','single',1),
(58,'2PL',1.0,-0.75,NULL,NULL,'[]','E10','{"topic": ["geometry"], "time": ["60"]}','cells','{}','[]',4,1,0,69,3,1,'','["A"]','single',0),
(59,'2PL',0.91,0.07,NULL,NULL,'[]','E11','{"topic": ["gr\u00f6\u00dfe"], "time": ["70"]}','','{}','[]',3,0,0,70,3,0,'','["B"]','single',0),
(60,'3PL',1.02,-0.79,0.2,NULL,'[]','E12','{"topic": ["algebra"], "time": ["80"]}','','{}','[]',1,0,0,71,3,0,'','["B"]','single',0),
(61,'2PL',0.97,-0.77,NULL,NULL,'[]','E13','{"topic": ["geometry"], "time": ["90"]}','','{}','[]',0,1,0,72,3,1,'','["B"]','single',0),
(62,'2PL',0.72,0.06,NULL,NULL,'[]','E14','{"topic": ["gr\u00f6\u00dfe"], "time": ["30"]}','','{}','[]',0,1,0,73,3,1,'','["B"]','single',0),
(63,'2PL',1.05,0.5,NULL,NULL,'[]','E15','{"topic": ["algebra"], "time": ["40"]}','','{}','[]',1,1,0,74,3,1,'','["B"]','single',0),
(64,'3PL',1.22,0.43,0.2,NULL,'[]','E16','{"topic": ["geometry"], "time": ["50"]}','','{}','[]',0,1,0,75,3,1,'','["B"]','single',0),
(65,'2PL',1.19,-1.36,NULL,NULL,'[]','E17','{"topic": ["gr\u00f6\u00dfe"], "time": ["60"]}','','{}','[]',1,0,0,76,3,0,'','["B"]','single',0),
(66,'2PL',0.85,0.65,NULL,NULL,'[]','E18','{"topic": ["algebra"], "time": ["70"]}','','{}','[]',1,1,0,77,3,1,'','["B"]','single',0),
(67,'GRM',0.75,NULL,NULL,NULL,'[-1.5, -0.5]','E19','{"topic": ["geometry"], "time": ["80"]}','','{}','[]',1,1,0,78,3,1,'','[]','open',0),
(68,'3PL',0.71,1.34,0.2,NULL,'[]','E20','{"topic": ["gr\u00f6\u00dfe"], "time": ["90"]}','','{}','[]',0,0,0,79,3,0,'','["B"]','single',0),
(69,'2PL',0.85,0.12,NULL,NULL,'[]','E21','{"topic": ["algebra"], "time": ["30"]}','','{}','[]',0,1,0,80,3,1,'','["B"]','single',0),
(70,'2PL',0.77,-0.52,NULL,NULL,'[]','E22','{"topic": ["geometry"], "time": ["40"]}','','{}','[]',1,1,0,81,3,1,'','["B"]','single',0),
(71,'2PL',0.74,-0.52,NULL,NULL,'[]','E23','{"topic": ["gr\u00f6\u00dfe"], "time": ["50"]}','','{}','[]',1,0,0,82,3,0,'','["B"]','single',0),
(72,'3PL',0.8,-0.48,0.2,NULL,'[]','E24','{"topic": ["algebra"], "time": ["60"]}','','{}','[]',1,0,0,83,3,0,'','["B"]','single',0),
(73,'2PL',0.86,-0.08,NULL,NULL,'[]','E25','{"topic": ["geometry"], "time": ["70"]}','','{}','[]',1,1,0,84,3,1,'','["B"]','single',0),
(74,'2PL',1.13,-0.68,NULL,NULL,'[]','E26','{"topic": ["gr\u00f6\u00dfe"], "time": ["80"]}','','{}','[]',0,1,0,85,3,1,'','["B"]','single',0),
(75,'2PL',0.98,0.2,NULL,NULL,'[]','E27','{"topic": ["algebra"], "time": ["90"]}','','{}','[]',0,1,0,86,3,1,'','["B"]','single',0),
(76,'',NULL,NULL,NULL,NULL,'[]','U0','{"time": ["30"]}','','{}','[]',0,1,0,90,4,1,'','[]','',0),
(77,'',NULL,NULL,NULL,NULL,'[]','U1','{"time": ["31"]}','','{}','[]',0,1,0,91,4,1,'','[]','',0),
(78,'',NULL,NULL,NULL,NULL,'[]','U2','{"time": ["32"]}','','{}','[]',0,1,0,92,4,1,'','[]','',0),
(79,'',NULL,NULL,NULL,NULL,'[]','U3','{"time": ["33"]}','','{}','[]',0,1,0,93,4,1,'','[]','',0),
(80,'',NULL,NULL,NULL,NULL,'[]','U4','{"time": ["34"]}','','{}','[]',0,1,0,94,4,1,'','[]','',0),
(81,'',NULL,NULL,NULL,NULL,'[]','U5','{"time": ["35"]}','','{}','[]',0,1,0,95,4,1,'','[]','',0),
(82,'',NULL,NULL,NULL,NULL,'[]','U6','{"time": ["36"]}','','{}','[]',0,1,0,96,4,1,'','[]','',0),
(83,'',NULL,NULL,NULL,NULL,'[]','U7','{"time": ["37"]}','','{}','[]',0,1,0,97,4,1,'','[]','',0),
(84,'2PL',0.78,0.78,NULL,NULL,'[]','Q01','{"topic": ["geometry"], "time": ["40"]}','S1','{"genre": ["report"]}','[]',1,2,0,1,5,NULL,'','["B"]','single',0),
(85,'2PL',0.85,-1.11,NULL,NULL,'[]','Q02','{"topic": ["gr\u00f6\u00dfe"], "time": ["50"]}','S1','{"genre": ["report"]}','[]',0,2,0,2,5,NULL,'','["B"]','single',0),
(86,'2PL',1.0,-1.1,NULL,NULL,'[]','Q03','{"topic": ["algebra"], "time": ["60"]}','S1','{"genre": ["report"]}','[]',0,3,0,3,5,NULL,'','["B"]','single',0),
(87,'3PL',1.17,0.36,0.2,NULL,'[]','Q04','{"topic": ["geometry"], "time": ["70"]}','S1','{"genre": ["report"]}','[]',1,3,0,4,5,NULL,'','["B"]','single',0),
(88,'2PL',0.76,1.5,NULL,NULL,'[]','Q05','{"topic": ["gr\u00f6\u00dfe"], "time": ["80"]}','S2','{"genre": ["report"]}','[]',1,0,0,5,5,NULL,'','["B"]','single',0),
(89,'2PL',0.96,0.27,NULL,NULL,'[]','Q06','{"topic": ["algebra"], "time": ["90"]}','S2','{"genre": ["report"]}','[]',1,2,0,6,5,NULL,'','["B"]','single',0),
(90,'2PL',1.16,0.87,NULL,NULL,'[]','Q07','{"topic": ["geometry"], "time": ["30"]}','S2','{"genre": ["report"]}','[]',1,0,0,7,5,NULL,'','["B"]','single',0),
(91,'3PL',1.13,0.01,0.2,NULL,'[]','Q08','{"topic": ["gr\u00f6\u00dfe"], "time": ["40"]}','S2','{"genre": ["report"]}','[]',1,1,0,8,5,NULL,'','["B"]','single',0),
(92,'GPCM',0.84,NULL,NULL,NULL,'[1.12, 2.12]','Q09','{"topic": ["algebra"], "time": ["50"]}','','{}','[]',0,0,0,9,5,NULL,'','[]','open',0),
(93,'2PL',0.72,-0.58,NULL,NULL,'[]','Q10','{"topic": ["geometry"], "time": ["60"]}','','{}','[]',3,0,0,10,5,NULL,'','["B"]','single',0),
(94,'2PL',0.72,-1.83,NULL,NULL,'[]','Q11','{"topic": ["gr\u00f6\u00dfe"], "time": ["70"]}','','{}','[]',0,1,0,11,5,NULL,'','["B"]','single',0),
(95,'3PL',0.93,-0.49,0.2,NULL,'[]','Q12','{"topic": ["algebra"], "time": ["80"]}','','{}','[]',1,1,0,12,5,NULL,'','["B"]','single',0),
(96,'2PL',0.83,-0.17,NULL,NULL,'[]','Q13','{"topic": ["geometry"], "time": ["90"]}','','{}','[]',1,0,0,13,5,NULL,'','["B"]','single',0),
(97,'2PL',0.83,0.09,NULL,NULL,'[]','Q14','{"topic": ["gr\u00f6\u00dfe"], "time": ["30"]}','','{}','[15, 16]',0,0,0,14,5,NULL,'','["B"]','single',0),
(98,'2PL',0.96,-0.58,NULL,NULL,'[]','Q15','{"topic": ["algebra"], "time": ["40"]}','','{}','[14]',2,0,0,15,5,NULL,'','["B"]','single',0),
(99,'3PL',0.84,0.02,0.2,NULL,'[]','Q16','{"topic": ["geometry"], "time": ["50"]}','','{}','[14]',0,0,0,16,5,NULL,'','["B"]','single',0),
(100,'2PL',0.83,-0.64,NULL,NULL,'[]','Q17','{"topic": ["gr\u00f6\u00dfe"], "time": ["60"]}','','{}','[]',0,1,0,17,5,NULL,'','["B"]','single',0),
(101,'2PL',0.71,0.17,NULL,NULL,'[]','Q18','{"topic": ["algebra"], "time": ["70"]}','','{}','[]',1,0,0,18,5,NULL,'','["B"]','single',0),
(102,'GRM',1.2,NULL,NULL,NULL,'[-1.58, -0.58]','Q19','{"topic": ["geometry"], "time": ["80"]}','','{}','[]',0,2,0,19,5,NULL,'','[]','open',0),
(103,'3PL',0.81,-0.4,0.2,NULL,'[]','Q20','{"topic": ["gr\u00f6\u00dfe"], "time": ["90"]}','','{}','[]',0,1,0,20,5,NULL,'','["B"]','single',0),
(104,'2PL',1.3,0.26,NULL,NULL,'[]','Q21','{"topic": ["algebra"], "time": ["30"]}','','{}','[]',0,2,0,21,5,NULL,'','["B"]','single',0),
(105,'2PL',0.9,-0.31,NULL,NULL,'[]','Q22','{"topic": ["geometry"], "time": ["40"]}','','{}','[]',0,0,0,22,5,NULL,'','["B"]','single',0),
(106,'3PL',0.95,-1.82,0.2,NULL,'[]','Q24','{"topic": ["algebra"], "time": ["60"]}','','{}','[]',2,0,0,24,5,NULL,'','["B"]','single',0),
(107,'2PL',1.2,-0.33,NULL,NULL,'[]','Q25','{"topic": ["geometry"], "time": ["70"]}','','{}','[]',0,1,0,25,5,NULL,'','["B"]','single',0),
(108,'2PL',1.05,-0.6,NULL,NULL,'[]','Q26','{"topic": ["gr\u00f6\u00dfe"], "time": ["80"]}','','{}','[]',1,0,0,26,5,NULL,'','["B"]','single',0),
(109,'3PL',1.05,-0.78,0.2,NULL,'[]','Q28','{"topic": ["geometry"], "time": ["30"]}','','{}','[]',0,2,0,28,5,NULL,'','["B"]','single',0),
(110,'GPCM',0.72,NULL,NULL,NULL,'[-0.43, 0.57]','Q29','{"topic": ["gr\u00f6\u00dfe"], "time": ["40"]}','','{}','[]',0,0,0,29,5,NULL,'','[]','open',0),
(111,'2PL',0.95,1.43,NULL,NULL,'[]','Q30','{"topic": ["algebra"], "time": ["50"]}','','{}','[]',0,1,0,30,5,NULL,'','["B"]','single',0),
(112,'2PL',0.8,-1.19,NULL,NULL,'[]','Q31','{"topic": ["geometry"], "time": ["60"]}','','{}','[]',2,1,0,31,5,NULL,'','["B"]','single',0),
(113,'3PL',1.1,-0.38,0.2,NULL,'[]','Q32','{"topic": ["gr\u00f6\u00dfe"], "time": ["70"]}','','{}','[]',1,1,0,32,5,NULL,'','["B"]','single',0),
(114,'2PL',0.92,-0.88,NULL,NULL,'[]','Q33','{"topic": ["algebra"], "time": ["80"]}','','{}','[]',1,1,0,33,5,NULL,'','["B"]','single',0),
(115,'2PL',1.17,0.36,NULL,NULL,'[]','Q34','{"topic": ["geometry"], "time": ["90"]}','','{}','[]',1,2,0,34,5,NULL,'','["B"]','single',0),
(116,'2PL',1.01,-0.73,NULL,NULL,'[]','Q35','{"topic": ["gr\u00f6\u00dfe"], "time": ["30"]}','','{}','[]',1,1,0,35,5,NULL,'','["B"]','single',0),
(117,'3PL',0.72,0.58,0.2,NULL,'[]','Q36','{"topic": ["algebra"], "time": ["40"]}','','{}','[]',1,1,0,36,5,NULL,'','["B"]','single',0),
(118,'2PL',1.0,0.9,NULL,NULL,'[]','P00','{}','','{}','[]',0,5,0,37,6,NULL,'','[]','',0),
(119,'2PL',1.0,0.25,NULL,NULL,'[]','P01','{}','','{}','[]',0,4,0,38,6,NULL,'','[]','',0),
(120,'2PL',1.0,0.8,NULL,NULL,'[]','P02','{}','','{}','[]',0,6,0,39,6,NULL,'','[]','',0),
(121,'2PL',1.0,-0.08,NULL,NULL,'[]','P03','{}','','{}','[]',0,5,0,40,6,NULL,'','[]','',0),
(122,'2PL',1.0,-0.29,NULL,NULL,'[]','P04','{}','','{}','[]',0,5,0,41,6,NULL,'','[]','',0),
(123,'2PL',1.0,0.23,NULL,NULL,'[]','P05','{}','','{}','[]',0,6,0,42,6,NULL,'','[]','',0),
(124,'2PL',1.0,-1.7,NULL,NULL,'[]','P06','{}','','{}','[]',0,3,0,43,6,NULL,'','[]','',0),
(125,'2PL',1.0,-0.02,NULL,NULL,'[]','P07','{}','','{}','[]',0,5,0,44,6,NULL,'','[]','',0),
(126,'2PL',1.0,0.1,NULL,NULL,'[]','P08','{}','','{}','[]',0,5,0,45,6,NULL,'','[]','',0),
(127,'2PL',1.0,-0.74,NULL,NULL,'[]','P09','{}','','{}','[]',0,5,0,46,6,NULL,'','[]','',0),
(128,'2PL',1.0,0.28,NULL,NULL,'[]','P10','{}','','{}','[]',0,5,0,47,6,NULL,'','[]','',0),
(129,'2PL',1.0,-0.34,NULL,NULL,'[]','P11','{}','','{}','[]',0,5,0,48,6,NULL,'','[]','',0),
(130,'2PL',1.0,-1.48,NULL,NULL,'[]','P12','{}','','{}','[]',0,5,0,49,6,NULL,'','[]','',0),
(131,'2PL',1.0,-0.13,NULL,NULL,'[]','P13','{}','','{}','[]',0,4,0,50,6,NULL,'','[]','',0),
(132,'2PL',1.0,-0.59,NULL,NULL,'[]','P14','{}','','{}','[]',0,4,0,51,6,NULL,'','[]','',0),
(133,'2PL',1.0,-0.31,NULL,NULL,'[]','P15','{}','','{}','[]',0,6,0,52,6,NULL,'','[]','',0),
(134,'2PL',1.0,-0.09,NULL,NULL,'[]','P16','{}','','{}','[]',0,4,0,53,6,NULL,'','[]','',0),
(135,'2PL',1.0,0.75,NULL,NULL,'[]','P17','{}','','{}','[]',0,6,0,54,6,NULL,'','[]','',0),
(136,'2PL',1.0,0.06,NULL,NULL,'[]','P18','{}','','{}','[]',0,7,0,55,6,NULL,'','[]','',0),
(137,'2PL',1.0,-0.02,NULL,NULL,'[]','P19','{}','','{}','[]',0,3,0,56,6,NULL,'','[]','',0),
(138,'2PL',1.0,0.23,NULL,NULL,'[]','P20','{}','','{}','[]',0,5,0,57,6,NULL,'','[]','',0),
(139,'2PL',1.0,-1.09,NULL,NULL,'[]','P21','{}','','{}','[]',0,5,0,58,6,NULL,'','[]','',0),
(140,'2PL',1.0,0.74,NULL,NULL,'[]','P22','{}','','{}','[]',0,5,0,59,6,NULL,'','[]','',0),
(141,'2PL',1.0,-0.65,NULL,NULL,'[]','P23','{}','','{}','[]',0,4,0,60,6,NULL,'','[]','',0),
(142,'2PL',1.0,0.26,NULL,NULL,'[]','P24','{}','','{}','[]',0,6,0,61,6,NULL,'','[]','',0),
(143,'2PL',1.0,-0.68,NULL,NULL,'[]','P25','{}','','{}','[]',0,6,0,62,6,NULL,'','[]','',0),
(144,'2PL',1.0,-0.59,NULL,NULL,'[]','P26','{}','','{}','[]',0,6,0,63,6,NULL,'','[]','',0),
(145,'2PL',1.0,-0.24,NULL,NULL,'[]','P27','{}','','{}','[]',0,5,0,64,6,NULL,'','[]','',0),
(146,'2PL',1.0,1.14,NULL,NULL,'[]','P28','{}','','{}','[]',0,6,0,65,6,NULL,'','[]','',0),
(147,'2PL',1.0,0.42,NULL,NULL,'[]','P29','{}','','{}','[]',0,5,0,66,6,NULL,'','[]','',0),
(148,'2PL',1.0,-0.36,NULL,NULL,'[]','P30','{}','','{}','[]',0,5,0,67,6,NULL,'','[]','',0),
(149,'2PL',1.0,-0.17,NULL,NULL,'[]','P31','{}','','{}','[]',0,4,0,68,6,NULL,'','[]','',0),
(150,'2PL',1.0,0.9,NULL,NULL,'[]','P00','{}','','{}','[]',0,1,0,37,7,NULL,'','[]','',0),
(151,'2PL',1.0,0.25,NULL,NULL,'[]','P01','{}','','{}','[]',0,1,0,38,7,NULL,'','[]','',0),
(152,'2PL',1.0,0.8,NULL,NULL,'[]','P02','{}','','{}','[]',0,0,0,39,7,NULL,'','[]','',0),
(153,'2PL',1.0,-0.08,NULL,NULL,'[]','P03','{}','','{}','[]',0,1,0,40,7,NULL,'','[]','',0),
(154,'2PL',1.0,-0.29,NULL,NULL,'[]','P04','{}','','{}','[]',0,0,0,41,7,NULL,'','[]','',0),
(155,'2PL',1.0,0.23,NULL,NULL,'[]','P05','{}','','{}','[]',0,1,0,42,7,NULL,'','[]','',0),
(156,'2PL',1.0,-1.7,NULL,NULL,'[]','P06','{}','','{}','[]',0,2,0,43,7,NULL,'','[]','',0),
(157,'2PL',1.0,-0.02,NULL,NULL,'[]','P07','{}','','{}','[]',0,4,0,44,7,NULL,'','[]','',0),
(158,'2PL',1.0,0.1,NULL,NULL,'[]','P08','{}','','{}','[]',0,1,0,45,7,NULL,'','[]','',0),
(159,'2PL',1.0,-0.74,NULL,NULL,'[]','P09','{}','','{}','[]',0,1,0,46,7,NULL,'','[]','',0),
(160,'2PL',1.0,0.28,NULL,NULL,'[]','P10','{}','','{}','[]',0,1,0,47,7,NULL,'','[]','',0),
(161,'2PL',1.0,-0.34,NULL,NULL,'[]','P11','{}','','{}','[]',0,1,0,48,7,NULL,'','[]','',0),
(162,'2PL',1.0,-1.48,NULL,NULL,'[]','P12','{}','','{}','[]',0,1,0,49,7,NULL,'','[]','',0),
(163,'2PL',1.0,-0.13,NULL,NULL,'[]','P13','{}','','{}','[]',0,1,0,50,7,NULL,'','[]','',0),
(164,'2PL',1.0,-0.59,NULL,NULL,'[]','P14','{}','','{}','[]',0,1,0,51,7,NULL,'','[]','',0),
(165,'2PL',1.0,-0.31,NULL,NULL,'[]','P15','{}','','{}','[]',0,0,0,52,7,NULL,'','[]','',0),
(166,'2PL',1.0,-0.09,NULL,NULL,'[]','P16','{}','','{}','[]',0,0,0,53,7,NULL,'','[]','',0),
(167,'2PL',1.0,0.75,NULL,NULL,'[]','P17','{}','','{}','[]',0,2,0,54,7,NULL,'','[]','',0),
(168,'2PL',1.0,0.06,NULL,NULL,'[]','P18','{}','','{}','[]',0,1,0,55,7,NULL,'','[]','',0),
(169,'2PL',1.0,-0.02,NULL,NULL,'[]','P19','{}','','{}','[]',0,2,0,56,7,NULL,'','[]','',0),
(170,'2PL',1.0,0.23,NULL,NULL,'[]','P20','{}','','{}','[]',0,1,0,57,7,NULL,'','[]','',0),
(171,'2PL',1.0,-1.09,NULL,NULL,'[]','P21','{}','','{}','[]',0,1,0,58,7,NULL,'','[]','',0),
(172,'2PL',1.0,0.74,NULL,NULL,'[]','P22','{}','','{}','[]',0,1,0,59,7,NULL,'','[]','',0),
(173,'2PL',1.0,-0.65,NULL,NULL,'[]','P23','{}','','{}','[]',0,0,0,60,7,NULL,'','[]','',0),
(174,'2PL',1.0,0.26,NULL,NULL,'[]','P24','{}','','{}','[]',0,0,0,61,7,NULL,'','[]','',0),
(175,'2PL',1.0,-0.68,NULL,NULL,'[]','P25','{}','','{}','[]',0,0,0,62,7,NULL,'','[]','',0),
(176,'2PL',1.0,-0.59,NULL,NULL,'[]','P26','{}','','{}','[]',0,1,0,63,7,NULL,'','[]','',0),
(177,'2PL',1.0,-0.24,NULL,NULL,'[]','P27','{}','','{}','[]',0,0,0,64,7,NULL,'','[]','',0),
(178,'2PL',1.0,1.14,NULL,NULL,'[]','P28','{}','','{}','[]',0,2,0,65,7,NULL,'','[]','',0),
(179,'2PL',1.0,0.42,NULL,NULL,'[]','P29','{}','','{}','[]',0,2,0,66,7,NULL,'','[]','',0),
(180,'2PL',1.0,-0.36,NULL,NULL,'[]','P30','{}','','{}','[]',0,1,0,67,7,NULL,'','[]','',0),
(181,'2PL',1.0,-0.17,NULL,NULL,'[]','P31','{}','','{}','[]',0,1,0,68,7,NULL,'','[]','',0),
(214,'2PL',0.78,0.78,NULL,NULL,'[]','Q01','{"topic": ["geometry"], "time": ["40"]}','S1','{"genre": ["report"]}','[]',1,0,0,1,9,NULL,'','["B"]','single',0),
(215,'2PL',0.85,-1.11,NULL,NULL,'[]','Q02','{"topic": ["gr\u00f6\u00dfe"], "time": ["50"]}','S1','{"genre": ["report"]}','[]',0,0,0,2,9,NULL,'','["B"]','single',0),
(216,'2PL',1.0,-1.1,NULL,NULL,'[]','Q03','{"topic": ["algebra"], "time": ["60"]}','S1','{"genre": ["report"]}','[]',0,0,0,3,9,NULL,'','["B"]','single',0),
(217,'3PL',1.17,0.36,0.2,NULL,'[]','Q04','{"topic": ["geometry"], "time": ["70"]}','S1','{"genre": ["report"]}','[]',1,0,0,4,9,NULL,'','["B"]','single',0),
(218,'2PL',0.76,1.5,NULL,NULL,'[]','Q05','{"topic": ["gr\u00f6\u00dfe"], "time": ["80"]}','S2','{"genre": ["report"]}','[]',1,0,0,5,9,NULL,'','["B"]','single',0),
(219,'2PL',0.96,0.27,NULL,NULL,'[]','Q06','{"topic": ["algebra"], "time": ["90"]}','S2','{"genre": ["report"]}','[]',1,0,0,6,9,NULL,'','["B"]','single',0),
(220,'2PL',1.16,0.87,NULL,NULL,'[]','Q07','{"topic": ["geometry"], "time": ["30"]}','S2','{"genre": ["report"]}','[]',1,0,0,7,9,NULL,'','["B"]','single',0),
(221,'3PL',1.13,0.01,0.2,NULL,'[]','Q08','{"topic": ["gr\u00f6\u00dfe"], "time": ["40"]}','S2','{"genre": ["report"]}','[]',1,0,0,8,9,NULL,'','["B"]','single',0),
(222,'GPCM',0.84,NULL,NULL,NULL,'[1.12, 2.12]','Q09','{"topic": ["algebra"], "time": ["50"]}','','{}','[]',0,0,0,9,9,NULL,'','[]','open',0),
(223,'2PL',0.72,-0.58,NULL,NULL,'[]','Q10','{"topic": ["geometry"], "time": ["60"]}','','{}','[]',3,0,0,10,9,NULL,'','["B"]','single',0),
(224,'2PL',0.72,-1.83,NULL,NULL,'[]','Q11','{"topic": ["gr\u00f6\u00dfe"], "time": ["70"]}','','{}','[]',0,0,0,11,9,NULL,'','["B"]','single',0),
(225,'3PL',0.93,-0.49,0.2,NULL,'[]','Q12','{"topic": ["algebra"], "time": ["80"]}','','{}','[]',1,0,0,12,9,NULL,'','["B"]','single',0),
(226,'2PL',0.83,-0.17,NULL,NULL,'[]','Q13','{"topic": ["geometry"], "time": ["90"]}','','{}','[]',1,0,0,13,9,NULL,'','["B"]','single',0),
(227,'2PL',0.83,0.09,NULL,NULL,'[]','Q14','{"topic": ["gr\u00f6\u00dfe"], "time": ["30"]}','','{}','[15, 16]',0,0,0,14,9,NULL,'','["B"]','single',0),
(228,'2PL',0.96,-0.58,NULL,NULL,'[]','Q15','{"topic": ["algebra"], "time": ["40"]}','','{}','[14]',2,0,0,15,9,NULL,'','["B"]','single',0),
(229,'3PL',0.84,0.02,0.2,NULL,'[]','Q16','{"topic": ["geometry"], "time": ["50"]}','','{}','[14]',0,0,0,16,9,NULL,'','["B"]','single',0),
(230,'2PL',0.83,-0.64,NULL,NULL,'[]','Q17','{"topic": ["gr\u00f6\u00dfe"], "time": ["60"]}','','{}','[]',0,0,0,17,9,NULL,'','["B"]','single',0),
(231,'2PL',0.71,0.17,NULL,NULL,'[]','Q18','{"topic": ["algebra"], "time": ["70"]}','','{}','[]',1,0,0,18,9,NULL,'','["B"]','single',0),
(232,'GRM',1.2,NULL,NULL,NULL,'[-1.58, -0.58]','Q19','{"topic": ["geometry"], "time": ["80"]}','','{}','[]',0,0,0,19,9,NULL,'','[]','open',0),
(233,'3PL',0.81,-0.4,0.2,NULL,'[]','Q20','{"topic": ["gr\u00f6\u00dfe"], "time": ["90"]}','','{}','[]',0,0,0,20,9,NULL,'','["B"]','single',0),
(234,'2PL',1.3,0.26,NULL,NULL,'[]','Q21','{"topic": ["algebra"], "time": ["30"]}','','{}','[]',0,0,0,21,9,NULL,'','["B"]','single',0),
(235,'2PL',0.9,-0.31,NULL,NULL,'[]','Q22','{"topic": ["geometry"], "time": ["40"]}','','{}','[]',0,0,0,22,9,NULL,'','["B"]','single',0),
(236,'3PL',0.95,-1.82,0.2,NULL,'[]','Q24','{"topic": ["algebra"], "time": ["60"]}','','{}','[]',2,0,0,24,9,NULL,'','["B"]','single',0),
(237,'2PL',1.2,-0.33,NULL,NULL,'[]','Q25','{"topic": ["geometry"], "time": ["70"]}','','{}','[]',0,0,0,25,9,NULL,'','["B"]','single',0),
(238,'2PL',1.05,-0.6,NULL,NULL,'[]','Q26','{"topic": ["gr\u00f6\u00dfe"], "time": ["80"]}','','{}','[]',1,0,0,26,9,NULL,'','["B"]','single',0),
(239,'3PL',1.05,-0.78,0.2,NULL,'[]','Q28','{"topic": ["geometry"], "time": ["30"]}','','{}','[]',0,0,0,28,9,NULL,'','["B"]','single',0),
(240,'GPCM',0.72,NULL,NULL,NULL,'[-0.43, 0.57]','Q29','{"topic": ["gr\u00f6\u00dfe"], "time": ["40"]}','','{}','[]',0,0,0,29,9,NULL,'','[]','open',0),
(241,'2PL',0.95,1.43,NULL,NULL,'[]','Q30','{"topic": ["algebra"], "time": ["50"]}','','{}','[]',0,0,0,30,9,NULL,'','["B"]','single',0),
(242,'2PL',0.8,-1.19,NULL,NULL,'[]','Q31','{"topic": ["geometry"], "time": ["60"]}','','{}','[]',2,0,0,31,9,NULL,'','["B"]','single',0),
(243,'3PL',1.1,-0.38,0.2,NULL,'[]','Q32','{"topic": ["gr\u00f6\u00dfe"], "time": ["70"]}','','{}','[]',1,0,0,32,9,NULL,'','["B"]','single',0),
(244,'2PL',0.92,-0.88,NULL,NULL,'[]','Q33','{"topic": ["algebra"], "time": ["80"]}','','{}','[]',1,0,0,33,9,NULL,'','["B"]','single',0),
(245,'2PL',1.17,0.36,NULL,NULL,'[]','Q34','{"topic": ["geometry"], "time": ["90"]}','','{}','[]',1,0,0,34,9,NULL,'','["B"]','single',0),
(246,'2PL',1.01,-0.73,NULL,NULL,'[]','Q35','{"topic": ["gr\u00f6\u00dfe"], "time": ["30"]}','','{}','[]',1,0,0,35,9,NULL,'','["B"]','single',0),
(247,'3PL',0.72,0.58,0.2,NULL,'[]','Q36','{"topic": ["algebra"], "time": ["40"]}','','{}','[]',1,0,0,36,9,NULL,'','["B"]','single',0),
(248,'2PL',1.0,0.9,NULL,NULL,'[]','P00','{}','','{}','[]',0,1,0,37,10,NULL,'','[]','',0),
(249,'2PL',1.0,0.25,NULL,NULL,'[]','P01','{}','','{}','[]',0,0,0,38,10,NULL,'','[]','',0),
(250,'2PL',1.0,0.8,NULL,NULL,'[]','P02','{}','','{}','[]',0,1,0,39,10,NULL,'','[]','',0),
(251,'2PL',1.0,-0.08,NULL,NULL,'[]','P03','{}','','{}','[]',0,0,0,40,10,NULL,'','[]','',0),
(252,'2PL',1.0,-0.29,NULL,NULL,'[]','P04','{}','','{}','[]',0,1,0,41,10,NULL,'','[]','',0),
(253,'2PL',1.0,0.23,NULL,NULL,'[]','P05','{}','','{}','[]',0,1,0,42,10,NULL,'','[]','',0),
(254,'2PL',1.0,-1.7,NULL,NULL,'[]','P06','{}','','{}','[]',0,0,0,43,10,NULL,'','[]','',0),
(255,'2PL',1.0,-0.02,NULL,NULL,'[]','P07','{}','','{}','[]',0,0,0,44,10,NULL,'','[]','',0),
(256,'2PL',1.0,0.1,NULL,NULL,'[]','P08','{}','','{}','[]',0,0,0,45,10,NULL,'','[]','',0),
(257,'2PL',1.0,-0.74,NULL,NULL,'[]','P09','{}','','{}','[]',0,0,0,46,10,NULL,'','[]','',0),
(258,'2PL',1.0,0.28,NULL,NULL,'[]','P10','{}','','{}','[]',0,2,1,47,10,NULL,'blocked','[]','',0),
(259,'2PL',1.0,-0.34,NULL,NULL,'[]','P11','{}','','{}','[]',0,1,0,48,10,NULL,'','[]','',0),
(260,'2PL',1.0,-1.48,NULL,NULL,'[]','P12','{}','','{}','[]',0,0,0,49,10,NULL,'','[]','',0),
(261,'2PL',1.0,-0.13,NULL,NULL,'[]','P13','{}','','{}','[]',0,1,0,50,10,NULL,'','[]','',0),
(262,'2PL',1.0,-0.59,NULL,NULL,'[]','P14','{}','','{}','[]',0,0,0,51,10,NULL,'','[]','',0),
(263,'2PL',1.0,-0.31,NULL,NULL,'[]','P15','{}','','{}','[]',0,0,0,52,10,NULL,'','[]','',0),
(264,'2PL',1.0,-0.09,NULL,NULL,'[]','P16','{}','','{}','[]',0,0,0,53,10,NULL,'','[]','',0),
(265,'2PL',1.0,0.75,NULL,NULL,'[]','P17','{}','','{}','[]',0,0,0,54,10,NULL,'','[]','',0),
(266,'2PL',1.0,0.06,NULL,NULL,'[]','P18','{}','','{}','[]',0,0,0,55,10,NULL,'','[]','',0),
(267,'2PL',1.0,-0.02,NULL,NULL,'[]','P19','{}','','{}','[]',0,0,0,56,10,NULL,'','[]','',0),
(268,'2PL',1.0,0.23,NULL,NULL,'[]','P20','{}','','{}','[]',0,0,0,57,10,NULL,'','[]','',0),
(269,'2PL',1.0,-1.09,NULL,NULL,'[]','P21','{}','','{}','[]',0,1,0,58,10,NULL,'','[]','',0),
(270,'2PL',1.0,0.74,NULL,NULL,'[]','P22','{}','','{}','[]',0,1,0,59,10,NULL,'','[]','',0),
(271,'2PL',1.0,-0.65,NULL,NULL,'[]','P23','{}','','{}','[]',0,1,0,60,10,NULL,'','[]','',0),
(272,'2PL',1.0,0.26,NULL,NULL,'[]','P24','{}','','{}','[]',0,1,0,61,10,NULL,'','[]','',0),
(273,'2PL',1.0,-0.68,NULL,NULL,'[]','P25','{}','','{}','[]',0,2,0,62,10,NULL,'','[]','',0),
(274,'2PL',1.0,-0.59,NULL,NULL,'[]','P26','{}','','{}','[]',0,0,0,63,10,NULL,'','[]','',0),
(275,'2PL',1.0,-0.24,NULL,NULL,'[]','P27','{}','','{}','[]',0,1,0,64,10,NULL,'','[]','',0),
(276,'2PL',1.0,1.14,NULL,NULL,'[]','P28','{}','','{}','[]',0,0,0,65,10,NULL,'','[]','',0),
(277,'2PL',1.0,0.42,NULL,NULL,'[]','P29','{}','','{}','[]',0,0,0,66,10,NULL,'','[]','',0),
(278,'2PL',1.0,-0.36,NULL,NULL,'[]','P30','{}','','{}','[]',0,1,0,67,10,NULL,'','[]','',0),
(279,'2PL',1.0,-0.17,NULL,NULL,'[]','P31','{}','','{}','[]',0,0,0,68,10,NULL,'','[]','',0),
(280,'2PL',1.0,0.9,NULL,NULL,'[]','P00','{}','','{}','[]',0,0,0,37,11,NULL,'','[]','',0),
(281,'2PL',1.0,0.25,NULL,NULL,'[]','P01','{}','','{}','[]',0,0,0,38,11,NULL,'','[]','',0),
(282,'2PL',1.0,0.8,NULL,NULL,'[]','P02','{}','','{}','[]',0,0,0,39,11,NULL,'','[]','',0),
(283,'2PL',1.0,-0.08,NULL,NULL,'[]','P03','{}','','{}','[]',0,0,0,40,11,NULL,'','[]','',0),
(284,'2PL',1.0,-0.29,NULL,NULL,'[]','P04','{}','','{}','[]',0,0,0,41,11,NULL,'','[]','',0),
(285,'2PL',1.0,0.23,NULL,NULL,'[]','P05','{}','','{}','[]',0,0,0,42,11,NULL,'','[]','',0),
(286,'2PL',1.0,-1.7,NULL,NULL,'[]','P06','{}','','{}','[]',0,1,0,43,11,NULL,'','[]','',0),
(287,'2PL',1.0,-0.02,NULL,NULL,'[]','P07','{}','','{}','[]',0,1,0,44,11,NULL,'','[]','',0),
(288,'2PL',1.0,0.1,NULL,NULL,'[]','P08','{}','','{}','[]',0,0,0,45,11,NULL,'','[]','',0),
(289,'2PL',1.0,-0.74,NULL,NULL,'[]','P09','{}','','{}','[]',0,0,0,46,11,NULL,'','[]','',0),
(290,'2PL',1.0,0.28,NULL,NULL,'[]','P10','{}','','{}','[]',0,1,0,47,11,NULL,'','[]','',0),
(291,'2PL',1.0,-0.34,NULL,NULL,'[]','P11','{}','','{}','[]',0,0,0,48,11,NULL,'','[]','',0),
(292,'2PL',1.0,-1.48,NULL,NULL,'[]','P12','{}','','{}','[]',0,0,0,49,11,NULL,'','[]','',0),
(293,'2PL',1.0,-0.13,NULL,NULL,'[]','P13','{}','','{}','[]',0,1,0,50,11,NULL,'','[]','',0),
(294,'2PL',1.0,-0.59,NULL,NULL,'[]','P14','{}','','{}','[]',0,0,0,51,11,NULL,'','[]','',0),
(295,'2PL',1.0,-0.31,NULL,NULL,'[]','P15','{}','','{}','[]',0,1,0,52,11,NULL,'','[]','',0),
(296,'2PL',1.0,-0.09,NULL,NULL,'[]','P16','{}','','{}','[]',0,0,0,53,11,NULL,'','[]','',0),
(297,'2PL',1.0,0.75,NULL,NULL,'[]','P17','{}','','{}','[]',0,0,0,54,11,NULL,'','[]','',0),
(298,'2PL',1.0,0.06,NULL,NULL,'[]','P18','{}','','{}','[]',0,0,0,55,11,NULL,'','[]','',0),
(299,'2PL',1.0,-0.02,NULL,NULL,'[]','P19','{}','','{}','[]',0,0,0,56,11,NULL,'','[]','',0),
(300,'2PL',1.0,0.23,NULL,NULL,'[]','P20','{}','','{}','[]',0,0,0,57,11,NULL,'','[]','',0),
(301,'2PL',1.0,-1.09,NULL,NULL,'[]','P21','{}','','{}','[]',0,1,0,58,11,NULL,'','[]','',0),
(302,'2PL',1.0,0.74,NULL,NULL,'[]','P22','{}','','{}','[]',0,0,0,59,11,NULL,'','[]','',0),
(303,'2PL',1.0,-0.65,NULL,NULL,'[]','P23','{}','','{}','[]',0,1,0,60,11,NULL,'','[]','',0),
(304,'2PL',1.0,0.26,NULL,NULL,'[]','P24','{}','','{}','[]',0,0,0,61,11,NULL,'','[]','',0),
(305,'2PL',1.0,-0.68,NULL,NULL,'[]','P25','{}','','{}','[]',0,0,0,62,11,NULL,'','[]','',0),
(306,'2PL',1.0,-0.59,NULL,NULL,'[]','P26','{}','','{}','[]',0,0,0,63,11,NULL,'','[]','',0),
(307,'2PL',1.0,-0.24,NULL,NULL,'[]','P27','{}','','{}','[]',0,0,0,64,11,NULL,'','[]','',0),
(308,'2PL',1.0,1.14,NULL,NULL,'[]','P28','{}','','{}','[]',0,0,0,65,11,NULL,'','[]','',0),
(309,'2PL',1.0,0.42,NULL,NULL,'[]','P29','{}','','{}','[]',0,1,0,66,11,NULL,'','[]','',0),
(310,'2PL',1.0,-0.36,NULL,NULL,'[]','P30','{}','','{}','[]',0,0,0,67,11,NULL,'','[]','',0),
(311,'2PL',1.0,-0.17,NULL,NULL,'[]','P31','{}','','{}','[]',0,0,0,68,11,NULL,'','[]','',0);
CREATE TABLE "itembank_proposedchange" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "values" text NOT NULL CHECK ((JSON_VALID("values") OR "values" IS NULL)), "is_returned" bool NOT NULL, "changed_at" datetime NOT NULL, "author_id" integer NULL REFERENCES "auth_user" ("id") DEFERRABLE INITIALLY DEFERRED, "item_id" bigint NULL UNIQUE REFERENCES "itembank_item" ("id") DEFERRABLE INITIALLY DEFERRED, "stimulus_id" bigint NULL UNIQUE REFERENCES "itembank_stimulus" ("id") DEFERRABLE INITIALLY DEFERRED);
INSERT INTO "itembank_proposedchange" VALUES
(2,'{"stem": "What''s *12* + 1? Explain."}',0,'2026-12-25 10:58:34.410022',2,71,NULL),
(3,'{"stem": "What''s *13* + 1? Explain."}',1,'2026-12-25 10:58:34.410039',2,72,NULL),
(4,'{"title": "Plant cells"}',0,'2026-12-25 10:58:34.412691',2,NULL,3);
CREATE TABLE "itembank_reservation" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "revision" integer unsigned NOT NULL CHECK ("revision" >= 0), "form_count" integer unsigned NOT NULL CHECK ("form_count" >= 0), "created_by" varchar(200) NOT NULL, "created_at" datetime NOT NULL, "released_at" datetime NULL, "pool_id" bigint NOT NULL REFERENCES "itembank_pool" ("id") DEFERRABLE INITIALLY DEFERRED);
INSERT INTO "itembank_reservation" VALUES
(1,1,2,'token test centre (itb_qCzBcE…)','2026-12-25 10:58:27.980119',NULL,2),
(2,1,1,'ana','2026-12-25 10:58:28.372080','2026-12-25 10:58:28.604882',2);
CREATE TABLE "itembank_stimulus" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "code" varchar(100) NOT NULL, "title" varchar(200) NOT NULL, "text" text NOT NULL, "attributes" text NOT NULL CHECK ((JSON_VALID("attributes") OR "attributes" IS NULL)), "version" integer unsigned NOT NULL CHECK ("version" >= 0), "bank_id" bigint NOT NULL REFERENCES "itembank_bank" ("id") DEFERRABLE INITIALLY DEFERRED, CONSTRAINT "itembank_stimulus_code_unique" UNIQUE ("bank_id", "code"));
INSERT INTO "itembank_stimulus" VALUES
(1,'S1','Tides','The tide rises.

![map](map.png)','{"genre": ["report"]}',1,1),
(2,'S2','Tides','The tide rises.

![map](map.png)','{"genre": ["report"]}',1,1),
(3,'cells','Cells','Look closely. ![A cell](cell.png)','{}',2,3);
CREATE TABLE "itembank_upload" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "role" varchar(20) NOT NULL, "name" varchar(255) NOT NULL, "data" BLOB NOT NULL, "created_at" datetime NOT NULL, "user_id" integer NOT NULL REFERENCES "auth_user" ("id") DEFERRABLE INITIALLY DEFERRED, "preview" text NOT NULL CHECK ((JSON_VALID("preview") OR "preview" IS NULL)), "parent_id" bigint NULL REFERENCES "itembank_upload" ("id") DEFERRABLE INITIALLY DEFERRED);
INSERT INTO "itembank_upload" VALUES
(1,'','new.csv',X'69642C620A582C302E35','2200-01-01 00:00:00',1,'{"choices": "bank=pilot&scale=1.7", "context": {"plan": {"bank": {"pk": 4, "name": "pilot"}, "scale": 1.7, "unchanged": 0, "stimuli": 0, "enemies": 0, "images": 0, "invalid_rows": 0}, "fingerprint": "c4ea03942bce86bbcff0622aaed602050740de1cd17b18985ad1b01b6b0f048e", "notes": ["new.csv: UTF-8 text with commas, standard layout. Fields: id, b."], "cautions": [], "is_doubtful": false, "errors": {"shown": [], "count": 0, "more": 0}, "warnings": {"shown": [], "count": 0, "more": 0}, "created_count": 1, "updated_count": 0, "created": [{"code": "X", "status": "Active", "model": "1PL", "parameters": "b = 0.5", "stem": "", "key": "", "attributes": ""}], "updated": [], "proposed_count": 0, "proposed": [], "most_items": 15, "columns": [{"position": 1, "letter": "A", "header": "id", "examples": "X", "detected": "Id", "chosen": ""}, {"position": 2, "letter": "B", "header": "b", "examples": "0.5", "detected": "Difficulty (b)", "chosen": ""}], "choices": [["attribute", "An attribute"], ["ignore", "Left out"], ["id", "Id"], ["model", "Model"], ["a", "Discrimination (a)"], ["b", "Difficulty (b)"], ["c", "Guessing (c)"], ["u", "Upper asymptote (u)"], ["d", "d (see the layout)"], ["scale", "Scale constant D"], ["status", "Status"], ["kind", "Kind of answer"], ["stem", "Question"], ["options", "All options, parted by |"], ["key", "Key"], ["content_reference", "Content held elsewhere"], ["stimulus", "Stimulus id"], ["stimulus_title", "Stimulus title"], ["stimulus_text", "Stimulus text"], ["enemies", "Enemies"], ["exposure_count", "Times delivered"], ["option1", "Option A"], ["option2", "Option B"], ["option3", "Option C"], ["option4", "Option D"], ["option5", "Option E"], ["option6", "Option F"], ["option7", "Option G"], ["option8", "Option H"], ["b1", "Step or threshold 1"], ["b2", "Step or threshold 2"], ["b3", "Step or threshold 3"], ["b4", "Step or threshold 4"], ["b5", "Step or threshold 5"], ["b6", "Step or threshold 6"], ["b7", "Step or threshold 7"], ["b8", "Step or threshold 8"], ["d1", "d1"], ["d2", "d2"], ["d3", "d3"], ["d4", "d4"], ["d5", "d5"], ["d6", "d6"], ["d7", "d7"], ["d8", "d8"], ["par1", "par1"], ["par2", "par2"], ["par3", "par3"], ["par4", "par4"], ["par5", "par5"], ["par6", "par6"], ["par7", "par7"], ["par8", "par8"]]}}',NULL);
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
CREATE UNIQUE INDEX "itembank_deliverytoken_pools_deliverytoken_id_pool_id_4271dc62_uniq" ON "itembank_deliverytoken_pools" ("deliverytoken_id", "pool_id");
CREATE INDEX "itembank_deliverytoken_pools_deliverytoken_id_ad36bb75" ON "itembank_deliverytoken_pools" ("deliverytoken_id");
CREATE INDEX "itembank_deliverytoken_pools_pool_id_c3918dfa" ON "itembank_deliverytoken_pools" ("pool_id");
CREATE INDEX "itembank_historicalitem_id_64cfa0cf" ON "itembank_historicalitem" ("id");
CREATE INDEX "itembank_historicalitem_history_date_228eb774" ON "itembank_historicalitem" ("history_date");
CREATE INDEX "itembank_historicalitem_bank_id_2276234a" ON "itembank_historicalitem" ("bank_id");
CREATE INDEX "itembank_historicalitem_history_user_id_15afd022" ON "itembank_historicalitem" ("history_user_id");
CREATE INDEX "itembank_historicalitem_stimulus_id_0efef021" ON "itembank_historicalitem" ("stimulus_id");
CREATE INDEX "itembank_image_bank_id_cb600c81" ON "itembank_image" ("bank_id");
CREATE INDEX "itembank_stimulus_bank_id_1e390525" ON "itembank_stimulus" ("bank_id");
CREATE INDEX "itembank_item_bank_id_e5f3d395" ON "itembank_item" ("bank_id");
CREATE INDEX "itembank_item_stimulus_id_eb695c9c" ON "itembank_item" ("stimulus_id");
CREATE UNIQUE INDEX "assembly_blueprint_earlier_pools_blueprint_id_pool_id_a1311eef_uniq" ON "assembly_blueprint_earlier_pools" ("blueprint_id", "pool_id");
CREATE INDEX "assembly_blueprint_earlier_pools_blueprint_id_2844f0dc" ON "assembly_blueprint_earlier_pools" ("blueprint_id");
CREATE INDEX "assembly_blueprint_earlier_pools_pool_id_1c713a5c" ON "assembly_blueprint_earlier_pools" ("pool_id");
CREATE INDEX "assembly_rule_blueprint_id_15cdd8c6" ON "assembly_rule" ("blueprint_id");
CREATE INDEX "assembly_sharedstep_job_id_ae863847" ON "assembly_sharedstep" ("job_id");
CREATE INDEX "assembly_sharedstep_run_id_9e0d010c" ON "assembly_sharedstep" ("run_id");
CREATE INDEX "assembly_part_step_id_5770bd94" ON "assembly_part" ("step_id");
CREATE INDEX "assembly_checkpoint_run_id_fc9ff2dc" ON "assembly_checkpoint" ("run_id");
CREATE INDEX "assembly_bound_blueprint_id_4a88a531" ON "assembly_bound" ("blueprint_id");
CREATE INDEX "assembly_job_state_f23b904c" ON "assembly_job" ("state");
CREATE INDEX "assembly_job_blueprint_id_6981c8cd" ON "assembly_job" ("blueprint_id");
CREATE INDEX "assembly_job_pool_id_cc15dec2" ON "assembly_job" ("pool_id");
CREATE INDEX "assembly_job_created_by_id_fe1aa8a4" ON "assembly_job" ("created_by_id");
CREATE UNIQUE INDEX "assembly_run_one_for_each_pool" ON "assembly_run" ("pool_name") WHERE "state" IN ('queued', 'running');
CREATE INDEX "assembly_run_state_83001feb" ON "assembly_run" ("state");
CREATE INDEX "assembly_run_bank_id_0cea6d79" ON "assembly_run" ("bank_id");
CREATE INDEX "assembly_run_blueprint_id_8b8a1932" ON "assembly_run" ("blueprint_id");
CREATE INDEX "assembly_run_created_by_id_f15f1109" ON "assembly_run" ("created_by_id");
CREATE INDEX "assembly_run_pool_id_418914b4" ON "assembly_run" ("pool_id");
CREATE INDEX "assembly_blueprint_bank_id_8f8146e9" ON "assembly_blueprint" ("bank_id");
CREATE UNIQUE INDEX "django_content_type_app_label_model_76bd3d3b_uniq" ON "django_content_type" ("app_label", "model");
CREATE UNIQUE INDEX "auth_permission_content_type_id_codename_01ab375a_uniq" ON "auth_permission" ("content_type_id", "codename");
CREATE INDEX "auth_permission_content_type_id_2f476e4b" ON "auth_permission" ("content_type_id");
CREATE INDEX "axes_accessattempt_user_agent_ad89678b" ON "axes_accessattempt" ("user_agent");
CREATE INDEX "axes_accessattempt_ip_address_10922d9c" ON "axes_accessattempt" ("ip_address");
CREATE INDEX "axes_accessattempt_username_3f2d4ca0" ON "axes_accessattempt" ("username");
CREATE UNIQUE INDEX "axes_accessattempt_username_ip_address_user_agent_8ea22282_uniq" ON "axes_accessattempt" ("username", "ip_address", "user_agent");
CREATE INDEX "axes_accessfailurelog_user_agent_ea145dda" ON "axes_accessfailurelog" ("user_agent");
CREATE INDEX "axes_accessfailurelog_ip_address_2e9f5a7f" ON "axes_accessfailurelog" ("ip_address");
CREATE INDEX "axes_accessfailurelog_username_a8b7e8a4" ON "axes_accessfailurelog" ("username");
CREATE INDEX "axes_accesslog_user_agent_0e659004" ON "axes_accesslog" ("user_agent");
CREATE INDEX "axes_accesslog_ip_address_86b417e5" ON "axes_accesslog" ("ip_address");
CREATE INDEX "axes_accesslog_username_df93064b" ON "axes_accesslog" ("username");
CREATE INDEX "success_index" ON "django_q_task" ("group", "name", "func") WHERE "success";
CREATE INDEX "itembank_auditentry_created_at_94d239e1" ON "itembank_auditentry" ("created_at");
CREATE INDEX "itembank_assignment_form_id_8284734c" ON "itembank_assignment" ("form_id");
CREATE INDEX "itembank_form_withdrawn" ON "itembank_form" ("pool_id", "number") WHERE "withdrawn";
CREATE INDEX "itembank_form_used" ON "itembank_form" ("pool_id", "number") WHERE "times_used" > 0;
CREATE INDEX "itembank_upload_user_id_9221b7e1" ON "itembank_upload" ("user_id");
CREATE INDEX "itembank_upload_parent_id_f92695b6" ON "itembank_upload" ("parent_id");
CREATE INDEX "itembank_auditentry_pool_id_afc1a5a7" ON "itembank_auditentry" ("pool_id");
CREATE INDEX "itembank_reservation_pool_id_63e98764" ON "itembank_reservation" ("pool_id");
CREATE INDEX "itembank_form_next" ON "itembank_form" ("pool_id", "times_used", "number") WHERE ("reservation_id" IS NULL AND NOT "withdrawn");
CREATE INDEX "itembank_form_reserved" ON "itembank_form" ("pool_id", "number") WHERE "reservation_id" IS NOT NULL;
CREATE INDEX "itembank_frozenimage_file_id_208b1045" ON "itembank_frozenimage" ("file_id");
CREATE INDEX "itembank_item_author_id_cbacae16" ON "itembank_item" ("author_id");
CREATE INDEX "itembank_pool_bank_id_ad29e7a1" ON "itembank_pool" ("bank_id");
CREATE INDEX "itembank_poolitem_item_id_138dd7b9" ON "itembank_poolitem" ("item_id");
CREATE INDEX "itembank_poolitem_pool_id_9586d270" ON "itembank_poolitem" ("pool_id");
CREATE INDEX "itembank_poolitem_withdrawn" ON "itembank_poolitem" ("pool_id") WHERE "withdrawn";
CREATE INDEX "itembank_comment_item_id_51d4367e" ON "itembank_comment" ("item_id");
CREATE INDEX "itembank_comment_stimulus_id_22674360" ON "itembank_comment" ("stimulus_id");
CREATE INDEX "itembank_proposedchange_author_id_ff278ea4" ON "itembank_proposedchange" ("author_id");
CREATE INDEX "django_session_expire_date_a5c62663" ON "django_session" ("expire_date");
DELETE FROM "sqlite_sequence";
INSERT INTO "sqlite_sequence" VALUES
('django_migrations',62),('django_admin_log',6),('itembank_stimulus',3),('itembank_item',98),('assembly_checkpoint',21),
('assembly_bound',8),('assembly_job',10),('assembly_run',16),('assembly_blueprint',7),('django_content_type',48),
('auth_permission',125),('auth_group',3),('auth_user',3),('axes_accessattempt',0),('axes_accesslog',0),
('django_q_schedule',0),('itembank_assignment',8),('itembank_bank',4),('itembank_deliverytoken',2),
('itembank_form',106),('itembank_upload',1),('itembank_reservation',2),('itembank_frozencontent',84),
('itembank_frozenstimulus',5),('itembank_imagefile',4),('itembank_frozenimage',5),('itembank_pool',11),
('itembank_poolitem',311),('auth_group_permissions',60),('auth_user_groups',3),('itembank_image',3),
('itembank_historicalstimulus',4),('itembank_historicalitem',110),('itembank_item_enemies',4),('assembly_rule',14),
('itembank_auditentry',50),('itembank_deliverytoken_pools',3),('itembank_proposedchange',4),('itembank_comment',8),
('assembly_blueprint_earlier_pools',1),('django_q_ormq',11);
COMMIT;
