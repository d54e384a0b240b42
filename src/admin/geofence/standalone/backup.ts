import type { Service } from '../../../documents/batch/read.js';
import { backupOperations, backupOrder, losslessHeader } from '../../../documents/standalone/backup.js';
import type { Snapshot } from '../../../store/model.js';
import { streamedAnswer, xmlList, type Answer } from '../../http/answer.js';

export function backupAnswer(snapshot: Snapshot, services: readonly Service[] = backupOrder): Answer {
  const parts = xmlList('batch', {}, backupOperations(snapshot, services), (operation) => operation);
  return { ...streamedAnswer(parts, 'text/xml'), headers: { [losslessHeader]: 'lossless' } };
}
