import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { brotliCompressSync, brotliDecompressSync, constants } from 'node:zlib';

export interface Answer {
  readonly status: number;
  readonly headers: Readonly<Record<string, string>>;
  readonly body: Buffer;
}

/** Bodies are stored once, as Latin-1 text, which keeps every byte. */
interface Stored {
  readonly bodies: string[];
  readonly tests: Record<string, Record<string, (Omit<Answer, 'body'> & { body: number })[]>>;
}

const byKey = <T>(map: Map<string, T>) => [...map].sort(([one], [other]) => (one < other ? -1 : 1));

/** The answers that one test file got: by test, then by request, in order. */
export class Tape {
  private readonly tests = new Map<string, Map<string, Answer[]>>();
  private readonly played = new Map<Answer[], number>();

  static load(file: string): Tape {
    const tape = new Tape();
    if (!existsSync(file)) return tape;
    const { bodies, tests }: Stored = JSON.parse(brotliDecompressSync(readFileSync(file)).toString());
    for (const [test, requests] of Object.entries(tests)) {
      for (const [request, answers] of Object.entries(requests)) {
        for (const answer of answers) {
          tape.record(test, request, { ...answer, body: Buffer.from(bodies[answer.body], 'latin1') });
        }
      }
    }
    return tape;
  }

  record(test: string, request: string, answer: Answer): void {
    const requests = this.tests.get(test) ?? new Map<string, Answer[]>();
    this.tests.set(test, requests.set(request, [...(requests.get(request) ?? []), answer]));
  }

  /**
   * Repeats of a request get their answers in order, and then the last one for ever. What the proxy
   * caches is asked in whichever test needs it first, so another test's answer will do.
   */
  play(test: string, request: string): Answer | undefined {
    const answers = this.tests.get(test)?.get(request);
    if (!answers) return [...this.tests.values()].find((other) => other.has(request))?.get(request)?.[0];
    const count = this.played.get(answers) ?? 0;
    this.played.set(answers, count + 1);
    return answers[Math.min(count, answers.length - 1)];
  }

  save(file: string): void {
    const bodies = new Map<string, number>();
    const store = ({ body, ...head }: Answer) => {
      const text = body.toString('latin1');
      if (!bodies.has(text)) bodies.set(text, bodies.size);
      return { ...head, body: bodies.get(text) };
    };
    const tests = Object.fromEntries(
      [...this.tests].map(([test, requests]) => [
        test,
        Object.fromEntries(
          byKey(requests).map(([request, answers]) => [request, withoutLastRepeats(answers.map(store))]),
        ),
      ]),
    );
    const json = JSON.stringify({ tests, bodies: [...bodies.keys()] });
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, brotliCompressSync(json, { params: { [constants.BROTLI_PARAM_QUALITY]: 9 } }));
  }
}

/** How often a cache was checked depends on timing, and must not change the file. */
function withoutLastRepeats<T>(answers: T[]): T[] {
  const last = JSON.stringify(answers.at(-1));
  return answers.slice(0, answers.findLastIndex((answer) => JSON.stringify(answer) !== last) + 2);
}
