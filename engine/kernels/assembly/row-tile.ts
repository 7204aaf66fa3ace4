// A tile of a row placement, copied out so that one thread can anneal it in its own cache. Pins outside
// the tile are frozen for the round and shrink to one box for each net. Positions along a row are in sites.

import { addProduct, bothSigns, floatAt, intAt, splat } from './lanes';

@unmanaged
export class Job {
  levelCount: i32;
  /** For each level: its y, and -1 or 1 for the way up that its cells stand. */
  levels: usize;
  levelSegments: usize;
  /** For each segment: its first site, its end, and where its flags are in `admits`. */
  segments: usize;
  admits: usize;
  /** Records of `Cell`: the movers, then the cells that only hold pins. */
  cells: usize;
  moverCount: i32;
  /** Where the cells were when the round began, as `Pose`. */
  poses: usize;
  cellPinStart: usize;
  cellNets: usize;
  netPinStart: usize;
  netWeight: usize;
  /** For each pin: its cell, and its offset along x and y. */
  pins: usize;
  /** For each bin: how many more sites cells may take. 0 when density is not limited. Tiles are whole bins. */
  spare: usize;
  binColumns: i32;
  binSites: i32;
  binLevels: i32;
  tileColumns: i32;
  tileRows: i32;
  tileSites: i32;
  tileLevels: i32;
  shiftSites: i32;
  shiftLevels: i32;
  tileStart: usize;
  tileCells: usize;
  /** For each thread: a `Tile` and what it points to. */
  scratch: usize;
  scratchBytes: usize;
  mostCells: i32;
  mostPins: i32;
  reachSites: i32;
  seed: u32;
  movesPerCell: i32;
  siteWidth: f32;

  temperature: f32;
}

@unmanaged
export class Cell {
  site: i32;
  level: i32;
  width: i32;
  /** -1 when mirrored, else 1. */
  facing: f32;
  /** -1 if it may be mirrored, else 1. */
  flip: f32;
  zone: i32;
  /** In the global record: its tile and its index there. In a tile: its pins. */
  first: usize;
  end: usize;
}

export const CELL_BYTES: usize = 32;
/** A pose is a centre and a sign for each axis. */
export const POSE_BYTES: usize = 16;
/** A cell's pin in a tile: its offset in both signs, the address of its slot, and that of its net. */
export const PIN_BYTES: usize = 32;
/** A net in a tile: its cost, its weight, and the end of its slots, which follow in blocks of four. */
export const NET_HEADER_BYTES: usize = 16;
export const BLOCK_BYTES: usize = 64;

export const EMPTY: i32 = -1;
export const BLOCKED: i32 = -2;
/** Each row of a tile has this many blocked sites at either end. */
export const MARGIN = 1;

@unmanaged
export class Tile {
  firstSite: i32;
  firstLevel: i32;
  levelCount: i32;
  stride: i32;
  cellCount: i32;
  cells: usize;
  /** For each site: the index of the cell on it, EMPTY or BLOCKED. */
  owners: usize;
  /** For each site: its segment. */
  segments: usize;

  pins: usize;
  nets: usize;
  /** The nets taken so far, open addressed. */
  netTable: usize;
  undo: usize;
}

export function cellAt(cells: usize, index: i32): Cell {
  return changetype<Cell>(cells + index * CELL_BYTES);
}

export function siteAddress(grid: usize, tile: Tile, level: i32, site: i32): usize {
  return grid + ((level * tile.stride + site) << 2);
}

export function fillSites(grid: usize, tile: Tile, level: i32, from: i32, to: i32, value: i32): void {
  const end = siteAddress(grid, tile, level, to);
  for (let at = siteAddress(grid, tile, level, from); at < end; at += 4) store<i32>(at, value);
}

export function binAddress(job: Job, tile: Tile, level: i32, site: i32): usize {
  const bin =
    ((tile.firstLevel + level) / job.binLevels) * job.binColumns + (tile.firstSite + site) / job.binSites;
  return job.spare + (bin << 2);
}

/** From a global site and level. */
export function poseOf(job: Job, site: i32, level: i32, width: i32, facing: f32): v128 {
  const x = (f32(site) + f32(width) * 0.5) * job.siteWidth;
  return f32x4(x, floatAt(job.levels, level * 2), facing, floatAt(job.levels, level * 2 + 1));
}

/** A pin's position in both signs, from its offset in both signs. */
export function placePin(pose: v128, offset: v128): v128 {
  return addProduct(bothSigns(pose), offset, v128.shuffle<f32>(pose, pose, 2, 3, 2, 3));
}

export function netCost(net: usize): f32 {
  let box = splat(-f32.MAX_VALUE);
  const end = load<usize>(net, 8);
  let block = net + NET_HEADER_BYTES;
  do {
    const lower = f32x4.pmax(v128.load(block), v128.load(block, 16));
    box = f32x4.pmax(box, f32x4.pmax(lower, f32x4.pmax(v128.load(block, 32), v128.load(block, 48))));
    block += BLOCK_BYTES;
  } while (block < end);
  const spans = f32x4.add(box, v128.shuffle<f32>(box, box, 2, 3, 0, 1));
  return (f32x4.extract_lane(spans, 0) + f32x4.extract_lane(spans, 1)) * load<f32>(net, 4);
}

function netTableMask(job: Job): i32 {
  return (1 << (33 - clz(job.mostPins))) - 1;
}

function layOut(job: Job, at: usize, index: i32): Tile {
  const tile = changetype<Tile>(at);
  const firstLevel = (index / job.tileColumns) * job.tileLevels - job.shiftLevels;
  tile.firstSite = (index % job.tileColumns) * job.tileSites - job.shiftSites - MARGIN;
  tile.firstLevel = max(0, firstLevel);
  tile.levelCount = min(job.levelCount, firstLevel + job.tileLevels) - tile.firstLevel;
  tile.stride = job.tileSites + 2 * MARGIN;

  const gridBytes: usize = ((tile.stride * job.tileLevels + 15) & ~15) << 2;
  tile.cells = at + 64;
  tile.owners = tile.cells + job.mostCells * CELL_BYTES;
  tile.segments = tile.owners + gridBytes;
  tile.netTable = tile.segments + gridBytes;
  tile.pins = tile.netTable + ((netTableMask(job) + 1) << 2);
  tile.undo = tile.pins + job.mostPins * PIN_BYTES;
  tile.nets = tile.undo + job.mostPins * PIN_BYTES;
  return tile;
}

function drawSegments(job: Job, tile: Tile): void {
  for (let level = 0; level < tile.levelCount; level++) {
    fillSites(tile.owners, tile, level, 0, tile.stride, BLOCKED);
    const end = intAt(job.levelSegments, tile.firstLevel + level + 1);
    for (let segment = intAt(job.levelSegments, tile.firstLevel + level); segment < end; segment++) {
      const from = max(MARGIN, intAt(job.segments, segment * 3) - tile.firstSite);
      const to = min(tile.stride - MARGIN, intAt(job.segments, segment * 3 + 1) - tile.firstSite);
      if (from >= to) continue;
      fillSites(tile.owners, tile, level, from, to, EMPTY);
      fillSites(tile.segments, tile, level, from, to, segment);
    }
  }
}

/** Cells that cross the tile's edge, or that there is no memory for, are blocked in. */
function takeCells(job: Job, tile: Tile, index: i32): void {
  let count = 0;
  let pins = 0;
  for (let at = intAt(job.tileStart, index); at < intAt(job.tileStart, index + 1); at++) {
    const id = intAt(job.tileCells, at);
    const pose = job.poses + id * POSE_BYTES;
    const global = cellAt(job.cells, id);
    const own = global.first === index;
    // Another thread may be reading a cell that crosses the edge, but none moves it.
    const site = global.site - tile.firstSite;
    const level = global.level - tile.firstLevel;
    const pinCount = intAt(job.cellPinStart, id + 1) - intAt(job.cellPinStart, id);
    if (!own || count === job.mostCells || pins + pinCount > job.mostPins) {
      fillSites(tile.owners, tile, level, max(0, site), min(tile.stride, site + global.width), BLOCKED);
      if (own) global.end = <usize>-1;
      continue;
    }
    const cell = cellAt(tile.cells, count);
    cell.site = site;
    cell.level = level;
    cell.width = global.width;
    cell.facing = load<f32>(pose, 8);
    cell.flip = global.flip;
    cell.zone = global.zone;
    cell.first = cell.end = tile.pins + pins * PIN_BYTES;
    fillSites(tile.owners, tile, level, site, site + cell.width, count);
    global.end = count++;
    pins += pinCount;
  }
  tile.cellCount = count;
}

/** Gives where the next net may start. */
function takeNet(job: Job, tile: Tile, index: i32, id: i32, net: usize): usize {
  const nowhere = splat(-f32.MAX_VALUE);
  let outside = nowhere;
  let slot = net + NET_HEADER_BYTES + 16;
  const end = job.pins + intAt(job.netPinStart, id + 1) * 12;
  for (let pin = job.pins + intAt(job.netPinStart, id) * 12; pin < end; pin += 12) {
    const global = cellAt(job.cells, load<i32>(pin));
    const offset = bothSigns(v128.load64_zero(pin, 4));
    const position = placePin(v128.load(job.poses + load<i32>(pin) * POSE_BYTES), offset);
    if (global.first !== index || <i32>global.end < 0) {
      outside = f32x4.pmax(outside, position);
      continue;
    }
    const cell = cellAt(tile.cells, <i32>global.end);
    v128.store(cell.end, offset);
    store<usize>(cell.end, slot, 16);
    store<usize>(cell.end, net, 20);
    cell.end += PIN_BYTES;
    v128.store(slot, position);
    slot += 16;
  }
  v128.store(net, outside, NET_HEADER_BYTES);
  for (; (slot - net - NET_HEADER_BYTES) % BLOCK_BYTES !== 0; slot += 16) v128.store(slot, nowhere);
  store<f32>(net, floatAt(job.netWeight, id), 4);
  store<usize>(net, slot, 8);
  store<f32>(net, netCost(net));
  return slot;
}

function takeNets(job: Job, tile: Tile, index: i32): void {
  const mask = netTableMask(job);
  memory.fill(tile.netTable, 0xff, (mask + 1) << 2);
  let next = tile.nets;
  for (let at = intAt(job.tileStart, index); at < intAt(job.tileStart, index + 1); at++) {
    const id = intAt(job.tileCells, at);
    const global = cellAt(job.cells, id);
    if (global.first !== index || <i32>global.end < 0) continue;
    for (let pin = intAt(job.cellPinStart, id); pin < intAt(job.cellPinStart, id + 1); pin++) {
      const net = intAt(job.cellNets, pin);
      let entry = ((net * 0x9e3779b1) >>> 12) & mask;
      while (intAt(tile.netTable, entry) >= 0 && intAt(tile.netTable, entry) !== net)
        entry = (entry + 1) & mask;
      if (intAt(tile.netTable, entry) === net) continue;
      store<i32>(tile.netTable + (entry << 2), net);
      next = takeNet(job, tile, index, net, next);
    }
  }
}

export function copyOut(job: Job, scratch: usize, index: i32): Tile {
  const tile = layOut(job, scratch, index);
  drawSegments(job, tile);
  takeCells(job, tile, index);
  takeNets(job, tile, index);

  return tile;
}

export function copyBack(job: Job, tile: Tile, index: i32): void {
  for (let at = intAt(job.tileStart, index); at < intAt(job.tileStart, index + 1); at++) {
    const global = cellAt(job.cells, intAt(job.tileCells, at));
    if (global.first !== index || <i32>global.end < 0) continue;
    const cell = cellAt(tile.cells, <i32>global.end);
    global.site = cell.site + tile.firstSite;
    global.level = cell.level + tile.firstLevel;
    global.facing = cell.facing;
  }
}
