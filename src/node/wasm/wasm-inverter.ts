/** The inverter for a segment that is large enough to be worth an instance of WebAssembly. */
import type { Analyzer } from '../../analysis/analyzer.js';
import { LocalInverter, type Inverter } from '../../segment/invert/inverter.js';
import type { FieldTotals, ListTarget } from '../../segment/invert/list-writer.js';
import { takeKernel, type Kernel } from './kernel.js';
import { WasmLine } from './wasm-line.js';

class WasmInverter extends LocalInverter {
  /** Undefined once `write` or `abort` has taken it upon itself to release it. */
  private kernel: Kernel | undefined;

  constructor(analyzer: Analyzer, kernel: Kernel) {
    super(analyzer, new WasmLine(kernel));
    this.kernel = kernel;
  }

  override async write(docCount: number, target: ListTarget, meanwhile: () => void): Promise<FieldTotals[]> {
    const { kernel } = this;
    this.kernel = undefined;
    try {
      return await super.write(docCount, target, meanwhile);
    } finally {
      kernel?.release();
    }
  }

  override abort(): void {
    this.kernel?.release();
    this.kernel = undefined;
  }
}

/** It falls back to plain JavaScript. */
export function fastInverter(analyzer: Analyzer): Inverter {
  const kernel = takeKernel();
  return kernel ? new WasmInverter(analyzer, kernel) : new LocalInverter(analyzer);
}
