import { applyDecorators, type INestApplication } from '@nestjs/common';
import {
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

interface Route {
  query?: z.ZodObject;
  body?: Named;
  /** Whether the body may also be an array, or JSON Lines. */
  isBatch?: boolean;
  response: Named;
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
export function Documented(summary: string, { query, body, isBatch = false, response, status = 200 }: Route) {
  const problem = { 'application/problem+json': { schema: referenceTo({ Problem: problemSchema }, 'output') } };
  return applyDecorators(
    ApiOperation({ summary }),
    ...Object.entries<z.ZodType>(query?.shape ?? {}).map(([name, field]) =>
      ApiQuery({ name, required: false, description: field.description, schema: jsonSchemaOf(field, 'input') }),
    ),
    ...(body ? bodyDecorators(body, isBatch) : []),
    ApiResponse({ status, description: 'Done', schema: referenceTo(response, 'output') }),
    ApiResponse({ status: 'default', description: 'Refused', content: problem }),
  );
}

export function serveDocs(app: INestApplication): void {
  const about = new DocumentBuilder()
    .setTitle('Ballast')
    .setDescription("Keeps an insurer's or a pension fund's assets immunized against its liabilities.")
    .setVersion(VERSION)
    .build();
  const document = (): OpenAPIObject => {
    const operationIdFactory = (controller: string, method: string) =>
      `${controller.replace('Controller', '').toLowerCase()}_${method}`;
    const routes = SwaggerModule.createDocument(app, about, { operationIdFactory });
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
