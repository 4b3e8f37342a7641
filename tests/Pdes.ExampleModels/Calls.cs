using Pdes.Hosting;

/// <summary>Prints what the library call and the tester of one LP return.</summary>
static class Calls
{
    public static int Print(Simulator simulator)
    {
        ScenarioSource torus = ScenarioSource.Named("torus").With("k", 4).With("gap.mean", TimeSpan.FromMicroseconds(1));
        var options = new SimulationOptions { Protocol = ProtocolKind.TimeWarp, Threads = 2 };
        SimulationResult result = simulator.Simulate(torus, options);
        Console.WriteLine($"{result.Digest} {result.IsComplete} {result.TimeReached} {result.Protocol} {result.Ranks}");
        foreach (MetricResult metric in result.Metrics) Console.WriteLine($"{metric.Name} {metric.Value:R}");
        CurveResult use = result.Curve("link use");
        Console.WriteLine($"{use.XLabel} {use.X.Length} {use.Y.Max():R}");

        ScenarioSource depots = ScenarioSource.FromToml("model = \"depots\"\ndepots = 1\ngap = 1000\ntravel = 3\nloading = 20");
        SimulationResult repeated = simulator.Simulate(
            depots.With("end", 1e5).With("gap", 2), new() { Repeat = 5, Threads = 1 });
        Console.WriteLine($"{repeated.Digest} {repeated.ValueOf("lorries")}");

        try
        {
            simulator.Simulate(torus.With("k", 1));
        }
        catch (SimulationInputException)
        {
            Console.WriteLine("k = 1 is refused");
        }

        using var depot = simulator.Test<Depot, Notice>(depots);
        depot.Deliver(at: 4, new(Errand.Arrives, Route: 0, Born: 1));
        depot.Deliver(at: 6, new(Errand.Arrives, Route: 0, Born: 2));
        depot.AdvanceTo(30);
        Console.WriteLine($"{depot.Total(depot.Model<Depots>().Age.Sum)} {depot.Sent[^1]}");
        return 0;
    }
}
