using System.Text.Json.Nodes;

namespace Pdes.Benchmarks;

/// <summary>
/// The share of two cores: the speed on 2 ranks under <c>auto</c>, over the summed speeds of two sequential runs at
/// once.
/// </summary>
static class Shares
{
    const string Cqn = "cqn --set switches=200 --set servers_per_tandem=80 --set packets_per_server=16 "
        + "--set end=600 --set warmup=0";

    static readonly string FatTree = Probe.Scenario("fat-tree-load");

    public static IEnumerable<Row> Rows(FileInfo[] networks) =>
    [
        Of("fat tree, k = 8", FatTree, atLeast: 0.8),
        Of("fat tree, k = 8 at a fifth of the load", $"{FatTree} --set traffic.0.load=0.1 --set end=200ms"),
        Of("fat tree, k = 12", $"{FatTree} --set topology.k=12 --set end=20ms", atLeast: 0.85),
        Of("fat tree, k = 16", $"{FatTree} --set topology.k=16 --set end=8ms", atLeast: 0.85),
        .. networks.Select(file => Of(Path.GetFileNameWithoutExtension(file.Name), file.FullName)),
        Of("cqn", Cqn, atLeast: 0.85),
        Of("phold-small", "phold-small", atLeast: 0.85),
        Of("phold-zero", "phold-zero", atLeast: 0.7),
        Of("phold-large", "phold-large", atLeast: 0.95),
        Of("atm-8", "atm-8 --set end=4e8", atLeast: 0.85),
        Of("user's torus, k = 48", "torus --set k=48", atLeast: 0.85, program: build => build.UserModels),
        Of("routines, region", "region --set end=200d", atLeast: 0.85, program: build => build.Routines),
    ];

    static Row Of(string name, string arguments, double? atLeast = null, Func<Build, string>? program = null)
    {
        var together = new Probe(Probe.Rate, build => RateOn(2, build)) { Work = Probe.On(2, name) };
        return new($"two cores, {name}", together, new(Probe.Rate, TwoAtOnce), atLeast);

        double TwoAtOnce(Build build)
        {
            // Its program may yet have to be built, which only one thread may do.
            program?.Invoke(build);
            Task<double> other = Task.Run(() => RateOn(1, build));
            return RateOn(1, build) + other.GetAwaiter().GetResult();
        }

        double RateOn(int ranks, Build build)
        {
            JsonNode result = Build.Run(program?.Invoke(build) ?? build.Product, ranks, arguments);
            return (double)result["engine"]!["events"]! / Probe.SecondsOf(result) / 1e6;
        }
    }
}
