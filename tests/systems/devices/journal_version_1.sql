-- A journal of a check, of format version 1. Every later release must open it: never change it.
PRAGMA application_id = 1919904867;
PRAGMA user_version = 1;
BEGIN TRANSACTION;
CREATE TABLE runs (id INTEGER PRIMARY KEY, node INTEGER, steps TEXT, checksum INTEGER);
INSERT INTO "runs" VALUES(1,0,'[[], [], ["5feceb66ffc86f38d952786c6d696c79"]]',1209428109);
INSERT INTO "runs" VALUES(2,0,'[[0], ["none"], ["5feceb66ffc86f38d952786c6d696c79", "d4735e3a265e16eee03f59718b9b5d03"]]',339993308);
INSERT INTO "runs" VALUES(3,1,'[[0], ["none"], ["d4735e3a265e16eee03f59718b9b5d03", "d4735e3a265e16eee03f59718b9b5d03"]]',3106697281);
INSERT INTO "runs" VALUES(4,2,'[[1], ["none"], ["d4735e3a265e16eee03f59718b9b5d03", "6b86b273ff34fce19d6b804eff5a3f57"]]',542550794);
INSERT INTO "runs" VALUES(5,3,'[[0], ["none"], ["6b86b273ff34fce19d6b804eff5a3f57", "d4735e3a265e16eee03f59718b9b5d03"]]',3788048507);
INSERT INTO "runs" VALUES(6,4,'[[1], ["none"], ["d4735e3a265e16eee03f59718b9b5d03", "6b86b273ff34fce19d6b804eff5a3f57"]]',3423787157);
INSERT INTO "runs" VALUES(7,5,'[[1], ["ack"], ["6b86b273ff34fce19d6b804eff5a3f57", "5feceb66ffc86f38d952786c6d696c79"]]',978555660);
INSERT INTO "runs" VALUES(8,6,'[[1], ["none"], ["5feceb66ffc86f38d952786c6d696c79", "5feceb66ffc86f38d952786c6d696c79"]]',646638503);
INSERT INTO "runs" VALUES(9,0,'[[0, 1, 0, 1, 0, 1, 0], ["none", "none", "none", "none", "none", "none", "none"], ["5feceb66ffc86f38d952786c6d696c79", "d4735e3a265e16eee03f59718b9b5d03", "6b86b273ff34fce19d6b804eff5a3f57", "d4735e3a265e16eee03f59718b9b5d03", "6b86b273ff34fce19d6b804eff5a3f57", "d4735e3a265e16eee03f59718b9b5d03", "6b86b273ff34fce19d6b804eff5a3f57", "d4735e3a265e16eee03f59718b9b5d03"]]',4084136340);
CREATE TABLE system (identity TEXT NOT NULL, alphabet TEXT NOT NULL);
INSERT INTO "system" VALUES('server','["req", "tick"]');
COMMIT;
