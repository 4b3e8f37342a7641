using System.CommandLine;

const double MostWrong = 0.10, MostFalseAlarms = 0.05, MostFalseDifferences = 0.07;

var seeds = new Option<int>("--seeds") { Description = "Runs in each cell.", DefaultValueFactory = _ => 200 };
var only = new Option<string[]>("--only") { Description = "Only the models whose name holds this text. Repeatable." };
var methods = new Option<string[]>("--method")
{
    Description = "Only the methods whose name holds this text. Repeatable.",
};
var command = new RootCommand("Counts the runs that are trusted and wrong, and those that are flagged.")
{
    seeds,
    only,
    methods,
};
var failures = new List<string>();
command.SetAction(parsed =>
{
    PrintTable(parsed, Subject.All, Method.All, "metric", MeasureOf);
    PrintTable(parsed, Contrasts.All, Method.OfDifferences, "metric", MeasureOf);
    PrintTable(parsed, RareSubjects.All, Method.OfRareEvents, "chance", subject => $"{subject.Truth:0.0e0}");
    failures.ForEach(Console.Error.WriteLine);
    return failures.Count == 0 ? 0 : 1;
});
return command.Parse(args).Invoke();

static string MeasureOf(Subject subject) => $"`{subject.Metric.Split('.')[^1]}`";

void PrintTable(
    ParseResult parsed, IEnumerable<Subject> all, IEnumerable<Method> ways, string header, Func<Subject, string> about)
{
    bool IsWanted(string name, Option<string[]> texts) =>
        parsed.GetValue(texts) is not { Length: > 0 } wanted
            || wanted.Any(text => name.Contains(text, StringComparison.Ordinal));

    Method[] columns = [.. ways.Where(method => IsWanted(method.Name, methods))];
    Subject[] rows = [.. all.Where(subject => IsWanted(subject.Name, only))];
    if (columns.Length == 0 || rows.Length == 0) return;

    Console.WriteLine($"| model | {header} | {string.Join(" | ", columns.Select(method => method.Name))} |");
    Console.WriteLine($"|{string.Concat(Enumerable.Repeat(" --- |", columns.Length + 2))}");
    foreach (Subject subject in rows)
    {
        string[] cells = Array.ConvertAll(columns, method => Cell(subject, method, parsed.GetValue(seeds)));
        bool isChecked = subject is { IsSound: true, Span: null, Change: null } && ways.Contains(Method.Long);
        string name = isChecked ? $"{subject.Name} ✓" : subject.Name;
        Console.WriteLine($"| {name} | {about(subject)} | {string.Join(" | ", cells)} |");
    }

    Console.WriteLine();
}

string Cell(Subject subject, Method method, int seedCount)
{
    if (method.Try(subject, Math.Max(1, seedCount)) is not { } outcome) return "";
    if (outcome.Wrong > (subject is { Change: not null, Truth: 0 } ? MostFalseDifferences : MostWrong))
        failures.Add($"{subject.Name}, {method.Name}: {outcome.Wrong:0.0%} are trusted and wrong");
    if (subject is { IsSound: true, Change: null } && method == Method.Long && outcome.AnyFlagged > MostFalseAlarms)
        failures.Add($"{subject.Name}, {method.Name}: {outcome.AnyFlagged:0.0%} have a metric that is flagged");
    return $"{100 * outcome.Wrong:0.#} / {100 * outcome.Flagged:0.#}";
}
