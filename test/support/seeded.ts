import fc from 'fast-check';

/* Every property and fault run draws from one seed, so that each run of the suite tries the same cases. */

fc.configureGlobal({ seed: Number(process.env.FUZZ_SEED ?? 2006) });

export default fc;
