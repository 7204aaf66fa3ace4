/** A binary heap of whole numbers, by keys. */
export class MinHeap {
  /** From index 1. */
  readonly #items: number[] = [0];
  readonly #keys: number[] = [0.5];
  #size = 0;

  clear(): void {
    this.#size = 0;
  }

  push(item: number, key: number): void {
    const items = this.#items;
    const keys = this.#keys;
    let at = ++this.#size;
    for (; at > 1 && keys[at >> 1] > key; at >>= 1) {
      items[at] = items[at >> 1];
      keys[at] = keys[at >> 1];
    }
    items[at] = item;
    keys[at] = key;
  }

  /** The item of least key. The heap must not be empty. */
  pop(): number {
    const items = this.#items;
    const keys = this.#keys;
    const least = items[1];
    const size = --this.#size;
    const key = keys[size + 1];
    let at = 1;
    for (let child = 2; child <= size; at = child, child *= 2) {
      if (child < size && keys[child + 1] < keys[child]) child++;
      if (keys[child] >= key) break;
      items[at] = items[child];
      keys[at] = keys[child];
    }
    items[at] = items[size + 1];
    keys[at] = key;
    return least;
  }
}
