import type { BackplaneConfig } from "../configuration/configuration.js";
import type { LinkHost } from "../program/processor-link.js";
import type { PassThroughQueue } from "../slave/pass-through-queue.js";
import { BlockCounter } from "../status/status-words.js";
import { isCommandListBackId } from "./block-ids.js";
import { asksForConfiguration, runPortBlock } from "./control-blocks.js";
import type { Conversation } from "./conversation.js";
import { Pager } from "./pager.js";
import { WriteBack } from "./write-back.js";

/** Only a ladder that writes without reading can pile up replies. */
const MOST_WAITING_REPLIES = 16;

type Offer = "reply" | "write-back" | "pass-through" | "page";

/** The running module's side of the talk: data pages, and whatever goes ahead of them. */
export class DataExchange implements Conversation {
  readonly writeBack: WriteBack;
  private readonly pager: Pager;
  private readonly replies: Int16Array[] = [];
  private offer: Offer = "page";
  /** Pass-through blocks take turns with pages, so that a busy master cannot starve the data. */
  private pageOwed = false;

  /** `onOutdated` is called when what was last composed no longer holds. */
  constructor(
    private readonly host: LinkHost,
    areas: BackplaneConfig,
    private readonly passThrough: PassThroughQueue,
    private readonly onOutdated: () => void,
  ) {
    this.pager = new Pager(host.database, areas);
    this.writeBack = new WriteBack(host, () => this.withdraw("write-back"));
  }

  compose(block: Int16Array): void {
    if (this.replies.length > 0) {
      this.offerBlock("reply", this.replies[0], block);
      block[1] = this.pager.writeId;
      return;
    }
    if (this.offerBlock("write-back", this.writeBack.dueBlock, block)) return;
    const passed = this.pageOwed ? undefined : this.passThrough.dueBlock();
    if (this.offerBlock("pass-through", passed, block)) return;
    this.offer = "page";
    this.pager.compose(block);
  }

  taken(): void {
    switch (this.offer) {
      case "page":
        this.pageOwed = false;
        return this.pager.nextRead();
      case "pass-through":
        this.pageOwed = true;
        return this.passThrough.noteTaken();
      case "write-back":
        return this.writeBack.noteTaken();
      case "reply":
        this.replies.shift();
    }
  }

  receive(words: Int16Array, endsCycle: boolean): void {
    const { status } = this.host;
    const askedForData = endsCycle && (this.offer === "page" || this.offer === "reply");
    if (this.pager.store(words)) status.count(BlockCounter.parsed);
    else if (this.runControlBlock(words)) return;
    else status.count(BlockCounter.error);
    if (askedForData) this.pager.nextWrite();
  }

  close(): void {
    this.writeBack.close();
  }

  private offerBlock(offer: Offer, source: Int16Array | undefined, block: Int16Array): boolean {
    if (!source) return false;
    this.offer = offer;
    block.set(source);
    return true;
  }

  private withdraw(offer: Offer): void {
    if (this.offer === offer) this.onOutdated();
  }

  /** Returns false for an unknown ID. */
  private runControlBlock(words: Int16Array): boolean {
    const id = words[0]!;
    const reply = runPortBlock(words, this.host);
    const aboutWriteBack = asksForConfiguration(id) || isCommandListBackId(id);
    if (!reply && !aboutWriteBack && !this.passThrough.usesId(id)) return false;
    // Counted first, because the last acknowledgement of a write-back may boot the module.
    this.host.status.count(BlockCounter.parsed);
    if (reply) this.queueReply(reply);
    else if (!aboutWriteBack) this.acknowledgePassThrough(id);
    else if (this.writeBack.dueBlock) this.writeBack.acknowledge(id);
    else if (asksForConfiguration(id)) this.writeBack.start();
    return true;
  }

  private queueReply(reply: Int16Array): void {
    if (this.replies.length < MOST_WAITING_REPLIES) this.replies.push(reply);
    else this.host.status.count(BlockCounter.error);
  }

  private acknowledgePassThrough(id: number): void {
    if (this.passThrough.acknowledge(id)) this.withdraw("pass-through");
  }
}
