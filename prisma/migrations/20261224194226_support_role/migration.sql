ALTER TYPE "Role" ADD VALUE 'support' BEFORE 'admin';
