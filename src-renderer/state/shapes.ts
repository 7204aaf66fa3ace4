// Regions, keep-outs and clocks are all named lists of rectangles, and are drawn and edited alike.

import type { Constraints } from '../../engine/constraints/schema.ts';
import type { Rect } from '../../engine/model/geometry.ts';

export const SHAPE_NOUNS = { regions: 'region', keepouts: 'keep-out', clocks: 'clock' } as const;
export type ShapeList = keyof typeof SHAPE_NOUNS;

export interface ShapeRef {
  readonly list: ShapeList;
  readonly index: number;
}

export interface Shape extends ShapeRef {
  readonly name: string;
  readonly rects: readonly Rect[];
}

export function shapesOf(constraints: Constraints): Shape[] {
  return (['clocks', 'keepouts', 'regions'] as const).flatMap((list) =>
    constraints[list].map(({ name, rects }, index) => ({
      list,
      index,
      name: name ?? `keep-out ${index + 1}`,
      rects: rects ?? [],
    })),
  );
}

export function sameShape(a: ShapeRef | undefined, b: ShapeRef | undefined): boolean {
  return a !== undefined && a.list === b?.list && a.index === b.index;
}

/** `stem`, or the first of `stem2`, `stem3` and so on that is free. */
export function freeName(stem: string, taken: readonly { name?: string }[]): string {
  for (let number = 1; ; number++) {
    const name = number === 1 ? stem : `${stem}${number}`;
    if (!taken.some((other) => other.name === name)) return name;
  }
}
