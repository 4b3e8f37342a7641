namespace Pdes.Models.Tests.Operations.Reference;

/// <param name="LoggedService">For its first visit only.</param>
/// <param name="Fork">The latest fork that made this part, and has not been joined.</param>
sealed record Job(int Id, int Class, long Entered, long Length, long? LoggedService = null, Fork? Fork = null);

/// <summary>One parting of one job.</summary>
sealed class Fork(int parts, Fork? outer)
{
    public int Missing { get; set; } = parts;

    public Fork? Outer => outer;
}

sealed class Visit(Job job, Place place, long arrival, long service)
{
    public Job Job => job;

    public Place Place => place;

    public long Arrival => arrival;

    public long Service { get; } = service;

    public long WorkLeft { get; set; } = service;

    /// <summary>The least is served first.</summary>
    public (int Priority, int Turn) Rank { get; init; }

    public long? GivesUpAt { get; init; }

    public long? Start { get; set; }

    public int? Server { get; set; }

    /// <summary>Whether its server is of a shift that has handed over.</summary>
    public bool IsOfEarlierShift { get; set; }

    public long? ServedAt { get; set; }

    /// <summary>Once it has been served, what it has yet to send, and where. It is blocked by the first.</summary>
    public Queue<(Job Job, Place To)> Unsent { get; } = [];

    public long? Departure { get; set; }

    public string? Outcome { get; set; }
}

/// <summary>A job on its way.</summary>
/// <param name="From">The station that sent it; null for one from outside.</param>
sealed record Trip(Job Job, Place? From, Place To, long Due)
{
    /// <summary>Within its instant.</summary>
    public int Round { get; init; }

    /// <summary>Whether its station counts it already.</summary>
    public bool IsExpected { get; init; }

    public bool IsPart { get; init; }

    /// <summary>In a plain network patience runs out among the arrivals, so it is a trip that brings no job.</summary>
    public Visit? EndsPatienceOf { get; init; }
}
