using static Pdes.Benchmarks.Probe;

namespace Pdes.Benchmarks;

/// <summary>Settings away from the named workloads. On one rank or two, none should be slower than the baseline.</summary>
static class Variations
{
    public static IEnumerable<Row> Rows() =>
    [
        .. Phold("16 LPs", lps: 16, remote: 0.25, end: 25_000),
        .. Phold("16,384 LPs", lps: 16_384, remote: 0.25, end: 25),
        .. Phold("remote 0", lps: 1024, remote: 0, end: 400),
        .. Phold("remote 1", lps: 1024, remote: 1, end: 400),

        // The baseline has no such settings, so these stand against its phold-small, which has as many pending events.
        .. Both("phold, constant delay", Scenario("phold-delay"), Workloads.SmallPhold),
        .. Both("phold, Pareto delay", Scenario("phold-delay") + " --set delay={dist='pareto',mean=1,shape=1.2}", Workloads.SmallPhold),
        .. Both("phold, 256-byte state and 64-byte messages", Scenario("bulky"), Workloads.SmallPhold, needsTestModels: true),

        .. Atm("1 source", sources: 1, on: 60, off: 140, gap: 0.25),
        .. Atm("1,000 sources", sources: 1000, on: 60, off: 140, gap: 250),
        .. Atm("short bursts", sources: 8, on: 3, off: 7, gap: 2),
        .. Atm("overload", sources: 8, on: 60, off: 140, gap: 0.8),
    ];

    static IEnumerable<Row> Phold(string name, int lps, double remote, int end) =>
        Both($"phold, {name}", $"phold-small --set lps={lps} --set remote={remote} --set end={end}", Baseline("phold", $"{lps} 16 {remote} 0.1 1 {end}"));

    static IEnumerable<Row> Atm(string name, int sources, double on, double off, double gap) => Both(
        $"atm, {name}",
        $"atm-8 --set sources.count={sources} --set sources.on.mean={on} --set sources.off.mean={off} --set sources.gap.mean={gap}",
        Baseline("atm", $"{sources} {on} {off} {gap} 0.5 160 1e7"));

    static IEnumerable<Row> Both(string name, string arguments, Probe baseline, bool needsTestModels = false) =>
    [
        new($"varied {name}, 1 rank : C++", Ours(1, arguments, needsTestModels), baseline, AtLeast: 1),
        new($"varied {name}, 2 ranks : C++", Ours(2, arguments, needsTestModels), baseline, AtLeast: 1),
    ];

    static string Scenario(string name) => Path.GetRelativePath(".", Path.Combine(Repository.Root, "tests", "Pdes.Benchmarks", "scenarios", name + ".toml"));
}
