/** Whether the text is a day of the calendar, written yyyy-MM-dd. Such days compare as text. */
export function isDay(text: string): boolean {
  if (!/^\d{4}-\d{2}-\d{2}$/.test(text)) return false;
  // Date rolls 30 February over into March.
  return new Date(text).getUTCDate() === Number(text.slice(8));
}

const dayMs = 86_400_000;
let last = { number: NaN, text: '' };

/** In UTC. Every request asks, so the last answer is kept. */
export function dayOf(moment: Date): string {
  const number = Math.floor(moment.getTime() / dayMs);
  if (number !== last.number) last = { number, text: moment.toISOString().slice(0, 10) };
  return last.text;
}
