import { readFileSync } from 'node:fs';
import swagger from '@fastify/swagger';
import type { FastifyInstance } from 'fastify';
import {
  jsonSchemaTransform,
  jsonSchemaTransformObject,
  serializerCompiler,
  type ZodTypeProvider,
} from 'fastify-type-provider-zod';
import { type ZodType, z } from 'zod';
import { packagePath } from '../../../common/index.js';

const DESCRIPTION = `The notebooks of a Tafelbild collector.

Send the admin token, or the token at the end of a course link, as \`Authorization: Bearer TOKEN\`. \
What the token may not see is "not found". A list gives \`items\`, and in \`next\` the address of its next page.`;

const problemSchema = z.object({ error: z.string() }).meta({ id: 'Problem', description: 'The cause, and what to do' });

/** Gives a route's handler the types of its zod schemas. */
export const typed = (app: FastifyInstance) => app.withTypeProvider<ZodTypeProvider>();

const bodiless = (description: string) => z.void().meta({ type: 'null', description });
export const noContent = { 204: bodiless('Done') };
export const unchanged = { 304: bodiless('Unchanged since the `If-None-Match` that was sent') };

/** The response of a route that sends a file. */
export const fileOf = (type: string, description: string) => ({
  200: { description, content: { [type]: { schema: z.unknown() } } },
  ...unchanged,
});

/**
 * Makes the zod schemas of a route check its requests and its answers, and describe it at `/api/openapi.json`, so
 * that the description cannot drift from the code. Call it before any route is added.
 */
export async function describeApi(app: FastifyInstance): Promise<void> {
  const { version } = JSON.parse(readFileSync(packagePath('package.json'), 'utf8')) as { version: string };
  app.setValidatorCompiler<ZodType>(({ schema }) => (sent) => {
    // Fastify gives a missing body as null.
    const { data, error } = schema.safeParse(sent ?? undefined);
    return error ? { error } : { value: data };
  });
  app.setSerializerCompiler(serializerCompiler);

  await app.register(swagger, {
    openapi: {
      openapi: '3.1.0',
      info: { title: 'Tafelbild', version, description: DESCRIPTION },
      components: { securitySchemes: { token: { type: 'http', scheme: 'bearer' } } },
      security: [{ token: [] }],
    },
    transformObject: jsonSchemaTransformObject,
    transform({ schema = {}, ...operation }) {
      const { role = 'student' } = operation.route.config ?? {};
      const access = role === 'nobody' ? 'Needs no token.' : `Needs the role ${role}.`;
      const completed = {
        ...schema,
        hide: !operation.url.startsWith('/api/'),
        description: [schema.description, access].filter(Boolean).join(' '),
        ...(role === 'nobody' && { security: [] }),
        response: { ...(schema.response ?? { 200: z.unknown() }), default: problemSchema },
      };
      return jsonSchemaTransform({ ...operation, schema: completed });
    },
  });
  const schema = { summary: 'This description', tags: ['Collector'] };
  app.get('/api/openapi.json', { config: { role: 'nobody' }, schema }, () => app.swagger());
}
