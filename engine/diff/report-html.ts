import { Buffer } from 'node:buffer';
import { interpolateYlOrRd } from 'd3-scale-chromatic';
import { escapeMarkup, tag } from '../formats/picture/markup.ts';
import { boxes, INK, type Sheet } from '../formats/picture/sheet.ts';
import { drawPicture, type Picture } from '../formats/picture/svg.ts';
import { formatFigure } from '../model/figures.ts';
import { heightOf, intersection, widthOf } from '../model/geometry.ts';
import { FATE_LOOKS, fatesByCell } from './fates.ts';
import { arrowOutline, arrowsIn, heatMapOf } from './field.ts';
import { diffTables, diffTitle, type DiffRow, type DiffTable } from './tables.ts';
import { CELL_FATES, type Comparison, type DiffSide } from './types.ts';

const PICTURE_PIXELS = 620;
const HEAT_LEGEND_STEPS = [0, 0.25, 0.5, 0.75, 1];
const MACRO_ARROW_STYLE = { fill: INK.region, stroke: INK.paper, 'stroke-width': 3, 'paint-order': 'stroke' };
/** The report runs no script and fetches nothing. */
const POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'";
const STYLE = `
body { max-width: 1280px; margin: 0 auto; padding: 32px 24px; color: ${INK.text}; background: ${INK.paper};
  font: 14px/1.5 Inter, system-ui, sans-serif; }
main { display: grid; grid-template-columns: repeat(auto-fit, minmax(460px, 1fr)); column-gap: 48px; }
h1 { grid-column: 1 / -1; margin: 0; font-size: 22px; font-weight: 600; }
h2 { margin: 32px 0 0; font-size: 15px; font-weight: 600; }
p { margin: 2px 0 8px; color: ${INK.muted}; }
section:nth-of-type(-n + 2) { grid-column: 1 / -1; }
section:nth-of-type(-n + 2) table { width: auto; min-width: calc(50% - 24px); }
section > div { max-height: 390px; overflow-y: auto; }
@media print { section > div { max-height: none; } }
table { width: 100%; border-collapse: collapse; font-size: 13px; font-variant-numeric: tabular-nums; }
th, td { padding: 4px 16px 4px 0; border-bottom: 1px solid #e1e3e8; text-align: left; overflow-wrap: anywhere; }
th { position: sticky; top: 0; background: ${INK.paper}; color: ${INK.muted}; font-weight: 500; }
.numeric { text-align: right; white-space: nowrap; }
.good { color: #16733f; }
.error { color: #c0262d; }
img { width: 107.7%; margin: 16px -3.85% 0; }`;

function movementPicture({ diff, displacement }: Comparison, { design }: DiffSide): Partial<Picture> {
  const fateOf = fatesByCell(displacement, 'after', design.netlist.cellCount);
  const shown = CELL_FATES.filter((fate) => fate !== 'removed' && diff.cells.counts[fate] > 0);
  const overlay = (sheet: Sheet): string => {
    const arrows = arrowsIn(design.fabric.device.die, displacement, design.netlist.cellKind).map((arrow) => {
      const [from, to] = [arrow.from, arrow.to].map(({ x, y }) => ({ x: sheet.x(x), y: sheet.y(y) }));
      const style = arrow.isMacro ? MACRO_ARROW_STYLE : { fill: INK.text, opacity: 0.7 };
      return tag('path', { d: arrowOutline(arrow, from, to), ...style });
    });
    return arrows.join('');
  };
  return {
    heading: {
      title: 'Movement',
      detail: 'Arrows lead from where cells were. A thick one stands for many cells.',
    },
    colouring: {
      colourOf: (cell) => FATE_LOOKS[CELL_FATES[fateOf[cell]]].colour,
      legend: shown.map((fate) => ({ name: FATE_LOOKS[fate].title, colour: FATE_LOOKS[fate].colour })),
    },
    overlay,
  };
}

/** The palest end of the scale is left out, since it would not show on white. */
const heatColour = (heat: number): string => interpolateYlOrRd(0.12 + 0.88 * heat);

function heatPicture({ displacement }: Comparison, after: DiffSide): Partial<Picture> {
  const { rect, columns, rows, values, high, unit } = heatMapOf(after, displacement);
  const legend = HEAT_LEGEND_STEPS.map((heat) => ({
    name: formatFigure(heat * high, unit) + (heat === 1 ? ' or more' : ''),
    colour: heatColour(heat),
  }));
  const [width, height] = [widthOf(rect) / columns, heightOf(rect) / rows];
  const drawBin = (sheet: Sheet, value: number, bin: number): string => {
    const [x, y] = [rect[0] + (bin % columns) * width, rect[1] + Math.floor(bin / columns) * height];
    const box = value > 0 && intersection([x, y, x + width, y + height], after.design.fabric.device.die);
    return box ? boxes([sheet.box(box)], { fill: heatColour(Math.min(1, value / high)) }) : '';
  };
  const style = { opacity: 0.88, 'shape-rendering': 'crispEdges' };
  return {
    heading: { title: 'Displacement', detail: 'The mean distance that the cells in each square have come.' },
    colouring: { colourOf: () => FATE_LOOKS.kept.colour, legend: high > 0 ? legend : [] },
    overlay: (sheet) =>
      tag('g', style, Array.from(values, (value, bin) => drawBin(sheet, value, bin)).join('')),
  };
}

function image({ design, placement, constraints, label }: DiffSide, options: Partial<Picture> = {}): string {
  const { heading = { title: label, detail: 'Cells are coloured by module.' } } = options;
  const svg = drawPicture({
    design,
    placement,
    constraints,
    ...options,
    heading,
    sidePixels: PICTURE_PIXELS,
  });
  return `<img alt="${escapeMarkup(heading.title)}" src="data:image/svg+xml;base64,${Buffer.from(svg).toString('base64')}">`;
}

function section({ title, summary, columns, rows }: DiffTable): string {
  const line = (name: string, { texts, tone }: DiffRow): string => {
    const classOf = (column: number): string =>
      [columns[column].numeric && 'numeric', columns[column].toned && tone].filter(Boolean).join(' ');
    return tag(
      'tr',
      {},
      texts
        .map((text, column) => tag(name, { class: classOf(column) || undefined }, escapeMarkup(text)))
        .join(''),
    );
  };
  const lines = [
    line('th', { texts: columns.map((column) => column.title) }),
    ...rows.map((row) => line('td', row)),
  ];
  const table = rows.length > 0 ? tag('div', { tabindex: 0 }, tag('table', {}, lines.join('\n'))) : '';
  return `<section><h2>${title}</h2><p>${escapeMarkup(summary)}</p>${table}</section>`;
}

/** One file, with its pictures inside. */
export function diffAsHtml(comparison: Comparison, before: DiffSide, after: DiffSide): string {
  const title = escapeMarkup(diffTitle(comparison.diff));
  const [metrics, inputs, ...details] = diffTables(comparison.diff).map(section);
  const pictures = [
    image(before),
    image(after),
    image(after, movementPicture(comparison, after)),
    image(after, heatPicture(comparison, after)),
  ];
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
<meta name="viewport" content="width=device-width">
<title>${title}</title>
<style>${STYLE}</style>
<main>
<h1>${title}</h1>
${[metrics, inputs, ...pictures, ...details].join('\n')}
</main>
</html>
`;
}
