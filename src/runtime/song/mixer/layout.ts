// The numbers that the kernels and their SIMD versions share. AssemblyScript reads this file too.

/** The most frames that are mixed at once. */
export const BLOCK_FRAMES = 1024;
/** The most source frames that one run may cross. */
export const WINDOW_FRAMES = 1024;
/** How many frames past its position an interpolator reads. */
export const LOOKAHEAD = 2;

/** Positions and steps count in fractions of a frame, with this many bits. */
export const FRACTION_BITS = 20;
/** A resampled value is a 16-bit sample with this many bits of fraction. */
export const WEIGHT_BITS = 14;
export const MAX_VOLUME = 255;

// The byte at which each array starts. Each has room to spare, as the SIMD loops run up to three frames over.
export const GAINS = 0;
export const LEFT = 16;
export const RIGHT = LEFT + 5 * BLOCK_FRAMES;
export const WORDS = RIGHT + 5 * BLOCK_FRAMES;
export const WINDOW = WORDS + 5 * BLOCK_FRAMES;
/** One page of WebAssembly's memory. */
export const MEMORY_SIZE = 65536;
