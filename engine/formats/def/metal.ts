import type { MetalStack, Obstruction } from '../../fabrics/rows/routing-supply.ts';
import { grown, type Rect } from '../../model/geometry.ts';
import type { Library, RoutingLayer, Shape } from '../lef/library.ts';
import type { LibraryCell } from '../lef/masters.ts';
import type { Tokens } from '../lef/tokens.ts';
import type { Corner, DefFile } from './def-file.ts';
import { openSection } from './read-file.ts';
import { boundsOfCorners, readCorners } from './statements.ts';

/** Typical of thin metal, for a LEF that gives none: Ω and pF a micron. */
export const DEFAULT_WIRE = { resistance: 2, capacitance: 1.5e-4 };
const WIRE_STARTS = ['ROUTED', 'FIXED', 'COVER', 'NEW'];

/** The lowest layer is left out where there are more than two, because cells fill it. */
function signalLayers({ layers }: Library): RoutingLayer[] {
  return [...layers.values()].slice(layers.size > 2 ? 1 : 0);
}

/** The mean of the two lowest signal layers, where most short wires run. Ω and pF a micron; 0 if unknown. */
export function typicalWire(library: Library): typeof DEFAULT_WIRE {
  const mean = (figure: 'resistance' | 'capacitance'): number => {
    const known = signalLayers(library)
      .map((layer) => layer[figure])
      .filter((value) => value > 0)
      .slice(0, 2);
    return known.reduce((sum, value) => sum + value / known.length, 0);
  };
  return { resistance: mean('resistance'), capacitance: mean('capacitance') };
}

/** The wires of SPECIALNETS. Vias are small, and are passed over. */
function* powerWires(tokens: Tokens): Generator<Shape> {
  let [layer, half] = ['', 0];
  let last: Corner | undefined;
  let wiring = false;
  while (!tokens.is('END')) {
    if (WIRE_STARTS.some((word) => tokens.accept(word))) {
      layer = tokens.text;
      wiring = !tokens.is('+');
      tokens.skip();
      wiring &&= tokens.atNumber();
      [half, last] = [wiring ? tokens.number() / 2 : 0, undefined];
    } else if (wiring && tokens.is('(')) {
      for (const corner of readCorners(tokens, last)) {
        if (last)
          yield {
            layer,
            rect: grown(boundsOfCorners([last, corner]), {
              left: half,
              bottom: half,
              right: half,
              top: half,
            }),
          };
        last = corner;
      }
    } else {
      if (tokens.is(';') || tokens.is('RECT') || tokens.is('POLYGON')) wiring = false;
      tokens.skip();
    }
  }
}

/** Undefined if the LEF files have no routing layers. */
export function metalStack(
  def: DefFile,
  library: Library,
  masters: readonly LibraryCell[],
  units: number,
): MetalStack | undefined {
  const layers = signalLayers(library);
  if (layers.length === 0) return undefined;
  const indexOf = new Map(layers.map((layer, index) => [layer.name, index]));
  const onSignalLayers = (shapes: readonly Shape[]): Obstruction[] =>
    shapes.flatMap(({ layer: name, rect }) => {
      const layer = indexOf.get(name);
      return layer === undefined ? [] : [{ layer, rect }];
    });
  const pitchOf = ({ name, axis, pitch }: RoutingLayer): number => {
    const patterns = def.tracks.filter((tracks) => tracks.layer === name && tracks.axis === axis);
    const density = patterns.reduce((sum, tracks) => sum + 1 / tracks.step, 0);
    return Math.max(1, density > 0 ? 1 / density : pitch[axis] * units);
  };
  const special = openSection(def, 'SPECIALNETS');
  const blockages = def.blockages.flatMap(({ layer, blocks, rects }) =>
    layer && blocks ? rects.map((rect) => ({ layer, rect })) : [],
  );
  return {
    layers: layers.map((layer) => ({ axis: layer.axis, pitch: pitchOf(layer) })),
    obstructions: onSignalLayers([...blockages, ...(special ? powerWires(special) : [])]),
    masterObstructions: masters.map(({ macro, width, height }) => {
      const fromCentre = ([x0, y0, x1, y1]: Rect): Rect => [
        x0 * units - width / 2,
        y0 * units - height / 2,
        x1 * units - width / 2,
        y1 * units - height / 2,
      ];
      const shapes = macro.obstructions.map(({ layer, rect }) => ({ layer, rect: fromCentre(rect) }));
      return shapes.length > 0 ? onSignalLayers(shapes) : undefined;
    }),
  };
}
