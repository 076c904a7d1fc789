import type { ViewReport } from '#risk';

export type { Proposal } from '#optimizer';
export type { Policy } from '#portfolio';
export type {
  CashflowsReport,
  LimitReading,
  PositionsReport,
  RiskReport,
  SurplusChange,
  ViewReport,
  Warning,
} from '#risk';
export type {
  Curves,
  EventSearch,
  Identity,
  ImportReceipt,
  LogHead,
  MessageList,
  MessageView,
  Overview,
  PolicyInForce,
  Problem,
  ProposalList,
  Replay,
  Summary,
  Trail,
  TrailEvent,
  Verification,
} from '#service';

export type Stress = ViewReport<'stress'>;
