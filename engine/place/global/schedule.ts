import type { GradientNorms } from '../../kernels/descent.ts';
import { clamp, heightOf, widthOf } from '../../model/geometry.ts';
import type { Field } from './field.ts';
import type { Layout } from './layout.ts';
import type { GlobalOptions } from './steering.ts';
import { T } from './tune.ts';

const MOST_ITERATIONS = 6000;

export interface SavedSchedule {
  readonly pressures: readonly number[];
  readonly hpwl: number;
}

export class Schedule {
  overflow = 1;
  smoothing = 1;
  hpwl = 0;
  caution = T('caution', 1);
  improving = true;
  fraction = 0;
  readonly #fields: readonly Field[];
  readonly #pressures = new Map<Field, number>();
  readonly #units = new Map<Field, number>();
  readonly #binSide: number;
  readonly #stop: number;
  readonly #side: number;
  readonly #nets: number;
  #growth = T('growth', 0.03);
  #iteration = 0;
  #best = { overflow: Infinity, hpwl: Infinity, iteration: 0 };
  #norms?: GradientNorms;

  constructor({ fields, descent, state, wires }: Layout, options: GlobalOptions) {
    const { core } = state.design.fabric.device;
    const main = fields.toSorted((a, b) => b.members.length - a.members.length).at(0);
    this.#fields = fields;
    this.#nets = wires.netCount;
    this.#binSide = main?.binSide ?? Math.min(widthOf(core), heightOf(core)) / 64;
    this.#side = main ? Math.sqrt(main.charge) : 64;
    this.#stop = options.stopOverflow ?? T('stop', 0.08);
    this.#measure();
    for (const field of fields) {
      const stiffness = field.members.reduce(
        (sum, body) => sum + Math.max(1, descent.stiffness[2 * body]),
        0,
      );
      this.#units.set(field, stiffness / field.charge / field.binSide);
      this.#pressures.set(
        field,
        options.start === 'centres' ? T('warm', 0.02) : T('p0', 0.01) / this.#side ** 1.5,
      );
    }
  }

  penaltyOf(field: Field): number {
    return (this.#pressures.get(field) ?? 0) * (this.#units.get(field) ?? 0);
  }

  observe(norms: GradientNorms): void {
    this.#norms = norms;
  }

  advance(hpwl: number): void {
    const rise = (hpwl - this.hpwl) / hpwl;
    this.hpwl = hpwl;
    this.#iteration++;
    this.#measure();
    let growth = this.#growth;
    if (this.overflow > T('fastabove', 0.9)) growth *= T('fast', 1);
    else growth *= clamp(1 - rise / T('rise', 1e9), T('minrate', 0.1), 1);
    if (this.overflow < T('latebelow', 0.2)) growth *= T('late', 1);
    for (const field of this.#fields) {
      const lag = field.overflow <= this.#stop ? 0 : clamp(field.overflow / this.overflow, 0.3, 1.3);
      this.#pressures.set(field, (this.#pressures.get(field) ?? 0) * Math.exp(growth * lag));
    }
    this.improving = this.overflow < this.#best.overflow * 1.05;
    if (this.overflow < this.#best.overflow * 0.99)
      this.#best = { overflow: this.overflow, hpwl, iteration: this.#iteration };
    this.fraction = Math.max(this.fraction, clamp((1 - this.overflow) / (1 - this.#stop), 0, 1));
  }

  finished(satisfied: boolean): boolean {
    if (this.#iteration >= MOST_ITERATIONS) return true;
    if (!satisfied || this.#iteration < 30) return false;
    const stalled = this.overflow < 0.5 && (this.#iteration - this.#best.iteration) * this.#growth > 1;
    return stalled || this.overflow <= this.#stop;
  }

  diverged(hpwl: number): boolean {
    return (
      !Number.isFinite(hpwl) || (this.#best.overflow < 0.3 && this.#nets > 100 && hpwl > 2 * this.#best.hpwl)
    );
  }

  save(): SavedSchedule {
    return { pressures: [...this.#pressures.values()], hpwl: this.hpwl };
  }

  retry(saved: SavedSchedule): void {
    this.#fields.forEach((field, index) => this.#pressures.set(field, saved.pressures[index]));
    this.hpwl = saved.hpwl;
    this.#growth /= 2;
  }

  describe(): string {
    return (
      this.#fields
        .map(
          (f) =>
            `[${f.plan.shape.columns}x${f.plan.shape.rows} f${f.plan.fillerCount} o${f.overflow.toFixed(3)} p${this.#pressures.get(f)?.toExponential(1)}]`,
        )
        .join(' ') +
      ` g${(this.smoothing / this.#binSide).toFixed(2)} r${((this.#norms?.fields ?? 0) / (this.#norms?.wires ?? 1)).toFixed(2)}`
    );
  }

  #measure(): void {
    const logic = this.#fields.filter((field) => field.plan.logic);
    const fields = logic.length > 0 ? logic : this.#fields;
    const most = Math.max(...fields.map((field) => field.members.length));
    this.overflow = Math.max(
      0,
      ...fields.map((field) => field.overflow * Math.min(1, Math.sqrt((10 * field.members.length) / most))),
    );
    this.smoothing =
      this.#binSide * T('g0', 0.8) * T('g1', 100) ** ((Math.min(1, this.overflow) - 0.1) / 0.9);
  }
}
