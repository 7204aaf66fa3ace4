/**
 * The built-in devices. Their columns are those of the ISPD 2016 and MLCAD 2023 site maps, which do not say
 * which slices are SLICEMs: an even spread is assumed.
 */
import type { ColumnDevice } from './columns.ts';

/** Slice columns that give way to the links between dies in the top and bottom clock regions. */
const XCVU3P_SHORT_COLUMNS = [9, 23, 41, 58, 78, 95, 111, 128, 148, 165, 183, 197];

const XCVU3P: ColumnDevice = {
  device: 'xcvu3p',
  rows: 300,
  columns:
    'SSDSSSSSSSSBSSSSSBSSDSSSSSDSSSDSSSSBSSDSSSSSDSSSUSSSSDSSSSSSBSSDSSSS' +
    'ISSSBSSDSSSSSUSSSSSSSSSSSSSSSSDSSBSSSBSSDSSSSSDSSSUSSSSDSSSSSSBSSDSSSS' +
    'ISSSBSSDSSSSSUSSSSSSSSSSSSSSSSDSSBSSDSSSSSSSSSSSDSSBSSSSSBSSSSSSDSSS',
  holes: XCVU3P_SHORT_COLUMNS.flatMap((x) => [[x, 0, x + 1, 60] as const, [x, 240, x + 1, 300] as const]),
  memoryEvery: 2,
  clockRegions: { columns: [0, 39, 71, 109, 146, 175], height: 60 },
};

export const XCVU095: ColumnDevice = {
  device: 'xcvu095',
  rows: 480,
  columns:
    '.SSSSSSSSSSSBSSSSSSSBSSSSSBSSDSSSSBSSSSSSSSSBSSSSSSSBSSSSSSSSSBSSD' +
    'I.SSSBSSSSSSSSSBSSSSSSSBSSSSSSSSSBSSD' +
    'I.SSSBSSSSSSSSSBSSSSSSSBSSSSSSSSSBSSDSSSSSSBSSSBSSSSSBSSSSSSSSSS.',
  memoryEvery: 7,
  clockRegions: { columns: [0, 30, 66, 103, 140], height: 60 },
};

/** The smallest first. */
export const PARTS = [XCVU3P, XCVU095];

/** By its name, or by a full part number such as `xcvu095-ffva2104-2-e`. */
export function partNamed(name: string): ColumnDevice | undefined {
  return PARTS.find(({ device }) => name.toLowerCase().startsWith(device));
}
