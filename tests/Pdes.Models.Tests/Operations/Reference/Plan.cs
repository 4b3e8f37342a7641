namespace Pdes.Models.Tests.Operations.Reference;

/// <summary>A network in which nothing is left to chance. Times are ticks, and stations and classes indices.</summary>
sealed record Plan(ClassPlan[] Classes, StationPlan[] Stations, long End, long Warmup)
{
    /// <summary>Whether it has none of the features from the time of day to breakdowns.</summary>
    public bool IsPlain => Array.TrueForAll(Stations, station => station.IsPlain);

    public static string StationName(int index) => $"s{index}";

    public static string ClassName(int index) => $"c{index}";
}

sealed record ClassPlan(int Priority, long Length);

sealed record ShiftPlan(int[] Counts, long[] Until, bool HasOvertime, bool HandsOver);

sealed record BreakdownPlan(long Every, long Repair);

sealed record LogRow(long Time, long? Service, int? Class);

sealed class StationPlan
{
    public const int Unlimited = int.MaxValue;

    /// <summary>With shifts, the most.</summary>
    public int Servers { get; set; } = 1;

    public ShiftPlan? Shifts { get; set; }

    public int Capacity { get; set; } = Unlimited;

    public string Discipline { get; set; } = "fcfs";

    public bool IsPreemptive { get; set; }

    public long Delay { get; set; }

    public string WhenFull { get; set; } = "drop";

    public BreakdownPlan? Breakdowns { get; set; }

    public LogRow[] Log { get; set; } = [];

    public long AnswerWithin { get; set; }

    public bool Joins { get; set; }

    public int? OnDrop { get; set; }

    /// <summary>By class.</summary>
    public FlowPlan[] Flows { get; set; } = [];

    public bool IsPlain =>
        this is { Servers: > 0, Shifts: null, WhenFull: "drop", Breakdowns: null, Log: [], Joins: false }
        && Array.TrueForAll(Flows, flow => flow is { Way: Way.Route, Becomes: null, OnRenege: null });
}

enum Way
{
    Route,
    ShortestQueue,
    ShortestLine,
    Fork,
}

sealed class FlowPlan
{
    /// <summary>Null for the job's length.</summary>
    public long? Service { get; set; }

    public long? Gap { get; set; }

    public int Batch { get; set; } = 1;

    public int Jobs { get; set; }

    /// <summary>Each is 0 or 1.</summary>
    public int[] Baulk { get; set; } = [];

    public long? Patience { get; set; }

    public int? OnRenege { get; set; }

    public int? Becomes { get; set; }

    public Way Way { get; set; }

    /// <summary>Empty if the job leaves.</summary>
    public int[] To { get; set; } = [];
}
