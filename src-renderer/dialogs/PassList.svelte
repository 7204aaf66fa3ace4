<!-- @component Builds a flow from named passes. An empty list leaves the choice to the effort. -->
<script lang="ts">
  import ArrowUp from '@lucide/svelte/icons/arrow-up';
  import X from '@lucide/svelte/icons/x';
  import Button from '../controls/Button.svelte';
  import { session } from '../state/session.svelte.ts';

  const { passes, onchange }: { passes: readonly string[]; onchange: (passes: string[]) => void } = $props();

  const known = $derived(session.revision?.passes ?? []);

  function add({ currentTarget: select }: { currentTarget: HTMLSelectElement }): void {
    onchange([...passes, select.value]);
    select.value = '';
  }
</script>

<ul>
  {#each passes as name, index (index)}
    <li class="inline">
      <span class="muted figure">{index + 1}</span>
      <span class="mono">{name}</span>
      <span class="grow clip muted">{known.find((pass) => pass.name === name)?.title}</span>
      <Button
        icon={ArrowUp}
        label="Run {name} earlier"
        disabled={index === 0}
        onclick={() => onchange(passes.toSpliced(index - 1, 2, name, passes[index - 1]))}
      />
      <Button icon={X} label="Remove {name}" onclick={() => onchange(passes.toSpliced(index, 1))} />
    </li>
  {/each}
</ul>
<select aria-label="Add a pass" onchange={add}>
  <option value="">Add a pass…</option>
  {#each known as { name, title } (name)}<option value={name}>{name}: {title}</option>{/each}
</select>
