using static Pdes.Benchmarks.Probe;

namespace Pdes.Benchmarks;

/// <summary>Settings away from the named workloads. On one rank or two, none should lose to the baseline.</summary>
static class Variations
{
    public static IEnumerable<Row> Rows() =>
    [
        .. Phold("16 LPs", lps: 16, remote: 0.25, end: 25_000),
        .. Phold("16,384 LPs", lps: 16_384, remote: 0.25, end: 25),
        .. Phold("remote 0", lps: 1024, remote: 0, end: 400),
        .. Phold("remote 1", lps: 1024, remote: 1, end: 400),
        .. PholdScenarios(),

        .. Atm("1 source", sources: 1, on: 60, off: 140, gap: 0.25),
        .. ManySources("1,000 sources", off: 140, gap: 250),
        .. ManySources("1,000 sources in rare bursts", off: 24_940, gap: 2),
        .. Atm("short bursts", sources: 8, on: 3, off: 7, gap: 2),
        .. Atm("overload", sources: 8, on: 60, off: 140, gap: 0.8),
    ];

    static Row[] Phold(string name, int lps, double remote, int end)
    {
        string arguments = $"phold-small --set lps={lps} --set remote={remote} --set end={end}";
        Probe baseline = Baseline("phold", $"{lps} 16 {remote} 0.1 1 {end}");
        return Both($"phold, {name}", arguments, baseline);
    }

    static Row[] PholdScenarios()
    {
        // The baseline has no such settings, so these stand against its phold-small, which has as many pending events.
        Probe baseline = Workloads.SmallPhold;
        string constant = Scenario("phold-delay");
        string pareto = constant + " --set delay={dist='pareto',mean=1,shape=1.2}";
        return
        [
            .. Both("phold, constant delay", constant, baseline),
            .. Both("phold, Pareto delay", pareto, baseline),
            .. Both("phold, 256-byte state and 64-byte messages", Scenario("bulky"), baseline, needsTestModels: true),
        ];
    }

    static Row[] Atm(string name, int sources, double on, double off, double gap)
    {
        string arguments = $"atm-8 --set sources.count={sources}"
            + $" --set sources.on.mean={on} --set sources.off.mean={off} --set sources.gap.mean={gap}";
        Probe baseline = Baseline("atm", $"{sources} {on} {off} {gap} 0.5 160 1e7");
        return Both($"atm, {name}", arguments, baseline);
    }

    static Row[] ManySources(string name, double off, double gap)
    {
        Row[] rows = Atm(name, sources: 1000, on: 60, off, gap);
        return [.. rows, new($"varied atm, {name} : atm-8", rows[0].Ours, Ours(1, "atm-8"), AtLeast: 0.35)];
    }

    static Row[] Both(string name, string arguments, Probe baseline, bool needsTestModels = false) =>
    [
        new($"varied {name}, 1 rank : C++", Ours(1, arguments, needsTestModels), baseline, AtLeast: 1),
        new($"varied {name}, 2 ranks : C++", Ours(2, arguments, needsTestModels), baseline, AtLeast: 1),
    ];
}
