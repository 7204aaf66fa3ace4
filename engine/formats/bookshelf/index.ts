import type { Format } from '../format.ts';
import { auxFileNames, partOf } from './parts.ts';

/** Row-based Bookshelf, as in the IBM and ISPD 2005 benchmarks. */
export const bookshelf: Format = {
  design: {
    recognises: (sources) => sources.some((source) => partOf(source) !== undefined),
    companions: (source) => (partOf(source) === 'aux' ? auxFileNames(source) : []),
    read: async (sources) => (await import('./read.ts')).readBookshelf(sources),
  },
  placement: {
    recognises: (source, design) => design.fabric.kind === 'rows' && partOf(source) === 'pl',
    read: async (source, design) => (await import('./positions.ts')).readBookshelfPlacement(source, design),
  },
  exporters: [
    {
      name: 'bookshelf',
      title: 'Bookshelf placement',
      extension: '.pl',
      suits: (design) => design.fabric.kind === 'rows',
      write: async ({ design, placement }) => ({
        content: (await import('./write.ts')).writeBookshelfPlacement(design, placement),
        messages: [],
      }),
    },
  ],
};
