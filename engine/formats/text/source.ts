import { Buffer, constants, isUtf8 } from 'node:buffer';
import { gunzipSync } from 'node:zlib';
import { InputError } from '../../model/messages.ts';

/** The most that one file may hold once unpacked. */
export const MAX_SOURCE_BYTES = 1536 * 2 ** 20;
const HEAD_BYTES = 64 * 1024;

/** An input file as UTF-8 with no byte-order mark and with lines ending in LF, however it was saved. */
export interface Source {
  /** As the user gave it, for messages. */
  readonly name: string;
  readonly bytes: Buffer;
}

function unpacked(name: string, bytes: Buffer): Buffer {
  if (bytes[0] !== 0x1f || bytes[1] !== 0x8b) return bytes;
  try {
    return gunzipSync(bytes, { maxOutputLength: MAX_SOURCE_BYTES, chunkSize: 2 ** 20 });
  } catch (error) {
    if (error instanceof RangeError) throw tooLarge(name, MAX_SOURCE_BYTES);
    throw new InputError({
      code: 'input.damaged-gzip',
      file: name,
      text: 'The compressed file is damaged or cut short.',
      remedy: 'Copy or compress it again.',
    });
  }
}

function tooLarge(name: string, limit: number): InputError {
  return new InputError({
    code: 'input.too-large',
    file: name,
    text: `The file holds more than ${Math.floor(limit / 2 ** 20)} MB of text.`,
    remedy: 'Leave out what placement does not need, such as routing, or split the design.',
  });
}

function utf16Encoding(bytes: Buffer): string | undefined {
  if (bytes.length < 2) return undefined;
  if ((bytes[0] === 0xff && bytes[1] === 0xfe) || (bytes[0] !== 0 && bytes[1] === 0)) return 'utf-16le';
  if ((bytes[0] === 0xfe && bytes[1] === 0xff) || (bytes[0] === 0 && bytes[1] !== 0)) return 'utf-16be';
  return undefined;
}

function asUtf8(name: string, bytes: Buffer): Buffer {
  const encoding = utf16Encoding(bytes) ?? (isUtf8(bytes) ? undefined : 'windows-1252');
  if (encoding && bytes.length > constants.MAX_STRING_LENGTH)
    throw tooLarge(name, constants.MAX_STRING_LENGTH);
  const marked = bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf;
  const body = marked ? bytes.subarray(3) : bytes;
  return encoding ? Buffer.from(new TextDecoder(encoding).decode(body)) : body;
}

function withUnixLines(bytes: Buffer): Buffer {
  const [CR, LF] = [13, 10];
  if (!bytes.includes(CR)) return bytes;
  const result = Buffer.allocUnsafe(bytes.length);
  let length = 0;
  for (let at = 0; at < bytes.length; at++) {
    if (bytes[at] !== CR) result[length++] = bytes[at];
    else if (bytes[at + 1] !== LF) result[length++] = LF;
  }
  return result.subarray(0, length);
}

/** Text pasted from a web page or a word processor has them between its words. */
function withoutNoBreakSpaces(bytes: Buffer): Buffer {
  if (!bytes.includes('\u00a0') || bytes.length > constants.MAX_STRING_LENGTH) return bytes;
  return Buffer.from(bytes.toString().replaceAll('\u00a0', ' '));
}

/** The one place where gzip, encodings and line endings are dealt with. */
export function toSource(name: string, content: Uint8Array | string): Source {
  const raw =
    typeof content === 'string'
      ? Buffer.from(content)
      : Buffer.from(content.buffer, content.byteOffset, content.byteLength);
  if (raw.length > MAX_SOURCE_BYTES) throw tooLarge(name, MAX_SOURCE_BYTES);
  const bytes = withoutNoBreakSpaces(withUnixLines(asUtf8(name, unpacked(name, raw))));
  // Old Windows tools end a file with Ctrl-Z.
  return { name, bytes: bytes.at(-1) === 0x1a ? bytes.subarray(0, -1) : bytes };
}

export function textOf({ name, bytes }: Source): string {
  if (bytes.length > constants.MAX_STRING_LENGTH) throw tooLarge(name, constants.MAX_STRING_LENGTH);
  return bytes.toString();
}

/** The start of the file, for recognising its format. */
export function headOf({ bytes }: Source): string {
  return bytes.toString('utf8', 0, HEAD_BYTES);
}

/** The file's name without folders or `.gz`. */
export function baseNameOf(path: string): string {
  return path.replace(/^.*[\\/]/, '').replace(/\.gz$/i, '');
}

/** In lower case, with the dot, and not counting `.gz`. */
export function extensionOf(path: string): string {
  return /\.[^.]*$/.exec(baseNameOf(path))?.[0].toLowerCase() ?? '';
}
