import { type DOMElement, useStdin } from "ink";
import { useLayoutEffect } from "react";
import { concat, fromEvent, map, of, switchMap, timer } from "rxjs";
import { dispatchMouse, type MouseEvent } from "../widgets/index.js";
import { KeyDecoder } from "./key-decoder.js";
import type { Screen } from "./screen.js";

/** How long the rest of an arrow key may take to follow its Esc, and how long a paste may pause. */
const WAITS_MS = { key: 30, paste: 2000, "unmarked paste": 100 };
/** Some Windows consoles do not mark a paste. Nobody types a mnemonic and its operand within one read. */
const UNMARKED_RUNG = /^(\s*[A-Z]{3}|[a-z]{3}) +[\w#]\S/;

function point(screen: Screen, root: DOMElement, event: MouseEvent): void {
  const { session } = screen;
  session.notices.dismiss();
  session.attempt(() => dispatchMouse(root, event));
  if (event.kind === "click") return;
  const steps = session.dialog ? 1 : (screen.pane.wheelSteps ?? 1);
  for (let step = 0; step < steps; step++) screen.press(event.kind === "wheel-up" ? "up" : "down");
}

/** Gives the screen the keys, pastes and clicks that the terminal sends. */
export function useTerminalInput(screen: Screen, root: DOMElement | null): void {
  const { stdin } = useStdin();
  useLayoutEffect(() => {
    if (!root) return undefined;
    const { session } = screen;
    const decoder = new KeyDecoder();
    const reading = fromEvent(stdin, "data", (text: string) => text)
      .pipe(
        switchMap((text) => {
          if (!session.dialog && !decoder.waitsFor && UNMARKED_RUNG.test(text)) decoder.beginPaste();
          const inputs$ = of(decoder.push(text));
          const { waitsFor } = decoder;
          return waitsFor
            ? concat(inputs$, timer(WAITS_MS[waitsFor]).pipe(map(() => decoder.flush())))
            : inputs$;
        }),
      )
      .subscribe((inputs) => {
        for (const input of inputs) {
          if (session.lifetime.closed) return;
          if (typeof input === "string") screen.press(input);
          else if (input.kind === "paste") screen.paste(input.text);
          else point(screen, root, input);
        }
        if (inputs.length > 0) session.redraws$.next();
      });
    return () => reading.unsubscribe();
  }, [screen, stdin, root]);
}
