import { perRack } from "../../packages/rack/src/hardware/rack/per-rack.js";
import type { Rack } from "../../packages/rack/src/hardware/rack/rack.js";

const FNV_PRIME = 0x01000193;

/** One number for every transfer and frame so far, with its time. It goes back with the rack to a checkpoint. */
class Digest {
  value = 0;

  constructor(private readonly rack: Rack) {
    rack.backplane.steps$.subscribe(({ phase, transfer }) =>
      this.add(transfer.words, phase === "done" ? transfer.length : 0),
    );
    for (const { cable } of rack.module().ports)
      cable.traffic$.subscribe(({ burst: { bytes } }) => this.add(bytes, bytes.length));
  }

  private add(numbers: ArrayLike<number>, count: number): void {
    let value = Math.imul(this.value ^ (this.rack.timeMs * 1000), FNV_PRIME);
    for (let index = 0; index < count; index++) value = Math.imul(value ^ numbers[index]!, FNV_PRIME);
    this.value = value;
  }
}

/** Ask before power-up. */
export const digestOf = perRack((rack) => new Digest(rack));
