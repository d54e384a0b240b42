import { setTimeout as delay } from 'node:timers/promises';
import { request } from 'undici';

const memberEnd = '</wfs:member>';

/** Downloads features without keeping them. Speeds are in MB/s, and `leaked` tells of a hidden value. */
export async function readGml(url, { headers = {}, speedLimit = Infinity } = {}) {
  const startedAt = performance.now();
  const { body } = await request(url, { headers });
  const seen = { megabytes: 0, members: 0, leaked: false };
  let tail = '';
  for await (const chunk of body) {
    const text = tail + chunk.toString('latin1');
    for (let at = text.indexOf(memberEnd); at !== -1; at = text.indexOf(memberEnd, at + 1)) seen.members += 1;
    seen.leaked ||= text.includes('HUSHMARK');
    tail = text.slice(1 - memberEnd.length);
    seen.megabytes += chunk.length / 1e6;
    const early = (seen.megabytes / speedLimit) * 1000 - (performance.now() - startedAt);
    if (early > 20) await delay(early);
  }
  const seconds = (performance.now() - startedAt) / 1000;
  return { ...seen, seconds, speed: seen.megabytes / seconds };
}
