import { knownPoints } from "../session/known-points.js";
import { Screen, type ScreenOptions } from "./screen.js";
import { showScreen } from "./show-screen.js";

/** Shows a rack live until the user leaves. */
export async function openScreen(options: ScreenOptions): Promise<void> {
  const screen = new Screen(options);
  const { session } = screen;
  try {
    await session.run(options.rack);
    // The program's cross-reference and its list of names are made when first used, which would delay a key.
    knownPoints(session.rack, false);
    await showScreen(screen);
  } finally {
    await session.close();
  }
}
