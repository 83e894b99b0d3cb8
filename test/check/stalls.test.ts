import { join } from "node:path";
import { RackLoader } from "@mvi71/rack";
import { describe, expect, it } from "vitest";
import { traceStalledTransfer } from "../../packages/rack/src/analysis/diagnosis/stalled-transfer.js";
import { Rack } from "../../packages/rack/src/hardware/rack/rack.js";
import { checkPlant, plantFiles } from "../testing/checked-plant.js";
import { folderWith } from "../testing/cli.js";

const IDLE = "XIO N30:0/15 XIO N30:5/15";
const [BTR, BTW] = ["BTR 001 3 0 N30:0 N31:0 64 No", "BTW 001 3 0 N30:5 N32:0 64 No"];
const ALARM = {
  btr: `XIO B3/1 ${IDLE} ${BTR}`,
  btw: `XIO B3/1 ${IDLE} ${BTW}`,
  trip: "XIC N30:0/12 OTL B3/1",
  reset: "XIC I:000/2 OTU B3/1",
};

function messageOf(rungs: Record<string, string>, code = "no-recovery") {
  return checkPlant({ rungs, files: { C5: 1 } }).findings.find((one) => one.code === code)?.message;
}

describe("the cause of a block cycle that has stopped", () => {
  it.each<[string, Record<string, string>, ...string[]]>([
    [
      "an alarm that waits for a button",
      ALARM,
      "B3/1 holds the BTR and the BTW back (file 2, rungs 0 and 8). It is latched on, by file 2, rung 9.",
      "file 2, rung 10 waits for I:000/02",
    ],
    [
      "a counter of errors, behind a coil",
      { btr: `XIC B3/2 ${IDLE} ${BTR}`, count: "XIC N30:0/12 CTU C5:0 1 0", allow: "XIO C5:0/DN OTE B3/2" },
      "C5:0/DN holds the BTR back (file 2, rung 0), through B3/2.",
      "counter in file 2, rung 9. No rung releases it.",
    ],
    [
      "a coil that seals itself in",
      { ...ALARM, trip: "BST XIC N30:0/12 NXB XIC B3/1 BND XIO I:000/2 OTE B3/1", reset: "" },
      "It is latched on, by file 2, rung 9. To release it, file 2, rung 9 waits for N30:0/12 (that BTR ended in ER) and I:000/02.",
    ],
    [
      "a step that only DN moves on",
      {
        btr: `EQU N7:0 0 BST ${BTR} NXB MOV 1 N7:0 BND`,
        btw: `EQU N7:0 2 BST ${BTW} NXB MOV 3 N7:0 BND`,
        read: "EQU N7:0 1 XIC N30:0/13 MOV 2 N7:0",
        written: "EQU N7:0 3 XIC N30:5/13 MOV 0 N7:0",
      },
      "N30:0/13 (that BTR ended in ER)",
      "on ER as well as on DN",
    ],
    [
      "a jump over the BTW",
      {
        commands: "BST EQU N31:1 6000 COP #N41:0 #N32:1 60 NXB XIC B3/1 JMP 1 BND",
        trip: "LBL 1 XIC N30:0/12 OTL B3/1",
      },
      "B3/1 holds the BTW back (file 2, rung 7)",
    ],
    [
      "a BTW that its own ER bit holds",
      { btw: `XIO N30:5/12 ${IDLE} ${BTW}` },
      "N30:5/12 holds the BTW back (file 2, rung 8). The last BTW of N30:5 ended in ER.",
    ],
  ])("is %s", (_, rungs, ...parts) => {
    const message = messageOf(rungs);
    for (const part of parts) expect(message).toContain(part);
  });

  it("is named when the transfers stop with no failure", () => {
    const rungs = { btr: `XIO T4:0/DN ${IDLE} ${BTR}`, wait: "TON T4:0 1.0 5 0" };
    expect(messageOf(rungs, "transfers-stop")).toContain("T4:0/DN holds the BTR back (file 2, rung 0)");
  });

  it("is plain data, with each contact's place and writers, and nothing while the cycle runs", () => {
    const rack = new Rack(new RackLoader().load(join(folderWith(plantFiles({ rungs: ALARM })), "rack.yaml")));
    const trace = () => traceStalledTransfer(rack, rack.modules[0]!.plan.slot);
    rack.setPower("on");
    for (let step = 0; step < 400; step++) {
      rack.runFor(11);
      expect(trace().holds).toEqual([]);
    }
    rack.faults.start({ kind: "btr", forMs: 5000 });
    rack.runFor(10_000);
    expect(structuredClone(trace()).holds.map(({ contacts }) => contacts)).toEqual(
      [0, 8].map((rung) => [
        { rung, place: 0, instruction: "XIO B3/1", address: "B3/1", value: 1, writers: [9, 10] },
      ]),
    );
  });
});
