// The tree of runs as lanes beside a list, newest first, as version control tools draw history.

export interface LaneRow {
  readonly lane: number;
  /** Whether a line comes down to the run from a child. */
  readonly hasChild: boolean;
  /** The lane in which the line to its parent leaves the row. */
  readonly parentLane?: number;
  /** The lanes that pass it by. */
  readonly passing: readonly number[];
}

/** Children of one run share a lane, so a sweep of any size takes two. */
export function layOutLanes(newestFirst: readonly { id: number; parent?: number }[]): LaneRow[] {
  const listed = new Set(newestFirst.map(({ id }) => id));
  /** The run that each lane leads down to. */
  const awaited: (number | undefined)[] = [];
  return newestFirst.map(({ id, parent }) => {
    const hasChild = awaited.includes(id);
    const lane = [...awaited, undefined].indexOf(hasChild ? id : undefined);
    awaited[lane] = undefined;
    const passing = awaited.flatMap((run, other) => (run === undefined ? [] : [other]));
    if (parent === undefined || !listed.has(parent)) return { lane, hasChild, passing };
    if (!awaited.includes(parent)) awaited[lane] = parent;
    return { lane, hasChild, passing, parentLane: awaited.indexOf(parent) };
  });
}
