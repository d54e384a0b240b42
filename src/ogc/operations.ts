import type { OgcRequest, Operation, ServiceName } from './model.js';
import { missingParameter, Refusal } from './refusal.js';

/** The operations of one service, by the names of their actions in any letter case. */
export class Operations {
  private readonly byName: ReadonlyMap<string, Operation>;

  constructor(
    private readonly service: ServiceName,
    served: readonly Operation[],
  ) {
    this.byName = new Map(served.map((operation) => [operation.action.request.toUpperCase(), operation]));
  }

  find(name: string): Operation | undefined {
    return this.byName.get(name.toUpperCase());
  }

  require({ operation: name }: OgcRequest): Operation {
    if (!name) throw missingParameter('request');
    const operation = this.find(name);
    if (operation) return operation;
    throw new Refusal('OPERATION_UNSUPPORTED', `No such operation ${this.service} ${name}`, {
      locator: name,
    });
  }
}
