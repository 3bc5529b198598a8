/** Node's zlib, which is several times faster than fflate. Each output is allocated once, at its size. */
import { deflateRawSync, inflateRawSync } from 'node:zlib';
import type { Compression } from '../platform.js';
import { deflateOnThread, deflateOptions } from './threads/deflate.js';

const MIN_CHUNK = 64;

function plain({ buffer, byteOffset, length }: Buffer): Uint8Array {
  return new Uint8Array(buffer, byteOffset, length);
}

/** With a byte to spare: a buffer that ends up full makes Node allocate another. */
export const inflate: Compression['inflate'] = (bytes, limit) =>
  plain(inflateRawSync(bytes, { maxOutputLength: limit, chunkSize: Math.max(MIN_CHUNK, limit + 1) }));

export const zlibCompression: Compression = {
  inflate,
  deflate: (bytes, level) => plain(deflateRawSync(bytes, deflateOptions(bytes.length, level))),
  deflateElsewhere: deflateOnThread,
};
