import type { Design } from '../../model/design.ts';
import { NONE } from '../../model/ids.ts';
import type { Message } from '../../model/messages.ts';
import { findCell } from '../../model/netlist.ts';
import { orientationCode } from '../../model/orientation.ts';
import { emptyPlacement, type Placement } from '../../model/placement.ts';
import type { LineScanner } from '../text/line-scanner.ts';
import type { Source } from '../text/source.ts';
import { BookshelfScanner } from './scanning.ts';

/** Sums of two coordinates must still fit 32 bits. */
export const MAX_COORDINATE = 2 ** 30 - 1;

/** A .pl file, in its own units. `x` is NaN for a node that it does not list. */
export interface Positions {
  readonly x: Float64Array;
  readonly y: Float64Array;
  readonly orientation: Uint8Array;
  readonly fixed: Set<number>;
  readonly overlays: Set<number>;
}

export function noPositions(nodeCount: number): Positions {
  return {
    x: new Float64Array(nodeCount).fill(NaN),
    y: new Float64Array(nodeCount),
    orientation: new Uint8Array(nodeCount),
    fixed: new Set(),
    overlays: new Set(),
  };
}

function readMarks(lines: LineScanner, node: number, positions: Positions): void {
  for (let at = 3; at < lines.count; at++) {
    if (lines.is(at, 'n')) continue;
    const word = lines.word(at).replace(/^:/, '').toUpperCase();
    if (orientationCode(word) >= 0) positions.orientation[node] = orientationCode(word);
    else if (word === '/FIXED' || word === '/FIXED_NI') positions.fixed.add(node);
    else {
      const text = `Node "${lines.word(0)}" is marked "${lines.word(at)}".`;
      throw lines.error(
        'unknown-mark',
        text,
        'Write an orientation such as N or FS, then /FIXED if it is fixed.',
      );
    }
    if (word === '/FIXED_NI') positions.overlays.add(node);
  }
}

export function readPositions(
  source: Source,
  nodeCount: number,
  nodeOn: (lines: LineScanner) => number,
  messages: Message[],
): Positions {
  const positions = noPositions(nodeCount);
  const lines = new BookshelfScanner(source);
  let firstUnknown: { name: string; line: number } | undefined;
  let unknown = 0;
  while (lines.next()) {
    const node = nodeOn(lines);
    const x = lines.number(1, 'the x');
    const y = lines.number(2, 'the y');
    if (Math.max(Math.abs(x), Math.abs(y)) > MAX_COORDINATE) {
      throw lines.error(
        'far-away',
        `Node "${lines.word(0)}" lies beyond ±${MAX_COORDINATE}.`,
        'Use larger units.',
      );
    }
    if (node === NONE) {
      firstUnknown ??= { name: lines.word(0), line: lines.line };
      unknown++;
      continue;
    }
    positions.x[node] = x;
    positions.y[node] = y;
    readMarks(lines, node, positions);
  }
  if (firstUnknown) {
    messages.push({
      severity: 'warning',
      code: 'bookshelf.unknown-placed',
      file: source.name,
      line: firstUnknown.line,
      text: `"${firstUnknown.name}" is not in the design${unknown > 1 ? `, nor are ${unknown - 1} more` : ''}.`,
      remedy: 'Check that the placement belongs to this netlist.',
    });
  }
  return positions;
}

export function toPlacement(positions: Positions, scale: number): Placement {
  const placement = emptyPlacement(positions.x.length);
  const scaled = (value: number): number =>
    Math.max(-MAX_COORDINATE, Math.min(MAX_COORDINATE, Math.round(value * scale)));
  for (let cell = 0; cell < positions.x.length; cell++) {
    if (Number.isNaN(positions.x[cell])) continue;
    placement.x[cell] = scaled(positions.x[cell]);
    placement.y[cell] = scaled(positions.y[cell]);
  }
  placement.orientation.set(positions.orientation);
  return placement;
}

export function readBookshelfPlacement(
  source: Source,
  { netlist, fabric }: Design,
): { placement: Placement; messages: Message[] } {
  const messages: Message[] = [];
  const positions = readPositions(
    source,
    netlist.cellCount,
    (lines) => findCell(netlist, lines.word(0)),
    messages,
  );
  return { placement: toPlacement(positions, fabric.device.unit.designUnits), messages };
}
