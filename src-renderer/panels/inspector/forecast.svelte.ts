import { formatFigure } from '../../../engine/model/figures.ts';
import type { NetId } from '../../../engine/model/ids.ts';
import type { Forecast } from '../../../engine/predict/forecast.ts';
import { fetched } from '../../state/fetched.svelte.ts';
import { scene } from '../../state/scene.svelte.ts';
import { api, session } from '../../state/session.svelte.ts';

/** The forecast of a larger design would keep a run waiting, so the user must ask for it. */
const MOST_CELLS_UNASKED = 100_000;

/** The forecast for the design on show. It is made when first looked at, and again when the clocks change. */
class Forecasts {
  #askedFor = $state('');
  readonly #revision = $derived(scene.run?.summary.revision ?? session.project?.revision);
  readonly #key = $derived(`${session.projectKey} ${this.#revision}`);
  readonly #clocks = $derived(JSON.stringify(session.project?.constraints.clocks));
  readonly wanted = $derived(scene.netlist.cellCount <= MOST_CELLS_UNASKED || this.#askedFor === this.#key);
  readonly #forecast = fetched(() => {
    const revision = this.#revision;
    return this.wanted && this.#key && this.#clocks && revision !== undefined
      ? api.forecast({ revision })
      : undefined;
  });

  get current(): Forecast | undefined {
    return this.#forecast.current;
  }

  ask(): void {
    this.#askedFor = this.#key;
  }

  factsOfNet(net: NetId): Record<string, string> {
    const nets = this.current?.nets;
    if (!nets?.typical[net]) return {};
    const { name, designUnits } = scene.device.unit;
    const shown = (lengths: Float32Array, unit?: string): string =>
      formatFigure(Number((lengths[net] / designUnits).toPrecision(2)), unit);
    return {
      Forecast: shown(nets.typical, name),
      'Noise band': `${shown(nets.low)} to ${shown(nets.high, name)}`,
    };
  }
}

export const forecast = new Forecasts();
