namespace Pdes.Scenarios;

/// <summary>A unit in which a time can be shown.</summary>
sealed record TimeUnit(string Name, decimal Seconds)
{
    public static readonly TimeUnit Second = new("s", 1);

    /// <summary>From the finest up.</summary>
    public static readonly IReadOnlyList<TimeUnit> All =
    [
        new("ps", 1e-12m), new("ns", 1e-9m), new("us", 1e-6m), new("ms", 1e-3m),
        Second, new("min", 60), new("h", 3600), new("d", 86_400),
    ];

    /// <summary>By any of its spellings. Null if that is no unit.</summary>
    public static TimeUnit? Named(ReadOnlySpan<char> name)
    {
        decimal? seconds = Units.SecondsIn(name);
        return All.FirstOrDefault(unit => unit.Seconds == seconds);
    }

    public static TimeUnit? Finer(TimeUnit? one, TimeUnit? other) =>
        one is null || other?.Seconds < one.Seconds ? other : one;
}
