using System.Text.Json.Nodes;
using Pdes.Testing.Coverage;

namespace Pdes.Benchmarks;

/// <summary>The time that splitting takes on 2 ranks, from start to exit. A wrong answer fails its row.</summary>
static class RareLosses
{
    const string ErlangBursts = "--set sources.on={dist='erlang',k=2,mean=60}";

    static readonly (string Name, string Arguments, double Exact)[] Switches =
    [
        ("atm-8, 477", "atm-8 --set buffer=477", 1.0293e-9),
        ("atm-8, 478", "atm-8 --set buffer=478", 9.9312e-10),
        ("atm-8, 480", "atm-8 --set buffer=480", 9.2456e-10),
        ("atm-8, 760", "atm-8 --set buffer=760", 4.1367e-14),
        ("atm-8, Erlang bursts, 160", $"atm-8 --set buffer=160 {ErlangBursts}", 1.4153e-5),
        ("atm-8, Erlang bursts, 400", $"atm-8 --set buffer=400 {ErlangBursts}", 7.5058e-11),
        ("atm-24, 160", "atm-24 --set buffer=160", 5.2867e-10),
        ("atm-24, 280", "atm-24 --set buffer=280", 5.0127e-15),
        ("atm-mixed, 600", "atm-mixed --set buffer=600", 1.8877e-8),
    ];

    public static IEnumerable<Row> Rows()
    {
        foreach ((string name, string arguments, double exact) in Switches)
            yield return new($"splitting to 10%, {name}", Split(() => arguments, 0.1, exact), AtMost: 5);
        foreach (Subject queue in RareSubjects.All.Where(one => one.Name.Contains("M/M/1", StringComparison.Ordinal)))
            yield return new($"splitting to 10%, {queue.Name}", Split(() => Saved(queue), 0.1, queue.Truth), AtMost: 5);

        Probe cells = Split(() => Probe.Scenario("atm-in-bytes"), 0.1, exact: 9.2456e-10, end: 1e10);
        yield return new("splitting to 10%, network, atm-8 in bytes", cells, AtMost: 5);

        // Theory has no value here. This one is from a run of splitting to 2%.
        Probe mixed = Split(() => Probe.Scenario("mixed-port"), 0.1, exact: 1e-9, end: 1e4);
        yield return new("splitting to 10%, network, a port with mixed sizes", mixed, AtMost: 10);

        (string atName, string at, double loss) = Switches[2];
        yield return new($"splitting to 1%, {atName}", Split(() => at, 0.01, loss), AtMost: 60);

        const string Size = "atm-8 buffer --at-most loss_probability=1e-9";
        Probe size = Probe.Command("size", () => Size, found => (long?)found["value"] is >= 478 and <= 486);
        yield return new("splitting, size atm-8 for 1e-9", size, AtMost: 30);

        const string Sweep = "atm-8 --vary buffer=20,60:900:60 --protocol splitting --precision 0.1 --set end=1e10";
        Probe sweep = Probe.Command("sweep", () => Sweep, swept => LossesOf(swept) is [> 1e-2, .., > 0 and < 1e-15]);
        yield return new("splitting, sweep atm-8 from 1e-2 to 1e-15", sweep, AtMost: 60);
    }

    static Probe Split(Func<string> scenario, double precision, double exact, double end = 1e11)
    {
        string options = FormattableString.Invariant($"--protocol splitting --precision {precision} --set end={end}");
        return Probe.Command("run", () => $"{scenario()} {options}", result =>
        {
            JsonNode loss = MainMetricOf(result);
            double value = (double)loss["value"]!;
            bool isNarrow = (double)loss["high"]! - (double)loss["low"]! <= 2 * precision * value;
            return (bool)loss["trusted"]! && isNarrow && Math.Abs(value - exact) <= 2 * precision * exact;
        });
    }

    static JsonNode MainMetricOf(JsonNode result) => result["metrics"]![(string)result["main_metric"]!]!;

    static double[] LossesOf(JsonNode sweep) =>
        [.. sweep["points"]!.AsArray().Select(point => (double)MainMetricOf(point!["result"]!)["value"]!)];

    static string Saved(Subject subject)
    {
        string path = Path.Combine(Repository.Root, "artifacts", "rare.toml");
        File.WriteAllText(path, subject.Scenario);
        return path;
    }
}
