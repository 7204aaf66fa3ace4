import { NONE } from '../../model/ids.ts';
import type { NetlistBuilder } from '../../model/netlist-builder.ts';
import { Direction } from '../../model/netlist.ts';
import type { Source } from '../text/source.ts';
import type { Nodes } from './nodes.ts';
import { BookshelfScanner } from './scanning.ts';

/** Most .wts files weigh nodes, which placement has no use for. Those names are passed over. */
export function readNetWeights(source: Source | undefined, nodes: Nodes): Map<string, number> {
  const weights = new Map<string, number>();
  if (!source) return weights;
  const lines = new BookshelfScanner(source);
  while (lines.next()) {
    if (lines.find(0, nodes.table) !== NONE) continue;
    const weight = lines.number(1, 'the weight');
    if (weight < 0)
      throw lines.error('bad-weight', `Net "${lines.word(0)}" weighs ${weight}.`, 'Give 0 or more.');
    weights.set(lines.word(0), weight);
  }
  return weights;
}

function directionOf(lines: BookshelfScanner): Direction | undefined {
  if (lines.is(1, 'b')) return Direction.both;
  if (lines.is(1, 'i')) return Direction.input;
  return lines.is(1, 'o') ? Direction.output : undefined;
}

function addPin(lines: BookshelfScanner, nodes: Nodes, scale: number, builder: NetlistBuilder): void {
  const node = lines.find(0, nodes.table);
  if (node === NONE) {
    const text = `A net connects "${lines.word(0)}", which is not a node.`;
    throw lines.error(
      'unknown-node',
      text,
      'Declare it in the .nodes file, or check that the files belong together.',
    );
  }
  const direction = directionOf(lines);
  const at = direction === undefined ? 1 : 2;
  const offsetX = lines.count > at ? lines.number(at, 'the pin offset') * scale : 0;
  const offsetY = lines.count > at ? lines.number(at + 1, 'the pin offset') * scale : 0;
  builder.addPin(node, NONE, direction ?? Direction.both, offsetX, offsetY);
}

export function readNets(
  source: Source,
  context: { nodes: Nodes; weights: Map<string, number>; scale: number },
  builder: NetlistBuilder,
): void {
  const lines = new BookshelfScanner(source, ['numnets', 'numpins']);
  const remedy = 'Start each net with "NetDegree : N", and follow it with N pins.';
  let nets = 0;
  while (lines.next()) {
    if (!lines.is(0, 'netdegree'))
      throw lines.error('stray-pin', `Pin "${lines.word(0)}" is in no net.`, remedy);
    const degree = lines.number(1, 'the pin count');
    const name = lines.word(2) || `net${nets}`;
    builder.addNet(name, context.weights.get(name) ?? 1);
    nets++;
    for (let pins = 0; pins < degree; pins++) {
      if (!lines.next() || lines.is(0, 'netdegree')) {
        throw lines.error('short-net', `Net "${name}" declares ${degree} pins but has ${pins}.`, remedy);
      }
      addPin(lines, context.nodes, context.scale, builder);
    }
  }
  lines.expectCount('numnets', 'nets', nets);
}
