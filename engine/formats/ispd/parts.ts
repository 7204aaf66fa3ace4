import { InputError } from '../../model/messages.ts';
import { baseNameOf, extensionOf, headOf, type Source } from '../text/source.ts';

/** The first thing said in each kind of file. The earlier kinds prove that a design is of this format. */
const OPENINGS = [
  ['aux', /^(?!RowBasedPlacement)\S+\s*:\s.*\.scl\b/i],
  ['scl', /^SITE\s+\w+\n\s*\w+\s+\d+\n/i],
  ['lib', /^CELL\s+\w+\n\s*PIN\s/i],
  ['nets', /^net\s+\S+\s+\d+\n/i],
  ['regions', /^(RegionConstraint|InstanceToRegionConstraintMapping)\s+BEGIN/i],
  ['cascade_shape', /^Shape\s+\S+\s+\d+\s+\d+\n\s*BEGIN/i],
  ['cascade_shape_instances', /^\S+\s+\d+\s+\d+\s+\S+\n\s*BEGIN/i],
  ['pl', /^\S+[ \t]+\d+[ \t]+\d+[ \t]+\d+([ \t]+FIXED)?\n/i],
  ['nodes', /^\S+[ \t]+[A-Za-z]\w*\n/],
] as const;
const CONCLUSIVE: readonly (Part | undefined)[] = ['aux', 'scl', 'lib', 'nets'];
/** These say nothing that placement needs. */
const UNREAD = ['wts', 'macros', 'lc'] as const;
const PARTS = [...OPENINGS.map(([part]) => part), ...UNREAD];
type Part = (typeof PARTS)[number];

function statementsOf(source: Source): string {
  const lines = headOf(source).split('\n', 500);
  return lines.flatMap((line) => line.replace(/(^|\s)#.*/, '').trim() || []).join('\n') + '\n';
}

export function partOf(source: Source): Part | undefined {
  const statements = statementsOf(source);
  return OPENINGS.find(([, opening]) => opening.test(statements))?.[0];
}

export function isContestFile(source: Source): boolean {
  return CONCLUSIVE.includes(partOf(source));
}

export function auxFileNames(aux: Source): string[] {
  return statementsOf(aux)
    .replace(/^[^:]*:/, '')
    .split(/\s+/)
    .filter((word) => word.includes('.'));
}

export type ContestFiles = Record<'scl' | 'lib' | 'nodes' | 'nets', Source> &
  Partial<Record<Part, Source>> & { readonly name: string };

export function sortParts(sources: readonly Source[]): ContestFiles {
  const found: Partial<Record<Part, Source>> = {};
  for (const source of sources) {
    const named = PARTS.find((known) => extensionOf(source.name) === `.${known}`);
    const part = UNREAD.find((unread) => unread === named) ?? partOf(source) ?? named;
    const earlier = part && found[part];
    if (earlier?.bytes.equals(source.bytes)) continue;
    if (!part || earlier) {
      throw new InputError({
        code: 'ispd.extra-file',
        file: source.name,
        text: earlier
          ? `The design has a .${part} file already: ${earlier.name}.`
          : 'This is not a contest file.',
        remedy: part === 'pl' ? 'To start from this placement, give it with --from.' : 'Leave it out.',
      });
    }
    found[part] = source;
  }
  const main = found.aux ?? found.nodes ?? sources[0];
  const [scl, lib, nodes, nets] = (['scl', 'lib', 'nodes', 'nets'] as const).map((part) => {
    const source = found[part];
    if (source) return source;
    throw new InputError({
      code: 'ispd.missing-file',
      file: main.name,
      text: `The design has no .${part} file.`,
      remedy:
        'Give an .aux file that names the .nodes, .nets, .lib, .scl and .pl files beside it, or give them all.',
    });
  });
  // Every contest design is called "design", and is known by its folder.
  const stem = baseNameOf(main.name).replace(/\.[^.]*$/, '');
  const folder = /([^\\/]*\w)[\\/][^\\/]*$/.exec(main.name)?.[1];
  return { ...found, scl, lib, nodes, nets, name: stem === 'design' ? (folder ?? stem) : stem };
}
