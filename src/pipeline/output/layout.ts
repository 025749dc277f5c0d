import { ARCHIVE_TRAILER, encodeDirectory } from '../../formats/archive-encoder.js';
import { RezError } from '../../formats/error.js';
import { encodeWindows1252 } from '../../formats/text.js';
import type { Packs } from '../cache/packs.js';
import { sha256 } from '../hash.js';
import { MAX_ALIGN } from '../manifest/limits.js';
import type { PlannedArchive } from '../plan/plan.js';
import { BuildError, type Problem } from '../problem.js';
import { count, formatSize } from '../sizes.js';
import { describe, locate, type Resource } from './resources.js';

interface Piece {
  blob: string;
  /** From the start of the data. */
  offset: number;
  packedSize: number;
  /** In the old layouts, compressed data starts with its unpacked size. */
  sizePrefix?: number;
}

/** Where every byte of an archive goes. */
export interface Layout {
  directory: Uint8Array;
  pieces: Piece[];
  trailer: Uint8Array;
  size: number;
  /** Equal for equal archives, and known without reading any data. */
  digest: string;
}

const SIZE_PREFIX_LENGTH = 4;
const CHUNK_SIZE = 1 << 20;
const LARGEST_TO_SHOW = 3;

/** Resources come sorted by id. Equal stored bytes share one range. */
export function layOut(archive: PlannedArchive, resources: Resource[], warnings: Problem[]): Layout {
  const { layout = 'current', budget } = archive.data;
  const fail = (key: string, message: string): never => {
    throw new BuildError([{ ...archive.locate(key), message }]);
  };
  if (resources.length === 0) fail('assets', `no file goes into ${archive.label}, and an archive cannot be empty`);

  const pieces: Piece[] = [];
  const placed = new Map<string, Piece>();
  let dataSize = 0;
  let commonAlign = 1;
  const entries = resources.map((resource) => {
    const { blob, size, packedSize, checksum, signature, type } = resource.output;
    const { rule } = resource.job.rule;
    if (resource.id === 0 && layout === 'current')
      throw new BuildError([{ ...locate(resource, 'id'), message: 'ids start at 1; only the old layout has an id 0' }]);
    const align = rule.align ?? archive.data.align ?? 1;
    const sizePrefix = layout !== 'current' && signature ? size : undefined;
    const storedSize = packedSize + (sizePrefix === undefined ? 0 : SIZE_PREFIX_LENGTH);
    let piece = placed.get(blob);
    if (!piece || piece.offset % align !== 0 || piece.sizePrefix !== sizePrefix) {
      piece = { blob, offset: Math.ceil(dataSize / align) * align, packedSize, sizePrefix };
      dataSize = piece.offset + storedSize;
      placed.set(blob, piece);
      pieces.push(piece);
    }
    commonAlign = leastCommonMultiple(commonAlign, align);
    if (commonAlign > MAX_ALIGN)
      fail('align', `the values of "align" in one archive must all divide a number up to ${MAX_ALIGN}`);
    return {
      id: resource.id,
      name: storedName(resource, archive),
      offset: piece.offset,
      size,
      packedSize: storedSize,
      slot: slotOf(resource, archive),
      fixed: rule.fixed ?? false,
      checksum,
      type: rule.type ?? type,
      groupType: rule.groupType,
    };
  });

  let encoded: ReturnType<typeof encodeDirectory>;
  try {
    encoded = encodeDirectory(entries, { codecs: archive.slots, align: commonAlign, layout });
  } catch (error) {
    if (!(error instanceof RezError)) throw error;
    return fail('output', error.message);
  }
  const { bytes: directory, namesInBlock } = encoded;
  if (namesInBlock > 0) {
    const message = `${count(namesInBlock, 'name')} lie past the 512 KiB that Burgerlib can address: rezkit's runtime finds them, but C++ games must load those resources by id`;
    warnings.push({ file: archive.output, message });
  }
  // In the old layout it is also the four bytes that Burgerlib reads past the end of a compressed entry.
  const trailer = ARCHIVE_TRAILER;
  const size = directory.length + dataSize + trailer.length;
  if (budget !== undefined && size > budget) fail('budget', overBudget(archive, resources, size, budget));
  return {
    directory,
    pieces,
    trailer,
    size,
    digest: sha256(sha256(directory) + pieces.map(({ blob }) => blob).join('')),
  };
}

/** The archive's bytes. A chunk is valid until the next is asked for. */
export function* chunksOf({ directory, pieces, trailer }: Layout, packs: Pick<Packs, 'read'>): Generator<Uint8Array> {
  yield directory;
  let buffer = Buffer.allocUnsafeSlow(CHUNK_SIZE);
  let filled = 0;
  let position = 0;
  for (const { blob, offset, packedSize, sizePrefix } of pieces) {
    const padding = offset - position;
    const length = padding + (sizePrefix === undefined ? 0 : SIZE_PREFIX_LENGTH) + packedSize;
    if (filled + length > buffer.length) {
      yield buffer.subarray(0, filled);
      filled = 0;
      if (length > buffer.length) buffer = Buffer.allocUnsafeSlow(length);
    }
    if (padding > 0) buffer.fill(0, filled, filled + padding);
    if (sizePrefix !== undefined) buffer.writeUInt32LE(sizePrefix, filled + padding);
    filled += length;
    position += length;
    packs.read(blob, new Uint8Array(buffer.buffer, filled - packedSize, packedSize));
  }
  yield buffer.subarray(0, filled);
  yield trailer;
}

function storedName(resource: Resource, { data }: PlannedArchive): Uint8Array | undefined {
  const { keepNames = data.keepNames, nameEncoding = data.nameEncoding } = resource.job.rule.rule;
  if (keepNames === false) return undefined;
  const bytes = nameEncoding === 'windows-1252' ? encodeWindows1252(resource.name) : Buffer.from(resource.name);
  if (bytes) return bytes;
  throw new BuildError([
    { ...locate(resource, 'name'), message: `the name "${resource.name}" cannot be written in Windows-1252` },
  ]);
}

function slotOf(resource: Resource, { slots }: PlannedArchive): 0 | 1 | 2 | 3 {
  const { signature } = resource.output;
  const slot = signature === undefined ? 0 : slots.indexOf(signature) + 1;
  if (signature === undefined || slot > 0) return slot as 0 | 1 | 2 | 3;
  const message = `${signature.trim()} is used, but the archive's codec slots hold ${slots.join(', ')}; change "compress" or "slots"`;
  throw new BuildError([{ ...locate(resource, 'compress'), message }]);
}

function overBudget({ label }: PlannedArchive, resources: Resource[], size: number, budget: number): string {
  const largest = resources
    .toSorted((a, b) => b.output.packedSize - a.output.packedSize)
    .slice(0, LARGEST_TO_SHOW)
    .map((resource) => `${describe(resource)} (${formatSize(resource.output.packedSize)})`);
  return `${label} would have ${count(size, 'byte')}, ${count(size - budget, 'byte')} over its budget of ${formatSize(budget)}; the largest are ${largest.join(', ')}`;
}

function leastCommonMultiple(a: number, b: number): number {
  let [divisor, rest] = [a, b];
  while (rest > 0) [divisor, rest] = [rest, divisor % rest];
  return (a / divisor) * b;
}
