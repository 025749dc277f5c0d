// Burgerlib's LZSS. A flag byte governs the next eight items, lowest bit first. 1 is a literal byte. 0 is a match: a
// little-endian word with the length less 3 in its top 4 bits and 4096 less the distance in the rest. A match may
// overlap its own output. There is no end mark and no preset window.

export const DISTANCE_BITS = 12;
export const WINDOW = 4096;
export const MIN_MATCH = 3;
export const MAX_MATCH = 18;
