/**
 * A segment's files are named  id[-part].kind[suffix]
 *
 * The id is 16 random hex digits and 8 that check them and the suffix, so names are never reused, and a file that
 * termstone did not write is never taken for its own. Where several writers share a directory, the id starts with 8
 * more digits, the stamp of index/commit/fence.ts. Under a maximum file size, a file is cut into parts.
 *
 * A copy that needs a name of its own has the id  stamp | mark (16) | the original's id | check.  Its checksums are the
 * original's.
 */
import { concatBytes, EMPTY } from '../encoding/bytes.js';
import { checksum } from '../encoding/checksum.js';
import { toUtf8 } from '../encoding/utf8.js';
import { hasCode, withPlace } from '../errors.js';
import type { Directory } from '../storage/directory.js';
import type { ByteSource } from '../storage/byte-source.js';

export const FILE_KINDS = ['terms', 'post', 'pos', 'docs', 'text', 'ids'] as const;
export type FileKind = (typeof FILE_KINDS)[number];

export const MIN_FILE_SIZE = 16 << 10;
export const MAX_STAMP = 2 ** 32 - 1;

export interface FileNaming {
  readonly id: string;
  readonly suffix: string;
  /** The length of every part but a file's last, or 0 if files are not cut. */
  readonly partSize: number;
}

/** Nothing here can lead out of a folder or change the meaning of a URL. */
export const SUFFIX_PATTERN = /^(\.[A-Za-z0-9]{1,16})?$/;
const ID_PATTERN = /^(?:[0-9a-f]{8}){3,4}$|^(?:[0-9a-f]{8}){7,8}$/;
const UNSTAMPED_LENGTH = 24;
const STAMPED_LENGTH = 32;
const NAME_PATTERN = /^([0-9a-f]{24,64})(?:-[1-9]\d*)?\.(?:terms|post|pos|docs|text|ids|tmp)(.*)$/;

function hex(value: number): string {
  return (value >>> 0).toString(16).padStart(8, '0');
}

function withCheck(random: string, suffix: string): string {
  return random + hex(checksum(toUtf8(random + suffix), 0));
}

export function newId(suffix = '', stamp?: number): string {
  const random = Array.from(crypto.getRandomValues(new Uint32Array(2)), hex).join('');
  return withCheck(stamp === undefined ? random : hex(stamp) + random, suffix);
}

/** 0 for an id that has none. */
export function stampOf(id: string): number {
  return id.length > UNSTAMPED_LENGTH ? parseInt(id.slice(0, 8), 16) : 0;
}

/** The id under which a segment's bytes were first written. */
export function originOf(id: string): string {
  return id.length > STAMPED_LENGTH ? id.slice(24, -8) : id;
}

/** Another id for the same bytes. `mark` is 16 hex digits. */
export function copyId({ id, suffix }: FileNaming, stamp: number, mark: string): string {
  return withCheck(hex(stamp) + mark + originOf(id), suffix);
}

export function isSegmentId(id: string, suffix: string): boolean {
  return ID_PATTERN.test(id) && SUFFIX_PATTERN.test(suffix) && id === withCheck(id.slice(0, -8), suffix);
}

/** The id in the name of a file that termstone wrote, or undefined for any other. */
export function idOfFile(name: string): string | undefined {
  const [, id, suffix] = NAME_PATTERN.exec(name) ?? [];
  return id !== undefined && isSegmentId(id, suffix) ? id : undefined;
}

export function saltOf(id: string, kind: FileKind): number {
  return checksum(toUtf8(`${originOf(id)}.${kind}`), 0) >>> 0;
}

export function fileName({ id, suffix }: FileNaming, kind: FileKind, part = 0): string {
  return `${id}${part > 0 ? `-${part}` : ''}.${kind}${suffix}`;
}

/** The stored files that make up one of `length` bytes. An empty file is not stored. */
export function partsOf(naming: FileNaming, kind: FileKind, length: number): { name: string; length: number }[] {
  const size = naming.partSize || length || 1;
  return Array.from({ length: Math.ceil(length / size) }, (_, part) => ({
    name: fileName(naming, kind, part),
    length: Math.min(size, length - part * size),
  }));
}

/** Waits for several things to open. If one fails, the others are closed. */
export async function openAll<T>(opening: Promise<T>[], close: (opened: T) => unknown): Promise<T[]> {
  try {
    return await Promise.all(opening);
  } catch (error) {
    await Promise.allSettled(opening.map(async (each) => close(await each)));
    throw error;
  }
}

export async function openFile(
  directory: Directory,
  naming: FileNaming,
  kind: FileKind,
  length: number,
): Promise<ByteSource> {
  const parts = await openAll(
    partsOf(naming, kind, length).map((part) => directory.open(part.name, part.length)),
    (part) => part.close?.(),
  ).catch((error: unknown) => {
    throw hasCode(error, 'NOT_FOUND') ? withPlace(error, { name: fileName(naming, kind) }) : error;
  });
  if (parts.length === 1) return parts[0];
  if (parts.length === 0) return { name: fileName(naming, kind), length, read: () => EMPTY };
  const size = naming.partSize;
  const read = async (start: number, end: number, again?: boolean): Promise<Uint8Array> => {
    const pieces: (Uint8Array | Promise<Uint8Array>)[] = [];
    for (let index = Math.floor(start / size); index * size < end; index++) {
      const part = parts[index];
      const from = Math.max(0, start - index * size);
      const to = Math.min(size, end - index * size);
      pieces.push(again && part.reread ? part.reread(from, to) : part.read(from, to));
    }
    return pieces.length === 1 ? pieces[0] : concatBytes(await Promise.all(pieces));
  };
  const readInPlace = (start: number, end: number): Uint8Array | undefined => {
    const index = Math.floor(start / size);
    const from = index * size;
    return end - from <= size ? parts[index].readInPlace?.(start - from, end - from) : undefined;
  };
  const [first] = parts;
  return {
    name: `${first.name ?? fileName(naming, kind)} (in parts of ${size} bytes)`,
    length,
    joinGap: first.joinGap,
    partsAt(start, end) {
      const names = [start, end - 1].map((at) => fileName(naming, kind, Math.floor(at / size)));
      return [...new Set(names)].join(' to ');
    },
    read,
    readInPlace: first.readInPlace && readInPlace,
    reread: first.reread && ((start, end) => read(start, end, true)),
    explain: first.explain?.bind(first),
    async close() {
      await Promise.all(parts.map((part) => part.close?.()));
    },
  };
}
