import {
  COMMAND_FIELDS,
  COMMAND_LIST_ADDRESSES,
  COMMAND_WORDS,
  type Configuration,
  CONTROL_REGISTER,
  describeConfigWord,
  describeDatabaseWord,
  describeStatusWord,
  MAX_COMMANDS,
  parseConfiguration,
  settingOfErrorBit,
} from "@mvi71/module";
import type { FileLayout } from "@mvi71/plc-sim";
import type { Rack } from "../../hardware/rack/rack.js";
import type { RackModule } from "../../hardware/rack/rack-module.js";
import { commandAt, explainDatabaseWord, type WordNote } from "../../inspect/database-words.js";
import type { Area, ModuleAddresses } from "./areas.js";
import { bitsOf } from "../../inspect/ranges.js";

interface Role {
  readonly module: number;
  readonly area: Area;
  readonly word: number;
}

const AREA_TITLES: Readonly<Record<Area, string>> = {
  configuration: "configuration",
  commands1: "port 1 commands",
  commands2: "port 2 commands",
  status: "status",
  errors: "configuration errors",
  control: "control",
  read: "read data",
  write: "write data",
};
const ERROR_OWNERS = ["Module", "Port 1", "Port 2"];
const FUNCTION_WORD = COMMAND_FIELDS.findIndex(({ key }) => key === "function");
const LISTS = ["commands1", "commands2"] as const;
const NOTE_KINDS: Readonly<Record<Area, WordNote["kind"]>> = {
  configuration: "module",
  commands1: "command",
  commands2: "command",
  status: "module",
  errors: "module",
  control: "module",
  read: undefined,
  write: undefined,
};

/** Names the words that a module's ladder keeps, whichever files they are in, and says what they mean now. */
export class WordGuide {
  private readonly roles = new Map<number, Role>();
  /** For each file: one role for each area of each module that it holds. */
  private readonly rolesOfFile = new Map<number, Role[]>();

  /** Without `judges`, it says what a word is for, and nothing that gives a fault away. */
  constructor(
    private readonly rack: Rack,
    private readonly addresses: readonly ModuleAddresses[],
    private readonly judges: boolean,
  ) {
    const { layout } = rack.plan.program;
    addresses.forEach((areas, module) => {
      for (const area of Object.keys(AREA_TITLES) as Area[]) {
        areas[area].forEach((at, word) => {
          if (at === undefined || at >= layout.totalWords || this.roles.has(at)) return;
          this.roles.set(at, { module, area, word });
          const { number } = layout.fileAt(at);
          const known = this.rolesOfFile.get(number) ?? [];
          if (!known.some((role) => role.module === module && role.area === area))
            this.rolesOfFile.set(number, [...known, { module, area, word }]);
        });
      }
    });
  }

  /** Such as "configuration, port 1 commands". Among several modules, each is named: "east's configuration". */
  purposeOf({ number }: FileLayout): string {
    const { modules } = this.rack;
    return (this.rolesOfFile.get(number) ?? [])
      .map(({ module, area }, at, roles) => {
        const isNamed = modules.length > 1 && module !== roles[at - 1]?.module;
        return `${isNamed ? `${modules[module]!.name}'s ` : ""}${AREA_TITLES[area]}`;
      })
      .join(", ");
  }

  /** Whether the file holds words of any of these areas. */
  holds({ number }: FileLayout, ...areas: Area[]): boolean {
    return this.rolesOfFile.get(number)?.some(({ area }) => areas.includes(area)) ?? false;
  }

  /** `at` is an offset in the data table. */
  tableWord(at: number): WordNote | undefined {
    const role = this.roles.get(at) ?? this.laterCommandWord(at);
    const note = role && this.judged(this.explain(role, at));
    if (!note) return undefined;
    const { modules } = this.rack;
    const owner = modules.length > 1 ? `${modules[role.module]!.name}: ` : "";
    return { ...note, name: owner + note.name, kind: NOTE_KINDS[role.area] };
  }

  databaseWord(module: RackModule, address: number): WordNote | undefined {
    const note = explainDatabaseWord(module, address, module.device.database.read(address));
    return this.judged(note ?? (this.judges ? commandAt(module, address) : undefined));
  }

  private judged(note: WordNote | undefined): WordNote | undefined {
    if (!note) return undefined;
    const { isInvalid } = note;
    const verdict = note.verdict ?? (isInvalid ? note.meaning : undefined);
    return {
      name: note.name,
      kind: note.kind,
      meaning: isInvalid ? "" : note.meaning,
      verdict: this.judges ? verdict : undefined,
    };
  }

  private configurationOf(module: number): Configuration {
    const { words } = this.rack.processor;
    return parseConfiguration(
      this.addresses[module]!.configuration.map((at) => (at === undefined ? 0 : words[at]!)),
    );
  }

  /** The rehearsal saw only the commands of the day. A list that has grown since runs on in its file. */
  private laterCommandWord(at: number): Role | undefined {
    const { layout } = this.rack.plan.program;
    for (const [module, areas] of this.addresses.entries()) {
      for (const [port, area] of LISTS.entries()) {
        const first = areas[area][0];
        if (first === undefined || at < first || layout.fileAt(at) !== layout.fileAt(first)) continue;
        const count = Math.min(MAX_COMMANDS, this.configurationOf(module).ports[port]!.commandCount);
        if (at - first < count * COMMAND_WORDS) return { module, area, word: at - first };
      }
    }
    return undefined;
  }

  private explain({ module: index, area, word }: Role, at: number): WordNote | undefined {
    const { words } = this.rack.processor;
    const value = words[at]!;
    const module = this.rack.modules[index]!;
    const { device } = module;
    const running = device.state === "running" ? device.configuration : undefined;
    const pending = (held: number | undefined): string | undefined =>
      held === undefined || held === value ? undefined : `needs a reboot: running ${held}`;
    switch (area) {
      case "configuration": {
        const note = describeConfigWord(word, value);
        const problem = this.configurationOf(index).problems.find(({ offset }) => offset === word);
        return (
          note && {
            ...note,
            verdict: problem ? `must be ${problem.expected}` : pending(running?.words[word]),
          }
        );
      }
      case "commands1":
      case "commands2": {
        const port = LISTS.indexOf(area);
        const address = COMMAND_LIST_ADDRESSES[port]! + word;
        const toFunction = FUNCTION_WORD - (word % COMMAND_WORDS);
        const code = words[this.addresses[index]![area][word + toFunction] ?? at + toFunction];
        const note = describeDatabaseWord(address, value, code);
        const isLoaded = running && word < device.ports[port]!.commands.length * COMMAND_WORDS;
        return note && { ...note, verdict: pending(isLoaded ? device.database.read(address) : undefined) };
      }
      case "status":
        return describeStatusWord(word, value);
      case "errors":
        return {
          name: `${ERROR_OWNERS[word]} Configuration Errors`,
          meaning: this.describeErrors(word, value),
        };
      case "control":
        return describeDatabaseWord(CONTROL_REGISTER, value);
      case "read":
      case "write": {
        if (!running || word >= running.backplane[`${area}Count`]) return undefined;
        const address = running.backplane[`${area}Start`] + word;
        const inner =
          explainDatabaseWord(module, address, value) ??
          (this.judges ? commandAt(module, address) : undefined);
        const name = `${area === "read" ? "from" : "to"} db:${address}`;
        return { name, meaning: inner ? `${inner.name} (${inner.meaning})` : "" };
      }
    }
  }

  private describeErrors(owner: number, value: number): string {
    const named = bitsOf(value).map((bit) => {
      const setting = this.judges && settingOfErrorBit(owner === 0 ? "module" : "port", bit);
      return setting ? `bit ${bit} (${setting})` : `bit ${bit}`;
    });
    return named.join(", ") || "none";
  }
}
