// The zlib format: a two-byte header and an Adler-32 (RFC 1950) around deflate blocks (RFC 1951).
//
// The stream is read by a generator, which yields whenever a buffer runs out and so can resume anywhere. It takes a
// byte only once it needs it. Nearly all symbols go through `#decodeQuickly` instead, which needs no such care.
import { adler32 } from './adler32.js';
import { wordsOf } from './bytes.js';
import { Decompress, type DecompressStatus } from './decompress.js';
import {
  DISTANCE_SYMBOLS,
  DYNAMIC_BLOCK,
  distanceBase,
  distanceExtraBits,
  END_OF_BLOCK,
  FIRST_LENGTH,
  FIXED_BLOCK,
  FIXED_DISTANCE_SYMBOLS,
  FIXED_LITERAL_SYMBOLS,
  fillFixedLengths,
  HEADER_ORDER,
  LITERAL_SYMBOLS,
  lengthBase,
  lengthExtraBits,
  REPEAT_LAST,
  repeatBase,
  repeatExtraBits,
  STORED_BLOCK,
  WINDOW,
} from './deflate-format.js';
import { History } from './history.js';
import {
  CODE_BITS,
  END,
  extraBitsOf,
  HuffmanTable,
  LITERAL,
  lookUp,
  MATCH,
  makeEntry,
  VALUE_SHIFT,
} from './huffman-table.js';

/** Part of the stream being read. It yields what it waits for, and returns whether the part was valid. */
type Reading = Generator<DecompressStatus, boolean, undefined>;

const NEED_INPUT = 'data-starvation';
const NEED_ROOM = 'buffer-too-small';
const NO_ENTRY = 0;
const NO_BYTES = /* @__PURE__ */ new Uint8Array();

/** Of the header, read as a little-endian word: method 8, a window of at most 32 KiB, and no preset dictionary. */
const HEADER_MASK = 0x208f;
const HEADER_DEFLATE = 8;
/** A match takes up to six bytes, and is read a word at a time. */
const INPUT_MARGIN = 10;

/** Decodes `ZLIB` streams, and checks their Adler-32. */
export class DecompressDeflate extends Decompress {
  readonly signature: string = 'ZLIB';
  readonly #history = new History(WINDOW);
  readonly #lengths = new Uint8Array(FIXED_LITERAL_SYMBOLS + FIXED_DISTANCE_SYMBOLS);
  readonly #headerCode = new HuffmanTable(HEADER_ORDER.length, (symbol) =>
    makeEntry(LITERAL, symbol, repeatExtraBits(symbol)),
  );
  readonly #literalCode = new HuffmanTable(FIXED_LITERAL_SYMBOLS, (symbol) => {
    if (symbol < FIRST_LENGTH) return makeEntry(symbol < END_OF_BLOCK ? LITERAL : END, symbol, 0);
    return symbol < LITERAL_SYMBOLS ? makeEntry(MATCH, lengthBase(symbol), lengthExtraBits(symbol)) : 0;
  });
  readonly #distanceCode = new HuffmanTable(FIXED_DISTANCE_SYMBOLS, (symbol) =>
    symbol < DISTANCE_SYMBOLS ? makeEntry(MATCH, distanceBase(symbol), distanceExtraBits(symbol)) : 0,
  );
  #stream = this.#readStream();
  #outcome: DecompressStatus | undefined;
  #input: Uint8Array = NO_BYTES;
  #output: Uint8Array = NO_BYTES;
  #read = 0;
  #written = 0;
  /** Bits taken from the input but not used yet. */
  #bits = 0;
  #bitCount = 0;
  #entry = NO_ENTRY;
  #checksum = 1;

  override reset(): void {
    super.reset();
    this.#stream = this.#readStream();
    this.#outcome = undefined;
    this.#bits = this.#bitCount = 0;
    this.#entry = NO_ENTRY;
    this.#checksum = 1;
  }

  process(output: Uint8Array, input: Uint8Array): DecompressStatus {
    if (this.#outcome) return this.finish(this.#outcome, 0, 0);
    this.#input = input;
    this.#output = output;
    this.#read = this.#written = 0;
    const step = this.#stream.next();
    this.#input = this.#output = NO_BYTES;
    if (step.done) {
      this.#outcome = step.value ? 'ok' : 'data-corruption';
      return this.finish(this.#outcome, this.#read, this.#written);
    }
    this.#checksum = adler32(this.#checksum, output, this.#written);
    this.#history.append(output, this.#written);
    return this.finish(step.value, this.#read, this.#written);
  }

  *#readStream(): Reading {
    while (this.#lacks(16)) yield NEED_INPUT;
    if ((this.#bits & HEADER_MASK) !== HEADER_DEFLATE || this.#takeBigEndian() % 31) return false;
    for (let last = 0; !last; ) {
      while (this.#lacks(3)) yield NEED_INPUT;
      last = this.#take(1);
      if (!(yield* this.#readBlock(this.#take(2)))) return false;
    }
    this.#take(this.#bitCount);
    const checksum = adler32(this.#checksum, this.#output, this.#written);
    for (let shift = 16; shift >= 0; shift -= 16) {
      while (this.#lacks(16)) yield NEED_INPUT;
      if (this.#takeBigEndian() !== ((checksum >> shift) & 0xffff)) return false;
    }
    return true;
  }

  *#readBlock(type: number): Reading {
    if (type === STORED_BLOCK) return yield* this.#readStored();
    if (type === FIXED_BLOCK) {
      fillFixedLengths(this.#lengths);
      this.#buildCodes(FIXED_LITERAL_SYMBOLS, FIXED_DISTANCE_SYMBOLS);
    } else if (type !== DYNAMIC_BLOCK || !(yield* this.#readCodes())) return false;
    return yield* this.#readSymbols();
  }

  *#readStored(): Reading {
    this.#take(this.#bitCount);
    while (this.#lacks(16)) yield NEED_INPUT;
    let owed = this.#take(16);
    while (this.#lacks(16)) yield NEED_INPUT;
    if (owed + this.#take(16) !== 0xffff) return false;
    for (;;) {
      const count = Math.min(owed, this.#output.length - this.#written);
      const part = this.#input.subarray(this.#read, this.#read + count);
      this.#output.set(part, this.#written);
      this.#read += part.length;
      this.#written += part.length;
      owed -= part.length;
      if (owed === 0) return true;
      yield this.#read < this.#input.length ? NEED_ROOM : NEED_INPUT;
    }
  }

  *#readCodes(): Reading {
    while (this.#lacks(14)) yield NEED_INPUT;
    const literals = this.#take(5) + FIRST_LENGTH;
    const distances = this.#take(5) + 1;
    const headerSymbols = this.#take(4) + 4;
    if (literals > LITERAL_SYMBOLS || distances > DISTANCE_SYMBOLS) return false;
    const lengths = this.#lengths.fill(0);
    for (let index = 0; index < headerSymbols; index++) {
      while (this.#lacks(3)) yield NEED_INPUT;
      lengths[HEADER_ORDER[index]] = this.#take(3);
    }
    if (!this.#headerCode.build(lengths, 0, HEADER_ORDER.length)) return false;
    let at = 0;
    while (at < literals + distances) {
      while (this.#lacksSymbol(this.#headerCode)) yield NEED_INPUT;
      const symbol = this.#entry >> VALUE_SHIFT;
      if (!(this.#entry & LITERAL) || (symbol === REPEAT_LAST && at === 0)) return false;
      const length = symbol < REPEAT_LAST ? symbol : symbol === REPEAT_LAST ? lengths[at - 1] : 0;
      for (let count = this.#takeValue() - symbol + repeatBase(symbol); count > 0; count--) lengths[at++] = length;
    }
    return at === literals + distances && lengths[END_OF_BLOCK] > 0 && this.#buildCodes(literals, distances);
  }

  #buildCodes(literals: number, distances: number): boolean {
    return (
      this.#literalCode.build(this.#lengths, 0, literals) &&
      this.#distanceCode.build(this.#lengths, literals, distances)
    );
  }

  *#readSymbols(): Reading {
    for (;;) {
      this.#decodeQuickly();
      while (this.#lacksSymbol(this.#literalCode)) yield NEED_INPUT;
      const entry = this.#entry;
      let value = this.#takeValue();
      if (entry & LITERAL) {
        while (this.#written === this.#output.length) yield NEED_ROOM;
        this.#output[this.#written++] = value;
        continue;
      }
      if (!(entry & MATCH)) return (entry & END) > 0;
      while (this.#lacksSymbol(this.#distanceCode)) yield NEED_INPUT;
      const distance = this.#takeValue();
      if (distance === 0 || distance > this.totalOutputSize + this.#written) return false;
      while (value > 0) {
        while (this.#written === this.#output.length) yield NEED_ROOM;
        const count = Math.min(value, this.#output.length - this.#written);
        this.#history.copy(this.#output, this.#written, this.#written + count, distance);
        this.#written += count;
        value -= count;
      }
    }
  }

  /** Decodes symbols until one needs care: it is near a buffer's end, reaches into history, ends the block or is bad. */
  #decodeQuickly(): void {
    const output = this.#output;
    const outputSize = output.length;
    const lastRead = this.#input.length - INPUT_MARGIN;
    // The waiting bits are the top of the byte last taken, which must be in this input to be read again.
    let read = this.#read - 1;
    let shift = 8 - this.#bitCount;
    if (read < 0 || read > lastRead) return;
    const source = wordsOf(this.#input);
    const target = wordsOf(output);
    const { entries: literals, mask: literalMask } = this.#literalCode;
    const { entries: distances, mask: distanceMask } = this.#distanceCode;
    let written = this.#written;
    for (;;) {
      read = (read + (shift >> 3)) | 0;
      shift &= 7;
      if (read > lastRead || written >= outputSize) break;
      let bits = source.getInt32(read, true) >> shift;
      let entry = lookUp(literals, literalMask, bits);
      let used = entry & CODE_BITS;
      if (entry & LITERAL) {
        output[written++] = entry >> VALUE_SHIFT;
        shift += used;
        continue;
      }
      if (!(entry & MATCH)) break;
      let extra = extraBitsOf(entry);
      const end = (written + (entry >> VALUE_SHIFT) + ((bits >> used) & ((1 << extra) - 1))) | 0;
      used += shift + extra;
      entry = lookUp(distances, distanceMask, source.getInt32(read + (used >> 3), true) >> (used & 7));
      used += entry & CODE_BITS;
      extra = extraBitsOf(entry);
      bits = source.getInt32(read + (used >> 3), true) >> (used & 7);
      const distance = (entry >> VALUE_SHIFT) + (bits & ((1 << extra) - 1));
      if (distance === 0 || distance > written || end > outputSize) break;
      shift = used + extra;
      if (distance < 4 || end - written < 4) {
        for (; written < end; written++) output[written] = output[written - distance];
      } else {
        for (; written < end - 4; written += 4)
          target.setInt32(written, target.getInt32(written - distance, true), true);
        target.setInt32(end - 4, target.getInt32(end - 4 - distance, true), true);
        written = end;
      }
    }
    this.#written = written;
    this.#read = read;
    this.#bits = this.#bitCount = 0;
    this.#lacks(shift);
    this.#take(shift);
  }

  /** Takes input until `count` bits wait, and returns whether it ran out first. */
  #lacks(count: number): boolean {
    for (; this.#bitCount < count; this.#bitCount += 8) {
      if (this.#read === this.#input.length) return true;
      this.#bits |= this.#input[this.#read++] << this.#bitCount;
    }
    return false;
  }

  #take(count: number): number {
    const value = this.#bits & ((1 << count) - 1);
    this.#bits >>>= count;
    this.#bitCount -= count;
    return value;
  }

  #takeBigEndian(): number {
    return (this.#take(8) << 8) | this.#take(8);
  }

  /** Reads the next symbol into `#entry` and has its extra bits wait. Returns whether the input ran out first. */
  #lacksSymbol(code: HuffmanTable): boolean {
    while (this.#entry === NO_ENTRY) {
      const entry = lookUp(code.entries, code.mask, this.#bits);
      if ((entry & CODE_BITS) <= this.#bitCount) {
        this.#entry = entry;
        this.#take(entry & CODE_BITS);
      } else if (this.#lacks(this.#bitCount + 1)) return true;
    }
    return this.#lacks(extraBitsOf(this.#entry));
  }

  #takeValue(): number {
    const entry = this.#entry;
    this.#entry = NO_ENTRY;
    return (entry >> VALUE_SHIFT) + this.#take(extraBitsOf(entry));
  }
}
