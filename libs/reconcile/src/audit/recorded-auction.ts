import type { Moment, SharedCarry } from '#engine';
import type {
  Day,
  Doubt,
  MechanismName,
  Message,
  MessageOf,
  RecordedAuctionMessage,
  ResponseMessage,
  SettingsLayer,
  TapeTrade,
} from '#market';

/** A message that the auction met, and the books as they really stood just before it. */
export interface Step {
  readonly message: Message;
  readonly moment: Moment;
}

/** All that the record has of one auction. The rules can be run on it again and again, under any settings. */
export interface RecordedAuction {
  /** With the times of the messages that started and ended it. */
  readonly row: RecordedAuctionMessage;
  readonly recorded: RecordedAuctionMessage;
  readonly mechanism: MechanismName;
  readonly day: Day;
  readonly instrument: string | null;
  readonly shared: SharedCarry;
  readonly ownSettings: SettingsLayer;
  /** `null` if the order's message is not in the data, so that the rules cannot be run. */
  readonly start: Start | null;
  readonly steps: Step[];
  /** The books when the record says that it ended. */
  end: Moment | null;
  /** Responses that came after that. */
  readonly lateResponses: ResponseMessage[];
  /** The trades that name it, one of its responses, or its order. */
  readonly trades: TapeTrade[];
  /** What was seen meanwhile that throws doubt on the data. */
  readonly doubts: Doubt[];
}

export interface Start {
  /** With the size that it had left. */
  readonly message: MessageOf<'order' | 'aim' | 'complex'>;
  readonly moment: Moment;
  /** Another auction was running in its series or strategy, or had just been ended by this order. */
  readonly other: 'running' | 'ended by it' | null;
}
