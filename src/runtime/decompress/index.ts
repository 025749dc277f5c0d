export { Decompress, type DecompressStatus } from './decompress.js';
export { DecompressDeflate } from './deflate.js';
export { DecompressILBMRLE } from './ilbm-rle.js';
export { DecompressLZSS } from './lzss.js';
