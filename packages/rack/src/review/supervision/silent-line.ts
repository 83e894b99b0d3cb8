import { groupedBy } from "../../base/grouped.js";
import type { Allocator } from "./allocator.js";
import type { Link } from "./link.js";
import { longestMs, polledCommands } from "./port-progress.js";
import { branch, type NewRung, timerOn } from "./rung-text.js";

/** The count of answers reaches the ladder only once in each round of blocks. */
const STATUS_DELAY_MS = 2000;

/**
 * With a cut cable, each command shows its error only when its turn comes, which on a long list takes a minute.
 * This writes a rung that notices sooner, by timing a silence that is longer than any one dead slave could cause.
 * It gives undefined where the error codes are as quick, or where a silence is normal.
 */
export function watchSilence(
  free: Allocator,
  link: Link,
  number: 1 | 2,
): { answering: string; rungs: NewRung[] } | undefined {
  const port = link.ports.find((one) => one.number === number)!;
  const slaves = [...groupedBy(port.commands, ({ slave }) => slave).values()];
  const silenceMs = STATUS_DELAY_MS + Math.max(...slaves.map((own) => longestMs(port, own)));
  const busy = polledCommands(port).filter(({ pollIntervalS }) => pollIntervalS === 0);
  const hasTwoSlaves = new Set(busy.map(({ slave }) => slave)).size > 1;
  if (!hasTwoSlaves || longestMs(port, port.commands) <= silenceMs) return undefined;
  const seen = free.word(`${link.prefix}_P${number}_SEEN`, `Port ${number} answers in the last scan`);
  const timer = free.timer(`${link.prefix}_P${number}_SILENT`, `Time since port ${number} had an answer`);
  const rung: NewRung = {
    comment: `This timer runs out when nothing on port ${number} answers, as when its cable is cut. It is longer than the timeouts of any one slave.`,
    text: branch(
      `NEQ ${port.responses} ${seen} ${branch(`MOV ${port.responses} ${seen}`, `RES ${timer}`)}`,
      `XIC ${link.good} ${timerOn(timer, silenceMs)}`,
    ),
  };
  return { answering: `XIO ${timer}/DN`, rungs: [rung] };
}
