/** Compiles the indexer's inner loops from AssemblyScript. They use no run time of that language: no objects, no collector. */
import asc from 'assemblyscript/asc';

const ENTRY = 'src/node/wasm/assembly/index.ts';
/** The memory is shared, because growing any other detaches its buffer. V8 then checks for that at every array access. */
const MEMORY = ['--importMemory', '--sharedMemory', '--zeroFilledMemory', '--maximumMemory', '65536'];
const CODE = ['--runtime', 'stub', '--noAssert', '--noExportMemory', '--enable', 'simd,threads', '-O3'];

export async function buildWasm() {
  const { error, stderr } = await asc.main([ENTRY, '--outFile', 'dist/node/inverter.wasm', ...MEMORY, ...CODE]);
  if (error) throw new Error(`cannot compile ${ENTRY}\n${stderr}`);
}
