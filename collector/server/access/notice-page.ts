import type { FastifyInstance, FastifyReply } from 'fastify';
import { html, type Log, type Markup } from '../../../common/index.js';
import { negotiateLanguage } from '../../languages/choice.js';
import type { Language } from '../../languages/language.js';
import { HttpError } from '../http-error.js';

/** It holds nothing to be tricked out of, and must show in the frame of a platform that is set up wrongly. */
const POLICY = "default-src 'self'; script-src 'none'; base-uri 'none'; form-action 'none'";

type Wording = (t: Language) => { title: string; body: Markup };

/** A page for someone who is on the way in, and not yet at the web page. */
export function sendNotice(reply: FastifyReply, word: Wording): FastifyReply {
  const t = negotiateLanguage(reply);
  const { title, body } = word(t);
  const page = html`<!doctype html>
<html lang="${t.tag}">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="color-scheme" content="light dark">
<title>${title} · Tafelbild</title>
<link rel="icon" href="/assets/icon.svg">
<link rel="stylesheet" href="/assets/main.css">
<main><div class="sign-in stack"><h1>${title}</h1>${body}</div></main>
</html>`;
  return reply.type('text/html; charset=utf-8').header('content-security-policy', POLICY).send(page.markup);
}

/** Makes a scope answer its refusals with a page. They are logged for whoever sets it up, so they name no person. */
export function showRefusals(app: FastifyInstance, log: Log, word: Wording): void {
  app.setErrorHandler((error, request, reply) => {
    if (!(error instanceof HttpError)) throw error;
    // The route and not the URL, which may hold a person's id.
    if (error.statusCode !== 429)
      log.warn({ route: request.routeOptions.url, cause: error.message }, 'a sign-in failed');
    return sendNotice(reply.code(error.statusCode), (t) => {
      const { title, body } = word(t);
      return { title, body: html`<p class="problem">${t.relay(error.message)}</p>${body}` };
    });
  });
}
