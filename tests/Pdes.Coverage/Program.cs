using System.CommandLine;

const double MostWrong = 0.10, MostFalseAlarms = 0.05;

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
command.SetAction(parsed =>
{
    bool IsWanted(string name, Option<string[]> texts) =>
        parsed.GetValue(texts) is not { Length: > 0 } wanted
            || wanted.Any(text => name.Contains(text, StringComparison.Ordinal));

    Method[] columns = [.. Method.All.Where(method => IsWanted(method.Name, methods))];
    Console.WriteLine($"| model | metric | {string.Join(" | ", columns.Select(method => method.Name))} |");
    Console.WriteLine($"|{string.Concat(Enumerable.Repeat(" --- |", columns.Length + 2))}");
    var failures = new List<string>();
    foreach (Subject subject in Subject.All.Where(subject => IsWanted(subject.Name, only)))
    {
        var cells = new List<string>();
        foreach (Method method in columns)
        {
            Outcome? outcome = method.Try(subject, Math.Max(1, parsed.GetValue(seeds)));
            cells.Add(outcome is null ? "" : $"{100 * outcome.Wrong:0.#} / {100 * outcome.Flagged:0.#}");
            if (outcome?.Wrong > MostWrong)
                failures.Add($"{subject.Name}, {method.Name}: {outcome.Wrong:0.0%} are trusted and wrong");
            if (subject.IsSound && method == Method.Long && outcome?.AnyFlagged > MostFalseAlarms)
                failures.Add($"{subject.Name}, {method.Name}: {outcome.AnyFlagged:0.0%} have a metric that is flagged");
        }

        string name = subject is { IsSound: true, Span: null } ? $"{subject.Name} ✓" : subject.Name;
        Console.WriteLine($"| {name} | `{subject.Metric.Split('.')[^1]}` | {string.Join(" | ", cells)} |");
    }

    failures.ForEach(Console.Error.WriteLine);
    return failures.Count == 0 ? 0 : 1;
});
return command.Parse(args).Invoke();
