import { noConstraints } from '../../constraints/merge.ts';
import { rowFabric } from '../../fabrics/rows/row-fabric.ts';
import { rowRect, type Row } from '../../model/device.ts';
import { boundsOf, overlaps, type Rect } from '../../model/geometry.ts';
import { InputError, type Message } from '../../model/messages.ts';
import { NetlistBuilder } from '../../model/netlist-builder.ts';
import { CellKind } from '../../model/netlist.ts';
import { cellBox } from '../../model/placement.ts';
import type { Imported } from '../format.ts';
import type { Source } from '../text/source.ts';
import { readNets, readNetWeights } from './nets.ts';
import { readNodes, type Nodes } from './nodes.ts';
import { sortParts, type BookshelfFiles } from './parts.ts';
import { MAX_COORDINATE, noPositions, readPositions, toPlacement, type Positions } from './positions.ts';
import { readRows } from './rows.ts';

/** N and FN; and FS and S too. Bookshelf has no quarter turns. */
const UPRIGHT = 0b0011;
const UNTURNED = 0b1111;
/** When more than this share of the cells is a few rows tall, those are standard cells and not macros. */
const MULTI_ROW_SHARE = 0.03;
const TALLEST_CELL_ROWS = 4;

/** The least power of ten that makes all the geometry whole. */
function chooseScale(lengths: readonly (readonly number[])[], files: BookshelfFiles): number {
  let scale = 1;
  let largest = 0;
  for (const list of lengths) {
    for (const length of list) {
      largest = Math.max(largest, Math.abs(length));
      while (Math.abs(length * scale - Math.round(length * scale)) > 1e-6 && scale <= MAX_COORDINATE)
        scale *= 10;
    }
  }
  if (largest * scale <= MAX_COORDINATE) return scale;
  throw new InputError({
    code: 'bookshelf.too-fine',
    file: files.nodes.name,
    text: 'The sizes, rows and fixed positions need more than nine significant digits.',
    remedy: 'Round them, or use larger units.',
  });
}

function fixedNodes(nodes: Nodes, positions: Positions, files: BookshelfFiles): number[] {
  const fixed = [...new Set([...nodes.terminals, ...positions.fixed])];
  const lost = fixed.find((node) => Number.isNaN(positions.x[node]));
  if (lost === undefined) return fixed;
  throw new InputError({
    code: 'bookshelf.unplaced-terminal',
    file: (files.pl ?? files.nodes).name,
    text: `Terminal "${nodes.names[lost]}" has no position.`,
    remedy: 'List every terminal in the .pl file.',
  });
}

function kindsOf(nodes: Nodes, positions: Positions, rows: readonly Row[]): (node: number) => CellKind {
  const rowHeight = rows.reduce((least, row) => Math.min(least, row.height), Infinity);
  const core = boundsOf(rows.map(rowRect));
  const multiRow = nodes.height.filter(
    (height) => height > rowHeight && height <= TALLEST_CELL_ROWS * rowHeight,
  );
  const tallestCell =
    rowHeight * (multiRow.length > MULTI_ROW_SHARE * nodes.names.length ? TALLEST_CELL_ROWS : 1);
  return (node) => {
    if (nodes.overlays.has(node) || positions.overlays.has(node)) return CellKind.overlay;
    const tall = nodes.height[node] > tallestCell;
    if (!nodes.terminals.has(node)) return tall ? CellKind.macro : CellKind.logic;
    const [x, y] = [positions.x[node], positions.y[node]];
    const inCore = overlaps(core, [x, y, x + nodes.width[node], y + nodes.height[node]]);
    return tall && inCore ? CellKind.macro : CellKind.port;
  };
}

function addCells(nodes: Nodes, kindOf: (node: number) => CellKind, scale: number): NetlistBuilder {
  const builder = new NetlistBuilder();
  const cell = builder.addMaster({ name: 'cell', portNames: [], orientations: UPRIGHT });
  const macro = builder.addMaster({ name: 'macro', portNames: [], orientations: UNTURNED });
  const terminal = builder.addMaster({ name: 'terminal', portNames: [], orientations: 0xff });
  nodes.names.forEach((name, node) => {
    const kind = kindOf(node);
    const master = nodes.terminals.has(node) ? terminal : kind === CellKind.macro ? macro : cell;
    builder.addCell(
      name,
      master,
      kind,
      Math.round(nodes.width[node] * scale),
      Math.round(nodes.height[node] * scale),
    );
  });
  return builder;
}

function scaledRow({ x, y, height, siteWidth, ...rest }: Row, scale: number): Row {
  const scaled = (length: number): number => Math.round(length * scale);
  return { ...rest, x: scaled(x), y: scaled(y), height: scaled(height), siteWidth: scaled(siteWidth) };
}

export function readBookshelf(sources: readonly Source[]): Imported {
  const messages: Message[] = [];
  const files = sortParts(sources, messages);
  const nodes = readNodes(files.nodes);
  const rows = readRows(files.scl);
  const positions = files.pl
    ? readPositions(files.pl, nodes.names.length, (lines) => lines.find(0, nodes.table), messages)
    : noPositions(nodes.names.length);
  const fixedList = fixedNodes(nodes, positions, files);

  const rowLengths = rows.flatMap((row) => [...rowRect(row), row.siteWidth]);
  const fixedCorners = fixedList.flatMap((node) => [positions.x[node], positions.y[node]]);
  const scale = chooseScale([nodes.width, nodes.height, rowLengths, fixedCorners], files);
  if (scale > 1) {
    const text = `The design has fractional lengths, so constraints count in units of 1/${scale}.`;
    messages.push({ severity: 'info', code: 'bookshelf.scaled', file: files.nodes.name, text });
  }

  const builder = addCells(nodes, kindsOf(nodes, positions, rows), scale);
  readNets(files.nets, { nodes, weights: readNetWeights(files.wts, nodes), scale }, builder);
  const netlist = builder.build();
  const given = toPlacement(positions, scale);
  const fixed = new Uint8Array(netlist.cellCount);
  for (const node of fixedList) fixed[node] = 1;

  const wholeRows = rows.map((row) => scaledRow(row, scale));
  const boxes: Rect[] = [
    ...wholeRows.map(rowRect),
    ...fixedList.map((node) => cellBox(netlist, given, node)),
  ];
  const fabric = rowFabric(netlist, {
    name: files.name,
    die: boundsOf(boxes),
    unit: { name: 'units', designUnits: scale },
    rows: wholeRows,
    railsMatter: false,
    tracks: [],
    manufacturingGrid: 1,
  });
  return {
    design: { name: files.name, netlist, fabric, given, fixed },
    constraints: noConstraints(),
    messages,
  };
}
