import type { DOMElement } from "ink";
import { createContext, useContext } from "react";
import type { Key } from "./keys.js";
import type { Size } from "./text.js";

/** What every component knows of the terminal that it is drawn on. */
interface Display {
  /** The box that holds the whole screen. */
  readonly root: DOMElement;
  readonly size: Size;
  readonly hasColour: boolean;
  /** Acts as if the user had pressed a key. Many a click means no more than that. */
  press(key: Key): void;
}

export const DisplayContext = createContext<Display | undefined>(undefined);

export function useDisplay(): Display {
  return useContext(DisplayContext)!;
}
