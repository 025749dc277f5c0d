/*! Embeds minimp3-wasm (Apache-2.0, Kenichi Ishibashi), a build of minimp3 (CC0-1.0). */
import dataUrl from 'minimp3-wasm/dist/decoder.opt.wasm?url&inline';

/** The library's WebAssembly. Our build writes it into this module, so that games have nothing to fetch. */
export function minimp3Binary(): Uint8Array<ArrayBuffer> {
  return Uint8Array.from(atob(dataUrl.slice(dataUrl.indexOf(',') + 1)), (character) => character.charCodeAt(0));
}
