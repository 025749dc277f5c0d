// AssemblyScript: the loop of xxHash32, as in formats/checksum.ts. `npm run build:simd` compiles it.

const PRIME_1: u32 = 0x9e3779b1;
const PRIME_2: u32 = 0x85ebca77;

function mix(lane: u32, at: i32): u32 {
  return rotl(lane + load<u32>(at) * PRIME_2, 13) * PRIME_1;
}

/** Mixes the whole stripes between two addresses into the four lanes at address 0. */
export function hashStripes(start: i32, stop: i32): void {
  let a = load<u32>(0);
  let b = load<u32>(4);
  let c = load<u32>(8);
  let d = load<u32>(12);
  for (let at = start; at + 16 <= stop; at += 16) {
    a = mix(a, at);
    b = mix(b, at + 4);
    c = mix(c, at + 8);
    d = mix(d, at + 12);
  }
  store<u32>(0, a);
  store<u32>(4, b);
  store<u32>(8, c);
  store<u32>(12, d);
}
