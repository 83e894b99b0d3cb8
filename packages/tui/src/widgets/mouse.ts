import { type DOMElement, measureElement } from "ink";
import { type RefObject, useLayoutEffect, useRef } from "react";

/** A press of the left button, or a notch of the wheel. The top left cell is 0, 0. */
export interface MouseEvent {
  readonly kind: "click" | "wheel-up" | "wheel-down";
  readonly x: number;
  readonly y: number;
}

type Listener = (event: MouseEvent) => void;

const listeners = new WeakMap<DOMElement, Listener>();

/** Gives a ref for a box. The listener hears the mouse inside that box, and counts cells from its corner. */
export function useMouse(listener: Listener): RefObject<DOMElement | null> {
  const ref = useRef<DOMElement>(null);
  useLayoutEffect(() => void listeners.set(ref.current!, listener));
  return ref;
}

/** Tells every box that Ink has placed under the pointer, from the outermost inwards. */
export function dispatchMouse(box: DOMElement, event: MouseEvent): void {
  const { width, height } = measureElement(box);
  const x = event.x - box.yogaNode!.getComputedLeft();
  const y = event.y - box.yogaNode!.getComputedTop();
  if (x < 0 || y < 0 || x >= width || y >= height) return;
  listeners.get(box)?.({ ...event, x, y });
  for (const child of box.childNodes)
    if (child.nodeName === "ink-box") dispatchMouse(child, { ...event, x, y });
}
