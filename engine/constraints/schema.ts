import { z } from 'zod';
import { ORIENTATIONS } from '../model/orientation.ts';

const coordinate = z.int32();
const distance = z.int32().nonnegative();
const names = z.array(z.string().min(1)).describe('Names, or patterns in which * stands for any text');

export const rectSchema = z
  .tuple([coordinate, coordinate, coordinate, coordinate])
  .readonly()
  .refine(([x0, y0, x1, y1]) => x0 < x1 && y0 < y1, 'a rectangle is [x0, y0, x1, y1] with x0 < x1 and y0 < y1');
const rects = z.array(rectSchema);

const halo = z.strictObject({ left: distance, bottom: distance, right: distance, top: distance });

const pin = z.strictObject({
  cell: z.string().min(1),
  x: coordinate,
  y: coordinate,
  orientation: z.enum(ORIENTATIONS).optional(),
  slot: z.int().min(0).max(255).optional(),
  halo: halo.optional(),
});

const region = z.strictObject({
  name: z.string().min(1),
  rects: rects.min(1),
  cells: names.default([]),
  modules: names.optional(),
  exclusive: z.boolean().optional(),
  soft: z.boolean().optional(),
  parent: z.string().optional(),
});

const keepout = z.strictObject({
  name: z.string().optional(),
  rects: rects.min(1),
  maxDensity: z.number().min(0).max(1).optional(),
});

const clock = z.strictObject({
  name: z.string().min(1),
  net: z.string().min(1).optional(),
  port: z.string().min(1).optional(),
  periodNs: z.number().positive().optional(),
  waveformNs: z.tuple([z.number(), z.number()]).optional(),
  uncertaintyNs: z.number().nonnegative().optional(),
  /** Paths between clocks of different groups are not timed. */
  group: z.string().optional(),
  rects: rects.optional(),
});

const portDelay = z.strictObject({ ports: names, clock: z.string(), delayNs: z.number() });

const pathEnd = z.strictObject({
  clocks: names.optional(),
  cells: names.optional(),
  ports: names.optional(),
  pins: names.optional(),
});
const paths = { from: pathEnd.optional(), through: pathEnd.optional(), to: pathEnd.optional() };

export const constraintsSchema = z.strictObject({
  $schema: z.string().optional(),
  version: z.literal(1),
  pins: z.array(pin).default([]),
  halos: z.array(z.strictObject({ cells: names, halo })).default([]),
  regions: z.array(region).default([]),
  keepouts: z.array(keepout).default([]),
  clocks: z.array(clock).default([]),
  inputDelays: z.array(portDelay).default([]),
  outputDelays: z.array(portDelay).default([]),
  inputSlews: z.array(z.strictObject({ ports: names, slewNs: z.number().nonnegative() })).default([]),
  outputLoads: z.array(z.strictObject({ ports: names, loadPf: z.number().nonnegative() })).default([]),
  falsePaths: z.array(z.strictObject(paths)).default([]),
  multicyclePaths: z.array(z.strictObject({ ...paths, cycles: z.int().positive() })).default([]),
  maxDelays: z.array(z.strictObject({ ...paths, delayNs: z.number() })).default([]),
});

/** What the user asks for, by name: the constraints file, parsed. */
export type Constraints = z.output<typeof constraintsSchema>;
export type PinConstraint = Constraints['pins'][number];
export type RegionConstraint = Constraints['regions'][number];
export type KeepoutConstraint = Constraints['keepouts'][number];
export type ClockConstraint = Constraints['clocks'][number];
