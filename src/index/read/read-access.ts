/** Stands between an open index and its directory. */
import { ioError } from '../../errors.js';
import type { Directory, StoredManifest, Traffic } from '../../storage/directory.js';
import { memorySource, type ByteSource } from '../../storage/byte-source.js';

function withRead(source: ByteSource, read: ByteSource['read']): ByteSource {
  const { name, length, joinGap } = source;
  return {
    name,
    length,
    joinGap,
    read,
    reread: source.reread?.bind(source),
    explain: source.explain?.bind(source),
    close: source.close?.bind(source),
  };
}

/** A directory as an open index reads it: counted, and if need be fetched whole. */
export class ReadAccess implements Directory {
  readonly location: string;
  readonly remote: boolean;
  /** Whether files opened from now on are read at once, and then served from memory. */
  whole = false;
  private readonly counted: Traffic = { requests: 0, bytes: 0 };

  constructor(private readonly directory: Directory) {
    this.location = directory.location;
    this.remote = Boolean(directory.remote);
  }

  get traffic(): Traffic {
    return { ...(this.directory.traffic ?? this.counted) };
  }

  async readManifest(): Promise<StoredManifest | undefined> {
    const stored = await this.directory.readManifest();
    this.count(stored?.bytes.length ?? 0);
    return stored;
  }

  async open(name: string, length: number): Promise<ByteSource> {
    const { whole } = this;
    let source: ByteSource | undefined;
    try {
      const opened = (source = await this.directory.open(name, length));
      const counted = withRead(opened, (start, end) => (this.count(end - start), opened.read(start, end)));
      if (opened.readInPlace) {
        counted.readInPlace = (start, end) => {
          const read = opened.readInPlace!(start, end);
          if (read) this.count(read.length);
          return read;
        };
      }
      const bytes = whole ? await counted.read(0, length) : undefined;
      return bytes ? withRead(opened, memorySource(name, bytes).read) : counted;
    } catch (error) {
      await source?.close?.();
      throw ioError(`cannot open ${name} in ${this.location}`, error);
    }
  }

  private count(bytes: number): void {
    this.counted.requests++;
    this.counted.bytes += bytes;
  }
}
