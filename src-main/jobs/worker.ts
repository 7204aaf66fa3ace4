// The entry of a worker thread. It does one task at a time.

import { parentPort } from 'node:worker_threads';
import type { Monitor } from '../../engine/model/monitor.ts';
import { DesignShelf } from './design-shelf.ts';
import { errorOf, failureOf } from './failure.ts';
import type { FromWorker, ToWorker } from './protocol.ts';
import type { DesignFiles } from '../store/revisions.ts';
import { TASKS, type TaskContext } from './tasks.ts';

const PROGRESS_INTERVAL_MS = 50;
/** Frames of a large design come less often, so that watching takes a small share of the run. */
const FRAME_CELLS_PER_MS = 2000;

const post = (message: FromWorker): void => parentPort?.postMessage(message);

let awaitedFiles = Promise.withResolvers<DesignFiles>();
let cancellation = new AbortController();

const designs = new DesignShelf((revision) => {
  awaitedFiles = Promise.withResolvers();
  post({ type: 'need-design', revision });
  return awaitedFiles.promise;
});

function monitorFor(stop: Int32Array, withFrames: boolean): Monitor {
  let lastPass = '';
  let nextProgress = 0;
  let nextFrame = withFrames ? 0 : Infinity;
  return {
    cancelled: () => Atomics.load(stop, 0) !== 0,
    progress(progress, frameOf) {
      const now = performance.now();
      if (now < nextProgress && progress.pass === lastPass) return;
      lastPass = progress.pass;
      nextProgress = now + PROGRESS_INTERVAL_MS;
      const shown = now >= nextFrame ? frameOf() : undefined;
      if (shown) nextFrame = now + shown.x.length / FRAME_CELLS_PER_MS;
      // The arrays may be views of the kernels' shared memory, which posting would not copy.
      post({ type: 'progress', progress, frame: shown && { x: shown.x.slice(), y: shown.y.slice() } });
    },
  };
}

async function perform({ name, input, stop }: ToWorker & { type: 'task' }): Promise<void> {
  cancellation = new AbortController();
  const context: TaskContext = {
    designs,
    monitor: (withFrames) => monitorFor(stop, withFrames),
    signal: cancellation.signal,
    log: (line) => post({ type: 'log', line }),
  };
  try {
    post({ type: 'done', value: await TASKS[name as keyof typeof TASKS](input as never, context) });
  } catch (error) {
    post({ type: 'failed', failure: failureOf(error) });
  }
}

parentPort?.on('message', (message: ToWorker) => {
  if (message.type === 'task') void perform(message);
  else if (message.type === 'cancel') cancellation.abort();
  else if (message.type === 'design') awaitedFiles.resolve(message.files);
  else awaitedFiles.reject(errorOf(message.failure));
});
