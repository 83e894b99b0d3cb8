import { encodeFrame } from "@mvi71/module";
import { Subscription } from "rxjs";
import { FieldUart } from "../hardware/field/field-uart.js";
import { perRack } from "../hardware/rack/per-rack.js";
import type { Rack } from "../hardware/rack/rack.js";
import { exchangeFor, type OutsideRequest } from "./outside-request.js";

/** How long after one request a polling master sends the next. */
const POLL_GAP_MS = 500;

const pollingOf = perRack((): { life?: Subscription } => ({}));

/** A master elsewhere in the plant, such as SCADA. It sends the requests in turn until it is given others. */
export function poll(rack: Rack, requests: readonly OutsideRequest[]): void {
  const { clock } = rack;
  const polls = requests.map((request) => ({
    port: rack.module(request.module).port(request.port),
    exchange: exchangeFor(request),
  }));
  pollingOf(rack).life?.unsubscribe();
  if (polls.length === 0) return;
  const life = (pollingOf(rack).life = new Subscription());
  const senders = polls.map(({ port, exchange: { slave, pdu } }) => {
    const uart = new FieldUart(clock, () => {});
    life.add(uart.connect(port.line));
    return () => {
      const { settings } = port.device;
      uart.configure(settings);
      if (settings) uart.send(encodeFrame(settings.protocol, slave, pdu));
    };
  });
  life.add(
    clock.schedule(
      function (turn: number) {
        senders[turn % senders.length]!();
        this.schedule(turn + 1, POLL_GAP_MS);
      },
      POLL_GAP_MS,
      0,
    ),
  );
}
