import type { CellArc, SlewThresholds } from '../model/delays.ts';
import { valueAt } from './arc-values.ts';

export class GateModel {
  delay = 0;
  slew = 0;
  resistance = 0;
  constructor(thresholds: SlewThresholds) {}
  drive(arc: CellArc, phase: number, slew: number, total: number, far: number, farTime: number): void {
    this.delay = valueAt(arc.delay, phase, slew, total);
    this.slew = valueAt(arc.slew, phase, slew, total);
  }
}
