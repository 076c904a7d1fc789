import { createTransformer } from '@swc/jest';

const swc = createTransformer({
  jsc: {
    target: 'es2023',
    parser: { syntax: 'typescript', decorators: true },
    transform: { legacyDecorator: true, decoratorMetadata: true },
  },
});

// In Jest's sandbox each use of a global goes through an interceptor, which makes numeric loops many times slower.
const LOCAL_GLOBALS = 'const { Math, Number, Array, Float64Array, Map, Set, Infinity, NaN } = globalThis;';

const withLocalGlobals = (result) => ({ ...result, code: LOCAL_GLOBALS + result.code });

export default {
  ...swc,
  getCacheKey: (source, ...rest) => swc.getCacheKey(LOCAL_GLOBALS + source, ...rest),
  process: (...input) => withLocalGlobals(swc.process(...input)),
  processAsync: async (...input) => withLocalGlobals(await swc.processAsync(...input)),
};
