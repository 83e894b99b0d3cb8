import { mkdirSync, renameSync, rmSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { isSearched } from "@mvi71/rack/scenario";
import { test, vi } from "vitest";
import { folderWith } from "../../../../test/testing/cli.js";
import { keepTestsApart } from "../../../../test/testing/together.js";
import { FileWatcher } from "./file-watcher.js";

keepTestsApart();

async function watching({ expect, onTestFinished }, files, names) {
  const folder = folderWith(files);
  const at = (name) => join(folder, name);
  const onChange = vi.fn();
  const watcher = new FileWatcher(onChange, isSearched);
  onTestFinished(() => watcher.close());
  await watcher.watch(names.map(at));
  // The first poll, which the others are compared with, comes just after.
  await sleep(100);
  const sees = async (change) => {
    onChange.mockClear();
    change();
    await vi.waitFor(() => expect(onChange).toHaveBeenCalled(), 20_000);
  };
  return { at, onChange, sees };
}

test.concurrent(
  "a file is followed through a save by renaming, a deletion and its return",
  async (context) => {
    const { at, sees } = await watching(context, { "a.PC5": "1" }, ["a.PC5"]);
    await sees(() => {
      writeFileSync(at("new"), "2");
      utimesSync(at("new"), 1000, 1000);
      renameSync(at("new"), at("a.PC5"));
    });
    await sees(() => rmSync(at("a.PC5")));
    await sees(() => writeFileSync(at("a.PC5"), "3"));
    await sees(() => writeFileSync(at("a.PC5"), "4"));
  },
);

test.concurrent("files that appear later are seen, even in a new folder", async (context) => {
  const { at, sees } = await watching(context, {}, ["a.CSV", "b.CSV", "new/c.PC5"]);
  await sees(() => writeFileSync(at("b.CSV"), ""));
  await sees(() => writeFileSync(at("a.CSV"), ""));
  await sees(() => {
    mkdirSync(at("new"));
    writeFileSync(at("new/c.PC5"), "");
  });
});

test.concurrent("in a folder, a new scenario counts and a report does not", async (context) => {
  const { at, sees, onChange } = await watching(context, {}, ["."]);
  await sees(() => writeFileSync(at("a.scenario.yaml"), ""));
  onChange.mockClear();
  writeFileSync(at("junit.xml"), "");
  mkdirSync(at("node_modules"));
  writeFileSync(at("node_modules/b.scenario.yaml"), "");
  await sleep(1200);
  context.expect(onChange).not.toHaveBeenCalled();
});
