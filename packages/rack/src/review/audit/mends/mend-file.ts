import { editEntry } from "../../../files/rack-file/plan-edits.js";
import { documentOf, yamlText } from "../../../files/yaml-text.js";
import { rackKeys, type RackSource } from "../rack-keys.js";
import type { PlanChanges } from "./draft.js";

/** The text of a rack file in a folder: the user's own keys, with the mends. */
export function mendFileText(
  source: RackSource,
  folder: string,
  { rungEdits, dataFiles, data }: PlanChanges,
  summaries: readonly string[],
): string {
  const keys = rackKeys(source, folder);
  const document = documentOf({
    version: 1,
    ...keys,
    ...(rungEdits.length > 0 && { edits: rungEdits.map(editEntry) }),
    ...(dataFiles.length > 0 && {
      files: Object.fromEntries(dataFiles.map(({ name, length }) => [name, length])),
    }),
    ...(Object.keys(data).length > 0 && { data: { ...keys.data, ...data } }),
  });
  const heading = [
    `${source.plan.title}, with the mends that the audit tried in the simulator. None has run on hardware.`,
    ...summaries.map((summary) => `- ${summary}`),
  ];
  return yamlText(heading, document, 2);
}
