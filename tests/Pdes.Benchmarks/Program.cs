using System.CommandLine;
using Pdes.Benchmarks;

var rounds = new Option<int>("--rounds") { Description = "Runs of each program.", DefaultValueFactory = _ => 5 };
var only = new Option<string[]>("--only") { Description = "Only the rows whose name holds this text. Repeatable." };
var ross = new Option<FileInfo>("--ross") { Description = "ROSS's phold program, built with MPICH." };
var rootSim = new Option<FileInfo>("--root-sim")
{
    Description = "A ROOT-Sim PHOLD on 2 threads that takes the baseline's six arguments.",
};
var simSharp = new Option<FileInfo>("--sim-sharp")
{
    Description = "A Sim# program of the M/M/2 queue that prints its visits a second.",
};
var simPy = new Option<FileInfo>("--simpy")
{
    Description = "A program that runs the ward in SimPy, and prints its patients a second.",
};
var networks = new Option<FileInfo[]>("--network") { Description = "A further network scenario to time. Repeatable." };
var htsim = new Option<FileInfo>("--htsim")
{
    Description = "A program that takes the path of such a scenario, runs it in htsim, and prints its hops a second.",
};
var against = new Option<DirectoryInfo>("--against")
{
    Description = "Another checkout of this project, to time each workload against in up to --rounds pairs of runs.",
};
var command = new RootCommand("Runs the workloads beside their baselines, interleaved, and prints ratios of medians.")
{
    rounds, only, ross.AcceptExistingOnly(), rootSim.AcceptExistingOnly(), simSharp.AcceptExistingOnly(),
    simPy.AcceptExistingOnly(), networks.AcceptExistingOnly(), htsim.AcceptExistingOnly(), against.AcceptExistingOnly(),
};
command.SetAction(parsed =>
{
    string[] wanted = parsed.GetValue(only) ?? [];
    Row[] all =
    [
        .. Workloads.Rows(),
        .. Variations.Rows(),
        .. UserModels.Rows(),
        .. Routines.Rows(parsed.GetValue(simSharp), parsed.GetValue(simPy)),
        .. Operations.Rows(),
        .. Networks.Rows(parsed.GetValue(networks) ?? [], parsed.GetValue(htsim)),
        .. Shares.Rows(parsed.GetValue(networks) ?? []),
        .. RareLosses.Rows(),
        .. Studies.Rows(),
        .. Scale.Rows(),
        .. InputSizes.Rows(),
        .. Rebalancing.Rows(),
        .. LongTrace.Rows(),
        .. Peers.Rows(parsed.GetValue(ross), parsed.GetValue(rootSim), parsed.GetValue(simSharp)),
    ];
    Row[] rows = Array.FindAll(all, row => wanted.Length == 0 || wanted.Any(row.Name.Contains));
    int count = Math.Max(1, parsed.GetValue(rounds));
    if (parsed.GetValue(against) is { } checkout) BuildComparison.Print(rows, Build.Of(checkout), count);
    else Results.Print(rows, count);
});
return command.Parse(args).Invoke();
