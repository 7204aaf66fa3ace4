import type { Format } from '../format.ts';
import { extensionOf, headOf } from '../text/source.ts';

const SDC_COMMAND = /^[ \t]*(create_clock|set_(input|output)_delay|set_false_path|set sdc_version)\b/m;
const XDC_COMMAND = /^[ \t]*(set_property|create_pblock)\b/m;

/** Synopsys design constraints. */
export const sdc: Format = {
  constraints: {
    recognises(source) {
      const extension = extensionOf(source.name);
      if (extension === '.sdc' || extension === '.xdc') return extension === '.sdc';
      const head = headOf(source);
      return SDC_COMMAND.test(head) && !XDC_COMMAND.test(head);
    },
    read: async (source, design, earlier) => (await import('./read.ts')).readSdc(source, design, earlier),
  },
  exporters: [
    {
      name: 'sdc',
      title: 'SDC timing constraints',
      extension: '.sdc',
      suits: (design) => design.fabric.delays !== undefined,
      async write({ design, constraints }) {
        const { lines, messages } = (await import('./write.ts')).sdcLines(design, constraints);
        return { content: ['# Timing constraints from Floorwright', ...lines, ''].join('\n'), messages };
      },
    },
  ],
};
