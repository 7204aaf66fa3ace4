import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { initWasm, Resvg } from '@resvg/resvg-wasm';

const readFromPackage = (path: string): Promise<Uint8Array> =>
  readFile(createRequire(import.meta.url).resolve(path));

/** The font comes with us, so that a picture is the same on a server that has none. */
async function startRenderer(): Promise<{ font: Uint8Array }> {
  await initWasm(readFromPackage('@resvg/resvg-wasm/index_bg.wasm'));
  return { font: await readFromPackage('@fontsource-variable/inter/files/inter-latin-wght-normal.woff2') };
}

let started: ReturnType<typeof startRenderer> | undefined;

export async function renderPng(svg: string): Promise<Uint8Array> {
  const { font } = await (started ??= startRenderer());
  const renderer = new Resvg(svg, { font: { fontBuffers: [font] } });
  const image = renderer.render();
  const png = image.asPng();
  image.free();
  renderer.free();
  return png;
}
