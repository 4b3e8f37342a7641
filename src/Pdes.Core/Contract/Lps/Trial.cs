namespace Pdes.Contract;

/// <summary>What a model's first few thousand events showed, with each rank cut off from the others.</summary>
sealed record Trial
{
    public required int Ranks { get; init; }

    public required int ProcessCount { get; init; }

    /// <summary>Null unless the whole run is no longer than a trial.</summary>
    public long? WholeRunEvents { get; init; }

    /// <summary>Of the links between ranks; never if there are none.</summary>
    public required long LeastLookahead { get; init; }

    /// <summary>The events that a rank runs in that much model time, and never more than it was seen to run.</summary>
    public required double EventsPerLookahead { get; init; }

    /// <summary>Whether most of the events fall to one rank.</summary>
    public required bool IsLopsided { get; init; }

    /// <summary>On all ranks together.</summary>
    public required long PendingEvents { get; init; }

    public required long MostNeighbours { get; init; }

    /// <summary>The wall time of an event on the slowest rank.</summary>
    public required long EventNanoseconds { get; init; }

    public bool HasLinksBetweenRanks => LeastLookahead != TimeScale.Never;

    /// <summary>In words, for a lookahead that is too short to be of use.</summary>
    public string ShortLookahead => EventsPerLookahead switch
    {
        _ when LeastLookahead == 0 => "there is no lookahead",
        < 1 => "in a trial a rank had less than one event within its lookahead",
        _ => $"in a trial a rank had only {EventsPerLookahead:0.#} events within its lookahead",
    };
}
