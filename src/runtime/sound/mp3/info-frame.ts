/** Encoders describe a stream in a first, silent frame: "Xing" or "Info" with LAME's extension, or "VBRI". */
import { CRC_SIZE, HEADER_SIZE, type MP3FrameHeader, sideInfoSize } from './frame-header.js';
import { hasText } from './tags.js';

export interface StreamInfo {
  /** The audio frames that follow, if it is stated. */
  frames: number | undefined;
  /** Samples to drop at the start and at the end of the decoder's output. */
  leadIn: number;
  leadOut: number;
}

/** Samples by which a Layer III decoder's output lags. */
const DECODER_DELAY = 529;
/** The sizes of Xing's optional fields, by their flag bits: frames, bytes, seek table, quality. */
const XING_FIELDS = [4, 4, 100, 4];
const LAME = { writers: ['LAME', 'Lavf', 'Lavc'], gaps: 21, size: 24 };
const VBRI = { at: 36, frames: 50 };

export function readInfoFrame(frame: Uint8Array, header: MP3FrameHeader): StreamInfo | undefined {
  if (header.layer !== 3) return undefined;
  if (hasText(frame, VBRI.at, 'VBRI')) return { frames: countAt(frame, VBRI.frames), leadIn: 0, leadOut: 0 };
  const usual = HEADER_SIZE + sideInfoSize(header);
  // Encoders differ on whether a CRC moves the tag.
  const tag = [usual, usual + CRC_SIZE].find((at) => hasText(frame, at, 'Xing') || hasText(frame, at, 'Info'));
  if (tag === undefined) return undefined;
  const flags = frame[tag + 7];
  const frames = flags & 1 ? countAt(frame, tag + 8) : undefined;
  const lame = XING_FIELDS.reduce((at, size, bit) => ((flags >> bit) & 1 ? at + size : at), tag + 8);
  if (lame + LAME.size > frame.length || !LAME.writers.some((writer) => hasText(frame, lame, writer))) {
    return { frames, leadIn: 0, leadOut: 0 };
  }
  const [high, middle, low] = frame.subarray(lame + LAME.gaps);
  const delay = (high << 4) | (middle >> 4);
  const padding = ((middle & 15) << 8) | low;
  return { frames, leadIn: delay + DECODER_DELAY, leadOut: Math.max(0, padding - DECODER_DELAY) };
}

/** An encoder that could not seek back leaves the count at zero. */
function countAt(frame: Uint8Array, at: number): number | undefined {
  return frame.subarray(at, at + 4).reduce((sum, byte) => sum * 256 + byte, 0) || undefined;
}
