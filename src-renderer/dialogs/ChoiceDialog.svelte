<!-- @component A question with a button for each answer. It closes with the index of the answer. -->
<script lang="ts">
  import Button from '../controls/Button.svelte';
  import Modal from '../controls/Modal.svelte';

  interface Props {
    title: string;
    text: string;
    /** The last is the likeliest. */
    answers: readonly string[];
    close: (answer?: number) => void;
  }

  const { title, text, answers, close }: Props = $props();
</script>

<Modal {title} width={Math.max(420, 130 * answers.length)} onclose={close}>
  <p>{text}</p>
  {#snippet footer()}
    <Button onclick={() => close()}>Cancel</Button>
    {#each answers as answer, index (answer)}
      <Button variant={index === answers.length - 1 ? 'primary' : 'plain'} onclick={() => close(index)}>
        {answer}
      </Button>
    {/each}
  {/snippet}
</Modal>

<style>
  p {
    overflow-wrap: anywhere;
  }
</style>
