/** The program of an inverter's thread. It serves one segment after another. A failure ends it. */
import { parentPort } from 'node:worker_threads';
import { createAnalyzer } from '../../analysis/languages.js';
import { loadLanguage } from '../../analysis/load-language.js';
import { usePlatform } from '../../platform.js';
import type { Inverter } from '../../segment/invert/inverter.js';
import { fastInverter } from '../wasm/wasm-inverter.js';
import { inflate } from '../zlib.js';
import { addDocuments, type Receipt, type Reply, type Request } from './messages.js';
import { Relay } from './relay.js';

usePlatform({ compression: { inflate }, loadLanguage });

function reply(message: Reply): void {
  parentPort!.postMessage(message);
}

let inverter: Inverter | undefined;
let relay: Relay | undefined;

async function handle(request: Request): Promise<void> {
  if ('write' in request) {
    relay = new Relay((lists) => reply({ lists }));
    const totals = await inverter!.write(request.write, relay, () => reply({ sorting: true }));
    inverter = undefined;
    await relay.drain();
    relay = undefined;
    return reply({ totals });
  }
  if ('add' in request) addDocuments(inverter!, request.add);
  else inverter = fastInverter(await createAnalyzer(request.start, { version: request.version }));
  reply({ byteSize: inverter!.byteSize });
}

let turn = Promise.resolve();
parentPort!.on('message', (request: Request | Receipt) => {
  if ('taken' in request) return relay?.giveBack();
  turn = turn.then(() => handle(request));
  // Thrown outside of any promise, it reaches the main thread whatever the policy for rejections is.
  turn.catch((error: unknown) =>
    queueMicrotask(() => {
      throw error;
    }),
  );
});
