import type { Observable } from "rxjs";
import { Emitter } from "../emitter.js";
import type { Configuration } from "../configuration/configuration.js";
import type { LinkHost, ProcessorLink, WriteBackResult } from "../program/processor-link.js";
import { PassThroughQueue } from "../slave/pass-through-queue.js";
import { BlockCounter } from "../status/status-words.js";
import { BLOCK_WORDS, type PassThroughFormat } from "./block-ids.js";
import type { BlockTransferPort } from "./block-transfer-port.js";
import { ConfigurationLoader } from "./configuration-loader.js";
import { bootRequested } from "./control-blocks.js";
import type { Conversation } from "./conversation.js";
import { DataExchange } from "./data-exchange.js";

/** The cycle of block transfer: the module offers a block, a BTR takes it, and a BTW answers. */
export class BlockTransferLink implements BlockTransferPort, ProcessorLink {
  /** From the BTW that ends a cycle until the next BTR, or the next failure. */
  active = false;
  private readonly readiness = new Emitter<void>();
  readonly readiness$: Observable<void> = this.readiness;
  private readonly offered = new Int16Array(BLOCK_WORDS);
  private taken = false;
  private conversation: Conversation | undefined = undefined;

  constructor(
    private readonly host: LinkHost,
    private readonly passThroughQueueDepth: number,
    private readonly passThroughFormat: PassThroughFormat,
  ) {}

  get canRead(): boolean {
    return this.conversation !== undefined && !this.taken;
  }

  get canWrite(): boolean {
    return this.conversation !== undefined;
  }

  /** Undefined while the module takes no block transfers. */
  get requestedWriteId(): number | undefined {
    return this.conversation && this.offered[1];
  }

  open(): void {
    this.conversation = new ConfigurationLoader(
      this.host,
      (configuration) => this.startExchange(configuration),
      () => this.recompose(),
    );
    this.host.failures.start(() => this.beginCycle(false));
    this.beginCycle(false);
  }

  close(): void {
    this.conversation?.close?.();
    this.conversation = undefined;
    this.readiness.next();
  }

  sendConfiguration(onDone: (result: WriteBackResult) => void): void {
    if (this.conversation instanceof DataExchange) this.conversation.writeBack.start(onDone);
    else onDone("general");
  }

  read(words: Int16Array): void {
    if (!this.canRead) return;
    words.set(this.offered);
    this.taken = true;
    this.active = false;
    this.host.status.count(BlockCounter.read);
    this.conversation!.taken?.();
    this.readiness.next();
  }

  write(words: Int16Array): void {
    if (!this.conversation) return;
    const bootKind = bootRequested(words[0]!);
    if (bootKind) return this.host.boot(bootKind);
    const endsCycle = this.taken;
    this.host.status.count(BlockCounter.write);
    if (endsCycle) this.host.failures.noteSuccess();
    this.conversation.receive(words, endsCycle);
    if (endsCycle && this.canWrite) this.beginCycle(true);
  }

  private startExchange(configuration: Configuration): void {
    const { scheduler, acknowledgeMs } = this.host;
    const passThrough = new PassThroughQueue(
      scheduler,
      this.passThroughQueueDepth,
      acknowledgeMs,
      this.passThroughFormat,
    );
    this.conversation = new DataExchange(this.host, configuration.backplane, passThrough, () =>
      this.recompose(),
    );
    this.host.startRunning(configuration, passThrough);
  }

  private beginCycle(afterSuccess: boolean): void {
    this.taken = false;
    this.active = afterSuccess;
    this.recompose();
    this.readiness.next();
  }

  private recompose(): void {
    if (!this.canRead) return;
    this.offered.fill(0);
    this.conversation!.compose(this.offered);
  }
}
