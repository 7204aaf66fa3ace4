<!-- @component A line of text that is committed on Enter or on leaving, and restored by Escape. -->
<script lang="ts">
  import type { HTMLInputAttributes } from 'svelte/elements';

  interface Props extends Omit<HTMLInputAttributes, 'onchange'> {
    value?: string;
    label?: string;
    onchange: (value: string) => void;
  }

  const { value = '', label, onchange, ...rest }: Props = $props();

  function commit({ currentTarget: input }: { currentTarget: HTMLInputElement }): void {
    const typed = input.value.trim();
    input.value = value;
    if (typed !== value && (typed !== '' || !rest.required)) onchange(typed);
  }
</script>

<input
  aria-label={label}
  spellcheck="false"
  {value}
  {...rest}
  onchange={commit}
  onkeydown={(event) => event.key === 'Escape' && (event.currentTarget.value = value)}
/>
