import { normalBelow, normalDensity } from '#instruments';

/** For a confidence of a half or more. The distribution is concave there, so Newton's method climbs to it from zero. */
export function normalQuantile(confidence: number): number {
  let x = 0;
  for (let step = 0; step < 40; step++) x += (confidence - normalBelow(x)) / normalDensity(x);
  return x;
}

/** Standard normal draws that depend on the seed alone: a hashed counter, through the Box-Muller transform. */
export function seededNormals(seed: number): () => number {
  const scrambled = (word: number) => {
    const once = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
    const twice = Math.imul(once ^ (once >>> 13), 0xc2b2ae35);
    return (twice ^ (twice >>> 16)) >>> 0;
  };
  let counter = scrambled(seed);
  const uniform = () => (scrambled((counter = (counter + 0x9e3779b9) | 0)) + 0.5) / 2 ** 32;
  return () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
}
