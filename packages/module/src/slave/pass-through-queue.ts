import type { SchedulerLike } from "rxjs";
import {
  isFormattedId,
  isPassThroughId,
  PASS_THROUGH_ID_WORD,
  type PassThroughFormat,
} from "../blocks/block-ids.js";
import type { PortIndex } from "../database/database-map.js";

export const DEFAULT_PASS_THROUGH_DEPTH = 8;

interface QueuedWrite {
  readonly port: PortIndex;
  /** Those not yet acknowledged. */
  readonly blocks: Int16Array[];
}

/** Writes from both slave ports that wait for the ladder, oldest first. */
export class PassThroughQueue {
  private readonly writes: QueuedWrite[] = [];
  /** When a BTR last took the oldest block. */
  private takenMs: number | undefined = undefined;

  constructor(
    private readonly scheduler: SchedulerLike,
    private readonly depthPerPort: number,
    private readonly repeatMs: number,
    readonly format: PassThroughFormat,
  ) {}

  /** Block 9996 is unknown to a module that formats its blocks. A port of type 3 formats them on any module. */
  usesId(blockId: number): boolean {
    return this.format === "unformatted" ? isPassThroughId(blockId) : isFormattedId(blockId);
  }

  /** Returns false if that port's share is full. */
  add(port: PortIndex, blocks: Int16Array[]): boolean {
    if (this.writes.filter((write) => write.port === port).length >= this.depthPerPort) return false;
    this.writes.push({ port, blocks });
    return true;
  }

  /** The oldest block, unless the ladder has only just been shown it. */
  dueBlock(): Int16Array | undefined {
    if (this.writes.length === 0) return undefined;
    return this.takenMs === undefined || this.scheduler.now() >= this.takenMs + this.repeatMs
      ? this.writes[0]!.blocks[0]
      : undefined;
  }

  noteTaken(): void {
    this.takenMs = this.scheduler.now();
  }

  /** Counts only if it names the oldest block, and a BTR has taken that. Returns true if it counted. */
  acknowledge(blockId: number): boolean {
    const blocks = this.writes[0]?.blocks;
    if (this.takenMs === undefined || blocks?.[0]?.[PASS_THROUGH_ID_WORD] !== blockId) return false;
    this.takenMs = undefined;
    blocks.shift();
    if (blocks.length === 0) this.writes.shift();
    return true;
  }
}
