import { NONE } from '../../model/ids.ts';
import { NameTable } from '../text/name-table.ts';
import type { Source } from '../text/source.ts';
import { BookshelfScanner } from './scanning.ts';

export interface Nodes {
  readonly table: NameTable;
  readonly names: string[];
  /** In the file's units. */
  readonly width: number[];
  readonly height: number[];
  readonly terminals: Set<number>;
  /** Terminals that cells may lie under. */
  readonly overlays: Set<number>;
}

export function readNodes(source: Source): Nodes {
  const lines = new BookshelfScanner(source, ['numnodes', 'numterminals']);
  const nodes: Nodes = {
    table: new NameTable(),
    names: [],
    width: [],
    height: [],
    terminals: new Set(),
    overlays: new Set(),
  };
  while (lines.next()) {
    const name = lines.word(0);
    const node = lines.addTo(0, nodes.table);
    if (node === NONE)
      throw lines.error('repeated-node', `Node "${name}" is declared twice.`, 'Rename one of them.');
    const last = lines.count - 1;
    const overlay = last > 0 && lines.is(last, 'terminal_ni');
    const terminal = overlay || (last > 0 && lines.is(last, 'terminal'));
    if (overlay) nodes.overlays.add(node);
    if (terminal) nodes.terminals.add(node);
    if (lines.count > 3 && !terminal) {
      const text = `Node "${name}" is marked "${lines.word(last)}".`;
      throw lines.error('unknown-mark', text, 'Write "terminal", "terminal_NI" or nothing after its size.');
    }
    const sizeless = terminal && lines.count === 2;
    const width = sizeless ? 0 : lines.number(1, 'the width');
    const height = sizeless ? 0 : lines.number(2, 'the height');
    if (terminal ? Math.min(width, height) < 0 : Math.min(width, height) <= 0) {
      throw lines.error(
        'bad-size',
        `Node "${name}" measures ${width} by ${height}.`,
        'Give it a positive size.',
      );
    }
    nodes.names.push(name);
    nodes.width.push(width);
    nodes.height.push(height);
  }
  lines.expectCount('numnodes', 'nodes', nodes.names.length);
  return nodes;
}
