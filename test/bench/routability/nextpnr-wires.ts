import { readFileSync } from 'node:fs';
import { mean } from '../measure.ts';

/**
 * By tile: how many wires of a routed nextpnr JSON carry a signal to, from or over it. A wire is used from the tile of
 * the switch that drives it to those of the switches that it feeds. The global networks are left out.
 */
export function usedWires(file, columns, rows) {
  const used = new Float32Array(columns * rows);
  const [{ netnames }] = Object.values(JSON.parse(readFileSync(file, 'utf8')).modules);
  for (const routing of new Set(Object.values(netnames).map(({ attributes }) => attributes.ROUTING ?? ''))) {
    if (routing.includes('glb_netwk')) continue;
    const fields = routing.split(';');
    const tilesOf = new Map();
    const touch = (wire, tile) => tilesOf.set(wire, [...(tilesOf.get(wire) ?? []), tile]);
    for (let at = 0; at + 1 < fields.length; at += 3) {
      const [wire, pip] = [fields[at], fields[at + 1]];
      const [, x, y] = /^X(\d+)\/Y(\d+)/.exec(pip || wire).map(Number);
      touch(wire, [x, y]);
      const source = /\/(\d+)\.(\d+)\.(.+)\.->\./.exec(pip);
      if (source) touch(`X${source[1]}/Y${source[2]}/${source[3]}`, [x, y]);
    }
    for (const tiles of tilesOf.values()) {
      const [xs, ys] = [0, 1].map((axis) => tiles.map((tile) => tile[axis]));
      const [x0, y0, x1, y1] = [Math.min(...xs), Math.min(...ys), Math.max(...xs), Math.max(...ys)];
      if (x0 === x1 && y0 === y1) continue;
      for (let y = y0; y <= y1; y++) for (let x = x0; x <= x1; x++) used[y * columns + x]++;
    }
  }
  return used;
}

export function correlation(one, other) {
  const [a, b] = [one, other].map((values) => {
    const centre = mean(values);
    return values.map((value) => value - centre);
  });
  const product = (left, right) => mean(left.map((value, index) => value * right[index]));
  return product(a, b) / Math.sqrt(product(a, a) * product(b, b));
}
