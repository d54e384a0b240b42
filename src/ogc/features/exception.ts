import type { Reply } from '../model.js';
import { Refusal } from '../refusal.js';
import { jsonReply } from './documents.js';

export function featuresException({ status, ogcCode, message }: Refusal): Reply {
  return { ...jsonReply({ code: ogcCode ?? 'NoApplicableCode', description: message }), status };
}
