<script lang="ts">
  import Plus from '@lucide/svelte/icons/plus';
  import type { Snippet } from 'svelte';
  import type { Rect } from '../../../engine/model/geometry.ts';
  import Button from '../../controls/Button.svelte';
  import Section from '../../controls/Section.svelte';
  import { defaultRect } from '../../editing/shapes.ts';
  import { scene } from '../../state/scene.svelte.ts';
  import Entry from './Entry.svelte';
  import RectFields from './RectFields.svelte';

  interface Props {
    rects: readonly Rect[];
    /** Whether the last one may be removed. */
    optional?: boolean;
    onchange: (rects: Rect[]) => void;
    children?: Snippet;
  }

  const { rects, optional, onchange, children }: Props = $props();
</script>

<Section title="Area ({scene.device.unit.name})">
  {#snippet actions()}<Button
      icon={Plus}
      label="Add a rectangle"
      onclick={() => onchange([...rects, defaultRect()])}
    />{/snippet}
  {#each rects as rect, index (index)}
    <div class:later={index > 0}>
      <Entry
        name="rectangle {index + 1}"
        onremove={optional || rects.length > 1 ? () => onchange(rects.toSpliced(index, 1)) : undefined}
      >
        <RectFields {rect} onchange={(changed) => onchange(rects.with(index, changed))} />
      </Entry>
    </div>
  {/each}
  {@render children?.()}
</Section>

<style>
  .later {
    margin-top: 6px;
  }
</style>
