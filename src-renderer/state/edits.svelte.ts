import { untrack } from 'svelte';
import { noConstraints } from '../../engine/constraints/merge.ts';
import type { Constraints } from '../../engine/constraints/schema.ts';
import type { ProjectState } from '../../src-main/api/contract.ts';
import { attempt } from './notices.svelte.ts';
import { api, session } from './session.svelte.ts';

/** The constraints, and the one way to change them. An edit shows at once and is stored in turn. */
class Edits {
  #unstored = $state.raw<Constraints>();
  #repliedKey: string | undefined;
  #queue: Promise<void> = Promise.resolve();

  readonly #key = $derived(session.project?.constraintsKey);
  /** Each state event brings a new copy, which must not count as a change. */
  readonly #stored = $derived(this.#key ? untrack(() => session.project?.constraints) : undefined);
  readonly constraints: Constraints = $derived(this.#unstored ?? this.#stored ?? noConstraints());

  readonly storing = $derived(this.#unstored !== undefined);

  /** One undo step. `changes` replaces the lists that it names. */
  apply(label: string, changes: Partial<Constraints>): void {
    const constraints = { ...this.constraints, ...changes };
    if (JSON.stringify(constraints) === JSON.stringify(this.constraints)) return;
    // An edit that builds on one still under way learns its base when that is stored.
    const base = this.#unstored ? undefined : this.#key;
    this.#unstored = constraints;
    void this.#inTurn(() => api.edit({ label, constraints, base: base ?? this.#repliedKey })).then(() => {
      if (this.#unstored === constraints) this.#unstored = undefined;
    });
  }

  undo = (): Promise<void> => this.#inTurn(api.undo);
  redo = (): Promise<void> => this.#inTurn(api.redo);

  /** Resolves once the workbench has every edit made so far. */
  async stored(): Promise<void> {
    await this.#queue;
  }

  #inTurn(change: () => Promise<ProjectState>): Promise<void> {
    const store = async (): Promise<void> => {
      const project = await change();
      this.#repliedKey = project.constraintsKey;
      session.adopt(project);
    };
    return (this.#queue = this.#queue.then(() => attempt(store)));
  }
}

export const edits = new Edits();
