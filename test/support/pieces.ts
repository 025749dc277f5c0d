/** The file that some pieces make, each of which may overwrite the one before. */
export function joinPieces(pieces) {
  return Buffer.concat(Array.from(pieces, (piece) => new Uint8Array(piece)));
}
