import { readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { withMends } from "@mvi71/rack/review/audit";
import { afterAll, expect, test } from "vitest";
import { folderWith, mvi71 } from "../testing/cli.js";
import { audit } from "./testing/audits.js";
import { HANDSHAKES, root, writePump } from "./testing/ladders.js";

afterAll(() => rmSync(root, { recursive: true }));

const handshake = HANDSHAKES["a step number"]!;

test("worker threads give the same report as one thread, and an error exits 1", async () => {
  const target = writePump(handshake, handshake.hangs);
  const { status, stdout } = mvi71(["audit", target, "--json"]);
  expect(status).toBe(1);
  expect(stdout.trim()).toBe(JSON.stringify((await withMends(await audit(target))).report));
});

test("a warning exits 0, and its scenarios run from another folder with what --set gave", () => {
  const target = writePump(handshake, ["EQU N15:100 0 OTE", "XIC I:000/1 OTE"]);
  const folder = folderWith();
  const args = ["audit", target, "--set", "I:000/1=1", "--report", "out/audit.html", "--scenarios", "found"];
  const { status, stdout } = mvi71(args, folder);
  expect(status).toBe(0);
  expect(stdout).toMatch(/^Port 1 slave 5 dead +no +N15:0 +nothing +O:001\/00 /m);
  expect(stdout).toContain("warning: file 5, rung 5 [stale-unnoticed]");
  expect(readFileSync(join(folder, "out/audit.html"), "utf8")).toContain("A frozen reading goes unnoticed");
  expect(mvi71(["test", "found", "--strict"], folder).stdout).toContain("4 passed, 0 failed");
  expect(mvi71(args, folder)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("none is overwritten"),
  });
  expect(readdirSync(join(folder, "found"))).toHaveLength(4);
});

test("--report leaves alone a file that is no report", () => {
  const folder = folderWith({ "notes.html": "mine" });
  expect(mvi71(["audit", "--report", "notes.html"], folder).status).toBe(2);
  expect(readFileSync(join(folder, "notes.html"), "utf8")).toBe("mine");
});

test("a module that never starts gets the reason and exit 1", () => {
  const { status, stdout } = mvi71(["audit", "--set", "N10:12=1234"]);
  expect(status).toBe(1);
  expect(stdout).toContain("N10:12 (Port 1 Baud Rate) is 1234");
});
