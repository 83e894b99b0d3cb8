import {
  characterMs,
  type Command,
  commandRange,
  Enable,
  MAX_FRAME_BYTES,
  type PortConfig,
} from "@mvi71/module";

/** The ladder keeps 15 bits of a counter, so that subtracting two readings never overflows. */
export const COUNTER_MASK = 32_767;
/** A request and its reply together hold this many bytes besides their data, at most. */
const FRAMING_BYTES = 17;

/** A master port, as the rungs that follow its progress see it. */
export interface WatchedPort {
  readonly number: 1 | 2;
  readonly config: PortConfig;
  readonly commands: readonly Command[];
  /** The ladder's copy of its Command List Responses. */
  readonly responses: string;
}

/** The commands that the port sends by itself, in every pass in which they are due. */
export function polledCommands({ commands }: Pick<WatchedPort, "commands">): Command[] {
  return commands.filter(({ enable }) => enable === Enable.continuous);
}

/** A condition that is true once the port has had `count` answers since `mark` was copied from its counter. */
export function answersSince({ responses }: WatchedPort, mark: string, count: number): string {
  return `CMP ( ( ${responses} - ${mark} ) AND ${COUNTER_MASK} ) >= ${count}`;
}

/** The longest that the port can take over these commands, which is when every try of each runs to its timeout. */
export function longestMs({ config }: WatchedPort, commands: readonly Command[]): number {
  const { settings, retryCount, responseTimeoutMs, rtsOnMs, rtsOffMs, minCommandDelayMs } = config;
  const byteMs = settings ? characterMs(settings) * (settings.protocol === "ascii" ? 2 : 1) : 0;
  const tries = Math.max(0, retryCount) + 1;
  return commands.reduce((sum, command) => {
    const bytes = Math.min(MAX_FRAME_BYTES, FRAMING_BYTES + 2 * commandRange(command).count);
    return sum + minCommandDelayMs + tries * (rtsOnMs + rtsOffMs + responseTimeoutMs + bytes * byteMs);
  }, 0);
}
