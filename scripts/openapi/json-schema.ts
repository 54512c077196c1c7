import { z } from "zod";
import { HTTP_STATUS, type Outcome } from "#lib/model/outcomes";

export const jsonSchema = (schema: z.ZodType, io: "input" | "output") => ({
  ...z.toJSONSchema(schema, { io }),
  $schema: undefined,
});

export const json = (schema: object) => ({ "application/json": { schema } });

export function responsesFor(outcomes: Outcome["outcome"][]) {
  const byStatus = Map.groupBy(outcomes, (outcome) => HTTP_STATUS[outcome]);
  return Object.fromEntries(
    [...byStatus].map(([status, names]) => {
      const oneOf = names.map((name) => ({ $ref: `#/components/schemas/${name}` }));
      return [status, { description: names.join(", "), content: json({ oneOf }) }];
    }),
  );
}
