import {
  BlockId,
  COMMAND_FIELDS,
  COMMAND_WORDS,
  commandBlocks,
  DATA_WORDS,
  PORT_LAYOUTS,
  signedWord,
} from "@mvi71/module";
import { does, instructionsOf, isDirect, type Program } from "@mvi71/plc-sim";
import type { Setup } from "../../analysis/study/setup.js";
import { type Study, studyOf } from "../../analysis/study/study.js";
import { InputError } from "../../base/input-error.js";
import type { RackPlan } from "../../hardware/rack/rack-plan.js";
import { addressAt, placesIn } from "../../inspect/ranges.js";
import { type Change, changesOf, TYPED } from "../changes.js";
import { editsOf, withEdits } from "../edit-program.js";
import type { CommandDraft, CommandLists } from "./command-lists.js";

const BOOT_WITHIN_MS = 2000;

export interface StoredCommand {
  /** Its first word, and the Command Count if that changed. */
  readonly address: string;
  readonly countAddress: string | undefined;
  /** A bit that was seen to make the ladder boot the module. */
  readonly bootBit: string | undefined;
  /** No rung can send a warm boot at all. */
  readonly lacksWarmBoot: boolean;
}

interface Home {
  readonly file: number;
  readonly element: number;
}

/** Fills in a command's words, but only once a rehearsal has shown that they reach the module. */
export function storeCommand(lists: CommandLists, draft: CommandDraft): StoredCommand {
  const { rack, module } = lists;
  const { port, index, command } = draft;
  const changes = changesOf(rack);
  const { edited } = changes.plans();
  const countAddress = index < lists.commands(port).length ? undefined : findCount(lists, port);
  const counting: Change[] = countAddress
    ? [{ kind: "put-back", point: countAddress, values: [index + 1] }]
    : [];
  let home = expectedHome(lists, draft);
  let setup: Setup | undefined;
  // The second try is for a list that goes on in another file, or that was empty.
  for (let tries = 0; tries < 2; tries++) {
    const filling = home ? fill(rack.plan, home, draft) : [];
    const trial = studyOf(withChanges(edited, [...filling, ...counting]));
    setup = trial.modules[module]!.setup;
    const { commands = [], locateListWord } = setup?.ports[port - 1] ?? {};
    const arrived = commands[index];
    if (home && arrived?.arrived && COMMAND_FIELDS.every(({ key }) => arrived[key] === command[key])) {
      changes.make(`Set port ${port} command ${index} to ${draft.summary}`, [...filling, ...counting]);
      const address = `${trial.plan.program.layout.file(home.file)!.name}:${home.element}`;
      const lacksWarmBoot = !hasWarmBootBlock(trial.plan.program, rack.processor.words);
      return { address, countAddress, bootBit: findBootBit(trial, module), lacksWarmBoot };
    }
    const at = locateListWord?.(index * COMMAND_WORDS);
    const earlier = placesIn({ start: 0, count: index * COMMAND_WORDS }).map((word) =>
      locateListWord?.(word),
    );
    const found =
      at === undefined || earlier.includes(at) ? undefined : trial.plan.program.layout.elementAt(at);
    if (!found || (found.file === home?.file && found.element === home.element)) break;
    home = found;
  }
  throw new InputError(`${whyNotSent(lists, draft, setup, home)} Nothing was changed.`);
}

function findCount({ rack, addresses }: CommandLists, port: 1 | 2): string {
  const { offset } = PORT_LAYOUTS[port - 1]!.find(({ key }) => key === "commandCount")!;
  const at = addresses.configuration[offset];
  if (at !== undefined) return addressAt(rack.plan.program, at);
  throw new InputError(
    `The ladder does not copy port ${port}'s Command Count from a file. Change the rung that sets it.`,
  );
}

function expectedHome(lists: CommandLists, { port, index }: CommandDraft): Home | undefined {
  const list = lists.addresses[`commands${port}`];
  const known = list.findLastIndex((at, word) => word <= index * COMMAND_WORDS && at !== undefined);
  if (known < 0) return undefined;
  const { file, element } = lists.rack.plan.program.layout.elementAt(list[known]!);
  return { file, element: element + index * COMMAND_WORDS - known };
}

/** A file that is too short is enlarged first. */
function fill(plan: RackPlan, { file, element }: Home, { command }: CommandDraft): Change[] {
  const { name, length } = plan.program.layout.file(file)!;
  const values = COMMAND_FIELDS.map(({ key }) => signedWord(command[key]));
  const words: Change = { kind: "put-back", point: `${name}:${element}`, values };
  if (element + COMMAND_WORDS <= length) return [words];
  const { rungEdits, dataFiles } = editsOf(plan);
  const larger = { file: TYPED, name, length: element + COMMAND_WORDS };
  return [{ kind: "edit", edits: { rungEdits, dataFiles: [...dataFiles, larger] } }, words];
}

function withChanges(plan: RackPlan, changes: readonly Change[]): RackPlan {
  return changes.reduce(
    (changed, change) =>
      change.kind === "edit"
        ? withEdits(changed, change.edits)
        : {
            ...changed,
            data: [...changed.data, { point: change.point, value: change.values, place: { file: TYPED } }],
          },
    plan,
  );
}

function whyNotSent(
  lists: CommandLists,
  { port, index }: CommandDraft,
  setup: Setup | undefined,
  home: Home | undefined,
): string {
  const name = `port ${port} command ${index}`;
  if (!setup || setup.configuration.problems.length > 0)
    return `The module would not start, so ${name} cannot be tried. See the Problems pane.`;
  const { commandCount } = setup.configuration.ports[port - 1]!;
  if (commandCount <= index)
    return `The ladder sets port ${port}'s Command Count back to ${commandCount}. Change the rung that does.`;
  const { program } = lists.rack.plan;
  const ordinal = Math.floor((index * COMMAND_WORDS) / DATA_WORDS);
  const block = commandBlocks(setup.configuration).filter((one) => one.port === port - 1)[ordinal];
  const isCarried = lists.rack.modules[lists.module]!.plan.sideConnect === undefined && block;
  if (!home)
    return `The ladder would not send ${name}.${isCarried ? ` Add a rung that fills block ${block.id} from a file.` : ""}`;
  const file = program.layout.file(home.file)!.name;
  const first = home.element - ((index * COMMAND_WORDS) % DATA_WORDS);
  const remedy = isCarried
    ? ` It must copy ${DATA_WORDS} words from ${file}:${first} into block ${block.id}, and no rung may overwrite them.`
    : "";
  return `The ladder would not send ${name} from ${file}:${home.element}.${remedy}`;
}

/** Tries each bit that a rung with the warm boot's block ID examines. */
export function findBootBit(study: Study, module: number): string | undefined {
  const trial = study.resume();
  const { device } = trial.modules[module]!;
  return bootCandidates(trial.plan.program).find((bit) => {
    if (device.state !== "running" || trial.get(bit) !== 0) return false;
    trial.set(bit, 1);
    const boots = trial.runUntil(() => device.state !== "running", BOOT_WITHIN_MS);
    // A bit that the ladder never clears would boot the module for ever.
    const works = boots && trial.runUntil(() => trial.get(bit) === 0, BOOT_WITHIN_MS);
    trial.set(bit, 0);
    return works;
  });
}

/** A ladder can send a warm boot only if its block ID is in a rung, or in a word that a rung might copy. */
export function hasWarmBootBlock(program: Program, words: Int16Array): boolean {
  return warmBootRungs(program).length > 0 || words.includes(BlockId.warmBoot);
}

function warmBootRungs(program: Program): ReturnType<typeof instructionsOf>[] {
  return program.rungs
    .map(({ elements }) => instructionsOf(elements))
    .filter((all) => all.some(({ operands }) => operands.some(({ value }) => value === BlockId.warmBoot)));
}

function bootCandidates(program: Program): string[] {
  return warmBootRungs(program)
    .flatMap((all) => all.filter((one) => does(one, "contact")?.closedBy === 1))
    .flatMap(({ operands: [bit] }) =>
      bit?.address && /^[BN]$/.test(bit.address.type) && isDirect(bit.address)
        ? program.spell(bit.address)
        : [],
    );
}
