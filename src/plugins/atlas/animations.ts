/** `walk1.png`, `walk_01.png`, `walk (1).png` or `walk/1.png`, and any of them before `@2x`. */
const NUMBERED = /^(.*?)[ _./-]*\(?(\d+)\)?(?:@[\d.]+x)?(?:\.[a-z]\w*)?$/is;

/** Files whose names differ only in their last number are an animation, in order of that number. */
export function numberedAnimations(files: { path: string; key: string }[]): Map<string, string[]> {
  const series = new Map<string, { number: bigint; key: string }[]>();
  for (const { path, key } of files) {
    const [, name, digits] = NUMBERED.exec(path) ?? [];
    if (digits === undefined) continue;
    if (!series.has(name)) series.set(name, []);
    series.get(name)?.push({ number: BigInt(digits), key });
  }
  const animations = [...series].filter(([, frames]) => frames.length > 1);
  return new Map(
    animations.map(([name, frames]) => [
      name,
      frames.sort((a, b) => Number(a.number - b.number)).map(({ key }) => key),
    ]),
  );
}
