import type { Operation } from '../../model.js';
import { sendWrite } from './exchange.js';
import { type TransactionPlan, action, planTransaction } from './plan.js';
import { transactionReply } from './respond.js';

export const transaction: Operation<TransactionPlan> = {
  action,

  plan: planTransaction,

  async respond({ requests, request, edits }, context) {
    const answer = await sendWrite(requests[0], 'TransactionResponse', context);
    return transactionReply(request, edits, answer, context.links);
  },
};
