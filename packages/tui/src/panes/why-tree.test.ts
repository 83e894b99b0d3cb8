import { describe, expect, it, vi } from "vitest";
import { openPane, rackOfRungs } from "../testing/open-rack.js";

async function askWhy(ui) {
  ui.press("w");
  await vi.waitFor(() => expect(ui.session.dialog?.hints.length).toBeGreaterThan(0), { timeout: 20_000 });
}

function atPoint(point, options = {}) {
  const ui = openPane("Data", undefined, options, { columns: 100, rows: 30 });
  ui.session.perform({ kind: "set", point: "port1.slave5.holding:700", value: 912 });
  ui.wait(1000);
  ui.session.destinations$.next({ kind: "point", point });
  return ui;
}

describe("the tree of why", () => {
  it("opens on a word, and goes to its frame, its rung or its source", async () => {
    const ui = atPoint("TANK_LEVEL");
    await askWhy(ui);
    expect(ui.text()).toContain("port1.slave5.holding:700 = 912  <- set from the screen, at 4.000s");
    ui.press("down", "down", "enter");
    expect(ui.screen.pane.id).toBe("traffic");
    expect(ui.rows().find((row) => /^│?>/.test(row))).toMatch(/port1.*slave 5.*912/);

    ui.session.showPane("data");
    await askWhy(ui);
    const [, file, rung] = /TANK_LEVEL = 912 .* file (\d+), rung (\d+)/.exec(ui.text());
    ui.press("enter");
    expect(ui.text()).toMatch(new RegExp(`LAD ${file}.*, rung ${rung} ─`));

    ui.session.showPane("data");
    await askWhy(ui);
    ui.press("down", "down", "down", "enter");
    expect(ui.screen.pane.point()).toBe("port1.slave5.holding:700");
  });

  it("opens on the word that an indirect operand stands for", async () => {
    const ui = openPane("Ladder", rackOfRungs(["MOV N7:[N7:0] N7:1"], { data: { "N7:0": 3, "N7:3": 33 } }));
    await askWhy(ui);
    expect(ui.text()).toContain("N7:3 = 33  <- not written since loading");
  });

  it("opens nothing once Esc has cancelled the replay", async () => {
    const ui = atPoint("TANK_LEVEL");
    ui.press("w");
    expect(ui.text()).toContain("replaying the session");
    ui.press("escape");
    await ui.session.historian.whyGently("N7:0", 1, {});
    expect(ui.session.dialog).toBeUndefined();
  });

  it("keeps the keys that are pressed while it replays, and gives them to the tree", async () => {
    const ui = atPoint("TANK_LEVEL");
    ui.press("w", "down", "down", "down", "enter");
    await vi.waitFor(() => expect(ui.screen.pane.point()).toBe("port1.slave5.holding:700"), {
      timeout: 20_000,
    });
  });

  it("is not offered where it is hidden, as in a drill", () => {
    const ui = atPoint("TANK_LEVEL", { hide: ["why"] });
    expect(ui.screen.pane.actions().map(({ key }) => key)).not.toContain("w");
  });
});
