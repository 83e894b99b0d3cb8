import { InputError } from "@mvi71/rack";
import { counted, does, type Program, type Rung, type Use } from "@mvi71/rack/inspect";
import { instructionText } from "@mvi71/rack/analysis/why";
import type { ReactElement } from "react";
import type { Destination, Session } from "../../session/session.js";
import { type Action, Drawing, type Key, type Line, Panel, span } from "../../widgets/index.js";
import type { Pane, PaneProps } from "../pane.js";
import { forceActions, parseAddress, toggleAction, valueAction } from "../point-actions.js";
import { splitAction } from "../split.js";
import { whyActions } from "../why-tree.js";
import type { Detail } from "./canvas.js";
import { askForFirstRung, editActions, offerPastedRungs } from "./edit-actions.js";
import { editMarks } from "./edit-marks.js";
import { findRung, placeOf, useLine } from "./find.js";
import { LadderWindow } from "./ladder-window.js";
import { addressOf, namesOf } from "./operand-names.js";
import { fileTitle } from "./rung-view.js";

const MOST_REMEMBERED = 100;

/** The program, drawn as ladder and live. */
export class LadderPane implements Pane {
  readonly id = "ladder";
  readonly title = "Ladder";
  readonly key = "f3";
  private window: LadderWindow;
  private found: { readonly uses: readonly Use[]; at: number } | undefined;
  /** The rungs that the cursor jumped from. */
  private trail: number[] = [];

  constructor(private readonly session: Session) {
    const marksOf = (rung: Rung): string[] => editMarks(session, rung);
    this.window = new LadderWindow(session.rack.processor, marksOf);
    session.programs$.subscribe(({ processor }) => {
      const { rung, index, detail } = this.window;
      const same = processor.program.rungs.findIndex((other) => rung && placeOf(other) === placeOf(rung));
      this.window = new LadderWindow(processor, marksOf, detail);
      this.window.goTo(same < 0 ? index : same);
      [this.found, this.trail] = [undefined, []];
    });
    session.destinations$.subscribe((to) => {
      if (to.kind === "uses") session.attempt(() => this.listUses(to.address));
      if (to.kind === "rung") this.showInstruction(to);
    });
  }

  private get program(): Program {
    return this.session.rack.plan.program;
  }

  point(): string | undefined {
    const operand = this.window.stop?.operand;
    const address = addressOf(operand);
    return address && address.kind !== "structure" ? this.program.spell(address) : undefined;
  }

  actions(): Action[] {
    const { session, window, found } = this;
    const { rung } = window;
    const files = { key: "l", label: "Files", help: "List the ladder files", run: () => this.listFiles() };
    if (!rung) return this.program.ladderFiles.length > 0 ? [{ ...files, inFooter: true }] : [];
    const toggle = (detail: Detail, otherwise: Detail) => (): void =>
      window.show(window.detail === detail ? otherwise : detail);
    const offered = (condition: boolean, action: Action): Action[] => (condition ? [action] : []);
    return [
      ...editActions(session, rung, (number) => this.showEdit(rung.programFile, number)),
      { key: "g", label: "Go to", help: "Go to a rung, a file or a symbol", run: () => this.askForRung() },
      { key: "u", label: "Uses", help: "Find every use of an address", run: () => this.askForAddress() },
      ...offered(found !== undefined, {
        key: "n",
        label: "Next",
        help: "Next use",
        inFooter: true,
        run: () => this.showUse(found!.at + 1),
      }),
      ...this.cursorActions(),
      ...whyActions(session, this.valueInView()),
      files,
      ...offered(this.trail.length > 0, {
        key: "backspace",
        label: "Back",
        help: "Back to the rung before the last jump",
        run: () => window.goTo(this.trail.pop()!),
      }),
      { key: "c", label: "Comments", help: "Hide or show comments", run: toggle("comments", "plain") },
      {
        key: "z",
        label: window.detail === "compact" ? "Full view" : "Compact",
        help: "Change between the full view and the compact one",
        inFooter: true,
        run: toggle("compact", "comments"),
      },
      splitAction(session),
    ];
  }

  press(key: Key): void {
    this.window.press(key);
  }

  paste(text: string): void {
    const { rung } = this.window;
    if (!rung)
      throw new InputError("There is no rung to paste beside. Press L to put the first rung in a file.");
    offerPastedRungs(this.session, rung, text, (number) => this.showEdit(rung.programFile, number));
  }

  view({ hasFocus }: PaneProps): ReactElement {
    const { window, program } = this;
    const { rung } = window;
    const file = program.ladderFiles.find(({ number }) => number === rung?.programFile);
    const remedy = program.ladderFiles.length > 0 ? " Press L to put a rung in a file." : "";
    return (
      <Panel
        title="Ladder"
        note={program.name}
        foot={rung ? this.describeCursor() : []}
        footNote={rung ? `${fileTitle(file!)}, rung ${rung.number}` : ""}
        tone={hasFocus ? "accent" : "dim"}
      >
        <Drawing
          draw={(size) => (rung ? this.window.view(size) : [[], [`  This rack has no ladder.${remedy}`]])}
        />
      </Panel>
    );
  }

  private describeCursor(): Line {
    const { operand, instruction } = this.window.stop ?? {};
    if (!operand) return [`${instruction?.title ?? "An empty rung"}`];
    const { processor } = this.session.rack;
    const { place, description } = namesOf(operand, processor);
    const value = processor.operandValue(operand);
    const name = operand.storedAt ? this.program.spell(operand.storedAt) : place;
    return [
      span(`${name}${value === undefined ? "" : ` = ${value}`}`, "strong"),
      description && `  ${description}`,
    ];
  }

  private cursorActions(): Action[] {
    const { session } = this;
    const { instruction, operand } = this.window.stop ?? {};
    const [address, point] = [addressOf(operand), this.point()];
    const actions: Action[] = [];
    const call = instruction && does(instruction, "call");
    if (call) {
      const run = (): void => this.goTo(`${call.file}:`);
      actions.push({ key: "enter", label: "Open", help: "Open the subroutine", inFooter: true, run });
    }
    if (point !== undefined)
      actions.push(address!.kind === "bit" ? toggleAction(session, point) : valueAction(session, point));
    actions.push(...forceActions(session, address));
    if (address) {
      const run = (): void =>
        session.destinations$.next({ kind: "point", point: this.program.spell(address) });
      actions.push({ key: "d", label: "Data", help: "Show it in the data table", run });
    }
    return actions;
  }

  /** The point that the operand under the cursor stands for now. A timer or a control block goes by its done bit. */
  private valueInView(): string | undefined {
    const operand = this.window.stop?.operand;
    const address = operand?.storedAt ?? operand?.address;
    if (!address) return undefined;
    const { layout } = this.program;
    const position = layout.locateNow(
      operand!.isFile ? { ...address, indexed: false } : address,
      this.session.rack.processor.words,
    );
    if (position < 0) return undefined;
    const bit = address.kind === "bit" ? position & 15 : undefined;
    const name = this.program.spell({
      ...layout.elementAt(position >> 4),
      word: address.word,
      kind: address.kind,
      bit,
    });
    return address.kind !== "structure" ? name : `${name}/${address.type === "PD" ? "EN" : "DN"}`;
  }

  private showInstruction({ file, rung, instruction }: Extract<Destination, { kind: "rung" }>): void {
    const index = this.program.rungs.findIndex((one) => one.programFile === file && one.number === rung);
    this.trail.push(this.window.index);
    this.window.goTo(
      index,
      (stop) => stop.instruction !== undefined && instructionText(stop.instruction) === instruction,
    );
  }

  private goTo(place: string): void {
    const found = findRung(this.program, place, this.window.rung?.programFile);
    if (!("emptyFile" in found)) return this.jump(found);
    askForFirstRung(this.session, found.emptyFile, () => this.showEdit(found.emptyFile, 0));
  }

  private jump(rung: Rung, use?: Use): void {
    this.trail = [...this.trail.slice(-MOST_REMEMBERED), this.window.index];
    this.window.goTo(
      this.program.rungs.indexOf(rung),
      ({ operand }) => use !== undefined && operand === use.operand,
      ({ instruction }) => instruction === use?.instruction,
    );
  }

  /** After the last rung of a file was deleted, it shows the one before. */
  private showEdit(file: number, number: number): void {
    const index = this.program.rungs.findLastIndex(
      (rung) => rung.programFile === file && rung.number <= number,
    );
    if (index >= 0) this.window.goTo(index);
  }

  private askForRung(): void {
    this.session.askForPoint({
      title: "Go to",
      help: "12 is a rung of this file, 3:12 is file 3 rung 12, and 3: or a name is a file. A symbol or an address leads to the rung that writes it.",
      names: () => this.program.ladderFiles.map(({ name }) => name).filter(Boolean),
      submit: (text) => (this.isAddress(text) ? this.goToWriter(text) : this.goTo(text)),
    });
  }

  /** A file's name wins over a symbol of the same name. */
  private isAddress(text: string): boolean {
    const isFile = this.program.ladderFiles.some(({ name }) => name.toUpperCase() === text.toUpperCase());
    return !isFile && this.program.findAddress(text) !== undefined;
  }

  private goToWriter(text: string): void {
    const uses = this.usesOf(text);
    this.found = { uses, at: 0 };
    this.showUse(
      Math.max(
        0,
        uses.findIndex(({ access, isCertain }) => access !== "read" && isCertain),
      ),
    );
  }

  private usesOf(text: string): Use[] {
    const address = parseAddress(this.session, text);
    const uses = this.program.usesOf(address);
    if (uses.length === 0) throw new InputError(`No rung uses ${this.program.spell(address)}.`);
    return uses;
  }

  private listFiles(): void {
    const files = this.program.ladderFiles;
    const choices = files.map((file) => ({
      line: [fileTitle(file).padEnd(26), span(counted(file.rungs.length, "rung"), "dim")],
      pick: () => this.goTo(`${file.number}:`),
    }));
    const present = files.findIndex(({ number }) => number === this.window.rung?.programFile);
    this.session.offer("Ladder files", choices, present);
  }

  private askForAddress(): void {
    const address = addressOf(this.window.stop?.operand);
    this.session.askForPoint({
      title: "Find every use of",
      help: "An address or a symbol. A word finds its bits too, and any file instruction that covers it.",
      initial: address && this.program.spell(address),
      submit: (text) => this.listUses(text),
    });
  }

  private listUses(text: string): void {
    const address = parseAddress(this.session, text);
    const uses = this.usesOf(text);
    const choices = uses.map((use, at) => ({
      line: useLine(use),
      pick: () => {
        this.found = { uses, at };
        this.showUse(at);
      },
    }));
    this.session.offer(`${counted(uses.length, "use")} of ${this.program.spell(address)}`, choices);
  }

  private showUse(index: number): void {
    const found = this.found!;
    found.at = index % found.uses.length;
    const use = found.uses[found.at]!;
    this.jump(use.rung, use);
    this.session.notices.post(`Use ${found.at + 1} of ${found.uses.length}. N goes to the next.`);
  }
}
