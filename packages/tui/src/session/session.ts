import { InputError, type Rack, type RackPlan } from "@mvi71/rack";
import { type LedName, pointArea, type RackModule } from "@mvi71/rack/inspect";
import {
  actionsOn,
  type Arrival,
  changesOf,
  Historian,
  Journal,
  perform,
  type RackAction,
} from "@mvi71/rack/operate";
import type { How } from "@mvi71/rack/review/how";
import {
  BehaviorSubject,
  filter,
  map,
  type Observable,
  startWith,
  Subject,
  Subscription,
  switchMap,
} from "rxjs";
import { type Choice, type Dialog, type Key, Picker, Prompt, type PromptOptions } from "../widgets/index.js";
import { Health, type Inspector } from "./health.js";
import { knownPoints } from "./known-points.js";
import { flashes } from "./lights.js";
import { Notices } from "./notices.js";
import { RackLinks } from "./rack-links.js";
import { TimeControl } from "./time-control.js";
import { TrafficLog } from "./traffic-log.js";
import { WatchList } from "./watch-list.js";

const START_UP_MS = 3000;
/** Above this speed the LEDs are only sampled, because following them slows every event of the rack. */
const FASTEST_WITH_FLASHES = 2;

/** What gives a fault away, and can be hidden from a trainee. */
export type Detail =
  /** The faults in the Rack pane and in the status. */
  | "faults"
  /** The Traffic pane. */
  | "traffic"
  /** The Problems pane, the reason for a module that does not start, and the state of the ports in the picture. */
  | "diagnosis"
  /** The tree of where a value came from. */
  | "why"
  /** The slaves' registers and settings. */
  | "slaves"
  /** Meanings that say that a word is invalid. */
  | "verdicts";

/** Searches for a way to give a point a value. It says what it is doing now and then, and last gives the answer. */
export type HowFinder = (
  plan: RackPlan,
  point: string,
  value: string,
) => Observable<{ doing: string } | { how: How }>;

/** What stands between the Debug pane and the debug port, where connecting is part of a drill. */
export interface TerminalLink {
  /** Its port and settings, for the pane's title. */
  readonly title: string;
  /** What the pane says while nothing has come. */
  readonly status: string;
  /** What the module gets of a key, if anything. It refuses a key while no port is open. */
  send(key: string): string | undefined;
  /** What is shown of the module's text. */
  show(text: string): string;
}

export type PaneId = "debug" | "ladder" | "data" | "traffic" | "rack" | "problems" | "job" | "field";

export type Destination =
  | { readonly kind: "pane"; readonly id: PaneId }
  /** The Ladder pane, at an instruction that is given as its rung's text has it. */
  | { readonly kind: "rung"; readonly file: number; readonly rung: number; readonly instruction: string }
  /** The Traffic pane, at the last frame on a port, or transfer at a slot, up to a time. */
  | { readonly kind: "traffic"; readonly timeMs: number; readonly port?: string; readonly slot?: string }
  /** The Rack pane, at one part of its picture. */
  | { readonly kind: "part"; readonly id: string }
  /** The Data pane, at a point. */
  | { readonly kind: "point"; readonly point: string }
  /** The Ladder pane, with a list of the uses of an address. */
  | { readonly kind: "uses"; readonly address: string };

/** What the panes share: the rack, its time, and the means to talk to the user. */
export class Session {
  /** Emits the rack now, and again whenever a reload replaces it or it goes back in time. */
  readonly rack$: BehaviorSubject<Rack>;
  /** As `rack$`, and also after each online edit, which may move every word of the data table. */
  readonly programs$: Observable<Rack>;
  /** What the user did to the rack from a pane. */
  readonly edits$: Observable<RackAction>;
  /** What the user typed at a module's debug port, after the module has had it. */
  readonly debugKeys$ = new Subject<string>();
  /** Emits true when a capture of the debug port begins, and false when the user ends it. */
  readonly captures$ = new Subject<boolean>();
  /** Emits just before the rack goes back in time. */
  readonly rewinds$ = new Subject<void>();
  readonly destinations$ = new Subject<Destination>();
  /** Asks for a frame at once. One follows every key, and they come by themselves while time runs. */
  readonly redraws$ = new Subject<void>();
  /** Emits just before each frame is drawn. */
  readonly frames$ = new Subject<void>();
  /** Keys that were typed while the screen was busy, and are to be pressed now. */
  readonly lateKeys$ = new Subject<Key>();
  /** Ends when the screen closes. */
  readonly lifetime = new Subscription();
  readonly notices = new Notices(() => this.redraws$.next());
  readonly time: TimeControl;
  readonly health: Health;
  readonly traffic = new TrafficLog();
  readonly watches: WatchList;
  /** The LEDs of the module in view that have flashed since the last frame. */
  flashed: readonly LedName[] = [];
  /** The Ladder and Data panes stand side by side, if the window is wide enough. */
  isSplit = false;
  dialog: Dialog | undefined;
  /** All that was done to the rack. A rack that came with a past, as in a drill, has none. */
  journal: Journal | undefined;
  historian: Historian | undefined;
  /** Without it the screen has no How key, as in a drill. */
  howFinder: HowFinder | undefined;
  /** Without it the terminal is always connected. */
  terminal: TerminalLink | undefined;
  private readonly links = new RackLinks(this.notices);
  private changingRack = Promise.resolve();
  private moduleName: string | undefined;

  constructor(
    rack: Rack,
    private readonly hidden: readonly Detail[] = [],
    inspector?: Inspector,
  ) {
    this.rack$ = new BehaviorSubject(rack);
    this.keepJournal(rack);
    this.rack$.subscribe(changesOf);
    this.programs$ = this.rack$.pipe(
      switchMap((running) =>
        actionsOn(running).pipe(
          filter(({ action }) => action.kind === "edit"),
          map(() => running),
          startWith(running),
        ),
      ),
    );
    this.edits$ = this.rack$.pipe(
      switchMap(actionsOn),
      filter(({ by }) => by === "screen"),
      map(({ action }) => action),
    );
    this.time = new TimeControl(this.rack$, this.notices);
    this.health = new Health(this, inspector);
    this.watches = new WatchList(this);
    this.lifetime.add(() => this.time.stop());
    this.rack$.subscribe((running) => this.traffic.restart(running));
    if (this.shows("traffic"))
      this.follow(
        ({ events$ }) => events$,
        (event) => this.traffic.add(event),
      );
    const followed = (): RackModule | undefined =>
      this.time.isPaused || this.time.speed > FASTEST_WITH_FLASHES ? undefined : this.module;
    this.lifetime.add(flashes(this.frames$, followed).subscribe((flashed) => (this.flashed = flashed)));
  }

  get rack(): Rack {
    return this.rack$.value;
  }

  /** The one whose LEDs, debug port and ports are in view. */
  get module(): RackModule | undefined {
    const { modules } = this.rack;
    return modules.find(({ name }) => name === this.moduleName) ?? modules[0];
  }

  /**
   * Opens the rack's links and runs it, in place of any other. A rack that has never run is powered up.
   * If a link will not open, this fails with an `InputError`, and the last rack carries on.
   * @param journal The rack's own, if it has one already.
   */
  run(rack: Rack, journal?: Journal): Promise<void> {
    const change = this.changingRack.then(() => this.changeTo(rack, journal));
    this.changingRack = change.catch(() => {});
    return change;
  }

  /** Takes the rack back in time, and has all that watched it begin again from there. */
  goBack({ arrive, events }: Arrival): void {
    const { rack } = this;
    this.rewinds$.next();
    changesOf(rack).across(arrive);
    this.historian = undefined;
    this.keepJournal(rack);
    this.rack$.next(rack);
    this.traffic.restart(rack, events);
    this.time.start();
    this.redraws$.next();
  }

  /** Runs work that moves the clock by itself. Linked Modbus ports close meanwhile, to spare real devices. */
  async fastForward(work: () => void): Promise<void> {
    const hasPortLink = this.rack.plan.modules.some(({ ports }) => ports.some(({ link }) => link));
    if (hasPortLink) await this.links.close();
    work();
    if (hasPortLink) return this.run(this.rack);
    this.links.start();
    this.time.start();
  }

  /** Leaves, and waits until the links have closed. */
  async close(): Promise<void> {
    this.leave();
    await this.changingRack;
    await this.links.closeAll();
  }

  /** The way in which a pane changes the rack. */
  perform(action: RackAction): void {
    perform(this.rack, action, "screen");
  }

  nextModule(): void {
    const { modules } = this.rack;
    this.moduleName = modules[(modules.indexOf(this.module!) + 1) % modules.length]?.name;
  }

  shows(detail: Detail): boolean {
    return !this.hidden.includes(detail);
  }

  /** Refuses a point that the user typed, if it would show what is hidden. Even its errors would name slaves. */
  refuseIfHidden(point: string): void {
    if (!this.shows("slaves") && pointArea(point) === "slave")
      throw new InputError("A slave's registers cannot be seen from here.");
  }

  /** Follows a stream of whichever rack is running, until the screen closes. */
  follow<Value>(streamOf: (rack: Rack) => Observable<Value>, listener: (value: Value) => void): void {
    this.lifetime.add(this.rack$.pipe(switchMap(streamOf)).subscribe(listener));
  }

  open(dialog: Dialog): void {
    this.dialog = dialog;
  }

  /** Asks for one line of text. */
  ask(options: PromptOptions): void {
    this.open(new Prompt(options));
  }

  /** Asks for a point, or for a text that has points in it. Tab completes their names. */
  askForPoint(options: PromptOptions): void {
    const { rack } = this;
    const names = (): string[] => {
      const points = knownPoints(rack, this.shows("slaves"));
      const symbols = points.map(({ symbol }) => symbol).filter(Boolean);
      return [...new Set([...(options.names?.() ?? []), ...symbols, ...points.map(({ point }) => point)])];
    };
    this.ask({ ...options, names });
  }

  /** Offers a list to choose from. */
  offer(title: string, choices: readonly Choice[], selected?: number): void {
    this.open(new Picker(title, choices, selected));
  }

  showPane(id: PaneId): void {
    this.destinations$.next({ kind: "pane", id });
  }

  /** Runs something that the user asked for, and shows why if it is refused. */
  attempt(action: () => void): void {
    try {
      action();
    } catch (error) {
      this.showRefusal(error);
    }
  }

  /** The same for work that ends after its key. */
  attemptAsync(work: () => Promise<void>): void {
    void work().catch((error: unknown) => this.showRefusal(error));
  }

  /** Closes the screen. */
  leave(): void {
    this.lifetime.unsubscribe();
  }

  private showRefusal(error: unknown): void {
    if (!(error instanceof InputError)) throw error;
    this.notices.post(error.message, "bad");
  }

  /** A booting module hears no keys, so the boot is skipped unless the user is stepping or real devices wait. */
  private powerUp(rack: Rack): void {
    perform(rack, { kind: "power", power: "on" });
    if (this.time.isLocked || this.time.isPaused) return;
    rack.runUntil(() => rack.modules.every(({ device }) => device.state === "running"), START_UP_MS);
  }

  /** A download is part of the same journal. */
  private keepJournal(rack: Rack): void {
    if (this.journal?.rack !== rack) this.journal = Journal.canBegin(rack) ? new Journal(rack) : undefined;
    if (this.historian?.journal === this.journal) return;
    this.historian = this.journal && this.shows("why") ? new Historian(this.journal) : undefined;
  }

  private async changeTo(rack: Rack, journal?: Journal): Promise<void> {
    try {
      await this.links.open(rack);
    } catch (error) {
      if (rack !== this.rack) await this.changeTo(this.rack);
      throw error;
    }
    if (this.lifetime.closed) return;
    if (rack !== this.rack) {
      this.dialog = undefined;
      this.journal = journal ?? this.journal;
      this.keepJournal(rack);
      this.rack$.next(rack);
    }
    if (rack.timeMs === 0) this.powerUp(rack);
    this.links.start();
    this.time.start();
    this.redraws$.next();
  }
}
