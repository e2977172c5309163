import { HttpException } from '@nestjs/common';
import express, { type Request, type Response } from 'express';
import { InputError } from '#base';

export const MOST_JSON_BYTES = 2 ** 20;

// A form on another site cannot send this type, which is what guards signing in.
const parseJson = express.json({ limit: MOST_JSON_BYTES, type: 'application/json' });

export function notJson(): InputError {
  return new InputError('The body is not a JSON object or list in UTF-8.');
}

export function jsonOf(call: Request, response: Response): Promise<unknown> {
  if (!call.is('application/json')) throw new HttpException('Send a body, with Content-Type: application/json.', 415);
  return new Promise((resolve, reject) => {
    parseJson(call, response, (error?: { status?: number }) => {
      // The parser's own message quotes the body, which may hold a password.
      if (error?.status === 413) reject(new HttpException('A JSON body may have at most 1 MiB.', 413));
      else if (error) reject(notJson());
      else resolve(call.body);
    });
  });
}
