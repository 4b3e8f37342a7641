using System.CommandLine;
using Pdes.Benchmarks;

var rounds = new Option<int>("--rounds") { Description = "Runs of each program.", DefaultValueFactory = _ => 5 };
var only = new Option<string[]>("--only") { Description = "Only the rows whose name holds this text. Repeatable." };
var command = new RootCommand("Runs the workloads beside their baselines, interleaved, and prints ratios of medians.") { rounds, only };
command.SetAction(parsed =>
{
    string[] wanted = parsed.GetValue(only) ?? [];
    Row[] rows = [.. Workloads.Rows().Where(row => wanted.Length == 0 || wanted.Any(text => row.Name.Contains(text, StringComparison.Ordinal)))];
    Results.Print(rows, Math.Max(1, parsed.GetValue(rounds)));
});
return command.Parse(args).Invoke();
