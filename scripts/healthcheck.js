// The container's health check: exits with 0 when the admin port says that the proxy is ready.
import { Agent, request } from 'undici';

const port = process.env.FENCELINE_ADMIN_PORT || '8001';
// Over loopback the certificate cannot name the host, and nothing secret is sent.
const dispatcher = new Agent({ connect: { rejectUnauthorized: false } });

const { statusCode } = await Promise.any(
  ['http', 'https'].map((scheme) => request(`${scheme}://127.0.0.1:${port}/readyz`, { dispatcher })),
).catch(() => ({}));
process.exit(statusCode === 200 ? 0 : 1);
