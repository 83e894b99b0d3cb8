import { Box, type BoxProps } from "ink";
import type { ReactElement, ReactNode } from "react";
import { useDisplay } from "./display.js";
import { Bar } from "./drawing.js";
import { useMouse } from "./mouse.js";
import { type Line, span, type Tone, widthOf } from "./text.js";
import { STYLES } from "./tones.js";

/** In a window narrower than this, the data grid and the ladder need the columns that a border would take. */
const LEAST_COLUMNS_FOR_SIDES = 99;

interface PanelProps extends BoxProps {
  /** These four are set into the border, at its corners. */
  readonly title: Line | string;
  readonly note?: Line | string;
  readonly foot?: Line;
  readonly footNote?: string;
  readonly tone?: Tone;
  /** It keeps its sides in a narrow window too. */
  readonly isBoxed?: boolean;
  readonly onClick?: (() => void) | undefined;
  readonly children?: ReactNode;
}

function inset(text: Line | string, tone: Tone): Line {
  const line = typeof text === "string" ? [span(text, tone)] : text;
  return widthOf(line) === 0 ? [] : [" ", ...line, " "];
}

/** A column of boxes, in a border that has a title. */
export function Panel(props: PanelProps): ReactElement {
  const {
    title,
    note = "",
    foot = [],
    footNote = "",
    tone = "dim",
    isBoxed,
    onClick,
    children,
    ...box
  } = props;
  const { size, hasColour } = useDisplay();
  const ref = useMouse(({ kind }) => kind === "click" && onClick?.());
  const hasSides = isBoxed === true || size.columns >= LEAST_COLUMNS_FOR_SIDES;
  const [footLeft, footRight] = [inset(foot, "plain"), inset(footNote, "dim")];
  const hasFoot = footLeft.length + footRight.length > 0;
  return (
    <Box
      ref={ref}
      flexDirection="column"
      flexGrow={1}
      borderStyle="round"
      borderLeft={hasSides}
      borderRight={hasSides}
      borderBottom={hasSides || hasFoot}
      borderColor={hasColour ? STYLES[tone].colour : undefined}
      borderDimColor={tone === "dim"}
      {...box}
    >
      <Bar marginTop={-1} paddingX={1} left={inset(title, "strong")} right={inset(note, "dim")} />
      <Box flexDirection="column" flexGrow={1}>
        {children}
      </Box>
      {hasFoot && <Bar marginBottom={-1} paddingX={1} left={footLeft} right={footRight} />}
    </Box>
  );
}
