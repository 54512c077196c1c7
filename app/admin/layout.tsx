import type { ReactNode } from "react";
import { InPaperZone } from "@/components/ui/local-moment";

/** The console's filters and charts count days in the paper's time zone, so all its times are in that zone. */
export default function ConsoleLayout({ children }: { children: ReactNode }) {
  return <InPaperZone>{children}</InPaperZone>;
}
