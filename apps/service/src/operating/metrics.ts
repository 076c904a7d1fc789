import { Injectable } from '@nestjs/common';
import { collectDefaultMetrics, Counter, Gauge, Histogram, Registry } from 'prom-client';

const SECONDS = [0.001, 0.005, 0.025, 0.1, 0.25, 0.5, 1, 2.5, 5, 15, 60];

@Injectable()
export class Metrics {
  readonly registry = new Registry();

  readonly position = this.gauge('log_position', 'The last position that this instance has read');
  readonly events = this.counter('events_total', 'Events that this instance stored', ['type']);
  readonly lag = this.gauge('kafka_lag', 'Messages behind the end of a partition, at its last batch', [
    'topic',
    'partition',
  ]);
  readonly restarts = this.counter('kafka_restarts_total', 'Times that the consumer failed and was started again');
  readonly published = this.counter('published_total', 'Messages published', ['topic']);
  readonly rejections = this.counter('rejections_total', 'Kafka messages rejected', ['code']);
  readonly messages = this.gauge('messages', 'Kafka messages that are not in the log', ['state']);
  readonly breaches = this.gauge('breaches', "Limits breached, for this instance's portfolios", ['portfolio']);
  readonly stale = this.gauge('curve_stale', '1 if the curve of a portfolio is stale', ['portfolio']);
  readonly unvalued = this.gauge('risk_unavailable', '1 if a portfolio cannot be valued', ['portfolio']);
  readonly streams = this.gauge('streams', 'Open server-sent streams');
  readonly eventToRisk = this.histogram(
    'event_to_risk_seconds',
    'From recording an event to the risk that includes it',
  );
  readonly solves = this.histogram('solve_seconds', 'Time in the optimizer, waiting included', ['solver', 'status']);
  readonly requests = this.histogram('http_request_seconds', 'HTTP requests', ['method', 'route', 'status']);

  includeProcess(): void {
    collectDefaultMetrics({ register: this.registry });
  }

  private gauge(name: string, help: string, labelNames: string[] = []): Gauge {
    return new Gauge({ name: `ballast_${name}`, help, labelNames, registers: [this.registry] });
  }

  private counter(name: string, help: string, labelNames: string[] = []): Counter {
    return new Counter({ name: `ballast_${name}`, help, labelNames, registers: [this.registry] });
  }

  private histogram(name: string, help: string, labelNames: string[] = []): Histogram {
    return new Histogram({ name: `ballast_${name}`, help, labelNames, buckets: SECONDS, registers: [this.registry] });
  }
}
