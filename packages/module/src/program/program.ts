import { type Observable, type SchedulerLike } from "rxjs";
import type { PassThroughFormat } from "../blocks/block-ids.js";
import { BlockTransferLink } from "../blocks/block-transfer-link.js";
import { storeConfigWords } from "../configuration/stored-config.js";
import { type Configuration, parseConfiguration } from "../configuration/configuration.js";
import { Database } from "../database/database.js";
import { CONTROL_REGISTER, PORT_INDEXES } from "../database/database-map.js";
import { Port } from "../ports/port.js";
import type { SideConnectAdapter } from "../side-connect/side-connect-adapter.js";
import { SideConnectLink } from "../side-connect/side-connect-link.js";
import { Signal } from "../signal.js";
import { DEFAULT_PASS_THROUGH_DEPTH, type PassThroughQueue } from "../slave/pass-through-queue.js";
import { Status } from "../status/status.js";
import { ProgramLoop } from "../time/program-loop.js";
import { Timer } from "../time/timer.js";
import { ControlRegister } from "./control-register.js";
import { FailureCounter } from "./failure-counter.js";
import type { BootKind, LinkHost, ProcessorLink } from "./processor-link.js";

export type ModuleState = "off" | "booting" | "configuring" | "running" | "exited" | "failed";

export interface ModuleOptions {
  /** A clock that also tells when each of its events is over. */
  readonly scheduler: SchedulerLike & { readonly afterEvent$: Observable<void> };
  /** A cycle that takes longer is one backplane failure. Default 500. */
  readonly transferTimeoutMs?: number | undefined;
  /** Unacknowledged writes that each pass-through port holds. Default 8. */
  readonly passThroughQueueDepth?: number | undefined;
  /** What its ports of type 2 send. Default formatted. */
  readonly passThrough?: PassThroughFormat | undefined;
  /** The adapter, if one is fitted, and the number in SC_DATA.TXT, if the disk has that file. */
  readonly sideConnect?:
    { readonly adapter: SideConnectAdapter; readonly configFile: number | undefined } | undefined;
}

const BOOT_MS: Readonly<Record<BootKind, number>> = { cold: 2000, warm: 500 };
export const DEFAULT_TIMEOUT_MS = 500;

/** The module's program, from boot through configuration to running. It owns the parts and joins them. */
export class Program implements LinkHost {
  readonly state = new Signal<ModuleState>("off");
  readonly scheduler: SchedulerLike;
  readonly loop: ProgramLoop;
  readonly status: Status;
  readonly database: Database;
  readonly failures: FailureCounter;
  readonly ports: readonly [Port, Port];
  readonly blockTransfer: BlockTransferLink;
  readonly acknowledgeMs: number;
  /** The Compact Flash disk, which outlasts a loss of power. */
  readonly disk: { sideConnectFile: number | undefined };
  /** Without its card, the module has no drive C. */
  isDiskSeated = true;
  /** The last one received since the boot. */
  configuration: Configuration | undefined = undefined;
  /** The last one received, whichever boot that was in. */
  lastConfiguration: Configuration | undefined = undefined;
  link: ProcessorLink | undefined = undefined;

  private controlRegister: ControlRegister | undefined = undefined;
  private readonly adapter: SideConnectAdapter | undefined;
  private readonly bootTimer: Timer;

  constructor(options: ModuleOptions) {
    const { scheduler, transferTimeoutMs = DEFAULT_TIMEOUT_MS } = options;
    this.scheduler = scheduler;
    this.acknowledgeMs = Math.max(DEFAULT_TIMEOUT_MS, transferTimeoutMs);
    this.adapter = options.sideConnect?.adapter;
    this.disk = { sideConnectFile: options.sideConnect?.configFile };
    this.loop = new ProgramLoop(scheduler);
    this.status = new Status(this.loop);
    this.database = new Database(this.status, (start, count) => this.databaseChanged(start, count));
    this.failures = new FailureCounter(scheduler, this.status, transferTimeoutMs, () =>
      this.applyFailCount(),
    );
    const core = { scheduler, loop: this.loop, database: this.database, status: this.status };
    this.ports = [new Port(core, 0), new Port(core, 1)];
    this.blockTransfer = new BlockTransferLink(
      this,
      options.passThroughQueueDepth ?? DEFAULT_PASS_THROUGH_DEPTH,
      options.passThrough ?? "formatted",
    );
    this.bootTimer = new Timer(scheduler, () => this.finishBoot());
  }

  boot(kind: BootKind): void {
    this.stop();
    this.forget();
    this.bootTimer.start(BOOT_MS[kind]);
    this.state.set("booting");
  }

  powerOff(): void {
    this.stop();
    this.forget();
    this.state.set("off");
  }

  /** The program ends, and memory stays as it was. */
  exit(): void {
    this.stop();
    this.state.set("exited");
  }

  /** The hardware has failed, so nothing runs. */
  fail(): void {
    this.stop();
    this.forget();
    this.state.set("failed");
  }

  receiveConfiguration(words: Int16Array, start: number): Configuration {
    // A bad configuration comes again on every cycle, usually unchanged.
    if (this.configuration?.words.every((word, offset) => word === words[start + offset]))
      return this.configuration;
    this.configuration = this.lastConfiguration = parseConfiguration(words, start);
    storeConfigWords(this.database, this.configuration.words);
    return this.configuration;
  }

  startRunning(configuration: Configuration, passThrough?: PassThroughQueue): void {
    this.database.setStatusPointer(configuration.backplane.errorStatusPointer);
    for (const index of PORT_INDEXES) this.ports[index].open(configuration.ports[index], passThrough);
    this.applyFailCount();
    this.controlRegister = new ControlRegister(this, this.link!);
    this.state.set("running");
  }

  private finishBoot(): void {
    const configFile = this.isDiskSeated ? this.disk.sideConnectFile : undefined;
    this.link =
      this.adapter && configFile !== undefined
        ? new SideConnectLink(this, this.adapter, configFile)
        : this.blockTransfer;
    this.status.showProduct();
    this.loop.start();
    this.state.set("configuring");
    this.link?.open();
  }

  private stop(): void {
    const { link } = this;
    this.bootTimer.cancel();
    this.failures.stop();
    this.loop.stop();
    this.controlRegister?.close();
    this.controlRegister = this.link = undefined;
    link?.close();
    for (const port of this.ports) port.close();
  }

  private forget(): void {
    this.configuration = undefined;
    this.database.clear();
    this.status.clear();
    this.loop.reset();
    this.failures.count.set(0);
  }

  private applyFailCount(): void {
    const failCount = this.configuration?.backplane.failCount ?? 0;
    for (const port of this.ports) port.setStopped(failCount > 0 && this.failures.count.value >= failCount);
  }

  private databaseChanged(start: number, count: number): void {
    this.ports[0].master?.databaseChanged(start, count);
    this.ports[1].master?.databaseChanged(start, count);
    if (start <= CONTROL_REGISTER && CONTROL_REGISTER < start + count) this.controlRegister?.lookNextLoop();
  }
}
