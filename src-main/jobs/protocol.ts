// What passes between the workbench's thread and a worker.

import type { Frame, Progress } from '../../engine/model/monitor.ts';
import type { Failure } from '../api/contract.ts';
import type { DesignFiles } from '../store/revisions.ts';

/** The number of a design that was imported and is not yet stored. */
export const UNSTORED = 0;

export type ToWorker =
  /** `stop` becomes 1 on cancelling: a busy thread reads no messages. */
  | { readonly type: 'task'; readonly name: string; readonly input: unknown; readonly stop: Int32Array }
  | { readonly type: 'cancel' }
  | { readonly type: 'design'; readonly files: DesignFiles }
  | { readonly type: 'no-design'; readonly failure: Failure };

export type FromWorker =
  | { readonly type: 'progress'; readonly progress: Progress; readonly frame?: Frame }
  | { readonly type: 'log'; readonly line: string }
  | { readonly type: 'need-design'; readonly revision: number }
  | { readonly type: 'done'; readonly value: unknown }
  | { readonly type: 'failed'; readonly failure: Failure };
