import type { Constraints } from '../../constraints/schema.ts';
import type { Rect } from '../../model/geometry.ts';
import { tag } from './markup.ts';
import { boxes, CHARACTER_WIDTH, INK, keepEnd, text, type Sheet } from './sheet.ts';

const NAME_PIXELS = 11;
const TAB_HEIGHT_PIXELS = 17;
const LONGEST_NAME = 32;
const DASHED = '6 4';

const HATCHING = tag(
  'pattern',
  { id: 'hatching', width: 7, height: 7, patternUnits: 'userSpaceOnUse', patternTransform: 'rotate(45)' },
  tag('rect', { width: 1.2, height: 7, fill: INK.keepout, opacity: 0.5 }),
);

/** A name on a tab inside a left corner. */
function drawTab(name: string, box: Rect, fill: string, corner: 'top' | 'bottom'): string {
  const shown = keepEnd(name, LONGEST_NAME);
  const width = (shown.length + 1.5) * NAME_PIXELS * CHARACTER_WIDTH;
  const top = corner === 'top' ? box[1] : box[3] - TAB_HEIGHT_PIXELS;
  const style = { fill: INK.paper, 'font-size': NAME_PIXELS, 'text-anchor': 'middle' };
  return (
    boxes([[box[0], top, box[0] + width, top + TAB_HEIGHT_PIXELS]], { fill }) +
    text(box[0] + width / 2, top + 12.5, shown, style)
  );
}

/** Regions, keep-outs and clock areas. What is not a hard limit is dashed. */
export function drawConstraints({ regions, keepouts, clocks }: Constraints, sheet: Sheet): string {
  const draw = (
    rects: readonly Rect[],
    name: string | undefined,
    stroke: string,
    style: Parameters<typeof tag>[1],
  ): string => {
    const pixels = rects.map((rect) => sheet.box(rect));
    const tab =
      name && pixels.length > 0
        ? drawTab(name, pixels[0], stroke, stroke === INK.clock ? 'bottom' : 'top')
        : '';
    const underlay = boxes(pixels, { fill: 'none', stroke: INK.paper, 'stroke-width': 3.6, opacity: 0.8 });
    return underlay + boxes(pixels, { fill: 'none', stroke, 'stroke-width': 1.6, ...style }) + tab;
  };
  return [
    tag('defs', {}, HATCHING),
    ...keepouts.map(({ rects, name, maxDensity }) =>
      maxDensity
        ? draw(rects, `${name ?? 'density'} ${Math.round(maxDensity * 100)}%`, INK.keepout, {
            'stroke-dasharray': DASHED,
          })
        : draw(rects, name, INK.keepout, { fill: 'url(#hatching)' }),
    ),
    ...clocks.map(({ rects = [], name }) => draw(rects, name, INK.clock, {})),
    ...regions.map(({ rects, name, soft }) =>
      draw(rects, name, INK.region, { 'stroke-dasharray': soft ? DASHED : undefined }),
    ),
  ].join('');
}
