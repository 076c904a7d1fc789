import {
  BarController,
  BarElement,
  CategoryScale,
  Chart,
  LinearScale,
  LineController,
  LineElement,
  PointElement,
  Tooltip,
} from 'chart.js';
import { useEffect, useRef, useState } from 'preact/hooks';
import { Table } from '../parts/table.js';
import { configOf, type Plot, valueText } from './plot.js';

Chart.register(
  BarController,
  BarElement,
  CategoryScale,
  LinearScale,
  LineController,
  LineElement,
  PointElement,
  Tooltip,
);
Chart.defaults.font.family = 'system-ui, sans-serif';

const darkScheme = matchMedia('(prefers-color-scheme: dark)');

function Canvas({ plot }: { plot: Plot }) {
  const canvas = useRef<HTMLCanvasElement>(null);
  const chart = useRef<Chart<'bar' | 'line', unknown[]>>(null);
  useEffect(() => {
    const draw = () => {
      const style = getComputedStyle(document.documentElement);
      const config = configOf(plot, (name) => style.getPropertyValue(`--${name}`).trim());
      if (chart.current) Object.assign(chart.current, { data: config.data, options: config.options }).update();
      else chart.current = new Chart(canvas.current!, config);
    };
    draw();
    darkScheme.addEventListener('change', draw);
    return () => darkScheme.removeEventListener('change', draw);
  }, [JSON.stringify(plot)]);
  useEffect(() => () => chart.current?.destroy(), []);
  return (
    <div class="canvas">
      <canvas ref={canvas} role="img" aria-label={`Chart: ${plot.label}. The Table button gives its figures.`} />
    </div>
  );
}

/** A chart, with the same figures as a table at the press of a button. */
export function Figure({ plot }: { plot: Plot }) {
  const [isTable, setTable] = useState(false);
  const { label, xTitle, labels, series } = plot;
  const columns = series.map(({ name, values, breaches }) => ({
    head: name,
    kind: 'figure' as const,
    cell: (index: number) => `${breaches?.[index] ? '▲ breach ' : ''}${valueText(plot, values[index])}`,
  }));
  return (
    <figure>
      <figcaption>
        {isTable && <span>{plot.yTitle}</span>}
        {!isTable &&
          series.map(({ name, kind, ink, isOutline }) => (
            <span key={name}>
              <i class={`swatch ${kind} ${isOutline ? 'outline' : ''}`} style={{ color: `var(--${ink})` }} /> {name}
            </span>
          ))}
        {series.some(({ breaches }) => breaches?.includes(true)) && !isTable && <span class="bad-text">▲ Breach</span>}
        <button type="button" aria-pressed={isTable} onClick={() => setTable(!isTable)}>
          Table
        </button>
      </figcaption>
      {isTable ? (
        <Table
          label={label}
          rows={[...labels.keys()]}
          first={300}
          columns={[{ head: xTitle, cell: (index) => labels[index] }, ...columns]}
        />
      ) : (
        <Canvas plot={plot} />
      )}
    </figure>
  );
}
