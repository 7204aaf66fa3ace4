import type { Rect } from '../../model/geometry.ts';
import type { Direction } from '../../model/netlist.ts';

// All lengths in a library are in microns.

export interface Site {
  readonly name: string;
  readonly width: number;
  readonly height: number;
  readonly forPads: boolean;
}

export interface RoutingLayer {
  readonly name: string;
  /** The axis that its preferred tracks are counted along: `x` for vertical wires. */
  readonly axis: 'x' | 'y';
  readonly pitch: { readonly x: number; readonly y: number };
  readonly offset: { readonly x: number; readonly y: number };
  readonly width: number;
  /** In square microns: the least that a shape may cover. */
  readonly minimumArea: number;
  /** Ω and pF for a micron of wire of the default width. 0 where the LEF does not say. */
  readonly resistance: number;
  readonly capacitance: number;
}

/** From the macro's lower-left corner. A polygon or path stands for its bounds. */
export interface Shape {
  readonly layer: string;
  readonly rect: Rect;
}

export interface MacroPin {
  readonly name: string;
  readonly direction: Direction;
  readonly supply: boolean;
  readonly shapes: readonly Shape[];
}

export interface Macro {
  readonly name: string;
  /** The words of its CLASS, such as CORE and SPACER. */
  readonly class: string;
  readonly subclass?: string;
  readonly site?: string;
  readonly width: number;
  readonly height: number;
  readonly symmetry: ReadonlySet<string>;
  readonly pins: readonly MacroPin[];
  readonly obstructions: readonly Shape[];
}

/** What a set of LEF files defines. */
export interface Library {
  /** Database units per micron. */
  databaseUnits?: number;
  manufacturingGrid?: number;
  readonly sites: Map<string, Site>;
  /** Lowest first. */
  readonly layers: Map<string, RoutingLayer>;
  readonly macros: Map<string, Macro>;
}
