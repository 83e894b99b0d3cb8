import { NOWHERE, validate } from "@mvi71/rack";
import {
  type Attempt,
  COSTS,
  type DevicePlace,
  type DeviceSettings,
  describeQuirks,
  deviceSettingsSchema,
  faultsMendedBy,
  findDevice,
  portName,
  REPAIR_KINDS,
  REPAIRS,
  SETTING_NAMES,
  settingsOf,
} from "@mvi71/rack/drills";
import type { ReactElement } from "react";
import type { Pane } from "../panes/pane.js";
import type { Session } from "../session/session.js";
import {
  type Action,
  type Choice,
  Drawing,
  heading,
  type Key,
  type Line,
  List,
  ListView,
  MOVE_HINT,
  Panel,
  span,
  wrap,
} from "../widgets/index.js";
import { type FieldItem, fieldItems } from "./field-items.js";
import { cost, HardwareWork } from "./hardware-work.js";
import { laptopChoices, laptopLines } from "./laptop-work.js";
import { readoutLines } from "./readouts.js";

const LIST_COLUMNS = 28;
const SETTING_HELP: Partial<typeof SETTING_NAMES> = { protocol: "rtu or ascii", parity: "none, odd or even" };
const SETTING_KEYS = Object.keys(SETTING_NAMES) as (keyof DeviceSettings)[];
const WARNING = `A needless visit costs ${COSTS.needlessVisits} marks, and a needless repair ${COSTS.needlessRepairs}.`;
const NEEDS_A_REASON = `Opening it up costs ${COSTS.needlessVisits} marks, unless the lights or a debug screen that you have read point this way.`;

/** The devices and cables, and what can be done to them by hand. */
export class FieldPane implements Pane {
  readonly id = "field";
  readonly title = "Field";
  readonly hints = [MOVE_HINT];
  private readonly list = new List();
  private readonly hardware: HardwareWork;

  constructor(
    private readonly session: Session,
    private readonly attempt: Attempt,
  ) {
    this.hardware = new HardwareWork(session, attempt);
  }

  actions(): Action[] {
    const run = (): void => this.session.offer(this.item.label, this.choicesFor(this.item));
    return [{ key: "enter", label: "Work on it", inFooter: true, run }];
  }

  press(key: Key): void {
    this.list.press(key, fieldItems(this.session.rack, this.attempt.laptop).length);
  }

  view(): ReactElement {
    const items = fieldItems(this.session.rack, this.attempt.laptop);
    const { item } = this;
    return (
      <>
        <Panel title="Field" tone="accent" width={LIST_COLUMNS} flexGrow={0} isBoxed>
          <ListView
            list={this.list}
            count={items.length}
            row={(index) => [items[index]!.label]}
            opens="on a second click"
          />
        </Panel>
        <Panel title={item.label} flexBasis={0} isBoxed>
          <Drawing marginX={1} draw={({ columns }) => this.details(item, columns)} />
        </Panel>
      </>
    );
  }

  private get item(): FieldItem {
    const items = fieldItems(this.session.rack, this.attempt.laptop);
    return items[this.list.index] ?? items[0]!;
  }

  private details(item: FieldItem, columns: number): Line[] {
    if (item.on === "laptop") return laptopLines(item.laptop, columns);
    const { on, place } = item;
    if (on === "device" && this.attempt.hasVisited(place)) return this.deviceLines(place, columns);
    const lines =
      on === "device"
        ? wrap(`On ${portName(this.session.rack, place)}. You have not read its nameplate.`, columns)
        : on === "port"
          ? this.hardware.cableLines(place, columns)
          : this.hardware.moduleLines(place, columns);
    return [...lines, [], ...wrap(on === "device" ? WARNING : NEEDS_A_REASON, columns, "dim")];
  }

  private deviceLines(place: DevicePlace, columns: number): Line[] {
    const { rack } = this.session;
    const device = findDevice(rack, place);
    const { nameplate, display } =
      this.attempt.drill.devices?.find((known) => findDevice(rack, known) === device) ?? {};
    const plate = [nameplate?.trimEnd() ?? [], describeQuirks(device.quirks)]
      .flat()
      .flatMap((text) => wrap(text, columns));
    if (this.isDark(place))
      return [...plate, [span("Its lights are out, and its display is dark.", "warning")]];
    const settings = settingsOf(rack, place);
    return [
      ...plate,
      heading("Settings", columns),
      ...SETTING_KEYS.map((key): Line => [
        SETTING_NAMES[key].padEnd(11),
        span(String(settings[key] ?? "as the port"), "strong"),
      ]),
      ...(display ? [heading("Display", columns), ...readoutLines(rack, display, columns)] : []),
    ];
  }

  private isDark(place: DevicePlace): boolean {
    return faultsMendedBy(this.session.rack, { kind: "power", ...place }).length > 0;
  }

  private choicesFor(item: FieldItem): Choice[] {
    const { session, attempt, hardware } = this;
    if (item.on === "laptop") return laptopChoices(session, attempt, item.laptop);
    const { on, place } = item;
    if (on !== "device") return on === "port" ? hardware.cableChoices(place) : hardware.moduleChoices(place);
    const repairs = REPAIR_KINDS.filter((kind) => REPAIRS[kind].on === on);
    return [
      ...this.harmlessChoices(place),
      ...repairs.map((kind) => hardware.repairChoice({ kind, ...place })),
    ];
  }

  /** They come first, so that Enter pressed twice never makes a repair. */
  private harmlessChoices(place: DevicePlace): Choice[] {
    if (!this.attempt.hasVisited(place))
      return [
        {
          line: ["Read its nameplate and settings", cost(COSTS.needlessVisits)],
          pick: () => this.attempt.visit(place),
        },
      ];
    if (this.isDark(place)) return [{ line: ["Leave it alone"], pick: () => {} }];
    return SETTING_KEYS.map((key) => ({
      line: [`Set its ${SETTING_NAMES[key].toLowerCase()}`],
      pick: () => this.askForSetting(place, key),
    }));
  }

  private askForSetting(place: DevicePlace, key: keyof DeviceSettings): void {
    const submit = (text: string): void => {
      const value = { [key]: /^\d+$/.test(text) ? Number(text) : text.toLowerCase() };
      this.attempt.adjust(place, key, validate(deviceSettingsSchema, { value, locate: NOWHERE })[key]);
    };
    const initial = String(settingsOf(this.session.rack, place)[key] ?? "");
    this.session.ask({ title: SETTING_NAMES[key], help: SETTING_HELP[key], initial, submit });
  }
}
