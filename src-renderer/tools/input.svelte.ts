import { clamp, type Point } from '../../engine/model/geometry.ts';
import { view } from '../state/view.svelte.ts';
import { hitAt } from './hit.ts';
import { selectTool } from './select.ts';
import type { Draft, Gesture, Pointer, Tool } from './tool.ts';

/** A press that moves less than this is a click. */
const DRAG_FROM_PIXELS = 4;
const MOST_SCROLL_PIXELS = 20;

type Phase =
  | { readonly name: 'idle' }
  | { readonly name: 'pressed'; readonly at: PointerEvent; begin(): Gesture | undefined; click?(): void }
  /** There is no draft while something from a panel is not yet over the canvas. */
  | {
      readonly name: 'dragging';
      readonly gesture: Gesture;
      readonly fromPanel: boolean;
      readonly draft?: Draft;
    };

const IDLE: Phase = { name: 'idle' };

/**
 * The state machine behind every tool: idle, pressed, dragging. Escape, or losing the focus or the pointer,
 * returns to idle from any state and changes nothing.
 */
class Input {
  tool = $state.raw<Tool>(selectTool);
  /** The element that the editor's canvas fills. */
  canvas: HTMLElement | undefined;
  /** In the canvas's pixels, while the mouse is over it or dragging. */
  mouse = $state.raw<Point & Pick<Pointer, 'shift' | 'alt'>>();
  #phase = $state.raw(IDLE);
  #scrolling = 0;
  #listening = new AbortController();

  readonly pointer: Pointer | undefined = $derived(
    this.mouse && { ...this.mouse, ...view.camera.projection.toDesign(this.mouse.x, this.mouse.y) },
  );
  readonly hit = $derived(this.pointer && hitAt(this.pointer));
  readonly gesture = $derived(this.#phase.name === 'dragging' ? this.#phase.gesture : undefined);
  readonly draft = $derived(this.#phase.name === 'dragging' ? this.#phase.draft : undefined);
  readonly hint = $derived(this.gesture?.hint ?? this.tool.hint());
  readonly cursor = $derived(this.gesture?.cursor ?? this.tool.cursor(this.hit));

  choose(tool: Tool): void {
    this.cancel();
    this.tool = tool;
    tool.enter?.();
  }

  /** Returns whether the event is over the canvas. */
  track({ clientX, clientY, shiftKey: shift, altKey: alt }: MouseEvent): boolean {
    const bounds = this.canvas?.getBoundingClientRect();
    if (!bounds) return false;
    const [x, y] = [clientX - bounds.left, clientY - bounds.top];
    this.mouse = { x, y, shift, alt };
    return x >= 0 && y >= 0 && x < bounds.width && y < bounds.height;
  }

  leave(): void {
    if (this.#phase.name === 'idle') this.mouse = undefined;
  }

  /** The primary button went down on the canvas. */
  press(event: PointerEvent): void {
    this.track(event);
    const { tool, pointer: origin } = this;
    if (origin)
      this.#start({
        name: 'pressed',
        at: event,
        begin: () => tool.drag(origin),
        click: () => tool.click?.(origin),
      });
  }

  /** The primary button went down on something in a panel that can be dragged onto the canvas. */
  pickUp(event: PointerEvent, begin: () => Gesture | undefined): void {
    if (event.button === 0) this.#start({ name: 'pressed', at: event, begin });
  }

  cancel(): void {
    this.#listening.abort();
    this.#phase = IDLE;
  }

  #start(phase: Phase): void {
    this.cancel();
    this.#phase = phase;
    this.#listening = new AbortController();
    const options = { signal: this.#listening.signal, capture: true };
    addEventListener('pointermove', (event) => this.#move(event), options);
    addEventListener('pointerup', () => this.#release(), options);
    addEventListener('pointercancel', () => this.cancel(), options);
    addEventListener('keydown', (event) => this.#key(event), options);
    addEventListener('keyup', (event) => this.#key(event), options);
    addEventListener('blur', () => this.cancel(), { signal: options.signal });
  }

  #move(event: PointerEvent): void {
    let phase = this.#phase;
    if (phase.name === 'pressed') {
      if (Math.hypot(event.clientX - phase.at.clientX, event.clientY - phase.at.clientY) < DRAG_FROM_PIXELS)
        return;
      const gesture = phase.begin();
      if (!gesture) return this.cancel();
      phase = { name: 'dragging', gesture, fromPanel: !phase.click };
    }
    if (phase.name !== 'dragging') return;
    if (!this.track(event) && phase.fromPanel) this.mouse = undefined;
    this.#redraft(phase);
    this.#scrollAtEdge();
  }

  /** Pans for as long as a drag is held outside a canvas that is zoomed in. */
  #scrollAtEdge(): void {
    cancelAnimationFrame(this.#scrolling);
    this.#scrolling = requestAnimationFrame(() => {
      const [phase, { mouse }, { camera }] = [this.#phase, this, view];
      if (phase.name !== 'dragging' || !mouse || camera.zoom <= 1) return;
      const speed = (at: number, size: number): number =>
        clamp((clamp(at, 0, size) - at) / 3, -MOST_SCROLL_PIXELS, MOST_SCROLL_PIXELS);
      const [right, down] = [speed(mouse.x, camera.width), speed(mouse.y, camera.height)];
      if (right === 0 && down === 0) return;
      camera.panBy(right, down);
      this.#redraft(phase);
      this.#scrollAtEdge();
    });
  }

  #redraft(phase: Phase & { name: 'dragging' }): void {
    this.#phase = { ...phase, draft: this.pointer && phase.gesture.draftAt(this.pointer) };
  }

  #key(event: KeyboardEvent): void {
    const phase = this.#phase;
    // No shortcut may change the constraints under a gesture.
    event.preventDefault();
    if (event.key === 'Escape') return this.cancel();
    if (phase.name !== 'dragging') return;
    if (event.type === 'keydown') phase.gesture.key?.(event.key.toUpperCase());
    this.mouse &&= { ...this.mouse, shift: event.shiftKey, alt: event.altKey };
    this.#redraft(phase);
  }

  #release(): void {
    const phase = this.#phase;
    this.cancel();
    if (phase.name === 'pressed') phase.click?.();
    if (phase.name !== 'dragging' || !phase.draft) return;
    phase.draft.commit();
    this.canvas?.focus();
    if (!this.tool.stays) this.tool = selectTool;
  }
}

export const input = new Input();
