import { InputError } from "@mvi71/rack";
import { describeCommand } from "@mvi71/rack/inspect";
import {
  COMMAND_CHOICES,
  type CommandDraft,
  CommandLists,
  type CommandSlot,
  type CommandTerms,
  NEW_COMMAND,
  type RackAction,
  storeCommand,
  type StoredCommand,
} from "@mvi71/rack/operate";
import type { Session } from "../session/session.js";
import { type Action, type Choice, type Field, Form, Question, type Span, span } from "../widgets/index.js";

const MOST_COMMANDS = 100;

const FIELDS: readonly Field<CommandTerms>[] = [
  { key: "slave", label: "Slave", help: "The device's Modbus address." },
  {
    key: "register",
    label: "Register",
    help: "The first one, as in 40101, 30001, 10001 or 00001. On the wire, 40101 is holding:100.",
  },
  { key: "type", label: "Type", help: "A 32-bit value takes two registers.", choices: COMMAND_CHOICES.type },
  {
    key: "order",
    label: "Order",
    help: "How the device sends a value. The PLC-5 keeps ABCD.",
    choices: COMMAND_CHOICES.order,
  },
  { key: "count", label: "Count", help: "How many values of that type." },
  {
    key: "action",
    label: "Action",
    help: "A write sends the PLC's data to the device.",
    choices: COMMAND_CHOICES.action,
  },
  {
    key: "place",
    label: "In the PLC",
    help: "Where it lands or comes from, such as N15:10 or db:10. Empty takes a free place.",
  },
  { key: "when", label: "Sent", help: "The command's Enable word.", choices: COMMAND_CHOICES.when },
  {
    key: "interval",
    label: "Interval, s",
    help: "0 is on every pass of the list. Enter tries the command in a short run, and stores it.",
  },
];

export function commandActions(session: Session): Action[] {
  if (!session.module) return [];
  return [
    {
      key: "ctrl+a",
      label: "Command",
      help: "Add or change a Modbus command",
      run: () => listCommands(session),
    },
  ];
}

function listCommands(session: Session): void {
  const { rack, health } = session;
  const module = rack.modules.indexOf(session.module!);
  const addresses = health.presentAddresses()[module]!;
  if (addresses.configuration.every((at) => at === undefined))
    throw new InputError(
      "The ladder was not seen to give the module a configuration. See the Problems pane.",
    );
  const lists = new CommandLists(rack, module, addresses);
  const ports = ([1, 2] as const).filter((port) => lists.configuration.ports[port - 1]!.role === "master");
  if (ports.length === 0)
    throw new InputError(
      "Neither port is an enabled master. In the Data pane, set a port's Enable to 1 and its Type to 0.",
    );
  const additions = ports.flatMap((port): Choice[] => {
    const index = lists.commands(port).length;
    if (index >= MOST_COMMANDS) return [];
    return [
      {
        line: [`Add a command to port ${port}`],
        pick: () => openForm(session, lists, { port, index }, NEW_COMMAND),
      },
    ];
  });
  const existing = ports.flatMap((port) =>
    lists.commands(port).map((command, index): Choice => ({
      line: [span(`Port ${port} command ${index}: `, "accent"), describeCommand(command)],
      pick: () => openForm(session, lists, { port, index }, lists.termsOf(command)),
    })),
  );
  session.offer("Modbus commands", [...additions, ...existing]);
}

function paragraphsOf({ summary, warnings }: CommandDraft): Span[] {
  return [span(`It will ${summary}.`, "good"), ...warnings.map((warning) => span(`! ${warning}`, "warning"))];
}

function openForm(session: Session, lists: CommandLists, slot: CommandSlot, initial: CommandTerms): void {
  session.open(
    new Form({
      title: `Port ${slot.port} command ${slot.index}`,
      fields: FIELDS,
      initial,
      preview: (terms) => paragraphsOf(lists.draft(slot, terms)),
      submit(terms) {
        const draft = lists.draft(slot, terms);
        offerReboot(session, draft, storeCommand(lists, draft));
      },
    }),
  );
}

function offerReboot(
  session: Session,
  draft: CommandDraft,
  { address, countAddress, bootBit, lacksWarmBoot }: StoredCommand,
): void {
  const { rack, notices } = session;
  const choice = (label: string, action?: RackAction): Choice => ({
    line: [label],
    pick() {
      if (action) session.perform(action);
      // They stay under News in the Problems pane, to be typed into a rung.
      if (draft.tips.length > 0) notices.postAndKeep(draft.tips.join("\n"), "good");
    },
  });
  const count = countAddress ? `, and the Command Count at ${countAddress} is now ${draft.index + 1}` : "";
  const stored = span(
    `It is stored from ${address}${count}. The module reads its commands only when it boots.`,
  );
  const canAsk =
    bootBit !== undefined && rack.processor.mode === "run" && session.module!.device.state === "running";
  const obstacle = lacksWarmBoot
    ? "this program has no rung that sends one (block 9998)"
    : bootBit === undefined
      ? "no bit was found that makes the ladder send one"
      : "the processor and the module are not both running";
  const missing = canAsk ? [] : [span(`A warm boot is not offered, because ${obstacle}.`, "warning")];
  const choices = [
    ...(canAsk
      ? [choice(`Warm boot the module, by setting ${bootBit}`, { kind: "set", point: bootBit, value: 1 })]
      : []),
    ...(rack.powered
      ? [
          choice("Cycle the rack's power, which restarts the processor too", {
            kind: "power",
            power: "cycle",
          }),
        ]
      : []),
    choice("Reboot it later"),
  ];
  session.open(new Question("Reboot the module?", [...paragraphsOf(draft), stored, ...missing], choices));
}
