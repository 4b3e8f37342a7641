using Pdes.Contract;
using Pdes.Hosting.Input;
using Pdes.Hosting.Records;
using Pdes.Models;
using Pdes.Networks;
using Pdes.Partitioning;
using Pdes.Running;
using Pdes.Scenarios;
using Pdes.Testing.Models;
using Pdes.Transport;
using Serilog.Core;

namespace Pdes.Testing;

/// <summary>One way to run a scenario in this process.</summary>
/// <param name="DelaySeed">If given, messages and reductions are held back at random.</param>
sealed record Setup(Protocol? Protocol, int Ranks = 1, PartitionKind? Partition = null, int? DelaySeed = null)
{
    public Setup() : this(Protocols.Sequential)
    {
    }

    public RunOptions More { get; init; } = new();

    /// <summary>The host of each rank, if they are to be on several.</summary>
    public int[]? Hosts { get; init; }

    public HostMap HostMap => new(Hosts ?? new int[Ranks]);
}

/// <summary>Runs scenarios in this process, with ranks as threads.</summary>
static class Runs
{
    static readonly TimeSpan TimeOut = TimeSpan.FromMinutes(1);

    public static ModelCatalog Models { get; } = Catalog();

    public static Protocol[] ParallelLpProtocols => [Protocol.NullMessage, Protocol.Window, Protocol.TimeWarp];

    /// <summary>Every parallel LP protocol with every partition. From 9 ranks on, a drain counts parcels.</summary>
    public static IEnumerable<Setup> Matrix =>
        from protocol in ParallelLpProtocols
        from ranks in (int[])[1, 2, 3, 9]
        from partition in Enum.GetValues<PartitionKind>()
        select new Setup(protocol, ranks, partition);

    public static Scenario Load(string toml, ModelCatalog? models = null, params string[] overrides)
    {
        TableNode written = TomlTree.Parse(toml, "test.toml");
        foreach (string assignment in overrides) Overrides.Apply(written, assignment);
        return Scenario.Load(written, models ?? Models);
    }

    public static RunResult Run(string toml, Setup setup, params string[] overrides) =>
        Run(() => Load(toml, null, overrides).Model, setup);

    /// <summary>Runs a model that a test has written, with ticks of length 1.</summary>
    public static RunResult Run(
        Func<ScenarioKeys, Model> create, double end, Setup setup, string moreKeys = "tick = 1") =>
        Run(() => Load(create, end, moreKeys), setup);

    public static Model Load(Func<ScenarioKeys, Model> create, double end, string moreKeys = "tick = 1") =>
        Load($"model = 'test'\nend = {end}\n{moreKeys}", new() { ["test"] = create }).Model;

    public static RunResult Run(Func<Model> load, Setup setup, Func<int, IRunObserver>? observer = null)
    {
        var options = setup.More with { Protocol = setup.Protocol, Partition = setup.Partition };
        return OnRanks(setup.HostMap, setup.DelaySeed, transport =>
            Simulation.Run(load(), options, transport, observer?.Invoke(transport.Rank)))!;
    }

    /// <summary>Leaves the model's tables in the folder <c>records</c> within <paramref name="folder"/>.</summary>
    public static RunResult Record(Func<Model> load, Setup setup, string folder)
    {
        var options = setup.More with { Protocol = setup.Protocol, Partition = setup.Partition };
        return OnRanks(setup.HostMap, setup.DelaySeed, transport =>
        {
            Model model = load();
            using var recorder = RecordKeeper.Open(model, options, new(folder, () => Logger.None), null, transport);
            RunResult? result = Simulation.Run(model, options, transport, records: recorder);
            if (result is not null) recorder.Folder.Place([.. recorder.Files]);
            return result;
        })!;
    }

    public static T OnRanks<T>(int ranks, int? delaySeed, Func<ITransport, T> body) =>
        OnRanks(HostMap.OneHost(ranks), delaySeed, body);

    public static T OnRanks<T>(HostMap hosts, int? delaySeed, Func<ITransport, T> body) => Task.Factory.StartNew(
        () => ThreadWorld.Run(
            hosts, transport => body(delaySeed is { } seed ? new DelayingTransport(transport, seed) : transport)),
        TaskCreationOptions.LongRunning).WaitAsync(TimeOut).GetAwaiter().GetResult();

    /// <summary>
    /// The digest and every metric with all its digits, in a form that a failed comparison shows well.
    /// </summary>
    public static string Answer(this RunResult result) => $"{result.Digest:x16} {string.Join(' ', result.Metrics)}";

    public static double Value(this RunResult result, string metric) =>
        result[metric].Value ?? throw new InvalidOperationException($"{metric} has no value.");

    static ModelCatalog Catalog()
    {
        var models = new ModelCatalog
        {
            ["random"] = keys => new RandomModel(keys),
            ["collections"] = _ => new CollectionsModel(),
            ["nesting"] = _ => new NestingModel(),
            ["faulty"] = keys => new FaultyModel(keys),
            ["uneven"] = keys => new UnevenModel(keys),
            ["shops"] = keys => new ShopsModel(keys),
            ["walk"] = keys => new WalkModel(keys),
            ["wide"] = keys => new WideModel(keys),
            ["bulky"] = keys => new BulkyModel(keys),
            ["lending"] = keys => new LendingModel(keys),
            ["network"] = new NetworkModels().Create,
        };
        foreach ((string name, Func<ScenarioKeys, Model> create) in BuiltInModels.All) models[name] = create;
        return models;
    }
}
