import { normalDensity } from './normal.js';

const { ceil, exp, floor, max, min } = Math;

/** Further from its mean, a normal state is left out. */
export const REACH_DEVIATIONS = 6.5;

// Gauss-Legendre's rule of eight nodes, from −1 to 1.
const HALF_RULE = [
  [0.1834346424956498, 0.362683783378362],
  [0.525532409916329, 0.3137066458778873],
  [0.7966664774136267, 0.2223810344533745],
  [0.9602898564975363, 0.1012285362903763],
] as const;
const RULE = [...HALF_RULE.map(([node, weight]) => [-node, weight] as const).reverse(), ...HALF_RULE];
const ORDER = RULE.length;

/** Nodes in equal panels between two states, for integrating over a normal state of known deviation and any mean. */
export class Panels {
  readonly nodes: number[] = [];
  /** After `weighFrom`, the chance that each node stands for. It holds from `first` up to, but not at, `end`. */
  readonly chances: number[];
  first = 0;
  end = 0;
  private readonly count: number;
  /** This and the offsets from a panel's middle are in deviations. */
  private readonly width: number;
  private readonly offsets: number[];
  private readonly weights: number[];
  private readonly onePanelOn: number[];
  private readonly slowing: number;
  private readonly factors: number[];

  constructor(
    private readonly from: number,
    to: number,
    widest: number,
    private readonly deviation: number,
  ) {
    const count = (this.count = max(0, ceil((to - from) / widest)));
    for (let panel = 0; panel < count; panel++) {
      for (const [offset] of RULE) this.nodes.push(from + ((to - from) * (panel + (1 + offset) / 2)) / count);
    }
    this.chances = this.nodes.slice();
    const width = (this.width = count === 0 ? 1 : (to - from) / count / deviation);
    this.offsets = RULE.map(([offset]) => (offset * width) / 2);
    this.weights = RULE.map(([, weight], node) => ((weight * width) / 2) * exp(-0.5 * this.offsets[node]! ** 2));
    this.onePanelOn = this.offsets.map((offset) => exp(-width * offset));
    this.slowing = exp(-width * width);
    this.factors = this.weights.slice();
  }

  /**
   * The density at middle + offset is that at the middle × exp(−middle × offset) × exp(−offset²/2). Each factor passes
   * from panel to panel by products, which saves most of the exponentials that a solve would spend its time on.
   */
  weighFrom(mean: number): void {
    const { width, offsets, weights, onePanelOn, factors, chances } = this;
    const start = (this.from - mean) / this.deviation;
    const firstPanel = max(0, floor((-REACH_DEVIATIONS - start) / width));
    const endPanel = min(this.count, ceil((REACH_DEVIATIONS - start) / width));
    this.first = this.end = 0;
    if (firstPanel >= endPanel) return;
    this.first = ORDER * firstPanel;
    this.end = ORDER * endPanel;
    const middle = start + (firstPanel + 0.5) * width;
    for (let left = 0, right = ORDER - 1; left < right; left++, right--) {
      const factor = exp(-middle * offsets[left]!);
      factors[left] = weights[left]! * factor;
      factors[right] = weights[right]! / factor;
    }
    let density = normalDensity(middle);
    let growth = exp(-width * (middle + width / 2));
    for (let panel = firstPanel; panel < endPanel; panel++, density *= growth, growth *= this.slowing) {
      for (let node = 0; node < ORDER; node++) {
        chances[ORDER * panel + node] = density * factors[node]!;
        factors[node]! *= onePanelOn[node]!;
      }
    }
  }
}
