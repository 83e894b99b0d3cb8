import { changesOf } from "@mvi71/rack/operate";
import { findHow } from "@mvi71/rack/review/how";
import { from, map, Observable, of } from "rxjs";
import { expect, test, vi } from "vitest";
import { join } from "node:path";
import { Rack, RackLoader } from "@mvi71/rack";
import { folderWith } from "../../../../test/testing/cli.js";
import { openPane, USUAL } from "../testing/open-rack.js";

const SEARCH = (plan, point, value) => from(findHow(plan, point, value)).pipe(map((how) => ({ how })));

function openWith(finder) {
  const folder = folderWith({ "a.txt": "XIC I:001/0 TON T4:0 1.0 12 0\nXIC T4:0/DN OTE O:001/0" });
  const rack = new Rack(new RackLoader().load(join(folder, "a.txt")));
  const ui = openPane("Ladder", rack, { setUp: (session) => (session.howFinder = finder) }, USUAL);
  const shows = (wanted) =>
    vi.waitFor(() => expect(ui.text()).toMatch(wanted), { timeout: 60_000, interval: 300 });
  return { ...ui, shows };
}

test("it suggests the opposite of a bit, and plays the steps on a new rack that keeps the unsaved edits", async () => {
  const { type, press, text, shows, session, rack } = openWith(SEARCH);
  type("g1\re\x15XIC T4:0/DN GRT N7:0 5 OTE O:001/0\r");
  session.perform({ kind: "set", point: "N7:0", value: 9 });
  press("right", "right", "h");
  expect(text()).toMatch(/> O:001\/0+=1█/);
  press("enter");
  await shows(/is reached from power-up by these steps:[^]*I:001\/0/);
  press("p");
  expect([text(), session.rack]).toEqual([expect.stringContaining("starts again from power-up"), rack]);
  press("down", "enter");
  await shows(/Played the steps, and O:001\/0+ is 1/);
  expect(session.rack).not.toBe(rack);
  // The timer's preset is 12 s.
  expect([session.rack.get("O:001/0"), session.rack.timeMs >= 12_000, session.time.isPaused]).toEqual([
    1,
    true,
    true,
  ]);
  expect([session.rack.get("N7:0"), changesOf(session.rack).isUnsaved]).toEqual([9, true]);
  expect(session.journal.entries.map(({ action }) => action.kind)).toEqual(["edit", "set", "power", "set"]);
});

test("it shows the search's progress, and Esc stops the search", () => {
  const stopped = vi.fn();
  const { type, press, text } = openWith(
    () => new Observable((search) => (search.next({ doing: "Searching" }), stopped)),
  );
  type("h\r");
  expect(text()).toContain("Searching… Esc cancels.");
  expect(stopped).not.toHaveBeenCalled();
  press("escape");
  text();
  expect(stopped).toHaveBeenCalled();
});

test.each([
  [{ result: "impossible", assumptions: [] }, /is impossible\.[^]*It is proved/],
  [{ result: "undecided", reason: "The budget ran out." }, /is undecided\.[^]*The budget ran out/],
])("an answer with no steps gives its reason, and nothing to play (%#)", (how, shown) => {
  const { type, text } = openWith(() => of({ how }));
  type("h\rp");
  expect(text()).toMatch(shown);
  expect(text()).not.toContain("Play");
});

test.each(["O:001/0", "O:001/0=7", "N99:0=1"])("%s is refused before any search begins", (typed) => {
  const finder = vi.fn();
  const { type, text } = openWith(finder);
  type(`h\x15${typed}\r`);
  expect(text()).toMatch(/│ ! \w/);
  expect(finder).not.toHaveBeenCalled();
});
