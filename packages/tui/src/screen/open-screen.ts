import { Screen, type ScreenOptions } from "./screen.js";
import { showScreen } from "./show-screen.js";

/** Shows a rack live until the user leaves. */
export async function openScreen(options: ScreenOptions): Promise<void> {
  const screen = new Screen(options);
  const { session } = screen;
  try {
    await session.run(options.rack);
    await showScreen(screen);
  } finally {
    await session.close();
  }
}
