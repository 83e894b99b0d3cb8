import { formatValue, InputError } from "@mvi71/rack";
import { type Address, AddressError, formatAddress, isDirect } from "@mvi71/rack/inspect";
import type { RackAction } from "@mvi71/rack/operate";
import type { Session } from "../session/session.js";
import type { Action, Choice } from "../widgets/index.js";

/** Reads an address or symbol that the user typed. It need not exist. */
export function parseAddress({ rack }: Session, text: string): Address {
  try {
    return rack.plan.program.parseAddress(text);
  } catch (error) {
    throw error instanceof AddressError ? new InputError(error.message) : error;
  }
}

export function isIoBit(address: Address | undefined): address is Address {
  return address?.kind === "bit" && /^[IO]$/.test(address.type) && isDirect(address) && !address.indexed;
}

export function toggleAction(session: Session, point: string): Action {
  const run = (): void => {
    session.perform({ kind: "set", point, value: session.rack.get(point) === 0 ? 1 : 0 });
    session.notices.post(`${point} set to ${formatValue(session.rack.get(point))}`);
  };
  return { key: "t", label: "Toggle", help: `Toggle ${point}`, inFooter: true, run };
}

export function valueAction(session: Session, point: string): Action {
  const run = (): void =>
    session.ask({
      title: `New value for ${point}`,
      initial: formatValue(session.rack.get(point)),
      submit: (value) => session.perform({ kind: "set", point, value }),
    });
  return { key: "v", label: "Value", help: `Change ${point}`, inFooter: true, run };
}

/** Offers the forces for an I/O bit, if one is given, and those for the whole processor. */
export function forceActions(session: Session, address: Address | undefined): Action[] {
  const { forces } = session.rack.processor;
  const installed = forces.list();
  const point = isIoBit(address) ? formatAddress(address) : undefined;
  if (point === undefined && installed.length === 0) return [];
  const choice = (label: string, action: RackAction): Choice => ({
    line: [label],
    pick() {
      session.perform(action);
      if (forces.list().length > 0 && !forces.enabled)
        session.notices.post("Forces are installed, but not enabled. Press F to enable them.", "warning");
    },
  });
  const choices = (): Choice[] =>
    [
      installed.length > 0 &&
        !forces.enabled &&
        choice("Enable all forces", { kind: "forces", change: "enable" }),
      point !== undefined && choice(`Force ${point} on`, { kind: "force", point, value: 1 }),
      point !== undefined && choice(`Force ${point} off`, { kind: "force", point, value: 0 }),
      point !== undefined &&
        forces.get(point) !== undefined &&
        choice(`Remove the force on ${point}`, { kind: "force", point, value: "remove" }),
      installed.length > 0 &&
        forces.enabled &&
        choice("Disable all forces", { kind: "forces", change: "disable" }),
      installed.length > 0 && choice("Remove all forces", { kind: "forces", change: "remove" }),
      ...installed.map(({ address: forced, value }) => ({
        line: [`Show ${forced}, which is forced ${value ? "on" : "off"}`],
        pick: () => session.destinations$.next({ kind: "point", point: forced }),
      })),
    ].filter((offered) => offered !== false);
  return [
    {
      key: "f",
      label: "Force",
      help: "Force I/O, or enable forces",
      run: () => session.offer("Forces", choices()),
    },
  ];
}
