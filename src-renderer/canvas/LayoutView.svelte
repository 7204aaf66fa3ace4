<!--
@component
A placement on a canvas, with pan and zoom. Views that share a camera are linked. It fills its parent.
-->
<script lang="ts">
  import type { Snippet } from 'svelte';
  import type { HTMLAttributes } from 'svelte/elements';
  import { theme } from '../state/theme.svelte.ts';
  import type { Camera } from './camera.svelte.ts';
  import type { Painter } from './pen.ts';
  import { PicturePainter, type Picture } from './picture.ts';
  import { Stage } from './stage.ts';

  interface Props extends HTMLAttributes<HTMLDivElement> {
    label: string;
    picture: Picture;
    camera: Camera;
    /** Painted over the picture, again whenever the state that it reads changes. */
    overlay?: Painter;
    /** Takes the primary button, which pans otherwise. */
    onpress?: (event: PointerEvent) => void;
    cursor?: string;
    children?: Snippet;
  }

  const WHEEL_PIXELS_TO_DOUBLE = 320;
  const PINCH_GAIN = 4;
  const PIXELS_A_WHEEL_LINE = 32;

  const { label, picture, camera, overlay, onpress, cursor = 'grab', children, ...rest }: Props = $props();

  let width = $state(0);
  let height = $state(0);
  let spaceHeld = $state(false);
  let panning = $state(false);
  let hovered = false;

  function paint(container: HTMLDivElement): () => void {
    const stage = new Stage(container, 2);
    const painter = new PicturePainter();
    $effect.pre(() => {
      if (width > 0 && height > 0) Object.assign(camera, { width, height });
    });
    $effect(() => {
      if (width > 0) stage.draw(0, camera.projection, theme.inks, (pen) => painter.paint(pen, picture));
    });
    $effect(() => {
      if (width > 0) stage.draw(1, camera.projection, theme.inks, (pen) => overlay?.(pen));
    });
    container.addEventListener('wheel', zoom, { passive: false });
    return () => stage.destroy();
  }

  function zoom(event: WheelEvent): void {
    event.preventDefault();
    const unit = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : PIXELS_A_WHEEL_LINE;
    if (event.shiftKey) return camera.panBy(-event.deltaX * unit, -event.deltaY * unit);
    // A pinch arrives as small wheel steps with Ctrl held.
    const gain = event.ctrlKey && Math.abs(event.deltaY) < PIXELS_A_WHEEL_LINE ? PINCH_GAIN : unit;
    const about = camera.projection.toDesign(event.offsetX, event.offsetY);
    camera.zoomBy(2 ** ((-event.deltaY * gain) / WHEEL_PIXELS_TO_DOUBLE), about);
  }

  function press(event: PointerEvent & { currentTarget: HTMLElement }): void {
    if (event.button === 0 && onpress && !spaceHeld) return onpress(event);
    if (event.button > 1) return;
    panning = true;
    last = event;
    event.currentTarget.setPointerCapture(event.pointerId);
  }

  let last = { clientX: 0, clientY: 0 };
  function pan(event: PointerEvent): void {
    if (!panning) return;
    camera.panBy(event.clientX - last.clientX, event.clientY - last.clientY);
    last = event;
  }

  function watchSpace(event: KeyboardEvent): void {
    if (event.key !== ' ' || (event.target instanceof Element && event.target.matches('input, textarea')))
      return;
    spaceHeld = event.type === 'keydown' && hovered;
  }
</script>

<svelte:window onkeydown={watchSpace} onkeyup={watchSpace} onblur={() => (spaceHeld = false)} />

<div class="view" bind:clientWidth={width} bind:clientHeight={height}>
  <!-- svelte-ignore a11y_no_noninteractive_tabindex -->
  <div
    class="stage"
    role="application"
    aria-label={label}
    tabindex="0"
    data-in-view={camera.projection.rect.join(' ')}
    style:cursor={panning ? 'grabbing' : spaceHeld ? 'grab' : cursor}
    {...rest}
    onpointerdown={press}
    onpointermovecapture={pan}
    onlostpointercapture={() => (panning = false)}
    onmouseenter={() => (hovered = true)}
    onmouseleave={() => (hovered = false)}
    {@attach paint}
  ></div>
  {@render children?.()}
</div>

<style>
  .view {
    position: relative;
    flex: 1;
    min-width: 0;
    height: 100%;
    overflow: hidden;
    background: var(--canvas);
    contain: strict;
  }
  .stage {
    position: absolute;
    inset: 0;
    outline-width: 1px;
    outline-color: var(--border-strong);
    touch-action: none;
  }
</style>
