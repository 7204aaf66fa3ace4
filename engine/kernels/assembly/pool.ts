// The thread pool. A job is a function and a number of chunks. The calling thread takes chunks from the
// front and the helpers from the back, so that a thread meets the same data in job after job. Results
// must not depend on which thread ran a chunk.
//
// Every thread instantiates this module on the same memory, so kernels keep nothing in static data or on
// the heap: all memory comes from the caller.

const CONTROL: usize = 65536;
/** The next chunk in the low half, the end of the unclaimed ones in the high half. */
const CLAIMS: usize = CONTROL;
const KERNEL: usize = CONTROL + 64;
const SLEEPERS: usize = CONTROL + 68;
const WAKE: usize = CONTROL + 72;
const CLOSED: usize = CONTROL + 76;
const FAILED: usize = CONTROL + 80;
const UNFINISHED: usize = CONTROL + 128;
/** Room for the arguments of a job: cast it to an unmanaged class. */
export const ARGUMENTS: usize = CONTROL + 256;

/** A few tenths of a millisecond: longer than the gaps between the jobs of one iteration. */
const SPINS_BEFORE_SLEEP = 200000;
const NAP_NANOSECONDS: i64 = 50000000;

/** 0 on the calling thread, from 1 on helpers. For choosing scratch memory. */
export let thread = 0;

function claim(): i32 {
  let claims = atomic.load<u32>(CLAIMS);
  while ((claims & 0xffff) < claims >>> 16) {
    const seen = atomic.cmpxchg<u32>(CLAIMS, claims, thread === 0 ? claims + 1 : claims - 0x10000);
    if (seen === claims) return thread === 0 ? claims & 0xffff : (claims >>> 16) - 1;
    claims = seen;
  }
  return -1;
}

function work(): bool {
  let finished = 0;
  for (let chunk = claim(); chunk >= 0; chunk = claim()) {
    call_indirect<void>(atomic.load<u32>(KERNEL), chunk);
    finished++;
  }
  if (finished > 0 && atomic.sub<i32>(UNFINISHED, finished) === finished && thread !== 0) {
    atomic.notify(UNFINISHED, 1);
  }
  return finished > 0;
}

/** Runs `kernel` on every chunk below `chunks`, which is less than 65,536, and returns when all are done. */
export function inParallel(kernel: (chunk: i32) => void, chunks: i32): void {
  if (chunks === 1) {
    kernel(0);
    return;
  }
  atomic.store<u32>(KERNEL, kernel.index);
  atomic.store<i32>(UNFINISHED, chunks);
  atomic.store<u32>(CLAIMS, chunks << 16);
  if (atomic.load<i32>(SLEEPERS) > 0) {
    atomic.add<i32>(WAKE, 1);
    atomic.notify(WAKE, -1);
  }
  work();
  for (let spins = 0, left = atomic.load<i32>(UNFINISHED); left > 0; left = atomic.load<i32>(UNFINISHED)) {
    if (++spins < SPINS_BEFORE_SLEEP) continue;
    if (atomic.load<i32>(FAILED)) unreachable();
    atomic.wait<i32>(UNFINISHED, left, NAP_NANOSECONDS);
  }
}

/** A helper thread's whole life. */
export function help(index: i32): void {
  thread = index;
  let spins = 0;
  while (!atomic.load<i32>(CLOSED)) {
    if (work()) spins = 0;
    else if (++spins > SPINS_BEFORE_SLEEP / 4) {
      const wake = atomic.load<i32>(WAKE);
      atomic.add<i32>(SLEEPERS, 1);
      if (!work() && !atomic.load<i32>(CLOSED)) atomic.wait<i32>(WAKE, wake, -1);
      atomic.sub<i32>(SLEEPERS, 1);
      spins = 0;
    }
  }
}

/** Called by a helper whose kernel trapped, so that the caller does not wait for it for ever. */
export function reportFailure(): void {
  atomic.store<i32>(FAILED, 1);
}

export function dismissHelpers(): void {
  atomic.store<i32>(CLOSED, 1);
  atomic.add<i32>(WAKE, 1);
  atomic.notify(WAKE, -1);
}
