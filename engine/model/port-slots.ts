import type { Device, RowLayout, Tracks } from './device.ts';
import { clamp, type Point } from './geometry.ts';
import { snapDown, snapUp, type AxisGrid } from './macro-grid.ts';

/** Ports take every second track, which leaves room for a via beside each. */
const TRACKS_PER_PORT = 2;
/** Slots are thinned out along an edge that would have more. */
const MAX_SLOTS_PER_EDGE = 50_000;

/** A stretch of the die's boundary. Together they run anticlockwise. */
export interface DieEdge {
  readonly from: Point;
  readonly to: Point;
  readonly side: 'bottom' | 'right' | 'top' | 'left';
}

export const axisAlong = ({ side }: DieEdge): 'x' | 'y' => (side === 'bottom' || side === 'top' ? 'x' : 'y');

export function dieEdges({ die: [x0, y0, x1, y1], outline }: Device): DieEdge[] {
  // prettier-ignore
  const corners = (outline ?? [[x0, y0], [x1, y0], [x1, y1], [x0, y1]]).map(([x, y]) => ({ x, y }));
  const after = (index: number): Point => corners[(index + 1) % corners.length];
  const turning = corners.reduce((sum, { x, y }, index) => sum + x * after(index).y - y * after(index).x, 0);
  if (turning < 0) corners.reverse();
  return corners.flatMap((from, index): DieEdge[] => {
    const to = after(index);
    if (from.y === to.y && from.x !== to.x) return [{ from, to, side: from.x < to.x ? 'bottom' : 'top' }];
    if (from.x === to.x && from.y !== to.y) return [{ from, to, side: from.y < to.y ? 'right' : 'left' }];
    return [];
  });
}

export function nearestEdge(edges: readonly DieEdge[], x: number, y: number): DieEdge {
  const gap = (at: number, a: number, b: number): number =>
    Math.abs(at - clamp(at, Math.min(a, b), Math.max(a, b)));
  const distance = ({ from, to }: DieEdge): number => gap(x, from.x, to.x) + gap(y, from.y, to.y);
  return edges.reduce((best, edge) => (distance(edge) < distance(best) ? edge : best));
}

/** The tracks for ports along an axis: the second layer that runs that way, since cells crowd the first. */
export function portTracks({ tracks }: RowLayout, axis: 'x' | 'y'): Tracks | undefined {
  const candidates = tracks.filter((lines) => lines.axis === axis);
  return candidates.find((lines) => lines.layer !== candidates[0].layer) ?? candidates.at(0);
}

/** Ports stand on the first track inside the edge, where a router's grid can reach them, if one is near. */
function portLine(edge: DieEdge, layout: RowLayout): number {
  const across = axisAlong(edge) === 'x' ? 'y' : 'x';
  const boundary = edge.from[across];
  const tracks = layout.tracks.find((lines) => lines.axis === across);
  if (!tracks) return boundary;
  const snapInwards = edge.side === 'bottom' || edge.side === 'left' ? snapUp : snapDown;
  const line = snapInwards({ origin: tracks.start, step: tracks.step }, boundary);
  return Math.abs(line - boundary) < layout.rows[0].height ? line : boundary;
}

function slotsAlong(
  edge: DieEdge,
  layout: RowLayout,
  taken: readonly Point[],
  tracksPerPort: number,
): Point[] {
  const axis = axisAlong(edge);
  const across = axis === 'x' ? 'y' : 'x';
  const tracks = portTracks(layout, axis);
  const [row] = layout.rows;
  const [near, far] = [edge.from[axis], edge.to[axis]].sort((a, b) => a - b);
  const pitch = tracks?.step ?? row.siteWidth;
  const step = pitch * Math.max(tracksPerPort, Math.ceil((far - near) / pitch / MAX_SLOTS_PER_EDGE));
  const grid: AxisGrid = { origin: tracks?.start ?? row[axis], step };

  const blocked = new Set<number>();
  for (const port of taken) {
    const onEdge = Math.abs(port[across] - edge.from[across]) <= Math.max(step, row.height);
    if (onEdge) blocked.add(snapDown(grid, port[axis])).add(snapUp(grid, port[axis]));
  }
  const first = snapUp(grid, Math.max(near + step, tracks?.start ?? near));
  const last = Math.min(far - step, tracks ? tracks.start + (tracks.count - 1) * pitch : far);
  const line = portLine(edge, layout);
  const slots: Point[] = [];
  for (let at = first; at <= last; at += step) {
    if (!blocked.has(at)) slots.push(axis === 'x' ? { x: at, y: line } : { x: line, y: at });
  }
  return edge.from[axis] < edge.to[axis] ? slots : slots.reverse();
}

/** Where a free port may lie, in order round the die, leaving room around the ports that are `taken`. */
export function portSlots(device: Device, taken: readonly Point[], tracksPerPort = TRACKS_PER_PORT): Point[] {
  const { layout } = device;
  if (layout.type !== 'rows') return [];
  return dieEdges(device).flatMap((edge) => slotsAlong(edge, layout, taken, tracksPerPort));
}

/** The free slot nearest to a point, for a port that is being dragged. */
export function snapPort(
  device: Device,
  x: number,
  y: number,
  taken: readonly Point[] = [],
): Point | undefined {
  let best: Point | undefined;
  let least = Infinity;
  for (const slot of portSlots(device, taken)) {
    const distance = (slot.x - x) ** 2 + (slot.y - y) ** 2;
    if (distance < least) [best, least] = [slot, distance];
  }
  return best;
}
