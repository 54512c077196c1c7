// Imports nothing from Prisma's command-line tool, which an installed package does not have.
export default {
  schema: "prisma/schema",
  migrations: { path: "prisma/migrations" },
  datasource: { url: process.env.DATABASE_URL },
};
