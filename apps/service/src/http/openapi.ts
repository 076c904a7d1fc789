import type { INestApplication } from '@nestjs/common';
import {
  ApiBearerAuth,
  ApiBody,
  ApiConsumes,
  ApiOperation,
  ApiQuery,
  ApiResponse,
  DocumentBuilder,
  type OpenAPIObject,
  SwaggerModule,
} from '@nestjs/swagger';
import { z } from 'zod';
import { VERSION } from '../version.js';
import { problemSchema } from './problem.filter.js';

type Schemas = NonNullable<NonNullable<OpenAPIObject['components']>['schemas']>;
type Direction = 'input' | 'output';

/** One schema under the name that the document gives it. */
type Named = Record<string, z.ZodType>;

const components = new Map<string, { schema: z.ZodType; io: Direction }>();

function jsonSchemaOf(schema: z.ZodType, io: Direction): Schemas[string] {
  // Answers gain fields over time, so a generated client must not refuse the ones it does not know.
  const override = ({ jsonSchema }: { jsonSchema: z.core.JSONSchema.BaseSchema }) => {
    if (io === 'output' && jsonSchema.additionalProperties === false) delete jsonSchema.additionalProperties;
  };
  return z.toJSONSchema(schema, { target: 'openapi-3.0', io, unrepresentable: 'any', override }) as Schemas[string];
}

function referenceTo(named: Named, io: Direction): { $ref: string } {
  const [name, schema] = Object.entries(named)[0]!;
  components.set(name, { schema, io });
  return { $ref: `#/components/schemas/${name}` };
}

export interface Description {
  query?: z.ZodObject;
  body?: Named;
  /** Whether the body may also be an array, or JSON Lines. */
  isBatch?: boolean;
  /** A schema for JSON, or else a media type. */
  response: Named | string;
  status?: number;
}

function bodyDecorators(body: Named, isBatch: boolean): MethodDecorator[] {
  const one = referenceTo(body, 'input');
  const required = !Object.values(body)[0]!.safeParse({}).success;
  if (!isBatch) return [ApiBody({ schema: one, required })];
  const schema = { oneOf: [one, { type: 'array', items: one }] };
  return [ApiBody({ schema, required }), ApiConsumes('application/json', 'application/x-ndjson')];
}

/** Describes a route from the same schemas that check its input and type its answer. */
export function documented(summary: string, role: string, route: Description): MethodDecorator[] {
  const { query, body, isBatch = false, response, status = 200 } = route;
  const answer =
    typeof response === 'string' ? { content: { [response]: {} } } : { schema: referenceTo(response, 'output') };
  const problem = { 'application/problem+json': { schema: referenceTo({ Problem: problemSchema }, 'output') } };
  return [
    ...(role === 'nothing'
      ? [ApiOperation({ summary })]
      : [ApiOperation({ summary, description: `It needs the ${role} role.` }), ApiBearerAuth()]),
    ...Object.entries<z.ZodType>(query?.shape ?? {}).map(([name, field]) =>
      ApiQuery({ name, required: false, description: field.description, schema: jsonSchemaOf(field, 'input') }),
    ),
    ...(body ? bodyDecorators(body, isBatch) : []),
    ApiResponse({ status, description: 'Done', ...answer }),
    ApiResponse({ status: 'default', description: 'Refused', content: problem }),
  ];
}

/** Generated clients take their names from these, so the number that the bundler adds to a class's name must go too. */
const topicOf = (controller: string): string => controller.replace(/Controller\d*$/, '');

export function serveDocs(app: INestApplication): void {
  const about = new DocumentBuilder()
    .setTitle('Ballast')
    .setDescription("Keeps an insurer's or a pension fund's assets immunized against its liabilities.")
    .setVersion(VERSION)
    .addBearerAuth({ type: 'http', scheme: 'bearer', bearerFormat: 'API key or JWT' })
    .build();
  const document = (): OpenAPIObject => {
    const operationIdFactory = (controller: string, method: string) => `${topicOf(controller).toLowerCase()}_${method}`;
    const routes = SwaggerModule.createDocument(app, about, { operationIdFactory });
    for (const operation of Object.values(routes.paths).flatMap(
      (path) => Object.values(path) as { tags: string[] }[],
    )) {
      operation.tags = operation.tags.map(topicOf);
    }
    const schemas = Object.fromEntries(
      [...components].map(([name, { schema, io }]) => [name, jsonSchemaOf(schema, io)]),
    );
    return { ...routes, components: { ...routes.components, schemas } };
  };
  SwaggerModule.setup('docs', app, document, {
    customSiteTitle: 'Ballast API',
    swaggerOptions: { validatorUrl: null },
  });
}
