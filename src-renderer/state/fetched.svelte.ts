import { attempt } from './notices.svelte.ts';

class Arrival<Value> {
  value = $state.raw<Value>();
}

/**
 * A value that is asked for when first read, and again when the state that `request` reads has changed.
 * It is `undefined` until the answer comes.
 */
export function fetched<Value>(request: () => Promise<Value> | undefined): { readonly current?: Value } {
  const arrival = $derived.by(() => {
    const next = new Arrival<Value>();
    void attempt(request).then((value) => (next.value = value));
    return next;
  });
  return {
    get current() {
      return arrival.value;
    },
  };
}
