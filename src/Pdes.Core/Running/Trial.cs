namespace Pdes.Running;

/// <summary>What a model's first few thousand events showed, with each rank cut off from the others.</summary>
sealed record Trial(Conditions Conditions)
{
    /// <summary>Null unless the whole run is no longer than a trial.</summary>
    public required long? WholeRunEvents { get; init; }

    /// <summary>Whether most of the events fall to one rank.</summary>
    public required bool IsLopsided { get; init; }

    /// <summary>On all ranks together.</summary>
    public required long PendingEvents { get; init; }

    /// <summary>What it took the slowest rank to make its LPs, in nanoseconds.</summary>
    public required long SetUp { get; init; }
}
