import { Box, type BoxProps, type DOMElement, measureElement, Transform } from "ink";
import type { ReactElement } from "react";
import { useDisplay } from "./display.js";
import { useMouse } from "./mouse.js";
import { clip, type Line, type Size, slice, type Span, widthOf } from "./text.js";
import { styled } from "./tones.js";

const GIVES_WAY_FIRST = 10_000;

type Painter = (blank: string, row: number) => string;

interface DrawingProps extends BoxProps {
  /** Gets the size that Ink has given the box. Lines that are too long or too many are cut. */
  readonly draw: (size: Size) => readonly Line[];
}

/** Ink paints a new box before React attaches its ref, so its first frame has to look for it. */
function boxPaintedBy(painter: Painter, node: DOMElement): DOMElement | undefined {
  if (node.internal_transform === painter) return node.parentNode!.parentNode;
  for (const child of node.childNodes) {
    const found = child.nodeName === "#text" ? undefined : boxPaintedBy(painter, child);
    if (found) return found;
  }
  return undefined;
}

/**
 * A box of live text, which fills the room that is left unless it is given a size.
 *
 * Ink 6 keeps every string that a `Text` has ever held, so live values in one would use more memory with each
 * frame. Here Ink lays out a blank that never changes, and a `Transform` supplies the rows as they are painted.
 */
export function Drawing({ draw, ...box }: DrawingProps): ReactElement {
  const { root, size, hasColour } = useDisplay();
  let painted: Span[][] | undefined;
  const ref = useMouse(
    ({ kind, x, y }) => kind === "click" && slice(painted?.[y] ?? [], x, 1)[0]?.onClick?.(),
  );
  const painter: Painter = (_, row) => {
    // Ink paints once more as it ends. By then `draw` may be out of date, so it is called only once.
    if (!painted) {
      const { width: columns, height: rows } = measureElement(ref.current ?? boxPaintedBy(painter, root)!);
      const lines = columns > 0 && rows > 0 ? draw({ columns, rows }) : [];
      painted = lines.slice(0, rows).map((line) => clip(line, columns));
    }
    // Ink's time goes by the character, so the padding that ends a row is left out.
    return styled(painted[row] ?? [], hasColour).replace(/ +$/, " ");
  };
  const mostRows = typeof box.height === "number" ? box.height : size.rows;
  return (
    <Box ref={ref} flexGrow={1} {...box}>
      <Box position="absolute">
        <Transform transform={painter}>{" \n".repeat(mostRows)}</Transform>
      </Box>
    </Box>
  );
}

/** Rows of text in a column of boxes. They are as wide as the column. */
export function Lines({ lines }: { readonly lines: readonly Line[] }): ReactElement {
  return <Drawing height={lines.length} flexGrow={0} flexShrink={0} draw={() => lines} />;
}

/** Text in a row of boxes. It is as wide as it needs, and is cut if Ink has to shrink it. */
export function Label({ line, ...box }: BoxProps & { readonly line: Line }): ReactElement {
  return <Drawing width={widthOf(line)} height={1} flexGrow={0} {...box} draw={() => [line]} />;
}

/** One row, with a part at each end. The left part gives way. */
export function Bar({ left, right = [], ...box }: BoxProps & { left: Line; right?: Line }): ReactElement {
  return (
    <Box height={1} flexShrink={0} justifyContent="space-between" {...box}>
      <Label line={left} flexShrink={GIVES_WAY_FIRST} />
      {right.length > 0 && <Label line={right} />}
    </Box>
  );
}
