/** A `describe` that says so when it must skip, and fails instead under BALLAST_TEST_NO_SKIPS=1. */
export function describeNeeding(isThere, what) {
  if (isThere) return describe;
  return (name, body) => {
    const why = `"${name}" needs ${what}.`;
    if (process.env.BALLAST_TEST_NO_SKIPS === '1') {
      test(name, () => Promise.reject(new Error(`${why} BALLAST_TEST_NO_SKIPS forbids skipping it.`)));
    } else {
      process.stderr.write(`Skipped: ${why}\n`);
      describe.skip(name, body);
    }
  };
}
