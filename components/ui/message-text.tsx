/** The plain text of a mail or SMS. A line that is a URL of this site becomes a link. */
export function MessageText({ text, origin }: { text: string; origin: string }) {
  return (
    <div className="stack tight">
      {text
        .split("\n")
        .filter(Boolean)
        .map((line, index) => (
          <p key={index}>{line.startsWith(`${origin}/`) ? <a href={line}>{line}</a> : line}</p>
        ))}
    </div>
  );
}
