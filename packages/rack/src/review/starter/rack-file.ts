import { type Document, isMap, isScalar, isSeq, visit, type YAMLMap } from "yaml";
import { commentOf, documentOf, remarkOf, yamlText } from "../../files/yaml-text.js";
import { distinctSlots, sameSlot, slotKeys } from "../../hardware/backplane/slot.js";
import type { RackPlan } from "../../hardware/rack/rack-plan.js";
import {
  keysUnder,
  ladderName,
  rackAfter,
  rackKeys,
  type RackSource,
  type SteadyState,
  USUAL,
} from "../audit/index.js";
import { exampleRequirements } from "./example-requirements.js";

type Keys = Record<string, unknown>;

const SECTIONS: Readonly<Record<string, string>> = {
  modules:
    "Each MVI71-MCM, and the slaves on its lines. Values go by the address on the wire. One that has the ladder's name beside it comes from the saved data table, or is made up: put in the plant's own.",
  cards:
    'The other block-transfer cards. "data" gives what a BTR reads, and "remote: 230.4k" makes a rack remote.',
};

/** The values of the steady state that belong in slaves. The rest are the data table's and the cards'. */
export function splitValues({ values, paths }: SteadyState): { slaves: Keys; table: Keys } {
  const inSlaves = new Set(paths.flatMap((path) => path.values.map(({ point }) => point)));
  const all = Object.entries(values);
  return {
    slaves: Object.fromEntries(all.filter(([point]) => inSlaves.has(point))),
    table: Object.fromEntries(all.filter(([point]) => !inSlaves.has(point))),
  };
}

/** The user's own keys, and all that the rack had to find out or make up. */
export function rackFileText(
  source: RackSource,
  steady: SteadyState,
  folder: string,
  heading: readonly string[],
): string {
  const { plan } = source;
  const given = keysUnder(plan, rackKeys(source, folder), USUAL, steady.counting);
  const { modules = [], cards = [], ...rest } = given as Keys & { modules?: Keys[]; cards?: Keys[] };
  const unlisted = distinctSlots(plan.program.blockTransfers)
    .filter((slot) => ![...plan.modules, ...plan.cards].some((one) => sameSlot(slot, one.slot)))
    .map(slotKeys);
  const document = documentOf({
    version: 1,
    ...rest,
    modules: plan.modules.map(({ name, slot }, index) => ({ name, ...slotKeys(slot!), ...modules[index] })),
    ...(cards.length + unlisted.length > 0 && { cards: [...cards, ...unlisted] }),
  });
  addSlaves(document, plan, steady);
  visit(document, {
    Pair(_, { key }, path) {
      const section = path.length === 2 && isScalar(key) && SECTIONS[String(key.value)];
      if (section) Object.assign(key, { commentBefore: commentOf([section]), spaceBefore: true });
    },
  });
  return (
    yamlText(heading, document, 2) +
    (plan.requirements?.length ? "" : `\n${exampleRequirements(plan, steady)}`)
  );
}

function addSlaves(document: Document, plan: RackPlan, steady: SteadyState): void {
  const ran = rackAfter(plan, steady, steady.states[0]!.steps);
  const { slaves: values } = splitValues(steady);
  ran.modules.forEach(({ name, ports }, index) => {
    for (const { number, device, slaves } of ports) {
      const place = ["modules", index, `port${number}`, "slaves"];
      // A command that is switched off today still has its slave.
      const ids = new Set([...device.commands.map(({ slave }) => slave), ...slaves.all.map(({ id }) => id)]);
      const listed = [...ids].filter((id) => id > 0 && id <= 255).sort((a, b) => a - b);
      if (slaves.answersEveryAddress && listed.length > 0)
        document.setIn(place, document.createNode(listed.map((id) => ({ id }))));
      const list = document.getIn(place);
      const paths = steady.paths.filter((path) => path.module === name && path.port === number);
      for (const { slave: id, table, values: polled } of paths) {
        const slave = isSeq(list) && list.items.filter(isMap).find((one) => Number(one.get("id")) === id);
        for (const one of polled) {
          const value = values[one.point];
          if (!slave || value === undefined || (value === 0 && one.readers.length === 0)) continue;
          const node = document.createNode(value);
          node.comment = remarkOf(one.at === undefined ? "made up" : ladderName(plan.program, one));
          if (!slave.has(table)) slave.set(table, document.createNode({}));
          (slave.get(table) as YAMLMap).set(document.createNode(one.address), node);
        }
      }
    }
  });
}
