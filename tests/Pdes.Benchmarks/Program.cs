using System.CommandLine;
using Pdes.Benchmarks;

var rounds = new Option<int>("--rounds") { Description = "Runs of each program.", DefaultValueFactory = _ => 5 };
var only = new Option<string[]>("--only") { Description = "Only the rows whose name holds this text. Repeatable." };
var ross = new Option<FileInfo>("--ross") { Description = "ROSS's phold program, built with MPICH." }.AcceptExistingOnly();
var rootSim = new Option<FileInfo>("--root-sim") { Description = "A ROOT-Sim PHOLD on 2 threads that takes the baseline's six arguments." }.AcceptExistingOnly();
var command = new RootCommand("Runs the workloads beside their baselines, interleaved, and prints ratios of medians.") { rounds, only, ross, rootSim };
command.SetAction(parsed =>
{
    string[] wanted = parsed.GetValue(only) ?? [];
    Row[] all = [.. Workloads.Rows(), .. Variations.Rows(), .. LongTrace.Rows(), .. Peers.Rows(parsed.GetValue(ross), parsed.GetValue(rootSim))];
    Row[] rows = [.. all.Where(row => wanted.Length == 0 || wanted.Any(text => row.Name.Contains(text, StringComparison.Ordinal)))];
    Results.Print(rows, Math.Max(1, parsed.GetValue(rounds)));
});
return command.Parse(args).Invoke();
