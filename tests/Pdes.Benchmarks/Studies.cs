using System.Text.Json.Nodes;

namespace Pdes.Benchmarks;

/// <summary>The time that whole studies take on 2 ranks.</summary>
static class Studies
{
    static readonly (int Most, int Hours)[] Shifts = [(8, 6), (20, 2), (40, 8), (30, 4), (15, 4)];

    public static IEnumerable<Row> Rows()
    {
        IEnumerable<string> choices =
            Shifts.Select((shift, at) => $"--choose stations.agents.servers.counts.{at}=1:{shift.Most}@{shift.Hours}");
        string roster = $"call-centre-day {string.Join(' ', choices)} "
            + "--at-least agents.service_level=80% --every-period";
        yield return new("study, the cheapest roster", Probe.Command("optimize", () => roster, IsTrusted), AtMost: 60);

        string port = $"{Probe.Scenario("imix-port")} traffic.0.count --largest --at-most loss_probability=1e-6";
        yield return new("study, the most sources on a port", Probe.Command("size", () => port, IsTrusted), AtMost: 30);

        foreach (string kind in (string[])["duration --column 2", "rates --column 1", "traffic --column 1 --size 2"])
        {
            Probe fit = Probe.Command(
                "fit", () => $"{Log()} --as {kind}", found => (long)found["inputs"]![0]!["rows"]! > 0.99e6);
            yield return new($"fit a million rows as {kind.Split(' ')[0]}", fit, AtMost: 10);
        }
    }

    static string Log()
    {
        string path = Path.Combine(Repository.Root, "artifacts", "bursts.csv");
        if (!File.Exists(path)) File.WriteAllText(path, new OnOffTrace(Sources: 8).Text(rows: 1_000_000, seed: 1));
        return path;
    }

    static bool IsTrusted(JsonNode answer) => (bool)answer["trusted"]!;
}
