/** A bar to the left for a loss, and to the right for a gain. */
export function ChangeBar({ change, largest }: { change: number; largest: number }) {
  return (
    <span class="change-bar" aria-hidden="true">
      <i class={change < 0 ? 'loss' : 'gain'} style={{ width: `${(50 * Math.abs(change)) / (largest || 1)}%` }} />
    </span>
  );
}
