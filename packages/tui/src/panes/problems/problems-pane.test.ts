import { NEVER, throwError } from "rxjs";
import { expect, test } from "vitest";
import { openPane, rackWith } from "../../testing/open-rack.js";

test("the sample has no problems", () => {
  const { text } = openPane("Problems");
  expect(text()).toMatch(/\[Problems\][^]*The check found nothing wrong/);
});

test("a finding of the check is listed, and counted on the tab", () => {
  const { text } = openPane("Problems", rackWith({ data: { "N11:3": 101 } }));
  expect(text()).toMatch(/\[Problems \(2\)\][^]*command 0 has error -44[^]*! error: N11:3/);
});

test("findings with one cause are one item", () => {
  const { text } = openPane("Problems", rackWith({ data: { "N10:2": 1000 } }));
  expect(text()).toMatch(/\[Problems \(1\)\][^]*: N10:2: The read area is db:1000/);
});

test("a remark is a problem only if an edit brought it in", () => {
  const edits = [{ file: 2, rung: "end", insert: "XIC I:000/0 TON T4:0 1.0 3 0" }];
  const { text } = openPane("Problems", rackWith({ edits }));
  expect(text()).toMatch(
    /\[Problems \(1\)\][^]*Brought in by the edits[^]*! file \d+, rung \d+: .*T4:0.* is shared/,
  );
  expect(text()).toMatch(/Remarks on the ladder[^]*Latches that no rung clears: B3:0\/3/);
  expect(text()).not.toContain("is latched");
});

test("a command is listed for as long as it fails", () => {
  const { text, rack, wait } = openPane("Problems");
  rack.faults.start({ kind: "silent", slave: 5 });
  wait(3000);
  expect(text()).toMatch(/\[Problems \(1\)\][^]*! port1 command 0 has error -11: [^]*slave\s+5/);
  rack.faults.clear("all");
  wait(3000);
  expect(text()).toContain("no command has an error");
});

test("a processor that is out of Run or has no power is not passed off as well", () => {
  const { text, rack } = openPane("Problems");
  rack.processor.setMode("program");
  expect(text()).toContain("! The processor is in Program");
  rack.setPower("off");
  expect(text()).toContain("! The rack has no power.");
});

test("the warnings of the load show while the check is still running", () => {
  const { text } = openPane("Problems", rackWith({ data: { "db:0": 1 } }), { inspector: () => NEVER });
  expect(text()).toMatch(/! warning: [^]*db:0\s+is\s+set\s+before\s+power-up[^]*Checking/);
});

test("a check that fails is not passed off as clean", () => {
  const { text } = openPane("Problems", rackWith(), {
    inspector: () => throwError(() => new Error("out of memory")),
  });
  expect(text()).toContain("The check did not finish: out of memory");
  expect(text()).not.toContain("nothing wrong");
});
