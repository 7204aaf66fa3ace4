import { InputError, type Message } from '../../model/messages.ts';
import { baseNameOf, extensionOf, headOf, type Source } from '../text/source.ts';

const PARTS = ['aux', 'nodes', 'nets', 'wts', 'pl', 'scl', 'shapes', 'route'] as const;
type Part = (typeof PARTS)[number];

/** The first thing said in a file that has lost its `UCLA` banner. */
const OPENINGS: readonly (readonly [Part, RegExp])[] = [
  ['aux', /^RowBasedPlacement\b/i],
  ['nodes', /^NumNodes\b/i],
  ['nets', /^Num(Nets|Pins)\b/i],
  ['scl', /^(NumRows|CoreRow)\b/i],
  ['pl', /^\S+\s+[-+\d.e]+\s+[-+\d.e]+\s*(:\s*[A-Z]{1,2}\b.*)?$/i],
];

function statementsOf(source: Source): string {
  return headOf(source)
    .replace(/(^|\s)#.*/g, '$1')
    .trim();
}

export function partOf(source: Source): Part | undefined {
  const [opening] = statementsOf(source).split('\n', 1);
  const banner = /^(?:UCLA\s+(\w+)|(shapes|route)\s+1\.0)/i.exec(opening);
  if (banner) return PARTS.find((part) => part === (banner[1] ?? banner[2]).toLowerCase());
  return OPENINGS.find(([, pattern]) => pattern.test(opening.trim()))?.[0];
}

export function auxFileNames(aux: Source): string[] {
  return statementsOf(aux)
    .replace(/^RowBasedPlacement\s*:?/i, '')
    .split(/\s+/)
    .filter((word) => word.includes('.'));
}

export interface BookshelfFiles {
  readonly name: string;
  readonly nodes: Source;
  readonly nets: Source;
  readonly scl: Source;
  readonly pl?: Source;
  readonly wts?: Source;
}

export function sortParts(sources: readonly Source[], messages: Message[]): BookshelfFiles {
  const found = new Map<Part, Source>();
  for (const source of sources) {
    const part = partOf(source) ?? PARTS.find((known) => extensionOf(source.name) === `.${known}`);
    const earlier = part && found.get(part);
    if (earlier?.bytes.equals(source.bytes)) continue;
    if (!part || earlier) {
      throw new InputError({
        code: 'bookshelf.extra-file',
        file: source.name,
        text: earlier
          ? `The design has a .${part} file already: ${earlier.name}.`
          : 'This is not a Bookshelf file.',
        remedy: part === 'pl' ? 'To start from this placement, give it with --from.' : 'Leave it out.',
      });
    }
    found.set(part, source);
    if (part === 'shapes' || part === 'route') {
      const text =
        part === 'shapes' ? 'Fixed blocks count as their bounding boxes.' : 'Routing resources are not read.';
      messages.push({ severity: 'warning', code: 'bookshelf.unused-file', file: source.name, text });
    }
  }
  const main = found.get('aux') ?? found.get('nodes') ?? sources[0];
  const required = (part: Part): Source => {
    const source = found.get(part);
    if (source && statementsOf(source) !== '') return source;
    if (source)
      throw new InputError({
        code: 'bookshelf.empty-file',
        file: source.name,
        text: 'The file is empty.',
        remedy: 'Export or copy it again.',
      });
    throw new InputError({
      code: 'bookshelf.missing-file',
      file: main.name,
      text: `The design has no .${part} file.`,
      remedy:
        'Give an .aux file that names the .nodes, .nets, .pl and .scl files beside it, or give them all.',
    });
  };
  return {
    name: baseNameOf(main.name).replace(/\.[^.]*$/, ''),
    nodes: required('nodes'),
    nets: required('nets'),
    scl: required('scl'),
    pl: found.get('pl'),
    wts: found.get('wts'),
  };
}
