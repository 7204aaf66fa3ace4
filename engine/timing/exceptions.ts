// False paths, multicycle paths and maximum delays. A signal carries a tag: the clock edge that launched it,
// and how far it has come along each exception that names pins. Signals with different tags are timed apart.
import type { Constraints } from '../constraints/schema.ts';
import { NONE, type PinId } from '../model/ids.ts';
import type { Message } from '../model/messages.ts';
import type { Clock } from './clocks.ts';
import type { ObjectFinder, PathEnd } from './objects.ts';

export type Rule =
  | { readonly kind: 'false' }
  | { readonly kind: 'max'; readonly delay: number }
  | { readonly kind: 'multicycle'; readonly cycles: number; readonly countedOn?: 'launch' | 'capture' };

interface Ends {
  readonly pins: readonly PinId[];
  readonly clocks: ReadonlySet<number>;
}

interface Exception {
  readonly title: string;
  readonly rule: Rule;
  readonly from?: Ends;
  readonly through: readonly (readonly PinId[])[];
  readonly to?: Ends;
}

export interface Tag {
  /** NONE for a signal from a port without an input delay. */
  readonly clock: number;
  /** 0 for the rising edge, 1 for the falling one. */
  readonly edge: number;
  /** By exception: how many of its `through` lists are passed. Absent while the clock alone tells. */
  readonly passed: ReadonlyMap<number, number>;
}

type Paths = Constraints['falsePaths'][number];

const KIND_RANK = { multicycle: 0, max: 1, false: 2 };

/** SDC's order of precedence: by kind, then by how narrowly the paths are named. */
function rankOf({ rule, from, through, to }: Exception): number {
  const traits = [from?.pins.length, to?.pins.length, through.length, from?.clocks.size, to?.clocks.size];
  return traits.reduce<number>((rank, trait) => 2 * rank + (trait ? 1 : 0), KIND_RANK[rule.kind]);
}

function resolveExceptions(
  constraints: Constraints,
  clocks: readonly Clock[],
  finder: ObjectFinder,
): Exception[] {
  const resolve = (title: string, { from, through = [], to }: Paths, rule: Rule): Exception => {
    const ends = (end: PathEnd): Ends => ({
      pins: finder.pinsOf(title, end),
      clocks: new Set((end.clocks ?? []).flatMap((pattern) => finder.clocks(title, pattern, clocks))),
    });
    return {
      title,
      rule,
      from: from && ends(from),
      through: through.map((end) => finder.pinsOf(title, end)),
      to: to && ends(to),
    };
  };
  return [
    ...constraints.falsePaths.map((paths, index) =>
      resolve(`False path ${index + 1}`, paths, { kind: 'false' }),
    ),
    ...constraints.maxDelays.map((paths, index) =>
      resolve(`Maximum delay ${index + 1}`, paths, { kind: 'max', delay: paths.delayNs }),
    ),
    ...constraints.multicyclePaths.map(({ cycles, countedOn, ...paths }, index) =>
      resolve(`Multicycle path ${index + 1}`, paths, { kind: 'multicycle', cycles, countedOn }),
    ),
  ].sort((a, b) => rankOf(a) - rankOf(b));
}

function append<Item>(lists: Map<PinId, Item[]>, pin: PinId, item: Item): void {
  const list = lists.get(pin);
  if (list) list.push(item);
  else lists.set(pin, [item]);
}

export class Exceptions {
  readonly tags: Tag[] = [];
  /** In rising precedence. */
  readonly #all: Exception[];
  readonly #used: Uint8Array;
  readonly #startingAt = new Map<PinId, number[]>();
  readonly #passingAt = new Map<PinId, { exception: number; stage: number }[]>();
  readonly #endingAt = new Map<PinId, number[]>();
  /** By clock edge: the tag of a signal whose start no exception names. */
  readonly #plain: (number | undefined)[] = [];
  readonly #tagIndex = new Map<string, number>();
  /** By tag and capturing clock: the winner among the exceptions that hold at every endpoint. */
  readonly #general: Map<number, number>[] = [];

  constructor(constraints: Constraints, clocks: readonly Clock[], finder: ObjectFinder) {
    this.#all = resolveExceptions(constraints, clocks, finder);
    this.#used = new Uint8Array(this.#all.length);
    this.#all.forEach(({ from, through, to }, exception) => {
      for (const pin of from?.pins ?? []) append(this.#startingAt, pin, exception);
      through.forEach((pins, stage) =>
        pins.forEach((pin) => append(this.#passingAt, pin, { exception, stage })),
      );
      for (const pin of to?.pins ?? []) append(this.#endingAt, pin, exception);
    });
  }

  /** The tag of a signal that a clock edge launches. Exceptions may name any of `pins` as its start. */
  launch(clock: number, edge: number, pins: readonly PinId[]): number {
    if (!pins.some((pin) => this.#startingAt.has(pin))) {
      return (this.#plain[2 * (clock + 1) + edge] ??= this.#intern({ clock, edge, passed: new Map() }));
    }
    const started = pins.flatMap((pin) => this.#startingAt.get(pin) ?? []);
    return this.#intern({ clock, edge, passed: new Map(started.map((exception) => [exception, 0])) });
  }

  /** Whether `pass` can change a tag at this pin. */
  watches(pin: PinId): boolean {
    return this.#passingAt.size > 0 && this.#passingAt.has(pin);
  }

  /** The tag after a pin, or NONE if every path onwards is false. */
  pass(index: number, pin: PinId): number {
    const tag = this.tags[index];
    const passed = new Map(tag.passed);
    for (const { exception, stage } of this.#passingAt.get(pin) ?? []) {
      if (this.#stageOf(tag, exception) !== stage) continue;
      passed.set(exception, stage + 1);
      const { rule, through, to } = this.#all[exception];
      if (rule.kind !== 'false' || to || stage + 1 < through.length) continue;
      this.#used[exception] = 1;
      return NONE;
    }
    return this.#intern({ ...tag, passed });
  }

  /** What governs the paths of a tag that end at a pin, if not the clocks alone. */
  ruleAt(tag: number, pin: PinId, captureClock: number): Rule | undefined {
    const known = this.#general[tag];
    let winner = known.get(captureClock);
    if (winner === undefined) {
      const anywhere = [...this.#all.keys()].filter(
        (index) => this.#all[index].to?.clocks.has(captureClock) ?? true,
      );
      known.set(captureClock, (winner = this.#winner(tag, anywhere)));
    }
    const here = this.#endingAt.get(pin);
    if (here) winner = Math.max(winner, this.#winner(tag, here));
    return winner === NONE ? undefined : this.#all[winner].rule;
  }

  /** Once all paths are known: the exceptions that name pins, yet cover no path. */
  idleWarnings(): Message[] {
    const namesPins = ({ from, through, to }: Exception): boolean =>
      through.length > 0 || Boolean(from?.pins.length) || Boolean(to?.pins.length);
    return this.#all
      .filter((exception, index) => !this.#used[index] && namesPins(exception))
      .map(({ title }) => ({
        severity: 'warning',
        code: 'timing.idle-exception',
        constraint: title,
        text: `${title} covers no timed path.`,
        remedy: 'Paths start at registers and input ports, and end at register inputs and output ports.',
      }));
  }

  #winner(tag: number, candidates: readonly number[]): number {
    const holding = candidates.filter(
      (index) => this.#stageOf(this.tags[tag], index) === this.#all[index].through.length,
    );
    for (const index of holding) this.#used[index] = 1;
    return holding.at(-1) ?? NONE;
  }

  #stageOf(tag: Tag, exception: number): number {
    return (
      tag.passed.get(exception) ?? ((this.#all[exception].from?.clocks.has(tag.clock) ?? true) ? 0 : NONE)
    );
  }

  #intern(tag: Tag): number {
    const key = `${tag.clock} ${tag.edge} ${[...tag.passed].sort((a, b) => a[0] - b[0]).join(' ')}`;
    let index = this.#tagIndex.get(key);
    if (index === undefined) {
      this.#tagIndex.set(key, (index = this.tags.push(tag) - 1));
      this.#general.push(new Map());
    }
    return index;
  }
}
