using Pdes.Hosting.Input;
using Pdes.Hosting.Results;
using Pdes.Hosting.Studies.Optimize;
using Pdes.Testing.Coverage;
using static System.FormattableString;

namespace Pdes.Hosting.Tests.Studying;

/// <summary>A search whose optimum follows from theory.</summary>
/// <param name="Meets">Whether a design truly meets the goals.</param>
sealed record Problem(string Name, string Scenario, string[] Choices, Goal[] Goals, Func<long[], bool> Meets)
{
    const string Poisson = "arrivals = { dist = 'exponential', rate = 1 }";

    public static IReadOnlyList<Problem> All { get; } =
    [
        Line("one station, a wide range", [45], [1], wait: 1, most: 2000),
        Line("two stations", [2.5, 5.5], [5, 1], wait: 0.8),
        Line("three stations", [3.5, 3.5, 3.5], [1, 2, 4], wait: 1.1),
        Line("four stations", [1.5, 6.2, 2.4, 0.7], [4, 1, 3, 9], wait: 1.5),
        new("room cuts losses but lengthens waits", Queues(1e5, Station("a", 6, $"{Poisson}, capacity = 20")),
            ["stations.a.servers=1:20@10", "stations.a.capacity=1:100"],
            [AtMost("a.loss_probability", 0.02), AtMost("a.mean_wait", 1.2)],
            values => values[1] >= values[0] && Room(values, 6) is { Loss: <= 0.02, Wait: <= 1.2 }),
        new("a rare loss", Queues(1e5, Station("a", 1.5, $"{Poisson}, capacity = 30")),
            ["stations.a.servers=2:6@12", "stations.a.capacity=6:80"], [AtMost("a.loss_probability", 1e-7)],
            values => Room(values, 1.5).Loss <= 1e-7),
        new("two desks with service levels", Queues(1e5, Desk("a", 8.2), Desk("b", 19)),
            ["stations.a.servers=1:60@3", "stations.b.servers=1:60@2"],
            [AtLeast("a.service_level", 0.8), AtLeast("b.service_level", 0.9)],
            values => ServiceLevel(values[0], 8.2) >= 0.8 && ServiceLevel(values[1], 19) >= 0.9),
        new("more trade pays for more servers", Queues(2e4, Station("a", 1, Poisson)),
            ["stations.a.servers=1:12@3", "stations.a.arrivals.rate=1:6@-10"], [AtMost("a.mean_wait", 0.15)],
            values => Erlang.MeanWait(values[0], 1, rate: values[1]) <= 0.15),
        new("machines and repairers",
            Queues(1e5, Station("a", 12, "jobs = 20, routes = { b = 1 }", "'unlimited'"), Station("b", 3, Repairs)),
            ["stations.a.jobs=1:80@4", "stations.b.servers=1:20@3"], [AtLeast("a.mean_jobs", 15)],
            values => values[0] - MachinesDown((int)values[0], values[1]) >= 15),
        new("a port's rate and buffer", Port, ["links.0.rate=9000:16000@0.01", "buffer=1000:40000@0.001"],
            [AtMost("loss_probability", 0.01)], values => PortLoss(8000.0 / values[0], (int)values[1] / 1000) <= 0.01),
    ];

    const string Repairs = "routes = { a = 1 }";

    const string Port = """
        model = 'network'
        end = 4e5
        warmup = 200
        buffer = 10000
        links = [{ from = 'a', to = 'b', rate = 10000, delay = 0 }]
        traffic = [{ from = 'a', to = 'b', size = 1000, rate = 8000 }]
        """;

    /// <summary>Whether the design that is found truly meets the goals, and is within 3% of the least cost.</summary>
    public (bool Meets, bool IsCheap) Solve(int seed)
    {
        var space = Space.Parse(Choices);
        var scenario = new ScenarioRequest(Name, [$"seed={seed}"]) { Text = (Scenario, Folder: "") };
        var question = new OptimizeQuestion(scenario, space, new(Goals, false), new(new()), MayChooseProtocol: true);
        OptimizeResult found = InProcess.Conduct(study => new Optimizer(question, study).Run());
        if (found is not { Values: { } values, Cost: { } cost }) return (false, false);
        decimal least = Candidates(space, cost).Where(design => Meets(design.Values))
            .Select(design => design.Cost).Append(cost).Min();
        return (Meets([.. values.Values]), cost - least <= 0.03m * Math.Abs(least));
    }

    public override string ToString() => Name;

    /// <summary>The port has too many designs to list, but only whole packets count in its buffer.</summary>
    Design[] Candidates(Space space, decimal cost) => Scenario == Port
        ? [.. Enumerable.Range(1, 40).SelectMany(
            _ => Enumerable.Range(900, 701), (packets, rate) => space.At([10 * rate, 1000 * packets]))]
        : space.CheaperThan(cost, int.MaxValue)!;

    static Goal AtMost(string metric, double bound) => new(metric, new(bound, IsUpper: true));

    static Goal AtLeast(string metric, double bound) => new(metric, new(bound, IsUpper: false));

    static string Queues(double end, params string[] stations) =>
        Invariant($"model = 'queueing'\nend = {end}\nwarmup = 200\nstations = [{string.Join(", ", stations)}]");

    static string Station(string name, double service, string keys, string servers = "5") =>
        $"{{ name = '{name}', servers = {servers}, {Subject.Exponential(service)}, {keys} }}";

    static string Desk(string name, double service) => Station(name, service, $"{Poisson}, answer_within = 1", "30");

    static Problem Line(string name, double[] services, int[] costs, double wait, int most = 30) => new(
        name, Erlang.Line(4e4, services), [.. costs.Select((cost, at) => $"stations.{at}.servers=1:{most}@{cost}")],
        [AtMost("mean_sojourn", services.Sum() + wait)],
        servers => servers.Zip(services, (count, mean) => Erlang.MeanWait(count, mean)).Sum() <= wait);

    /// <summary>Of an M/M/c/K queue.</summary>
    static (double Loss, double Wait) Room(long[] serversAndCapacity, double service)
    {
        double[] chances = Exact.Servers((int)serversAndCapacity[0], service, (int)serversAndCapacity[1]);
        return (chances[^1], Exact.Mean(chances) / (1 - chances[^1]) - service);
    }

    static double ServiceLevel(long servers, double service) =>
        servers <= service ? 0 : 1 - Erlang.ChanceOfWaiting(servers, service) * Math.Exp(1 - servers / service);

    static double MachinesDown(int machines, long repairers) =>
        Exact.Mean(
            Exact.BirthDeath(machines, down => (machines - down) / 12.0, down => Math.Min(down, repairers) / 3.0));

    /// <summary>Of an M/D/1/K queue, from the packets that departures leave behind.</summary>
    static double PortLoss(double load, int places)
    {
        double[] arrivals = new double[places + 1], left = new double[places];
        arrivals[0] = Math.Exp(-load);
        for (int count = 1; count <= places; count++) arrivals[count] = arrivals[count - 1] * load / count;
        left[0] = 1;
        for (int count = 0; count + 1 < places; count++)
        {
            double fromBelow = Enumerable.Range(1, count).Sum(before => left[before] * arrivals[count - before + 1]);
            left[count + 1] = (left[count] - left[0] * arrivals[count] - fromBelow) / arrivals[0];
        }

        return 1 - 1 / (left[0] / left.Sum() + load);
    }
}
