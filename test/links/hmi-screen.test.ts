import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { Rack, RackLoader, withLinks } from "@mvi71/rack";
import { expect, it, onTestFinished } from "vitest";
import { Attempt } from "../../packages/rack/src/drills/attempt.js";
import { EthernetClient } from "../../packages/rack/src/host/hmi/testing/messages.js";
import { DrillScreen } from "../../packages/tui/src/drills/drill-screen.js";
import { Project } from "../../packages/tui/src/session/project.js";
import { driveScreen } from "../../packages/tui/src/testing/drive-screen.js";
import { builtIn } from "../drills/testing/drills.js";
import { folderWith } from "../testing/cli.js";
import { eventually } from "./testing/processes.js";

const READ = "0F 00 0100 01 0000 0100 06 07 00 02";

async function openWithClient(options) {
  const ui = driveScreen(options, { columns: 160, rows: 40 });
  onTestFinished(() => ui.session.close());
  await ui.session.run(options.rack);
  const client = await EthernetClient.open(Number(/127.0.0.1:(\d+)/.exec(ui.text())![1]));
  onTestFinished(() => void client.socket.destroy());
  return { ...ui, client };
}

it("shows an HMI's write in Traffic, keeps its session through reloads, and ends it with the link", async () => {
  const path = join(folderWith(), "rack.yaml");
  const save = (value, hmi = "hmi: { ethernet: 0 }") =>
    writeFileSync(path, `program: none\nmodules: []\nfiles: { N7: 2 }\ndata: { N7:0: ${value} }\n${hmi}`);
  const load = () => new Rack(withLinks(new RackLoader().load(path), {}));
  save(1);
  const { client, session, text, press } = await openWithClient({ rack: load(), firstPane: "traffic" });
  press("enter");
  const project = new Project(session, load);
  await client.pccc("0F 00 0200 00 0000 0100 06 07 01 0900");
  expect(text()).toContain("HMI wrote N7:1 = 9");
  save(2);
  await project.reload();
  expect(await client.pccc(READ)).toBe("4F0001000200");
  save(3, "hmi: { ethernet: 0, csp: nowhere }");
  await project.reload();
  expect(await client.pccc(READ)).toBe("4F0001000200");
  save(4, "");
  await project.reload();
  await expect(client.pccc(READ)).rejects.toThrow("closed");
});

it("keeps an HMI's session through an online edit that moves the data files", async () => {
  const rack = new Rack(withLinks(new RackLoader().load(), { ethernet: "0" }));
  const { client, session } = await openWithClient({ rack });
  const [write, read] = ["0F 00 0200 00 0000 0100 06 0A 00 0900", READ.replace("06 07", "06 0A")];
  await client.pccc(write);
  const insert = {
    file: "",
    programFile: 2,
    number: "end",
    change: "insert",
    text: "MOV 1234 N7:999",
  } as const;
  session.perform({ kind: "edit", edits: { rungEdits: [insert] } });
  expect(await client.pccc(read)).toBe("4F0001000900");
  await eventually(async () =>
    expect(await client.pccc(READ.replace("06 07 00", "06 07 FFE703"))).toBe("4F000100D204"),
  );
});

it("keeps an HMI's session through a drill's download", async () => {
  const drill = builtIn("frozen-level");
  const attempt = new Attempt({ ...drill, plan: withLinks(drill.plan, { ethernet: "0" }) });
  const { client, session } = await openWithClient(new DrillScreen(attempt, false).options);
  const before = session.rack;
  attempt.plant.download({ file: "", programFile: 2, number: 0, text: "SOR MOV 1234 N99:0 EOR" });
  await eventually(async () =>
    expect(await client.pccc(READ.replace("06 07", "06 63"))).toBe("4F000100D204"),
  );
  expect(session.rack).not.toBe(before);
});

it("keeps the news of a link that a reload opens in view", async () => {
  const path = join(folderWith({ "rack.yaml": "program: none\nmodules: []" }), "rack.yaml");
  const load = () => new Rack(withLinks(new RackLoader().load(path), {}));
  const { session, text } = driveScreen({ rack: load() }, { columns: 160, rows: 40 });
  onTestFinished(() => session.close());
  await session.run(session.rack);
  writeFileSync(path, "program: none\nmodules: []\nhmi: { ethernet: 0 }");
  await new Project(session, load).reload();
  expect(text()).toMatch(/Reloaded[^]*127\.0\.0\.1:\d+/);
});
