import { allParts, findPart, type Part } from '../../../engine/fabrics/ice40/parts.ts';
import type { ImportOptions } from '../../../engine/formats/format.ts';
import { parsePcf } from '../../../engine/formats/pcf/parse.ts';
import { headOf, type Source } from '../../../engine/formats/text/source.ts';
import { InputError } from '../../../engine/model/messages.ts';

/** The parts of the common boards, likeliest first. */
const COMMON = ['hx8k ct256', 'up5k sg48', 'hx1k tq144', 'hx1k vq100', 'hx4k tq144', 'lp8k cm81'];
/** An instance of a block that only the UltraPlus has. */
const ULTRAPLUS_CELL = /(^\s*|"type": ?")SB_(MAC16|SPRAM256KA|HFOSC|LFOSC|RGBA_DRV|LEDDA_IP|I2C|SPI)\b/m;

function rankOf(part: Part): number {
  const rank = COMMON.indexOf(`${part.name} ${part.package}`);
  return rank < 0 ? COMMON.length : rank;
}

function narrowed(parts: Part[], test: (part: Part) => boolean): Part[] {
  return parts.some(test) ? parts.filter(test) : parts;
}

/** What the options leave open follows from the PCF's pins and comments, and from the blocks that are used. */
export function choosePart(
  designs: readonly Source[],
  pcfs: readonly Source[],
  options: ImportOptions,
): Part {
  if (options.device && options.package) return findPart(options.device, options.package);
  const device = options.device && findPart(options.device).name;
  const pins = pcfs.flatMap((source) => parsePcf(source).pins.map(({ pin }) => pin));
  const comments = pcfs.flatMap((source) => headOf(source).toLowerCase().match(/#.*/g) ?? []).join();
  const pinsFound = (part: Part): number => pins.filter((pin) => `,${part.pins}`.includes(`,${pin} `)).length;
  const pack = options.package?.toLowerCase();
  const allowed = allParts().filter(
    (part) => part.name === (device || part.name) && part.package === (pack ?? part.package),
  );
  // A board's file may also list pins that are not IO.
  const most = Math.max(pins.length / 2, ...allowed.map(pinsFound));
  let parts = allowed.filter((part) => pinsFound(part) === most);
  if (designs.some(({ bytes }) => ULTRAPLUS_CELL.test(bytes.toString('latin1')))) {
    parts = narrowed(parts, (part) => part.speedName === 'up');
  }
  parts = narrowed(parts, (part) => comments.includes(part.name));
  parts = narrowed(parts, (part) => comments.includes(part.package));
  if (device) parts = narrowed(parts, (part) => part.package === findPart(device).package);
  if (parts.length > 0) return parts.reduce((best, part) => (rankOf(part) < rankOf(best) ? part : best));
  if (device) return findPart(device);
  throw new InputError({
    code: 'toolchain.no-part',
    file: pcfs.at(0)?.name,
    text: 'No supported iCE40 comes in a package that fits.',
    remedy: 'Name the part with --device and --package.',
  });
}
