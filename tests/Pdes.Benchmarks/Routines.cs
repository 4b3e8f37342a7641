using System.Text.Json.Nodes;

namespace Pdes.Benchmarks;

/// <summary>The models of <c>examples/routines</c>, built from the packages as a user builds them.</summary>
static class Routines
{
    const int Waiting = 1_000_000;

    public static IEnumerable<Row> Rows(FileInfo? simSharp, FileInfo? simPy)
    {
        Probe desks = Rate("mm2 --set end=8e6", "desks.served"), ward = Rate("ward", "doctors.served");
        Probe builtIn = Probe.Ours(1, Probe.Scenario("mm2"));
        yield return new("routines, M/M/2 : the built-in queueing", desks, builtIn, AtLeast: 0.6);
        if (simSharp is not null)
            yield return new("routines, M/M/2 : Sim#", desks, Peers.Printing(simSharp), AtLeast: 5);
        yield return simPy is null
            ? new("routines, ward", ward)
            : new("routines, ward : SimPy", ward, Peers.Printing(simPy), AtLeast: 40);
        yield return new("routines, bytes for each of a million in line", BytesEach("--set desks=0"), AtMost: 200);
        const string Holding = "--set desks=unlimited --set service=1e7";
        yield return new("routines, the same while they hold a unit", BytesEach(Holding), AtMost: 200);
    }

    static Probe Rate(string arguments, string count)
    {
        return new(Probe.Rate, Measure) { Work = Probe.On(1, $"routines' {arguments}") };

        double Measure(Build build)
        {
            JsonNode result = Build.Run(build.Routines, ranks: 1, arguments);
            return (double)result["metrics"]![count]!["value"]! / Probe.SecondsOf(result) / 1e6;
        }
    }

    /// <summary>The peak of the process, less that of a short run.</summary>
    static Probe BytesEach(string keys) => new("B", build =>
    {
        double PeakAt(int end) =>
            Probe.PeakMegabytesOf(Build.Run(build.Routines, ranks: 1, $"mm2 {keys} --set warmup=0 --set end={end}"));
        return (PeakAt(Waiting) - PeakAt(100)) * 1e6 / Waiting;
    });
}
