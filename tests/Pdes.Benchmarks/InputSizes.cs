using System.Diagnostics;

namespace Pdes.Benchmarks;

/// <summary>Each kind of input at one size and at ten times it, from start to exit.</summary>
static class InputSizes
{
    const string Queueing = "model = 'queueing'", OwnModel = "model = 'wide'";
    const string Exponential = "{ dist = 'exponential', mean = 1 }";
    const string TwoClasses = "classes = [{ name = 'a' }, { name = 'b', priority = 1 }]";

    public static IEnumerable<Row> Rows() =>
    [
        Tenfold("stations", 5000, Stations),
        Tenfold("classes at 50 stations", 100, Classes),
        Tenfold("logs", 500, Logs),
        Tenfold("rows of a log", 300_000, LogRows),
        Tenfold("columns", 5000, Columns),
        Tenfold("servers with preemption", 3000, (size, _) => Servers(size, $"{size}")),
        Tenfold("servers in shifts", 3000, (size, _) => Servers(size, Shifts(size))),
        Tenfold("servers that break down", 1000, FailingServers),
        Tenfold("waiting jobs with priorities", 100_000, (size, _) => Overload(size, "servers = 1")),
        Tenfold("waiting jobs in shifts", 100_000, (size, _) => Overload(size, $"servers = {Shifts(1)}")),
        Tenfold("waiting jobs that give up", 100_000, (size, _) => Overload(size, $"patience = {size / 4}")),
        Tenfold("ATM sources", 10_000, Sources),
        new("inputs, 100,000 ATM sources, 2 ranks : 1 rank", Seconds(100_000, Sources, 2), Seconds(100_000, Sources)),
    ];

    /// <param name="scenario">The lines for a size. It may write data files too.</param>
    static Row Tenfold(string name, int size, Func<int, Scratch, IEnumerable<string>> scenario) => new(
        $"inputs, {10 * size:N0} : {size:N0} {name}", Seconds(10 * size, scenario), Seconds(size, scenario),
        AtMost: 15);

    static Probe Seconds(int size, Func<int, Scratch, IEnumerable<string>> scenario, int ranks = 1) => new("s", build =>
    {
        using var scratch = new Scratch();
        string text = string.Join('\n', scenario(size, scratch));
        scratch.Write("scenario.toml", text);
        string program = text.StartsWith(OwnModel, StringComparison.Ordinal) ? build.WithTestModels : build.Product;
        string[] run = [program, "run", scratch["scenario.toml"], "--json"];
        var wall = Stopwatch.StartNew();
        Exit exit = Child.Run(ranks == 1 ? [.. run, "--threads", "1"] : Programs.Mpiexec(Programs.Mpich, ranks, run));
        return exit.Code == 0 ? wall.Elapsed.TotalSeconds : throw new InvalidOperationException(exit.Error);
    });

    static IEnumerable<string> Stations(int size, Scratch _) =>
    [
        Queueing, "end = 20",
        .. Enumerable.Range(0, size).Select(index =>
            Station(index, $"service = {Exponential}", "jobs = 1", $"routes = {{ s{(index + 1) % size} = 1 }}")),
    ];

    static IEnumerable<string> Classes(int size, Scratch _)
    {
        int[] all = [.. Enumerable.Range(0, size)];
        string[] own = [.. all.Select(index =>
            $"classes.c{index}.arrivals = {{ dist = 'exponential', mean = {2 * size} }}")];
        return
        [
            Queueing, $"end = {20 * size}",
            .. all.Select(index => $"[[classes]]\nname = 'c{index}'\npriority = {index}"),
            .. Enumerable.Range(0, 50).Select(index => Station(index, [$"service = {Exponential}", .. own])),
        ];
    }

    static IEnumerable<string> Logs(int size, Scratch scratch) =>
        [Queueing, .. Enumerable.Range(0, size).Select(index => LoggedStation(index, rows: 50, scratch))];

    static IEnumerable<string> LogRows(int size, Scratch scratch) => [Queueing, LoggedStation(0, size, scratch)];

    static IEnumerable<string> Columns(int size, Scratch scratch)
    {
        int[] all = [.. Enumerable.Range(0, size)];
        IEnumerable<string> rows =
            Enumerable.Range(1, 10).Select(row => string.Join(',', all.Select(column => (row * row + column) % 97)));
        scratch.Write("wide.csv", string.Join('\n', rows.Prepend(string.Join(',', all.Select(at => $"c{at}")))));
        return [OwnModel, "tick = 1", "end = 1", $"columns = {size}", "data = 'wide.csv'"];
    }

    static IEnumerable<string> Servers(int size, string servers, params string[] more) =>
    [
        Queueing, "end = 20", TwoClasses,
        Station(0, [$"servers = {servers}", "preemptive = true", "patience = 1", .. Jobs(0.6 * size), .. more]),
    ];

    static IEnumerable<string> FailingServers(int size, Scratch _) =>
        Servers(size, $"{size}", "breakdowns.every = { dist = 'exponential', mean = 5 }", "breakdowns.repair = 1");

    /// <summary>About one more job waits in each unit of time.</summary>
    static IEnumerable<string> Overload(int size, string key) =>
        [Queueing, $"end = {size}", TwoClasses, Station(0, [key, .. Jobs(rate: 1)])];

    static IEnumerable<string> Sources(int size, Scratch _) =>
    [
        "model = 'atm'", "end = 200", $"service_time = {4.0 / size}", "buffer = 100", "[[sources]]", $"count = {size}",
        "on = { dist = 'exponential', mean = 60 }", "off = { dist = 'exponential', mean = 140 }",
        "gap = { dist = 'exponential', mean = 2 }",
    ];

    static string Shifts(int servers) => $"{{ counts = [{servers}], every = 10 }}";

    static IEnumerable<string> Jobs(double rate) =>
    [
        $"service = {Exponential}",
        $"classes.a.arrivals = {{ dist = 'exponential', rate = {rate} }}",
        $"classes.b.arrivals = {{ dist = 'exponential', rate = {rate} }}",
    ];

    static string LoggedStation(int index, int rows, Scratch scratch)
    {
        var random = new Random(index);
        IEnumerable<string> log = Enumerable.Range(0, rows).Select(row => $"{10 * row},{random.Next(1, 16)}");
        scratch.Write($"s{index}.csv", string.Join('\n', log.Prepend("time,work")));
        return Station(index, $"trace = {{ file = 's{index}.csv', column = 'time', service = 'work' }}");
    }

    static string Station(int index, params IEnumerable<string> keys) =>
        string.Join('\n', ["[[stations]]", $"name = 's{index}'", .. keys]);
}
