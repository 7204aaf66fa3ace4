import type { Progress } from '../../../../engine/model/monitor.ts';
import { onEvent, session } from '../../../state/session.svelte.ts';

/** The progress reports of the run under way. They are gathered whether or not the plot is in view. */
class LiveTrace {
  #heard = $state.raw<{ job: number; reports: readonly Progress[] }>();

  /** Undefined while no run is under way. */
  readonly reports = $derived.by(() => {
    if (session.job?.kind !== 'run') return undefined;
    return this.#heard?.job === session.job.id ? this.#heard.reports : [];
  });

  constructor() {
    onEvent((event) => {
      if (event.type !== 'progress' || event.progress.hpwl === undefined) return;
      const earlier = this.#heard?.job === event.job ? this.#heard.reports : [];
      this.#heard = { job: event.job, reports: [...earlier, event.progress] };
    });
  }
}

export const liveTrace = new LiveTrace();
