import { merge, type Observable } from "rxjs";
import type { BlockTransferPort } from "./blocks/block-transfer-port.js";
import type { Configuration } from "./configuration/configuration.js";
import type { Database } from "./database/database.js";
import { DebugConsole, type DebugPort } from "./debug-menu/debug-console.js";
import { ledChanges, type LedName, type LedState, type LedStates } from "./leds.js";
import type { ModulePort } from "./ports/module-port.js";
import { type ModuleOptions, type ModuleState, Program } from "./program/program.js";
import { SideConnectLink } from "./side-connect/side-connect-link.js";
import { Timer } from "./time/timer.js";

/** Manual 4.2: these three lights of a failed module blink once a second. */
const BLINKING: Partial<LedStates> = { OK: "red", APP: "on", BP: "on" };
const HALF_BLINK_MS = 500;

/** The MVI71-MCM as the rack sees it. It begins without power. Its streams emit changes only. */
export class McmModule {
  readonly database: Pick<Database, "read" | "write" | "showsStatus" | "watcher">;
  readonly blockTransfer: BlockTransferPort;
  readonly ports: readonly [ModulePort, ModulePort];
  readonly debugPort: DebugPort;
  readonly state$: Observable<ModuleState>;
  readonly failures$: Observable<number>;
  readonly leds$: Observable<LedStates>;
  batteryLow = false;

  private readonly program: Program;
  private readonly console: DebugConsole;
  private readonly blinkTimer: Timer;
  private isBlinkLit = false;
  private isBroken = false;

  constructor(options: ModuleOptions) {
    this.program = new Program(options);
    this.debugPort = this.console = new DebugConsole(this.program);
    this.blinkTimer = new Timer(options.scheduler, () => this.blink(!this.isBlinkLit));
    this.database = this.program.database;
    this.blockTransfer = this.program.blockTransfer;
    this.ports = this.program.ports;
    this.state$ = this.program.state.changes$;
    this.failures$ = this.program.failures.count.changes$;
    this.leds$ = ledChanges(merge(options.scheduler.afterEvent$, this.state$), (name) => this.led(name));
  }

  get state(): ModuleState {
    return this.program.state.value;
  }

  /** Successive backplane failures. */
  get failures(): number {
    return this.program.failures.count.value;
  }

  /** The last configuration that the module received, whether or not it was valid. */
  get configuration(): Configuration | undefined {
    return this.program.lastConfiguration;
  }

  /** The write block that it is asking for. Undefined while it takes no block transfers. */
  get requestedWriteId(): number | undefined {
    return this.program.blockTransfer.requestedWriteId;
  }

  /** The configuration file that side-connect is using. Undefined while side-connect is not in use. */
  get sideConnectFile(): number | undefined {
    const { link } = this.program;
    return link instanceof SideConnectLink ? link.configFileNumber : undefined;
  }

  /** The Compact Flash disk, which outlasts a loss of power. */
  get disk(): { sideConnectFile: number | undefined } {
    return this.program.disk;
  }

  /** The module reads its card when it boots, and at the DOS prompt. */
  setDiskSeated(isSeated: boolean): void {
    this.program.isDiskSeated = isSeated;
  }

  /** A failure outlasts a loss of power. Ending it stands for fitting another module, which boots. */
  setBroken(isBroken: boolean): void {
    this.isBroken = isBroken;
    if (this.state === "off") return;
    if (isBroken) return this.fail();
    this.powerOff();
    this.powerOn();
  }

  powerOn(): void {
    if (this.state !== "off") return;
    if (this.isBroken) this.fail();
    else this.program.boot("cold");
  }

  powerOff(): void {
    this.blinkTimer.cancel();
    this.console.silence();
    this.program.powerOff();
  }

  /** The program stops, and the debug port with it, until the next power-up. */
  halt(): void {
    if (this.state === "off" || this.state === "failed") return;
    this.console.silence();
    this.program.exit();
  }

  led(name: LedName): LedState {
    if (this.state === "off") return "off";
    if (this.state === "failed") return (this.isBlinkLit && BLINKING[name]) || "off";
    if (name === "OK") return this.state === "running" ? "green" : "red";
    return this.isLit(name) ? "on" : "off";
  }

  private fail(): void {
    this.console.silence();
    this.blink(true);
    this.program.fail();
  }

  private blink(isLit: boolean): void {
    this.isBlinkLit = isLit;
    this.blinkTimer.start(HALF_BLINK_MS);
  }

  private isLit(name: Exclude<LedName, "OK">): boolean {
    const { ports, link } = this.program;
    switch (name) {
      case "APP":
        return this.state === "configuring" || ports[0].inError || ports[1].inError;
      case "BP":
        return this.state === "configuring" || link?.active === true;
      case "P1":
        return ports[0].uart.active;
      case "P2":
        return ports[1].uart.active;
      case "CFG":
        return this.console.active;
      case "BAT":
        return this.batteryLow;
    }
  }
}
