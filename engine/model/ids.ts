/**
 * Indices into the typed arrays. A plain number converts to any id, so that array reads need no cast,
 * but an id of one kind is refused where another is expected.
 */
type Id<Kind extends string> = number & { readonly idKind?: Kind };

export type CellId = Id<'cell'>;
export type NetId = Id<'net'>;
export type PinId = Id<'pin'>;
export type ModuleId = Id<'module'>;
export type ResourceId = Id<'resource'>;

/** Stands for "no such thing" wherever an id is expected. */
export const NONE = -1;
