import { MAX_COMMANDS, PORT_INDEXES, type PortIndex } from "../database/database-map.js";
import { type Command, COMMAND_FIELDS, parseCommand } from "../master/command.js";
import type { ModulePort } from "../ports/module-port.js";
import { mainMenuItem, Menu, type MenuItem, type Terminal } from "./menu.js";
import { PagedView } from "./paged-view.js";
import { gridLines } from "./screen-layout.js";

interface PortList {
  readonly title: string;
  readonly pageSize: number;
  readonly jump: number;
  readonly rows: (port: ModulePort, first: number, count: number) => string[];
}

const BLANK_COMMAND: Command = parseCommand([]);
const COMMAND_HEADINGS = [
  "Index",
  "Enable",
  "IntAddr",
  "PollInt",
  "Count",
  "Swap",
  "Slave",
  "Func",
  "DestAddr",
];

function tableRow(cells: readonly (string | number)[]): string {
  return cells.map((cell) => String(cell).padStart(7)).join(" ");
}

function commandRows(port: ModulePort, first: number, count: number): string[] {
  const rows = Array.from({ length: count }, (_, row) => {
    const command = port.commands[first + row] ?? BLANK_COMMAND;
    return [first + row, ...COMMAND_FIELDS.map(({ key }) => command[key])];
  });
  return [COMMAND_HEADINGS, ...rows].map(tableRow);
}

function errorRows(port: ModulePort, first: number, count: number): string[] {
  return gridLines({ first, count, perRow: 10, cellWidth: 7, cell: (index) => port.commandError(index) });
}

function listMenu(terminal: Terminal, { title, pageSize, jump, rows }: PortList): Menu {
  const view = new PagedView<PortIndex>(0, {
    total: MAX_COMMANDS,
    pageSize,
    jump,
    jumpName: `${jump} Commands`,
    render: (first, port) => [
      `PORT ${port + 1} ${title}, COMMANDS ${first} TO ${first + pageSize - 1}`,
      ...rows(terminal.program.ports[port], first, pageSize),
    ],
  });
  const portItem = (choice: PortIndex): MenuItem => ({
    keys: String(choice + 1),
    label: `Port ${choice + 1}`,
    run: () => {
      view.choice = choice;
      return view.show(0);
    },
  });
  const items = [...view.items(), ...PORT_INDEXES.map(portItem), mainMenuItem(terminal)];
  return new Menu(terminal, `${title} MENU`, items, view);
}

export function errorListMenu(terminal: Terminal): Menu {
  return listMenu(terminal, { title: "COMMAND ERROR LIST", pageSize: 20, jump: 20, rows: errorRows });
}

export function commandListMenu(terminal: Terminal): Menu {
  return listMenu(terminal, { title: "COMMAND LIST", pageSize: 10, jump: 50, rows: commandRows });
}
