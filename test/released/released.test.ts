import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { ROOT } from "../testing/cli.js";
import { RELEASES } from "./observe.js";

// Never edit files/ or later-files/ to make this pass: users have such files.
describe.each(Object.entries(RELEASES))("the release of commit %s", (_, { observations, file }) => {
  const expected = JSON.parse(readFileSync(file, "utf8"));
  it.each(Object.keys(observations))("gives all that it gave for %s", async (name) => {
    expect(await observations[name](ROOT)).toMatchObject(expected[name]);
  });
});
