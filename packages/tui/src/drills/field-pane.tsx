import { describeSlot, NOWHERE, validate } from "@mvi71/rack";
import {
  type Attempt,
  COSTS,
  describeRepair,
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
  type Span,
  span,
  wrap,
} from "../widgets/index.js";
import { type FieldItem, fieldItems } from "./field-items.js";
import { readoutLines } from "./readouts.js";

const LIST_COLUMNS = 28;
const SETTING_HELP: Partial<typeof SETTING_NAMES> = { protocol: "rtu or ascii", parity: "none, odd or even" };
const SETTING_KEYS = Object.keys(SETTING_NAMES) as (keyof DeviceSettings)[];
const WARNING = `A needless visit costs ${COSTS.needlessVisits} points, and a needless repair ${COSTS.needlessRepairs}.`;

function cost(points: number): Span {
  return span(`  costs ${points} points if it is needless`, "dim");
}

/** The devices and cables, and what can be done to them by hand. */
export class FieldPane implements Pane {
  readonly id = "field";
  readonly title = "Field";
  readonly hints = [MOVE_HINT];
  private readonly list = new List();

  constructor(
    private readonly session: Session,
    private readonly attempt: Attempt,
  ) {}

  actions(): Action[] {
    return [{ key: "enter", label: "Work on it", inFooter: true, run: () => this.offerWork(this.item) }];
  }

  press(key: Key): void {
    this.list.press(key, fieldItems(this.session.rack).length);
  }

  view(): ReactElement {
    const items = fieldItems(this.session.rack);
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
    const items = fieldItems(this.session.rack);
    return items[this.list.index] ?? items[0]!;
  }

  private details(item: FieldItem, columns: number): Line[] {
    const { rack } = this.session;
    if (item.on === "device" && this.attempt.hasVisited(item.place))
      return this.deviceLines(item.place, columns);
    const where = {
      device: `On ${portName(rack, item.place)}. You have not read its nameplate.`,
      port: "It runs from the module to the devices of that port.",
      module: `In ${describeSlot(rack.module(item.place.module).plan.slot)}.`,
    };
    return [...wrap(where[item.on], columns), [], ...wrap(WARNING, columns, "dim")];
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

  private offerWork(item: FieldItem): void {
    const { session, attempt } = this;
    const repairs = REPAIR_KINDS.filter((kind) => REPAIRS[kind].on === item.on && kind !== "battery").map(
      (kind): Choice => {
        const repair = { kind, ...item.place };
        const pick = (): void => {
          attempt.repair(repair);
          session.notices.post(`Done. ${describeRepair(session.rack, repair)}.`);
        };
        return { line: [REPAIRS[kind].label, cost(COSTS.needlessRepairs)], pick };
      },
    );
    session.offer(item.label, [...this.harmlessChoices(item), ...repairs]);
  }

  /** They come first, so that Enter pressed twice never makes a repair. */
  private harmlessChoices({ on, place }: FieldItem): Choice[] {
    if (on === "device" && !this.attempt.hasVisited(place))
      return [
        {
          line: ["Read its nameplate and settings", cost(COSTS.needlessVisits)],
          pick: () => this.attempt.visit(place),
        },
      ];
    if (on !== "device" || this.isDark(place)) return [{ line: ["Leave it alone"], pick: () => {} }];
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
