using Pdes.Models.Queueing.Operations;

namespace Pdes.Models.Queueing;

/// <param name="Priority">Lower is served first.</param>
/// <param name="Length">Drawn once for each job, for the stations whose service is its length.</param>
sealed record JobClass(string Name, int Priority, Duration? Length)
{
    [MethodImpl(AggressiveInlining)]
    public long DrawLength(ref RandomStream random) => Length is null ? 0 : random.Sample(Length);
}

/// <summary>A queueing network as a scenario describes it. None of it changes during a run.</summary>
sealed class Network(Station[] stations, JobClass[] classes)
{
    public Station[] Stations { get; } = stations;

    public JobClass[] Classes { get; } = classes;

    /// <summary>Whether lookback keeps every held job's initial position up to date.</summary>
    public bool EvaluatesEagerly { get; init; }

    /// <summary>Whether all stations share one set of accounts, and only their average is reported.</summary>
    public bool IsUniform { get; init; }

    /// <summary>The first thing that only an <see cref="OperationsModel"/> can do; null if there is none.</summary>
    public string? Feature { get; init; }

    /// <summary>The periods of the cycle; null if nothing follows the clock.</summary>
    public Cycle? Periods { get; init; }

    /// <summary>Null if no job can leave.</summary>
    public Sojourns? Sojourns { get; set; }

    public bool HasPriorities { get; } = Array.Exists(classes, jobs => jobs.Priority != classes[0].Priority);

    public bool HasLogs { get; } = Array.Exists(stations, station => station.Replay is not null);

    public bool HasFits { get; } = Array.Exists(stations, station => station.Fitted is not null);

    /// <summary>Whether a job's length may be unlike any that its class draws.</summary>
    public bool HasFittedLengths { get; } = Array.Exists(stations, station => station.Fitted is { HasServices: true });

    public Overload Overload { get; private set; } = null!;

    /// <summary>In the order of <see cref="NetworkChain.PlaceOf"/>.</summary>
    public IEnumerable<Flow> Flows => Stations.SelectMany(station => station.Flows);

    /// <summary>Works out what needs the tick, and warns of what is hardly meant.</summary>
    public void Prepare(TimeScale time, ScenarioKeys keys)
    {
        Periods?.Bind(time);
        foreach (Station station in Stations) station.Bind(time);
        Overload = new(this);
        Overload.Warn(keys);
        NetworkChecks.Warn(this, keys);
    }
}
