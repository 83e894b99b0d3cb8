import { Box, type DOMElement } from "ink";
import { type ReactElement, useState } from "react";
import { DisplayContext, type Key, type Size } from "../widgets/index.js";
import { Frame } from "./frame.js";
import type { Screen } from "./screen.js";
import { useTerminalInput } from "./use-input.js";

export interface AppProps {
  readonly screen: Screen;
  readonly window: Size;
  readonly hasColour: boolean;
}

/** The screen in a window of some size. It draws again only when its parent does. */
export function App({ screen, window, hasColour }: AppProps): ReactElement {
  const [root, setRoot] = useState<DOMElement | null>(null);
  useTerminalInput(screen, root);
  // Ink clears a window that it fills to the last row, which flickers. Its erasing would also take the last column.
  const size = { columns: Math.max(1, window.columns - 1), rows: Math.max(1, window.rows - 1) };
  const press = (key: Key): void => screen.press(key);
  return (
    <Box ref={setRoot} flexDirection="column" width={size.columns} height={size.rows}>
      {root && (
        <DisplayContext value={{ root, size, hasColour, press }}>
          <Frame screen={screen} />
        </DisplayContext>
      )}
    </Box>
  );
}
