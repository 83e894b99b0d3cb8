import { andMore } from "../../base/lists.js";
import { type Html, html, table, whole } from "../page/index.js";
import type { RegisterRow } from "./registers.js";

const MOST_RUNGS = 8;
/** A table of up to this many rows is kept on one printed page, with its heading. */
const MOST_KEPT_TOGETHER = 12;
const SENDERS = { list: "", queued: ", queued", "if-queued": ", if queued", event: "event", served: "" };

/** A row of the page stands for several registers where the program says nothing of any of them. */
interface Run {
  readonly first: RegisterRow;
  last: RegisterRow;
}

function runsOf(rows: readonly RegisterRow[]): Run[] {
  const isBare = ({ name, type, symbol, description, copy, scaled, bit }: RegisterRow): boolean =>
    [name, type, symbol, description, copy, scaled, bit].every((part) => part === undefined);
  const likeness = ({ access, by, command, rungs, address }: RegisterRow): string =>
    JSON.stringify([access, by, command, rungs, address?.split(":")[0]]);
  const elementOf = ({ address, db }: RegisterRow): number => (address ? Number(address.split(":")[1]) : db);
  const runs: Run[] = [];
  for (const row of rows) {
    const run = runs.at(-1);
    const follows = (of: (one: RegisterRow) => number): boolean => of(row) === of(run!.last) + 1;
    const isJoined =
      run &&
      isBare(row) &&
      isBare(run.last) &&
      likeness(row) === likeness(run.last) &&
      [({ register }: RegisterRow) => Number(register), ({ db }: RegisterRow) => db, elementOf].every(
        follows,
      );
    if (isJoined) run.last = row;
    else runs.push({ first: row, last: row });
  }
  return runs;
}

/** The text of a run's first row, and what `end` gives of its last. */
function span({ first, last }: Run, of: (row: RegisterRow) => string, end = of): Html {
  return whole(first === last ? of(first) : `${of(first)}-${end(last)}`);
}

function drawDatabase(run: Run): Html {
  return span(
    run,
    ({ db, bit }) => `db:${db}${bit === undefined ? "" : `/${bit}`}`,
    ({ db }) => `${db}`,
  );
}

function drawAddress(run: Run): Html | string {
  const { address, copy, half, scaled } = run.first;
  if (address === null) return "not kept";
  const own = span(
    run,
    (row) => row.address!,
    (row) => row.address!.split(":")[1]!,
  );
  return html`${own}${copy && html`, ${whole(half ? `${copy} ${half}` : copy)}`}${scaled && html`, ${whole(`${scaled} scaled`)}`}`;
}

/** A served word has a name only where the module fills it, which is too seldom for a column. */
function drawMeaning({ first: { by, name, symbol, description } }: Run): Html | undefined {
  const note = description ?? (by === "served" && name);
  return symbol || note ? html`${symbol} <span class="faint">${note}</span>` : undefined;
}

function listRungs({ first: { rungs = [] } }: Run): string {
  const shown = rungs.slice(0, MOST_RUNGS).map(({ file, rung }) => `${file}:${rung}`);
  return shown.join(", ") + andMore(rungs, MOST_RUNGS);
}

/** The registers of one slave, or all that one slave port serves. A column that would be empty is left out. */
export function drawRegisters(rows: readonly [RegisterRow, ...RegisterRow[]]): Html {
  const { port, slave, device, by } = rows[0];
  const isServed = by === "served";
  const runs = runsOf(rows);
  const columns: [string, (run: Run) => Html | string | undefined][] = [
    ["Register", (run) => span(run, ({ register }) => register)],
    ["Name", ({ first }) => (isServed ? undefined : first.name)],
    ["Type", ({ first }) => first.type],
    [isServed ? "Master" : "Access", ({ first }) => first.access + (isServed ? "s" : "")],
    ["Command", ({ first }) => `${first.command ?? ""}${SENDERS[first.by]}`],
    ["Database", drawDatabase],
    ["Data table", drawAddress],
    ["Symbol", drawMeaning],
    ["Rungs", listRungs],
  ];
  const used = columns.filter(([, cell]) => runs.some(cell));
  const title = isServed
    ? `Port ${port} serves these, as slave ${slave}`
    : `Port ${port}, slave ${slave}${device ? `: ${device}` : ""}`;
  const note = html`<p class="lead-in">
    A master can also reach these words in the other tables, by the port's offsets above. Only the bits that a
    rung names are listed.
  </p>`;
  return html`<div class="dense ${runs.length <= MOST_KEPT_TOGETHER && "together"}">
    <h3 class="part">${title}</h3>
    ${isServed && note}
    ${table(
      used.map(([heading]) => heading),
      runs.map((run) => used.map(([, cell]) => cell(run))),
    )}
  </div>`;
}
