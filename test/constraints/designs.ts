import { readdirSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { noConstraints } from '../../engine/constraints/merge.ts';
import { resolveConstraints } from '../../engine/constraints/resolve.ts';
import { constraintsSchema } from '../../engine/constraints/schema.ts';
import { rowFabric } from '../../engine/fabrics/rows/row-fabric.ts';
import { readDesign } from '../../engine/formats/read.ts';
import { toSource } from '../../engine/formats/text/source.ts';
import { NetlistBuilder } from '../../engine/model/netlist-builder.ts';
import { CellKind, Direction, findCell } from '../../engine/model/netlist.ts';
import { orientationCode } from '../../engine/model/orientation.ts';
import { emptyPlacement } from '../../engine/model/placement.ts';

export const constraintsOf = (parts = {}) => constraintsSchema.parse({ version: 1, ...parts });
export const resolved = (design, parts) => resolveConstraints(design, constraintsOf(parts));
export const namesOf = (design, cells) => Array.from(cells, (cell) => design.netlist.cellNames[cell]);

/** `cells` maps names to `{ width, height, kind, type }`; each net lists `cell` or `cell:PORT`, its driver first. */
export function netlistOf(cells, nets = {}) {
  const builder = new NetlistBuilder();
  const portNames = ['A', 'Y', 'CK', 'D'];
  const masters = new Map();
  const ids = new Map();
  for (const [name, { width = 4, height = 10, kind = 'logic', type = kind }] of Object.entries(cells)) {
    if (!masters.has(type))
      masters.set(type, builder.addMaster({ name: type, portNames, orientations: 0b1111 }));
    ids.set(name, builder.addCell(name, masters.get(type), CellKind[kind], width, height));
  }
  for (const [name, pins] of Object.entries(nets)) {
    builder.addNet(name);
    pins.forEach((pin, index) => {
      const [cell, port = index === 0 ? 'Y' : 'A'] = pin.split(':');
      builder.addPin(
        ids.get(cell),
        portNames.indexOf(port),
        index === 0 ? Direction.output : Direction.input,
      );
    });
  }
  return builder.build();
}

/** Positions are `[x, y]`, then an orientation's name or a slot. */
export function placementOf(netlist, positions) {
  const placement = emptyPlacement(netlist.cellCount);
  for (const [name, [x, y, detail = 0]] of Object.entries(positions)) {
    const cell = findCell(netlist, name);
    [placement.x[cell], placement.y[cell]] = [x, y];
    if (typeof detail === 'string') placement.orientation[cell] = orientationCode(detail);
    else placement.slot[cell] = detail;
  }
  return placement;
}

function designOn(fabric, netlist, fixedAt) {
  const fixed = Uint8Array.from(netlist.cellNames, (name) => Number(name in fixedAt));
  return { name: 'test', netlist, fabric, given: placementOf(netlist, fixedAt), fixed };
}

/** A core of 100 by 100: ten rows of fifty sites. With rails, odd rows are upside down. */
export function smallRowDesign(cells, { nets, fixedAt = {}, railsMatter = false } = {}) {
  const netlist = netlistOf(cells, nets);
  const rows = Array.from({ length: 10 }, (_, row) => ({
    x: 0,
    y: 10 * row,
    height: 10,
    siteWidth: 2,
    siteCount: 50,
    orientation: 2 * (row % 2),
  }));
  const chip = {
    name: 'chip',
    die: [-10, -10, 110, 110],
    unit: { name: 'units', designUnits: 1 },
    tracks: [],
    manufacturingGrid: 1,
  };
  return designOn(rowFabric(netlist, { ...chip, rows, railsMatter }), netlist, fixedAt);
}

/** Six columns of eight: two logic slots a site, but in column 3 a RAM on every other row. `chain` stands upright. */
export function smallSiteDesign(logic, rams, chain = []) {
  const unit = { width: 1, height: 1 };
  const netlist = netlistOf(
    Object.fromEntries([
      ...logic.map((name) => [name, unit]),
      ...rams.map((name) => [name, { ...unit, kind: 'macro' }]),
    ]),
  );
  const resource = Uint8Array.from(netlist.cellKind);
  const siteAt = Int8Array.from({ length: 48 }, (_, at) => (at % 6 !== 3 ? 0 : at % 12 === 3 ? 1 : -1));
  const siteTypes = [
    { name: 'slice', width: 1, height: 1, capacity: [2, 0] },
    { name: 'ram', width: 1, height: 2, capacity: [0, 1] },
  ];
  const device = {
    name: 'grid',
    die: [0, 0, 6, 8],
    core: [0, 0, 6, 8],
    unit: { name: 'sites', designUnits: 1 },
    lengthWeight: { x: 1, y: 1 },
    resources: ['logic', 'RAM'].map((name) => ({ name, spreads: true })),
    layout: { type: 'sites', columns: 6, rows: 8, siteTypes, siteAt },
  };
  const cells = Int32Array.from(chain, (name) => findCell(netlist, name));
  const groups =
    chain.length > 0
      ? [{ name: 'adder', cells, sitesAbove: cells.map((_, at) => at), slots: new Uint8Array(cells.length) }]
      : [];
  const demand = [0, 1].map((index) => Float64Array.from(resource, (own) => Number(own === index)));
  return designOn(
    { kind: 'island', architecture: { clusterInputs: 8 }, device, needs: { resource, demand }, groups },
    netlist,
    {},
  );
}

/** Reads files named from the project's root, or absolutely. */
export function readFiles(paths) {
  return readDesign(
    paths.map((path) => toSource(path, readFileSync(new URL(path, new URL('../../', import.meta.url))))),
  );
}

export async function readSample(name) {
  const folder = `resources/samples/${name}/`;
  const { inputs, constraints = [] } = JSON.parse(
    readFileSync(new URL(`../../${folder}sample.json`, import.meta.url)),
  );
  return readFiles([...inputs, ...constraints].map((file) => folder + file));
}

export const unconstrained = (design) => ({ design, constraints: noConstraints() });

/** Reads the Bookshelf, contest or LEF/DEF design in a folder. */
export function readFolder(folder) {
  const files = readdirSync(folder).filter((file) => /\.(nodes|nets|pl|scl|lib|lef|def)$/.test(file));
  return readFiles(files.map((file) => resolve(folder, file)));
}
