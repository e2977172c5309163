import type { ServerResponse } from 'node:http';
import { HttpException } from '@nestjs/common';
import { RateLimiterMemory, RateLimiterRes } from 'rate-limiter-flexible';

/** So many of something in so many seconds, for each key, counted by this server. */
export class Limit {
  private readonly limiter: RateLimiterMemory;

  constructor(
    points: number,
    seconds: number,
    private readonly refusal: string,
  ) {
    this.limiter = new RateLimiterMemory({ points, duration: seconds });
  }

  async spend(key: string, response: ServerResponse): Promise<void> {
    try {
      await this.limiter.consume(key);
    } catch (error) {
      if (!(error instanceof RateLimiterRes)) throw error;
      response.setHeader('Retry-After', String(Math.ceil(error.msBeforeNext / 1000)));
      throw new HttpException(this.refusal, 429);
    }
  }

  /** For an attempt that turned out to be good. */
  async refund(key: string): Promise<void> {
    await this.limiter.reward(key);
  }
}
